"""With repair, the first failure comes from the Markov chain of the working states.

Components that have one process and can change places are counted together. So a state says
how many of each group are in each phase.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, pairwise, product as every
from typing import NamedTuple

import numpy as np
import sympy

from ...algebra.support.arrays import Array, Vector
from ...algebra.support.errors import InputError, LimitError
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import Progress
from ...systems.structures.structure import Structure
from ..laws.timeline import Timeline
from ..processes import closed_forms, kolmogorov
from ..processes.markov import rate_matrices, reached
from ..processes.process import Phases, product
from ..rings.floats import Values
from ..rings.rows import Entry, Row, as_entry, as_expression, total

MAX_STATES = 2100
MAX_EXACT_STATES, MAX_SYMBOLIC_STATES, MAX_CLOSED_STATES = 600, 40, 40
_BOUNDS = "interval_bounds(t=...) gives Natvig's bounds on it at any size"
_State = tuple[Vector, ...]


class _Group(NamedTuple):
    members: list[int]
    phases: Phases

    def starts(self) -> Iterator[tuple[Vector, Entry]]:
        """The multinomial law of its counts at the time 0."""
        chances, count = list(map(as_expression, self.phases.start)), len(self.members)
        possible = [phase for phase, chance in enumerate(chances) if chance != 0]
        for bars in combinations(range(count + len(possible) - 1), len(possible) - 1):
            gaps = pairwise([-1, *bars, count + len(possible) - 1])
            counts = dict(zip(possible, (b - a - 1 for a, b in gaps), strict=True))
            ways = math.factorial(count) // math.prod(map(math.factorial, counts.values()))
            chance = ways * sympy.Mul(*(chances[phase] ** n for phase, n in counts.items()))
            yield tuple(counts.get(phase, 0) for phase in range(len(chances))), as_entry(chance)

    def start_count(self) -> int:
        possible = sum(chance != 0 for chance in self.phases.start)
        return math.comb(len(self.members) + possible - 1, possible - 1)


def _require_few(count: int, most: int, what: str, instead: str) -> None:
    if count > most:
        raise LimitError(
            f"the first failure needs a Markov chain of over {most:,} working states, "
            f"the limit for {what}: {instead}"
        )


class WorkingChain:
    """The working states are 0..size − 1, and `size` stands for all that have failed."""

    def __init__(self, structure: Structure, timeline: Timeline, level: int) -> None:
        try:
            phases = timeline.each(lambda process: process.phases())
        except LimitError:
            raise
        except InputError as error:
            raise InputError(
                f"{error}, so survival beside repair has no chain; {_BOUNDS}"
            ) from None
        members = defaultdict(list)
        for place, key in enumerate(zip(structure.roles(), timeline.kinds, strict=True)):
            members[key].append(place)
        self._groups = [_Group(places, phases[kind]) for (_, kind), places in members.items()]
        self._structure, self._level = structure, level
        self._states: list[_State] = []
        self._numbers: dict[_State, int | None] = {}
        self._explore()

    def _number(self, state: _State) -> int | None:
        """None if it has failed."""
        if state not in self._numbers:
            vector = [0] * len(self._structure.max_states)
            for (members, phases), counts in zip(self._groups, state, strict=True):
                own = (
                    a for a, count in zip(phases.states, counts, strict=True) for _ in range(count)
                )
                for place, a in zip(members, own, strict=True):
                    vector[place] = a
            works = self._structure.state(tuple(vector)) >= self._level
            self._numbers[state] = len(self._states) if works else None
            if works:
                self._states.append(state)
                _require_few(len(self._states), MAX_STATES, "floats", _BOUNDS)
        return self._numbers[state]

    def _explore(self) -> None:
        _require_few(
            math.prod(g.start_count() for g in self._groups) // 20, MAX_STATES, "floats", _BOUNDS
        )
        starts: dict[int | None, list[Entry]] = defaultdict(list)
        for choice in every(*(group.starts() for group in self._groups)):
            state, chances = zip(*choice, strict=True)
            starts[self._number(state)].append(product(*chances))
        moves: dict[tuple[int, int | None], list[Entry]] = defaultdict(list)
        with Progress("listing the working states") as progress:
            for number, state in enumerate(self._states):  # The list grows meanwhile.
                for index, (group, counts) in enumerate(zip(self._groups, state, strict=True)):
                    for (tail, head), rate in group.phases.rates.items():
                        if counts[tail]:
                            after = tuple(
                                n - (k == tail) + (k == head) for k, n in enumerate(counts)
                            )
                            target = self._number((*state[:index], after, *state[index + 1 :]))
                            moves[number, target].append(rate * counts[tail])
                progress.advance()
        self.size = size = len(self._states)
        self.rates = {(a, size if b is None else b): total(each) for (a, b), each in moves.items()}
        self.start: Row = tuple(total(starts[number]) for number in range(size))
        self._failed_at_start = total(starts[None])

    def _may_never_fail(self) -> bool:
        return len(reached(((b, a) for a, b in self.rates), [self.size])) <= self.size

    def exact_mean_time(self) -> Expr:
        if not self.size or self._may_never_fail():
            return sympy.oo if self.size else sympy.S.Zero
        numbers = all(isinstance(x, Fraction) for x in (*self.rates.values(), *self.start))
        most, what = (
            (MAX_EXACT_STATES, "exact numbers") if numbers else (MAX_SYMBOLIC_STATES, "symbols")
        )
        _require_few(self.size, most, what, f"use floats (exact=False); {_BOUNDS}")
        return closed_forms.times_spent(self.rates, self.start, [range(self.size)])[0]

    def exact_survival(self, time: Entry) -> Expr:
        _require_few(
            self.size, MAX_CLOSED_STATES, "a closed form", f"use floats (exact=False); {_BOUNDS}"
        )
        return closed_forms.at_time(self.rates, self.start, [range(self.size)], time)[0]

    def _in_floats(self, values: Values) -> tuple[Array, Array]:
        start = np.array([values(x) for x in (*self.start, self._failed_at_start)]).T
        return rate_matrices(self.rates, self.size + 1, values), start

    def mean_time(self, values: Values) -> Array:
        """By the renewal argument: if each failure is followed by a restart that takes one unit of
        time on average, then MTTF = P(working) / P(failed) in the steady state.
        """
        rates, start = self._in_floats(values)
        if self._may_never_fail():
            return np.full(len(start), np.inf)
        rates[:, -1, :-1] = start[:, :-1]
        shares = kolmogorov.stationary(rates[:, ::-1, ::-1])
        with np.errstate(all="ignore"):
            times = shares[:, 1:].sum(axis=1) / shares[:, 0]
        if np.isnan(times).any():
            raise InputError("with a rate of 0, the system may never fail: give it by subs()")
        return np.asarray(times)

    def survival(self, values: Values, time: Entry) -> Array:
        """The chances of no failure up to the time, and of one, at each point."""
        times, known = (
            values(time),
            {x: values(x) for x in {*self.rates.values(), *self.start, self._failed_at_start}},
        )
        at_once, found = max(10**6 // (self.size + 1) ** 2, 1), np.empty((2, len(times)))
        for first in Progress("following the working states").over(range(0, len(times), at_once)):
            some = slice(first, first + at_once)
            rates, start = self._in_floats(lambda x, some=some: known.get(x, times * 0)[some])  # type: ignore[misc]
            chances = kolmogorov.transient(rates, start, times[some])
            found[:, some] = chances[:, :-1].sum(axis=1), chances[:, -1]
        return np.minimum(found, 1)
