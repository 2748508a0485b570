"""Rational functions in lowest terms, computed in flint."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Self

import sympy
from flint import fmpq, fmpq_mpoly

from ...algebra.support.budget import require_steps, require_within
from ...algebra.support.polynomials import Expr, PolynomialRing, rational
from .rows import Entry, Row, as_entry, as_expression, total

_INSTEAD = "numbers for the symbols, or floats (exact=False, --floats)"
_FACTORED_TERMS, _FACTORED_DEGREE = 2000, 500


def _times(first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
    require_steps(len(first) * len(second), "a product of formulas", _INSTEAD)
    product = first * second
    require_within("terms", len(product), "terms in a rational function", _INSTEAD)
    return product


class Quotient:
    """Its bottom has the leading coefficient 1."""

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        common = top.gcd(bottom) * bottom.leading_coefficient()
        self.top, self.bottom = top / common, bottom / common

    def __add__(self, other: Self) -> "Quotient":
        common = self.bottom.gcd(other.bottom)
        ours, theirs = self.bottom / common, other.bottom / common
        return Quotient(
            _times(self.top, theirs) + _times(other.top, ours), _times(self.bottom, theirs)
        )

    def __sub__(self, other: Self) -> "Quotient":
        return self + other.scaled(-1)  # type: ignore[operator]

    def __mul__(self, other: Self) -> "Quotient":
        return Quotient(_times(self.top, other.top), _times(self.bottom, other.bottom))

    def __truediv__(self, other: Self) -> "Quotient":
        return Quotient(_times(self.top, other.bottom), _times(self.bottom, other.top))

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def scaled(self, factor: int) -> "Quotient":
        return Quotient(self.top * factor, self.bottom)


def _is_reciprocal(part: Expr) -> bool:
    return bool(part.is_Pow and part.exp.is_Integer and part.exp < 0)


class Field:
    """The rational functions in whatever these entries hold.

    Its symbols stand in order, between those of `first` and of `last`. So the signs of its factors
    do not depend on the order of the entries.
    """

    def __init__(
        self, entries: Iterable[Entry], first: Sequence[Expr] = (), last: Sequence[Expr] = ()
    ) -> None:
        expressions = set(map(as_expression, entries))
        bases = {x.base for each in expressions for x in each.atoms(sympy.Pow) if _is_reciprocal(x)}
        found = set(PolynomialRing(expressions | bases).generators) - {*first, *last}
        self.ring = PolynomialRing((), [*first, *sorted(found, key=sympy.default_sort_key), *last])
        self._divisors = [base for base in bases if base.is_Add and not self._divides(base)]
        self._unit = self.ring.convert(sympy.S.One)
        self.one = self.whole(self._unit)
        self.zero = self.one.scaled(0)

    def whole(self, polynomial: fmpq_mpoly) -> Quotient:
        return Quotient(polynomial, self._unit)

    def number(self, entry: Entry) -> Quotient:
        by_bottom: dict[Expr, list[Expr]] = {}
        for term in sympy.Add.make_args(as_expression(entry)):
            nested, plain = sympy.sift(sympy.Mul.make_args(term), self._divides, binary=True)
            by_bottom.setdefault(sympy.Mul(*nested), []).append(sympy.Mul(*plain))
        total = self.zero
        for nested, plain in by_bottom.items():
            value = self.whole(sum(map(self.ring.convert, plain), self.zero.top))
            for factor in sympy.Mul.make_args(nested) if nested != 1 else ():
                base, exponent = factor.as_base_exp()
                inner = self.number(base)
                for _ in range(abs(int(exponent))):
                    value = value / inner if exponent < 0 else value * inner
            total += value
        return total

    def _divides(self, factor: Expr) -> bool:
        if factor.is_Pow and factor.exp.is_Integer and abs(factor.exp) <= 100:
            return bool(factor.exp < 0) or self._divides(factor.base)
        return bool(factor.is_Add or factor.is_Mul) and any(map(self._divides, factor.args))

    def _factored_bottom(self, bottom: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
        """One that is too long to factor is mostly a product of the entries' own divisors."""
        found = []
        for divisor in self._divisors if len(bottom) > _FACTORED_TERMS else ():
            for factor, _ in factored(self.ring.convert(divisor))[1]:
                while (bottom % factor).is_zero():
                    bottom /= factor
                    found.append((factor, 1))
        number, rest = factored(bottom)
        return number, [*found, *rest]

    def factors(self, value: Quotient) -> list[Expr]:
        """A number, and powers of irreducible polynomials with the signs that a book gives them."""
        number, above = factored(value.top)
        divisor, below = self._factored_bottom(value.bottom)
        number /= divisor
        for place, (factor, power) in enumerate(above):
            signs = [c > 0 for c in _lowest_terms(factor)]
            if number < 0 and power % 2 and signs.count(False) >= signs.count(True):
                number, above[place] = -number, (-factor, power)  # b − a, and not −(a − b).
        powers = [*above, *((factor, -power) for factor, power in below)]
        found = [self.ring.expression(factor) ** power for factor, power in powers]
        return found if number == 1 and found else [rational(number), *found]

    def result(self, value: Quotient) -> Expr:
        return sympy.Mul(*self.factors(value))


def coefficients_of(polynomial: fmpq_mpoly, index: int = 0) -> list[fmpq_mpoly]:
    """By rising power of one generator."""
    parts: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for exponents, value in polynomial.terms():
        parts[int(exponents[index])][(*exponents[:index], 0, *exponents[index + 1 :])] = value
    powers = range(max(parts, default=-1) + 1)
    return [polynomial.context().from_dict(parts[power]) for power in powers]


def _lowest_terms(polynomial: fmpq_mpoly) -> list[fmpq]:
    """The coefficients of its terms of the lowest degree."""
    degrees = list(map(sum, polynomial.monoms()))
    lowest = min(degrees)
    return [c for c, degree in zip(polynomial.coeffs(), degrees, strict=True) if degree == lowest]


def factored(polynomial: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """Its number, and its factors with their powers. Each begins positive, as 1 − p does."""
    if polynomial.is_constant():
        return sum(polynomial.coeffs(), fmpq(0)), []
    number = reduce(fmpq.gcd, polynomial.coeffs())
    factors = [(polynomial / number, 1)]
    # flint is slow to see that a linear one is irreducible.
    if len(polynomial) <= _FACTORED_TERMS and 1 < polynomial.total_degree() <= _FACTORED_DEGREE:
        number, found = polynomial.factor()
        factors = [(factor, int(power)) for factor, power in found]
    for place, (factor, power) in enumerate(factors):
        if _lowest_terms(factor)[0] < 0:
            number, factors[place] = number * (-1) ** power, (-factor, power)
    return number, factors


def cancelled(expression: Expr) -> Expr:
    """As one quotient, in lowest terms."""
    field = Field([expression])
    return field.result(field.number(expression))


def conditional(masses: Sequence[Entry]) -> Row | None:
    """Each over their sum. None if that is 0."""
    whole = total(masses)
    if all(type(mass) is Fraction for mass in masses):
        return tuple(mass / whole for mass in masses) if whole else None
    if (whole := cancelled(as_expression(whole))) == 0:
        return None
    return tuple(as_entry(cancelled(as_expression(mass) / whole)) for mass in masses)
