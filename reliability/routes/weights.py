"""The rows of independent components inside a ring, with equal rows stored once."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from flint import fmpz

from ...algebra.support.arrays import Array, Vector
from ..rings.arithmetic import Arithmetic, Element
from ..rings.rows import Row


class Weights:
    """Component i is of the type `types[i]`, whose row is `rows[type]` over `scales[type]`."""

    def __init__(
        self,
        ring: Arithmetic,
        rows: Sequence[Array] | Array,
        scales: Sequence[int],
        types: Sequence[int],
    ) -> None:
        self.ring, self.rows, self.scales, self.types = ring, rows, scales, types
        self._grouped: dict[tuple[int, Vector], Array] = {}
        self._splits: dict[tuple[int, int], tuple[Element, Element]] = {}
        self._all_grouped: dict[Vector, Array] = {}

    @property
    def one(self) -> Element:
        return self.ring.number(Fraction(1))

    def counts(self) -> Counter[int]:
        """How many components there are of each type."""
        return Counter(self.types)

    def grouped(self, kind: int, starts: Vector) -> Array:
        """A type's weights for the groups of states that begin at `starts`."""
        if isinstance(self.rows, np.ndarray):  # All the types at once.
            if starts not in self._all_grouped:
                by_state = self._in_groups(self.rows.swapaxes(0, 1), starts)
                self._all_grouped[starts] = by_state.swapaxes(0, 1)
            return self._all_grouped[starts][kind]  # type: ignore[no-any-return]
        if (kind, starts) not in self._grouped:
            self._grouped[kind, starts] = self._in_groups(self.rows[kind], starts)
        return self._grouped[kind, starts]

    def _in_groups(self, row: Array, starts: Vector) -> Array:
        if len(starts) == len(row) == starts[-1] + 1:
            return row
        if row.ndim > 1:  # `reduceat` is slow along a first axis.
            return np.array([row[a:b].sum(axis=0) for a, b in pairwise((*starts, None))])
        if starts[-1] >= len(row):  # A component that lacks the higher states.
            row = np.concatenate([row, self.ring.zeros(starts[-1] + 1 - len(row))])
        return np.add.reduceat(row, starts)

    def row_of(self, component: int) -> list[Element]:
        """P(X = a) for each state."""
        kind = self.types[component]
        return [self.ring.quotient(x, self.scales[kind]) for x in self.rows[kind]]

    def split(self, component: int, state: int) -> tuple[Element, Element]:
        """P(X < a) and P(X ≥ a), for a ≥ 1."""
        kind = self.types[component]
        if (kind, state) not in self._splits:
            below, above = (
                self.ring.quotient(x, self.scales[kind]) for x in self.grouped(kind, (0, state))
            )
            self._splits[kind, state] = below, above
        return self._splits[kind, state]

    def scale_of(self, components: Sequence[int]) -> Any:
        """The denominator of a pass over these components."""
        if not self.ring.is_exact:
            return 1
        times = Counter(self.scales[self.types[i]] for i in components)
        return math.prod(fmpz(scale) ** count for scale, count in times.items())

    def holding(self, states: Mapping[int, int]) -> "Weights":
        """With these components in these states for sure."""
        rows, scales, types = list(self.rows), list(self.scales), list(self.types)
        sure: dict[tuple[int, int], int] = {}
        for i, state in states.items():
            if (key := (len(rows[types[i]]), state)) not in sure:
                sure[key] = len(rows)
                rows.append(self.ring.ends().take([int(a == state) for a in range(key[0])], axis=0))
                scales.append(1)
            types[i] = sure[key]
        return Weights(self.ring, rows, scales, types).among(range(len(types)))

    def among(self, components: Iterable[int]) -> "Weights":
        numbers: dict[int, int] = {}
        types = [numbers.setdefault(self.types[i], len(numbers)) for i in components]
        rows, scales = [self.rows[k] for k in numbers], [self.scales[k] for k in numbers]
        return Weights(self.ring, rows, scales, types)

    def mirrored(self) -> "Weights":
        """The law of m − X."""
        return Weights(self.ring, [row[::-1] for row in self.rows], self.scales, self.types)

    def at_threshold(self, state: int) -> "Weights":
        """The law of the indicators X ≥ a."""
        rows = [self.grouped(kind, (0, state)) for kind in range(len(self.rows))]
        return Weights(self.ring, rows, self.scales, self.types)

    def certain_states(self) -> dict[int, int]:
        """The components that can be in one state only, with that state."""
        if not self.ring.holds_numbers:
            return {}
        if isinstance(self.rows, np.ndarray):
            kinds = np.flatnonzero(np.count_nonzero(self.rows, axis=1) == 1).tolist()
        else:
            kinds = [kind for kind, row in enumerate(self.rows) if np.count_nonzero(row != 0) == 1]
        states = {kind: int((self.rows[kind] != 0).argmax()) for kind in kinds}
        return {i: states[t] for i, t in enumerate(self.types) if t in states} if states else {}


def numbered(keys: Iterable[Hashable]) -> tuple[list[int], list[int]]:
    """The place where each distinct key first stands, and for every key its number."""
    firsts: dict[Hashable, int] = {}
    places = [firsts.setdefault(key, place) for place, key in enumerate(keys)]
    numbers = {place: number for number, place in enumerate(firsts.values())}
    return list(numbers), [numbers[place] for place in places]


def weights_of(each: Sequence[Row], ring: Arithmetic) -> Weights:
    """Components are of one type when their rows are equal, however they were given."""
    places, copies = numbered(map(id, each))  # Hashing every row would be slow.
    given = [each[place] for place in places]
    scaled = [ring.scaled(row) for row in given]
    firsts, types = numbered(
        ring.key(weights, scale) or row for row, (weights, scale) in zip(given, scaled, strict=True)
    )
    rows, scales = [scaled[i][0] for i in firsts], [scaled[i][1] for i in firsts]
    if ring.in_floats and not ring.holds_numbers:  # A sweep gives [q, p] any values.
        rows = [ring.stochastic(row[None])[0] for row in rows]
    return Weights(ring, rows, scales, [types[copy] for copy in copies])
