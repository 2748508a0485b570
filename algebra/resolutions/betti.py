"""Betti numbers: the ranks of a free resolution, by homological degree and multidegree."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, partial
from typing import Protocol

from flint import fmpz_mpoly_ctx

from ..diagrams.diagram import Diagram
from ..ideals.minimal_generators import MinimalGenerators
from ..support.arrays import Vector
from ..support.budget import require_memory, require_within
from ..support.errors import InputError, one_of, rough_count, whole_number
from ..support.polynomials import Expr, expression_of
from ..support.progress import methods_show_progress
from ..typesetting.lines import PAGE, filled
from ..typesetting.notation import digits
from ..typesetting.widths import width
from . import multidegrees, structured
from .multidegrees import Resolution
from .packed import Packing

Key = tuple[int, Vector]
_ALL_DEGREES = 10**9
_SHOWN = 14
_COLUMN_GAP = 10  # Points: twice LaTeX's \arraycolsep.


class Ideal(Protocol):
    """What a resolution needs of a `MonomialIdeal`."""

    @property
    def variables(self) -> tuple[Expr, ...]: ...

    def generators(self) -> list[Vector]: ...


@methods_show_progress
class BettiNumbers(Mapping[Key, int]):
    """A read-only mapping (i, multidegree) -> rank, for a resolution of an ideal.

    The generators are at i = 0. It prints as the usual table, whose column i and row r
    hold the total degree i + r.

    Examples
    --------
    >>> betti = MonomialIdeal([(1, 1, 0), (1, 0, 1), (0, 1, 1)]).betti_numbers()
    >>> betti
           0 1
    total: 3 2
        2: 3 2
    >>> betti[1, (1, 1, 1)], betti.projective_dimension(), betti.regularity()
    (2, 1, 2)
    """

    def __init__(
        self,
        ideal: Ideal,
        listing: Callable[[], dict[Key, int]],
        caveat: str,
        graded: dict[tuple[int, int], int] | None = None,
    ) -> None:
        self._ideal, self._listing, self._caveat, self._graded = ideal, listing, caveat, graded

    @cached_property
    def _ranks(self) -> dict[Key, int]:
        return self._listing()

    def __getitem__(self, key: Key) -> int:
        return self._ranks[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._ranks)

    def __len__(self) -> int:
        return len(self._ranks)

    def graded(self) -> dict[tuple[int, int], int]:
        """The ranks by (i, total degree).

        Returns
        -------
        dict

        Examples
        --------
        >>> MonomialIdeal([(2, 0), (0, 1)]).betti_numbers().graded()
        {(0, 1): 1, (0, 2): 1, (1, 3): 1}
        """
        if self._graded is None:
            counts: Counter[tuple[int, int]] = Counter()
            for (i, multidegree), rank in self._ranks.items():
                counts[i, sum(multidegree)] += rank
            self._graded = dict(sorted(counts.items()))
        return dict(self._graded)

    def totals(self) -> list[int]:
        """The rank in each homological degree: how many terms the numerator has there.

        Returns
        -------
        list of int
            Beginning with the number of generators.

        Examples
        --------
        >>> MonomialIdeal([(1, 1, 0), (1, 0, 1), (0, 1, 1)]).resolution("taylor").totals()
        [3, 3, 1]
        """
        totals: Counter[int] = Counter()
        for (i, _), rank in self.graded().items():
            totals[i] += rank
        return [totals[i] for i in range(max(totals, default=-1) + 1)]

    def numerator_by_degree(self) -> list[Expr]:
        """The uncancelled Hilbert numerator: a signed polynomial a homological degree.

        Returns
        -------
        list of Expr
            Those of a whole resolution add up to the numerator.

        Raises
        ------
        LimitError
            There are too many terms.

        Examples
        --------
        >>> MonomialIdeal([(1, 0), (0, 1)]).resolution("taylor").numerator_by_degree()
        [x1 + x2, -x1*x2]
        """
        require_within("terms", len(self), "terms", "totals()")
        parts: list[list[tuple[Vector, int]]] = [[] for _ in self.totals()]
        for (i, multidegree), rank in self._ranks.items():
            parts[i].append((multidegree, (-1) ** i * rank))
        return [expression_of(self._ideal.variables, part) for part in parts]

    def _all_minimal(self, what: str) -> dict[tuple[int, int], int]:
        if self._caveat or not self.graded():
            raise InputError(f"there is no {what}: {self._caveat or 'this is the zero ideal'}")
        return self.graded()

    def projective_dimension(self) -> int:
        """The last homological degree of the ideal; that of the quotient is 1 more.

        Returns
        -------
        int

        Raises
        ------
        InputError
            The resolution is not minimal or not whole, or the ideal is 0.

        Examples
        --------
        >>> MonomialIdeal([(2, 0), (0, 1)]).betti_numbers().projective_dimension()
        1
        """
        return max(i for i, _ in self._all_minimal("projective dimension"))

    def regularity(self) -> int:
        """The last row of the table: the Castelnuovo–Mumford regularity of the ideal.

        Returns
        -------
        int

        Raises
        ------
        InputError
            The resolution is not minimal or not whole, or the ideal is 0.

        Examples
        --------
        >>> MonomialIdeal([(2, 0), (0, 1)]).betti_numbers().regularity()
        2
        """
        return max(degree - i for i, degree in self._all_minimal("regularity"))

    def _cells(self, number: Callable[[int], str], most: int | None = None) -> list[list[str]]:
        graded, totals = self.graded(), self.totals()
        rows, columns = sorted({degree - i for i, degree in graded}), range(len(totals))[:most]
        table = [["", *map(str, columns)], ["total:", *(number(totals[i]) for i in columns)]]
        for row in rows[:most]:
            ranks = (graded.get((i, i + row)) for i in columns)
            table.append([f"{row}:", *(number(rank) if rank else "." for rank in ranks)])
        if len(columns) < len(totals):
            table = [[*line, "..."] for line in table]
        if most is not None and most < len(rows):
            table.append(["..."] * len(table[0]))
        return table

    def __str__(self) -> str:
        return _as_text(self._cells(digits))

    def __repr__(self) -> str:
        return _as_text(self._cells(_short, _SHOWN))

    def latex(self) -> str:
        r"""The table as a LaTeX array, for math mode.

        Returns
        -------
        str

        Examples
        --------
        >>> print(MonomialIdeal([(1, 1)]).betti_numbers().latex())
        \begin{array}{r|r}
         & 0 \\ \hline
        \text{total} & 1 \\ \hline
        2 & 1
        \end{array}
        """
        return _as_latex(self._cells(digits))

    def _repr_latex_(self) -> str:
        return f"${_as_latex(self._cells(_short, _SHOWN))}$"


def _short(number: int) -> str:
    return rough_count(number).replace(",", "")


def _as_text(table: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join(" ".join(map(str.rjust, line, widths)) for line in table)


def _column_width(cells: Iterable[str]) -> float:
    return max(width(_cell(each)) for each in cells) + _COLUMN_GAP


def _cell(text: str) -> str:
    return {".": r"\cdot", "...": r"\cdots", "total:": r"\text{total}"}.get(text, text.rstrip(":"))


def _as_latex(table: list[list[str]]) -> str:
    """A table that is wider than a page goes on in further arrays, each below the last."""
    labels, *columns = zip(*table, strict=True)
    blocks = filled(columns, _column_width, PAGE - _column_width(labels) - _COLUMN_GAP)
    arrays = [_array([list(line) for line in zip(labels, *block, strict=True)]) for block in blocks]
    if len(arrays) == 1:
        return arrays[0]
    return "\\begin{array}{l}\n" + " \\\\ \\\\\n".join(arrays) + "\n\\end{array}"


def _array(table: list[list[str]]) -> str:
    lines = [" & ".join(map(_cell, line)) for line in table]
    body = " \\\\ \\hline\n".join([*lines[:2], " \\\\\n".join(lines[2:])])
    return f"\\begin{{array}}{{r|{'r' * max(1, len(table[0]) - 1)}}}\n{body}\n\\end{{array}}"


def read_max_degree(max_degree: int | None) -> int:
    return _ALL_DEGREES if max_degree is None else whole_number(max_degree, "max_degree")


def _unpacked(levels: Resolution, packing: Packing) -> dict[Key, int]:
    return {
        (i, packing.unpack(mask)): rank
        for i, level in enumerate(levels)
        for mask, rank in level.items()
    }


def from_masks(ideal: Ideal, levels: Resolution, packing: Packing, caveat: str) -> BettiNumbers:
    return BettiNumbers(ideal, partial(_unpacked, levels, packing), caveat)


def resolution(
    ideal: Ideal, minimal: MinimalGenerators, kind: str, max_degree: int | None
) -> BettiNumbers:
    top = read_max_degree(max_degree)
    one_of(kind, "resolution", multidegrees.KINDS)
    cut_off = f"the resolution was cut off at degree {top}"
    if kind == "minimal" and (pieces := structured.pieces_of(minimal.diagram)):
        return _by_structure(ideal, minimal.length, pieces, top, cut_off)
    generators, packing = Packing.of(minimal.listed())
    levels = multidegrees.of_kind(kind, generators, packing, top)
    if kind != "minimal":
        caveat = "the resolution is not minimal"
    else:
        caveat = cut_off if top < min(len(levels), len(generators) - 1) else ""
    return from_masks(ideal, levels, packing, caveat)


def _by_structure(
    ideal: Ideal, length: int, pieces: list[structured.Piece], top: int, cut_off: str
) -> BettiNumbers:
    """Its multidegrees are listed only if they are asked for."""
    t = fmpz_mpoly_ctx.get(("t", 1), "lex").gen(0)
    # One more degree shows whether that is all. From a list of generators it would cost too much.
    more = not any(isinstance(piece, Diagram) for piece in pieces)
    sums = structured.betti_sums(pieces, top + more, lambda _, exponent: t**exponent)
    graded = {
        (i, int(degree)): int(rank)
        for i, each in enumerate(sums[: top + 1])
        for (degree,), rank in sorted(each.terms())
    }
    is_cut = len(sums) > top + more and sum(sums[0].coeffs()) > top + 1
    return BettiNumbers(ideal, partial(_listed, length, pieces, top), cut_off * is_cut, graded)


def _listed(length: int, pieces: list[structured.Piece], top: int) -> dict[Key, int]:
    count = sum(structured.betti_sums(pieces, top, lambda *_: 1, once=True))
    require_within("items", count, "multidegrees", "graded(), totals() or a lower max_degree")
    require_memory(30 * count * length, "listing the multidegrees")
    ring = fmpz_mpoly_ctx.get(("x", length), "lex")
    sums = structured.betti_sums(pieces, top, lambda v, exponent: ring.gen(v) ** exponent)
    return {
        (i, tuple(map(int, multidegree))): int(rank)
        for i, each in enumerate(sums)
        for multidegree, rank in each.terms()
    }
