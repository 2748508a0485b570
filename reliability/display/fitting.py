"""A table that fits the text width, with the packages amsmath and booktabs alone."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import sympy

from ...algebra.support.decimals import decimal, decimal_latex
from ...algebra.typesetting import notation
from ...algebra.typesetting.layout import digit_pieces, equation_rows
from ...algebra.typesetting.lines import (
    INDENT,
    PAGE,
    Piece,
    Row,
    aligned,
    broken,
    displayed,
    filled,
)
from ...algebra.typesetting.printer import latex
from ...algebra.typesetting.widths import is_high, width, words_width
from .escapes import in_latex
from .formulas import is_constant, is_long_number, mathematics_of

_GAP, _LINES_A_PAGE = 8, 30  # In points, and in lines of the article class.
_DIGITS = 6
_WIDEST_NUMBER, _WIDEST_WORD, _WIDEST_TERM, _MARGIN = 55, 80, 200, 4  # Points.


class _Cell(Protocol):
    @property
    def least(self) -> float:
        """The width that it needs."""

    @property
    def wanted(self) -> float:
        """Its width on one line."""

    def latex(self, room: float) -> tuple[str, int]:
        """For text mode, with about how many lines it takes."""

    def paragraph(self, label: str) -> str:
        """After a label, across the page."""


def _paragraph(text: str) -> str:
    return rf"{{\raggedright\noindent {text}\par}}"


class _Words(NamedTuple):
    """TeX breaks them itself. A word that no column could hold may break anywhere."""

    text: str

    def _words(self) -> list[str]:
        return re.findall(r"[^\s-]*-+\s*|[^\s-]+\s*|\s+", notation.printable(self.text))

    @property
    def least(self) -> float:
        return min(max(map(words_width, self._words()), default=0), _WIDEST_WORD)

    @property
    def wanted(self) -> float:
        return words_width(notation.printable(self.text))

    def latex(self, room: float) -> tuple[str, int]:
        words = [list(map("".join, filled(x, words_width, _WIDEST_WORD))) for x in self._words()]
        lines = filled((part for word in words for part in word), words_width, room)
        return "".join(r"\allowbreak{}".join(map(in_latex, word)) for word in words), len(lines)

    def paragraph(self, label: str) -> str:
        return _paragraph(label + self.latex(PAGE)[0])


class _Mathematics:
    """Pieces of LaTeX, or a formula that has yet to be laid out."""

    def __init__(self, content: Sequence[Piece] | sympy.Expr) -> None:
        self._content = content
        if isinstance(content, sympy.Expr):
            terms = [width(latex(term)) for term in sympy.Add.make_args(content)]
            self.wanted = sum(terms) + 13 * (len(terms) - 1)
            self.least = min(self.wanted, max(terms) + 3 * INDENT, _WIDEST_TERM)
        else:
            self.wanted = sum(width(piece.latex) for piece in content)
            self.least = min(self.wanted, max(width(piece.latex) for piece in content) + INDENT)
        self.wanted, self.least = 1.03 * self.wanted, 1.03 * self.least

    def _rows(self, room: float) -> list[Row]:
        if isinstance(self._content, sympy.Expr):
            return equation_rows([("", self._content)], room)
        return [Row("", line) for line in broken(self._content, room)]

    def latex(self, room: float) -> tuple[str, int]:
        rows = self._rows(room)
        height = sum(1 + is_high(row.right) for row in rows) if rows[1:] else 1
        return f"${aligned(rows, top=True)}$", height

    def paragraph(self, label: str) -> str:
        rows = self._rows(PAGE)
        if len(rows) == 1 and self.wanted < PAGE / 2 and not is_high(rows[0].right):
            return _paragraph(f"{label}${aligned(rows)}$")
        return f"\\noindent {label}\n{displayed(rows)}"


def _decimal(written: str, mark: str = "") -> _Cell:
    mantissa, _, exponent = written.partition("e")
    if len(mantissa) < 15:
        return _Mathematics([Piece(mark + decimal_latex(written))])
    power = [Piece(decimal_latex(f"e{exponent}"))] if exponent else []
    return _Mathematics([*digit_pieces(mantissa), *power])


def _cell(item: Any, digits: int | None) -> _Cell:
    if isinstance(item, str):
        own = mathematics_of(item)
        return _Words(item) if own is None else _Mathematics([Piece(own)])
    if isinstance(item, int):
        return _decimal(notation.digits(item))
    if is_constant(item) and (digits or isinstance(item, float)):
        return _decimal(decimal(item, digits) if digits else repr(float(item)))
    if isinstance(item, float):
        return _Words(repr(item))
    if is_long_number(item) or (is_constant(item) and width(latex(item)) > _WIDEST_NUMBER):
        return _decimal(decimal(item, _DIGITS), r"\approx ")
    return _Mathematics(item)


def _column_widths(grid: Sequence[Sequence[_Cell]]) -> list[float] | None:
    """Each gets what it needs, and the rest goes to those that want more. None if too many."""
    columns = list(zip(*grid, strict=True))
    least = [max(cell.least for cell in each) + _MARGIN for each in columns]
    wanted = [max(cell.wanted for cell in each) + _MARGIN for each in columns]
    spare = PAGE - 1 - _GAP * (len(columns) - 1) - sum(least)
    if spare < 0:
        return None
    share = min(spare / max(sum(wanted) - sum(least), 1), 1)
    return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]


class _Line(NamedTuple):
    latex: str
    height: float


def _line(row: Sequence[_Cell], widths: Sequence[float]) -> _Line:
    cells = [cell.latex(room) for cell, room in zip(row, widths, strict=True)]
    written = " & ".join(rf"\raggedright {cell}" for cell, _ in cells)
    return _Line(rf"{written} \tabularnewline", max((height for _, height in cells), default=1))


def _tabular(head: _Line, rows: Sequence[_Line], widths: Sequence[float]) -> str:
    columns = rf"@{{\hspace{{{_GAP}pt}}}}".join(
        rf"p{{{math.ceil(1e4 * each / PAGE) / 1e4:.4f}\linewidth}}" for each in widths
    )
    body = [rf"{row.latex} \addlinespace[2pt]" for row in rows]
    opening = rf"\noindent\begin{{tabular}}{{@{{}}{columns}@{{}}}}"
    return "\n".join(
        [opening, r"\toprule", head.latex, r"\midrule", *body, r"\bottomrule", r"\end{tabular}"]
    )


def _tabulars(grid: Sequence[Sequence[_Cell]]) -> list[str] | None:
    """Of at most a page each. None if no columns would do."""
    if (widths := _column_widths(grid)) is None:
        return None
    head, *body = lines = [_line(row, widths) for row in grid]
    if any(line.height > _LINES_A_PAGE for line in lines):
        return None
    pages = filled(body, lambda line: line.height, _LINES_A_PAGE)
    return [_tabular(head, page, widths) for page in pages]


def fitted(
    columns: Sequence[str], rows: Sequence[Sequence[Any]], notes: Sequence[str], digits: int | None
) -> str:
    """As tabulars; or where they would not fit, with a paragraph for each cell."""
    head, *body = grid = [[_cell(item, digits) for item in row] for row in (columns, *rows)]
    blocks = _tabulars(grid)
    if blocks is None:
        labels = [f"{name.latex(PAGE)[0]}: " for name in head]
        each = ([x.paragraph(label) for x, label in zip(row, labels, strict=True)] for row in body)
        blocks = ["\n".join([*lines, r"\medskip"]) for lines in each]
    return "\n\n".join([*blocks, *(_Words(note).paragraph("") for note in notes)])
