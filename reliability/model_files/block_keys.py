"""Block diagrams in a model file: nested, as people write them, or listed, to any depth."""

from collections.abc import Callable, Mapping
from typing import Any
from uuid import UUID, uuid4

from ...algebra.support.errors import (
    InputError,
    LimitError,
    as_list,
    brief,
    flag,
    inside,
    unknown,
    whole_number,
)
from ...systems.structures.components import (
    MAX_COMPONENTS,
    is_number_for_a_name,
    read_count,
    read_max_states,
    read_names,
)
from ...systems.structures.composition import Block, Composition, block_of
from ...systems.structures.copies import copy_name, warn_of_a_repeat, warn_of_two_calls
from ...systems.structures.counted import kth_best
from ...systems.structures.structure import Structure
from ...systems.system import System, structure_of, system_of
from .documents import checked_table


class _Number(str):
    """A name that was written as an integer."""


def _inputs(part: Any) -> tuple[str, list[Any]]:
    """Of a block, after the key that holds them."""
    keys = checked_table(part, optional="series parallel at_least of")
    if set(keys) not in ({"series"}, {"parallel"}, {"at_least", "of"}):
        raise InputError(
            f"a block has series, or parallel, or at_least with of: not {brief(list(keys))}"
        )
    (key,) = set(keys) - {"at_least"}
    inputs = as_list(keys[key], key)
    if not inputs:
        raise InputError("a block needs at least one part")
    return key, inputs


def _gate(part: Any) -> tuple[int, list[Any]]:
    """A block as (k, its inputs)."""
    key, inputs = _inputs(part)
    k = part.get("at_least", len(inputs) if key == "series" else 1)
    return whole_number(k, "k", 1, len(inputs)), inputs


def _with_suffix(part: Any, number: int, call: UUID) -> Any:
    if isinstance(part, str):
        return copy_name(part, number, call)
    return {"at_least": part["at_least"], "of": [_with_suffix(x, number, call) for x in part["of"]]}


def _written_out(part: Any) -> list[Any]:
    """As names and votes: one, or one for each copy."""
    if isinstance(part, str) or is_number_for_a_name(part):
        return [part if isinstance(part, str) else _Number(part)]
    if isinstance(part, Mapping) and "copies" in part:
        keys, call = checked_table(part, "copies of"), uuid4()
        originals, count = _written_out(keys["of"]), read_count(keys["copies"])
        if count * sum(len(_leaves(each)) for each in originals) > MAX_COMPONENTS:
            raise LimitError(f"the copies would have over {MAX_COMPONENTS:,} components")
        return [_with_suffix(x, i, call) for i in range(1, count + 1) for x in originals]
    key, listed = _inputs(part)
    inputs = [x for each in listed for x in _written_out(each)]
    if len(set(map(repr, inputs))) < len(inputs):
        warn_of_a_repeat(f"one of {brief(listed)}")
    return [{"at_least": _gate({**part, key: inputs})[0], "of": inputs}]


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
    structure, *others = _written_out(structure)
    if others:
        raise InputError("copies must stand in a block, such as { parallel = [...] }")
    warn_of_two_calls(leaves := _leaves(structure))
    listed = list(dict.fromkeys(leaves)) if names is None else names
    if names is None and all(type(name) is _Number for name in listed):
        listed.sort(key=int)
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
