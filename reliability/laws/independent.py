"""Independent components. Only they can take the engine's shorter routes."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ...algebra.diagrams.diagram import Diagram
from ...algebra.ideals.factored import Sum, slice_sums
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import current_limits, limits
from ...algebra.support.errors import LimitError
from ...algebra.support.progress import Progress
from ...systems.structures.components import component_label
from ...systems.structures.structure import Structure
from ..rings.arithmetic import Arithmetic, Element, Polynomials
from ..rings.floats import Floats, Inexact
from ..rings.free_rows import FreeRows
from ..rings.rows import Entry, Row, as_expression, read_row, symbols_of, total
from ..routes import choice, flat
from ..routes.chances import Chances
from ..routes.flat import Critical, FlatChances
from ..routes.weights import Weights
from .law import Effect, Law, LawTable, RowChange
from .timeline import numbered

Found = TypeVar("Found")
_SMALL_MEGABYTES, _SMALL_NODES = 20, 20_000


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

    @property
    def weights(self) -> Weights:
        if "weights" not in self.known:
            self.known["weights"] = self.find_weights()
        found: Weights = self.known["weights"]
        return found

    def find_weights(self) -> Weights:
        """Components are of one type when their rows are equal, however they were given."""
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
        places, copies = numbered(map(id, self.rows))  # Hashing every row would be slow.
        given = [self.rows[place] for place in places]
        scaled = [ring.scaled(row) for row in given]
        firsts, types = numbered(
            ring.key(weights, scale) or row
            for row, (weights, scale) in zip(given, scaled, strict=True)
        )
        rows, scales = [scaled[i][0] for i in firsts], [scaled[i][1] for i in firsts]
        if ring.in_floats and not ring.holds_numbers:  # A sweep gives [q, p] any values.
            rows = [ring.stochastic(row[None])[0] for row in rows]
        return Weights(ring, rows, scales, [types[copy] for copy in copies])

    def _is_read_as_floats(self, matrix: Array) -> bool:
        """One for a sweep has a last axis for the points. Any other stands for its decimals."""
        return matrix.ndim == 3 or isinstance(self.arithmetic, Floats)

    def _prefers_flat(self, structure: Structure) -> bool:
        ring = self.arithmetic
        if not isinstance(ring, Polynomials):
            return False
        if len(ring.ring.generators) >= len(self.names) == len(self.weights.rows):
            return True  # Nothing is alike, and the terms cost far more than the diagram.
        # With a row [q, p], other routes swell by powers of p + q, and may pass the limit on terms.
        return any(row.sum() != 1 for row in self.weights.rows) and _is_small(structure)

    def _routed(
        self, structure: Structure, by_route: Callable[[], Found], by_flat: Callable[[], Found]
    ) -> Found:
        if self._prefers_flat(structure):
            return by_flat()
        try:
            return by_route()
        except LimitError:
            # A route expands every level, and the one that is wanted may be short.
            if isinstance(self.arithmetic, Polynomials) and _is_small(structure):
                return by_flat()
            raise

    def chances(self, structure: Structure) -> Chances:
        return self._routed(
            structure,
            lambda: choice.chances(structure, self.weights),
            lambda: FlatChances.of(structure, self.weights),
        )

    def critical_states(self, structure: Structure, level: int) -> list[Critical]:
        structure.require_monotone("this measure")
        return self._routed(
            structure,
            lambda: choice.critical_states(structure, self.weights, level),
            lambda: flat.critical_states(self.weights, structure.ideal(level)),
        )

    def _for_each(
        self, structure: Structure, level: int, find: Callable[[int, Critical], Found]
    ) -> list[Found]:
        """`find` of each component and its critical states; once for all that are alike."""
        rows = self.critical_states(structure, level)
        firsts, numbers = numbered(zip(map(id, rows), self.weights.types, strict=True))
        found = [find(i, rows[i]) for i in firsts]
        return [found[number] for number in numbers]

    def effects(self, structure: Structure, level: int) -> list[Effect]:
        if not structure.monotone:
            return self._signed_effects(structure)

        def effect(i: int, critical: Critical) -> Effect:
            gains, at_best = critical[1:-1], critical[-1]
            saved = sum(gain * self.split(i, a)[0] for a, gain in enumerate(gains, 1))
            return Effect(sum(gains), at_best + sum(gains), at_best, saved)

        return self._for_each(structure, level, effect)

    def _signed_effects(self, structure: Structure) -> list[Effect]:
        """Of a tree with negation. Its differences need a ring that loses nothing."""

        def find(ring: Arithmetic) -> list[Element]:
            fine, found = self.using(ring), []
            for i, (_, gain, at_best) in enumerate(
                choice.critical_states(structure, fine.weights, 1)
            ):
                found += [gain, at_best + gain, at_best, gain * fine.split(i, 1)[0]]
            return found

        found = self.arithmetic.differences(find, 4 * len(self.names))
        return [Effect(*found[i : i + 4]) for i in range(0, len(found), 4)]

    def in_cuts(self, structure: Structure, level: int) -> list[Element]:
        bars = structure.cut_states(level)
        if bars is None or self._prefers_flat(structure):
            return super().in_cuts(structure, level)

        def share(i: int, critical: Critical) -> Element:
            if not bars[i]:
                return self.one * 0
            each = enumerate(critical[1:], 1)
            return sum(chance * self.split(i, min(a, bars[i]))[0] for a, chance in each)

        return self._for_each(structure, level, share)

    def critical_at_state(self, structure: Structure, state: int) -> list[Element]:
        if state in (0, structure.max_level):
            level = max(state, 1)  # One level decides, as in Natvig's (5.7) and (5.9).
            return [row[level] for row in self.critical_states(structure, level)]
        counted = None
        if not self._prefers_flat(structure):
            counted = choice.critical_at_state(structure, self.weights, state)
        return super().critical_at_state(structure, state) if counted is None else counted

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

    def split(self, component: int, state: int) -> tuple[Element, Element]:
        if (component, state) not in self.known:
            self.known[component, state] = self.weights.split(component, state)
        return self.known[component, state]  # type: ignore[no-any-return]

    def at_least(self, vector: Vector) -> Element:
        return math.prod((self.split(i, a)[1] for i, a in enumerate(vector) if a), start=self.one)

    def at_most(self, vector: Vector) -> Element:
        below = (self.split(i, a + 1)[0] for i, a in enumerate(vector) if a < self.max_states[i])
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


def _is_small(structure: Structure) -> bool:
    """Whether all its flat ideals are quick to build and to fold."""

    def find() -> bool:
        nodes = len(structure.max_states)
        try:
            with limits(megabytes=min(current_limits().megabytes, _SMALL_MEGABYTES)):
                for level in range(1, structure.max_level + 1):
                    if nodes > _SMALL_NODES:
                        break
                    nodes += structure.reaching(level).size
        except LimitError:
            return False
        return nodes <= _SMALL_NODES

    return structure.remembered("small", find)
