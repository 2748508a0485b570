"""Trials of what users type as functions of time. They can refute a claim, but not prove it."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import Progress
from ..rings.floats import Points
from ..rings.numeric import evaluated
from ..rings.rows import Entry, shown, symbols_of

TRIAL_TIMES = np.union1d(np.geomspace(1e-15, 1e15, 900), np.geomspace(1e-100, 1e100, 100))
Curve = Callable[[dict[Expr, Array]], Array]
"""A column for each symbol -> a value for each point."""
_ROUNDING, _ZOOMS = 1e-10, 8


def trial_points(symbols: Iterable[Expr]) -> Iterator[dict[Expr, Array]]:
    """A few sets of positive values, each the same at all the trial times."""
    ordered = sorted(symbols, key=str)
    for first, step in (0.3, 0.01), (0.6, -0.01), (2.3, 0.7), (30.1, -0.7):
        yield {x: np.full_like(TRIAL_TIMES, first + step * i) for i, x in enumerate(ordered)}


def require_probabilities(entries: Iterable[Entry], t: Expr) -> None:
    """Expressions must stay in [0, 1] at all times, for some values of their other symbols."""
    for entry in {entry for entry in entries if t in symbols_of(entry)}:
        for points in trial_points(entry.free_symbols - {t}):
            values = evaluated(entry, {t: TRIAL_TIMES, **points})
            outside = ~((values >= -1e-12) & (values <= 1 + 1e-12))
            if not outside.any():
                break
        else:
            raise InputError(
                f"{shown(entry)} is no probability at {t} = {TRIAL_TIMES[outside].min():.3g}, so "
                "it has no mean time; for a life that ends, write max(0, ...)"
            )


def is_known_to_fall(formula: Expr, t: Expr) -> bool:
    """Whether sympy can see that it never rises, if all its symbols are positive."""
    positive = {x: sympy.Dummy(positive=True) for x in formula.free_symbols}
    return bool(sympy.diff(formula, t).xreplace(positive).is_nonpositive)


def _first_rise(at: Callable[[Array], Array], times: Array, may_end: bool) -> float | None:
    """With `may_end`, what follows a value of 0 does not count, as in (1 − t)²."""
    values = at(times)
    risen = np.flatnonzero(values > np.fmin.accumulate(values) * (1 + _ROUNDING) + 1e-300)
    if not len(risen):
        return None
    lowest = int(np.nanargmin(values[: risen[0]]))
    low, high = times[max(lowest - 1, 0)], times[risen[0]]
    for _ in range(_ZOOMS if may_end and values[0] > 0 else 0):
        near = np.linspace(low, high, 41)
        place = int(np.nanargmin(closer := at(near)))
        if closer[place] <= _ROUNDING * values[0]:
            return None
        low, high = near[max(place - 1, 0)], near[min(place + 1, 40)]
    return float(times[risen[0]])


def require_falling(
    curve: Curve, symbols: set[Expr], t: Expr, until: Entry, points: Points, marks: Iterable[Expr]
) -> None:
    """A chance of working must not rise before the time `until`, which may be infinite or open.

    It must hold at each of the `points`. Symbols that have no values there are tried with a few,
    of which one set must pass. The trial times crowd near the `marks`, where a bump may hide.
    """
    is_known = until is not sympy.oo and symbols_of(until) <= points.columns.keys()
    end = (points.values(until).max(initial=0) if is_known else 0) or math.inf
    is_open = end == math.inf and until is not sympy.oo
    near = np.outer([abs(float(x)) for x in marks], 1 + np.linspace(-0.04, 0.04, 17) ** 3 * 625)
    times = np.unique([*TRIAL_TIMES, *near.ravel(), *np.linspace(0, min(end, 1e300), 200)[1:]])
    times = times[(times > 0) & (times <= end)]

    def rise(values: Mapping[Expr, float]) -> float | None:
        def at(some: Array) -> Array:
            return curve({x: np.full_like(some, value) for x, value in values.items()} | {t: some})

        return _first_rise(at, times, is_open) if len(times) else None

    swept = list((symbols - {t}) & points.columns.keys())
    others = symbols - {t, *swept}
    trials = [{x: each[0] for x, each in trial.items()} for trial in trial_points(others)]
    given = set(zip(*(points.columns[x] for x in swept), strict=True)) if swept else {()}
    for point in Progress("checking that nothing improves").over(given):
        for trial in trials if others else [{}]:
            if (time := rise(dict(zip(swept, point, strict=True)) | trial)) is None:
                break
        else:
            raise InputError(
                f"its chance of working rises near {t} = {time:.3g}. An expression must be a "
                "reliability, and not a distribution function; for repair, give `repairable` or "
                "`transitions`, and for a life that ends, write max(0, ...)"
            )


def require_falling_formula(formula: Expr, t: Expr, until: Entry, points: Points) -> None:
    is_positive = all((points.columns[x] >= 0).all() for x in points.columns.keys() - {t})
    if t in formula.free_symbols and not (is_positive and is_known_to_fall(formula, t)):
        marks = [x for x in formula.atoms(sympy.Rational) if 1e-300 < abs(x) < 1e300]
        require_falling(
            lambda columns: evaluated(formula, columns),
            formula.free_symbols,
            t,
            until,
            points,
            [*marks, *(1 / x for x in marks)],
        )
