"""The ideal of a fault tree's cut sets, built module by module.

The order of the events can change the work a thousandfold, and no rule predicts it well.
So several orders take turns, with growing allowances, and the first to finish is kept.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import count

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.grafting import grafted
from ...algebra.diagrams.slice_table import AllowanceError, SliceTable
from ...algebra.diagrams.unfolding import TASK
from ...algebra.support.budget import Progress, current_limits, limits
from ...algebra.support.errors import LimitError
from . import event_orders
from .gates import Gate, Gates, Node, find_modules, simplified, walk

Rule = Callable[[Gates, Node], list[Node]]
_FIRST_ALLOWANCE, _GROWTH = 4000, 1.5
_SHARES: dict[Rule, float] = {
    event_orders.as_written: 0.25,
    event_orders.heaviest_first: 1,
    event_orders.nearest_done: 0.25,
    event_orders.largest_first: 0.25,
}
_QUICK_SIZE = 3000  # Past this many inputs, the rules that take quadratic time sit out.


def cut_ideal(gates: Gates, top: Node, events: Mapping[Node, int]) -> Diagram:
    tree = simplified(gates, top)
    modules = find_modules(tree, top)
    in_order = [node for node in walk(tree, [top]) if node in modules]
    variables = {**events, **dict(zip(in_order, count(len(events)), strict=False))}
    with Progress(TASK) as progress:
        built = {
            variables[module]: _race(_own_gates(tree, module, modules), module, variables, progress)
            for module in in_order
        }
    return grafted(built[variables[top]], built)


def _own_gates(tree: Gates, module: Node, modules: set[Node]) -> dict[Node, Gate]:
    """The gates of a module, without those of the modules inside it; inputs come first."""

    def inputs(node: Node) -> Sequence[Node]:
        return () if node in modules and node != module else tree[node].inputs

    found = walk(tree, [module], inputs)
    return {n: tree[n] for n in found if n in tree and (n == module or n not in modules)}


class _Attempt:
    """A build in one order. It can be taken up again, since the table remembers its results."""

    def __init__(self, order: Sequence[Node], variables: Mapping[Node, int]) -> None:
        self._table = SliceTable({variables[event]: (0, 1) for event in order})
        self._nodes = {event: self._table.power(variables[event], 1) for event in order}

    def advance(self, gates: Gates, top: Node, allowance: int, progress: Progress) -> Diagram:
        table, nodes = self._table, self._nodes
        table.allowance = allowance
        for node, (k, inputs, _) in gates.items():
            if node not in nodes:
                nodes[node] = table.at_least(k, [nodes[each] for each in inputs])
                progress.advance()
        return table.diagram(nodes[top])


def _race(gates: Gates, top: Node, variables: Mapping[Node, int], progress: Progress) -> Diagram:
    size = sum(len(gate.inputs) for gate in gates.values())
    quadratic = (event_orders.heaviest_first, event_orders.nearest_done)
    shares = {r: s for r, s in _SHARES.items() if size <= _QUICK_SIZE or r not in quadratic}
    attempts: dict[Rule, _Attempt] = {}
    allowance = float(_FIRST_ALLOWANCE + 8 * size)
    while True:
        for rule, share in list(shares.items()):
            if rule not in attempts:
                attempts[rule] = _Attempt(rule(gates, top), variables)
            try:
                part = share / sum(shares.values())
                with limits(megabytes=math.ceil(current_limits().megabytes * part)):
                    return attempts[rule].advance(gates, top, int(allowance * share), progress)
            except AllowanceError:
                continue
            except LimitError:
                if len(shares) == 1:
                    raise
                # Memory is short: one order gives up its part to the others.
                weakest = min(reversed(shares), key=shares.__getitem__)
                del shares[weakest]
                attempts.pop(weakest, None)
                break
        else:
            allowance *= _GROWTH
