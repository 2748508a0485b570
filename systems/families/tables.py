"""Any monotone system: from its table or its structure function."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...algebra.diagrams.diagram import TOP, Diagram, Layer
from ...algebra.diagrams.unfolding import diagram_of_layers, outcome_layer
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import require_within
from ...algebra.support.errors import InputError, as_list, brief, whole_number
from ...algebra.support.misuse import require_function
from ...algebra.support.progress import shows_progress
from ..structures.combinations import first_fall
from ..structures.components import (
    MAX_STATE,
    read_max_state,
    read_max_states,
    read_names,
    read_states,
)
from ..structures.flat import Flat
from ..system import System, system_of


def _vectors(max_states: Vector) -> Iterable[Vector]:
    count = math.prod(m + 1 for m in max_states[:200])
    require_within("items", count, "state vectors", "from_paths(), from_cuts() or a family")
    return product(*(range(m + 1) for m in max_states))


@shows_progress
def from_table(
    values: ArrayLike | Mapping[Vector, int],
    max_states: Sequence[int],
    *,
    max_level: int | None = None,
    names: Sequence[str] | None = None,
) -> System:
    """The system whose structure function has these values.

    Parameters
    ----------
    values : list, nested lists, or mapping
        The system's state at each state vector. In a flat list, the first component varies
        slowest.
    max_states : list of int
        The best state of each component.
    max_level : int, optional
        The system's best state; by default, the highest value.
    names : list of str, optional
        The components' names; by default x1, x2, ...

    Returns
    -------
    System

    Raises
    ------
    InputError
        A value is missing, or a better vector has a lower value.
    LimitError
        There are too many state vectors.

    Examples
    --------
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
    return system_of(Flat(_level_sets(table, levels), best), known)


@shows_progress
def from_function(
    function: Callable[[Vector], int],
    max_states: Sequence[int],
    *,
    max_level: int | None = None,
    names: Sequence[str] | None = None,
) -> System:
    """The system of a structure function.

    Parameters
    ----------
    function : callable
        From a tuple of states to the system's state. It is called once with each vector.
    max_states : list of int
        The best state of each component.
    max_level : int, optional
        The system's best state; by default, the highest value.
    names : list of str, optional
        The components' names; by default x1, x2, ...

    Returns
    -------
    System

    Raises
    ------
    InputError
        A value is no state, or a better vector has a lower value.
    LimitError
        There are too many state vectors.

    Examples
    --------
    >>> from_function(lambda x: min(x[0], x[1] + x[2]), [2, 1, 1]).ideal(2)
    <x1**2*x2*x3>
    """
    require_function(function, "the structure function", "lambda x: min(x[0], x[1])")
    best = read_max_states(max_states, None)
    values = {vector: function(vector) for vector in _vectors(best)}
    return from_table(values, best, max_level=max_level, names=names)


def _system_state(value: Any, vector: Vector, top: int) -> int:
    plain = int(value) if isinstance(value, bool | np.bool_) else value
    return whole_number(plain, f"the value at {vector}", 0, top)


def _require_monotone(table: Array) -> None:
    if (fall := first_fall(table)) is not None:
        lower, upper = fall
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
    layers.append(outcome_layer(table.ravel(), levels[-1]))
    return [diagram_of_layers(layers, level) for level in levels]
