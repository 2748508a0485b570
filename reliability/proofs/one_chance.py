"""Whether a polynomial in p is never negative on [0, 1], by isolating its real roots."""

import math
from fractions import Fraction
from itertools import chain
from typing import Any

import sympy
from flint import arb, fmpq, fmpz_poly

from ...algebra.diagrams.polynomial_fold import in_counts
from ...algebra.support.polynomials import Expr, expression_of, rational
from ...algebra.support.precision import working_precision
from .verdicts import Reasons, Verdict, equation

P, Q = sympy.symbols("p q")
_ELEVATIONS = 12


def formula(polynomial: fmpz_poly) -> Expr:
    return expression_of([P], (((i,), c) for i, c in enumerate(polynomial.coeffs())))


def _exactly(value: arb) -> Fraction:
    mantissa, exponent = map(int, value.man_exp())
    return Fraction(mantissa) * Fraction(2) ** exponent


def _simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator strictly between two, by continued fractions."""
    whole = math.floor(low)
    if whole + 1 < high:
        return Fraction(whole + 1)
    if low == whole:
        return whole + Fraction(1, math.floor(1 / (high - whole)) + 1)
    return whole + 1 / _simplest(1 / (high - whole), 1 / (low - whole))


def _points_between_roots(polynomial: fmpz_poly) -> list[Fraction]:
    """One in each stretch of (0, 1) between its roots."""
    for line in fmpz_poly([0, 1]), fmpz_poly([-1, 1]):
        while (polynomial % line).is_zero():
            polynomial //= line
    bits = 64
    while True:
        with working_precision(bits):
            found: list[Any] = polynomial.complex_roots()
            roots = [x.real for x, _ in found if x.imag.is_zero()]
            inside = sorted(
                (_exactly(x.lower()), _exactly(x.upper())) for x in roots if not (x < 0 or x > 1)
            )
        ends = [Fraction(0), *chain.from_iterable(inside), Fraction(1)]
        if all(a < b for a, b in zip(ends[::2], ends[1::2], strict=True)):
            return list(map(_simplest, ends[::2], ends[1::2]))
        bits *= 2


def _bernstein(polynomial: fmpz_poly) -> Expr | None:
    """As Σ c_i p^i q^(n − i) with no negative c_i, if a low enough n has that."""
    for degree in range(polynomial.degree(), polynomial.degree() + _ELEVATIONS):
        counts = in_counts(polynomial, degree).coeffs()
        if min(counts) >= 0:
            return expression_of([P, Q], (((i, degree - i), c) for i, c in enumerate(counts)))
    return None


def decided(claim: Reasons, polynomial: fmpz_poly) -> Verdict:
    """Of the claim that this polynomial, D, is never negative."""
    if polynomial.is_zero():
        return Verdict(claim, True, ["D is 0 for every p."])
    if (positive := _bernstein(polynomial)) is not None:
        return Verdict(
            claim, True, ["With q = 1 − p, no term of D is negative:", [equation("D", positive)]]
        )
    written = [equation("D", formula(polynomial))]
    points = _points_between_roots(polynomial)
    values = [
        equation(f"D({x})", rational(polynomial(fmpq(x.numerator, x.denominator)))) for x in points
    ]
    for point, line in zip(points, values, strict=True):
        if polynomial(fmpq(point.numerator, point.denominator)) < 0:
            return Verdict(
                claim, False, [written, f"D is negative at p = {point}:", [line]], rational(point)
            )
    roots = (
        "no root in (0, 1)" if len(points) == 1 else f"{len(points) - 1} distinct roots in (0, 1)"
    )
    words = (
        f"D has {roots}, as Sturm's theorem confirms. It is positive in each stretch that is left:"
    )
    return Verdict(claim, True, [written, words, values])
