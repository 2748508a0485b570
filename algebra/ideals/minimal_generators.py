"""The minimal generators of an ideal, as a graph that counts and lists them.

mingens(I) = mingens(J_0) ∪ x · (mingens(J_1) \\ mingens(J_0)), since a generator of J_1
that lies in the smaller J_0 is minimal there too. The sets are shared as in Minato's
zero-suppressed diagrams, over the bits of the polarization.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush

import numpy as np
from flint import fmpz_poly

from ..diagrams.diagram import UNIT, ZERO, Diagram, Layer
from ..diagrams.kernel import NodeStore, integers
from ..diagrams.operations import upside_down
from ..diagrams.slice_table import Allowance, SliceTable, table_for
from ..support.arrays import Array, Vector
from ..support.budget import require_memory, require_within
from ..support.progress import Progress
from .textbook import in_reading_order

INSTEAD = "generator_count() or iter_generators()"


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

    def _sets(self) -> tuple[NodeStore, int]:
        """A sparse store that holds nothing but the set of the generators, and its root."""
        with Progress("finding the minimal generators"):
            table = table_for([self.diagram])
            root = table.load(self.diagram)
            every, kept = (NodeStore(table.bits, True, Allowance().check) for _ in range(2))
            members = every.minimal_members(table.store)
            return kept, kept.copy_from(every, members[root : root + 1])[0]

    @cached_property
    def _graph(self) -> tuple[list[list[int]], int]:
        """The nodes (bit, low, high), children first, and the root."""
        store, root = self._sets()
        require_memory(200 * store.size, "finding the minimal generators")
        return np.reshape(store.nodes, (-1, 4))[: store.size, :3].tolist(), root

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

    def by_cost(
        self, costs: Sequence[float], max_support: int | None = None
    ) -> Iterator[tuple[float, Vector]]:
        """Of a squarefree ideal: each generator's variables, by the rising sum of their costs.

        A search takes the cheapest way down, and leaves each other way on a heap. With
        `max_support`, one that had to give up the cheapest way goes back onto the heap.
        """
        nodes, root = self._graph
        variables = [variable for variable, _ in self._powers]
        cheapest, fewest = [math.inf, 0.0], [self.length + 1, 0]
        for bit, low, high in nodes[2:]:
            cheapest.append(min(cheapest[low], cheapest[high] + costs[variables[bit]]))
            fewest.append(min(fewest[low], fewest[high] + 1))
        room = self.length if max_support is None else min(max_support, self.length)
        heap: list[tuple[float, float, int, Vector]] = [(cheapest[root], 0.0, root, ())]
        while heap and fewest[root] <= room:
            require_memory(300 * len(heap), "the search for the likeliest")
            _, spent, node, taken = heappop(heap)
            while node > UNIT:
                bit, low, high = nodes[node]
                more = spent + costs[variables[bit]]
                ways = sorted(
                    [
                        (spent + cheapest[low], spent, low, taken),
                        (more + cheapest[high], more, high, (*taken, variables[bit])),
                    ]
                )
                fits = [len(way[3]) + fewest[way[2]] <= room for way in ways]
                if fits[1]:
                    heappush(heap, ways[1])
                _, spent, node, taken = ways[0] if fits[0] else (0, 0, ZERO, ())
            if node == UNIT:
                yield spent, tuple(sorted(taken))

    def ideals_by_variable(self) -> Iterator[tuple[int, Diagram]]:
        """For each variable, the ideal of the minimal generators that it divides.

        The work grows with the variable's depth, so the lower half is done from the other end.
        """
        order, turned = self.diagram.order, upside_down(self.diagram)
        half = len(order) if turned is None else len(order) // 2
        yield from self._ideals_of(order[:half])
        if turned is not None:
            yield from MinimalGenerators(turned, self.length)._ideals_of(order[half:])

    def _ideals_of(self, variables: Sequence[int]) -> Iterator[tuple[int, Diagram]]:
        sets, root = self._sets()
        table = SliceTable(self._exponents)
        whole = table.store.generated_by(sets, -1, integers(1))
        settled = table.store.size
        for variable in Progress("sorting the generators by variable").over(variables):
            if table.store.size > 4 * settled + 2**16:
                whole = np.array(table.keep_only(whole), dtype=np.int32).data
            divisible = table.store.generated_by(sets, table.first_bit[variable], whole)
            yield variable, table.diagram(divisible[root])


def lowest_degree_count(diagram: Diagram) -> int:
    """About how many generators have the lowest degree: a quick floor on their number."""

    def step(layer: Layer, below: Array) -> Array:
        degrees = below[:, 0].take(layer.children) + np.array(layer.exponents)[:, None]
        lowest = degrees.min(axis=0)
        counts = (below[:, 1].take(layer.children) * (degrees == lowest)).sum(axis=0)
        return np.stack([lowest, np.minimum(counts, 1e290)], axis=1)

    return int(diagram.fold(np.array([[np.inf, 0.0], [0.0, 1.0]]), step)[1])
