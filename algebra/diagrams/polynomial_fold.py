"""The fold of a diagram whose weights are polynomials in one variable, with whole coefficients.

In the kernel, a coefficient is a row of 64-bit limbs whose carries wait for several layers
(carry-save addition). A node holds only its own range of degrees.
"""

import copy
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from flint import fmpz_poly

from ..support.arrays import Array, objects
from ..support.budget import require_memory
from ..support.progress import Progress
from . import kernel
from .diagram import Diagram, Layer, weighted_sum

Weights = Sequence[Sequence[fmpz_poly]]
"""For each layer, the weight of each branch."""

_TASK = "folding the polynomial"
_WORD_BITS, _LEAST_HEADROOM, _MOST_HEADROOM = 62, 10, 40
_FEWEST_NODES = 30  # A layer, on average. With fewer, flint's own polynomials are quicker.
_LIMBS_FOR_TWO = 500_000  # A thread takes a tenth of a millisecond to start.
_NO_DEGREE = 1 << 40


def in_counts(polynomial: fmpz_poly, degree: int) -> fmpz_poly:
    """The Σ c_i z^i for which the polynomial is Σ c_i p^i (1 − p)^(degree − i)."""
    return _reversed(_reversed(polynomial, degree)(fmpz_poly([1, 1])), degree)


def in_powers(counts: fmpz_poly, degree: int) -> fmpz_poly:
    """The inverse of `in_counts`."""
    return _reversed(_reversed(counts, degree)(fmpz_poly([-1, 1])), degree)


def _reversed(polynomial: fmpz_poly, degree: int) -> fmpz_poly:
    return fmpz_poly([polynomial[i] for i in range(degree, -1, -1)])


def _growth(row: Sequence[fmpz_poly]) -> int:
    """A layer multiplies the largest coefficient by no more than this."""
    return max(sum(abs(int(c)) for weight in row for c in weight.coeffs()), 1)


def suits_kernel(diagram: Diagram) -> bool:
    return kernel.COMPILED and diagram.size > _FEWEST_NODES * len(diagram.layers)


class _LimbPolynomials:
    """Those of one layer. Limb k of a coefficient counts 2^(k · bits)."""

    def __init__(self, bits: int) -> None:
        self._bits, self._limbs = bits, 1
        self._bound = 1
        """On the size of any limb."""
        self._spans = np.array([[0, 0, 0], [0, 0, 1]], dtype=np.int64)  # ZERO and UNIT.
        self._values, self._spare = np.ones(1, np.int64), np.empty(0, np.int64)

    def _room(self, size: int) -> Array:
        """Two buffers take turns, since fresh memory costs more than the sums do."""
        if size > len(self._spare):
            self._spare = np.empty(0, np.int64)
            require_memory(8 * (size + int(self._spans[-1, 2])), _TASK, "floats (exact=False)")
            self._spare = np.empty(size + size // 4, np.int64)
        return self._spare

    def _carry(self) -> None:
        source = self._values[: self._spans[-1, 2]].reshape(-1, self._limbs)
        top = max(int(source[:, -1].max(initial=0)), -int(source[:, -1].min(initial=0)))
        added = max(top.bit_length() - 1, 0) // self._bits
        target = source
        if added:
            self._spans[:, 1:] = self._spans[:, 1:] // self._limbs * (self._limbs + added)
            self._limbs += added
            self._values, self._spare = self._room(len(source) * self._limbs), self._values
            target = self._values[: len(source) * self._limbs].reshape(-1, self._limbs)
        kernel.carry_limbs(source.data, target.data, self._bits)
        self._bound = 2 << self._bits

    def _spans_of(self, children: Array, row: Sequence[fmpz_poly]) -> Array:
        lows, starts, ends = self._spans.T
        highs = np.where(ends > starts, lows + (ends - starts) // self._limbs, -_NO_DEGREE)
        lows = np.where(ends > starts, lows, _NO_DEGREE)
        low, high = np.full(children.shape[1], _NO_DEGREE), np.zeros(children.shape[1], np.int64)
        for nodes, weight in zip(children, row, strict=True):
            if powers := [power for power, c in enumerate(weight.coeffs()) if c]:
                np.minimum(low, lows.take(nodes) + powers[0], out=low)
                np.maximum(high, highs.take(nodes) + powers[-1], out=high)
        sizes = np.maximum(high - low, 0) * self._limbs
        ends = sizes.cumsum()
        return np.stack([low, ends - sizes, ends], axis=1)

    def step(self, layer: Layer, row: Sequence[fmpz_poly]) -> None:
        if (self._bound * _growth(row)).bit_length() > _WORD_BITS:
            self._carry()
        self._bound *= _growth(row)
        children = np.ascontiguousarray(layer.children, dtype=np.int32)
        spans = self._spans_of(children, row)
        terms = [(b, k, int(c)) for b, each in enumerate(row) for k, c in enumerate(each.coeffs())]
        listed = np.array([term for term in terms if term[2]], dtype=np.int64).reshape(-1, 3)
        values = self._room(int(spans[-1, 2]) + 1)
        below = self._limbs, self._spans.data, self._values.data
        add = partial(
            kernel.add_shifted, listed.data, children.data, *below, spans.data, values.data
        )
        if spans[-1, 2] < _LIMBS_FOR_TWO or os.cpu_count() == 1:
            add(0, len(spans))
        else:
            middle = int(spans[:, 2].searchsorted(spans[-1, 2] // 2))
            with ThreadPoolExecutor(1) as second_core:
                half = second_core.submit(add, 0, middle)
                add(middle, len(spans))
                half.result()
        self._spans, self._values, self._spare = spans, values, self._values

    def fork(self) -> "_LimbPolynomials":
        other = copy.copy(self)
        other._spans, other._values = (
            self._spans.copy(),
            self._values[: self._spans[-1, 2] + 1].copy(),
        )
        other._spare = np.empty(0, np.int64)
        return other

    def polynomial(self, node: int) -> fmpz_poly:
        low, start, end = self._spans[node].tolist()
        rows = self._values[start:end].reshape(-1, self._limbs).tolist()
        whole = [sum(limb << (k * self._bits) for k, limb in enumerate(row)) for row in rows]
        return fmpz_poly([0] * low + whole if whole else [])


def _at_the_ends(weights: Weights) -> _LimbPolynomials:
    headroom = max([_LEAST_HEADROOM, *(_growth(row).bit_length() + 2 for row in weights)])
    return _LimbPolynomials(_WORD_BITS - headroom)


def fold_in_kernel(diagram: Diagram, weights: Weights) -> fmpz_poly:
    values = _at_the_ends(weights)
    for depth in Progress(_TASK).over(range(len(weights))[::-1]):
        values.step(diagram.layers[depth], weights[depth])
    return values.polynomial(diagram.root)


def fold_in_flint(diagram: Diagram, weights: Weights) -> fmpz_poly:
    values = objects([fmpz_poly(), fmpz_poly([1])])
    for layer, row in Progress(_TASK).over(list(zip(diagram.layers, weights, strict=True))[::-1]):
        last = values[-1]
        size = 60 + len(last) * (8 + last.height_bits() // 8)
        require_memory(3 * layer.children.size * size, _TASK, "floats (exact=False)")
        values = weighted_sum(objects(row), layer, values)
    return fmpz_poly(values[diagram.root])


def _fits_limbs(weights: Weights) -> bool:
    return all(_growth(row).bit_length() < _MOST_HEADROOM for row in weights)


def fold(diagram: Diagram, weights: Weights) -> fmpz_poly:
    """The sum, over the paths to the unit ideal, of the products of their weights."""
    if suits_kernel(diagram) and _fits_limbs(weights):
        return fold_in_kernel(diagram, weights)
    return fold_in_flint(diagram, weights)


def _as_counts(diagram: Diagram, weights: Weights) -> tuple[Weights, list[int]] | None:
    """With the degree of each layer, if the kernel can take them."""
    if not suits_kernel(diagram):
        return None
    degrees = [max(weight.degree() for weight in row) for row in weights]
    pairs = zip(weights, degrees, strict=True)
    counts = [[in_counts(weight, degree) for weight in row] for row, degree in pairs]
    return (counts, degrees) if _fits_limbs(counts) else None


def fold_chances(diagram: Diagram, weights: Weights) -> fmpz_poly:
    """The same, for weights such as 1 − p and p. As counts they are 1 and z, which only shift."""
    if (found := _as_counts(diagram, weights)) is None:
        return fold_in_flint(diagram, weights)
    counts, degrees = found
    return in_powers(fold_in_kernel(diagram, counts), sum(degrees))


def gains_of_chances(diagram: Diagram, weights: Weights) -> list[list[fmpz_poly]] | None:
    """For each layer and each branch but the first: the fold with that branch certain, less the
    fold with the one before. None if the kernel cannot take it.

    The passes share all that lies below their own layer.
    """
    if (found := _as_counts(diagram, weights)) is None:
        return None
    (counts, degrees), gains = found, list[list[fmpz_poly]]()
    shared = _at_the_ends(counts)
    for depth in Progress(_TASK).over(range(len(counts))[::-1]):
        layer, branches = diagram.layers[depth], range(len(counts[depth]))
        gains.append([])
        for branch in branches[1:]:
            values = shared.fork()
            values.step(layer, [fmpz_poly([(b == branch) - (b == branch - 1)]) for b in branches])
            for above in reversed(range(depth)):
                values.step(diagram.layers[above], counts[above])
            degree = sum(degrees) - degrees[depth]
            gains[-1].append(in_powers(values.polynomial(diagram.root), degree))
        shared.step(layer, counts[depth])
    return gains[::-1]
