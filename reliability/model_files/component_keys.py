"""The [components] table of a model file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...algebra.support.errors import InputError, as_list, brief, flag, inside, is_list, one_of
from ...systems import System
from ...systems.structures.components import component_label, per_component
from ..components import calls
from ..processes.degrading import degrading
from ..processes.spellings import law_of_table
from ..tables.table_files import table_reading
from .documents import beside, checked_table

_SYMBOLS = ("states", "tails", "states-by-name", "tails-by-name")
# The main key -> the keys that it needs, and those that it allows.
_KINDS = {
    "probabilities": ("", "normalize convention"),
    "laws": ("", "normalize at convention"),
    "tails": ("", ""),
    "failures": ("", ""),
    "iid": ("", "normalize at convention"),
    "iid_tails": ("", ""),
    "file": (
        "",
        "at normalize layout header states sheet meaning percent skip encoding columns time_unit",
    ),
    "markov": ("start", "normalize associated"),
    "joint": ("", "normalize associated"),
    "attribute": ("", "normalize meaning"),
    "rates": ("", "at"),
    "iid_rates": ("", "at"),
    "availabilities": ("unavailabilities", ""),
    "symbols": ("", ""),
}


def read_components(
    given: Any, system: System, folder: Path, remarks: list[str]
) -> tuple[Any, bool]:
    """The `components` and `normalize` arguments of the model. What it skips joins `remarks`."""
    extras = dict.fromkeys(key for each in _KINDS.values() for key in " ".join(each).split())
    kinds = [
        key for key in checked_table(given, optional=" ".join([*_KINDS, *extras])) if key in _KINDS
    ]
    if len(kinds) != 1:
        raise InputError(f"give just one of {', '.join(kinds or _KINDS)}")
    (kind,) = kinds
    for key in given:
        if key != kind and key not in " ".join(_KINDS[kind]).split():
            raise InputError(f"the key {key!r} does not go with {kind!r}")
    keys = checked_table(given, f"{kind} {_KINDS[kind][0]}", _KINDS[kind][1])
    value, normalize = keys.pop(kind), flag(keys.pop("normalize", False), "normalize")
    for key in "at", "convention":  # These are for the model as a whole.
        keys.pop(key, None)
    if value is None:
        raise InputError(f"{kind} has no value")
    match kind:
        case "file":
            value, more, _ = table_reading(
                beside(folder, value), system, normalize=normalize, **keys
            )
            remarks += more
        case "laws" | "probabilities":
            value = _laws(value, system, kind)
        case "iid" if isinstance(value, Mapping):
            value = calls.iid(law_of_table(value))
        case "iid_tails":
            value = calls.iid(tails=value)
        case "iid_rates":
            value = calls.iid(degrading(value))
        case "rates":
            value = _degrading_each(value, system)
        case "joint":
            value = calls.joint(_joint_table(value), **keys)
        case "availabilities":
            value = calls.over_interval(value, **keys)
        case "symbols":
            kind_of, _, by_name = one_of(value, "value of symbols", _SYMBOLS).partition("-")
            make = calls.state_symbols if kind_of == "states" else calls.tail_symbols
            value = None if value == "tails" else make(named=bool(by_name))
        case "tails" | "failures" | "iid" | "markov" | "attribute":
            value = getattr(calls, kind)(value, **keys)
    return value, normalize


def _laws(given: Any, system: System, key: str) -> list[Any]:
    """A table stands for a law, and a list for a row."""
    found = per_component(given, system.names, key)
    for place, each in enumerate(found[: len(system.names)]):
        if isinstance(each, Mapping):
            with inside(component_label(system.names, place)):
                found[place] = law_of_table(each)
    return found


def _degrading_each(rates: Any, system: System) -> list[Any]:
    listed = per_component(rates, system.names, "rates")
    rows = []
    for place, each in enumerate(listed, 1):
        with inside(f"rates of component {place}"):
            rows.append(degrading(each))
    return rows


def _joint_table(given: Any) -> Any:
    """A list of all probabilities, or of {states = [...], probability = ...} for some."""
    if not is_list(given) or not any(isinstance(entry, Mapping) for entry in given):
        return given
    table = {}
    for place, entry in enumerate(given, 1):
        with inside(f"joint, entry {place}"):
            keys = checked_table(entry, "states probability")
            vector = tuple(as_list(keys["states"], "states"))
            if not all(type(state) is int for state in vector) or vector in table:
                raise InputError(
                    f"the states {brief(vector)} must be whole numbers, and given once"
                )
            table[vector] = keys["probability"]
    return table
