"""The paths or cuts of a graph of gates, multiplied out as it is written, with no diagram."""

import math
from collections.abc import Mapping
from itertools import combinations, product

from .gate_diagrams import VariablePower
from .gates import Gates, Node, walk

Sets = list[frozenset[VariablePower]]
"""Each says how far some components must be from their worst states, or for a cut their best."""
_MOST_SETS = 100_000


def multiplied_out(gates: Gates, top: Node, powers: Mapping[Node, VariablePower]) -> Sets | None:
    """Not all of them are minimal. None if there would be too many."""
    found: dict[Node, Sets] = {}
    for node in walk(gates, [top]):
        if node not in gates:
            found[node] = [frozenset([powers[node]])]
            continue
        k, inputs = gates[node].k, [found[each] for each in gates[node].inputs]
        if math.comb(len(inputs), k) > _MOST_SETS:
            return None
        choices = list(combinations(inputs, k))
        if sum(math.prod(map(len, chosen)) for chosen in choices) > _MOST_SETS:
            return None
        unions = (frozenset().union(*each) for chosen in choices for each in product(*chosen))
        found[node] = list(dict.fromkeys(unions))
    return found[top]
