"""A table of probabilities, as people save it.

The system says how many components and states there are. Every reading of the cells that
has that shape is tried; the table is taken only if the valid readings all agree.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

from ...algebra.support.errors import InputError, LimitError, as_list, flag, one_of
from ...systems import System
from ...systems.reading.input_files import FilePath, read_bytes
from ..laws.law import component_label
from ..rings.rows import Row, read_entry, read_row, row_of_tails, total
from .documents import inside
from .grids import Cell, Grid, read_grids
from .labels import read_places, read_states
from .table_layouts import Reading, filled, is_caption, readings, without_empty_columns

_BLANKS = ("", "-", "–", "—")
_MISSING = ("n/a", "na", "#n/a", "null", "none", "tbd", "unknown")


class _ShapeError(InputError):
    """No reading has the system's shape; another delimiter may give one."""


def _require_no_hidden_header(reading: Reading) -> None:
    """With a row missing, a header such as 0,1 or down,up could pass for probabilities."""
    if reading.layout == "rows" and reading.states is None:
        first, *others = reading.body
        words = all(re.fullmatch(r"[^\W\d]\w*", cell.text) for cell in first)
        numbers = others and all(cell.is_number for row in others for cell in filled(row))
        if sorted(cell.text for cell in first) == ["0", "1"] or (words and numbers):
            raise InputError(
                f"row {first[0].row} may be a header, with a component missing: "
                "if it is not, say `header = false`"
            )


def _misfits(reading: Reading) -> tuple[int, int]:
    """How little a reading looks like the one that was meant, to choose among their errors."""
    cells = [cell for row in reading.body for cell in filled(row)]
    numbers = sum(cell.is_number for cell in cells)
    return len(cells) - numbers, -numbers


def _entry(cell: Cell) -> Any:
    if cell.text.startswith("date "):
        raise InputError(f"{cell.place} holds a date; format the cell as text or as a number")
    if cell.text in _BLANKS:
        raise InputError(f"{cell.place} is empty")
    if cell.text.casefold() in _MISSING:  # These would otherwise be read as symbols.
        raise InputError(f"{cell.place} has no value: {cell.text}")
    return read_entry(cell.text.replace(",", ".") if cell.is_number else cell.text, cell.place)


def _rows(reading: Reading, system: System, stated: Any, normalize: bool) -> list[Row]:
    best, width = max(system.max_states), len(reading.body[0])
    states, tails = list(range(width)), False
    if reading.states is not None or stated is not None:
        states, tails = read_states([cell.text for cell in reading.states or ()], best, stated)
        if len(states) != (best + 1 if not tails or 0 in states else best):
            raise InputError(f"`states` must list {best + 1} labels")
    places = range(len(system.names))
    given = (
        places
        if reading.components is None
        else read_places([c.text for c in reading.components], system.names)
    )
    rows: dict[int, Row] = {}
    for place, cells in zip(given, reading.body, strict=True):
        what, own = (
            f"{component_label(system.names, place)}, from {cells[0].place}",
            system.max_states[place],
        )
        by_state = sorted(zip(states, cells, strict=True))
        for state, cell in by_state:
            if state > own and cell.text not in _BLANKS and _entry(cell) != 0:
                raise InputError(f"{cell.place}: {what} has no state {state}")
        entries = [_entry(cell) for state, cell in by_state if state <= own]
        if reading.percent and not any("%" in cell.text for cell in cells):
            if tails and all(isinstance(e, Fraction) and e <= 1 for e in entries):
                raise InputError(
                    f"{what}: these may or may not be percentages; write % in the cells"
                )
            if tails or total(entries) != 1:
                entries = [entry / 100 for entry in entries]
        rows[place] = (
            row_of_tails(entries, own, what) if tails else read_row(entries, what, normalize)
        )
    return [rows[place] for place in places]


def _interpreted(
    grid: Grid,
    system: System,
    layout: str | None,
    header: bool | None,
    states: Any,
    normalize: bool,
) -> list[Row]:
    shape = len(system.names), max(system.max_states, default=0) + 1
    found: list[tuple[list[Row], str]] = []
    errors = []
    for reading in sorted(readings(grid, *shape, header), key=_misfits):
        if layout in (None, reading.layout):
            try:
                if header is None:
                    _require_no_hidden_header(reading)
                found.append((_rows(reading, system, states, normalize), reading.layout))
            except InputError as error:
                errors.append(error)
    for rows, other_layout in found:
        if rows != found[0][0] and other_layout != found[0][1]:
            raise InputError(
                "the components could be its rows or its columns: say which in `layout`"
            )
        if rows != found[0][0]:
            raise InputError("the first row could be a header or not: say `header = true` or false")
    if found:
        return found[0][0]
    if errors:
        raise errors[0]
    body = without_empty_columns([row for row in grid if not is_caption(row)])
    raise _ShapeError(
        f"{shape[0]} components with {shape[1]} states do not fit {len(body)} rows "
        f"and {len(body[0]) if body else 0} columns of numbers and their labels"
    )


def read_table(
    path: FilePath,
    system: System,
    *,
    layout: str | None = None,
    header: bool | None = None,
    states: Sequence[str] | None = None,
    sheet: str | None = None,
    normalize: bool = False,
) -> list[Row]:
    """The rows of state probabilities in a CSV, TSV or xlsx file, for a `Model` of the system.

    The options settle what a table leaves open: whether components are the "rows" or the
    "columns", whether it has a `header`, the labels of its `states` from the worst to the
    best, and which `sheet` to read. `normalize` scales rows that were rounded in print.

    >>> from pathlib import Path
    >>> _ = Path("pumps.csv").write_text("pump;state 1;state 0\\nB;80%;20%\\nA;0,9;0,1")
    >>> pumps = series("a", "b")
    >>> Model(pumps, read_table("pumps.csv", pumps)).importance()
    {'a': 4/5, 'b': 9/10}
    """
    if not isinstance(system, System) or not isinstance(path, str | PathLike):
        raise InputError("read_table takes the path of a file, and a System")
    layout = None if layout is None else one_of(layout, "layout", ["rows", "columns"])
    header = None if header is None else flag(header, "header")
    stated = None if states is None else list(map(str, as_list(states, "states")))
    errors: list[InputError] = []
    data = read_bytes(path)
    with inside(Path(path).name):
        for grid in read_grids(data, Path(path), sheet):
            try:
                return _interpreted(
                    grid, system, layout, header, stated, flag(normalize, "normalize")
                )
            except LimitError:
                raise
            except InputError as error:
                errors.append(error)
        raise InputError(str(min(errors, key=lambda error: isinstance(error, _ShapeError))))
