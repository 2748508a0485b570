"""Measures of how much each component matters."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from ...algebra.support.errors import InputError
from ...systems.structures.structure import Structure
from ..laws.independent import Independent
from ..laws.law import Law
from ..rings.arithmetic import Element, Value, once_each

MEASURES = (
    "birnbaum",
    "barlow-wu",
    "structural",
    "criticality",
    "fussell-vesely",
    "risk-achievement",
    "risk-reduction",
)


def _of_the_others(law: Law) -> Callable[[Element], Value]:
    """The result for an event among all components but one."""
    return partial(law.arithmetic.result_among, count=len(law.names) - 1)


def importance(structure: Structure, law: Law, level: int, measure: str) -> list[Value]:
    if measure == "barlow-wu":
        if set(structure.max_states) - {structure.max_level}:
            raise InputError("barlow-wu compares states: the components need those of the system")
        return once_each(_of_the_others(law), law.critical_at_state(structure, level))
    if measure == "structural":
        uniform = {m: (Fraction(1, m + 1),) * (m + 1) for m in set(law.max_states)}
        law = Independent(
            law.names, law.max_states, law.exact, [uniform[m] for m in law.max_states]
        )
    if measure in ("birnbaum", "structural"):
        result = _of_the_others(law)
        return once_each(lambda effect: result(effect.birnbaum), law.effects(structure, level))
    return law.arithmetic.ratios(
        lambda ring: _fractions(structure, law.using(ring), level, measure)
    )


def _fractions(
    structure: Structure, law: Law, level: int, measure: str
) -> list[tuple[Element, Element]]:
    """The top and the bottom of each component's ratio."""
    failure = law.chances(structure).chance(level, below=True)
    if not law.arithmetic.in_floats and law.arithmetic.is_zero(failure):
        raise InputError(f"{measure} divides by the unreliability, which is 0")
    if measure == "fussell-vesely":
        return once_each(lambda share: (share, failure), law.in_cuts(structure, level))
    effects = law.effects(structure, level)
    if measure == "criticality":
        return once_each(lambda effect: (effect.saved, failure), effects)
    if measure == "risk-achievement":
        return once_each(lambda effect: (effect.at_worst, failure), effects)
    return once_each(lambda effect: (failure, effect.at_best), effects)


def gradient(structure: Structure, law: Law, level: int) -> list[tuple[Value, ...]]:
    """For each component, ∂R/∂P_{i,a} for a = 1..m_i."""
    result = _of_the_others(law)
    if not structure.monotone and law.independent:
        return [(result(each.birnbaum),) for each in law.effects(structure, level)]
    rows = law.critical_states(structure, level)
    return once_each(lambda row: tuple(map(result, row[1:-1])), rows)
