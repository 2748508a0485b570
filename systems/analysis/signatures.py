"""Signatures of a binary system, from the number of working vectors of each size."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise, product
from typing import TYPE_CHECKING, Any

import sympy
from flint import fmpz_mpoly_ctx

from ...algebra.diagrams.diagram import Diagram, Layer, weighted_sum
from ...algebra.support.arrays import Array, Vector, objects
from ...algebra.support.budget import require_within
from ...algebra.support.errors import InputError, as_list
from ...algebra.support.polynomials import Expr, require_short

if TYPE_CHECKING:
    from ..system import System


def require_binary(system: "System", what: str) -> None:
    if max(system.max_level, *system.max_states) > 1:
        raise InputError(f"{what} needs a binary system, with states 0 and 1 throughout")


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


def survival_signature(system: "System", types: Any) -> dict[Vector, Expr]:
    require_binary(system, "a signature")
    count = len(system.names)
    if isinstance(types, Mapping):
        types = system._in_order(types, "types")
    labels = [0] * count if types is None else as_list(types, "types")
    if len(labels) != count:
        raise InputError(f"types has {len(labels)} entries for {count} components")
    totals = Counter(labels)
    require_within("items", math.prod(n + 1 for n in totals.values()), "entries", "fewer types")
    numbers = {label: number for number, label in enumerate(totals)}
    working = working_counts(system._diagram(1), [numbers[label] for label in labels])
    return {
        sizes: sympy.Rational(
            working.get(sizes, 0), math.prod(map(math.comb, totals.values(), sizes))
        )
        for sizes in product(*(range(n + 1) for n in totals.values()))
    }


def signature(system: "System") -> tuple[Expr, ...]:
    shares = list(survival_signature(system, None).values())
    if not system._diagram(1).layers:
        raise InputError("the system has no signature: it never works, or never fails")
    return tuple(before - after for before, after in pairwise(reversed(shares)))
