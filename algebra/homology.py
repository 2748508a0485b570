"""Reduced homology over the rationals, of a simplicial complex given by bit-mask facets."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from flint import fmpz_mat

from .budget import require_memory

Ranks = dict[int, int]
"""dimension -> the rank of reduced homology there, where it is not 0."""

_TASK = "the homology behind a Betti number"
_VERTICES_TRIED = 3
_DEEPEST = 200


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield mask & -mask
        mask &= mask - 1


def _maximal(faces: Iterable[int]) -> list[int]:
    rest, kept = sorted(set(faces), reverse=True), []
    while rest:
        largest = rest[0]
        kept.append(largest)
        rest = [face for face in rest if face | largest != largest]
    return kept


def _core(faces: Iterable[int]) -> tuple[list[int], int]:
    """The facets and vertices left once no vertex is dominated; the homotopy type stays."""
    while True:
        facets, vertices = _maximal(faces), 0
        shared = -1
        for facet in facets:
            vertices |= facet
            shared &= facet
        if shared and facets:
            return [], 0  # A cone has no homology, like the void complex.
        kept = vertices
        for vertex in _bits(vertices):
            companions = kept
            for facet in facets:
                if facet & vertex:
                    companions &= facet
            if companions != vertex:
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
        """From the link and the deletion of a vertex, if no map between them can be nonzero."""
        if len(facets) == vertices.bit_count() == facets[-1].bit_count() + 1 and all(
            facet.bit_count() == len(facets) - 1 for facet in facets
        ):
            return {len(facets) - 2: 1}  # The boundary of a simplex.
        for vertex in list(_bits(vertices))[: _VERTICES_TRIED * (depth < _DEEPEST)]:
            link = self.ranks([facet ^ vertex for facet in facets if facet & vertex], depth + 1)
            deletion = self.ranks([facet & ~vertex for facet in facets], depth + 1)
            if not link.keys() & deletion.keys():
                return dict(Counter(deletion) + Counter({i + 1: r for i, r in link.items()}))
        return by_boundary_matrices(facets)


def by_boundary_matrices(facets: list[int]) -> Ranks:
    top = max(map(int.bit_count, facets))
    faces: list[set[int]] = [set() for _ in range(top + 1)]
    for facet in facets:
        faces[facet.bit_count()].add(facet)
    for size in range(top, 0, -1):
        faces[size - 1].update(face ^ vertex for face in faces[size] for vertex in _bits(face))
        require_memory(40 * len(faces[size]) * len(faces[size - 1]), _TASK)
    ranks = [0]
    for smaller, larger in pairwise(faces):
        column = {face: index for index, face in enumerate(smaller)}
        matrix = fmpz_mat(len(larger), len(smaller))
        for row, face in enumerate(larger):
            for place, vertex in enumerate(_bits(face)):
                matrix[row, column[face ^ vertex]] = (-1) ** place
        ranks.append(matrix.rank())
    ranks.append(0)
    found = {size - 1: len(faces[size]) - ranks[size] - ranks[size + 1] for size in range(top + 1)}
    return {dimension: rank for dimension, rank in found.items() if rank}
