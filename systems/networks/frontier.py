"""Connection in a graph, slice by slice: a state says how the frontier is joined so far."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.unfolding import unfold
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.errors import LimitError
from .edge_order import lifetimes
from .graphs import Ends


class Step(NamedTuple):
    """A node enters the frontier, or an edge is decided."""

    variable: int | None
    """None for a part that cannot fail."""
    nodes: tuple[int, ...]


def sweep(
    swept: Sequence[Ends], edge_variables: Sequence[int | None], node_variables: Mapping[int, int]
) -> list[Step]:
    steps, entered = list[Step](), set[int]()
    for variable, pair in zip(edge_variables, swept, strict=True):
        steps += [Step(node_variables.get(node), (node,)) for node in pair if node not in entered]
        steps.append(Step(variable, pair))
        entered.update(pair)
    return steps


def _exponents(steps: Sequence[Step]) -> dict[int, Vector]:
    """A part that cannot fail has a layer with one branch, which reduction removes."""
    return dict(
        (-1 - depth, (0,)) if step.variable is None else (step.variable, (0, 1))
        for depth, step in enumerate(steps)
    )


def connected(steps: Sequence[Step], terminals: Sequence[int]) -> Diagram:
    """The undirected case. A state has one entry for each node of the frontier.

    The entry is 0 for a failed node. Otherwise it names the node's block by the rank of
    the member that leaves last, as 2 · rank + 2, plus 1 if the block holds a terminal.
    """
    first, last = lifetimes([(step.nodes[0], step.nodes[-1]) for step in steps])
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
        variable, nodes = steps[depth]
        shape = (1 if variable is None else 2, states.shape[1])
        inside, outside = np.zeros(shape, dtype=bool), np.zeros(shape, dtype=bool)
        if len(nodes) == 1:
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
        np.bincount([*first.values()], minlength=len(steps) + 1)
        - np.bincount([d + 1 for d in last.values()])
    ).max()
    return unfold(_exponents(steps), np.empty(0, np.uint8 if width < 120 else np.int32), step)


def _slots(first: Mapping[int, int], last: Mapping[int, int]) -> dict[int, int]:
    """A bit for each node of `last`, which is free again once that node's time is over."""
    bits: dict[int, int] = {}
    holders: list[int] = []
    for node in sorted(last, key=first.__getitem__):
        free = (slot for slot, held in enumerate(holders) if last[held] < first[node])
        slot = next(free, len(holders))
        holders[slot : slot + 1], bits[node] = [node], 1 << slot
    return bits


def _hardest(duties: Array, reached: int) -> Array:
    """In a fixed order, without those that are met whenever another is."""
    for row in range(len(duties)):
        implied = duties & duties[row] == duties[row]
        implied[row] = False
        duties[implied] = reached
    duties.sort(axis=0)
    return duties[: (duties != reached).any(axis=(1, 2)).sum()]


def reachable(steps: Sequence[Step], terminals: Sequence[int]) -> Diagram:
    """The directed case: the first terminal reaches the others.

    A state has a mask for each node with arcs still to send, then a "duty" for each terminal
    to be reached: the nodes that lead to it and may yet be reached, or all ones if it is.
    """
    source, targets = terminals[0], set(terminals[1:])
    arcs = [(depth, step.nodes) for depth, step in enumerate(steps) if len(step.nodes) == 2]
    last_out, last_in = ({pair[side]: depth for depth, pair in arcs} for side in (0, 1))
    entry = {step.nodes[0]: depth for depth, step in enumerate(steps) if len(step.nodes) == 1}
    all_entered, bits = max(entry[terminal] for terminal in terminals), _slots(entry, last_in)
    reached = 4 * max(bits.values()) - 1
    if reached >= 2**62:
        raise LimitError("the graph is too wide: its sweep has over 60 nodes open at once")
    senders: list[int] = []

    def step(depth: int, states: Array) -> tuple[Array, Array, Array]:
        variable, nodes = steps[depth]
        head, after = nodes[-1], np.stack([states] * (1 if variable is None else 2), axis=1)
        if len(nodes) == 1:
            own = np.full((1, *after.shape[1:]), reached * (head == source), dtype=states.dtype)
            own[0, -1] |= bits.get(head, 0)
            rows = [after[: len(senders)], *[own] * (head in last_out), after[len(senders) :]]
            after = np.concatenate(rows + [own] * (head in targets))
            senders.extend([head] * (head in last_out))
        else:
            tail = senders.index(nodes[0])
            after[:, -1] |= (states & bits[head] > 0) * states[tail]
            if last_in[head] == depth:
                after = np.where(after == reached, after, after & ~bits[head])
            if last_out[senders[tail]] == depth:
                del senders[tail]
                after = np.delete(after, tail, axis=0)
        masks, duties = after[: len(senders)], _hardest(after[len(senders) :], reached)
        inside = (duties == reached).all(axis=0) & (depth >= all_entered)
        stranded = (masks != reached).all(axis=0) & (depth >= entry[source])
        outside = ((duties == 0).any(axis=0) | stranded) & ~inside
        return after[: len(senders) + len(duties)], inside, outside

    return unfold(_exponents(steps), np.empty(0, np.int16 if reached < 2**15 else np.int64), step)
