"""A Markov process solved exactly: by eliminating its phases, and by Laplace's transform."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import sympy
from flint import fmpq, fmpq_mat

from ...algebra.support.polynomials import Expr, rational
from ...algebra.support.progress import Progress
from ..rings.quotients import Field, Quotient
from ..rings.residues import Exponentials, sum_of_residues
from ..rings.rows import Entry, Row, as_expression

Rates = Mapping[tuple[int, int], Entry]
Weighted = Sequence[int] | Mapping[int, Entry]
"""Some phases; in a mapping, each counts by its weight."""
_S = sympy.Dummy("s")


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


def at_time(
    rates: Rates, start: Row, groups: Sequence[Weighted], time: Entry, integrated: bool = False
) -> list[Expr]:
    """The chance of each group of the phases of `start`, from its Laplace transform.

    If `integrated`, it is the integral of that chance from 0, whose transform is divided by s.
    """
    weights = [x if isinstance(x, Mapping) else dict.fromkeys(x, Fraction(1)) for x in groups]
    field = Field([*rates.values(), *start, *(w for each in weights for w in each.values())], [_S])
    transforms = _times_spent(field, rates, start, field.number(_S))
    divisor = field.number(_S) if integrated else field.one
    totals = (
        sum((transforms[k] * field.number(w) for k, w in each.items()), field.zero) / divisor
        for each in weights
    )
    return [sum_of_residues(field, total, Exponentials(as_expression(time))) for total in totals]
