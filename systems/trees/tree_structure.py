"""The structure of a fault tree: it works while the top event has not occurred."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from ...algebra.diagrams.diagram import UNIT, ZERO, Diagram
from ...algebra.diagrams.slice_table import table_for
from ...algebra.diagrams.unfolding import TASK
from ...algebra.ideals.minimal_generators import MinimalGenerators
from ...algebra.support.arrays import Vector
from ...algebra.support.budget import is_quick
from ...algebra.support.progress import Progress
from ..structures.components import distinct_names
from ..structures.counted import kth_best
from ..structures.flat import Flat
from ..structures.flattening import flat_ideal
from ..structures.gate_diagrams import TREE_ORDERS, module_ideal, separated
from ..structures.gates import FALSE, TRUE, Gate, Gates, Node, simplified, walk
from ..structures.structure import Arguments, Part, Structure
from ..structures.written_sets import Sets, multiplied_out

_DEEPEST_FORMULA = 20


class TreeStructure(Structure):
    """Component i is in state 0 when the basic event `events[i]` has occurred."""

    can_simplify = True

    def __init__(
        self, gates: Gates, top: str, events: Sequence[Node], held: Mapping[int, int] | None = None
    ) -> None:
        super().__init__((1,) * len(events), 1)
        self._top, self.events, self._written, self._held = top, events, gates, held or {}
        constants = {events[i]: FALSE if state else TRUE for i, state in self._held.items()}
        self._gates = {**gates, **constants} if constants else gates
        self.monotone = not any(gate.negated for gate in self.upwards().values())
        if not self.monotone:  # It may negate only constants.
            self.monotone = not any(gate.negated for gate in simplified(gates, top).values())

    def is_told_by_failures(self) -> bool:
        return True

    def given(self, states: Mapping[int, int]) -> Structure:
        """Only the last is kept: a study may set other events each time."""
        last = self.remembered("given", dict[frozenset[tuple[int, int]], Structure])
        key = frozenset(states.items())
        if (tree := last.get(key)) is None:
            gates = self._written if self._held else self.upwards()
            tree = TreeStructure(gates, self._top, self.events, {**states, **self._held})
            last.clear()
            last[key] = tree
        return tree

    def upwards(self) -> dict[Node, Gate]:
        """The gates under the top event, each after its inputs."""

        def find() -> dict[Node, Gate]:
            nodes = walk(self._gates, [self._top])
            return {node: self._gates[node] for node in nodes if node in self._gates}

        return self.remembered("upwards", find)

    def state(self, vector: Vector) -> int:
        return int(not self.occurring(vector)[self._top])

    def occurring(self, vector: Vector) -> dict[Node, bool]:
        """For each event and gate."""
        occurs = {event: not state for event, state in zip(self.events, vector, strict=True)}
        for node, gate in self.upwards().items():
            count = sum(occurs[each] for each in gate.inputs)
            occurs[node] = not count if gate.negated else count >= gate.k
        return occurs

    def key(self) -> Hashable:
        numbers = {event: place for place, event in enumerate(self.events)}
        distinct: dict[tuple[int, Vector], int] = {}
        for node, gate in self.upwards().items():
            inputs = tuple(numbers[each] for each in gate.inputs)
            if gate.k == len(inputs) == 1:
                numbers[node] = inputs[0]
            else:
                fresh = len(self.events) + len(distinct)
                numbers[node] = distinct.setdefault((gate.k, inputs), fresh)
        return "fault-tree", len(self.events), tuple(distinct), numbers[self._top]

    def arguments(self, names: Sequence[str]) -> Arguments:
        """A gate that has no name is written inside the gate that uses it."""
        if self._held:
            free = TreeStructure(self._written, self._top, self.events).arguments(names)
            return free | {"given": {names[i]: state for i, state in self._held.items()}}
        gates = self.upwards()
        named = _gates_with_names(gates)
        wishes = [*names, *(node if isinstance(node, str) else f"gate {node}" for node in named)]
        labels = dict(zip([*self.events, *named], distinct_names(wishes), strict=True))
        formulas: dict[Node, Any] = {}
        for node, gate in gates.items():
            inputs = [labels[each] if each in labels else formulas[each] for each in gate.inputs]
            if gate.negated:
                formulas[node] = {"not": inputs}
            elif node in labels and len(inputs) == 1:
                formulas[node] = inputs[0]
            else:
                formulas[node] = _formula(gate.k, inputs)
        written = {labels[node]: formulas[node] for node in reversed(named)}
        return {"type": "fault-tree", "gates": written, "top": labels[self._top], "names": names}

    def description(self) -> str:
        return f"the fault tree of {self._top}"

    def modules(self) -> list[Part]:
        return self.remembered("modules", self._find_modules)

    def _find_modules(self) -> list[Part]:
        numbers = {event: place for place, event in enumerate(self.events)}
        powers = {event: (place, 1) for event, place in numbers.items()}
        modules: list[Part] = []
        with Progress(TASK) as progress:
            for module, own in separated(self._gates, self._top, powers):
                structure, inputs = _working(own, module, progress)
                modules.append(Part(structure, tuple(numbers[each] for each in inputs)))
                numbers[module] = len(self.events) + len(modules) - 1
        return modules

    def flatten(self, level: int) -> Diagram:
        if self.monotone:
            return flat_ideal(self.modules(), self.max_states, level)
        return self._failures().dual(self.max_states)

    def _failures(self, most: int | None = None) -> Diagram:
        """The sets of events, or of at `most` so many, with which the top event occurs."""

        def find() -> Diagram:
            tree = simplified(self._gates, self._top)
            own = {node: tree[node] for node in walk(tree, [self._top]) if node in tree}
            powers = {event: (place, 1) for place, event in enumerate(self.events)}
            with Progress(TASK) as progress:
                return module_ideal(own, self._top, powers, TREE_ORDERS, progress, most)

        return self.remembered(("failures", most), find)

    def _coherent(self, most: int | None = None) -> Structure:
        """The tree whose failures are the ideal that those failures generate."""

        def find() -> Structure:
            table = table_for([self._failures(most)])
            cuts = table.diagram(table.generated_by(self._failures(most)))
            return Flat([cuts.dual(self.max_states)], self.max_states)

        return self.remembered(("coherent", most), find)

    def short_cuts(self, order: int) -> MinimalGenerators:
        """All the cuts, if they are quick to find: to keep to an order has a cost of its own."""
        if self.remembered("quick cuts", lambda: is_quick(lambda: self.cuts(1).count)):
            return self.cuts(1)
        return self._coherent(order).cuts(1)

    def written_sets(self, level: int, of_cuts: bool) -> Sets | None:
        gates = simplified(self._gates, self._top)
        if not of_cuts:
            gates = {
                x: Gate(len(gate.inputs) - gate.k + 1, gate.inputs) for x, gate in gates.items()
            }
        powers = {event: (place, 1) for place, event in enumerate(self.events)}
        return multiplied_out(gates, self._top, powers)

    def cuts(self, level: int) -> MinimalGenerators:
        return super().cuts(level) if self.monotone else self._coherent().cuts(level)

    def cut_count(self, level: int) -> int:
        return self.cuts(level).count

    def listed_cuts(self, level: int) -> list[Vector]:
        return super().listed_cuts(level) if self.monotone else self._coherent().listed_cuts(level)


class _Negating(Flat):
    """A module whose diagram is no ideal."""

    monotone = False


def _working(gates: Gates, top: Node, progress: Progress) -> tuple[Structure, list[Node]]:
    """The structure that works while a module's top gate has not occurred, and its inputs."""
    given = [each for gate in gates.values() for each in gate.inputs]
    inputs = list(dict.fromkeys(each for each in given if each not in gates))
    binary = (1,) * len(inputs)
    if not inputs:
        return Flat([Diagram((), UNIT if gates[top].k else ZERO)], ()), []
    negates = any(gate.negated for gate in gates.values())
    if len(given) == len(inputs) and not negates:
        return kth_best(len(inputs) - gates[top].k + 1, binary), inputs
    powers = {each: (place, 1) for place, each in enumerate(inputs)}
    cuts = module_ideal(gates, top, powers, TREE_ORDERS, progress)
    return (_Negating if negates else Flat)([cuts.dual(binary)], binary), inputs


def _gates_with_names(gates: Gates) -> list[Node]:
    """Those that have one, and those that need one lest a file nest too deep to be read."""
    depths: dict[Node, int] = {}
    for node, gate in gates.items():
        depth = 1 + max((depths.get(each, 0) for each in gate.inputs), default=0)
        depths[node] = 0 if isinstance(node, str) or depth > _DEEPEST_FORMULA else depth
    return [node for node, depth in depths.items() if not depth]


def _formula(k: int, inputs: list[Any]) -> Any:
    if not inputs:
        return k == 0
    if k == len(inputs):
        return {"and": inputs}
    return {"or": inputs} if k == 1 else {"atleast": k, "of": inputs}
