"""Components whose states have outputs, which add up or are limited by a bottleneck."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise, product
from typing import Any

from ...algebra.diagrams.operations import is_subset
from ...algebra.support.arrays import Vector
from ...algebra.support.budget import require_within
from ...algebra.support.errors import InputError, LimitError, as_list, brief
from ...algebra.support.misuse import explains_misuse
from ...algebra.support.progress import Progress, shows_progress
from ...algebra.support.rationals import Number, exact_number
from ..structures.combinations import Combination, Scale, Tabulated, Unit, first_fall
from ..structures.components import (
    MAX_STATE,
    joined_names,
    listed_parts,
    read_max_state,
    read_max_states,
    read_names,
)
from ..structures.composition import Block, Composition, block_of, merged_components
from ..structures.structure import Structure, scale_of
from ..system import System, structure_of, system_of
from .blocks import warn_of_repeats

_MOST_VECTORS = 200_000
_CHECKED_LEVELS = 300


def read_scale(given: object, what: str) -> Scale:
    scale = [exact_number(each, f"each of {what}") for each in as_list(given, what)]
    if len(scale) < 2 or any(a > b for a, b in pairwise(scale)):
        raise InputError(f"{what} must be two or more, from the worst up, not {brief(given)}")
    read_max_state(len(scale) - 1, f"the number of {what}")
    return scale


@explains_misuse
def unit(name: str | int, performances: Sequence[Number]) -> System:
    """One component whose states have outputs.

    Parameters
    ----------
    name : str
        The component's name.
    performances : list of numbers
        The output of each state, from the worst up.

    Returns
    -------
    System

    Raises
    ------
    InputError
        There are fewer than two outputs, or they fall.

    Examples
    --------
    >>> unit("pump", [0, 1.5, 2]).performances
    (0, 3/2, 2)
    """
    names = (name,) if isinstance(name, str) and name.strip() else read_names([name], 1)
    return system_of(Unit(read_scale(performances, f"the performances of {brief(name)}")), names)


def _read_parts(parts: tuple[Any, ...]) -> list[System]:
    given = listed_parts(parts)
    if not given:
        raise InputError("at least one part is needed")
    for place, part in enumerate(given, 1):
        if not isinstance(part, System):
            raise InputError(f"part {place} must be a System, as `unit` makes, not {brief(part)}")
    warn_of_repeats(given)
    return given


def _over(whole: Structure, parts: list[System]) -> System:
    """A unit goes in as its bare component."""
    structures = list(map(structure_of, parts))
    every = [name for part in parts for name in part.names]
    best = merged_components(every, [m for each in structures for m in each.max_states])
    names = joined_names(best, (part.names for part in parts))
    inputs: list[Block | str] = [
        part.names[0] if isinstance(each, Unit) else block_of(each, part.names)
        for each, part in zip(structures, parts, strict=True)
    ]
    if tuple(inputs) == names:
        return system_of(whole, names)
    return system_of(Composition.of(Block(whole, inputs), names, tuple(best.values())), names)


def _occurring(system: System, parts: list[System]) -> Scale | None:
    """Where parts share a component, some values cannot occur. These are the others."""
    structure = structure_of(system)
    if len(system.names) == sum(len(part.names) for part in parts):
        return None
    if structure.max_level <= _CHECKED_LEVELS:
        with suppress(LimitError):
            each = enumerate(scale_of(structure))
            return [x for j, x in each if not is_subset(structure.ideal(j), structure.ideal(j + 1))]
    return None


def _sums_with_sharing(parts: list[System]) -> Scale | None:
    """The totals that can occur, case by case of the shared components. None with too many."""
    best = {x: m for part in parts for x, m in zip(part.names, part.max_states, strict=True)}
    uses = Counter(name for part in parts for name in part.names)
    shared = [name for name in best if uses[name] > 1]
    vectors = sum(math.prod(m + 1 for m in part.max_states) for part in parts)
    cases = math.prod(best[name] + 1 for name in shared)
    if not shared or cases * len(parts) + vectors > _MOST_VECTORS:
        return None
    outputs: list[dict[Vector, set[Fraction]]] = [defaultdict(set) for _ in parts]
    for part, own in zip(parts, outputs, strict=True):
        structure, places = structure_of(part), [i for i, x in enumerate(part.names) if uses[x] > 1]
        for x in product(*(range(m + 1) for m in part.max_states)):
            own[tuple(x[i] for i in places)].add(scale_of(structure)[structure.state(x)])
    found: set[Fraction] = set()
    for case in product(*(range(best[name] + 1) for name in shared)):
        states = dict(zip(shared, case, strict=True))
        keys = (tuple(states[x] for x in part.names if x in states) for part in parts)
        scales = [sorted(own[key]) for own, key in zip(outputs, keys, strict=True)]
        is_fixed = all(len(scale) == 1 for scale in scales)
        found.update(
            [sum((x[0] for x in scales), Fraction())]
            if is_fixed
            else Combination("total", scales).performances()
        )
        if len(found) > MAX_STATE + 1:
            break
    return sorted(found)


def _combined(operation: str, given: tuple[Any, ...]) -> System:
    parts = _read_parts(given)
    scales = [scale_of(structure_of(part)) for part in parts]
    try:
        system = _over(Combination(operation, scales), parts)
    except LimitError:
        if operation != "total" or (sums := _sums_with_sharing(parts)) is None:
            raise
        return _over(Combination(operation, scales, sums), parts)
    kept = _occurring(system, parts)
    if kept is None or len(kept) > system.max_level:
        return system
    return _over(Combination(operation, scales, kept), parts)


@shows_progress
def total(*parts: System | Iterable[System]) -> System:
    """The system whose performance is the sum of its parts'. Each value that occurs is a level.

    Parameters
    ----------
    *parts : System
        From `unit`, or any other systems. They may share components, and come in one list.

    Returns
    -------
    System

    Raises
    ------
    InputError
        A part is no system, or the performance is the same in every state.
    LimitError
        The sum takes over 10,001 values.

    Examples
    --------
    >>> total(unit("a", [0, 2]), unit("b", [0, 3])).performances
    (0, 2, 3, 5)
    """
    return _combined("total", parts)


@shows_progress
def bottleneck(*parts: System | Iterable[System]) -> System:
    """The system whose performance is the least of its parts'.

    Parameters
    ----------
    *parts : System
        From `unit`, or any other systems. They may share components, and come in one list.

    Returns
    -------
    System

    Raises
    ------
    InputError
        A part is no system, or the performance is the same in every state.

    Examples
    --------
    >>> bottleneck(unit("a", [0, 2, 5]), unit("b", [0, 3])).performances
    (0, 2, 3)
    """
    return _combined("bottleneck", parts)


@shows_progress
def best(*parts: System | Iterable[System]) -> System:
    """The system whose performance is the greatest of its parts'.

    Parameters
    ----------
    *parts : System
        From `unit`, or any other systems. They may share components, and come in one list.

    Returns
    -------
    System

    Raises
    ------
    InputError
        A part is no system, or the performance is the same in every state.

    Examples
    --------
    >>> best(unit("a", [0, 2, 5]), unit("b", [1, 3])).performances
    (1, 2, 3, 5)
    """
    return _combined("best", parts)


def tabulated(
    values: Scale, max_states: tuple[int, ...], shown: Callable[[Any], object]
) -> Tabulated:
    structure = Tabulated(values, max_states)
    if (fall := first_fall(structure.table)) is not None:
        low, high = (f"{scale_of(structure)[structure.state(x)]} at {shown(x)}" for x in fall)
        raise InputError(f"the function is not monotone: it is {low}, but only {high}")
    return structure


@shows_progress
def combine(function: Callable[..., Number], *parts: System | Iterable[System]) -> System:
    """The system whose performance is any monotone function of its parts'.

    Parameters
    ----------
    function : callable
        It takes a `Fraction` for each part, and is called on every combination of them.
    *parts : System
        From `unit`, or any other systems. They may share components, and come in one list.

    Returns
    -------
    System

    Raises
    ------
    InputError
        The function fails, is constant, or is not monotone.
    LimitError
        There are too many combinations.

    Examples
    --------
    >>> combine(lambda u, v: u * v, unit("a", [0, 2]), unit("b", [1, 3])).performances
    (0, 2, 6)
    """
    if not callable(function):
        raise InputError(f"combine takes a function first, not {brief(function)}")
    given = _read_parts(parts)
    scales = [scale_of(structure_of(part)) for part in given]
    count = math.prod(map(len, scales))
    require_within("items", count, "combinations of performances", "combine on two parts at a time")

    def written(values: Iterable[Fraction]) -> str:
        return f"({', '.join(map(str, values))})"

    values = []
    with Progress("calling the function", count) as progress:
        for each in product(*scales):
            try:
                value = function(*each)
            except Exception as error:
                raise InputError(f"at {written(each)}, the function raised {error!r}") from error
            values.append(
                exact_number(int(value) if type(value) is bool else value, "the function's value")
            )
            progress.advance()
    shape = read_max_states([len(scale) - 1 for scale in scales], len(scales))
    whole = tabulated(
        values, shape, lambda x: written(s[a] for s, a in zip(scales, x, strict=True))
    )
    system = _over(whole, given)
    kept = _occurring(system, given)
    if kept is None:
        return system
    floors = [kept[max(bisect_right(kept, value) - 1, 0)] for value in values]
    return _over(Tabulated(floors, shape), given)
