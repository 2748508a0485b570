"""The route for parts that share a few components: P(φ = j) = Σ_x P(shared = x) · P(φ = j | x)."""

import math
from collections.abc import Callable
from itertools import product

from ...algebra.support.progress import Progress
from ...systems.structures.structure import Structure, Unshared
from .chances import Chances, FromStates
from .weights import Weights, numbered


def chances(
    unshared: Unshared, weights: Weights, solve: Callable[[Structure, Weights], Chances]
) -> Chances:
    ring, (structure, originals, shared) = weights.ring, unshared
    rows = [weights.rows[weights.types[i]] for i in shared]
    found = [weights.one * 0] * (structure.max_level + 1)
    cases = list(product(*(range(len(row)) for row in rows)))
    for case in Progress("conditioning on the shared components").over(cases):
        mass = math.prod(row[state] for row, state in zip(rows, case, strict=True))
        if ring.is_zero(mass):
            continue
        sure = {
            i: ring.ends().take([int(a == state) for a in range(len(row))], axis=0)
            for i, row, state in zip(shared, rows, case, strict=True)
        }
        firsts, types = numbered(-1 - i if i in sure else weights.types[i] for i in originals)
        each = [originals[first] for first in firsts]
        own = [sure[i] if i in sure else weights.rows[weights.types[i]] for i in each]
        scales = [1 if i in sure else weights.scales[weights.types[i]] for i in each]
        given = solve(structure, Weights(ring, own, scales, types)).states()
        chance = ring.quotient(mass, weights.scale_of(shared))
        found = [total + chance * x for total, x in zip(found, given, strict=True)]
    return FromStates(ring, found)
