"""The time to the first fall below a level: its law, its mean, and who causes it."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ..laws.in_time import on
from ..laws.law import Law
from ..laws.substitution import with_values
from ..processes.process import T, Time
from ..processes.trials import require_probabilities
from ..rings import quadrature
from ..rings.arithmetic import Value
from ..rings.floats import Inexact, one_point
from ..rings.rows import Entry, as_expression, shown, sign, symbols_of
from ..rings.shapes import shaped
from ..routes import choice
from . import needs
from .frequency import intensities, shares_of_failures
from .history import History, from_the_start, timeline_of
from .lives import closed_life
from .mean_times import closed_integral
from .needs import measure
from .solution import Solution
from .working_chain import WorkingChain

_FEW_PHASES = 3  # With more, a short chain is far quicker than the integral.


def _chain(history: History, level: int) -> WorkingChain:
    return WorkingChain(history.solution.structure, timeline_of(history.solution.law), level)


def _curve(history: History, level: int, below: bool) -> Callable[[Array], Array]:
    """Against time: the chance of no failure so far, or of one."""
    history.require_numbers()
    structure = history.solution.structure
    if history.repaired:
        chain = _chain(history, level)
        return lambda at: chain.survival(history.over(at).points.values, history.t)[int(below)]
    return lambda at: history.over(at).answer(
        lambda x: choice.chances(structure, x).chance(level, below)
    )


def _typed(history: History) -> Iterable[Entry]:
    """The probabilities that the user gave as expressions, and that no law vouches for."""
    law = history.solution.law
    if law.timeline is None:
        return law.symbolic_entries()
    return [x for each in law.timeline.processes if not each.kind for x in each.row(history.t)]


def _closed_reliability(history: History, level: int) -> Expr:
    require_probabilities(_typed(history), history.t)
    return history.closed_reliability(level)


def _known_positive(law: Law) -> list[Expr]:
    """What its processes require of their symbols, as b − a for `uniform(a, b)`."""
    processes = () if law.timeline is None else law.timeline.processes
    quantities = (each.quantity for process in processes for each in process.conditions())
    return [x.primitive()[1] for x in dict.fromkeys(quantities) if symbols_of(x) and x.is_Add]


def _exact_mean_time(history: History, level: int) -> Expr:
    law = history.solution.law
    processes = () if law.timeline is None else law.timeline.processes
    if history.repaired:
        return shaped(_chain(history, level).exact_mean_time())
    if any(process.phase_count() > _FEW_PHASES for process in processes):
        with suppress(InputError):
            return shaped(_chain(history, level).exact_mean_time())
    reliability = _closed_reliability(history, level)
    for process in processes:
        if process.mean() is not None and process.row(history.t)[1] == reliability:
            return shaped(process.mean())
    return closed_integral(reliability, history.t, _known_positive(law))


@measure(needs.monotone, point_by_point=True)
def mean_time(solution: Solution, level: int, name: str) -> Value:
    """With no repair, MTTF = ∫ R(t) dt. With repair, the working chain's time to absorption."""
    history = from_the_start(solution, level, name)
    if solution.exact:
        return _exact_mean_time(history, level)
    if history.repaired:
        history.require_numbers()
        return float(_chain(history, level).mean_time(one_point)[0])
    curve = _curve(history, level, False)
    return float(quadrature.integrals(lambda at: curve(at)[None])[0])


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


@measure(needs.monotone)
def survival(solution: Solution, level: int, time: Time) -> Value:
    """With no repair, R(t). With repair, the chance that the working chain is not yet absorbed."""
    if time is None:
        return solution.chance(level)
    if sign(time) < 0:
        raise InputError(f"the time is negative: {shown(time)}")
    history = from_the_start(solution, level, until=time)
    law = history.solution.law
    if time == T and law.timeline is not None and law.timeline.is_rescaled:
        time = history.t  # The symbol t would suggest the old unit.
    if law.timeline is None:
        then = with_values(law, {history.t.name: as_expression(time)})
        return solution.with_law(then.using(law.ring_given)).chance(level)
    if not history.repaired:
        return solution.with_law(on(law, law.timeline.at(time)).checked()).chance(level)
    if solution.exact:
        return shaped(_chain(history, level).exact_survival(time))
    ring = on(law, law.timeline.at(time)).arithmetic
    assert isinstance(ring, Inexact)
    found = ring.computed(
        ("survival", level, time), lambda x: _chain(history, level).survival(x, time)
    )
    return ring.result(found[0])


@measure(needs.monotone, point_by_point=True)
def life(solution: Solution, level: int, failed: Entry) -> Value:
    """The quantile of the first failure: the time at which the survival is 1 − `failed`."""
    if sign(failed) < 0 or sign(1 - failed) < 0 or failed in (0, 1):
        raise InputError(f"the share that has failed must lie between 0 and 1, not {shown(failed)}")
    found = _life(from_the_start(solution, level, until=sympy.Dummy()), level, failed)
    from_the_start(solution, level, until=sympy.S(found))  # Only now is it known what counts.
    return found


def _life(history: History, level: int, failed: Entry) -> Value:
    if history.solution.exact:
        found = (
            survival(history.solution, level, history.t)
            if history.repaired
            else _closed_reliability(history, level)
        )
        return closed_life(sympy.sympify(found), history.t, as_expression(failed))
    if not isinstance(failed, Fraction):
        raise InputError(f"floats need a plain number for the share, not {shown(failed)}")
    early = failed < Fraction(1, 2)  # The smaller of the two chances has the digits.
    curve, share = _curve(history, level, early), float(failed if early else 1 - failed)
    return quadrature.first_time(
        lambda at: curve(at) >= share if early else curve(at) <= share,
        1 if history.repaired else 30,
    )


@measure(needs.monotone, point_by_point=True)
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
        found, positive = intensities(structure, law, level), _known_positive(law)
        rates = map(found.law.arithmetic.expanded, found.by_component)
        return [closed_integral(rate, history.t, positive) for rate in rates]
    failing, working = _curve(history, level, True), _curve(history, level, False)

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
