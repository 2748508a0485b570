"""A sequence with a rational generating function: its recurrence, formula and far values."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy
from flint import arb, arb_poly, fmpq, fmpq_mpoly

from ...algebra.support.errors import LimitError
from ...algebra.support.polynomials import Expr
from ...algebra.support.precision import evalf, working_precision
from ...algebra.support.roots import power_modulo
from ..rings.arithmetic import Polynomials
from ..rings.quotients import Field, Quotient, coefficients_of
from ..rings.residues import Powers, sum_of_residues
from ..rings.shapes import shaped

ROOT, Z = sympy.Dummy("x"), sympy.Dummy("z")
"""The first two generators of the ring, in this order."""
_MOST_BITS = 1 << 19


def _coefficients(polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
    """By rising power of Z."""
    return coefficients_of(polynomial, 1)


def _reversed(coefficients: Sequence[fmpq_mpoly], x: fmpq_mpoly) -> fmpq_mpoly:
    """The polynomial in x whose highest coefficient is the first of these."""
    return sum((c * x**i for i, c in enumerate(reversed(coefficients))), x * 0)


class RationalSeries(NamedTuple):
    """Σ a(n) z^n = top / bottom, in lowest terms and with bottom(0) = 1."""

    arithmetic: Polynomials
    top: fmpq_mpoly
    bottom: fmpq_mpoly

    @classmethod
    def of(cls, arithmetic: Polynomials, top: fmpq_mpoly, bottom: fmpq_mpoly) -> "RationalSeries":
        common = top.gcd(bottom)
        common *= _coefficients(bottom / common)[0]
        return cls(arithmetic, top / common, bottom / common)

    def complement(self) -> "RationalSeries":
        """That of 1 − a(n)."""
        gap = 1 - self.arithmetic.number(Z)
        return self.of(self.arithmetic, self.bottom - gap * self.top, self.bottom * gap)

    def function(self, z: Expr) -> Expr:
        top, bottom = (
            sympy.Add(*(self.arithmetic.ring.expression(c) * z**i for i, c in enumerate(each)))
            for each in map(_coefficients, (self.top, self.bottom))
        )
        return shaped(top / bottom, by=[z])

    def recurrence(self) -> tuple[list[fmpq_mpoly], list[fmpq_mpoly]]:
        """c_1..c_d with a(n) = Σ c_i a(n − i), and the values before that holds."""
        factors, tops = [-c for c in _coefficients(self.bottom)[1:]], _coefficients(self.top)
        values: list[fmpq_mpoly] = []
        for n in range(max(len(factors), len(tops))):
            earlier = (c * a for c, a in zip(factors, reversed(values), strict=False))
            values.append(sum(earlier, tops[n] if n < len(tops) else self.top * 0))
        return factors, values

    @property
    def field(self) -> Field:
        return Field((), self.arithmetic.ring.generators)

    def characteristic_factors(self) -> list[fmpq_mpoly]:
        """The monic irreducible polynomials in ROOT whose roots are the bases of a(n)."""
        root = self.arithmetic.number(ROOT)
        parts = (_coefficients(factor) for factor, _ in self.bottom.factor()[1])
        return [_reversed(each, root) / each[0] for each in parts]

    def _transform(self, values: Sequence[fmpq_mpoly]) -> Quotient:
        """Σ_m b(m) x^(−m − 1), for the sequence that begins so and follows the recurrence."""
        root = self.arithmetic.number(ROOT)
        bottom = _reversed(_coefficients(self.bottom), root)
        lows = _coefficients(self.bottom)  # Only the upper half of the product is wanted.
        tops = [
            sum((a * b for a, b in zip(lows, values[k::-1], strict=False)), root * 0)
            for k in range(len(values))
        ]
        return Quotient(_reversed(tops, root), bottom)

    def formula(self, n: Expr) -> tuple[Expr, list[Expr]]:
        """A sum of n-th powers, and the first values, for which that does not hold."""
        factors, values = self.recurrence()
        start = first = len(values) - len(factors)
        run = values[first:]
        # The powers count from as near n = 0 as they can without a new denominator.
        while start and run:
            known = (c * a for c, a in zip(factors, run[-2::-1], strict=False))
            earlier, rest = divmod(run[-1] - sum(known, self.top * 0), factors[-1])
            if not rest.is_zero():
                break
            start, run = start - 1, [earlier, *run[:-1]]
        general = sum_of_residues(self.field, self._transform(run), Powers(n - start))
        return general, list(map(self.arithmetic.expanded, values[:first]))

    def term(self, n: int) -> fmpq_mpoly:
        """a(n), exactly."""
        factors, values = self.recurrence()
        first, root = len(values) - len(factors), self.arithmetic.number(ROOT)
        if n < len(values) or not factors:
            return values[n] if n < len(values) else root * 0
        modulus = _reversed(_coefficients(self.bottom), root)
        weights = coefficients_of(power_modulo(root, n - first, modulus))
        return sum((c * a for c, a in zip(weights, values[first:], strict=False)), root * 0)

    def value(self, n: int, digits: int) -> arb:
        """a(n) with that many sure digits, by x^n modulo the characteristic polynomial."""
        factors, values = (
            [self.arithmetic.ring.expression(c) for c in each] for each in self.recurrence()
        )
        skipped = n if n < len(values) else len(values) - len(factors)
        bits = 4 * digits + 2 * n.bit_length() + 64
        while bits < _MOST_BITS:
            with working_precision(bits):
                modulus = arb_poly([*(-_ball(c, bits) for c in reversed(factors)), 1])
                power = arb_poly([1])
                if n >= len(values):
                    power = power_modulo(arb_poly([0, 1]), n - skipped, modulus)
                pairs = zip(power.coeffs(), values[skipped:], strict=False)
                value = sum((c * _ball(a, bits) for c, a in pairs), arb(0))
                if value.is_zero() or value.rel_accuracy_bits() > 4 * digits + 10:
                    return value
            bits *= 2
        raise LimitError(f"the value at n = {n} is 0, or too near it to find {digits} digits")


def _ball(number: Expr, bits: int) -> arb:
    if number.is_Rational:
        return arb(fmpq(number.p, number.q))
    mantissa, exponent = sympy.Rational(evalf(number, bits // 3, bits)).as_numer_denom()
    return arb(fmpq(int(mantissa), int(exponent))) * arb(1, arb(2) ** -bits)
