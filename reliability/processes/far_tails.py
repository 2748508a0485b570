"""The tails of a distribution of scipy's, with all their digits.

Some of scipy's far tails are 1 less the other tail, and so have few digits or none. Each far tail
is therefore checked against the density, and is found as its integral if they disagree.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError, warn
from ...algebra.support.progress import Progress
from ..rings.quadrature import integrals

_FAR = 1e-6  # A greater tail keeps nine digits, even as 1 less the other.
_TOLERANCE, _ROUNDING, _AT_ONCE = 1e-10, 1e-15, 100
_UNDERFLOW, _NEGLIGIBLE = -690, -60  # As logarithms.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


class CheckedTails:
    def __init__(self, law: Any) -> None:
        self._law, is_frozen = law, hasattr(law, "dist")
        names = "sf logsf isf ppf" if is_frozen else "ccdf logccdf iccdf icdf"
        self._sf, self._logsf, self._isf, self._ppf = (getattr(law, x) for x in names.split())
        kinds = {kind.__name__ for kind in type(law.dist if is_frozen else law).__mro__}
        self.has_density = not kinds & {"rv_discrete", "DiscreteDistribution"}

    def _logpdf(self, times: Array) -> Array:
        try:
            return np.asarray(self._law.logpdf(times))
        except OverflowError:  # One time spoils all, in some of scipy's special functions.
            if times.size == 1:
                return np.full(times.shape, np.nan)
            halves = map(self._logpdf, np.array_split(times.ravel(), 2))
            return np.concatenate(list(halves)).reshape(times.shape)

    @cached_property
    def _body(self) -> tuple[float, float]:
        return float(self._ppf(_FAR)), float(self._isf(_FAR))

    @cached_property
    def _horizon(self) -> tuple[float, float, float]:
        """The log of the time at which scipy's density gives out, its log there, and its slope.

        Past that, a density that has become negligible goes on as the same power of the time.
        Cut to 0, it would give a finite mean to a law that has none.
        """
        logs = np.linspace(np.log(max(self._body[1], 1e-300)), 709, 200)
        for _ in range(6):
            (known,) = np.nonzero(self._logpdf(np.exp(logs)) > _UNDERFLOW)
            if not len(known) or known[-1] == len(logs) - 1:
                return np.inf, 0, 0
            logs = np.linspace(logs[known[-1]], logs[known[-1] + 1], 20)
        before, last = self._logpdf(np.exp([logs[0] - 0.1, logs[0]]))
        is_endless = self._law.support()[1] == np.inf and last + logs[0] < _NEGLIGIBLE
        return (logs[0], last, (last - before) / 0.1) if is_endless else (np.inf, 0, 0)

    def _log_density(self, times: Array) -> Array:
        (horizon, last, slope), logs = self._horizon, np.log(times)
        found = np.where(logs > horizon, last + slope * (logs - horizon), self._logpdf(times))
        return np.where(np.isnan(found), -np.inf, found)

    def density(self, times: Array) -> Array:
        return np.asarray(np.exp(self._log_density(times)))

    def far_logs(self, time: float) -> tuple[float, float] | None:
        """Of the tail and the density, where floats underflow, if scipy works in logarithms."""
        with np.errstate(all="ignore"):
            tail, later = self._logsf(np.array([time, 2 * time]))
            density = self._logpdf(np.array([time]))[0] if self.has_density else np.nan
        is_far = tail < _UNDERFLOW + 30 and later < _UNDERFLOW - 60
        return (tail, density) if is_far and np.isfinite([later, density]).all() else None

    def both(self, times: Array) -> tuple[Array, Array]:
        """The chances of an end before each time, and after it."""
        failed, working = (np.array(find(times), float) for find in (self._law.cdf, self._sf))
        if self.has_density:
            early, late = times < self._body[0], times > self._body[1]
            failed[early] = self._checked(self._law.cdf, times[early], failed[early], -1)
            working[late] = self._checked(self._sf, times[late], working[late], 1)
            working[early], failed[late] = 1 - failed[early], 1 - working[late]
        return failed, working

    def _checked(
        self, find: Callable[[Array], Array], times: Array, tails: Array, side: int
    ) -> Array:
        """`find` gives the tail above the times if `side` is 1, and that below them if it is −1."""
        end, (horizon, _, slope) = float(self._law.support()[side > 0]), self._horizon
        scale = np.exp(self._log_density(times) + np.log(times))  # t · f(t)
        is_inside = (side * (end - times) > 0) & (times > 0) & np.isfinite(scale)
        # As a share of the time, a step over which the tail should fall by a twentieth or less.
        step = side * np.fmin(np.fmin(tails / scale, 1), abs(end / times - 1)) / 20
        between = self._log_density(times * (1 + step * (_NODES[:, None] + 1) / 2)) + np.log(times)
        error = tails - find(times * (1 + step)) - abs(step) * (_WEIGHTS @ np.exp(between)) / 2
        agrees = abs(error) <= (_TOLERANCE * abs(step) + _ROUNDING) * scale
        is_wrong = is_inside & ~(agrees & (scale > 0) & (tails > 0) & (tails < 2 * _FAR))
        is_beyond = is_wrong & (np.log(times) > horizon)
        tails[is_beyond] = scale[is_beyond] / -(slope + 1)
        wrong = np.flatnonzero(is_wrong & ~is_beyond)
        for first in Progress("integrating a far tail").over(range(0, len(wrong), _AT_ONCE)):
            some = wrong[first : first + _AT_ONCE]
            try:
                tails[some] = self._integrals(times[some, None], end)
            except InputError as error:
                if not (np.fmax(tails[some], scale[some]) < np.exp(_NEGLIGIBLE)).all():
                    raise InputError(
                        f"its tail is inexact near {times[some[0]]:.3g}: {error}"
                    ) from None
                warn("a density of scipy's is too rough to check its tail below 1e-26")
                tails[some] = np.nan_to_num(tails[some])
        return tails

    def _integrals(self, times: Array, end: float) -> Array:
        """Of the density, from each time to the end of the support, over u from 0 to ∞."""
        is_finite = np.isfinite(end)
        span = end - times if is_finite else np.sign(end) * times

        def curves(u: Array) -> Array:
            at = end - span / (1 + u) if is_finite else times + span * u
            logs = self._log_density(at) + np.log(abs(span)) - (2 * np.log1p(u) if is_finite else 0)
            return np.asarray(
                np.exp(np.where((logs > _UNDERFLOW) & (logs < np.inf), logs, -np.inf))
            )

        return integrals(curves, _TOLERANCE + (_ROUNDING * abs(times / span))[:, 0])
