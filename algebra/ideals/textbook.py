"""The textbook route: minimal generators by division, then inclusion–exclusion."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from sympy.polys.monomials import monomial_divides, monomial_lcm

from ..support.arrays import Vector
from ..support.budget import require_within

INSTEAD = "the default method"


def in_reading_order(vectors: Iterable[Vector]) -> list[Vector]:
    """By degree, then with x1 before x2."""
    return sorted(sorted(vectors, reverse=True), key=sum)


def minimalized(candidates: Iterable[Vector]) -> list[Vector]:
    """The candidates that no other one divides."""
    kept: list[Vector] = []
    for candidate in in_reading_order(set(candidates)):
        if not any(monomial_divides(generator, candidate) for generator in kept):
            kept.append(candidate)
    return kept


def subset_lcms(generators: Sequence[Vector]) -> Iterator[list[Vector]]:
    """For k = 1, 2, ...: the least common multiple of each subset of k generators."""
    subsets = list(enumerate(generators))
    while subsets:
        yield [lcm for _, lcm in subsets]
        subsets = [
            (index, monomial_lcm(lcm, generators[index]))
            for last, lcm in subsets
            for index in range(last + 1, len(generators))
        ]


def require_few_subsets(generators: int) -> None:
    subsets = 2 ** min(generators, 1000) - 1
    require_within("items", subsets, "subsets of the generators in inclusion–exclusion", INSTEAD)


def inclusion_exclusion(candidates: Iterable[Vector]) -> dict[Vector, int]:
    """Σ (−1)^(|S|+1) lcm(S) over the non-empty sets S of minimal generators, collected."""
    terms: Counter[Vector] = Counter()
    for index, lcms in enumerate(subset_lcms(minimalized(candidates))):
        (terms.subtract if index % 2 else terms.update)(lcms)
    return {lcm: coefficient for lcm, coefficient in terms.items() if coefficient}
