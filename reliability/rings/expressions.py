"""Expressions in users' text, such as 1 - exp(-lambda*t), read without `eval`.

Every name is a symbol, even E, I and pi; backquotes hold any other name.
Sizes are checked before sympy does the work.
"""

import re
from collections.abc import Mapping
from typing import Any

import sympy

from ...algebra.support.errors import InputError, LimitError, brief, unknown
from ...algebra.support.long_results import longest_bits
from ...algebra.support.notation import TextPrinter
from ...algebra.support.polynomials import Expr, rational
from ...algebra.support.precision import evalf
from ...algebra.support.rationals import MAX_DIGITS, UNSIGNED, parse_number
from .symbols import symbol_named

MAX_NESTING = 40
MAX_DEGREE = 10_000
MAX_TOKENS = 10_000
_MAX_BITS = 7 * MAX_DIGITS
_TOKEN = re.compile(rf"\s*({UNSIGNED}|[^\W\d]\w*|`[^`]+`|\*\*|\S)")
_FUNCTIONS = ("exp", "log", "sqrt")
_NOT_FINITE = ("nan", "inf", "infinity")


def _degree(expression: Expr) -> Any:
    """About the degree that multiplying out would give."""
    if expression.is_Pow and expression.exp.is_Rational:
        return _degree(expression.base) * abs(expression.exp)
    degrees = [_degree(part) for part in expression.args]
    return sum(degrees) if expression.is_Mul else max(degrees, default=int(expression.is_Symbol))


def _size(number: Expr) -> Expr:
    return abs(evalf(number, 5))


def power(base: Expr, exponent: Expr, what: str) -> Expr:
    if base.is_zero and exponent.is_negative:
        raise InputError(f"{what} divides by zero")
    constants = [term.as_coeff_Mul()[0] for term in sympy.Add.make_args(exponent)]
    most = _size(exponent) if exponent.is_number else max(map(abs, constants))
    if most * longest_bits(base) > _MAX_BITS or most * _degree(base) > MAX_DEGREE:
        raise LimitError(
            f"{what}: a power is too large; the limits are {MAX_DIGITS:,} digits "
            f"and degree {MAX_DEGREE:,}"
        )
    if not exponent.is_Integer and longest_bits(base) > 1000:
        raise LimitError(f"{what}: the root of so long a number would take too long")
    return exponential(base.args[0] * exponent, what) if base.func is sympy.exp else base**exponent


def exponential(argument: Expr, what: str) -> Expr:
    for term in sympy.Add.make_args(argument):
        if term.is_number and not (term.is_real and -(10**12) < evalf(term, 5) < MAX_DIGITS):
            raise LimitError(f"{what}: the argument of exp is beyond -10^12..{MAX_DIGITS:,}")
        for logarithm in term.atoms(sympy.log):  # sympy makes a power of exp(c*log(b)).
            power(logarithm.args[0], term.as_coeff_Mul()[0], what)
    return sympy.exp(argument)


def combined(operation: Any, parts: list[Expr], what: str) -> Expr:
    """A sum or a product."""
    if sum(map(longest_bits, parts)) > 4 * _MAX_BITS:
        raise LimitError(f"{what}: its numbers have over {8 * MAX_DIGITS:,} digits in all")
    return operation(*parts)


class _Parser:
    def __init__(self, written: str, what: str) -> None:
        self._what = f"{what}, {brief(written)}"
        self._tokens = _TOKEN.findall(written.strip())[::-1]
        self._tokens = ["-" if token == "−" else token for token in self._tokens]
        self._depth = 0
        if len(self._tokens) > MAX_TOKENS:
            raise LimitError(f"{self._what}: an expression has at most {MAX_TOKENS:,} parts")

    def _take(self, *choices: str) -> str:
        return str(self._tokens.pop()) if self._tokens and self._tokens[-1] in choices else ""

    def _unexpected(self, wanted: str) -> InputError:
        found = brief(self._tokens[-1]) if self._tokens else "the end"
        return InputError(f"{self._what}: expected {wanted}, but found {found}")

    def whole(self) -> Expr:
        value = self._sum()
        if self._tokens:
            raise self._unexpected("one of + - * / ^")
        return value

    def _sum(self) -> Expr:
        terms = [self._product()]
        while sign := self._take("+", "-"):
            terms.append(self._product() if sign == "+" else -self._product())
        return combined(sympy.Add, terms, self._what)

    def _product(self) -> Expr:
        factors = [self._signed()]
        while operator := self._take("*", "/"):
            factor = self._signed()
            factors.append(factor if operator == "*" else power(factor, -sympy.S.One, self._what))
        return combined(sympy.Mul, factors, self._what)

    def _signed(self) -> Expr:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise LimitError(f"{self._what}: nested more than {MAX_NESTING} deep")
        if sign := self._take("+", "-"):
            value = self._signed() if sign == "+" else -self._signed()
        else:
            value = self._atom()
            if self._take("**", "^"):
                value = power(value, self._signed(), self._what)
        self._depth -= 1
        return value

    def _bracketed(self) -> Expr:
        value = self._sum()
        if not self._take(")"):
            raise self._unexpected("')'")
        return value

    def _atom(self) -> Expr:
        if self._take("("):
            return self._bracketed()
        token = self._tokens[-1] if self._tokens else ""
        if len(token) > 2 and token[0] == "`":
            return symbol_named(self._tokens.pop()[1:-1])
        number = parse_number(token, self._what)
        if number is None and not token.isidentifier():
            raise self._unexpected("a number, a name or '('")
        self._tokens.pop()
        if number is not None:
            return sympy.Rational(number) / (100 if self._take("%") else 1)
        if token.casefold() in _NOT_FINITE:
            raise InputError(f"{self._what}: {token} is not a finite number")
        if not self._take("("):
            return symbol_named(token)
        if token not in _FUNCTIONS:
            raise InputError(f"{self._what}: {unknown('function', token, _FUNCTIONS)}")
        argument = self._bracketed()
        if token == "sqrt":
            return power(argument, sympy.S.Half, self._what)
        return exponential(argument, self._what) if token == "exp" else sympy.log(argument)


def parse(written: str, what: str) -> Expr:
    number = parse_number(written, what)
    return _Parser(written, what).whole() if number is None else rational(number)


def substituted(expression: Expr, values: Mapping[str, Expr], what: str) -> Expr:
    """With values for symbols, matched by name: a `positive` twin would otherwise be missed."""
    if expression.is_Symbol:
        return values.get(expression.name, expression)
    if not expression.free_symbols:
        return expression
    parts = [substituted(part, values, what) for part in expression.args]
    if expression.is_Pow:
        return power(parts[0], parts[1], what)
    return exponential(parts[0], what) if expression.func is sympy.exp else expression.func(*parts)


class _Printer(TextPrinter):
    def _print_Symbol(self, symbol: Expr) -> str:  # noqa: N802
        plain = re.fullmatch(r"[^\W\d]\w*", symbol.name) and symbol.name.isidentifier()
        return (
            symbol.name
            if plain and symbol.name.casefold() not in _NOT_FINITE
            else f"`{symbol.name}`"
        )

    def _print_Exp1(self, _: Expr) -> str:  # noqa: N802
        return "exp(1)"


def unparse(expression: Expr) -> str:
    """Text for `parse`. The caller checks that it reads back: sympy has more functions."""
    return str(_Printer().doprint(expression))
