"""The ideal of a graph of gates, built module by module.

The order of the events can change the work a thousandfold, and no heuristic predicts it
well. So several orders take turns, with growing allowances, and the first to finish is kept.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence

from ...algebra.diagrams.diagram import UNIT, Diagram, Layer
from ...algebra.diagrams.grafting import grafted
from ...algebra.diagrams.slice_table import AllowanceError, SliceTable
from ...algebra.diagrams.unfolding import TASK
from ...algebra.support.budget import current_limits, limits
from ...algebra.support.errors import LimitError
from ...algebra.support.progress import Progress
from . import event_orders
from .gate_rewrites import prepared
from .gates import Gate, Gates, Node, find_modules, own_gates, walk

VariablePower = tuple[int, int]
"""(variable, exponent): the event that a component is in that state or above."""
Heuristic = Callable[[Gates, Node], list[Node]]
Shares = Mapping[Heuristic, float]
"""The orders to try, each with its share of the work and the memory."""

TREE_ORDERS: Shares = {
    event_orders.as_written: 0.25,
    event_orders.most_begun: 0.4,
    event_orders.narrow: 1,
    event_orders.heaviest_first: 0.6,
    event_orders.largest_first: 0.25,
}
BLOCK_ORDERS: Shares = {
    event_orders.as_written: 1,
    event_orders.narrow: 1,
    event_orders.nearest_done: 0.25,
    event_orders.largest_first: 0.25,
}
_QUADRATIC = (event_orders.heaviest_first, event_orders.nearest_done, event_orders.most_begun)
_QUICK_SIZE = 3000  # Past this many inputs, the heuristics that take quadratic time sit out.
_FIRST_ALLOWANCE, _GROWTH = 40_000, 1.5
_FAVOUR, _LEAST_SHARE, _FEW_STEPS = 2, 0.15, 1000


def gate_ideal(
    gates: Gates, top: Node, powers: Mapping[Node, VariablePower], shares: Shares
) -> Diagram:
    """The vectors at which `top` occurs, where each event is one of `powers`."""
    inputs = dict(powers)
    variable = max((v for v, _ in powers.values()), default=0)
    built = {}
    with Progress(TASK) as progress:
        for module, own in separated(gates, top, powers):
            variable += 1
            built[variable] = module_ideal(own, module, inputs, shares, progress)
            inputs[module] = variable, 1
    return grafted(built[variable], built)


def separated(
    gates: Gates, top: Node, powers: Mapping[Node, VariablePower]
) -> list[tuple[Node, dict[Node, Gate]]]:
    """Each module with its own gates, after the modules inside it."""
    tree = prepared(gates, top)
    # Two powers of one variable are not independent: for now, each is a gate above it.
    uses = Counter(variable for variable, _ in powers.values())
    tied = {event: Gate(0, ((v,),)) for event, (v, _) in powers.items() if uses[v] > 1}
    tree.update(tied)
    modules = find_modules(tree, top) - tied.keys()
    for event in tied:
        del tree[event]
    return [(node, own_gates(tree, node, modules)) for node in walk(tree, [top]) if node in modules]


def module_ideal(
    gates: Gates,
    top: Node,
    powers: Mapping[Node, VariablePower],
    shares: Shares,
    progress: Progress,
    most: int | None = None,
) -> Diagram:
    """`gates` are the module's own, each after its inputs. `most` events may occur together."""
    if len(gates) == 1 and (renamed := _renamed_rule(gates[top], powers)) is not None:
        return renamed
    size = sum(len(gate.inputs) for gate in gates.values())
    running = {
        h: share for h, share in shares.items() if size <= _QUICK_SIZE or h not in _QUADRATIC
    }
    attempts: dict[Heuristic, _Attempt] = {}
    allowance = float(_FIRST_ALLOWANCE + 8 * size)
    while True:
        for heuristic, share in list(running.items()):
            if heuristic not in attempts:
                attempts[heuristic] = _Attempt(heuristic(gates, top), powers, most)
            try:
                part = share / sum(running.values())
                with limits(megabytes=math.ceil(current_limits().megabytes * part)):
                    return attempts[heuristic].advance(gates, top, int(allowance * share), progress)
            except AllowanceError:
                continue
            except LimitError:
                if len(running) == 1:
                    raise
                # Memory is short: one order gives up its part to the others.
                weakest = min(reversed(running), key=running.__getitem__)
                del running[weakest]
                attempts.pop(weakest, None)
                break
        else:
            allowance *= _GROWTH
            running = _reshared(attempts, running)


def _reshared(attempts: Mapping[Heuristic, "_Attempt"], running: Shares) -> dict[Heuristic, float]:
    """All build the gates in one sequence. Who needed the fewest steps so far gets the most."""
    done = min(len(attempts[heuristic].spent) for heuristic in running)
    spent = {h: attempts[h].spent[done - 1] + _FEW_STEPS if done else 1 for h in running}
    least = min(spent.values())
    return {h: max((least / spent[h]) ** _FAVOUR, _LEAST_SHARE) for h in running}


def _renamed_rule(gate: Gate, powers: Mapping[Node, VariablePower]) -> Diagram | None:
    """A gate's own diagram will do, if each of its variables stands for a single other one."""
    if gate.rule is None:
        return None
    inputs, layers = iter(gate.inputs), []
    for _, exponents, children in gate.rule.layers:
        variables, states = zip(*(powers[next(inputs)] for _ in exponents[1:]), strict=True)
        if len(set(variables)) > 1 or list(states) != sorted(set(states)):
            return None
        layers.append(Layer(variables[0], (0, *states), children))
    renamed = Diagram(tuple(layers), gate.rule.root)
    return renamed if len(set(renamed.order)) == len(layers) else None


class _Attempt:
    """A build in one order. It can be taken up again, since the table remembers its results."""

    def __init__(
        self, order: Sequence[Node], powers: Mapping[Node, VariablePower], most: int | None
    ) -> None:
        exponents: dict[int, set[int]] = defaultdict(lambda: {0})
        for event in order:
            variable, exponent = powers[event]
            exponents[variable].add(exponent)
        self._table = SliceTable({v: tuple(sorted(used)) for v, used in exponents.items()})
        self._nodes = {event: self._table.power(*powers[event]) for event in order}
        self._allowed = UNIT
        """The sets of events that count."""
        if most is not None:
            too_many = self._table.at_least(most + 1, self._nodes.values())
            self._allowed = self._table.complement(too_many)
        self.spent: list[int] = []
        """The steps that it had taken when each gate was done."""

    def advance(self, gates: Gates, top: Node, allowance: int, progress: Progress) -> Diagram:
        self._table.allowance.steps = allowance
        for node, gate in gates.items():
            if node not in self._nodes:
                self._nodes[node] = self._table.intersection(self._ideal(gate), self._allowed)
                self.spent.append(self._table.store.steps)
                progress.advance()
        return self._table.diagram(self._nodes[top])

    def _ideal(self, gate: Gate) -> int:
        inputs = [self._nodes[each] for each in gate.inputs]
        if gate.negated:
            return self._table.complement(inputs[0])
        if gate.rule is None:
            return self._table.at_least(gate.k, inputs)
        by_power = dict(zip(gate.rule.powers, inputs, strict=True))
        return self._table.substitute(gate.rule, lambda *power: by_power[power])
