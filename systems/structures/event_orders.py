"""Orders for the events of a fault tree. No one rule suits all trees."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from .gates import Gates, Node, walk

_ENOUGH_BITS = 4096  # To tell a large gate from a small one; a bit each takes quadratic memory.


def _events(gates: Gates, nodes: Iterator[Node]) -> list[Node]:
    return [node for node in nodes if node not in gates]


def _supports(gates: Gates, top: Node, bits: int | None = None) -> dict[Node, int]:
    """The events under each node, as a bit mask. Past `bits`, events share their bits."""
    supports: dict[Node, int] = {}
    for place, node in enumerate(walk(gates, [top])):
        supports[node] = 0 if node in gates else 1 << (place % bits if bits else place)
        for each in gates[node].inputs if node in gates else ():
            supports[node] |= supports[each]
    return supports


def as_written(gates: Gates, top: Node) -> list[Node]:
    return _events(gates, walk(gates, [top]))


def largest_first(gates: Gates, top: Node) -> list[Node]:
    supports = _supports(gates, top, _ENOUGH_BITS)

    def inputs(node: Node) -> Sequence[Node]:
        return sorted(gates[node].inputs, key=lambda each: -supports[each].bit_count())

    return _events(gates, walk(gates, [top], inputs))


def nearest_done(gates: Gates, top: Node) -> list[Node]:
    """Depth first, always into the input with the fewest events still to place."""
    supports, order, stack = _supports(gates, top), [], [top]
    unplaced = supports[top]
    while stack:
        if stack[-1] not in gates:
            order.append(stack.pop())
            unplaced ^= supports[order[-1]]
            continue
        left = {each: (supports[each] & unplaced).bit_count() for each in gates[stack[-1]].inputs}
        if any(left.values()):
            stack.append(min((each for each in left if left[each]), key=left.__getitem__))
        else:
            stack.pop()
    return order


def heaviest_first(gates: Gates, top: Node) -> list[Node]:
    """Minato's dynamic weights: each gate shares its weight among its inputs still to place."""
    downwards = [node for node in walk(gates, [top]) if node in gates][::-1]
    inputs = {node: list(gates[node].inputs) for node in downwards}
    users = defaultdict(list)
    for node in downwards:
        for each in inputs[node]:
            users[each].append(node)
    waiting, order = dict.fromkeys(as_written(gates, top)), []
    while waiting:
        weights = dict.fromkeys(users, 0.0) | {top: 1.0}
        for node, live in inputs.items():
            share = weights[node] / len(live)
            for each in live:
                weights[each] += share
        order.append(max(waiting, key=weights.__getitem__))
        del waiting[order[-1]]
        finished = [order[-1]]
        for node in finished:
            for user in users.get(node, ()):
                inputs[user].remove(node)
                if not inputs[user]:
                    del inputs[user]
                    finished.append(user)
    return order
