"""A graph as a list of parts, and the system that remembers them."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ...algebra.support.errors import InputError, as_list, brief, flag, is_list, unknown
from ..system import System

Ends = tuple[int, int]


class Graph(NamedTuple):
    """Nodes as they first appear in the edges, then the isolated ones."""

    nodes: dict[Hashable, Mapping[str, Any]]
    edges: list[tuple[Any, ...]]
    """(u, v), or (u, v, key) in a networkx multigraph."""
    edge_data: list[Mapping[str, Any]]
    directed: bool

    def require_node(self, node: Any, what: str) -> None:
        if not isinstance(node, Hashable) or node not in self.nodes:
            error = unknown("node", node, self.nodes)
            if str(node) in map(str, self.nodes):
                error = InputError(f"{brief(node)} is no node, though one of another type looks so")
            raise InputError(f"{what}: {error}")

    def numbers(self) -> dict[Hashable, int]:
        """A number a node that does not depend on the order of the input."""
        return {node: number for number, node in enumerate(sorted(self.nodes, key=repr))}

    def edge_names(self) -> list[str]:
        return [f"{edge[0]}{'->' if self.directed else '-'}{edge[1]}" for edge in self.edges]


def read_graph(graph: Any, directed: Any = None) -> Graph:
    """From a networkx graph of any kind, or from a list of pairs of nodes."""
    if isinstance(graph, Graph):
        return graph
    if hasattr(graph, "is_multigraph"):
        if directed is not None and flag(directed, "directed") != graph.is_directed():
            raise InputError(f"directed is {directed}, but the graph is a {type(graph).__name__}")
        keys = {"keys": True} if graph.is_multigraph() else {}
        listed = list(graph.edges(data=True, **keys))
        order = dict.fromkeys([*(node for edge in listed for node in edge[:2]), *graph])
        nodes: dict[Hashable, Mapping[str, Any]] = {n: dict(graph.nodes[n]) for n in order}
        data: list[Mapping[str, Any]] = [dict(edge[-1]) for edge in listed]
        return Graph(nodes, [edge[:-1] for edge in listed], data, graph.is_directed())
    edges = []
    for place, edge in enumerate(as_list(graph, "the graph, if not from networkx,"), 1):
        pair = tuple(edge) if is_list(edge) else ()
        if len(pair) != 2 or not all(isinstance(node, Hashable) for node in pair):
            raise InputError(f"edge {place} must be a pair of nodes, not {brief(edge)}")
        edges.append(pair)
    nodes = {node: {} for edge in edges for node in edge}
    return Graph(
        nodes, edges, [{}] * len(edges), directed is not None and flag(directed, "directed")
    )


def distinct_names(labels: Iterable[str]) -> list[str]:
    """Parallel edges, and nodes that print alike, are told apart by #2, #3, ..."""
    names: dict[str, None] = {}
    copies: dict[str, int] = {}
    for label in labels:
        name = label if label.strip() else repr(label)
        while name in names:
            copies[label] = copies.get(label, 1) + 1
            name = f"{label}#{copies[label]}"
        names[name] = None
    return list(names)


class Network(System):
    """A system made from a graph, by `network` or `flow_network`.

    >>> link = network([("s", "a"), ("a", "t")], ["s", "t"], failing="both")
    >>> link.names, link.edges, link.nodes
    (('s-a', 'a-t', 'a'), (('s', 'a'), ('a', 't')), ('a',))
    """

    _graph: Graph
    edges: tuple[tuple[Any, ...], ...]
    """The edges that are components; they come first."""
    nodes: tuple[Hashable, ...]
    """The nodes that are components."""
    terminals: tuple[Hashable, ...]
    demands: tuple[Any, ...] = ()
    """In a flow network, the flow that each level stands for."""

    def _remember(
        self, graph: Graph, terminals: Sequence[Hashable], edges: bool, nodes: Sequence[Hashable]
    ) -> "Network":
        self._graph, self.terminals = graph, tuple(terminals)
        self.edges, self.nodes = tuple(graph.edges if edges else ()), tuple(nodes)
        return self

    def _attributes(self) -> list[Mapping[str, Any]]:
        """The graph's attributes of each component."""
        graph = self._graph
        return graph.edge_data[: len(self.edges)] + [graph.nodes[node] for node in self.nodes]
