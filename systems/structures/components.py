"""Reading the arguments that describe components: how many, their names, their states."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import sympy

from ...algebra.ideals.monomials import default_names, name_of, read_variables
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import (
    InputError,
    LimitError,
    as_list,
    brief,
    is_list,
    shortened,
    unknown,
    warn,
    whole_number,
)
from ...algebra.support.labelled import is_labelled, labels_of, only_count, values_of
from .copies import lineage, nearest_original

MAX_COMPONENTS = 1_000_000
MAX_STATE = 10_000
MAX_STATES_IN_ALL = 20_000_000


def _limited(value: Any, what: str, most: int) -> int:
    number = whole_number(value, what, 1)
    if number > most:
        raise LimitError(f"{what} is {brief(number)}: the limit is {most:,}")
    return number


def read_count(n: Any) -> int:
    return _limited(n, "n", MAX_COMPONENTS)


def read_max_state(value: Any, what: str = "max_state") -> int:
    return _limited(value, what, MAX_STATE)


def read_max_states(given: Any, count: int | None, what: str = "max_states") -> Vector:
    """The best state of each component, from a list, or from one number for all."""
    if is_list(given) or count is None:
        states = as_list(given, what)
        if count is not None and len(states) != count:
            raise InputError(f"{what} has {len(states)} entries for {count} components")
        result = tuple(read_max_state(m, f"{what}: entry {i}") for i, m in enumerate(states, 1))
    else:
        result = (read_max_state(given, what),) * count
    if sum(result) > MAX_STATES_IN_ALL:
        raise LimitError(f"the components have over {MAX_STATES_IN_ALL:,} states in all")
    return result


class UnchosenNames(tuple[str, ...]):
    """Names among which are x1, x2, ... just because the user gave none."""

    __slots__ = ()


class NumberedNames(tuple[str, ...]):
    """Names that were all given as integers. They stand in the order of their numbers."""

    __slots__ = ()


class Copies(list[Any]):
    """What `copies` returns. Among the parts of a block, it stands for its items."""


def read_names(given: Any, count: int) -> tuple[str, ...]:
    if given is None:
        return UnchosenNames(default_names(count))
    listed = list(map(name_in_key, as_list(given, "names", any_labels=True)))
    names = tuple(map(name_of, read_variables(listed, "names")))
    if len(names) != count:
        raise InputError(f"names has {len(names)} entries for {count} components")
    return names


def joined_names(names: Iterable[str], of_parts: Iterable[tuple[str, ...]]) -> tuple[str, ...]:
    """The `names` of a whole. Parts that share a name which nobody chose get a warning."""
    unchosen = [each for each in of_parts if isinstance(each, UnchosenNames)]
    times = Counter(name for each in unchosen for name in each) if len(unchosen) > 1 else {}
    shared = [name for name, count in times.items() if count > 1 and re.fullmatch(r"x\d+", name)]
    if shared:
        warn(
            f"parts with the default names share the components {brief(shared)}. "
            "To keep them apart, use copies() or give each its `names`; equal names share them"
        )
    return UnchosenNames(names) if unchosen else tuple(names)


def distinct_names(labels: Iterable[str]) -> list[str]:
    """Labels that print alike, such as those of parallel edges, are told apart by #2, #3, ..."""
    names: dict[str, None] = {}
    copies: dict[str, int] = {}
    for label in labels:
        name = label if label.strip() else repr(label)
        while name in names:
            copies[label] = copies.get(label, 1) + 1
            name = f"{label}#{copies[label]}"
        names[name] = None
    return list(names)


def is_number_for_a_name(given: object) -> bool:
    return isinstance(given, Integral) and not isinstance(given, bool) and abs(int(given)) < 10**18


def name_in_key(key: object) -> object:
    """A component named "7" may be given as 7, and one named by a symbol as that symbol."""
    if is_number_for_a_name(key):
        return str(key)
    return key.name if isinstance(key, sympy.Symbol) else key


def _in_order(pairs: Iterable[tuple[Any, Any]], names: Sequence[str], what: str) -> list[Any]:
    """A copy takes what is given for its original, unless it has its own."""
    known, by_name = {each for name in names for each in lineage(name)}, {}
    for key, value in pairs:
        name = name_in_key(key)
        if name not in known:
            raise InputError(f"{what}: {unknown('component', key, names)}")
        if name in by_name:
            raise InputError(f"{what}: the component {brief(name)} is given twice")
        by_name[name] = value
    sources = [nearest_original(name, by_name.__contains__) for name in names]
    if missing := [name for name in sources if name not in by_name]:
        raise InputError(f"{what}: nothing is given for {brief(missing)}")
    return [by_name[name] for name in sources]


def per_component(given: Any, names: Sequence[str], what: str) -> list[Any]:
    """A value a component: from a list in order, or from a mapping or a Series by name."""
    if isinstance(given, Mapping):
        return _in_order(given.items(), names, what)
    if not is_labelled(given):
        return as_list(given, what)
    labels = labels_of(given)
    keys = set(map(name_in_key, labels))
    unlabelled = labels == list(range(len(labels))) or (only_count(labels) and not keys & {*names})
    if unlabelled and keys != set(names):
        return values_of(given)
    return _in_order(zip(labels, values_of(given), strict=True), names, what)


def read_states(given: Any, names: tuple[str, ...], max_states: Vector, what: str) -> Vector:
    """A state vector, checked against the states that the components have."""
    states = per_component(given, names, what)
    if len(states) != len(names):
        raise InputError(f"{what} has {len(states)} entries for {len(names)} components")
    if all(type(a) is int and 0 <= a <= m for a, m in zip(states, max_states, strict=True)):
        return tuple(states)
    return tuple(
        whole_number(state, f"{what}: the state of {shortened(name)}", 0, best)
        for state, name, best in zip(states, names, max_states, strict=True)
    )


def place_of(key: object, places: Mapping[str, int]) -> int:
    """That of the component which the user named."""
    name = name_in_key(key)
    if not isinstance(name, str) or name not in places:
        raise unknown("component", name, places)
    return places[name]


def read_condition(given: Any, names: Sequence[str], max_states: Vector) -> dict[int, int]:
    """The states of some components, by their places."""
    if is_labelled(given):
        given = dict(zip(labels_of(given), values_of(given), strict=True))
    if not isinstance(given, Mapping):
        raise InputError(f'give a mapping, name -> state, as {{"a": 0}}, not {brief(given)}')
    places, found = {name: place for place, name in enumerate(names)}, {}
    for key, state in given.items():
        if (place := place_of(key, places)) in found:
            raise InputError(f"the component {brief(names[place])} is given twice")
        what = f"the state of {brief(names[place])}, where 0 is failed,"
        found[place] = whole_number(state, what, 0, max_states[place])
    return found


def component_label(names: Sequence[str], place: int, before: int = 0) -> str:
    name = shortened(names[place])
    return f"component {before + place + 1} ({name if name.isprintable() else repr(name)})"


def listed_parts(parts: tuple[Any, ...]) -> list[Any]:
    """The parts of a block, given one by one or in one list."""
    in_one = len(parts) == 1 and is_list(parts[0])
    given = as_list(parts[0] if in_one else parts, "the parts", any_labels=True)
    return [x for part in given for x in (part if type(part) is Copies else [part])]
