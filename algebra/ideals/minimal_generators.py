"""The minimal generators of an ideal, as a graph that counts and lists them.

mingens(I) = mingens(J_0) ∪ x · (mingens(J_1) \\ mingens(J_0)), since a generator of J_1
that lies in the smaller J_0 is minimal there too. The sets are shared as in Minato's
zero-suppressed diagrams, over the bits of the polarization.
"""

from collections.abc import Iterator
from functools import cached_property
from math import comb

import numpy as np
from flint import fmpz_poly

from ..diagrams.diagram import UNIT, ZERO, Diagram, Layer
from ..diagrams.slice_table import CHECK_EVERY, PAIR, NodeStore, SliceTable, table_for
from ..support.arrays import Array, Vector
from ..support.budget import require_memory, require_within
from ..support.progress import Progress
from .textbook import in_reading_order

INSTEAD = "generator_count() or iter_generators()"


class _SetStore(NodeStore):
    """A node is the set low ∪ bit · high; ZERO is the empty set, and UNIT is {1}."""

    def node(self, bit: int, low: int, high: int) -> int:
        return self.stored(bit, low, high) if high else low

    def difference(self, f: int, g: int) -> int:
        bit, low, high, memo = self.bit, self.low, self.high, self.memos[0]
        waiting: list[list[int]] = []
        while True:
            top = bit[f]
            while f and bit[g] < top:
                g = low[g]
            if not f or f == g:
                result = ZERO
            elif not g:
                result = f
            elif (result := memo.get(key := f * PAIR + g, -1)) < 0:
                shared = bit[g] == top
                waiting.append([-1, high[f], high[g] if shared else ZERO, top, key])
                f, g = low[f], low[g] if shared else g
                continue
            while waiting:
                frame = waiting[-1]
                lower, f, g, top, key = frame
                if lower < 0:
                    frame[0] = result
                    break
                del waiting[-1]
                memo[key] = result = self.stored(top, lower, result) if result else lower
                if not len(memo) & CHECK_EVERY:
                    self.check_memory()
            else:
                return result


class MinimalGenerators:
    """The minimal generators of a diagram's ideal, as vectors of `length` exponents.

    They are found when a question first needs them.
    """

    def __init__(self, diagram: Diagram, length: int) -> None:
        self.diagram, self.length = diagram, length

    @cached_property
    def _exponents(self) -> dict[int, Vector]:
        return self.diagram.exponents

    @cached_property
    def _powers(self) -> list[tuple[int, int]]:
        """The variable and the exponent that each bit stands for."""
        return self.diagram.powers

    @cached_property
    def _graph(self) -> tuple[list[tuple[int, int, int]], int]:
        """The nodes (bit, low, high), children first, and the root."""
        table = table_for([self.diagram])
        root = table.load(self.diagram)
        store, sets = _SetStore(len(self._powers)), [ZERO, UNIT]
        with Progress("finding the minimal generators", len(table.bit) - 2) as progress:
            for bit, low, high in zip(table.bit[2:], table.low[2:], table.high[2:], strict=True):
                sets.append(store.node(bit, sets[low], store.difference(sets[high], sets[low])))
                progress.advance()
        return _reachable(store, sets[root])

    def require_listable(self, limit: str, what: str, instead: str) -> None:
        require_within(limit, lowest_degree_count(self.diagram), what, instead)
        require_within(limit, self.count, what, instead)
        require_memory(8 * self.count * self.length, f"listing the {what}")

    def listed(self) -> list[Vector]:
        """By degree, then with x1 before x2."""
        self.require_listable("items", "minimal generators", INSTEAD)
        return in_reading_order(self.iterate())

    @cached_property
    def count(self) -> int:
        nodes, root = self._graph
        counts = [0, 1]
        for _, low, high in nodes[2:]:
            counts.append(counts[low] + counts[high])
        return counts[root]

    def _opens_variable(self, bit: int) -> bool:
        variable, exponent = self._powers[bit]
        return exponent == self._exponents[variable][1]

    def count_by_support(self) -> dict[int, int]:
        """For each number of variables, how many generators have that many."""
        nodes, root = self._graph
        counts = [fmpz_poly(), fmpz_poly([1])]
        for bit, low, high in nodes[2:]:
            counts.append(counts[low] + counts[high].left_shift(int(self._opens_variable(bit))))
        return {size: int(count) for size, count in enumerate(counts[root].coeffs()) if count}

    def iterate(self, max_support: int | None = None) -> Iterator[Vector]:
        """The generators one at a time, or those with at most `max_support` variables."""
        nodes, root = self._graph
        powers = self._powers
        cost = [int(self._opens_variable(bit)) for bit in range(len(self._powers))]
        fewest = [self.length + 1, 0]
        for bit, low, high in nodes[2:]:
            fewest.append(min(fewest[low], fewest[high] + cost[bit]))
        room = self.length if max_support is None else min(max_support, self.length)
        vector = [0] * self.length
        # An entry is a node to visit, after one exponent is put back as it was.
        stack = [(root, room, -1, 0)]
        while stack:
            node, room, variable, exponent = stack.pop()
            if variable >= 0:
                vector[variable] = exponent
            while fewest[node] <= room:
                if node == UNIT:
                    yield tuple(vector)
                    break
                bit, low, node = nodes[node]
                variable, exponent = powers[bit]
                stack.append((low, room, variable, vector[variable]))
                vector[variable] = exponent
                room -= cost[bit]

    def product_size(self) -> int:
        """k, if they are all the products of k variables, each in one same power; otherwise 0."""
        layers = self.diagram.layers
        if len({layer.exponents for layer in layers}) != 1 or len(layers[0].exponents) != 2:
            return 0
        (k, count), *others = self.count_by_support().items()
        return k if not others and count == comb(len(layers), k) else 0

    def ideals_by_variable(self) -> Iterator[tuple[int, Diagram]]:
        """For each variable, the ideal of the minimal generators that it divides."""
        nodes, root = self._graph
        for variable in self._exponents:
            table = SliceTable(self._exponents)
            wanted = table.first_bit[variable]
            every, divisible = [ZERO, UNIT], [ZERO, ZERO]
            for bit, low, high in nodes[2:]:
                if bit > wanted:
                    every.append(table.node(bit, every[low], table.sum(every[low], every[high])))
                    divisible.append(ZERO)
                    continue
                lower = divisible[low]
                upper = every[high] if bit == wanted else table.sum(lower, divisible[high])
                every.append(ZERO)  # Never read: only nodes below the variable are.
                divisible.append(table.node(bit, lower, upper))
            yield variable, table.diagram(divisible[root])


def _reachable(store: NodeStore, root: int) -> tuple[list[tuple[int, int, int]], int]:
    """The nodes under `root`, children first and numbered anew, and the new root."""
    needed = bytearray(root + 2)
    needed[root] = True
    for node in range(root, UNIT, -1):
        if needed[node]:
            needed[store.low[node]] = needed[store.high[node]] = True
    numbers, nodes = {ZERO: ZERO, UNIT: UNIT}, [(0, ZERO, ZERO), (0, UNIT, UNIT)]
    for node in range(2, root + 1):
        if needed[node]:
            numbers[node] = len(nodes)
            nodes.append((store.bit[node], numbers[store.low[node]], numbers[store.high[node]]))
    return nodes, numbers[root]


def lowest_degree_count(diagram: Diagram) -> int:
    """About how many generators have the lowest degree: a quick floor on their number."""

    def step(layer: Layer, below: Array) -> Array:
        degrees = below[:, 0].take(layer.children) + np.array(layer.exponents)[:, None]
        lowest = degrees.min(axis=0)
        counts = (below[:, 1].take(layer.children) * (degrees == lowest)).sum(axis=0)
        return np.stack([lowest, np.minimum(counts, 1e290)], axis=1)

    return int(diagram.fold(np.array([[np.inf, 0.0], [0.0, 1.0]]), step)[1])
