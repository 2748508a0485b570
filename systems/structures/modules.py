"""Modules: the parts of a composition that share no component with the rest (Natvig)."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import cast

from flint import fmpz_poly

from ...algebra.support.arrays import Vector
from .counted import kth_best, rank_of
from .gates import Gate, Node, find_modules, own_gates, walk
from .structure import Part, Structure


def modules_of(
    parts: Sequence[Part],
    max_states: Vector,
    entangled: Callable[[Sequence[Part], Vector], Structure],
) -> list[Part]:
    """The parts regrouped into modules. `entangled` makes one of parts that share inputs."""
    count = len(max_states)
    structures = dict(enumerate((part.structure for part in parts), count))
    gates: dict[Node, Gate] = {
        node: Gate(rank_of(structure) or 0, inputs)
        for node, (structure, inputs) in enumerate(parts, count)
    }
    top = count + len(parts) - 1
    found = find_modules(gates, top)
    best: dict[Node, int] = dict(enumerate(max_states))
    numbers: dict[Node, int] = {place: place for place in range(count)}
    modules: list[Part] = []
    for module in (node for node in walk(gates, [top]) if node in found):
        own = own_gates(gates, module, found)
        given = [each for gate in own.values() for each in gate.inputs]
        leaves = list(dict.fromkeys(each for each in given if each not in own))
        local = {node: place for place, node in enumerate([*leaves, *own])}
        inner = []
        for node, gate in own.items():
            if gate.k:  # Finding the modules may have regrouped its inputs.
                structure: Structure = kth_best(gate.k, tuple(best[each] for each in gate.inputs))
            else:
                structure = structures[cast(int, node)]
            best[node] = structure.max_level
            inner.append(Part(structure, tuple(local[each] for each in gate.inputs)))
        if len(given) > len(leaves):
            structure = entangled(inner, tuple(best[leaf] for leaf in leaves))
        numbers[module] = count + len(modules)
        modules.append(Part(structure, tuple(numbers[leaf] for leaf in leaves)))
    return modules


def count_by_modules(whole: Structure, level: int, of_cuts: bool) -> int | None:
    """The number of minimal paths or cuts, where every block around a module is a k-th best.

    A minimal path of such a block picks k of its inputs, and a minimal path of each.
    """
    modules, count = whole.modules(), len(whole.max_states)
    if modules is None:
        return None
    # An input that cannot reach the level has no count, and is never picked.
    counts: list[int | None] = [1 if best >= level else None for best in whole.max_states]
    for structure, inputs in modules:
        k = rank_of(structure)
        if structure.max_level < level:
            counts.append(None)
        elif k is not None:
            able = [each for i in inputs if (each := counts[i]) is not None]
            counts.append(_choices(able, len(able) - k + 1 if of_cuts else k))
        elif max(inputs, default=0) < count and _can_go_either_way(structure, level):
            counts.append(structure.cut_count(level) if of_cuts else structure.path_count(level))
        else:
            return None
    return counts[-1]


def _can_go_either_way(structure: Structure, level: int) -> bool:
    worst = structure.state((0,) * len(structure.max_states))
    return worst < level <= structure.state(structure.max_states)


def _choices(counts: Sequence[int], k: int) -> int:
    """The elementary symmetric polynomial e_k of the counts."""
    others = len(counts) - k
    length = min(k, others) + 1  # Mark the inputs that are picked, or the others if fewer.
    product = fmpz_poly([1])
    for count, times in Counter(counts).items():
        factor = fmpz_poly([1, count] if k <= others else [count, 1])
        product = product.mul_low(factor.pow_trunc(times, length), length)
    return int(product[length - 1])
