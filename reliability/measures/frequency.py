"""How often a system falls below a level.

Its failure intensity is w = Σ_i Σ_a (∂R/∂P_{i,a}) · w_{i,a}, where w_{i,a} is the rate at which
component i falls from a or above to below a. For binary components that is Birnbaum's importance
times their own intensity (Rausand and Høyland, System Reliability Theory, chapter 9).
"""

from collections.abc import Callable
from typing import NamedTuple

from ...systems.structures.structure import Structure
from ..laws.in_time import InTime
from ..rings.arithmetic import Element, Value
from ..routes import choice
from . import needs
from .history import at_its_instant, in_the_long_run
from .needs import measure
from .solution import Solution


class Intensities(NamedTuple):
    law: InTime
    """In their ring."""
    by_component: list[Element]
    """The rate at which each brings the system below the level."""

    @property
    def total(self) -> Element:
        return sum(self.by_component[1:], self.by_component[0])


def intensities(structure: Structure, given: InTime, level: int) -> Intensities:
    law, rates = given.with_intensities()
    return Intensities(law, choice.intensities(structure, law, level, rates))


def _ratios(
    structure: Structure,
    law: InTime,
    level: int,
    pairs: Callable[[Intensities], list[tuple[Element, Element]]],
) -> list[Value]:
    law = law.with_intensities()[0]
    return law.arithmetic.ratios(lambda ring: pairs(intensities(structure, law.using(ring), level)))


@measure(needs.monotone)
def frequency(solution: Solution, level: int) -> Value:
    structure, law = solution.structure, at_its_instant(solution.law)
    if law.arithmetic.is_exact:
        found = intensities(structure, law, level)
        return found.law.arithmetic.result(found.total)
    return _ratios(structure, law, level, lambda w: [(w.total, w.law.one)])[0]


@measure(needs.monotone, needs.no_repair)
def hazard(solution: Solution, level: int) -> Value:
    """h = w / R."""
    structure, law = solution.structure, at_its_instant(solution.law)
    return _ratios(
        structure, law, level, lambda w: [(w.total, choice.chances(structure, w.law).chance(level))]
    )[0]


@measure(needs.monotone, needs.repair)
def mean_stay(solution: Solution, level: int, below: bool) -> Value:
    """In the steady state, the mean up time is A / w, and the mean down time (1 − A) / w."""
    structure = solution.structure
    return _ratios(
        structure,
        in_the_long_run(solution.law),
        level,
        lambda w: [(choice.chances(structure, w.law).chance(level, below), w.total)],
    )[0]


def shares_of_failures(solution: Solution, level: int) -> list[Value]:
    """Barlow and Proschan's importance in the steady state: w_i / w."""

    def shares(found: Intensities) -> list[tuple[Element, Element]]:
        total = found.total
        return [(own, total) for own in found.by_component]

    return _ratios(solution.structure, in_the_long_run(solution.law), level, shares)
