"""The cells of a CSV, TSV or xlsx file, as text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ...algebra.support.errors import InputError, LimitError, brief, unknown
from ...systems.reading.input_files import MAX_FILE_BYTES
from .documents import decoded

MAX_CELLS = 5_000_000
_NUMBER = re.compile(r"(?>[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?(?: ?%| ?/ ?\d+)?)")


class Cell(NamedTuple):
    text: str
    row: int
    column: int

    @property
    def place(self) -> str:
        return f"row {self.row}, column {self.column}"

    @property
    def is_number(self) -> bool:
        return bool(_NUMBER.fullmatch(self.text))


Grid = list[list[Cell]]


def _grid(rows: Iterable[Iterable[str]]) -> Grid:
    """A rectangle, without empty rows and columns."""
    kept, count = [], 0
    for number, row in enumerate(rows, 1):
        texts = [" ".join(text.replace("−", "-").split()) for text in row]
        count += len(texts) + 1
        if count > MAX_CELLS:
            raise LimitError(f"the table has over {MAX_CELLS:,} cells")
        if any(texts):
            kept.append((number, texts))
    used = sorted({j for _, texts in kept for j, text in enumerate(texts) if text})
    if len(used) * len(kept) > MAX_CELLS:
        raise LimitError(f"the table has over {MAX_CELLS:,} cells")
    return [[Cell(t[j] if j < len(t) else "", i, j + 1) for j in used] for i, t in kept]


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(text.replace("\t", " ") if delimiter == " " else text)
    try:
        rows = csv.reader(
            (f"{line.strip()}\n" for line in lines) if delimiter == " " else lines,
            delimiter=delimiter,
            skipinitialspace=True,
        )
        yield from rows
    except csv.Error as error:
        raise InputError(f"this is no table of text: {error}") from None


def _text_grids(text: str) -> Iterator[Grid]:
    if stated := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        yield _grid(_split("\n" + text[stated.end() :], stated[1]))
        return
    sample = text[:20_000]

    numbers = {
        mark: sum(cell.is_number for row in _grid(_split(sample, mark)) for cell in row)
        for mark in "\t;|, "
        if mark in text or mark == "\t"
    }
    if numbers.get(" ", 0) < max(numbers.values()):
        numbers.pop(" ", None)  # These spaces are inside labels.
    for delimiter in sorted(numbers, key=lambda m: (m not in text, m == " ", -numbers[m])):
        yield _grid(_split(text, delimiter))


def _sheet_text(value: Any, formula: Any) -> str:
    if value is None and formula.value is not None:
        raise InputError(f"cell {formula.coordinate} has a formula with no saved value")
    if hasattr(value, "isoformat"):
        return f"date {value.isoformat()[:10]}!"  # A spreadsheet takes 1/3 for a date.
    return "" if value is None else str(value)


def _sheet_grid(data: bytes, sheet: Any) -> Grid:
    try:
        import openpyxl
    except ImportError:
        raise InputError("reading xlsx needs openpyxl: install relideal's extra `xlsx`") from None
    try:
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > MAX_FILE_BYTES
        ):
            raise LimitError(f"the workbook unpacks to over {MAX_FILE_BYTES // 10**6} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles.
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            names = [each.title for each in values.worksheets]
            if sheet is not None and sheet not in names:
                raise unknown("sheet", sheet, names)
            grids = {}
            for name in names if sheet is None else [sheet]:
                for book in (values, formulas):
                    book[name].reset_dimensions()  # Some programs state them wrongly.
                rows = zip(values[name].values, formulas[name].rows, strict=True)
                grids[name] = _grid(map(_sheet_text, *row) for row in rows)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged file causes.
        raise InputError(f"this is no xlsx workbook: {error}") from None
    filled = [name for name, grid in grids.items() if any(c.is_number for row in grid for c in row)]
    if len(filled) > 1:
        raise InputError(f"the sheets {brief(filled)} all hold numbers: pick one with `sheet`")
    return grids[filled[0]] if filled else max(grids.values(), key=len, default=[])


def read_grids(data: bytes, path: Path, sheet: Any) -> Iterator[Grid]:
    """The ways to split the file into cells, the likeliest first."""
    start = data[:4]
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError("this is an old .xls workbook, or a locked one: save it as xlsx or CSV")
    if start == b"PK\x03\x04":
        yield _sheet_grid(data, sheet)
    elif sheet is not None:
        raise InputError("`sheet` is only for a workbook")
    else:
        yield from _text_grids(decoded(data, path))
