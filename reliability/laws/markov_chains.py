"""Components that form a Markov chain: the pass carries the previous state along."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...algebra.diagrams.diagram import UNIT, Diagram, Layer
from ...algebra.diagrams.operations import in_order, select
from ...algebra.support.arrays import Array
from ...systems import System
from ..rings.arithmetic import Element
from ..rings.rows import Row
from .law import Law, RowChange, component_label

Matrix = tuple[Row, ...]


class Markov(Law):
    """Row a of a component's matrix is its law, given the state a of the one before."""

    def __init__(self, system: System, exact: bool, matrices: list[Matrix], start: Row) -> None:
        super().__init__(system, exact)
        self.matrices, self.start = matrices, start

    def distinct_rows(self) -> Iterable[Row]:
        distinct = {id(matrix): matrix for matrix in self.matrices}
        return [self.start, *(row for matrix in distinct.values() for row in matrix)]

    def _change_rows(self, change: RowChange) -> None:
        done: dict[int, Matrix] = {}
        for i, matrix in enumerate(self.matrices):
            if id(matrix) not in done:
                what = f"the matrix of {component_label(self.names, i)}, row"
                done[id(matrix)] = tuple(change(row, f"{what} {a}") for a, row in enumerate(matrix))
        self.matrices = [done[id(matrix)] for matrix in self.matrices]
        self.start = change(self.start, "start")

    def key(self) -> Any:
        return tuple(self.matrices), self.start, self.associated

    def _weights(self, matrix: Matrix) -> tuple[Array, int]:
        if id(matrix) not in self._cache:
            flat, scale = self.arithmetic.scaled([entry for row in matrix for entry in row])
            self._cache[id(matrix)] = flat.reshape(len(matrix), -1, *flat.shape[1:]), scale
        return self._cache[id(matrix)]  # type: ignore[no-any-return]

    def in_line(self, ideal: Diagram) -> Diagram:
        order = range(max(ideal.order, default=-1) + 1)
        return in_order(ideal, order).padded(order)

    def _pass(
        self, layers: Sequence[Layer], root: int, ends: Array, factors: Any = None
    ) -> Element:
        """Values are indexed [state of the previous component, node]."""
        arithmetic = self.arithmetic
        states = len(self.matrices[len(layers) - 1][0]) if layers else len(self.start)
        values, scales = np.stack([ends] * states), []
        for layer in reversed(layers):
            weights, scale = self._weights(self.matrices[layer.variable])
            slices = np.stack(
                [row[layer.children[layer.branch(a)]] for a, row in enumerate(values)]
            )
            if factors is not None:
                slices = slices * factors[: len(slices), None]
            values = arithmetic.mix(weights, slices)
            scales.append(scale)
        start, scale = arithmetic.scaled(self.start)
        return arithmetic.quotient(arithmetic.mix(start, values)[root], scale * math.prod(scales))

    def probability(self, ideal: Diagram, outside: bool = False) -> Element:
        return self._pass(*self.in_line(ideal), self.arithmetic.ends()[:: -1 if outside else 1])

    def event(self, inside: Sequence[Diagram], outside: Sequence[Diagram]) -> Element:
        order = range(len(self.names))
        lined = [[self.in_line(d).padded(order) for d in side] for side in (inside, outside)]
        return self.probability(select(*lined))

    def mean_product(self, factors: Sequence[Element]) -> Element:
        always = Diagram((), UNIT).padded(range(len(self.names)))
        return self._pass(*always, self.arithmetic.ends(), self.arithmetic.array(factors))
