"""Showing that long work goes on.

The work only counts its steps. A thread of its own draws the bar, so that even a stretch
with no steps to count shows its name and its time. That thread ends when the work does.
"""

import inspect
import os
import sys
import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import wraps
from typing import Any, ParamSpec, Self, TypeVar

from .misuse import explains_misuse

Item = TypeVar("Item")
Door = TypeVar("Door", bound=type)
Parameters = ParamSpec("Parameters")

QUIET_SECONDS = 2.0
_TICK_SECONDS = 0.2
_OPERATORS = (
    "__init__",
    "__add__",
    "__and__",
    "__mul__",
    "__pow__",
    "__le__",
    "__eq__",
    "__repr__",
)


def _someone_watches() -> bool:
    try:
        return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    except (AttributeError, ValueError):  # It was replaced, or closed.
        return False


class Progress:
    """A task that shows, in a terminal or Jupyter, once the call that it is part of proves long."""

    def __init__(self, task: str, total: int | None = None) -> None:
        self.task, self.total, self.done = task, total, 0
        self.start = time.monotonic()
        self._stack: list[Progress] | None = None

    def advance(self, steps: int = 1) -> None:
        self.done += steps

    def over(self, items: Collection[Item]) -> Iterator[Item]:
        """The items, as the steps of the whole task."""
        self.total = len(items)
        with self:
            for item in items:
                yield item
                self.done += 1

    def __enter__(self) -> Self:
        self._stack = _STACKS.get(threading.get_ident())
        if self._stack is not None:
            self._stack.append(self)
        elif _someone_watches():
            self._stack = _STACKS[threading.get_ident()] = [self]
            _DISPLAY.wake()
        return self

    def __exit__(self, *_: object) -> None:
        stack = self._stack
        if stack and stack[0] is self:
            stack.clear()  # With any task of a generator that an error has left open.
            _STACKS.pop(threading.get_ident(), None)
            _DISPLAY.close(self)
        elif stack and self in stack:
            stack.remove(self)


_STACKS: dict[int, list[Progress]] = {}
"""The open tasks of each thread, the outermost first."""


class _Display:
    """One line, for the call that has run longest."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._thread: threading.Thread | None = None
        self._shown: Progress | None = None
        self._bar: Any = None

    def wake(self) -> None:
        with self._lock:
            if self._thread is None or not self._thread.is_alive():
                self._thread = threading.Thread(target=self._run, daemon=True)
                with suppress(RuntimeError):  # Python in a browser has no threads.
                    self._thread.start()

    def close(self, call: Progress) -> None:
        with self._lock:
            if self._shown is call:
                self._bar.close()
                self._shown = self._bar = None

    def _run(self) -> None:
        while True:
            time.sleep(_TICK_SECONDS)
            with self._lock:
                stacks = [copy for stack in list(_STACKS.values()) if (copy := stack.copy())]
                if not _STACKS:
                    self._thread = None
                    return
                if stacks:
                    self._draw(min(stacks, key=lambda stack: stack[0].start))

    def _draw(self, stack: list[Progress]) -> None:
        from tqdm import tqdm

        call, now = stack[0], time.monotonic()
        if now - call.start < QUIET_SECONDS:
            return
        lasting = [each for each in stack if now - each.start > _TICK_SECONDS]
        counted = next((each for each in lasting if each.total), lasting[-1] if lasting else call)
        line = call.task if counted is call else f"{call.task}: {counted.task}"
        if counted.total:
            line += f", {counted.done:,} of {counted.total:,}"
        line += f" [{tqdm.format_interval(now - call.start)}]"
        if self._bar is None:
            self._bar = tqdm(desc=line, bar_format="{desc}", leave=False)
        self._shown = call
        self._bar.set_description_str(line)


_DISPLAY = _Display()


def _start_afresh() -> None:
    global _DISPLAY
    _STACKS.clear()
    _DISPLAY = _Display()


if hasattr(os, "register_at_fork"):  # A child has none of the parent's threads.
    os.register_at_fork(after_in_child=_start_afresh)


def shows_progress(
    function: Callable[Parameters, Item], name: str = ""
) -> Callable[Parameters, Item]:
    """For a public call: it shows if it runs long, by default under its own name.

    It also explains a misuse, as every public call does.
    """
    name = (name or function.__qualname__).removesuffix(".__init__")
    explained = explains_misuse(function, name)

    @wraps(function)
    def shown(*arguments: Parameters.args, **named: Parameters.kwargs) -> Item:
        with Progress(name):
            return explained(*arguments, **named)

    return shown


def methods_show_progress(door: Door) -> Door:
    """Also those that it inherits from a class of ours that is no door."""
    for name in dir(door):
        member = inspect.getattr_static(door, name)
        is_public = inspect.isfunction(member) and (name[0] != "_" or name in _OPERATORS)
        is_ours = is_public and member.__module__.startswith("relideal.")
        if is_ours and (name in vars(door) or not hasattr(member, "__wrapped__")):
            setattr(door, name, shows_progress(member, f"{door.__name__}.{name}"))
    return door
