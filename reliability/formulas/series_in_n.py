"""A sequence with a rational generating function: its recurrence, formula and far values."""

from collections.abc import Sequence
from math import comb
from typing import Any, NamedTuple

import sympy
from flint import arb, arb_poly, fmpq, fmpq_mpoly

from ...algebra.support.errors import LimitError
from ...algebra.support.polynomials import Expr
from ...algebra.support.precision import evalf, working_precision
from ..rings.arithmetic import Polynomials

ROOT, Z = sympy.Dummy("x"), sympy.Dummy("z")
"""The first two generators of the ring, in this order."""
_MOST_BITS = 1 << 19


def _coefficients(polynomial: fmpq_mpoly, index: int = 1) -> list[fmpq_mpoly]:
    """By rising power of one generator."""
    parts: list[dict[Any, Any]] = [{} for _ in range(int(polynomial.degrees()[index]) + 1)]
    for exponents, value in polynomial.terms():
        parts[exponents[index]][(*exponents[:index], 0, *exponents[index + 1 :])] = value
    return [polynomial.context().from_dict(part) for part in parts]


def _horner(coefficients: Sequence[fmpq_mpoly], x: fmpq_mpoly, y: Any, degree: int) -> fmpq_mpoly:
    """Σ_i c_i · x^i · y^(degree − i)."""
    return sum((c * x**i * y ** (degree - i) for i, c in enumerate(coefficients)), x * 0)


class RootSum(sympy.RootSum):  # type: ignore[misc]
    """sympy's, but quick once n is a number: sympy would expand over all the roots as symbols."""

    @classmethod
    def _rational_case(cls, polynomial: sympy.Poly, function: sympy.Lambda) -> Expr:
        """Over the roots of P, f sums to the top coefficient of f·P′ modulo P, if P is monic."""
        x = function.variables[0]
        modulus = sympy.Poly(polynomial.all_coeffs(), x).monic()
        top, bottom = (sympy.Poly(each, x) for each in function.expr.as_numer_denom())
        rest = (top.rem(modulus) * bottom.invert(modulus) * modulus.diff()).rem(modulus)
        return rest.nth(modulus.degree() - 1)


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
            sympy.Add(
                *(self.arithmetic.result(c) * z**i for i, c in enumerate(_coefficients(part)))
            )
            for part in (self.top, self.bottom)
        )
        return top / bottom

    def recurrence(self) -> tuple[list[fmpq_mpoly], list[fmpq_mpoly]]:
        """c_1..c_d with a(n) = Σ c_i a(n − i), and the values before that holds."""
        factors, tops = [-c for c in _coefficients(self.bottom)[1:]], _coefficients(self.top)
        values: list[fmpq_mpoly] = []
        for n in range(max(len(factors), len(tops))):
            earlier = (c * a for c, a in zip(factors, reversed(values), strict=False))
            values.append(sum(earlier, tops[n] if n < len(tops) else self.top * 0))
        return factors, values

    def characteristic_factors(self) -> list[tuple[fmpq_mpoly, int]]:
        """The monic irreducible polynomials in ROOT whose roots are the bases of a(n)."""
        root, found = self.arithmetic.number(ROOT), []
        for factor, multiplicity in self.bottom.factor()[1]:
            parts = _coefficients(factor)
            found.append(
                (_horner(parts, root**0, root, len(parts) - 1) / parts[0], int(multiplicity))
            )
        return found

    def formula(self, n: Expr) -> Expr:
        """By partial fractions: over the roots x, the sum of x^n times a polynomial in n."""
        result = self.arithmetic.result
        terms = []
        for factor, multiplicity in self.characteristic_factors():
            weights = enumerate(self._at_pole(factor, multiplicity))
            term = sympy.Add(*(weight * sympy.binomial(n, i) for i, weight in weights))
            if factor.degrees()[0] == 1:
                terms.append(result(self.arithmetic.number(ROOT) - factor) ** n * term)
            else:
                function = sympy.Lambda(ROOT, ROOT**n * term)
                terms.append(RootSum(result(factor), function, ROOT, quadratic=True))
        tops, bottoms = _coefficients(self.top), _coefficients(self.bottom)
        rest = [result(c) for c in tops] if len(tops) >= len(bottoms) else []
        for i in range(len(tops) - len(bottoms), -1, -1):  # The polynomial part: the first few n.
            extra = sympy.cancel(rest[i + len(bottoms) - 1] / result(bottoms[-1]))
            for k, c in enumerate(bottoms):
                rest[i + k] -= extra * result(c)
            terms.append(extra * sympy.KroneckerDelta(n, i))
        return sympy.Add(*terms)

    def _at_pole(self, factor: fmpq_mpoly, multiplicity: int) -> list[Expr]:
        """The coefficients of x^n · C(n, i), from the Laurent series in u = 1 − x·z."""
        root, u = map(self.arithmetic.number, (ROOT, Z))
        degree = int(max(self.top.degrees()[1], self.bottom.degrees()[1]))
        tops, bottoms = (
            [c % factor for c in _coefficients(_horner(_coefficients(part), 1 - u, root, degree))]
            + [u * 0] * (2 * multiplicity)
            for part in (self.top, self.bottom)
        )
        lead, *later = bottoms[multiplicity:]
        scale = lead**multiplicity
        series: list[fmpq_mpoly] = []  # Each is to be divided by `scale`.
        for j in range(multiplicity):
            known = (b * c for b, c in zip(later, reversed(series), strict=False))
            series.append((tops[j] * scale - sum(known, u * 0)) / lead)
        sums = (
            sum((c * comb(multiplicity - j - 1, i) for j, c in enumerate(series)), u * 0)
            for i in range(multiplicity)
        )
        result = self.arithmetic.result
        if not any(factor.degrees()[1:]) and not any(scale.degrees()[1:]):
            # With numbers, no root need stand in a denominator.
            inverse = self.arithmetic.number(sympy.invert(result(scale % factor), result(factor)))
            return [result(top * inverse % factor) for top in sums]
        return [sympy.factor(self.arithmetic.ratio(top % factor, scale % factor)) for top in sums]

    def value(self, n: int, digits: int) -> arb:
        """a(n) with that many sure digits, by x^n modulo the characteristic polynomial."""
        factors, values = ([self.arithmetic.result(c) for c in each] for each in self.recurrence())
        skipped = n if n < len(values) else len(values) - len(factors)
        bits = 4 * digits + 2 * n.bit_length() + 64
        while bits < _MOST_BITS:
            with working_precision(bits):
                modulus = arb_poly([*(-_ball(c, bits) for c in reversed(factors)), 1])
                power = arb_poly([1])
                for bit in bin(n - skipped)[2:] if n >= len(values) else "":
                    power = (power * power * arb_poly([0, 1] if bit == "1" else [1])) % modulus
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
