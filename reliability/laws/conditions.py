"""What dependent laws share when they are conditioned."""

from ...algebra.support.errors import InputError
from ..processes.process import T
from .law import Law


def require_one_instant(law: Law) -> None:
    """Otherwise the result would pass for a course in time."""
    if T.name in law.symbols:
        raise InputError(
            "a condition on dependent components holds at one instant: set it by subs(t=...)"
        )
