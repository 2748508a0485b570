"""A formula in time with min, max or cases, cut into the stretches on which it is smooth."""

from collections.abc import Iterator
from functools import cmp_to_key
from itertools import combinations, pairwise
from typing import NamedTuple

import sympy

from ...algebra.support.polynomials import Expr, PolynomialRing
from ..rings.expressions import substituted
from ..rings.quotients import cancelled
from .signs import Signs, finds_none

_WHAT = "the integral over time"


class Stretch(NamedTuple):
    formula: Expr
    """Expanded, and with the time counted from the stretch's start."""
    width: Expr


def _is_extreme(part: Expr) -> bool:
    return isinstance(part, sympy.Min | sympy.Max)


def _lines(part: Expr) -> list[Expr]:
    return [x for each in part.args for x in _lines(each)] if _is_extreme(part) else [part]


def _gaps(formula: Expr, t: Expr) -> Iterator[Expr]:
    """The differences whose signs choose among its branches."""
    for part in formula.atoms(sympy.Min, sympy.Max, sympy.Rel, sympy.Heaviside):
        if part.has(t):
            sides = (part.args[0], 0) if isinstance(part, sympy.Heaviside) else part.args
            lines = [line for side in sides for line in _lines(sympy.S(side))]
            yield from (first - second for first, second in combinations(lines, 2))


def _slope_and_zero(gap: Expr, t: Expr) -> tuple[Expr, Expr | None]:
    slope = cancelled(sympy.diff(gap, t))
    if slope.has(t):
        raise finds_none(_WHAT, gap)
    return slope, None if slope == 0 else cancelled(-gap.subs(t, 0) / slope)


def stretches(formula: Expr, t: Expr, signs: Signs, last: Expr) -> Iterator[Stretch]:
    """From 0 to the `last` time. Its branches must change where two straight lines cross."""
    gaps = list(_gaps(formula, t))
    if not gaps:
        yield Stretch(formula, last)
        return
    zeros = {zero for gap in gaps if (zero := _slope_and_zero(gap, t)[1]) is not None}
    kinks = [x for x in sorted(zeros, key=sympy.default_sort_key) if signs.of(x) > 0]
    kinks.sort(key=cmp_to_key(signs.compare))
    inside = [x for x in kinks if last is sympy.oo or signs.compare(last, x) > 0]
    for passed, (start, end) in enumerate(pairwise([sympy.S.Zero, *inside, last])):
        smooth = _smooth(formula, t, signs, kinks[passed:])
        shifted = substituted(smooth, {t.name: t + start}, _WHAT)
        ring = PolynomialRing([shifted])
        width = end if end is sympy.oo else cancelled(end - start)
        yield Stretch(ring.expression(ring.convert(shifted)), width)


def _smooth(formula: Expr, t: Expr, signs: Signs, ahead: list[Expr]) -> Expr:
    """With each branch as it is while just these kinks lie ahead."""

    def order(first: Expr, second: Expr) -> int:
        slope, zero = _slope_and_zero(first - second, t)
        if zero is None:
            return signs.of((first - second).subs(t, 0))
        return signs.of(slope) * (-1 if zero in ahead else 1)

    def chosen(part: Expr) -> Expr:
        if _is_extreme(part):
            return (max if isinstance(part, sympy.Max) else min)(part.args, key=cmp_to_key(order))
        if isinstance(part, sympy.Heaviside):
            return sympy.Heaviside(order(part.args[0], sympy.S.Zero))
        return part.func(order(part.lhs, part.rhs), 0)

    branching = sympy.Min, sympy.Max, sympy.Rel, sympy.Heaviside
    smooth = formula.replace(lambda part: isinstance(part, branching) and part.has(t), chosen)
    zeros = (x for x in smooth.atoms(sympy.Pow) if x.base == 0 and signs.of(x.exp) > 0)
    return smooth.xreplace(dict.fromkeys(zeros, sympy.S.Zero))
