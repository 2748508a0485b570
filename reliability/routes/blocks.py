"""The route for a law in which some blocks of components depend on each other.

Each block is dealt with in the least module that holds it, which is then a row for the rest. If
the module has no other component, the block's own law solves it. Otherwise it is conditioned on:
P(φ = j) = Σ_x P(block = x) · P(φ = j | block = x).
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple, Protocol

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.operations import principal
from ...algebra.support.arrays import Vector
from ...algebra.support.progress import Progress
from ...systems.structures.composition import Composition
from ...systems.structures.structure import Part, Structure
from ..rings.arithmetic import Arithmetic, Element
from .chances import Chances, FromStates
from .flat import FlatChances
from .weights import Weights

_MOST_CASES = 64  # With more, one pass over the flat ideal is likely to be quicker.
Solver = Callable[[Structure, Weights], Chances]


class Product(Protocol):
    """All that the engine asks of a law: it is a product of independent blocks."""

    max_states: Vector

    @property
    def arithmetic(self) -> Arithmetic: ...

    def dependent_blocks(self) -> Sequence["Block"]:
        """Any other component is a block of its own."""

    @property
    def weights(self) -> Weights:
        """The rows of those other components. The members of the blocks have any rows."""

    def probability(self, ideal: Diagram, outside: bool = False) -> Element:
        """That the state vector is in the ideal, or outside it. Never 1 minus the other."""

    def event(self, inside: Sequence[Diagram], outside: Sequence[Diagram]) -> Element:
        """That the state vector is in all ideals of `inside`, and in none of `outside`."""


class Block(NamedTuple):
    """Components that depend on each other, and their joint law."""

    members: Vector
    law: Product

    def distribution(self) -> Iterator[tuple[Vector, Element]]:
        best = self.law.max_states
        for x in product(*(range(m + 1) for m in best)):
            above = [principal({i: a + 1}) for i, a in enumerate(x) if a < best[i]]
            yield x, self.law.event([principal({i: a for i, a in enumerate(x) if a})], above)


class Holder(NamedTuple):
    """A module that holds whole blocks. Its inputs are components, and earlier holders."""

    number: int
    structure: Structure
    inputs: Vector
    blocks: list[Block]

    @property
    def is_its_block(self) -> bool:
        return len(self.blocks) == 1 and self.blocks[0].members == self.inputs

    @property
    def is_quick(self) -> bool:
        cases = (m + 1 for block in self.blocks for m in block.law.max_states[:_MOST_CASES])
        return self.is_its_block or math.prod(cases) <= _MOST_CASES


def holders(structure: Structure, blocks: Sequence[Block]) -> list[Holder]:
    """Each after its inputs; the last is the whole. They are numbered as `Part` numbers parts."""
    count = len(structure.max_states)
    parts = dict(enumerate(structure.modules() or [Part(structure, tuple(range(count)))], count))
    best = [*structure.max_states, *(part.structure.max_level for part in parts.values())]
    met = {i: Counter([k]) for k, block in enumerate(blocks) for i in block.members}
    found = []
    for number, part in list(parts.items()):
        met[number] = sum((met.pop(i) for i in part.inputs if i in met), Counter())
        is_whole = all(len(blocks[k].members) == seen for k, seen in met[number].items())
        if number == len(best) - 1 or (met[number] and is_whole):
            own, inputs = {}, []
            for node in (waiting := [number]):  # The list grows meanwhile.
                if node in parts:
                    own[node] = parts.pop(node)
                    waiting += own[node].inputs
                else:
                    inputs.append(node)
            places = {node: i for i, node in enumerate([*sorted(inputs), *sorted(own)])}
            listed = [
                Part(x, tuple(map(places.__getitem__, y))) for _, (x, y) in sorted(own.items())
            ]
            module = Composition(listed, tuple(best[i] for i in sorted(inputs)))
            held = [blocks[k] for k in met.pop(number)]
            found.append(Holder(number, module, tuple(sorted(inputs)), held))
    return found


def chances(plan: Sequence[Holder], law: Product, solve: Solver) -> Chances:
    ring, weights = law.arithmetic, law.weights
    rows, scales, types = list(weights.rows), list(weights.scales), dict(enumerate(weights.types))
    certain: dict[tuple[int, int], int] = {}
    """(best state, state) -> the type of a component that is sure to be in that state."""
    for best in {m for holder in plan for block in holder.blocks for m in block.law.max_states}:
        for state in range(min(best + 1, _MOST_CASES)):
            certain[best, state] = len(rows)
            rows.append(ring.ends().take([int(a == state) for a in range(best + 1)], axis=0))
            scales.append(1)

    def solved(holder: Holder, given: dict[int, int]) -> Chances:
        numbers: dict[int, int] = {}
        kinds = [numbers.setdefault(given.get(i, types[i]), len(numbers)) for i in holder.inputs]
        own = Weights(ring, [rows[k] for k in numbers], [scales[k] for k in numbers], kinds)
        return solve(holder.structure, own)

    def conditioned(holder: Holder) -> Chances:
        members = [i for block in holder.blocks for i in block.members]
        found: list[Element] = [0] * (holder.structure.max_level + 1)
        for cases in product(*(block.distribution() for block in holder.blocks)):
            states = zip(members, (a for vector, _ in cases for a in vector), strict=True)
            given = solved(holder, {i: certain[law.max_states[i], a] for i, a in states}).states()
            mass = math.prod(chance for _, chance in cases)
            found = [total + mass * chance for total, chance in zip(found, given, strict=True)]
        return FromStates(ring, found)

    for holder in Progress("solving the dependent blocks").over(plan):
        if holder.is_its_block:
            own = holder.blocks[0].law
            last: Chances = FlatChances(holder.structure, ring, own.probability, own.event)
        else:
            last = conditioned(holder) if holder.blocks else solved(holder, {})
        if holder is not plan[-1]:
            row, scale = ring.rescaled(last.states())
            types[holder.number] = len(rows)
            rows.append(row)
            scales.append(scale)
    return last
