"""The names of copies. That of a copy is its original's, with its number in square brackets."""

import re
from collections.abc import Callable, Iterable, Iterator
from uuid import UUID

from ...algebra.support.errors import brief, warn

_NUMBER = re.compile(r"\[[0-9]+\]$")


class CopyName(str):
    """It knows which call made it: two calls may give one name to what were meant as two parts."""

    call: UUID | None = None


def copy_name(original: str, number: int, call: UUID) -> str:
    name = CopyName(f"{original}[{number}]")
    name.call = call
    return name


def lineage(name: str) -> Iterator[str]:
    """The name itself, that of its original, that of the original's original, and so on."""
    yield name
    while name.endswith("]") and (number := _NUMBER.search(name)):
        name = name[: number.start()]
        yield name


def nearest_original(name: str, is_given: Callable[[str], bool]) -> str:
    """The first of its lineage for which something is given, or else the name itself."""
    return next(filter(is_given, lineage(name)), name) if name.endswith("]") else name


def warn_of_a_repeat(what: str) -> None:
    warn(
        f"{what} stands twice among the parts, and is one same part both times. For parts that "
        "are alike but independent, use copies(part, n)"
    )


def warn_of_two_calls(names: Iterable[str]) -> None:
    calls: dict[str, UUID | None] = {}
    for name in names:
        if isinstance(name, CopyName) and calls.setdefault(name, name.call) != name.call:
            warn(
                f"two calls of copies() both made {brief(str(name))}, which is one component. For "
                "more copies, call it once and split its list; to share them, use that list twice"
            )
            return
