"""Columns that give a component's law in time: rates, mean times, a Weibull's scale and shape."""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ...algebra.support.errors import InputError, brief, inside, warn
from ..processes.component_laws import ComponentLaw
from ..processes.lifetimes import weibull
from ..processes.proof_tests import periodic_test, proof_tested
from ..processes.repair import exponential, rate_of, repairable
from ..reading.cells import BLANKS, Cell, Column, entry_of, folded, is_number
from ..reading.units import HOURS_IN, Unit, unit_of
from ..rings.rows import Entry, as_entry, as_expression


class _Quantity(NamedTuple):
    power: int
    """Of time, in its unit."""
    words: str
    symbol: str = "(?!)"
    """It has other meanings too, and so counts only `beside` one of these quantities."""
    beside: tuple[str, ...] = ()


_BY_ITS_UNIT = r"failures(?= ?(per\b|/))|(?=fits?$|fit rate$|fpmh$)"
_QUANTITIES = {
    "failure rate": _Quantity(-1, rf"(failure|hazard) rates?|lambda|λ|{_BY_ITS_UNIT}"),
    "MTTF": _Quantity(1, r"mt[tb]f|mean time (to|between) failures?"),
    "repair rate": _Quantity(
        -1, r"repair rates?|repairs(?= ?(per\b|/))", "mu|μ", ("failure rate", "MTTF")
    ),
    "MTTR": _Quantity(1, r"mttr|(mean )?(time to repair|repair time)"),
    "test interval": _Quantity(1, r"(proof )?test (interval|period)|time between tests"),
    "scale": _Quantity(1, r"(weibull )?(scale|eta|η)|characteristic life"),
    "shape": _Quantity(0, r"(weibull )?shape|weibull (beta|β)", "beta|β", ("scale",)),
    "location": _Quantity(1, r"weibull location", "location|gamma|γ|t0", ("scale",)),
}
_LIVES = ("failure rate", "MTTF", "scale")
_AMOUNT = re.compile(r"(.*?\d%?) ?((?:[x×*·] ?10\W.*|/|1/|[^\W\d]|[(\[]).*)")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([ '’])\d{3}(?:\1\d{3})*|([.,])\d{3}(?:\2\d{3})+)")
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class _Heading(NamedTuple):
    quantity: str
    rest: str
    """What follows its name: at most a unit."""
    is_sure: bool


@lru_cache(maxsize=1000)
def _heading(text: str) -> _Heading | None:
    spaced = re.sub(r"(?<=[A-Za-z])(?=[A-Z][a-z]{2})", " ", text)
    words = " ".join(re.sub(r"[()\[\]_]|,(?!\d)", " ", folded(spaced)).split())
    for name, (_, spelt, symbol, _) in _QUANTITIES.items():
        either = rf"(?:{spelt}|{symbol}|parameter)\b"
        if re.match(rf"(?:{spelt}|{symbol})\b", words):
            named = re.match(rf"{either}(?: ?{either})*", words)
            rest = words[named.end() if named else 0 :].removesuffix(" rate").strip(" -")
            return _Heading(name, rest, bool(re.search(rf"(^| )(?:{spelt})\b", words)))
    return None


def gives_a_law(text: str) -> bool:
    return (heading := _heading(text)) is not None and heading.is_sure


def unit_in_heading(text: str) -> str | None:
    """What follows the name of a quantity, if the heading has one."""
    return None if (heading := _heading(text)) is None else heading.rest


def takes_a_unit(text: str) -> bool:
    return (heading := _heading(text)) is not None and _QUANTITIES[heading.quantity].power != 0


def law_columns(columns: Sequence[Column]) -> list[Column]:
    read = [(column, x) for column in columns if (x := _heading(column.heading)) is not None]
    sure = {heading.quantity for _, heading in read if heading.is_sure}

    def counts(column: Column, heading: _Heading) -> bool:
        """Of a symbol: if it completes a law, and no other column says the same."""
        same = {heading.quantity, *(["MTTR"] if heading.quantity == "repair rate" else [])}
        is_alone = sum(own.quantity in same for _, own in read) == 1
        is_whole = not heading.rest or unit_of(heading.rest) is not None
        symbols = heading.quantity != "location"  # There, a word is a place.
        has_amounts = all(
            x in BLANKS or x.lstrip(".")[:1].isdigit() or (symbols and x.isidentifier())
            for x in column.texts
        )
        completes = not sure.isdisjoint(_QUANTITIES[heading.quantity].beside)
        return is_alone and is_whole and has_amounts and completes

    def is_derived(column: Column) -> bool:
        """As FIT is, in a list that has an MTBF for each part too."""
        rivals = [x for x, own in read if x is not column and own.quantity in _LIVES]
        return bool(re.match(_BY_ITS_UNIT, folded(column.heading))) and any(
            not set(x.texts) & set(BLANKS) for x in rivals
        )

    return [x for x, own in read if (own.is_sure or counts(x, own)) and not is_derived(x)]


def _unit(text: str, quantity: str, place: str) -> Unit:
    power = _QUANTITIES[quantity].power
    if not text or (power == 0 and text in BLANKS):
        return Unit()
    unit = unit_of(text.removeprefix("/") if power == 1 else text)  # As in MTBF/h.
    # A rate "× 10^6" may have been multiplied, or may have to be.
    if unit is None or not power or unit.power not in (0, power) or unit.factor**power < 1:
        examples = {-1: "1/h, FIT or per year", 0: "none", 1: "h or years"}[power]
        raise InputError(
            f"{place}: {brief(text)} is no unit that relideal knows for a {quantity}, which takes "
            f"{examples}. Convert the column, or state its unit in `columns`"
        )
    return unit


class _Amount(NamedTuple):
    number: Cell
    unit: Unit


def _amount(cell: Cell, column: Column, heading: _Heading) -> _Amount:
    """The cell's own unit goes before that of its number format, and that before its column's."""
    quantity = heading.quantity
    unit = _unit(heading.rest, quantity, f"the unit of {column.shown}")
    parts = None if is_number(cell.text) or cell.value is not None else _AMOUNT.fullmatch(cell.text)
    # In 1/a, the letter is a symbol.
    if parts and not re.fullmatch("/[adsy]", parts[2]) and (unit_of(parts[2]) or Unit()).base:
        return _Amount(cell._replace(text=parts[1]), _unit(parts[2], quantity, cell.place))
    shown = None if cell.shown_with.endswith("thousands") else unit_of(cell.shown_with)
    if shown is not None and shown.power == _QUANTITIES[quantity].power != 0:
        own = _unit(cell.shown_with, quantity, cell.place)
        if unit not in (own, Unit()):
            warn(
                f"{cell.place} is read in {brief(cell.shown_with)}, and not as {column.shown} says"
            )
        return _Amount(cell, own)
    if cell.shown_with:
        warn(f"{cell.place} is shown with {brief(cell.shown_with)}, which is passed over")
    if re.search("%|percent", heading.rest):
        cell = cell._replace(text=cell.text.removesuffix("%").strip())
    return _Amount(cell, unit)


def _require_clear_marks(amounts: Sequence[tuple[str, _Amount]]) -> None:
    """50.000 may be fifty thousand, unless another number shows that the mark is decimal."""
    typed = [(name, x.number) for name, x in amounts if x.number.value is None]
    doubtful = [
        x for name, x in typed if name != "shape" and _THOUSANDS_OR_DECIMALS.fullmatch(x.text)
    ]
    for cell in doubtful[:1]:
        others = [x.text for _, x in typed if x not in doubtful and not _GROUPED.fullmatch(x.text)]
        doubt = f"{cell.place}: the mark in {cell.text} may stand for thousands"
        if any("," in x.text or x.text.count(".") > 1 for _, x in typed):
            raise InputError(doubt)
        if not any("." in text for text in others):
            warn(f"{doubt}, but is read as a decimal point; if it is one, add or drop a final 0")


def _settled(amounts: Sequence[tuple[str, _Amount]], asked: str | None) -> str:
    """The unit of time of the laws. Empty if the list states none."""
    timed = [x for name, x in amounts if _QUANTITIES[name].power and x.number.text != "0"]
    bases = {amount.unit.base: amount.number for amount in reversed(timed)}
    if "" in bases and len(bases) > 1:
        doubt = (
            f"{bases.pop('').place} has no unit of time, though other cells have: state one for "
            "each column, in its heading or in `columns`"
        )
        # Number formats are often set for just some cells.
        if len(bases) > 1 or not all(x.number.shown_with for x in timed if x.unit.base):
            raise InputError(doubt)
        warn(f"{doubt}. It is read in {asked or next(iter(bases))}s")
    if "" in bases or not bases:
        return asked or ""
    settled = asked or (next(iter(bases)) if len(bases) == 1 else "hour")
    if bases.keys() != {settled} and not {*bases, settled} <= HOURS_IN.keys():
        raise InputError("cycles cannot be converted into a unit of time")
    return settled


def _entry(amount: _Amount, settled: str) -> Entry:
    cell, (base, power, factor) = amount
    if _GROUPED.fullmatch(cell.text):
        cell = cell._replace(text=re.sub(r"\D", "", cell.text))
    if base not in ("", settled) and cell.text != "0":
        factor *= (HOURS_IN[base] / HOURS_IN[settled]) ** power
    entry = entry_of(cell)
    return entry * factor if type(entry) is Fraction else as_entry(entry * as_expression(factor))


def _law(given: dict[str, Entry]) -> ComponentLaw:
    failing, repairing = {"failure rate", "MTTF"} & {*given}, {"repair rate", "MTTR"} & {*given}
    rate, mttf = given.get("failure rate"), given.get("MTTF")
    if len(failing) == len(given) == 1:
        return exponential(rate, mttf=mttf)
    if len(failing) == len(repairing) == len(given) - 1 == 1:
        return repairable(rate, given.get("repair rate"), mttf=mttf, mttr=given.get("MTTR"))
    if (
        len(failing) == 1
        and len(repairing) <= 1
        and given.keys() - failing - repairing == {"test interval"}
    ):
        rate, interval = rate_of(rate, "rate", mttf, "mttf"), given["test interval"]
        if not repairing or given.get("MTTR") == 0:
            return proof_tested(rate, interval)
        repair = rate_of(given.get("repair rate"), "repair", given.get("MTTR"), "mttr")
        return periodic_test(rate, repair, interval)
    if given.keys() - {"location"} == {"scale", "shape"}:
        return weibull(**given)
    raise InputError(
        f"{brief(list(given))} is no law. Fill in a failure rate or an MTTF, perhaps with a "
        "repair rate or an MTTR, and a test interval; or else a scale and a shape. `skip` leaves "
        "out a column"
    )


def _warn_of_missing_repairs(
    columns: dict[str, Column], rows: Sequence[dict[str, _Amount]]
) -> None:
    repairs = [columns[name] for name in ("repair rate", "MTTR") if name in columns]
    for i, row in enumerate(rows if repairs else ()):
        if row.keys().isdisjoint(["scale", "test interval"]) and not any(
            column.cells[i].text for column in repairs
        ):
            place = repairs[0].cells[i].place
            warn(f"{place} is empty, so that part is never repaired; if that is so, write a dash")
            return


class PartsList(NamedTuple):
    laws: list[ComponentLaw]
    time_unit: str
    """Empty if it is not known."""


def laws_in(columns: Sequence[Column], time_unit: str | None) -> PartsList:
    """An MTBF counts as the mean time up. A row leaves empty what does not apply to it."""
    read = [(column, x) for column in columns if (x := _heading(column.heading)) is not None]
    by_quantity = {heading.quantity: column for column, heading in read}
    if len(by_quantity) < len(read):
        headings = [column.heading for column in columns]
        raise InputError(f"two of {brief(headings)} say the same: list one in `skip`")
    rows = [
        {
            heading.quantity: _amount(column.cells[i], column, heading)
            for column, heading in read
            if column.cells[i].text not in BLANKS
        }
        for i in range(len(columns[0].cells))
    ]
    for row in rows:
        if row.keys() >= {"scale", "location"} and row["location"].unit == Unit():
            row["location"] = row["location"]._replace(unit=row["scale"].unit)
    amounts = [pair for row in rows for pair in row.items()]
    _require_clear_marks(amounts)
    _warn_of_missing_repairs(by_quantity, rows)
    settled, laws = _settled(amounts, time_unit), []
    for row, first in zip(rows, columns[0].cells, strict=True):
        given = {quantity: _entry(amount, settled) for quantity, amount in row.items()}
        with inside(first.place):
            if "scale" in given and given.pop("test interval", None) is not None:
                warn(
                    f"{first.place}: only a constant rate takes a test interval; it is passed over"
                )
            laws.append(_law(given))
    return PartsList(laws, settled)
