"""Networks that work while their terminals are connected."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from ...algebra.diagrams.diagram import UNIT, ZERO, Diagram
from ...algebra.support.errors import InputError, as_list, one_of
from ..structures.components import read_max_state, read_max_states, read_names
from .edge_order import edge_order
from .frontier import connected, reachable, sweep
from .graphs import Graph, Network, distinct_names, read_graph


def network(
    graph: Any,
    terminals: Iterable[Hashable] | str,
    *,
    failing: str = "edges",
    max_state: int = 1,
    directed: bool | None = None,
    names: Sequence[str] | None = None,
) -> Network:
    """The system with φ ≥ j when the first terminal reaches the others by parts in state ≥ j.

    `graph` is any networkx graph, or a list of edges, which `directed` makes arcs.
    `terminals` are nodes, or "all". `failing` is "edges", "nodes" or "both"; terminals
    do not fail. The components are the edges as listed, then the nodes as they appear there.

    >>> import networkx as nx
    >>> network(nx.cycle_graph(3), [0, 1]).minimal_path_sets()
    [('0-1',), ('0-2', '1-2')]
    """
    parts = read_graph(graph, directed)
    everywhere = isinstance(terminals, str) and terminals == "all"
    listed = (
        list(parts.nodes)
        if everywhere
        else as_list(terminals, 'terminals, if not "all",', ordered=parts.directed)
    )
    for terminal in listed:
        parts.require_node(terminal, "terminals")
    if len(listed) < (1 if everywhere else 2):
        raise InputError(f"a network needs at least two terminals, not {len(listed)}")
    wanted = dict.fromkeys(listed)
    edges_fail = one_of(failing, "value of failing", ["edges", "nodes", "both"]) != "nodes"
    nodes = [] if failing == "edges" else [node for node in parts.nodes if node not in wanted]
    labels = parts.edge_names() * edges_fail + [str(node) for node in nodes]
    known = read_names(distinct_names(labels) if names is None else names, len(labels))
    top = read_max_state(max_state)
    best = read_max_states(top, len(known))
    binary = _connection(parts, list(wanted), edges_fail, nodes)
    recipe = {"type": "network", "failing": failing, "max_state": top}
    levels = [binary.at_threshold(level) for level in range(1, top + 1)]
    return Network._of(levels, known, best, recipe)._remember(
        parts, list(wanted), edges_fail, nodes
    )


def _connection(
    graph: Graph, terminals: list[Hashable], edges_fail: bool, nodes: list[Hashable]
) -> Diagram:
    if len(terminals) == 1:
        return Diagram((), UNIT)
    numbers = graph.numbers()
    ends = [(numbers[edge[0]], numbers[edge[1]]) for edge in graph.edges]
    wanted = [numbers[terminal] for terminal in terminals]
    order = edge_order(ends, wanted)
    if not {node for edge in order for node in ends[edge]}.issuperset(wanted):
        return Diagram((), ZERO)
    node_variables = {numbers[node]: i for i, node in enumerate(nodes, len(ends) * edges_fail)}
    edge_variables = [edge if edges_fail else None for edge in order]
    steps = sweep([ends[edge] for edge in order], edge_variables, node_variables)
    return (reachable if graph.directed else connected)(steps, wanted)
