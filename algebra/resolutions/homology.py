"""Reduced homology over the rationals, of a simplicial complex given by bit-mask facets."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

from flint import fmpz_mat

from ..support.budget import require_memory

Ranks = dict[int, int]
"""dimension -> the rank of reduced homology there, where it is not 0."""

_TASK = "the homology behind a Betti number"
_VERTICES_TRIED = 3
_DEEPEST = 200


@lru_cache(maxsize=4096)
def _bits(mask: int) -> tuple[int, ...]:
    bits = []
    while mask:
        bits.append(mask & -mask)
        mask &= mask - 1
    return tuple(bits)


def _maximal(faces: Iterable[int]) -> list[int]:
    kept: list[int] = []
    for face in sorted(set(faces), reverse=True):
        for facet in kept:
            if face | facet == facet:
                break
        else:
            kept.append(face)
    return kept


def _core(faces: Iterable[int]) -> tuple[list[int], int]:
    """The facets and vertices left once no vertex is dominated; the homotopy type stays."""
    while True:
        facets, vertices, shared = _maximal(faces), 0, -1
        for facet in facets:
            vertices |= facet
            shared &= facet
        if shared:
            return [], 0  # A cone has no homology, like the void complex.
        kept = vertices
        for vertex in _bits(vertices):
            companions = kept
            for facet in facets:
                if facet & vertex:
                    companions &= facet
                    if companions == vertex:
                        break
            else:
                kept ^= vertex
        if kept == vertices:
            return facets, vertices
        faces = [facet & kept for facet in facets]


class Homology:
    """Remembers its answers, since the complexes of one ideal have many parts in common."""

    def __init__(self) -> None:
        self._known: dict[tuple[int, ...], Ranks] = {(): {}, (0,): {-1: 1}}

    def ranks(self, faces: Iterable[int], depth: int = 0) -> Ranks:
        facets, vertices = _core(faces)
        key = tuple(facets)
        if key not in self._known:
            self._known[key] = self._split(facets, vertices, depth)
        return self._known[key]

    def _split(self, facets: list[int], vertices: int, depth: int) -> Ranks:
        """From the link and the deletion of a vertex, if the map between them must be 0."""
        if all(facet.bit_count() + 1 == len(facets) == vertices.bit_count() for facet in facets):
            return {len(facets) - 2: 1}  # The boundary of a simplex.
        # The vertex in fewest facets has the simplest link.
        rarest = sorted(_bits(vertices), key=lambda v: len([1 for facet in facets if facet & v]))
        for vertex in rarest[:_VERTICES_TRIED] if depth < _DEEPEST else ():
            link = self.ranks([facet ^ vertex for facet in facets if facet & vertex], depth + 1)
            deletion = self.ranks([facet & ~vertex for facet in facets], depth + 1)
            if not link.keys() & deletion.keys():
                total = dict(deletion)
                total.update((i + 1, deletion.get(i + 1, 0) + rank) for i, rank in link.items())
                return total
        return by_boundary_matrices(facets)


def by_boundary_matrices(facets: list[int]) -> Ranks:
    """Relative to the star of a vertex, which is a cone and holds most of the faces."""
    apex = Counter(vertex for facet in facets for vertex in _bits(facet)).most_common(1)[0][0]
    star = [facet for facet in facets if facet & apex]
    top = max(map(int.bit_count, facets))
    faces: list[list[int]] = [[] for _ in range(top + 2)]
    for size in range(top, 0, -1):
        found = {face ^ vertex for face in faces[size + 1] for vertex in _bits(face)}
        found.update(facet for facet in facets if facet.bit_count() == size)
        faces[size] = list(found)
        for facet in star:
            faces[size] = [face for face in faces[size] if face | facet != facet]
        require_memory(40 * len(faces[size]) * len(faces[size + 1]), _TASK)
    ranks = [0]
    for smaller, larger in pairwise(faces):
        column = {face: index for index, face in enumerate(smaller)}
        matrix = fmpz_mat(len(larger), len(smaller))
        for row, face in enumerate(larger):
            for place, vertex in enumerate(_bits(face)):
                if face ^ vertex in column:
                    matrix[row, column[face ^ vertex]] = (-1) ** place
        ranks.append(matrix.rank())
    homology = (len(faces[size]) - ranks[size] - ranks[size + 1] for size in range(top + 1))
    return {dimension: rank for dimension, rank in enumerate(homology, -1) if rank}
