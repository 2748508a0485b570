"""The diagram of slices: the one stored form of an ideal.

Each layer belongs to a variable. Its nodes are the distinct slices that the earlier
variables can leave, and `children[b, node]` is the node, in the next layer, that is
left when the variable's exponent is at least `exponents[b]` and below the next one.
In every layer, and below the last, node 0 is the zero ideal and node 1 the unit ideal.

A diagram is reduced: every node is reachable, no two nodes of a layer are equal, and
every variable and exponent in it matters. The same form holds sets of monomials
that are not ideals, such as the difference of two ideals.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..support.arrays import Array, Vector

ZERO, UNIT = 0, 1
TOP = 2  # The root, unless the diagram has no layers.


class Layer(NamedTuple):
    variable: int
    exponents: Vector
    children: Array

    def branch(self, exponent: int) -> int:
        """The row of `children` that an exponent follows."""
        return bisect_right(self.exponents, exponent) - 1


class Diagram(NamedTuple):
    layers: tuple[Layer, ...]
    root: int

    @property
    def size(self) -> int:
        """The number of nodes, without the two ends."""
        return sum(layer.children.shape[1] - 2 for layer in self.layers)

    @property
    def order(self) -> list[int]:
        return [layer.variable for layer in self.layers]

    @property
    def exponents(self) -> dict[int, Vector]:
        """For each variable that matters, 0 and the exponents at which it does."""
        return {layer.variable: layer.exponents for layer in self.layers}

    @property
    def powers(self) -> list[tuple[int, int]]:
        """Each (variable, exponent) that matters, from the top down."""
        return [(v, e) for v, exponents, _ in self.layers for e in exponents[1:]]

    def lcm(self, length: int) -> Vector:
        """The least common multiple of the minimal generators, over `length` variables."""
        exponents = self.exponents
        return tuple(exponents.get(variable, (0,))[-1] for variable in range(length))

    def contains(self, vector: Sequence[int]) -> bool:
        node = self.root
        for layer in self.layers:
            if node <= UNIT:
                break
            node = layer.children[layer.branch(vector[layer.variable]), node]
        return bool(node == UNIT)

    def fold(self, ends: Array, step: Callable[[Layer, Array], Array]) -> Any:
        """The bottom-up pass that gives every answer.

        `ends` holds the values of the zero and the unit ideal, and `step` turns the
        values of the nodes below a layer into those of the layer's own.
        """
        values = ends
        for layer in reversed(self.layers):
            values = step(layer, values)
        return values[self.root]

    def complement(self) -> "Diagram":
        """The monomials outside this set."""
        if not self.layers:
            return Diagram((), UNIT - self.root)
        swapped: dict[int, Array] = {}  # Long systems repeat one table.
        for _, _, children in self.layers:
            if id(children) not in swapped:
                table = children ^ (children <= UNIT)
                table[:, :2] = ZERO, UNIT
                swapped[id(children)] = table
        return Diagram(tuple(Layer(v, e, swapped[id(c)]) for v, e, c in self.layers), TOP)

    def reflected(self, corner: Sequence[int] | Mapping[int, int]) -> "Diagram":
        """The set of corner - x, for x in this set."""
        layers = (
            Layer(v, (0, *(corner[v] + 1 - e for e in exponents[:0:-1])), children[::-1])
            for v, exponents, children in self.layers
        )
        return Diagram(tuple(layers), self.root)

    def dual(self, corner: Sequence[int] | Mapping[int, int]) -> "Diagram":
        """The Alexander dual: states and ends flipped."""
        return self.complement().reflected(corner)

    def renumbered(self, variables: Sequence[int] | Mapping[int, int]) -> "Diagram":
        return Diagram(tuple(Layer(variables[v], e, c) for v, e, c in self.layers), self.root)

    def at_threshold(self, exponent: int) -> "Diagram":
        """With one exponent a variable: the same structure, with `exponent` for each."""
        exponents = (0, exponent)
        return Diagram(tuple(Layer(v, exponents, c) for v, _, c in self.layers), self.root)

    def with_exponents(self, exponents: Vector) -> "Diagram":
        """The same structure, with `exponents[e]` in the place of each exponent e."""
        used = {layer.exponents for layer in self.layers}
        mapped = {each: tuple(exponents[e] for e in each) for each in used}
        return Diagram(tuple(Layer(v, mapped[e], c) for v, e, c in self.layers), self.root)

    def padded(self, order: Iterable[int]) -> "Diagram":
        """With an idle layer for each other variable of `order`, which extends our own."""
        layers, depth = [], 0
        for variable in order:
            own = self.layers[depth] if depth < len(self.layers) else None
            if own is not None and own.variable == variable:
                layers.append(own)
                depth += 1
            else:
                width = 2 if own is None else own.children.shape[1]
                layers.append(Layer(variable, (0,), np.arange(width, dtype=np.int32)[None]))
        return Diagram(tuple(layers), self.root)

    def decisions(self) -> Iterator[tuple[Layer, list[list[int]]]]:
        """Bottom-up, the nodes at which a variable matters, as lists of their slices.

        Nodes are numbered from 2 in the order given, so the root comes last.
        """
        numbers, count = np.array([ZERO, UNIT]), 2
        for layer in reversed(self.layers):
            slices = numbers[layer.children]
            deciding = np.flatnonzero((slices != slices[0]).any(axis=0))
            yield layer, slices[:, deciding].T.tolist()
            numbers = slices[0]
            numbers[deciding] = np.arange(count, count + len(deciding))
            count += len(deciding)


def weighted_sum(weights: Array, layer: Layer, below: Array) -> Array:
    """Σ_a weight(a) · value(slice a) for each node of a layer, in any ring."""
    return np.asarray(weights.dot(below.take(layer.children)))
