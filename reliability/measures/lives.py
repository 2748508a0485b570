"""The time by which a given share has failed, exactly.

With alike lifetimes, R(t) is a polynomial P in one falling function u(t), such as exp(−λt). So the
life is found in two steps: the root of P(u) = 1 − share in (0, 1), and the time at which u has it.
"""

import numpy as np
import sympy
from flint import fmpq, fmpq_poly

from ...algebra.support.polynomials import Expr, roots_between_0_and_1
from ...algebra.support.rationals import common_unit
from ..processes.trials import TRIAL_TIMES, trial_points
from ..rings.expressions import exponential, substituted
from ..rings.numeric import evaluated
from ..rings.quotients import cancelled
from ..rings.shapes import shaped
from .monomials import as_binomial, base_and_exponent, raised
from .signs import finds_none, positive_twins

_WHAT, _HIGHEST_DEGREE, _ROUNDING = "this life", 200, 1e-9


def _at_the_start(u: Expr, t: Expr) -> Expr:
    """Its value at t = 0; or 1, if that is no plain formula."""
    twins = positive_twins(u) | {t: t}
    start = substituted(u.xreplace(twins), {t.name: sympy.S.Zero}, _WHAT)
    is_plain = start.is_positive and not start.has(sympy.Min, sympy.Max)
    return start.xreplace({twin: x for x, twin in twins.items()}) if is_plain else sympy.S.One


def _as_polynomial(reliability: Expr, t: Expr) -> tuple[dict[int, Expr], Expr]:
    """The coefficients of P by degree, and u."""
    terms = [x.as_independent(t, as_Add=False) for x in sympy.Add.make_args(reliability)]
    varying = sorted({part for _, part in terms} - {sympy.S.One}, key=sympy.default_sort_key)
    if not varying:
        return {0: reliability}, sympy.exp(-t)
    powers = {part: dict(map(base_and_exponent, sympy.Mul.make_args(part))) for part in varying}
    first, degrees = powers[varying[0]], {sympy.S.One: sympy.S.Zero}
    for part, own in powers.items():
        ratios = {cancelled(own.get(base, 0) / exponent) for base, exponent in first.items()}
        degrees[part] = ratios.pop()
        if (
            ratios
            or own.keys() != first.keys()
            or not (degrees[part].is_Rational and degrees[part] > 0)
        ):
            raise finds_none(_WHAT, varying[0] + part)
    unit = common_unit(degrees.values())
    if max(degrees.values()) > _HIGHEST_DEGREE * unit:
        raise finds_none(_WHAT, varying[0] + varying[-1])
    u = raised(varying[0], unit)
    start, coefficients = _at_the_start(u, t), dict[int, Expr]()
    for factor, part in terms:
        degree = int(degrees[part] / unit)
        coefficients[degree] = coefficients.get(degree, 0) + factor * start**degree
    return coefficients, u / start


def _root(coefficients: dict[int, Expr], target: Expr) -> Expr | None:
    """The greatest u in (0, 1) with P(u) = target; 1 if P starts below it, 0 if it ends above."""
    u, n = sympy.Dummy(), max(coefficients)
    polynomial = sympy.Poly(sympy.Add(*(c * u**k for k, c in coefficients.items())), u)
    first, last = cancelled(polynomial.eval(1)), polynomial.eval(0)
    if (first, last) != (1, 0):
        if (first - target).free_symbols or (last - target).free_symbols:
            return None  # It may never be reached.
        if first <= target or last >= target:
            return sympy.S.One if first <= target else sympy.S.Zero
    if n == 1:
        return cancelled((target - last) / (first - last))
    if polynomial == sympy.Poly(first - (first - last) * (1 - u) ** n, u):  # A parallel system.
        return 1 - raised(cancelled((first - target) / (first - last)), sympy.Rational(1, n))
    numbers = (polynomial - target).all_coeffs()[::-1]
    if not all(number.is_Rational for number in numbers):
        return None
    whole = fmpq_poly([fmpq(number.p, number.q) for number in numbers]).numer()
    return max(x for factor, _ in whole.factor()[1] for x in roots_between_0_and_1(factor, "x"))


def _time_of(formula: Expr, value: Expr, t: Expr) -> Expr | None:
    """By undoing its operations from the outside in."""
    if (binomial := as_binomial(formula, t)) is not None:
        constant, factor, k = binomial
        return (
            raised(value - constant, 1 / k) * raised(factor, -1 / k)
            if k != 1
            else (value - constant) / factor
        )
    inner, *others = [part for part in formula.args if part.has(t)]
    base, exponent = base_and_exponent(formula)
    if others:
        return None
    if formula.is_Add or formula.is_Mul:
        rest = formula.func(*(part for part in formula.args if part != inner))
        return _time_of(inner, value - rest if formula.is_Add else value / rest, t)
    if exponent.has(t):
        return _time_of(-exponent, -sympy.log(value) / sympy.log(base), t)
    if exponent != 1:
        return _time_of(base, raised(value, 1 / exponent), t)
    undo = _INVERSES.get(formula.func)
    return None if undo is None else _time_of(inner, undo(value), t)


_INVERSES = {
    sympy.Min: lambda x: x,
    sympy.Max: lambda x: x,
    sympy.log: lambda x: exponential(x, _WHAT),
    sympy.erf: sympy.erfinv,
    sympy.erfc: lambda x: sympy.erfinv(1 - x),
}


def _is_confirmed(u: Expr, surplus: Expr, time: Expr, t: Expr) -> bool:
    """For some values of the symbols: u falls within [0, 1], and the surplus is 0 at that time."""
    for points in trial_points(surplus.free_symbols - {t}):
        values = evaluated(u, {t: TRIAL_TIMES, **points})
        if not (np.diff([1, *np.ravel(values), 0]) <= _ROUNDING).all():
            continue
        if time in (0, sympy.oo):
            return True
        point = {x: each[:1] for x, each in points.items()}
        then = np.reshape(evaluated(time, point), 1)
        if 0 <= then[0] < np.inf and abs(evaluated(surplus, {t: then, **point})) <= _ROUNDING:
            return True
    return False


def closed_life(reliability: Expr, t: Expr, failed: Expr) -> Expr:
    coefficients, u = _as_polynomial(reliability, t)
    root, time = _root(coefficients, 1 - failed), None
    if root in (0, 1):
        time = sympy.oo if root == 0 else sympy.S.Zero
    elif root is not None:
        time = _time_of(u, root, t)
    if time is None or not _is_confirmed(u, reliability - (1 - failed), time, t):
        raise finds_none(_WHAT, reliability)
    return shaped(time)
