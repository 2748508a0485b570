"""Block diagrams in a model file: nested, as people write them, or listed, to any depth."""

from collections.abc import Callable, Mapping
from typing import Any

from ...algebra.support.errors import (
    InputError,
    as_list,
    brief,
    flag,
    inside,
    unknown,
    whole_number,
)
from ...systems.structures.components import read_max_states, read_names
from ...systems.structures.composition import Block, Composition, block_of
from ...systems.structures.counted import kth_best
from ...systems.structures.structure import Structure
from ...systems.system import System, structure_of, system_of
from .documents import checked_table


def _gate(part: Any) -> tuple[int, list[Any]]:
    """A block as (k, its inputs)."""
    keys = checked_table(part, optional="series parallel at_least of")
    if set(keys) not in ({"series"}, {"parallel"}, {"at_least", "of"}):
        raise InputError(
            f"a block has series, or parallel, or at_least with of: not {brief(list(keys))}"
        )
    (key,) = set(keys) - {"at_least"}
    inputs = as_list(keys[key], key)
    if not inputs:
        raise InputError("a block needs at least one part")
    k = keys.get("at_least", len(inputs) if key == "series" else 1)
    return whole_number(k, "k", 1, len(inputs)), inputs


def _leaves(part: Any) -> list[str]:
    if isinstance(part, str):
        return [part]
    return [name for each in _gate(part)[1] for name in _leaves(each)]


def _components(names: Any, max_states: Any, what: str) -> dict[str, int]:
    listed = as_list(names, "names")
    known = read_names(listed, len(listed))
    return dict(zip(known, read_max_states(max_states, len(known), what), strict=True))


def _component(name: str, best: Mapping[str, int]) -> str:
    if name not in best:
        raise unknown("name", name, best)
    return name


def _best_states(inputs: list[Block | str], best: Mapping[str, int]) -> tuple[int, ...]:
    return tuple(best[i] if isinstance(i, str) else i.structure.max_level for i in inputs)


def _system(whole: Block, best: Mapping[str, int]) -> System:
    names = tuple(best)
    return system_of(Composition.of(whole, names, tuple(best.values())), names)


def from_nested_blocks(structure: Any, names: Any = None, max_state: Any = 1) -> System:
    listed = list(dict.fromkeys(_leaves(structure))) if names is None else names
    best = _components(listed, max_state, "max_state")

    def block(part: Any) -> Block:
        k, given = _gate(part)
        inputs = [_component(i, best) if isinstance(i, str) else block(i) for i in given]
        return Block(kth_best(k, _best_states(inputs, best)), inputs)

    return _system(
        block({"series": [structure]} if isinstance(structure, str) else structure), best
    )


def from_listed_parts(
    read_system: Callable[[Any], System], parts: Any, names: Any, max_states: Any = 1
) -> System:
    """An input is a component's name, or the number of an earlier part. The last is the whole."""
    best = _components(names, max_states, "max_states")
    blocks: list[Block] = []

    def inputs_of(given: Any) -> list[Block | str]:
        return [
            _component(each, best)
            if isinstance(each, str)
            else blocks[whole_number(each, "an earlier part's number", 1, len(blocks)) - 1]
            for each in as_list(given, "of")
        ]

    def block(part: Any) -> Block:
        if not isinstance(part, Mapping):
            raise InputError(f"expected a table of keys, not {brief(part)}")
        keys = dict(part)
        structure: Structure
        if "type" in keys:
            inputs = inputs_of(keys.pop("of", None))
            structure = structure_of(read_system(keys))
            if structure.max_states != _best_states(inputs, best):
                raise InputError(
                    f"its components have the best states {brief(structure.max_states)}, "
                    f"but the inputs in `of` have {brief(_best_states(inputs, best))}"
                )
            return block_of(structure, inputs)
        dual = flag(keys.pop("dual", False), "dual")
        k, given = _gate(keys)
        inputs = inputs_of(given)
        structure = kth_best(k, _best_states(inputs, best))
        return Block(structure.dual() if dual else structure, inputs)

    for number, part in enumerate(as_list(parts, "parts"), 1):
        with inside(f"part {number}"):
            blocks.append(block(part))
    if not blocks:
        raise InputError("parts is empty")
    return _system(blocks[-1], best)
