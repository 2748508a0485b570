"""The cells of an xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple
from xml.etree.ElementTree import iterparse

from ...algebra.support.errors import InputError, LimitError, brief, unknown
from ...systems.reading.input_files import MAX_FILE_BYTES
from .cells import MAX_CELLS, Cell, Line, is_number, lines_of, tidied
from .units import is_a_unit

# In a number format: quoted or escaped text, and what only pads or colours.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')


class _Outline(NamedTuple):
    """What openpyxl does not tell of a sheet that it streams."""

    rows: int
    columns: int
    """How far its values reach. Cells that only have a format may lie far beyond."""
    merged: list[tuple[int, int, int, int]]
    """The first column and row of each range, and the last."""


def _outline(sheet: Any) -> _Outline:
    from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter, range_boundaries

    row = column = last_row = last_column = 0
    merged: list[Any] = []
    with sheet._get_source() as source:
        for event, element in iterparse(source, ("start", "end")):
            tag, place = element.tag.rpartition("}")[2], element.get("r")
            if (event, tag) == ("start", "row"):
                row, column = int(float(place or row + 1)), 0
            elif (event, tag) == ("end", "c"):
                column = coordinate_to_tuple(place)[1] if place else column + 1
                held = {each.tag.rpartition("}")[2]: each.text for each in element}
                if held.get("v") or "is" in held:
                    last_row, last_column = max(last_row, row), max(last_column, column)
                elif "f" in held and not ("v" in held and element.get("t") == "str"):
                    cell = f"{get_column_letter(column)}{row}"
                    raise InputError(f"cell {cell} has a formula with no saved value")
            elif (event, tag) == ("end", "row"):
                element.clear()
            elif (event, tag) == ("end", "mergeCell"):
                merged.append(range_boundaries(element.get("ref", "")))
    return _Outline(last_row, last_column, merged)


def _cell(source: Any, row: int, column: int) -> Cell:
    value = source.value
    if hasattr(value, "isoformat"):
        return Cell(value.isoformat(), row, column)  # A spreadsheet takes 1/3 for a date.
    if type(value) not in (int, float):
        return Cell(tidied(str(value)), row, column)
    section = re.match(r'(?:"[^"]*"|\\.|[^;])*', source.number_format)  # For positive numbers.
    shown = section[0] if section else ""
    code = _LITERAL.sub("", shown)
    words = tidied("".join(quoted + escaped for quoted, escaped in _LITERAL.findall(shown)))
    if "%" in code:
        return Cell(f"{Decimal(repr(value)).scaleb(2):f}%", row, column, shown_with=words)
    if words == "%":  # The sign is only printed, so the number is a percentage already.
        return Cell(f"{value}%", row, column)
    if words and re.search(r"[0#],+(?![0#,])", code):
        words = f"{words}, in thousands"
    return Cell(str(value), row, column, value, words)


def _lines(sheet: Any) -> list[Line]:
    last_row, last_column, merged = _outline(sheet)
    if last_row * last_column > 10 * MAX_CELLS:
        raise LimitError(f"the table has over {MAX_CELLS:,} cells")
    rows = sheet.iter_rows(1, last_row, 1, last_column) if last_row else ()
    cells = {
        (i, j): _cell(source, i, j)
        for i, row in enumerate(rows, 1)
        for j, source in enumerate(row, 1)
        if source.value is not None
    }
    used = {i for i, _ in cells}
    for left, top, right, bottom in merged:
        if (first := cells.get((top, left))) is not None:
            # A title that spans the columns stays one cell.
            is_value = is_number(first.text) or is_a_unit(first.text)
            for i in filter(used.__contains__, range(top, min(bottom, last_row) + 1)):
                for j in range(left, (min(right, last_column) if is_value else left) + 1):
                    cells[i, j] = first._replace(row=i, column=j)
        if len(cells) > MAX_CELLS:
            raise LimitError(f"the table has over {MAX_CELLS:,} cells")
    columns = sorted({j for _, j in cells})

    def texts() -> Iterator[tuple[int, list[str], bool]]:
        for i in sorted(used):
            yield i, [cells[i, j].text if (i, j) in cells else "" for j in columns], False

    def whole(cell: Cell) -> Cell:
        place = cell.row, columns[cell.column - 1]
        return cells.get(place) or Cell("", *place)

    return [line._replace(cells=list(map(whole, line.cells))) for line in lines_of(texts())]


def sheet_lines(data: bytes, sheet: object) -> tuple[list[Line], list[Line]]:
    """Those of the sheet with the table, and those of any other sheets, which hold only words."""
    try:
        import openpyxl
    except ImportError:
        raise InputError("reading xlsx needs openpyxl: install relideal's extra `xlsx`") from None
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if sum(part.file_size for part in parts) > MAX_FILE_BYTES:
            raise LimitError(f"the workbook unpacks to over {MAX_FILE_BYTES // 10**6} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            names = [each.title for each in book.worksheets]
            if sheet is not None and sheet not in names:
                raise unknown("sheet", sheet, names)
            grids = {name: _lines(book[name]) for name in names if sheet in (None, name)}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged file causes.
        raise InputError(f"this is no xlsx workbook: {brief(str(error))}") from None
    filled = [
        name for name, grid in grids.items() if any(c.is_number for x in grid for c in x.cells)
    ]
    if len(filled) > 1:
        raise InputError(f"the sheets {brief(filled)} all hold numbers: pick one with `sheet`")
    table = grids[filled[0]] if filled else max(grids.values(), key=len, default=[])
    others = (line for grid in grids.values() if grid is not table for line in grid)
    return table, [line._replace(is_in_table=False) for line in others]
