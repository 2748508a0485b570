"""Cells as text with their places, and the values that they hold."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...algebra.support.errors import InputError, LimitError, brief, warn
from ..rings.rows import Entry, read_entry

MAX_CELLS = 5_000_000
BLANKS = ("", "-", "–", "—")
_NUMBER = re.compile(r"(?>[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?(?: ?%| ?/ ?\d+)?)")
_GUARD = re.compile(r"^'(?= ?[=+@-])")  # It keeps a spreadsheet from running a cell.
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # From full-width signs.
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
# As expressions, these would pass for symbols, quotients or differences.
_MISSING = re.compile(
    r"#?n[./]?a\.?|[nk][./] ?[adv]\.?|nan|<na>|null|nil|none|tb[acd]|unknown|missing"
)
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DATE = re.compile(rf"\d+([-/])\d+\1\d+.*|\d+[-/]({_MONTH}).*|({_MONTH})[-/]\d+")
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
# A spreadsheet drops the superscript of 1.2×10⁻⁵ when it writes text.
_TIMES_TEN = re.compile(r"(\d+(?:[.,]\d+)?) ?[x×*·] ?10(?: ?\^ ?\(?([+-]?\d+)\)?|(-\d+))")
_DIFFERENCE = re.compile(r"(?!1 ?-)\d[\d.]* ?- ?\d[\d.]*")
_RANGE = re.compile(r"0?\.\d+ ?- ?0?\.\d+|\d\d(\.\d+)? ?%? ?- ?[\d.]+ ?%")


def tidied(text: str) -> str:
    """One spelling for what looks the same: single spaces, composed accents, nothing hidden."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("−", "-")
    return " ".join(text.split())


def folded(text: str) -> str:
    return tidied(text).translate(_NARROW).casefold()


def with_plain_powers(text: str) -> str:
    """10⁻⁶ becomes 10^-6."""
    return _RAISED.sub(lambda x: "^" + unicodedata.normalize("NFKC", x[0]).replace("−", "-"), text)


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


class Cell(NamedTuple):
    text: str
    row: int
    column: int
    value: object = None
    """What it holds, where it is no typed text: a value of a workbook or a DataFrame."""
    shown_with: str = ""
    """The words that stand with its number, as those of its number format."""

    @property
    def place(self) -> str:
        return f"row {self.row}, column {self.column}"

    @property
    def is_number(self) -> bool:
        return is_number(self.text)

    @property
    def is_fraction(self) -> bool:
        return self.is_number and not re.fullmatch(r"\d+(\.0)?", self.text)


class Line(NamedTuple):
    number: int
    cells: list[Cell]
    is_comment: bool = False
    """Its cells are then without the mark that began it."""
    is_in_table: bool = True
    """If not, it is the end of a line, or stands on another sheet."""

    @property
    def words(self) -> str:
        return " ".join(cell.text for cell in filled(self.cells))

    @property
    def shown(self) -> str:
        return f"line {self.number}, {brief(self.words)}"


class Column(NamedTuple):
    heading: str
    cells: list[Cell]

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]

    @property
    def shown(self) -> str:
        return (
            f"the column {brief(self.heading)}" if self.heading else f"the cells from {self.start}"
        )

    @property
    def start(self) -> str:
        return (filled(self.cells) or self.cells)[0].place

    def is_headed(self, pattern: re.Pattern[str]) -> bool:
        return bool(self.heading and pattern.fullmatch(folded(self.heading)))

    def has_numbers(self) -> bool:
        return any(cell.is_number for cell in self.cells)

    def could_hold_probabilities(self) -> bool:
        plain = [c.text for c in self.cells if c.is_number and not {"%", "/"} & set(c.text)]
        most = 100 if "%" in self.heading else 1
        return self.has_numbers() and all(float(x.replace(",", ".")) <= most for x in plain)


def filled(cells: Iterable[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell.text]


def lines_of(rows: Iterable[tuple[int, Sequence[str], bool]]) -> list[Line]:
    """From (number, texts, whether a comment): a rectangle, without empty rows and columns."""
    kept, count = [], 0
    for number, row, is_comment in rows:
        texts = [_GUARD.sub("", tidied(text)) for text in row]
        count += len(texts) + 1
        if count > MAX_CELLS:
            raise LimitError(f"the table has over {MAX_CELLS:,} cells")
        if any(texts):
            kept.append((number, texts, is_comment))
    used = sorted({j for _, texts, _ in kept for j, text in enumerate(texts) if text})
    if len(used) * len(kept) > MAX_CELLS:
        raise LimitError(f"the table has over {MAX_CELLS:,} cells")
    return [
        Line(i, [Cell(texts[j] if j < len(texts) else "", i, j + 1) for j in used], is_comment)
        for i, texts, is_comment in kept
    ]


def entry_of_text(text: str, place: str) -> Entry:
    """A number or an expression in someone's data. What only looks like one is refused."""
    if text in BLANKS:
        raise InputError(f"{place} is empty")
    if is_number(text):
        return read_entry(text.replace(",", "."), place)
    if power := _TIMES_TEN.fullmatch(with_plain_powers(text)):
        return read_entry(f"{power[1].replace(',', '.')}e{power[2] or power[3]}", place)
    if _MISSING.fullmatch(text.casefold()):
        raise InputError(f"{place} has no value: {text}")
    if _DATE.fullmatch(text.casefold()):
        raise InputError(f"{place} holds a date; format the cell as text or as a number")
    if _RANGE.fullmatch(text):
        raise InputError(f"{place} holds a range, {text}, and not one probability")
    if _DIFFERENCE.fullmatch(text):
        warn(f"{place}: {brief(text)} is read as a difference, but may be a range or a power")
    return read_entry(text, place)


def entry_of(cell: Cell) -> Entry:
    if cell.value is not None:
        return read_entry(cell.value, cell.place)
    return entry_of_text(cell.text, cell.place)
