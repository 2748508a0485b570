"""Measures of how much each component matters."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import TypeVar

from ...algebra.support.errors import InputError
from ...systems.structures.structure import Structure
from ..laws.independent import Independent
from ..laws.law import Law
from ..rings.arithmetic import Element, Value

MEASURES = (
    "birnbaum",
    "barlow-wu",
    "structural",
    "criticality",
    "fussell-vesely",
    "risk-achievement",
    "risk-reduction",
)
_NEAR_UNDERFLOW = 1e-290
Item = TypeVar("Item")
Result = TypeVar("Result")


def _once_each(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """Alike components share one object, and a long rational is slow to convert."""
    results = {key: function(item) for key, item in {id(i): i for i in items}.items()}
    return [results[id(item)] for item in items]


def _of_the_others(law: Law) -> Callable[[Element], Value]:
    """The result for an event among all components but one."""
    return partial(law.arithmetic.result_among, count=len(law.names) - 1)


def importance(structure: Structure, law: Law, level: int, measure: str) -> list[Value]:
    if measure == "barlow-wu":
        if set(structure.max_states) - {structure.max_level}:
            raise InputError("barlow-wu compares states: the components need those of the system")
        return _once_each(_of_the_others(law), law.critical_at_state(structure, level))
    if measure == "structural":
        uniform = {m: (Fraction(1, m + 1),) * (m + 1) for m in set(law.max_states)}
        law = Independent(
            law.names, law.max_states, law.exact, [uniform[m] for m in law.max_states]
        )
    if measure in ("birnbaum", "structural"):
        result = _of_the_others(law)
        return _once_each(lambda effect: result(effect.birnbaum), law.effects(structure, level))
    pairs = _fractions(structure, law, level, measure)
    if law.arithmetic.in_floats and any(map(_may_have_underflowed, pairs)):
        with law.subtracting() as fine:
            return _ratios(fine, _fractions(structure, fine, level, measure))
    return _ratios(law, pairs)


def _may_have_underflowed(pair: tuple[Element, Element]) -> bool:
    top, bottom = pair
    return bool(bottom < _NEAR_UNDERFLOW or (top < _NEAR_UNDERFLOW and bottom < 1e-100))


def _ratios(law: Law, pairs: list[tuple[Element, Element]]) -> list[Value]:
    return _once_each(lambda pair: law.arithmetic.ratio(*pair), pairs)


def _fractions(
    structure: Structure, law: Law, level: int, measure: str
) -> list[tuple[Element, Element]]:
    """The top and the bottom of each component's ratio."""
    failure = law.chances(structure).chance(level, below=True)
    if law.arithmetic.is_zero(failure) and not law.arithmetic.in_floats:
        raise InputError(f"{measure} divides by the unreliability, which is 0")
    if measure == "fussell-vesely":
        return _once_each(lambda share: (share, failure), law.in_cuts(structure, level))
    effects = law.effects(structure, level)
    if measure == "criticality":
        return _once_each(lambda effect: (effect.saved, failure), effects)
    if measure == "risk-achievement":
        return _once_each(lambda effect: (effect.at_worst, failure), effects)
    return _once_each(lambda effect: (failure, effect.at_best), effects)


def gradient(structure: Structure, law: Law, level: int) -> list[tuple[Value, ...]]:
    """For each component, ∂R/∂P_{i,a} for a = 1..m_i."""
    result = _of_the_others(law)
    if not structure.monotone and law.independent:
        return [(result(each.birnbaum),) for each in law.effects(structure, level)]
    rows = law.critical_states(structure, level)
    return _once_each(lambda row: tuple(map(result, row[1:-1])), rows)
