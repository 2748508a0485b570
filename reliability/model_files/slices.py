"""Any system in a file, by the nodes of its diagrams: for those with too many paths to list."""

from itertools import pairwise
from typing import Any

from ...algebra.diagrams.diagram import UNIT, ZERO, Diagram
from ...algebra.diagrams.slice_table import SliceTable
from ...algebra.ideal import ideal_of
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, as_list, inside, whole_number
from ...systems import System
from ...systems.structures.components import read_max_state, read_max_states, read_names
from .documents import checked_table


def _read_level(given: Any, max_states: Vector) -> Diagram:
    level = checked_table(given, "layers top")
    layers = [
        checked_table(each, "component states nodes") for each in as_list(level["layers"], "layers")
    ]
    exponents: dict[int, Vector] = {}
    for layer in reversed(layers):
        variable = whole_number(layer["component"], "component", 1, len(max_states)) - 1
        states = [
            whole_number(a, "a state", 0, max_states[variable])
            for a in as_list(layer["states"], "states")
        ]
        if variable in exponents or len(states) < 2 or states != sorted({0, *states}):
            raise InputError(f"component {variable + 1} needs one layer, with states rising from 0")
        exponents[variable] = tuple(states)
    table, nodes = SliceTable(exponents), [ZERO, UNIT]
    for layer, (variable, used) in zip(layers, reversed(exponents.items()), strict=True):
        words, known = str(layer["nodes"]).split(), len(nodes)
        if len(words) % len(used) or not all(
            w.isdecimal() and len(w) < 10 and int(w) < known for w in words
        ):
            raise InputError(f"component {variable + 1}: each node needs {len(used)} earlier nodes")
        for start in range(0, len(words), len(used)):
            slices = [nodes[int(word)] for word in words[start : start + len(used)]]
            if any(table.sum(a, b) != b for a, b in pairwise(slices)):
                raise InputError(f"node {len(nodes)} is not monotone in component {variable + 1}")
            nodes.append(table.from_slices(variable, used, slices))
    return table.diagram(nodes[whole_number(level["top"], "top", 0, len(nodes) - 1)])


def from_slices(levels: Any, max_states: Any, names: Any = None) -> System:
    best, listed = read_max_states(max_states, None), as_list(levels, "levels")
    read_max_state(len(listed), "the number of levels")
    known, ideals = read_names(names, len(best)), []
    for number, level in enumerate(listed, 1):
        with inside(f"level {number}"):
            ideals.append(ideal_of(_read_level(level, best), known))
    return System(ideals, best)
