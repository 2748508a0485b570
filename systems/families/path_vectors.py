"""Systems that are given by their paths or by their cuts."""

from collections.abc import Hashable, Iterable, Mapping, Sequence

import numpy as np

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.operations import ideal_sum
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, as_list, is_list, shortened, unknown, whole_number
from ...algebra.support.progress import shows_progress
from ..structures.components import (
    name_in_key,
    read_max_state,
    read_max_states,
    read_names,
    read_states,
)
from ..structures.gate_diagrams import VariablePower
from ..structures.path_lists import PathList
from ..structures.structure import Arguments, Dual, Structure
from ..structures.written_sets import Sets
from ..system import System, system_of
from .barlow_wu import from_sets

StateVector = Sequence[int] | Mapping[str, int]
_WRITTEN_IN_FULL = 20  # With more components, a sparse vector is saved by their names.


class Paths(Structure):
    """φ ≥ j at or above a path that is listed for some level l ≥ j."""

    def __init__(self, levels: Sequence[PathList], max_states: Vector) -> None:
        super().__init__(max_states, len(levels))
        self.levels = levels

    def state(self, vector: Vector) -> int:
        states = np.array(vector)
        reached = (j for j, paths in enumerate(self.levels, 1) if paths.has_path_below(states))
        return max(reached, default=0)

    def key(self) -> Hashable:
        return "paths", self.max_states, tuple(paths.key() for paths in self.levels)

    def arguments(self, names: Sequence[str]) -> Arguments:
        levels = [_written(paths, names, (0,) * len(names)) for paths in self.levels]
        return {"type": "paths", "max_states": self.max_states, "levels": levels}

    def description(self) -> str:
        return f"a list of {sum(paths.paths for paths in self.levels):,} paths"

    def written_sets(self, level: int, of_cuts: bool) -> Sets | None:
        listed = (path for paths in self.levels[level - 1 :] for path in paths.listed())
        return None if of_cuts else list(map(frozenset, listed))

    def flatten(self, level: int) -> Diagram:
        for higher in range(self.max_level, level, -1):  # From the top, so as not to recurse.
            self.ideal(higher)
        own = self.levels[level - 1].ideal(len(self.max_states))
        return own if level == self.max_level else ideal_sum(self.ideal(level + 1), own)


class Cuts(Dual):
    """The dual of the system whose paths are m − c, for the listed cuts c."""

    dual_of: Paths

    def arguments(self, names: Sequence[str]) -> Arguments:
        levels = [_written(cuts, names, self.max_states) for cuts in self.dual_of.levels[::-1]]
        return {"type": "cuts", "max_states": self.max_states, "levels": levels}

    def description(self) -> str:
        return f"a list of {sum(cuts.paths for cuts in self.dual_of.levels):,} cuts"


def _written(paths: PathList, names: Sequence[str], usual: Vector) -> list[StateVector]:
    """The entries of `paths` say how far a vector lies from the `usual` one."""
    by_name = [{names[i]: abs(usual[i] - gap) for i, gap in path} for path in paths.listed()]
    if len(names) > _WRITTEN_IN_FULL and paths.is_sparse(len(names)):
        return list(by_name)
    return [list(map(vector.get, names, usual)) for vector in by_name]


def _read_levels(
    levels: object,
    max_states: int | Sequence[int],
    names: Sequence[str] | None,
    what: str,
) -> tuple[list[PathList], tuple[str, ...], Vector]:
    """Each vector by how far it lies from the worst states (a path) or the best (a cut)."""
    given = [
        as_list(vectors, f"the {what}s of level {level}", ordered=False)
        for level, vectors in enumerate(as_list(levels, "levels"), 1)
    ]
    read_max_state(len(given), "the number of levels")
    first = next((vectors[0] for vectors in given if vectors), None)
    if first is not None and not (is_list(first) or isinstance(first, Mapping)):
        raise InputError(
            f"levels must hold a list of {what} vectors for each level; "
            "for sets of components, leave out max_states"
        )
    if is_list(max_states):
        count = None
    elif is_list(first):
        count = len(first)  # type: ignore[arg-type]
    else:
        names = None if names is None else as_list(names, "names", any_labels=True)
        count = None if names is None else len(names)
    best = read_max_states(max_states, count)
    known = read_names(names, len(best))
    places = {name: place for place, name in enumerate(known)}
    usual = best if what == "cut" else (0,) * len(best)

    def gaps(vector: StateVector, where: str) -> list[VariablePower]:
        if not isinstance(vector, Mapping):
            states = dict(enumerate(read_states(vector, known, best, where)))
        else:
            vector = {str(name_in_key(name)): state for name, state in vector.items()}
            for name in vector.keys() - places.keys():
                raise InputError(f"{where}: {unknown('component', name, known)}")
            states = {
                places[name]: whole_number(
                    a, f"{where}: the state of {shortened(name)}", 0, best[places[name]]
                )
                for name, a in vector.items()
            }
        return sorted((i, abs(usual[i] - a)) for i, a in states.items() if a != usual[i])

    lists = [
        PathList.of([gaps(v, f"{what} {i} of level {level}") for i, v in enumerate(vectors, 1)])
        for level, vectors in enumerate(given, 1)
    ]
    return lists, known, best


@shows_progress
def from_paths(
    levels: Iterable[Iterable[str | int]] | Sequence[Iterable[StateVector]],
    max_states: int | Sequence[int] | None = None,
    *,
    names: Sequence[str] | None = None,
) -> System:
    """The binary system that works when all the components of one of its path sets do.

    With `max_states`: the system with φ(x) ≥ j when x is at or above a vector that is listed for
    some level l ≥ j.

    Parameters
    ----------
    levels : list of sets, or list of lists of vectors
        Sets of names, which may be integers. With `max_states`, the paths of each level 1..M: a
        vector is a list of states, or a mapping, name -> state, that leaves out the components
        in state 0.
    max_states : int or list of int, optional
        The best state of all components, or of each.
    names : list of str, optional
        The components' names; by default those in the sets, sorted, or x1, x2, ...

    Returns
    -------
    System

    Raises
    ------
    InputError
        A set or a vector does not fit the components.

    Examples
    --------
    >>> from_paths([{1, 2}, {1, 3}]).minimal_cut_sets()
    [('1',), ('2', '3')]
    >>> from_paths([[(0, 1)], [(1, 0), (0, 2)]], max_states=[1, 2]).minimal_paths(1)
    [(1, 0), (0, 1)]
    >>> from_paths([[{"a": 1, "c": 1}, {"b": 1}]], 1, names=["a", "b", "c"]).ideal()
    <b, a*c>
    """
    if max_states is None:
        return from_sets(levels, names, "path")
    lists, known, best = _read_levels(levels, max_states, names, "path")
    return system_of(Paths(lists, best), known)


@shows_progress
def from_cuts(
    levels: Iterable[Iterable[str | int]] | Sequence[Iterable[StateVector]],
    max_states: int | Sequence[int] | None = None,
    *,
    names: Sequence[str] | None = None,
) -> System:
    """The binary system that fails when all the components of one of its cut sets do.

    With `max_states`: the system with φ(x) < j when x is at or below a vector that is listed for
    some level l ≤ j.

    Parameters
    ----------
    levels : list of sets, or list of lists of vectors
        Sets of names, which may be integers. With `max_states`, the cuts of each level 1..M: a
        vector is a list of states, or a mapping, name -> state, that leaves out the components
        at their best.
    max_states : int or list of int, optional
        The best state of all components, or of each.
    names : list of str, optional
        The components' names; by default those in the sets, sorted, or x1, x2, ...

    Returns
    -------
    System

    Raises
    ------
    InputError
        A set or a vector does not fit the components.

    Examples
    --------
    >>> from_cuts([{"a"}, {"b", "c"}]).ideal()
    <a*b, a*c>
    >>> from_cuts([[(0, 1, 1), (1, 0, 0)]], max_states=1).ideal()
    <x1*x2, x1*x3>
    """
    if max_states is None:
        return from_sets(levels, names, "cut")
    lists, known, best = _read_levels(levels, max_states, names, "cut")
    return system_of(Cuts(Paths(lists[::-1], best)), known)
