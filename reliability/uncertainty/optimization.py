"""The least value of a formula in a box: exactly where that can be done, else a rigorous bound."""

import heapq
import math
from collections.abc import Iterable, Mapping
from itertools import count
from typing import NamedTuple, TypeAlias

import numpy as np
import sympy
from flint import arb

from ...algebra.support.balls import Evaluation, accurate, approximation
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ...algebra.support.powers import Power
from ...algebra.support.precision import working_precision
from ...algebra.support.progress import Progress
from ..rings.expressions import substituted
from ..rings.quotients import cancelled
from ..rings.rows import as_entry, shown, sign

Box: TypeAlias = Mapping[Expr, tuple[Expr, Expr]]

_MOST_BOXES, _MOST_FOR_A_SIGN, _MOST_BRANCHES, _SHORT = 4000, 300, 14, 3000
_GAP = 1e-12
_CONTINUOUS = (
    sympy.Add,
    sympy.Mul,
    sympy.Pow,
    Power,
    sympy.exp,
    sympy.log,
    sympy.erf,
    sympy.erfc,
    sympy.Min,
    sympy.Max,
    sympy.gamma,
    sympy.uppergamma,
)


class Least(NamedTuple):
    value: Expr
    is_sharp: bool
    """If not, the value is only a lower bound."""


def _put(formula: Expr, values: Mapping[Expr, Expr]) -> Expr:
    return substituted(formula, {x.name: value for x, value in values.items()}, "an end")


def _takes_intervals(formula: Expr) -> bool:
    """Whether it is made only of what interval arithmetic bounds for sure, and has no jump."""
    parts = (part for part in sympy.preorder_traversal(formula) if part.free_symbols)
    return all(part.is_Symbol or part.func in _CONTINUOUS for part in parts)


def _ball(low: Expr, high: Expr) -> arb:
    return accurate(low, 80).union(accurate(high, 80))


def _enclosed(formula: Expr, box: Box, most: int, enough: float | None = None) -> arb:
    """A lower bound, by bisection with interval arithmetic and the mean-value form (Hansen and
    Walster, Global Optimization Using Interval Analysis). It stops once it has passed `enough`.
    """
    if not _takes_intervals(formula):
        return arb("-inf")
    symbols = sorted(formula.free_symbols, key=str)
    slopes, order = [formula.diff(x) for x in symbols], count()
    is_smooth = all(map(_takes_intervals, slopes))

    def bounded(sides: list[arb]) -> tuple[float, int, arb, arb, list[arb], int]:
        over = Evaluation(dict(zip(symbols, sides, strict=True)))
        own = [over.ball(slope) if is_smooth else arb("nan") for slope in slopes]
        sides = [
            x.lower() if s > 0 else x.upper() if s < 0 else x
            for x, s in zip(sides, own, strict=True)
        ]
        middle = Evaluation({x: side.mid() for x, side in zip(symbols, sides, strict=True)}).ball(
            formula
        )
        moves = [slope * (x - x.mid()) for slope, x in zip(own, sides, strict=True)]
        lows = [x.lower() for x in (over.ball(formula), sum(moves, middle)) if x.is_finite()]
        low = max(lows, default=arb("-inf"))
        spreads = [
            float(x.rad() if all(m.is_finite() for m in moves) else side.rad())
            for x, side in zip(moves, sides, strict=True)
        ]
        return float(low), next(order), low, middle, sides, spreads.index(max(spreads))

    with working_precision(128):
        waiting, best = [bounded([_ball(*box[x]) for x in symbols])], math.inf
        for _ in Progress("enclosing the range").over(range(most)):
            rough, _, _, middle, sides, k = waiting[0]
            best = min(best, float(middle))
            is_decided = enough is not None and (rough >= enough or best < enough)
            if is_decided or best - rough <= _GAP * abs(best):
                break
            heapq.heappop(waiting)
            for end in sides[k].lower(), sides[k].upper():
                heapq.heappush(
                    waiting, bounded([*sides[:k], end.union(sides[k].mid()), *sides[k + 1 :]])
                )
        return min(each[2] for each in waiting)


def is_never_negative(formula: Expr, box: Box) -> bool:
    """False also where that cannot be shown."""
    if not formula.free_symbols:
        return sign(as_entry(formula)) >= 0
    gaps = {x: sympy.Dummy(nonnegative=True) for x in formula.free_symbols}
    if _put(formula, {x: box[x][0] + gap for x, gap in gaps.items()}).is_nonnegative:
        return True
    if formula.is_polynomial() and len(gaps) <= 6 and _has_no_negative_term(formula, box):
        return True
    return bool(_enclosed(formula, box, _MOST_FOR_A_SIGN, 0) >= 0)


def _has_no_negative_term(formula: Expr, box: Box) -> bool:
    """In Bernstein's basis for the box: x = (low + high · u) / (1 + u), with u from 0 to ∞."""
    symbols = sorted(formula.free_symbols, key=str)
    polynomial = sympy.Poly(formula, *symbols)
    if math.prod(degree + 1 for degree in polynomial.degree_list()) > _SHORT:
        return False
    table = np.zeros([degree + 1 for degree in polynomial.degree_list()], dtype=object)
    for exponents, coefficient in polynomial.terms():
        table[exponents] = coefficient
    for x, size in zip(symbols, table.shape, strict=True):
        top, bottom = sympy.Poly(box[x][::-1], x), sympy.Poly([1, 1], x)
        rows = (top**k * bottom ** (size - 1 - k) for k in range(size))
        table = np.tensordot(
            table, np.array([[row.nth(i) for i in range(size)] for row in rows]), (0, 0)
        )
    return all(sign(as_entry(sympy.S(x))) >= 0 for x in table.flat)


def direction(formulas: Iterable[Expr], x: Expr, box: Box) -> int | None:
    """1 if none of them falls as x rises, and −1 if none rises."""
    moving = [formula for formula in formulas if formula.has(x)]
    if not all(map(_takes_intervals, moving)):
        return None
    slopes = [formula.diff(x) for formula in moving]
    return next(
        (side for side in (1, -1) if all(is_never_negative(side * s, box) for s in slopes)), None
    )


def _turning_points(formula: Expr, x: Expr, low: Expr, high: Expr) -> list[Expr] | None:
    """Of a rational function."""
    top = sympy.numer(cancelled(formula.diff(x)))
    if not top.is_polynomial(x) or not all(c.is_Rational for c in sympy.Poly(top, x).coeffs()):
        return None
    return [root for root in sympy.Poly(top, x).real_roots() if low < root < high]


def _least_of(candidates: Iterable[Least]) -> Least:
    return min(candidates, key=lambda each: (approximation(each.value, 400), not each.is_sharp))


def least(formula: Expr, box: Box, branches: int = 0) -> Least:
    """A symbol goes to one end if the formula is monotone in it, and to both if it is concave."""
    symbols = sorted(formula.free_symbols, key=str)
    if not symbols:
        return Least(formula, True)
    for x in symbols:
        if (side := direction([formula], x, box)) is not None:
            return least(_put(formula, {x: box[x][side < 0]}), box, branches)
    is_smooth = _takes_intervals(formula) and not formula.has(sympy.Min, sympy.Max)
    for x in symbols if is_smooth and branches < _MOST_BRANCHES else ():
        if is_never_negative(sympy.expand(-formula.diff(x, 2)), box):
            return _least_of(
                least(sympy.expand(_put(formula, {x: end})), box, branches + 1) for end in box[x]
            )
    if (
        is_smooth
        and len(symbols) == 1
        and (inside := _turning_points(formula, symbols[0], *box[symbols[0]])) is not None
    ):
        return _least_of(
            Least(sympy.expand(formula.subs(symbols[0], x)), True)
            for x in (*box[symbols[0]], *inside)
        )
    bound = _enclosed(formula, box, _MOST_BOXES)
    if not bound.is_finite():
        raise InputError(f"no bound is found on {shown(formula)} in these intervals")
    mantissa, exponent = map(int, bound.man_exp())
    value = mantissa * sympy.Integer(2) ** exponent
    unit = sympy.Integer(10) ** (math.floor(math.log10(abs(value) or 1)) - 14)
    return Least(sympy.floor(value / unit) * unit, False)
