"""The structure that only counts its components. A slice says how many each level still needs."""

from collections.abc import Hashable, Sequence
from functools import lru_cache, partial
from math import comb

import numpy as np
from flint import fmpz

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.unfolding import TASK, ArrayRule
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import require_memory
from ...algebra.support.errors import brief
from .structure import Arguments, Slicing, Structure
from .thresholds import deciding_levels

_INSTEAD = "the probabilities or importance of alike components, path_count() or cut_count()"
_SHARED_UP_TO = 32


class KOutOfN(Structure):
    """φ ≥ j if, for some l ≥ j, at least needed[l − 1] components are in state l or above.

    The components' best states may differ only where every level needs the same number.
    """

    needed: Vector

    def __init__(self, needed: Vector, max_states: Vector, kind: str = "G") -> None:
        super().__init__(max_states, len(needed))
        self.needed, self._kind = needed, kind

    def _k_as_given(self) -> list[int]:
        n = len(self.max_states)
        return [k if self._kind == "G" else n - k + 1 for k in self.needed]

    def state(self, vector: Vector) -> int:
        best_first = sorted(vector, reverse=True)
        reached = (level for level, k in enumerate(self.needed, 1) if best_first[k - 1] >= level)
        return max(reached, default=0)

    def key(self) -> Hashable:
        return "k-out-of-n", self.needed, self.max_states

    def arguments(self, names: Sequence[str]) -> Arguments:
        return {"type": "k-out-of-n", "n": len(names), "k": self._k_as_given(), "kind": self._kind}

    def description(self) -> str:
        return f"k-out-of-n:{self._kind} with k = {brief(self._k_as_given())}"

    def _deciding(self, level: int) -> tuple[Vector, Vector]:
        """The states whose counts decide the level, and how many each needs."""
        states = deciding_levels(self.needed, level)
        return states, tuple(self.needed[state - 1] for state in states)

    def slicing(self, level: int) -> Slicing:
        states, k = self._deciding(level)
        return Slicing(
            self.unfolding(k, partial(_any_count, k, len(self.max_states))), (0, *states)
        )

    def flatten(self, level: int) -> Diagram:
        able = self.relevant(level)
        if len(able) < len(self.max_states):
            among = KOutOfN(self.needed[:1], (1,) * len(able))
            return among.ideal(1).at_threshold(level).renumbered(able)
        _, k = self._deciding(level)
        require_memory(8 * (len(k) + 1) * layer_widths(k, len(able)).sum(), TASK, _INSTEAD)
        return super().flatten(level)

    def relevant(self, level: int) -> list[int]:
        return [place for place, best in enumerate(self.max_states) if best >= level]

    def least_working(self, level: int) -> int | None:
        _, k = self._deciding(level)
        return k[0] if len(k) == 1 and min(self.max_states) >= level else None

    def cut_states(self, level: int) -> Vector:
        highest = self._deciding(level)[0][-1]
        return tuple(highest if best >= level else 0 for best in self.max_states)

    def counted_paths(self, level: int) -> int:
        """A minimal path has k_l components in state l, for one deciding l."""
        n = len(self.relevant(level))
        return sum(binomial(n, k) for k in self._deciding(level)[1])

    def counted_cuts(self, level: int) -> int:
        """A minimal cut is one short of every k_l: a chain of ever smaller sets."""
        count, among = 1, len(self.relevant(level))
        for k in self._deciding(level)[1]:
            count, among = count * binomial(among, k - 1), k - 1
        return count


def binomial(n: int, k: int) -> int:
    """`math.comb` takes ten seconds at n = 1,000,000."""
    return comb(n, k) if n < 1000 else int(fmpz.bin_uiui(n, k))


def kth_best(k: int, max_states: Vector) -> KOutOfN:
    """The structure whose state is the k-th highest of its components' states."""
    return (_shared_kth_best if len(max_states) <= _SHARED_UP_TO else _kth_best)(k, max_states)


def _kth_best(k: int, max_states: Vector) -> KOutOfN:
    return KOutOfN((k,) * sorted(max_states)[-k], max_states)


_shared_kth_best = lru_cache(maxsize=256)(_kth_best)  # A plant repeats a few small blocks.


def rank_of(structure: Structure) -> int | None:
    """k, if the structure's state is the k-th highest of its components' states."""
    needed = structure.needed
    return needed[0] if needed is not None and min(needed) == max(needed) else None


def layer_widths(k: Vector, n: int) -> Array:
    """About how many slices each layer has, for falling thresholds k.

    The last need is in 1..k_r, and each other exceeds the next by at most the gap in k.
    """
    # ways[i] counts the slices whose first need is i.
    ways = np.minimum(np.arange(k[-1] + 1), 1.0)
    for higher, lower in zip(k[-2::-1], k[::-1], strict=False):
        gap = higher - lower
        sums = np.cumsum(np.pad(ways, (gap + 1, gap)))
        ways = np.clip(sums[gap + 1 :] - sums[: -gap - 1], 0, 1e15)
    up_to = np.cumsum(ways)
    depths = np.arange(n)
    most, least = np.minimum(k[0], n - depths), np.maximum(k[0] - depths, 1)
    return np.asarray(np.maximum(up_to[most] - up_to[least - 1], 1))


def _any_count(k: Vector, n: int) -> ArrayRule:
    """At least k_l exponents are l or more, for some l. A state is how many each l needs."""
    if len(k) > 1:
        require_memory((len(k) + 1) * (16 * len(k) + 56) * layer_widths(k, n).max(), TASK, _INSTEAD)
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
    return ArrayRule(exponents, np.array(k, dtype=np.int32), step, bound=k[0] + 1)
