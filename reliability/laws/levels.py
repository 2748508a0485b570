"""The chances of a system's levels and states, in the ring of a law."""

from typing import Any

import numpy as np

from ...systems import System
from ..rings.arithmetic import Element, Rationals
from .law import Law

_SAFE_SHARE = 1e-3  # A difference this large, beside its terms, keeps 9 digits.


class Levels:
    """Remembers each pass over a diagram."""

    def __init__(self, system: System, law: Law) -> None:
        self.system, self.law = system, law
        self._known: dict[tuple[int, bool], Element] = {}

    def chance(self, level: int, below: bool = False) -> Element:
        """P(φ ≥ j), or P(φ < j), for j in 0..M + 1."""
        key = level, below
        if key not in self._known:
            other = self._known.get((level, not below))
            if not 1 <= level <= self.system.max_level:
                value = self.law.one * int((level < 1) != below)
            elif other is not None and self._can_subtract(other):
                value = 1 - other
            else:
                value = self.law.probability(self.system._diagram(level), below)
            self._known[key] = np.minimum(value, 1.0) if self.law.arithmetic.in_floats else value
        return self._known[key]

    def _can_subtract(self, chance: Element) -> bool:
        if self.law.arithmetic.in_floats:
            return bool(np.all(chance < 0.99))
        return isinstance(self.law.arithmetic, Rationals)  # A row [q, p] gives formulas of its own.

    def state(self, state: int) -> Element:
        """P(φ = j)."""
        if state in (0, self.system.max_level):
            return self.chance(max(state, 1), below=state == 0)
        reached, passed = self.chance(state), self.chance(state + 1)
        gap = reached - passed
        if not self.law.arithmetic.in_floats or np.all(gap >= _SAFE_SHARE * reached):
            return gap
        short = self.chance(state + 1, below=True)
        gap = np.where(reached < short, gap, short - self.chance(state, below=True))
        if np.all(gap >= _SAFE_SHARE * np.minimum(reached, short)):
            return gap
        return self.law.event([self.system._diagram(state)], [self.system._diagram(state + 1)])

    def states(self) -> list[Element]:
        return [self.state(state) for state in range(self.system.max_level + 1)]

    def expected_state(self) -> Any:
        return sum(self.chance(level) for level in range(1, self.system.max_level + 1))
