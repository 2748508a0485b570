"""The rings in which a pass runs.

A ring holds its values in NumPy arrays. Exact rationals are held as integers, over a
denominator, the scale, that the pass keeps apart. A ring owns its digits: floats repeat in long
floats what they cannot do safely, and the other rings have nothing to repeat.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

import numpy as np
import sympy
from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz, fmpz_poly

from ...algebra.diagrams.diagram import Layer
from ...algebra.support.arrays import Array, objects
from ...algebra.support.budget import require_memory, require_within
from ...algebra.support.polynomials import Expr, PolynomialRing, rational, require_short
from ...algebra.support.progress import Progress
from ...algebra.support.rationals import over_common_denominator
from .free_rows import FreeRows, NormalForms
from .quotients import Field, cancelled
from .rows import Entry, approximate, as_expression
from .shapes import shaped

Element = Any
"""A value inside a ring. `result` turns it into what the user gets."""
Value: TypeAlias = Expr | float
"""An answer: a sympy number or formula, or a float where the model is not exact."""

Ratios: TypeAlias = Callable[["Arithmetic"], Sequence[tuple[Element, Element]]]
"""A ring -> the top and the bottom of each of some ratios, in that ring."""
Item = TypeVar("Item")
Found = TypeVar("Found")

INSTEAD = 'form="factored", numbers for the symbols, or floats (exact=False, --floats)'
_FACTORED_TERMS = 300
_GMP_BITS = 4000  # From here on GMP repays its overhead.


def once_each(function: Callable[[Item], Found], items: Sequence[Item]) -> list[Found]:
    """Alike components share one object, and a long rational is slow to convert."""
    results = {key: function(item) for key, item in {id(i): i for i in items}.items()}
    return [results[id(item)] for item in items]


class Arithmetic:
    """What all rings do alike, on arrays of Python objects."""

    in_floats = False
    """Whether its values are machine floats, in which a difference can lose every digit."""
    is_exact = True
    holds_numbers = False
    """Whether a value is one number, and not a formula or a row of points."""

    def number(self, entry: Entry) -> Element:
        raise NotImplementedError

    def result(self, element: Element) -> Value:
        raise NotImplementedError

    def expanded(self, element: Element) -> Value:
        """The same value as a plain sum of products, for further work."""
        return self.result(element)

    def result_among(self, element: Element, count: int) -> Value:
        """The result for an event among so many components: the degree of its homogeneous form."""
        return self.result(element)

    def verbatim(self, element: Element) -> Value:
        """The result, with a row such as [q, p] left as it was used: 1 − q² stays so."""
        return self.result(element)

    def array(self, elements: Iterable[Element]) -> Array:
        return objects(elements)

    def scaled(self, entries: Sequence[Entry]) -> tuple[Array, int]:
        """The entries as weights, and the denominator that was taken out of them."""
        return self.array(map(self.number, entries)), 1

    def rescaled(self, elements: Sequence[Element]) -> tuple[Array, int]:
        """The same, for values that are in the ring already."""
        return self.array(elements), 1

    def quotient(self, value: Any, scale: int) -> Element:
        return value

    def ends(self) -> Array:
        """0 and 1, as weights."""
        if "_ends" not in vars(self):
            self._ends = self.scaled([Fraction(0), Fraction(1)])[0]
        return self._ends

    def zeros(self, *shape: int) -> Array:
        zero = self.ends()[:1]
        return np.broadcast_to(zero, shape + zero.shape[1:]).copy()

    def key(self, weights: Array, scale: int) -> Hashable | None:
        """What equal rows share, if the ring can tell them better than their entries can."""
        return None

    def is_zero(self, element: Element) -> bool:
        return bool(np.all(element == 0))

    def ratio(self, top: Element, bottom: Element) -> Value:
        """As a result, which is infinite or undefined where `bottom` is 0."""
        if self.is_zero(bottom):
            infinite = sympy.nan if self.is_zero(top) else sympy.oo
            return infinite if self.is_exact else float(infinite)
        return self.result(top / bottom)

    def ratios(self, find: Ratios) -> list[Value]:
        """With all their digits, however small their tops and bottoms are."""
        return once_each(lambda pair: self.ratio(*pair), find(self))

    def refined(
        self, values: list[Element], doubtful: Any, find: Callable[["Arithmetic"], list[Element]]
    ) -> list[Element]:
        """The values, but where they are doubtful, those that `find` gives in a finer ring."""
        return values

    def differences(
        self, find: Callable[["Arithmetic"], list[Element]], count: int
    ) -> list[Element]:
        """So many values, which `find` gets by subtracting."""
        return find(self)

    @contextmanager
    def subtracting(self) -> Iterator["Arithmetic"]:
        """A ring in which differences lose nothing."""
        yield self

    def taken(self, values: Array) -> Array:
        """Values of the ring that this one refines."""
        return values

    def stochastic(self, rows: Array) -> Array:
        """Rows, indexed [row, state], in which the largest entry takes up what rounding left."""
        return rows

    def capped(self, chance: Element) -> Element:
        """Rounding must not take a probability past 1."""
        return chance

    def checked(self, values: Array) -> Array:
        """The values of one step of a pass, unless they are past a limit."""
        return values

    def writing_steps(self, elements: Sequence[Element]) -> int:
        """About how much work it is to put these into one result, in steps of a microsecond."""
        return len(elements)

    def total(self, values: Array) -> Element:
        """Their sum along the first axis."""
        return values.sum(axis=0)

    def mix(self, weights: Array, slices: Array) -> Array:
        """Σ_a weights[..., a] · slices[a]."""
        return self.checked(np.asarray(weights.dot(slices)))

    def step(self, weights: Array, layer: Layer, below: Array) -> Array:
        """Upwards: the values of a layer's nodes, for a component independent of the rest."""
        return self.mix(weights, below.take(layer.children, axis=0))

    def weighted(self, values: Array, reach: Array) -> Element:
        """Σ_node values[..., node] · reach[node]."""
        return values.dot(reach)

    def spread(self, weights: Array, children: Array, above: Array, width: int = 0) -> Array:
        """Downwards: the chance of coming to each node of the next layer, at least `width`."""
        targets = children.ravel()
        flows = (weights[:, None] * above).reshape(len(targets), *above.shape[1:])
        below = self.zeros(max(width, int(targets.max()) + 1))
        np.add.at(below, targets, flows)
        return self.checked(below)

    def convolve(self, first: Array, second: Array) -> Array:
        """Along the first axis: the law of a sum. Any other axes broadcast."""
        short, long = sorted((first, second), key=len)
        total = None
        for shift in range(len(short)):
            term = short[shift : shift + 1] * long
            if total is None:
                padding = np.zeros((len(short) - 1, *term.shape[1:]), dtype=term.dtype)
                total = np.concatenate([term, padding])
            else:
                total[shift : shift + len(long)] += term
        assert total is not None
        return self.checked(total)

    def substitute(self, coefficients: Array, constant: Element, slope: Element) -> Array:
        """Σ_m coefficients[m] · (constant + slope · z)^m by powers of z, by Horner's rule.

        Only floats need a slope other than 1.
        """
        values = np.empty_like(coefficients)
        values[0] = coefficients[-1]
        factor = self.array([constant])
        for length in range(1, len(values)):
            raised = values[:length] * slope if self.in_floats else values[:length].copy()
            values[:length] *= factor
            values[length] = raised[-1]
            values[1:length] += raised[:-1]
            values[0] += coefficients[-1 - length]
        return self.checked(values)

    def powers(self, base: Element, first: int, count: int) -> Array:
        """base^first, and the next ones."""
        found = [base**first]
        for _ in range(count - 1):
            found.append(found[-1] * base)
        return objects(found)

    def binomial(self, n: int, miss: Element, hit: Element, count: int) -> Array:
        """C(n, i) · hit^i · miss^(n − i), for the first `count` values of i."""
        ways = [fmpz(1)]
        for i in range(count - 1):
            ways.append(ways[-1] * (n - i) // (i + 1))
        misses = self.checked(self.powers(miss, n - count + 1, count))[::-1]
        return self.checked(self.powers(hit, 0, count) * objects(ways) * misses)


class Rationals(Arithmetic):
    holds_numbers = True

    def number(self, entry: Entry) -> Element:
        return fmpq(entry.numerator, entry.denominator)

    def result(self, element: Element) -> Value:
        return rational(element)

    def scaled(self, entries: Sequence[Entry]) -> tuple[Array, int]:
        numerators, denominator = over_common_denominator(list(entries))
        return objects(numerators), denominator

    def rescaled(self, elements: Sequence[Element]) -> tuple[Array, int]:
        common: Any = fmpz(1)
        for element in elements:
            common = common.lcm(element.q)
        return objects(element.p * (common // element.q) for element in elements), common

    def quotient(self, value: Any, scale: int) -> Element:
        return fmpq(value, scale)

    def key(self, weights: Array, scale: int) -> Hashable:
        return tuple(weights)

    def writing_steps(self, elements: Sequence[Element]) -> int:
        return sum(12 * element.q.bit_length() for element in elements)

    def _for_long_values(self, weights: Array, values: Array) -> Array:
        longest = max(value.bit_length() for value in values.flat[:3])
        if longest <= _GMP_BITS:
            return weights
        require_memory(longest // 4 * values.size, "the exact pass", "floats (exact=False)")
        return objects(map(fmpz, weights.flat)).reshape(weights.shape)

    def mix(self, weights: Array, slices: Array) -> Array:
        return super().mix(self._for_long_values(weights, slices), slices)

    def spread(self, weights: Array, children: Array, above: Array, width: int = 0) -> Array:
        return super().spread(self._for_long_values(weights, above), children, above, width)

    def convolve(self, first: Array, second: Array) -> Array:
        alone = first.size == len(first) and second.size == len(second)
        if not alone or min(len(first), len(second)) <= 4:
            return super().convolve(first, second)
        product = fmpz_poly(first.ravel().tolist()) * fmpz_poly(second.ravel().tolist())
        length = len(first) + len(second) - 1
        return objects(product[i] for i in range(length)).reshape(-1, *first.shape[1:])

    def powers(self, base: Element, first: int, count: int) -> Array:
        return super().powers(fmpz(base), first, count)


class Polynomials(Arithmetic):
    """Polynomials in the entries' symbols, and in parts such as exp(-t)."""

    def __init__(
        self, entries: Iterable[Entry], first: Sequence[Expr] = (), free: FreeRows | None = None
    ) -> None:
        self.ring = PolynomialRing((e for e in entries if not isinstance(e, Fraction)), first)
        self._free = free or FreeRows()
        self._normal = NormalForms(self.ring, self._free)

    def number(self, entry: Entry) -> Element:
        return self.ring.convert(as_expression(entry))

    def _in_normal_form(self, *elements: Element, degree: int = 0) -> Sequence[fmpq_mpoly]:
        zero = self.ring.context.constant(0)  # A sum of nothing is a plain 0.
        return self._normal.of([zero + each for each in elements], degree)

    def expanded(self, element: Element) -> Expr:
        return self.ring.expression(*self._in_normal_form(element))

    def result(self, element: Element) -> Expr:
        return self.result_among(element, self._free.alike)

    def result_among(self, element: Element, count: int) -> Expr:
        return self.verbatim(*self._in_normal_form(element, degree=count))

    def verbatim(self, element: Element) -> Expr:
        formula = self.ring.expression(element)
        if formula.is_Rational or all(x.is_Symbol for x in self.ring.generators):
            return formula
        return shaped(formula, equal=self._factored(element))

    def _factored(self, element: fmpq_mpoly) -> Expr | None:
        """In the components' own exponentials, which the formula has merged beyond recognition."""
        if len(element) > _FACTORED_TERMS or max(element.degrees()) > _FACTORED_TERMS:
            return None
        field = Field((), self.ring.generators)
        return field.result(field.whole(element))

    def key(self, weights: Array, scale: int) -> Hashable:
        return tuple(map(str, weights))

    def is_zero(self, element: Element) -> bool:
        return self._in_normal_form(element)[0].is_zero()

    def checked(self, values: Array) -> Array:
        require_short(values, len(self.ring.generators), "terms", INSTEAD)
        return values

    def generators_in(self, element: Element) -> list[int]:
        """Their places in the ring."""
        degrees = (self.ring.context.constant(0) + element).degrees()
        return [place for place, degree in enumerate(degrees) if degree > 0]

    def univariate(self, element: Element) -> fmpq_poly:
        """Of an element with no more than one generator."""
        terms = {sum(x): c for x, c in (self.ring.context.constant(0) + element).terms()}
        return fmpq_poly([terms.get(i, 0) for i in range(max(terms, default=0) + 1)])

    def composed(self, polynomial: fmpq_poly, inner: Element) -> Element:
        """polynomial(inner)."""
        context = self.ring.context
        if len(used := self.generators_in(inner)) == 1 and len(inner) > 1:
            require_within("terms", polynomial.degree() * inner.total_degree(), "terms", INSTEAD)
            polynomial, inner = polynomial(self.univariate(inner)), context.gen(used[0])
        if len(inner) == 1 and not inner.is_constant():
            ((powers, factor),) = inner.terms()
            terms = ((i, c) for i, c in enumerate(polynomial.coeffs()) if c)
            return context.from_dict(
                {tuple(i * e for e in powers): c * factor**i for i, c in terms}
            )
        value = context.constant(0)
        for coefficient in Progress("substituting").over(polynomial.coeffs()[::-1]):
            (value,) = self.checked(objects([value * inner + coefficient]))
        return value

    def writing_steps(self, elements: Sequence[Element]) -> int:
        return sum(50 * len(element) for element in elements)

    def total(self, values: Array) -> Element:
        total = self.ends()[0]
        for value in values:  # NumPy's own loop would not stop for Ctrl-C.
            total = total + value
        return total

    def step(self, weights: Array, layer: Layer, below: Array) -> Array:
        # An idle node keeps its value, or a row [q, p] would swell it by a factor p + q.
        children = layer.children
        deciding = (children != children[0]).any(axis=0).nonzero()[0]
        values: Array = below.take(children[0])
        if len(deciding):
            values[deciding] = self.mix(weights, below.take(children[:, deciding]))
        return values

    def powers(self, base: Element, first: int, count: int) -> Array:
        # A power that is too long must show before it is computed.
        exponent = 1
        while 2 * exponent < first and len(base) > 1:
            self.checked(objects([base**exponent]))
            exponent *= 2
        return super().powers(base, first, count)

    def ratio(self, top: Element, bottom: Element) -> Expr:
        top, bottom = self._in_normal_form(top, bottom)
        if bottom == 0:
            return super().ratio(top, bottom)
        common = top.gcd(bottom)
        return shaped(self.ring.expression(top / common) / self.ring.expression(bottom / common))


class RationalFunctions(Polynomials):
    """A pass takes each 1/(λ + μ) for a symbol, and its result is then cancelled."""

    def verbatim(self, element: Element) -> Expr:
        return shaped(cancelled(self.ring.expression(element)))

    def ratio(self, top: Element, bottom: Element) -> Expr:
        above, below = map(cancelled, map(self.ring.expression, self._in_normal_form(top, bottom)))
        if below == 0:
            return sympy.nan if above == 0 else sympy.oo
        return shaped(cancelled(above / below))


class Expressions(Arithmetic):
    """sympy itself, for a law whose values are not known in advance."""

    def __init__(self, exact: bool) -> None:
        self._exact = exact

    def number(self, entry: Entry) -> Element:
        return as_expression(entry)

    def result(self, element: Element) -> Value:
        ring = PolynomialRing([element])
        value = ring.expression(ring.convert(element))
        return shaped(value) if self._exact or value.free_symbols else float(approximate(value))

    def is_zero(self, element: Element) -> bool:
        return bool(self.result(element) == 0)

    def ratio(self, top: Element, bottom: Element) -> Value:
        if self.is_zero(bottom):
            infinite = super().ratio(top, bottom)
            return infinite if self._exact else float(infinite)
        value = self.result(top) / self.result(bottom)
        return value if isinstance(value, float) else shaped(value)
