"""Any monotone system: from its paths, its cuts, its table or its structure function."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate, product
from typing import Any

import numpy as np

from ...algebra.diagrams.diagram import TOP, Diagram, Layer
from ...algebra.diagrams.from_generators import diagram_of
from ...algebra.diagrams.operations import ideal_sum
from ...algebra.diagrams.unfolding import with_ends
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import require_within
from ...algebra.support.errors import InputError, as_list, brief, is_list, whole_number
from ..structures.components import (
    MAX_STATE,
    read_max_state,
    read_max_states,
    read_names,
    read_states,
)
from ..system import System

Levels = Sequence[Iterable[Sequence[int]]]


def _read_levels(
    levels: Levels, max_states: Any, names: Any, what: str
) -> tuple[list[Array], tuple[str, ...], Vector]:
    given = [
        as_list(vectors, f"the {what}s of level {level}", ordered=False)
        for level, vectors in enumerate(as_list(levels, "levels"), 1)
    ]
    read_max_state(len(given), "the number of levels")
    first = next((vectors[0] for vectors in given if vectors), None)
    if first is not None and not is_list(first):
        raise InputError(f"levels must hold a list of {what} vectors for each level")
    best = read_max_states(max_states, None if is_list(max_states) or first is None else len(first))
    known, matrices = read_names(names, len(best)), []
    for level, vectors in enumerate(given, 1):
        rows = [
            read_states(vector, known, best, f"{what} {index} of level {level}")
            for index, vector in enumerate(vectors, 1)
        ]
        matrices.append(np.array(rows, dtype=np.int32).reshape(len(rows), len(best)))
    return matrices, known, best


def from_paths(
    levels: Levels, max_states: int | Sequence[int], *, names: Sequence[str] | None = None
) -> System:
    """The system with φ(x) ≥ j when x is at or above a vector listed for some level l ≥ j.

    >>> from_paths([[(0, 1)], [(1, 0), (0, 2)]], max_states=[1, 2]).minimal_paths(1)
    [(1, 0), (0, 1)]
    """
    matrices, known, best = _read_levels(levels, max_states, names, "path")
    downwards = accumulate(map(diagram_of, reversed(matrices)), ideal_sum)
    return System._of(list(downwards)[::-1], known, best)


def from_cuts(
    levels: Levels, max_states: int | Sequence[int], *, names: Sequence[str] | None = None
) -> System:
    """The system with φ(x) < j when x is at or below a vector listed for some level l ≤ j.

    >>> from_cuts([[(0, 1, 1), (1, 0, 0)]], max_states=1).ideal()
    <x1*x2, x1*x3>
    """
    matrices, known, best = _read_levels(levels, max_states, names, "cut")
    upwards = accumulate((diagram_of(np.array(best) - cuts) for cuts in matrices), ideal_sum)
    return System._of([diagram.dual(best) for diagram in upwards], known, best)


def _vectors(max_states: Vector) -> Iterable[Vector]:
    count = math.prod(m + 1 for m in max_states[:200])
    require_within("items", count, "state vectors", "from_paths(), from_cuts() or a family")
    return product(*(range(m + 1) for m in max_states))


def from_table(
    values: Any,
    max_states: Sequence[int],
    *,
    max_level: int | None = None,
    names: Sequence[str] | None = None,
) -> System:
    """The system whose structure function has these values; it must be monotone.

    They are a flat list in which the first component varies slowest, nested lists, or a
    mapping from vectors. `max_level` defaults to the highest value.

    >>> from_table([0, 1, 1, 2], max_states=[1, 1]).ideal(2)
    <x1*x2>
    """
    best = read_max_states(max_states, None)
    known, vectors = read_names(names, len(best)), list(_vectors(best))
    shape = tuple(m + 1 for m in best)
    if isinstance(values, Mapping):
        for vector in values:
            read_states(vector, known, best, f"the table's key {brief(vector)}")
        missing = next((vector for vector in vectors if vector not in values), None)
        if missing is not None:
            raise InputError(f"the table has no value for {missing}")
        flat = [values[vector] for vector in vectors]
    else:
        table = np.array(as_list(values, "values"), dtype=object)
        if table.shape not in (shape, (len(vectors),)):
            found = " × ".join(map(str, table.shape))
            raise InputError(f"the table has {found} values for {len(vectors):,} state vectors")
        flat = table.ravel().tolist()
    top = MAX_STATE if max_level is None else read_max_state(max_level, "max_level")
    states = [
        v if type(v) is int and 0 <= v <= top else _system_state(v, vector, top)
        for v, vector in zip(flat, vectors, strict=True)
    ]
    table = np.array(states, dtype=np.int32).reshape(shape)
    _require_monotone(table)
    levels = range(1, (max(1, *states) if max_level is None else top) + 1)
    return System._of(_level_sets(table, levels), known, best)


def from_function(
    function: Callable[[Vector], int],
    max_states: Sequence[int],
    *,
    max_level: int | None = None,
    names: Sequence[str] | None = None,
) -> System:
    """The system of a structure function, which is called once with each state vector.

    >>> from_function(lambda x: min(x[0], x[1] + x[2]), [2, 1, 1]).ideal(2)
    <x1**2*x2*x3>
    """
    if not callable(function):
        raise InputError(f"the structure function must be callable, not {brief(function)}")
    best = read_max_states(max_states, None)
    values = {vector: function(vector) for vector in _vectors(best)}
    return from_table(values, best, max_level=max_level, names=names)


def _system_state(value: Any, vector: Vector, top: int) -> int:
    plain = int(value) if isinstance(value, bool | np.bool_) else value
    return whole_number(plain, f"the value at {vector}", 0, top)


def _require_monotone(table: Array) -> None:
    for axis in range(table.ndim):
        for place in np.argwhere(np.diff(table, axis=axis) < 0)[:1].tolist():
            lower = tuple(place)
            upper = tuple(a + (i == axis) for i, a in enumerate(lower))
            raise InputError(
                f"the system is not monotone: its state is {table[lower]} at {lower}, "
                f"but only {table[upper]} at {upper}"
            )


def _level_sets(table: Array, levels: range) -> list[Diagram]:
    layers, width = [], 1
    for variable, states in enumerate(table.shape):
        tree = np.arange(TOP, TOP + width * states, dtype=np.int32).reshape(width, states).T
        ends = np.tile(np.arange(TOP, dtype=np.int32), (states, 1))
        layers.append(Layer(variable, tuple(range(states)), np.hstack([ends, tree])))
        width *= states
    return [with_ends(layers, table.ravel() >= level) for level in levels]
