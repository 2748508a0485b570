"""Monomials as bit masks of their polarization: lcm is `|`, and a divides b if a & b == a."""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from operator import or_

from ..support.arrays import Vector


class Packing:
    """A bit for each variable and each exponent of it that is in use."""

    def __init__(self, exponents: Mapping[int, Vector], length: int) -> None:
        self._length = length
        self._fields: list[tuple[int, int, int, Vector]] = []
        self._continued = self._tops = shift = 0
        for variable, used in sorted(exponents.items()):
            ones = (1 << len(used) - 1) - 1
            self._fields.append((variable, shift, ones, used))
            self._continued |= ones >> 1 << shift
            shift += len(used) - 1
            self._tops |= 1 << shift - 1

    @classmethod
    def of(cls, generators: Sequence[Vector]) -> tuple[list[int], "Packing"]:
        """The generators as masks, in lexicographic order, and their packing."""
        columns = list(zip(*generators, strict=True))
        exponents = {v: tuple(sorted({0, *each})) for v, each in enumerate(columns) if any(each)}
        packing = cls(exponents, len(columns))
        return sorted(map(packing.pack, generators)), packing

    def pack(self, vector: Vector) -> int:
        return sum((1 << used.index(vector[v])) - 1 << shift for v, shift, _, used in self._fields)

    def unpack(self, mask: int) -> Vector:
        vector = [0] * self._length
        for variable, shift, ones, used in self._fields:
            vector[variable] = used[(mask >> shift & ones).bit_length()]
        return tuple(vector)

    def koszul_facets(self, generators: Iterable[int], b: int) -> list[int]:
        """For each generator that divides b, the variables in which it stays below b.

        A variable is the highest bit of its field, so that equal complexes look equal.
        """
        inner = self._continued
        gaps = (b ^ generator for generator in generators if generator | b == b)
        return [((gap & inner) + inner | gap) & self._tops for gap in gaps]


def union(masks: Iterable[int]) -> int:
    return reduce(or_, masks, 0)


def minimal_masks(masks: Iterable[int]) -> tuple[int, ...]:
    """Those that no other one divides, by degree and then by value."""
    rest, kept = sorted(sorted(set(masks)), key=int.bit_count), []
    while rest:
        least = rest[0]
        kept.append(least)
        rest = [mask for mask in rest if mask & least != least]
    return tuple(kept)
