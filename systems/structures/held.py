"""A structure with some components held in given states: a term of the pivotal decomposition."""

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction

from ...algebra.diagrams.diagram import UNIT, ZERO, Diagram
from ...algebra.diagrams.reduction import restricted
from ...algebra.support.arrays import Vector
from .flat import Flat
from .structure import Arguments, Part, Structure


def held(structure: Structure, states: Mapping[int, int]) -> Structure:
    """The held components keep their places, and no longer matter."""
    if not states:
        return structure
    if isinstance(structure, _Held):
        return _Held(structure.inner, {**states, **structure.states})
    return structure.given(states) if structure.can_simplify else _Held(structure, states)


def _constant(state: int, best: int) -> Structure:
    return Flat([Diagram((), UNIT if a <= state else ZERO) for a in range(1, best + 1)], ())


class _Held(Structure):
    def __init__(self, inner: Structure, states: Mapping[int, int]) -> None:
        super().__init__(inner.max_states, inner.max_level)
        self.inner, self.states = inner, dict(sorted(states.items()))

    def performances(self) -> Sequence[Fraction] | None:
        return self.inner.performances()

    def has_own_scale(self) -> bool:
        return self.inner.has_own_scale()

    def is_told_by_failures(self) -> bool:
        return self.inner.is_told_by_failures()

    def attributes(self) -> Sequence[Mapping[str, object]] | None:
        return self.inner.attributes()

    def state(self, vector: Vector) -> int:
        return self.inner.state(tuple(self.states.get(i, a) for i, a in enumerate(vector)))

    def key(self) -> Hashable:
        return "held", self.inner.key(), tuple(self.states.items())

    def arguments(self, names: Sequence[str]) -> Arguments:
        given = {names[i]: a for i, a in self.states.items()}
        return self.inner.arguments(names) | {"given": given}

    def description(self) -> str:
        return f"{self.inner.description()}, with {len(self.states):,} held in given states"

    def modules(self) -> Sequence[Part]:
        return self.remembered("modules", self._find_modules)

    def _find_modules(self) -> list[Part]:
        """A constant part takes the place of each held component."""
        count, shift = len(self.max_states), len(self.states)
        places = {i: count + k for k, i in enumerate(self.states)}
        parts = [Part(_constant(a, self.max_states[i]), ()) for i, a in self.states.items()]
        for structure, inputs in self.inner.modules() or [Part(self.inner, tuple(range(count)))]:
            moved = (places.get(i, i) if i < count else i + shift for i in inputs)
            parts.append(Part(structure, tuple(moved)))
        return parts

    def flatten(self, level: int) -> Diagram:
        ideal = self.inner.reaching(level)
        for component, state in self.states.items():
            ideal = restricted(ideal, component, state)
        return ideal

    def dual(self) -> Structure:
        mirrored = {i: self.max_states[i] - a for i, a in self.states.items()}
        return self.remembered("dual", lambda: _Held(self.inner.dual(), mirrored))
