"""Structures whose levels are the values that a function of their inputs' performances takes."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.operations import principal
from ...algebra.diagrams.unfolding import ArrayRule, Unfolding
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import require_memory
from ...algebra.support.errors import InputError, LimitError
from ...algebra.support.rationals import over_common_denominator
from .components import MAX_STATE
from .structure import Arguments, Outputs, Structure

Scale = Sequence[Fraction]
"""The performance of each state."""
OPERATIONS = {"total": np.add, "bottleneck": np.minimum, "best": np.maximum}
_DENSE_SUMS = 10**6


def _require_levels(count: int) -> None:
    if count < 2:
        raise InputError("the performance is the same in every state, so there is no level")
    if count > MAX_STATE + 1:
        raise LimitError(
            f"the performance may take over {MAX_STATE + 1:,} values: round the outputs"
        )


def _sums(values: Sequence[Sequence[int]]) -> Array:
    if sum(row[-1] for row in values) <= _DENSE_SUMS:
        bits = 1  # Bit s is set if the sum s can occur.
        for row in values:
            shifted, bits = bits, 0
            for value in row:
                bits |= shifted << value
        packed = np.frombuffer(bits.to_bytes(bits.bit_length() // 8 + 1, "little"), np.uint8)
        return np.flatnonzero(np.unpackbits(packed, bitorder="little"))
    sums = np.zeros(1, dtype=np.int64)
    for row in values:
        require_memory(32 * len(sums) * len(row), "listing the performances")
        sums = np.unique(np.add.outer(sums, row))
        _require_levels(max(len(sums), 2))
    return sums


class _OnItsOwnScale(Structure):
    def has_own_scale(self) -> bool:
        return True


class Unit(_OnItsOwnScale):
    """One component, each of whose states has an output."""

    def __init__(self, scale: Scale) -> None:
        super().__init__((len(scale) - 1,), len(scale) - 1)
        self._scale = scale

    def performances(self) -> Scale:
        return self._scale

    def state(self, vector: Vector) -> int:
        return vector[0]

    def key(self) -> Hashable:
        return "unit", tuple(self._scale)

    def arguments(self, names: Sequence[str]) -> Arguments:
        return {"type": "unit", "performances": list(self._scale)}

    def description(self) -> str:
        return f"a unit with performances from {self._scale[0]} to {self._scale[-1]}"

    def flatten(self, level: int) -> Diagram:
        return principal({0: level})


class Combination(_OnItsOwnScale):
    """The total, the least or the greatest. `kept` are the levels' performances, if not all."""

    def __init__(self, operation: str, scales: Sequence[Scale], kept: Scale | None = None) -> None:
        self._operation, self._scales, self._kept = operation, scales, kept
        whole, self._unit = over_common_denominator([*chain.from_iterable(scales), *(kept or ())])
        numbers = iter(whole)
        rows = [[next(numbers) for _ in scale] for scale in scales]
        lows, highs = [row[0] for row in rows], [row[-1] for row in rows]
        adding = operation == "total"
        self._least = sum(lows) if adding else min(lows)
        values = [[x - (row[0] if adding else self._least) for x in row] for row in rows]
        if sum(row[-1] for row in values) >= 2**62:
            raise LimitError("the performances, over one denominator, add up to more than 2^62")
        if kept is not None:
            levels = np.array([x - self._least for x in numbers])
        elif adding:
            levels = _sums(values)
        else:
            choose = min if operation == "bottleneck" else max
            levels = np.unique(np.concatenate(values))
            low, high = (choose(each) - self._least for each in (lows, highs))
            levels = levels[(low <= levels) & (levels <= high)]
        _require_levels(len(levels))
        super().__init__(tuple(len(scale) - 1 for scale in scales), len(levels) - 1)
        self._outputs = Outputs(operation, values, levels)

    @cached_property
    def _performances(self) -> Scale:
        unit = None if self._unit == 1 else self._unit  # With none, no gcd is taken.
        return [Fraction(x + self._least, unit) for x in self._outputs.levels.tolist()]

    def performances(self) -> Scale:
        return self._performances

    def outputs(self) -> Outputs:
        return self._outputs

    def _level_of(self, values: Array) -> Array:
        return np.asarray(np.maximum(np.searchsorted(self._outputs.levels, values, "right") - 1, 0))

    def state(self, vector: Vector) -> int:
        values = [row[state] for row, state in zip(self._outputs.values, vector, strict=True)]
        return int(self._level_of(OPERATIONS[self._operation].reduce(values)))

    def key(self) -> Hashable:
        return self._operation, tuple(map(tuple, self._scales)), self._outputs.levels.tobytes()

    def arguments(self, names: Sequence[str]) -> Arguments:
        kept = {} if self._kept is None else {"levels": list(self._kept)}
        return {"type": self._operation, "performances": list(map(list, self._scales)), **kept}

    def description(self) -> str:
        span = f"from {self.performances()[0]} to {self.performances()[-1]}"
        return f"the {self._operation} of {len(self._scales):,} performances, {span}"

    def roles(self) -> Sequence[Hashable]:
        return list(map(tuple, self._scales))

    def all_levels(self) -> Unfolding:
        return self.unfolding("outputs", self._rule)

    def _rule(self) -> ArrayRule:
        """A state is the total, the least or the greatest so far."""
        values, operation = self._outputs.values, OPERATIONS[self._operation]

        def step(depth: int, states: Array) -> tuple[Array, Array, Array]:
            after = operation(states[:, None], np.array(values[depth])[:, None])
            undecided = np.zeros(after.shape[1:], dtype=bool)
            return after, undecided, undecided

        exponents = {i: tuple(range(len(row))) for i, row in enumerate(values)}
        start = values[0][-1] if self._operation == "bottleneck" else 0
        return ArrayRule(
            exponents, [start], step, None, lambda x: self._level_of(x[0]), self.max_level
        )


def first_fall(table: Array) -> tuple[Vector, Vector] | None:
    """Two neighbouring vectors of which the higher has the lower value."""
    for axis in range(table.ndim):
        for low in np.argwhere(np.diff(table, axis=axis) < 0)[:1].tolist():
            return tuple(low), tuple(a + (i == axis) for i, a in enumerate(low))
    return None


class Tabulated(_OnItsOwnScale):
    """Any monotone function, by its value for each state vector. The first input varies slowest."""

    def __init__(self, values: Scale, max_states: Vector) -> None:
        self._scale = sorted(set(values))
        _require_levels(len(self._scale))
        super().__init__(max_states, len(self._scale) - 1)
        places = {value: place for place, value in enumerate(self._scale)}
        self.table = np.array([places[value] for value in values]).reshape(
            [m + 1 for m in max_states]
        )

    def performances(self) -> Scale:
        return self._scale

    def state(self, vector: Vector) -> int:
        return int(self.table[vector])

    def key(self) -> Hashable:
        return "tabulated", self.max_states, tuple(self._scale), self.table.tobytes()

    def arguments(self, names: Sequence[str]) -> Arguments:
        values = [self._scale[level] for level in self.table.ravel().tolist()]
        return {"type": "performance-table", "max_states": self.max_states, "values": values}

    def description(self) -> str:
        return f"a function of {len(self.max_states):,} performances"

    def all_levels(self) -> Unfolding:
        return self.unfolding("table", self._rule)

    def _rule(self) -> ArrayRule:
        """A state is the place in the table so far."""

        def step(depth: int, places: Array) -> tuple[Array, Array, Array]:
            size = self.table.shape[depth]
            after = places[:, None] * size + np.arange(size)[:, None]
            undecided = np.zeros(after.shape[1:], dtype=bool)
            return after, undecided, undecided

        exponents = {i: tuple(range(size)) for i, size in enumerate(self.table.shape)}
        return ArrayRule(
            exponents,
            [0],
            step,
            self.table.size,
            lambda x: self.table.ravel()[x[0]],
            self.max_level,
        )
