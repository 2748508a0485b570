"""The first generators of an ideal, found at once however large it is."""

import math
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

from ..diagrams.diagram import ZERO, Diagram
from ..diagrams.operations import first_member
from ..support.arrays import Vector
from ..support.budget import limits
from ..support.errors import LimitError, rough_count
from ..typesetting.lines import INDENT, PAGE, Piece, broken, fits, word_lines
from ..typesetting.notation import is_words, latex_name, printable
from .minimal_generators import MinimalGenerators, lowest_degree_count
from .textbook import in_reading_order

_ALL_UP_TO, _FIRST = 24, 4
_FACTORS = 16
_QUICK_NODES, _QUICK_MEGABYTES = 60_000, 25
Part = TypeVar("Part")


class Preview(NamedTuple):
    generators: list[Vector]
    size: str
    """How many there are, or "" if all are shown."""


def preview(diagram: Diagram, length: int) -> Preview:
    if diagram.root == ZERO:
        return Preview([], "")
    if diagram.size + 20 * length <= _QUICK_NODES:
        try:
            with limits(megabytes=_QUICK_MEGABYTES):
                minimal = MinimalGenerators(diagram, length)
                count = minimal.count
        except LimitError:
            pass
        else:
            if count <= _ALL_UP_TO:
                return Preview(in_reading_order(minimal.iterate()), "")
            return Preview(list(islice(minimal.iterate(), _FIRST)), rough_count(count))
    # The first member in a lexicographic order is divisible by no other.
    floor = rough_count(lowest_degree_count(diagram))
    return Preview([first_member(diagram, length)], f"at least {floor}")


def _factors(
    names: Sequence[str], vector: Vector, power: Callable[[str, int], Part], one: Part, dots: Part
) -> list[Part]:
    used = [(name, e) for name, e in zip(names, vector, strict=True) if e]
    if len(used) <= _FACTORS:
        return [power(*pair) for pair in used] or [one]
    return [*(power(*pair) for pair in used[:3]), dots, power(*used[-1])]


def as_text(shown: Preview, names: Sequence[str]) -> str:
    def power(name: str, exponent: int) -> str:
        quoted = name if name.isidentifier() else f"`{name}`"  # Or s-m#2 would read as a formula.
        return printable(quoted) + (f"**{exponent}" if exponent > 1 else "")

    parts = ["*".join(_factors(names, vector, power, "1", "...")) for vector in shown.generators]
    if shown.size:
        parts.append(f"... {shown.size} generators")
    return f"<{', '.join(parts) or '0'}>"


def as_latex(shown: Preview, names: Sequence[str], room: float = PAGE) -> list[str]:
    """Its lines. They break between generators, if they can."""

    def power(name: str, exponent: int) -> list[Piece]:
        written = latex_name(name)
        lines = [written] if fits(written, room * 3 / 4) else word_lines(name, room * 3 / 4)
        lines[-1] += f"^{{{exponent}}}" if exponent > 1 else ""
        return [Piece(line, breaks=place > 0) for place, line in enumerate(lines)]

    dot = r"\cdot " if any(map(is_words, names)) else r"\,"
    ends = [",\\ "] * len(shown.generators)
    ends[-1:] = [r",\ \ldots \rangle" if shown.size else r" \rangle"]
    pieces = [] if shown.generators else [Piece(r"0 \rangle")]
    for vector, end in zip(shown.generators, ends, strict=False):
        parts: list[Piece] = []
        for first, *others in _factors(names, vector, power, [Piece("1")], [Piece(r"\cdots")]):
            parts += [Piece(first.latex, r"\cdot ", dot) if parts else first, *others]
        parts[-1] = parts[-1]._replace(latex=parts[-1].latex + end)
        whole = "".join(broken(parts, math.inf))
        pieces += (
            [Piece(whole, gap="")]
            if fits(whole, room - 2 * INDENT) and not any(x.breaks for x in parts)
            else parts
        )
    pieces[0] = Piece(rf"\langle {pieces[0].latex}")
    if shown.size:
        pieces.append(Piece(rf"\quad\text{{({shown.size} generators)}}", gap=""))
    return broken(pieces, room)
