"""The expanded Hilbert numerator: H(I) = H(J_0) + Σ_a x^a (H(J_a) − H(J_(a−1)))."""

from collections.abc import Callable, ItemsView, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpz_mpoly_ctx

from ..diagrams.diagram import Diagram, Layer
from ..diagrams.reduction import distinct_columns
from ..support.arrays import Array, Vector, objects
from ..support.budget import require_within
from ..support.polynomials import require_short
from .minimal_generators import lowest_degree_count

INSTEAD = "factored_numerator(), or hilbert_numerator(t) for the grading by degree"
_PRIME = 2**31 - 1
_DENSE_DEGREE, _DENSE_CELLS = 1000, 20_000_000


def _numerator(diagram: Diagram, ring: Any, generator: Callable[[int], Any], limit: str) -> Any:
    def step(layer: Layer, below: Array) -> Array:
        x, slices = generator(layer.variable), layer.children
        values: Array = below.take(slices[0])
        for row in range(1, len(slices)):
            grown = (slices[row] != slices[row - 1]).nonzero()[0]
            pairs = slices[row - 1 : row + 1].take(grown, axis=1)
            leaders, numbers = distinct_columns(pairs, len(below))
            before, after = below.take(pairs.take(leaders, axis=1))
            gains = (after - before) * objects([x ** layer.exponents[row]])
            values[grown] += gains.take(numbers)
        # A slice has no more terms than the ideal, so this refuses nothing that would fit.
        require_short(values, ring.nvars(), limit, INSTEAD)
        return values

    return diagram.fold(objects([ring.constant(0), ring.constant(1)]), step)


def require_few_terms(diagram: Diagram, limit: str, instead: str) -> None:
    """Refuse at once what is plainly too long: each minimal generator is a term."""
    require_within(limit, lowest_degree_count(diagram), "terms in the expanded polynomial", instead)


def _graded_in_words(diagram: Diagram) -> Array | None:
    """The same pass on rows of coefficients, while those are short and fit machine words."""
    values = np.array([[0], [1]], dtype=np.int64)
    for _, exponents, children in reversed(diagram.layers):
        length = values.shape[1]
        cells = children.size * (length + exponents[-1])
        if length + exponents[-1] > _DENSE_DEGREE or cells > _DENSE_CELLS:
            return None
        if 2 * len(exponents) * int(abs(values).max()) >= 2**63:
            return None
        below, before = values, 0
        values = np.zeros((children.shape[1], length + exponents[-1]), dtype=np.int64)
        for exponent, nodes in zip(exponents, children, strict=True):
            slices = below.take(nodes, axis=0)
            values[:, exponent : exponent + length] += slices - before
            before = slices
    return np.asarray(values[diagram.root])


def graded_terms(diagram: Diagram) -> list[tuple[Vector, Any]]:
    """The terms of the numerator with t for every variable."""
    if (dense := _graded_in_words(diagram)) is not None:
        return [((degree,), value) for degree, value in enumerate(dense.tolist()) if value]
    ring = fmpz_mpoly_ctx.get(("t", 1), "lex")
    return list(_numerator(diagram, ring, lambda _: ring.gen(0), "terms").terms())


def fingerprint(diagram: Diagram, point: Sequence[int]) -> int:
    """The numerator at a point, modulo a prime: the same for every order of the layers."""

    def step(layer: Layer, below: Array) -> Array:
        powers = [pow(point[layer.variable], e, _PRIME) for e in layer.exponents]
        weights = -np.diff([*powers, 0])[:, None]
        return np.asarray((weights * below.take(layer.children) % _PRIME).sum(axis=0) % _PRIME)

    return int(diagram.fold(np.array([0, 1]), step))


class HilbertTerms(Mapping[Vector, int]):
    """A read-only mapping, exponents -> coefficient, over a flint polynomial."""

    def __init__(self, diagram: Diagram, length: int, limit: str = "items") -> None:
        require_few_terms(diagram, limit, INSTEAD)
        ring = fmpz_mpoly_ctx.get(("x", length), "lex")
        self._polynomial = _numerator(diagram, ring, ring.gen, limit)

    def __len__(self) -> int:
        return len(self._polynomial)

    @cached_property
    def _terms(self) -> dict[Vector, int]:
        polynomial = self._polynomial
        return {
            tuple(map(int, polynomial.monomial(index))): int(coefficient)
            for index, coefficient in enumerate(polynomial.coeffs())
        }

    def __iter__(self) -> Iterator[Vector]:
        return iter(self._terms)

    def __getitem__(self, exponents: Vector) -> int:
        return self._terms[exponents]

    def items(self) -> ItemsView[Vector, int]:
        return self._terms.items()

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self._terms,)  # flint polynomials do not pickle.

    def __repr__(self) -> str:
        return repr(self._terms) if len(self) <= 50 else f"<{len(self):,} Hilbert terms>"
