"""Systems that a pattern of neighbours decides: k within a window, or a block of a lattice.

As in a consecutive system, φ ≥ j if, for some l ≥ j, the pattern of level l is nowhere below
state l (F), or is somewhere at or above it (G).
"""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from functools import partial, reduce

import numpy as np

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.operations import ideal_sum
from ...algebra.diagrams.unfolding import ArrayRule, Rule, StateRule, Unfolding, diagram_of_layers
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.errors import InputError, as_list, brief, is_list, one_of, whole_number
from ...algebra.support.misuse import explains_misuse
from ..structures.components import read_count, read_max_state, read_max_states, read_names
from ..structures.structure import Arguments, Slicing, Structure
from ..structures.thresholds import read_thresholds
from ..system import System, system_of

Pattern = tuple[int, int]


class _Patterns(Structure):
    def __init__(self, patterns: Sequence[Pattern], count: int, kind: str) -> None:
        super().__init__(read_max_states(len(patterns), count), len(patterns))
        self._patterns, self._kind = tuple(patterns), kind

    @abstractmethod
    def _occurs(self, pattern: Pattern, marks: Array) -> bool: ...

    @abstractmethod
    def _holds_another(self, pattern: Pattern, other: Pattern) -> bool:
        """Whether the other pattern occurs wherever this one does."""

    @abstractmethod
    def _rule(self, pattern: Pattern) -> Rule:
        """For binary components."""

    def state(self, vector: Vector) -> int:
        states, good = np.array(vector), self._kind == "G"
        each = enumerate(self._patterns, 1)
        return max(
            (j for j, own in each if self._occurs(own, (states >= j) == good) == good), default=0
        )

    def _deciding(self, level: int) -> list[int]:
        """The levels l ≥ j whose condition does not imply that of a lower one."""
        levels: list[int] = []
        for higher, own in enumerate(self._patterns[level - 1 :], level):
            lower = (self._patterns[each - 1] for each in levels)
            pairs = ((own, other) if self._kind == "G" else (other, own) for other in lower)
            if not any(self._holds_another(*pair) for pair in pairs):
                levels.append(higher)
        return levels

    def _layers(self, level: int) -> Unfolding:
        pattern = self._patterns[level - 1]
        return self.unfolding(pattern, partial(self._rule, pattern))

    def slicing(self, level: int) -> Slicing | None:
        return (
            Slicing(self._layers(level), (0, level)) if self._deciding(level) == [level] else None
        )

    def flatten(self, level: int) -> Diagram:
        each = (
            diagram_of_layers(self._layers(j).layers()).at_threshold(j)
            for j in self._deciding(level)
        )
        return reduce(ideal_sum, each)


class Within(_Patterns):
    """A pattern is (k, m)."""

    def _occurs(self, pattern: Pattern, marks: Array) -> bool:
        (k, m), sums = pattern, np.concatenate([[0], marks.cumsum()])
        return bool((sums[m:] - sums[:-m] >= k).any())

    def _holds_another(self, pattern: Pattern, other: Pattern) -> bool:
        return pattern[0] >= other[0] and pattern[1] <= other[1]

    def _rule(self, pattern: Pattern) -> StateRule:
        (k, m), good = pattern, self._kind == "G"

        def successor(ages: Vector, state: int) -> Hashable:
            """A state is how long ago each mark was, the latest first."""
            ages = (*((1,) if state == good else ()), *(age + 1 for age in ages))
            # A mark is forgotten once no window that holds it can reach k.
            kept = tuple(age for count, age in enumerate(ages, 1) if count + m - age >= k)
            return good if len(kept) >= k else kept

        return StateRule(len(self.max_states), (0, 1), (), successor, lambda _: not good)

    def key(self) -> Hashable:
        return "within", len(self.max_states), self._patterns, self._kind

    def arguments(self, names: Sequence[str]) -> Arguments:
        k, m = zip(*self._patterns, strict=True)
        return {"type": "within", "k": k, "m": m, "n": len(names), "kind": self._kind}

    def description(self) -> str:
        return f"k-within-m:{self._kind} with (k, m) = {brief(list(self._patterns))}"


class Lattice(_Patterns):
    """A pattern is the rows and columns of a block."""

    def __init__(self, blocks: Sequence[Pattern], shape: Pattern, kind: str) -> None:
        super().__init__(blocks, shape[0] * shape[1], kind)
        self.shape = shape

    def _occurs(self, pattern: Pattern, marks: Array) -> bool:
        (r, s), sums = pattern, np.pad(marks.reshape(self.shape), (1, 0)).cumsum(0).cumsum(1)
        return bool((sums[r:, s:] - sums[:-r, s:] - sums[r:, :-s] + sums[:-r, :-s] == r * s).any())

    def _holds_another(self, pattern: Pattern, other: Pattern) -> bool:
        return pattern[0] >= other[0] and pattern[1] >= other[1]

    def _rule(self, pattern: Pattern) -> ArrayRule:
        """A state is the height of the marks in each column, and the run of full columns."""
        (r, s), good = pattern, self._kind == "G"
        order = np.arange(len(self.max_states)).reshape(self.shape)
        if r ** order.shape[1] > s ** order.shape[0]:  # The other way has fewer states.
            order, r, s = order.T, s, r
        rows, width = order.shape
        marks = np.array([not good, good])[:, None]

        def step(depth: int, states: Array) -> tuple[Array, Array, Array]:
            row, column = divmod(depth, width)
            after, heights = np.stack([states, states], axis=1), (states[column] + 1) * marks
            runs = (states[-1] + 1) * (heights == r)
            after[column] = np.minimum(heights, r - 1) * (heights + rows - row - 1 >= r)
            after[-1] = runs * (runs + width - column - 1 >= s)
            found, never = runs == s, np.zeros(runs.shape, dtype=bool)
            return (after, found, never) if good else (after, never, found)

        exponents = dict.fromkeys(order.ravel().tolist(), (0, 1))
        start = np.zeros(width + 1, dtype=np.int32)
        return ArrayRule(
            exponents, start, step, None, lambda left: np.full(left.shape[1], not good)
        )

    def key(self) -> Hashable:
        return "lattice", self.shape, self._patterns, self._kind

    def arguments(self, names: Sequence[str]) -> Arguments:
        return {
            "type": "lattice",
            "block": self._patterns,
            "shape": self.shape,
            "kind": self._kind,
        }

    def description(self) -> str:
        size = " × ".join(map(str, self.shape))
        return f"a {size} lattice:{self._kind} with the blocks {brief(list(self._patterns))}"


@explains_misuse
def within(
    k: int | Sequence[int],
    m: int | Sequence[int],
    n: int,
    kind: str = "F",
    *,
    max_state: int | None = None,
    names: Sequence[str] | None = None,
) -> System:
    """The line of n components that fails when some m neighbours hold k failed ones (F).

    G: it works when some m neighbours hold k working ones. With a k for each level, the levels
    are as in `consecutive`.

    Parameters
    ----------
    k : int or list of int
        The threshold of each level 1..M, or one for all levels.
    m : int or list of int
        The length of the window, from k to n: one for all levels, or one for each.
    n : int
        The number of components.
    kind : {"F", "G"}
        Whether k counts the failed components or the good ones.
    max_state : int, optional
        The best state M, if one threshold serves all levels; by default 1.
    names : list of str, optional
        The components' names; by default x1, x2, ...

    Returns
    -------
    System

    Raises
    ------
    InputError
        It is not so that 1 ≤ k ≤ m ≤ n, or the arguments disagree on a number.

    Examples
    --------
    >>> within(2, 3, n=4).minimal_cut_sets()[:3]
    [('x1', 'x2'), ('x1', 'x3'), ('x2', 'x3')]
    """
    count = read_count(n)
    if is_list(m) and not is_list(k) and max_state is None:
        max_state = len(as_list(m, "m"))
    needs = read_thresholds(k, count, max_state)
    sizes = as_list(m, "m") if is_list(m) else [m] * len(needs)
    if len(sizes) != len(needs):
        raise InputError(f"m has {len(sizes)} levels, but k has {len(needs)}")
    patterns = [
        (need, whole_number(size, "m", need, count))
        for need, size in zip(needs, sizes, strict=True)
    ]
    return system_of(Within(patterns, count, one_of(kind, "kind", "FG")), read_names(names, count))


def _pair(given: object, what: str, most: Sequence[int | None]) -> Pattern:
    listed = as_list(given, what)
    if len(listed) != 2:
        raise InputError(f"{what} must be a pair (rows, columns), not {brief(given)}")
    rows, columns = (
        whole_number(x, f"each side of {what}", 1, top) for x, top in zip(listed, most, strict=True)
    )
    return rows, columns


@explains_misuse
def lattice(
    block: Sequence[int] | Sequence[Sequence[int]],
    shape: Sequence[int],
    kind: str = "F",
    *,
    max_state: int | None = None,
    names: Sequence[str] | None = None,
) -> System:
    """The grid that fails when a whole block of it has failed (F), or works when one works (G).

    Components go row by row, and a block is not turned. With a block for each level, the levels
    are as in `consecutive`.

    Parameters
    ----------
    block : pair of int, or list of pairs
        The rows and columns of the block: one for all levels, or one for each.
    shape : pair of int
        The rows and columns of the grid.
    kind : {"F", "G"}
        Whether the block is of failed components or of good ones.
    max_state : int, optional
        The best state M, if one block serves all levels; by default 1.
    names : list of str, optional
        The components' names; by default x1, x2, ...

    Returns
    -------
    System

    Raises
    ------
    InputError
        A block does not fit in the grid, or the arguments disagree on a number.

    Examples
    --------
    >>> lattice((2, 2), (2, 3)).minimal_cut_sets()
    [('x1', 'x2', 'x4', 'x5'), ('x2', 'x3', 'x5', 'x6')]
    """
    size, given = _pair(shape, "shape", (None, None)), as_list(block, "block")
    count = read_count(size[0] * size[1])
    levels = 1 if max_state is None else read_max_state(max_state)
    blocks = given if any(map(is_list, given)) else [given] * levels
    if max_state is not None and len(blocks) != levels:
        raise InputError(f"block has {len(blocks)} levels, but max_state is {levels}")
    structure = Lattice(
        [_pair(each, "block", size) for each in blocks], size, one_of(kind, "kind", "FG")
    )
    return system_of(structure, read_names(names, count))
