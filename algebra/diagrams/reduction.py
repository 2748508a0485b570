"""Merging equal nodes, a whole layer at a time."""

from collections.abc import Sequence

import numpy as np

from ..support.arrays import Array
from . import kernel
from .diagram import TOP, UNIT, ZERO, Diagram, Layer

_DIRECT_SLOTS = 1 << 19
_SCATTER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio
ENDS = np.array([ZERO, UNIT], dtype=np.int32)


def _first_in_slot(slots: Array, size: int, places: Array) -> Array:
    table = np.empty(size, dtype=np.int32)
    table[slots[::-1]] = places[::-1]
    found = table.take(slots)
    # NumPy does not promise which of repeated writes stays. It is the last as a rule.
    late = (found > places).nonzero()[0]
    if len(late):
        np.minimum.at(table, slots[late], places[late])
        return table.take(slots)
    return found


def _first_equal(keys: Array, size: int, places: Array) -> Array:
    """For each key in 0..size-1, the first place that holds it. Hashing beats a sort."""
    if size <= max(_DIRECT_SLOTS, 8 * len(keys)):
        return _first_in_slot(keys, size, places)
    first = np.empty_like(places)
    mixed = keys.view(np.uint64)
    while len(places):
        bits = len(places).bit_length() + 1
        mixed = mixed * _SCATTER
        found = _first_in_slot((mixed >> np.uint64(64 - bits)).view(np.int64), 1 << bits, places)
        first[places] = found
        collided = np.flatnonzero(keys.take(found) != keys.take(places))
        places, mixed = places.take(collided), mixed.take(collided)
    return first


def _numbered(keys: Array, size: int) -> tuple[Array, Array]:
    """Where each distinct key first stands, and for every key its number among those."""
    if kernel.COMPILED:
        leaders = np.empty(len(keys), dtype=np.int32)
        slots = np.zeros(2 << min(size, len(keys)).bit_length(), dtype=np.int32)
        count = kernel.number_keys(keys.data, slots.data, leaders.data)
        return leaders[:count], keys.astype(np.int32)
    # Interpreted, that loop would be far slower than NumPy.
    places = np.arange(len(keys), dtype=np.int32)
    first = _first_equal(keys, size, places)
    leaders = (first == places).nonzero()[0]
    numbers = np.empty_like(places)
    numbers[leaders] = places[: len(leaders)]
    return leaders, numbers.take(first)


def distinct_columns(matrix: Array, bound: int | None = None) -> tuple[Array, Array]:
    """Where each distinct column first stands, and for every column its number among those.

    Entries are in 0..bound-1; without `bound`, each row is measured.
    """
    rows, count = matrix.shape
    if not rows or not count:
        return np.zeros(min(count, 1), dtype=np.int32), np.zeros(count, dtype=np.int32)
    bounds = [bound] * rows if bound else [int(most) + 1 for most in matrix.max(axis=1)]
    keys, size = matrix[0].astype(np.int64), bounds[0]
    for index in range(1, rows):
        row, radix = matrix[index], bounds[index]
        if radix > 1 << 31:
            row, radix = np.unique(row, return_inverse=True)[1], count
        if size * radix >= 1 << 63:
            keys, size = _numbered(keys, size)[1].astype(np.int64), count
        keys *= radix
        keys += row
        size *= radix
    return _numbered(keys, size)


def distinct_among(matrix: Array, places: Array, bound: int | None) -> tuple[Array, Array]:
    """The distinct columns among those at `places`, and the number of each of these."""
    packs = kernel.COMPILED and matrix.dtype in (np.uint8, np.int32) and matrix.size > 0
    radix = (bound or int(matrix.max()) + 1) if packs else 0
    if not 0 < radix < 1 << 31:
        matrix = matrix.take(places, axis=1)
        leaders, numbers = distinct_columns(matrix, bound)
        return matrix.take(leaders, axis=1), numbers
    matrix, places = np.ascontiguousarray(matrix), places.astype(np.int64, copy=False)
    keys, size, row = np.zeros(len(places), dtype=np.int64), 1, 0
    while row < len(matrix):  # As many rows at a time as fit into a key.
        last = row
        while last < len(matrix) and size * radix < 1 << 63:
            last, size = last + 1, size * radix
        kernel.pack_columns(matrix[row:last].data, places.data, radix, keys.data)
        leaders, numbers = _numbered(keys, size)
        size, row = len(leaders), last
    return matrix.take(places.take(leaders), axis=1), numbers


def deciding_rows(children: Array) -> list[int]:
    """Row 0, and the rows that differ from the one before."""
    if len(children) == 2:
        return [0, 1] if children[0].tobytes() != children[1].tobytes() else [0]
    return [0, *((children[1:] != children[:-1]).any(axis=1).nonzero()[0] + 1).tolist()]


def reduced(layers: Sequence[Layer], ends: Array = ENDS) -> Diagram:
    """The reduced diagram of layers whose nodes can all be reached from the top.

    `ends` says, for each node below the last layer, whether it is ZERO or UNIT.
    """
    result: list[Layer] = []
    labels, width = ends, 2
    steady = None
    for variable, exponents, children in reversed(layers):
        if children is steady:
            result.append(Layer(variable, *result[-1][1:]))
            continue
        slices = labels.take(children)
        rows = deciding_rows(slices)
        if len(rows) == 1:
            labels, steady = slices[0], None
            continue
        if len(rows) < len(exponents):
            slices, exponents = slices[rows], tuple(exponents[row] for row in rows)
        leaders, merged = distinct_columns(slices, width)
        result.append(Layer(variable, exponents, slices.take(leaders, axis=1)))
        # In a long system, one table soon maps the labels to themselves.
        steady = children if merged.tobytes() == labels.tobytes() else None
        labels, width = merged, len(leaders)
    return Diagram(tuple(reversed(result)), int(labels[TOP]))


def pruned(layers: Sequence[Layer], root: int = TOP) -> list[Layer]:
    """The layers without the nodes that cannot be reached from `root`."""
    result = []
    nodes = np.array([ZERO, UNIT, root])
    for variable, exponents, children in layers:
        slices = children.take(nodes, axis=1)
        reached = np.bincount(slices.ravel()) > 0
        numbers = reached.cumsum(dtype=np.int32) - 1
        result.append(Layer(variable, exponents, numbers.take(slices)))
        nodes = reached.nonzero()[0]
    return result


def restricted(diagram: Diagram, variable: int, exponent: int) -> Diagram:
    """The slice of a diagram at one exponent of any one variable."""
    if variable not in diagram.order:
        return diagram
    layers = [
        Layer(variable, (0,), layer.children[layer.branch(exponent)][None])
        if layer.variable == variable
        else layer
        for layer in diagram.layers
    ]
    return reduced(pruned(layers))
