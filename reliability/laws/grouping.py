"""Reading a group that shares repair crews, or a load."""

from dataclasses import replace
from fractions import Fraction

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, as_list, whole_number
from ...systems.structures.components import component_label, place_of
from ...systems.structures.structure import Structure
from ..rings.rows import Row, symbols_of
from .clocks import on
from .groups import Group, constant_rates, read_factors
from .law import Law
from .timeline import Timeline


def _members(law: Law, given: object, ordered: bool, need: str) -> tuple[Timeline, Vector]:
    places = {name: place for place, name in enumerate(law.names)}
    members = tuple(place_of(x, places) for x in as_list(given, "the group", ordered=ordered))
    if not members:
        raise InputError("the group has no component")
    timeline = law.timeline
    taken = {i for group in (timeline.groups if timeline else ()) for i in group.members}
    for i in members:
        label = component_label(law.names, i)
        if i in taken:
            raise InputError(f"{label} stands twice, or is in another group of crews or of a load")
        taken.add(i)
        if timeline is None or constant_rates(timeline.processes[timeline.kinds[i]]) is None:
            raise InputError(f"{label} must be binary, start up, and have {need}")
    assert timeline is not None
    return timeline, members


def _with_group(
    structure: Structure, law: Law, timeline: Timeline, members: Vector, crews: int, factors: Row
) -> Law:
    if crews >= len(members) and set(factors) == {1}:
        return law
    roles = structure.roles() if structure.monotone else range(len(law.names))
    group = Group(members, min(crews, len(members)), factors, tuple(roles[i] for i in members))
    return on(law, replace(timeline, groups=(*timeline.groups, group)))


def with_repair_crews(structure: Structure, law: Law, names: object, crews: object) -> Law:
    timeline, members = _members(law, names, True, "constant rates, as from repairable(...)")
    for i in members:
        if not timeline.processes[timeline.kinds[i]].repaired:
            raise InputError(f"{component_label(law.names, i)} is not repaired, and needs no crew")
    count = whole_number(crews, "the number of crews", 1)
    return _with_group(structure, law, timeline, members, count, (Fraction(1),) * len(members))


def with_load_sharing(structure: Structure, law: Law, names: object, factors: object) -> Law:
    timeline, members = _members(law, names, False, "a constant rate, as from exponential(...)")
    label, listed = component_label(law.names, members[0]), as_list(factors, "the factors")
    if len(listed) != len(members):
        raise InputError(
            f"the group of {label} needs {len(members)} factors, for 0 to {len(members) - 1} "
            f"failed members, and has {len(listed)}"
        )
    read = read_factors(listed, label)
    if any(x.name == timeline.clock.name for factor in read for x in symbols_of(factor)):
        raise InputError(f"{label}: the factors of its load must not depend on the time")
    return _with_group(structure, law, timeline, tuple(sorted(members)), len(members), read)
