"""A row of probabilities as a process: one that never changes, or one that is typed in the time."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any, Self

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ..rings.expressions import substituted
from ..rings.floats import Points, Values
from ..rings.rows import (
    Entry,
    Row,
    as_entry,
    as_expression,
    is_free,
    read_row,
    symbols_of,
    total,
)
from .process import Condition, Phases, Process, Time, written_in_full
from .trials import require_falling_formula


class TypedRow(Process):
    """`clock` is the symbol for the time in its entries, or None if it never changes."""

    is_a_row = True

    def __init__(self, row: Row, clock_name: str) -> None:
        super().__init__({f"probability of state {a}": entry for a, entry in enumerate(row)})
        self.best, self._entries = len(row) - 1, row
        clocks = [x for entry in row for x in symbols_of(entry) if x.name == clock_name]
        self.clock = clocks[0] if clocks and not is_free(row) else None  # In [s, t], t is a chance.

    def fitted(self, best: int, what: str) -> Self:
        if best != self.best:
            raise InputError(f"{what} has states 0..{best}, but {self.best + 1} probabilities")
        return self

    def symbols(self) -> set[Expr]:
        return super().symbols() - {self.clock}

    def changed(self, change: Callable[[Entry, str], Entry], what: str) -> Self:
        row = read_row([change(entry, name) for name, entry in self.parameters.items()], what)
        return type(self)(row, getattr(self.clock, "name", ""))

    def with_values(self, values: Mapping[str, Expr], what: str) -> Self:
        clock = getattr(self.clock, "name", None)
        return super().with_values({x: v for x, v in values.items() if x != clock}, what)

    def rescaled(self, unit: Expr, clock: Expr) -> Self:
        return self if self.clock is None else type(self)(self.row(unit * clock), clock.name)

    def conditions(self) -> Iterator[Condition]:
        return iter(())

    def _tails(self) -> list[Expr]:
        return [as_expression(total(self._entries[a:])) for a in range(1, self.best + 1)]

    def require_history(self, until: Entry, points: Points) -> None:
        for tail in self._tails() if self.clock is not None else ():
            require_falling_formula(tail, self.clock, until, points)

    def require_steady(self) -> None:
        self.row(None)

    def _at(self, row: Row, time: Time) -> Row:
        if self.clock is None or time == self.clock:
            return row
        if time is None:
            raise InputError("a row of expressions in time has no steady state: give its law")
        at = {self.clock.name: as_expression(time)}
        return tuple(as_entry(substituted(as_expression(each), at, "its row")) for each in row)

    def row(self, time: Time) -> Row:
        return self._at(self._entries, time)

    def intensities(self, time: Time) -> Row:
        if self.clock is None:
            return (Fraction(0),) * self.best
        return self._at(tuple(as_entry(-sympy.diff(x, self.clock)) for x in self._tails()), time)

    def float_row(self, values: Values, time: Time) -> Array:
        row = np.maximum(np.broadcast_arrays(*map(values, self.row(time))), 0)
        return np.asarray(row / row.sum(axis=0))  # [q, p] may miss 1.

    def float_intensities(self, values: Values, time: Time) -> Array:
        return np.array(np.broadcast_arrays(*map(values, self.intensities(time))))

    def phases(self) -> Phases:
        if self.clock is not None:
            raise InputError("a row of expressions in time is no Markov process")
        return Phases(tuple(range(self.best + 1)), {}, self._entries)

    def saved(self) -> Any:
        return self._entries

    def __repr__(self) -> str:
        return written_in_full(self._entries)
