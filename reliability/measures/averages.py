"""The mean of the availability over an interval. Under proof tests, 1 less it is the average
probability of failure on demand (PFD) of IEC 61508.
"""

from collections.abc import Hashable
from fractions import Fraction
from functools import partial
from itertools import pairwise

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import Progress
from ..laws.clocks import on
from ..laws.over_time import read_interval
from ..processes import closed_forms
from ..processes.joint_chain import MAX_CLOSED_PHASES
from ..processes.process import Process, product
from ..processes.schedules import in_units, tests_between
from ..rings import quadrature
from ..rings.arithmetic import Value
from ..rings.expressions import substituted
from ..rings.floats import one_point
from ..rings.rows import Entry, as_expression, difference, symbols_of
from ..rings.shapes import shaped
from ..routes import choice
from .history import History, along_its_clock, seen_at, timeline_of
from .mean_times import closed_integral
from .needs import measure
from .solution import Solution
from .working_chain import WorkingChain, units_of

MAX_TESTS, MAX_EXACT_TESTS = 200_000, 500
_EARLY_CUTS = 4.0 ** -np.arange(20, 0, -1)  # What changes fast does so near the start.


def _pieces(history: History, start: Entry, end: Entry, most: int) -> tuple[Entry, list[Fraction]]:
    """A unit of time; and in it the start, each time of a test, and the end."""
    timeline = history.solution.timeline
    schedules = [x for each in (timeline.processes if timeline else ()) for x in each.tests()]
    unit = schedules[0].interval
    own = list(dict.fromkeys(each.in_units_of(unit) for each in schedules))
    first, last = in_units(start, unit), in_units(end, unit)
    return unit, sorted({first, last, *(x for x, _ in tests_between(own, first, last, most))})


def _has_tests(history: History) -> bool:
    timeline = history.solution.timeline
    return timeline is not None and any(process.tests() for process in timeline.processes)


def _in_floats(history: History, level: int, below: bool, start: Entry, end: Entry) -> float:
    history.require_numbers(start, end)
    structure, ends = history.solution.structure, np.append(one_point(start), one_point(end))
    if _has_tests(history):
        unit, times = _pieces(history, start, end, MAX_TESTS)
        ends = np.array(times, dtype=float) * one_point(unit)
    ends = np.unique([*ends, *(ends[0] + (ends[1 % len(ends)] - ends[0]) * _EARLY_CUTS)])

    def curve(_: Array, times: Array) -> Array:
        return history.over(times).answer(
            lambda x: choice.chances(structure, x).chance(level, below)
        )

    if len(ends) == 1:
        return float(curve(ends, ends)[0])
    (area,) = quadrature.over_pieces(curve, np.zeros(len(ends) - 1, int), ends[:-1], ends[1:], 1)
    return min(float(area / (ends[-1] - ends[0])), 1.0)


def _between_tests(history: History, level: int, below: bool, start: Entry, end: Entry) -> Expr:
    """The sum of the integrals from each test to the next. Most often those repeat."""
    (unit, times), t = _pieces(history, start, end, MAX_EXACT_TESTS), history.t
    law, timeline = history.solution.law, timeline_of(history.solution.law)
    known: dict[Hashable, Expr] = {}
    areas = []
    for first, last in Progress("integrating between the tests").over(list(pairwise(times))):
        each = [_up_to(x, last, unit, t) for x in timeline.processes]
        is_shifted = not any(x.kind for x in each)
        now = as_expression(product(first, unit))
        key = (
            last - first,
            tuple(sympy.expand(as_expression(y)) for x in each for y in x.row(t + now))
            if is_shifted
            else first,
        )
        if key not in known:
            smooth = on(law, timeline.following(timeline.by_component(each)))
            formula = History(history.solution.with_law(smooth), t).closed_reliability(level, below)
            then = as_expression(product(last, unit))
            known[key] = closed_integral(formula, t, history.known_positive(), now, then)
        areas.append(known[key])
    return sympy.Add(*areas)


def _up_to(process: Process, last: Fraction, unit: Entry, t: Expr) -> Process:
    """As it is between its last test before that time, and the next."""
    counts = [schedule.in_units_of(unit).count_before(last) for schedule in process.tests()]
    return process.until_next_test(counts[0], t) if counts else process


def _by_laplace(history: History, level: int, below: bool, start: Entry, end: Entry) -> Expr:
    """From the Markov chain of all states, where the formula is a sum over roots."""
    solution = history.solution
    places = tuple(range(len(solution.names)))
    units, state, _ = units_of(solution.structure, places, timeline_of(solution.law))
    chain = WorkingChain(units, lambda _: True, ())
    if chain.size > MAX_CLOSED_PHASES:
        raise InputError("its Markov chain is too long")
    counted = [k for k, vector in enumerate(chain.vectors()) if (state(vector) < level) == below]
    up_to = partial(closed_forms.at_time, chain.rates, chain.start[:-1], [counted], integrated=True)
    return up_to(end)[0] - (up_to(start)[0] if start != 0 else 0)


def _area(history: History, level: int, below: bool, start: Entry, end: Entry) -> Expr:
    if _has_tests(history):
        return _between_tests(history, level, below, start, end)
    formula, ends = history.closed_reliability(level, below), map(as_expression, (start, end))
    s, positive = sympy.Dummy("t"), history.known_positive()  # An end may be the symbol t itself.
    positive += [x for x in [difference(end, start)] if symbols_of(x) and x.is_Add]
    try:
        return closed_integral(substituted(formula, {history.t.name: s}, "it"), s, positive, *ends)
    except InputError as none_found:
        try:
            return _by_laplace(history, level, below, start, end)
        except InputError:
            raise none_found from None


@measure(point_by_point=True)
def average_availability(
    solution: Solution, level: int, below: bool, start: Entry, end: Entry
) -> Value:
    """∫ A(t) dt / (end − start). In the steady state, it is A."""
    start, end = read_interval([start, end])
    if solution.timeline is not None and solution.timeline.instant is None:
        return solution.chance(level, below)
    history = along_its_clock(solution)
    if start == end:
        return seen_at(history.solution, end).chance(level, below)
    if not solution.exact:
        return _in_floats(history, level, below, start, end)
    for time in start, end:  # It checks the rows that were typed.
        seen_at(history.solution, time)
    area = _area(history, level, below, start, end)
    return shaped(sympy.piecewise_fold(area / as_expression(difference(end, start))))
