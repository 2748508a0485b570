"""Limits on the size of a computation."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace

from .errors import LimitError, rough_count, whole_number
from .misuse import explains_misuse

MAX_EXPONENT = 10**9
_QUICK_MEGABYTES = 20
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
@explains_misuse
def limits(
    *, megabytes: int | None = None, items: int | None = None, terms: int | None = None
) -> Iterator[None]:
    """Change the size limits inside a `with` block.

    Work past a limit raises `LimitError`. A limit that is left out stays as it is.

    Parameters
    ----------
    megabytes : int, optional
        The estimated memory of one computation; at first 2,000.
    items : int, optional
        The length of a list; at first 1,000,000.
    terms : int, optional
        The length of a sympy expression; at first 100,000.

    Returns
    -------
    context manager

    Raises
    ------
    InputError
        A limit is no positive whole number.

    Examples
    --------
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


def is_quick(work: Callable[[], object]) -> bool:
    """Whether it gets done in a little memory, which bounds its time too."""
    try:
        with limits(megabytes=min(current_limits().megabytes, _QUICK_MEGABYTES)):
            work()
    except LimitError:
        return False
    return True


def require_memory(size: float, task: str, instead: str = "") -> None:
    """Refuse a task that needs `size` bytes, if that passes the limit."""
    most = current_limits().megabytes
    if size > most * 10**6:
        advice = f"Use {instead}, or" if instead else "If the machine has more,"
        raise LimitError(f"{task} needs over {most:,} MB. {advice} {_how_to_raise('megabytes')}")
