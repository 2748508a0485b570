"""Signatures of a binary system, from the number of working vectors of each size."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise, product

import sympy
from flint import fmpz_mpoly_ctx

from ...algebra.diagrams.diagram import Diagram, Layer, weighted_sum
from ...algebra.support.arrays import Array, Vector, objects
from ...algebra.support.budget import require_memory, require_within
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr, require_short
from ..structures.components import per_component
from ..structures.counted import binomial
from ..structures.structure import Structure


def working_counts(diagram: Diagram, types: Sequence[int]) -> dict[Vector, int]:
    """How many vectors work, by the number of working components of each type 0, 1, ..."""
    ring = fmpz_mpoly_ctx.get(("z", max(types, default=0) + 1), "lex")
    one = ring.constant(1)

    def step(layer: Layer, below: Array) -> Array:
        values = weighted_sum(objects([one, ring.gen(types[layer.variable])]), layer, below)
        require_short(values, ring.nvars(), "items", "fewer types")
        return values

    total = diagram.fold(objects([ring.constant(0), one]), step)
    for free in set(range(len(types))) - set(diagram.order):
        total *= 1 + ring.gen(types[free])
    return {tuple(map(int, sizes)): int(count) for sizes, count in total.terms()}


def working_sets(structure: Structure, level: int) -> list[int]:
    """For i = 0..n, how many sets of i components keep the system at the level."""
    n = len(structure.max_states)
    if (k := structure.least_working(level)) is not None:
        require_memory(n * n / 8, "counting the working sets")
        return [binomial(n, i) if i >= k else 0 for i in range(n + 1)]
    diagram = structure.ideal(level)
    states = sorted({state for _, state in diagram.powers})
    if len(states) > 1:
        raise InputError(
            f"the level depends on the component states {states[0]} and {states[1]}, "
            "so one probability p does not describe it: use Model with iid"
        )
    counts = working_counts(diagram, [0] * n)
    return [counts.get((i,), 0) for i in range(n + 1)]


def survival_signature(
    structure: Structure,
    names: Sequence[str],
    types: Sequence[Hashable] | Mapping[str, Hashable] | None,
) -> dict[Vector, Expr]:
    if max([structure.max_level, *structure.max_states]) > 1:
        raise InputError("a signature needs a binary system, with states 0 and 1 throughout")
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
    working = working_counts(structure.ideal(1), [numbers[label] for label in labels])
    return {
        sizes: sympy.Rational(
            working.get(sizes or (0,), 0), math.prod(map(math.comb, totals.values(), sizes))
        )
        for sizes in all_sizes
    }


def signature(structure: Structure, names: Sequence[str]) -> tuple[Expr, ...]:
    shares = list(survival_signature(structure, names, None).values())
    if shares[0] == shares[-1]:
        raise InputError("the system has no signature: it never works, or never fails")
    return tuple(before - after for before, after in pairwise(reversed(shares)))
