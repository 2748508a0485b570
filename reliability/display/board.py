"""Numbered sections of words and formulas, laid out as text, Markdown or LaTeX."""

import textwrap
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...algebra.typesetting import notation
from .escapes import in_latex, in_markdown

_WIDTH = 72
_UNBROKEN_ROWS = 8  # A longer formula may go on over the page.


class Phrase(NamedTuple):
    text: str
    latex: str


def _short(phrase: Phrase) -> list[Phrase]:
    """A product that is too long for a line comes apart at its dots."""
    texts, latexes = phrase.text.split("·"), phrase.latex.split(r"\cdot ")
    if len(phrase.text) <= _WIDTH or len(texts) != len(latexes):
        return [phrase]
    first, *others = map(Phrase, texts, latexes)
    return [first, *(Phrase(f"· {each.text}", rf"\cdot {each.latex}") for each in others)]


class FormulaLine(NamedTuple):
    """A displayed formula. It may break between its phrases."""

    left: Phrase
    phrases: Sequence[Phrase]

    def rows(self) -> list[list[Phrase]]:
        rows: list[list[Phrase]] = [[]]
        for phrase in (part for each in self.phrases for part in _short(each)):
            if rows[-1] and sum(len(each.text) + 1 for each in (*rows[-1], phrase)) > _WIDTH:
                rows.append([])
            rows[-1].append(phrase)
        return rows


class Section(NamedTuple):
    heading: str
    blocks: list[str | list[FormulaLine]]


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
            lambda b: _as_latex(b, "$$\n\\begin{aligned}", "\\end{aligned}\n$$"),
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
            _as_align,
        )
        return written.replace("\n\n\\begin{align*}", "\n\\begin{align*}")

    __repr__ = text
    _repr_markdown_ = markdown


def _paragraph(words: str) -> str:
    return textwrap.fill(notation.printable(words), 80, break_on_hyphens=False)


def _as_text(lines: list[FormulaLine]) -> str:
    width = max(len(line.left.text) for line in lines)
    first_margin, later_margin = (width + 1, width + 3) if width else (0, 0)
    rows = []
    for line in lines:
        for index, row in enumerate(line.rows()):
            margin = (
                " " * later_margin if index else line.left.text.rjust(width).ljust(first_margin)
            )
            rows.append(margin + " ".join(phrase.text for phrase in row))
    return "\n".join(f"    {row}" for row in rows)


def _as_align(lines: list[FormulaLine]) -> str:
    written = _as_latex(lines, r"\begin{align*}", r"\end{align*}")
    if written.count("\n") <= _UNBROKEN_ROWS:
        return written
    return written.replace(" \\\\\n", " \\displaybreak[0] \\\\\n")


def _as_latex(lines: list[FormulaLine], begin: str, end: str) -> str:
    rows = (
        (f"{line.left.latex} &" if i == 0 else r"&\quad {}" if line.left.text else "&")
        + " ".join(phrase.latex for phrase in row)
        for line in lines
        for i, row in enumerate(line.rows())
    )
    return "\n".join([begin, " \\\\\n".join(rows), end])
