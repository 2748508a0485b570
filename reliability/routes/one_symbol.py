"""The routes that work on polynomials in one variable, which the kernel can fold."""

import math
from collections.abc import Hashable

from flint import fmpq_poly, fmpz_poly

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.polynomial_fold import fold_chances, suits_kernel
from ...systems.analysis import alike
from ...systems.structures.structure import Structure
from ..rings.arithmetic import Element, Polynomials
from .chances import FromTails
from .weights import Weights


class AlikeChances(FromTails):
    """For alike binary components: the structure's polynomial, at their chance of working."""

    def __init__(self, structure: Structure, weights: Weights) -> None:
        super().__init__(weights.ring, structure.max_level)
        self._structure, self._working = structure, weights.rows[0][1]

    def find_tail(self, level: int, below: bool) -> None:
        assert isinstance(self.ring, Polynomials)
        polynomial = alike.polynomial(self._structure, level)
        tail = 1 - polynomial if below else polynomial
        self.tails[level, below] = self.ring.composed(fmpq_poly(tail), self._working)

    def find_state(self, state: int) -> Element:
        return self.chance(state) - self.chance(state + 1)


def can_fold(weights: Weights, ideal: Diagram) -> bool:
    ring = weights.ring
    return isinstance(ring, Polynomials) and len(ring.ring.generators) == 1 and suits_kernel(ideal)


def probability(weights: Weights, ideal: Diagram) -> Element:
    """For any rows in the one symbol of their ring. Each is scaled to whole coefficients."""
    ring = weights.ring
    assert isinstance(ring, Polynomials)
    known: dict[Hashable, tuple[list[fmpz_poly], int]] = {}
    rows, scale = [], 1
    for variable, exponents, _ in ideal.layers:
        if (key := (weights.types[variable], exponents)) not in known:
            row = list(map(ring.univariate, weights.grouped(*key)))
            common = math.lcm(*(int(x.denom()) for x in row))
            known[key] = [(x * common).numer() for x in row], common
        rows.append(known[key][0])
        scale *= known[key][1]
    return ring.composed(fmpq_poly(fold_chances(ideal, rows)) / scale, ring.ring.context.gen(0))
