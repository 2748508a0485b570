"""A process as a table in a model file, or as text in a cell."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from ...algebra.support.errors import InputError, as_list, brief, inside, is_list, one_of, unknown
from ..rings.rows import Row, read_row
from .component_laws import ComponentLaw, process_in
from .degrading import Degrading, listed_rates
from .lifetimes import gamma, lognormal, uniform, weibull
from .process import T
from .proof_tests import periodic_test, proof_tested
from .repair import Transitions, exponential, repairable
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


def _law(given: Any) -> Any:
    """A law inside a law. Anything else stays as it is."""
    return law_of_table(given) if isinstance(given, Mapping) else given


def _standby(rates: Any, **others: Any) -> ComponentLaw:
    return standby(list(map(_law, rates)) if is_list(rates) else rates, **others)


def _aged(of: Any, age: Any) -> ComponentLaw:
    if not isinstance(of, Mapping):
        raise InputError(f"`of` must be a table with the key `law`, not {brief(of)}")
    return law_of_table(of).aged(age)


# law -> its call, the keys that it needs, and those that it allows.
LAWS: dict[str, tuple[Callable[..., ComponentLaw], str, str]] = {
    "exponential": (exponential, "", "rate mttf"),
    "weibull": (weibull, "scale shape", "location"),
    "lognormal": (lognormal, "mu sigma", ""),
    "gamma": (gamma, "shape scale", ""),
    "uniform": (uniform, "low high", ""),
    "standby": (_standby, "rates", "dormant switch"),
    "repairable": (repairable, "", "failure repair mttf mttr"),
    "transitions": (_transitions, "rates", "start"),
    "degrading": (_degrading, "rates", ""),
    "share": (_share, "of share", ""),
    "proof_tested": (proof_tested, "rate interval", "first coverage"),
    "periodic_test": (
        periodic_test,
        "rate repair interval",
        "first test_rate harm duration usable detection botched",
    ),
    "aged": (_aged, "of age", ""),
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
    if text.startswith("[") and text.endswith("]") and depth < 4:
        return [_value_of_text(item, depth + 1) for item in _items(text[1:-1])]
    if depth < 4 and (used := re.fullmatch(r"(.*\))\.aged\((.*)\)", text)):
        return {"law": "aged", "of": _value_of_text(used[1], depth + 1), "age": used[2]}
    if depth < 4 and (call := re.fullmatch(r"(\w+)\((\w+ ?=.*)\)", text)):
        pairs = (item.partition("=") for item in _items(call[2]))
        keys = {key.strip(): _value_of_text(value.strip(), depth + 1) for key, _, value in pairs}
        return {**keys, "law": call[1]}
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else text


def law_of_text(text: str, place: str) -> ComponentLaw | Row:
    """From a law as it prints, such as exponential(rate=0.001), or from a row in brackets."""
    with inside(place):
        if isinstance(given := _value_of_text(text), list):
            return read_row(given, "the row")
        if not isinstance(given, dict):
            raise InputError(f"{brief(text)} is no law such as exponential(rate=0.001)")
        return law_of_table(given)
