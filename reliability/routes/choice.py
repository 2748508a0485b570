"""Which route answers a question. The facts of the structure and the rows decide."""

import math
from collections import defaultdict
from functools import cached_property

from ...algebra.diagrams.unfolding import Unfolding
from ...algebra.support.arrays import Vector
from ...systems.structures.counted import layer_widths
from ...systems.structures.structure import Structure
from ...systems.structures.thresholds import deciding_levels
from ..rings.arithmetic import Element
from . import counts, flat, layers, outputs, sums
from .chances import Chances, FromStates, FromTails, Mirrored
from .flat import Critical, FlatChances
from .modules import Modules
from .weights import Weights

FEW_COMPONENTS = 8  # Up to here, counting has more overhead than it saves.


def chances(structure: Structure, weights: Weights) -> Chances:
    ring = weights.ring
    if structure.dual_of is not None:
        return Mirrored(chances(structure.dual_of, weights.mirrored()))
    if structure.can_simplify and (certain := weights.certain_states()):
        structure = structure.given(certain)
    if (modules := structure.modules()) is not None:
        return Modules(modules, weights, chances).chances()
    if (own := structure.outputs()) is not None and outputs.is_dense(own):
        return FromStates(ring, outputs.distribution(weights, own))
    if structure.needed_sums is not None and _adding_pays(weights):
        return FromStates(ring, sums.distribution(weights, structure.needed_sums))
    needed = structure.needed
    if needed is not None and list(needed) != sorted(needed) and _counting_pays(weights, needed):
        return FromStates(ring, counts.distribution(weights, needed))
    whole = structure.all_levels()
    if whole is not None and (ring.holds_numbers or structure.max_level > 1):
        return FromStates(ring, layers.outcomes(whole, weights, structure.max_level)[0])
    return _ByLevel(structure, weights)


def _adding_pays(weights: Weights) -> bool:
    count = len(weights.types)
    return count > FEW_COMPONENTS and (weights.ring.holds_numbers or 2 * len(weights.rows) < count)


def _counting_pays(weights: Weights, needed: Vector) -> bool:
    """Beside the layers of the level that needs most."""
    count = len(weights.types)
    if count <= FEW_COMPONENTS or (work := counts.work(weights, needed)) == math.inf:
        return False
    k = tuple(needed[j - 1] for j in deciding_levels(needed, needed.index(max(needed)) + 1))
    edge_time = 15 + 5 * len(k) if weights.ring.in_floats else 150
    return bool(work < (len(k) + 1) * edge_time * layer_widths(k, count).sum() + 60_000 * count)


def _single_threshold(structure: Structure, level: int) -> int | None:
    """k, if a level of k-out-of-n needs k components at that level and has no other way."""
    needed = structure.needed
    return needed[level - 1] if needed and needed[level - 1] == min(needed[level - 1 :]) else None


class _ByLevel(FromTails):
    def __init__(self, structure: Structure, weights: Weights) -> None:
        super().__init__(weights.ring, structure.max_level)
        self._structure, self._weights = structure, weights
        self._flat = FlatChances.of(structure, weights)
        self._states: list[Element] | None = None

    def _is_sum(self, level: int) -> bool:
        return _adding_pays(self._weights) and _single_threshold(self._structure, level) is not None

    def _readings(self, unfolding: Unfolding) -> dict[int, Vector]:
        """All the levels that these layers decide, since one pass serves them together."""
        if self.max_level == 1:
            return {1: (0, 1)}
        return self._by_unfolding[unfolding]

    @cached_property
    def _by_unfolding(self) -> dict[Unfolding, dict[int, Vector]]:
        found: dict[Unfolding, dict[int, Vector]] = defaultdict(dict)
        for level in range(1, self.max_level + 1):
            if (slicing := self._structure.slicing(level)) is not None:
                found[slicing.unfolding][level] = slicing.states
        return found

    def find_tail(self, level: int, below: bool) -> None:
        structure, weights = self._structure, self._weights
        if structure.needed and self._is_sum(level):
            need = structure.needed[level - 1 : level]
            found = {level: sums.distribution(weights.at_threshold(level), need)}
        elif self.ring.holds_numbers and (slicing := structure.slicing(level)) is not None:
            readings = self._readings(slicing.unfolding)
            outcomes = layers.outcomes(slicing.unfolding, weights, 1, list(readings.values()))
            found = dict(zip(readings, outcomes, strict=True))
        else:
            self.tails[level, below] = self._flat.chance(level, below)
            return
        for each, (failure, success) in found.items():
            self.tails[each, True], self.tails[each, False] = failure, success

    def find_state(self, state: int) -> Element:
        needed = self._structure.needed
        if self._states is None and needed and _counting_pays(self._weights, needed):
            self._states = counts.distribution(self._weights, needed)
        return self._flat.find_state(state) if self._states is None else self._states[state]


def critical_states(structure: Structure, weights: Weights, level: int) -> list[Critical]:
    """For each component. Those that are interchangeable and alike share one list."""
    if structure.dual_of is not None:
        found = critical_states(
            structure.dual_of, weights.mirrored(), structure.max_level + 1 - level
        )
        mirrored = {id(row): row[::-1] for row in found}
        return [mirrored[id(row)] for row in found]
    if (modules := structure.modules()) is not None:
        return Modules(modules, weights, chances).critical_states(level, critical_states)
    by_type = _critical_by_type(structure, weights, level)
    if by_type is None:
        return flat.critical_states(weights, structure.reaching(level))
    return [by_type[kind] for kind in weights.types]


def _critical_by_type(
    structure: Structure, weights: Weights, level: int
) -> dict[int, Critical] | None:
    count, kinds, needed = len(weights.types), weights.counts(), structure.needed
    if count <= FEW_COMPONENTS:
        return None
    few_types = 8 * len(kinds) <= count or len(kinds) == 1
    if structure.needed_sums is not None and few_types:
        return sums.critical_states(weights, structure.needed_sums[level - 1])
    if (k := _single_threshold(structure, level)) is not None:
        if not few_types and min(k, count - k + 1) > 2:
            return None
        binary = sums.critical_states(weights.at_threshold(level), k)
        return {t: _at_state(row, level, len(weights.rows[t]) - 1) for t, row in binary.items()}
    if needed is not None and _counting_pays(weights, needed):
        states = deciding_levels(needed, level)
        return {kind: counts.critical_states(weights, kind, needed, states) for kind in kinds}
    return None


def _at_state(binary: Critical, state: int, best: int) -> Critical:
    """The row of a component, from that of its indicator X ≥ a."""
    always, critical, never = binary
    row = [always, *[never * 0] * best, never]
    place = min(state, best + 1)
    row[place] = row[place] + critical
    return row


def critical_at_state(structure: Structure, weights: Weights, state: int) -> list[Element] | None:
    """Barlow and Wu's measure at a state in 1..M − 1, where counts give it."""
    needed, totals = structure.needed, structure.needed_sums
    if needed is not None and _counting_pays(weights, needed):
        found = {t: counts.critical_at_state(weights, t, needed, state) for t in weights.counts()}
        return [found[kind] for kind in weights.types]
    if totals is not None:  # The others' sum must lack j at level j, and j + 1 at the next.
        possible = totals[state] == totals[state - 1] + 1
        rows = critical_states(structure, weights, state)
        return [row[state] if possible else row[state] * 0 for row in rows]
    return None
