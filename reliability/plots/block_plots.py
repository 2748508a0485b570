"""The block diagram of a system."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ...algebra.support.progress import shows_progress
from ...algebra.typesetting.lines import filled
from ...systems import System
from ...systems.structures.composition import Composition
from ...systems.structures.structure import Part, Structure
from ...systems.system import structure_of
from .axes import require_drawable, require_kind
from .sketch import Highlight, Marking, Sketch, label_width, read_highlight, wrapped

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PARTS, _MOST_INSIDE, _TITLE_LINE = 150, 12, 32
_WIRE, _INSIDE_WIDTH = 0.15, 3.5  # Inches.


class _Joint(NamedTuple):
    """How a block joins its inputs. Those side by side may lead into a box with a label."""

    in_series: bool
    label: str = ""

    @property
    def width(self) -> float:
        return label_width(self.label) + 0.1 if self.label else 0


def _joint(block: Structure) -> _Joint | None:
    """None for any other kind of module."""
    count, outputs = len(block.max_states), block.outputs()
    if outputs is not None:
        return _Joint(
            outputs.operation == "bottleneck", "+" if outputs.operation == "total" else ""
        )
    if block.needed is not None:
        k = block.needed if len(set(block.needed)) > 1 else block.needed[:1]
        label = f"{', '.join(map(str, k))} of {count}"
        return _Joint(k == (count,), "" if k in ((1,), (count,)) else label)
    return _Joint(True) if count == 1 else None


class _Size(NamedTuple):
    width: float
    height: float


def _text_size(label: str) -> _Size:
    return _Size(label_width(label) + 2 * _WIRE, 0.45 + 0.16 * label.count("\n"))


class _Frame(NamedTuple):
    """A module as a box: what it is, above rows of its inputs."""

    title: str
    rows: list[list[int]]


class _Diagram:
    """Its items are the components and then the parts, as the parts' inputs number them."""

    def __init__(self, system: System, highlight: Highlight) -> None:
        structure, self._count = structure_of(system), len(system.names)
        whole = [Part(structure, tuple(range(self._count)))]
        self._parts = structure.parts if isinstance(structure, Composition) else whole
        shown = (1 + len(x.inputs) * (_joint(x.structure) is not None) for x in self._parts)
        require_drawable(sum(shown) - len(self._parts) + 1, _MOST_PARTS, "components and blocks")
        self._highlight, self._labels = highlight, list(map(wrapped, system.names))
        self.sizes, self._frames = list(map(_text_size, self._labels)), dict[int, _Frame]()
        for part in self._parts:
            self.sizes.append(self._size(part))

    def _size(self, part: Part) -> _Size:
        if (joint := _joint(part.structure)) is None:
            return self._framed(part)
        widths, heights = zip(*(self.sizes[i] for i in part.inputs), strict=True)
        if joint.in_series:
            return _Size(sum(widths), max(heights))
        return _Size(max(widths) + 2 * _WIRE + joint.width, sum(heights))

    def _framed(self, part: Part) -> _Size:
        inputs, words = list(dict.fromkeys(part.inputs)), part.structure.description()
        if len(inputs) > _MOST_INSIDE:
            inputs, words = [], f"{words}: {len(inputs):,} parts"
        title = wrapped(words, _TITLE_LINE)
        rows = filled(inputs, lambda i: self.sizes[i].width, _INSIDE_WIDTH) if inputs else []
        self._frames[len(self.sizes)] = _Frame(title, rows)
        widths = [_text_size(title).width, *(self._row_size(row).width + 2 * _WIRE for row in rows)]
        return _Size(
            max(widths), _text_size(title).height + sum(self._row_size(x).height for x in rows)
        )

    def _row_size(self, row: Sequence[int]) -> _Size:
        widths, heights = zip(*(self.sizes[i] for i in row), strict=True)
        return _Size(sum(widths), max(heights))

    def _mark(self, number: int) -> str | None:
        """The colour of an item that is highlighted, or that holds what is."""
        if number < self._count:
            return self._highlight.color if number in self._highlight.components else None
        return next(filter(None, map(self._mark, self._parts[number - self._count].inputs)), None)

    def draw(
        self, sketch: Sketch, number: int, left: float, middle: float, wired: bool = True
    ) -> None:
        width, height = self.sizes[number]
        if number < self._count or number in self._frames:
            for x in (left, left + width - _WIRE) if wired else ():
                sketch.line((x, middle), (x + _WIRE, middle))
        if number < self._count:
            size = width - 2 * _WIRE, height - 0.14
            sketch.box(left + width / 2, middle, size, self._labels[number], self._mark(number))
        elif number in self._frames:
            self._draw_frame(sketch, number, left, middle)
        else:
            self._draw_block(sketch, number, left, middle)

    def _draw_frame(self, sketch: Sketch, number: int, left: float, middle: float) -> None:
        (width, height), (title, rows) = self.sizes[number], self._frames[number]
        centre, top = left + width / 2, middle - height / 2 + _text_size(title).height
        if not rows:
            sketch.box(
                centre, middle, (width - 2 * _WIRE, height - 0.14), title, self._mark(number)
            )
            return
        xs, ys = (
            (left + _WIRE, left + width - _WIRE),
            (middle - height / 2 + 0.05, middle + height / 2 - 0.03),
        )
        sketch.line(*((xs[i], ys[j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))))
        sketch.text(centre, top - _text_size(title).height / 2 + 0.03, title)
        for row in rows:
            across, down = self._row_size(row)
            x = centre - across / 2
            for each in row:
                self.draw(sketch, each, x, top + down / 2 - 0.05, wired=False)
                x += self.sizes[each].width
            top += down

    def _draw_block(self, sketch: Sketch, number: int, left: float, middle: float) -> None:
        (width, height), (block, inputs) = self.sizes[number], self._parts[number - self._count]
        joint = _joint(block)
        assert joint is not None
        if joint.in_series:
            for each in inputs:
                self.draw(sketch, each, left, middle)
                left += self.sizes[each].width
            return
        start, end = left + _WIRE, left + width - _WIRE - joint.width
        sketch.line((left, middle), (start, middle))
        sketch.line((end, middle), (left + width, middle))
        if joint.label:
            size = label_width(joint.label), 0.25
            sketch.box(end + 0.1 + size[0] / 2, middle, size, joint.label, None)
        top = middle - height / 2
        for each in inputs:
            across, down = self.sizes[each]
            y, margin = top + down / 2, (end - start - across) / 2
            sketch.line((start, middle), (start, y), (start + margin, y))
            sketch.line((end, middle), (end, y), (end - margin, y))
            self.draw(sketch, each, start + margin, y)
            top += down


@shows_progress
def plot_blocks(
    system: System, *, path: Marking = None, cut: Marking = None, ax: "Axes | None" = None
) -> "Axes":
    """The block diagram of series, parallel, k-out-of-n and performance blocks.

    A box says how many of the parts before it are needed, level by level, or with + that their
    outputs add up. A shared component repeats. Any other module is a box that says what it is,
    with its parts inside if there are up to 12.

    Parameters
    ----------
    system : System
        The structure.
    path, cut : vector or list of str, optional
        One of them is highlighted. Give a state vector, or the names of its components.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        The highlight does not fit the system.
    LimitError
        The picture would be too large to read.

    Examples
    --------
    >>> axes = plot_blocks(series("tank", parallel("a", "b")), cut=["a", "b"])
    >>> [label.get_text() for label in axes.texts]
    ['tank', 'a', 'b']
    """
    require_kind(system, System, plot_blocks)
    diagram = _Diagram(system, read_highlight(system, path, cut))
    width, height = diagram.sizes[-1]
    sketch = Sketch(width, height, ax, "the block diagram")
    diagram.draw(sketch, len(diagram.sizes) - 1, 0, height / 2)
    return sketch.done()
