"""Measures of how much each component matters."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.reduction import restricted
from ...algebra.support.errors import InputError
from ...systems import System
from ...systems.analysis.classes import critical_at_state
from ..laws.independent import Independent
from ..laws.law import Law
from ..laws.sensitivity import Sensitivities, sensitivities
from ..rings.arithmetic import Element

MEASURES = (
    "birnbaum",
    "barlow-wu",
    "structural",
    "criticality",
    "fussell-vesely",
    "risk-achievement",
    "risk-reduction",
)


class _Effect(NamedTuple):
    """Of forcing one component to its worst or its best state."""

    birnbaum: Element
    at_worst: Element
    at_best: Element
    saved: Element
    """The unreliability, less that at its best."""


def _accurately(
    law: Independent, ideal: Diagram, finish: Callable[[Independent, Sensitivities], Any]
) -> Any:
    found = sensitivities(law, ideal)
    if found.accurate:
        return finish(law, found)
    with law.subtracting() as fine:
        return finish(fine, sensitivities(fine, ideal))


def _from_effects(law: Law, ideal: Diagram, measure: str, effects: dict[int, _Effect]) -> list[Any]:
    failure, zero = law.probability(ideal, outside=True), law.one * 0
    result, ratio = law.arithmetic.result, law.arithmetic.ratio
    formulas: dict[str, Callable[[_Effect], Any]] = {
        "birnbaum": lambda effect: result(effect.birnbaum),
        "criticality": lambda effect: ratio(effect.saved, failure),
        "risk-achievement": lambda effect: ratio(effect.at_worst, failure),
        "risk-reduction": lambda effect: ratio(failure, effect.at_best),
    }
    if measure != "birnbaum":
        _require_failure(law, failure, measure)
    none = _Effect(zero, failure, failure, zero)
    return [formulas[measure](effects.get(i, none)) for i in range(len(law.names))]


def _require_failure(law: Law, failure: Element, measure: str) -> None:
    if law.arithmetic.result(failure) == 0:
        raise InputError(f"{measure} divides by the unreliability, which is 0")


def _by_forcing(law: Law, ideal: Diagram, measure: str) -> list[Any]:
    def finish(law: Independent, found: Sensitivities) -> list[Any]:
        effects = {
            i: _Effect(
                sum(gains.values()),
                found.at_worst[i],
                found.at_best[i],
                sum(gain * law.split(i, a)[0] for a, gain in gains.items()),
            )
            for i, gains in found.gains.items()
        }
        return _from_effects(law, ideal, measure, effects)

    if isinstance(law, Independent):
        return list(_accurately(law, ideal, finish))
    effects = {}
    for i in ideal.order:
        worst, best = restricted(ideal, i, 0), restricted(ideal, i, law.max_states[i])
        at_worst, at_best = (law.probability(each, outside=True) for each in (worst, best))
        birnbaum, saved = law.event([best], [worst]), law.event([best], [ideal])
        effects[i] = _Effect(birnbaum, at_worst, at_best, saved)
    return _from_effects(law, ideal, measure, effects)


def _fussell_vesely(system: System, law: Law, level: int) -> list[Any]:
    failure = law.probability(system._diagram(level), outside=True)
    _require_failure(law, failure, "fussell-vesely")
    shares = [law.one * 0] * len(law.names)
    for i, cuts in system._cut_ideal(level)._minimal.ideals_by_variable():
        shares[i] = law.probability(cuts.dual(system.max_states), outside=True)
    return [law.arithmetic.ratio(share, failure) for share in shares]


def _barlow_wu(system: System, law: Law, state: int) -> list[Any]:
    if set(system.max_states) - {system.max_level}:
        raise InputError("barlow-wu compares states: the components need those of the system")
    if state in (0, system.max_level) and isinstance(law, Independent):
        level = max(state, 1)  # One level decides, as in Natvig's (5.7) and (5.9).
        return [gains[level - 1] for gains in gradient(law, system._diagram(level))]
    events = (critical_at_state(system, i, state) for i in range(len(law.names)))
    return [law.arithmetic.result(law.event(*event)) for event in events]


def importance(system: System, law: Law, level: int, measure: str) -> list[Any]:
    if measure == "barlow-wu":
        return _barlow_wu(system, law, level)
    if measure == "fussell-vesely":
        return _fussell_vesely(system, law, level)
    if measure == "structural":
        uniform = {m: (Fraction(1, m + 1),) * (m + 1) for m in set(system.max_states)}
        law = Independent(system, law.exact, [uniform[m] for m in system.max_states])
        measure = "birnbaum"
    return _by_forcing(law, system._diagram(level), measure)


def gradient(law: Law, ideal: Diagram) -> list[tuple[Any, ...]]:
    """For each component, ∂R/∂P_{i,a} for a = 1..m_i."""
    if not isinstance(law, Independent):
        raise InputError("the gradient in the P_{i,a} needs independent components")

    def finish(law: Independent, found: Sensitivities) -> list[tuple[Any, ...]]:
        zero, result = law.one * 0, law.arithmetic.result
        return [
            tuple(result(found.gains.get(i, {}).get(a, zero)) for a in range(1, best + 1))
            for i, best in enumerate(law.max_states)
        ]

    return list(_accurately(law, ideal, finish))
