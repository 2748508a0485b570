"""Each component's process, the clock that they share, and the instant at which they are seen."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeVar

from ...algebra.support.errors import InputError, inside
from ...algebra.support.polynomials import Expr
from ...systems.structures.components import component_label
from ..processes.process import Process, T, Time
from ..processes.typed_rows import TypedRow
from ..rings.expressions import substituted
from ..rings.rows import read_entry, shown, sign, sure_row, symbols_of
from ..routes.weights import numbered
from .groups import Group

Found = TypeVar("Found")


@dataclass(frozen=True, eq=False)
class Timeline:
    """Component i follows `processes[kinds[i]]`. No parameter holds the clock."""

    names: tuple[str, ...]
    processes: Sequence[Process]
    kinds: Sequence[int]
    clock: Expr = T
    """The symbol for the time, in the unit of the processes."""
    instant: Time = T
    """The clock itself until it is set. None is the steady state."""
    is_rescaled: bool = False
    by_instants: bool = False
    """Open-PSA's convention: "reliability" is about the instant even with repair, and a common
    cause splits a probability, and not a rate."""
    groups: tuple[Group, ...] = ()
    by_member: bool = False
    """Whether each member of a group is asked about, and not only their system."""
    tag: Hashable = None
    """It tells apart the timelines that a ring works out for one model."""
    first_place: int = 0
    """Of its first component, among those of the model."""

    @classmethod
    def of(cls, names: tuple[str, ...], each: Sequence[Process], clock: Expr = T) -> Self:
        places, copies = numbered(map(id, each))  # Hashing every process would be slow.
        firsts, kinds = numbered(each[place].key() for place in places)
        distinct = [each[places[first]] for first in firsts]
        return cls(names, distinct, [kinds[copy] for copy in copies], clock, clock)

    def following(self, each: Sequence[Process]) -> Self:
        """With these processes, one for each component."""
        merged = Timeline.of(self.names, each)
        return replace(self, processes=merged.processes, kinds=merged.kinds)

    @cached_property
    def labels(self) -> list[str]:
        """For each process, that of a component which follows it."""
        return [
            component_label(self.names, place, self.first_place)
            for place in numbered(self.kinds)[0]
        ]

    def each(self, find: Callable[[Process], Found]) -> list[Found]:
        found = []
        for label, process in zip(self.labels, self.processes, strict=True):
            with inside(label):
                found.append(find(process))
        return found

    def by_component(self, of_each_process: Sequence[Found]) -> list[Found]:
        return [of_each_process[kind] for kind in self.kinds]

    @cached_property
    def repaired(self) -> bool:
        return any(process.repaired for process in self.processes)

    @property
    def is_typed(self) -> bool:
        """Whether it has only rows, and no law with a name."""
        return not any(process.kind for process in self.processes)

    def parameters(self) -> set[Expr]:
        factors = (symbols_of(x) for group in self.groups for x in group.factors)
        return set().union(*(process.symbols() for process in self.processes), *factors)

    def holding_up(self, places: Iterable[int], tag: Hashable) -> Self:
        """With these components at their best for good. Any group of theirs is gone."""
        each, held = self.by_component(self.processes), set(places)
        sure = {x.best: TypedRow(sure_row(x.best, x.best), "") for x in self.processes}
        kept = [sure[x.best] if i in held else x for i, x in enumerate(each)]
        groups = tuple(group for group in self.groups if group.members[0] not in held)
        return replace(self.following(kept), groups=groups, tag=(self.tag, tag))

    def at(self, instant: Time) -> Self:
        if instant is None:
            self.each(lambda process: process.require_steady())
        elif sign(instant) < 0 and not self.is_typed:
            raise InputError(f"the time is negative: {shown(instant)}")
        return replace(self, instant=instant)

    def on_clock(self, name: str) -> Self | None:
        """If the instant is c times the symbol of that name: with that as the clock, in units of c.

        So a change of scale is applied once, to the processes.
        """
        symbols = {x.name: x for x in symbols_of(self.instant)} if self.instant is not None else {}
        if name not in symbols or self.instant == self.clock:
            return self if name in symbols else None
        clock, unit = symbols[name], self.instant / symbols[name]
        if any(x.name == name for x in self.parameters() | unit.free_symbols) or unit.is_negative:
            return None
        processes = self.each(lambda process: process.rescaled(unit, clock))
        return replace(
            self,
            processes=processes,
            clock=clock,
            instant=clock,
            is_rescaled=self.is_rescaled or unit != 1,
        )

    def set_to(self, instant: Time) -> Self:
        """An instant such as 8760·y or a·t is a change of scale. Any other is just an instant."""
        moved, names = self.at(instant), {x.name for x in symbols_of(instant or 0 * T)}
        return moved.on_clock(names.pop() if len(names) == 1 else self.clock.name) or moved

    def with_values(self, values: Mapping[str, Expr]) -> Self:
        pairs = zip(self.processes, self.labels, strict=True)
        processes = [process.with_values(values, label) for process, label in pairs]
        instant = self.instant
        if instant is not None and symbols_of(instant):
            instant = read_entry(substituted(instant, values, "the time"), "the time")
        groups = (
            x.with_values(values, component_label(self.names, x.members[0])) for x in self.groups
        )
        return replace(self.following(self.by_component(processes)), groups=tuple(groups)).set_to(
            instant
        )
