"""The rings in which a pass over the diagram runs."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import sympy
from flint import arb, fmpq, fmpz

from ...algebra.diagrams.diagram import Layer
from ...algebra.support.arrays import Array, objects
from ...algebra.support.budget import require_memory
from ...algebra.support.long_results import always_printable
from ...algebra.support.polynomials import Expr, PolynomialRing, rational, require_short
from ...algebra.support.rationals import over_common_denominator
from .rows import Entry, approximate, as_expression

Element = Any
"""A value inside a ring. `result` turns it into what the user gets."""

INSTEAD = 'form="factored", numbers for the symbols, or floats (exact=False, --floats)'


class Arithmetic:
    """Exact rationals. A pass runs on integers, over a denominator that it keeps apart."""

    in_floats = False

    def number(self, entry: Entry) -> Element:
        return fmpq(entry.numerator, entry.denominator)

    def array(self, elements: Iterable[Element]) -> Array:
        return objects(elements)

    def scaled(self, entries: Sequence[Entry]) -> tuple[Array, int]:
        """The entries as weights, and the denominator that was taken out of them."""
        numerators, denominator = over_common_denominator(list(entries))
        return objects(numerators), denominator

    def ends(self) -> Array:
        return self.scaled([Fraction(0), Fraction(1)])[0]

    def quotient(self, value: Any, scale: Any) -> Element:
        return fmpq(value, scale)

    def mix(self, weights: Array, slices: Array) -> Array:
        """Σ_a weights[..., a] · slices[a]."""
        return np.asarray(weights.dot(slices))

    def step(self, weights: Array, layer: Layer, below: Array) -> Array:
        """The values of a layer's nodes, for a component that is independent of the rest."""
        return self.mix(weights, below.take(layer.children, axis=0))

    def result(self, element: Element) -> Any:
        return rational(element)

    def ratio(self, top: Element, bottom: Element) -> Any:
        """As a result, which is infinite or undefined where `bottom` is 0."""
        if bottom == 0:
            return sympy.nan if top == 0 else sympy.oo
        return self.result(top / bottom)


class Rationals(Arithmetic):
    def mix(self, weights: Array, slices: Array) -> Array:
        longest = max(slices[0, 0].bit_length(), slices[0, 1].bit_length())
        if longest > 4000:  # From here on GMP repays its overhead.
            require_memory(longest // 4 * slices.size, "the exact pass", "floats (exact=False)")
            weights = objects(map(fmpz, weights.flat)).reshape(weights.shape)
        return super().mix(weights, slices)


class Unscaled(Arithmetic):
    def scaled(self, entries: Sequence[Entry]) -> tuple[Array, int]:
        return self.array(map(self.number, entries)), 1

    def quotient(self, value: Any, scale: Any) -> Element:
        return value


class Floats(Unscaled):
    in_floats = True

    def number(self, entry: Entry) -> Element:
        return float(entry) if isinstance(entry, Fraction) else max(float(approximate(entry)), 0.0)

    def array(self, elements: Iterable[Element]) -> Array:
        return np.array(list(elements), dtype=float)

    def step(self, weights: Array, layer: Layer, below: Array) -> Array:
        return weights.dot(below.take(layer.children))  # type: ignore[no-any-return]

    def result(self, element: Element) -> Any:
        return float(element)

    def ratio(self, top: Element, bottom: Element) -> Any:
        return float(top) / float(bottom) if bottom else float("inf" if top else "nan")


class LongFloats(Floats):
    """For differences that floats would lose: the error is below the smallest float."""

    BITS = 1300
    in_floats = False

    def number(self, entry: Entry) -> Element:
        if not isinstance(entry, Fraction):
            return arb(str(entry.evalf(self.BITS // 3, maxn=self.BITS))).mid()
        return arb(fmpq(entry.numerator, entry.denominator))

    def array(self, elements: Iterable[Element]) -> Array:
        return objects(elements)

    def result(self, element: Element) -> Any:
        return float(element) + 0.0  # No negative zero.


class Polynomials(Unscaled):
    """Polynomials in the entries' symbols, and in parts such as exp(-t)."""

    def __init__(self, entries: Iterable[Entry], first: Sequence[Expr] = ()) -> None:
        self.ring = PolynomialRing((e for e in entries if not isinstance(e, Fraction)), first)

    def number(self, entry: Entry) -> Element:
        return self.ring.convert(as_expression(entry))

    def mix(self, weights: Array, slices: Array) -> Array:
        values = super().mix(weights, slices)
        require_short(values, len(self.ring.generators), "terms", INSTEAD)
        return values

    def step(self, weights: Array, layer: Layer, below: Array) -> Array:
        # An idle node keeps its value, or a row [q, p] would leave a factor p + q.
        children = layer.children
        deciding = (children != children[0]).any(axis=0).nonzero()[0]
        values: Array = below.take(children[0])
        if len(deciding):
            values[deciding] = self.mix(weights, below.take(children[:, deciding]))
        return values

    def result(self, element: Element) -> Any:
        return self.ring.expression(element)

    def ratio(self, top: Element, bottom: Element) -> Any:
        if bottom == 0:
            return super().ratio(top, bottom)
        common = top.gcd(bottom)
        return always_printable(self.result(top / common) / self.result(bottom / common))


class Expressions(Unscaled):
    """sympy itself, for a law whose values are not known in advance."""

    def __init__(self, exact: bool) -> None:
        self._exact = exact

    def number(self, entry: Entry) -> Element:
        return as_expression(entry)

    def result(self, element: Element) -> Any:
        ring = PolynomialRing([element])
        value = ring.expression(ring.convert(element))
        return value if self._exact or value.free_symbols else float(approximate(value))

    def ratio(self, top: Element, bottom: Element) -> Any:
        if self.result(bottom) == 0:
            infinite = sympy.nan if self.result(top) == 0 else sympy.oo
            return infinite if self._exact else float(infinite)
        return self.result(top) / self.result(bottom)
