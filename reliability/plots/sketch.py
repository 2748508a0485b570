"""Boxes, lines and labels on a grid in inches, so that a label always fits its box."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, cast

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, LimitError, as_list, unknown
from ...systems import System
from ...systems.structures.components import read_states
from .axes import FAILING, WORKING, axes_for, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Marking: TypeAlias = Sequence[int] | Sequence[str] | Mapping[str, int] | None
INK, FONT = "#333333", 9
CHARACTER = 0.082  # Inches, for most of them.
_WIDEST, _HIGHEST, _LINE = 18, 11, 12


class Highlight(NamedTuple):
    vector: Vector | None
    components: set[int]
    color: str


def read_highlight(system: System, path: Marking, cut: Marking) -> Highlight:
    """The components that are above 0 in a path, or below their best in a cut."""
    if path is not None and cut is not None:
        raise InputError("highlight a path or a cut, not both")
    given, what = (cut, "the cut") if path is None else (path, "the path")
    if given is None:
        return Highlight(None, set(), INK)
    names, best = system.names, system.max_states
    plain_states, marked = (best, (0,) * len(best)) if path is None else ((0,) * len(best), best)
    listed = [] if isinstance(given, Mapping) else as_list(given, what, ordered=False)
    if listed and all(isinstance(each, str) for each in listed):
        if strangers := [name for name in listed if name not in names]:
            raise unknown("component", strangers[0], names)
        given = [(marked if name in listed else plain_states)[i] for i, name in enumerate(names)]
    vector = read_states(given, names, best, what)
    changed = {i for i, state in enumerate(vector) if state != plain_states[i]}
    return Highlight(vector, changed, FAILING if path is None else WORKING)


def wrapped(name: object, columns: int = _LINE) -> str:
    is_words = " " in str(name)
    lines = textwrap.wrap(
        str(name), columns, max_lines=3, placeholder="…", break_on_hyphens=not is_words
    )
    return "\n".join(map(plain, lines))


def label_width(label: str) -> float:
    return CHARACTER * max(map(len, label.split("\n"))) + 0.2


class Sketch:
    """y runs downwards. Axes that are given keep their size, and the text is scaled to them."""

    def __init__(self, width: float, height: float, ax: "Axes | None", what: str) -> None:
        if not self.fits(width, height):
            raise LimitError(
                f"{what} would be {width:.0f} by {height:.0f} inches, and a readable picture is at "
                f"most {_WIDEST} by {_HIGHEST}: draw a part of it"
            )
        self.axes = axes = axes_for(ax)
        self._scale = 1.0
        if ax is None:
            axes.figure.set_size_inches(width + 0.3, height + 0.3)
        else:
            room = axes.bbox.size / axes.figure.dpi
            self._scale = min(room[0] / (width + 0.2), room[1] / (height + 0.2), 1.5)
        axes.set(xlim=(-0.1, width + 0.1), ylim=(height + 0.1, -0.1), aspect="equal")
        axes.set_axis_off()

    @staticmethod
    def fits(width: float, height: float) -> bool:
        return width <= _WIDEST and height <= _HIGHEST

    def line(self, *points: tuple[float, float], color: str = INK, **style: Any) -> None:
        self.axes.plot(*zip(*points, strict=True), color=color, zorder=1, **{"lw": 1, **style})

    def shape(self, points: Sequence[tuple[float, float]], mark: str | None = None) -> None:
        """`mark` is the colour of a highlight."""
        face = "white" if mark is None else f"{mark}40"
        self.axes.fill(*zip(*points, strict=True), facecolor="white", zorder=2)
        self.axes.fill(*zip(*points, strict=True), facecolor=face, edgecolor=mark or INK, zorder=2)

    def text(self, x: float, y: float, label: str, **style: Any) -> None:
        style = {"ha": "center", "va": "center", "color": INK, **style}
        self.axes.text(x, y, label, fontsize=FONT * self._scale, zorder=3, in_layout=False, **style)

    def box(
        self, x: float, y: float, size: tuple[float, float], label: str, mark: str | None
    ) -> None:
        left, right, top, low = x - size[0] / 2, x + size[0] / 2, y - size[1] / 2, y + size[1] / 2
        self.shape([(left, top), (right, top), (right, low), (left, low)], mark)
        self.text(x, y, label)

    def done(self) -> "Axes":
        return cast("Axes", self.axes)
