"""Units with any lifetimes that take over in turn, and do not age while they wait.

The life of the first k units is a sum, with F_k = F_{k−1} ∗ f, R_k = R + R_{k−1} ∗ f and
f_k = f_{k−1} ∗ f, where R and f are those of unit k. A switch that may fail mixes these sums.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any, NoReturn, Self

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ..rings.floats import Points, Values, one_point
from ..rings.log_tables import Curve, LogTable, convolution
from ..rings.rows import Entry, Row, difference, fraction_of_floats, sure_row, symbols_of, total
from .derived import Derived
from .process import Condition, Process, T, Time, written_in_full

MAX_UNITS = 12
_FAILED, _WORKING, _DENSITY = range(3)
_TAILS = np.array([1e-280, 1e-40, 1e-12, 1e-4, 0.05])
_MASS_LOST = 5e-10


def _curve(unit: Process, which: int) -> Curve:
    def curve(times: Array) -> Array:
        values = Points({T: times}, len(times)).values
        if which == _DENSITY:
            return np.asarray(unit.float_intensities(values, T)[0])
        return np.asarray(unit.float_row(values, T)[which])

    return curve


def _quantiles(unit: Process) -> Array:
    """From the far left to the far right, by bisection. They show where its density lies."""
    failed, working = _curve(unit, _FAILED), _curve(unit, _WORKING)
    early, late = np.append(_TAILS, 0.5), _TAILS[::-1]
    lows, highs = (np.full(len(early) + len(late), end) for end in (-700.0, 700.0))
    for _ in range(62):
        first, last = np.split(np.exp(middles := (lows + highs) / 2), [len(early)])
        is_past = np.append(failed(first) >= early, working(last) <= late)
        lows, highs = np.where(is_past, lows, middles), np.where(is_past, middles, highs)
    return np.asarray(np.exp(highs))


class _Sum:
    """The life of a unit and of those before it, in plain numbers.

    Its tables count from the earliest time of a failure, where they need the finest steps.
    """

    def __init__(self, unit: Process, before: "_Sum | None" = None) -> None:
        self._before, self._tables = before, dict[int, LogTable]()
        self._alone: _Sum = self if before is None else _Sum(unit)
        self.delay, self._unit = unit.without_delay()
        if before is None:
            self.quantiles: Array = _quantiles(self._unit)
            self.marks = self.quantiles
        else:  # Where two supports end, the sum has a kink.
            own, self.delay = self._alone.quantiles, total([self.delay, before.delay])
            self.quantiles = own + before.quantiles
            ends = np.add.outer(own[[0, -1]], before.quantiles[[0, -1]]).ravel()
            self.marks = np.unique([*self.quantiles, *ends])

    def table(self, which: int) -> LogTable:
        if which not in self._tables:
            self._tables[which] = LogTable(self._found(which), self.marks)
        return self._tables[which]

    def _found(self, which: int) -> Curve:
        if self._before is None:
            return _curve(self._unit, which)
        both = convolution(self._alone.table(_DENSITY), self._before.table(which))
        if which == _WORKING:
            return lambda times: self._alone.table(which)(times) + both(times)
        return both

    def at(self, times: Array, which: int) -> Array:
        since = times - one_point(self.delay)
        return np.where(since > 0, self.table(which)(np.maximum(since, 0)), which == _WORKING)

    def checked(self) -> Self:
        whole = self.table(_FAILED)(self.marks) + self.table(_WORKING)(self.marks)
        if abs(whole - 1).max() > _MASS_LOST:
            raise InputError("the sum of these lifetimes does not settle to 9 digits")
        return self


@lru_cache(maxsize=32)
def _sums_of(units: "_Units") -> list[_Sum]:
    sums = [_Sum(units.each[0])]
    for unit in units.each[1:]:
        sums.append(_Sum(unit, sums[-1]))
    return [*sums[:-1], sums[-1].checked()]


@dataclass(frozen=True)
class _Units:
    key: Hashable
    each: Sequence[Process] = field(compare=False)


class ColdStandby(Derived):
    kind = "standby"

    def __init__(self, units: Sequence[Process], switch: Any) -> None:
        super().__init__(units, {"chance that the switch works": switch})

    @property
    def _switch(self) -> Entry:
        return self.parameters["chance that the switch works"]

    def changed(self, change: Callable[[Entry, str], Entry], what: str) -> Self:
        if any(unit.repaired for unit in self.parts):
            raise InputError(f"{what}: the units of standby must not be repaired, in {self!r}")
        return super().changed(change, what)

    def conditions(self) -> Iterator[Condition]:
        yield from super().conditions()
        yield Condition(difference(Fraction(1), self._switch), "the switch's chance is above 1")

    def require_closed_form(self) -> NoReturn:
        raise InputError("standby of such lifetimes is worked out in floats: use exact=False")

    def row(self, time: Time) -> Row:
        if time is None:
            return sure_row(0, 1)
        if symbols_of(time) or self.symbols():
            raise InputError(f"{self!r} has no formula: set the time by subs(t=...)")
        failed = fraction_of_floats(*self.float_row(one_point, time)[:, 0])
        return failed, 1 - failed

    def intensities(self, time: Time) -> NoReturn:
        self.require_closed_form()

    def long_row(self, time: Time) -> Row | None:
        return self.row(None) if time is None else None

    def _in_floats(self, values: Values, time: Entry, which: int) -> Array:
        """Each set of values for its symbols has its own tables."""
        times, symbols = values(time), sorted(self.symbols(), key=str)
        points = np.array([*map(values, symbols), np.zeros(len(times))]).T
        found, (distinct, numbers) = (
            np.empty(len(times)),
            np.unique(points, axis=0, return_inverse=True),
        )
        for number, point in enumerate(distinct.tolist()):
            given = {x.name: sympy.Rational(repr(v)) for x, v in zip(symbols, point, strict=False)}
            here, some = self.with_values(given, "its law"), numbers.ravel() == number
            sums = _sums_of(_Units(tuple(unit.key() for unit in here.parts), here.parts))
            works, fails = (
                one_point(x)[0] for x in (here._switch, difference(Fraction(1), here._switch))
            )
            shares = [*(works**k * fails for k in range(len(sums) - 1)), works ** (len(sums) - 1)]
            found[some] = sum(
                x * each.at(times[some], which) for x, each in zip(shares, sums, strict=True) if x
            )
        return found

    def float_row(self, values: Values, time: Time) -> Array:
        if time is None:
            return np.array(list(map(values, self.row(None))))
        failed, working = (self._in_floats(values, time, x) for x in (_FAILED, _WORKING))
        return np.where(failed < working, [failed, 1 - failed], [1 - working, working])

    def float_intensities(self, values: Values, time: Time) -> Array:
        if time is None:
            return values(Fraction(0))[None]
        return self._in_floats(values, time, _DENSITY)[None]

    def saved(self) -> dict[str, Any]:
        units = [unit.saved() for unit in self.parts]
        return {"law": self.kind, "rates": units, "switch": self._switch}

    def __repr__(self) -> str:
        return f"standby(rates={list(self.parts)!r}, switch={written_in_full(self._switch)})"
