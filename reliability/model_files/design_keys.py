"""The [design] table of a model file."""

from collections.abc import Mapping
from typing import Any

from ...algebra.support.errors import InputError, as_list, brief, inside
from ..components import calls
from ..processes.spellings import law_of_table
from .documents import checked_table


def _law(given: Any) -> Any:
    return law_of_table(given) if isinstance(given, Mapping) else given


def read_design(given: Any) -> dict[str, Any]:
    """The arguments of `allocate`, with a table for each option; or the `laws` of `assign`."""
    if isinstance(given, dict) and "laws" in given:
        keys = checked_table(given, "laws", "level t")
        return keys | {"laws": list(map(_law, as_list(keys["laws"], "laws")))}
    keys = checked_table(
        given, "options", "limits target minimize most mixing demand level others t"
    )
    for key in keys.keys() & {"options", "others"}:
        if not isinstance(keys[key], dict):
            raise InputError(f"{key} must be a table by name, not {brief(keys[key])}")
    options = {}
    for place, listed in keys["options"].items():
        with inside(f"the options of {brief(place)}"):
            options[place] = list(map(_option, as_list(listed, "they")))
    others = (
        {"others": {x: _law(law) for x, law in keys["others"].items()}} if "others" in keys else {}
    )
    return keys | {"options": options} | others


def _option(given: Any) -> dict[str, Any]:
    if not isinstance(given, dict) or len(given.keys() & {"law", "failure"}) != 1:
        raise InputError(f"each must be a table with `law` or `failure`, not {brief(given)}")
    keys = dict(given)
    keys["law"] = calls.failures([keys.pop("failure")]) if "failure" in keys else _law(keys["law"])
    return keys
