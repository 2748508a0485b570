"""A structure of which nothing is known but its ideals."""

from collections.abc import Hashable, Sequence
from typing import Any

from ...algebra.diagrams.diagram import Diagram
from ...algebra.support.arrays import Vector
from .structure import Arguments, Structure

_LISTED_CELLS, _LISTED_PATHS = 500_000, 500


class Flat(Structure):
    def __init__(self, diagrams: Sequence[Diagram], max_states: Vector) -> None:
        super().__init__(max_states, len(diagrams))
        self._diagrams = diagrams

    def state(self, vector: Vector) -> int:
        return sum(diagram.contains(vector) for diagram in self._diagrams)

    def key(self) -> Hashable:
        def contents(diagram: Diagram) -> Hashable:
            tables = ((v, e, children.tobytes()) for v, e, children in diagram.layers)
            return diagram.root, tuple(tables)

        return "flat", self.max_states, tuple(map(contents, self._diagrams))

    def arguments(self, names: Sequence[str]) -> Arguments:
        """Its minimal paths if they are few, and otherwise the nodes of its diagrams."""
        levels = range(1, self.max_level + 1)
        small = sum(diagram.size for diagram in self._diagrams) * len(names) <= _LISTED_CELLS
        if small and sum(map(self.path_count, levels)) <= _LISTED_PATHS:
            paths = [self.paths(level).listed() for level in levels]
            return {"type": "paths", "max_states": self.max_states, "levels": paths}
        nodes = list(map(_written_nodes, self._diagrams))
        return {"type": "slices", "max_states": self.max_states, "levels": nodes}

    def description(self) -> str:
        return f"ideals of {sum(diagram.size for diagram in self._diagrams):,} slices in all"

    def flatten(self, level: int) -> Diagram:
        return self._diagrams[level - 1]


def _written_nodes(diagram: Diagram) -> dict[str, Any]:
    layers, count = [], 0
    for layer, decisions in diagram.decisions():
        nodes = " ".join(str(node) for slices in decisions for node in slices)
        layers.append({"component": layer.variable + 1, "states": layer.exponents, "nodes": nodes})
        count += len(decisions)
    return {"layers": layers, "top": 1 + count if layers else diagram.root}
