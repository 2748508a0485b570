"""A used part: a law given that it has not failed by some age."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, Self

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError, inside
from ..rings.floats import NEAR_UNDERFLOW, Values
from ..rings.quotients import cancelled
from ..rings.rows import Entry, Row, as_expression, difference, total
from . import closed_forms
from .derived import Derived
from .process import Phases, Process, Time, entries, product, written_in_full

_SAFE_SHARE = 1e-4  # A difference this large, beside its terms, keeps 9 digits.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


class Aged(Derived):
    """P(X = a at t) = P(X = a at age + t) / P(X > 0 at age), for a > 0."""

    kind = "aged"

    def __init__(self, new: Process, age: Any) -> None:
        super().__init__([new], {"age": age})

    @property
    def best(self) -> int:  # type: ignore[override]
        return self.parts[0].best

    def dimension(self, parameter: str) -> int:
        return 1

    def changed(self, change: Callable[[Entry, str], Entry], what: str) -> Self:
        process = super().changed(change, what)
        (new,), age = process.parts, process.parameters["age"]
        if new.repaired:
            raise InputError(f"{what}: only a part that is not repaired has an age, in {process!r}")
        with inside(what):
            row = None if process.symbols() else new.long_row(age)
        if row is not None and total(row[1:]) == 0:
            raise InputError(f"{what}: it cannot have lasted to that age, in {process!r}")
        return process

    def _later(self, time: Time) -> Time:
        return None if time is None else total([self.parameters["age"], time])

    def _given_lasted(self, chances: Row) -> Row:
        lasted = as_expression(total(self.parts[0].row(self.parameters["age"])[1:]))
        return entries(cancelled(as_expression(each) / lasted) for each in chances)

    def row(self, time: Time) -> Row:
        above = self._given_lasted(self.parts[0].row(self._later(time))[1:])
        return difference(Fraction(1), total(above)), *above

    def intensities(self, time: Time) -> Row:
        return self._given_lasted(self.parts[0].intensities(self._later(time)))

    def _is_quick_in_closed_form(self) -> bool:
        """Then that serves floats too, since it keeps its digits at any age."""
        return self.has_closed_form and self.parts[0].phase_count() <= 3

    def _lasted(self, values: Values) -> Array:
        found: Array = self.parts[0].float_row(values, self.parameters["age"])[1:].sum(axis=0)
        if not (found > NEAR_UNDERFLOW).all():
            raise InputError(f"its chance of lasting to that age is 0 in floats, in {self!r}")
        return found

    def float_row(self, values: Values, time: Time) -> Array:
        if self._is_quick_in_closed_form():
            return np.maximum(np.broadcast_arrays(*map(values, self.row(time))), 0)
        (new,), age, lasted = self.parts, self.parameters["age"], self._lasted(values)
        failed, row = new.float_row(values, age)[0], new.float_row(values, self._later(time)).copy()
        row[0] = np.where(failed < lasted, row[0] - failed, lasted - row[1:].sum(axis=0))
        is_lost = row[0] < _SAFE_SHARE * np.minimum(failed, lasted)
        if time is not None and is_lost.any():  # Over so short a time, Gauss's rule is enough.
            times = (total([age, product(time, Fraction((x + 1) / 2))]) for x in _NODES)
            densities = np.array([new.float_intensities(values, each)[0] for each in times])
            row[0] = np.where(is_lost, values(time) * (_WEIGHTS @ densities) / 2, row[0])
        return np.asarray(row / lasted)

    def float_intensities(self, values: Values, time: Time) -> Array:
        if self._is_quick_in_closed_form():
            return np.array(np.broadcast_arrays(*map(values, self.intensities(time))))
        later = self.parts[0].float_intensities(values, self._later(time))
        return np.asarray(later / self._lasted(values))

    def phases(self) -> Phases:
        (new,) = self.parts
        phases = new.phases()
        start = tuple(x if phases.states[k] else Fraction(0) for k, x in enumerate(phases.start))
        alive = [[k] if state else [] for k, state in enumerate(phases.states)]
        chances = closed_forms.at_time(phases.rates, start, alive, self.parameters["age"])
        return phases._replace(start=self._given_lasted(entries(chances)))

    def code_row(self, time: Time) -> Row:
        self.parts[0].code_row(self._later(time))  # It may refuse.
        return self.row(time)

    def long_row(self, time: Time) -> Row | None:
        return self.row(time) if self._is_quick_in_closed_form() else None

    def saved(self) -> dict[str, Any]:
        return {"law": self.kind, "of": self.parts[0].saved(), **self.parameters}

    def __repr__(self) -> str:
        return f"{self.parts[0]!r}.aged({written_in_full(self.parameters['age'])})"
