"""The time to the first fall below a level: its law, its mean, and who causes it."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError, unknown
from ...algebra.support.polynomials import Expr
from ..laws.grid import Grid
from ..laws.in_time import InTime
from ..laws.law import Law
from ..processes.markov import MarkovProcess
from ..processes.process import T
from ..rings.arithmetic import Value
from ..rings.floats import one_point
from ..rings.rows import Entry, as_expression, shown, sign, symbols_of
from ..rings.shapes import shaped
from . import quadrature
from .frequency import falls
from .lives import closed_life
from .mean_times import closed_integral, require_probabilities
from .solution import Solution
from .working_chain import WorkingChain


def from_the_start(law: Law, name: str) -> Law:
    """The law as a function of the time `name`, even if it has been set to one instant."""
    if law.steady:
        raise InputError("the first failure counts from the start: ask before steady_state()")
    if name in law.symbols:
        return law
    if name == T.name and law.keeps_processes:
        return InTime.of(law).at(T)
    raise unknown("symbol", name, law.symbols)


def _require_numbers(law: Law, name: str) -> None:
    if others := [each for each in law.symbols if each != name]:
        raise InputError(f"floats need a value for {', '.join(others[:8])}: use subs()")


def _chain(solution: Solution, level: int) -> WorkingChain:
    return WorkingChain(solution.structure, InTime.of(solution.law), level)


def _curve(
    solution: Solution, law: Law, name: str, level: int, below: bool
) -> Callable[[Array], Array]:
    """Against time: the chance of no failure so far, or of one."""
    _require_numbers(law, name)
    structure = solution.structure
    if law.repaired:
        chain = _chain(solution, level)
        return lambda at: chain.survival(
            Grid(structure, law, {name: at}).points.values, law.symbols[name]
        )[int(below)]
    return lambda at: Grid(structure, law, {name: at}).answer(
        lambda each: each.chances(structure).chance(level, below)
    )


def _closed_reliability(solution: Solution, law: Law, name: str, level: int) -> Expr:
    require_probabilities(law.typed_entries(), law.symbols[name])
    own = solution if law is solution.law else Solution(solution.structure, law.names, True, law)
    chances = own.chances(level)
    return chances.ring.expanded(chances.chance(level))


def _known_positive(law: Law) -> list[Expr]:
    """What its processes require of their symbols, as b − a for `uniform(a, b)`."""
    processes = InTime.of(law).processes if law.keeps_processes else ()
    quantities = (each.quantity for process in processes for each in process.conditions())
    return [x.primitive()[1] for x in dict.fromkeys(quantities) if symbols_of(x) and x.is_Add]


def _has_many_phases(law: InTime) -> bool:
    return any(isinstance(x, MarkovProcess) and len(x.phases().states) > 3 for x in law.processes)


def mean_time(solution: Solution, level: int, name: str) -> Value:
    solution.structure.require_monotone("the mean time")
    law = from_the_start(solution.law, name)
    if law.repaired and solution.exact:
        return shaped(_chain(solution, level).exact_mean_time())
    if law.repaired:
        _require_numbers(law, name)
        return float(_chain(solution, level).mean_time(one_point)[0])
    if not solution.exact:
        curve = _curve(solution, law, name, level, False)
        return float(quadrature.integrals(lambda at: curve(at)[None])[0])
    if law.keeps_processes and name == T.name and _has_many_phases(InTime.of(law)):
        with suppress(InputError):  # A short chain is far quicker than the integral.
            return shaped(_chain(solution, level).exact_mean_time())
    reliability, t = _closed_reliability(solution, law, name, level), law.symbols[name]
    for process in law.as_processes()[0] if law.keeps_processes else ():
        if process.mean() is not None and process.row(t)[1] == reliability:
            return shaped(process.mean())
    return closed_integral(reliability, t, _known_positive(law))


def survival(solution: Solution, level: int, time: Entry) -> Value:
    solution.structure.require_monotone("survival")
    if sign(time) < 0:
        raise InputError(f"the time is negative: {shown(time)}")
    law = from_the_start(solution.law, T.name)
    if not law.repaired:
        then = law.with_values({T.name: as_expression(time)})
        return Solution(solution.structure, law.names, law.exact, then).chance(level)
    if solution.exact:
        return shaped(_chain(solution, level).exact_survival(time))
    _require_numbers(law, T.name)
    if symbols_of(time):
        raise InputError(f"floats need a number for the time, not {shown(time)}: use sweep()")
    return float(_chain(solution, level).survival(one_point, time)[0, 0])


def life(solution: Solution, level: int, failed: Entry) -> Value:
    solution.structure.require_monotone("a life")
    if sign(failed) < 0 or sign(1 - failed) < 0 or failed in (0, 1):
        raise InputError(f"the share that has failed must lie between 0 and 1, not {shown(failed)}")
    law = from_the_start(solution.law, T.name)
    if solution.exact:
        found = (
            survival(solution, level, law.symbols[T.name])
            if law.repaired
            else _closed_reliability(solution, law, T.name, level)
        )
        return closed_life(sympy.sympify(found), law.symbols[T.name], as_expression(failed))
    if not isinstance(failed, Fraction):
        raise InputError(f"floats need a plain number for the share, not {shown(failed)}")
    early = failed < Fraction(1, 2)  # The smaller of the two chances has the digits.
    curve = _curve(solution, law, T.name, level, early)
    share = float(failed if early else 1 - failed)
    return quadrature.first_time(
        lambda at: curve(at) >= share if early else curve(at) <= share, 1 if law.repaired else 30
    )


def barlow_proschan(solution: Solution, level: int) -> list[Value]:
    """The chance that each component causes the failure; with repair, its share in the long run."""
    structure = solution.structure
    if solution.law.repaired:
        found = falls(structure, InTime.of(solution.law).at(None), level)
        return [found.ring.ratio(own, found.total) for own in found.by_component]
    law = InTime.of(from_the_start(solution.law, T.name))
    t = law.symbols[T.name]
    if solution.exact:
        require_probabilities(law.typed_entries(), t)
        found, positive = falls(structure, law, level), _known_positive(law)
        return [closed_integral(found.ring.expanded(x), t, positive) for x in found.by_component]
    _require_numbers(law, T.name)
    failing = _curve(solution, law, T.name, level, True)

    def curves(at: Array) -> Array:
        points = Grid(structure, law, {T.name: at})
        rates = points.answer(
            lambda each: falls(structure, each, level).by_component, [len(law.names)]
        )
        # The reliability is there to draw the points to any steep fall.
        reliability = points.answer(lambda each: each.chances(structure).chance(level))
        return np.asarray([*rates.T, reliability])

    shares = quadrature.integrals(curves)[:-1]
    first, last = failing(np.array([0, 1e304]))
    if not abs(shares.sum() - (last - first)) <= 1e-9 * last:
        raise InputError("the shares do not add up to the chance of a failure: a law has a jump")
    return list(map(float, shares))
