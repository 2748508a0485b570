"""The ways in which lines of cells could hold a table: its titles, its header, its direction."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from ...algebra.support.errors import InputError
from ..reading.cells import Cell, Line, filled, folded
from .state_labels import speaks_of_states

_MOST_TITLES = 50
_PROSE = re.compile(
    r"\b(table|data|plant|system|source|model|example|report|\w+ilities|of|for|from|the|by)\b"
)


class Layout(NamedTuple):
    """Cells with a component a row, and the headings over their columns."""

    direction: str
    """Whether the components were the "rows" or the "columns"."""
    headings: list[Cell] | None
    body: list[list[Cell]]
    titles: Sequence[Line] = ()
    notes: Sequence[Line] = ()
    """The comments inside the table, and the lines under it."""


def transposed(rows: Sequence[Sequence[Cell]]) -> list[list[Cell]]:
    return [list(column) for column in zip(*rows, strict=True)]


def _is_caption(line: Line) -> bool:
    """Whether it has words and holds no probability."""
    if line.is_comment or re.match(r"table \d", folded(line.words)):
        return True
    numbers = [cell.text for cell in line.cells if cell.is_number]
    beyond_one = all(number.isdigit() and int(number[:9]) > 1 for number in numbers)
    return len(numbers) < len(filled(line.cells)) and beyond_one


def _has_amounts(line: Line) -> bool:
    """A row of a parts list may hold only whole numbers, times with their units, or laws."""
    return any(re.match(r"\d|\w+\(|\[", cell.text) for cell in filled(line.cells)[1:])


def _notes_begin(lines: Sequence[Line]) -> int:
    widths = {len(filled(line.cells)) for line in lines if not _is_caption(line)}
    widths |= {len(filled(line.cells)) for line in lines if _has_amounts(line)}

    def is_note(line: Line) -> bool:
        cells = filled(line.cells)
        unlike_a_row = len(cells) == 1 or len(cells) not in widths or cells[0].text.endswith(":")
        return line.is_comment or (_is_caption(line) and unlike_a_row)

    end = len(lines)
    while end > 1 and is_note(lines[end - 1]):
        end -= 1
    return end


def _with_corner(table: list[list[Cell]]) -> list[list[Cell]] | None:
    """R writes no heading over its labels, so that the others stand one place too far left."""
    first, *others = table
    if (
        others
        and re.match("component|name|part|item", folded(first[0].text))
        and not others[0][0].is_number
    ):
        return None  # The labels have their heading, and it is the last cells that lack one.
    if others and first[0].text and not first[-1].text and all(row[-1].text for row in others):
        return [[first[0]._replace(text=""), *first[:-1]], *others]
    return None


def _could_head(cells: Sequence[Cell]) -> bool:
    return all(not cell.is_number or re.fullmatch(r"\d+(\.0)?", cell.text) for cell in cells)


def layouts(lines: Sequence[Line]) -> Iterator[Layout]:
    """Every way to cut off titles and notes, with or without headings, in both directions."""
    for stop, start in product(sorted({_notes_begin(lines), len(lines)}), range(_MOST_TITLES)):
        if start >= stop or not all(map(_is_caption, lines[:start])):
            continue
        first, *others = lines[start:stop]  # A header may be written as a comment.
        rows = [first.cells, *(line.cells for line in others if not line.is_comment)]
        notes = [*(line for line in others if line.is_comment), *lines[stop:]]
        plain = transposed([column for column in transposed(rows) if filled(column)])
        for table in filter(None, (plain, _with_corner(plain))):
            for direction, cells in (("rows", table), ("columns", transposed(table))):
                top = next((row for row in cells if folded(row[0].text) == "state"), cells[0])
                body = [row for row in cells if row is not top]
                if body and _could_head(top):
                    yield Layout(direction, top, body, lines[:start], notes)
                if table is plain and not (first.is_comment and direction == "rows"):
                    yield Layout(direction, None, cells, lines[:start], notes)


def _could_be_a_header(title: Line, first_row: int, width: int, states: int) -> bool:
    cells = filled(title.cells)
    if any(cell.is_number and not cell.text.isdigit() for cell in cells):
        return False  # A row that was made a comment.
    adjacent = title.number == first_row - 1
    if len(cells) >= max(2, states) or (adjacent and len(re.split("[,;|]", title.words)) >= width):
        return width > 1 or not _PROSE.search(folded(title.words))
    if not adjacent or _PROSE.search(folded(title.words)):
        return False
    words = re.findall(r"[^\s,;|]+", title.words)
    return states <= len(words) <= width + 1 or cells[0] is not title.cells[0]


def require_plain_titles(layout: Layout, has_header: bool, states: int) -> None:
    """A line that may say which column is which must not be dropped as a title."""
    doubtful = []
    if layout.headings is None:
        asides = [*layout.titles, *layout.notes]
        doubtful = [line for line in asides if speaks_of_states(line.words)]
    if not has_header:
        corner = (layout.headings or layout.body[0])[0]
        by_rows = layout.direction == "rows"
        width = len(layout.body[0] if by_rows else layout.body)
        least = states if by_rows else width
        doubtful += [t for t in layout.titles if _could_be_a_header(t, corner.row, width, least)]
    if doubtful:
        raise InputError(
            f"{doubtful[0].shown}, may be a header, but its cells do not stand over the columns: "
            f"separate them as the other lines do, or say `skip = [{doubtful[0].number}]` if it is "
            "none, and the states then run from the worst to the best"
        )
