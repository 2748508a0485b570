"""The mean time that a system stays at a level: the integral of R(t)."""

import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ..rings.rows import shown

_FACTORED_TERMS = 40


def closed_integral(reliability: Expr, t: Expr) -> Expr:
    """∫ R dt from 0 to ∞, for a sum of terms c · t^k · exp(−r · t^b). Rates count as positive."""
    groups: dict[tuple[Expr, Expr, Expr], list[Expr]] = defaultdict(list)
    for term in sympy.Add.make_args(reliability):
        coefficient, timed = term.as_independent(t, as_Add=False)
        exponent, k = sympy.S.Zero, sympy.S.Zero
        for factor in sympy.Mul.make_args(timed):
            base, power = factor.as_base_exp()
            if base == t and power.is_Rational and power > 0:
                k += power
            elif factor != 1:
                exponent -= sympy.nan if base.has(t) else power * sympy.log(base)
        exponent = sympy.expand_power_base(exponent, force=True)
        rates, shapes = zip(
            *(x.as_coeff_exponent(t) for x in sympy.Add.make_args(sympy.expand_mul(exponent))),
            strict=True,
        )
        rate = sympy.Add(*rates)
        if rate.has(t, sympy.nan) or len(set(shapes)) > 1 or (rate != 0 and shapes[0] == 0):
            raise InputError(
                f"the mean time has no closed form here, because of {shown(timed)}: "
                "with exact=False it is integrated numerically"
            )
        groups[rate, k, shapes[0]].append(coefficient)
    parts = []
    for (rate, k, shape), coefficients in groups.items():
        coefficient = sympy.Add(*coefficients)
        if rate != 0 and not rate.is_negative:
            parts.append(
                coefficient * sympy.gamma((k + 1) / shape) / shape / rate ** ((k + 1) / shape)
            )
        elif sympy.cancel(coefficient) != 0:
            return sympy.oo
    total = sympy.Add(*parts)
    simple = len(parts) <= _FACTORED_TERMS and len(total.free_symbols) <= 2
    return sympy.factor(total) if simple and total.free_symbols else total


def numerical_integral(reliability: Callable[[Array], Array]) -> float:
    """∫ R dt by the trapezoid rule in log t, which converges very fast on smooth curves."""

    def integrand(u: Array) -> Array:
        return np.asarray(reliability(np.exp(u)) * np.exp(u))

    coarse = np.arange(-100.0, 101.0)  # Times from 1e-43 to 1e43.
    values = integrand(coarse)
    if not values.any():
        return 0.0
    if values[-1] >= values.max():
        return math.inf
    used = np.flatnonzero(values > 1e-14 * values.max())
    if used[0] > 0 and used[-1] < len(coarse) - 1:
        step, total = 1.0, values.sum()
        for halving in range(12):
            middles = np.arange(coarse[used[0] - 1] + step / 2, coarse[used[-1] + 1], step)
            step, before = step / 2, total
            total = total / 2 + step * integrand(middles).sum()
            if halving and abs(total - before) < 1e-11 * total:
                return float(total)
    raise InputError("the mean time does not settle to 9 digits: R(t) jumps or falls too slowly")
