"""Consecutive k-out-of-n systems. A slice's state is the length of the current runs."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any, NamedTuple

from ...algebra.diagrams.unfolding import StateRule
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import brief, flag, one_of
from ...algebra.support.misuse import explains_misuse
from ..structures.components import read_count, read_max_states, read_names
from ..structures.structure import Arguments, Slicing, Structure
from ..structures.thresholds import deciding_levels, read_thresholds
from ..system import System, system_of

_OPEN = -1  # The run that began at the first component has not ended.
Run = tuple[int, int] | None
"""(first run, current run), or None once a run has reached its k."""


class RunRule(NamedTuple):
    """How the slices follow one another, with the threshold k[l − 1] for the exponent l.

    A run is of exponents below l (F) or of at least l (G). Only a circle needs the first.
    """

    k: Vector
    kind: str
    circular: bool

    @property
    def start(self) -> tuple[Run, ...]:
        return ((_OPEN if self.circular else 0, 0),) * len(self.k)

    def successor(self, runs: tuple[Run, ...], exponent: int) -> Hashable:
        after: list[Run] = []
        for level, (k, run) in enumerate(zip(self.k, runs, strict=True), 1):
            if run is None:
                after.append(None)
            elif (exponent >= level) != (self.kind == "G"):
                after.append((run[1] if run[0] == _OPEN else run[0], 0))
            else:
                after.append((run[0], run[1] + 1) if run[1] + 1 < k else None)
        if self.kind == "G":
            return True if None in after else tuple(after)
        return tuple(after) if any(after) else False

    def accepts(self, runs: tuple[Run, ...]) -> bool:
        """At the end, where a circle joins its last run to its first."""
        long = [run is None or sum(run) >= k for k, run in zip(self.k, runs, strict=True)]
        return any(long) if self.kind == "G" else not all(long)

    def over(self, n: int) -> StateRule:
        choices = tuple(range(len(self.k) + 1))
        return StateRule(n, choices, self.start, self.successor, self.accepts)


class Consecutive(Structure):
    def __init__(self, k: Vector, max_states: Vector, kind: str, circular: bool) -> None:
        super().__init__(max_states, len(k))
        self._k, self._kind, self._circular = k, kind, circular

    def _holds(self, level: int, vector: Vector) -> bool:
        rule = RunRule((self._k[level - 1],), self._kind, self._circular)
        runs: Any = rule.start
        for state in vector:
            runs = rule.successor(runs, int(state >= level))
            if isinstance(runs, bool):
                return runs
        return rule.accepts(runs)

    def state(self, vector: Vector) -> int:
        return next((j for j in range(self.max_level, 0, -1) if self._holds(j, vector)), 0)

    def key(self) -> Hashable:
        return "consecutive", len(self.max_states), self._k, self._kind, self._circular

    def arguments(self, names: Sequence[str]) -> Arguments:
        shape = {"kind": self._kind, "circular": self._circular}
        return {"type": "consecutive", "n": len(names), "k": self._k, **shape}

    def description(self) -> str:
        shape = "circular" if self._circular else "linear"
        return f"{shape} consecutive k-out-of-n:{self._kind} with k = {brief(list(self._k))}"

    def slicing(self, level: int) -> Slicing:
        states = deciding_levels(self._k, level, 1 if self._kind == "G" else -1)
        rule = RunRule(tuple(self._k[state - 1] for state in states), self._kind, self._circular)
        return Slicing(self.unfolding(rule, partial(rule.over, len(self.max_states))), (0, *states))


@explains_misuse
def consecutive(
    k: int | Sequence[int],
    n: int,
    kind: str = "F",
    circular: bool = False,
    *,
    max_state: int | None = None,
    names: Sequence[str] | None = None,
) -> System:
    """The consecutive k-out-of-n system, on a line or a circle, for any k_1..k_M.

    F (Akiba et al.): φ ≥ j if, for some l ≥ j, no k_l neighbours are all below state l.
    G: if, for some l ≥ j, some k_l neighbours are all in state l or above.

    Parameters
    ----------
    k : int or list of int
        The threshold of each level 1..M, or one for all levels.
    n : int
        The number of components.
    kind : {"F", "G"}
        Whether k counts failed neighbours or good ones.
    circular : bool
        Whether the last component is a neighbour of the first.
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
        A threshold is not in 1..n, or the arguments disagree on a number.

    Examples
    --------
    >>> consecutive(2, n=4).minimal_cuts()
    [(0, 0, 1, 1), (1, 0, 0, 1), (1, 1, 0, 0)]
    >>> consecutive(2, n=3, kind="G", circular=True).ideal()
    <x1*x2, x1*x3, x2*x3>
    """
    n = read_count(n)
    given = read_thresholds(k, n, max_state)
    kind, circular = one_of(kind, "kind", "FG"), flag(circular, "circular")
    known, best = read_names(names, n), read_max_states(len(given), n)
    return system_of(Consecutive(given, best, kind, circular), known)
