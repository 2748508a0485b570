"""Connection in a graph, slice by slice: a state says how the frontier is joined so far."""

from bisect import bisect_left
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..algebra.diagram import Array, Diagram, Vector
from ..algebra.unfolding import unfold, unfold_states
from .graphs import Ends
from .sweep_order import lifetimes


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


_REACHED = -1


def reachable(steps: Sequence[Step], terminals: Sequence[int]) -> Diagram:
    """The directed case: the first terminal reaches the others.

    A state gives, for each node with arcs still to send and for each unreached terminal,
    the nodes that lead to it and can still be reached: a bit mask, or all ones if reached.
    """
    source, targets = terminals[0], set(terminals[1:])
    arcs = [(depth, step.nodes) for depth, step in enumerate(steps) if len(step.nodes) == 2]
    last_out, last_in = ({pair[side]: depth for depth, pair in arcs} for side in (0, 1))
    entry = {step.nodes[0]: depth for depth, step in enumerate(steps) if len(step.nodes) == 1}
    all_entered = max(entry[terminal] for terminal in terminals)
    senders: list[list[int]] = [[]]
    for depth, (_, nodes) in enumerate(steps):
        grown = [*senders[-1], *nodes] if len(nodes) == 1 else senders[-1]
        senders.append([node for node in grown if last_out.get(node, -1) > depth])

    def successor(depth: int, state: tuple[Vector, Vector], exponent: int) -> Hashable:
        variable, nodes = steps[depth]
        works, head = variable is None or exponent, nodes[-1]
        masks, duties = list(state[0]), list(state[1])
        bit = 1 << head
        if len(nodes) == 1:
            own = _REACHED if head == source else bit if works and head in last_in else 0
            masks += [own] * (head in last_out)
            duties += [own] * (head in targets)
        else:
            tail = senders[depth].index(nodes[0])
            gained, kept = masks[tail] if works else 0, ~bit if last_in[head] == depth else -1
            masks, duties = (
                [
                    m if m < 0 or not m & bit else -1 if gained < 0 else (m | gained) & kept
                    for m in ms
                ]
                for ms in (masks, duties)
            )
            if last_out[nodes[0]] == depth:
                del masks[tail]
        open_duties = sorted(set(duties) - {_REACHED})
        if not open_duties and depth >= all_entered:
            return True
        if 0 in open_duties or (depth >= entry[source] and _REACHED not in masks):
            return False
        hardest = [d for d in open_duties if not any(e != d and e & d == e for e in open_duties)]
        return tuple(masks), tuple(hardest)

    return unfold_states(_exponents(steps), ((), ()), successor, lambda _: False)
