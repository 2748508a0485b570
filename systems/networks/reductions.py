"""The modules of an undirected network: its blocks, and edges in series or in parallel."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ..structures.counted import kth_best
from ..structures.narrow_orders import Ends
from ..structures.structure import Part, Structure
from .edge_order import between_terminals

_LEAST_GAIN = 0.9  # A mesh that loses only its corners is better swept as it was drawn.


def network_modules(
    ends: Sequence[Ends],
    terminals: Sequence[int],
    best: int,
    connection: Callable[[list[Ends], list[int]], Structure],
) -> list[Part] | None:
    """Each block must connect its own terminals and cut vertices. None if little is gained.

    `connection` makes the structure of a block that reduces no further.
    """
    import networkx as nx

    neighbours = between_terminals(ends, terminals)
    if not neighbours.keys() >= set(terminals):
        return None
    graph: nx.Graph[int] = nx.Graph()
    graph.add_edges_from((u, v) for u, others in neighbours.items() for v in others)
    needed = {*terminals, *nx.articulation_points(graph)}
    copies = defaultdict(list)
    for place, pair in enumerate(ends):
        copies[frozenset(pair)].append(place)
    parts: list[Part] = []

    def added(structure: Structure, inputs: Sequence[int]) -> int:
        parts.append(Part(structure, tuple(inputs)))
        return len(ends) + len(parts) - 1

    def joined(k: int, inputs: Sequence[int]) -> int:
        return added(kth_best(k, (best,) * len(inputs)), inputs) if inputs[1:] else inputs[0]

    results, largest = [], 0
    blocks: Iterable[Any] = nx.biconnected_component_edges(graph)
    for block in blocks:
        links: dict[int, dict[int, int]] = defaultdict(dict)
        for u, v in sorted(block):
            links[u][v] = links[v][u] = joined(1, copies[frozenset((u, v))])
        _reduce(links, needed, joined)
        left = [(u, v) for u in sorted(links) for v in sorted(links[u]) if u < v]
        inputs, largest = [links[u][v] for u, v in left], max(largest, len(left))
        own = sorted(needed.intersection(links))
        results.append(added(connection(left, own), inputs) if left[1:] else inputs[0])
    added(kth_best(len(results), (best,) * len(results)), results)
    return parts if largest < _LEAST_GAIN * len(ends) else None


def _reduce(
    links: dict[int, dict[int, int]], needed: set[int], joined: Callable[[int, list[int]], int]
) -> None:
    """Take out each node that only passes one edge on to another."""
    waiting = list(links)
    while waiting:
        node = waiting.pop()
        if node in needed or len(links.get(node, ())) != 2:
            continue
        u, v = links.pop(node)
        link = joined(2, [links[u].pop(node), links[v].pop(node)])
        links[u][v] = links[v][u] = joined(1, [links[u][v], link]) if v in links[u] else link
        waiting += u, v
