"""Connection in a graph, slice by slice: a state says how the frontier is joined so far."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...algebra.diagrams.unfolding import ArrayRule
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.errors import LimitError
from ..structures.narrow_orders import Ends, first_and_last


class Move(NamedTuple):
    """A node enters the frontier, or an edge is decided."""

    variable: int | None
    """None for a part that cannot fail."""
    nodes: tuple[int, ...]


def moves_along(
    edges: Sequence[Ends], edge_variables: Sequence[int | None], node_variables: Mapping[int, int]
) -> list[Move]:
    moves, entered = list[Move](), set[int]()
    for variable, pair in zip(edge_variables, edges, strict=True):
        moves += [Move(node_variables.get(node), (node,)) for node in pair if node not in entered]
        moves.append(Move(variable, pair))
        entered.update(pair)
    return moves


def _exponents(moves: Sequence[Move]) -> dict[int, Vector]:
    """A part that cannot fail has a layer with one branch, which reduction removes."""
    return dict(
        (-1 - depth, (0,)) if move.variable is None else (move.variable, (0, 1))
        for depth, move in enumerate(moves)
    )


def one_node(variable: int) -> ArrayRule:
    """The rule for a single terminal, which must only work."""

    def step(_: int, states: Array) -> tuple[Array, Array, Array]:
        inside = np.array([[False], [True]])
        return np.empty((0, 2, 1), states.dtype), inside, ~inside

    return ArrayRule({variable: (0, 1)}, np.empty(0, np.uint8), step)


def connected(moves: Sequence[Move], terminals: Sequence[int]) -> ArrayRule:
    """The undirected case. A state has one entry for each node of the frontier.

    The entry is 0 for a failed node. Otherwise it names the node's block by the rank of
    the member that leaves last, as 2 · rank + 2, plus 1 if the block holds a terminal.
    """
    first, last = first_and_last([(move.nodes[0], move.nodes[-1]) for move in moves])
    all_entered, wanted = max(first[terminal] for terminal in terminals), set(terminals)
    frontier: list[tuple[int, int]] = []

    def enter(node: int, states: Array, branches: int) -> Array:
        rank = bisect_left(frontier, (last[node], node))
        frontier.insert(rank, (last[node], node))
        after = np.empty((len(frontier), branches, states.shape[1]), dtype=states.dtype)
        if rank < len(states):
            states = states + (states >= 2 * rank + 2).view(np.uint8) * np.uint8(2)
        after[:rank], after[rank + 1 :] = states[:rank, None], states[rank:, None]
        after[rank, 0], after[rank, -1] = 0, 2 * rank + 2 + (node in wanted)
        return after

    def step(depth: int, states: Array) -> tuple[Array, Array, Array]:
        variable, nodes = moves[depth]
        shape = (1 if variable is None else 2, states.shape[1])
        inside, outside = np.zeros(shape, dtype=bool), np.zeros(shape, dtype=bool)
        if len(nodes) == 1:
            outside[0] = variable is not None and nodes[0] in wanted  # A terminal has failed.
            return enter(nodes[0], states, shape[0]), inside, outside
        a, b = (states[frontier.index((last[node], node))] for node in nodes)
        block = np.maximum(a, b) | ((a | b) & 1)
        members = ((states == a) | (states == b)) & (np.minimum(a, b) > 0)
        joined = np.maximum(states, members * block)
        if depth >= all_entered:
            inside[-1] = ~((joined & 1).astype(bool) & (joined != block)).any(axis=0)
        after = joined[:, None] if variable is None else np.stack([states, joined], axis=1)
        while frontier and frontier[0][0] == depth:
            del frontier[0]
            outside |= after[0] == 3  # A terminal's block has lost its last member.
            after = np.maximum(after[1:], 2) - 2
        return after, inside, outside

    width = np.cumsum(
        np.bincount([*first.values()], minlength=len(moves) + 1)
        - np.bincount([d + 1 for d in last.values()])
    ).max()
    return ArrayRule(_exponents(moves), np.empty(0, np.uint8 if width < 120 else np.int32), step)


def _slots(first: Mapping[int, int], last: Mapping[int, int]) -> dict[int, int]:
    """A bit for each node of `last`, which is free again once that node's time is over."""
    bits: dict[int, int] = {}
    holders: list[int] = []
    for node in sorted(last, key=first.__getitem__):
        free = (slot for slot, held in enumerate(holders) if last[held] < first[node])
        slot = next(free, len(holders))
        holders[slot : slot + 1], bits[node] = [node], 1 << slot
    return bits


def _without_implied(ways_in: Array, reached: int) -> Array:
    """The masks in a fixed order, less those that hold another.

    A terminal whose mask holds that of a second one is reached whenever the second is.
    """
    for row in range(len(ways_in)):
        implied = ways_in & ways_in[row] == ways_in[row]
        implied[row] = False
        ways_in[implied] = reached
    ways_in.sort(axis=0)
    return ways_in[: (ways_in != reached).any(axis=(1, 2)).sum()]


def reachable(
    moves: Sequence[Move], terminals: Sequence[int], two_way: Sequence[bool]
) -> ArrayRule:
    """The directed case: the first terminal reaches the others. A `two_way` edge is two arcs.

    A state has a mask for each node with arcs still to send, then one for each terminal
    to be reached. A mask holds the ways in: the nodes that lead there and may yet be reached.
    It is all ones once the source has come through.
    """
    source, targets = terminals[0], set(terminals[1:])
    edges = [(depth, move.nodes) for depth, move in enumerate(moves) if len(move.nodes) == 2]
    arcs = {
        depth: [pair, pair[::-1]] if both else [pair]
        for (depth, pair), both in zip(edges, two_way, strict=True)
    }
    last_out, last_in = ({arc[side]: d for d in arcs for arc in arcs[d]} for side in (0, 1))
    entry = {move.nodes[0]: depth for depth, move in enumerate(moves) if len(move.nodes) == 1}
    all_entered, bits = max(entry[terminal] for terminal in terminals), _slots(entry, last_in)
    reached = 4 * max(bits.values()) - 1
    if reached >= 2**62:
        raise LimitError("the graph is too wide: its frontier has over 60 nodes at once")
    senders: list[int] = []

    def step(depth: int, states: Array) -> tuple[Array, Array, Array]:
        variable, nodes = moves[depth]
        head, after = nodes[-1], np.stack([states] * (1 if variable is None else 2), axis=1)
        if len(nodes) == 1:
            mask = reached if head == source else 0
            own = np.full((1, *after.shape[1:]), mask, dtype=states.dtype)
            own[0, -1] |= bits.get(head, 0)
            rows = [after[: len(senders)], after[len(senders) :]]
            if head in last_out:
                rows.insert(1, own)
                senders.append(head)
            if head in targets:
                rows.append(own)
            after = np.concatenate(rows)
        else:
            for tail, head in arcs[depth]:
                working = after[:, -1]
                working |= (working & bits[head] > 0) * working[senders.index(tail)]
            for tail, head in arcs[depth]:
                if last_in[head] == depth:
                    after = np.where(after == reached, after, after & ~bits[head])
                if last_out[tail] == depth:
                    after = np.delete(after, senders.index(tail), axis=0)
                    senders.remove(tail)
        masks, ways_in = after[: len(senders)], _without_implied(after[len(senders) :], reached)
        inside = (ways_in == reached).all(axis=0) & (depth >= all_entered)
        stranded = (masks != reached).all(axis=0) & (depth >= entry[source])
        outside = ((ways_in == 0).any(axis=0) | stranded) & ~inside
        if len(nodes) == 1 and variable is not None and nodes[0] in terminals:
            inside[0], outside[0] = False, True  # A terminal has failed.
        return after[: len(senders) + len(ways_in)], inside, outside

    return ArrayRule(
        _exponents(moves), np.empty(0, np.int16 if reached < 2**15 else np.int64), step
    )
