"""A table of probabilities, as people write it.

The system says which components and states there are. Every layout of the cells is tried,
and the table is taken only if all that are valid agree.
"""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, LimitError, brief, held_warnings, warn
from ...systems.structures.components import component_label
from ..processes.component_laws import ComponentLaw
from ..processes.spellings import law_of_text
from ..reading.cells import BLANKS, Cell, Line, entry_of, filled, folded
from ..reading.units import mentions_a_scale
from ..rings.rows import Entry, Row, read_row, row_of_tails, total
from .asides import pass_over_beside_chances, pass_over_beside_laws, warn_of_line
from .columns import LAW, Selection, TableKeys, selected
from .component_labels import Names, as_listed
from .headings import with_rows_of_units
from .layouts import Layout, require_plain_titles, transposed
from .parts_lists import gives_a_law, law_columns, laws_in
from .state_labels import RELIABILITY, meaning_of, names_a_state, state_label, states_of_labels

_MOST_DOUBTS = 10
_PERCENT = re.compile(r"%|per ?cent|\bpct\b")


class Reading(NamedTuple):
    rows: list[Row | ComponentLaw]
    remarks: list[str]
    """What was skipped, or taken in order, and the unit of time."""
    doubts: Sequence[str] = ()
    """The warnings that it calls for."""


def _states_of(selection: Selection, best: int, keys: TableKeys) -> tuple[list[int], bool]:
    """The state of each column, and whether they are tails. One of two states is a tail too."""
    headings = [column.heading for column in selection.values]
    if len(headings) == best == 1 and keys.states is None:
        written = meaning_of(headings[0])
        if written is None and keys.meaning is None:
            raise InputError(
                f"{selection.values[0].shown} could hold the chance of working or of failure: "
                'say `meaning = "reliability"` or "unreliability", or give it a '
                "known heading by `columns`"
            )
        if None not in (written, keys.meaning) and written != keys.meaning:
            raise InputError(f"`meaning` disagrees with {selection.values[0].shown}")
        return [int((written or keys.meaning) == RELIABILITY)], True
    if keys.meaning is not None:
        raise InputError(
            f"`meaning` is for one column of binary components, not {brief(headings)}: "
            "list the others in `skip`"
        )
    if not any(headings) and keys.states is None:
        return list(range(len(headings))), False
    meanings = set(map(meaning_of, headings))
    if best == 1 and keys.states is None and None not in meanings and len(meanings) < len(headings):
        raise InputError(f"the columns {brief(headings)} say the same: list all but one in `skip`")
    return states_of_labels(headings, best, keys.states)


def _require_one_header(layout: Layout, selection: Selection, states: list[int], best: int) -> None:
    """A header of two lines must not contradict itself."""
    if layout.direction != "rows" or layout.headings is None or not layout.titles or best != 1:
        return
    above = {cell.column: cell for cell in filled(layout.titles[-1].cells[1:])}
    for column, state in zip(selection.values, states, strict=True):
        cell = above.get(column.cells[0].column)
        meaning = None if cell is None else meaning_of(cell.text)
        if cell is not None and meaning is not None and (meaning == RELIABILITY) != state:
            raise InputError(
                f"{cell.place}, {brief(cell.text)}, disagrees with the heading under it: "
                f"list a line in `skip`, or the labels in `states`"
            )


def _require_no_hidden_header(selection: Selection) -> None:
    """With a row missing, a header such as 0,1 or down,up could pass for probabilities."""
    first, *others = transposed([column.cells for column in selection.values])
    words = all(re.fullmatch(r"[^\W\d]\w*", cell.text) for cell in first)
    numbers = others and all(cell.is_number for row in others for cell in filled(row))
    spelled = all(len(cell.text) > 2 and names_a_state(cell.text, 0) for cell in first)
    in_a_row = first[0].row == first[-1].row
    if (in_a_row and sorted(c.text for c in first) == ["0", "1"]) or (
        words and (numbers or spelled)
    ):
        raise InputError(
            f"{first[0].place} may begin a header, with a component missing: "
            "if it does not, say `header = false`"
        )


def _in_percent(layout: Layout, selection: Selection, tails: bool, keys: TableKeys) -> bool | None:
    """Whether numbers with no sign are percentages; None where each row's sum is to tell."""
    if keys.percent is not None:
        return keys.percent
    labels = [column.heading for column in selection.values] + [
        line.words for line in layout.titles
    ]
    corner = [cell.text for cell in (layout.headings or ())[:1]]
    marked = any(_PERCENT.search(folded(text)) for text in labels + corner)
    if not tails:
        return None if marked else False
    cells = [cell for column in selection.values for cell in column.cells if "%" not in cell.text]
    numbers = [entry_of(cell) for cell in cells if cell.is_number]
    if marked and any(numbers) and max(numbers) <= 1:
        raise InputError("the numbers may or may not be percentages: say `percent = true` or false")
    if not marked and numbers and 1 + Fraction(1, 10**12) < max(numbers) <= 100:
        cell = next(cell for cell in cells if cell.is_number and entry_of(cell) > 1)
        raise InputError(f"{cell.place} is above 1: for percentages, say `percent = true`")
    return marked and any(numbers)


def _row(cells: list[Cell], percent: bool | None, absent_is_zero: bool) -> list[Entry]:
    entries = [Fraction(0) if absent_is_zero and not c.text else entry_of(c) for c in cells]
    if percent is None:
        percent = total(entries) != 1
    scaled = (percent and "%" not in cell.text for cell in cells)
    return [entry / 100 if each else entry for entry, each in zip(entries, scaled, strict=True)]


def _laws(layout: Layout, selection: Selection, keys: TableKeys, notes: list[Line]) -> Reading:
    laws: Sequence[Row | ComponentLaw]
    if selection.values[0].is_headed(LAW):  # As `Model.components` writes them.
        laws = [law_of_text(cell.text, cell.place) for cell in selection.values[0].cells]
        time_unit = keys.time_unit or ""
        for line in notes:
            if re.fullmatch(r"(At the time (?!t\.)|In the steady state).*", line.words):
                warn_of_line(line, "sets an instant")
    else:
        laws, time_unit = laws_in(selection.values, keys.time_unit)
        pass_over_beside_laws(layout.titles, notes, bool(time_unit))
    by_place = dict(zip(selection.places, laws, strict=True))
    said = f"times are in {time_unit}s" if time_unit else "no unit of time is stated"
    return Reading([by_place[place] for place in range(len(laws))], [said])


def _read_with_copies(
    layout: Layout, known: Names, max_states: Vector, keys: TableKeys, notes: Sequence[Line]
) -> Reading:
    """A copy with no row of its own takes that of its original."""
    if not known.has_copies:
        return _read(layout, known, max_states, keys, notes)
    listed = as_listed(
        known.names, {x.text for row in (layout.headings or (), *layout.body) for x in row}
    )
    best = dict(zip(listed, max_states, strict=True))
    reading = _read(layout, Names(tuple(best)), tuple(best.values()), keys, notes)
    by_name = dict(zip(best, reading.rows, strict=True))
    return reading._replace(rows=[by_name[name] for name in listed])


def _read(
    layout: Layout, names: Names, max_states: Vector, keys: TableKeys, notes: Sequence[Line]
) -> Reading:
    best, layout = max(max_states, default=0), with_rows_of_units(layout, names)
    selection = selected(layout, names, best, keys)
    width = len(selection.values)
    labelled = len(layout.body[0]) > width
    has_header = layout.headings is not None if layout.direction == "rows" else labelled
    if keys.header not in (None, has_header):
        raise InputError(f"the table does not fit the system with `header = {keys.header}`".lower())
    if keys.header is None:
        require_plain_titles(layout, has_header, width)
        if layout.headings is None and width > 1:
            _require_no_hidden_header(selection)
    if layout.headings is not None and not all(column.heading for column in selection.values):
        raise InputError(f"{selection.values[0].start} has no heading")
    remarks = [
        *(f"skipped {line.shown}" for line in (*layout.titles, *layout.notes)),
        *selection.remarks,
    ]
    notes = [*notes, *layout.notes, *selection.notes]
    in_time = law_columns(selection.values) == selection.values or selection.values[0].is_headed(
        LAW
    )
    if keys.meaning is None and keys.states is None and in_time:
        laws, said, _ = _laws(layout, selection, keys, notes)
        return Reading(laws, remarks + said)
    if keys.time_unit is not None:
        raise InputError("`time_unit` is for rates and mean times, and the table has none")
    states, tails = _states_of(selection, best, keys)
    if keys.states is None:
        _require_one_header(layout, selection, states, best)
    percent = _in_percent(layout, selection, tails, keys)
    cells = [cell for column in selection.values for cell in filled(column.cells)]
    is_settled = (
        percent is not False or keys.percent is not None or all("%" in x.text for x in cells)
    )
    pass_over_beside_chances([*layout.titles, *notes], is_settled or not tails)
    for column in selection.values:
        if mentions_a_scale(_PERCENT.sub("", folded(column.heading))):
            warn(f"{column.shown} holds a unit, but its numbers are read as they stand")
    for cell in [cell for cell in cells if cell.shown_with][:1]:
        warn(f"{cell.place} is shown with {brief(cell.shown_with)}, which is passed over")
    absent_is_zero = selection.sparse and not tails and not keys.normalize
    rows: dict[int, Row] = {}
    for index, place in enumerate(selection.places):
        pairs = sorted(
            zip(states, (column.cells[index] for column in selection.values), strict=True)
        )
        own = max_states[place]
        what = f"{component_label(names.names, place)}, from {pairs[0][1].place}"
        for state, cell in pairs:
            if state > own and cell.text not in BLANKS and entry_of(cell) != 0:
                raise InputError(f"{cell.place}: {what} has no state {state}")
        entries = _row([cell for state, cell in pairs if state <= own], percent, absent_is_zero)
        if not tails:
            rows[place] = read_row(entries, what, keys.normalize)
        else:
            row = row_of_tails(entries, own, what)
            rows[place] = row[::-1] if states == [0] else row
    return Reading([rows[place] for place in range(len(rows))], remarks)


def _likelihood(layout: Layout, names: Names, best: int) -> tuple[int, ...]:
    """How much a layout looks like the one that was meant, to choose among their errors."""
    sample = layout.body[:200]
    columns = transposed([row[:50] for row in sample])
    named = max(names.count_in([cell.text for cell in column]) for column in columns)
    headings = [cell.text for cell in filled(layout.headings or ())][:50]
    labels = [state_label(text) for text in headings if names_a_state(text, best)]
    states = sum(label.stands_alone for label in labels) + sum(map(gives_a_law, headings))
    numeric = [sum(cell.is_number for cell in column) for column in columns]
    strays = sum(len(filled(c)) - count for c, count in zip(columns, numeric, strict=True) if count)
    if layout.headings is not None:
        strays += sum(not cell.text for cell in layout.headings[1:50])
    fits = len(layout.body) == len(names.names)
    return bool(sum(numeric)), named + states, -strays, fits, sum(numeric), -len(layout.titles)


def _few(doubts: list[str]) -> list[str]:
    more = [f"{len(doubts) - _MOST_DOUBTS:,} more warnings are left out"]
    return doubts if len(doubts) <= _MOST_DOUBTS + 1 else doubts[:_MOST_DOUBTS] + more


def read_layouts(
    layouts: Iterable[Layout],
    names: tuple[str, ...],
    max_states: Vector,
    keys: TableKeys,
    notes: Sequence[Line] = (),
) -> Reading:
    known, best = Names(names), max(max_states, default=0)
    found: list[tuple[Reading, str]] = []
    errors: list[tuple[tuple[int, ...], str]] = []
    for layout in layouts:
        if keys.layout not in (None, layout.direction):
            continue
        if len(layout.body) < len(names) and len(layout.body[0]) > 200:
            continue  # A long table turned on its side.
        try:
            with held_warnings() as doubts:
                reading = _read_with_copies(layout, known, max_states, keys, notes)
            found.append((reading._replace(doubts=_few(doubts)), layout.direction))
        except LimitError:
            raise
        except InputError as error:
            errors.append((_likelihood(layout, known, best), str(error)))
    for reading, direction in found:
        if len(reading.doubts) > len(found[0][0].doubts):
            continue  # It understands less of the table.
        if reading.rows != found[0][0].rows and direction != found[0][1]:
            raise InputError(
                "the components could be its rows or its columns: say which in `layout`"
            )
        if reading.rows != found[0][0].rows:
            raise InputError("the first row could be a header or not: say `header = true` or false")
    if found:
        return found[0][0]
    if errors:
        raise InputError(max(errors, key=lambda error: error[0])[1])
    raise InputError(f"{len(names)} components with {best + 1} states do not fit 0 rows")
