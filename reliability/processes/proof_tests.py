"""Components whose failures stay hidden until a test finds them."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ...algebra.support.misuse import explains_misuse
from ...algebra.support.polynomials import Expr
from ...algebra.support.rationals import Number
from ..rings.expressions import exponential as exp
from ..rings.floats import Values, one_point
from ..rings.quotients import cancelled
from ..rings.rows import (
    Entry,
    Row,
    as_expression,
    difference,
    fraction_of_floats,
    sure_row,
    symbols_of,
    total,
)
from . import kolmogorov
from .component_laws import ComponentLaw
from .markov import rate_matrices
from .process import Condition, Phases, Process, Time, entries, product
from .schedules import Schedule, Tests, in_units
from .typed_rows import TypedRow

_UP, _FINDABLE = 2, 1
"""Phases. In phase 0, a `ProofTested` has failed for good and a `PeriodicTest` is in repair."""


class _Tested(Process):
    repaired = True
    _chances: tuple[str, ...]
    """Those of its parameters that are probabilities."""

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.parameters["first"], self.parameters["interval"])

    def dimension(self, parameter: str) -> int:
        is_time = parameter in ("first", "interval", "duration")
        return 1 if is_time else 0 if parameter in self._chances else -1

    def conditions(self) -> Iterator[Condition]:
        yield Condition(self.parameters["interval"], "the interval is not positive", strict=True)
        for name, value in self.parameters.items():
            yield Condition(value, f"the {'first test' if name == 'first' else name} is negative")
        for name in self._chances:
            yield Condition(
                difference(Fraction(1), self.parameters[name]), f"the {name} is above 1"
            )

    def require_steady(self) -> NoReturn:
        raise InputError(
            "tests leave it no steady state: ask for average_unavailability(t=...) over their cycle"
        )

    def with_share_of_rate(self, share: Entry) -> Process:
        return self.changed(
            lambda x, name: product(x, share) if name.endswith("rate") else x, "its law"
        )


class ProofTested(_Tested):
    """R(t) = exp(−λc · (time since the last test) − λ(1 − c) · t), with the coverage c
    (Rausand, Reliability of Safety-Critical Systems, chapter 11).
    """

    kind = "proof_tested"
    _chances = ("coverage",)

    def _rates(self) -> tuple[Entry, Entry]:
        """Of the failures that a test finds, and of those that none does."""
        rate, coverage = self.parameters["rate"], self.parameters["coverage"]
        return product(rate, coverage), product(rate, difference(Fraction(1), coverage))

    def _row(self, time: Entry, last_test: Expr) -> Row:
        rate, found = as_expression(self.parameters["rate"]), as_expression(self._rates()[0])
        t = as_expression(time)
        working = exp(-found * (t - last_test) - cancelled(rate - found) * t, "its law")
        return entries([1 - working, working])

    def row(self, time: Time) -> Row:
        return self._row(time, self.schedule.last_test(time))

    def code_row(self, time: Time) -> Row:
        is_open = bool(symbols_of(time) | symbols_of(total(self.schedule)))
        return self._row(time, self.schedule.last_test(time, in_floats=is_open))

    def long_row(self, time: Time) -> Row:
        return self.row(time)

    def intensities(self, time: Time) -> Row:
        return (product(self.parameters["rate"], self.row(time)[1]),)

    def float_row(self, values: Values, time: Time) -> Array:
        found, never = map(values, self._rates())
        with np.errstate(over="ignore"):
            hazard = found * self.schedule.in_floats(values, time)[1] + never * values(time)
        return np.array([-np.expm1(-hazard), np.exp(-hazard)])

    def float_intensities(self, values: Values, time: Time) -> Array:
        return self.float_row(values, time)[1:] * values(self.parameters["rate"])

    def phases(self) -> Phases:
        found, never = self._rates()
        rates = {(_UP, _FINDABLE): found, (_UP, 0): never, (_FINDABLE, 0): never}
        return Phases((0, 0, 1), {move: x for move, x in rates.items() if x != 0}, sure_row(_UP, 2))

    def tests(self) -> Tests:
        return {self.schedule: {_FINDABLE: _UP}}

    def until_next_test(self, tests_done: int, clock: Expr) -> Process:
        first, interval = map(as_expression, self.schedule)
        last = first + (tests_done - 1) * interval if tests_done else sympy.S.Zero
        return TypedRow(self._row(clock, last), clock.name)

    def stays(self, start: Entry, end: Entry) -> tuple[Entry, Entry]:
        """If a test falls in the interval, only a failure that none finds lasts through it."""
        own = self.schedule.in_units_of(unit := self.schedule.interval)
        is_tested = own.count_before(in_units(start, unit)) < own.count_before(in_units(end, unit))
        rate, length = map(as_expression, (self.parameters["rate"], difference(end, start)))
        (down, up), for_good = self.row(start), self._row(start, as_expression(start))[0]
        return product(up, exp(-rate * length, "its law")), for_good if is_tested else down


class PeriodicTest(_Tested):
    """Open-PSA's periodic test with repair. A Markov process runs from one test to the next.

    A test begins by failing it with the chance `harm`, and lasts for a `duration`, in which it
    fails at the `test_rate`, and is `usable` or not. At its end a failure is found with the chance
    `detection`. Repair then has its own rate, and leaves it failed with the chance `botched`.
    """

    kind = "periodic_test"
    _chances = ("harm", "usable", "detection", "botched")

    def conditions(self) -> Iterator[Condition]:
        yield from super().conditions()
        rest = difference(self.parameters["interval"], self.parameters["duration"])
        yield Condition(rest, "its tests overlap")

    def require_closed_form(self) -> NoReturn:
        raise InputError("a test with repair is worked out in floats: use exact=False, or --floats")

    def row(self, time: Time) -> Row:
        if symbols_of(time) or self.symbols():
            raise InputError(f"{self!r} has no formula: set the time by subs(t=...)")
        failed = fraction_of_floats(*self.float_row(one_point, time)[:, 0])
        return failed, 1 - failed

    def intensities(self, time: Time) -> NoReturn:
        self.require_closed_form()

    def long_row(self, time: Time) -> None:
        return None

    def _moves(self, rate: Entry) -> dict[tuple[int, int], Entry]:
        repair, botched = self.parameters["repair"], self.parameters["botched"]
        mended = product(repair, difference(Fraction(1), botched))
        return {(_UP, _FINDABLE): rate, (0, _UP): mended, (0, _FINDABLE): product(repair, botched)}

    def _in_floats(self, values: Values, time: Time) -> tuple[Array, Array]:
        """The chance of each phase, indexed [phase, point], and whether a test is under way."""
        given, (count, since) = self.parameters, self.schedule.in_floats(values, time)
        duration = values(given["duration"])

        def passing(rate: Entry, span: Array) -> Array:
            return kolmogorov.transition_matrices(rate_matrices(self._moves(rate), 3, values), span)

        def at_once(tail: int, head: int, chance: Entry) -> Array:
            moves = {(k, k): Fraction(1) for k in range(3)} | {(tail, head): chance}
            return rate_matrices(moves | {(tail, tail): difference(Fraction(1), chance)}, 3, values)

        def after_test_begins(span: Array) -> Array:
            during = at_once(_UP, _FINDABLE, given["harm"])
            during = during @ passing(given["test_rate"], np.minimum(span, duration))
            after = during @ at_once(_FINDABLE, 0, given["detection"])
            after = after @ passing(given["rate"], np.maximum(span - duration, 0))
            return np.where((span < duration)[:, None, None], during, after)

        first = passing(given["rate"], np.where(count > 0, values(given["first"]), since))
        cycles = kolmogorov.powers(
            after_test_begins(values(given["interval"])), np.maximum(count - 1, 0)
        )
        moves = np.where(
            (count > 0)[:, None, None], first @ cycles @ after_test_begins(since), first
        )
        return moves[:, _UP].T, (count > 0) & (since <= duration) & (duration > 0)

    def float_row(self, values: Values, time: Time) -> Array:
        chances, is_in_test = self._in_floats(values, time)
        is_out = is_in_test & (values(self.parameters["usable"]) == 0)
        return np.where(is_out, [[1.0], [0.0]], [chances[:_UP].sum(axis=0), chances[_UP]])

    def float_intensities(self, values: Values, time: Time) -> Array:
        self._require_instant_tests()
        return self.float_row(values, time)[1:] * values(self.parameters["rate"])

    def _require_instant_tests(self) -> None:
        if [self.parameters[x] for x in ("duration", "harm", "detection")] != [0, 0, 1]:
            raise InputError(
                "its tests take time, do harm or miss failures, so it has only an availability"
            )

    def phases(self) -> Phases:
        self._require_instant_tests()
        rates = {move: x for move, x in self._moves(self.parameters["rate"]).items() if x != 0}
        return Phases((0, 0, 1), rates, sure_row(_UP, 2))

    def tests(self) -> Tests:
        first, interval = self.schedule
        ends = Schedule(total([first, self.parameters["duration"]]), interval)
        return {self.schedule: {}, ends: {_FINDABLE: 0}}


def periodic_test(
    rate: Any,
    repair: Any,
    interval: Any,
    first: Any = None,
    **test: Any,
) -> ComponentLaw:
    given = {"rate": rate, "repair": repair, "interval": interval}
    given["first"] = interval if first is None else first
    perfect = {
        "test_rate": rate,
        "harm": 0,
        "duration": 0,
        "usable": 1,
        "detection": 1,
        "botched": 0,
    }
    return ComponentLaw(PeriodicTest(given | perfect | test))


@explains_misuse
def proof_tested(
    rate: Number, interval: Number, *, first: Number | None = None, coverage: Number = 1
) -> ComponentLaw:
    """A binary component whose failures are hidden, and are found and mended at each test.

    Tests and repairs take no time. At the instant of a test, it is still as the test finds it.

    Parameters
    ----------
    rate : number
        Its constant rate of failure.
    interval : number
        The time between two tests.
    first : number, optional
        The time of the first test; by default, one interval. Different ones stagger the tests.
    coverage : number
        The share of the rate that tests find. The other failures are never found.

    Returns
    -------
    ComponentLaw
        It stands wherever a row does. The `Model` checks its parameters.

    Examples
    --------
    >>> valve = Model(series("a"), proof_tested(2e-6, 8760), exact=False)
    >>> round(valve.average_unavailability(t=8760), 6)
    0.008709
    """
    given = {"rate": rate, "interval": interval, "first": interval if first is None else first}
    return ComponentLaw(ProofTested(given | {"coverage": coverage}))
