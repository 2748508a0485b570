"""Numbered sections of words and formulas, laid out as text, Markdown or LaTeX."""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import methods_show_progress
from ...algebra.typesetting import notation
from ...algebra.typesetting.layout import equation_rows
from ...algebra.typesetting.lines import (
    INDENT,
    PAGE,
    Piece,
    Row,
    aligned,
    broken,
    displayed,
    filled,
    fits,
)
from ...algebra.typesetting.widths import width
from .escapes import in_latex, in_markdown

_COLUMNS = 72  # Of a formula in a terminal.


class Phrase(NamedTuple):
    text: str
    latex: str
    factors: Sequence["Phrase"] = ()
    """What it comes apart into, if no line can hold it."""


class FormulaLine(NamedTuple):
    """A displayed formula. It may break between its phrases."""

    left: Phrase
    phrases: Sequence[Phrase]
    formula: Expr | None = None
    """What the phrases equal, if LaTeX is to have its own layout of that."""

    def _parts(self, fit: Callable[[Phrase], bool]) -> Iterator[Phrase]:
        for phrase in self.phrases:
            yield from [phrase] if fit(phrase) or not phrase.factors else phrase.factors

    def text_lines(self) -> list[str]:
        parts = (each.text for each in self._parts(lambda phrase: len(phrase.text) <= _COLUMNS))
        return list(map(" ".join, filled(parts, lambda text: len(text) + 1, _COLUMNS)))

    def latex_rows(self, room: float) -> list[Row]:
        if self.formula is not None:
            return equation_rows([(self.left.latex, self.formula)], room + width(self.left.latex))
        parts = self._parts(lambda phrase: fits(phrase.latex, room - 3 * INDENT))
        first, *others = broken([Piece(each.latex) for each in parts], room)
        return [Row(self.left.latex, first), *(Row("", line) for line in others)]


class Section(NamedTuple):
    heading: str
    blocks: list[str | list[FormulaLine]]


@methods_show_progress
class Derivation:
    """What `Model.explain` gives. It displays in Jupyter, prints as text, and exports."""

    def __init__(self, sections: list[Section]) -> None:
        self._sections = sections

    def _written(
        self, heading: Callable[[str], str], words: Callable[[str], str], math: Callable[..., str]
    ) -> str:
        parts = []
        for number, section in enumerate(self._sections, 1):
            parts.append(heading(f"{number}. {section.heading}"))
            parts += [words(b) if isinstance(b, str) else math(b) for b in section.blocks]
        return "\n\n".join(parts)

    def text(self) -> str:
        """For a terminal.

        Returns
        -------
        str

        Examples
        --------
        >>> Model(series("a")).explain().text().splitlines()[0]
        '1. The minimal path vectors'
        """
        return self._written(str, _paragraph, _as_text)

    def markdown(self) -> str:
        """Markdown, with displayed mathematics between double dollars.

        Returns
        -------
        str

        Examples
        --------
        >>> Model(series("a")).explain().markdown().splitlines()[0]
        '**1. The minimal path vectors**'
        """
        return self._written(
            "**{}**".format,
            in_markdown,
            lambda lines: f"$$\n{aligned(_rows(lines))}\n$$",
        )

    def latex(self) -> str:
        r"""The body of a LaTeX document that loads amsmath.

        Returns
        -------
        str

        Examples
        --------
        >>> print(Model(series("a")).explain().latex().splitlines()[0])
        \paragraph{1. The minimal path vectors}
        """
        written = self._written(
            r"\paragraph{{{}}}".format,
            in_latex,
            lambda lines: displayed(_rows(lines)),
        )
        return written.replace("\n\n\\begin{align*}", "\n\\begin{align*}")

    __repr__ = text
    _repr_markdown_ = markdown


def _paragraph(words: str) -> str:
    return textwrap.fill(notation.printable(words), 80, break_on_hyphens=False)


def _as_text(lines: list[FormulaLine]) -> str:
    widest = max(len(line.left.text) for line in lines)
    first_margin, later_margin = (widest + 1, widest + 3) if widest else (0, 0)
    rows = []
    for line in lines:
        first, *others = line.text_lines()
        rows.append(line.left.text.rjust(widest).ljust(first_margin) + first)
        rows += [" " * later_margin + each for each in others]
    return "\n".join(f"    {row}" for row in rows)


def _rows(lines: list[FormulaLine]) -> list[Row]:
    room = PAGE - max(width(line.left.latex) for line in lines)
    return [row for line in lines for row in line.latex_rows(room)]
