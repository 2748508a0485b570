"""The user's values for a loaded tree's house events, basic events and parameters."""

from collections.abc import Container
from typing import Any, NamedTuple

import numpy as np

from ...algebra.support.errors import InputError, brief
from ...algebra.support.polynomials import Expr
from ...systems.trees.open_psa import OpenPsaModel
from ..rings.rows import as_expression, read_entry, symbols_of


def _truth(value: object, name: str) -> bool | None:
    """None for a symbol."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, str) and value.strip().lower() in ("true", "false"):
        return value.strip().lower() == "true"
    entry = read_entry(value, f"the house event {brief(name)}")
    if not symbols_of(entry) and entry not in (0, 1):
        raise InputError(f"the house event {brief(name)} is true or false, not {brief(value)}")
    return None if symbols_of(entry) else bool(entry)


def truth_of(value: object, name: str) -> bool:
    if (truth := _truth(value, name)) is None:
        raise InputError(f"here the house event {brief(name)} is true or false, and no symbol")
    return truth


def _require_one_meaning(model: OpenPsaModel, name: str) -> None:
    if name in model.events and name in model.parameter_names():
        raise InputError(f"{brief(name)} is both an event and a parameter: rename one in the file")


def set_house_events(model: OpenPsaModel, settings: dict[str, Any]) -> None:
    """One that gets a symbol becomes a basic event, and the symbol is its chance: 0 or 1."""
    for name in list(settings):
        if name in model.events and model.events[name].kind == "house-event":
            _require_one_meaning(model, name)
            model.switches[name] = _truth(settings[name], name)
            if model.switches[name] is not None:
                del settings[name]


class Overrides(NamedTuple):
    events: dict[str, Expr]
    parameters: dict[str, Expr]


def taken_overrides(
    model: OpenPsaModel, events: Container[str], settings: dict[str, Any], times: Container[str]
) -> Overrides:
    """They leave `settings`, where the values for symbols stay. `times` name the mission time."""
    found, parameters = Overrides({}, {}), model.parameter_names()
    for name in [x for x in settings if x not in times]:
        if name in events or name in parameters:
            _require_one_meaning(model, name)
            value = as_expression(read_entry(settings.pop(name), f"the value of {brief(name)}"))
            (found.events if name in events else found.parameters)[name] = value
        elif name in model.events:
            is_gate = model.events[name].kind == "gate"
            cause = "is a gate" if is_gate else "is not under the top event"
            raise InputError(f"{brief(name)} {cause}, and so takes no value")
    return found
