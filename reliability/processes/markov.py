"""A component whose phases form a Markov process in time."""

from abc import abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction

import networkx as nx
import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.polynomials import Expr
from ..rings.floats import Values
from ..rings.quotients import cancelled
from ..rings.rows import Entry, Row, as_expression, total
from . import closed_forms, kolmogorov
from .process import Phases, Process, Time, entries

FOR_EVER = Fraction(10**300)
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


def _closed_classes(phases: Phases) -> list[list[int]]:
    """The sets of phases that, once entered, are never left, and in which each leads to each."""
    possible = reached(phases.rates, (k for k, chance in enumerate(phases.start) if chance != 0))
    graph = nx.DiGraph(move for move in phases.rates if move[0] in possible)
    graph.add_nodes_from(possible)
    return sorted(map(sorted, nx.attracting_components(graph)))


def _times_spent(phases: Phases, inside: Sequence[int], start: Iterable[Entry]) -> list[Expr]:
    """In each of these phases, before it leaves them."""
    places = {phase: place for place, phase in enumerate(inside)}
    rates = {
        (places[a], places.get(b, len(inside) + b)): rate
        for (a, b), rate in phases.rates.items()
        if a in places
    }
    alone = [[place] for place in places.values()]
    return closed_forms.times_spent(rates, tuple(start), alone) if inside else []


def _steady(phases: Phases) -> list[Entry]:
    """The limit of the chance of each phase: that of ending in its class, times its share there.

    The shares are as the times spent between two visits to one phase (Norris, Markov Chains, 3.5).
    """
    classes, found = _closed_classes(phases), [sympy.S.Zero] * len(phases.states)
    endings = [sympy.S.One]
    if len(classes) > 1:
        firsts = (k for k, chance in enumerate(phases.start) if chance != 0)
        passing = sorted(reached(phases.rates, firsts).difference(*classes))
        spent = dict(
            zip(
                passing,
                _times_spent(phases, passing, (phases.start[k] for k in passing)),
                strict=True,
            )
        )
        inflows = list(map(as_expression, phases.start))
        for (a, b), rate in phases.rates.items():
            inflows[b] += spent.get(a, 0) * as_expression(rate)
        endings = [sympy.Add(*(inflows[k] for k in each)) for each in classes]
    for (*others, last), ending in zip(classes, endings, strict=True):
        leaving = (phases.rates.get((last, k), Fraction(0)) for k in others)
        times = [*_times_spent(phases, others, leaving), sympy.S.One]
        for phase, time in zip([*others, last], times, strict=True):
            found[phase] = ending * time / sympy.Add(*times)
    return [x if x.is_Rational else cancelled(x) for x in found]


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
        start = np.array([values(chance) for chance in phases.start]).T
        if time is not None:
            return kolmogorov.transient(rates, start, values(time)).T
        (lasting, *others), found = _closed_classes(phases), np.zeros(start.shape)
        found[:, lasting] = kolmogorov.stationary(rates[:, lasting][:, :, lasting])
        # With several classes, or where a rate is 0 and so changes them, it runs for ever instead.
        odd = (np.count_nonzero(rates, axis=(1, 2)) < len(phases.rates)) | bool(others)
        if odd.any():
            ever = np.full(odd.sum(), float(FOR_EVER))
            found[odd] = kolmogorov.transient(rates[odd], start[odd], ever)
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

    def row_for_code(self, time: Time) -> Row:
        """A formula for the steady state takes each rate as positive, and code may be given 0."""
        if time is None and self.symbols():
            phases = self.phases()
            time = None if len(_closed_classes(phases)[0]) == len(phases.states) else FOR_EVER
        return super().row_for_code(time)

    def code_row(self, time: Time) -> Row | None:
        return (
            None if time is not None else tuple(cancelled(as_expression(x)) for x in self.row(None))
        )
