"""Integrals and roots over all of time, in floats. They work in log t, so no scale is special."""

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
