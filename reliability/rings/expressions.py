"""Expressions in users' text, such as 1 - exp(-lambda*t), read without `eval`.

Every name is a symbol, even E, I and pi; backquotes hold any other name. The constants are
written exp(1) and pi().
Sizes are checked before sympy does the work.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any

import sympy

from ...algebra.support.errors import InputError, LimitError, brief, unknown, warn
from ...algebra.support.polynomials import Expr, rational
from ...algebra.support.powers import Power
from ...algebra.support.precision import evalf
from ...algebra.support.rationals import MAX_DIGITS, UNSIGNED, parse_number
from ...algebra.support.results import longest_bits
from ...algebra.typesetting.notation import TextPrinter, text

MAX_NESTING = 40
MAX_DEGREE = 10_000
MAX_TOKENS = 10_000
_MAX_BITS = 7 * MAX_DIGITS
_TOKEN = re.compile(rf"\s*({UNSIGNED}|[^\W\d]\w*|`[^`]+`|\*\*|\S)")
_OF_ONE = {"log": sympy.log, "erf": sympy.erf, "erfc": sympy.erfc, "gamma": sympy.gamma}
_OF_SEVERAL = {"min": sympy.Min, "max": sympy.Max}
_FUNCTIONS = ("exp", "sqrt", "pi", *_OF_ONE, *_OF_SEVERAL)
_SPLIT_BITS, _SIMPLE_ROOT, _LARGEST_GAMMA = 300, 20, 5000
_NOT_FINITE = ("nan", "inf", "infinity")
_LIKE_PI, _LIKE_E = ("pi", "Pi", "PI", "π"), ("e", "E")
_RAISED_E = re.compile(r"`[^`]*`|\b([eE])(?=\*\*)")
_LOST_EXPONENT = re.compile(r"(?<![\w.^])10[-−][0-9]+(?![\w.])")


def _degree(expression: Expr) -> Any:
    """About the degree that multiplying out would give."""
    if expression.is_Pow and expression.exp.is_Rational:
        return _degree(expression.base) * abs(expression.exp)
    degrees = [_degree(part) for part in expression.args]
    return sum(degrees) if expression.is_Mul else max(degrees, default=int(expression.is_Symbol))


def _size(number: Expr) -> Expr:
    return abs(evalf(number, 5))


def _is_too_large(base: Expr, exponent: Expr) -> bool:
    """Whether sympy would take long over this power, or split it into parts that overflow."""
    constants = [term.as_coeff_Mul()[0] for term in sympy.Add.make_args(exponent)]
    most = _size(exponent) if exponent.is_number else max(map(abs, constants))
    bits = longest_bits(base)
    if most * bits > _MAX_BITS or most * _degree(base) > MAX_DEGREE:
        return True
    factor = base.as_coeff_Mul()[0]
    if abs(factor) == 1 or not exponent.is_Rational:
        return False
    if not exponent.is_Integer and (exponent.q > _SIMPLE_ROOT or bits > 1000):
        return True
    return bool(
        (base.free_symbols or not exponent.is_Integer) and most * bits > _SPLIT_BITS and most > 2
    )


def power(base: Expr, exponent: Expr, what: str) -> Expr:
    """Worked out if that is quick, and otherwise left as it stands."""
    if base.is_zero and exponent.is_negative:
        raise InputError(f"{what} divides by zero")
    if base.func is sympy.exp:
        return exponential(base.args[0] * exponent, what)
    if base.func is Power and base.args[0].is_positive:
        return power(base.args[0], base.args[1] * exponent, what)
    if base in (0, 1) or not _is_too_large(base, exponent):
        return base**exponent
    if base.is_negative and not exponent.is_Integer:
        raise InputError(f"{what}: a negative number has no real root")
    if base.is_negative:
        return (-1) ** exponent * power(-base, exponent, what)
    if exponent.is_number and (
        _size(exponent) > 10**100
        or (
            base.is_number
            and _size(exponent) * sympy.sign(exponent) * evalf(sympy.log(base), 5, 1000)
            > MAX_DIGITS
        )
    ):
        raise LimitError(f"{what}: a power is too large; the limit is {MAX_DIGITS:,} digits")
    return Power(base, exponent)


def _applied(function: Any, parts: list[Expr], what: str) -> Expr:
    if function is sympy.gamma and parts[0].is_number and _size(parts[0]) > _LARGEST_GAMMA:
        raise LimitError(f"{what}: the argument of gamma is beyond {_LARGEST_GAMMA:,}")
    if function is sympy.log and parts[0] == 0:
        return -sympy.oo  # The limit, so that a lognormal life has a value at t = 0.
    try:
        return function(*parts)
    except (TypeError, ValueError) as error:  # Such as a comparison of what is not real.
        raise InputError(f"{what}: {error}") from None


def exponential(argument: Expr, what: str) -> Expr:
    if argument is -sympy.oo:
        return sympy.S.Zero
    for term in sympy.Add.make_args(argument):
        if term.is_number and not (term.is_real and evalf(term, 5) < MAX_DIGITS):
            raise LimitError(f"{what}: the argument of exp is above {MAX_DIGITS:,}")
        if term.is_number and evalf(term, 5) < -(10**12):
            return sympy.exp(argument, evaluate=False)
        factor = term.as_coeff_Mul()[0]
        for logarithm in term.atoms(sympy.log):  # sympy makes a power of exp(c*log(b)).
            if term == factor * logarithm and _is_too_large(logarithm.args[0], factor):
                return power(logarithm.args[0], factor, what) * exponential(argument - term, what)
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
        if lost := _LOST_EXPONENT.search(written):
            warn(f"{self._what}: {lost[0]} is read as a difference; a power is written 10^-5")
        if len(self._tokens) > MAX_TOKENS:
            raise LimitError(f"{self._what}: an expression has at most {MAX_TOKENS:,} parts")

    def _take(self, *choices: str) -> str:
        return str(self._tokens.pop()) if self._tokens and self._tokens[-1] in choices else ""

    def _unexpected(self, wanted: str) -> InputError:
        found = brief(self._tokens[-1]) if self._tokens else "the end"
        is_factor = self._tokens and re.match(r"[\w(]", self._tokens[-1])
        advice = "; a product is written 2*p" if is_factor else ""
        return InputError(f"{self._what}: expected {wanted}, but found {found}{advice}")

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

    def _symbol(self, name: str) -> Expr:
        is_raised = self._tokens[-1:] in (["^"], ["**"])
        if name in _LIKE_PI or (name in _LIKE_E and is_raised):
            warn(
                f"{self._what}: {name} is read as a symbol. For the constant write "
                f"{'pi()' if name in _LIKE_PI else 'exp(...)'}, and for the symbol `{name}`"
            )
        return sympy.Symbol(name)

    def _atom(self) -> Expr:
        if self._take("("):
            return self._bracketed()
        token = self._tokens[-1] if self._tokens else ""
        if len(token) > 2 and token[0] == "`":
            return sympy.Symbol(self._tokens.pop()[1:-1])
        number = parse_number(token, self._what)
        if number is None and not token.isidentifier():
            raise self._unexpected("a number, a name or '('")
        self._tokens.pop()
        if number is not None:
            return sympy.Rational(number) / (100 if self._take("%") else 1)
        if token.casefold() in _NOT_FINITE:
            raise InputError(f"{self._what}: {token} is not a finite number")
        if not self._take("("):
            return self._symbol(token)
        if token in _LIKE_PI:
            if not self._take(")"):
                raise self._unexpected("')', as in pi()")
            return sympy.pi
        if token not in _FUNCTIONS:
            raise InputError(f"{self._what}: {unknown('function', token, _FUNCTIONS)}")
        if token in _OF_SEVERAL:
            arguments = [self._sum()]
            while self._take(",", ";"):
                arguments.append(self._sum())
            if not self._take(")"):
                raise self._unexpected("',' or ')'")
            return _applied(_OF_SEVERAL[token], arguments, self._what)
        argument = self._bracketed()
        if token == "sqrt":
            return power(argument, sympy.S.Half, self._what)
        if token == "exp":
            return exponential(argument, self._what)
        return _applied(_OF_ONE[token], [argument], self._what)


def parse(written: str, what: str) -> Expr:
    number = parse_number(written, what)
    return _Parser(written, what).whole() if number is None else rational(number)


def rebuilt(expression: Expr, change: Callable[[Expr], Expr], what: str) -> Expr:
    """With each atom changed, and with the same care over powers as the parser takes."""
    if not expression.args:
        return change(expression)
    if expression.func is sympy.Piecewise:  # A piece that does not apply may have no value.
        pieces = []
        for piece, condition in expression.args:
            holds = rebuilt(condition, change, what)
            if holds is not sympy.false:
                pieces.append((rebuilt(piece, change, what), holds))
            if holds is sympy.true:
                break
        return sympy.Piecewise(*pieces) if pieces else sympy.nan
    parts = [rebuilt(part, change, what) for part in expression.args]
    if all(new is old for new, old in zip(parts, expression.args, strict=True)):
        return expression
    if expression.is_Pow or expression.func is Power:
        return power(parts[0], parts[1], what)
    if expression.func is sympy.exp:
        return exponential(parts[0], what)
    return _applied(expression.func, parts, what)


def substituted(expression: Expr, values: Mapping[str, Expr], what: str) -> Expr:
    """With values for symbols, matched by name: a `positive` twin would otherwise be missed."""
    return rebuilt(expression, lambda x: values.get(x.name, x) if x.is_Symbol else x, what)


class _Printer(TextPrinter):
    def _print_Symbol(self, symbol: Expr) -> str:  # noqa: N802
        plain = re.fullmatch(r"[^\W\d]\w*", symbol.name) and symbol.name.isidentifier()
        like_a_number = symbol.name.casefold() in _NOT_FINITE or symbol.name in _LIKE_PI
        return symbol.name if plain and not like_a_number else f"`{symbol.name}`"

    def _print_Pi(self, _: Expr) -> str:  # noqa: N802
        return "pi()"

    def _print_Min(self, call: Expr) -> str:  # noqa: N802
        return f"{call.func.__name__.lower()}({', '.join(map(self.doprint, call.args))})"

    _print_Max = _print_Min  # noqa: N815

    def _print_Exp1(self, _: Expr) -> str:  # noqa: N802
        return "exp(1)"


def unparse(expression: Expr) -> str:
    """Text for `parse`. The caller checks that it reads back: sympy has more functions."""
    written = text(expression, _Printer)
    return _RAISED_E.sub(lambda x: f"`{x[1]}`" if x[1] else x[0], written)
