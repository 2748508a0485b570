"""Scarf's complex: the sets of generators that share their lcm with no other set.

For a generic ideal it is the minimal resolution. Any other ideal is first deformed, by breaking the
ties among its exponents, and the result resolves the ideal itself (Miller and Sturmfels,
Combinatorial Commutative Algebra, theorems 6.13 and 6.24). Giglio and Wynn (2004) cut it short to
bound a reliability.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..support.arrays import Array
from ..support.budget import require_steps, require_within
from ..support.progress import Progress
from .packed import Packing, union

_INSTEAD = "a lower max_degree or order"


def _is_generic(generators: Array) -> bool:
    """Whether for any two that share a positive exponent, a third divides their lcm strictly."""
    for k, first in enumerate(generators):
        for second in generators[:k][((generators[:k] == first) & (first > 0)).any(axis=1)]:
            below = np.maximum(np.maximum(first, second) - 1, 0)
            if not (generators <= below).all(axis=1).any():
                return False
    return True


def _deformed(generators: Array) -> Array:
    """Each positive exponent becomes its rank in its variable. Of equal ones, the first is less."""
    ranks = generators.argsort(axis=0, kind="stable").argsort(axis=0) + 1
    return np.asarray(ranks * (generators > 0))


def scarf(masks: Sequence[int], packing: Packing, max_degree: int) -> list[Counter[int]]:
    """A set is a face if each member has a variable in which it alone is highest, and no other
    generator divides its lcm.
    """
    if not masks:
        return []
    count, steps = len(masks), 0
    levels, faces = [Counter(masks)], np.arange(count)[:, None]
    generators = np.array(list(map(packing.unpack, masks)))
    if max_degree and not _is_generic(generators):
        generators = _deformed(generators)
    joined = ~np.tri(count, dtype=bool)  # At first any later one; then those that share an edge.
    while len(levels) <= max_degree:
        larger = []
        for face in Progress("finding Scarf's faces").over(faces):
            others = np.flatnonzero(joined[face].all(axis=0))
            steps += 20 + len(others) * generators.size // 100
            require_steps(steps, "Scarf's complex", _INSTEAD)
            larger += [(*face, k) for k in _extensions(generators, face, others)]
        if not larger:
            break
        require_within("items", len(larger), "faces of Scarf's complex", _INSTEAD)
        faces = np.array(larger)
        if len(levels) == 1:
            joined[:] = False
            joined[faces[:, 0], faces[:, 1]] = True
        levels.append(Counter(union(masks[k] for k in face) for face in larger))
    return levels


def _extensions(generators: Array, face: Array, others: Array) -> list[int]:
    own = generators[face]
    lcm, second = own.max(axis=0), np.sort(own, axis=0)[-2] if len(face) > 1 else 0
    lcms, is_highest = np.maximum(lcm, generators[others]), (own == lcm) & (lcm > second)
    all_needed = (is_highest & (generators[others] < lcm)[:, None]).any(axis=2).all(axis=1)
    kept = np.flatnonzero(all_needed)
    divisors = (int((generators <= lcms[k]).all(axis=1).sum()) for k in kept)
    return [int(others[k]) for k, n in zip(kept, divisors, strict=True) if n == len(face) + 1]
