"""Rows of probabilities among laws: one that never changes, and one that is typed in t."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, Self

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ..rings.expressions import substituted
from ..rings.floats import Values
from ..rings.rows import Entry, Row, as_entry, as_expression, read_row, shown, symbols_of, total
from .process import Condition, Phases, Process, Time


class GivenRow(Process):
    """Its entries may hold the symbol `clock`. The component is then taken never to improve."""

    is_a_row = True

    def __init__(self, row: Row, clock: str) -> None:
        super().__init__({f"probability of state {a}": entry for a, entry in enumerate(row)})
        self.best, self._clock = len(row) - 1, clock

    @property
    def _entries(self) -> Row:
        return tuple(self.parameters.values())

    def _clocks(self) -> list[Expr]:
        return [x for entry in self._entries for x in symbols_of(entry) if x.name == self._clock]

    @property
    def varies(self) -> bool:
        return bool(self._clocks())

    def changed(self, change: Callable[[Entry, str], Entry], what: str) -> Self:
        row = read_row([change(entry, name) for name, entry in self.parameters.items()], what)
        return type(self)(row, self._clock)

    def conditions(self) -> Iterator[Condition]:
        return iter(())

    def _at(self, row: Row, time: Time) -> Row:
        if not self.varies or (getattr(time, "is_Symbol", False) and time == self._clocks()[0]):
            return row
        if time is None:
            raise InputError("a row of expressions in time has no steady state: give its law")
        at = {self._clock: as_expression(time)}
        return tuple(as_entry(substituted(as_expression(each), at, "its row")) for each in row)

    def row(self, time: Time) -> Row:
        return self._at(self._entries, time)

    def falls(self, time: Time) -> Row:
        if not self.varies:
            return (Fraction(0),) * self.best
        tails = (as_expression(total(self._entries[a:])) for a in range(1, self.best + 1))
        return self._at(tuple(as_entry(-sympy.diff(x, self._clocks()[0])) for x in tails), time)

    def float_row(self, values: Values, time: Time) -> Array:
        return np.asarray(np.maximum(np.broadcast_arrays(*map(values, self.row(time))), 0))

    def float_falls(self, values: Values, time: Time) -> Array:
        falls = np.array(np.broadcast_arrays(*map(values, self.falls(time))))
        if (falls < -1e-300).any():
            raise InputError(
                "its expression improves with time: give `repairable` or `transitions`"
            )
        return falls

    def phases(self) -> Phases:
        if self.varies:
            raise InputError("a row of expressions in time is no Markov process")
        return Phases(tuple(range(self.best + 1)), {}, self._entries)

    def saved(self) -> Any:
        return self._entries

    def __repr__(self) -> str:
        return f"[{', '.join(map(shown, self._entries))}]"
