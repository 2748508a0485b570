"""An expression over arrays of floats, without the loss that 1 − exp(−x) would bring."""

from collections.abc import Mapping

import numpy as np
import sympy
from sympy.codegen.cfunctions import expm1

from ...algebra.support.arrays import Array
from ...algebra.support.polynomials import Expr
from ...algebra.support.precision import own_mpmath
from ...algebra.support.progress import Progress
from .rows import approximate

_SAFE_SHARE = 1e-4  # Of the size of the terms.
_BITS = 1200  # Enough for any sum whose value is a float.


def stable(expression: Expr) -> Expr:
    """With expm1, where a sum's constant cancels its exponentials at 0."""

    def rewritten(total: Expr) -> Expr:
        constant, terms = total.as_coeff_add()
        pairs = [term.as_coeff_Mul() for term in terms]
        if constant == 0 or constant + sum(c for c, x in pairs if x.func is sympy.exp) != 0:
            return total
        return sympy.Add(*(c * (expm1(*x.args) if x.func is sympy.exp else x) for c, x in pairs))

    return expression.replace(lambda part: part.is_Add, rewritten)


def _size(expression: Expr) -> Expr:
    """What the expression would come to if nothing in it cancelled."""
    if expression.is_Add or expression.is_Mul:
        return expression.func(*map(_size, expression.args))
    return abs(expression) if expression.is_Rational else sympy.Abs(expression, evaluate=False)


def evaluated(expression: Expr, points: Mapping[Expr, Array]) -> Array:
    """At each point. Where terms cancel, the point is done again with more digits."""
    if expression.is_Symbol:
        return points[expression]
    symbols = sorted(expression.free_symbols, key=str)
    if not symbols:
        return np.array(float(approximate(expression)))
    # No name of the user's reaches the code that lambdify writes.
    arguments = [sympy.Symbol(f"a{i}") for i in range(len(symbols))]
    expression = expression.xreplace(dict(zip(symbols, arguments, strict=True)))
    columns, quick = [points[symbol] for symbol in symbols], stable(expression)
    with np.errstate(all="ignore"):
        both = sympy.lambdify(arguments, [quick, _size(quick)], "numpy", docstring_limit=0)
        values, sizes = (np.array(each, dtype=float) for each in both(*columns))
    doubtful = np.flatnonzero(abs(values) < _SAFE_SHARE * sizes)
    if len(doubtful):
        with own_mpmath(_BITS) as mp:
            functions = {name: getattr(mp, name) for name in dir(mp) if name[0] != "_"}
            precise = sympy.lambdify(
                arguments, expression, [functions, "mpmath"], docstring_limit=0
            )
            for k in Progress("evaluating with more digits").over(doubtful):
                values[k] = precise(*(mp.mpf(repr(float(column[k]))) for column in columns))
    return values
