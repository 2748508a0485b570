"""The model of a design: its system with the copies put into their places."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import islice

from ...algebra.diagrams.diagram import UNIT, ZERO, Diagram
from ...algebra.diagrams.operations import principal
from ...systems.structures.combinations import Combination, Tabulated
from ...systems.structures.components import distinct_names
from ...systems.structures.composition import Block, Composition, block_of
from ...systems.structures.counted import kth_best
from ...systems.structures.flat import Flat
from ...systems.structures.structure import scale_of
from ...systems.system import System, structure_of, system_of
from ..model import Model
from .options import Kind
from .parts import Part, model_of


def _under_loads(place: list[str], kinds: Sequence[Kind], loads: Sequence[Fraction]) -> Block:
    """Its level is the number of loads that its copies can carry."""
    output = Combination("total", [list(kind.outputs or ()) for kind in kinds])
    needed = (bisect_left(scale_of(output), load) for load in loads)
    ideals = [
        Diagram((), ZERO if level else UNIT)
        if not 0 < level <= output.max_level
        else principal({0: level})
        for level in needed
    ]
    return Block(Flat(ideals, (output.max_level,)), [Block(output, place)])


def built_model(
    system: System,
    copies: Mapping[int, Sequence[Kind]],
    others: Mapping[int, Part],
    loads: Sequence[Fraction] | None,
    t: object,
) -> Model:
    structure, count = structure_of(system), len(loads or ())
    wishes = [
        *(system.names[i] for i in others),
        *(f"{system.names[i]}[{k}]" for i, each in copies.items() for k in range(1, len(each) + 1)),
    ]
    free = iter(distinct_names(wishes)[len(others) :])
    inputs: list[Block | str] = []
    parts: dict[str, Part] = {}
    for i, name in enumerate(system.names):
        if i in others:
            parts[name] = others[i]
            inputs.append(Block(Flat([principal({0: 1})] * count, (1,)), [name]) if loads else name)
            continue
        own = list(islice(free, len(copies[i])))
        parts.update(zip(own, (kind.part for kind in copies[i]), strict=True))
        best = (structure.max_states[i],) * len(own)
        inputs.append(
            _under_loads(own, copies[i], loads) if loads else Block(kth_best(1, best), own)
        )
    if loads:  # Level j is that the system carries the j-th load.
        ideals = [structure.reaching(1).at_threshold(j) for j in range(1, count + 1)]
        carried = Block(Flat(ideals, (count,) * len(inputs)), inputs)
        whole = Block(Tabulated([Fraction(0), *loads], (count,)), [carried])
    else:
        whole = block_of(structure, inputs)
    names, best = tuple(parts), tuple(len(part.row) - 1 for part in parts.values())
    return model_of(system_of(Composition.of(whole, names, best), names), list(parts.values()), t)
