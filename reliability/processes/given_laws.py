"""Which of the things that users give stand for a process."""

from .component_laws import ComponentLaw, process_in
from .degrading import DegradingRow
from .process import Process
from .scipy_laws import FromScipy, is_from_scipy


def process_of(given: object) -> Process | None:
    """None for anything else, such as a row of probabilities."""
    if type(given) in (list, tuple):
        return None
    if isinstance(given, ComponentLaw):
        return process_in(given)
    if isinstance(given, DegradingRow):
        return given.process if tuple(given) == given.as_made else None
    return FromScipy(given) if is_from_scipy(given) else None
