"""Units in Open-PSA expressions. A mix is refused, unless the file itself converts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...algebra.support.errors import brief, warn
from ...systems.reading.xml_reader import XmlElement

YEAR = 8760
_CONVERSIONS = (YEAR, 24, 365, 1e9)
_MIXED = "mixes hours and years, or fit, with no factor between them; use one unit"


class TimeUnit(NamedTuple):
    """`size` times hours to the `power`. The default is that of a number with no unit."""

    power: int = 0
    size: float = 1
    bare_times: int = 0
    """How often the mission time is a factor with no unit of its own."""
    factor: float = 1
    """The product of the factors that may be conversions."""

    def times(self, other: "TimeUnit", exponent: int = 1) -> "TimeUnit":
        return TimeUnit(
            self.power + exponent * other.power,
            self.size * other.size**exponent,
            self.bare_times + exponent * other.bare_times,
            self.factor * other.factor**exponent,
        )

    def may_be(self, size: float) -> bool:
        return _about(self.size, size) or _about(self.size / self.factor, size)


NO_UNIT = TimeUnit()
UNITS = {
    "hours": TimeUnit(1),
    "years": TimeUnit(1, YEAR),
    "hours-1": TimeUnit(-1),
    "years-1": TimeUnit(-1, 1 / YEAR),
    "fit": TimeUnit(-1, 1e-9),
}


_WITHOUT_TIME = ("", "bool", "int", "float", "demands")


def stated_unit(element: XmlElement) -> TimeUnit | None:
    name = element.attributes.get("unit", "").strip()
    if name not in UNITS and name not in _WITHOUT_TIME:
        warn(
            f"{element.place}: the unit {brief(name)} is unknown, so the number is used as it "
            f"stands; the format has {', '.join(UNITS)}"
        )
    return UNITS.get(name)


def _about(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=0.003)  # A year has up to 8,784 hours.


def _is_in_fit(rate: TimeUnit) -> bool:
    """With no factor of 1e-9, even allowing for one of hours or of days."""
    return rate.size < 1e-8 and rate.factor > 1e-5


def unit_of_number(number: float) -> TimeUnit:
    converts = any(_about(number, each) or _about(number * each, 1) for each in _CONVERSIONS)
    return TimeUnit(factor=number) if converts else NO_UNIT


class UnitChecks:
    """Also that the whole tree reads its mission time in one unit."""

    def __init__(self) -> None:
        self._reading: tuple[float, str] | None = None

    def read_time_in(self, hours: float, element: XmlElement) -> None:
        self._reading = self._reading or (hours, element.place)
        if not _about(hours, self._reading[0]):
            raise element.error(
                f"the mission time is read in both hours and years: see also {self._reading[1]}"
            )

    def require_pure(self, unit: TimeUnit, element: XmlElement) -> None:
        """Of a probability, or of the argument of a function."""
        if (unit.power, unit.bare_times) == (-1, 1):
            sizes = (unit.factor / unit.size, 1 / unit.size)
            known = [size for size in sizes if _about(size, 1) or _about(size, YEAR)]
            if not known:
                raise element.error(f"<{element.tag}> {_MIXED}")
            self.read_time_in(known[0], element)
        elif unit.power == unit.bare_times == 0 and not unit.may_be(1):
            raise element.error(f"<{element.tag}> {_MIXED}")
        elif (unit.power, unit.bare_times) == (-1, 0) and _is_in_fit(unit):
            warn(f"{element.place}: a rate in fit is used as it stands; multiply it by 1e-9")

    def common(self, units: Sequence[TimeUnit], element: XmlElement) -> TimeUnit:
        """Of what is added or compared."""
        stated = [unit for unit in units if unit.power or unit.size != 1]
        if not stated:
            return next((unit for unit in units if unit.bare_times), NO_UNIT)
        first = min(stated, key=lambda unit: unit.factor != 1)
        for unit in units:
            if unit is not first and (unit in stated or unit.bare_times):
                self.require_pure(unit.times(first, -1), element)
        return first
