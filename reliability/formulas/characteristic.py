"""The generating function of a dense transfer matrix M, by evaluation and interpolation.

Its bottom is det(1 − zM). Each symbol is set to a power of two so large that the coefficients
of any result can be read off as its digits (Kronecker substitution). So one characteristic
polynomial of a matrix of integers gives them all, and no gcd is taken on the way.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_mat, fmpz_poly

from ...algebra.support.progress import Progress

_BITS_A_STEP = 60 * 250  # A step is a microsecond: 250 products of words.


class Walks(NamedTuple):
    """An automaton with weights. Its states are numbered from 0."""

    firsts: dict[int, fmpq_mpoly]
    rows: list[dict[int, fmpq_mpoly]]
    """For each state, the weight of the move to each other."""
    counted: list[bool]


def _size(weight: fmpq_mpoly) -> fmpq:
    return sum(map(abs, weight.coeffs()), fmpq())


def _one_degree(weights: list[fmpq_mpoly]) -> int | None:
    """That of all their terms, if they have but one."""
    degrees = {sum(map(int, powers)) for weight in weights for powers in weight.monoms()}
    return degrees.pop() if len(degrees) == 1 else None


class Packing:
    """The place of each monomial among the digits of one integer."""

    def __init__(self, walks: Walks, context: fmpq_mpoly_ctx) -> None:
        self._walks, self._context = walks, context
        moves = [weight for row in walks.rows for weight in row.values()]
        firsts = list(walks.firsts.values())
        self._scale = math.lcm(*(int(c.q) for weight in moves + firsts for c in weight.coeffs()))
        rows = [walks.firsts, *walks.rows]
        # A minor takes one entry from each of its rows, which bounds its degrees and its digits.
        self._spans = [
            1 + sum(max([0, *(int(x.degrees()[v]) for x in row.values())]) for row in rows)
            for v in range(context.nvars())
        ]
        sizes = (2 + self._scale * sum(map(_size, row.values()), fmpq()) for row in rows)
        bits = sum(int(size.ceil()).bit_length() for size in sizes) + len(rows).bit_length()
        self._bytes = bits // 8 + 2
        # With a row such as [q, p], the degree tells the power of one symbol, which can be 1.
        self._degrees = _one_degree(firsts), _one_degree(moves)
        self._implied = None
        if None not in self._degrees and max(self._spans) > 1:
            self._implied = self._spans.index(max(self._spans))
            self._spans[self._implied] = 1

    @property
    def steps(self) -> int:
        return len(self._walks.rows) ** 3 * 8 * self._bytes * math.prod(self._spans) // _BITS_A_STEP

    def _packed(self, weight: fmpq_mpoly) -> fmpz:
        value = fmpz()
        for powers, coefficient in weight.terms():
            place = 0
            for power, span in zip(powers, self._spans, strict=True):
                place = place * span + int(power) % span
            value += (coefficient * self._scale).p << (8 * self._bytes * place)
        return value

    def _digits(self, value: fmpz) -> Iterator[tuple[int, int]]:
        """Each place that is used, with its digit, which may be negative."""
        width, half = self._bytes, 1 << (8 * self._bytes - 1)
        count = value.bit_length() // (8 * width) + 2
        halves = int.from_bytes(half.to_bytes(width, "little") * count, "little")
        written = (int(value) + halves).to_bytes(width * count, "little")
        for place in range(count):
            if (
                digit := int.from_bytes(written[place * width : (place + 1) * width], "little")
                - half
            ):
                yield place, digit

    def _unpacked(self, value: fmpz, firsts: int, moves: int) -> fmpq_mpoly:
        """Of a sum of products, each of so many first weights and so many moves."""
        terms, scale = {}, fmpz(self._scale) ** (firsts + moves)
        for place, digit in self._digits(value):
            powers = []
            for span in reversed(self._spans):
                place, power = divmod(place, span)
                powers.append(power)
            powers.reverse()
            if self._implied is not None:
                of_first, of_move = (degree or 0 for degree in self._degrees)
                powers[self._implied] = firsts * of_first + moves * of_move - sum(powers)
            terms[tuple(powers)] = fmpq(digit, scale)
        return self._context.from_dict(terms)

    def top_and_bottom(self, z: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """The top is the bottom times the series, whose first terms are enough for it."""
        firsts, rows, counted = self._walks
        size = len(rows)
        matrix, start = fmpz_mat(size, size), fmpz_mat(1, size)
        for i, row in enumerate(rows):
            for j, weight in row.items():
                matrix[i, j] = self._packed(weight)
        for j, weight in firsts.items():
            start[0, j] = self._packed(weight)
        bottom = fmpz_poly(matrix.charpoly().coeffs()[::-1])
        column, terms = fmpz_mat([[int(each)] for each in counted]), []
        for _ in Progress("finding the first terms").over(range(size)):
            terms.append((start * column)[0, 0])
            column = matrix * column
        top = (fmpz_poly(terms) * bottom).coeffs()[:size]
        return (
            sum((self._unpacked(c, 1, k) * z**k for k, c in enumerate(top)), z * 0),
            sum((self._unpacked(c, 0, k) * z**k for k, c in enumerate(bottom.coeffs())), z * 0),
        )
