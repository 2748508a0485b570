"""The chances of a structure's levels and states, whatever the route that finds them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

import numpy as np

from ..rings.arithmetic import Arithmetic, Element

_SAFE_SHARE = 1e-3  # A difference this large, beside its terms, keeps 9 digits.


class Chances(ABC):
    def __init__(self, ring: Arithmetic, max_level: int) -> None:
        self.ring, self.max_level = ring, max_level

    @abstractmethod
    def _tail(self, level: int, below: bool) -> Element:
        """For a level in 1..M."""

    @abstractmethod
    def state(self, state: int) -> Element:
        """P(φ = j)."""

    def chance(self, level: int, below: bool = False) -> Element:
        """P(φ ≥ j), or P(φ < j), for j in 0..M + 1."""
        if not 1 <= level <= self.max_level:
            certain = (level < 1) != below
            return self.ring.number(Fraction(certain))
        return self.ring.capped(self._tail(level, below))

    def states(self) -> list[Element]:
        return [self.state(state) for state in range(self.max_level + 1)]

    def expected_state(self) -> Element:
        return sum(self.chance(level) for level in range(1, self.max_level + 1))


class FromStates(Chances):
    """A route has found every P(φ = j), and a tail is their sum."""

    def __init__(self, ring: Arithmetic, states: Sequence[Element]) -> None:
        super().__init__(ring, len(states) - 1)
        self._states = states
        self._tails: dict[bool, list[Element]] = {}

    def _tail(self, level: int, below: bool) -> Element:
        if below not in self._tails:
            self._tails[below] = list(accumulate(self._states if below else self._states[::-1]))
        return self._tails[below][level - 1 if below else self.max_level - level]

    def state(self, state: int) -> Element:
        return self.ring.capped(self._states[state])

    def states(self) -> list[Element]:
        if not self.ring.in_floats:
            return list(self._states)
        found = np.minimum(self._states, 1.0)
        return list(found.tolist() if self.ring.holds_numbers else found)


class FromTails(Chances):
    """A route finds a level at a time. A state is the difference of two, where that is safe."""

    def __init__(self, ring: Arithmetic, max_level: int) -> None:
        super().__init__(ring, max_level)
        self.tails: dict[tuple[int, bool], Element] = {}

    @abstractmethod
    def find_tail(self, level: int, below: bool) -> None:
        """Put it into `tails`, with any others that come for free."""

    @abstractmethod
    def find_state(self, state: int) -> Element:
        """P(φ = j) without a subtraction."""

    def _tail(self, level: int, below: bool) -> Element:
        if (level, below) not in self.tails:
            self.find_tail(level, below)
        return self.tails[level, below]

    def state(self, state: int) -> Element:
        if state in (0, self.max_level):
            return self.chance(max(state, 1), below=state == 0)
        reached, passed = self.chance(state), self.chance(state + 1)
        gap = reached - passed
        if not self.ring.in_floats or np.all(gap >= _SAFE_SHARE * reached):
            return gap
        short = self.chance(state + 1, below=True)
        gap = np.where(reached < short, gap, short - self.chance(state, below=True))
        if np.all(gap >= _SAFE_SHARE * np.minimum(reached, short)):
            return gap
        return self.find_state(state)


class Mirrored(Chances):
    """Those of M − φ."""

    def __init__(self, other: Chances) -> None:
        super().__init__(other.ring, other.max_level)
        self._other = other

    def _tail(self, level: int, below: bool) -> Element:
        return self._other.chance(self.max_level + 1 - level, not below)

    def state(self, state: int) -> Element:
        return self._other.state(self.max_level - state)
