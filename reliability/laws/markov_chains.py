"""Components that form a Markov chain: the pass carries the previous state along."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from ...algebra.diagrams.diagram import UNIT, ZERO, Diagram, Layer
from ...algebra.diagrams.operations import in_order, select
from ...algebra.ideals.factored import Sum
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import require_within
from ...algebra.support.progress import Progress
from ...systems.structures.components import component_label
from ..processes.process import product
from ..rings.arithmetic import Element
from ..rings.quotients import conditional
from ..rings.rows import Entry, Row, as_expression, sure_row, total
from ..routes.blocks import Block
from .conditions import require_one_instant
from .law import Law, RowChange
from .written import LawTable

Matrix = tuple[Row, ...]


class Markov(Law):
    """Row a of a component's matrix is its law, given the state a of the one before."""

    description = "Markov components"

    def __init__(
        self,
        names: tuple[str, ...],
        max_states: Vector,
        exact: bool,
        matrices: list[Matrix],
        start: Row,
    ) -> None:
        super().__init__(names, max_states, exact)
        self.matrices, self.start = matrices, start

    def distinct_rows(self) -> Iterable[Row]:
        distinct = {id(matrix): matrix for matrix in self.matrices}
        return [self.start, *(row for matrix in distinct.values() for row in matrix)]

    def change_rows(self, change: RowChange) -> None:
        done: dict[int, Matrix] = {}
        for i, matrix in enumerate(self.matrices):
            if id(matrix) not in done:
                what = f"the matrix of {component_label(self.names, i)}, row"
                done[id(matrix)] = tuple(change(row, f"{what} {a}") for a, row in enumerate(matrix))
        self.matrices = [done[id(matrix)] for matrix in self.matrices]
        self.start = change(self.start, "start")

    def given(self, states: Mapping[int, int]) -> Law:
        """It is a Markov chain again, by Doob's h-transform: each row is weighed by the chance h
        that what follows meets the condition.
        """
        require_one_instant(self)
        matrices, last = list(self.matrices), max(states)
        meets: list[Entry] = [Fraction(1)] * (self.max_states[last] + 1)
        for i in Progress("conditioning the chain").over(range(last, -1, -1)):
            allowed = [h if states.get(i, a) == a else Fraction(0) for a, h in enumerate(meets)]
            weighed = [list(map(product, row, allowed)) for row in matrices[i]]
            unused = sure_row(states.get(i, 0), self.max_states[i])
            matrices[i] = tuple(conditional(row) or unused for row in weighed)
            meets = list(map(total, weighed))
        if (start := conditional(list(map(product, self.start, meets)))) is None:
            raise self.impossible(states)
        return Markov(self.names, self.max_states, self.exact, matrices, start)

    def key(self) -> Any:
        return tuple(self.matrices), self.start, self.associated

    def saved(self) -> dict[str, Any]:
        matrices = self.matrices[0] if len(set(self.matrices)) == 1 else self.matrices
        declared = {"associated": True} if self.associated else {}
        return {"markov": matrices, "start": self.start, **declared}

    def dependent_blocks(self) -> Sequence[Block]:
        """The chain falls apart before each component whose rows are all alike."""
        distinct = {id(matrix): matrix for matrix in self.matrices}
        forgets = {key: len(set(matrix)) == 1 for key, matrix in distinct.items()}
        starts = [i for i, matrix in enumerate(self.matrices) if not i or forgets[id(matrix)]]
        found = []
        for a, b in pairwise([*starts, len(self.names)]):
            if b - a > 1 or not forgets[id(self.matrices[a])]:
                start = (
                    (Fraction(1), *[Fraction(0)] * (len(self.matrices[a]) - 1)) if a else self.start
                )
                own = Markov(
                    self.names[a:b], self.max_states[a:b], self.exact, self.matrices[a:b], start
                )
                found.append(Block(tuple(range(a, b)), own.using(self.arithmetic)))
        return found

    def own_rows(self) -> Sequence[Row]:
        return [matrix[0] for matrix in self.matrices]

    def rows_in_line(self) -> tuple[Sequence[Row], Row]:
        return self.matrices[0], self.start

    def table(self, count: int | None = None) -> LawTable:
        """As given: the marginal laws of a long chain have very long numbers."""
        labels, rows = ["(the one before the first)"], [self.start]
        for name, matrix in zip(self.names, self.matrices, strict=True):
            labels += [f"{name}, after state {a}" for a in range(len(matrix))]
            rows += matrix
        return LawTable.of_rows(labels, rows, "The components form a Markov chain.")

    def _weights(self, matrix: Matrix) -> tuple[Array, int]:
        if id(matrix) not in self.known:
            flat, scale = self.arithmetic.scaled([entry for row in matrix for entry in row])
            self.known[id(matrix)] = flat.reshape(len(matrix), -1, *flat.shape[1:]), scale
        return self.known[id(matrix)]  # type: ignore[no-any-return]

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
        for layer in Progress("folding the diagram").over(layers[::-1]):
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
        ends = self.arithmetic.ends()
        return self._pass(*self.in_line(ideal), ends[::-1] if outside else ends)

    def event(self, inside: Sequence[Diagram], outside: Sequence[Diagram]) -> Element:
        order = range(len(self.names))
        lined = [[self.in_line(d).padded(order) for d in side] for side in (inside, outside)]
        return self.probability(select(*lined))

    def nested_sums(
        self, ideal: Diagram, outside: bool, for_code: bool = False
    ) -> tuple[list[Sum], int]:
        diagram, sums = self.in_line(ideal), list[Sum]()
        # numbers[a][node] is the sum for that node, after a component in state a.
        ends = [UNIT, ZERO] if outside else [ZERO, UNIT]
        numbers = [ends] * max(len(self.start), max(self.max_states, default=0) + 1)

        def mixed(row: Row, parts: list[int]) -> int:
            if len(set(parts)) == 1:
                return parts[0]
            pairs = zip(map(as_expression, row), parts, strict=True)
            sums.append([(weight, part) for weight, part in pairs if part != ZERO and weight != 0])
            return len(sums) + 1

        for layer in reversed(diagram.layers):
            matrix = self.matrices[layer.variable]
            require_within("terms", len(sums) + layer.children.size, "parts in the factored form")
            slices = layer.children[[layer.branch(a) for a in range(len(matrix[0]))]].T.tolist()
            below = [[numbers[a][node] for a, node in enumerate(nodes)] for nodes in slices]
            numbers = [[mixed(row, parts) for parts in below] for row in matrix]
        return sums, mixed(self.start, [numbers[a][diagram.root] for a in range(len(self.start))])

    def mean_product(self, factors: Sequence[Element]) -> Element:
        always = Diagram((), UNIT).padded(range(len(self.names)))
        return self._pass(*always, self.arithmetic.ends(), self.arithmetic.array(factors))
