"""Which part has failed: by Bayes' rule, P(X_i = a | φ < j) = P(X_i = a, φ < j) / P(φ < j)."""

from ...algebra.diagrams.operations import principal
from ...algebra.support.progress import Progress
from ...systems.structures.structure import Structure
from ..laws.law import Law
from ..rings.arithmetic import Element, Value
from ..routes import choice
from .importance import against_the_risk
from .needs import measure
from .solution import Solution


def _with_the_failure(structure: Structure, law: Law, level: int) -> list[list[Element]]:
    """For each component and state, the chance that it is in it and the level is missed."""
    if choice.has_critical_states(structure, law) and structure.monotone:
        each = choice.critical_by_state(structure, law, level)
        return [[sum(row[a + 1 :]) for a, row in enumerate(rows)] for rows in each]
    ideal = structure.reaching(level)

    def chance(i: int, a: int) -> Element:
        above = [principal({i: a + 1})] if a < law.max_states[i] else []
        return law.event([principal({i: a} if a else {})], [ideal, *above])

    each_one = Progress("conditioning on each component").over(range(len(law.names)))
    return [[chance(i, a) for a in range(law.max_states[i] + 1)] for i in each_one]


@measure(by_member=True)
def diagnosis(solution: Solution, level: int) -> list[Value]:
    """For a = 0..m_i of one component after the other."""

    def pairs(law: Law, failure: Element) -> list[tuple[Element, Element]]:
        rows = _with_the_failure(solution.structure, law, level)
        return [(chance, failure) for row in rows for chance in row]

    return against_the_risk(solution, level, pairs)
