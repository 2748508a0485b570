"""Positive functions of time as tables, and their convolutions, to nine digits in both tails."""

from collections.abc import Callable

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ...algebra.support.progress import Progress
from . import quadrature

Curve = Callable[[Array], Array]

_DEGREE, _TOLERANCE, _ROUNDING, _NARROWEST, _MOST_PIECES = 14, 5e-12, 2e-15, 1e-12, 500
_LOWEST, _HIGHEST = -700.0, 700.0  # Of log t.
_STEEP, _NEAR_AN_END = 1e-3, 2e-10  # So narrow a piece lies near the end of a support.
_BLUR, _NEGLIGIBLE = 1e-13, 1e-295
_NODES = np.polynomial.chebyshev.chebpts1(_DEGREE + 1)
_TO_COEFFICIENTS = np.linalg.inv(np.polynomial.chebyshev.chebvander(_NODES, _DEGREE))


class LogTable:
    """log f against log t, as a Chebyshev series on each piece (Trefethen, Approximation Theory
    and Approximation Practice). A piece is halved until its last coefficients vanish.

    Between two of the `marks`, the function must hide no narrow peak.
    """

    def __init__(self, curve: Curve, marks: Array) -> None:
        self.marks = marks
        ends = np.unique([_LOWEST, _HIGHEST, *np.log(marks[marks > 0]).clip(_LOWEST, _HIGHEST)])
        lows, highs, done = ends[:-1], ends[1:], []
        with Progress("tabulating a lifetime") as progress:
            while len(lows):
                if len(lows) > _MOST_PIECES:
                    raise InputError("a lifetime is too rough to be added to another")
                series, is_done = _fitted(curve, lows, highs)
                done.append((lows[is_done], highs[is_done], series[is_done]))
                lows, highs, middles = lows[~is_done], highs[~is_done], (lows + highs)[~is_done] / 2
                lows, highs = np.append(lows, middles), np.append(middles, highs)
                progress.advance()
        lows, highs, series = map(np.concatenate, zip(*done, strict=True))
        order = np.argsort(lows)
        self._lows, self._widths = lows[order], (highs - lows)[order]
        self._series = np.ascontiguousarray(series[order].T)

    def __call__(self, times: Array) -> Array:
        return np.asarray(np.exp(self.log(times)))

    def log(self, times: Array) -> Array:
        with np.errstate(divide="ignore"):
            logs = np.log(times).clip(_LOWEST, _HIGHEST)
        piece = np.searchsorted(self._lows, logs, side="right") - 1
        twice = 4 * (logs - self._lows[piece]) / self._widths[piece] - 2
        last, before = np.zeros(logs.shape), np.zeros(logs.shape)
        for coefficients in self._series[:0:-1]:  # Clenshaw's recurrence.
            last, before = coefficients[piece] + twice * last - before, last
        return np.asarray(self._series[0][piece] + twice / 2 * last - before)


def _fitted(curve: Curve, lows: Array, highs: Array) -> tuple[Array, Array]:
    """The series of each piece, and whether it will do."""
    widths = highs - lows
    times = np.exp(lows[:, None] + widths[:, None] * (_NODES + 1) / 2)
    values = np.nan_to_num(curve(times.ravel()).reshape(times.shape), posinf=1e300)
    logs = np.log(np.maximum(values, 5e-324))
    series = logs @ _TO_COEFFICIENTS.T
    # Where it is steep, the rounding of the time itself is the limit.
    slopes = np.ptp(logs, axis=1) / widths
    noise = _ROUNDING * (abs(logs).max(axis=1) + 10 * slopes * (1 + abs(lows)))
    is_smooth = (
        abs(series[:, -2:]).max(axis=1)
        <= np.where(widths < _STEEP, _NEAR_AN_END, _TOLERANCE) + noise
    )
    is_zero, is_narrow = values.max(axis=1) < _NEGLIGIBLE, widths < _NARROWEST * (1 + abs(lows))
    is_flat = is_zero | (is_narrow & ~is_smooth)
    series[is_flat, 1:], series[is_zero, 0] = 0, -2000
    return series, is_smooth | is_zero | is_narrow


def convolution(first: LogTable, second: LogTable) -> Curve:
    """t -> ∫ first(u) · second(t − u) du over 0..t.

    Each half is taken in the logarithm of the nearer end, where a density may be infinite.
    """

    def half(near: LogTable, far: LogTable, times: Array) -> Array:
        t, near_marks, far_marks = times[:, None], near.marks, far.marks
        steps = t * np.exp(-np.array([0.0, 1, 2, 4, 8, 16, 40, 100, 1400])) / 2
        cuts = np.hstack(
            [steps, np.broadcast_to(near_marks, (len(t), len(near_marks))), t - far_marks]
        )
        logs = np.log(np.sort(np.minimum(np.maximum(cuts, np.exp(_LOWEST)), t / 2), axis=1))
        owners, pieces = np.nonzero(np.diff(logs, axis=1) > 0)

        def integrand(own: Array, at: Array) -> Array:
            u = np.exp(at)
            return np.asarray(np.exp(at + near.log(u) + far.log(times[own] - u)))

        lows, highs = logs[owners, pieces], logs[owners, pieces + 1]
        return quadrature.over_pieces(integrand, owners, lows, highs, len(times), _BLUR)

    return lambda times: half(first, second, times) + half(second, first, times)
