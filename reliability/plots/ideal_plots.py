"""Plots of ideals. Each draws on `ax`, or on a new figure, and returns the Axes."""

import math
from itertools import islice, product
from typing import TYPE_CHECKING, cast

import numpy as np

from ...algebra import MayerVietorisTree, MonomialIdeal
from ...algebra.ideal import contents_of
from ...algebra.ideals.monomials import default_names
from ...algebra.resolutions.mayer_vietoris import variable_names
from ...algebra.support.errors import InputError
from ...algebra.support.notation import is_words, latex_name
from ...algebra.support.progress import shows_progress
from ...systems import System
from .axes import FAILING, QUIET, WORKING, axes_for, plain, require_drawable, require_kind

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CELLS, _MOST_NODES, _LABELLED_NODES = 10_000, 600, 31


@shows_progress
def plot_staircase(
    subject: System | MonomialIdeal, level: int | None = None, *, ax: "Axes | None" = None
) -> "Axes":
    """The staircase of an ideal, or of a system's level, in two or three variables.

    Minimal paths (generators) and minimal cuts (the greatest vectors outside) are marked.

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

    >>> len(plot_tree(MonomialIdeal([(2, 0), (1, 1), (0, 2)]).mayer_vietoris_tree()).texts)
    5
    """
    require_kind(tree, MayerVietorisTree, plot_tree)
    nodes = {node.position: node for node in islice(tree, _MOST_NODES + 1)}
    require_drawable(len(nodes), _MOST_NODES, "nodes of a tree")
    xs: dict[int, float] = {}
    leaves = 0
    for position in sorted(nodes, key=lambda position: bin(position) + "2"):  # Children first.
        below = [xs[child] for child in (2 * position, 2 * position + 1) if child in xs]
        if below:
            xs[position] = sum(below) / len(below)
        else:
            xs[position] = leaves
            leaves += 1
    names = variable_names(tree)
    shown = default_names(len(names)) if any(map(is_words, names)) else names
    letters = list(map(latex_name, shown))
    axes = axes_for(ax)
    for position, node in nodes.items():
        x, y, color = xs[position], -position.bit_length(), WORKING if node.relevant else QUIET
        if position > 1:
            axes.plot([x, xs[position // 2]], [y, y + 1], color=QUIET, linewidth=1, zorder=1)
        if len(nodes) > _LABELLED_NODES:
            axes.plot(x, y, "o", color=color, markersize=4)
            continue
        products = [_monomial(letters, generator) for generator in node.generators]
        lines = [f"${', '.join(products[i : i + 2])}$" for i in range(0, len(products), 2)]
        label = "\n".join([f"dim {node.dimension}", *lines] if node.relevant else lines)
        frame = {"boxstyle": "round", "facecolor": "white", "edgecolor": color}
        axes.text(x, y, label, ha="center", va="center", fontsize=8, bbox=frame, in_layout=False)
    axes.margins(0.1)
    axes.set_axis_off()
    return cast("Axes", axes)
