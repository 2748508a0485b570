"""Multi-state systems that are a binary structure at each level."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from ...algebra.diagrams.diagram import ZERO
from ...algebra.diagrams.from_generators import diagram_of
from ...algebra.diagrams.operations import first_member, select
from ...algebra.support.budget import require_memory
from ...algebra.support.errors import InputError, as_list, brief, unknown, whole_number
from ..structures.components import MAX_COMPONENTS, read_max_state, read_max_states, read_names
from ..structures.modules import Components
from ..system import System


def from_levels(structures: Sequence[System]) -> System:
    """Natvig's type 2: φ(x) ≥ j when the components in state ≥ j make the j-th structure work.

    The structures are binary systems, and each must work whenever the next does
    (his theorem 4.2). Components are matched by name.

    >>> from_levels([parallel("a", "b"), series("a", "b")]).ideal(2)
    <a**2*b**2>
    """
    given = as_list(structures, "structures")
    top = read_max_state(len(given), "the number of structures")
    components, binary = Components(), []
    for level, structure in enumerate(given, 1):
        if not isinstance(structure, System) or max(structure.max_level, *structure.max_states) > 1:
            raise InputError(f"the structure of level {level} must be a binary System")
        binary += components.levels(structure, 1)
    names = tuple(components.places)
    for level, (lower, upper) in enumerate(pairwise(binary), 1):
        stray = select([upper], [lower])
        if stray.root != ZERO:
            working = [n for n, a in zip(names, first_member(stray, len(names)), strict=True) if a]
            raise InputError(
                f"the structures are not nested: with just {brief(working)} working, "
                f"level {level + 1} works and level {level} does not"
            )
    diagrams = [diagram.at_threshold(level) for level, diagram in enumerate(binary, 1)]
    return System._of(diagrams, names, read_max_states(top, len(names)))


def barlow_wu(
    path_sets: Iterable[Iterable[str | int]],
    max_state: int = 1,
    *,
    names: Sequence[str] | None = None,
) -> System:
    """Barlow and Wu's system: φ(x) is the best, over the path sets, of the worst state in one.

    A path set holds names, or the numbers of components from 1.

    >>> barlow_wu([{1, 2}, {1, 3}], max_state=2).ideal(2)
    <x1**2*x2**2, x1**2*x3**2>
    """
    sets = [
        sorted(each, key=str) if isinstance(each, set | frozenset) else as_list(each, "a path set")
        for each in as_list(path_sets, "path_sets", ordered=False)
    ]
    members = [member for each in sets for member in each]
    if names is not None:
        names = as_list(names, "names")
    elif all(isinstance(member, str) for member in members):
        names = list(dict.fromkeys(members))
    if names is None:
        count = max(whole_number(m, "a component's number", 1, MAX_COMPONENTS) for m in members)
    else:
        count = len(names)
    known = read_names(names, count)
    places = {name: place for place, name in enumerate(known)}
    require_memory(len(sets) * count, "reading the path sets")
    paths = np.zeros((len(sets), count), dtype=np.uint8)
    for row, each in enumerate(sets):
        for member in each:
            if not isinstance(member, str):
                paths[row, whole_number(member, f"path set {row + 1}: a number", 1, count) - 1] = 1
            elif member in places:
                paths[row, places[member]] = 1
            else:
                raise InputError(f"path set {row + 1}: {unknown('component', member, known)}")
    binary, top = diagram_of(paths), read_max_state(max_state)
    best = read_max_states(top, count)
    return System._of([binary.at_threshold(level) for level in range(1, top + 1)], known, best)
