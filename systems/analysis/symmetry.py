"""Which components can change places, and which matter more than others whatever their chances."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, permutations, product

import numpy as np

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.operations import is_subset
from ...algebra.diagrams.reduction import restricted
from ...algebra.support.arrays import Vector
from ...algebra.support.budget import require_within
from ...algebra.support.progress import Progress
from ..structures.structure import Structure

_MOST_PATHS, _MOST_STEPS = 20_000, 20_000


def _is_never_worse(structure: Structure, level: int, a: int, b: int) -> bool:
    """Whether the higher of two states never does worse in a than in b."""
    ideal = structure.ideal(level)
    states = sorted({0, *ideal.exponents.get(a, ()), *ideal.exponents.get(b, ())})

    def given(in_a: int, in_b: int) -> Diagram:
        return restricted(restricted(ideal, a, in_a), b, in_b)

    return all(
        is_subset(given(low, high), given(high, low)) for low, high in combinations(states, 2)
    )


def more_critical(structure: Structure, levels: Sequence[int]) -> set[tuple[int, int]]:
    """The pairs (a, b) of the criticality order (Boland, Proschan and Tong, 1989)."""
    structure.require_monotone("the order of importance")
    best, classes = structure.max_states, defaultdict(list)
    require_within("items", len(best) ** 2, "pairs of components")
    for i, key in enumerate(zip(structure.roles(), best, strict=True)):
        classes[key].append(i)
    found = {pair for each in classes.values() for pair in permutations(each, 2)}
    pairs = [(x, y) for x, y in permutations(classes.values(), 2) if best[x[0]] == best[y[0]]]
    for first, second in Progress("comparing the components").over(pairs):
        if all(_is_never_worse(structure, level, first[0], second[0]) for level in levels):
            found.update(product(first, second))
    return found


class _Symmetries:
    """The permutations of the components that keep a set of vectors, by backtracking."""

    def __init__(self, vectors: Sequence[Vector], count: int) -> None:
        self._vectors, self._known = np.array(vectors).reshape(-1, count), set(vectors)
        weights = self._vectors.sum(axis=1, keepdims=True) ** 2 + 1
        self._together = (self._vectors.T @ (self._vectors * weights)).tolist()

    def has_one(self, fixed: Sequence[int], a: int, b: int) -> bool:
        """That keeps these components and takes a to b. It may miss one that is hard to find."""
        order = [*fixed, a, *(i for i in range(len(self._together)) if i != a and i not in fixed)]
        waiting = [[*fixed, b]]
        for _ in range(_MOST_STEPS):
            if not waiting:
                break
            images = waiting.pop()
            ours, theirs = self._together[order[len(images) - 1]], self._together[images[-1]]
            if any(ours[i] != theirs[j] for i, j in zip(order, images, strict=False)):
                continue
            if len(images) < len(order):
                waiting += [[*images, i] for i in reversed(order) if i not in images]
            elif self._known.issuperset(
                map(tuple, self._vectors[:, images][:, np.argsort(order)].tolist())
            ):
                return True
        return False


def ordered_places(
    structure: Structure, level: int, order: Sequence[int], by_importance: bool
) -> set[tuple[int, int]]:
    """Pairs (a, b) such that some best arrangement ranks a no lower than b, for all of them at
    once.

    A symmetry lets the first place of an orbit take its best part; then so among the symmetries
    that keep that place. `by_importance` needs parts that are ranked in each of their tails.
    """
    critical = more_critical(structure, [level])
    found = {(a, b) for a, b in critical if by_importance and (b, a) not in critical}
    sides = (x for x in (structure.paths(level), structure.cuts(level)) if x.count <= _MOST_PATHS)
    side = min(sides, key=lambda each: each.count, default=None)
    symmetries = None if side is None else _Symmetries(side.listed(), len(order))
    for (k, a), (_, b) in combinations(enumerate(order), 2):
        if {(a, b), (b, a)} <= critical or (symmetries and symmetries.has_one(order[:k], a, b)):
            found.add((a, b))
    return found
