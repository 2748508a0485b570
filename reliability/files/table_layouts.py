"""The ways in which a grid of cells could hold a probability table of a known shape."""

import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from .grids import Cell, Grid

_ASIDES = re.compile(r"(sums?|totals?|σ|check|notes?|comments?|remarks?|descriptions?)\W*")
_LABELS = re.compile(r"(component|name|part|item|state)s?")
_MOST_CAPTIONS = 20


class Reading(NamedTuple):
    """Cells with a component a row, and the labels of the states and of the components."""

    layout: str
    body: Grid
    states: list[Cell] | None
    components: list[Cell] | None
    percent: bool


def filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell.text]


def is_caption(row: list[Cell]) -> bool:
    """Whether a row has words and holds no probability."""
    numbers = [cell.text for cell in row if cell.is_number]
    return len(numbers) < len(filled(row)) and all(n.isdigit() and int(n[:9]) > 1 for n in numbers)


def _transposed(grid: Grid) -> Grid:
    return [list(column) for column in zip(*grid, strict=True)]


def without_empty_columns(grid: Grid) -> Grid:
    return _transposed([column for column in _transposed(grid) if filled(column)])


def _without_asides(grid: Grid) -> Grid:
    """Without the rows and columns that are headed as totals or remarks."""
    for _ in range(2):
        grid = _transposed([row for row in grid if not _ASIDES.fullmatch(row[0].text.casefold())])
    return grid


def _labels_first(grid: Grid) -> Grid:
    """With the column of labels at the left, if a heading shows that it stands elsewhere."""
    headed = [j for j, cell in enumerate(grid[0]) if _LABELS.fullmatch(cell.text.casefold())]
    if len(headed) != 1:
        return grid
    (j,) = headed
    return [[row[j], *row[:j], *row[j + 1 :]] for row in grid]


def _tables(grid: Grid) -> Iterator[tuple[Grid, Grid]]:
    """Pairs of the title rows and the table below them, with or without the notes at its end."""
    width, end = max((len(filled(row)) for row in grid), default=0), len(grid)
    while end > 1 and is_caption(grid[end - 1]) and len(filled(grid[end - 1])) < max(width, 2):
        end -= 1
    for stop, start in product(sorted({end, len(grid)}), range(_MOST_CAPTIONS)):
        if start < stop and all(map(is_caption, grid[:start])):
            table = without_empty_columns(grid[start:stop])
            yield grid[:start], table
            if (moved := _labels_first(table)) != table:
                yield grid[:start], _without_asides(moved)
            if (shorter := _without_asides(table)) != table:
                yield grid[:start], shorter


def _could_label(cells: list[Cell] | None) -> bool:
    return all(not c.is_number or re.fullmatch(r"\d+(\.0)?", c.text) for c in cells or ())


def readings(grid: Grid, components: int, states: int, header: bool | None) -> Iterator[Reading]:
    """Those with the right shape. A labelled table may lack a state: it could hold tails."""
    for (titles, table), top, left in product(_tables(grid), (1, 0), (1, 0)):
        body = [row[left:] for row in table[top:]]
        if header not in (None, bool(top)) or not body or not body[0]:
            continue
        # Without a header, a full row of words above is a header that could not be read.
        if not top and any(len(filled(row)) >= max(2, len(body[0])) for row in titles):
            continue
        no_corner = left and table[0][0].text and not table[0][-1].text  # As R writes it.
        above = (table[0][:-1] if no_corner else table[0][left:]) if top else None
        aside = [row[0] for row in table[top:]] if left else None
        if not (_could_label(above) and _could_label(aside)):
            continue
        words = (cell.text.lower() for row in (*titles, *table[:top], aside or ()) for cell in row)
        percent = any(re.search("%|per ?cent", word) for word in words)
        for reading in (
            Reading("rows", body, above, aside, percent),
            Reading("columns", _transposed(body), aside, above, percent),
        ):
            widths = (states, states - 1) if reading.states else (states,)
            if len(reading.body) == components and len(reading.body[0]) in widths:
                yield reading
