"""Independent components: R(I) = Σ_a P(X = a) · R(J_a), a layer at a time."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from ...algebra.diagrams.diagram import Diagram, Layer
from ...algebra.diagrams.operations import select
from ...algebra.support.arrays import Array, Vector
from ...systems import System
from ..rings.arithmetic import Element
from ..rings.rows import Entry, Row, read_row
from .law import Law, RowChange, component_label


class Independent(Law):
    """Holds a row a component. Rows that came as floats stay a matrix until needed exactly."""

    associated = True

    def __init__(self, system: System, exact: bool, rows: Sequence[Row] | Array) -> None:
        super().__init__(system, exact)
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

    def _symbolic_entries(self) -> Iterable[Entry]:
        return super()._symbolic_entries() if self.matrix is None else ()

    def distinct_rows(self) -> Iterable[Row]:
        return {id(row): row for row in self.rows}.values()

    def _change_rows(self, change: RowChange) -> None:
        done: dict[int, Row] = {}
        self.rows = [
            done.get(id(row))
            or done.setdefault(id(row), change(row, component_label(self.names, i)))
            for i, row in enumerate(self.rows)
        ]
        self.matrix = None

    def key(self) -> Any:
        return tuple(self.rows)

    def weights(self, variable: int, exponents: Vector) -> tuple[Array, int]:
        """The probabilities of a layer's branches, and the denominator taken out of them."""
        cache = self._cache
        if self.matrix is not None and self.arithmetic.in_floats:
            if len(exponents) == self.matrix.shape[1]:
                return self.matrix[variable], 1
            if exponents not in cache:
                spans = pairwise([*exponents, self.matrix.shape[1]])
                sums = [self.matrix[:, a:b].sum(axis=1) for a, b in spans]
                cache[exponents] = np.stack(sums, axis=1)
                if len(cache) > 100:
                    return cache.pop(exponents)[variable], 1
            return cache[exponents][variable], 1
        row = self.rows[variable]
        key = "weights", id(row), exponents
        if key not in cache:
            if len(exponents) == len(row):
                cache[key] = self.arithmetic.scaled(row)
            else:
                states, scale = self.weights(variable, tuple(range(len(row))))
                spans = pairwise([*exponents, len(row)])
                cache[key] = self.arithmetic.array(states[a:b].sum(axis=0) for a, b in spans), scale
        return cache[key]  # type: ignore[no-any-return]

    def probability(self, ideal: Diagram, outside: bool = False) -> Element:
        arithmetic, scales = self.arithmetic, []

        def step(layer: Layer, below: Array) -> Array:
            weights, scale = self.weights(layer.variable, layer.exponents)
            scales.append(scale)
            return arithmetic.step(weights, layer, below)

        value = ideal.fold(arithmetic.ends()[:: -1 if outside else 1], step)
        return arithmetic.quotient(value, math.prod(scales))

    def event(self, inside: Sequence[Diagram], outside: Sequence[Diagram]) -> Element:
        return self.probability(select(inside, outside))

    def split(self, variable: int, state: int) -> tuple[Element, Element]:
        """P(X < a) and P(X ≥ a), for a in 1..m."""
        key = "split", variable, state
        if key not in self._cache:
            weights, scale = self.weights(variable, (0, state))
            self._cache[key] = tuple(self.arithmetic.quotient(w, scale) for w in weights)
        return self._cache[key]  # type: ignore[no-any-return]

    def at_least(self, vector: Vector) -> Element:
        return math.prod((self.split(i, a)[1] for i, a in enumerate(vector) if a), start=self.one)

    def at_most(self, vector: Vector) -> Element:
        below = (self.split(i, a + 1)[0] for i, a in enumerate(vector) if a < self.max_states[i])
        return math.prod(below, start=self.one)

    def mean_product(self, factors: Sequence[Element]) -> Element:
        arithmetic, value = self.arithmetic, self.one
        for row in self.rows:
            weights = arithmetic.array(map(arithmetic.number, row))
            slices = arithmetic.array(value * factor for factor in factors[: len(row)])
            value = arithmetic.mix(weights, slices[:, None])[0]
        return value
