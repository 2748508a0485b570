"""How many digits floats may lose in an expression, and an equal form that loses fewest.

The bound is that of a running error analysis (Higham, Accuracy and Stability of Numerical
Algorithms, section 3.3), for the errors that sums of both signs bring in.
"""

import math
from contextlib import suppress

import sympy
from sympy.codegen.cfunctions import expm1, log1p

from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ...algebra.support.powers import Power
from ..rings.numeric import as_exponential, stable
from ..rings.quotients import cancelled

_SMALL_EXPONENT, _LOW_DEGREE, _SHORT = 100, 10, 100


def sign_of(x: Expr) -> int:
    """If its symbols are positive. 0 where that leaves it open."""
    if x.is_Symbol or x.is_Rational:
        return -1 if x.is_negative else 1
    if x.is_Mul:
        return math.prod(map(sign_of, x.args))
    if x.is_Add or x.func in (sympy.Min, sympy.Max):
        signs = set(map(sign_of, x.args))
        return signs.pop() if len(signs) == 1 else int(x.func is sympy.Max and 1 in signs)
    if x.func in (expm1, log1p, sympy.erf) or (x.is_Pow and x.exp.is_odd):
        return sign_of(x.args[0])
    is_positive = x.is_Pow or x.func in (Power, sympy.exp, sympy.erfc) or x.is_positive
    return int(bool(is_positive))


def _is_plain(term: Expr) -> bool:
    """A product of powers of symbols, or its logarithm: its rounding is as that of an input."""
    factors = sympy.Mul.make_args(term.args[0] if term.func is sympy.log else term)
    return all(
        x.is_Rational or (x.as_base_exp()[0].is_Symbol and x.as_base_exp()[1].is_Rational)
        for x in factors
    )


def _may_cancel(total: Expr) -> bool:
    """1 − p is as exact as p is, but p − p² is not."""
    are_apart = sum(len(term.free_symbols) for term in total.args) == len(total.free_symbols)
    return not sign_of(total) and not (are_apart and all(map(_is_plain, total.args)))


def _size(x: Expr) -> Expr:
    return x * sign if (sign := sign_of(x)) else sympy.Abs(x, evaluate=False)


def error_bound(x: Expr) -> Expr:
    """In roundings. Each sum that may cancel adds the size of its terms, and f(u) has |f′(u)| times
    the error of u. It is 0 if nothing can cancel.
    """
    errors: list[Expr] = [
        error_bound(part) if isinstance(part, sympy.Expr) else 0 for part in x.args
    ]
    if x.is_Add:
        return sympy.Add(*errors, *(map(_size, x.args) if _may_cancel(x) else ()))
    if x.func is sympy.log and not _is_plain(x):  # Near 1, it magnifies its argument's rounding.
        errors[0] += _size(x.args[0])
    if not any(errors):
        return sympy.S.Zero
    parts = {sympy.Dummy(real=True): part for part in x.args}
    call = (Power if x.is_Pow else x.func)(*parts)  # Its code takes 1/0 for infinite.
    slopes = (
        _size(call.diff(u).xreplace(parts)) * error
        for u, error in zip(parts, errors, strict=True)
        if error
    )
    return sympy.Add(*slopes)


def _by_logarithm(power: Expr) -> Expr:
    """(1 − q)^n or 0.999^t, in which rounding the base would lose the digits."""
    is_small = power.args[1].is_Rational and abs(power.args[1]) <= _SMALL_EXPONENT
    factor, logarithm = (1, None) if is_small else as_exponential(power)
    return power if logarithm is None else factor * sympy.exp(logarithm, evaluate=False)


def _rewritten(expression: Expr) -> Expr:
    return stable(expression.replace(lambda x: x.is_Pow or x.func is Power, _by_logarithm))


def for_floats(expression: Expr) -> Expr:
    """With expm1; and in lowest terms if nothing cancels then, as l/(l + m) for 1 − m/(l + m)."""
    found, exponents = _rewritten(expression), (x.exp for x in expression.atoms(sympy.Pow))
    is_low = all(abs(x) <= _LOW_DEGREE for x in exponents if x.is_Rational)
    if error_bound(found) and is_low and sympy.count_ops(expression) < _SHORT:
        with suppress(InputError):
            if not error_bound(lowest := _rewritten(cancelled(expression))):
                return lowest
    return found
