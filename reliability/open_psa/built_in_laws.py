"""The built-in laws of Open-PSA, and its deviates."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import sympy

from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ..processes.component_laws import ComponentLaw
from ..processes.lifetimes import weibull
from ..processes.proof_tests import periodic_test, proof_tested
from ..processes.repair import exponential as constant_rate, repairable, transitions
from ..rings.expressions import exponential, power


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


class BuiltIn(NamedTuple):
    formula: Callable[..., Expr] | None
    """None if it jumps at tests. It then stands in an expression only at a given time."""
    kinds: str
    """For each operand: r for a rate, t for a time, n for a number."""
    law: Callable[..., ComponentLaw]
    """Ours, from all its operands but the last, which is the time."""


def _tested(rate: Expr, interval: Expr, first: Expr) -> ComponentLaw:
    return proof_tested(rate, interval, first=first)


def _tested_fully(rate: Expr, test_rate: Expr, *others: Expr) -> ComponentLaw:
    names = "harm", "duration", "usable", "detection", "botched"
    test = dict(zip(names, others[3:], strict=True))
    test["usable"] = sympy.Integer(not test["usable"].is_zero)
    return periodic_test(rate, *others[:3], test_rate=test_rate, **test)


def _repaired(on_demand: Expr, rate: Expr, repair: Expr) -> ComponentLaw:
    if on_demand.is_zero:
        return repairable(rate, repair)
    return transitions({(1, 0): rate, (0, 1): repair}, start=[on_demand, 1 - on_demand])


def _wearing(scale: Expr, shape: Expr, start: Expr) -> ComponentLaw:
    return weibull(scale=scale, shape=shape, location=start)


LAWS = {
    "exponential": [BuiltIn(_exponential, "rt", constant_rate)],
    "GLM": [BuiltIn(_glm, "nrrt", _repaired)],
    "Weibull": [BuiltIn(_weibull, "tntt", _wearing)],
    "periodic-test": [
        BuiltIn(None, "rttt", _tested),
        BuiltIn(None, "rrttt", periodic_test),
        BuiltIn(None, "rrrttntnnnt", _tested_fully),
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


def law_of(deviate: str, given: Sequence[Expr]) -> dict[str, Any] | None:
    """As a model file writes it. None if it has just one value."""
    first, second, *rest = given
    if deviate == "histogram":
        widths = [upper - lower for lower, upper in pairwise([first, *given[1::2]])]
        return {"law": "discrete", "values": list(given[2::2]), "weights": widths}
    kind = deviate.removesuffix("-deviate")
    names = {"uniform": "low high", "gamma": "shape scale", "beta": "a b"}.get(kind, "mu sigma")
    if rest:
        names, is_fixed = "mean error_factor level", second == 1 or first == 0
    else:
        is_fixed = second == first if kind == "uniform" else second == 0
    return None if is_fixed else {"law": kind, **dict(zip(names.split(), given, strict=True))}


def histogram_mean(bounds: Sequence[Expr], values: Sequence[Expr], place: str) -> Expr:
    """As the specification has it: each bin's value counts by the bin's width."""
    widths = [upper - lower for lower, upper in pairwise(bounds)]
    if not widths or not all(width.is_positive for width in widths):
        raise InputError(f"{place}: the bounds of a <histogram> must rise")
    return sum(w * value for w, value in zip(widths, values, strict=True)) / sum(widths)
