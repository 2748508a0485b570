"""A drawing of a network, with a path or a cut picked out."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError, flag
from ...algebra.support.progress import shows_progress
from ...systems.networks.graphs import Network, graph_of, graph_structure_of
from ...systems.structures.components import read_states
from .axes import FAILING, QUIET, WORKING, axes_for, plain, require_drawable, require_kind
from .labels import ALONG, arc, clearest, size_of
from .sketch import INK

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PARTS, _LABELLED_NODES, _NAMED_EDGES = 2000, 30, 30
_FONT, _INCHES = 8, 3.5  # Of an edge's label, and about the size of the drawing.
Positions = dict[Hashable, Array]
Marks = dict[int, tuple[str, str]]
"""component -> its colour, and its state if it has more than two."""


class _Curve(NamedTuple):
    component: int | None
    points: Array
    places: Array
    """For a label, the best first."""


def _is_point(place: Any) -> bool:
    pair = isinstance(place, tuple | list | np.ndarray) and len(place) == 2
    return pair and all(isinstance(x, Real) for x in place)


def _positions(system: Network) -> Mapping[Hashable, Any]:
    """The nodes' own `pos`, or their coordinates in a grid, or else a spring layout."""
    import networkx as nx

    nodes = graph_of(system).nodes
    for given in ({n: data.get("pos") for n, data in nodes.items()}, {n: n for n in nodes}):
        if all(map(_is_point, given.values())):
            return given
    graph: nx.Graph[Hashable] = nx.Graph([edge[:2] for edge in graph_of(system).edges])
    graph.add_nodes_from(nodes)
    require_drawable(len(graph), 499, "nodes without `positions`")  # More would need SciPy.
    layout = nx.spring_layout(graph, seed=1, iterations=300)
    # Turned so that the first terminal lies left of the last.
    turn = complex(*(layout[system.terminals[-1]] - layout[system.terminals[0]])) or 1
    turned = {node: complex(*point) / turn for node, point in layout.items()}
    return {node: (z.real, z.imag) for node, z in turned.items()}


def _draw_edges(axes: Any, system: Network, points: Positions, marks: Marks) -> list[_Curve]:
    from matplotlib.patches import Circle, FancyArrowPatch

    graph, drawn = graph_of(system), Counter[frozenset[Hashable]]()
    components = {place: i for i, place in enumerate(graph_structure_of(system).failing_edges)}
    parallel = Counter(frozenset(edge[:2]) for edge in graph.edges)
    loop = 0.05 * (np.ptp(list(points.values()), axis=0).max() or 1)
    gap = 12 if len(points) <= _LABELLED_NODES else 4
    curves = []
    for place, (u, v, *_) in enumerate(graph.edges):
        color, _ = marks.get(components.get(place, -1), (QUIET, ""))
        style: dict[str, Any] = {"color": color, "linewidth": 1.2 if color == QUIET else 2.8}
        style["linestyle"] = "--" if color == FAILING else "-"
        if u == v:
            axes.add_patch(Circle(tuple(np.add(points[u], (0, loop))), loop, fill=False, **style))
            top = points[u] + np.array([(0, 2 * loop)])
            curves.append(_Curve(components.get(place), top, top))
            continue
        pair = frozenset((u, v))
        bend = 0.35 * (drawn[pair] - (parallel[pair] - 1) / 2) * (1 if repr(u) < repr(v) else -1)
        drawn[pair] += 1
        style |= {"arrowstyle": "-|>" if graph.is_arc(place) else "-", "mutation_scale": 14}
        style |= {"connectionstyle": f"arc3,rad={bend}", "shrinkA": gap, "shrinkB": gap}
        axes.add_patch(FancyArrowPatch(tuple(points[u]), tuple(points[v]), **style))
        places = arc(points[u], points[v], bend, ALONG)
        curves.append(_Curve(components.get(place), arc(points[u], points[v], bend), places))
    return curves


def _label_edges(axes: Any, curves: Sequence[_Curve], names: Sequence[str], marks: Marks) -> None:
    """On its own line, away from the others. `names` may be empty."""
    span = np.ptp(np.concatenate([curve.points for curve in curves]), axis=0).max() if curves else 0
    for curve in curves:
        color, state = marks.get(-1 if curve.component is None else curve.component, (INK, ""))
        name = plain(names[curve.component]) if names and curve.component is not None else ""
        if label := ": ".join(filter(None, (name, state))):
            others = [other.points for other in curves if other is not curve] if names else []
            size = size_of(label, _FONT) * span / _INCHES
            place, _ = clearest(
                curve.places, size, np.concatenate([np.empty((0, 2)), *others]), span / 50
            )
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            axes.text(
                *place, label, color=color, ha="center", va="center", fontsize=_FONT, bbox=box
            )


def _draw_nodes(axes: Any, system: Network, points: Positions, marks: Marks) -> None:
    places = {node: place for place, node in enumerate(system.nodes, len(system.edges))}
    labelled = len(points) <= _LABELLED_NODES
    for node, point in points.items():
        mark = marks.get(places.get(node, -1))
        color, state = mark or ("#555555", "")
        look = {"markersize": 22 if labelled else 7, "markeredgewidth": 3 if mark else 1}
        shape = "s" if node in system.terminals else "o"
        axes.plot(*point, shape, color=color, markerfacecolor="white", **look)
        if labelled:
            label = f"{plain(node)}: {state}" if state else plain(node)
            axes.text(*point, label, ha="center", va="center", fontsize=9 if len(label) < 4 else 6)


@shows_progress
def plot_network(
    system: Network,
    *,
    path: Sequence[int] | None = None,
    cut: Sequence[int] | None = None,
    positions: Mapping[Hashable, Sequence[float]] | None = None,
    ax: "Axes | None" = None,
    names: bool | None = None,
) -> "Axes":
    """A network, with a path or a cut picked out.

    Terminals are squares. A highlighted part with several states shows its state.

    Parameters
    ----------
    system : Network
        From `network` or `flow_network`.
    path, cut : list of int, optional
        A state vector. The parts that a path needs, or that a cut lowers, are highlighted.
    positions : mapping, optional
        From each node to (x, y). By default its attribute `pos`, its place in a grid, or a spring
        layout.
    ax : Axes, optional
        Where to draw; by default, a new figure.
    names : bool, optional
        Whether each edge that can fail shows its name; by default, if there are up to 30.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        It is no network, a vector does not fit it, or a node has no position.
    LimitError
        The picture would be too large to read.

    Examples
    --------
    >>> ring = network([("s", "a"), ("a", "t"), ("s", "t")], ["s", "t"])
    >>> len(plot_network(ring, cut=ring.minimal_cuts()[0]).patches)
    3
    """
    require_kind(system, Network, plot_network)
    graph, best, marks = graph_of(system), system.max_states, Marks()
    require_drawable(len(graph.nodes) + len(graph.edges), _MOST_PARTS, "nodes and edges")
    for vector, color, usual in ((path, WORKING, (0,) * len(best)), (cut, FAILING, best)):
        states = usual if vector is None else read_states(vector, system.names, best, "the vector")
        for i, state in enumerate(states):
            if state != usual[i]:
                marks[i] = color, str(state) if best[i] > 1 else ""
    at = _positions(system) if positions is None else positions
    if not hasattr(at, "get"):
        raise InputError("`positions` is a mapping, node -> (x, y)")
    for node in graph.nodes:
        if not _is_point(at.get(node)):
            raise InputError(f"`positions` has no pair of numbers for the node {plain(node)}")
    axes, points = axes_for(ax), {node: np.array(at[node], dtype=float) for node in graph.nodes}
    named = len(graph.edges) <= _NAMED_EDGES if names is None else flag(names, "names")
    curves = _draw_edges(axes, system, points, marks)
    _label_edges(axes, curves, system.names if named else (), marks)
    _draw_nodes(axes, system, points, marks)
    axes.set_aspect("equal")
    axes.margins(0.12)
    axes.set_axis_off()
    return cast("Axes", axes)
