"""The first generators of an ideal, found at once however large it is."""

import re
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from ..diagrams.diagram import ZERO, Diagram
from ..diagrams.operations import first_member
from ..support.arrays import Vector
from ..support.budget import limits
from ..support.errors import LimitError, rough_count
from ..typesetting.notation import is_words, latex_name, printable
from .minimal_generators import MinimalGenerators, lowest_degree_count
from .textbook import in_reading_order

_ALL_UP_TO, _FIRST = 24, 4
_FACTORS = 16
_POINTS, _LINE = 5, 280  # Of a character, and of a line in the article class.
_QUICK_NODES, _QUICK_MEGABYTES = 60_000, 25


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


def _factors(names: Sequence[str], vector: Vector, power: Callable[[str, int], str]) -> list[str]:
    used = [(name, e) for name, e in zip(names, vector, strict=True) if e]
    if len(used) <= _FACTORS:
        return [power(*pair) for pair in used] or ["1"]
    return [*(power(*pair) for pair in used[:3]), "...", power(*used[-1])]


def as_text(shown: Preview, names: Sequence[str]) -> str:
    def power(name: str, exponent: int) -> str:
        quoted = name if name.isidentifier() else f"`{name}`"  # Or s-m#2 would read as a formula.
        return printable(quoted) + (f"**{exponent}" if exponent > 1 else "")

    parts = ["*".join(_factors(names, vector, power)) for vector in shown.generators]
    if shown.size:
        parts.append(f"... {shown.size} generators")
    return f"<{', '.join(parts) or '0'}>"


def as_latex(shown: Preview, names: Sequence[str]) -> str:
    """On as many lines as a page needs. They break between generators, if they can."""

    def power(name: str, exponent: int) -> str:
        return latex_name(name) + (f"^{{{exponent}}}" if exponent > 1 else "")

    dot = r"\cdot " if any(map(is_words, names)) else r"\,"
    ends = [r",\ "] * len(shown.generators)
    ends[-1:] = [r",\ \ldots \rangle" if shown.size else r" \rangle"]
    parts = [r"\langle "] if shown.generators else [r"\langle 0 \rangle"]
    for vector, end in zip(shown.generators, ends, strict=False):
        *first, last = (r"\cdots" if f == "..." else f for f in _factors(names, vector, power))
        factors = [*(factor + dot for factor in first), last + end]
        whole = "".join(factors)
        parts += [whole] if _width(whole) <= _LINE else factors
    if shown.size:
        parts.append(rf"\quad\text{{({shown.size} generators)}}")
    lines = [""]
    for part in parts:
        if _width(lines[-1]) > _POINTS and _width(lines[-1] + part) > _LINE:
            lines.append("")
        lines[-1] += part
    if len(lines) == 1:
        return lines[0]
    return r"\begin{aligned}[t]&" + r" \\ &\quad ".join(lines) + r"\end{aligned}"


def _width(written: str) -> int:
    """Roughly, in points: a command counts as a character, and a capital as two."""
    characters = re.sub(
        r"[{}_^]", "", re.sub(r"\\([a-zA-Z]+ ?|.)", ".", written.replace(r"\text", ""))
    )
    return _POINTS * (len(characters) + sum(map(str.isupper, characters)))
