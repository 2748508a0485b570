"""The library's errors, and the small checks that raise them."""

import difflib
import inspect
import operator
import reprlib
import warnings
from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Any

from flint import fmpz

from ..typesetting.notation import printable
from .labelled import is_labelled, labels_of, only_count, values_of

_LINE = 100
_HELD: ContextVar[list[str] | None] = ContextVar("held warnings", default=None)


def _readable(message: str) -> str:
    """On one line. Should a long quote have come through, the place and the advice are kept."""
    line = printable(message)
    return line if len(line) <= 6 * _LINE else f"{line[: 2 * _LINE]} ... {line[-2 * _LINE :]}"


class InputError(ValueError):
    """A fault in what the user gave. The message names the cause and the place."""

    def __init__(self, *message: object) -> None:
        super().__init__(*(_readable(x) if isinstance(x, str) else x for x in message))


class LimitError(InputError):
    """Work that would pass a limit. The message names a call that works."""


class KindError(InputError):
    """An argument of the wrong kind. The public call that was given it adds an example."""


class InputWarning(UserWarning):
    """Input that was read as it stands, but looks like a slip."""


def calling_frame() -> tuple[int, FrameType | None]:
    """The user's own line: how many frames above this function it is, and its frame."""
    level, frame = 0, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("relideal."):
        level, frame = level + 1, frame.f_back
    return level, frame


def warn(message: str) -> None:
    """An InputWarning, at the user's own line."""
    if (held := _HELD.get()) is not None:
        held.append(message)
    else:
        warnings.warn(_readable(message), InputWarning, stacklevel=calling_frame()[0])


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """For a reading that may be thrown away: its warnings are listed, and not given."""
    held: list[str] = []
    token = _HELD.set(held)
    try:
        yield held
    finally:
        _HELD.reset(token)


class _Brief(reprlib.Repr):
    def repr_int(self, x: int, level: int) -> str:
        return str(x) if x.bit_length() < 64 else rough_count(x)

    def repr_Decimal(self, x: object, level: int) -> str:  # noqa: N802
        return str(x)[:40]


def brief(value: object) -> str:
    """A repr that stays short, whatever the user passed."""
    printer = _Brief()
    printer.maxstring = printer.maxother = 70
    printer.maxtuple = printer.maxlist = 30
    return shortened(printer.repr(value), _LINE)


def shortened(words: str, most: int = 60) -> str:
    """Users' text, for a message that shows it without quotes."""
    return words if len(words) <= most else f"{words[: most - 4]}...{words[-1]}"


def rough_count(count: int) -> str:
    """A count for a message: in full if it is short, else as a power of ten."""
    if abs(count) < 10**15:
        return f"{count:,}"
    digits = str(fmpz(abs(count)))
    sign = "-" if count < 0 else ""
    return f"{sign}{digits[0]}.{digits[1]}e{len(digits) - 1}"


def whole_number(value: Any, what: str, low: int = 0, high: int | None = None) -> int:
    """`value` as an int in low..high. Floats and booleans are refused, not rounded."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise KindError(f"{what} must be a whole number, not {brief(value)}")
    try:
        number = operator.index(value)
    except TypeError:
        raise KindError(f"{what} must be a whole number, not {brief(value)}") from None
    if number < low or (high is not None and number > high):
        span = f"at least {low}" if high is None else f"in {low}..{high}"
        raise InputError(f"{what} must be {span}, not {brief(number)}")
    return number


def is_list(value: object) -> bool:
    """Whether `value` holds items in an order: text, mappings and sets do not."""
    if isinstance(value, list | tuple):
        return True
    if isinstance(value, str | bytes | Mapping | Set) or getattr(value, "ndim", 1) == 0:
        return False
    return isinstance(value, Iterable)


def as_list(value: Any, what: str, *, ordered: bool = True, any_labels: bool = False) -> list[Any]:
    """The items of `value`. A set will do only where their order has no meaning.

    A Series with labels of its own will do only there, or where `any_labels` says that its
    values are themselves the names of things.
    """
    if not (is_list(value) or (not ordered and isinstance(value, Set))):
        raise KindError(f"{what} must be a list, not {brief(value)}")
    if not is_labelled(value):
        return list(value)
    if ordered and not any_labels and not only_count(labels_of(value)):
        raise InputError(
            f"{what}: the labels {brief(labels_of(value))} would be lost. "
            "Put it in the order that you mean, and give .to_numpy()"
        )
    return values_of(value)


def flag(value: object, what: str) -> bool:
    """`value` as a boolean; the text "false" would otherwise count as true."""
    if is_list(value) or value not in (True, False):
        raise InputError(f"{what} must be true or false, not {brief(value)}")
    return bool(value)


def unknown(what: str, given: object, known: Iterable[object]) -> InputError:
    """The error for a name that is not among `known`, with the nearest that is."""
    names = [str(name) for name in known]
    folded = {name.casefold(): name for name in names}
    word = given.casefold()[:100] if isinstance(given, str) else brief(given)
    nearest = difflib.get_close_matches(word, folded, n=1)
    if nearest:
        hint = f"did you mean {brief(folded[nearest[0]])}?"
    else:
        shown = names if len(names) <= 15 else [*names[:15], "..."]
        hint = f"known: {shortened(', '.join(shown), 2 * _LINE) or 'none'}"
    return InputError(f"unknown {what} {brief(given)}; {hint}")


def one_of(value: object, what: str, known: Iterable[str]) -> str:
    """`value`, if it is one of the `known` words."""
    words = list(known)
    if not isinstance(value, str) or value not in words:
        raise unknown(what, value, words)
    return value


@contextmanager
def inside(place: object) -> Iterator[None]:
    """Put a place before the message of any error in the user's input."""
    try:
        yield
    except InputError as error:
        kind = InputError if type(error) is KindError else type(error)  # It was no argument.
        raise kind(f"{place}: {error}") from None
