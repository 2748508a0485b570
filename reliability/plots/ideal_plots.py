"""Plots of ideals. Each draws on `ax`, or on a new figure, and returns the Axes."""

import math
from itertools import islice, product
from typing import TYPE_CHECKING, cast

import numpy as np

from ...algebra import MayerVietorisTree, MonomialIdeal
from ...algebra.ideal import contents_of
from ...algebra.ideals.monomials import default_names
from ...algebra.resolutions.mayer_vietoris import MayerVietorisNode, variable_names
from ...algebra.support.errors import InputError
from ...algebra.support.progress import shows_progress
from ...algebra.typesetting.notation import is_words, latex_name
from ...systems import System
from .axes import FAILING, QUIET, WORKING, axes_for, plain, require_drawable, require_kind
from .sketch import Sketch

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CELLS, _MOST_NODES, _LABELLED_NODES = 10_000, 600, 70
_LISTED = 3


@shows_progress
def plot_staircase(
    subject: System | MonomialIdeal, level: int | None = None, *, ax: "Axes | None" = None
) -> "Axes":
    """The staircase of an ideal, or of a system's level, in two or three variables.

    Minimal paths (generators) and minimal cuts (the greatest vectors outside) are marked.

    Parameters
    ----------
    subject : System or MonomialIdeal
        What to draw.
    level : int, optional
        The level j, in 1..M. It may be left out where M = 1.
    ax : Axes, optional
        Where to draw; by default, a new figure. Three variables need `projection="3d"`.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        There are not two or three variables, or the level is missing or out of range.
    LimitError
        The picture would be too large to read.

    Examples
    --------
    >>> plot_staircase(state_sum(4, n=2, max_state=3)).get_xlabel()
    'x1'
    """
    if isinstance(subject, MonomialIdeal):
        lcm = contents_of(subject)[0].lcm(len(subject.variables))
        subject = System([subject], [exponent + 1 for exponent in lcm])
    require_kind(subject, System, plot_staircase)
    names, shape = subject.names, [best + 1 for best in subject.max_states]
    if len(names) not in (2, 3):
        raise InputError(f"a staircase needs two or three variables, not {len(names)}")
    require_drawable(math.prod(shape), _MOST_CELLS, "state vectors")
    diagram = contents_of(subject.ideal(level))[0]
    inside = np.reshape([diagram.contains(x) for x in product(*map(range, shape))], shape)
    edges = [np.arange(size + 1) - 0.5 for size in shape]
    axes = axes_for(ax, "3d" if len(names) == 3 else None)
    if len(names) == 2:
        shaded = np.ma.masked_array(inside, ~inside).T
        axes.pcolormesh(*edges, shaded, cmap="Blues", vmin=0, vmax=4, edgecolors="white")
        axes.set_aspect("equal" if max(shape) < 3 * min(shape) else "auto")
    else:
        # The solid is what lies outside: its steps face the viewer.
        corners = np.meshgrid(*edges, indexing="ij")
        axes.voxels(*corners, ~inside, facecolors="#E8E8E880", edgecolors=QUIET, linewidth=0.5)
        axes.view_init(elev=24, azim=38)
        axes.set_box_aspect(None, zoom=0.9)
        axes.computed_zorder = False
    marks = [
        (subject.minimal_paths(level), "minimal paths", WORKING, "o"),
        (subject.minimal_cuts(level), "minimal cuts", FAILING, "X"),
    ]
    for vectors, label, color, marker in marks:
        columns = np.reshape(vectors, (-1, len(names))).T
        axes.plot(*columns, marker, color=color, markersize=9, label=label, zorder=10**6)
    for letter, name, size in zip("xyz", names, shape, strict=False):
        ticks = range(0, size, math.ceil(size / 12))
        axes.set(
            **{
                f"{letter}label": plain(name),
                f"{letter}ticks": ticks,
                f"{letter}lim": (-0.5, size - 0.5),
            }
        )
    axes.legend(frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    return cast("Axes", axes)


def _monomial(letters: list[str], exponents: tuple[int, ...]) -> str:
    powers = [(letter, e) for letter, e in zip(letters, exponents, strict=True) if e]
    return " ".join(letter if e == 1 else f"{letter}^{{{e}}}" for letter, e in powers) or "1"


@shows_progress
def plot_tree(tree: MayerVietorisTree, *, ax: "Axes | None" = None) -> "Axes":
    """A Mayer–Vietoris tree. Relevant nodes are blue; in a small tree, each shows its generators.

    Parameters
    ----------
    tree : MayerVietorisTree
        From `MonomialIdeal.mayer_vietoris_tree`.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        It is no Mayer–Vietoris tree.
    LimitError
        The picture would be too large to read.

    Examples
    --------
    >>> len(plot_tree(MonomialIdeal([(2, 0), (1, 1), (0, 2)]).mayer_vietoris_tree()).texts)
    5
    """
    require_kind(tree, MayerVietorisTree, plot_tree)
    nodes = {node.position: node for node in islice(tree, _MOST_NODES + 1)}
    require_drawable(len(nodes), _MOST_NODES, "nodes of a tree")
    names = variable_names(tree)
    shown = default_names(len(names)) if any(map(is_words, names)) else names
    letters = list(map(latex_name, shown))
    sizes = {position: _label_size(node) for position, node in nodes.items()}
    xs, width = _columns({position: size[0] for position, size in sizes.items()})
    depths = range(1, max(nodes, default=1).bit_length() + 1)
    heights = [
        0.2 + max((size[1] for p, size in sizes.items() if p.bit_length() == depth), default=0)
        for depth in depths
    ]
    labelled = len(nodes) <= _LABELLED_NODES and Sketch.fits(width, sum(heights))
    if not labelled:
        xs, width = _columns(dict.fromkeys(nodes, 1))
        xs, width = {p: 8 * x / width for p, x in xs.items()}, 8
        heights = [min(0.5, 8 / len(depths))] * len(depths)
    sketch = Sketch(width, sum(heights), ax, "the tree")

    def at(position: int) -> tuple[float, float]:
        depth = position.bit_length()
        return xs[position], sum(heights[:depth]) - heights[depth - 1] / 2

    for position, node in nodes.items():
        if position > 1:
            sketch.line(at(position), at(position // 2), color=QUIET)
        if labelled:
            mark = WORKING if node.relevant else None
            sketch.box(*at(position), sizes[position], _label(node, letters), mark)
        else:
            sketch.axes.plot(*at(position), "o", color=WORKING if node.relevant else QUIET, ms=4)
    return sketch.done()


def _abridged(node: MayerVietorisNode) -> tuple[tuple[int, ...], ...]:
    return node.generators if len(node.generators) <= _LISTED else node.generators[-1:]


def _label(node: MayerVietorisNode, letters: list[str]) -> str:
    """Of many generators, only the pivot is shown."""
    lines = [f"${_monomial(letters, generator)}$" for generator in _abridged(node)]
    if len(node.generators) > _LISTED:
        lines.insert(0, f"{len(node.generators) - 1} others,")
    return "\n".join([f"dim {node.dimension}", *lines] if node.relevant else lines)


def _label_size(node: MayerVietorisNode) -> tuple[float, float]:
    factors = max(np.count_nonzero(generator) for generator in _abridged(node))
    lines = len(_abridged(node)) + node.relevant + (len(node.generators) > _LISTED)
    narrowest = 0.6 if len(node.generators) > _LISTED else 0.4
    return max(0.14 * float(factors), narrowest) + 0.1, 0.17 * lines + 0.1


def _columns(widths: dict[int, float]) -> tuple[dict[int, float], float]:
    """The middle of each node, and the whole width. Leaves stand side by side."""
    xs: dict[int, float] = {}
    used = 0.0
    for position in sorted(widths, key=lambda position: bin(position) + "2"):  # Children first.
        if below := [xs[child] for child in (2 * position, 2 * position + 1) if child in xs]:
            xs[position] = sum(below) / len(below)
        else:
            xs[position] = used + widths[position] / 2
            used += widths[position] + 0.05
    return xs, max(used, 1)
