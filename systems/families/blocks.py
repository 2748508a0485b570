"""Block diagrams: series, parallel and k-of-n arrangements of components and systems."""

from collections.abc import Iterable
from typing import Any

from ...algebra.support.errors import InputError, as_list, brief, is_list, whole_number
from ..structures.components import read_max_state, read_max_states
from ..structures.modules import Components, in_at_least
from ..system import System

Part = System | str


def series(*parts: Part | Iterable[Part], max_state: int | None = None) -> System:
    """The system whose state is the lowest of its parts' states.

    A part is a system, or the name of a component with states 0..`max_state` (default 1).
    Parts may share components, and a shared component counts once.

    >>> series("a", parallel("b", "c"), "a").ideal()
    <a*b, a*c>
    """
    given = _read_parts(parts)
    return _kth_best(len(given), given, max_state)


def parallel(*parts: Part | Iterable[Part], max_state: int | None = None) -> System:
    """The system whose state is the highest of its parts' states. Parts are as in `series`.

    >>> parallel(["a", "b"], max_state=2).ideal(2)
    <a**2, b**2>
    """
    return _kth_best(1, _read_parts(parts), max_state)


def at_least(k: int, *parts: Part | Iterable[Part], max_state: int | None = None) -> System:
    """The system with φ ≥ j when k of its parts reach j. Parts are as in `series`.

    >>> at_least(2, "a", "b", series("c", "d")).ideal()
    <a*b, a*c*d, b*c*d>
    """
    given = _read_parts(parts)
    return _kth_best(whole_number(k, "k", 1, len(given)), given, max_state)


def _read_parts(parts: tuple[Any, ...]) -> list[Part]:
    given = as_list(parts[0] if len(parts) == 1 and is_list(parts[0]) else parts, "parts")
    if not given:
        raise InputError("a block needs at least one part")
    for place, part in enumerate(given, 1):
        if not (isinstance(part, System) or (isinstance(part, str) and part.strip())):
            raise InputError(f"part {place} must be a System or a name, not {brief(part)}")
    return given


def _kth_best(k: int, parts: list[Part], max_state: int | None) -> System:
    systems = [part for part in parts if isinstance(part, System)]
    known = {n: m for part in systems for n, m in zip(part.names, part.max_states, strict=True)}
    if max_state is None and any(part.max_level > 1 for part in systems):
        for name in parts:
            if isinstance(name, str) and name not in known:
                raise InputError(f"{brief(name)} stands beside multi-state parts: give max_state")
    default = 1 if max_state is None else read_max_state(max_state)
    read_max_states(default, len(parts))
    components = Components()
    chains = [
        components.levels(part, known.get(part, default) if isinstance(part, str) else 0)
        for part in parts
    ]
    top = sorted(map(len, chains))[-k]
    levels = ([chain[j] for chain in chains if j < len(chain)] for j in range(top))
    return System._of(*components.chain(in_at_least(k, level) for level in levels))
