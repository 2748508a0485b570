"""Reading a number as it was meant: a typed 0.1 is 1/10."""

import math
import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
import sympy
from flint import fmpq, fmpz

from .errors import InputError, KindError, LimitError, brief

Number: TypeAlias = int | float | Fraction | Decimal | np.integer | np.floating | sympy.Expr | str
"""A number as users give it. Text such as "1/3" or "5%" counts too."""

MAX_DIGITS = 20_000
UNSIGNED = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
# Atomic, or a long run of digits that fails to match takes quadratic time.
_NUMBER = re.compile(rf"(?>\s*([+-]?)({UNSIGNED})\s*(?:/\s*({UNSIGNED})|(%))?\s*)")


def _decimal(written: str, what: str) -> Fraction:
    mantissa, _, exponent = written.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    if len(exponent) > 8 or abs(int(exponent or 0)) > MAX_DIGITS:
        raise LimitError(f"{what}: the exponent in {brief(written)} is beyond ±{MAX_DIGITS:,}")
    shift = int(exponent or 0) - len(fraction)
    digits = int(fmpz(whole + fraction))  # `int` alone stops at 4,300 digits.
    return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)


def parse_number(written: str, what: str) -> Fraction | None:
    """The value of a decimal, a fraction or a percentage; None for any other text."""
    if len(written) > 2 * MAX_DIGITS:
        raise LimitError(f"{what} is over {2 * MAX_DIGITS:,} characters long")
    if any(len(run) > MAX_DIGITS for run in re.findall(r"[0-9]{100,}", written)):
        raise LimitError(f"{what} has a number of over {MAX_DIGITS:,} digits")
    match = _NUMBER.fullmatch(written)
    if not match:
        return None
    sign, top, bottom, percent = match.groups()
    divisor = _decimal(bottom, what) if bottom else 100 if percent else 1
    if not divisor:
        raise InputError(f"{what}: {brief(written)} divides by zero")
    value = _decimal(top, what) / divisor
    return -value if sign == "-" else value


def exact_number(value: Any, what: str) -> Fraction:
    """Any finite real number as a fraction. A float counts as its shortest decimal."""
    if type(value) is int:
        return Fraction(value)
    if isinstance(value, numbers.Rational | fmpq | fmpz) and not isinstance(value, bool):
        if isinstance(value, Fraction):
            return value
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, float) and math.isfinite(value):
        return Fraction(*Decimal(repr(float(value))).as_integer_ratio())
    # sympy counts two floats as equal only if they have the same precision too.
    if isinstance(value, sympy.Float) and sympy.Float(float(value)) == value:
        return exact_number(float(value), what)
    if isinstance(value, str | Decimal | np.floating | sympy.Float):
        number = parse_number(str(value), what)
        if number is not None:
            return number
    raise KindError(f"{what} must be a finite number, not {brief(value)}")


def common_unit(numbers: Iterable[sympy.Rational]) -> sympy.Rational:
    """The greatest number of which each is a whole multiple. sympy's `gcd_list` may give 1."""
    listed = list(numbers)
    return sympy.Rational(math.gcd(*(x.p for x in listed)), math.lcm(*(x.q for x in listed)))


def over_common_denominator(values: list[Fraction]) -> tuple[list[int], int]:
    """The numerators, and the denominator that they share."""
    common = math.lcm(*(value.denominator for value in values))
    return [value.numerator * (common // value.denominator) for value in values], common
