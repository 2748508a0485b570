"""Seeded quasi-random samples. Random digital shifts of Sobol's points each give an estimate, and
their spread gives its standard error (Owen, Monte Carlo theory, methods and examples, chapter 17).
"""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from importlib import import_module
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.budget import require_memory
from ...algebra.support.errors import InputError, LimitError, warn
from ...algebra.support.progress import Progress
from .symbol_laws import Priors

REPLICATES, _BITS = 16, 30
_MOST_DIMENSIONS = 21_201  # Of scipy's generator.
_HEAVY_TAIL = 0.85  # A little below 1, since the tail's index is only an estimate.

Evaluate = Callable[[Mapping[str, Array]], Array]
"""A column for each uncertain symbol -> the quantity at each point."""


class Estimate(NamedTuple):
    value: float
    error: float


def _estimate(value: float, of_each_replicate: Array) -> Estimate:
    return Estimate(float(value), float(of_each_replicate.std(ddof=1) / math.sqrt(REPLICATES)))


def _levels(dimensions: int, count: int, seed: int) -> Array:
    """Indexed [dimension, sample], one replicate after the other."""
    if dimensions > _MOST_DIMENSIONS:
        raise LimitError(f"the samples can have at most {_MOST_DIMENSIONS:,} dimensions")
    require_memory(40 * dimensions * count, "the samples", "fewer `samples`")
    rng, unit = np.random.default_rng(seed), 2**_BITS
    sobol = import_module("scipy.stats.qmc").Sobol(dimensions, bits=_BITS, seed=rng)
    points = (sobol.random(count // REPLICATES).T * unit).astype(np.uint32)
    shifts = rng.integers(unit, size=(dimensions, REPLICATES, 1), dtype=np.uint32)
    cells = (points[:, None] ^ shifts).reshape(dimensions, count)
    return np.asarray((cells + 0.5) / unit)  # The middle of its cell, and so never 0.


def _tail_index(values: Array) -> float:
    """Hill's estimate of ξ, if the distance d from the median has a tail like d^(−1/ξ).

    It is the mean logarithm of the √n greatest distances, each over the next below them all. The
    moment of order k is infinite if k ξ ≥ 1.
    """
    distances = np.sort(np.abs(values - np.median(values)), axis=None)
    least, *greatest = distances[-1 - math.isqrt(distances.size) :]
    return float(np.log(np.divide(greatest, least)).mean()) if least > 0 else 0.0


def rounded_count(count: int) -> int:
    """Sobol's points are balanced only in powers of 2."""
    return max(1 << (count - 1).bit_length(), 2 * REPLICATES)


def _columns(priors: Priors, levels: Array) -> dict[str, Array]:
    firsts = accumulate(map(len, priors), initial=0)
    return {
        name: column
        for (names, prior), first in zip(priors.items(), firsts, strict=False)
        for name, column in zip(
            names, prior.quantiles(levels[first : first + len(names)]), strict=True
        )
    }


def drawn(priors: Priors, count: int, seed: int) -> dict[str, Array]:
    return _columns(priors, _levels(sum(map(len, priors)), count, seed))


class Samples:
    def __init__(self, priors: Priors, evaluate: Evaluate, count: int, seed: int) -> None:
        self._priors, self._evaluate, self.count, self._seed = priors, evaluate, count, seed

    def _at(self, columns: Mapping[str, Array]) -> Array:
        found = np.broadcast_to(self._evaluate(columns), self.count)
        if not np.isfinite(found).all():
            raise InputError(
                f"the quantity is not finite in {(~np.isfinite(found)).mean():.3g} of the samples"
            )
        return found.reshape(REPLICATES, -1)

    @cached_property
    def values(self) -> Array:
        """Indexed [replicate, sample]."""
        return self._at(drawn(self._priors, self.count, self._seed))

    def _check_tail(self, figure: str, order: int) -> None:
        if order * _tail_index(self.values) > _HEAVY_TAIL:
            warn(
                f"a few far samples decide the {figure}, so it may be far off, beyond its standard "
                "error. For an answer with no bound, it may be infinite. The quantiles are sound"
            )

    def mean(self) -> Estimate:
        self._check_tail("mean", 1)
        return _estimate(self.values.mean(), self.values.mean(axis=1))

    def variance(self) -> Estimate:
        self._check_tail("variance", 2)
        squares = (self.values - self.values.mean()) ** 2
        return _estimate(squares.mean(), squares.mean(axis=1))

    def quantile(self, level: float) -> Estimate:
        """Its error is that of the share of the samples below it, over the density there."""
        value = np.quantile(self.values, level)
        error = _estimate(level, (self.values <= value).mean(axis=1)).error + 0.5 / self.count
        low, high = np.quantile(self.values, np.clip([level - 2 * error, level + 2 * error], 0, 1))
        return Estimate(float(value), float(high - low) / 4)

    def shares(self) -> list[Estimate]:
        """By Saltelli's estimator (2010): the mean of f(B) · (f(A with one from B) − f(A))."""
        if np.ptp(self.values) == 0:
            return [Estimate(0.0, 0.0)] * len(self._priors)
        if len(self._priors) == 1:
            return [Estimate(1.0, 0.0)]
        size = sum(map(len, self._priors))
        levels = _levels(2 * size, self.count, self._seed)
        first, second = _columns(self._priors, levels[:size]), _columns(self._priors, levels[size:])
        at_first, at_second, found = self._at(first), self._at(second), []
        centred = at_second - at_second.mean()
        variance = (at_first.var() + at_second.var()) / 2
        spreads = ((at_first - at_first.mean()) ** 2 + centred**2).mean(axis=1) / 2
        for names in Progress("sampling each symbol's share").over(self._priors):
            mixed = self._at(first | {name: second[name] for name in names})
            parts = (centred * (mixed - at_first)).mean(axis=1)
            with np.errstate(all="ignore"):
                share = parts.mean() / variance
                found.append(_estimate(share, (parts - share * spreads) / variance))
        return found
