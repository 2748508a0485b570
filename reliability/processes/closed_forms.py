"""A Markov process solved exactly: by eliminating its phases, and by Laplace's transform."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

import sympy
from flint import fmpq, fmpq_mat, fmpq_mpoly

from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr, rational
from ...algebra.support.progress import Progress
from ..rings.expressions import exponential
from ..rings.quotients import Field, Quotient
from ..rings.rows import Entry, Row, as_expression

Rates = Mapping[tuple[int, int], Entry]
_S = sympy.Dummy("s")
_WHAT = "the closed form"


def _times_spent(field: Field, rates: Rates, start: Row, killing: Quotient) -> list[Quotient]:
    """The mean time in each phase of `start`, before it goes to any other or is killed."""
    size = len(start)
    moves: list[dict[int, Quotient]] = [{} for _ in range(size)]
    sources: list[set[int]] = [set() for _ in range(size)]
    ends, flows = [killing] * size, list(map(field.number, start))
    for (a, b), rate in rates.items():
        if a < size and b < size:
            moves[a][b] = field.number(rate)
            sources[b].add(a)
        elif a < size:
            ends[a] += field.number(rate)
    left, solved = set(range(size)), []
    for _ in Progress("solving the Markov process").over(range(size)):
        k = min(left, key=lambda phase: len(sources[phase]) * len(moves[phase]))
        left.remove(k)
        leaving = sum(moves[k].values(), ends[k])
        shares = {a: moves[a].pop(k) / leaving for a in sources[k]}
        solved.append((k, flows[k] / leaving, shares))
        for b, rate in moves[k].items():
            sources[b].discard(k)
            flows[b] += flows[k] / leaving * rate
            for a in shares.keys() - {b}:
                moves[a][b] = moves[a].get(b, field.zero) + shares[a] * rate
                sources[b].add(a)
        for a, share in shares.items():
            ends[a] += share * ends[k]
    times = [field.zero] * size
    for k, own, shares in reversed(solved):
        times[k] = sum((times[a] * share for a, share in shares.items()), own)
    return times


def times_spent(rates: Rates, start: Row, groups: Sequence[Sequence[int]]) -> list[Expr]:
    """The mean time in each group of the phases of `start`. All of these must lead out."""
    if not all(isinstance(each, Fraction) for each in (*rates.values(), *start)):
        field = Field([*rates.values(), *start])
        times = _times_spent(field, rates, start, field.zero)
        return [field.result(sum((times[k] for k in group), field.zero)) for group in groups]
    size = len(start)
    matrix = fmpq_mat(size, size)
    for (a, b), rate in rates.items():
        if a < size:
            matrix[a, a] += fmpq(rate.numerator, rate.denominator)
        if a < size and b < size:
            matrix[b, a] -= fmpq(rate.numerator, rate.denominator)
    found = matrix.solve(fmpq_mat(size, 1, [fmpq(x.numerator, x.denominator) for x in start]))
    return [rational(sum((found[k, 0] for k in group), fmpq(0))) for group in groups]


def at_time(rates: Rates, start: Row, groups: Sequence[Sequence[int]], time: Entry) -> list[Expr]:
    """The chance of each group of the phases of `start`, where the eigenvalues allow."""
    field = Field([*rates.values(), *start], [_S])
    transforms = _times_spent(field, rates, start, field.number(_S))
    totals = (sum((transforms[k] for k in group), field.zero) for group in groups)
    return [_inverse(field, total, as_expression(time)) for total in totals]


def _coefficients(field: Field, polynomial: fmpq_mpoly) -> list[Quotient]:
    """Of the powers of s, the highest first."""
    parts: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for (power, *others), value in polynomial.terms():
        parts[int(power)][(0, *others)] = value
    powers = range(max(parts, default=0), -1, -1)
    return [field.whole(field.ring.context.from_dict(parts[power])) for power in powers]


def _around(field: Field, polynomial: fmpq_mpoly, root: Quotient, count: int) -> list[Quotient]:
    """Its first Taylor coefficients at the root."""
    found = [field.zero] * count
    for coefficient in _coefficients(field, polynomial):
        found = [
            own * root + lower for own, lower in zip(found, [coefficient, *found], strict=False)
        ]
    return found


def _of_one_root(
    field: Field, top: fmpq_mpoly, rest: fmpq_mpoly, factor: fmpq_mpoly, times: int, t: Expr
) -> list[Expr]:
    lead, constant = _coefficients(field, factor)
    rate = constant / lead
    tops, rests = (
        _around(field, each, rate.scaled(-1), times) for each in (top, rest * lead.top**times)
    )
    series: list[Quotient] = []
    for own in tops:
        known = sum((a * b for a, b in zip(rests[1:], reversed(series), strict=False)), field.zero)
        series.append((own - known) / rests[0])
    decay = exponential(-(field.result(rate) * t), _WHAT)
    return [field.result(c) * t**k / math.factorial(k) * decay for k, c in enumerate(series[::-1])]


def _of_two_roots(
    field: Field, top: fmpq_mpoly, rest: fmpq_mpoly, factor: fmpq_mpoly, t: Expr
) -> list[Expr]:
    """The roots are m ± d. A polynomial there is a pair (u, v), for u ± v·d."""
    lead, slope, constant = _coefficients(field, factor)
    middle = slope / lead.scaled(-2)
    square = middle * middle - constant / lead

    def pair(polynomial: fmpq_mpoly) -> tuple[Quotient, Quotient]:
        u = v = field.zero
        for coefficient in _coefficients(field, polynomial):
            u, v = u * middle + v * square + coefficient, u + v * middle
        return u, v

    (a, b), (c, e) = pair(top), pair(rest * lead.top)
    norm = c * c - e * e * square
    odd, even = field.result((a * c - b * e * square) / norm), field.result((b * c - a * e) / norm)
    m, squared = field.result(middle), field.result(square)
    if squared.is_negative:
        w, decay = sympy.sqrt(-squared), exponential(m * t, _WHAT)
        return [even * decay * sympy.cos(w * t), odd / w * decay * sympy.sin(w * t)]
    d = sympy.sqrt(squared)
    return [(even + odd / root) / 2 * exponential((m + root) * t, _WHAT) for root in (d, -d)]


def _inverse(field: Field, transform: Quotient, t: Expr) -> Expr:
    terms = []
    for factor, times in transform.bottom.factor()[1]:
        degree, rest = factor.degrees()[0], transform.bottom / factor**times
        if degree == 1:
            terms += _of_one_root(field, transform.top, rest, factor, int(times), t)
        elif degree == 2 and times == 1:
            terms += _of_two_roots(field, transform.top, rest, factor, t)
        elif degree:
            raise InputError(
                f"it has no closed form in time: its eigenvalues solve an equation of degree "
                f"{degree * times}. Use floats (exact=False), sweep() or steady_state()"
            )
    return sympy.Add(*terms)
