"""The order in which the edges of a graph are sliced."""

from collections.abc import Iterable, Sequence
from typing import Any

from ..structures.narrow_orders import Ends, Neighbours, narrowest


def edge_order(ends: Sequence[Ends], terminals: Sequence[int]) -> list[int]:
    """The places of the edges that lie on a path between two terminals, in a narrow order."""
    neighbours = between_terminals(ends, terminals)
    useful = [i for i, (u, v) in enumerate(ends) if u != v and u in neighbours and v in neighbours]
    if not useful:
        return []
    starts = [terminal for terminal in terminals if terminal in neighbours]
    _, order = narrowest(neighbours, [ends[i] for i in useful], starts)
    return [useful[place] for place in order]


def between_terminals(ends: Sequence[Ends], terminals: Sequence[int]) -> Neighbours:
    """A simple path between terminals is a cycle through a hub that is joined to them all."""
    import networkx as nx

    hub = -1
    graph: nx.Graph[int] = nx.Graph()
    graph.add_edges_from((u, v) for u, v in ends if u != v)
    graph.add_node(terminals[0])
    reached = nx.node_connected_component(graph, terminals[0])
    graph.add_edges_from((hub, terminal) for terminal in terminals if terminal in reached)
    parts: Iterable[Any] = nx.biconnected_components(graph)
    kept = next(part for part in parts if hub in part) - {hub}
    return {node: sorted(kept.intersection(graph[node])) for node in sorted(kept)}
