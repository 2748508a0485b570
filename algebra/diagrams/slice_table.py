"""Building diagrams bottom-up, by sums and intersections of ideals.

The table works on the polarization, where x^a is a product of bits "x ≥ e", one for
each exponent e ≤ a in use. Sums and intersections commute with polarizing, and every
node then has just two slices, which keeps the inner loop short. A node is an int.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate

import numpy as np

from ..support.arrays import Vector
from ..support.budget import require_memory
from ..support.progress import Progress
from .diagram import TOP, UNIT, ZERO, Diagram, Layer
from .reduction import deciding_rows
from .unfolding import TASK

PAIR = 1_000_000_007  # f * PAIR + g is a key that hashes well.
_BYTES_A_NODE, _BYTES_A_RESULT = 150, 90
CHECK_EVERY = 0x3FF


class AllowanceError(Exception):
    """A table has done the steps that its owner allowed, and may be allowed more."""


class NodeStore:
    """Nodes (bit, low, high), each stored once. The two ends sit below the last bit."""

    def __init__(self, bits: int) -> None:
        self.bit, self.low, self.high = [bits, bits], [ZERO, UNIT], [ZERO, UNIT]
        self._unique: list[dict[int, int]] = [{} for _ in range(bits)]
        self.memos: tuple[dict[int, int], ...] = ({}, {})
        self.allowance = math.inf

    def stored(self, bit: int, low: int, high: int) -> int:
        fresh = len(self.bit)
        node = self._unique[bit].setdefault(low * PAIR + high, fresh)
        if node == fresh:
            self.bit.append(bit)
            self.low.append(low)
            self.high.append(high)
            if not node & CHECK_EVERY:
                self.check_memory()
        return node

    def check_memory(self) -> None:
        results = sum(map(len, self.memos))
        if results > self.allowance:
            raise AllowanceError
        require_memory(_BYTES_A_NODE * len(self.bit) + _BYTES_A_RESULT * results, TASK)


class SliceTable(NodeStore):
    """Ideals in the variables of `exponents`, sliced in that order."""

    def __init__(self, exponents: Mapping[int, Vector]) -> None:
        self.exponents = exponents
        starts = [0, *accumulate(len(choices) - 1 for choices in exponents.values())]
        self.first_bit = dict(zip(exponents, starts, strict=False))
        super().__init__(starts[-1])

    def node(self, bit: int, low: int, high: int) -> int:
        return low if low == high else self.stored(bit, low, high)

    def power(self, variable: int, exponent: int) -> int:
        """The ideal <x^exponent>."""
        node, first = UNIT, self.first_bit[variable]
        for bit in reversed(range(first, first + self.exponents[variable].index(exponent))):
            node = self.stored(bit, ZERO, node)
        return node

    def sum(self, f: int, g: int) -> int:
        return self._combine(f, g, UNIT)

    def intersection(self, f: int, g: int) -> int:
        return self._combine(f, g, ZERO)

    def _combine(self, f: int, g: int, absorbing: int) -> int:
        """Sum or intersect slice by slice, on a stack: the depth is the number of bits."""
        bit, low, high, memo = self.bit, self.low, self.high, self.memos[absorbing]
        stored = self.stored
        waiting: list[list[int]] = []
        while True:
            if f > g:
                f, g = g, f
            if f <= UNIT or f == g:
                result = f if f == absorbing else g
            elif (result := memo.get(key := f * PAIR + g, -1)) < 0:
                top, other = bit[f], bit[g]
                if top == other:
                    waiting.append([-1, high[f], high[g], top, key])
                    f, g = low[f], low[g]
                elif top < other:
                    waiting.append([-1, high[f], g, top, key])
                    f = low[f]
                else:
                    waiting.append([-1, f, high[g], other, key])
                    g = low[g]
                continue
            while waiting:
                frame = waiting[-1]
                lower, f, g, top, key = frame
                if lower < 0:
                    frame[0] = result
                    break
                del waiting[-1]
                if lower != result:
                    result = stored(top, lower, result)
                memo[key] = result
                if not len(memo) & CHECK_EVERY:
                    self.check_memory()
            else:
                return result

    def at_least(self, k: int, parts: Iterable[int]) -> int:
        """The monomials that lie in at least k of the ideals."""
        # From the bottom up, so that a part is walked once and the rest is shared.
        ordered = sorted(parts, key=self.bit.__getitem__, reverse=True)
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
        if min(map(self.bit.__getitem__, slices)) < first + len(own) - 1:
            return self.sum_of_products((self.power(variable, e) for e in exponents), slices)
        row = len(slices) - 1
        node = slices[row]
        for index in range(len(own) - 2, -1, -1):
            if exponents[row] > own[index]:
                row -= 1
            node = self.node(first + index, slices[row], node)
        return node

    def load(self, diagram: Diagram) -> int:
        """The ideal of a diagram, whatever the order of its variables."""
        bits = [self.first_bit[variable] for variable in diagram.order]
        binary = all(len(self.exponents[variable]) == 2 for variable in diagram.order)
        if binary and bits == sorted(bits):  # Node for node.
            return self._rebuild(diagram, lambda at, two: self.stored(self.first_bit[at[0]], *two))
        return self._rebuild(diagram, lambda layer, slices: self.from_slices(*layer[:2], slices))

    def generated_by(self, diagram: Diagram) -> int:
        """The ideal that any set of monomials generates."""
        return self._rebuild(
            diagram,
            lambda layer, slices: self.from_slices(*layer[:2], list(accumulate(slices, self.sum))),
        )

    def substitute(self, diagram: Diagram, power: Callable[[int, int], int]) -> int:
        """The ideal of a diagram, with the ideal `power(x, a)` in the place of x^a."""
        powers = {v: [UNIT, *(power(v, e) for e in each[1:])] for v, each, _ in diagram.layers}
        return self._rebuild(
            diagram, lambda layer, slices: self.sum_of_products(powers[layer.variable], slices)
        )

    def _rebuild(self, diagram: Diagram, join: Callable[[Layer, list[int]], int]) -> int:
        nodes = [ZERO, UNIT]
        with Progress(TASK, len(diagram.layers)) as progress:
            for layer, decisions in diagram.decisions():
                nodes += [join(layer, [nodes[child] for child in slices]) for slices in decisions]
                progress.advance()
        return nodes[-1] if diagram.layers else diagram.root

    def diagram(self, root: int) -> Diagram:
        """The stored form of one ideal of the table."""
        if root <= UNIT:
            return Diagram((), root)
        bit, low, high = (
            np.array(column[: root + 1]) for column in (self.bit, self.low, self.high)
        )
        numbers = np.empty(root + 1, dtype=np.int32)
        nodes, layers, stored = np.array([ZERO, UNIT, root]), [], 0
        for variable, exponents in self.exponents.items():
            first = self.first_bit[variable]
            if bit.take(nodes).min() >= first + len(exponents) - 1:
                continue
            stored += 4 * len(exponents) * len(nodes)
            require_memory(stored, TASK)
            slices = np.empty((len(exponents), len(nodes)), dtype=np.int64)
            for row in range(len(exponents) - 1):
                asks = bit.take(nodes) == first + row
                slices[row] = np.where(asks, low.take(nodes), nodes)
                nodes = np.where(asks, high.take(nodes), nodes)
            slices[-1] = nodes
            if len(exponents) > 2:
                rows = deciding_rows(slices)
                slices, exponents = slices[rows], tuple(exponents[row] for row in rows)
            nodes = np.sort(slices, axis=None)
            nodes = nodes[np.concatenate([[True], nodes[1:] != nodes[:-1]])]
            numbers[nodes] = np.arange(len(nodes))
            layers.append(Layer(variable, exponents, numbers.take(slices)))
        return Diagram(tuple(layers), TOP)


def table_for(diagrams: Iterable[Diagram], order: Iterable[int] = ()) -> SliceTable:
    """A table that can hold the diagrams: variables of `order` first, then as they come."""
    exponents: dict[int, set[int]] = {variable: {0} for variable in order}
    for diagram in diagrams:
        for layer in diagram.layers:
            exponents.setdefault(layer.variable, set()).update(layer.exponents)
    return SliceTable({variable: tuple(sorted(used)) for variable, used in exponents.items()})
