"""A sequence or a function of time from its rational transform, by partial fractions.

Both are the sum of the residues of K(x) · N(x)/D(x). For a sequence K(x) = x^n, and N/D is
Σ a(n) x^(−n − 1). For a function K(x) = e^(xt), and N/D is its Laplace transform. The variable x
is the first generator of the field.
"""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
import sympy
from flint import fmpq_mpoly

from ...algebra.support.arrays import Array
from ...algebra.support.polynomials import Expr, rational
from ...algebra.support.roots import ExponentialsOfRoots, PowersOfRoots
from .expressions import exponential
from .numeric import evaluated
from .quotients import Field, Quotient, coefficients_of, factored

_WHAT = "the closed form"
_TRIALS = 400


class Pair(NamedTuple):
    """The roots middle ± spread·radical, with the weights (even ± odd/radical)/2."""

    middle: Quotient
    spread: Quotient
    even: Quotient
    odd: Quotient
    radical: Expr

    def terms(self, field: Field, kernel: Callable[[Expr], Expr]) -> list[Expr]:
        middle, spread, even, odd = map(field.result, self[:4])
        signed = self.radical, -self.radical
        return [(even + odd / each) / 2 * kernel(middle + spread * each) for each in signed]


class Powers(NamedTuple):
    """The kernel x^n. Its symbols are probabilities."""

    at: Expr
    has_waves: bool = False  # cos(nθ) would hide that each value is rational.

    def _power(
        self, field: Field, base: fmpq_mpoly, weights: Sequence[Quotient]
    ) -> tuple[Expr, list[Quotient]]:
        """base^n and the weights, with each factor of the base moved into the power.

        So (1 − p)^n/(1 − p) is (1 − p)^(n − 1), which has a value at p = 1.
        """
        number, factors = factored(base)
        power = rational(number) ** self.at
        for factor, times in factors:
            shift = min(_multiplicity(factor, each) for each in weights if each)
            moved = Quotient(factor ** max(-shift, 0), factor ** max(shift, 0))
            weights = [each * moved for each in weights]
            power *= field.ring.expression(factor) ** (times * self.at + shift)
        return power, list(weights)

    def single(self, field: Field, weight: Quotient, root: Quotient, k: int) -> Expr:
        """weight · C(n, k) · root^(n − k)."""
        power, (rest,) = self._power(field, root.top, [weight / field.whole(root.top**k)])
        return field.result(rest) * sympy.binomial(self.at, k) * power

    def pair(self, field: Field, roots: Pair, k: int) -> Expr:
        common, at = field.whole(roots.middle.top.gcd(roots.spread.top)), self.at - k
        power, (even, odd) = Powers(at)._power(field, common.top, [roots.even, roots.odd])
        scaled = Pair(roots.middle / common, roots.spread / common, even, odd, roots.radical)

        def kernel(root: Expr) -> Expr:
            """Of numbers, all the powers are n-th ones, so that they make one group."""
            return root**at if root.free_symbols else sympy.radsimp(root**-k) * root**self.at

        terms = scaled.terms(field, kernel)
        return sympy.Add(*(sympy.binomial(self.at, k) * power * each for each in terms))

    def over_roots(self, top: tuple[Expr, ...], factors: tuple[tuple[Expr, ...], ...]) -> Expr:
        return PowersOfRoots(top, factors, self.at)

    @staticmethod
    def trial_points(rng: np.random.Generator, count: int) -> Array:
        return rng.dirichlet(np.full(count + 1, 0.5), _TRIALS).T[:count]


class Exponentials(NamedTuple):
    """The kernel e^(xt). Its symbols are rates."""

    at: Expr
    has_waves: bool = True

    def _of(self, root: Expr) -> Expr:
        return exponential(root * self.at, _WHAT)

    def single(self, field: Field, weight: Quotient, root: Quotient, k: int) -> Expr:
        """weight · t^k/k! · e^(root·t)."""
        return field.result(weight) * self.at**k / math.factorial(k) * self._of(field.result(root))

    def pair(self, field: Field, roots: Pair, k: int) -> Expr:
        growth = self.at**k / math.factorial(k)
        if not roots.radical.has(sympy.I):
            return sympy.Add(*(growth * each for each in roots.terms(field, self._of)))
        middle, spread, even, odd = map(field.result, roots[:4])
        width, decay = roots.radical / sympy.I, growth * self._of(middle)
        angle = spread * width * self.at
        return even * decay * sympy.cos(angle) + odd / width * decay * sympy.sin(angle)

    def over_roots(self, top: tuple[Expr, ...], factors: tuple[tuple[Expr, ...], ...]) -> Expr:
        return ExponentialsOfRoots(top, factors, self.at)

    @staticmethod
    def trial_points(rng: np.random.Generator, count: int) -> Array:
        return np.exp(rng.normal(0, 1, (count, _TRIALS)) * rng.uniform(0, 6, _TRIALS))


Kernel = Powers | Exponentials


def _multiplicity(factor: fmpq_mpoly, value: Quotient) -> int:
    """How often it divides the top, less how often the bottom."""
    count = 0
    for polynomial, step in (value.top, 1), (value.bottom, -1):
        while (polynomial % factor).is_zero():
            polynomial, count = polynomial / factor, count + step
    return count


def _coefficients(field: Field, polynomial: fmpq_mpoly) -> list[Quotient]:
    return list(map(field.whole, coefficients_of(polynomial)))


@dataclass(frozen=True)
class _Surd:
    """u + v·d, where d² is `square`. A rational root has v = 0."""

    u: Quotient
    v: Quotient
    square: Quotient

    def of(self, u: Quotient) -> "_Surd":
        return _Surd(u, u.scaled(0), self.square)

    def __add__(self, other: "_Surd") -> "_Surd":
        return _Surd(self.u + other.u, self.v + other.v, self.square)

    def __sub__(self, other: "_Surd") -> "_Surd":
        return _Surd(self.u - other.u, self.v - other.v, self.square)

    def __mul__(self, other: "_Surd") -> "_Surd":
        u = self.u * other.u + self.v * other.v * self.square
        return _Surd(u, self.u * other.v + self.v * other.u, self.square)

    def __truediv__(self, other: "_Surd") -> "_Surd":
        if other.v:
            conjugate = _Surd(other.u, other.v.scaled(-1), self.square)
            return (self * conjugate) / (other * conjugate)
        return _Surd(self.u / other.u, self.v / other.u, self.square)


def _taylor(field: Field, polynomial: fmpq_mpoly, root: _Surd, count: int) -> list[_Surd]:
    """Its first Taylor coefficients at the root, by Horner's rule."""
    if not root.v and root.u.bottom.is_constant():  # A polynomial, so flint can do it.
        x, *others = field.ring.context.gens()
        shifted = polynomial.compose(x + root.u.top / root.u.bottom, *others)
        return list(map(root.of, [*_coefficients(field, shifted), *[field.zero] * count][:count]))
    found = [root.of(field.zero)] * count
    for coefficient in map(root.of, reversed(_coefficients(field, polynomial))):
        found = [
            own * root + lower for own, lower in zip(found, [coefficient, *found], strict=False)
        ]
    return found


def _laurent(field: Field, transform: Quotient, root: _Surd, times: int) -> dict[int, _Surd]:
    """At a pole of that order: by k, the weight of 1/(x − root)^(k + 1), unless it is 0."""
    lead, *later = _taylor(field, transform.bottom, root, 2 * times)[times:]
    series: list[_Surd] = []
    for own in _taylor(field, transform.top, root, times):
        known = (a * b for a, b in zip(later, reversed(series), strict=False) if a.u or a.v)
        series.append((own - sum(known, root.of(field.zero))) / lead)
    return {k: weight for k, weight in enumerate(reversed(series)) if weight.u or weight.v}


def _fractions(field: Field, root: _Surd, weights: dict[int, _Surd]) -> Iterator[Quotient]:
    """The partial fractions of the root, and of its conjugate if it has one."""
    gap = root.of(field.whole(field.ring.context.gen(0))) - root
    for k, weight in weights.items():
        yield reduce(operator.truediv, [gap] * (k + 1), weight).u.scaled(2 if root.v else 1)


class _Part(NamedTuple):
    """The residues at the roots of one factor, and the partial fractions that they come from."""

    residues: Expr
    fractions: Iterable[Quotient]


def _at_one_root(
    field: Field, transform: Quotient, factor: fmpq_mpoly, times: int, kernel: Kernel
) -> _Part:
    constant, lead = _coefficients(field, factor)
    root = _Surd(constant.scaled(-1) / lead, field.zero, field.zero)
    weights = _laurent(field, transform, root, times)
    terms = (kernel.single(field, weight.u, root.u, k) for k, weight in weights.items())
    return _Part(sympy.Add(*terms), _fractions(field, root, weights))


def _square_root(field: Field, square: Quotient) -> tuple[Quotient, Expr]:
    """One of its two roots, as a rational function times the root of a squarefree polynomial."""
    number, factors = factored(square.top * square.bottom)
    whole, radical = sympy.sqrt(rational(abs(number))).as_coeff_Mul()
    outside = field.number(whole) / field.whole(square.bottom)
    inside = field.ring.convert(radical**2 if number > 0 else -(radical**2))
    for factor, power in factors:
        outside *= field.whole(factor ** (power // 2))
        inside *= factor ** (power % 2)
    return outside, sympy.sqrt(field.ring.expression(inside))


def _may_be_negative(square: Expr, kernel: Kernel) -> bool:
    """By trial. A miss would do no harm: radicals are right for complex roots too."""
    symbols = sorted(square.free_symbols, key=str)
    points = kernel.trial_points(np.random.default_rng(0), len(symbols))
    return bool((evaluated(square, dict(zip(symbols, points, strict=True))) < 0).any())


def _at_two_roots(
    field: Field, transform: Quotient, factor: fmpq_mpoly, times: int, kernel: Kernel
) -> _Part | None:
    """None if radicals would bring in complex numbers."""
    constant, slope, lead = _coefficients(field, factor)
    middle = slope / lead.scaled(-2)
    root = _Surd(middle, field.one, middle * middle - constant / lead)
    spread, radical = _square_root(field, root.square)
    if (radical.free_symbols or not kernel.has_waves) and _may_be_negative(radical**2, kernel):
        return None
    weights, terms = _laurent(field, transform, root, times), []
    for k, weight in weights.items():
        even, odd = weight.u.scaled(2), (weight.v * root.square / spread).scaled(2)
        terms.append(kernel.pair(field, Pair(middle, spread, even, odd, radical), k))
    return _Part(sympy.Add(*terms), _fractions(field, root, weights))


def _over_roots(
    field: Field, transform: Quotient, factors: Iterable[fmpq_mpoly], kernel: Kernel
) -> Expr:
    """The sum of all the residues, as it stands. `factors` are those of the bottom that hold x."""
    lead = _coefficients(field, transform.bottom)[-1]
    top = tuple(field.result(c / lead) for c in _coefficients(field, transform.top))
    each = (_coefficients(field, factor) for factor in factors)
    monic = [tuple(field.result(c / own[-1]) for c in own) for own in each]
    return kernel.over_roots(top, tuple(sorted(monic, key=sympy.default_sort_key)))


def sum_of_residues(field: Field, transform: Quotient, kernel: Kernel) -> Expr:
    """In radicals where a factor is linear or quadratic; over the roots of all the others."""
    parts, others = [], []
    for factor, times in transform.bottom.factor()[1]:
        degree = int(factor.degrees()[0])
        solve = {1: _at_one_root, 2: _at_two_roots}.get(degree)
        if solve and (part := solve(field, transform, factor, int(times), kernel)):
            parts.append(part)
        elif degree:
            others += [factor] * int(times)
    found = [part.residues for part in parts]
    if others:
        for fraction in (each for part in parts for each in part.fractions):
            transform -= fraction
        found.append(_over_roots(field, transform, others, kernel))
    return sympy.Add(*found)
