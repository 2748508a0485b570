"""How much each component matters. docs/bounds-and-importance.md defines each measure.

Below, Q is the unreliability, and Q⁻ and Q⁺ are Q with one component forced to its worst and to
its best state. For independent components all of these follow from the critical states, which one
pass gives. Dependent ones need a diagram each; forcing one leaves the law of the others as it was.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeVar

from ...algebra.diagrams.reduction import restricted
from ...algebra.support.errors import InputError
from ...algebra.support.progress import Progress
from ...systems.analysis.classes import critical_at_state
from ...systems.structures.structure import Structure
from ..laws.independent import Independent
from ..laws.law import Law
from ..rings.arithmetic import Arithmetic, Element, Value, once_each
from ..routes import choice
from ..routes.flat import Critical
from ..routes.weights import numbered
from . import needs
from .first_failure import barlow_proschan
from .needs import measure
from .solution import Solution

Found = TypeVar("Found")


class Effect(NamedTuple):
    birnbaum: Element
    """Q⁻ − Q⁺."""
    at_worst: Element
    at_best: Element
    reduction: Element
    """Q − Q⁺."""


def _from_critical_states(
    structure: Structure, law: Law, level: int, find: Callable[[int, Critical], Found]
) -> list[Found]:
    """`find` of each component and its critical states; once for all that are alike."""
    rows = choice.critical_states(structure, law, level)
    firsts, numbers = numbered(zip(map(id, rows), law.weights.types, strict=True))
    found = [find(i, rows[i]) for i in firsts]
    return [found[number] for number in numbers]


def _by_forcing(structure: Structure, law: Law, level: int) -> list[Effect]:
    ideal = structure.reaching(level)
    failure, zero = law.probability(ideal, outside=True), law.one * 0
    effects = [Effect(zero, failure, failure, zero)] * len(law.names)
    for i in Progress("forcing each component").over(ideal.order):
        worst, best = restricted(ideal, i, 0), restricted(ideal, i, law.max_states[i])
        at_worst, at_best = (law.probability(each, True) for each in (worst, best))
        birnbaum, reduction = law.event([best], [worst]), law.event([best], [ideal])
        if not structure.monotone:  # Mending it can also do harm.
            birnbaum -= law.event([worst], [best])
            reduction -= law.event([ideal], [best])
        effects[i] = Effect(birnbaum, at_worst, at_best, reduction)
    return effects


def _of_joint_rows(by_state: list[Critical]) -> Effect:
    """From a component's critical states, jointly with each state of its own."""
    birnbaum, at_best = sum(sum(row[1:-1]) for row in by_state), sum(row[-1] for row in by_state)
    reduction = sum(sum(row[a + 1 : -1]) for a, row in enumerate(by_state))
    return Effect(birnbaum, at_best + birnbaum, at_best, reduction)


def _effects(structure: Structure, law: Law, level: int) -> list[Effect]:
    def find(own: Law) -> list[Effect]:
        def effect(i: int, critical: Critical) -> Effect:
            gains, at_best = critical[1:-1], critical[-1]
            reduction = sum(gain * own.weights.split(i, a)[0] for a, gain in enumerate(gains, 1))
            return Effect(sum(gains), at_best + sum(gains), at_best, reduction)

        if own.independent:
            return _from_critical_states(structure, own, level, effect)
        if choice.has_critical_states(structure, own):
            return once_each(_of_joint_rows, choice.critical_by_state(structure, own, level))
        return _by_forcing(structure, own, level)

    if structure.monotone:
        return find(law)
    size = len(Effect._fields)
    found = law.arithmetic.differences(
        lambda ring: [x for each in find(law.using(ring)) for x in each], size * len(law.names)
    )
    return [Effect(*found[i : i + size]) for i in range(0, len(found), size)]


def _in_cuts(structure: Structure, law: Law, level: int) -> list[Element]:
    """For each component, the chance that a minimal cut that holds it occurs."""
    shares = [law.one * 0] * len(law.names)
    if (bars := choice.cut_states(structure, law, level)) is not None:

        def share(i: int, critical: Critical) -> Element:
            each = enumerate(critical[1:] if bars[i] else (), 1)
            return sum((x * law.weights.split(i, min(a, bars[i]))[0] for a, x in each), shares[i])

        return _from_critical_states(structure, law, level, share)
    with Progress("finding each component's cuts", len(law.names)) as progress:
        for i, cuts in structure.cuts(level).ideals_by_variable():
            shares[i] = law.probability(cuts.dual(law.max_states), outside=True)
            progress.advance()
    return shares


def _of_the_others(law: Law) -> Callable[[Element], Value]:
    """The result for an event among all components but one."""
    return partial(law.arithmetic.result_among, count=len(law.names) - 1)


@measure(by_member=True)
def birnbaum(solution: Solution, level: int) -> list[Value]:
    """Q⁻ − Q⁺ (Birnbaum, 1969)."""
    solution.require_expandable(level)
    result, effects = (
        _of_the_others(solution.law),
        _effects(solution.structure, solution.law, level),
    )
    return once_each(lambda effect: result(effect.birnbaum), effects)


@measure()
def structural(solution: Solution, level: int) -> list[Value]:
    """Birnbaum's measure, with all states equally likely."""
    best = solution.structure.max_states
    uniform = {m: (Fraction(1, m + 1),) * (m + 1) for m in set(best)}
    law = Independent(solution.names, best, solution.exact, [uniform[m] for m in best])
    return birnbaum(solution.with_law(law), level)


def against_the_risk(
    solution: Solution, level: int, pairs: Callable[[Law, Element], list[tuple[Element, Element]]]
) -> list[Value]:
    """`pairs` takes the law in a ring and Q, and gives the top and the bottom of each ratio."""
    solution.require_expandable(level)

    def find(ring: Arithmetic) -> list[tuple[Element, Element]]:
        law = solution.law.using(ring)
        failure = choice.chances(solution.structure, law).chance(level, below=True)
        if not (ring.in_floats or solution.is_swept) and ring.is_zero(failure):
            raise InputError("this measure divides by the unreliability, which is 0")
        return pairs(law, failure)

    return solution.law.arithmetic.ratios(find)


def _of_effects(
    solution: Solution, level: int, pair: Callable[[Effect, Element], tuple[Element, Element]]
) -> list[Value]:
    def pairs(law: Law, failure: Element) -> list[tuple[Element, Element]]:
        return once_each(lambda x: pair(x, failure), _effects(solution.structure, law, level))

    return against_the_risk(solution, level, pairs)


@measure(by_member=True)
def criticality(solution: Solution, level: int) -> list[Value]:
    """(Q − Q⁺) / Q."""
    return _of_effects(solution, level, lambda effect, failure: (effect.reduction, failure))


@measure(by_member=True)
def risk_achievement(solution: Solution, level: int) -> list[Value]:
    """Q⁻ / Q."""
    return _of_effects(solution, level, lambda effect, failure: (effect.at_worst, failure))


@measure(by_member=True)
def risk_reduction(solution: Solution, level: int) -> list[Value]:
    """Q / Q⁺."""
    return _of_effects(solution, level, lambda effect, failure: (failure, effect.at_best))


@measure(needs.monotone, by_member=True)
def fussell_vesely(solution: Solution, level: int) -> list[Value]:
    """P(a minimal cut that holds the component occurs) / Q."""

    def pairs(law: Law, failure: Element) -> list[tuple[Element, Element]]:
        return once_each(lambda x: (x, failure), _in_cuts(solution.structure, law, level))

    return against_the_risk(solution, level, pairs)


@measure(needs.monotone, by_member=True)
def barlow_wu(solution: Solution, state: int) -> list[Value]:
    """P(the others are such that x_i = j just when φ = j) (Barlow and Wu, 1978)."""
    structure, law = solution.structure, solution.law
    solution.require_expandable(max(state, 1))
    if set(structure.max_states) - {structure.max_level}:
        raise InputError("barlow-wu compares states: the components need those of the system")
    found = choice.critical_at_state(structure, law, state)
    if found is None:
        each = Progress("forcing each component").over(range(len(law.names)))
        found = [law.event(*critical_at_state(structure, i, state)) for i in each]
    return once_each(_of_the_others(law), found)


@measure(needs.independent)
def gradient(solution: Solution, level: int) -> list[Value]:
    """∂R/∂P_{i,a}, for a = 1..m_i of one component after the other."""
    structure, result = solution.structure, _of_the_others(solution.law)
    if not structure.monotone:
        return birnbaum(solution, level)
    solution.require_expandable(level)
    rows = choice.critical_states(structure, solution.law, level)
    return [x for row in once_each(lambda row: list(map(result, row[1:-1])), rows) for x in row]


IMPORTANCES = {
    each.name.replace("_", "-"): each
    for each in (
        *(birnbaum, barlow_wu, structural, criticality, fussell_vesely),
        *(risk_achievement, risk_reduction, barlow_proschan),
    )
}
