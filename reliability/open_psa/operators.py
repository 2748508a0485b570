"""The operators of Open-PSA expressions. A truth value is 0 or 1."""

import operator
from collections.abc import Sequence

import sympy

from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ..rings.expressions import combined, exponential, power
from ..rings.rows import approximate
from .built_in_laws import require_numbers

_FUNCTIONS = {
    name: getattr(sympy, name)
    for name in ("acos", "asin", "atan", "cos", "cosh", "sin", "sinh", "tan", "tanh", "floor")
} | {"ceil": sympy.ceiling, "abs": sympy.Abs}
_COMPARISONS = {
    "eq": operator.eq,
    "df": operator.ne,
    "lt": operator.lt,
    "gt": operator.gt,
    "leq": operator.le,
    "geq": operator.ge,
}
_LARGEST_ARGUMENT = 10**30
OPERANDS: dict[str, int | None] = {
    "pi": 0,
    **dict.fromkeys([*_FUNCTIONS, "neg", "exp", "log", "log10", "sqrt", "not"], 1),
    **dict.fromkeys([*_COMPARISONS, "mod", "pow"], 2),
    **dict.fromkeys(["add", "sub", "mul", "div", "min", "max", "mean", "and", "or"]),
}
KEEP_UNIT = ("neg", "abs", "ceil", "floor", "add", "sub", "min", "max", "mean", "mod")
COMPARING = tuple(_COMPARISONS)


def _real(value: Expr, tag: str, place: str) -> Expr:
    if value.is_number and not approximate(value).is_real:
        raise InputError(f"{place}: <{tag}> has no real value here")
    return value


def applied(tag: str, parts: Sequence[Expr], place: str) -> Expr:
    if tag == "pi":
        return sympy.pi
    first, *rest = parts
    if tag in ("exp", "neg"):
        return exponential(first, place) if tag == "exp" else -first
    if tag in ("add", "mean"):
        return combined(sympy.Add, list(parts), place) / (len(parts) if tag == "mean" else 1)
    if tag == "sub":
        return combined(sympy.Add, [first, *(-x for x in rest)], place)
    if tag in ("mul", "div"):
        factors = rest if tag == "mul" else [power(x, -sympy.S.One, place) for x in rest]
        return combined(sympy.Mul, [first, *factors], place)
    if tag in ("pow", "sqrt"):
        return _real(power(first, rest[0] if rest else sympy.S.Half, place), tag, place)
    if tag in ("log", "log10"):
        if first.is_nonpositive:
            raise InputError(f"{place}: <{tag}> needs a positive number")
        return sympy.log(first) if tag == "log" else sympy.log(first, 10)
    if tag in ("min", "max"):
        return (sympy.Min if tag == "min" else sympy.Max)(*parts)
    require_numbers(parts, place)
    return _of_numbers(tag, parts, place)


def _of_numbers(tag: str, parts: Sequence[Expr], place: str) -> Expr:
    first = parts[0]
    if tag in _COMPARISONS:
        return sympy.Integer(bool(_COMPARISONS[tag](sympy.sign(first - parts[1]), 0)))
    if tag in ("and", "or", "not"):
        truths = [not part.is_zero for part in parts]
        return sympy.Integer({"and": all(truths), "or": any(truths), "not": not truths[0]}[tag])
    if tag == "mod":  # As in C, the sign is that of the first.
        if parts[1].is_zero:
            raise InputError(f"{place}: <mod> divides by zero")
        return sympy.sign(first) * sympy.Mod(abs(first), abs(parts[1]))
    if abs(first) > (1000 if tag in ("cosh", "sinh") else _LARGEST_ARGUMENT):
        raise InputError(f"{place}: the argument of <{tag}> is too large")
    return _real(_FUNCTIONS[tag](first), tag, place)
