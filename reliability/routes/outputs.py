"""The route for the total, the least or the greatest of the components' outputs."""

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.budget import require_memory
from ...algebra.support.progress import Progress
from ...systems.structures.structure import Outputs
from ..rings.arithmetic import Element
from .weights import Weights

_TASK = "combining the outputs"
_DENSE_SHARE = 20


def _is_dense(outputs: Outputs) -> bool:
    """Whether a row with a place for every whole number is not mostly empty."""
    return sum(row[-1] for row in outputs.values) <= _DENSE_SHARE * len(outputs.levels)


def _sparse_total(weights: Weights, outputs: Outputs) -> tuple[Array, Array]:
    """Only the sums that can occur, from the states that can."""
    ring = weights.ring
    sums, masses = np.zeros(1, dtype=np.int64), ring.ends()[1:]
    for i in Progress(_TASK).over(range(len(weights.types))):
        row = weights.rows[weights.types[i]]
        (states,) = (row != 0).reshape(len(row), -1).any(axis=1).nonzero()
        require_memory(100 * len(states) * masses.size, _TASK)
        every = np.add.outer(np.take(outputs.values[i], states), sums)
        sums, places = np.unique(every, return_inverse=True)
        masses = ring.spread(row[states], places.reshape(every.shape), masses)
    return sums, masses


def _total(weights: Weights, outputs: Outputs) -> tuple[Array, Array]:
    ring, masses = weights.ring, weights.ring.ends()[1:]
    bits = weights.scale_of(range(len(weights.types))).bit_length()
    require_memory(int(outputs.levels[-1]) * bits / 4, "the exact pass", "floats (exact=False)")
    for i in Progress(_TASK).over(range(len(weights.types))):
        row, values = weights.rows[weights.types[i]], outputs.values[i]
        after = ring.zeros(len(masses) + values[-1])
        for state, value in enumerate(values):
            after[value : value + len(masses)] += row[state : state + 1] * masses
        masses = ring.checked(after)
    return np.arange(len(masses)), masses


def _least(weights: Weights, outputs: Outputs, sign: int) -> tuple[Array, Array]:
    """With the sign −1, the greatest. Of two, one is at the value, and the other there or above."""
    ring, masses = weights.ring, None
    grid = np.unique(sign * np.concatenate(outputs.values))

    def above(row: Array) -> Array:
        return np.concatenate([row[:0:-1].cumsum(axis=0)[::-1], ring.zeros(1)])

    for i in Progress(_TASK).over(range(len(weights.types))):
        row = ring.zeros(len(grid))
        np.add.at(
            row,
            grid.searchsorted(sign * np.array(outputs.values[i])),
            weights.rows[weights.types[i]],
        )
        masses = (
            row
            if masses is None
            else ring.checked(masses * (row + above(row)) + above(masses) * row)
        )
    assert masses is not None
    return (sign * grid)[::sign], masses[::sign]


def distribution(weights: Weights, outputs: Outputs) -> list[Element]:
    if outputs.operation == "total":
        values, masses = (_total if _is_dense(outputs) else _sparse_total)(weights, outputs)
    else:
        values, masses = _least(weights, outputs, 1 if outputs.operation == "bottleneck" else -1)
    found = weights.ring.zeros(len(outputs.levels))
    np.add.at(found, np.maximum(outputs.levels.searchsorted(values, "right") - 1, 0), masses)
    if not weights.ring.is_exact:
        return list(found)
    scale = weights.scale_of(range(len(weights.types)))
    return [weights.ring.quotient(mass, scale) for mass in found]
