"""A law in floats at many points at once: the work behind the door `Sweep`."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import sympy
from numpy.typing import ArrayLike

from ...algebra.support.arrays import Array
from ...algebra.support.budget import require_memory
from ...algebra.support.errors import InputError, brief
from ...algebra.support.labelled import is_labelled
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import Progress
from ...systems.structures.components import component_label
from ...systems.structures.counted import rank_of
from ...systems.structures.structure import Structure
from ..processes.process import Condition, T
from ..rings.expressions import substituted
from ..rings.floats import FloatArrays, Points
from ..rings.rows import Entry, Row, as_entry, as_expression, symbols_of
from .independent import Independent
from .law import Law
from .substitution import with_values

_CACHED_FLOATS = 1 << 15  # A pass takes as many points at a time as stay in the cache.
_FEWEST_POINTS = 16
_FLOATS_OF_MODULES = 10**7


def _floats(given: Any, what: str) -> Array:
    try:
        if np.iscomplexobj(given):
            raise TypeError
        array = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be an array of real numbers, not {brief(given)}") from None
    if not np.isfinite(array).all():
        raise InputError(f"{what} holds a value that is not finite")
    return array


class Grid:
    """A law, and its points in the shape that they were given in."""

    def __init__(
        self, structure: Structure, law: Law, values: Mapping[Expr, ArrayLike] | ArrayLike
    ) -> None:
        self._structure, self.law = structure, law
        self.points: Points
        self.shape: tuple[int, ...]
        self._clock = T if law.timeline is None else law.timeline.clock
        if isinstance(values, Mapping):
            self._set_symbols(values)
        else:
            self._set_rows(values)

    def _set_symbols(self, values: Mapping[Expr, Any]) -> None:
        given = {x.name for x in (*values, self._clock)}  # A mean time needs no instant.
        if missing := [name for name in self.law.symbols if name not in given]:
            raise InputError(f"the sweep has no values for {brief(missing)}")
        indexes = [given.index for given in values.values() if is_labelled(given)]
        if not all(index.equals(indexes[0]) for index in indexes):
            raise InputError("the Series of a sweep have different labels: align them first")
        arrays = {x: _floats(given, x.name) for x, given in values.items()}
        try:
            self.shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        except ValueError:
            shapes = {x.name: array.shape for x, array in arrays.items()}
            raise InputError(f"the shapes do not broadcast together: {brief(shapes)}") from None
        timeline = self.law.timeline
        held = self.law.entries() if timeline is None else self.law.symbolic_entries()
        count = len(set(held)) + len(arrays) + self._structure.max_level
        require_memory(8 * np.prod(self.shape, dtype=float) * count, "the sweep", "fewer points")
        columns = {x: np.broadcast_to(array, self.shape).ravel() for x, array in arrays.items()}
        self.points = Points(columns, math.prod(self.shape))
        if timeline is None:
            self.law.changed(self._checked)
            return
        if timeline.instant is not None and not timeline.is_typed:
            self._require(Condition(timeline.instant, "the time is negative"), "the components")
        for label, process in zip(timeline.labels, timeline.processes, strict=True):
            for condition in process.conditions() if process.symbols() else ():
                self._require(condition, label)
            if not process.kind:
                self._checked(process.row(timeline.instant), label)
        for group in timeline.groups:
            for condition in group.conditions():
                self._require(condition, component_label(timeline.names, group.members[0]))

    def _has_values(self, *entries: Entry) -> bool:
        return all(symbols_of(entry) <= self.points.columns.keys() for entry in entries)

    def _checked(self, row: Row, what: str) -> Row:
        if self._has_values(*row):
            self._require_rows(np.array(list(map(self.points.values, row)))[None], lambda _: what)
        return row

    def _require(self, condition: Condition, what: str) -> None:
        if not self._has_values(condition.quantity):
            return
        values = self.points.values(condition.quantity)
        good = values > 0 if condition.strict else values >= 0
        if not good.all():
            index = tuple(map(int, np.unravel_index(good.argmin(), self.shape)))
            raise InputError(f"{what}: at index {index} of the sweep, {condition.fault}")

    def _set_rows(self, given: ArrayLike) -> None:
        rows, law = _floats(given, "the probabilities"), self.law
        each = (len(law.names), max(law.max_states, default=0) + 1)
        if rows.shape[-2:] != each:
            raise InputError(
                f"the probabilities have shape {rows.shape}, not (..., {each[0]}, {each[1]}): "
                "a row of states for each component. For a symbol, write sweep(t=[...])"
            )
        self.shape = rows.shape[:-2]
        matrix = np.ascontiguousarray(np.moveaxis(rows.reshape(-1, *each), 0, -1))
        for i, best in enumerate(law.max_states):
            if matrix[i, best + 1 :].any():
                raise InputError(f"{component_label(law.names, i)} has no state above {best}")
        self._require_rows(matrix, lambda i: component_label(law.names, i))
        matrix = np.maximum(matrix, 0, out=matrix if matrix.flags.owndata else None)
        self.law = Independent(law.names, law.max_states, False, matrix)
        self.points = Points(count=math.prod(self.shape))

    def _require_rows(self, rows: Array, label: Callable[[int], str]) -> None:
        """`rows` is indexed [component, state, point]."""
        good = (rows.min(axis=1) >= -1e-15) & (abs(rows.sum(axis=1) - 1) <= 1e-12)
        if not good.all():
            i, point = np.argwhere(~good)[0]
            index = tuple(map(int, np.unravel_index(point, self.shape)))
            raise InputError(
                f"{label(i)}: at index {index} of the sweep, the probabilities are "
                f"{brief(rows[i, :, point].tolist())}, which is no distribution"
            )

    def point_by_point(
        self, question: Callable[..., Any], count: int | None = None, given: Sequence[object] = ()
    ) -> Array:
        """As `answer`, but of the law at each point, with the time left open.

        `question` takes the `given` arguments too, with that point's values for their symbols.
        """

        @cache
        def found(point: tuple[tuple[str, Expr], ...], *arguments: object) -> Any:
            law = with_values(self.law, dict(point)) if point else self.law
            return question(law.using(exact=False), *arguments)

        answers = np.empty((self.points.count, count or 1))
        for k in Progress("sweeping").over(range(self.points.count)):
            values = {x.name: as_expression(value) for x, value in self.points.at(k).items()}
            arguments = (
                as_entry(substituted(x, values, "the time")) if isinstance(x, sympy.Expr) else x
                for x in given
            )
            point = tuple(pair for pair in values.items() if pair[0] != self._clock.name)
            answers[k] = found(point, *arguments)
        return answers.T.reshape(self.shape if count is None else (count, *self.shape))

    def answer(self, question: Callable[[Law], Any], count: int | None = None) -> Array:
        """In the shape of the points. With a `count`, so many values along one more axis first."""
        total = self.points.count
        answers = np.empty((1 if count is None else count, total))
        # The first window shows how large a step is. Small modules have only small steps.
        start, size = 0, self._window_size([], 1) if self._has_small_modules() else _FEWEST_POINTS
        with Progress("sweeping", total) as progress:
            while start < total:
                window = slice(start, min(start + size, total))
                ring = FloatArrays(self.points, window)
                found = question(self.law.using(ring, exact=False))
                for row, values in zip(answers, [found] if count is None else found, strict=True):
                    row[window] = values
                progress.advance(window.stop - start)
                start, size = window.stop, self._window_size(ring.sizes, window.stop - start)
        return answers.reshape(self.shape if count is None else (count, *self.shape))

    def _has_small_modules(self) -> bool:
        def is_small(module: Structure) -> bool:
            return len(module.max_states) <= 4 or rank_of(module) in (1, len(module.max_states))

        modules = (self._structure.dual_of or self._structure).modules()
        return bool(modules) and all(map(is_small, {part.structure for part in modules or ()}))

    def _window_size(self, sizes: list[int], points: int) -> int:
        usual = sum(sizes) // (points * max(len(sizes), 1))
        size = _CACHED_FLOATS // max(usual, 16)
        structure = self._structure.dual_of or self._structure
        if modules := structure.modules():  # The row of each is held.
            size = min(size, _FLOATS_OF_MODULES // (len(modules) * (structure.max_level + 1)))
        return max(size, _FEWEST_POINTS)
