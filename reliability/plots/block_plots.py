"""The block diagram of a system."""

from typing import TYPE_CHECKING

from ...algebra.support.errors import InputError
from ...algebra.support.progress import shows_progress
from ...systems import System
from ...systems.structures.composition import Composition
from ...systems.structures.counted import rank_of
from ...systems.structures.structure import Part
from ...systems.system import structure_of
from .axes import require_drawable, require_kind
from .sketch import Marking, Sketch, label_width, read_highlight, wrapped

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PARTS, _WIRE, _VOTE = 150, 0.15, 0.55


@shows_progress
def plot_blocks(
    system: System, *, path: Marking = None, cut: Marking = None, ax: "Axes | None" = None
) -> "Axes":
    """The block diagram of series, parallel and k-out-of-n blocks. A shared component repeats.

    A `path` or a `cut`, as a vector or as names, is highlighted.

    >>> axes = plot_blocks(series("tank", parallel("a", "b")), cut=["a", "b"])
    >>> [label.get_text() for label in axes.texts]
    ['tank', 'a', 'b']
    """
    require_kind(system, System, plot_blocks)
    structure, count = structure_of(system), len(system.names)
    whole = [Part(structure, tuple(range(count)))]
    parts = structure.parts if isinstance(structure, Composition) else whole
    require_drawable(count + len(parts), _MOST_PARTS, "components and blocks")
    highlight, labels = read_highlight(system, path, cut), list(map(wrapped, system.names))
    sizes = [(label_width(x) + 2 * _WIRE, 0.45 + 0.16 * x.count("\n")) for x in labels]
    for block, inputs in parts:
        if (k := rank_of(block)) is None:
            raise InputError(f"{block.description()} is no series, parallel or k-out-of-n block")
        widths, heights = zip(*(sizes[i] for i in inputs), strict=True)
        if k == len(inputs):
            sizes.append((sum(widths), max(heights)))
        else:
            sizes.append((max(widths) + 2 * _WIRE + (_VOTE if k > 1 else 0), sum(heights)))
    sketch = Sketch(*sizes[-1], ax, "the block diagram")

    def draw(number: int, left: float, middle: float) -> None:
        width, height = sizes[number]
        if number < count:
            mark = highlight.color if number in highlight.components else None
            sketch.line((left, middle), (left + width, middle))
            sketch.box(
                left + width / 2, middle, (width - 2 * _WIRE, height - 0.14), labels[number], mark
            )
            return
        block, inputs = parts[number - count]
        if (k := rank_of(block)) == len(inputs):
            for each in inputs:
                draw(each, left, middle)
                left += sizes[each][0]
            return
        start, end = left + _WIRE, left + width - _WIRE - (0 if k == 1 else _VOTE)
        sketch.line((left, middle), (start, middle))
        sketch.line((end, middle), (left + width, middle))
        if k != 1:
            sketch.box(end + _VOTE / 2 + 0.06, middle, (0.45, 0.25), f"{k}/{len(inputs)}", None)
        top = middle - height / 2
        for each in inputs:
            y, margin = top + sizes[each][1] / 2, (end - start - sizes[each][0]) / 2
            sketch.line((start, middle), (start, y), (start + margin, y))
            sketch.line((end, middle), (end, y), (end - margin, y))
            draw(each, start + margin, y)
            top += sizes[each][1]

    draw(len(sizes) - 1, 0, sizes[-1][1] / 2)
    return sketch.done()
