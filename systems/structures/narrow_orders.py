"""Orders of a graph's nodes that keep its frontier narrow.

The frontier is the nodes that have edges on both sides of a place in the order. A diagram
grows exponentially with its width, so several orders are tried and the narrowest is kept.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice

from .beam_order import beam_order

Ends = tuple[int, int]
Neighbours = dict[int, list[int]]
_STARTS = 6
_WIDE, _MOST_SEARCHED = 3**8, 5000
_CANDIDATES = 48  # Looking at every neighbour of a hub would take quadratic time.


def narrowest(
    neighbours: Neighbours, edges: Sequence[Ends], starts: Sequence[int], thorough: bool = True
) -> tuple[list[int], list[int]]:
    """The best order found for the nodes of a connected graph, and that for its edges.

    An edge is given by its place in `edges`, and comes as soon as both its ends have.
    """

    def with_edges(nodes: list[int]) -> tuple[list[int], list[int]]:
        place = {node: index for index, node in enumerate(nodes)}
        later_first = [sorted((place[u], place[v]), reverse=True) for u, v in edges]
        return nodes, sorted(range(len(edges)), key=later_first.__getitem__)

    def cost(order: tuple[list[int], list[int]]) -> int:
        return _cost([edges[i] for i in order[1]])

    tries = _STARTS if thorough and len(neighbours) < 2000 else 3 if thorough else 2
    best = min(map(with_edges, _node_orders(neighbours, starts, tries)), key=cost)
    if thorough and cost(best) > _WIDE * len(edges) and len(neighbours) < _MOST_SEARCHED:
        return min(best, with_edges(beam_order(neighbours)), key=cost)
    return best


def _node_orders(neighbours: Neighbours, given: Sequence[int], tries: int) -> Iterator[list[int]]:
    far = breadth_first(neighbours, given[0])[-1]
    thin = sorted(neighbours, key=lambda node: len(neighbours[node]))
    starts = dict.fromkeys([*given[:2], far, breadth_first(neighbours, far)[-1], *thin])
    for start in islice(starts, tries):
        yield _greedy(neighbours, start, patient=True)
        yield _greedy(neighbours, start, patient=False)
        yield breadth_first(neighbours, start)


def breadth_first(neighbours: Neighbours, start: int) -> list[int]:
    order, seen = [start], {start}
    for node in order:
        fresh = sorted(set(neighbours[node]) - seen, key=lambda v: (len(neighbours[v]), v))
        order += fresh
        seen.update(fresh)
    return order


def _greedy(neighbours: Neighbours, start: int, patient: bool) -> list[int]:
    """Next, the node that widens the frontier least.

    Of equals, a `patient` order takes the oldest, which suits meshes; the newest suits trees.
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


def first_and_last(edges: Sequence[Ends]) -> tuple[dict[int, int], dict[int, int]]:
    """For each node, the places of its first and of its last edge."""
    last = {node: index for index, pair in enumerate(edges) for node in pair}
    first = {node: index for index in reversed(range(len(edges))) for node in edges[index]}
    return first, last


def _cost(edges: Sequence[Ends]) -> int:
    changes = [0] * len(edges)
    first, last = first_and_last(edges)
    for node in first:
        changes[first[node]] += 1
        changes[last[node]] -= 1
    return sum(3 ** min(width, 200) for width in accumulate(changes))
