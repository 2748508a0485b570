"""The Markov process of binary components that share repair crews, or a load.

Alike components are counted together, so a phase says how many of each class have failed. With one
class it is the machine-repair model, a birth-and-death process (Trivedi and Bobbio, Reliability and
Availability Engineering, chapter 9).
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product as every

import numpy as np

from ...algebra.support.arrays import Array, Vector
from ...algebra.support.errors import InputError, LimitError, rough_count
from ..rings.floats import NEAR_UNDERFLOW, Values
from ..rings.quotients import conditional
from ..rings.rows import Entry, Row, sure_row
from .markov import MarkovProcess
from .process import Phases, Time, entries, product
from .schedules import Schedule

MAX_PHASES, MAX_EXACT_PHASES, MAX_CLOSED_PHASES = 2100, 600, 64
_FEW_PHASES = 12


class JointChain(MarkovProcess):
    """Its state is its phase. Earlier classes are repaired first.

    `observed` gives the number that have failed in some classes. Its row is then conditional.
    """

    kind = "joint chain"

    def __init__(
        self,
        sizes: Vector,
        rates: Sequence[Row],
        crews: int,
        factors: Row,
        observed: Mapping[int, int],
    ) -> None:
        """For each class, its size and its rates of failure and of repair."""
        named = {
            f"{what} rate {number}": rate
            for number, own in enumerate(rates)
            for what, rate in zip(("failure", "repair"), own, strict=True)
        }
        super().__init__(named | {f"factor {i}": factor for i, factor in enumerate(factors)})
        self.sizes, self._crews, self._observed = sizes, crews, dict(observed)
        self.best = math.prod(size + 1 for size in sizes) - 1

    def key(self) -> Hashable:
        return super().key(), self.sizes, self._crews, tuple(self._observed.items())

    def __repr__(self) -> str:
        return "the group's Markov process"

    def failure_rate(self, number: int, failed: int) -> Entry:
        """Of one working member of a class, while so many of all have failed."""
        rate, factor = (
            self.parameters[f"failure rate {number}"],
            self.parameters[f"factor {failed}"],
        )
        return rate if factor == 1 else product(rate, factor)

    def starts(self) -> Iterable[tuple[Vector, Entry]]:
        return [((0,) * len(self.sizes), Fraction(1))]

    def moves(self, counts: Vector) -> Iterator[tuple[Vector, Entry]]:
        idle, failed = self._crews, sum(counts)
        for number, (size, count) in enumerate(zip(self.sizes, counts, strict=True)):
            before, after = counts[:number], counts[number + 1 :]
            if count < size and (rate := self.failure_rate(number, failed)) != 0:
                yield (*before, count + 1, *after), rate * (size - count)
            busy, rate = min(count, idle), self.parameters[f"repair rate {number}"]
            idle -= busy
            if busy and rate != 0:
                yield (*before, count - 1, *after), rate * busy

    def states(self, counts: Vector) -> Iterator[int]:
        """Of its members, class by class. The first of each class stand for the failed ones."""
        for size, count in zip(self.sizes, counts, strict=True):
            yield from (int(place >= count) for place in range(size))

    def tested(self, counts: Vector, schedule: Schedule) -> Vector:
        return counts

    def _require_few(self, most: int, what: str, instead: str = "use floats (exact=False)") -> None:
        if self.best >= most:
            raise LimitError(
                f"its group has a Markov chain of {rough_count(self.best + 1)} states, and the "
                f"limit for {what} is {most:,}: {instead}"
            )

    def all_counts(self) -> list[Vector]:
        """Those of each phase."""
        self._require_few(MAX_PHASES, "floats", "make more members alike, and list those together")
        return list(every(*(range(size + 1) for size in self.sizes)))

    def all_phases(self) -> Phases:
        numbers = {counts: number for number, counts in enumerate(self.all_counts())}
        rates = {
            (number, numbers[after]): rate
            for counts, number in numbers.items()
            for after, rate in self.moves(counts)
        }
        return Phases(tuple(numbers.values()), rates, sure_row(0, self.best))

    def _kept(self) -> list[bool]:
        observed = self._observed.items()
        return [all(counts[k] == n for k, n in observed) for counts in self.all_counts()]

    def row(self, time: Time) -> Row:
        if time is None and not self.symbols():
            self._require_few(MAX_EXACT_PHASES, "exact numbers")
        else:
            self._require_few(MAX_CLOSED_PHASES, "a closed form")
        row = entries(self.chances([[k] if x else [] for k, x in enumerate(self._kept())], time))
        if self._observed and (row := conditional(row) or ()) == ():
            raise InputError("the condition on its group has the probability 0")
        return row

    def float_row(self, values: Values, time: Time) -> Array:
        row = self.float_phases(values, time) * np.array(self._kept())[:, None]
        if not (row.sum(axis=0) > NEAR_UNDERFLOW).all():
            raise InputError("the condition on its group has the probability 0 in floats")
        return np.asarray(row / row.sum(axis=0))

    def long_row(self, time: Time) -> Row | None:
        most = MAX_CLOSED_PHASES if time is None else _FEW_PHASES
        return self.row(time) if self.best < most else None
