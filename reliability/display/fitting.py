"""A table that fits the text width, with the packages amsmath and booktabs alone."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...algebra.support.decimals import decimal, decimal_latex
from ...algebra.typesetting import notation
from .formulas import is_constant, is_long_number
from .pieces import Piece, pieces, whole, width_of, word_pieces

_TEXT_WIDTH, _GAP, _LINES_A_PAGE = 345, 8, 30  # The article class, in points and in lines.
_DIGITS, _WIDEST_NUMBER = 6, 55


class _Cell(NamedTuple):
    parts: list[Piece]
    is_math: bool

    @property
    def width(self) -> float:
        return sum(part.width for part in self.parts)

    def latex(self) -> str:
        written = [part.latex for part in self.parts]
        if self.is_math:
            return "$" + r"\allowbreak ".join(written) + "$"
        return r"\allowbreak{}".join(written).replace(r" \allowbreak{}", " ")


def _decimal(written: str, mark: str = "") -> _Cell:
    mantissa, _, exponent = written.partition("e")
    if len(mantissa) > 14:
        parts = [Piece(mantissa[i : i + 7], 35) for i in range(0, len(mantissa), 7)]
        return _Cell(
            [*parts, Piece(decimal_latex(f"e{exponent}"), 50)] if exponent else parts, True
        )
    width = width_of(mantissa) + (28 + 4 * len(exponent) if exponent else 0) + (12 if mark else 0)
    return _Cell([Piece(mark + decimal_latex(written), width)], True)


def _cell(item: Any, digits: int | None) -> _Cell:
    if isinstance(item, str):
        if (name := notation.indexed_letter(item)) is not None:
            return _Cell([Piece(name, width_of(item))], True)
        return _Cell(word_pieces(item), False)
    if isinstance(item, int):
        return _decimal(notation.digits(item))
    if is_constant(item) and (digits or isinstance(item, float)):
        return _decimal(decimal(item, digits) if digits else repr(float(item)))
    if isinstance(item, float):
        return _Cell(word_pieces(repr(item)), False)
    if is_long_number(item) or (is_constant(item) and whole(item).width > _WIDEST_NUMBER):
        return _decimal(decimal(item, _DIGITS), r"\approx ")
    return _Cell(pieces(item), True)


def _column_widths(grid: Sequence[Sequence[_Cell]]) -> list[float] | None:
    """Each gets its widest piece, and the rest goes to those that want more. None if too many."""
    columns = list(zip(*grid, strict=True))
    least = [max((p.width for cell in each for p in cell.parts), default=0) + 2 for each in columns]
    wanted = [max(cell.width for cell in each) + 2 for each in columns]
    spare = _TEXT_WIDTH - 1 - _GAP * (len(columns) - 1) - sum(least)
    if spare < 0:
        return None
    share = min(spare / max(sum(wanted) - sum(least), 1), 1)
    return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]


def _height(row: Sequence[_Cell], widths: Sequence[float]) -> int:
    return (
        max(
            1 if cell.width <= width else math.ceil(1.2 * cell.width / width)
            for cell, width in zip(row, widths, strict=True)
        )
        or 1
    )


def _tabular(head: Sequence[_Cell], rows: Sequence[Sequence[_Cell]], widths: list[float]) -> str:
    def line(row: Sequence[_Cell]) -> str:
        return " & ".join(rf"\raggedright {cell.latex()}" for cell in row) + r" \tabularnewline"

    columns = rf"@{{\hspace{{{_GAP}pt}}}}".join(
        rf"p{{{width / _TEXT_WIDTH:.4f}\linewidth}}" for width in widths
    )
    body = [rf"{line(row)} \addlinespace[2pt]" for row in rows]
    opening = rf"\noindent\begin{{tabular}}{{@{{}}{columns}@{{}}}}"
    return "\n".join(
        [opening, r"\toprule", line(head), r"\midrule", *body, r"\bottomrule", r"\end{tabular}"]
    )


def _paragraph(text: str) -> str:
    return rf"{{\raggedright\noindent {text}\par}}"


def fitted(
    columns: Sequence[str], rows: Sequence[Sequence[Any]], notes: Sequence[str], digits: int | None
) -> str:
    """Tabulars of at most a page each. Where no columns would do, a paragraph for each cell."""
    head, *body = grid = [[_cell(item, digits) for item in row] for row in (columns, *rows)]
    widths = _column_widths(grid)
    if widths is None or any(_height(row, widths) > _LINES_A_PAGE for row in grid):
        blocks = []
        for row in body:
            cells = zip(head, row, strict=True)
            lines = [_paragraph(f"{name.latex()}: {cell.latex()}") for name, cell in cells]
            blocks.append("\n".join([*lines, r"\medskip"]))
    else:
        pages: list[list[list[_Cell]]] = [[]]
        used = 0
        for row in body:
            used += (height := _height(row, widths))
            if used > _LINES_A_PAGE:
                pages.append([])
                used = height
            pages[-1].append(row)
        blocks = [_tabular(head, page, widths) for page in pages]
    return "\n\n".join([*blocks, *(_paragraph(_cell(note, None).latex()) for note in notes)])
