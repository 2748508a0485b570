"""Components that degrade in time."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import sympy

from ...algebra.support.errors import InputError, LimitError, as_list, is_list
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import shows_progress
from ...algebra.support.rationals import Number
from ..rings.rows import Entry, Row, as_entry, as_expression, read_entry, shown
from .markov import MarkovProcess
from .process import Phases, Process, Time, entries, product
from .repair import Exponential

MAX_RATES = 30
_NESTED_UP_TO = 4  # With symbols, each convolution doubles the length of the formula.
_Terms = dict[tuple[Expr, int], Expr]
"""(r, k) -> the coefficient of t^k · exp(−r·t)."""


class Degrading(MarkovProcess):
    kind = "degrading"
    is_a_row = True

    def __init__(self, rates: Sequence[Any]) -> None:
        super().__init__({f"rate from state {a}": rate for a, rate in enumerate(rates, 1)})
        self.best = len(rates)

    def all_phases(self) -> Phases:
        rates = {(a + 1, a): rate for a, rate in enumerate(self.parameters.values())}
        return Phases(tuple(range(self.best + 1)), rates, entries([0] * self.best + [1]))

    def row(self, time: Time) -> Row:
        if time is None:
            return super().row(None)
        t, speeds = as_expression(time), list(map(as_expression, self.parameters.values()))
        if len(speeds) > _NESTED_UP_TO and len(set(map(sympy.expand, speeds))) == len(speeds):
            above = [_expression(_of_distinct_rates(speeds[a:]), t) for a in range(len(speeds))]
            return entries([1 - sympy.Add(*above), *above])
        terms: _Terms = {(speeds[-1], 0): sympy.S.One}
        row = [_expression(terms, t)]
        for leaving, entering in zip(speeds[-2::-1], speeds[::-1], strict=False):
            terms = _convolved(terms, entering, leaving)
            row.append(_expression(terms, t))
        return entries([1 - sympy.Add(*row), *reversed(row)])

    def intensities(self, time: Time) -> Row:
        return tuple(map(product, self.row(time)[1:], self.parameters.values()))

    def with_share_of_rate(self, share: Entry) -> Process:
        return Exponential({"rate": product(*self.parameters.values(), share)})

    def code_row(self, time: Time) -> Row | None:
        return self.row(time) if self.best == 1 else super().code_row(time)

    def saved(self) -> dict[str, Any]:
        return {"law": self.kind, "rates": list(self.parameters.values())}


class DegradingRow(list[Expr]):
    """What `degrading` returns: its row, which remembers the process that it came from."""

    process: Degrading
    time: Entry
    as_made: tuple[Expr, ...]


def listed_rates(rates: object) -> list[Any]:
    listed = as_list(rates, "rates") if is_list(rates) else [rates]
    if not 1 <= len(listed) <= MAX_RATES:
        raise LimitError(f"a degrading component has 1 to {MAX_RATES} rates, not {len(listed)}")
    return listed


@shows_progress
def degrading(rates: Number | Sequence[Number], t: Number = "t") -> list[Expr]:
    """The state probabilities at time t of a component that starts at its best and steps down.

    Parameters
    ----------
    rates : number or list
        `rates[a − 1]` leads from state a to a − 1. One rate gives an exponential lifetime.
    t : number, str or Expr
        The time; by default it stays a symbol.

    Returns
    -------
    list of Expr
        A row for a `Model`.

    Raises
    ------
    InputError
        A rate or the time is negative.
    LimitError
        There is no rate, or over 30.

    Examples
    --------
    >>> degrading("μ")
    [1 - exp(-t*μ), exp(-t*μ)]
    >>> degrading([1, 2])[1:]
    [2*exp(-t) - 2*exp(-2*t), exp(-2*t)]
    """
    listed = listed_rates(rates)
    time = as_expression(read_entry(t, "the time"))
    speeds = [
        as_expression(read_entry(r, f"the rate from state {a}")) for a, r in enumerate(listed, 1)
    ]
    for what, value in [("the time", time), *(("a rate", speed) for speed in speeds)]:
        if value.is_negative:
            raise InputError(f"{what} is negative: {shown(value)}")
    process = Degrading(entries(speeds))
    row = DegradingRow(map(as_expression, process.row(as_entry(time))))
    row.process, row.time, row.as_made = process, as_entry(time), tuple(row)
    return row


def _expression(terms: _Terms, t: Expr) -> Expr:
    return sympy.Add(*(c * t**k * sympy.exp(-r * t) for (r, k), c in terms.items()))


def _of_distinct_rates(speeds: Sequence[Expr]) -> _Terms:
    """The chance of being in the state that is left at the first of these rates."""
    inflow = sympy.Mul(*speeds[1:])
    return {
        (own, 0): sympy.Mul(inflow, *(1 / (other - own) for other in speeds if other is not own))
        for own in speeds
    }


def _convolved(terms: _Terms, entering: Expr, leaving: Expr) -> _Terms:
    """∫ entering · f(s) · exp(−leaving · (t − s)) ds over 0..t."""
    result: _Terms = defaultdict(lambda: sympy.S.Zero)
    for (rate, k), coefficient in terms.items():
        gap, inflow = sympy.expand(rate - leaving), coefficient * entering
        if gap == 0:
            result[leaving, k + 1] += inflow / (k + 1)
            continue
        result[leaving, 0] += inflow * math.factorial(k) / gap ** (k + 1)
        for i in range(k + 1):
            result[rate, i] -= inflow * math.perm(k, k - i) / gap ** (k - i + 1)
    return result
