"""A graph as a list of parts, and the system that remembers them."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, as_list, brief, flag, is_list, unknown
from ...algebra.support.polynomials import Expr
from ..structures.components import distinct_names
from ..structures.narrow_orders import Ends
from ..structures.structure import Arguments, Structure
from ..system import System, structure_of, system_of

if TYPE_CHECKING:
    import networkx as nx

GraphLike: TypeAlias = "nx.Graph[Any] | Iterable[Sequence[Hashable]] | Graph"
"""A networkx graph of any kind, or a list of pairs of nodes."""


class Graph(NamedTuple):
    """Nodes as they first appear in the edges, then the isolated ones."""

    nodes: dict[Hashable, Mapping[str, Any]]
    edges: list[tuple[Any, ...]]
    """(u, v), or (u, v, key) in a networkx multigraph."""
    edge_data: list[Mapping[str, Any]]
    directed: bool
    two_way: frozenset[int] = frozenset()
    """In a directed graph, the places of the edges that are not."""

    def is_arc(self, place: int) -> bool:
        return self.directed and place not in self.two_way

    def with_directions(self, arcs: Sequence[bool]) -> "Graph":
        """Where `arcs` says for each edge whether it is directed."""
        any_arc = any(arcs)
        two_way = frozenset(place for place, arc in enumerate(arcs) if any_arc and not arc)
        return self._replace(directed=any_arc, two_way=two_way)

    def require_node(self, node: Any, what: str) -> None:
        if not isinstance(node, Hashable) or node not in self.nodes:
            error = unknown("node", node, self.nodes)
            if str(node) in map(str, self.nodes):
                error = InputError(f"{brief(node)} is no node, though one of another type looks so")
            raise InputError(f"{what}: {error}")

    def numbers(self) -> dict[Hashable, int]:
        """A number a node that does not depend on the order of the input."""
        return {node: number for number, node in enumerate(sorted(self.nodes, key=repr))}

    def ends(self, numbers: Mapping[Hashable, int]) -> list[Ends]:
        return [(numbers[edge[0]], numbers[edge[1]]) for edge in self.edges]

    def labels(self) -> dict[Hashable, str]:
        """The nodes as a model file writes them."""
        return dict(zip(self.nodes, distinct_names(map(str, self.nodes)), strict=True))

    def edge_names(self) -> list[str]:
        each = enumerate(self.edges)
        return [f"{edge[0]}{'->' if self.is_arc(i) else '-'}{edge[1]}" for i, edge in each]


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
    listed = as_list(graph, "the graph, if not from networkx,", any_labels=True)
    for place, edge in enumerate(listed, 1):
        pair = tuple(as_list(edge, f"edge {place}")) if is_list(edge) else ()
        if len(pair) != 2 or not all(isinstance(node, Hashable) for node in pair):
            raise InputError(
                f'edge {place} must be a pair of nodes, such as ("s", "t"), not {brief(edge)}; '
                "the probabilities go to Model(system, ...)"
            )
        edges.append(pair)
    nodes = {node: {} for edge in edges for node in edge}
    plain = Graph(nodes, edges, [{}] * len(edges), False)
    if not is_list(directed):
        return plain._replace(directed=directed is not None and flag(directed, "directed"))
    arcs = [flag(each, "each entry of directed") for each in as_list(directed, "directed")]
    if len(arcs) != len(edges):
        raise InputError(f"directed has {len(arcs)} entries for {len(edges)} edges")
    return plain.with_directions(arcs)


class GraphStructure(Structure):
    """Its components are the edges at the places `failing_edges`, and then the `failing_nodes`."""

    def __init__(
        self,
        graph: Graph,
        terminals: Sequence[Hashable],
        failing_edges: Sequence[int],
        failing_nodes: Sequence[Hashable],
        max_states: Vector,
        max_level: int,
    ) -> None:
        super().__init__(max_states, max_level)
        self.graph, self.terminals = graph, tuple(terminals)
        self.failing_edges, self.failing_nodes = tuple(failing_edges), tuple(failing_nodes)

    def attributes(self) -> list[Mapping[str, Any]]:
        of_edges = [self.graph.edge_data[place] for place in self.failing_edges]
        return of_edges + [self.graph.nodes[node] for node in self.failing_nodes]

    def sure_parts(self) -> Iterator[tuple[str, Mapping[str, Any]]]:
        graph, edges, nodes = self.graph, set(self.failing_edges), set(self.failing_nodes)
        for node, data in graph.nodes.items():
            if node not in nodes:
                yield f"the {'terminal' if node in self.terminals else 'node'} {brief(node)}", data
        for place, data in enumerate(graph.edge_data):
            if place not in edges:
                yield f"the edge {brief(graph.edges[place])}", data

    def graph_key(self) -> Hashable:
        """The graph and its terminals, whatever its nodes are called."""
        numbers = {node: number for number, node in enumerate(self.graph.nodes)}
        marked = [tuple(map(numbers.get, each)) for each in (self.terminals, self.failing_nodes)]
        directions = self.graph.directed, self.graph.two_way
        return directions, tuple(self.graph.ends(numbers)), self.failing_edges, *marked

    def written_graph(self) -> tuple[Arguments, list[str]]:
        """The keys of the graph in a model file, and the labels that its terminals have there."""
        graph = self.graph
        label = graph.labels()
        edges = [[label[edge[0]], label[edge[1]]] for edge in graph.edges]
        arcs = list(map(graph.is_arc, range(len(edges)))) if graph.two_way else graph.directed
        keys: Arguments = {"directed": arcs, "edges": edges}
        joined = {node for edge in edges for node in edge}
        if isolated := [node for node in label.values() if node not in joined]:
            keys["nodes"] = isolated
        return keys, [label[terminal] for terminal in self.terminals]


class Network(System):
    """A system made from a graph, by `network` or `flow_network`.

    Examples
    --------
    >>> link = network([("s", "a"), ("a", "t")], ["s", "t"], failing="both")
    >>> link.names, link.edges, link.nodes
    (('s-a', 'a-t', 'a'), (('s', 'a'), ('a', 't')), ('a',))
    """

    edges: tuple[tuple[Hashable, ...], ...]
    """The edges that are components; they come first."""
    nodes: tuple[Hashable, ...]
    """The nodes that are components."""
    terminals: tuple[Hashable, ...]
    """The nodes that must be connected; in a flow network, the sources and then the sinks."""
    demands: tuple[Expr, ...] = ()
    """In a flow network, the flow that each level stands for."""


def network_of(structure: GraphStructure, names: tuple[str, ...]) -> Network:
    system = system_of(structure, names, Network)
    system.edges = tuple(structure.graph.edges[place] for place in structure.failing_edges)
    system.nodes, system.terminals = structure.failing_nodes, structure.terminals
    return system


def graph_structure_of(system: Network) -> GraphStructure:
    structure = structure_of(system)
    assert isinstance(structure, GraphStructure)
    return structure


def graph_of(system: Network) -> Graph:
    return graph_structure_of(system).graph
