"""Columns that give a component's law in time: rates, mean times, a Weibull's scale and shape."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...algebra.support.errors import InputError, brief
from ..processes.lifetimes import weibull
from ..processes.process import ComponentLaw
from ..processes.repair import exponential, repairable
from ..reading.cells import BLANKS, Cell, entry_of, folded
from ..rings.rows import Entry, shown, sign

_HEADINGS = {
    "failure rate": r"(failure|hazard) rate( lambda| λ)?|lambda|λ",
    "MTTF": r"mt[tb]f|mean time (to|between) failures?",
    "repair rate": r"repair rate( mu| μ)?",
    "MTTR": r"mttr|mean time to repair",
    "scale": r"(weibull )?(scale( eta| η)?|eta|η)|characteristic life",
    "shape": r"(weibull )?shape( beta| β)?|weibull (beta|β)",
    "location": r"weibull location",
}
_UNITS = {
    "second": "s|sec|seconds?",
    "minute": "min|minutes?",
    "hour": "h|hrs?|hours?",
    "day": "d|days?",
    "year": "a|y|yrs?|years?",
    "cycle": "cycles?",
}


class _Heading(NamedTuple):
    quantity: str
    rest: str
    """What follows its name: at most a unit of time."""


def _heading(text: str) -> _Heading | None:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    words = " ".join(re.sub(r"[()\[\],_]", " ", folded(spaced)).split())
    for quantity, pattern in _HEADINGS.items():
        if match := re.match(rf"({pattern})\b", words):
            return _Heading(quantity, words[match.end() :].strip(" -"))
    return None


def gives_a_law(text: str) -> bool:
    return _heading(text) is not None


def _unit(heading: _Heading, text: str) -> str | None:
    for unit, pattern in _UNITS.items():
        per = rf"((1|failures|f)? ?(/|per) ?({pattern})|({pattern}) ?\^?(-1|⁻¹))"
        if re.fullmatch(per if "rate" in heading.quantity else rf"(in )?({pattern})", heading.rest):
            return unit
    if heading.rest:
        raise InputError(
            f"the unit of {brief(text)} is not a plain unit of time: convert the column"
        )
    return None


def _law(given: dict[str, Entry], place: str) -> ComponentLaw:
    for mean, rate in (("MTTF", "failure rate"), ("MTTR", "repair rate")):
        if mean in given and rate not in given:
            if given[mean] == 0 or sign(given[mean]) < 0:
                raise InputError(f"{place}: the {mean} must be positive, not {shown(given[mean])}")
            given[rate] = 1 / given.pop(mean)
    if given.keys() == {"failure rate"}:
        return exponential(given["failure rate"])
    if given.keys() == {"failure rate", "repair rate"}:
        return repairable(given["failure rate"], given["repair rate"])
    if given.keys() - {"location"} == {"scale", "shape"}:
        return weibull(**given)
    raise InputError(
        f"{place}: {brief(list(given))} is no law. Fill in a failure rate or an MTTF, perhaps "
        "with a repair rate or an MTTR; or else a scale and a shape. `skip` leaves out a column"
    )


def _entry(cell: Cell, beside_commas: bool) -> Entry:
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell.text) and beside_commas:
        raise InputError(f"{cell.place}: the mark in {cell.text} may stand for thousands")
    return entry_of(cell)


def laws_in(headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> list[ComponentLaw]:
    """An MTBF counts as the mean time up. A row leaves empty what does not apply to it."""
    read = [heading for heading in map(_heading, headings) if heading is not None]
    quantities = [heading.quantity for heading in read]
    if len(set(quantities)) < len(quantities):
        raise InputError(f"two of {brief(list(headings))} say the same: list one in `skip`")
    pairs = zip(read, headings, strict=True)
    units = {_unit(own, text) for own, text in pairs if own.quantity != "shape" or own.rest}
    if len(units) > 1:
        raise InputError(f"the columns {brief(list(headings))} must all have one unit of time")
    laws, commas = [], any("," in cell.text for row in rows for cell in row)
    for row in rows:
        cells = zip(quantities, row, strict=True)
        laws.append(
            _law({q: _entry(c, commas) for q, c in cells if c.text not in BLANKS}, row[0].place)
        )
    return laws
