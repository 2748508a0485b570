"""What each column of a table is for: labels, probabilities, or an aside."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...algebra.support.errors import InputError, brief, warn
from ..reading.cells import Cell, Column, Line, filled, folded
from .asides import IDS, NAMES, REMARKS, TOTALS, pass_over
from .component_labels import Names
from .headings import picked, with_columns_of_units
from .layouts import Layout, transposed
from .parts_lists import gives_a_law, law_columns
from .state_labels import names_a_state, state_label

LAW = re.compile("law")
_STATES = re.compile(r"(component\W)?(states?|status|level|condition)")


@dataclass(frozen=True)
class TableKeys:
    """What the user has said of a table. See `read_table`."""

    layout: str | None = None
    header: bool | None = None
    states: Sequence[str] | None = None
    meaning: str | None = None
    percent: bool | None = None
    skip: frozenset[str] = frozenset()
    normalize: bool = False
    columns: Mapping[str, str] | None = None
    time_unit: str | None = None


class Selection(NamedTuple):
    """The columns of probabilities, with the component of each of their rows."""

    values: list[Column]
    places: list[int]
    remarks: list[str]
    """What was left aside, or taken in order."""
    sparse: bool = False
    """Whether a state that is not listed has the probability 0."""
    notes: Sequence[Line] = ()
    """Those among the rows."""


def _rows_kept(
    layout: Layout, names: Names, keys: TableKeys, remarks: list[str]
) -> tuple[list[list[Cell]], list[Line]]:
    """Also the notes among them."""
    kept, notes = [], []
    for row in layout.body:
        label = (filled(row) or row)[0]
        word = folded(label.text)
        aside = (TOTALS.fullmatch(word) or REMARKS.fullmatch(word)) and names.place(word) is None
        if aside or (keys.skip and any(folded(cell.text) in keys.skip for cell in row)):
            remarks.append(f"skipped {brief(label.text)}, from {label.place}")
            notes += [Line(label.row, row)] if aside and REMARKS.fullmatch(word) else []
        else:
            kept.append(row)
    if not kept:
        raise InputError("the table has no row of probabilities")
    return kept, notes


def _unheaded(rows: list[list[Cell]], names: Names, states: int, remarks: list[str]) -> Selection:
    columns = [Column("", cells) for cells in transposed(rows)]
    if len(columns) == states + 1 and not any(cell.is_fraction for cell in columns[0].cells):
        return Selection(columns[1:], _places([columns[0]], names, remarks), remarks)
    if len(columns) == states and len(rows) == len(names.names):
        return Selection(columns, list(range(len(rows))), remarks)
    raise InputError(
        f"{len(names.names)} components with {states} numbers each do not fit {len(rows)} rows "
        f"and {len(columns)} columns with no header; `skip` leaves out a line by its number"
    )


def _naming_columns(columns: list[Column], names: Names, best: int) -> list[Column]:
    """Those that name the most components; among them, those that are headed as names."""
    counts = [
        0
        if column.has_numbers()
        and (names_a_state(column.heading, best) or gives_a_law(column.heading))
        else names.count_in(column.texts)
        for column in columns
    ]
    naming = [
        column for column, count in zip(columns, counts, strict=True) if count == max(counts) > 0
    ]
    return [column for column in naming if column.is_headed(NAMES)] or naming


def _possible_labels(others: list[Column], first: Column) -> list[Column]:
    """Where no column has the system's names: those that could be meant as labels."""
    columns = [c for c in others if not any(x.is_fraction for x in c.cells) and filled(c.cells)]
    headed = [column for column in columns if column.is_headed(NAMES)]
    ids = [c for c in columns if c not in headed and (c.is_headed(IDS) or c is first)]
    words = [
        c for c in columns if not c.has_numbers() and c not in ids and not c.is_headed(REMARKS)
    ]
    return [*(headed or words[:1]), *ids]


def _places(labels: list[Column], names: Names, remarks: list[str]) -> list[int]:
    """By the first column of labels. Another that says otherwise is not passed over."""
    first, *others = labels
    for cell in first.cells:
        if not cell.text:
            raise InputError(f"{cell.place} has no label: `skip` leaves out a line by its number")
    places = names.places(first.texts)
    for other in others:
        try:
            theirs = names.places(other.texts)
        except InputError:
            continue
        if theirs != places:
            raise InputError(
                f"{first.shown} and {other.shown} put the components in different orders: "
                "list one of them in `skip`"
            )
    if not names.count_in(first.texts):
        pairs = [
            f"{label} as {names.names[i]}"
            for label, i in zip(first.texts[:3], places, strict=False)
        ]
        remarks.append(f"no label is a name of the system's: took {', '.join(pairs)}, and so on")
    return places


def _value_columns(columns: list[Column], best: int, keys: TableKeys) -> list[Column]:
    if keys.states is not None:
        stated = set(map(folded, keys.states))
        return [column for column in columns if folded(column.heading) in stated]
    laws = law_columns(columns)
    values = [
        column
        for column in columns
        if names_a_state(column.heading, best)
        and not (column.is_headed(IDS) or column in laws)
        and (column.has_numbers() or not state_label(column.heading).unknown)
    ]
    if not values and keys.meaning is None:
        return laws or [column for column in columns if column.is_headed(LAW)]
    if len(values) > best + 1 and not values[0].has_numbers():
        return values[1:]  # A corner such as "Reliability", over the labels.
    return values


def _unread_values(columns: list[Column]) -> list[Column]:
    """Where no heading is understood: those that hold numbers, or else the last."""
    rest = [c for c in columns if not any(map(c.is_headed, (NAMES, IDS, TOTALS, REMARKS)))]
    numeric = [column for column in rest if column.has_numbers() and column.heading]
    return (
        [column for column in numeric if column.could_hold_probabilities()] or numeric or rest[-1:]
    )


def _long_form(columns: list[Column]) -> tuple[Column, Column] | None:
    """The columns of states and of probabilities, if each row is one state of one component."""
    states = [column for column in columns if column.is_headed(_STATES)]
    plain = re.compile(r"(state\W)?(p|pr|prob|probability|chance|value|share|percent)\W*")
    values = [column for column in columns if column.is_headed(plain)]
    return (states[0], values[0]) if len(states) == len(values) == 1 else None


def _widened(
    labels: list[Column], states: Column, values: Column
) -> tuple[list[Column], list[Column]]:
    """Long form as a row a component: its column of labels, and a column a state."""
    if not labels:
        raise InputError("a table with a row a state needs a column headed `component`")
    cells: dict[str, dict[str, Cell]] = {}
    firsts: dict[str, Cell] = {}
    for label, state, value in zip(labels[0].cells, states.cells, values.cells, strict=True):
        if not value.text:
            raise InputError(f"{value.place} is empty")
        name = firsts.setdefault(label.text, label).text
        if cells.setdefault(folded(state.text), {}).setdefault(name, value) is not value:
            raise InputError(
                f"{state.place}: {brief(name)} has the state {brief(state.text)} twice"
            )
    mark = " %" if re.search("%|percent", folded(values.heading)) else ""
    wide = [
        Column(
            state + mark, [own.get(name, first._replace(text="")) for name, first in firsts.items()]
        )
        for state, own in cells.items()
    ]
    return [Column(labels[0].heading, list(firsts.values()))], wide


def _only_picked(columns: list[Column], names: Names, best: int, keys: TableKeys) -> list[Column]:
    """If the key `columns` picks any values, the others are not wanted."""
    found = picked(columns, keys.columns or {}, best)
    renamed = with_columns_of_units([found.get(j, column) for j, column in enumerate(columns)])
    headings = {column.heading for column in found.values()}
    if headings <= {"name"}:
        return renamed
    starts = {column.cells[0].place for column in found.values()}
    others = [column for column in renamed if column.cells[0].place not in starts]
    labels = [] if "name" in headings else _naming_columns(others, names, best) if others else []
    labels += [] if "name" in headings or labels else _possible_labels(others, columns[0])[:1]
    return [column for column in renamed if column not in others or column in labels]


def _warn_of_numbers_for_labels(labels: list[Column], names: Names) -> None:
    for column in labels:
        is_clear = not column.heading or column.is_headed(NAMES) or column.is_headed(IDS)
        if (
            column.has_numbers()
            and not is_clear
            and (len(labels) > 1 or not names.count_in(column.texts))
        ):
            warn(f"{column.shown} is read as the components' numbers; `skip` leaves it out")


def selected(layout: Layout, names: Names, best: int, keys: TableKeys) -> Selection:
    remarks: list[str] = []
    rows, notes = _rows_kept(layout, names, keys, remarks)
    return _selected(layout, rows, names, best, keys, remarks)._replace(notes=notes)


def _selected(
    layout: Layout,
    rows: list[list[Cell]],
    names: Names,
    best: int,
    keys: TableKeys,
    remarks: list[str],
) -> Selection:
    if layout.headings is None:
        if keys.columns:
            raise InputError("`columns` needs a header")
        alone = keys.meaning is not None or (best == 1 and len(rows[0]) == 1)
        labelled = best == 1 and len(rows[0]) == 2 and names.count_in([row[0].text for row in rows])
        numbers = all(row[-1].is_number and not row[0].is_number for row in rows)
        return _unheaded(rows, names, 1 if alone or (labelled and numbers) else best + 1, remarks)
    every = [
        Column(h.text, cells) for h, cells in zip(layout.headings, transposed(rows), strict=True)
    ]
    columns = [column for column in every if folded(column.heading) not in keys.skip]
    remarks += [f"skipped {column.shown}" for column in every if column not in columns]
    if not columns:
        raise InputError("`skip` leaves no column")
    columns = _only_picked(columns, names, best, keys)
    long = _long_form(columns)
    rest = [column for column in columns if not long or column not in long]
    labels = _naming_columns(rest, names, best) if rest else []
    rest = [column for column in rest if column not in labels]
    values = [] if long else _value_columns(rest, best, keys) or _unread_values(rest)
    rest = [column for column in rest if column not in values]
    labels = labels or _possible_labels(rest, columns[0])
    for before, column in zip([None, *columns], columns, strict=False):
        if column in rest and column not in labels[:1]:
            pass_over(column, before, [long[1]] if long else values)
            remarks.append(f"skipped {column.shown}")
    _warn_of_numbers_for_labels([x for x in labels if x is labels[0] or x not in rest], names)
    if long:
        labels, values = _widened(labels, *long)
    if not values:
        raise InputError("no column holds probabilities")
    if labels:
        return Selection(values, _places(labels, names, remarks), remarks, sparse=bool(long))
    if len(rows) != len(names.names):
        raise InputError(
            f"{len(rows)} rows with no labels are given for {len(names.names)} components"
        )
    return Selection(values, list(range(len(rows))), remarks)
