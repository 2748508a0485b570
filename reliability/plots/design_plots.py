"""The trade-off between a resource and reliability, and an order as a Hasse diagram."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain, islice, pairwise, permutations
from typing import TYPE_CHECKING, Any, cast

import networkx as nx
import numpy as np

from ...algebra.support.errors import InputError, as_list, one_of
from ...algebra.support.progress import Progress, shows_progress
from ...systems.system import System
from ..design.designs import Design
from ..proofs.orders import dominates
from .axes import WORKING, axes_for, plain, require_drawable, require_kind
from .sketch import Sketch, label_width, wrapped

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NODES, _ROW, _GAP, _LINE_HEIGHT = 60, 0.4, 0.2, 0.16


@shows_progress
def plot_trade_off(designs: Sequence[Design], resource: str, *, ax: "Axes | None" = None) -> "Axes":
    """The least unreliability that each budget buys, on a logarithmic scale.

    Parameters
    ----------
    designs : list of Design
        As from `trade_off`.
    resource : str
        The one along the horizontal axis.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        There is no design, or none uses that resource.

    Examples
    --------
    >>> front = trade_off(series("a"), {"a": [option(0.9, cost=2)]}, "cost", most=3)
    >>> plot_trade_off(front, "cost").lines[0].get_ydata().tolist()
    [0.1, 0.01, 0.001]
    """
    if not (listed := as_list(designs, "designs")):
        raise InputError("there is no design to plot")
    for design in listed:
        require_kind(design, Design, plot_trade_off)
        one_of(resource, "resource", design.used)
    uses, risks = np.array(
        sorted((float(x.used[resource]), float(1 - x.reliability)) for x in listed)
    ).T
    axes = axes_for(ax)
    axes.step(uses, risks, where="post", color=WORKING, marker="o", markersize=3, linewidth=1)
    axes.set(
        xlabel=plain(resource),
        ylabel="unreliability",
        yscale="log" if risks.min() > 0 else "linear",
    )
    return cast("Axes", axes)


def _label(system: System, level: int | None) -> str:
    """Its minimal paths, with the components numbered."""
    vectors, join = (
        islice(system.iter_minimal_paths(level), _MOST_NODES),
        "" if len(system.names) < 10 else "·",
    )
    paths = (join.join(str(i) for i, a in enumerate(x, 1) if a) for x in vectors)
    return ", ".join(sorted(paths, key=lambda path: (len(path), path)))


def _graph(systems: object, order: str, level: int | None) -> "nx.DiGraph[Hashable]":
    if isinstance(systems, Mapping):
        names, listed = list(systems), list(systems.values())
    else:
        names, listed = [], as_list(systems, "systems")
    require_drawable(len(listed), _MOST_NODES, "systems in an order")
    for system in listed:
        require_kind(system, System, plot_order)
    graph: nx.DiGraph[Hashable] = nx.DiGraph()
    labels = names or [_label(system, level) for system in listed]
    graph.add_nodes_from((k, {"label": label}) for k, label in enumerate(labels))
    pairs = Progress("comparing the systems").over(list(permutations(range(len(listed)), 2)))
    graph.add_edges_from(
        (a, b) for a, b in pairs if dominates(listed[a], listed[b], order, level=level)
    )
    return graph


@shows_progress
def plot_order(
    systems: "Mapping[str, System] | Iterable[System] | nx.DiGraph[str]",
    order: str = "usual",
    *,
    level: int | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """The Hasse diagram of an order: each line leads down from a system to one that it dominates.

    Those that dominate each other share a box.

    Parameters
    ----------
    systems : mapping, list or DiGraph
        By their labels. In a list, each is labelled by its minimal paths. Or an order itself, as
        from `importance_order`.
    order : str
        As in `dominates`.
    level : int, optional
        As in `dominates`.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        The systems cannot be compared in that order.
    LimitError
        The picture would be too large to read.

    Examples
    --------
    >>> [label.get_text() for label in plot_order(coherent_systems(2)).texts]
    ['1, 2', '12']
    """
    graph: Any = systems if isinstance(systems, nx.DiGraph) else _graph(systems, order, level)
    if not len(graph):
        raise InputError("there is no system to plot")
    require_drawable(len(graph), _MOST_NODES, "members of an order")
    classes = nx.condensation(graph)
    hasse, labels = nx.transitive_reduction(classes), {}
    for node in classes:
        members = classes.nodes[node]["members"]
        own = (graph.nodes[x].get("label", x) for x in graph if x in members)
        labels[node] = "\n= ".join(wrapped(label, 26) for label in own)
    rows = [sorted(row) for row in nx.topological_generations(hasse)]
    sizes = {
        x: (label_width(text), _LINE_HEIGHT * (text.count("\n") + 1.6))
        for x, text in labels.items()
    }
    centres, top = dict[int, tuple[float, float]](), 0.0
    for row in rows:  # Each stands near those above it.
        row.sort(
            key=lambda x: sum(centres[y][0] for y in hasse.pred[x]) / max(len(hasse.pred[x]), 1)
        )
        left, height = -sum(sizes[x][0] + _GAP for x in row) / 2, max(sizes[x][1] for x in row)
        for node in row:
            centres[node] = left + (sizes[node][0] + _GAP) / 2, top + height / 2
            left += sizes[node][0] + _GAP
        top += height + min(_ROW, 5 / len(rows))
    half = max(abs(x) + sizes[node][0] / 2 for node, (x, _) in centres.items())
    skipping = [
        (a, b) for a, b in hasse.edges if not any(a in x and b in y for x, y in pairwise(rows))
    ]
    half += _ROW * bool(skipping)
    sketch = Sketch(2 * half, top - min(_ROW, 5 / len(rows)), ax, "the order")
    for a, b in hasse.edges:
        (x, y), (u, v) = centres[a], centres[b]
        y, v = y + sizes[a][1] / 2, v - sizes[b][1] / 2
        side = half * (0.97 if x + u >= 0 else -0.97)  # It goes round the rows between.
        detour = [(half + side, y + 0.12), (half + side, v - 0.12)] if (a, b) in skipping else []
        sketch.line((half + x, y), *detour, (half + u, v))
    for node in chain.from_iterable(rows):
        sketch.box(half + centres[node][0], centres[node][1], sizes[node], labels[node], None)
    return sketch.done()
