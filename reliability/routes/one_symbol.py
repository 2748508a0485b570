"""The routes that work on polynomials in one variable, which the kernel can fold."""

import math
from functools import cache
from typing import NamedTuple

from flint import fmpq_poly, fmpz_poly

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.polynomial_fold import fold_chances, gains_of_chances, suits_kernel
from ...algebra.support.arrays import Vector
from ...systems.analysis import alike
from ...systems.structures.structure import Structure
from ..rings.arithmetic import Element, Polynomials
from .chances import FromTails
from .weights import Weights


class AlikeChances(FromTails):
    """For alike binary components: the structure's polynomial, at their chance of working."""

    def __init__(self, structure: Structure, weights: Weights) -> None:
        super().__init__(weights.ring, structure.max_level)
        self._structure, self._row = structure, weights.rows[0]

    def find_tail(self, level: int, below: bool) -> None:
        assert isinstance(self.ring, Polynomials)
        structure, (failed, working) = self._structure, self._row
        if structure.monotone and len(failed) < len(working):  # 1 − q^n is long in p = 1 − q.
            polynomial = 1 - alike.polynomial(structure.dual(), self.max_level + 1 - level)
            chance = failed
        else:
            polynomial, chance = alike.polynomial(structure, level), working
        tail = 1 - polynomial if below else polynomial
        self.tails[level, below] = self.ring.composed(fmpq_poly(tail), chance)

    def find_state(self, state: int) -> Element:
        return self.chance(state) - self.chance(state + 1)


class _InOneSymbol(NamedTuple):
    """The weights of a diagram's layers, each scaled to whole coefficients."""

    ring: Polynomials
    symbol: Element
    rows: list[list[fmpz_poly]]
    scales: list[int]

    def element(self, polynomial: fmpz_poly, scale: int) -> Element:
        return self.ring.composed(fmpq_poly(polynomial) / scale, self.symbol)


def _in_one_symbol(weights: Weights, ideal: Diagram) -> _InOneSymbol | None:
    """None unless the rows use just one generator of their ring, and the diagram is large."""
    ring = weights.ring
    if not isinstance(ring, Polynomials) or not suits_kernel(ideal):
        return None
    used = {place for row in weights.rows for x in row for place in ring.generators_in(x)}
    if len(used) != 1:
        return None

    @cache
    def scaled(kind: int, starts: Vector) -> tuple[list[fmpz_poly], int]:
        row = list(map(ring.univariate, weights.grouped(kind, starts)))
        common = math.lcm(*(int(x.denom()) for x in row))
        return [(x * common).numer() for x in row], common

    each = [scaled(weights.types[variable], starts) for variable, starts, _ in ideal.layers]
    symbol = ring.ring.context.gen(used.pop())
    return _InOneSymbol(ring, symbol, [row for row, _ in each], [scale for _, scale in each])


def probability(weights: Weights, ideal: Diagram, outside: bool) -> Element | None:
    if (own := _in_one_symbol(weights, ideal)) is None:
        return None
    inside = own.element(fold_chances(ideal, own.rows), math.prod(own.scales))
    return 1 - inside if outside else inside


def gains(weights: Weights, ideal: Diagram) -> list[list[Element]] | None:
    """For each layer, ∂R/∂P(X ≥ a) for each of its exponents a above 0."""
    own = _in_one_symbol(weights, ideal)
    if own is None or (found := gains_of_chances(ideal, own.rows)) is None:
        return None
    whole, pairs = math.prod(own.scales), zip(found, own.scales, strict=True)
    return [[own.element(gain, whole // scale) for gain in row] for row, scale in pairs]
