"""The order in which a sweep takes the edges of a graph.

The frontier is the nodes that have edges on both sides of the sweep. A diagram grows
exponentially with its width, so several orders are tried and the narrowest is kept.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, islice
from typing import Any

from .graphs import Ends

_STARTS = 6
_CANDIDATES = 48  # Looking at every neighbour of a hub would take quadratic time.
Neighbours = dict[int, list[int]]


def edge_order(ends: Sequence[Ends], terminals: Sequence[int]) -> list[int]:
    """The places of the edges that lie on a path between two terminals, in sweep order."""
    neighbours = _between_terminals(ends, terminals)
    useful = [i for i, (u, v) in enumerate(ends) if u != v and u in neighbours and v in neighbours]
    if not useful:
        return []

    def edges_by(nodes: list[int]) -> list[int]:
        place = {node: index for index, node in enumerate(nodes)}
        return sorted(useful, key=lambda i: sorted(map(place.__getitem__, ends[i]), reverse=True))

    orders = map(edges_by, _node_orders(neighbours, [t for t in terminals if t in neighbours]))
    return min(orders, key=lambda order: _cost([ends[i] for i in order]))


def _between_terminals(ends: Sequence[Ends], terminals: Sequence[int]) -> Neighbours:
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


def _node_orders(neighbours: Neighbours, terminals: list[int]) -> Iterator[list[int]]:
    far = _breadth_first(neighbours, terminals[0])[-1]
    thin = sorted(neighbours, key=lambda node: len(neighbours[node]))
    starts = dict.fromkeys([*terminals[:2], far, _breadth_first(neighbours, far)[-1], *thin])
    for start in islice(starts, _STARTS if len(neighbours) < 2000 else 3):
        yield _greedy(neighbours, start, patient=True)
        yield _greedy(neighbours, start, patient=False)
        yield _breadth_first(neighbours, start)


def _breadth_first(neighbours: Neighbours, start: int) -> list[int]:
    order, seen = [start], {start}
    for node in order:
        fresh = sorted(set(neighbours[node]) - seen, key=lambda v: (len(neighbours[v]), v))
        order += fresh
        seen.update(fresh)
    return order


def _greedy(neighbours: Neighbours, start: int, patient: bool) -> list[int]:
    """Next, the node that widens the frontier least.

    Of equals, a `patient` sweep takes the oldest, which suits meshes; the newest suits trees.
    """
    unplaced = {node: set(around) for node, around in neighbours.items()}
    frees = dict.fromkeys(neighbours, 0)  # How many placed nodes wait for this one alone.
    waiting, order, placed = {start: 0}, [], set()
    node = start
    while waiting:
        recent = (v for v in islice(unplaced[node], _CANDIDATES) if v in waiting)
        candidates = chain(islice(waiting if patient else reversed(waiting), _CANDIDATES), recent)
        node = min(candidates, key=lambda v: (bool(unplaced[v]) - frees[v], waiting[v], v))
        del waiting[node]
        order.append(node)
        placed.add(node)
        for other in neighbours[node]:
            unplaced[other].discard(node)
            if other not in placed:
                waiting.setdefault(other, len(order) if patient else -len(order))
        for other in (node, *neighbours[node]):
            if other in placed and len(unplaced[other]) == 1:
                frees[next(iter(unplaced[other]))] += 1
    return order


def lifetimes(swept: Sequence[Ends]) -> tuple[dict[int, int], dict[int, int]]:
    """For each node, the places of its first and of its last edge."""
    last = {node: index for index, pair in enumerate(swept) for node in pair}
    first = {node: index for index in reversed(range(len(swept))) for node in swept[index]}
    return first, last


def _cost(swept: Sequence[Ends]) -> int:
    changes = [0] * len(swept)
    first, last = lifetimes(swept)
    for node in first:
        changes[first[node]] += 1
        changes[last[node]] -= 1
    return sum(3 ** min(width, 200) for width in accumulate(changes))
