"""The multidegrees in free resolutions: Taylor's, the tree's, Scarf's and the minimal one.

Monomials are bit masks. A resolution is a list: for each homological degree, how often
each multidegree occurs there.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from math import comb

from ..support.budget import require_steps, require_within
from ..support.progress import Progress
from .homology import Homology
from .packed import Packing, minimal_masks, union
from .scarf import scarf

Resolution = list[Counter[int]]
KINDS = ("taylor", "mayer-vietoris", "minimal", "scarf")
INSTEAD = "a lower max_degree or order"
_WHAT = "multidegrees in the resolution"


def require_few_pairs(kind: str, generators: int, max_degree: int) -> None:
    """Past degree 0, every resolution here looks at each pair of generators."""
    if max_degree:
        task = {"taylor": "inclusion–exclusion", "scarf": "Scarf's complex"}.get(
            kind, "the Mayer–Vietoris tree"
        )
        require_steps(comb(generators, 2), task, INSTEAD)


def taylor(generators: Sequence[int], max_degree: int) -> Resolution:
    """Degree i has the lcm of each set of i + 1 generators. Equal lcms are kept as one."""
    require_few_pairs("taylor", len(generators), max_degree)
    sizes = min(max_degree + 1, len(generators))
    levels: Resolution = [Counter({0: 1}), *(Counter() for _ in range(sizes))]
    steps = 0
    for generator in Progress("inclusion–exclusion").over(generators):
        for size in range(sizes, 0, -1):
            level = levels[size]
            for lcm, count in levels[size - 1].items():
                level[lcm | generator] = level.get(lcm | generator, 0) + count
            steps += len(levels[size - 1])
        require_steps(steps, "inclusion–exclusion", INSTEAD)
        require_within("items", sum(map(len, levels)), _WHAT, INSTEAD)
    return levels[1:]


def quotient(generators: Sequence[int], pivot: int) -> tuple[int, ...]:
    """The minimal generators of <generators> : pivot."""
    outside = ~pivot
    masks = {generator & outside for generator in generators}
    variables = [mask for mask in masks if not mask & mask - 1]
    covered = sum(variables)
    return (*sorted(variables), *minimal_masks(mask for mask in masks if not mask & covered))


def mayer_vietoris(generators: Sequence[int], max_degree: int) -> Resolution:
    """The generators of the relevant nodes of the tree, by dimension.

    The left child of a node is its pivot times a quotient, so the walk keeps the two apart.
    """
    levels: list[list[int]] = []
    found = steps = 0
    require_few_pairs("mayer-vietoris", len(generators), max_degree)
    stack = [(tuple(generators), 0, 0)] if generators else []
    with Progress("walking the Mayer–Vietoris tree") as progress:
        while stack:
            masks, factor, degree = stack.pop()
            coprime = union(masks).bit_count() == sum(map(int.bit_count, masks))
            # The subtree of coprime generators is their Koszul complex.
            sizes = min(len(masks) if coprime else 1, max_degree - degree + 1)
            for size in range(1, sizes + 1):
                found += comb(len(masks), size)
                if len(levels) < degree + size:
                    levels.append([])
                if size > 3 or found >> 14:
                    require_within("items", found, _WHAT, INSTEAD)
                subsets = masks if size == 1 else map(sum, combinations(masks, size))
                levels[degree + size - 1] += [factor | mask for mask in subsets]
            if not coprime and degree < max_degree:
                steps += len(masks) ** 2 // 2
                require_steps(steps, "the Mayer–Vietoris tree", INSTEAD)
                for index in range(1, len(masks)):
                    pivot = masks[index]
                    stack.append((quotient(masks[:index], pivot), factor | pivot, degree + 1))
                progress.advance()
    require_within("items", found, _WHAT, INSTEAD)
    return [Counter(level) for level in levels]


def certain_part(resolution: Resolution) -> Resolution:
    """What is left if every multidegree cancels as far as its neighbouring degrees allow."""
    padded: Resolution = [Counter(), *resolution, Counter()]
    return [level - padded[i] - padded[i + 2] for i, level in enumerate(resolution)]


def minimal(generators: Sequence[int], packing: Packing, max_degree: int) -> Resolution:
    """The tree's resolution, with homology deciding where adjacent degrees could cancel.

    β_(i,b) is the rank of H_(i−1) of the upper Koszul complex at b (Miller and Sturmfels,
    Combinatorial Commutative Algebra, theorem 1.34).
    """
    levels = mayer_vietoris(generators, max_degree + 1 if max_degree else 0)
    doubtful = {b for i in range(1, len(levels)) for b in levels[i].keys() & levels[i - 1].keys()}
    homology = Homology()
    with Progress("finding the Betti numbers", len(doubtful)) as progress:
        for b in doubtful:
            ranks = homology.ranks(packing.koszul_facets(generators, b))
            for degree, level in enumerate(levels):
                if degree - 1 in ranks:
                    level[b] = ranks[degree - 1]
                else:
                    level.pop(b, None)
            progress.advance()
    return [level for level in levels[: max_degree + 1] if level]


def of_kind(kind: str, generators: Sequence[int], packing: Packing, max_degree: int) -> Resolution:
    """The resolution that one of `KINDS` names."""
    if kind == "minimal":
        return minimal(generators, packing, max_degree)
    if kind == "scarf":
        require_few_pairs(kind, len(generators), max_degree)
        return scarf(generators, packing, max_degree)
    return (taylor if kind == "taylor" else mayer_vietoris)(generators, max_degree)
