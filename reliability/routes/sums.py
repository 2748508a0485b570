"""The route for a structure that needs only the sum of its components' states.

The law of a sum is a convolution, and alike components give a power. A level of k-out-of-n
with one threshold is such a sum too, of the indicators X ≥ j.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import require_memory
from ...algebra.support.progress import Progress
from ..rings.arithmetic import Element
from .flat import Critical
from .weights import Weights

_TASK = "adding up the components"


class _Sum(NamedTuple):
    """masses[i] is the weight of the sum `least` + i."""

    least: int
    masses: Array


class _Adder:
    """Adds independent sums. All that reach `cap` count as `cap`."""

    def __init__(self, weights: Weights, cap: int, progress: Progress) -> None:
        self._weights, self._ring, self._cap, self._progress = weights, weights.ring, cap, progress
        self.nothing = _Sum(0, weights.ring.ends()[1:])
        self.scale = weights.scale_of(range(len(weights.types)))
        require_memory(cap * self.scale.bit_length() / 2, "the exact pass", "floats (exact=False)")

    def _capped(self, least: int, masses: Array) -> _Sum:
        kept = max(self._cap - least, 0)
        if len(masses) > kept + 1:
            masses = np.concatenate([masses[:kept], masses[kept:].sum(axis=0, keepdims=True)])
        if self._ring.in_floats and len(masses) > 64:  # Far tails underflow to 0.
            live = np.flatnonzero(masses.reshape(len(masses), -1).any(axis=1))
            return _Sum(min(least + int(live[0]), self._cap), masses[live[0] : live[-1] + 1])
        return _Sum(min(least, self._cap), masses)

    def add(self, first: _Sum, second: _Sum) -> _Sum:
        self._progress.advance()
        masses = self._ring.convolve(first.masses, second.masses)
        return self._capped(first.least + second.least, masses)

    def add_all(self, parts: list[_Sum]) -> _Sum:
        """In pairs where a ring convolves two long rows quickly, and otherwise one by one."""
        while len(parts) > 1 and self._ring.holds_numbers:
            odd = parts[-1:] if len(parts) % 2 else []
            parts = [*map(self.add, parts[::2], parts[1::2]), *odd]
        total = parts[0]
        for part in parts[1:]:
            total = self.add(total, part)
        return total

    def alike(self, kind: int, count: int) -> _Sum:
        """The sum of so many components of one type."""
        ring, row = self._ring, self._weights.rows[kind]
        if count <= 1:
            return self._capped(0, row) if count else self.nothing
        if len(row) == 2 and ring.is_exact and count > self._cap:
            first = ring.binomial(count, row[0], row[1], self._cap)
            rest = ring.powers(row[0] + row[1], count, 1) - ring.array([ring.total(first)])
            return _Sum(0, np.concatenate([first, rest]))
        if len(row) == 2:
            return self._capped(0, ring.binomial(count, row[0], row[1], count + 1))
        if ring.is_exact and not ring.holds_numbers:  # Squaring a long polynomial is slow.
            return self.add_all([self._capped(0, row)] * count)
        half = self.alike(kind, count // 2)
        total = self.add(self.add(half, half), self.alike(kind, count % 2))
        if ring.in_floats:  # Or the rounding of the row's sum would be raised to the power too.
            return _Sum(total.least, total.masses / total.masses.sum(axis=0))
        return total

    def between(self, total: _Sum, starts: Sequence[int], scale: int) -> list[Element]:
        """The chances of a sum below starts[0], from there to below starts[1], and so on."""
        places = [0, *(max(start - total.least, 0) for start in starts), len(total.masses)]
        zero = self._ring.ends()[0]
        sums = (
            total.masses[a]
            if a + 1 == b <= places[-1]
            else self._ring.total(total.masses[a:b]) + zero
            for a, b in pairwise(places)
        )
        return [self._ring.quotient(value, scale) for value in sums]


def _mirrored_needs(weights: Weights, needs: Vector) -> Vector | None:
    """The thresholds of the dual, if adding up the shortfalls m − x takes shorter rows."""
    most = sum((len(weights.rows[kind]) - 1) * count for kind, count in weights.counts().items())
    return tuple(most - k + 1 for k in needs[::-1]) if most - needs[0] + 1 < needs[-1] else None


def distribution(weights: Weights, needs: Vector) -> list[Element]:
    """The chances that the sum reaches just j of the rising thresholds, for each j."""
    if (mirrored := _mirrored_needs(weights, needs)) is not None:
        return distribution(weights.mirrored(), mirrored)[::-1]
    with Progress(_TASK) as progress:
        adder = _Adder(weights, needs[-1], progress)
        total = adder.add_all([adder.alike(*each) for each in weights.counts().items()])
    return adder.between(total, needs, adder.scale)


def critical_states(weights: Weights, need: int) -> dict[int, Critical]:
    """For each type: a component is critical at what the sum of the others lacks."""
    if (mirrored := _mirrored_needs(weights, (need,))) is not None:
        found = critical_states(weights.mirrored(), mirrored[0])
        return {kind: row[::-1] for kind, row in found.items()}
    counts, found = weights.counts(), {}
    with Progress(_TASK) as progress:
        adder = _Adder(weights, need, progress)
        whole = {kind: adder.alike(kind, count) for kind, count in counts.items()}
        later = [adder.nothing]
        for kind in list(counts)[:0:-1]:
            later.append(adder.add(later[-1], whole[kind]))
        earlier = adder.nothing
        for kind, count in counts.items():
            others = adder.add(adder.add(earlier, later.pop()), adder.alike(kind, count - 1))
            starts = range(need - len(weights.rows[kind]) + 1, need + 1)
            found[kind] = adder.between(others, starts, adder.scale // weights.scales[kind])[::-1]
            if later:
                earlier = adder.add(earlier, whole[kind])
    return found
