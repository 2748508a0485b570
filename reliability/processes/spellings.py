"""The ways to give a process: as an object of ours, of scipy's, or as a table in a model file."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from ...algebra.support.errors import InputError, as_list, brief, inside, is_list, one_of, unknown
from ..rings.rows import Row, read_row
from .degrading import Degrading, DegradingRow, listed_rates
from .lifetimes import gamma, lognormal, uniform, weibull
from .process import ComponentLaw, Process, T, process_in
from .repair import Transitions, exponential, repairable
from .scipy_laws import FromScipy, is_from_scipy
from .shares import Share
from .standby import standby
from .typed_rows import TypedRow


def _transitions(rates: Any, start: Any = None) -> ComponentLaw:
    listed = as_list(rates, "rates")
    if not all(is_list(each) and len(each) == 3 for each in listed):
        raise InputError(f"each of rates must be [from, to, rate], not {brief(rates)}")
    return ComponentLaw(Transitions(listed, start))


def _degrading(rates: Any) -> ComponentLaw:
    return ComponentLaw(Degrading(listed_rates(rates)))


def _share(of: Any, share: Any) -> ComponentLaw:
    is_law = isinstance(of, Mapping)
    whole = process_in(law_of_table(of)) if is_law else TypedRow(read_row(of, "of"), T.name)
    return ComponentLaw(Share(whole, share))


# law -> its call, the keys that it needs, and those that it allows.
LAWS: dict[str, tuple[Callable[..., ComponentLaw], str, str]] = {
    "exponential": (exponential, "", "rate mttf"),
    "weibull": (weibull, "scale shape", "location"),
    "lognormal": (lognormal, "mu sigma", ""),
    "gamma": (gamma, "shape scale", ""),
    "uniform": (uniform, "low high", ""),
    "standby": (standby, "rates", "dormant switch"),
    "repairable": (repairable, "", "failure repair mttf mttr"),
    "transitions": (_transitions, "rates", "start"),
    "degrading": (_degrading, "rates", ""),
    "share": (_share, "of share", ""),
}


def law_of_table(table: Mapping[str, Any]) -> ComponentLaw:
    keys = dict(table)
    call, needed, allowed = LAWS[one_of(keys.pop("law", None), "law", LAWS)]
    for key in keys.keys() - {*needed.split(), *allowed.split()}:
        raise unknown("key", key, f"{needed} {allowed}".split())
    for key in set(needed.split()) - keys.keys():
        raise InputError(f"the key {key!r} is missing")
    return call(**keys)


def _items(text: str) -> list[str]:
    """Split at the commas that stand in no brackets."""
    items, depth = [""], 0
    for piece in re.findall(r"`[^`]*`|.", text):
        depth += (piece in "([") - (piece in ")]")
        if piece == "," and not depth:
            items.append("")
        else:
            items[-1] += piece
    return [item.strip() for item in items]


def _value_of_text(text: str, depth: int = 0) -> Any:
    if text.startswith("[") and text.endswith("]") and depth < 2:
        return [_value_of_text(item, depth + 1) for item in _items(text[1:-1])]
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else text


def law_of_text(text: str, place: str) -> ComponentLaw | Row:
    """From a law as it prints, such as exponential(rate=0.001), or from a row in brackets."""
    with inside(place):
        if isinstance(row := _value_of_text(text), list):
            return read_row(row, "the row")
        call = re.fullmatch(r"(\w+)\((\w+ ?=.*)\)", text)
        if call is None:
            raise InputError(f"{brief(text)} is no law such as exponential(rate=0.001)")
        pairs = (item.partition("=") for item in _items(call[2]))
        keys = {key.strip(): _value_of_text(value.strip()) for key, _, value in pairs}
        return law_of_table({**keys, "law": call[1]})


def process_of(given: object) -> Process | None:
    """None for anything else, such as a row of probabilities."""
    if type(given) in (list, tuple):
        return None
    if isinstance(given, ComponentLaw):
        return process_in(given)
    if isinstance(given, DegradingRow):
        return given.process if tuple(given) == given.as_made else None
    return FromScipy(given) if is_from_scipy(given) else None
