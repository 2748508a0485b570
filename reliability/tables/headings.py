"""What completes a column's heading: a unit that stands near it, or the key `columns`."""

import re
from collections.abc import Mapping, Sequence

from ...algebra.support.errors import InputError, brief, unknown
from ..reading.cells import BLANKS, Cell, Column, filled, folded
from ..reading.units import is_a_unit, mentions_a_unit, unit_of
from .asides import NAMES
from .component_labels import Names
from .layouts import Layout
from .parts_lists import law_columns, takes_a_unit, unit_in_heading
from .state_labels import names_a_state


def _is_row_of_units(cells: Sequence[Cell], headings: Sequence[Cell], names: Names) -> bool:
    """Its first cell may be a word for the row itself. A merged cell repeats its heading."""
    own = {heading.column: heading.text for heading in headings}
    texts = [x.text for x in cells if x.text not in (*BLANKS, own.get(x.column))]
    if cells[0].text in texts[:1] and re.fullmatch(r"units?\W*", folded(cells[0].text)):
        del texts[0]
    is_title = cells[0].text in texts and len(texts) == 1
    has_data = any(cell.is_number for cell in cells) or names.count_in([cells[0].text])
    return bool(texts) and not is_title and not has_data and all(map(unit_of, texts))


def _with_unit(heading: Cell, unit: str) -> Cell:
    is_new = unit_of(unit) not in (None, unit_of(unit_in_heading(heading.text) or ""))
    return heading._replace(text=f"{heading.text} ({unit})") if is_new and heading.text else heading


def with_rows_of_units(layout: Layout, names: Names) -> Layout:
    """A row of units just under the header, or just above it, joins the headings."""
    if (headings := layout.headings) is None:
        return layout
    body, titles, by_rows = layout.body, list(layout.titles), layout.direction == "rows"
    for row in body[:1] if by_rows else [body[0], body[-1]]:
        if len(body) > 1 and _is_row_of_units(row, headings if by_rows else (), names):
            headings = [_with_unit(x, cell.text) for x, cell in zip(headings, row, strict=True)]
            body = [each for each in body if each is not row]
    if by_rows and titles and _is_row_of_units(titles[-1].cells, headings, names):
        above = {cell.column: cell.text for cell in filled(titles[-1].cells)}
        if above.keys() - {headings[0].column} <= {x.column for x in filled(headings)}:
            headings = [_with_unit(x, above.get(x.column, "")) for x in headings]
            del titles[-1]
    return layout._replace(headings=headings, body=body, titles=titles)


def with_columns_of_units(columns: Sequence[Column]) -> list[Column]:
    """A column of units joins the nearest rates or times on its left."""
    laws, found = law_columns(columns), list[Column]()
    nearest = None
    for column in columns:
        texts = {text for text in column.texts if text not in BLANKS}
        if column in laws:
            nearest = len(found) if takes_a_unit(column.heading) else nearest
        elif nearest is not None and all(map(unit_of, texts)) and any(map(is_a_unit, texts)):
            pairs = zip(found[nearest].cells, column.texts, strict=True)
            cells = [x if unit in BLANKS else x._replace(shown_with=unit) for x, unit in pairs]
            found[nearest], nearest = found[nearest]._replace(cells=cells), None
            continue
        else:
            nearest = None
        found.append(column)
    return found


def _unit_in(heading: str) -> str:
    """Of a heading in any words: its longest ending that is a unit, or what it has in brackets."""
    if (rest := unit_in_heading(heading)) and unit_of(rest):
        return rest
    starts = [match.start() for match in re.finditer(r"(?<=[ _])\S|[(\[/]", heading)]
    endings = (heading[start:].replace("_", " ") for start in [0, *starts])
    bracketed = re.search(r"[(\[].*", heading)
    unclear = bracketed[0] if bracketed else heading if mentions_a_unit(heading) else ""
    found = next(filter(is_a_unit, endings), unclear)
    return heading if mentions_a_unit(heading.replace("_", " ").removesuffix(found)) else found


def _picked_heading(meaning: str, heading: str, best: int) -> str:
    if NAMES.fullmatch(folded(meaning)):
        return "name"
    stated = unit_in_heading(meaning)
    if stated is not None:
        return meaning if stated else f"{meaning} {_unit_in(heading)}"
    if not names_a_state(meaning, best) and folded(meaning) not in ("state", "probability"):
        known = (
            "name",
            "reliability",
            "unreliability",
            "state 0",
            "failure rate",
            "MTTF",
            "MTTR",
            "test interval",
        )
        raise InputError(f"in `columns`: {unknown('meaning', meaning, known)}")
    if re.search("%|percent", folded(heading)):
        return f"{meaning} %"
    if mentions_a_unit(re.sub(r"\d+ ?\w+|per \w+$", "", heading)):
        raise InputError(f"the column {brief(heading)} has a unit, but a probability has none")
    return meaning


def picked(columns: Sequence[Column], picks: Mapping[str, str], best: int) -> dict[int, Column]:
    """Those that the key `columns` names, by their places, each under its meaning."""
    headings, found = [folded(column.heading) for column in columns], {}
    for meaning, heading in picks.items():
        # A row of units may have joined it.
        places = [j for j, x in enumerate(headings) if x == folded(heading)] or [
            j for j, x in enumerate(headings) if x.startswith(f"{folded(heading)} (")
        ]
        if not places:
            raise InputError(
                f"in `columns`: {unknown('column', heading, (x.heading for x in columns))}"
            )
        if len(places) > 1 or places[0] in found:
            raise InputError(f"in `columns`: the heading {brief(heading)} stands twice")
        column = columns[places[0]]
        found[places[0]] = column._replace(heading=_picked_heading(meaning, column.heading, best))
    return found
