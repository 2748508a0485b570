"""Block diagrams: series, parallel and k-of-n arrangements of components and systems."""

import re
from collections.abc import Iterable, Sequence
from typing import Any
from uuid import uuid4

from ...algebra.support.errors import InputError, LimitError, brief, warn, whole_number
from ...algebra.support.misuse import explains_misuse
from ..structures.components import (
    MAX_COMPONENTS,
    Copies,
    NumberedNames,
    UnchosenNames,
    is_number_for_a_name,
    joined_names,
    listed_parts,
    name_in_key,
    read_count,
    read_max_state,
    read_max_states,
)
from ..structures.composition import Block, Composition, block_of, merged_components
from ..structures.copies import copy_name, warn_of_a_repeat
from ..structures.counted import kth_best
from ..system import System, no_system, structure_of, system_of

NameOrSystem = System | str | int


@explains_misuse
def series(*parts: NameOrSystem | Iterable[NameOrSystem], max_state: int | None = None) -> System:
    """The system whose state is the lowest of its parts' states.

    Parts may share components, and a shared component counts once; `copies` makes independent
    ones. If all names are integers, the components stand in their order.

    Parameters
    ----------
    *parts : System, str or int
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
    >>> series("a", parallel("b", "c")).ideal()
    <a*b, a*c>
    """
    given = _read_parts(parts)
    return _kth_best(len(given), given, max_state)


@explains_misuse
def parallel(*parts: NameOrSystem | Iterable[NameOrSystem], max_state: int | None = None) -> System:
    """The system whose state is the highest of its parts' states.

    Parameters
    ----------
    *parts : System, str or int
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
    *parts : System, str or int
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
    if not is_number_for_a_name(k) or (len(parts) == 1 and is_number_for_a_name(parts[0])):
        raise InputError(
            'at_least takes k and then the parts, as in at_least(2, "a", "b", "c"); '
            "for a count of components, use k_out_of_n(k, n)"
        )
    given = _read_parts(parts)
    return _kth_best(whole_number(k, "k", 1, len(given)), given, max_state)


@explains_misuse
def copies(part: NameOrSystem, n: int) -> list[NameOrSystem]:
    """Independent copies of a component or a system, as parts for a block.

    The copies of a component "pump" are "pump[1]", "pump[2]", ... In a `Model`, each takes the
    law that is given for "pump", unless it has its own.

    Parameters
    ----------
    part : System, str or int
        A system, or the name of a component.
    n : int
        How many.

    Returns
    -------
    list
        It may stand among other parts.

    Raises
    ------
    InputError
        The part is no System and no name, or `n` is no positive whole number.

    Examples
    --------
    >>> plant = series("tank", parallel(copies("pump", 2)))
    >>> plant.names, Model(plant, {"tank": 1, "pump": 0.9}).reliability()
    (('tank', 'pump[1]', 'pump[2]'), 99/100)
    """
    name, numbers, call = name_in_key(part), range(1, read_count(n) + 1), uuid4()
    if isinstance(name, str) and name.strip():
        return Copies(copy_name(name, i, call) for i in numbers)
    if not isinstance(part, System):
        raise no_system(part, "copies takes a System or a name")
    if n * len(part.names) > MAX_COMPONENTS:
        raise LimitError(f"the copies would have over {MAX_COMPONENTS:,} components")
    return Copies(part.renamed([copy_name(x, i, call) for x in part.names]) for i in numbers)


def _read_parts(parts: tuple[Any, ...]) -> list[NameOrSystem]:
    if len(parts) > 1 and all(type(part) is str and part.strip() for part in parts):
        return list(parts)  # A large diagram has thousands of such blocks.
    given = listed_parts(parts)
    if not given:
        raise InputError("a block needs at least one part")
    for place, part in enumerate(given, 1):
        if isinstance(part, str) and part.strip():
            continue
        if not isinstance(part, System):
            if not is_number_for_a_name(part):
                raise no_system(part, f"part {place} must be a System or a name")
            given[place - 1] = int(part)
        elif structure_of(part).has_own_scale():
            raise InputError(
                f"part {place} has performances, but series, parallel and at_least compare "
                "levels: use bottleneck or best"
            )
    if len(parts) == 1 and isinstance(parts[0], str) and re.search(r"^[^(]*,", parts[0]):
        warn(f'{brief(parts[0])} is read as one name; for several, write series("a", "b")')
    numbers = [part for part in parts if type(part) is int]
    if len(numbers) == 1 and numbers[0] > 1 and sum(map(_is_numbered, given)) == 1:
        warn(
            f"{numbers[0]} is read as the name of a component; if that is meant, write "
            f'"{numbers[0]}". For a count, use copies(part, n) or at_least(k, ...)'
        )
    return given


def _is_numbered(part: NameOrSystem) -> bool:
    return isinstance(part.names, NumberedNames) if isinstance(part, System) else type(part) is int


def warn_of_repeats(parts: Sequence[System | str]) -> None:
    """Systems with the default names have a warning of their own."""
    seen: dict[object, System | str] = {}
    for place, part in enumerate(parts, 1):
        if isinstance(part, str) and part in seen:
            return warn_of_a_repeat(brief(str(part)))
        if isinstance(part, System) and not isinstance(part.names, UnchosenNames):
            earlier = seen.get(part.names)
            if (
                isinstance(earlier, System)
                and structure_of(earlier).key() == structure_of(part).key()
            ):
                return warn_of_a_repeat(f"the system that is part {place}")
        seen[part if isinstance(part, str) else part.names] = part
    return None


def _kth_best(k: int, given: list[NameOrSystem], max_state: int | None) -> System:
    is_numbered = type(given[0]) is not str and all(map(_is_numbered, given))
    parts = [str(part) if isinstance(part, int) else part for part in given]
    default = 1 if max_state is None else read_max_state(max_state)
    if max_state is not None:
        read_max_states(default, len(parts))
    bare = tuple([part for part in parts if isinstance(part, str)])
    if len(set(bare)) == len(parts):
        named = NumberedNames(sorted(bare, key=int)) if is_numbered else bare
        return system_of(kth_best(k, (default,) * len(bare)), named)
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
    if len(best) < len(names):
        warn_of_repeats(parts)
    block = Block(kth_best(k, tuple(tops)), inputs)
    merged = joined_names(best, (system.names for system in systems))
    if is_numbered:
        merged = NumberedNames(sorted(merged, key=int))
        best = {name: best[name] for name in merged}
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
