"""Performance systems in a model file: nested, as people write them, or as `save` lists them."""

import math
from collections.abc import Mapping
from typing import Any

from ...algebra.support.errors import InputError, as_list, brief, unknown
from ...algebra.support.rationals import exact_number
from ...systems.families import performance
from ...systems.structures.combinations import OPERATIONS, Combination, Unit
from ...systems.structures.components import read_max_states, read_names
from ...systems.structures.composition import Composition, block_of
from ...systems.system import System, structure_of, system_of
from .documents import checked_table


def from_nested_units(structure: Any, units: Any, names: Any = None) -> System:
    """The components come in the order of `units`, or of `names`."""
    if not isinstance(units, Mapping):
        raise InputError(f"units must be a table, name -> performances, not {brief(units)}")

    def part(given: Any) -> System:
        if isinstance(given, str):
            if given not in units:
                raise unknown("unit", given, units)
            return performance.unit(given, units[given])
        if len(checked_table(given, optional=" ".join(OPERATIONS))) != 1:
            raise InputError(
                f"a block has one of {', '.join(OPERATIONS)}: not {brief(list(given))}"
            )
        ((operation, inputs),) = given.items()
        combined: System = getattr(performance, operation)(
            list(map(part, as_list(inputs, operation)))
        )
        return combined

    system = part(structure)
    order = read_names(list(units) if names is None else names, len(units))
    if set(order) != set(system.names):
        raise InputError(
            f"the structure does not use {brief(sorted(set(order) - set(system.names)))}"
        )
    if order == system.names:
        return system
    best = tuple(len(units[name]) - 1 for name in order)
    return system_of(
        Composition.of(block_of(structure_of(system), system.names), order, best), order
    )


def from_unit(performances: Any, names: Any = None) -> System:
    return system_of(
        Unit(performance.read_scale(performances, "the performances")), read_names(names, 1)
    )


def from_scales(operation: str, performances: Any, levels: Any = None, names: Any = None) -> System:
    scales = [
        performance.read_scale(x, "the performances") for x in as_list(performances, "performances")
    ]
    if not scales:
        raise InputError("performances is empty")
    kept = None if levels is None else performance.read_scale(levels, "the levels")
    return system_of(Combination(operation, scales, kept), read_names(names, len(scales)))


def from_values(max_states: Any, values: Any, names: Any = None) -> System:
    best = read_max_states(max_states, None)
    listed = [exact_number(each, "each value") for each in as_list(values, "values")]
    if len(listed) != math.prod(m + 1 for m in best):
        raise InputError(f"{len(listed):,} values do not fit the best states {brief(best)}")
    return system_of(performance.tabulated(listed, best, str), read_names(names, len(best)))
