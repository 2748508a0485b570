"""A harder search for a narrow order of a graph's nodes: many beginnings grow side by side."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from heapq import nsmallest
from typing import NamedTuple

_BEAM = 24


class _Beginning(NamedTuple):
    """Sets of nodes are bit masks."""

    cost: int
    placed: int
    frontier: int
    waiting: int
    """The nodes that are not placed, and have a neighbour that is."""
    order: tuple[int, ...]


def _members(mask: int) -> list[int]:
    found = []
    while mask:
        found.append(bit := mask & -mask)
        mask ^= bit
    return found


def beam_order(neighbours: Mapping[int, Sequence[int]]) -> list[int]:
    """Of a connected graph.

    Only its forks are searched. A chain of other nodes comes just before its later end.
    """
    forks = [node for node, around in neighbours.items() if len(around) != 2]
    if not forks:
        return list(neighbours)
    bits = {node: 1 << place for place, node in enumerate(forks)}
    around: dict[int, int] = defaultdict(int)
    chains = defaultdict(list)
    for fork in forks:
        for first in neighbours[fork]:
            path = [fork, first]
            while path[-1] not in bits:
                path.append(next(node for node in neighbours[path[-1]] if node != path[-2]))
            around[bits[fork]] |= bits[path[-1]] & ~bits[fork]
            chains[fork].append(path[:0:-1])
    order: dict[int, None] = {}
    for bit in _searched(around):
        fork = forks[bit.bit_length() - 1]
        for other_end, *chain in chains[fork]:
            if other_end in order or other_end == fork:
                order.update(dict.fromkeys(chain))
        order[fork] = None
    return list(order)


def _searched(around: Mapping[int, int]) -> tuple[int, ...]:
    beam = [_Beginning(0, bit, bit, around[bit], (bit,)) for bit in around]
    for _ in range(len(around) - 1):
        longer: dict[int, tuple[int, int, int, _Beginning]] = {}
        for each in beam:
            # A node of the frontier leaves it when its last neighbour is placed.
            frees: dict[int, int] = defaultdict(int)
            for bit in _members(each.frontier):
                frees[around[bit] & ~each.placed] |= bit
            for bit in _members(each.waiting):
                placed = each.placed | bit
                frontier = (each.frontier ^ frees[bit]) | (bit if around[bit] & ~placed else 0)
                cost = each.cost + 3 ** frontier.bit_count()
                if placed not in longer or cost < longer[placed][0]:
                    longer[placed] = cost, frontier, bit, each
        beam = []
        for placed, (cost, frontier, bit, each) in nsmallest(_BEAM, longer.items(), key=_promise):
            waiting = (each.waiting | around[bit]) & ~placed
            beam.append(_Beginning(cost, placed, frontier, waiting, (*each.order, bit)))
    return min(beam).order


def _promise(item: tuple[int, tuple[int, int, int, _Beginning]]) -> tuple[int, int, int]:
    _, (cost, frontier, _, parent) = item
    return frontier.bit_count(), parent.waiting.bit_count(), cost
