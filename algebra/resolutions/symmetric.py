"""The Betti numbers of an ideal that no permutation of its variables changes.

A multidegree with n_l variables at the l-th exponent stands for its whole orbit. Its rank is

    β_i = Σ_c Π_l C(n_l − 1, c_l) · dim H̃_(i − |c| − 1)(Δ_c),

where Δ_c holds the sets F of exponents such that the monomial stays in the ideal when c_l of those
at each exponent go one lower, and one more for each l in F. So the complexes have a vertex for
each exponent, and not for each variable (S. Murai and C. Raicu, An equivariant Hochster's formula
for S_n-invariant monomial ideals, Journal of the London Mathematical Society, 2022).
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from ..diagrams.diagram import TOP, UNIT, Diagram
from ..support.arrays import Array, Vector
from ..support.budget import require_memory, require_steps
from ..support.progress import Progress
from .homology import Homology
from .multidegrees import INSTEAD

_TASK = "finding the Betti numbers by symmetry"
_MOST_EXPONENTS = 5  # A complex is then a number of 32 bits.
_CELLS_A_STEP = 50


def is_symmetric(diagram: Diagram) -> bool:
    """It is enough that each two neighbouring layers can change places."""
    exponents = {layer.exponents for layer in diagram.layers}
    if len(exponents) > 1 or len(exponents.pop()) > _MOST_EXPONENTS + 1:
        return False
    for above, below in pairwise(diagram.layers):
        after_both = below.children[:, above.children]
        if (after_both != after_both.swapaxes(0, 1)).any():
            return False
    return True


def _vectors(length: int, most: int) -> Array:
    """All the rows of so many whole numbers whose sum is no more than `most`."""
    require_memory(40 * length * math.comb(most + length, length), _TASK, INSTEAD)
    rows = np.zeros((1, 0), dtype=np.int64)
    for _ in range(length):
        room = most + 1 - rows.sum(axis=1)
        last = np.arange(room.sum()) - (room.cumsum() - room).repeat(room)
        rows = np.column_stack([rows.repeat(room, axis=0), last])
    return rows


def _members(diagram: Diagram, tails: Array) -> Array:
    """For each row: whether the monomial with so many variables at each exponent or above is in."""
    nodes = np.full(len(tails), TOP)
    for depth, layer in enumerate(diagram.layers):
        nodes = layer.children[(tails > depth).sum(axis=1), nodes]
    return np.asarray(nodes == UNIT)


def _ranks(diagram: Diagram, top: int) -> Iterator[tuple[int, Vector, int]]:
    """Terms (i, the n_l, rank). Several may add up to one Betti number."""
    n, length = len(diagram.layers), len(diagram.layers[0].exponents) - 1
    orbits = _vectors(length, n)
    tails = orbits[:, ::-1].cumsum(axis=1)[:, ::-1]
    require_memory((n + 1) ** length, _TASK)
    strides = (n + 1) ** np.arange(length)
    places, is_member = tails @ strides, np.zeros((n + 1) ** length, dtype=bool)
    is_member[places] = _members(diagram, tails)
    orbits, places = orbits[is_member[places]], places[is_member[places]]
    # Lowering a variable from the l-th exponent changes only the l-th tail.
    faces = (np.arange(1 << length)[:, None] >> np.arange(length)) & 1
    lowerings, homology = _vectors(length, min(top, n - 1)), Homology()
    require_steps(len(lowerings) * len(orbits) * length // _CELLS_A_STEP, _TASK, INSTEAD)
    spare, used = np.maximum(orbits - 1, 0), (orbits > 0) @ (1 << np.arange(length))

    @cache
    def ranks_of(complex_: int) -> dict[int, int]:
        return homology.ranks(face for face in range(1 << length) if complex_ >> face & 1)

    for lowered in Progress(_TASK).over(list(lowerings)):
        (able,) = (spare >= lowered).all(axis=1).nonzero()
        able = able[is_member[places[able] - lowered @ strides]]
        complexes = np.zeros(len(able), dtype=np.int64)
        for face, step in enumerate((lowered + faces) @ strides):
            has_face = (used[able] & face == face) & is_member[np.maximum(places[able] - step, 0)]
            complexes |= has_face.astype(np.int64) << face
        c = lowered.tolist()
        for complex_ in filter(ranks_of, np.unique(complexes).tolist()):
            for counts in orbits[able[complexes == complex_]].tolist():
                ways = math.prod(math.comb(x - 1, y) for x, y in zip(counts, c, strict=True) if x)
                for dimension, rank in ranks_of(complex_).items():
                    if (i := sum(c) + dimension + 1) <= top:
                        yield i, tuple(counts), ways * rank


def _orbit_sums(rows: list[list[Any]], wanted: set[Vector]) -> dict[Vector, Any]:
    """For each orbit, the sum of the weights of its monomials. A variable has a row of weights."""
    if all(row == rows[0] for row in rows):
        power = cache(lambda place, count: rows[0][place] ** count)

        def alike(counts: Vector) -> Any:
            left = [len(rows) - sum(counts[:place]) for place in range(len(counts))]
            ways = math.prod(map(math.comb, left, counts))
            return ways * math.prod(map(power, range(len(counts)), counts))

        return {counts: alike(counts) for counts in wanted}
    most, total = [max(each) for each in zip(*wanted, strict=True)], max(map(sum, wanted))
    sums: dict[Vector, Any] = {(0,) * len(most): 1}
    for row in Progress(_TASK).over(rows):
        require_steps(len(sums) * len(most) * len(rows), _TASK, INSTEAD)
        for counts, value in list(sums.items()):
            for place, weight in enumerate(row):
                if counts[place] < most[place] and sum(counts) < total:
                    more = (*counts[:place], counts[place] + 1, *counts[place + 1 :])
                    sums[more] = sums.get(more, 0) + value * weight
    return sums


def betti_sums(
    diagram: Diagram, top: int, weight: Callable[[int, int], Any], once: bool
) -> list[Any]:
    """As `structured.betti_sums`."""
    ranks: dict[int, Counter[Vector]] = defaultdict(Counter)
    for i, counts, rank in _ranks(diagram, top):
        ranks[i][counts] = 1 if once else ranks[i][counts] + rank
    rows = [[weight(v, e) for e in exponents[1:]] for v, exponents, _ in diagram.layers]
    sums = _orbit_sums(rows, set().union(*ranks.values()))
    return [sum(rank * sums[x] for x, rank in ranks[i].items()) for i in range(len(ranks))]
