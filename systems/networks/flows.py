"""Flow networks. By max-flow min-cut, a slice's state is the cost of its cheapest cuts."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from ...algebra.diagrams.unfolding import TASK, ArrayRule, Unfolding, constant_rule
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import require_memory
from ...algebra.support.errors import InputError, LimitError, as_list, brief, is_list
from ...algebra.support.labelled import is_labelled, values_of
from ...algebra.support.polynomials import rational
from ...algebra.support.progress import shows_progress
from ...algebra.support.rationals import Number, exact_number, over_common_denominator
from ..structures.components import (
    distinct_names,
    per_component,
    read_max_state,
    read_max_states,
    read_names,
)
from ..structures.narrow_orders import first_and_last
from ..structures.structure import Arguments
from .edge_order import edge_order
from .graphs import Graph, GraphLike, GraphStructure, Network, network_of, read_graph


class Flow(GraphStructure):
    """φ is the number of demands that the greatest flow from source to sink meets.

    With no demands given, they are all the flows that can occur; finding those takes a pass.
    """

    def __init__(
        self,
        graph: Graph,
        source: Hashable,
        sink: Hashable,
        capacities: list[list[Fraction]],
        demands: list[Fraction],
    ) -> None:
        best = read_max_states([len(row) - 1 for row in capacities], len(capacities))
        super().__init__(graph, (source, sink), True, (), best, len(demands))
        self._capacities, self.demands = capacities, demands
        _, self._unit = over_common_denominator([*demands, *(c for r in capacities for c in r)])
        self._whole = [[int(capacity * self._unit) for capacity in row] for row in capacities]
        self._needs = [int(demand * self._unit) for demand in demands]
        if not demands:
            for _ in self.all_levels().layers(keep=True):
                pass
            self.demands = [Fraction(need, self._unit) for need in self._needs]
        self.max_level = read_max_state(len(self.demands), "the number of demands")

    def state(self, vector: Vector) -> int:
        import networkx as nx

        if self.terminals[0] == self.terminals[1]:
            return self.max_level
        numbers = {node: number for number, node in enumerate(self.graph.nodes)}
        arcs: Counter[tuple[int, int]] = Counter()
        for place, (u, v) in enumerate(self.graph.ends(numbers)):
            capacity = self._whole[place][vector[place]]
            arcs[u, v] += capacity
            if not self.graph.is_arc(place):
                arcs[v, u] += capacity
        source, sink = (numbers[node] for node in self.terminals)
        pipes: nx.DiGraph[int] = nx.DiGraph()
        pipes.add_nodes_from([source, sink])
        pipes.add_edges_from((*arc, {"capacity": each}) for arc, each in arcs.items() if each)
        flow = nx.maximum_flow_value(pipes, source, sink, flow_func=nx.flow.edmonds_karp)
        return bisect_right(self._needs, flow)

    def key(self) -> Hashable:
        return "flow", tuple(map(tuple, self._capacities)), tuple(self.demands), self.graph_key()

    def arguments(self, names: Sequence[str]) -> Arguments:
        keys, (source, sink) = self.written_graph()
        sizes = {"capacities": self._capacities, "demands": self.demands}
        return {"type": "flow", **sizes, **keys, "source": source, "sink": sink, "names": names}

    def description(self) -> str:
        graph = self.graph
        return (
            f"the flow through a graph of {len(graph.nodes):,} nodes and {len(graph.edges):,} edges"
        )

    def all_levels(self) -> Unfolding:
        return self.unfolding("flow", self._rule)

    def _rule(self) -> ArrayRule:
        source, sink = self.terminals
        if source == sink:
            return constant_rule(self.max_level)
        enough = self._needs[-1] if self._needs else None
        return _cheapest_cuts(self.graph, source, sink, self._whole, enough, self._levels_of)

    def _levels_of(self, flows: Array) -> Array:
        if not self._needs:
            self._needs = sorted(set(flows.tolist()) - {0}) or [self._unit]
        return np.array([bisect_right(self._needs, flow) for flow in flows.tolist()])


@shows_progress
def flow_network(
    graph: GraphLike,
    source: Hashable,
    sink: Hashable,
    *,
    capacities: str | Sequence[Number] | Sequence[Sequence[Number]] = "capacities",
    demands: Number | Sequence[Number] | None = None,
    directed: bool | Sequence[bool] | None = None,
    names: Sequence[str] | None = None,
) -> Network:
    """The system with φ ≥ j when the maximum flow from source to sink meets the j-th demand.

    An edge in state a has its a-th capacity. `capacities` names the edge attribute that
    lists them, or is one list for all edges, or a list for each. By default the demands are
    all positive flows that can occur. Minimal paths and cuts are the d-MPs and d-MCs.

    >>> pipes = flow_network([("s", "t"), ("s", "t")], "s", "t", capacities=[[0, 2], [0, 1, 3]])
    >>> pipes.demands
    (1, 2, 3, 5)
    >>> pipes.minimal_paths(3)
    [(1, 1), (0, 2)]
    """
    parts = read_graph(graph, directed)
    parts.require_node(source, "source")
    parts.require_node(sink, "sink")
    labels = distinct_names(parts.edge_names())
    known = read_names(labels if names is None else names, len(labels))
    rows = _read_capacities(capacities, parts, known)
    wanted = [] if demands is None else _read_demands(demands)
    if source == sink and not wanted:
        raise InputError("the source is the sink, so the flow has no bound: give demands")
    structure = Flow(parts, source, sink, rows, wanted)
    system = network_of(structure, known)
    system.demands = tuple(map(rational, structure.demands))
    return system


def _read_capacities(given: Any, graph: Graph, names: tuple[str, ...]) -> list[list[Fraction]]:
    if isinstance(given, str):
        for name, data in zip(names, graph.edge_data, strict=True):
            if given not in data:
                raise InputError(f"edge {name} has no attribute {brief(given)} with its capacities")
        given = [data[given] for data in graph.edge_data]
    elif is_labelled(given) and any(map(is_list, values_of(given))):
        given = per_component(given, names, "capacities")
    elif not any(map(is_list, given := as_list(given, "capacities"))):
        given = [given] * len(names)
    if len(given) != len(names):
        raise InputError(f"capacities has {len(given)} lists for {len(names)} edges")
    rows = []
    for name, each in zip(names, given, strict=True):
        what = f"the capacities of {name}"
        listed = _numbers_in(each) if isinstance(each, str) else as_list(each, what)
        row = [exact_number(capacity, f"each of {what}") for capacity in listed]
        if len(row) < 2 or any(a > b for a, b in pairwise([Fraction(0), *row])):
            raise InputError(f"{what} must be two or more, from 0 upwards, not {brief(each)}")
        rows.append(row)
    return rows


def _numbers_in(text: str) -> list[str]:
    """Between spaces or semicolons, as in "0 2,5 5", a comma is a decimal mark."""
    parts = re.split(r"[\s;|]+", text.strip("[]() "))
    if len(parts) > 1 and all(re.fullmatch(r"[^,]+|\d+,\d+", part) for part in parts):
        return [part.replace(",", ".") for part in parts]
    return " ".join(parts).replace(",", " ").split()


def _read_demands(given: Any) -> list[Fraction]:
    listed = as_list(given, "demands") if is_list(given) else [given]
    demands = [exact_number(demand, "each demand") for demand in listed]
    if not demands or any(a >= b for a, b in pairwise([Fraction(0), *demands])):
        raise InputError(f"demands must be positive and rise, not {brief(given)}")
    return demands


def _cheapest_cuts(
    graph: Graph,
    source: Hashable,
    sink: Hashable,
    capacities: list[list[int]],
    enough: int | None,
    levels_of: Callable[[Array], Array],
) -> ArrayRule:
    """The rule that ends with the greatest flow, counted up to `enough`.

    A state has an entry for each way to put the frontier on the two sides of a cut: the
    least capacity, among the edges so far, of a cut that does so.
    """
    numbers = graph.numbers()
    ends = graph.ends(numbers)
    fixed = {numbers[source]: 0, numbers[sink]: 1}
    order = edge_order(ends, list(fixed))
    first, last = first_and_last([ends[edge] for edge in order])
    most = min(sum(capacities[edge][-1] for edge in order if end in ends[edge]) for end in fixed)
    most = most if enough is None else min(most, enough)
    if most >= 2**61:
        raise LimitError("the capacities, over one denominator, add up to more than 2^61")
    dtype = np.int16 if most < 2**13 else np.int64
    frontier: list[int] = []

    def side(node: int) -> Array:
        ways = np.arange(1 << len(frontier))
        return (
            np.full_like(ways, fixed[node]) if node in fixed else ways >> frontier.index(node) & 1
        )

    def step(depth: int, costs: Array) -> tuple[Array, Array, Array]:
        pair, choices = ends[order[depth]], capacities[order[depth]]
        for node in pair:
            if node not in fixed and first[node] == depth:
                require_memory(6 * len(choices) * costs.nbytes + 64 * len(costs), TASK)
                frontier.append(node)
                costs = np.concatenate([costs, costs])
        tail, head = map(side, pair)
        cut = tail < head if graph.is_arc(order[depth]) else tail != head
        added = np.outer(cut, [min(capacity, most) for capacity in choices]).astype(dtype)
        after = np.minimum(costs[:, None] + added[:, :, None], most)
        for node in pair:
            if node not in fixed and last[node] == depth:
                halves = after.reshape(-1, 2, 1 << frontier.index(node), *after.shape[1:])
                after = halves.min(axis=1).reshape(-1, *after.shape[1:])
                frontier.remove(node)
        undecided = np.zeros(after.shape[1:], dtype=bool)
        return after, undecided, undecided

    if not order:
        levels_of(np.zeros(1, dtype=dtype))
        return constant_rule(0)
    exponents = {edge: tuple(range(len(capacities[edge]))) for edge in order}
    start = np.zeros(1, dtype=dtype)
    return ArrayRule(exponents, start, step, most + 1, lambda costs: levels_of(costs[0]))
