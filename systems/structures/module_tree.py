"""A structure's modules as a tree, with some sets of components that must not be parted."""

from collections import Counter
from collections.abc import Container, Sequence

from networkx.utils import UnionFind

from ...algebra.diagrams.operations import principal
from ...algebra.support.arrays import Vector
from .composition import Composition
from .counted import kth_best, rank_of
from .flat import Flat
from .structure import Part, Structure


class ModuleTree:
    """Its nodes are the components, and then its parts, each after its inputs.

    A series or parallel part is split further: the inputs that some sets tie together become a
    part of their own.
    """

    def __init__(self, structure: Structure, ties: Sequence[Vector] = ()) -> None:
        self.count = count = len(structure.max_states)
        self.parts: dict[int, Part] = {}
        self.closed: dict[int, list[int]] = {}
        """Each part that holds every set either whole or not at all, with the sets that no
        smaller such part holds."""
        self._best, self._ties = list(structure.max_states), ties
        self._open = {i: Counter([k]) for k, tie in enumerate(ties) for i in tie}
        """For a node, how many members it has of each set that is not closed yet."""
        given, nodes = _modules(structure), list(range(count))
        for own, inputs in given:
            moved = [nodes[i] for i in inputs]
            k, best = rank_of(own), sorted(own.max_states)
            is_plain = k in (1, len(inputs)) and own.max_level == best[-1 if k == 1 else 0]
            if is_plain and len(tied := self._tied(moved)) > 1:
                moved = [each[0] if len(each) == 1 else self._joined(each, k == 1) for each in tied]
                own = kth_best(1 if k == 1 else len(moved), tuple(self._best[i] for i in moved))
            nodes.append(self._added(own, moved))
        self._whole, used = nodes[-1], {i for part in given for i in part.inputs}
        if unused := [i for i in range(count) if i not in used]:  # The whole takes them in.
            nodes = [self._whole, *unused]
            ideals = [principal({0: j}) for j in range(1, structure.max_level + 1)]
            self._added(Flat(ideals, tuple(self._best[i] for i in nodes)), nodes)
        self.top = len(self._best) - 1

    def _tied(self, nodes: list[int]) -> list[list[int]]:
        joined = UnionFind(nodes)
        firsts: dict[int, int] = {}
        for node in nodes:
            joined.union(node, *(firsts.setdefault(k, node) for k in self._open.get(node, ())))
        return sorted(map(sorted, joined.to_sets())) if firsts else [nodes]

    def _joined(self, nodes: list[int], is_parallel: bool) -> int:
        best = tuple(self._best[i] for i in nodes)
        return self._added(kth_best(1 if is_parallel else len(nodes), best), nodes)

    def _added(self, structure: Structure, inputs: list[int]) -> int:
        number, met = len(self._best), Counter[int]()
        self.parts[number] = Part(structure, tuple(inputs))
        self._best.append(structure.max_level)
        for i in inputs:
            met.update(self._open.pop(i, ()))
        if all(len(self._ties[k]) == seen for k, seen in met.items()):
            self.closed[number] = list(met)
        else:
            self._open[number] = met
        return number

    def module(self, top: int, leaves: Container[int] = ()) -> tuple[Structure, Vector]:
        """What lies under a node, down to components and to these nodes; and those inputs."""
        if top < self.count:
            return kth_best(1, (self._best[top],)), (top,)
        own, inputs = [], []
        for node in (waiting := [top]):  # The list grows meanwhile.
            if node < self.count or node in leaves:
                inputs.append(node)
            else:
                own.append(node)
                waiting += self.parts[node].inputs
        inputs.sort()
        places = {node: i for i, node in enumerate([*inputs, *sorted(own)])}
        parts = (self.parts[node] for node in sorted(own))
        listed = [Part(x, tuple(map(places.__getitem__, y))) for x, y in parts]
        return Composition(listed, tuple(self._best[i] for i in inputs)), tuple(inputs)

    def series_factors(self) -> list[int]:
        """The nodes that reach a level, all together, just when the whole does."""
        found = []
        for node in (
            waiting := [self._whole if self._whole in self.closed else self.top]
        ):  # The list grows meanwhile.
            own, inputs = self.parts.get(node, (None, ()))
            is_series = own is not None and rank_of(own) == len(inputs)
            if is_series and not self.closed[node]:
                waiting += inputs
            else:
                found.append(node)
        return found


def _modules(structure: Structure) -> Sequence[Part]:
    whole = Part(structure, tuple(range(len(structure.max_states))))
    return structure.modules() or [whole]
