"""What a table holds beside its values. Ids and notes are skipped; all else is warned of."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ...algebra.support.errors import InputError, brief, warn
from ..reading.cells import BLANKS, Column, Line, is_number
from ..reading.units import is_a_unit, mentions_a_scale, mentions_a_unit
from .parts_lists import gives_a_law, unit_in_heading

NAMES = re.compile(r"((component|part|item|unit|event|equipment|element|tag)s?[\W_]*)?(names?)?")
IDS = re.compile(
    r"(.*[\W_])?(id|index|idx|no|nr|code|ref|serial)\.?|#|i|unnamed: \d+|(part|tag|serial) number"
    r"|uid|p/n|ref\.? ?des\w*\.?"
)
TOTALS = re.compile(r"(sums?|totals?|σ|check)\W*")
REMARKS = re.compile(r"(.*[\W_])?(notes?|comments?|remarks?|desc|descriptions?|sources?)\W*")
_QUANTITY = re.compile(r"(qty|quantity|count)\W*")
_PRICES = re.compile(r"(cost|price)\W*")
_COUNTS_TOO = re.compile(r"(no|nr|#)\.?")
_MISSION = re.compile(r"\b(at|over|for|after) (t ?= ?)?\d[\d.,]* ?[a-z]+", re.IGNORECASE)


def _numbers_the_rows(column: Column, values: Sequence[Column]) -> bool:
    """Under a heading such as "No." or "Items", numbers could also be counts."""
    if not all(text.isdecimal() and len(text) < 10 for text in column.texts):
        return False
    numbers = list(map(int, column.texts))
    rises = all(a < b for a, b in pairwise(numbers))
    own, value = column.cells[0], values[0].cells[0]
    stands_first = (own.row, own.column) < (value.row, value.column)
    return stands_first and (rises or sorted(numbers) == list(range(1, len(numbers) + 1)))


def _is_a_remark(column: Column, values: Sequence[Column], beside_laws: bool) -> bool:
    texts = [text for text in column.texts if text not in BLANKS]
    if not texts or (column.is_headed(TOTALS) and not beside_laws):
        return True
    if column.is_headed(IDS) and not column.is_headed(_COUNTS_TOO):
        return True
    if any(map(is_a_unit, set(texts))):
        return False
    if column.is_headed(REMARKS):
        return not all(map(is_number, texts))
    if not (column.is_headed(IDS) or column.is_headed(NAMES)) or "unit" in column.heading.lower():
        return False
    return not column.has_numbers() or (bool(values) and _numbers_the_rows(column, values))


def _require_whole_numbers(column: Column, before: Column) -> None:
    """Where commas separate the cells, 0,9 and 50,000 have each become two."""
    for first, second in zip(before.cells, column.cells, strict=True):
        if first.text.isdigit() and second.text.isdigit() and second.value is None:
            doubt = (
                f"{second.place} may hold the decimals or thousands of the cell before it: where "
                "commas separate the cells, write a decimal point, or put the numbers in quotes"
            )
            if set(before.texts) <= {"0", "1"}:
                raise InputError(doubt)
            is_short = len(second.text) <= 3 or first.text == "0"
            if is_short and (column.is_headed(REMARKS) or re.match(r"0\d", second.text)):
                warn(doubt)
                return


def _warn_of_scales(notes: Column, values: Sequence[Column]) -> None:
    if not any(unit_in_heading(column.heading) for column in values):
        for cell in notes.cells:
            if mentions_a_scale(cell.text.replace("%", "")):
                warn(f"{cell.place}, {brief(cell.text)}, may give the unit that the headings lack")
                return


def pass_over(column: Column, before: Column | None, values: Sequence[Column]) -> None:
    """Of a column that is not used. `before` is the one on its left."""
    if before is not None and before in values and not column.is_headed(TOTALS):
        _require_whole_numbers(column, before)
    if not column.heading and column.has_numbers():
        if before is not None or any(cell.is_fraction for cell in column.cells):
            raise InputError(f"{column.start} has a number, but no heading")
        return  # As pandas numbers its rows.
    beside_laws = any(gives_a_law(each.heading) for each in values)
    if _is_a_remark(column, values, beside_laws):
        if beside_laws and column.is_headed(REMARKS):
            _warn_of_scales(column, values)
        return
    if column.is_headed(_QUANTITY) and column.has_numbers():
        if set(column.texts) <= {"1", *BLANKS}:
            return
        raise InputError(
            f"{column.shown} counts copies, but each row is one component: put them in the "
            "system with copies(), and list the column in `skip`"
        )
    has_fractions = any(cell.is_fraction for cell in column.cells)
    is_known = any(map(column.is_headed, (IDS, REMARKS, _PRICES)))
    if has_fractions and not (beside_laws or is_known) and column.could_hold_probabilities():
        raise InputError(
            f"{column.shown} may hold probabilities too: to pass over it, list it in `skip`, "
            "or list all the states' labels in `states`"
        )
    warn(
        f"{column.shown} is not understood, and is passed over; a row is one component. "
        "List it in `skip`, or pick the columns to use with `columns`"
    )


def warn_of_line(line: Line, cause: str) -> None:
    advice = f"say `skip = [{line.number}]`" if line.is_in_table else "take it out of the file"
    warn(f"{line.shown}, {cause}, but is passed over. State any unit in the headings, and {advice}")


def pass_over_beside_chances(lines: Iterable[Line], percent_is_settled: bool) -> None:
    """A mission time, as in "at 1000 h", does not bear on a probability that is given."""
    for line in lines:
        words = _MISSION.sub("", line.words)
        words = re.sub(r"(?i)%|per ?cent|pct", "", words) if percent_is_settled else words
        if mentions_a_unit(words):
            warn_of_line(line, "holds a unit")


def pass_over_beside_laws(titles: Sequence[Line], notes: Sequence[Line], has_unit: bool) -> None:
    """Where the rates have no unit, a title may give it in any language."""
    for line in (*titles, *notes):
        if mentions_a_unit(line.words):
            warn_of_line(line, "holds a unit")
        elif not has_unit and (line in titles or any(map(gives_a_law, line.words.split()))):
            warn_of_line(line, "may give the unit that the headings lack")
