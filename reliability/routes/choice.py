"""Which route answers a question. The facts of the structure and of the law decide."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property, partial
from typing import TypeVar

from ...algebra.diagrams.unfolding import Unfolding
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import LimitError
from ...systems.analysis import alike
from ...systems.structures.counted import layer_widths
from ...systems.structures.structure import Structure
from ...systems.structures.thresholds import deciding_levels
from ..rings.arithmetic import Element, Polynomials
from . import blocks, conditioning, counts, flat, layers, one_symbol, outputs, sums
from .blocks import Product
from .chances import Chances, FromStates, FromTails, Mirrored
from .flat import Critical, FlatChances
from .modules import Modules
from .weights import Weights

Found = TypeVar("Found")
FEW_COMPONENTS = 8  # Up to here, counting has more overhead than it saves.
_SMALL_NODES, _MOST_WITH_TWO_SYMBOLS = 20_000, 1000
# In nanoseconds: an edge of a diagram in floats, and more for each threshold; an edge in any other
# ring; and a layer.
_FLOAT_EDGE, _THRESHOLD, _OTHER_EDGE, _LAYER = 15, 5, 150, 60_000


def _prefers_flat(structure: Structure, weights: Weights) -> bool:
    ring = weights.ring
    if not isinstance(ring, Polynomials):
        return False
    if len(ring.ring.generators) >= len(weights.types) == len(weights.rows):
        return True  # Nothing is alike, and the terms cost far more than the diagram.
    # With a row [q, p], other routes swell by powers of p + q, and may pass the limit on terms.
    return any(row.sum() != 1 for row in weights.rows) and _is_small(structure)


def _is_small(structure: Structure) -> bool:
    """Whether all its flat ideals are quick to build and to fold."""

    def find() -> bool:
        nodes = len(structure.max_states)
        for level in range(1, structure.max_level + 1):
            if nodes > _SMALL_NODES or not structure.has_quick_ideal(level):
                return False
            nodes += structure.reaching(level).size
        return nodes <= _SMALL_NODES

    return structure.remembered("small", find)


def _routed(
    structure: Structure, law: Product, by_route: Callable[[], Found], by_flat: Callable[[], Found]
) -> Found:
    if _prefers_flat(structure, law.weights):
        return by_flat()
    try:
        return by_route()
    except LimitError:
        # A route expands every level, and the one that is wanted may be short.
        if isinstance(law.arithmetic, Polynomials) and _is_small(structure):
            return by_flat()
        raise


def _are_alike(weights: Weights) -> bool:
    """Binary components with one row of formulas."""
    is_one_row = len(weights.rows) == 1 and len(weights.rows[0]) == 2
    if not is_one_row or not isinstance(weights.ring, Polynomials):
        return False
    # With a row [q, p], a few terms in both may be very many in either alone.
    return bool(len(weights.types) <= _MOST_WITH_TWO_SYMBOLS or weights.rows[0].sum() == 1)


def chances(structure: Structure, law: Product) -> Chances:
    by_flat = partial(FlatChances, structure, law.arithmetic, law.probability, law.event)
    if not (dependent := law.dependent_blocks()):
        if _are_alike(law.weights) and alike.has_route(structure):
            return one_symbol.AlikeChances(structure, law.weights)
        return _routed(structure, law, lambda: _chances(structure, law.weights), by_flat)
    if has_critical_states(structure, law):
        return _conditioned(structure, law).chances()
    if len(dependent[0].members) == len(structure.max_states) or not structure.monotone:
        return by_flat()
    plan = blocks.holders(structure, dependent)
    if not all(holder.is_quick for holder in plan):
        return by_flat()
    return _routed(
        structure, law, lambda: blocks.Conditioned(plan, law, _chances).chances(), by_flat
    )


def _conditioned(structure: Structure, law: Product) -> blocks.Conditioned:
    return blocks.Conditioned(blocks.holders(structure, law.dependent_blocks()), law, _chances)


def has_critical_states(structure: Structure, law: Product) -> bool:
    """Independent components have them, and so have groups in time."""
    dependent = law.dependent_blocks()
    return not dependent or (structure.monotone and dependent[0].is_counted)


def critical_states(structure: Structure, law: Product, level: int) -> list[Critical]:
    """For each of some independent components."""
    return _routed(
        structure,
        law,
        lambda: _critical_states(structure, law.weights, level),
        lambda: flat.critical_states(law.weights, structure.reaching(level)),
    )


def _alone_and_members(
    structure: Structure, law: Product, level: int
) -> tuple[Mapping[int, Critical], Mapping[int, blocks.Member]]:
    if law.dependent_blocks():
        return _conditioned(structure, law).critical_states(level, _critical_states)
    return dict(enumerate(critical_states(structure, law, level))), {}


def critical_by_state(structure: Structure, law: Product, level: int) -> list[list[Critical]]:
    """For each component and each state a: its critical states, jointly with X = a."""
    (alone, members), weights = _alone_and_members(structure, law, level), law.weights
    found, known = (
        {i: each.by_state for i, each in members.items()},
        dict[Hashable, list[Critical]](),
    )
    for i, row in alone.items():
        if (key := (id(row), weights.types[i])) not in known:
            known[key] = [[x * chance for x in row] for chance in weights.row_of(i)]
        found[i] = known[key]
    return [found[i] for i in range(len(found))]


def intensities(
    structure: Structure, law: Product, level: int, own: Sequence[Sequence[Element]]
) -> list[Element]:
    """The rate at which each component brings the system below the level. `own` has the rates at
    which each independent one falls from a or above to below a.
    """
    alone, members = _alone_and_members(structure, law, level)
    return [
        members[i].intensity
        if i in members
        else sum(chance * rate for chance, rate in zip(alone[i][1:-1], rates, strict=True))
        for i, rates in enumerate(own)
    ]


def _has_shortcuts(structure: Structure, law: Product) -> bool:
    return not law.dependent_blocks() and not _prefers_flat(structure, law.weights)


def cut_states(structure: Structure, law: Product, level: int) -> Vector | None:
    """The structure's, if the critical states are the way to Fussell and Vesely's measure."""
    return structure.cut_states(level) if _has_shortcuts(structure, law) else None


def critical_at_state(structure: Structure, law: Product, state: int) -> list[Element] | None:
    """Barlow and Wu's measure, if it needs no diagram for each component."""
    if state in (0, structure.max_level) and has_critical_states(structure, law):
        level = max(state, 1)  # One level decides, as in Natvig's (5.7) and (5.9).
        if law.dependent_blocks():
            each = critical_by_state(structure, law, level)
            return [sum(row[level] for row in rows) for rows in each]
        return [row[level] for row in critical_states(structure, law, level)]
    return (
        _critical_at_state(structure, law.weights, state)
        if _has_shortcuts(structure, law)
        else None
    )


def _chances(structure: Structure, weights: Weights) -> Chances:
    ring = weights.ring
    if structure.dual_of is not None:
        return Mirrored(_chances(structure.dual_of, weights.mirrored()))
    if structure.can_simplify and (certain := weights.certain_states()):
        structure = structure.given(certain)
    if (modules := structure.modules()) is not None:
        return Modules(modules, weights, _chances).chances()
    if (unshared := structure.unshared()) is not None:
        return conditioning.chances(unshared, weights, _chances)
    if (own := structure.outputs()) is not None:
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
    edge_time = _FLOAT_EDGE + _THRESHOLD * len(k) if weights.ring.in_floats else _OTHER_EDGE
    return bool(work < (len(k) + 1) * edge_time * layer_widths(k, count).sum() + _LAYER * count)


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


def _critical_states(structure: Structure, weights: Weights, level: int) -> list[Critical]:
    """For each component. Those that are interchangeable and alike share one list."""
    if structure.dual_of is not None:
        found = _critical_states(
            structure.dual_of, weights.mirrored(), structure.max_level + 1 - level
        )
        mirrored = {id(row): row[::-1] for row in found}
        return [mirrored[id(row)] for row in found]
    if (modules := structure.modules()) is not None:
        return Modules(modules, weights, _chances).critical_states(level, _critical_states)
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


def _critical_at_state(structure: Structure, weights: Weights, state: int) -> list[Element] | None:
    """Barlow and Wu's measure at a state in 1..M − 1, where counts give it."""
    needed, totals = structure.needed, structure.needed_sums
    if needed is not None and _counting_pays(weights, needed):
        found = {t: counts.critical_at_state(weights, t, needed, state) for t in weights.counts()}
        return [found[kind] for kind in weights.types]
    if totals is not None:  # The others' sum must lack j at level j, and j + 1 at the next.
        possible = totals[state] == totals[state - 1] + 1
        rows = _critical_states(structure, weights, state)
        return [row[state] if possible else row[state] * 0 for row in rows]
    return None
