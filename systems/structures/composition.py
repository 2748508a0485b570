"""Structures as parts of a structure. Parts share a component by giving it the same name."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from ...algebra.diagrams.diagram import Diagram
from ...algebra.ideals.monomials import default_names
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, brief, unknown
from .components import joined_names
from .copies import warn_of_two_calls
from .counted import rank_of
from .flattening import flat_ideal
from .gate_diagrams import VariablePower
from .gates import Gate, Node
from .modules import count_by_modules, modules_of
from .structure import Arguments, Part, Structure, Unshared
from .written_sets import Sets, multiplied_out

_MOST_CASES, _MANY_USES = 256, 16


class Block(NamedTuple):
    """A structure over names and other blocks. Nesting one copies nothing."""

    structure: Structure
    inputs: Sequence["Block | str"]


class Composition(Structure):
    """A list of parts, each after its inputs; the last is the whole."""

    def __init__(self, parts: Sequence[Part], max_states: Vector) -> None:
        super().__init__(max_states, parts[-1].structure.max_level)
        self._parts: Sequence[Part] | None = parts
        self._written: tuple[Block, tuple[str, ...]] | None = None

    @classmethod
    def of(cls, block: Block, names: tuple[str, ...], max_states: Vector) -> "Composition":
        """Its parts are listed only when asked for: most blocks just go into a larger one."""
        composition = cls([Part(block.structure, ())], max_states)
        composition._parts, composition._written = None, (block, names)
        return composition

    @property
    def parts(self) -> Sequence[Part]:
        if self._parts is None:
            assert self._written is not None
            self._parts = _listed(*self._written)
        return self._parts

    def __getstate__(self) -> dict[str, Any]:
        # Pickle would recurse as deep as the blocks nest.
        return super().__getstate__() | {"_parts": self.parts, "_written": None}

    def state(self, vector: Vector) -> int:
        values = list(vector)
        for structure, inputs in self.parts:
            values.append(structure.state(tuple(values[i] for i in inputs)))
        return values[-1]

    def key(self) -> Hashable:
        keys = {structure: structure.key() for structure in {part[0] for part in self.parts}}
        return "parts", self.max_states, tuple((keys[each], inputs) for each, inputs in self.parts)

    def arguments(self, names: Sequence[str]) -> Arguments:
        labels: list[str | int] = [*names, *range(1, len(self.parts) + 1)]
        parts = [_written_part(each, [labels[i] for i in inputs]) for each, inputs in self.parts]
        alike = len(set(self.max_states)) == 1
        best = self.max_states[0] if alike else self.max_states
        return {"type": "parts", "names": names, "max_states": best, "parts": parts}

    def _whole(self) -> Structure:
        return self.parts[-1].structure if self._written is None else self._written[0].structure

    def performances(self) -> Sequence[Fraction] | None:
        return self._whole().performances()

    def has_own_scale(self) -> bool:
        return self._whole().has_own_scale()

    def is_told_by_failures(self) -> bool:
        kinds = {part.structure for part in self.parts}
        return any(structure.is_told_by_failures() for structure in kinds)

    def description(self) -> str:
        return f"a block diagram of {len(self.parts):,} blocks"

    def modules(self) -> Sequence[Part] | None:
        return self.remembered("modules", self._find_modules)

    def _find_modules(self) -> Sequence[Part] | None:
        inputs = list(chain.from_iterable(part.inputs for part in self.parts))
        if len(set(inputs)) == len(inputs):
            return self.parts
        return modules_of(self.parts, self.max_states, _Entangled)

    def counted_paths(self, level: int) -> int | None:
        return count_by_modules(self, level, of_cuts=False)

    def counted_cuts(self, level: int) -> int | None:
        return count_by_modules(self, level, of_cuts=True)

    def written_sets(self, level: int, of_cuts: bool) -> Sets | None:
        gates: dict[Node, Gate] = {}
        for node, (structure, inputs) in enumerate(self.parts, len(self.max_states)):
            if (k := rank_of(structure)) is None or min(structure.max_states) < level:
                return None
            gates[node] = Gate(len(inputs) - k + 1 if of_cuts else k, inputs)
        best = enumerate(self.max_states)
        powers: dict[Node, VariablePower] = {
            i: (i, m + 1 - level if of_cuts else level) for i, m in best
        }
        return multiplied_out(gates, len(powers) + len(gates) - 1, powers)

    def flatten(self, level: int) -> Diagram:
        return flat_ideal(self.parts, self.max_states, level)


class _Entangled(Composition):
    """Parts that share their inputs, so that none is a module."""

    def modules(self) -> None:
        return None

    def unshared(self) -> Unshared | None:
        return self.remembered("unshared", self._find_unshared)

    def _find_unshared(self) -> Unshared | None:
        count = len(self.max_states)
        uses = Counter(i for part in self.parts for i in part.inputs)
        shared = tuple(i for i, times in uses.items() if times > 1)
        if max(shared) >= count or math.prod(self.max_states[i] + 1 for i in shared) > _MOST_CASES:
            return None
        # Without outputs, the flat ideal does as well unless many parts share.
        has_outputs = any(part.structure.outputs() is not None for part in self.parts)
        if not has_outputs and min(uses[i] for i in shared) < _MANY_USES:
            return None
        originals = tuple(i for part in self.parts for i in part.inputs if i < count)
        places, shift = iter(range(len(originals))), len(originals) - count
        parts = [
            Part(structure, tuple(next(places) if i < count else i + shift for i in inputs))
            for structure, inputs in self.parts
        ]
        whole = Composition(parts, tuple(self.max_states[i] for i in originals))
        return Unshared(whole, originals, shared)


def _listed(whole: Block, names: tuple[str, ...]) -> list[Part]:
    """Each distinct block once, after its inputs."""
    places = {name: place for place, name in enumerate(names)}
    numbers: dict[int, int] = {}  # By the identity of a block.
    by_key: dict[Hashable, Structure] = {}
    shared: dict[Structure, Structure] = {}
    parts: dict[Part, int] = {}
    stack = [whole]
    while stack:
        structure, inputs = block = stack[-1]
        waiting = [each for each in inputs if type(each) is Block and id(each) not in numbers]
        if waiting:
            stack += reversed(waiting)
            continue
        if structure not in shared:
            shared[structure] = by_key.setdefault(structure.key(), structure)
        given = [places[each] if isinstance(each, str) else numbers[id(each)] for each in inputs]
        part = Part(shared[structure], tuple(given))
        numbers[id(block)] = parts.setdefault(part, len(names) + len(parts))
        stack.pop()
    return list(parts)


def _written_part(structure: Structure, inputs: list[str | int]) -> Arguments:
    if structure.dual_of is not None and rank_of(structure.dual_of) is not None:
        return _written_part(structure.dual_of, inputs) | {"dual": True}
    k = rank_of(structure)
    if k is None:
        return structure.arguments(default_names(len(inputs))) | {"of": inputs}
    if k == len(inputs):
        return {"series": inputs}
    return {"parallel": inputs} if k == 1 else {"at_least": k, "of": inputs}


def block_of(structure: Structure, inputs: Sequence[Block | str]) -> Block:
    """A structure over these inputs. A composition opens up, so that none holds another."""
    structure.require_monotone("a block, a module or a common cause")
    inner = structure.dual_of or structure
    if not isinstance(inner, Composition):
        return Block(structure, inputs)
    if inner is structure and inner._written is not None and inner._written[1] == inputs:
        return inner._written[0]
    blocks = list(inputs)
    for each, numbers in inner.parts:
        own = each if inner is structure else each.dual()
        blocks.append(Block(own, [blocks[i] for i in numbers]))
    assert isinstance(blocks[-1], Block)
    return blocks[-1]


def merged_components(names: Sequence[str], max_states: Sequence[int]) -> dict[str, int]:
    """Each name once, as it first appears, with its best state."""
    best = dict(zip(names, max_states, strict=True))
    if len(best) < len(names):
        warn_of_two_calls(names)
        for name, state in zip(names, max_states, strict=True):
            if state != best[name]:
                raise InputError(
                    f"component {brief(name)} has the best state {state} "
                    f"in one part and {best[name]} in another"
                )
    return best


def with_modules(
    outer: Structure,
    names: tuple[str, ...],
    modules: Mapping[str, tuple[Structure, tuple[str, ...]]],
) -> tuple[Composition, tuple[str, ...]]:
    """`outer` with named structures in the place of some components, and the new names."""
    best = dict(zip(names, outer.max_states, strict=True))
    for name, (module, _) in modules.items():
        if name not in best:
            raise unknown("component", name, names)
        if module.max_level != best[name]:
            raise InputError(
                f"component {brief(name)} has states 0..{best[name]}, "
                f"but its module has levels 0..{module.max_level}"
            )
    inputs: list[Block | str] = []
    all_names: list[str] = []
    all_states: list[int] = []
    for name in names:
        if name in modules:
            module, own_names = modules[name]
            inputs.append(block_of(module, own_names))
            all_names += own_names
            all_states += module.max_states
        else:
            inputs.append(name)
            all_names.append(name)
            all_states.append(best[name])
    merged = merged_components(all_names, all_states)
    kept = type(names)(name for name in names if name not in modules)
    known = joined_names(merged, [kept, *(own_names for _, own_names in modules.values())])
    return Composition.of(block_of(outer, inputs), known, tuple(merged.values())), known
