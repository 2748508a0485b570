"""Components that degrade in time."""

import math
from collections import defaultdict
from collections.abc import Sequence

import sympy

from ...algebra.support.errors import InputError, LimitError, as_list, is_list
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import shows_progress
from ...algebra.support.rationals import Number
from ..rings.rows import as_expression, read_entry, shown

MAX_RATES = 30
_Terms = dict[tuple[Expr, int], Expr]
"""(r, k) -> the coefficient of t^k · exp(−r·t)."""


@shows_progress
def degrading(rates: Number | Sequence[Number], t: Number = "t") -> list[Expr]:
    """The state probabilities at time t of a component that starts at its best and steps down.

    `rates[a − 1]` is the rate from state a to a − 1. One rate gives an exponential lifetime.

    >>> degrading("mu")
    [1 - exp(-mu*t), exp(-mu*t)]
    >>> degrading([1, 2])[1:]
    [2*exp(-t) - 2*exp(-2*t), exp(-2*t)]
    """
    listed = as_list(rates, "rates") if is_list(rates) else [rates]
    if not 1 <= len(listed) <= MAX_RATES:
        raise LimitError(f"a degrading component has 1 to {MAX_RATES} rates, not {len(listed)}")
    time = as_expression(read_entry(t, "the time"))
    speeds = [
        as_expression(read_entry(r, f"the rate from state {a}")) for a, r in enumerate(listed, 1)
    ]
    for what, value in [("the time", time), *(("a rate", speed) for speed in speeds)]:
        if value.is_negative:
            raise InputError(f"{what} is negative: {shown(value)}")
    terms: _Terms = {(speeds[-1], 0): sympy.S.One}
    row = [_expression(terms, time)]
    for leaving, entering in zip(speeds[-2::-1], speeds[::-1], strict=False):
        terms = _convolved(terms, entering, leaving)
        row.append(_expression(terms, time))
    return [1 - sympy.Add(*row), *reversed(row)]


def _expression(terms: _Terms, t: Expr) -> Expr:
    return sympy.Add(*(c * t**k * sympy.exp(-r * t) for (r, k), c in terms.items()))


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
