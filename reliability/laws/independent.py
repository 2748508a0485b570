"""Independent components. Only they can take the engine's shorter routes."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...algebra.diagrams.diagram import Diagram
from ...algebra.ideals.factored import Sum, slice_sums
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.progress import Progress
from ...systems.structures.components import component_label
from ..rings.arithmetic import Element
from ..rings.floats import Floats, Inexact
from ..rings.free_rows import FreeRows
from ..rings.rows import Entry, Row, as_expression, read_row, sure_row, symbols_of, total
from ..routes import flat
from ..routes.blocks import Block
from ..routes.weights import Weights, numbered
from .law import Law, RowChange
from .written import LawTable


def _equal_rows(matrix: Array) -> tuple[list[int], list[int]]:
    """`numbered` of the rows. In a sweep, the first point mostly tells them apart already."""
    if matrix.ndim == 3:
        firsts, types = _equal_rows(matrix[:, :, 0])
        if len(firsts) == len(matrix):
            return firsts, types
    return numbered(row.tobytes() for row in matrix)


class Independent(Law):
    """Holds a row a component. Rows that came as floats stay a matrix until needed exactly."""

    description = "independent components"
    independent = associated = True

    def __init__(
        self, names: tuple[str, ...], max_states: Vector, exact: bool, rows: Sequence[Row] | Array
    ) -> None:
        super().__init__(names, max_states, exact)
        self.matrix = rows if isinstance(rows, np.ndarray) else None
        if self.matrix is None:
            self.rows = list(rows)

    @cached_property
    def rows(self) -> list[Row]:
        assert self.matrix is not None
        read: dict[Row, Row] = {}
        return [
            read.get(row) or read.setdefault(row, read_row(row, component_label(self.names, i)))
            for i, row in enumerate(map(tuple, self.matrix.tolist()))
        ]

    def symbolic_entries(self) -> Iterable[Entry]:
        return super().symbolic_entries() if self.matrix is None else ()

    def distinct_rows(self) -> Iterable[Row]:
        return {id(row): row for row in self.rows}.values()

    def change_rows(self, change: RowChange) -> None:
        done: dict[int, Row] = {}
        self.rows = [
            done.get(id(row))
            or done.setdefault(id(row), change(row, component_label(self.names, i)))
            for i, row in enumerate(self.rows)
        ]
        self.matrix = None

    def given(self, states: Mapping[int, int]) -> "Independent":
        for i, state in states.items():
            if self.rows[i][state] == 0:
                raise self.impossible({i: state})
        return self.holding(states)

    def holding(self, states: Mapping[int, int]) -> "Independent":
        rows = list(self.rows)
        for i, state in states.items():
            rows[i] = sure_row(state, self.max_states[i])
        return Independent(self.names, self.max_states, self.exact, rows)

    def key(self) -> Any:
        return tuple(self.rows)

    def saved(self) -> dict[str, Any]:
        alike = len(set(self.distinct_rows())) == 1
        return {"iid": self.rows[0]} if alike else {"probabilities": self.rows}

    def table(self, count: int | None = None) -> LawTable:
        as_floats = self.matrix is not None and count is not None  # Reading all would be slow.
        rows = self.matrix[:count].tolist() if as_floats else self.rows[:count]  # type: ignore[index]
        return LawTable.of_rows(self.names[:count], rows)

    def own_rows(self) -> Sequence[Row]:
        return self.rows

    def normal_rows(self) -> FreeRows:
        rows = self.free_rows()
        is_bare = len(rows) == 1 and all(x == 0 or symbols_of(x) for x in rows[0])
        return FreeRows(rows, len(self.names) if is_bare and set(self.rows) == set(rows) else 0)

    def code_rows(self) -> Sequence[Row]:
        return self.rows

    def rows_in_line(self) -> tuple[Sequence[Row], None]:
        return self.rows[:1], None

    def dependent_blocks(self) -> Sequence[Block]:
        return ()

    def find_weights(self) -> Weights:
        ring, matrix = self.arithmetic, self.matrix
        if matrix is not None and isinstance(ring, Inexact) and self._is_read_as_floats(matrix):
            matrix = ring.stochastic(ring.of_floats(matrix) if matrix.ndim == 3 else matrix)
            firsts, types = _equal_rows(matrix)
            if len(set(self.max_states)) == 1:
                distinct = matrix if len(firsts) == len(matrix) else matrix[firsts]
                return Weights(ring, distinct, [1] * len(firsts), types)
            firsts, types = numbered(zip(self.max_states, types, strict=True))
            rows = [matrix[i, : self.max_states[i] + 1] for i in firsts]
            return Weights(ring, rows, [1] * len(firsts), types)
        return super().find_weights()

    def _is_read_as_floats(self, matrix: Array) -> bool:
        """One for a sweep has a last axis for the points. Any other stands for its decimals."""
        return matrix.ndim == 3 or isinstance(self.arithmetic, Floats)

    def probability(self, ideal: Diagram, outside: bool = False) -> Element:
        return flat.probability(self.weights, ideal, outside)

    def event(self, inside: Sequence[Diagram], outside: Sequence[Diagram]) -> Element:
        return flat.event(self.weights, inside, outside)

    def nested_sums(
        self, ideal: Diagram, outside: bool, for_code: bool = False
    ) -> tuple[list[Sum], int]:
        diagram = ideal.complement() if outside else ideal
        rows = self.code_rows() if for_code else self.rows
        return slice_sums(diagram, lambda i, a, b: as_expression(total(rows[i][a:b])))

    def at_least(self, vector: Vector) -> Element:
        return math.prod(
            (self.weights.split(i, a)[1] for i, a in enumerate(vector) if a), start=self.one
        )

    def at_most(self, vector: Vector) -> Element:
        below = (
            self.weights.split(i, a + 1)[0] for i, a in enumerate(vector) if a < self.max_states[i]
        )
        return math.prod(below, start=self.one)

    def mean_product(self, factors: Sequence[Element]) -> Element:
        arithmetic, value = self.arithmetic, self.one
        with Progress("multiplying out", len(self.rows)) as progress:
            for row in self.rows:
                weights = arithmetic.array(map(arithmetic.number, row))
                slices = arithmetic.array(value * factor for factor in factors[: len(row)])
                value = arithmetic.mix(weights, slices[:, None])[0]
                progress.advance()
        return value
