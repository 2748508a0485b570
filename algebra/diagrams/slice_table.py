"""Building diagrams bottom-up, by sums and intersections of ideals.

The table works on the polarization, where x^a is a product of bits "x ≥ e", one for
each exponent e ≤ a in use. Sums and intersections commute with polarizing, and every
node then has just two slices, which keeps the inner loop short. A node is an int.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate

import numpy as np

from ..support.arrays import Array, Vector
from ..support.budget import require_memory
from ..support.errors import LimitError
from ..support.progress import Progress
from .diagram import TOP, UNIT, ZERO, Diagram, Layer
from .kernel import INTERSECTION, SUM, WITHOUT, NodeStore
from .reduction import deciding_rows, distinct_columns
from .unfolding import TASK

_MOST_BYTES = 28 << 30  # Nodes are numbered in 31 bits.


class AllowanceError(Exception):
    """A table has done the steps that its owner allowed, and may be allowed more."""


class Allowance:
    """What a store of nodes may spend: so many steps, and the memory of the limit."""

    def __init__(self) -> None:
        self.steps = math.inf

    def check(self, steps: int, size: int) -> None:
        if steps > self.steps:
            raise AllowanceError
        require_memory(size, TASK)
        if size > _MOST_BYTES:
            raise LimitError(f"{TASK} needs over 500 million nodes, which is the most there can be")


def _packed(nodes: Sequence[int] | Array) -> memoryview:
    return np.ascontiguousarray(nodes, dtype=np.int32).data


class SliceTable:
    """Ideals in the variables of `exponents`, sliced in that order."""

    def __init__(self, exponents: Mapping[int, Vector]) -> None:
        self.exponents = exponents
        starts = [0, *accumulate(len(choices) - 1 for choices in exponents.values())]
        self.first_bit, self.bits = dict(zip(exponents, starts, strict=False)), starts[-1]
        self.allowance = Allowance()
        self.store = NodeStore(self.bits, False, self.allowance.check)

    def power(self, variable: int, exponent: int) -> int:
        """The ideal <x^exponent>."""
        node, first = UNIT, self.first_bit[variable]
        for bit in reversed(range(first, first + self.exponents[variable].index(exponent))):
            node = self.store.node(bit, ZERO, node)
        return node

    def sum(self, f: int, g: int) -> int:
        return self.store.apply(SUM, f, g)

    def intersection(self, f: int, g: int) -> int:
        return self.store.apply(INTERSECTION, f, g)

    def complement(self, f: int) -> int:
        """No ideal, but sums and intersections take such sets too, where variables are binary."""
        return self.store.apply(WITHOUT, UNIT, f)

    def keep_only(self, nodes: Sequence[int]) -> list[int]:
        """Forget every other ideal. Gives the new numbers of these."""
        store = NodeStore(self.bits, False, Allowance().check)
        numbers = np.asarray(store.copy_from(self.store, _packed(nodes))).tolist()
        store.check, store.steps, self.store = self.allowance.check, self.store.steps, store
        return list(numbers)

    def at_least(self, k: int, parts: Iterable[int]) -> int:
        """The monomials that lie in at least k of the ideals."""
        # From the bottom up, so that a part is walked once and the rest is shared.
        ordered = sorted(parts, key=self.store.bit, reverse=True)
        within = [UNIT] + [ZERO] * k
        for seen, part in enumerate(ordered, 1):
            for count in range(min(k, seen), max(0, k - len(ordered) + seen - 1), -1):
                with_part = self.intersection(part, within[count - 1])
                within[count] = self.sum(within[count], with_part)
        return within[k]

    def sum_of_products(self, factors: Iterable[int], slices: Iterable[int]) -> int:
        """Σ factor ∩ slice."""
        total = ZERO
        for factor, part in zip(factors, slices, strict=True):
            total = self.sum(total, self.intersection(factor, part))
        return total

    def from_slices(self, variable: int, exponents: Vector, slices: Sequence[int]) -> int:
        """Σ x^exponent · slice, for slices that grow with the exponent."""
        own, first = self.exponents[variable], self.first_bit[variable]
        if min(map(self.store.bit, slices)) < first + len(own) - 1:
            return self.sum_of_products((self.power(variable, e) for e in exponents), slices)
        row = len(slices) - 1
        node = slices[row]
        for index in range(len(own) - 2, -1, -1):
            if exponents[row] > own[index]:
                row -= 1
            node = self.store.node(first + index, slices[row], node)
        return node

    def load(self, diagram: Diagram) -> int:
        """The set of a diagram, ideal or not, whatever the order of its variables."""
        bits = [self.first_bit[variable] for variable in diagram.order]
        if bits == sorted(bits):
            return self._rebuild(diagram, self._stack_slices)

        def join(layer: Layer, slices: Array) -> Array:
            total: Array = slices[0]
            for row, exponent in enumerate(layer.exponents[1:], 1):
                above = np.full(len(total), self.power(layer.variable, exponent))
                above[slices[row] == slices[row - 1]] = ZERO
                kept = self._each(WITHOUT, total, above)
                total = self._each(SUM, kept, self._each(INTERSECTION, above, slices[row]))
            return total

        return self._rebuild(diagram, join)

    def generated_by(self, diagram: Diagram) -> int:
        """The ideal that any set of monomials generates. Its variables are in our order."""

        def join(layer: Layer, slices: Array) -> Array:
            for row in range(1, len(slices)):
                slices[row] = self._each(SUM, slices[row - 1], slices[row])
            return self._stack_slices(layer, slices)

        return self._rebuild(diagram, join)

    def substitute(self, diagram: Diagram, power: Callable[[int, int], int]) -> int:
        """The ideal of a diagram, with the ideal `power(x, a)` in the place of x^a."""

        def join(layer: Layer, slices: Array) -> Array:
            total: Array = slices[0]
            for row, exponent in enumerate(layer.exponents[1:], 1):
                factor = np.full(len(total), power(layer.variable, exponent))
                factor[slices[row] == slices[row - 1]] = ZERO  # That adds nothing.
                total = self._each(SUM, total, self._each(INTERSECTION, factor, slices[row]))
            return total

        return self._rebuild(diagram, join)

    def _each(self, operation: int, fs: Array, gs: Array) -> Array:
        return np.asarray(self.store.apply_to_each(operation, _packed(fs), _packed(gs)))

    def _stack_slices(self, layer: Layer, slices: Array) -> Array:
        """The nodes of a layer, whose slices have later variables only."""
        own, first = self.exponents[layer.variable], self.first_bit[layer.variable]
        nodes = _packed(slices[-1])
        for index in reversed(range(own.index(layer.exponents[-1]))):
            lows = _packed(slices[layer.branch(own[index])])
            nodes = self.store.node_of_each(first + index, lows, nodes)
        return np.asarray(nodes)

    def _rebuild(self, diagram: Diagram, join: Callable[[Layer, Array], Array]) -> int:
        nodes = np.array([ZERO, UNIT], dtype=np.int32)
        for layer in Progress(TASK).over(diagram.layers[::-1]):
            nodes = join(layer, nodes.take(layer.children))
        return int(nodes[diagram.root])

    def diagram(self, root: int) -> Diagram:
        """The stored form of one ideal of the table."""
        if root <= UNIT:
            return Diagram((), root)
        nodes, layers, stored = np.array([ZERO, UNIT, root], dtype=np.int32), [], 0
        for variable, exponents in self.exponents.items():
            require_memory(stored + 4 * len(exponents) * len(nodes), TASK)
            slices = np.empty((len(exponents), len(nodes)), dtype=np.int32)
            slices[-1] = nodes
            for row in range(len(exponents) - 1):
                bit, rest = self.first_bit[variable] + row, slices[-1].data
                self.store.split_each(bit, rest, slices[row].data, rest)
            rows = deciding_rows(slices)
            if len(rows) == 1:
                continue
            if len(rows) < len(exponents):
                slices, exponents = slices[rows], tuple(exponents[row] for row in rows)
            leaders, numbers = distinct_columns(slices.reshape(1, -1), self.store.size)
            nodes = slices.take(leaders)
            layers.append(Layer(variable, exponents, numbers.reshape(slices.shape)))
            stored += numbers.nbytes
        return Diagram(tuple(layers), TOP)


def table_for(diagrams: Iterable[Diagram], order: Iterable[int] = ()) -> SliceTable:
    """A table that can hold the diagrams: variables of `order` first, then as they come."""
    exponents: dict[int, set[int]] = {variable: {0} for variable in order}
    for diagram in diagrams:
        for layer in diagram.layers:
            exponents.setdefault(layer.variable, set()).update(layer.exponents)
    return SliceTable({variable: tuple(sorted(used)) for variable, used in exponents.items()})
