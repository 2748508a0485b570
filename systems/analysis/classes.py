"""Natvig's classes of coherent systems, decided on the ideals.

Component i decides level j between its states a − 1 and a exactly when a is one of
the exponents of its layer in I_j. So most of the definitions need no search.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...algebra.diagrams.diagram import ZERO, Diagram
from ...algebra.diagrams.operations import is_subset, select
from ...algebra.diagrams.reduction import restricted
from ...algebra.support.errors import InputError, as_list, whole_number
from ...algebra.typesetting.lines import INDENT, PAGE, Row, aligned, word_lines
from ...algebra.typesetting.notation import latex_words, printable
from ...algebra.typesetting.widths import words_width
from ..structures.structure import Structure

_CLASSES = ("type_1", "type_2", "barlow_wu", "el_neweihi", "modified_type_1")
_PRINTED = {"barlow_wu": "Barlow–Wu", "el_neweihi": "El-Neweihi"}


@dataclass(frozen=True, repr=False)
class Classification:
    """What `System.classify` finds: a boolean a class, and `reasons` for the false ones.

    Examples
    --------
    >>> k_out_of_n(2, n=3, max_state=2).classify().barlow_wu
    True
    """

    type_1: bool
    """Each step of each component can decide the level of the same number."""
    type_2: bool
    """Type 1, and each level j is a binary system in the components that reach the state j."""
    barlow_wu: bool
    """Type 2, with the same binary system at every level."""
    el_neweihi: bool
    """Type 1, and each component can be what puts the system in just the state j, for each j."""
    modified_type_1: bool
    """Type 1, but components may have fewer states than the system."""
    reasons: Mapping[str, str]
    """For each class that the system is not in, why not."""
    irrelevant: tuple[str, ...]
    """The components that decide no level."""

    def _verdicts(self) -> list[tuple[str, str]]:
        return [(c, f"no: {self.reasons[c]}" if c in self.reasons else "yes") for c in _CLASSES]

    def __repr__(self) -> str:
        return "\n".join(f"{name:16} {printable(verdict)}" for name, verdict in self._verdicts())

    def _repr_latex_(self) -> str:
        rows, room = [], PAGE - max(map(words_width, _CLASSES)) - 2 * INDENT
        for name, verdict in self._verdicts():
            first, *others = (rf"\quad {line}" for line in word_lines(verdict, room))
            rows += [
                Row(latex_words(_PRINTED.get(name, name.replace("_", " "))), first),
                *(Row("", x) for x in others),
            ]
        return f"${aligned(rows)}$"


def irrelevant(
    structure: Structure, names: Sequence[str], levels: Sequence[int]
) -> tuple[str, ...]:
    relevant = {place for level in levels for place in structure.relevant(level)}
    return tuple(name for place, name in enumerate(names) if place not in relevant)


def classify(structure: Structure, names: Sequence[str], state_sets: Any) -> Classification:
    top = structure.max_level
    type_1 = _other_states(structure, names) or _incoherent(
        structure, names, [range(top + 1)] * len(names)
    )
    type_2 = type_1 or other_threshold(structure, names)
    barlow_wu = type_2 or _other_structure(structure)
    if state_sets is None and (widest := max(structure.max_states, default=0)) > top:
        modified = f"a component has states 0..{widest}, more than the system's 0..{top}"
    else:
        modified = _incoherent(structure, names, _read_state_sets(structure, names, state_sets))
    reasons = (
        type_1,
        type_2,
        barlow_wu,
        type_1 or (barlow_wu and _never_critical(structure, names)),
        modified,
    )
    return Classification(
        **{name: not reason for name, reason in zip(_CLASSES, reasons, strict=True)},
        reasons={name: reason for name, reason in zip(_CLASSES, reasons, strict=True) if reason},
        irrelevant=irrelevant(structure, names, range(1, top + 1)),
    )


def _read_state_sets(structure: Structure, names: Sequence[str], given: Any) -> list[Sequence[int]]:
    top = structure.max_level
    if given is None:
        return [[*range(best), top] for best in structure.max_states]
    sets = as_list(given, "state_sets")
    if len(sets) != len(names):
        raise InputError(f"state_sets has {len(sets)} entries for {len(names)} components")
    result: list[Sequence[int]] = []
    for name, best, each in zip(names, structure.max_states, sets, strict=True):
        what = f"the state set of {name}"
        states = sorted({whole_number(a, what, 0, top) for a in as_list(each, what, ordered=False)})
        if len(states) != best + 1 or states[0] != 0 or states[-1] != top:
            raise InputError(f"{what} must have {best + 1} states, among them 0 and {top}")
        result.append(states)
    return result


def _other_states(structure: Structure, names: Sequence[str]) -> str:
    for name, best in zip(names, structure.max_states, strict=True):
        if best != structure.max_level:
            return f"{name} has states 0..{best}, but the system has 0..{structure.max_level}"
    return ""


def _incoherent(
    structure: Structure, names: Sequence[str], state_sets: Sequence[Sequence[int]]
) -> str:
    """Why definition 6.1 fails; with full state sets, that is definition 2.2."""
    for level in range(1, structure.max_level + 1):
        diagram = structure.ideal(level)
        least = [bisect_left(states, level) for states in state_sets]
        if not diagram.contains(least):
            return f"every component can be at level {level} with the system below it"
        if diagram.contains([state - 1 for state in least]):
            return f"every component can be below level {level} with the system at or above it"
        exponents = diagram.exponents
        for place, (name, state) in enumerate(zip(names, least, strict=True)):
            if state not in exponents.get(place, ()):
                return f"raising {name} from {state - 1} to {state} never decides level {level}"
    return ""


def other_threshold(structure: Structure, names: Sequence[str]) -> str:
    """Why some level j is not a function of the indicators x_i ≥ j alone."""
    for level in range(1, structure.max_level + 1):
        for variable, exponents, _ in structure.ideal(level).layers:
            for state in sorted(set(exponents) - {0, level}):
                return f"level {level} also depends on whether {names[variable]} ≥ {state}"
    return ""


def _other_structure(structure: Structure) -> str:
    for level in range(1, structure.max_level):
        if not is_subset(*(structure.ideal(j).at_threshold(1) for j in (level, level + 1))):
            return f"levels {level} and {level + 1} have different binary structures"
    return ""


def critical_at_state(
    structure: Structure, place: int, state: int
) -> tuple[list[Diagram], list[Diagram]]:
    """The ideals that the other components must be in, and out of, for x_i = j ⇔ φ = j."""
    reached, passed = structure.ideal(state), structure.ideal(state + 1)
    inside, outside = [restricted(reached, place, state)], [restricted(passed, place, state)]
    if state > 0:
        outside.append(restricted(reached, place, state - 1))
    if state < structure.max_level:
        inside.append(restricted(passed, place, state + 1))
    return inside, outside


def _never_critical(structure: Structure, names: Sequence[str]) -> str:
    """Why El-Neweihi's condition fails. At the states 0 and M, type 1 already implies it."""
    for place, name in enumerate(names):
        for state in range(1, structure.max_level):
            if select(*critical_at_state(structure, place, state)).root == ZERO:
                return f"{name} is never critical at state {state}"
    return ""
