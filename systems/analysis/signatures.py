"""Signatures of a binary system, from the number of working vectors of each size."""

import math
import operator
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import reduce
from itertools import accumulate, pairwise, product
from typing import TypeAlias

import sympy
from flint import fmpq, fmpz, fmpz_mpoly_ctx, fmpz_poly

from ...algebra.diagrams.diagram import Layer, weighted_sum
from ...algebra.diagrams.polynomial_fold import fold
from ...algebra.support.arrays import Array, Vector, objects
from ...algebra.support.budget import require_memory, require_within
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr, rational
from ..structures.components import per_component
from ..structures.structure import Structure
from .alike import polynomial, working_sets

Key: TypeAlias = Vector | tuple[Vector, ...]


def _counts_by_type(
    structure: Structure, level: int, types: Sequence[int], totals: Vector
) -> fmpz_poly:
    """How many vectors work, by the number of working components of each type 0, 1, ...

    Those numbers are the digits of the exponent, the last type's lowest (Kronecker substitution).
    """
    if len(totals) <= 1:
        return fmpz_poly(working_sets(structure, level))
    diagram, one = structure.reaching(level), fmpz_poly([1])
    steps = [one.left_shift(math.prod(n + 1 for n in totals[i + 1 :])) for i in range(len(totals))]
    counts = fold(diagram, [[one, steps[types[i]]] for i in diagram.order])
    for free in set(range(len(types))) - set(diagram.order):
        counts *= 1 + steps[types[free]]
    return counts


def _with_several_states(
    structure: Structure, labels: Sequence[Hashable], level: int
) -> dict[Key, Expr]:
    """By a fold with a variable for each type and state (Qin and Coolen, 2022)."""
    best = dict(zip(labels, structure.max_states, strict=True))
    if [best[label] for label in labels] != list(structure.max_states):
        raise InputError("components of one type must have the same states: give `types`")
    keys = math.prod(math.comb(n + best[label], n) for label, n in Counter(labels).items())
    require_within("items", keys, "entries", "fewer types")
    firsts = [0, *accumulate(m + 1 for m in best.values())]
    ring, spans = fmpz_mpoly_ctx.get(("x", firsts[-1]), "lex"), list(pairwise(firsts))
    rows = {label: ring.gens()[a:b] for label, (a, b) in zip(best, spans, strict=True)}

    def step(layer: Layer, below: Array) -> Array:
        row = rows[labels[layer.variable]]
        require_memory(100 * sum(map(len, below)), "the survival signature", "fewer types")
        groups = (sum(row[a:b]) for a, b in pairwise([*layer.exponents, None]))
        return weighted_sum(objects(groups), layer, below)

    ideal = structure.reaching(level)
    ideal = ideal.padded([*ideal.order, *set(range(len(labels))) - set(ideal.order)])
    working = ideal.fold(objects(map(ring.constant, (0, 1))), step).to_dict()
    every = reduce(operator.mul, (sum(rows[label], ring.constant(0)) for label in labels))
    return {
        tuple(tuple(map(int, counts[a:b])) for a, b in spans): rational(
            fmpq(working.get(counts, 0), ways)
        )
        for counts, ways in every.terms()
    }


def survival_signature(
    structure: Structure,
    names: Sequence[str],
    types: Sequence[Hashable] | Mapping[str, Hashable] | None,
    level: int,
) -> dict[Key, Expr]:
    structure.require_monotone("a signature")
    count = len(names)
    labels = [0] * count if types is None else per_component(types, names, "types")
    if len(labels) != count:
        raise InputError(f"types has {len(labels)} entries for {count} components")
    if max(structure.max_states, default=1) > 1:
        return _with_several_states(structure, labels, level)
    totals = Counter(labels)
    require_within("items", math.prod(n + 1 for n in totals.values()), "entries", "fewer types")
    all_sizes = product(*(range(n + 1) for n in totals.values()))
    if (k := structure.least_working(level)) is not None:
        return {sizes: sympy.S.One if sum(sizes) >= k else sympy.S.Zero for sizes in all_sizes}
    numbers = {label: number for number, label in enumerate(totals)}
    working = _counts_by_type(
        structure, level, [numbers[x] for x in labels], tuple(totals.values())
    )
    ways = [[int(fmpz.bin_uiui(n, i)) for i in range(n + 1)] for n in totals.values()]
    return {
        sizes: rational(fmpq(working[place], math.prod(map(list.__getitem__, ways, sizes))))
        for place, sizes in enumerate(all_sizes)
    }


def _require_binary(structure: Structure) -> None:
    if max([structure.max_level, *structure.max_states]) > 1:
        raise InputError("a signature needs a binary system, with states 0 and 1 throughout")
    structure.require_monotone("a signature")


def by_powers(structure: Structure, of_failure: bool) -> tuple[Expr, ...]:
    """The coefficients of R in p, or of 1 − R in q = 1 − p, for the powers 1..n."""
    _require_binary(structure)
    if (found := polynomial(structure, 1)).degree() < 1:
        raise InputError("the system has no signature: it never works, or never fails")
    found = 1 - found(fmpz_poly([1, -1])) if of_failure else found
    return tuple(rational(found[i]) for i in range(1, len(structure.max_states) + 1))


def signature(structure: Structure, names: Sequence[str]) -> tuple[Expr, ...]:
    _require_binary(structure)
    shares = list(survival_signature(structure, names, None, 1).values())
    if shares[0] == shares[-1]:
        raise InputError("the system has no signature: it never works, or never fails")
    return tuple(before - after for before, after in pairwise(reversed(shares)))
