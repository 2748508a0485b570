"""One formula for a probability, where a row such as [q, p] is only understood to sum to 1.

Two routes may give polynomials that differ by multiples of p + q − 1. Here each is brought to a
normal form, which depends on its values alone.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from ...algebra.support.budget import current_limits, require_memory
from ...algebra.support.errors import LimitError
from ...algebra.support.polynomials import PolynomialRing
from .rows import Row, as_expression, symbols_of, total

_GROWTH = 4  # An elimination may swell so much on its way, and still end as the shorter.


class FreeRows(NamedTuple):
    """The distinct free rows of independent components."""

    rows: Sequence[Row] = ()
    alike: int = 0
    """The number of components, if all have one row of bare symbols; else 0."""


def _within(most: int, polynomial: fmpq_mpoly) -> fmpq_mpoly:
    if len(polynomial) > most:
        raise LimitError("the normal form is too long")
    require_memory(len(polynomial) * (polynomial.context().nvars() + 16), "the normal form")
    return polynomial


def _horner(parts: Iterable[fmpq_mpoly], x: fmpq_mpoly, most: int) -> fmpq_mpoly:
    """The polynomial in x with these coefficients, the highest first."""
    value = x * 0
    for part in parts:
        value = _within(most, value * x + part)
    return value


def _substituted(
    polynomial: fmpq_mpoly, variable: fmpq_mpoly, value: fmpq_mpoly, most: int
) -> fmpq_mpoly:
    parts = []
    while not polynomial.is_zero():
        polynomial, part = divmod(polynomial, variable)
        parts.append(part)
    return _horner(reversed(parts), value, most)


class NormalForms:
    def __init__(self, ring: PolynomialRing, free: FreeRows) -> None:
        self._ring, self._alike = ring, free.alike
        self._rows = sorted(free.rows, key=str)

    def of(self, polynomials: Sequence[fmpq_mpoly], degree: int) -> Sequence[fmpq_mpoly]:
        """All in one form. Where that would pass the limit on terms, they stay as they are."""
        if self._alike:
            with suppress(LimitError):
                return [self._homogeneous(each, degree) for each in polynomials]
        return self._shortest_elimination(polynomials) if self._rows else polynomials

    def _sum_of(self, row: Row) -> fmpq_mpoly:
        return self._ring.convert(as_expression(total(row)))

    def _homogeneous(self, polynomial: fmpq_mpoly, degree: int) -> fmpq_mpoly:
        """Of that degree, or of the lowest above it that it can have. A constant stays one."""
        one, most = self._sum_of(self._rows[0]), current_limits().terms
        by_degree: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
        for exponents, coefficient in polynomial.terms():
            by_degree[int(sum(exponents))][exponents] = coefficient
        degrees = range(min(by_degree, default=0), max(by_degree, default=0) + 1)
        found = _horner((one.context().from_dict(by_degree[d]) for d in degrees), one, most)
        while not found.is_constant() and (found % one).is_zero():
            found /= one
        for _ in range(0 if found.is_constant() else degree - int(found.total_degree())):
            found = _within(most, found * one)
        return found

    def _eliminated(
        self, polynomials: Sequence[fmpq_mpoly], end: int, most: int
    ) -> list[fmpq_mpoly]:
        """With each row's symbol at that end, 0 or −1, written as 1 less the others."""
        found, earlier = list(polynomials), dict[object, tuple[fmpq_mpoly, fmpq_mpoly]]()
        for row in self._rows:
            zero, symbols = self._sum_of(row) - 1, [x for x in row if symbols_of(x)]
            if earlier.keys() & symbols:  # Rows may share symbols.
                for variable, value in earlier.values():
                    zero = _substituted(zero, variable, value, most)
            left = [x for x in symbols if not (zero // self._ring.convert(x)).is_zero()]
            if left:
                variable = self._ring.convert(left[end])
                value = variable - zero / (zero // variable)
                earlier[left[end]] = variable, value
                found = [_substituted(each, variable, value, most) for each in found]
        return found

    def _shortest_elimination(self, polynomials: Sequence[fmpq_mpoly]) -> Sequence[fmpq_mpoly]:
        """Without the worst states, as a reliability is written, or without the best."""
        limit = current_limits().terms
        most = _GROWTH * max(map(len, polynomials)) + 100
        while True:
            forms = []
            for end in (0, -1):
                with suppress(LimitError):
                    forms.append(self._eliminated(polynomials, end, min(most, limit)))
            best = min(forms, key=lambda form: sum(map(len, form)), default=None)
            is_sure = best is not None and _GROWTH * max(map(len, best)) <= most
            if is_sure or len(forms) == 2 or most >= limit:
                return polynomials if best is None else best
            most *= _GROWTH
