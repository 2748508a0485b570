"""Integrals and roots in floats. Over all of time they work in log t, so no scale is special."""

import math
from collections.abc import Callable

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError

Curves = Callable[[Array], Array]
"""times -> values, indexed [curve, time]."""

_LOGS = np.arange(-700.0, 701.0, 4)  # Times from 1e-304 to 1e304.
_NEGLIGIBLE, _TOLERANCE = 1e-15, 1e-12
_MOST_ROUNDS, _MOST_PIECES = 60, 5000
_MOST_HALVINGS, _MARGIN = 1100, 2.0**-48


def _lobatto(count: int) -> tuple[Array, Array]:
    """On 0..1. The rule has both ends among its nodes, so no jump can hide beside one."""
    legendre = np.polynomial.Legendre.basis(count - 1)
    nodes = np.concatenate([[-1], np.real(legendre.deriv().roots()), [1]])
    return (nodes + 1) / 2, 1 / (count * (count - 1) * legendre(nodes) ** 2)


def integrals(curves: Curves, noise: Array | float = 0.0) -> Array:
    """∫ f dt from 0 to ∞ for each curve. A piece is halved until its halves agree with it.

    `noise` is each curve's own relative error, if that is above a float's.
    """

    def integrand(logs: Array) -> Array:
        times = np.exp(logs.ravel())
        return np.asarray(curves(times) * times).reshape(-1, *logs.shape)

    coarse = integrand(_LOGS)
    peaks = coarse.max(axis=1, keepdims=True)
    endless = (coarse[:, -1] >= coarse[:, -2] * (1 - 1e-9)) & (coarse[:, -1] > 0)
    used = np.flatnonzero((coarse > _NEGLIGIBLE * peaks)[~endless].any(axis=0))
    if not len(used):
        return np.where(endless, np.inf, 0.0)
    if used[0] == 0 or used[-1] == len(_LOGS) - 1 or not np.isfinite(peaks).all():
        raise InputError("the integral over time does not settle between 1e-300 and 1e300")
    nodes, weights = _lobatto(12)
    tolerance = (_TOLERANCE + np.broadcast_to(noise, endless.shape))[~endless]

    def areas(starts: Array, width: float) -> Array:
        return np.asarray(integrand(starts[:, None] + width * nodes)[~endless] @ weights * width)

    starts, width = _LOGS[used[0] - 1 : used[-1] + 1], 4.0
    wholes, settled = areas(starts, width), np.zeros((~endless).sum())
    for _ in range(_MOST_ROUNDS):
        width /= 2
        starts = np.stack([starts, starts + width], axis=1)
        halves = areas(starts.ravel(), width).reshape(len(wholes), -1, 2)
        totals = settled + halves.sum(axis=(1, 2))
        rough = (abs(halves.sum(axis=2) - wholes) > (tolerance * totals)[:, None]).any(axis=0)
        settled += halves[:, ~rough].sum(axis=(1, 2))
        starts, wholes = starts[rough].ravel(), halves[:, rough].reshape(len(wholes), -1)
        if not len(starts):
            found = np.full(len(endless), np.inf)
            found[~endless] = settled
            return found
        if len(starts) > _MOST_PIECES:
            break
    raise InputError("the integral over time does not settle to 9 digits")


def over_pieces(
    curve: Callable[[Array, Array], Array],
    owners: Array,
    lows: Array,
    highs: Array,
    count: int,
    blur: float = 0.0,
) -> Array:
    """So many integrals, each over the pieces that it owns. `curve` takes owners and points.

    It may jump where two pieces meet, so the rule keeps a few roundings away from their ends. A
    point is known only to that margin, and to the `blur`, which limits what halving can gain.
    """
    nodes, weights = _lobatto(12)

    def areas(owners: Array, lows: Array, highs: Array) -> tuple[Array, Array]:
        widths = highs - lows
        left, right = (np.minimum(_MARGIN * abs(end), widths / 4) for end in (lows, highs))
        points = lows[:, None] + widths[:, None] * nodes
        points = points.clip((lows + left)[:, None], (highs - right)[:, None])
        found = curve(np.repeat(owners, len(nodes)), points.ravel()).reshape(points.shape)
        return found @ weights * widths, np.ptp(found, axis=1) * (_MARGIN * abs(highs) + blur)

    wholes, settled, most = areas(owners, lows, highs)[0], np.zeros(count), 20 * len(lows)
    for _ in range(_MOST_HALVINGS):
        if not len(lows):
            return settled
        if len(lows) > most + _MOST_PIECES:
            break
        middles = (lows + highs) / 2
        owners, lows, highs = (
            np.tile(owners, 2),
            np.append(lows, middles),
            np.append(middles, highs),
        )
        halves, noise = areas(owners, lows, highs)
        totals = settled + np.bincount(owners, halves, count)
        errors = abs(halves.reshape(2, -1).sum(axis=0) - wholes) - noise.reshape(2, -1).sum(axis=0)
        rough = np.tile(errors, 2) > _TOLERANCE * totals[owners] + 1e-305
        settled += np.bincount(owners[~rough], halves[~rough], count)
        owners, lows, highs, wholes = owners[rough], lows[rough], highs[rough], halves[rough]
    raise InputError("the integral over time does not settle to 9 digits")


def first_time(has_come: Callable[[Array], Array], points: int) -> float:
    """When a condition comes true for good. So many `points` are tried at once."""
    low, high = _LOGS[0], _LOGS[-1]
    early, late = has_come(np.exp([low, high]))
    if early or not late:
        return 0.0 if early else math.inf
    while high - low > 3e-13:
        logs = np.linspace(low, high, points + 2)
        first = int(np.append(has_come(np.exp(logs[1:-1])), True).argmax())
        low, high = logs[first : first + 2]
    return math.exp((low + high) / 2)
