"""The time to the first fall below a level: its law, its mean, and who causes it."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError, LimitError
from ...algebra.support.polynomials import Expr, PolynomialRing
from ..laws.clocks import on
from ..laws.law import Law
from ..processes.process import Process, T, Time
from ..processes.trials import require_probabilities
from ..rings import quadrature
from ..rings.arithmetic import Arithmetic, Element, Value
from ..rings.quotients import cancelled
from ..rings.rows import Entry, as_expression, shown, sign, symbols_of, total
from ..rings.shapes import shaped
from . import absorption, needs
from .frequency import frequency, intensities, shares_of_failures
from .history import History, at_its_instant, from_the_start, timeline_of
from .lives import closed_life
from .mean_times import closed_integral
from .needs import measure
from .series_life import SeriesLife
from .solution import Solution


def _curve(life: SeriesLife, failed: bool) -> Callable[[Array], Array]:
    """Against time: the chance of no failure so far, or of one."""
    history = life.history
    history.require_numbers()
    return lambda at: history.over(at).answer(lambda law: life.chance(law, history.t, failed))


def _typed(history: History) -> Iterable[Entry]:
    """The probabilities that the user gave as expressions, and that no law vouches for."""
    law = history.solution.law
    if law.timeline is None:
        return law.symbolic_entries()
    return [x for each in law.timeline.processes if not each.kind for x in each.row(history.t)]


def _closed_survival(life: SeriesLife) -> Expr:
    """As a plain sum of products."""
    history = life.history
    require_probabilities(_typed(history), history.t)
    if not life.chains:
        return history.closed_reliability(life.level)
    ring = PolynomialRing([found := life.closed_survival(history.t)])
    return ring.expression(ring.convert(found))


def _lone_process(life: SeriesLife, survival: Expr) -> Process | None:
    """The one whose own life is that of the system."""
    timeline, t = life.history.solution.timeline, life.history.t
    lives = (x for x in (timeline.processes if timeline else ()) if x.mean() is not None)
    return next((each for each in lives if each.row(t)[1] == survival), None)


def _exact_time_after(life: SeriesLife, age: Entry) -> Expr:
    """∫ S from that age on."""
    if (chain := life.whole_chain()) is not None:
        try:
            return absorption.exact_time_after(chain, age)
        except LimitError:
            if life.chains:
                raise
    survival, history = _closed_survival(life), life.history
    if age == 0 and (process := _lone_process(life, survival)) is not None:
        return process.mean()
    return closed_integral(survival, history.t, history.known_positive(), as_expression(age))


def _read_age(age: Entry) -> Entry:
    if sign(age) < 0:
        raise InputError(f"the age is negative: {shown(age)}")
    return age


def _given_its_age(life: SeriesLife, value: Expr, age: Entry) -> Expr:
    if (lasted := life.closed_survival(age)) == 0:
        raise _too_old(age)
    return value if value is sympy.oo else shaped(cancelled(value / lasted))


def _too_old(age: Entry) -> InputError:
    return InputError(
        f"the system has no chance, or none in floats, of lasting to the age {shown(age)}"
    )


def _survival_from(life: SeriesLife, law: Law, time: Entry, age: Entry) -> Value:
    """S(age + t) / S(age), in floats."""
    ends = total([age, time]), age

    def pair(ring: Arithmetic) -> list[tuple[Element, Element]]:
        top, bottom = (life.chance(law.using(ring), each, False) for each in ends)
        return [(top, bottom)]

    return life.ring_at(law, ends[0]).ratios(pair)[0]


@measure(needs.monotone, point_by_point=True)
def mean_time(solution: Solution, level: int, name: str, age: Entry = Fraction(0)) -> Value:
    """MTTF = ∫ S(t) dt, or a chain's time to absorption. From an age it is ∫ S(age + t) dt /
    S(age).
    """
    life, is_new = SeriesLife(from_the_start(solution, level, name), level), _read_age(age) == 0
    if solution.exact:
        found = _exact_time_after(life, age)
        return shaped(found) if is_new else _given_its_age(life, found, age)
    history = life.history
    history.require_numbers(age)

    def curve(at: Array) -> Array:
        if is_new:
            return _curve(life, False)(at)[None]
        return history.over(at).answer(lambda law: _survival_from(life, law, history.t, age))[None]

    if (chain := life.whole_chain()) is not None:
        found = absorption.mean_time(chain, age)
    elif not math.isnan(found := curve(np.zeros(1))[0, 0]):
        found = quadrature.integrals(lambda at: np.nan_to_num(curve(at)))[0]
    if math.isnan(found):
        raise _too_old(age)
    return float(found)


@measure(needs.monotone, point_by_point=True)
def time_variance(solution: Solution, level: int) -> Value:
    """2 ∫ t S(t) dt − MTTF². In floats it is 2 ∫ x · (S(MTTF + x) + F(MTTF − x)) dx, which
    subtracts nothing.
    """
    life = SeriesLife(history := from_the_start(solution, level), level)
    if not solution.exact:
        history.require_numbers()
    if (chain := life.whole_chain()) is not None:
        return (
            shaped(absorption.exact_variance(chain))
            if solution.exact
            else absorption.variance(chain)
        )
    if (mean := mean_time(solution, level, T.name)) in (sympy.oo, math.inf):
        return mean
    if solution.exact:
        survival, t = _closed_survival(life), history.t
        if (
            process := _lone_process(life, survival)
        ) is not None and process.variance() is not None:
            return shaped(process.variance())
        moment = sympy.Add(*(2 * t * term for term in sympy.Add.make_args(survival)))
        second = closed_integral(moment, t, history.known_positive())
        return second if second is sympy.oo else shaped(sympy.piecewise_fold(second - mean**2))
    working, failing = _curve(life, False), _curve(life, True)

    def curves(x: Array) -> Array:
        early = failing(np.maximum(mean - x, 0)) * (x < mean)
        return np.asarray(2 * x * (working(np.minimum(mean + x, 1e305)) + early))[None]

    with np.errstate(over="ignore"):
        return float(quadrature.integrals(curves)[0])


def own_time(law: Law) -> Time:
    """How long its components have run, as `survival` takes it. None if there is no such time."""
    if (timeline := law.timeline) is None:
        return law.symbols.get(T.name)
    is_running = timeline.instant is not None and timeline.clock in symbols_of(timeline.instant)
    return (
        timeline.clock
        if is_running or (timeline.instant is None and timeline.repaired)
        else timeline.instant
    )


def _life_until(
    solution: Solution, level: int, time: Entry, age: Entry
) -> tuple[SeriesLife, Entry]:
    """Also the time, on its clock."""
    if sign(time) < 0:
        raise InputError(f"the time is negative: {shown(time)}")
    history = from_the_start(solution, level, until=total([_read_age(age), time]))
    timeline = history.solution.timeline
    if time == T and timeline is not None and timeline.is_rescaled:
        time = history.t  # The symbol t would suggest the old unit.
    return SeriesLife(history, level), time


def _chance_by(life: SeriesLife, time: Entry, failed: bool) -> Value:
    solution = life.history.solution
    if not life.chains:
        return life.rest_at(solution.law, time).chance(life.level, failed)
    if solution.exact:
        found = life.closed_survival(time)
        return shaped(1 - found) if failed else found
    return life.ring_at(solution.law, time).result(life.chance(solution.law, time, failed))


@measure(needs.monotone)
def survival(solution: Solution, level: int, time: Time, age: Entry = Fraction(0)) -> Value:
    """With no repair, R(t). With repair, the chance that the working chain is not yet absorbed."""
    if time is None and age == 0:
        return solution.chance(level)
    life, time = _life_until(solution, level, T if time is None else time, age)
    if age == 0:
        return _chance_by(life, time, False)
    if solution.exact:
        return _given_its_age(life, life.closed_survival(total([age, time])), age)
    found = _survival_from(life, life.history.solution.law, time, age)
    if not solution.is_swept and math.isnan(found):
        raise _too_old(age)
    return found


@measure(needs.monotone)
def failure_by(solution: Solution, level: int, time: Time) -> Value:
    """1 − S(t), from sums of its own."""
    if time is None:
        return solution.chance(level, below=True)
    return _chance_by(*_life_until(solution, level, time, Fraction(0)), True)


@measure(needs.monotone)
def density(solution: Solution, level: int) -> Value:
    """−S′(t). With no repair, that is the frequency."""
    timeline = timeline_of(at_its_instant(solution.law))
    if timeline.instant is not None and not timeline.repaired:
        return frequency(solution, level)
    life, time = _life_until(
        solution, level, own_time(solution.law) if timeline.instant is not None else T, Fraction(0)
    )
    if solution.exact:
        return life.closed_density(time)
    law = life.history.solution.law
    return life.ring_at(law, time).ratios(
        lambda ring: [(life.fate(law.using(ring), time, True).density, ring.number(Fraction(1)))]
    )[0]


@measure(needs.monotone, point_by_point=True)
def life(solution: Solution, level: int, failed: Entry) -> Value:
    """The quantile of the first failure: the time at which the survival is 1 − `failed`."""
    if sign(failed) < 0 or sign(1 - failed) < 0 or failed in (0, 1):
        raise InputError(f"the share that has failed must lie between 0 and 1, not {shown(failed)}")
    found = _life(SeriesLife(from_the_start(solution, level, until=sympy.Dummy()), level), failed)
    from_the_start(solution, level, until=sympy.S(found))  # Only now is it known what counts.
    return found


def _life(life: SeriesLife, failed: Entry) -> Value:
    history = life.history
    if history.solution.exact:
        found = _closed_survival(life)
        return closed_life(sympy.sympify(found), history.t, as_expression(failed))
    if not isinstance(failed, Fraction):
        raise InputError(f"floats need a plain number for the share, not {shown(failed)}")
    early = failed < Fraction(1, 2)  # The smaller of the two chances has the digits.
    curve, share = _curve(life, early), float(failed if early else 1 - failed)
    return quadrature.first_time(
        lambda at: curve(at) >= share if early else curve(at) <= share,
        1 if life.chains else 30,
    )


@measure(needs.monotone, point_by_point=True, by_member=True)
def barlow_proschan(solution: Solution, level: int) -> list[Value]:
    """The chance that each component causes the failure, ∫ w_i(t) dt (Barlow and Proschan, 1975).

    With repair, it is its share of the failures in the long run.
    """
    if timeline_of(solution.law).repaired:
        return shares_of_failures(solution, level)
    structure, history = solution.structure, from_the_start(solution, level)
    timeline = timeline_of(history.solution.law)
    if solution.exact:
        law = on(solution.law, timeline)
        require_probabilities(_typed(history), history.t)
        found, positive = intensities(structure, law, level), history.known_positive()
        rates = map(found.law.arithmetic.expanded, found.by_component)
        return [closed_integral(rate, history.t, positive) for rate in rates]
    failing, working = (_curve(SeriesLife(history, level), failed) for failed in (True, False))

    def curves(at: Array) -> Array:
        rates = history.over(at).answer(
            lambda law: intensities(structure, on(law, timeline), level).by_component,
            len(solution.names),
        )
        return np.asarray([*rates, working(at)])  # The last draws the points to any steep fall.

    shares = quadrature.integrals(curves)[:-1]
    first, last = failing(np.array([0, 1e304]))
    if not abs(shares.sum() - (last - first)) <= 1e-9 * last:
        raise InputError("the shares do not add up to the chance of a failure: a law has a jump")
    return list(map(float, shares))
