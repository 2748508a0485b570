"""Probabilities in an attribute of a graph's parts."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ...algebra.support.errors import InputError, brief, unknown, warn
from ..reading.cells import entry_of_text, folded, is_number, tidied
from ..rings.rows import Row, row_of_tails
from .state_labels import RELIABILITY, meaning_of, speaks_of_failure

_PLAIN = re.compile("p|pr|prob|probability|rel|weight")


def values_named(name: str, parts: Sequence[Mapping[str, Any]], labels: Sequence[str]) -> list[Any]:
    """The value of each part. Text becomes an entry, or a list of them."""
    values = []
    for label, data in zip(labels, parts, strict=True):
        keys = [name] if name in data else [key for key in data if folded(str(key)) == folded(name)]
        if len(keys) != 1:
            hint = str(unknown("attribute", name, data)).partition("; ")[2]
            raise InputError(f"{label} has no attribute {brief(name)}; {hint}")
        value = data[keys[0]]
        values.append(tidied(value) if isinstance(value, str) else value)
    # "0,1" is a tenth, unless others show that commas separate the states.
    lists = any(isinstance(v, str) and "," in v and not is_number(v) for v in values)
    entries = []
    for label, value in zip(labels, values, strict=True):
        what = f"{label}, attribute {brief(name)}"
        if isinstance(value, str):
            one = is_number(value) and not (lists and value in ("0,1", "1,0"))
            texts = [value] if one else _items(value)
            read = [entry_of_text(text.strip(), what) for text in texts]
            value = read[0] if len(read) == 1 else read
        entries.append(value)
    return entries


def _items(text: str) -> list[str]:
    spaced = re.split(r"[ ;|]+", text.strip("[]"))
    return (
        spaced if all(map(is_number, spaced)) and ", " not in text else text.strip("[]").split(",")
    )


def warn_of_attribute(name: str, meaning: str | None, values: Sequence[Any]) -> None:
    """Where single numbers stand under a name that is not understood in full."""
    if meaning is None and meaning_of(name) is None and not _PLAIN.fullmatch(folded(name)):
        warn(
            f"the attribute {brief(name)} is read as the chance of working: "
            'say `meaning = "reliability"` or "unreliability"'
        )
    if re.search("%|percent|pct", folded(name)) and not any("%" in str(x) for x in values):
        warn(f"the attribute {brief(name)} is read as it stands: for percentages, write 5% for 5")


def binary_row(value: Any, name: str, meaning: str | None, what: str) -> Row:
    """Of a part with one number: its reliability, unless the attribute's name says otherwise."""
    meaning = meaning or meaning_of(name)
    if meaning is None and speaks_of_failure(name):
        raise InputError(
            f"the attribute {brief(name)} may not be the chance of working: "
            'say `meaning = "reliability"` or "unreliability"'
        )
    row = row_of_tails([value], 1, what)
    return row if meaning in (None, RELIABILITY) else row[::-1]
