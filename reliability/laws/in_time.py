"""Independent components that keep their laws, seen at one instant or in the steady state."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, Self, TypeVar, cast

import numpy as np
import sympy

from ...algebra.support.arrays import Array, Vector
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ...systems.structures.components import component_label
from ..display.code_helpers import chain_entries
from ..processes.process import Condition, Process, T, Time
from ..processes.together import groups_of, together
from ..rings.arithmetic import Arithmetic, Element, Polynomials, RationalFunctions, Rationals
from ..rings.expressions import substituted
from ..rings.floats import Inexact, Values
from ..rings.rows import (
    Entry,
    Row,
    as_expression,
    is_free,
    read_entry,
    read_row,
    shown,
    sign,
    symbols_of,
)
from ..routes.weights import Weights
from .independent import Independent, numbered
from .law import Law, LawTable, RowChange

Found = TypeVar("Found")
STEADY = "steady-state"


class InTime(Independent):
    """Component i follows `processes[kinds[i]]`. Its row is worked out only if it is needed."""

    keeps_processes = True

    def __init__(
        self,
        names: tuple[str, ...],
        max_states: Vector,
        exact: bool,
        processes: Sequence[Process],
        time: Time = T,
    ) -> None:
        Law.__init__(self, names, max_states, exact)
        self.matrix, self.time = None, time
        places, copies = numbered(map(id, processes))
        firsts, kinds = numbered(processes[place].key() for place in places)
        self._firsts = [places[first] for first in firsts]
        self.processes = [processes[place] for place in self._firsts]
        self.kinds = [kinds[copy] for copy in copies]
        if time is not None and sign(time) < 0:
            raise InputError(f"the time is negative: {shown(time)}")
        if time is None:
            self.each(lambda process: process.require_steady())

    @classmethod
    def of(cls, law: Law) -> "InTime":
        """Rows of expressions in t are laws in time too."""
        if law.keeps_processes:
            return cast(InTime, law)
        found = cls(law.names, law.max_states, law.exact, *law.as_processes())
        return found if law.ring_given is None else found.using(law.ring_given)

    def as_processes(self) -> tuple[list[Process], Time]:
        return [self.processes[kind] for kind in self.kinds], self.time

    def at(self, time: Time) -> "InTime":
        law = InTime(self.names, self.max_states, self.exact, self.as_processes()[0], time)
        return law if self.ring_given is None else law.using(self.ring_given)

    @contextmanager
    def _about(self, kind: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise type(error)(f"{self._label(kind)}: {error}") from None

    def _label(self, kind: int) -> str:
        return component_label(self.names, self._firsts[kind])

    def each(self, find: Callable[[Process], Found]) -> list[Found]:
        """Of each distinct process. An error names a component that follows it."""
        found = []
        for kind, process in enumerate(self.processes):
            with self._about(kind):
                found.append(find(process))
        return found

    @property
    def repaired(self) -> bool:  # type: ignore[override]
        return any(process.repaired for process in self.processes)

    @property
    def steady(self) -> bool:  # type: ignore[override]
        return self.time is None

    @cached_property
    def rows(self) -> list[Row]:
        distinct = self.each(lambda process: process.row(self.time))
        return [distinct[kind] for kind in self.kinds]

    def _typed_rows(self) -> dict[int, Row]:
        typed = (kind for kind, process in enumerate(self.processes) if not process.kind)
        return {kind: self.processes[kind].row(self.time) for kind in typed}

    def free_rows(self) -> list[Row]:
        return list(filter(is_free, self._typed_rows().values()))

    def distinct_floats(self) -> Iterable[Entry]:
        return self.symbolic_entries()

    def typed_entries(self) -> Iterable[Entry]:
        return [entry for row in self._typed_rows().values() for entry in row]

    def symbolic_entries(self) -> Iterable[Entry]:
        own = (x for process in self.processes if process.kind for x in process.parameters.values())
        every = self.time, *own, *self.typed_entries()
        return [x for x in every if x is not None and type(x) is not Fraction]

    def ring_for(self, more: Iterable[Entry] = ()) -> Arithmetic:
        """The exact ring of its rows, and of these entries."""
        formulas = [x for x in (*self.entries(), *more) if type(x) is not Fraction]
        if not formulas:
            return Rationals()
        ring = RationalFunctions if self.time is None else Polynomials
        return ring(formulas, free=self.normal_rows())

    @cached_property
    def arithmetic(self) -> Arithmetic:
        return self.ring_for() if self.exact else super().arithmetic

    def _in_floats(
        self,
        what: str,
        find: Callable[[Process, Values], Array],
    ) -> list[Array]:
        """Of each process, in the ring."""
        ring = self.arithmetic
        assert isinstance(ring, Inexact)
        if "groups" not in ring.points.known:
            ring.points.known["groups"] = groups_of(self.processes)
        found: dict[int, Array] = {}
        for kinds in ring.points.known["groups"]:
            processes = [self.processes[kind] for kind in kinds]
            with self._about(kinds[0]):
                key = what, kinds[0], self.time
                rows = ring.computed(key, partial(together, processes, find))
                found.update(zip(kinds, rows, strict=True))
        return [found[kind] for kind in range(len(found))]

    def find_weights(self) -> Weights:
        ring = self.arithmetic
        if ring.is_exact:
            return super().find_weights()
        rows = self._in_floats("row", self._float_row)
        if not ring.in_floats:  # Long floats subtract, and need a sum of just 1.
            rows = [ring.stochastic(row[None])[0] for row in rows]
        return Weights(ring, rows, [1] * len(rows), self.kinds)

    def _float_row(self, process: Process, values: Values) -> Array:
        row = process.float_row(values, self.time)
        if not np.isfinite(row).all():
            raise InputError("its law has no value in floats here")
        return row if process.kind else np.asarray(row / row.sum(axis=0))  # [q, p] may miss 1.

    def with_falls(self) -> tuple[Self, list[Sequence[Element]]]:
        """Each component's rates of falling below a = 1..m, and the law in their ring."""
        if self.arithmetic.is_exact:
            closed = self.each(lambda process: process.falls(self.time))
            law = self.using(self.ring_for(entry for row in closed for entry in row))
            falls: list[Any] = [list(map(law.arithmetic.number, row)) for row in closed]
        else:
            law = self
            falls = self._in_floats(
                "falls", lambda each, values: each.float_falls(values, self.time)
            )
        return law, [falls[kind] for kind in self.kinds]

    def with_values(self, values: Mapping[str, Expr]) -> Law:
        clock = self.time.name if isinstance(self.time, sympy.Symbol) else T.name
        others = {name: value for name, value in values.items() if name != clock}
        if any(x.name == clock for value in others.values() for x in value.free_symbols):
            return self.as_rows().with_values(values)

        def changed(entry: Entry, name: str) -> Entry:
            if not symbols_of(entry):
                return entry
            return read_entry(substituted(entry, others, f"the {name}"), f"the {name}")

        labels = map(self._label, range(len(self.processes)))
        processes = [
            each.changed(changed, what) for each, what in zip(self.processes, labels, strict=True)
        ]
        time = self.time
        if time is not None and symbols_of(time):
            time = read_entry(substituted(time, values, "the time"), "the time")
        law = InTime(
            self.names, self.max_states, self.exact, [processes[k] for k in self.kinds], time
        )
        for kind, row in law._typed_rows().items():
            read_row(row, law._label(kind))
        return law

    def as_rows(self) -> Independent:
        """With the laws forgotten."""
        if self.repaired:
            raise InputError("with repair, the rates must not depend on the time")
        return Independent(self.names, self.max_states, self.exact, self.rows)

    def check_points(self, row: RowChange, condition: Callable[[Condition, str], None]) -> None:
        if self.time is not None:
            condition(Condition(self.time, "the time is negative"), "the components")
        for kind, process in enumerate(self.processes):
            if any(map(symbols_of, process.parameters.values())):  # Numbers are checked already.
                for each in process.conditions():
                    condition(each, self._label(kind))
        for kind, typed in self._typed_rows().items():
            row(typed, self._label(kind))

    def key(self) -> Any:
        def key(process: Process) -> Hashable:
            as_row = process.is_a_row and self.time is not None
            return process.row(self.time) if as_row else (process.key(), self.time)

        distinct = self.each(key)
        return tuple(distinct[kind] for kind in self.kinds)

    def saved(self) -> dict[str, Any]:
        if isinstance(self.time, sympy.Symbol) and self.time.name != T.name and self._typed_rows():
            return self.as_rows().saved()
        laws = self.each(lambda process: process.saved())
        written = {"iid": laws[0]} if len(laws) == 1 else {"laws": [laws[k] for k in self.kinds]}
        return (
            written
            if self.time == T
            else written | {"at": STEADY if self.time is None else self.time}
        )

    def first_rows(self, count: int) -> None:
        return None

    def first_laws(self, count: int) -> LawTable:
        rows = [
            (name, repr(self.processes[k]))
            for name, k in zip(self.names[:count], self.kinds, strict=False)
        ]
        when = "In the steady state." if self.time is None else f"At the time {shown(self.time)}."
        return LawTable(["component", "law"], list(rows), (when,))

    def table(self) -> LawTable:
        return self.first_laws(len(self.names))

    def code_rows(self) -> Sequence[Row]:
        def row(process: Process) -> Row:
            found = process.code_row(self.time)
            if found is not None:
                return found
            return chain_entries(*process.phases(), as_expression(self.time), process.best)

        distinct = self.each(row)
        return [distinct[kind] for kind in self.kinds]
