"""Networks that work while their terminals are connected."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from ...algebra.diagrams.unfolding import ArrayRule, constant_rule
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, as_list, brief, flag, one_of, warn
from ...algebra.support.progress import shows_progress
from ..structures.components import distinct_names, read_max_state, read_max_states, read_names
from ..structures.narrow_orders import Ends
from ..structures.structure import Arguments, Part, Slicing, Structure
from .edge_order import edge_order
from .frontier import connected, moves_along, one_node, reachable
from .graphs import GraphLike, GraphStructure, Network, network_of, read_graph
from .reductions import network_modules

FEWEST_REDUCED = 30  # Edges. Fewer are swept before they could be reduced.


class Connection(GraphStructure):
    """φ ≥ j when the first terminal reaches the others by parts in state j or above."""

    is_block = False
    """Whether it is a part of another, and has been reduced already."""

    @property
    def edges_fail(self) -> bool:
        return bool(self.failing_edges) or not self.graph.edges

    def reached(self, level: int, vector: Vector) -> set[Hashable]:
        """The nodes that the first terminal reaches by parts at the level or above."""
        graph, first_node = self.graph, len(vector) - len(self.failing_nodes)
        nodes = zip(self.failing_nodes, vector[first_node:], strict=True)
        failed = {node for node, state in nodes if state < level}
        heads = defaultdict(list)
        for place, (tail, head, *_) in enumerate(graph.edges):
            if not self.edges_fail or vector[place] >= level:
                heads[tail].append(head)
                if not graph.is_arc(place):
                    heads[head].append(tail)
        waiting, reached = [self.terminals[0]], {self.terminals[0]}
        while waiting:
            fresh = set(heads[waiting.pop()]) - reached - failed
            reached |= fresh
            waiting += fresh
        return set() if self.terminals[0] in failed else reached

    def state(self, vector: Vector) -> int:
        levels, wanted = range(1, self.max_level + 1), set(self.terminals)
        return bisect_left(levels, True, key=lambda j: not wanted <= self.reached(j, vector))

    def key(self) -> Hashable:
        return "network", self.max_level, self.graph_key()

    def arguments(self, names: Sequence[str]) -> Arguments:
        keys, terminals = self.written_graph()
        others_fail = bool(set(self.failing_nodes) - set(self.terminals))
        failing = "nodes" if not self.edges_fail else "both" if others_fail else "edges"
        keys["terminals"] = terminals if len(terminals) > 1 else terminals * 2
        rule = {"failing": failing, "max_state": self.max_level}
        rule |= {"terminals_fail": True} if self.terminals[0] in self.failing_nodes else {}
        return {"type": "network", **rule, **keys, "names": names}

    def description(self) -> str:
        graph = self.graph
        size = f"{len(graph.nodes):,} nodes and {len(graph.edges):,} edges"
        return f"the connection of {len(self.terminals):,} terminals, in a graph of {size}"

    def modules(self) -> list[Part] | None:
        return None if len(self.failing_edges) < FEWEST_REDUCED else self.all_modules()

    def all_modules(self) -> list[Part] | None:
        if self.graph.directed or self.failing_nodes or len(self.terminals) == 1 or self.is_block:
            return None
        return self.remembered("modules", self._find_modules)

    def _find_modules(self) -> list[Part] | None:
        def connection(edges: list[Ends], terminals: list[int]) -> Structure:
            places, best = range(len(edges)), self.max_level
            graph = read_graph(edges, None)
            block = Connection(graph, terminals, places, (), (best,) * len(edges), best)
            block.is_block = True
            return block

        numbers = self.graph.numbers()
        wanted = [numbers[node] for node in self.terminals]
        return network_modules(self.graph.ends(numbers), wanted, self.max_level, connection)

    def slicing(self, level: int) -> Slicing:
        return Slicing(self.unfolding("connection", self._rule), (0, level))

    def _rule(self) -> ArrayRule:
        if len(self.terminals) == 1:
            if self.terminals[0] not in self.failing_nodes:
                return constant_rule(1)
            first_node = len(self.max_states) - len(self.failing_nodes)
            return one_node(first_node + self.failing_nodes.index(self.terminals[0]))
        numbers = self.graph.numbers()
        ends, wanted = self.graph.ends(numbers), [numbers[node] for node in self.terminals]
        order = self.remembered("order", lambda: edge_order(ends, wanted))
        if not {node for edge in order for node in ends[edge]}.issuperset(wanted):
            return constant_rule(0)
        first_node = len(ends) if self.edges_fail else 0
        node_variables = {numbers[n]: i for i, n in enumerate(self.failing_nodes, first_node)}
        edge_variables = [edge if self.edges_fail else None for edge in order]
        moves = moves_along([ends[edge] for edge in order], edge_variables, node_variables)
        if not self.graph.directed:
            return connected(moves, wanted)
        return reachable(moves, wanted, [not self.graph.is_arc(edge) for edge in order])


@shows_progress
def network(
    graph: GraphLike,
    terminals: Iterable[Hashable] | str,
    *,
    failing: str = "edges",
    max_state: int = 1,
    directed: bool | Sequence[bool] | None = None,
    names: Sequence[str] | None = None,
    terminals_fail: bool = False,
) -> Network:
    """The system with φ ≥ j when the first terminal reaches the others by parts in state ≥ j.

    The components are the edges as listed, and then the nodes as they appear there.

    Parameters
    ----------
    graph : networkx graph, or list of edges
        Any kind of graph will do. An edge is a pair of nodes.
    terminals : list of nodes, or "all"
        The nodes that must be connected.
    failing : {"edges", "nodes", "both"}
        Which parts are components, apart from the terminals.
    max_state : int
        The best state of the components, and of the system.
    directed : bool or list of bool, optional
        Whether the edges of a list are arcs: all of them, or each.
    names : list of str, optional
        By default an edge is named after its ends, as in "s-t".
    terminals_fail : bool
        Whether the terminals are components too. The system then needs them all.

    Returns
    -------
    Network

    Raises
    ------
    InputError
        An edge is no pair of nodes, a terminal is no node, or there are under two terminals.

    Examples
    --------
    >>> import networkx as nx
    >>> network(nx.cycle_graph(3), [0, 1]).minimal_path_sets()
    [('0-1',), ('0-2', '1-2')]
    """
    parts = read_graph(graph, directed)
    everywhere = isinstance(terminals, str) and terminals == "all"
    listed = (
        list(parts.nodes)
        if everywhere
        else as_list(
            terminals,
            'terminals, if not "all",',
            ordered=parts.directed,
            any_labels=not parts.directed,
        )
    )
    for terminal in listed:
        parts.require_node(terminal, "terminals")
    if len(listed) < (1 if everywhere else 2):
        raise InputError(f"a network needs at least two terminals, not {len(listed)}")
    wanted = dict.fromkeys(listed)
    edges_fail = one_of(failing, "value of failing", ["edges", "nodes", "both"]) != "nodes"
    fails = {True: flag(terminals_fail, "terminals_fail"), False: failing != "edges"}
    nodes = [node for node in parts.nodes if fails[node in wanted]]
    if failing != "edges" and not nodes:
        warn("no node can fail, since all are terminals: give terminals_fail=True, if they may")
    labels = [*(parts.edge_names() if edges_fail else ()), *map(str, nodes)]
    known = read_names(distinct_names(labels) if names is None else names, len(labels))
    top = read_max_state(max_state)
    best = read_max_states(top, len(known))
    edges = range(len(parts.edges) if edges_fail else 0)
    structure = Connection(parts, list(wanted), edges, nodes, best, top)
    reached = structure.reached(1, best)
    if apart := [node for node in wanted if node not in reached]:
        warn(
            f"no path leads from {brief(listed[0])} to {brief(apart[0])}, so the system never "
            f"works: check the nodes' spelling{' and the directions' if parts.directed else ''}"
        )
    return network_of(structure, known)
