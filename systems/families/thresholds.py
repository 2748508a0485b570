"""The thresholds k_1..k_M that k-out-of-n and consecutive systems share."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache
from typing import Any, Protocol

from ...algebra.diagrams.diagram import Diagram
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, as_list, is_list, whole_number
from ..structures.components import read_max_state


class Rule(Protocol):
    """How the slices of a family follow one another, whatever n is."""

    @property
    def start(self) -> Hashable: ...

    def successor(self, state: Any, exponent: int, /) -> Hashable:
        """The next state, or True or False once the level is decided."""

    def accepts(self, state: Any, /) -> bool:
        """Whether the level is reached, if the components end here."""


def read_thresholds(k: Any, n: int | None, max_state: Any) -> Vector:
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
    """The levels l ≥ j whose condition implies none below: those where sign · k falls."""
    levels = [level]
    for higher in range(level + 1, len(k) + 1):
        if sign * k[higher - 1] < sign * k[levels[-1] - 1]:
            levels.append(higher)
    return tuple(levels)


def chain(k: Vector, build: Callable[[Vector], Diagram], sign: int = 1) -> list[Diagram]:
    """The ideal of each level. `build` takes thresholds for the exponents 1, 2, ..."""
    shared = cache(build)
    each = (deciding_levels(k, level, sign) for level in range(1, len(k) + 1))
    return [shared(tuple(k[j - 1] for j in js)).with_exponents((0, *js)) for js in each]
