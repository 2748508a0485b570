"""Systems that add up their components' states, with weights."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise

import numpy as np
from flint import fmpz_poly

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.unfolding import ArrayRule, Unfolding, diagram_of_layers
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import require_memory
from ...algebra.support.errors import InputError, LimitError, as_list, is_list
from ...algebra.support.labelled import is_labelled
from ...algebra.support.progress import shows_progress
from ...algebra.support.rationals import Number, exact_number, over_common_denominator
from ..structures.components import (
    per_component,
    read_count,
    read_max_state,
    read_max_states,
    read_names,
)
from ..structures.structure import Arguments, Structure
from ..system import System, system_of


class StateSum(Structure):
    """φ is the number of thresholds that Σ w_i x_i reaches."""

    def __init__(self, k: list[Fraction], weights: list[Fraction], max_states: Vector) -> None:
        super().__init__(max_states, len(k))
        self._k_as_given, self._weights_as_given = k, weights
        whole, _ = over_common_denominator([*weights, *k])
        self.weights, self.thresholds = tuple(whole[: len(weights)]), tuple(whole[len(weights) :])
        if min(self.weights) == max(self.weights) > 0:
            self.needed_sums = tuple(-(-each // self.weights[0]) for each in self.thresholds)

    def total(self, vector: Vector) -> int:
        return sum(weight * state for weight, state in zip(self.weights, vector, strict=True))

    def state(self, vector: Vector) -> int:
        return bisect_right(self.thresholds, self.total(vector))

    def key(self) -> Hashable:
        return "state-sum", self.max_states, self.weights, self.thresholds, self._k_as_given[0]

    def arguments(self, names: Sequence[str]) -> Arguments:
        given = {"k": self._k_as_given, "weights": self._weights_as_given}
        return {"type": "state-sum", "n": len(names), "max_state": self.max_states, **given}

    def description(self) -> str:
        first, last = self._k_as_given[0], self._k_as_given[-1]
        span = f"threshold {first}" if self.max_level == 1 else f"thresholds {first} to {last}"
        return f"a weighted sum of the states, with the {span}"

    def all_levels(self) -> Unfolding:
        return self.unfolding("sums", partial(self._rule, self.thresholds))

    def flatten(self, level: int) -> Diagram:
        """One threshold alone decides far sooner than all together."""
        return diagram_of_layers(self._rule(self.thresholds[level - 1 : level]).layers({}))

    def _rule(self, thresholds: Vector) -> ArrayRule:
        """A state is the sum so far. Heavy components come first, and decide soonest."""
        weights, best, steps = self.weights, self.max_states, np.array(thresholds)
        order = sorted(range(len(weights)), key=lambda i: -weights[i])
        left = np.cumsum([0] + [weights[i] * best[i] for i in reversed(order)])[-2::-1]

        def level_of(sums: Array) -> Array:
            return np.asarray(np.searchsorted(steps, sums, "right"))

        def step(depth: int, sums: Array) -> tuple[Array, Array, Array]:
            i = order[depth]
            after = sums[:, None] + weights[i] * np.arange(best[i] + 1)[:, None]
            inside, outside = after[0] >= steps[-1], after[0] < steps[0] - left[depth]
            if len(steps) > 1:  # Sums that can reach no further threshold are all alike.
                level = level_of(after)
                after = np.where(level == level_of(after + left[depth]), steps[level - 1], after)
            return after, inside, outside

        states = {m: tuple(range(m + 1)) for m in set(best)}
        exponents = {i: states[best[i]] for i in order}
        return ArrayRule(
            exponents, [0], step, thresholds[-1], lambda sums: level_of(sums[0]), len(steps)
        )

    def performances(self) -> list[Fraction]:
        return [Fraction(0), *self._k_as_given]

    def roles(self) -> Vector:
        return self.weights

    def least_working(self, level: int) -> int | None:
        binary = max(self.max_states) == 1
        return self.needed_sums[level - 1] if self.needed_sums and binary else None

    def cut_states(self, level: int) -> Vector | None:
        return self.max_states if self.needed_sums else None

    def counted_paths(self, level: int) -> int | None:
        return self._vectors_with_sum(self.needed_sums[level - 1]) if self.needed_sums else None

    def counted_cuts(self, level: int) -> int | None:
        return self._vectors_with_sum(self.needed_sums[level - 1] - 1) if self.needed_sums else None

    def _vectors_with_sum(self, total: int) -> int:
        total = min(total, sum(self.max_states) - total)  # x and m − x are as many.
        bits = min(total, len(self.max_states)) * (total + len(self.max_states)).bit_length()
        require_memory(total * bits / 8, "counting the vectors")
        ways = fmpz_poly([1])
        for best, count in Counter(self.max_states).items():
            ways = ways.mul_low(fmpz_poly([1] * (best + 1)).pow_trunc(count, total + 1), total + 1)
        return int(ways[total])


@shows_progress
def state_sum(
    k: Number | Sequence[Number],
    n: int,
    max_state: int | Sequence[int] = 1,
    weights: Sequence[Number] | None = None,
    *,
    names: Sequence[str] | None = None,
) -> System:
    """The system with φ ≥ j when Σ w_i x_i ≥ k_j.

    Definition 1.5 of Pascual-Ortigosa et al.

    Parameters
    ----------
    k : number or list of numbers
        The threshold of each level, from the lowest up. Fractions will do.
    n : int
        The number of components.
    max_state : int or list of int
        The best state of all components, or of each.
    weights : list or mapping of numbers, optional
        The w_i, in order or by name; by default all 1.
    names : list of str, optional
        The components' names; by default x1, x2, ...

    Returns
    -------
    System

    Raises
    ------
    InputError
        A weight is negative, the thresholds fall, or one is not above 0 and within reach.

    Examples
    --------
    >>> state_sum(3, n=2, max_state=2).ideal()
    <x1**2*x2, x1*x2**2>
    """
    n = read_count(n)
    known = read_names(names, n)
    each = per_component(max_state, known, "max_state") if is_labelled(max_state) else max_state
    best = read_max_states(each, n, "max_state")
    given = [1] * n if weights is None else per_component(weights, known, "weights")
    if len(given) != n:
        raise InputError(f"weights has {len(given)} entries for {n} components")
    factors = [exact_number(w, f"the weight of {x}") for x, w in zip(known, given, strict=True)]
    for name, weight in zip(known, factors, strict=True):
        if weight < 0:
            raise InputError(f"the weight of {name} is negative, so the system is not monotone")
    levels = [exact_number(each, "k") for each in (as_list(k, "k") if is_list(k) else [k])]
    read_max_state(len(levels), "the number of levels in k")
    structure = StateSum(levels, factors, best)
    total = structure.total(best)
    if total >= 2**62:
        raise LimitError("the weights, over one denominator, add up to more than 2^62")
    for level, (before, needed) in enumerate(pairwise([0, *structure.thresholds]), 1):
        if not 0 < needed <= total:
            raise InputError(f"k at level {level} must be above 0 and at most the greatest sum")
        if needed < before:
            raise InputError(f"k falls from level {level - 1} to level {level}")
    return system_of(structure, known)
