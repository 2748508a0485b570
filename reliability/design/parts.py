"""The laws of the parts of a design, at the time for which it is made."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import sympy
from flint import fmpq

from ...algebra.diagrams.diagram import UNIT, Diagram
from ...algebra.support.arrays import Vector
from ...algebra.support.balls import approximation
from ...algebra.support.errors import InputError, brief, held_warnings
from ...systems.structures.flat import Flat
from ...systems.structures.structure import Structure
from ...systems.system import System
from ..components.binding import bind
from ..laws.in_time import STEADY, InTime
from ..measures.history import read_instant
from ..model import Model, at_instant, law_of
from ..processes.component_laws import ComponentLaw
from ..rings.rows import Entry, Row, symbols_of

_BITS = 200


class _Bare(Flat):
    """Components with no structure, to which laws can be bound."""

    def __init__(self, max_states: Vector, in_a_tree: bool) -> None:
        super().__init__([Diagram((), UNIT)], max_states)
        self._in_a_tree = in_a_tree

    def is_told_by_failures(self) -> bool:
        return self._in_a_tree


class Part(NamedTuple):
    """One component."""

    law: Row | ComponentLaw
    row: tuple[fmpq, ...]
    """At that time. An irrational chance has 60 digits."""
    is_exact: bool


def _as_rational(entry: Entry) -> fmpq:
    if not isinstance(entry, Fraction):
        value = sympy.Rational(approximation(entry, _BITS))
        entry = max(Fraction(value.p, value.q), Fraction(0))
        if 0 < entry < Fraction(1, 2**10_000):
            entry = Fraction(0)
    return fmpq(entry.numerator, entry.denominator)


def _stochastic(row: Row) -> tuple[fmpq, ...]:
    chances = list(map(_as_rational, row))
    chances[chances.index(max(chances))] += 1 - sum(chances, fmpq(0))
    return tuple(chances)


def read_parts(
    given: object, names: Sequence[str], max_states: Vector, whole: Structure, t: object
) -> list[Part]:
    """`t` is an instant, the word for the steady state, or None."""
    law = bind(_Bare(max_states, whole.is_told_by_failures()), tuple(names), given, True, False)
    if not law.independent:
        raise InputError("a design needs independent components")
    laws: Sequence[Row | ComponentLaw]
    is_exact = True
    if (timeline := law.timeline) is not None:
        if t is None and symbols_of(timeline.instant):
            raise InputError(f'a law changes in time: give the instant as t=..., or t="{STEADY}"')
        if t is not None:
            timeline = timeline.at(None if is_steady(t) else read_instant(t))
        is_exact = all(process.has_closed_form for process in timeline.processes)
        law = InTime(timeline, max_states, is_exact).checked()
        laws = timeline.by_component([ComponentLaw(process) for process in timeline.processes])
    if law.symbols:
        raise InputError(f"a design needs numbers, and {brief(list(law.symbols))} have none")
    rows = law.own_rows()
    laws = rows if timeline is None or t is None else laws
    return [Part(x, _stochastic(row), is_exact) for x, row in zip(laws, rows, strict=True)]


def is_steady(t: object) -> bool:
    return isinstance(t, str) and t == STEADY


def model_of(system: System, parts: Sequence[Part], t: object) -> Model:
    with held_warnings():  # Each part has had its warnings.
        model = Model(system, [part.law for part in parts], exact=all(x.is_exact for x in parts))
    if law_of(model).timeline is None or t is None:
        return model
    return model.steady_state() if is_steady(t) else at_instant(model, t)
