"""Independent components that follow their processes, at one instant or in the steady state."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
import sympy
from flint import arb

from ...algebra.support.arrays import Array, Vector
from ...algebra.support.errors import InputError, inside
from ..processes.process import Process, T, Time
from ..processes.together import groups_of, together
from ..processes.typed_rows import TypedRow
from ..rings.arithmetic import Arithmetic, Element, Polynomials, RationalFunctions, Rationals
from ..rings.floats import MOMENT, NEAR_UNDERFLOW, Inexact, LongFloats, Points, Values
from ..rings.rows import Entry, Row, as_expression, is_free, read_row, shown, sure_row
from ..routes.weights import Weights
from .independent import Independent
from .law import Law
from .timeline import Timeline
from .written import LawTable

STEADY, BY_INSTANTS = "steady-state", "instants"


class InTime(Independent):
    """Its rows are worked out only if they are needed."""

    timeline: Timeline

    def __init__(self, timeline: Timeline, max_states: Vector, exact: bool) -> None:
        Law.__init__(self, timeline.names, max_states, exact)
        self.matrix, self.timeline = None, timeline

    @cached_property
    def rows(self) -> list[Row]:
        timeline = self.timeline
        if self.exact:
            timeline.each(lambda process: process.require_closed_form())
        return timeline.by_component(timeline.each(lambda process: process.row(timeline.instant)))

    def typed_rows(self) -> dict[str, Row]:
        """At the instant, by the label of a component that has each."""
        pairs = zip(self.timeline.labels, self.timeline.processes, strict=True)
        return {label: x.row(self.timeline.instant) for label, x in pairs if not x.kind}

    def checked(self) -> Self:
        for label, row in self.typed_rows().items():
            read_row(row, label)
        return self

    def given(self, states: Mapping[int, int]) -> "InTime":
        """Each is held in its state for all of time."""
        timeline = self.timeline
        each = timeline.by_component(timeline.processes)
        for i, state in states.items():
            row = each[i].long_row(timeline.instant)
            if row is not None and row[state] == 0:
                raise self.impossible({i: state})
            each[i] = TypedRow(sure_row(state, self.max_states[i]), "")
        return type(self)(timeline.following(each), self.max_states, self.exact)

    def free_rows(self) -> list[Row]:
        return list(filter(is_free, self.typed_rows().values()))

    def symbolic_entries(self) -> Iterable[Entry]:
        timeline = self.timeline
        if timeline.is_typed:
            return [x for row in self.typed_rows().values() for x in row if type(x) is not Fraction]
        every = timeline.instant, *timeline.parameters()
        return [x for x in every if x is not None and type(x) is not Fraction]

    def exact_ring(self, more: Iterable[Entry] = ()) -> Arithmetic:
        """That of its rows, and of these entries."""
        formulas = [x for x in (*self.entries(), *more) if type(x) is not Fraction]
        if not formulas:
            return Rationals()
        ring = RationalFunctions if self.timeline.instant is None else Polynomials
        return ring(formulas, free=self.normal_rows())

    @cached_property
    def arithmetic(self) -> Arithmetic:
        return self.exact_ring() if self.exact else super().arithmetic

    def _at_point(self, ring: LongFloats) -> Timeline:
        values = {x.name: as_expression(value) for x, value in ring.point.items() if x != MOMENT}
        return self.timeline.with_values(values) if values else self.timeline

    def _in_floats(
        self,
        what: str,
        find: Callable[[Process, Values, Time], Array],
        formula: Callable[[Process, Time], Row | None],
    ) -> list[Array]:
        """Of each process. What floats cannot hold, long floats take from its closed form.

        If it has none, they know that such a value is in doubt.
        """
        ring, timeline = self.arithmetic, self.timeline
        assert isinstance(ring, Inexact)
        known, found = ring.points.known, dict[int, Array]()
        if ("together", timeline.tag) not in known:
            known["together", timeline.tag] = groups_of(timeline.processes)
        for kinds in known["together", timeline.tag]:
            group = [timeline.processes[kind] for kind in kinds]
            each = partial(together, group, lambda x, values: find(x, values, timeline.instant))
            with inside(timeline.labels[kinds[0]]):
                rows = ring.computed((what, timeline.tag, kinds[0], timeline.instant), each)
            found.update(zip(kinds, rows, strict=True))
        if isinstance(ring, LongFloats):
            lost = {k for k, row in found.items() if not all(map(_floats_can_hold, row))}
            here = self._at_point(ring) if lost else timeline
            for kind, own in dict(zip(timeline.kinds, here.kinds, strict=True)).items():
                if kind in lost and (row := formula(here.processes[own], here.instant)):
                    found[kind] = ring.array(map(ring.number, row))
                elif kind in lost:
                    found[kind] = ring.array(
                        x if _floats_can_hold(x) else x * arb(1, 0.9) for x in found[kind]
                    )
        return [found[kind] for kind in range(len(found))]

    def find_weights(self) -> Weights:
        ring = self.arithmetic
        if ring.is_exact:
            return super().find_weights()
        rows = self._in_floats("rows", _float_row, lambda process, time: process.long_row(time))
        if not ring.in_floats:  # Long floats subtract, and need a sum of just 1.
            rows = [ring.stochastic(row[None])[0] for row in rows]
        return Weights(ring, rows, [1] * len(rows), self.timeline.kinds)

    def with_intensities(self) -> tuple["InTime", list[Sequence[Element]]]:
        """Each component's intensities, and the law in their ring.

        Where one is infinite, as that of a Weibull may be at first, they are those of a moment
        later. That gives 0 · ∞ its limit.
        """
        ring, timeline = self.arithmetic, self.timeline
        if ring.is_exact:
            closed = timeline.each(lambda process: process.intensities(timeline.instant))
            law = self.using(self.exact_ring(entry for row in closed for entry in row))
            return law, timeline.by_component([list(map(law.arithmetic.number, x)) for x in closed])
        found: list[Any] = self._intensities()
        if isinstance(ring, LongFloats) and not all(x.is_finite() for row in found for x in row):
            here = self._at_point(ring)
            later = here.at(as_expression(here.instant) + MOMENT)
            law = InTime(later, self.max_states, False).using(
                LongFloats(Points({MOMENT: np.zeros(1)}))
            )
            return law, later.by_component(law._intensities())
        return self, timeline.by_component(found)

    def _intensities(self) -> list[Any]:
        return self._in_floats(
            "intensities",
            lambda process, values, time: process.float_intensities(values, time),
            lambda process, time: process.long_intensities(time),
        )

    def as_rows(self) -> Independent:
        """With the processes forgotten."""
        if self.timeline.repaired and not self.timeline.by_instants:
            raise InputError("with repair, the rates must not depend on the time")
        return Independent(self.names, self.max_states, self.exact, self.rows)

    def key(self) -> Any:
        instant = self.timeline.instant

        def key(process: Process) -> Hashable:
            as_row = process.is_a_row and instant is not None
            return process.row(instant) if as_row else (process.key(), instant)

        return tuple(self.timeline.by_component(self.timeline.each(key)))

    def saved(self) -> dict[str, Any]:
        timeline = self.timeline
        if timeline.clock.name != T.name and T.name in {x.name for x in timeline.parameters()}:
            return self.as_rows().saved()  # A file has no other name for the clock.
        laws = timeline.each(lambda process: process.rescaled(sympy.S.One, T).saved())
        key = "probabilities" if timeline.is_typed and timeline.instant == T else "laws"
        written: dict[str, Any] = (
            {"iid": laws[0]} if len(laws) == 1 else {key: timeline.by_component(laws)}
        )
        if timeline.instant != T:
            written["at"] = STEADY if timeline.instant is None else timeline.instant
        return written | ({"convention": BY_INSTANTS} if timeline.by_instants else {})

    def table(self, count: int | None = None) -> LawTable:
        timeline = self.timeline
        if timeline.is_typed:
            return super().table(count)
        laws = [repr(timeline.processes[kind]) for kind in timeline.kinds[:count]]
        instant = timeline.instant
        when = "In the steady state." if instant is None else f"At the time {shown(instant)}."
        if not timeline.by_instants:
            return LawTable(
                ["component", "law"], list(zip(self.names, laws, strict=False)), (when,)
            )
        columns, rows, _ = super().table(count)
        extended = [(*row, law) for row, law in zip(rows, laws, strict=True)]
        return LawTable([*columns, "law"], extended, (when,))

    def code_rows(self) -> Sequence[Row]:
        timeline = self.timeline
        return timeline.by_component(timeline.each(lambda x: x.row_for_code(timeline.instant)))


def _floats_can_hold(value: Element) -> bool:
    return bool(NEAR_UNDERFLOW < float(value) < np.inf)


def _float_row(process: Process, values: Values, time: Time) -> Array:
    row = process.float_row(values, time)
    if not np.isfinite(row).all():
        raise InputError("its law has no value in floats here")
    return row
