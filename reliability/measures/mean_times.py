"""The integral of a formula over time, exactly. It is right, or it is refused."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, cmp_to_key, partial
from typing import NamedTuple

import sympy
from flint import fmpq

from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr, PolynomialRing, rational
from ...algebra.support.progress import Progress
from ..rings.expressions import exponential, substituted
from ..rings.quotients import cancelled
from ..rings.rows import as_entry, sign
from ..rings.shapes import shaped
from .kinks import stretches
from .monomials import as_binomial, as_monomial, base_and_exponent, raised
from .signs import Signs, finds_none, if_positive, in_cases

_WHAT = "the integral over time"
_ZERO = sympy.S.Zero


class _Shape(NamedTuple):
    """t^k · exp(−rate · t^b) / (1 + slope · t^b)^m. At most one of rate and m is not 0."""

    k: Expr = _ZERO
    b: Expr = _ZERO
    rate: Expr = _ZERO
    slope: Expr = _ZERO
    m: Expr = _ZERO

    def of(self, t: Expr) -> Expr:
        x = raised(t, self.b)
        return t**self.k * sympy.exp(-self.rate * x) / (1 + self.slope * x) ** self.m

    @property
    def decay(self) -> Expr:
        """With no rate, it falls as 1/t to this power."""
        return self.m * self.b - self.k


def _shape_of(factor: Expr, t: Expr) -> tuple[Expr, _Shape]:
    """As a constant times a shape."""
    if (monomial := as_monomial(factor, t)) is not None:
        return monomial[0], _Shape(k=monomial[1])
    base, exponent = base_and_exponent(factor)
    if not base.has(t) and (found := as_binomial(exponent * sympy.log(base), t)):
        constant, rate, b = found
        return exponential(constant, _WHAT), _Shape(b=b, rate=-rate)
    if exponent != 1 and not exponent.has(t) and (found := as_binomial(base, t)) and found[0] != 0:
        constant, slope, b = found
        return raised(constant, exponent), _Shape(b=b, slope=slope / constant, m=-exponent)
    raise finds_none(_WHAT, factor)


def _apart(factor: Expr, t: Expr) -> Sequence[Expr]:
    """(c/(c + t))^m as c^m and (c + t)^−m."""
    base, exponent = base_and_exponent(factor)
    is_product = base.is_Mul and base.has(t)
    return tuple(sympy.Mul.make_args(raised(base, exponent) if is_product else factor))


def _by_shape(formula: Expr, t: Expr) -> dict[_Shape, Expr]:
    shape_of = cache(partial(_shape_of, t=t))
    groups: dict[_Shape, list[Expr]] = defaultdict(list)
    for term in Progress("integrating").over(sympy.Add.make_args(formula)):
        factors = (x for factor in sympy.Mul.make_args(term) for x in _apart(factor, t))
        constants, shapes = zip(*map(shape_of, factors), strict=True)
        ks, bs, rates, slopes, ms = zip(*shapes, strict=True)
        k, rate, m = (sympy.Add(*each) for each in (ks, rates, ms))
        (b, *other_bs), (slope, *other_slopes) = (set(x) - {_ZERO} or {_ZERO} for x in (bs, slopes))
        if other_bs or other_slopes or (rate != 0 and m != 0):
            raise finds_none(_WHAT, term)
        groups[_Shape(k, b, rate, slope, m)].append(sympy.Mul(*constants))
    totals = ((shape, sympy.Add(*constants)) for shape, constants in groups.items())
    return {shape: total for shape, total in totals if shape.rate != 0 or not _is_zero(total)}


def _is_zero(factor: Expr) -> bool:
    return bool(cancelled(factor) == 0) if factor.free_symbols else sign(as_entry(factor)) == 0


def _beta(s: Expr, m: Expr) -> Expr:
    """Euler's B(s, m − s), without gamma functions where s or m is whole."""
    if s.is_Integer:
        return sympy.factorial(s - 1) / sympy.Mul(*(m - i for i in range(1, s + 1)))
    if m.is_Integer:
        reflection = sympy.pi / sympy.sin(sympy.pi * s)  # Γ(s)Γ(1 − s)
        return reflection * sympy.Mul(*(1 - s / i for i in range(1, m)))
    return sympy.gamma(s) * sympy.gamma(m - s) / sympy.gamma(m)


def _require_known(shape: _Shape, width: Expr, t: Expr, signs: Signs) -> None:
    """It must fall with time, but for its power of t, and have an integral near 0."""
    k, b, rate, slope, m = shape
    positive = [x for x in (k + 1, b, slope) if x not in (0, 1)]
    grows = not rate.is_Add and if_positive(rate).is_negative
    if (
        k == -1
        or grows
        or (m != 0 and width is not sympy.oo)
        or any(signs.of(x) < 0 for x in positive)
    ):
        raise finds_none(_WHAT, shape.of(t))


def _area(shape: _Shape, width: Expr) -> Expr:
    """Over 0..width, where that is finite. With x = t^b, it is a gamma or a beta integral."""
    k, b, rate, slope, m = shape
    if rate == 0 and m == 0:
        return width ** (k + 1) / (k + 1)
    s = (k + 1) / b if k == 0 or b.is_Rational else cancelled((k + 1) / b)
    if m != 0:
        return _beta(s, m) / b * raised(slope, -s)
    if width is not sympy.oo:
        return sympy.lowergamma(s, rate * raised(width, b)) / b * raised(rate, -s)
    return 1 / (b * rate) if s == 1 else sympy.gamma(1 + s) / (k + 1) * raised(rate, -s)


def _diverges(shapes: Iterable[_Shape], t: Expr, signs: Signs) -> bool:
    """Whether the term that falls most slowly has no integral up to ∞."""
    decays = [shape.decay for shape in shapes if shape.rate == 0]
    slowest = min(decays, key=cmp_to_key(signs.compare), default=None)
    if slowest is None or signs.compare(slowest, sympy.S.One) > 0:
        return False
    if sum(signs.compare(each, slowest) == 0 for each in decays) > 1:  # They may cancel.
        raise finds_none(_WHAT, t**-slowest)
    return True


def _sum(parts: list[Expr]) -> Expr:
    """Rationals go by pairs in flint, since their denominators grow."""
    numbers = [fmpq(part.p, part.q) for part in parts if part.is_Rational]
    while len(numbers) > 1:
        numbers = [sum(numbers[i : i + 2], fmpq(0)) for i in range(0, len(numbers), 2)]
    return sympy.Add(*map(rational, numbers), *(part for part in parts if not part.is_Rational))


def _integral(formula: Expr, t: Expr, end: Expr, signs: Signs) -> Expr:
    parts = []
    for piece, width in stretches(formula, t, signs, end):
        terms = _by_shape(piece, t)
        for shape in terms:
            _require_known(shape, width, t, signs)
        if width is sympy.oo and _diverges(terms, t, signs):
            return sympy.oo
        parts += [factor * _area(shape, width) for shape, factor in terms.items()]
    return _sum(parts)


def _between(formula: Expr, t: Expr, start: Expr, end: Expr, signs: Signs) -> Expr:
    """With the time counted from the start, if the formula keeps its shape so."""
    if start == 0:
        return _integral(formula, t, end, signs)
    ring = PolynomialRing([moved := substituted(formula, {t.name: t + start}, _WHAT)])
    try:
        width = end if end is sympy.oo else cancelled(end - start)
        return _integral(ring.expression(ring.convert(moved)), t, width, signs)
    except InputError:
        return _integral(formula, t, end, signs) - _integral(formula, t, start, signs)


def closed_integral(
    formula: Expr, t: Expr, positive: Sequence[Expr], start: Expr = _ZERO, end: Expr = sympy.oo
) -> Expr:
    """Of an expanded formula. Its symbols count as positive, as does all in `positive`."""
    return shaped(in_cases(partial(_between, formula, t, start, end), positive, _WHAT))
