"""The route that every structure has: R(I) = Σ_a P(X = a) · R(J_a), up its flat ideal."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from typing import Self

import numpy as np

from ...algebra.diagrams.diagram import Diagram, Layer
from ...algebra.diagrams.operations import select
from ...algebra.support.arrays import Array
from ...algebra.support.progress import Progress
from ...systems.structures.structure import Structure
from ..rings.arithmetic import Arithmetic, Element
from . import one_symbol
from .chances import FromTails
from .weights import Weights

Critical = list[Element]
"""For a component, entry c is the chance that the others leave c as the least state with
which it brings the system to the level. Entry 0 is for "any", and entry m + 1 for "none".

So entry a is ∂R/∂P_{i,a}, and the last is the unreliability with the component at its best.
"""

_SAFE_SHARE = 1e-4  # Of the terms that were subtracted: 9 digits then survive.
_TASK = "folding the diagram"


class FlatChances(FromTails):
    def __init__(
        self,
        structure: Structure,
        ring: Arithmetic,
        probability: Callable[[Diagram, bool], Element],
        event: Callable[[Sequence[Diagram], Sequence[Diagram]], Element],
    ) -> None:
        super().__init__(ring, structure.max_level)
        self.structure, self._probability, self._event = structure, probability, event

    @classmethod
    def of(cls, structure: Structure, weights: Weights) -> Self:
        return cls(structure, weights.ring, partial(probability, weights), partial(event, weights))

    def find_tail(self, level: int, below: bool) -> None:
        other = self.tails.get((level, not below))
        if other is not None and self._can_subtract(other):
            self.tails[level, below] = 1 - other
        else:
            self.tails[level, below] = self._probability(self.structure.reaching(level), below)

    def _can_subtract(self, chance: Element) -> bool:
        if self.ring.in_floats:
            return bool(np.all(chance < 0.99))
        # With a row [q, p], each tail's own pass gives the shorter polynomial.
        return self.ring.is_exact and self.ring.holds_numbers

    def find_state(self, state: int) -> Element:
        return self._event([self.structure.reaching(state)], [self.structure.reaching(state + 1)])


def _fold(weights: Weights, ideal: Diagram, outside: bool, kept: list[Array] | None) -> Element:
    ring, types = weights.ring, weights.types
    with Progress(_TASK, len(ideal.layers)) as progress:

        def step(layer: Layer, below: Array) -> Array:
            if kept is not None:
                kept.append(below)
            progress.advance()
            return ring.step(weights.grouped(types[layer.variable], layer.exponents), layer, below)

        value = ideal.fold(ring.ends()[::-1] if outside else ring.ends(), step)
    return ring.quotient(value, weights.scale_of(ideal.order))


def probability(weights: Weights, ideal: Diagram, outside: bool = False) -> Element:
    """That the state vector is in the ideal, or outside it. Never 1 minus the other."""
    found = one_symbol.probability(weights, ideal, outside)
    return _fold(weights, ideal, outside, None) if found is None else found


def event(weights: Weights, inside: Sequence[Diagram], outside: Sequence[Diagram]) -> Element:
    return probability(weights, select(inside, outside))


def critical_states(weights: Weights, ideal: Diagram) -> list[Critical]:
    """For every component, from passes up and down the diagram."""
    if (gains := one_symbol.gains(weights, ideal)) is not None:
        return _from_gains(weights, ideal, gains)
    found, accurate = _critical_states(weights, ideal)

    def again(ring: Arithmetic) -> list[Element]:
        fine = Weights(ring, list(map(ring.taken, weights.rows)), weights.scales, weights.types)
        return [abs(chance) for row in _critical_states(fine, ideal)[0] for chance in row]

    if np.all(accurate):
        return found
    chances = iter(weights.ring.refined([x for row in found for x in row], ~accurate, again))
    return [list(islice(chances, len(row))) for row in found]


def _from_gains(weights: Weights, ideal: Diagram, gains: list[list[Element]]) -> list[Critical]:
    """R is the chance with the component at its worst, and each gain times P(X ≥ a)."""
    success, zero = probability(weights, ideal), weights.one * 0
    found = [[success, *[zero] * (len(weights.rows[x]) - 1), 1 - success] for x in weights.types]
    for (variable, exponents, _), own in zip(ideal.layers, gains, strict=True):
        row = found[variable]
        for state, gain in zip(exponents[1:], own, strict=True):
            row[state], row[0] = gain, row[0] - gain * weights.split(variable, state)[1]
        row[-1] = 1 - sum(row[:-1])
    return found


def _critical_states(weights: Weights, ideal: Diagram) -> tuple[list[Critical], Array]:
    """Also whether floats have kept their digits through the differences."""
    ring, one = weights.ring, weights.one
    failing: list[Array] = []
    working: list[Array] = []
    failure = _fold(weights, ideal, True, failing)
    success = 1 - failure if ring.is_exact else _fold(weights, ideal, False, working)
    idle = {m: [success, *[one * 0] * (m - 1), failure] for m in set(map(len, weights.rows))}
    found = [idle[len(weights.rows[kind])] for kind in weights.types]
    whole_scale, accurate = weights.scale_of(ideal.order), np.array(True)
    reach = ring.ends().take([0, 0, 1], axis=0)  # The chance of coming to each node.
    with Progress(_TASK, len(ideal.layers)) as progress:
        for variable, exponents, children in ideal.layers:
            kind, failures = weights.types[variable], failing.pop().take(children, axis=0)
            rises = failures[:-1] - failures[1:]
            if not ring.is_exact:
                # Take each difference between the two small numbers, working or failing.
                successes = working.pop().take(children, axis=0)
                smaller = successes[1:] < failures[:-1]
                rises = np.where(smaller, successes[1:] - successes[:-1], rises)
                rises[children[1:] == children[:-1]] = one * 0
            gains = ring.weighted(rises, reach)
            if ring.in_floats:
                sizes = np.minimum(successes[1:], failures[:-1])
                sizes[children[1:] == children[:-1]] = 0
                safe = gains >= _SAFE_SHARE * ring.weighted(sizes, reach)
                accurate = accurate & safe.all(axis=0)
            others = whole_scale // weights.scales[kind]
            row = [one * 0] * len(found[variable])
            for state, gain in zip(exponents[1:], gains, strict=True):
                row[state] = ring.quotient(gain, others)
            row[-1] = ring.quotient(ring.weighted(failures[-1], reach), others)
            row[0] = 1 - sum(row) if ring.is_exact else ring.weighted(successes[0], reach)
            found[variable] = row
            reach = ring.spread(weights.grouped(kind, exponents), children, reach)
            progress.advance()
    return found, accurate
