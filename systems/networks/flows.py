"""Flow networks. By max-flow min-cut, a slice's state is the cost of its cheapest cuts."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from ...algebra.diagrams.diagram import UNIT, Diagram, Layer
from ...algebra.diagrams.unfolding import TASK, unfold_layers, with_ends
from ...algebra.support.arrays import Array
from ...algebra.support.budget import require_memory
from ...algebra.support.errors import InputError, LimitError, as_list, brief, is_list
from ...algebra.support.polynomials import rational
from ...algebra.support.rationals import exact_number, over_common_denominator
from ..structures.components import read_max_state, read_max_states, read_names
from .edge_order import edge_order, lifetimes
from .graphs import Ends, Graph, Network, distinct_names, read_graph


def flow_network(
    graph: Any,
    source: Hashable,
    sink: Hashable,
    *,
    capacities: str | Sequence[Any] = "capacities",
    demands: Sequence[Any] | None = None,
    directed: bool | None = None,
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
    best = read_max_states([len(row) - 1 for row in rows], len(rows))
    wanted = [] if demands is None else _read_demands(demands)
    _, unit = over_common_denominator([*wanted, *(c for row in rows for c in row)])
    if source == sink:
        if not wanted:
            raise InputError("the source is the sink, so the flow has no bound: give demands")
        diagrams = [Diagram((), UNIT)] * len(wanted)
    else:
        whole = [[int(capacity * unit) for capacity in row] for row in rows]
        enough = int(wanted[-1] * unit) if wanted else None
        layers, flows = _cheapest_cuts(parts, source, sink, whole, enough)
        possible = [Fraction(flow, unit) for flow in sorted(set(flows.tolist())) if flow]
        wanted = wanted or possible or [Fraction(1)]
        read_max_state(len(wanted), "the number of demands")
        diagrams = [with_ends(layers, flows >= int(demand * unit)) for demand in wanted]
    recipe = {"type": "flow", "capacities": rows, "demands": wanted}
    system = Network._of(diagrams, known, best, recipe)._remember(parts, [source, sink], True, [])
    system.demands = tuple(map(rational, wanted))
    return system


def _read_capacities(given: Any, graph: Graph, names: tuple[str, ...]) -> list[list[Fraction]]:
    if isinstance(given, str):
        for name, data in zip(names, graph.edge_data, strict=True):
            if given not in data:
                raise InputError(f"edge {name} has no attribute {brief(given)} with its capacities")
        given = [data[given] for data in graph.edge_data]
    elif not any(map(is_list, given := as_list(given, "capacities"))):
        given = [given] * len(names)
    if len(given) != len(names):
        raise InputError(f"capacities has {len(given)} lists for {len(names)} edges")
    rows = []
    for name, each in zip(names, given, strict=True):
        what = f"the capacities of {name}"
        listed = each.replace(",", " ").split() if isinstance(each, str) else as_list(each, what)
        row = [exact_number(capacity, f"each of {what}") for capacity in listed]
        if len(row) < 2 or any(a > b for a, b in pairwise([Fraction(0), *row])):
            raise InputError(f"{what} must be two or more, from 0 upwards, not {brief(each)}")
        rows.append(row)
    return rows


def _read_demands(given: Any) -> list[Fraction]:
    listed = as_list(given, "demands") if is_list(given) else [given]
    demands = [exact_number(demand, "each demand") for demand in listed]
    if not demands or any(a >= b for a, b in pairwise([Fraction(0), *demands])):
        raise InputError(f"demands must be positive and rise, not {brief(given)}")
    return demands


def _cheapest_cuts(
    graph: Graph, source: Hashable, sink: Hashable, capacities: list[list[int]], enough: int | None
) -> tuple[list[Layer], Array]:
    """The unreduced layers, and the flow, up to `enough`, of each state left at the end.

    A state has an entry for each way to put the frontier on the two sides of a cut: the
    least capacity, among the edges so far, of a cut that does so.
    """
    numbers = graph.numbers()
    ends: list[Ends] = [(numbers[edge[0]], numbers[edge[1]]) for edge in graph.edges]
    fixed = {numbers[source]: 0, numbers[sink]: 1}
    order = edge_order(ends, list(fixed))
    first, last = lifetimes([ends[edge] for edge in order])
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
        cut = tail < head if graph.directed else tail != head
        added = np.outer(cut, [min(capacity, most) for capacity in choices]).astype(dtype)
        after = np.minimum(costs[:, None] + added[:, :, None], most)
        for node in pair:
            if node not in fixed and last[node] == depth:
                halves = after.reshape(-1, 2, 1 << frontier.index(node), *after.shape[1:])
                after = halves.min(axis=1).reshape(-1, *after.shape[1:])
                frontier.remove(node)
        undecided = np.zeros(after.shape[1:], dtype=bool)
        return after, undecided, undecided

    exponents = {edge: tuple(range(len(capacities[edge]))) for edge in order}
    layers, states = unfold_layers(exponents, np.zeros(1, dtype=dtype), step, most + 1)
    return layers, states[0].astype(np.int64)
