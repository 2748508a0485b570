"""The cells of an xlsx workbook, as text."""

import io
import warnings
import zipfile
from decimal import Decimal
from typing import Any

from ...algebra.support.errors import InputError, LimitError, brief, unknown
from ...systems.reading.input_files import MAX_FILE_BYTES
from .cells import Line, lines_of


def _text(value: Any, formula: Any) -> str:
    if value is None and formula.value is not None:
        raise InputError(f"cell {formula.coordinate} has a formula with no saved value")
    if hasattr(value, "isoformat"):
        return str(value.isoformat())  # A spreadsheet takes 1/3 for a date.
    if type(value) in (int, float) and formula.number_format.endswith(("0%", "#%")):
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    return "" if value is None else str(value)


def sheet_lines(data: bytes, sheet: object) -> list[Line]:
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
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            names = [each.title for each in values.worksheets]
            if sheet is not None and sheet not in names:
                raise unknown("sheet", sheet, names)
            grids = {}
            for name in names if sheet is None else [str(sheet)]:
                for book in (values, formulas):
                    book[name].reset_dimensions()  # Some programs state them wrongly.
                rows = zip(values[name].values, formulas[name].rows, strict=True)
                texts = (list(map(_text, *row)) for row in rows)
                grids[name] = lines_of((i, row, False) for i, row in enumerate(texts, 1))
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged file causes.
        raise InputError(f"this is no xlsx workbook: {error}") from None
    filled = [
        name for name, grid in grids.items() if any(c.is_number for x in grid for c in x.cells)
    ]
    if len(filled) > 1:
        raise InputError(f"the sheets {brief(filled)} all hold numbers: pick one with `sheet`")
    return grids[filled[0]] if filled else max(grids.values(), key=len, default=[])
