"""An expression over arrays of floats, to nine digits.

Each value carries a bound on its error. A point where that grows too large is done again in
balls, with as many digits as it takes.
"""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import numpy as np
import sympy
from sympy.codegen.cfunctions import expm1

from ...algebra.support.arrays import Array
from ...algebra.support.balls import accurate
from ...algebra.support.polynomials import Expr
from ...algebra.support.powers import Power
from ...algebra.support.progress import Progress

_EPSILON, _UNDERFLOW = 2.0**-52, 5e-324
_SAFE_ERROR, _NEGLIGIBLE = 2e-12, 1e-315

erfc = np.vectorize(math.erfc, otypes=[float])
# Each with the size of its derivative.
_FUNCTIONS: dict[type, tuple[Callable[[Array], Array], Callable[[Array], Array]]] = {
    sympy.exp: (np.exp, np.exp),
    expm1: (np.expm1, np.exp),
    sympy.log: (np.log, np.reciprocal),
    sympy.erfc: (erfc, lambda x: 2 * np.exp(-x * x)),
    sympy.erf: (np.vectorize(math.erf, otypes=[float]), lambda x: 2 * np.exp(-x * x)),
}


def stable(expression: Expr) -> Expr:
    """With expm1, where a sum's constant cancels its exponentials at 0, and erfc for 1 − erf."""

    def rewritten(total: Expr) -> Expr:
        constant, terms = total.as_coeff_add()
        pairs = [term.as_coeff_Mul() for term in terms]
        factor, first = pairs[0]
        if len(pairs) == 1 and first.func is sympy.erf and abs(factor) == constant:
            return constant * sympy.erfc(-sympy.sign(factor) * first.args[0], evaluate=False)
        if len(pairs) == 1 and first.func is sympy.erfc and 2 * factor == -constant:
            return -factor * sympy.erfc(-first.args[0], evaluate=False)
        if constant == 0 or constant + sum(c for c, x in pairs if x.func is sympy.exp) != 0:
            return total
        small = (
            c * (expm1(*x.args, evaluate=False) if x.func is sympy.exp else x) for c, x in pairs
        )
        return sympy.Add(*small)

    return expression.replace(lambda part: part.is_Add, rewritten)


class _Rough(NamedTuple):
    value: Array
    error: Array


def _rounded(value: Array, error: Array | float = 0.0) -> _Rough:
    return _Rough(value, error + _EPSILON * abs(value) + _UNDERFLOW)


def _sum(a: _Rough, b: _Rough) -> _Rough:
    return _rounded(a.value + b.value, a.error + b.error)


def _product(a: _Rough, b: _Rough) -> _Rough:
    return _rounded(a.value * b.value, abs(a.value) * b.error + (abs(b.value) + b.error) * a.error)


def _power(base: _Rough, exponent: _Rough) -> _Rough:
    value, size = base.value**exponent.value, abs(base.value)
    share = abs(exponent.value) * base.error / size + abs(np.log(size)) * exponent.error
    return _rounded(value, np.where(share < 0.1, abs(value) * share, np.inf))


def _extreme(choose: np.ufunc, parts: list[_Rough]) -> _Rough:
    value = reduce(choose, (part.value for part in parts))
    could_be = (np.where(abs(part.value - value) > part.error, 0, part.error) for part in parts)
    return _Rough(value, reduce(np.maximum, could_be))


def _rough(expression: Expr, known: dict[Expr, _Rough]) -> _Rough:
    if expression in known:
        return known[expression]
    kind = expression.func
    if expression.is_number:
        found = _rounded(np.array(float(accurate(expression, 60))))
    elif expression.is_Add or expression.is_Mul:
        parts = (_rough(part, known) for part in expression.args)
        found = reduce(_sum if expression.is_Add else _product, parts)
    elif expression.is_Pow or kind is Power:
        found = _power(*(_rough(part, known) for part in expression.args))
    elif kind in (sympy.Min, sympy.Max):
        choose = np.minimum if kind is sympy.Min else np.maximum
        found = _extreme(choose, [_rough(part, known) for part in expression.args])
    elif kind in _FUNCTIONS:
        (function, slope), (x, error) = _FUNCTIONS[kind], _rough(expression.args[0], known)
        steepest = np.maximum(abs(slope(x - error)), abs(slope(x + error)))
        far = np.where((error < 0.1) | (error < 1e-9 * abs(x)), 0, np.inf)
        found = _rounded(function(x), steepest * error + far)
    else:
        found = _Rough(np.array(np.nan), np.array(np.inf))
    known[expression] = found
    return found


def evaluated(expression: Expr, points: Mapping[Expr, Array]) -> Array:
    """At each point; nan where it has no real value. A float stands for its shortest decimal."""
    if expression.is_Symbol:
        return points[expression]
    symbols = expression.free_symbols
    if not symbols:
        return np.array(float(accurate(expression, 60, negligible=1100)))
    with np.errstate(all="ignore"):
        rough = _rough(stable(expression), {x: _rounded(points[x]) for x in symbols})
        sure = np.isfinite(rough.value) & (
            rough.error <= _SAFE_ERROR * abs(rough.value) + _NEGLIGIBLE
        )
    shape = points[next(iter(symbols))].shape
    values, done = np.broadcast_to(rough.value, shape).copy(), dict[tuple[float, ...], float]()
    doubtful = np.flatnonzero(~np.broadcast_to(sure, shape))
    for k in Progress("evaluating with more digits").over(doubtful):
        point = tuple(float(points[x][k]) for x in symbols)
        if point not in done:
            exactly = {x: Fraction(repr(value)) for x, value in zip(symbols, point, strict=True)}
            done[point] = float(accurate(expression, 60, exactly, negligible=1100))
        values[k] = done[point]
    return values
