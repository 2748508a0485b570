"""How often a system falls below a level: each component's falls, weighed by Birnbaum's passes."""

from typing import NamedTuple

from ...algebra.support.errors import InputError
from ...systems.structures.structure import Structure
from ..laws.in_time import InTime
from ..laws.law import Law
from ..rings.arithmetic import Arithmetic, Element


class Falls(NamedTuple):
    ring: Arithmetic
    by_component: list[Element]
    """The rate at which each brings the system below the level."""
    law: InTime

    @property
    def total(self) -> Element:
        return sum(self.by_component[1:], self.by_component[0])


def falls(structure: Structure, given: Law, level: int) -> Falls:
    """A fall from a or above to below a counts where the others make the state a critical."""
    law, rates = InTime.of(given).with_falls()
    found = []
    for critical, own in zip(law.critical_states(structure, level), rates, strict=True):
        found.append(sum(chance * rate for chance, rate in zip(critical[1:-1], own, strict=True)))
    return Falls(law.arithmetic, found, law)


def hazard(structure: Structure, law: Law, level: int) -> tuple[Arithmetic, Element, Element]:
    """The ring, the top and the bottom of the ratio."""
    if law.repaired or law.steady:
        raise InputError("with repair, ask for frequency() or survival(), and not for a hazard")
    found = falls(structure, law, level)
    return found.ring, found.total, found.law.chances(structure).chance(level)


def mean_stay(
    structure: Structure, law: Law, level: int, below: bool
) -> tuple[Arithmetic, Element, Element]:
    """The mean up time or down time in the long run, as a ratio."""
    if not law.repaired:
        raise InputError("mean up and down times need a component with repair; see mean_time()")
    found = falls(structure, InTime.of(law).at(None), level)
    return found.ring, found.law.chances(structure).chance(level, below), found.total
