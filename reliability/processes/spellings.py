"""The ways to give a process: as an object of ours, of scipy's, or as a table in a model file."""

from collections.abc import Callable, Mapping
from typing import Any

from ...algebra.support.errors import InputError, as_list, brief, is_list, one_of, unknown
from ..rings.rows import read_row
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


def process_of(given: object) -> Process | None:
    """None for anything else, such as a row of probabilities."""
    if type(given) in (list, tuple):
        return None
    if isinstance(given, ComponentLaw):
        return process_in(given)
    if isinstance(given, DegradingRow):
        return given.process if tuple(given) == given.as_made else None
    return FromScipy(given) if is_from_scipy(given) else None
