"""The thresholds k_1..k_M that k-out-of-n and consecutive systems share."""

from collections.abc import Hashable, Sequence
from typing import Any, Protocol

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, as_list, is_list, whole_number
from .components import read_max_state


class LineRule(Protocol):
    """How the slices of a family follow one another, whatever n is."""

    @property
    def start(self) -> Hashable: ...

    def successor(self, state: Any, exponent: int, /) -> Hashable:
        """The next state, or True or False once the level is decided."""

    def accepts(self, state: Any, /) -> bool:
        """Whether the level is reached, if the components end here."""


def read_thresholds(k: int | Sequence[int], n: int | None, max_state: int | None) -> Vector:
    """One threshold in 1..n a level, from a list or from one number for all levels."""
    if not is_list(k):
        levels = 1 if max_state is None else read_max_state(max_state)
        return (whole_number(k, "k", 1, n),) * levels
    given = as_list(k, "k")
    read_max_state(len(given), "the number of levels in k")
    if max_state is not None and read_max_state(max_state) != len(given):
        raise InputError(f"k has {len(given)} levels, but max_state is {max_state}")
    return tuple(whole_number(each, f"k at level {j}", 1, n) for j, each in enumerate(given, 1))


def deciding_levels(k: Sequence[int], level: int, sign: int = 1) -> Vector:
    """The levels l ≥ j whose condition does not imply that of a lower one.

    They are those where k falls; with the sign −1, for an F system, those where it rises.
    """
    levels = [level]
    for higher in range(level + 1, len(k) + 1):
        if sign * k[higher - 1] < sign * k[levels[-1] - 1]:
            levels.append(higher)
    return tuple(levels)
