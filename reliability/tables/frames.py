"""Probabilities in pandas objects, read by their labels."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, as_list, brief, warn
from ...algebra.support.labelled import is_frame, is_labelled, labels_of, only_count, values_of
from ..processes.component_laws import ComponentLaw
from ..reading.cells import Cell, tidied
from ..rings.rows import Row
from .columns import TableKeys
from .layouts import Layout, transposed
from .probabilities import read_layouts
from .state_labels import (
    RELIABILITY,
    UNRELIABILITY,
    meaning_of,
    speaks_of_failure,
    state_label,
    states_of_labels,
)


def _cell(value: Any, row: int, column: int) -> Cell:
    text = "" if value is None or str(value) in ("nan", "<NA>") else tidied(str(value))
    exact = value if text and (hasattr(value, "free_symbols") or type(value) is float) else None
    return Cell(text, row, column, exact)


def _layouts(frame: Any) -> Iterator[Layout]:
    """As a file would hold it, with the index in front. Places count as `iloc` does."""
    headings = [name if name is not None else "" for name in frame.index.names]
    columns = [frame.index.get_level_values(j).tolist() for j in range(len(headings))]
    counted = len(headings) == 1 and headings == [""] and only_count(columns[0])
    first = -len(headings)
    headings += frame.columns.tolist()
    columns += [values_of(frame.iloc[:, j]) for j in range(frame.shape[1])]
    table = transposed(
        [
            [_cell(value, i, j) for i, value in enumerate([heading, *values], -1)]
            for j, (heading, values) in enumerate(zip(headings, columns, strict=True), first)
        ]
    )
    if len(table) > 1:
        yield Layout("rows", table[0], table[1:])
    if len(table[0]) > 1 and not (counted and only_count(frame.columns.tolist())):
        turned = transposed(table)
        yield Layout("columns", turned[0], turned[1:])


def rows_of_frame(
    frame: Any, names: tuple[str, ...], max_states: Vector, normalize: bool
) -> list[Row | ComponentLaw]:
    """By the rules for a table in a file."""
    try:
        keys = TableKeys(normalize=normalize)
        reading = read_layouts(_layouts(frame), names, max_states, keys)
    except InputError as error:
        raise type(error)(_of_a_frame(str(error))) from None
    for doubt in reading.doubts:
        warn(_of_a_frame(doubt))
    return reading.rows


def _of_a_frame(message: str) -> str:
    advice = "; for a DataFrame, rename or drop labels instead" if "`" in message else ""
    return f"the DataFrame: {message}{advice}"


def _by_label(given: Any, states: Sequence[int]) -> list[Any]:
    pairs = sorted(zip(states, values_of(given), strict=True), key=lambda pair: pair[0])
    return [value for _, value in pairs]


def by_state(given: Any, what: str) -> Any:
    """A Series over states, or a DataFrame with a row a state, as a list from the worst up."""
    if not is_labelled(given):
        return given
    labels = labels_of(given)
    if labels == list(range(len(labels))):
        return values_of(given)
    try:
        states, tails = states_of_labels(list(map(str, labels)), len(labels) - 1)
    except InputError:
        states, tails = [], True
    if tails:
        raise InputError(
            f"{what}: the labels {brief(labels)} are not the states 0..{len(labels) - 1}; "
            "rename them, or give .to_numpy() with the worst state first"
        )
    return _by_label(given, states)


def by_failure(given: Any, what: str) -> Any:
    """A Series of P(X < a), as a list from the lowest a up."""
    labels = labels_of(given) if is_labelled(given) else []
    is_named = len(labels) == 1 and meaning_of(str(labels[0])) == UNRELIABILITY
    return as_list(given, what, any_labels=is_named)


def by_tail(given: Any, what: str) -> Any:
    """A Series of P(X ≥ a), as a list from the lowest a up."""
    if not is_labelled(given) or is_frame(given):
        return given
    texts = list(map(str, labels_of(given)))
    labels = list(map(state_label, texts))
    if not any(map(speaks_of_failure, texts)) and not any("<" in x or "≤" in x for x in texts):
        numbers = [label.number for label in labels if label.number is not None]
        if sorted(numbers) in (list(range(len(labels))), list(range(1, len(labels) + 1))):
            return _by_label(given, numbers)
        if len(labels) == 1:
            return values_of(given)
    raise InputError(
        f"{what}: the labels {brief(texts)} do not stand for the {RELIABILITY} at each of the "
        "states 1, 2, ...; rename them, or give .to_numpy()"
    )
