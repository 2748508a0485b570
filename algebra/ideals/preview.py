"""The first generators of an ideal, found at once however large it is."""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from ..diagrams.diagram import ZERO, Diagram
from ..diagrams.operations import first_member
from ..support.arrays import Vector
from ..support.budget import limits
from ..support.errors import LimitError, rough_count
from ..support.notation import is_words, latex_name, printable
from .minimal_generators import MinimalGenerators, lowest_degree_count
from .textbook import in_reading_order

_ALL_UP_TO, _FIRST = 24, 4
_FACTORS = 16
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
    def power(name: str, exponent: int) -> str:
        return latex_name(name) + (f"^{{{exponent}}}" if exponent > 1 else "")

    dot = r"\cdot " if any(map(is_words, names)) else r"\,"
    parts = [
        dot.join(r"\cdots" if f == "..." else f for f in _factors(names, vector, power))
        for vector in shown.generators
    ]
    body = r",\ ".join([*parts, r"\ldots"] if shown.size else parts) or "0"
    size = rf"\quad\text{{({shown.size} generators)}}" if shown.size else ""
    return rf"\langle {body} \rangle{size}"
