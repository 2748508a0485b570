"""Systems that add up their components' states, with weights."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.unfolding import unfold
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.errors import InputError, LimitError, as_list, is_list
from ...algebra.support.rationals import exact_number, over_common_denominator
from ..structures.components import read_count, read_max_state, read_max_states, read_names
from ..system import System


def state_sum(
    k: Any,
    n: int,
    max_state: int | Sequence[int] = 1,
    weights: Sequence[Any] | None = None,
    *,
    names: Sequence[str] | None = None,
) -> System:
    """The system with φ ≥ j when Σ w_i x_i ≥ k_j; `k` is one threshold, or one a level.

    Definition 1.5 of Pascual-Ortigosa et al. Weights and thresholds may be fractions.

    >>> state_sum(3, n=2, max_state=2).ideal()
    <x1**2*x2, x1*x2**2>
    """
    n = read_count(n)
    known, best = read_names(names, n), read_max_states(max_state, n, "max_state")
    given = [1] * n if weights is None else as_list(weights, "weights")
    if len(given) != n:
        raise InputError(f"weights has {len(given)} entries for {n} components")
    factors = [exact_number(w, f"the weight of {x}") for x, w in zip(known, given, strict=True)]
    for name, weight in zip(known, factors, strict=True):
        if weight < 0:
            raise InputError(f"the weight of {name} is negative, so the system is not monotone")
    levels = [exact_number(each, "k") for each in (as_list(k, "k") if is_list(k) else [k])]
    read_max_state(len(levels), "the number of levels in k")
    whole, _ = over_common_denominator([*factors, *levels])
    total = sum(weight * m for weight, m in zip(whole, best, strict=False))
    if total >= 2**62:
        raise LimitError("the weights, over one denominator, add up to more than 2^62")
    for level, (before, needed) in enumerate(pairwise([0, *whole[n:]]), 1):
        if not 0 < needed <= total:
            raise InputError(f"k at level {level} must be above 0 and at most the greatest sum")
        if needed < before:
            raise InputError(f"k falls from level {level - 1} to level {level}")
    recipe = {"type": "state-sum", "n": n, "max_state": list(best), "k": levels, "weights": factors}
    diagrams = [_sum_reaches(needed, whole[:n], best) for needed in whole[n:]]
    return System._of(diagrams, known, best, recipe)


def _sum_reaches(k: int, weights: Sequence[int], max_states: Vector) -> Diagram:
    """A state is the sum still needed. Heavy components come first, and decide soonest."""
    order = sorted(range(len(weights)), key=lambda i: -weights[i])
    left = np.cumsum([0] + [weights[i] * max_states[i] for i in reversed(order)])[-2::-1]

    def step(depth: int, needs: Array) -> tuple[Array, Array, Array]:
        i = order[depth]
        after = needs[:, None] - weights[i] * np.arange(max_states[i] + 1)[:, None]
        return after, after[0] <= 0, after[0] > left[depth]

    states = {m: tuple(range(m + 1)) for m in set(max_states)}
    return unfold({i: states[max_states[i]] for i in order}, [k], step)
