"""A component whose phases form a Markov process in time."""

from abc import abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError, brief
from ..rings.floats import Values
from ..rings.quotients import cancelled
from ..rings.rows import Entry, Row, as_expression, total
from . import closed_forms, kolmogorov
from .process import Phases, Process, Time, entries

_FEW_PHASES = 40


def reached(moves: Iterable[tuple[int, int]], firsts: Iterable[int]) -> set[int]:
    heads: dict[int, list[int]] = {}
    for tail, head in moves:
        heads.setdefault(tail, []).append(head)
    found = set(firsts)
    waiting = list(found)
    while waiting:
        fresh = set(heads.get(waiting.pop(), ())) - found
        found |= fresh
        waiting += fresh
    return found


def rate_matrices(rates: Mapping[tuple[int, int], Entry], size: int, values: Values) -> Array:
    """Indexed [point, from, to]."""
    matrices = np.zeros((len(values(Fraction(0))), size, size))
    known = {rate: values(rate) for rate in set(rates.values())}
    for (a, b), rate in rates.items():
        matrices[:, a, b] = known[rate]
    return matrices


def _lasting(phases: Phases) -> list[int]:
    """The phases that recur in the long run."""
    used = {phase for move in phases.rates for phase in move}
    used |= {phase for phase, chance in enumerate(phases.start) if chance != 0}
    onward = {phase: reached(phases.rates, [phase]) for phase in used}
    closed = {
        frozenset(each) for phase, each in onward.items() if all(phase in onward[x] for x in each)
    }
    ends = sorted({tuple(sorted(phases.states[phase] for phase in each)) for each in closed})
    if len(closed) > 1 and (len(ends) > 1 or len(ends[0]) > 1):
        raise InputError(
            f"it has no single steady state: it may end in any of {brief(list(map(list, ends)))}"
        )
    return sorted(min(closed, key=min))


def _steady(phases: Phases) -> list[Entry]:
    """By the times spent in each phase between two visits to the last."""
    lasting = _lasting(phases)
    places, last = {phase: place for place, phase in enumerate(lasting)}, lasting[-1]
    rates = {(places[a], places[b]): rate for (a, b), rate in phases.rates.items() if a in places}
    start = tuple(phases.rates.get((last, phase), Fraction(0)) for phase in lasting[:-1])
    alone = [[k] for k in range(len(start))]
    times = [*(closed_forms.times_spent(rates, start, alone) if start else ()), sympy.S.One]
    whole = sympy.Add(*times)
    shares = {phase: time / whole for phase, time in zip(lasting, times, strict=True)}
    return [
        x if x.is_Rational else cancelled(x)
        for x in (shares.get(k, sympy.S.Zero) for k in range(len(phases.states)))
    ]


class MarkovProcess(Process):
    @abstractmethod
    def all_phases(self) -> Phases:
        """With any rates that are 0."""

    def phases(self) -> Phases:
        phases = self.all_phases()
        return phases._replace(rates={move: x for move, x in phases.rates.items() if x != 0})

    def chances(self, groups: Sequence[Collection[int]], time: Time) -> list[Entry]:
        """Of each group of phases, in closed form."""
        phases = self.phases()
        if time is None:
            steady = _steady(phases)
            return [sympy.Add(*(steady[k] for k in group)) for group in groups]
        return closed_forms.at_time(phases.rates, phases.start, list(map(list, groups)), time)

    def row(self, time: Time) -> Row:
        states = self.phases().states
        groups = [{k for k, own in enumerate(states) if own == a} for a in range(1, self.best + 1)]
        above = self.chances(groups, time)
        return entries([1 - sympy.Add(*above), *above])

    def _crossings(self) -> list[dict[int, Entry]]:
        """For a = 1..m, each phase's rate of falling from a or above to below a."""
        phases = self.phases()
        found: list[dict[int, Entry]] = [{} for _ in range(self.best)]
        for (tail, head), rate in phases.rates.items():
            for own in found[phases.states[head] : phases.states[tail]]:
                own[tail] = total([own.get(tail, Fraction(0)), rate])
        return found

    def intensities(self, time: Time) -> Row:
        crossings = self._crossings()
        tails = sorted({phase for each in crossings for phase in each})
        chances = dict(zip(tails, self.chances([[k] for k in tails], time), strict=True))
        return entries(
            sympy.Add(*(chances[k] * as_expression(x) for k, x in each.items()))
            for each in crossings
        )

    def float_phases(self, values: Values, time: Time) -> Array:
        """The chance of each phase, indexed [phase, point]."""
        phases = self.phases()
        rates = rate_matrices(phases.rates, len(phases.states), values)
        if time is not None:
            start = np.array([values(chance) for chance in phases.start]).T
            return kolmogorov.transient(rates, start, values(time)).T
        lasting, found = _lasting(phases), np.zeros(rates.shape[:2])
        found[:, lasting] = kolmogorov.stationary(rates[:, lasting][:, :, lasting])
        if np.isnan(found).any():
            raise InputError("a rate of 0 changes which states last: give it by subs()")
        return found.T

    def float_row(self, values: Values, time: Time) -> Array:
        chances, states = self.float_phases(values, time), np.array(self.phases().states)
        return np.array([chances[states == a].sum(axis=0) for a in range(self.best + 1)])

    def float_intensities(self, values: Values, time: Time) -> Array:
        chances = self.float_phases(values, time)
        flows = (
            [chances[k] * values(rate) for k, rate in each.items()] for each in self._crossings()
        )
        return np.array([sum(each, 0 * chances[0]) for each in flows])

    def phase_count(self) -> int:
        return len(self.phases().states)

    def long_row(self, time: Time) -> Row | None:
        return self.code_row(time) or (
            self.row(time) if self.phase_count() <= _FEW_PHASES else None
        )

    def require_steady(self) -> None:
        _lasting(self.phases())

    def code_row(self, time: Time) -> Row | None:
        return (
            None if time is not None else tuple(cancelled(as_expression(x)) for x in self.row(None))
        )
