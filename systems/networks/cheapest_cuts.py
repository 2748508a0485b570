"""The greatest flow, slice by slice: by max-flow min-cut, a state is the cost of cheapest cuts."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...algebra.diagrams.unfolding import TASK, ArrayRule
from ...algebra.support.arrays import Array
from ...algebra.support.budget import require_memory
from ...algebra.support.errors import LimitError
from ..structures.narrow_orders import Ends

SOURCE, SINK = 0, 1


class Pipe(NamedTuple):
    """Arcs that share a state: one for an arc or a node, and two for an undirected edge."""

    component: int | None
    arcs: list[Ends]
    capacities: list[int]


def cheapest_cuts(
    pipes: Sequence[Pipe], most: int, levels_of: Callable[[Array], Array]
) -> ArrayRule:
    """The rule that ends with the greatest flow from SOURCE to SINK, counted up to `most`.

    A state has an entry for each way to put the frontier on the two sides of a cut: the
    least capacity, among the pipes so far, of a cut that does so.
    """
    if most >= 2**61:
        raise LimitError("the capacities, over one denominator, add up to more than 2^61")
    nodes = [sorted({node for arc in pipe.arcs for node in arc} - {SOURCE, SINK}) for pipe in pipes]
    last = {node: depth for depth, own in enumerate(nodes) for node in own}
    dtype = np.int16 if most < 2**13 else np.int64
    frontier: list[int] = []

    def side(node: int) -> Array:
        ways = np.arange(1 << len(frontier))
        return (
            np.full_like(ways, node) if node in (SOURCE, SINK) else ways >> frontier.index(node) & 1
        )

    def step(depth: int, costs: Array) -> tuple[Array, Array, Array]:
        _, arcs, choices = pipes[depth]
        for node in nodes[depth]:
            if node not in frontier:
                require_memory(6 * len(choices) * costs.nbytes + 64 * len(costs), TASK)
                frontier.append(node)
                costs = np.concatenate([costs, costs])
        cut = sum((side(tail) < side(head)).astype(int) for tail, head in arcs)
        added = np.outer(cut, [min(capacity, most) for capacity in choices]).astype(dtype)
        after = np.minimum(costs[:, None] + added[:, :, None], most)
        for node in nodes[depth]:
            if last[node] == depth:
                halves = after.reshape(-1, 2, 1 << frontier.index(node), *after.shape[1:])
                after = halves.min(axis=1).reshape(-1, *after.shape[1:])
                frontier.remove(node)
        undecided = np.zeros(after.shape[1:], dtype=bool)
        return after, undecided, undecided

    # A pipe that is no component has a layer with one branch, which reduction removes.
    exponents = {
        -2 - depth if pipe.component is None else pipe.component: tuple(range(len(pipe.capacities)))
        for depth, pipe in enumerate(pipes)
    }
    start = np.zeros(1, dtype=dtype)
    return ArrayRule(exponents, start, step, most + 1, lambda costs: levels_of(costs[0]))
