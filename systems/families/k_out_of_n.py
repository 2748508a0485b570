"""k-out-of-n systems. A slice's state is how many components each level still needs."""

from collections.abc import Hashable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.unfolding import TASK, unfold
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import require_memory
from ...algebra.support.errors import one_of
from ..structures.components import read_count, read_max_states, read_names
from ..system import System
from .thresholds import chain, read_thresholds


def k_out_of_n(
    k: int | Sequence[int],
    n: int,
    kind: str = "G",
    *,
    max_state: int | None = None,
    names: Sequence[str] | None = None,
) -> System:
    """The multi-state k-out-of-n system, with one k a level, or one for all `max_state` levels.

    G (Huang, Zuo and Wu): φ ≥ j if, for some l ≥ j, at least k_l components are in state
    l or above. F (Zuo and Tian): if, for some l ≥ j, fewer than k_l are below l. With one
    k, G is the system of El-Neweihi et al. and of Boedigheimer and Kapur.

    >>> k_out_of_n(2, n=3, max_state=2).ideal(2)
    <x1**2*x2**2, x1**2*x3**2, x2**2*x3**2>
    >>> k_out_of_n([1, 2], n=2, kind="F").ideal(1)
    <x1**2, x1*x2, x2**2>
    """
    n = read_count(n)
    given = read_thresholds(k, n, max_state)
    needed = given if one_of(kind, "kind", "GF") == "G" else equivalent_k(given, n)
    known, best = read_names(names, n), read_max_states(len(given), n)
    recipe = {"type": "k-out-of-n", "n": n, "k": list(given), "kind": kind}
    return System._of(chain(needed, lambda each: _any_count(each, n)), known, best, recipe)


def equivalent_k(k: int | Sequence[int], n: int) -> tuple[int, ...]:
    """The thresholds n − k_l + 1 that give the same system of the other kind, G or F.

    >>> k_out_of_n([3, 2, 2], 3) == k_out_of_n(equivalent_k([3, 2, 2], 3), 3, kind="F")
    True
    """
    return tuple(n - each + 1 for each in read_thresholds(k, read_count(n), None))


def _any_count(k: Vector, n: int) -> Diagram:
    """At least k_l exponents are l or more, for some l. A state is how many each l needs."""
    require_memory(16 * k[-1] * (n - k[-1]), TASK)  # The last condition alone has so many nodes.
    counted = np.triu(np.ones((len(k), len(k) + 1), dtype=np.int32), 1)[:, :, None]

    def step(depth: int, needs: Array) -> tuple[Array, Array, Array]:
        left = n - depth - 1
        after = needs[:, None] - counted
        # A need that cannot be met, or that a lower level would meet first, is forgotten.
        np.minimum(after[0], left + 1, out=after[0])
        for row in range(1, len(k)):
            np.minimum(after[row], after[row - 1], out=after[row])
        return after, after[-1] == 0, after[-1] > left

    exponents = dict.fromkeys(range(n), tuple(range(len(k) + 1)))
    return unfold(exponents, np.array(k, dtype=np.int32), step, k[0] + 1)


class CountRule(NamedTuple):
    """The same slices with n left open, where no need can be given up for lack of components.

    A state counts down, for each exponent l, those that reach it (G) or fall short (F).
    """

    start: Vector
    kind: str

    def successor(self, needs: Vector, exponent: int) -> Hashable:
        good = self.kind == "G"
        after = [max(r - ((exponent >= level) == good), 0) for level, r in enumerate(needs, 1)]
        after = list(accumulate(after, min if good else max))
        return tuple(after) if after[-1] else good

    def accepts(self, needs: Vector) -> bool:
        return self.kind == "F"
