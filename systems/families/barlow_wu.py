"""Barlow and Wu's systems: the same path sets at every level."""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from ...algebra.diagrams.diagram import Diagram
from ...algebra.ideals.monomials import natural_key
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import (
    InputError,
    as_list,
    brief,
    inside,
    is_list,
    unknown,
    whole_number,
)
from ...algebra.support.progress import shows_progress
from ..structures.components import (
    MAX_COMPONENTS,
    NumberedNames,
    name_in_key,
    read_max_state,
    read_max_states,
    read_names,
)
from ..structures.path_lists import PathList
from ..structures.structure import Arguments, Dual, Structure
from ..structures.written_sets import Sets
from ..system import System, structure_of, system_of


class PathSets(Structure):
    def __init__(self, sets: PathList, max_states: Vector, max_level: int) -> None:
        super().__init__(max_states, max_level)
        self._sets = sets

    def state(self, vector: Vector) -> int:
        states, levels = np.array(vector), range(1, self.max_level + 1)
        return bisect_left(levels, True, key=lambda j: not self._sets.has_path_below(states >= j))

    def key(self) -> Hashable:
        return "barlow-wu", self.max_states, self.max_level, self._sets.key()

    def arguments(self, names: Sequence[str]) -> Arguments:
        sets = [[names[i] for i, _ in path] for path in self._sets.listed()]
        return {"type": "barlow-wu", "path_sets": sets, "max_state": self.max_level, "names": names}

    def description(self) -> str:
        return f"a list of {self._sets.paths:,} path sets"

    def written_sets(self, level: int, of_cuts: bool) -> Sets | None:
        paths = self._sets.listed()
        return None if of_cuts else [frozenset((i, level) for i, _ in path) for path in paths]

    def flatten(self, level: int) -> Diagram:
        if level > 1:
            return self.ideal(1).at_threshold(level)
        return self._sets.ideal(len(self.max_states))


class CutSets(Dual):
    """The dual of the binary system that has them for its path sets."""

    dual_of: PathSets

    def description(self) -> str:
        return self.dual_of.description().replace("path", "cut")


def _listed_sets(given: object, what: str) -> list[list[Any]]:
    return [
        sorted(each, key=str)
        if isinstance(each, set | frozenset)
        else as_list(each, f"{what} set {row}", any_labels=True)
        for row, each in enumerate(as_list(given, f"the {what} sets", ordered=False), 1)
    ]


def from_sets(given: object, names: object, what: str) -> System:
    """The binary system with these "path" or "cut" sets of names."""
    written = as_list(given, f"the {what} sets", ordered=False)
    sets: list[list[Any]] = [list(map(name_in_key, each)) for each in _listed_sets(written, what)]
    for row, each in enumerate(sets, 1):
        if not all(isinstance(member, str) for member in each):
            raise InputError(
                f"{what} set {row} must hold names, not {brief(each)}; "
                "for lists of vectors, one a level, give max_states"
            )
    members = {member for each in sets for member in each}
    lists = [x for x, own in zip(sets, written, strict=True) if is_list(own) and len(x) > 1]
    if any(members <= {"0", "1"} or (len(set(x)) < len(x) and x[0].isdigit()) for x in lists):
        raise InputError(
            f"the {what} sets look like vectors of states: list the components of each, "
            f"or write from_{what}s([vectors], max_states=1)"
        )
    if not members and names is None:
        raise InputError(f"no {what} set has a component")
    listed = sorted(members, key=natural_key) if names is None else as_list(names, "names")
    with inside(f"the {what} sets"):
        system = barlow_wu(sets, names=listed)
    structure, known = structure_of(system), system.names
    if names is None and all(map(str.isdecimal, known)):
        known = NumberedNames(known)
    return system_of(structure if what == "path" else CutSets(structure), known)


@shows_progress
def barlow_wu(
    path_sets: Iterable[Iterable[str | int]],
    max_state: int = 1,
    *,
    names: Sequence[str] | None = None,
) -> System:
    """Barlow and Wu's system: φ(x) is the best, over the path sets, of the worst state in one.

    Parameters
    ----------
    path_sets : iterable of sets
        Each holds names, or the numbers of components from 1.
    max_state : int
        The best state of the components, and of the system.
    names : list of str, optional
        By default the names in the sets, as they appear, or x1, x2, ...

    Returns
    -------
    System

    Raises
    ------
    InputError
        A set holds an unknown component.

    Examples
    --------
    >>> barlow_wu([{1, 2}, {1, 3}], max_state=2).ideal(2)
    <x1**2*x2**2, x1**2*x3**2>
    """
    sets = _listed_sets(path_sets, "path")
    members = [member for each in sets for member in each]
    if names is not None:
        names = as_list(names, "names", any_labels=True)
    elif all(isinstance(member, str) for member in members):
        names = list(dict.fromkeys(members))
    if names is None:
        count = max(whole_number(m, "a component's number", 1, MAX_COMPONENTS) for m in members)
    else:
        count = len(names)
    known = read_names(names, count)
    places = {name: place for place, name in enumerate(known)}
    paths = []
    for row, each in enumerate(sets, 1):
        path = set()
        for member in each:
            if not isinstance(member, str):
                path.add(whole_number(member, f"set {row}: a number", 1, count) - 1)
            elif member in places:
                path.add(places[member])
            else:
                raise InputError(f"set {row}: {unknown('component', member, known)}")
        paths.append([(place, 1) for place in sorted(path)])
    top = read_max_state(max_state)
    return system_of(PathSets(PathList.of(paths), read_max_states(top, count), top), known)
