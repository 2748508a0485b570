"""The route for a law in which some blocks of components depend on each other.

Each block is dealt with in the least module that holds it, which is then a row for the rest. If
the module has no other component, the block's own law solves it. Otherwise it is conditioned on:
P(φ = j) = Σ_x P(block = x) · P(φ = j | block = x).
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple, Protocol

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.operations import principal
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import LimitError
from ...algebra.support.progress import Progress
from ...systems.structures.module_tree import ModuleTree
from ...systems.structures.structure import Structure
from ..rings.arithmetic import Arithmetic, Element
from .chances import Chances, FromStates
from .flat import Critical, FlatChances
from .weights import Weights

_MOST_CASES = 64  # With more, one pass over the flat ideal is likely to be quicker.
_MOST_COUNTED_CASES = 20_000
Solver = Callable[[Structure, Weights], Chances]
CriticalSolver = Callable[[Structure, Weights, int], list[Critical]]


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


class Case(NamedTuple):
    """States of a block's members, and their chance."""

    states: Mapping[int, int]
    mass: Element
    rates: Mapping[int, Element]
    """If they change in time: the rate at which each working member then fails."""


class Block:
    """Components that depend on each other, and their joint law."""

    is_counted = False
    """Whether one case stands for all that differ by swapping members of one role."""

    def __init__(self, members: Vector, law: Product) -> None:
        self.members, self.law = members, law

    def case_count(self) -> int:
        return math.prod(m + 1 for m in self.law.max_states[:_MOST_CASES])

    def cases(self) -> Iterable[Case]:
        best = self.law.max_states
        for x in product(*(range(m + 1) for m in best)):
            above = [principal({i: a + 1}) for i, a in enumerate(x) if a < best[i]]
            mass = self.law.event([principal({i: a for i, a in enumerate(x) if a})], above)
            yield Case(dict(zip(self.members, x, strict=True)), mass, {})

    def closer_looks(self) -> Iterable[tuple[Iterable[Case], Vector]]:
        """Cases that single out a counted member; and that member, with any that are just as it."""
        return ()


class Holder(NamedTuple):
    """A module that holds whole blocks. Its inputs are components, and earlier holders."""

    number: int
    structure: Structure
    inputs: Vector
    blocks: list[Block]

    @property
    def is_its_block(self) -> bool:
        return [(x.members, x.is_counted) for x in self.blocks] == [(self.inputs, False)]

    @property
    def is_quick(self) -> bool:
        return self.is_its_block or math.prod(x.case_count() for x in self.blocks) <= _MOST_CASES


def holders(structure: Structure, blocks: Sequence[Block]) -> list[Holder]:
    """Each after its inputs; the last is the whole."""
    tree = ModuleTree(structure, [block.members for block in blocks])
    held, found = set[int](), []
    for number, whole in tree.closed.items():
        if whole or number == tree.top:
            module, inputs = tree.module(number, held)
            found.append(Holder(number, module, inputs, [blocks[k] for k in whole]))
            held.add(number)
    return found


class Member(NamedTuple):
    """A member's critical states jointly with each state of its own; and its intensity."""

    by_state: list[Critical]
    intensity: Element


class Conditioned:
    """The rows of all but the last holder."""

    def __init__(self, plan: Sequence[Holder], law: Product, solve: Solver) -> None:
        self._plan, self._ring, self._solve = plan, law.arithmetic, solve
        given = law.weights
        self._count, self._rows, self._scales = (
            len(given.types),
            list(given.rows),
            list(given.scales),
        )
        self._types = [*given.types, *[0] * (plan[-1].number + 1 - self._count)]
        for holder in Progress("solving the dependent blocks").over(plan[:-1]):
            row, scale = self._ring.rescaled(self._chances(holder).states())
            self._types[holder.number] = len(self._rows)
            self._rows.append(row)
            self._scales.append(scale)

    def _joint_cases(
        self, holder: Holder, each: Sequence[Iterable[Case]]
    ) -> Iterator[tuple[Case, Weights]]:
        """Of all its blocks, with the weights of its inputs in each."""
        if math.prod(block.case_count() for block in holder.blocks) > _MOST_COUNTED_CASES:
            raise LimitError(
                f"the groups in one module have over {_MOST_COUNTED_CASES:,} joint states: "
                "make more members alike, or give each group a module of its own"
            )
        weights = Weights(self._ring, self._rows, self._scales, self._types).among(holder.inputs)
        places = {i: place for place, i in enumerate(holder.inputs)}
        for cases in Progress("conditioning on the blocks").over(list(product(*each))):
            states = {i: a for case in cases for i, a in case.states.items()}
            mass = math.prod((case.mass for case in cases), start=weights.one)
            rates = {i: rate for case in cases for i, rate in case.rates.items()}
            own = {places[i]: a for i, a in states.items() if i in places}
            yield Case(states, mass, rates), weights.holding(own)

    def _chances(self, holder: Holder) -> Chances:
        if holder.is_its_block:
            own = holder.blocks[0].law
            return FlatChances(holder.structure, self._ring, own.probability, own.event)
        found: list[Element] = [0] * (holder.structure.max_level + 1)
        for case, weights in self._joint_cases(holder, [x.cases() for x in holder.blocks]):
            given = self._solve(holder.structure, weights)
            if not holder.blocks:
                return given
            found = [x + case.mass * y for x, y in zip(found, given.states(), strict=True)]
        return FromStates(self._ring, found)

    def chances(self) -> Chances:
        return self._chances(self._plan[-1])

    def critical_states(
        self, level: int, solve: CriticalSolver
    ) -> tuple[dict[int, Critical], dict[int, Member]]:
        """Of the independent components, and of the members. It goes from the whole inwards."""
        top, one = self._plan[-1], self._ring.number(Fraction(1))
        found = {top.number: [one * (c == level) for c in range(top.structure.max_level + 2)]}
        members: dict[int, Member] = {}
        for holder in reversed(self._plan):
            rows = _Inside(self._ring, holder, found.pop(holder.number), solve)
            each = [block.cases() for block in holder.blocks]
            own = {i for block in holder.blocks for i in block.members}
            cases = [
                (case, rows.given(weights)) for case, weights in self._joint_cases(holder, each)
            ]
            for place, i in enumerate(holder.inputs):
                if i in own:
                    members[i] = _member(i, ((case, row[place]) for case, row in cases))
                else:
                    found[i] = _mixed((case.mass, row[place]) for case, row in cases)
            for k, block in enumerate(holder.blocks):
                for closer, alike in block.closer_looks():
                    joint = self._joint_cases(holder, [*each[:k], closer, *each[k + 1 :]])
                    place = holder.inputs.index(alike[0])
                    pairs = ((case, rows.given(weights)[place]) for case, weights in joint)
                    members |= dict.fromkeys(alike, _member(alike[0], pairs))
        return found, members


class _Inside:
    """The critical states of a holder's inputs in the whole: where the holder must reach c, its
    own level c decides.
    """

    def __init__(
        self, ring: Arithmetic, holder: Holder, outer: Critical, solve: CriticalSolver
    ) -> None:
        self._structure, self._outer, self._solve = holder.structure, outer, solve
        self._levels = [c for c in range(1, len(outer) - 1) if not ring.is_zero(outer[c])]

    def given(self, weights: Weights) -> list[Critical]:
        (always, *_, never), found = self._outer, []
        for kind in weights.types:
            found.append([always, *[always * 0] * (len(weights.rows[kind]) - 1), never])
        for c in self._levels:
            inner = self._solve(self._structure, weights, c)
            found = [
                [x + self._outer[c] * y for x, y in zip(row, own, strict=True)]
                for row, own in zip(found, inner, strict=True)
            ]
        return found


def _mixed(terms: Iterable[tuple[Element, Critical]]) -> Critical:
    scaled = ([mass * x for x in row] for mass, row in terms)
    return list(map(sum, zip(*scaled, strict=True)))


def _member(i: int, cases: Iterable[tuple[Case, Critical]]) -> Member:
    listed = list(cases)
    by_state = [_mixed((x.mass, row) for x, row in listed if x.states[i] == a) for a in (0, 1)]
    return Member(by_state, sum(x.mass * x.rates[i] * row[1] for x, row in listed if x.states[i]))
