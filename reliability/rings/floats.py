"""Machine floats, one at a time or a row of points at once. Nothing here subtracts."""

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction

import numpy as np

from ...algebra.diagrams.diagram import Layer
from ...algebra.support.arrays import Array
from ...algebra.support.budget import require_memory
from .arithmetic import Arithmetic, Element
from .rows import Entry, approximate

Values = Callable[[Entry], Array]
"""An entry, as a float for each point."""


def one_point(entry: Entry) -> Array:
    return np.array([float(entry if isinstance(entry, Fraction) else approximate(entry))])


class AnyFloats(Arithmetic):
    in_floats = True
    is_exact = False

    def array(self, elements: Iterable[Element]) -> Array:
        return np.array(list(elements), dtype=float)

    def computed(self, key: Hashable, find: Callable[[Values], Array]) -> Array:
        """What a law works out for itself from the values of its parameters.

        `find` takes and gives arrays whose last axis is for the points.
        """
        raise NotImplementedError

    def binomial(self, n: int, miss: Element, hit: Element, count: int) -> Array:
        """By the ratios of neighbouring terms, outwards from the largest, so none overflows."""
        hits = np.arange(n, dtype=float).reshape(-1, *[1] * np.ndim(hit))
        with np.errstate(divide="ignore", over="ignore"):
            rising, falling = (n - hits) * hit, (hits + 1) * miss
            up, down = np.minimum(rising / falling, 1), np.minimum(falling / rising, 1)
        terms = np.ones((n + 1, *np.shape(hit)))
        terms[1:] = up.cumprod(axis=0)
        terms[:-1] *= down[::-1].cumprod(axis=0)[::-1]
        return np.asarray(terms[:count] / terms.sum(axis=0))


class Floats(AnyFloats):
    holds_numbers = True

    def computed(self, key: Hashable, find: Callable[[Values], Array]) -> Array:
        return find(one_point)[..., 0]

    def number(self, entry: Entry) -> Element:
        return float(entry) if isinstance(entry, Fraction) else max(float(approximate(entry)), 0.0)

    def result(self, element: Element) -> float:
        return float(element)

    def key(self, weights: Array, scale: int) -> bytes:
        return weights.tobytes()

    def ratio(self, top: Element, bottom: Element) -> float:
        return float(super().ratio(float(top), float(bottom)))

    def step(self, weights: Array, layer: Layer, below: Array) -> Array:
        return weights.dot(below.take(layer.children))  # type: ignore[no-any-return]

    def spread(self, weights: Array, children: Array, above: Array, width: int = 0) -> Array:
        return np.bincount(children.ravel(), (weights[:, None] * above).ravel(), width)

    def convolve(self, first: Array, second: Array) -> Array:
        if first.size > len(first) or second.size > len(second):
            return super().convolve(first, second)
        return np.convolve(first.ravel(), second.ravel()).reshape(-1, *first.shape[1:])


class FloatArrays(AnyFloats):
    """Floats with one more axis, the last, for a window of the points of a sweep."""

    def __init__(self, values: Values, window: slice, known: dict[Hashable, Array]) -> None:
        """All windows share what is `known`."""
        self._values, self._window, self._known = values, window, known
        self.sizes: list[int] = []
        """How many floats each step of a pass has produced."""

    def number(self, entry: Entry) -> Element:
        return np.maximum(self._values(entry)[self._window], 0)

    def computed(self, key: Hashable, find: Callable[[Values], Array]) -> Array:
        if key not in self._known:
            self._known[key] = find(self._values)
            require_memory(len(self._known) * self._known[key].nbytes, "the sweep", "fewer points")
        return self._known[key][..., self._window]

    def weighted(self, values: Array, reach: Array) -> Element:
        return (values * reach).sum(axis=-2)

    def checked(self, values: Array) -> Array:
        self.sizes.append(values.size)
        return values

    def mix(self, weights: Array, slices: Array) -> Array:
        self.checked(slices)
        return np.asarray(np.einsum("...ak,ank->...nk", weights, slices))

    def spread(self, weights: Array, children: Array, above: Array, width: int = 0) -> Array:
        points = above.shape[1]
        cells = children.astype(np.int64).reshape(-1, 1) * points + np.arange(points)
        flows = self.checked(weights[:, None] * above)
        return np.bincount(cells.ravel(), flows.ravel(), width * points).reshape(-1, points)


def side_by_side(count: int) -> FloatArrays:
    """The ring in which so many passes over plain numbers run as one."""
    return FloatArrays(lambda entry: np.full(count, float(entry)), slice(None), {})
