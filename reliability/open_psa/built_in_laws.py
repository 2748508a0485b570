"""The built-in laws of Open-PSA, and the means of its deviates."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import mpmath
import sympy

from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ...algebra.support.precision import evalf
from ..processes.lifetimes import weibull
from ..processes.process import ComponentLaw
from ..processes.repair import exponential as constant_rate, repairable, transitions
from ..rings.expressions import exponential, power

_DIGITS = 120


def _over(top: Expr, bottom: Expr, place: str) -> Expr:
    return top * power(bottom, -sympy.S.One, place)


def require_numbers(values: Sequence[Expr], place: str) -> None:
    if not all(value.is_number for value in values):
        raise InputError(f"{place}: this needs numbers, and no symbol, so give a mission time")


def _exponential(place: str, rate: Expr, time: Expr) -> Expr:
    return 1 - exponential(-rate * time, place)


def _glm(place: str, on_demand: Expr, rate: Expr, repair: Expr, time: Expr) -> Expr:
    if (rate + repair).is_zero:
        return on_demand
    steady = _over(rate, rate + repair, place)
    return steady + (on_demand - steady) * exponential(-(rate + repair) * time, place)


def _weibull(place: str, scale: Expr, shape: Expr, start: Expr, time: Expr) -> Expr:
    if scale.is_zero or shape.is_zero:
        raise InputError(f"{place}: <Weibull> needs a positive scale and shape")
    age = time if start.is_zero else sympy.Max(time - start, 0)
    return 1 - exponential(-power(_over(age, scale, place), shape, place), place)


def _schedule(place: str, period: Expr, first: Expr, time: Expr) -> tuple[int, Expr]:
    """How many tests began before the time, and how long ago the last did, or the start."""
    require_numbers([period, first, time], place)
    if period.is_zero:
        raise InputError(f"{place}: <periodic-test> needs a positive time between tests")
    if time <= first:
        return 0, time
    tests = int(sympy.ceiling((time - first) / period))
    return tests, time - first - (tests - 1) * period


def _tested(place: str, rate: Expr, period: Expr, first: Expr, time: Expr) -> Expr:
    return _exponential(place, rate, _schedule(place, period, first, time)[1])


def _tested_and_repaired(place: str, rate: Expr, repair: Expr, *schedule: Expr) -> Expr:
    (period, first, time), zero, one = schedule, sympy.S.Zero, sympy.S.One
    return _tested_fully(place, rate, rate, repair, period, first, zero, zero, one, one, zero, time)


def _tested_fully(place: str, *given: Expr) -> Expr:
    """A chain on the states available, failed and in repair, from one test to the next."""
    require_numbers(given, place)
    tests, since = _schedule(place, given[3], given[4], given[10])
    context = mpmath.mp.clone()
    context.dps = _DIGITS
    rate, test_rate, repair, period, first, harm, length, usable, found, botched, _, ago = (
        context.mpf(evalf(each, _DIGITS)) for each in (*given, since)
    )
    if max(harm, found, botched) > 1 or length > period:
        raise InputError(f"{place}: <periodic-test> has a chance above 1, or tests that overlap")

    def passing(failure: Any, span: Any) -> Any:
        mending = [repair * (1 - botched), repair * botched, -repair]
        return context.expm(context.matrix([[-failure, failure, 0], [0, 0, 0], mending]) * span)

    def after_test_begins(span: Any) -> Any:
        start = context.matrix([[1 - harm, harm, 0], [0, 1, 0], [0, 0, 1]])
        if span < length:
            return start * passing(test_rate, span)
        end = context.matrix([[1, 0, 0], [0, 1 - found, found], [0, 0, 1]])
        return start * passing(test_rate, length) * end * passing(rate, span - length)

    if tests and ago <= length and not usable:
        return sympy.S.One
    moves = passing(rate, first if tests else ago)
    if tests:
        moves = moves * after_test_begins(period) ** (tests - 1) * after_test_begins(ago)
    return sympy.Rational(context.nstr(moves[0, 1] + moves[0, 2], 25))


class BuiltIn(NamedTuple):
    formula: Callable[..., Expr]
    kinds: str
    """For each operand: r for a rate, t for a time, n for a number."""
    closed: bool = True
    law: Callable[..., ComponentLaw] | None = None
    """Ours, from all its operands but the last, which is the time."""


def _repaired(on_demand: Expr, rate: Expr, repair: Expr) -> ComponentLaw:
    if on_demand.is_zero:
        return repairable(rate, repair)
    return transitions({(1, 0): rate, (0, 1): repair}, start=[on_demand, 1 - on_demand])


def _wearing(scale: Expr, shape: Expr, start: Expr) -> ComponentLaw:
    return weibull(scale=scale, shape=shape, location=start)


LAWS = {
    "exponential": [BuiltIn(_exponential, "rt", law=constant_rate)],
    "GLM": [BuiltIn(_glm, "nrrt", law=_repaired)],
    "Weibull": [BuiltIn(_weibull, "tntt", law=_wearing)],
    "periodic-test": [
        BuiltIn(_tested, "rttt"),
        BuiltIn(_tested_and_repaired, "rrttt", closed=False),
        BuiltIn(_tested_fully, "rrrttntnnnt", closed=False),
    ],
}
DEVIATES = {
    "uniform-deviate": (2,),
    "normal-deviate": (2,),
    "lognormal-deviate": (2, 3),
    "gamma-deviate": (2,),
    "beta-deviate": (2,),
}


def mean_of(deviate: str, given: Sequence[Expr], place: str) -> Expr:
    first, second, *rest = given
    if deviate == "uniform-deviate":
        valid, mean = [second - first], (first + second) / 2
    elif deviate == "normal-deviate":
        valid, mean = [second], first
    elif deviate == "lognormal-deviate" and rest:  # A mean, an error factor and its level.
        valid, mean = [first, second - 1, rest[0], 1 - rest[0]], first
    elif deviate == "lognormal-deviate":
        valid, mean = [second], exponential(first + second**2 / 2, place)
    elif deviate == "gamma-deviate":
        valid, mean = [first, second], first * second
    else:
        valid, mean = [first, second], _over(first, first + second, place)
    if any(each.is_negative for each in valid):
        raise InputError(f"{place}: the parameters of <{deviate}> are out of range")
    return mean


def histogram_mean(bounds: Sequence[Expr], values: Sequence[Expr], place: str) -> Expr:
    """As the specification has it: each bin's value counts by the bin's width."""
    widths = [upper - lower for lower, upper in pairwise(bounds)]
    if not widths or not all(width.is_positive for width in widths):
        raise InputError(f"{place}: the bounds of a <histogram> must rise")
    return sum(w * value for w, value in zip(widths, values, strict=True)) / sum(widths)
