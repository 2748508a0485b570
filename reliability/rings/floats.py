"""Machine floats, one at a time or a row of points at once, and the long floats behind them."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import numpy as np
import sympy
from flint import arb, fmpq

from ...algebra.diagrams.diagram import Layer
from ...algebra.support.arrays import Array, objects
from ...algebra.support.balls import accurate
from ...algebra.support.budget import require_memory
from ...algebra.support.errors import InputError, brief
from ...algebra.support.polynomials import Expr
from ...algebra.support.precision import working_precision
from ...algebra.support.progress import Progress
from .arithmetic import Arithmetic, Element, Ratios, Value, once_each
from .numeric import evaluated, stable
from .rows import Entry, approximate, symbols_of

Values = Callable[[Entry], Array]
"""An entry, as a float for each point."""
MOMENT = sympy.Dummy("moment", positive=True)
"""For limits from above: in long floats, so small that its powers leave the range of floats."""
NEAR_UNDERFLOW = 1e-290
_LONG_BITS = 1300  # The error of a probability is then below the smallest float.
_ROUNDING = 5e-16  # A million such gaps together leave nine digits.
_TINY_BOTTOM = 1e-30  # Over a greater one, a top that has underflowed leaves next to nothing.


def one_point(entry: Entry) -> Array:
    return np.array([float(entry if isinstance(entry, Fraction) else approximate(entry))])


class Points:
    """A value for each symbol, at so many points. By default, one point and no symbol."""

    def __init__(self, columns: Mapping[Expr, Array] | None = None, count: int = 1) -> None:
        self.columns, self.count = columns or {}, count
        self._values: dict[Entry, Array] = {}
        self.known: dict[Hashable, Any] = {}
        """What has been worked out for all the points."""

    def values(self, entry: Entry) -> Array:
        if entry not in self._values:
            if missing := symbols_of(entry) - self.columns.keys():
                raise InputError(f"the sweep has no values for {brief(sorted(map(str, missing)))}")
            found = float(entry) if isinstance(entry, Fraction) else evaluated(entry, self.columns)
            self._values[entry] = np.broadcast_to(found, self.count)
        return self._values[entry]

    def at(self, place: int) -> dict[Expr, Fraction]:
        """A float stands for its shortest decimal."""
        return {x: Fraction(repr(float(each[place]))) for x, each in self.columns.items()}


class Inexact(Arithmetic):
    """Numbers, at some of its points."""

    is_exact = False

    def __init__(self, points: Points | None = None, some: int | slice = 0) -> None:
        self.points, self._some = points or Points(), some

    def of_floats(self, floats: Array) -> Array:
        """From an array whose last axis is for all the points."""
        return floats[..., self._some]

    def computed(self, key: Hashable, find: Callable[[Values], Array]) -> Array:
        """What a law works out for itself from the values of its parameters, once for all."""
        known = self.points.known
        if key not in known:
            known[key] = find(self.points.values if self.points.columns else one_point)
            require_memory(len(known) * known[key].nbytes, "the sweep", "fewer points")
        return self.of_floats(known[key])


class LongFloats(Inexact):
    """Balls, at one point: their differences lose nothing, and they never underflow.

    `place` is that of the point among those of the ring that they refine, if it has several.
    """

    holds_numbers = True

    def __init__(self, points: Points, point: int = 0, place: int | None = None) -> None:
        super().__init__(points, point)
        self.point, self._place = points.at(point), place

    def number(self, entry: Entry) -> Element:
        if not isinstance(entry, Fraction):
            moment = {MOMENT: Fraction(1, 1 << 10**7)} if entry.has(MOMENT) else {}
            values = (accurate(x, _LONG_BITS, self.point | moment) for x in (stable(entry), entry))
            return next((x.mid() for x in values if x.is_finite()), arb("nan"))
        return arb(fmpq(entry.numerator, entry.denominator))

    def of_floats(self, floats: Array) -> Array:
        return _balls(super().of_floats(floats))

    def taken(self, values: Array) -> Array:
        return _balls(values if self._place is None else values[..., self._place])

    def stochastic(self, rows: Array) -> Array:
        for row in rows:
            row[np.argmax(list(map(float, row)))] += 1 - row.sum()
        return rows

    def result(self, element: Element) -> Value:
        return float(element) + 0.0  # No negative zero.

    def is_zero(self, element: Element) -> bool:
        return bool(arb(element).contains(0))

    def ratio(self, top: Element, bottom: Element) -> Value:
        """It is nan if a value that only floats could give has underflowed."""
        found = super().ratio(top, bottom)
        error = (arb(top) / bottom).rad() if math.isfinite(found) else 0
        return found if error <= 1e-10 * abs(found) + 1e-305 else math.nan


def _balls(floats: Array) -> Array:
    return objects(map(arb, floats.ravel().tolist())).reshape(floats.shape)


class AnyFloats(Inexact):
    """Nothing here subtracts."""

    in_floats = True

    def array(self, elements: Iterable[Element]) -> Array:
        return np.array(list(elements), dtype=float)

    def capped(self, chance: Element) -> Element:
        return np.minimum(chance, 1.0)

    def stochastic(self, rows: Array) -> Array:
        gaps = 1 - rows.sum(axis=1, keepdims=True)
        if abs(gaps).max(initial=0) < _ROUNDING:
            return rows
        largest, corrected = rows.argmax(axis=1, keepdims=True), rows.copy()
        np.put_along_axis(corrected, largest, np.take_along_axis(rows, largest, 1) + gaps, 1)
        return corrected

    def differences(self, find: Callable[[Arithmetic], list[Element]], count: int) -> list[Element]:
        return self.refined([0.0] * count, True, find)

    def ratios(self, find: Ratios) -> list[Value]:
        with np.errstate(all="ignore"):
            pairs = find(self)
            tops, bottoms = (
                abs(self.array(map(self.result, each))) for each in zip(*pairs, strict=True)
            )
            values = once_each(lambda pair: self.result(np.divide(*pair)), pairs)
        is_lost = (tops < NEAR_UNDERFLOW) & (bottoms < _TINY_BOTTOM)
        doubtful = np.isnan(tops) | ~(bottoms > NEAR_UNDERFLOW) | is_lost
        return self.refined(values, doubtful.any(axis=0), lambda fine: fine.ratios(find))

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

    @contextmanager
    def subtracting(self) -> Iterator[Arithmetic]:
        with working_precision(_LONG_BITS):
            yield LongFloats(self.points)

    def refined(
        self, values: list[Element], doubtful: Any, find: Callable[[Arithmetic], list[Element]]
    ) -> list[Element]:
        if not doubtful:
            return values
        with self.subtracting() as fine:
            return list(map(fine.result, find(fine)))

    def number(self, entry: Entry) -> Element:
        if isinstance(entry, Fraction):
            return entry.numerator / entry.denominator
        return max(float(approximate(entry)), 0.0)

    def result(self, element: Element) -> float:
        return float(element)

    def key(self, weights: Array, scale: int) -> bytes:
        return weights.tobytes()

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

    def __init__(self, points: Points, window: slice) -> None:
        super().__init__(points, window)
        self._window = range(points.count)[window]
        self.sizes: list[int] = []
        """How many floats each step of a pass has produced."""

    def number(self, entry: Entry) -> Element:
        return np.maximum(self.of_floats(self.points.values(entry)), 0)

    def result(self, element: Element) -> Array:
        return np.broadcast_to(element, len(self._window))

    def refined(
        self, values: list[Element], doubtful: Any, find: Callable[[Arithmetic], list[Element]]
    ) -> list[Element]:
        places = np.flatnonzero(self.result(doubtful)).tolist()
        if not places:
            return values
        found = self.array(map(self.result, values))
        for place in Progress("repeating with more digits").over(places):
            with working_precision(_LONG_BITS):
                fine = LongFloats(self.points, self._window[place], place)
                found[:, place] = list(map(fine.result, find(fine)))
        return list(found)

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
    return FloatArrays(Points(count=count), slice(None))
