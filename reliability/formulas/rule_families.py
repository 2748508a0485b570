"""The family of any rule with finitely many memories."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import require_within
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import Progress, shows_progress
from ...systems.families.rules import FORGET, Memory, UserRule, not_monotone, read_rule
from ..components.binding import Components
from ..components.calls import RowLike
from ..laws.law import Law
from .families import Family, law_for_any_n
from .series_in_n import RationalSeries
from .transfer import undecided_series

_TERMS_A_MEMORY = 5


class _Automaton(NamedTuple):
    """`moves[state, memory]` is the next memory. It starts at memory 0."""

    moves: Array
    levels: Array

    @classmethod
    def of(cls, rule: UserRule, start: Memory, best: int) -> "_Automaton":
        memories, numbers, moves = [start], {start: 0}, []
        with Progress("following the rule") as progress:
            for memory in memories:  # The list grows meanwhile.
                what = "terms for the rule's memories, which must be finitely many"
                require_within("terms", _TERMS_A_MEMORY * len(memories), what, FORGET)
                following = [rule.after(memory, state) for state in range(best + 1)]
                for each in following:
                    if numbers.setdefault(each, len(memories)) == len(memories):
                        memories.append(each)
                moves.append([numbers[each] for each in following])
                progress.advance()
        return cls(np.array(moves).T, np.array(list(map(rule.level_at, memories))))

    def merged(self) -> "_Automaton":
        """With one memory for all that no later components can tell apart (Moore's method)."""
        classes, count = self.levels, 0
        while count < (count := len(set(classes.tolist()))):
            signatures = np.vstack([classes, classes[self.moves]]).T
            _, firsts, classes = np.unique(
                signatures, axis=0, return_index=True, return_inverse=True
            )
        order = firsts.argsort()
        numbers, kept = order.argsort()[classes.ravel()], firsts[order]
        return _Automaton(numbers[self.moves[:, kept]], self.levels[kept])

    def require_monotone(self) -> None:
        """Follow the pairs of memories of two lines that differ by one step upwards."""
        moves, levels = self.moves.T.tolist(), self.levels.tolist()
        lines: dict[tuple[int, int], tuple[Vector, Vector]] = {(0, 0): ((), ())}
        waiting = [(0, 0)]
        for low, high in waiting:
            require_within("items", len(lines), "pairs of memories", FORGET)
            lower, higher = lines[low, high]
            if levels[low] > levels[high]:
                raise not_monotone(lower, higher, levels[low], levels[high])
            states = range(len(self.moves))
            rises = [(a, a + 1) for a in states[:-1]] if low == high else []
            for a, b in [*zip(states, states, strict=True), *rises]:
                pair = moves[low][a], moves[high][b]
                if pair not in lines:
                    lines[pair] = (*lower, a), (*higher, b)
                    waiting.append(pair)

    @property
    def max_level(self) -> int:
        return max(int(self.levels.max()), 1)

    def undecided(self, law: Law, level: int) -> tuple[RationalSeries, bool]:
        moves, works = _Automaton(self.moves, (self.levels >= level).astype(int)).merged()
        final = (moves == np.arange(len(works))).all(axis=0)
        # Like an F system, unless it can be sure to work and can never be sure to fail.
        counts_working = not (final.sum() == 1 and works[final].all())
        rule = _Undecided(moves, works, final & (works != counts_working))
        levels = tuple(range(1, len(moves)))
        return undecided_series(rule, levels, law, counts_working), counts_working

    def size(self, n: int) -> int:
        return n

    def finite_sum(self, law: Law, level: int, n: Expr) -> None:
        return None

    def description(self) -> str:
        return f"a rule with {len(self.levels):,} memories"


class _Undecided(NamedTuple):
    moves: Array
    works: Array
    decided: Array
    start: int = 0

    def successor(self, memory: int, state: int) -> Hashable:
        after = int(self.moves[state, memory])
        return bool(self.works[after]) if self.decided[after] else after

    def accepts(self, memory: int) -> bool:
        return bool(self.works[memory])


@shows_progress
def rule_family(
    start: Hashable,
    step: Callable[[Memory, int], Hashable],
    level: Callable[[Memory], int],
    components: Components | RowLike,
) -> Family:
    """The systems of `from_rule`, for every n.

    The rule must have finitely many memories, so a counter must stop where it no longer matters.

    Parameters
    ----------
    start : hashable
        The memory before the first component.
    step : callable
        `step(memory, state)` is the memory after a component in that state.
    level : callable
        `level(memory)` is the system's state, if the components end there.
    components : number, row or Components
        One for all: a chance of working, a row, `iid`, `tails`, `failures`, or `markov` with one
        matrix.

    Returns
    -------
    Family

    Raises
    ------
    InputError
        A function fails, the rule is not monotone, or the components do not serve every n.
    LimitError
        There are too many memories.

    Examples
    --------
    >>> rule = 0, lambda seen, state: min(seen + state, 2), lambda seen: seen == 2
    >>> rule_family(*rule, iid(["1/2", "1/2"])).formula()
    1 - (n + 1)/2**n
    """
    law = law_for_any_n(components)
    automaton = _Automaton.of(read_rule(start, step, level), start, law.max_states[0]).merged()
    automaton.require_monotone()
    return Family(automaton, law)
