"""Signatures of a binary system, from the number of working vectors of each size."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise, product

import sympy
from flint import fmpq, fmpz, fmpz_poly

from ...algebra.diagrams.polynomial_fold import fold
from ...algebra.support.arrays import Vector
from ...algebra.support.budget import require_within
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr, rational
from ..structures.components import per_component
from ..structures.structure import Structure
from .alike import working_sets


def _counts_by_type(structure: Structure, types: Sequence[int], totals: Vector) -> fmpz_poly:
    """How many vectors work, by the number of working components of each type 0, 1, ...

    Those numbers are the digits of the exponent, the last type's lowest (Kronecker substitution).
    """
    if len(totals) <= 1:
        return fmpz_poly(working_sets(structure, 1))
    diagram, one = structure.reaching(1), fmpz_poly([1])
    steps = [one.left_shift(math.prod(n + 1 for n in totals[i + 1 :])) for i in range(len(totals))]
    counts = fold(diagram, [[one, steps[types[i]]] for i in diagram.order])
    for free in set(range(len(types))) - set(diagram.order):
        counts *= 1 + steps[types[free]]
    return counts


def survival_signature(
    structure: Structure,
    names: Sequence[str],
    types: Sequence[Hashable] | Mapping[str, Hashable] | None,
) -> dict[Vector, Expr]:
    if max([structure.max_level, *structure.max_states]) > 1:
        raise InputError("a signature needs a binary system, with states 0 and 1 throughout")
    structure.require_monotone("a signature")
    count = len(names)
    labels = [0] * count if types is None else per_component(types, names, "types")
    if len(labels) != count:
        raise InputError(f"types has {len(labels)} entries for {count} components")
    totals = Counter(labels)
    require_within("items", math.prod(n + 1 for n in totals.values()), "entries", "fewer types")
    all_sizes = product(*(range(n + 1) for n in totals.values()))
    if (k := structure.least_working(1)) is not None:
        return {sizes: sympy.S.One if sum(sizes) >= k else sympy.S.Zero for sizes in all_sizes}
    numbers = {label: number for number, label in enumerate(totals)}
    working = _counts_by_type(structure, [numbers[x] for x in labels], tuple(totals.values()))
    ways = [[int(fmpz.bin_uiui(n, i)) for i in range(n + 1)] for n in totals.values()]
    return {
        sizes: rational(fmpq(working[place], math.prod(map(list.__getitem__, ways, sizes))))
        for place, sizes in enumerate(all_sizes)
    }


def signature(structure: Structure, names: Sequence[str]) -> tuple[Expr, ...]:
    shares = list(survival_signature(structure, names, None).values())
    if shares[0] == shares[-1]:
        raise InputError("the system has no signature: it never works, or never fails")
    return tuple(before - after for before, after in pairwise(reversed(shares)))
