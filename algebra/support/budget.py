"""Limits on the size of a computation, and the progress bar of a long one."""

import sys
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

from .errors import LimitError, rough_count, whole_number

Item = TypeVar("Item")

MAX_EXPONENT = 10**9
QUIET_SECONDS = 2.0
_STEPS_AN_ITEM = 50


@dataclass(frozen=True)
class Limits:
    megabytes: int = 2000
    items: int = 1_000_000
    terms: int = 100_000


_DEFAULTS = Limits()
_LIMITS = ContextVar("limits", default=_DEFAULTS)


def current_limits() -> Limits:
    return _LIMITS.get()


@contextmanager
def limits(
    *, megabytes: int | None = None, items: int | None = None, terms: int | None = None
) -> Iterator[None]:
    """Change the size limits inside a `with` block.

    `megabytes` (2,000) bounds the estimated memory of one computation, `items`
    (1,000,000) the length of a list, and `terms` (100,000) the length of a sympy
    expression. Work past a limit raises `LimitError`.

    >>> from relideal.algebra import LimitError, MonomialIdeal
    >>> with limits(items=1):
    ...     try:
    ...         MonomialIdeal([(1, 0), (0, 1)]).generators()
    ...     except LimitError:
    ...         print("refused")
    refused
    """
    given = {"megabytes": megabytes, "items": items, "terms": terms}
    changes = {key: whole_number(v, key, 1) for key, v in given.items() if v is not None}
    token = _LIMITS.set(replace(current_limits(), **changes))
    try:
        yield
    finally:
        _LIMITS.reset(token)


def _how_to_raise(limit: str) -> str:
    return f"raise the limit: `with limits({limit}=...)`, or --max-{limit} in the command"


def require_within(limit: str, count: int, what: str, instead: str = "") -> None:
    """Refuse `count` of `what` if that passes the limit `items` or `terms`."""
    most = getattr(current_limits(), limit)
    if count > most:
        advice = f"Use {instead}, or" if instead else "If you mean it,"
        raise LimitError(
            f"at least {rough_count(count)} {what}: the limit is {most:,}. "
            f"{advice} {_how_to_raise(limit)}"
        )


def require_steps(count: int, task: str, instead: str) -> None:
    """Refuse a task with more steps than the limit on items allows."""
    most = _STEPS_AN_ITEM * current_limits().items
    if count > most:
        raise LimitError(
            f"{task} takes at least {rough_count(count)} steps: the limit is {most:,}, or "
            f"{_STEPS_AN_ITEM} an item. Use {instead}, or {_how_to_raise('items')}"
        )


def require_memory(size: float, task: str, instead: str = "") -> None:
    """Refuse a task that needs `size` bytes, if that passes the limit."""
    most = current_limits().megabytes
    if size > most * 10**6:
        advice = f"Use {instead}, or" if instead else "If the machine has more,"
        raise LimitError(f"{task} needs over {most:,} MB. {advice} {_how_to_raise('megabytes')}")


def _someone_watches() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


class Progress:
    """A progress bar that appears, in a terminal or Jupyter, once a task proves long."""

    def __init__(self, task: str, total: int | None = None) -> None:
        self._task, self._total, self._done = task, total, 0
        self._due = time.monotonic() + QUIET_SECONDS
        self._bar: Any = None

    def advance(self, steps: int = 1) -> None:
        self._done += steps
        if self._bar is not None:
            self._bar.update(steps)
        elif time.monotonic() >= self._due and _someone_watches():
            from tqdm import tqdm

            self._bar = tqdm(desc=self._task, total=self._total, initial=self._done, leave=False)

    def over(self, items: Collection[Item]) -> Iterator[Item]:
        """The items, as the steps of the whole task."""
        self._total = len(items)
        with self:
            for item in items:
                yield item
                self.advance()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
