"""The one line breaker: for formulas, tables, ideals, systems, Betti tables and derivations."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from .notation import latex_words, printable
from .widths import width, words_width

PAGE = 345.0
"""The text width of the article class, in points."""
INDENT = 10.0
"""Of a line that goes on from the one above."""
_SAFE_SHARE = 0.975  # Of the room, since a width is an estimate.
_UNBROKEN_ROWS = 8  # A longer display may go on over the page.
Item = TypeVar("Item")


class Piece(NamedTuple):
    """LaTeX for math mode, before which a line may break."""

    latex: str
    lead: str = ""
    """What stands before it if it begins a new line, such as the sign of a product."""
    gap: str = " "
    """What stands before it otherwise."""
    breaks: bool = False
    """Whether it must begin a new line."""


class Row(NamedTuple):
    """A line of a display, whose two sides meet at the point of alignment."""

    left: str
    right: str


def fits(latex: str, room: float) -> bool:
    return width(latex) <= _SAFE_SHARE * room


def filled(
    items: Iterable[Item], size: Callable[[Item], float], room: float, indent: float = 0
) -> list[list[Item]]:
    """As many on each line as fit, in their order. All lines but the first are indented."""
    lines: list[list[Item]] = [[]]
    used = 0.0
    for item in items:
        own = size(item)
        if lines[-1] and used + own > room:
            lines.append([])
            used = indent
        lines[-1].append(item)
        used += own
    return lines


def broken(pieces: Sequence[Piece], room: float) -> list[str]:
    """The lines of a formula. Those after the first begin with their indent."""

    def size(piece: Piece) -> float:
        # As it stands between neighbours, with the space around its signs.
        return width(f"{{}}{piece.lead}{piece.latex}{{}}")

    runs: list[list[Piece]] = [[]]
    for piece in pieces:
        runs += [[]] if piece.breaks and runs[-1] else []
        runs[-1].append(piece)
    room *= _SAFE_SHARE
    lines = filled(runs[0], size, room, INDENT)
    lines += (line for run in runs[1:] for line in filled(run, size, room - INDENT))
    return [
        (rf"\quad {{}}{first.lead}" if number else "")
        + first.latex
        + "".join(piece.gap + piece.latex for piece in rest)
        for number, (first, *rest) in enumerate(lines)
    ]


def word_lines(words: str, room: float) -> list[str]:
    """Text as lines for math mode. Only a word that no line can hold is cut."""
    room *= _SAFE_SHARE
    parts = (
        "".join(part)
        for word in re.findall(r"\S+\s*", printable(words))
        for part in filled(word, words_width, room)
    )
    return [latex_words("".join(line).rstrip()) for line in filled(parts, words_width, room)]


def _body(rows: Sequence[Row], end: str = "") -> str:
    return f" {end}\\\\\n".join(f"{left} &{right}".lstrip() for left, right in rows)


def aligned(rows: Sequence[Row], top: bool = False) -> str:
    """For math mode. With `top`, it stands on the line of its first row."""
    if len(rows) == 1:
        return " ".join(rows[0]).strip()
    return f"\\begin{{aligned}}{'[t]' if top else ''}\n{_body(rows)}\n\\end{{aligned}}"


def displayed(rows: Sequence[Row]) -> str:
    """For text mode."""
    end = r"\displaybreak[0] " if len(rows) > _UNBROKEN_ROWS else ""
    return f"\\begin{{align*}}\n{_body(rows, end)}\n\\end{{align*}}"
