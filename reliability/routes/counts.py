"""The route for k-out-of-n over a few types of component, with thresholds in any order.

Let N_l components be in state l or above. The system is an ideal in N_1..N_M, and for alike
components N_M, N_(M−1), ..., N_1 is a Markov chain with binomial steps. With several types
there is a count for each, and each type's step acts along its own axis.
"""

import math
from collections.abc import Iterator, Mapping
from functools import reduce

import numpy as np

from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import current_limits
from ...algebra.support.progress import Progress
from ..rings.arithmetic import Element
from .flat import Critical
from .weights import Weights

_FLOAT_SPREAD = 40  # A binomial law underflows outside a range of about 40·√n.


class _Chain:
    """The weight of each way to have so many components of each type still below the level.

    `masses` has an axis for each type, whose place 0 stands for `_fewest` components, and then
    one for labels. Floats hold probabilities. The other rings do not divide: their weights
    leave out the components that are still below, until `total` puts them in.
    """

    def __init__(self, weights: Weights, counts: Mapping[int, int], states: Vector) -> None:
        self._ring, self._states, self._size = weights.ring, states, sum(counts.values())
        self._rows = [weights.grouped(kind, (0, *states)) for kind in counts]
        self._below = [np.cumsum(row, axis=0) for row in self._rows]
        self._fewest = list(counts.values())
        self._place = len(states)
        one = self._ring.ends()[1:]
        self.masses = one.reshape((1,) * len(counts) + one.shape).copy()

    def descend(self) -> Iterator[tuple[int, Array]]:
        """From the highest state down: the state l, and N_l at each place of `masses`."""
        with Progress("counting the components", len(self._states)) as progress:
            for self._place in range(len(self._states), 0, -1):  # noqa: B020
                self._trim()
                for axis in range(len(self._rows)):
                    self._step(axis)
                ranges = zip(self._fewest, self.masses.shape, strict=False)
                below = reduce(np.add.outer, (np.arange(a, a + size) for a, size in ranges))
                yield self._states[self._place - 1], self._size - below
                progress.advance()

    def _trim(self) -> None:
        """Drop the places at either end that have no weight."""
        live = self.masses != 0
        for axis in range(len(self._rows)):
            places = np.flatnonzero(np.moveaxis(live, axis, 0).reshape(live.shape[axis], -1).any(1))
            first, last = (int(places[0]), int(places[-1])) if len(places) else (0, 0)
            self.masses = self.masses[(slice(None),) * axis + (slice(first, last + 1),)]
            self._fewest[axis] += first

    def _step(self, axis: int) -> None:
        """Each component that was still below now either joins the count, or stays below."""
        ring, joins, stays = self._ring, self._rows[axis][self._place], self._ring.ends()[1]
        if ring.in_floats:
            stays, either = self._below[axis][self._place - 1], self._below[axis][self._place]
            joins = np.divide(joins, either, out=np.ones_like(either), where=either > 0)
            stays = np.divide(stays, either, out=np.zeros_like(either), where=either > 0)
        before = np.moveaxis(self.masses, axis, 0)
        columns = before.reshape(len(before), -1, *ring.ends().shape[1:])
        # With z for a component below, this is Σ_m masses[m] · (joins + stays · z)^m.
        fewest = self._fewest[axis]
        common = ring.binomial(fewest, joins, stays, fewest + 1)
        live = np.flatnonzero(common.reshape(len(common), -1).any(1)) if ring.in_floats else None
        first, last = (0, fewest) if live is None else (int(live[0]), int(live[-1]))
        after = ring.convolve(
            ring.substitute(columns, joins, stays), common[first : last + 1, None]
        )
        self.masses = np.moveaxis(after.reshape(-1, *before.shape[1:]), 0, axis)
        self._fewest[axis] = first

    def total(self, masses: Array) -> Array:
        """Their sum for each label."""
        if self._ring.in_floats:
            return np.asarray(masses.sum(axis=tuple(range(len(self._rows)))))
        for below, fewest in zip(self._below, self._fewest, strict=True):
            powers = self._ring.powers(below[self._place - 1], fewest, len(masses))
            masses = self._ring.mix(powers, masses.reshape(len(masses), -1)).reshape(
                masses.shape[1:]
            )
        return masses

    def take(self, places: Array) -> Array:
        """Remove the weight at these places, and return it as an array like `masses`."""
        taken = self._ring.zeros(*self.masses.shape[: len(self._rows) + 1])
        taken[places] = self.masses[places]
        self.masses[places] = self._ring.zeros(1)  # NumPy reads a bare polynomial as a list.
        return taken


def work(weights: Weights, needed: Vector) -> float:
    """About how many nanoseconds `distribution` takes; infinite if it would not fit."""
    ring, counts = weights.ring, weights.counts()
    if len(counts) > 24:
        return math.inf
    sizes = [count + 1.0 for count in counts.values()]
    if ring.in_floats:
        sizes = [min(size, _FLOAT_SPREAD * math.sqrt(size)) for size in sizes]
        cell_time, cell_bytes = 3, 32 * np.size(ring.ends()[0])
    else:
        bits = sum(n * weights.scales[kind].bit_length() for kind, n in counts.items())
        cell_time, cell_bytes = 100 + bits // 100, 200 + bits // 2
    cells = math.prod(sizes)
    if cells * cell_bytes > current_limits().megabytes * 10**6:
        return math.inf
    steps = sum(min(size, max(needed)) for size in sizes)
    return len(needed) * (steps * (cells * cell_time / 2 + 5000) + len(sizes) * 10**5)


def distribution(weights: Weights, needed: Vector) -> list[Element]:
    """P(φ = j) for each j: the system is at the first level, from the top, that has its count."""
    chain = _Chain(weights, weights.counts(), tuple(range(1, len(needed) + 1)))
    found = [chain.total(chain.take(n >= needed[level - 1]))[0] for level, n in chain.descend()]
    found.append(chain.total(chain.masses)[0])
    scale = weights.scale_of(range(len(weights.types)))
    return [weights.ring.quotient(value, scale) for value in reversed(found)]


def _others(weights: Weights, kind: int, states: Vector) -> tuple[_Chain, int]:
    """The chain of all the components but one of this type, and its scale."""
    counts = weights.counts()
    counts[kind] -= 1
    scale = weights.scale_of(range(len(weights.types))) // weights.scales[kind]
    return _Chain(weights, counts, states), scale


def critical_states(weights: Weights, kind: int, needed: Vector, states: Vector) -> Critical:
    """A component is critical at the lowest deciding state where the others are one short."""
    ring, axis = weights.ring, len(weights.counts())
    chain, scale = _others(weights, kind, states)
    found = ring.zeros(len(weights.rows[kind]) + 1)
    for state, n in chain.descend():
        found[0] += chain.total(chain.take(n >= needed[state - 1])).sum()
        one_short = chain.take(n == needed[state - 1] - 1).sum(axis=axis, keepdims=True)
        chain.masses = np.concatenate([chain.masses, one_short], axis=axis)  # A new label.
    for state, value in zip(
        [len(found) - 1, *states[::-1]], chain.total(chain.masses), strict=True
    ):
        found[min(state, len(found) - 1)] += value
    return [ring.quotient(value, scale) for value in found]


def critical_at_state(weights: Weights, kind: int, needed: Vector, state: int) -> Element:
    """That the others are one short at both j and j + 1, and have no higher count."""
    chain, scale = _others(weights, kind, tuple(range(state, len(needed) + 1)))
    for level, n in chain.descend():
        k = needed[level - 1]
        chain.take(n >= k if level > state + 1 else n != k - 1)
    return weights.ring.quotient(chain.total(chain.masses)[0], scale)
