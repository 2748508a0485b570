"""When a component is tested. At the instant of a test, it is still as the test finds it."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError, LimitError
from ...algebra.support.polynomials import Expr
from ..rings.floats import Values
from ..rings.quotients import cancelled
from ..rings.rows import Entry, as_entry, as_expression, shown

_SLACK = 2.0**-50  # A float this close to the time of a test stands for that time.


class Schedule(NamedTuple):
    """Tests at first + k · interval, for k = 0, 1, ..."""

    first: Entry
    interval: Entry

    def last_test(self, time: Entry, in_floats: bool = False) -> Expr:
        """The time of the last test before this time; 0 if there was none."""
        first, interval, t = map(as_expression, (*self, time))
        t *= 1 - sympy.Rational(_SLACK if in_floats else 0)
        passed = (t - first) / interval
        count = sympy.ceiling(passed if in_floats else cancelled(passed)) - 1
        if count.is_number:
            return sympy.S.Zero if count < 0 else first + count * interval
        if (ratio := cancelled(first / interval)).is_number and ratio <= 1:
            return interval * sympy.Max(0, ratio + count)
        return sympy.Piecewise((0, t <= first), (first + count * interval, True))

    def in_floats(self, values: Values, time: Entry) -> tuple[Array, Array]:
        """How many tests came before the time, and how long ago the last did, or the start."""
        first, interval, t = map(values, (*self, time))
        if all(type(each) is Fraction for each in (*self, time)):
            done = self.count_before(time)
            last = self.first + (done - 1) * self.interval if done else 0
            return values(Fraction(done)), values(time - last)
        with np.errstate(over="ignore"):
            count = np.clip(np.ceil((t * (1 - _SLACK) - first) / interval), 0, 1e300)
        since = np.clip(t - first - (count - 1) * interval, 0, interval)
        return count, np.where(count > 0, since, t)

    def count_before(self, time: Fraction) -> int:
        """Of a schedule in plain numbers."""
        return max(math.ceil((time - self.first) / self.interval), 0)

    def in_units_of(self, unit: Entry) -> "Schedule":
        return Schedule(in_units(self.first, unit), in_units(self.interval, unit))


Tests: TypeAlias = Mapping[Schedule, Mapping[int, int]]
"""For each schedule, the phase to which its tests take each phase that they change."""


def in_units(time: Entry, unit: Entry) -> Fraction:
    """Only so is the order of the tests known."""
    ratio = as_entry(cancelled(as_expression(time) / as_expression(unit)))
    if not isinstance(ratio, Fraction):
        raise InputError(
            f"it is open how many tests come before the time {shown(time)}: give each time as a "
            f"multiple of the interval {shown(unit)}, or give numbers for all"
        )
    return ratio


def tests_between(
    schedules: Sequence[Schedule], start: Fraction, end: Fraction, most: int
) -> list[tuple[Fraction, int]]:
    """Each test from the start on and before the end: its time, and the place of its schedule."""
    ranges = [range(each.count_before(start), each.count_before(end)) for each in schedules]
    if sum(each.stop - each.start for each in ranges) > most:
        raise LimitError(f"over {most:,} tests would have to be followed: take a shorter time")
    return sorted(
        (each.first + k * each.interval, place)
        for place, each in enumerate(schedules)
        for k in ranges[place]
    )
