"""What dependent laws share when they are conditioned."""

from collections.abc import Sequence
from fractions import Fraction

from ...algebra.support.errors import InputError
from ..processes.process import T
from ..rings.quotients import cancelled
from ..rings.rows import Entry, Row, as_entry, as_expression, total
from .law import Law


def conditional(masses: Sequence[Entry]) -> Row | None:
    """Each over their sum. None if that is 0."""
    whole = total(masses)
    if all(type(mass) is Fraction for mass in masses):
        return tuple(mass / whole for mass in masses) if whole else None
    if (whole := cancelled(as_expression(whole))) == 0:
        return None
    return tuple(as_entry(cancelled(as_expression(mass) / whole)) for mass in masses)


def require_one_instant(law: Law) -> None:
    """Otherwise the result would pass for a course in time."""
    if T.name in law.symbols:
        raise InputError(
            "a condition on dependent components holds at one instant: set it by subs(t=...)"
        )
