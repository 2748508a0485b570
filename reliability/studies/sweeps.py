"""One model over arrays of values, in one vectorised pass."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.budget import Progress, require_memory
from ...algebra.support.errors import InputError, brief
from ...algebra.support.polynomials import Expr
from ...systems import System
from ..laws.independent import Independent
from ..laws.law import Law, component_label
from ..laws.levels import Levels
from ..rings.arithmetic import Element, Unscaled
from ..rings.numeric import evaluated
from ..rings.rows import Entry, Row

_CACHED_FLOATS = 1 << 16  # A pass takes as many points at a time as stay in the cache.


class _FloatArrays(Unscaled):
    """Floats, with one more axis, the last, for the points of a window."""

    in_floats = True

    def __init__(self, values: Callable[[Entry], Array], window: slice) -> None:
        self._values, self._window = values, window

    def number(self, entry: Entry) -> Element:
        return self._values(entry)[self._window]

    def array(self, elements: Iterable[Element]) -> Array:
        return np.array(list(elements))

    def mix(self, weights: Array, slices: Array) -> Array:
        return np.asarray(np.einsum("...ak,ank->...nk", weights, slices))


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


class Sweep:
    """A model over arrays of values. Each answer is an array of floats in their shape.

    >>> Model(series("a", "b"), iid(["1 - p", "p"])).sweep(p=[0.5, 1]).reliability()
    array([0.25, 1.  ])
    """

    def __init__(self, system: System, law: Law, values: Mapping[str, Any] | Array) -> None:
        self._system, self._law = system, law
        self._points: dict[Expr, Array] = {}
        self._known: dict[Entry, Array] = {}
        self._matrix: Array | None = None
        self.shape: tuple[int, ...]
        """The shape of the values, broadcast together."""
        if isinstance(values, Mapping):
            self._set_symbols(values)
        else:
            self._set_rows(values)

    def _set_symbols(self, values: Mapping[str, Any]) -> None:
        missing = [name for name in self._law.symbols if name not in values]
        if missing:
            raise InputError(f"the sweep has no values for {brief(missing)}")
        arrays = {name: _floats(given, name) for name, given in values.items()}
        try:
            self.shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        except ValueError:
            shapes = {name: array.shape for name, array in arrays.items()}
            raise InputError(f"the shapes do not broadcast together: {brief(shapes)}") from None
        entries = len(set(self._law.entries())) + len(arrays) + self._system.max_level
        require_memory(8 * np.prod(self.shape, dtype=float) * entries, "the sweep", "fewer points")
        for name, array in arrays.items():
            self._points[self._law.symbols[name]] = np.broadcast_to(array, self.shape).ravel()

        def check(row: Row, what: str) -> Row:
            self._require_rows(
                np.array([self._values(entry) for entry in row])[None], lambda _: what
            )
            return row

        self._law.changed(check)
        self._known = {entry: np.maximum(array, 0) for entry, array in self._known.items()}

    def _set_rows(self, given: Array) -> None:
        rows, system = _floats(given, "the probabilities"), self._system
        each = (len(system.names), max(system.max_states, default=0) + 1)
        if rows.shape[-2:] != each:
            raise InputError(
                f"the probabilities have shape {rows.shape}, not (..., {each[0]}, {each[1]}): "
                "a row of states for each component"
            )
        self.shape = rows.shape[:-2]
        matrix = np.ascontiguousarray(np.moveaxis(rows.reshape(-1, *each), 0, -1))
        for i, best in enumerate(system.max_states):
            if matrix[i, best + 1 :].any():
                raise InputError(f"{component_label(system.names, i)} has no state above {best}")
        self._require_rows(matrix, lambda i: component_label(system.names, i))
        self._matrix = np.maximum(matrix, 0, out=matrix if matrix.flags.owndata else None)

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

    def _values(self, entry: Entry) -> Array:
        if entry not in self._known:
            value = float(entry) if isinstance(entry, Fraction) else evaluated(entry, self._points)
            self._known[entry] = np.broadcast_to(value, int(np.prod(self.shape)))
        return self._known[entry]

    def _answer(self, question: Callable[[Levels], Any], tail: Sequence[int] = ()) -> Array:
        count = int(np.prod(self.shape))
        layers = [layer for ideal in self._system._ideals for layer in ideal._diagram.layers]
        usual = sum(layer.children.size for layer in layers) // max(len(layers), 1)
        size = max(16, _CACHED_FLOATS // max(usual, 16))
        answers = np.empty((*tail, count))
        with Progress("sweeping", count) as progress:
            for start in range(0, count, size):
                window, law = slice(start, start + size), self._law
                if self._matrix is not None:
                    law = Independent(self._system, False, self._matrix[:, :, window])
                levels = Levels(self._system, law.using(_FloatArrays(self._values, window)))
                answers[..., window] = question(levels)
                progress.advance(min(size, count - start))
        return answers.T.reshape((*self.shape, *tail))

    def reliability(self, level: int | None = None) -> Array:
        """P(φ ≥ j) at each point.

        >>> Model(series("a"), iid(["1 - p", "p"])).sweep(p=[0.25]).reliability()
        array([0.25])
        """
        j = self._system._level(level)
        return self._answer(lambda levels: levels.chance(j))

    def unreliability(self, level: int | None = None) -> Array:
        """P(φ < j) at each point, accurate however small.

        >>> Model(parallel("a", "b"), iid(["q", "1 - q"])).sweep(q=[1e-30]).unreliability()
        array([1.e-60])
        """
        j = self._system._level(level)
        return self._answer(lambda levels: levels.chance(j, below=True))

    def distribution(self) -> Array:
        """P(φ = j) at each point, with j along one more axis, the last.

        >>> Model(series("a"), iid(["1 - p", "p"])).sweep(p=[0.25]).distribution()
        array([[0.75, 0.25]])
        """
        return self._answer(Levels.states, [self._system.max_level + 1])

    def expected_state(self) -> Array:
        """The mean of φ at each point.

        >>> Model(series("a"), iid(["1 - p", "p"])).sweep(p=[0.25]).expected_state()
        array([0.25])
        """
        return self._answer(Levels.expected_state)

    def __repr__(self) -> str:
        return f"Sweep of shape {self.shape}"
