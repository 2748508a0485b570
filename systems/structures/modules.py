"""Systems as parts of systems. Parts share a component by giving it the same name."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.operations import principal
from ...algebra.diagrams.slice_table import table_for
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, brief, unknown

if TYPE_CHECKING:
    from ..system import System

Chain = tuple[list[Diagram], tuple[str, ...], Vector]
"""The ideals of the levels, the names of the components, and their best states."""


class Components:
    """The components of several parts, numbered as they first appear."""

    def __init__(self) -> None:
        self.places: dict[str, int] = {}
        self.max_states: list[int] = []

    def add(self, name: str, max_state: int) -> int:
        place = self.places.setdefault(name, len(self.places))
        if place == len(self.max_states):
            self.max_states.append(max_state)
        elif self.max_states[place] != max_state:
            raise InputError(
                f"component {brief(name)} has the best state {self.max_states[place]} "
                f"in one part and {max_state} in another"
            )
        return place

    def levels(self, part: "System | str", max_state: int) -> list[Diagram]:
        """The ideals of a system, or of one component that has `max_state`."""
        if isinstance(part, str):
            place = self.add(part, max_state)
            return [principal({place: state}) for state in range(1, max_state + 1)]
        places = [self.add(*each) for each in zip(part.names, part.max_states, strict=True)]
        return [ideal._diagram.renumbered(places) for ideal in part._ideals]

    def chain(self, diagrams: Iterable[Diagram]) -> Chain:
        return list(diagrams), tuple(self.places), tuple(self.max_states)


def in_at_least(k: int, parts: Sequence[Diagram]) -> Diagram:
    """The vectors that lie in k or more of the ideals."""
    variables = [variable for part in parts for variable in part.order]
    if len(set(variables)) < len(variables):
        # Parts that overlap must agree on an order, and the largest has most to lose.
        parts = sorted(parts, key=lambda part: -part.size)
    table = table_for(parts)
    return table.diagram(table.at_least(k, map(table.load, parts)))


def composed(outer: Diagram, inner: Mapping[int, Sequence[Diagram]]) -> Diagram:
    """`outer`, with the ideal `inner[x][a − 1]` in the place of x^a."""
    table = table_for(inner[v][e - 1] for v, exponents, _ in outer.layers for e in exponents[1:])
    return table.diagram(table.substitute(outer, lambda v, e: table.load(inner[v][e - 1])))


def substituted(system: "System", parts: Mapping[str, "System"]) -> Chain:
    for name, part in parts.items():
        if name not in system._places:
            raise unknown("component", name, system.names)
        best = system.max_states[system._places[name]]
        if part.max_level != best:
            raise InputError(
                f"component {brief(name)} has states 0..{best}, "
                f"but its module has levels 0..{part.max_level}"
            )
    components = Components()
    inner = {
        place: components.levels(parts.get(name, name), system.max_states[place])
        for name, place in system._places.items()
    }
    return components.chain(composed(ideal._diagram, inner) for ideal in system._ideals)


def arranged(system: "System", max_states: Mapping[str, int]) -> "System":
    """The system over these components, in this order; any new ones are irrelevant."""
    places = {name: place for place, name in enumerate(max_states)}
    numbers = [places[name] for name in system.names]
    diagrams = [ideal._diagram.renumbered(numbers) for ideal in system._ideals]
    return system._like(diagrams, tuple(max_states), tuple(max_states.values()), None)
