"""Block diagrams: series, parallel and k-of-n arrangements of components and systems."""

from collections.abc import Iterable
from typing import Any

from ...algebra.support.errors import InputError, brief, whole_number
from ...algebra.support.misuse import explains_misuse
from ..structures.components import joined_names, listed_parts, read_max_state, read_max_states
from ..structures.composition import Block, Composition, block_of, merged_components
from ..structures.counted import kth_best
from ..system import System, no_system, structure_of, system_of

NameOrSystem = System | str


@explains_misuse
def series(*parts: NameOrSystem | Iterable[NameOrSystem], max_state: int | None = None) -> System:
    """The system whose state is the lowest of its parts' states.

    Parts may share components, and a shared component counts once.

    Parameters
    ----------
    *parts : System or str
        Systems, or the names of components. They may come in one list.
    max_state : int, optional
        The best state of each part that is given by its name; by default 1.

    Returns
    -------
    System

    Raises
    ------
    InputError
        There is no part, one has performances, or parts disagree on a shared component's states.

    Examples
    --------
    >>> series("a", parallel("b", "c"), "a").ideal()
    <a*b, a*c>
    """
    given = _read_parts(parts)
    return _kth_best(len(given), given, max_state)


@explains_misuse
def parallel(*parts: NameOrSystem | Iterable[NameOrSystem], max_state: int | None = None) -> System:
    """The system whose state is the highest of its parts' states.

    Parameters
    ----------
    *parts : System or str
        Systems, or the names of components. They may come in one list.
    max_state : int, optional
        The best state of each part that is given by its name; by default 1.

    Returns
    -------
    System

    Raises
    ------
    InputError
        There is no part, one has performances, or parts disagree on a shared component's states.

    Examples
    --------
    >>> parallel(["a", "b"], max_state=2).ideal(2)
    <a**2, b**2>
    """
    return _kth_best(1, _read_parts(parts), max_state)


@explains_misuse
def at_least(
    k: int, *parts: NameOrSystem | Iterable[NameOrSystem], max_state: int | None = None
) -> System:
    """The system with φ ≥ j when k of its parts reach j.

    Parameters
    ----------
    k : int
        From 1 to the number of parts.
    *parts : System or str
        Systems, or the names of components. They may come in one list.
    max_state : int, optional
        The best state of each part that is given by its name; by default 1.

    Returns
    -------
    System

    Raises
    ------
    InputError
        `k` is out of range, a part has performances, or parts disagree on a shared component's
        states.

    Examples
    --------
    >>> at_least(2, "a", "b", series("c", "d")).ideal()
    <a*b, a*c*d, b*c*d>
    """
    given = _read_parts(parts)
    return _kth_best(whole_number(k, "k", 1, len(given)), given, max_state)


def _read_parts(parts: tuple[Any, ...]) -> list[NameOrSystem]:
    given = listed_parts(parts)
    if not given:
        raise InputError("a block needs at least one part")
    for place, part in enumerate(given, 1):
        if not (isinstance(part, System) or (isinstance(part, str) and part.strip())):
            raise no_system(part, f"part {place} must be a System or a name")
        if isinstance(part, System) and structure_of(part).has_own_scale():
            raise InputError(
                f"part {place} has performances, but series, parallel and at_least compare "
                "levels: use bottleneck or best"
            )
    return given


def _kth_best(k: int, parts: list[NameOrSystem], max_state: int | None) -> System:
    default = 1 if max_state is None else read_max_state(max_state)
    if max_state is not None:
        read_max_states(default, len(parts))
    bare = tuple([part for part in parts if isinstance(part, str)])
    if len(set(bare)) == len(parts):
        return system_of(kth_best(k, (default,) * len(bare)), bare)
    systems = [part for part in parts if isinstance(part, System)]
    if len(parts) == 1:
        return system_of(structure_of(systems[0]), systems[0].names)
    known = _states_of_names(bare, systems, max_state)
    inputs: list[Block | str] = []
    tops: list[int] = []
    names: list[str] = []
    states: list[int] = []
    for part in parts:
        if isinstance(part, str):
            inputs.append(part)
            tops.append(known.get(part, default))
            names.append(part)
            states.append(tops[-1])
        else:
            structure = structure_of(part)
            inputs.append(block_of(structure, part.names))
            tops.append(structure.max_level)
            names += part.names
            states += structure.max_states
    best = merged_components(names, states)
    block = Block(kth_best(k, tuple(tops)), inputs)
    merged = joined_names(best, (system.names for system in systems))
    return system_of(Composition.of(block, merged, tuple(best.values())), merged)


def _states_of_names(
    bare: tuple[str, ...], systems: list[System], max_state: int | None
) -> dict[str, int]:
    """A name that also stands inside one of the systems has the best state that it has there."""
    known: dict[str, int] = {}
    wanted = set(bare)
    for system in systems if bare else ():
        if not wanted.isdisjoint(system.names):
            known.update(zip(system.names, system.max_states, strict=True))
    if max_state is None and any(system.max_level > 1 for system in systems):
        for name in bare:
            if name not in known:
                raise InputError(f"{brief(name)} stands beside multi-state parts: give max_state")
    return known
