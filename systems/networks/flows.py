"""Flow networks, whose edges and nodes have a capacity in each state."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence, Set
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ...algebra.diagrams.unfolding import ArrayRule, Unfolding, constant_rule
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.errors import InputError, as_list, is_list, warn
from ...algebra.support.polynomials import rational
from ...algebra.support.progress import shows_progress
from ...algebra.support.rationals import Number, over_common_denominator
from ..structures.components import distinct_names, read_max_state, read_max_states, read_names
from ..structures.structure import Arguments
from .capacities import Capacities, of_edges, of_nodes, read_demands
from .cheapest_cuts import SINK, SOURCE, Pipe, cheapest_cuts
from .edge_order import edge_order
from .graphs import Graph, GraphLike, GraphStructure, Network, network_of, read_graph


class Flow(GraphStructure):
    """φ is the number of demands that the greatest flow from the sources to the sinks meets.

    With no demands given, they are all the flows that can occur; finding those takes a pass.
    """

    def __init__(
        self,
        graph: Graph,
        ends: tuple[list[Hashable], list[Hashable]],
        capacities: list[Capacities],
        at_nodes: dict[Hashable, Capacities],
        demands: list[Fraction],
    ) -> None:
        self._sources, self._sinks = ends
        self._capacities, self._at_nodes, self.demands = capacities, at_nodes, demands
        rows = [*capacities, *at_nodes.values()]
        best = read_max_states([len(row) - 1 for row in rows if len(row) > 1], None)
        edges = [place for place, row in enumerate(capacities) if len(row) > 1]
        nodes = [node for node, row in at_nodes.items() if len(row) > 1]
        super().__init__(graph, [*self._sources, *self._sinks], edges, nodes, best, len(demands))
        finite = [capacity for row in rows for capacity in row if capacity is not None]
        whole, self._unit = over_common_denominator([*demands, *finite])
        self._needs = whole[: len(demands)]
        self._unlimited = 2 * sum(whole) + 1  # More than any cut of limited pipes, or any demand.
        if not demands:
            for _ in self.all_levels().layers(keep=True):
                pass
            self.demands = [Fraction(need, self._unit) for need in self._needs]
        self.max_level = read_max_state(len(self.demands), "the number of demands")

    def _whole(self, row: Capacities) -> list[int]:
        return [self._unlimited if each is None else int(each * self._unit) for each in row]

    @cached_property
    def _numbers(self) -> dict[Hashable, tuple[int, int]]:
        """Where each node is entered and left. All sources are one node, and so are all sinks."""
        found = {}
        for node, number in self.graph.numbers().items():
            entry, exit_ = 2 * number + 2, 2 * number + 3
            entry = SOURCE if node in self._sources else entry
            exit_ = SINK if node in self._sinks else exit_
            joined = min(entry, exit_)
            found[node] = (entry, exit_) if node in self._at_nodes else (joined, joined)
        return found

    @cached_property
    def _pipes(self) -> tuple[list[Pipe], dict[Hashable, Pipe]]:
        """Those of the edges, and those that lead through nodes."""
        numbers, of_edges = self._numbers, []
        components = {place: i for i, place in enumerate(self.failing_edges)}
        for place, (u, v, *_) in enumerate(self.graph.edges):
            pairs = [(u, v)] if self.graph.is_arc(place) else [(u, v), (v, u)]
            arcs = [(numbers[tail][1], numbers[head][0]) for tail, head in pairs]
            of_edges.append(Pipe(components.get(place), arcs, self._whole(self._capacities[place])))
        of_nodes = {node: i for i, node in enumerate(self.failing_nodes, len(components))}
        each = self._at_nodes.items()
        return of_edges, {
            n: Pipe(of_nodes.get(n), [numbers[n]], self._whole(row)) for n, row in each
        }

    def _is_short_circuit(self) -> bool:
        return any(node in self._sinks and node not in self._at_nodes for node in self._sources)

    def state(self, vector: Vector) -> int:
        import networkx as nx

        if self._is_short_circuit():
            return self.max_level
        sizes: Counter[tuple[int, int]] = Counter()
        for component, arcs, capacities in (*self._pipes[0], *self._pipes[1].values()):
            for arc in arcs:
                sizes[arc] += capacities[0 if component is None else vector[component]]
        pipes: nx.DiGraph[int] = nx.DiGraph()
        pipes.add_nodes_from([SOURCE, SINK])
        pipes.add_edges_from((*arc, {"capacity": each}) for arc, each in sizes.items() if each)
        flow = nx.maximum_flow_value(pipes, SOURCE, SINK, flow_func=nx.flow.edmonds_karp)
        return bisect_right(self._needs, flow)

    def performances(self) -> list[Fraction]:
        return [Fraction(0), *self.demands]

    def key(self) -> Hashable:
        at_nodes = tuple(tuple(self._at_nodes.get(node, ())) for node in self.graph.nodes)
        sizes = tuple(map(tuple, self._capacities)), at_nodes, tuple(self.demands)
        return "flow", sizes, len(self._sources), self.graph_key()

    def arguments(self, names: Sequence[str]) -> Arguments:
        def written(row: Capacities) -> list[Fraction | str]:
            return ["inf" if each is None else each for each in row]

        (keys, terminals), count = self.written_graph(), len(self._sources)
        sizes: Arguments = {
            "capacities": list(map(written, self._capacities)),
            "demands": self.demands,
        }
        if self._at_nodes:
            labels = self.graph.labels()
            sizes["node_capacities"] = {
                labels[n]: written(row) for n, row in self._at_nodes.items()
            }
        ends: Arguments = {"sources": terminals[:count], "sinks": terminals[count:]}
        if len(terminals) == 2:
            ends = {"source": terminals[0], "sink": terminals[1]}
        return {"type": "flow", **sizes, **keys, **ends, "names": names}

    def description(self) -> str:
        size = f"{len(self.graph.nodes):,} nodes and {len(self.graph.edges):,} edges"
        return f"the flow through a graph of {size}"

    def all_levels(self) -> Unfolding:
        return self.unfolding("flow", self._rule)

    def _in_order(self) -> list[Pipe]:
        """The pipes that can carry some of the flow. A node's comes before its first edge."""
        merged = {
            node: min(pair) if min(pair) <= SINK else pair[0]
            for node, pair in self._numbers.items()
        }
        ends = self.graph.ends(merged)
        order = edge_order(ends, [SOURCE, SINK])
        if any(node in self._at_nodes for node in self.terminals):
            # A limited terminal may be fed through its neighbours, even other terminals.
            order += sorted(set(range(len(ends))) - set(order))
        of_edges, waiting, found = self._pipes[0], dict(self._pipes[1]), []
        for place in order:
            found += [waiting.pop(node) for node in self.graph.edges[place][:2] if node in waiting]
            found.append(of_edges[place])
        return found + [pipe for pipe in waiting.values() if pipe.arcs == [(SOURCE, SINK)]]

    def _rule(self) -> ArrayRule:
        if self._is_short_circuit():
            return constant_rule(self.max_level)
        pipes = self._in_order()
        if not pipes:
            self._levels_of(np.zeros(1, dtype=int))
            return constant_rule(0)
        at_ends = (
            sum(pipe.capacities[-1] for pipe in pipes for arc in pipe.arcs if arc[end] == end)
            for end in (SOURCE, SINK)
        )
        most = min(*at_ends, self._needs[-1] if self._needs else self._unlimited)
        return cheapest_cuts(pipes, most, self._levels_of)

    def _levels_of(self, flows: Array) -> Array:
        if not self._needs:
            if flows.max() >= self._unlimited:
                raise InputError(
                    "a path of unlimited capacity leaves the flow no bound: give demands"
                )
            self._needs = sorted(set(flows.tolist()) - {0}) or [self._unit]
        return np.array([bisect_right(self._needs, flow) for flow in flows.tolist()])


def _nodes(given: Any, graph: Graph, what: str) -> list[Hashable]:
    """One node, or several. A tuple that is a node is that node."""
    several = is_list(given) or isinstance(given, Set)
    if several and not (isinstance(given, Hashable) and given in graph.nodes):
        nodes = as_list(given, what, ordered=False)
        nodes = (
            [given]
            if isinstance(given, tuple) and not any(x in graph.nodes for x in nodes)
            else nodes
        )
    else:
        nodes = [given]
    for node in nodes:
        graph.require_node(node, what)
    if not nodes:
        raise InputError(f"a flow needs a {what}")
    return [node for node in graph.nodes if node in nodes]


@shows_progress
def flow_network(
    graph: GraphLike,
    source: Hashable | Sequence[Hashable],
    sink: Hashable | Sequence[Hashable],
    *,
    capacities: str | Sequence[Number] | Sequence[Number | Sequence[Number]] = "capacities",
    demands: Number | Sequence[Number] | None = None,
    directed: bool | Sequence[bool] | None = None,
    names: Sequence[str] | None = None,
    node_capacities: str | Mapping[Hashable, Number | Sequence[Number]] | None = None,
) -> Network:
    """The system with φ ≥ j when the maximum flow from source to sink meets the j-th demand.

    An edge in state a has its a-th capacity. A part with a single capacity is fixed, and is no
    component. The literature calls the minimal paths and cuts d-MPs and d-MCs.

    Parameters
    ----------
    graph : networkx graph, or list of edges
        Any kind of graph will do. An edge is a pair of nodes.
    source, sink : node, or list of nodes
        Where the flow enters, and where it leaves.
    capacities : str, list, or list of lists
        The edge attribute that lists them, one rising list for all edges, or a list for each.
        `math.inf` is unlimited.
    demands : number or list of numbers, optional
        They rise. By default, all positive flows that can occur.
    directed : bool or list of bool, optional
        Whether the edges of a list are arcs: all of them, or each.
    names : list of str, optional
        By default an edge is named after its ends, as in "s-t".
    node_capacities : str or mapping, optional
        A node attribute that lists them, or a mapping from nodes to theirs.

    Returns
    -------
    Network

    Raises
    ------
    InputError
        A node is unknown, capacities are missing or fall, or the flow has no bound and no demands
        are given.

    Examples
    --------
    >>> pipes = flow_network([("s", "t"), ("s", "t")], "s", "t", capacities=[[0, 2], [0, 1, 3]])
    >>> pipes.demands
    (1, 2, 3, 5)
    >>> pipes.minimal_paths(3)
    [(1, 1), (0, 2)]
    """
    parts = read_graph(graph, directed)
    sources, sinks = _nodes(source, parts, "source"), _nodes(sink, parts, "sink")
    edge_names = distinct_names(parts.edge_names())
    by_name = names is not None and len(as_list(names, "names", any_labels=True)) == len(edge_names)
    rows = of_edges(
        capacities, parts, read_names(names, len(edge_names)) if by_name else edge_names
    )
    at_nodes = of_nodes(node_capacities, parts, capacities)
    labels = [name for name, row in zip(edge_names, rows, strict=True) if len(row) > 1]
    labels += [str(node) for node, row in at_nodes.items() if len(row) > 1]
    if not labels:
        raise InputError("every capacity is fixed: a component has two or more, such as [0, 5]")
    known = read_names(distinct_names(labels) if names is None else names, len(labels))
    wanted = [] if demands is None else read_demands(demands)
    if not wanted and any(node in sinks and node not in at_nodes for node in sources):
        raise InputError("the source is the sink, so the flow has no bound: give demands")
    structure = Flow(parts, (sources, sinks), rows, at_nodes, wanted)
    if not structure.state(structure.max_states):
        warn(
            "even with every part at its best, the flow meets no demand: check the nodes' spelling"
        )
    system = network_of(structure, known)
    system.demands = tuple(map(rational, structure.demands))
    return system
