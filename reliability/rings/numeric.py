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
from sympy.codegen.cfunctions import expm1, log1p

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
    log1p: (np.log1p, lambda x: 1 / (1 + x)),
    sympy.erfc: (erfc, lambda x: 2 * np.exp(-x * x)),
    sympy.erf: (np.vectorize(math.erf, otypes=[float]), lambda x: 2 * np.exp(-x * x)),
}


def as_exponential(term: Expr) -> tuple[Expr, Expr | None]:
    """(c, u) with term = c · exp(u), if its factors are exponentials, or powers of bases near 1."""
    factor, rest = term.as_coeff_Mul()
    logarithms = []
    for each in sympy.Mul.make_args(rest):
        base, exponent = each.args if each.func is Power else each.as_base_exp()
        constant = base.as_coeff_Add()[0]
        if base is sympy.E:
            logarithms.append(exponent)
        elif (0 < base < 2) if base.is_Rational else constant == 1:
            logarithms.append(exponent * log1p(base - 1, evaluate=False))
        elif base.is_Add and constant > 0 and exponent.is_Integer and abs(exponent) <= 100:
            factor *= constant**exponent
            logarithms.append(exponent * log1p((base - constant) / constant, evaluate=False))
        else:
            return term, None
    return factor, sympy.Add(*logarithms)


def stable(expression: Expr) -> Expr:
    """With expm1 where a constant cancels exponentials at 0; with log1p; and erfc for 1 − erf."""

    def rewritten(total: Expr) -> Expr:
        constant, terms = total.as_coeff_add()
        factor, first = terms[0].as_coeff_Mul()
        if len(terms) == 1 and first.func is sympy.erf and abs(factor) == constant:
            return constant * sympy.erfc(-sympy.sign(factor) * first.args[0], evaluate=False)
        if len(terms) == 1 and first.func is sympy.erfc and 2 * factor == -constant:
            return -factor * sympy.erfc(-first.args[0], evaluate=False)
        pairs = list(map(as_exponential, terms)) if constant else []
        if not pairs or constant + sum(c for c, u in pairs if u is not None) != 0:
            return total
        return sympy.Add(*(c if u is None else c * expm1(u, evaluate=False) for c, u in pairs))

    def logarithm(argument: Expr) -> Expr:
        factor, found = as_exponential(argument)
        return found if found is not None and factor == 1 else sympy.log(argument)

    return expression.replace(sympy.log, logarithm).replace(lambda part: part.is_Add, rewritten)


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
