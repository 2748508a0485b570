"""A working chain with tests. It runs freely between them, and they move it all at once.

Once every schedule has begun, the tests repeat with a common period. So a long time is a power of
the matrix of one period, and the mean time is that of a chain which moves from period to period.
Times are counted in units of one interval, which makes them rational.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce

import numpy as np
import sympy

from ...algebra.support.arrays import Array, objects
from ...algebra.support.errors import LimitError
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import Progress
from ..processes import closed_forms, kolmogorov
from ..processes.process import entries, product
from ..processes.schedules import Schedule, in_units, tests_between
from ..rings.floats import Values, one_point
from ..rings.quotients import Field, cancelled
from ..rings.rows import Entry, as_entry, as_expression, sure_row
from .working_chain import WorkingChain, require_few

MAX_TESTS, MAX_EXACT_TESTS, MAX_EXACT_STATES = 20_000, 200, 12
_RARE = 1e-40

_Step = Fraction | int
"""A wait of so long, or the tests of the schedule at that place."""


class _Calendar:
    def __init__(self, schedules: Sequence[Schedule], most: int) -> None:
        self._schedules, self._most = schedules, most
        intervals = [each.interval for each in schedules]
        self.period = Fraction(
            math.lcm(*(x.numerator for x in intervals)),
            math.gcd(*(x.denominator for x in intervals)),
        )
        self.begun: Fraction = max(each.first for each in schedules)

    def steps(self, start: Fraction, end: Fraction) -> list[_Step]:
        found: list[_Step] = []
        for time, place in tests_between(self._schedules, start, end, self._most):
            found += [time - start, place] if time > start else [place]
            start = time
        return [*found, end - start]

    def runs(self, end: Fraction) -> list[tuple[list[_Step], int]]:
        """From 0 to the end: lists of steps, each taken so many times."""
        periods = math.ceil((end - self.begun) / self.period) - 1
        if periods < 2:
            return [(self.steps(Fraction(0), end), 1)]
        return [
            (self.steps(Fraction(0), self.begun), 1),
            (self.steps(self.begun, self.begun + self.period), periods),
            (self.steps(self.begun + periods * self.period, end), 1),
        ]

    def lead_and_period(self, age: Fraction) -> tuple[list[_Step], list[_Step]]:
        """The steps from that age until the tests repeat, and those of one period."""
        begun = max(age, self.begun)
        return self.steps(age, begun), self.steps(begun, begun + self.period)


def _jump(jumps: Mapping[int, int], size: int) -> Array:
    return np.eye(size, dtype=int)[[jumps.get(state, state) for state in range(size)]]


class _InFloats:
    def __init__(self, chain: WorkingChain, values: Values, rates: Array) -> None:
        self._unit = float(values(next(iter(chain.tests)).interval)[0])
        own = [Schedule(*(self.in_units(values(x)[0]) for x in each)) for each in chain.tests]
        self.calendar, self._jumps = _Calendar(own, MAX_TESTS), list(chain.tests.values())
        self._rates, self._known = rates, dict[Fraction, Array]()

    def in_units(self, time: float) -> Fraction:
        """A float that is a simple ratio but for its rounding stands for that ratio."""
        ratio = Fraction(float(time)) / Fraction(self._unit)
        simple = ratio.limit_denominator(10**5)
        return simple if abs(simple - ratio) <= ratio / 2**50 else ratio

    def _matrix(self, step: _Step) -> Array:
        if isinstance(step, int):
            return _jump(self._jumps[step], len(self._rates))
        if step not in self._known:
            time = np.array([float(step) * self._unit])
            self._known[step] = kolmogorov.transition_matrices(self._rates[None], time)[0]
        return self._known[step]

    def through(self, law: Array, steps: list[_Step]) -> Array:
        return reduce(
            np.matmul, map(self._matrix, Progress("following the tests").over(steps)), law
        )


def law_at(chain: WorkingChain, values: Values, rates: Array, start: Array, time: float) -> Array:
    """At one point."""
    course = _InFloats(chain, values, rates)
    for steps, count in course.calendar.runs(course.in_units(time)):
        if count == 1:
            start = course.through(start, steps)
        else:
            period = course.through(np.eye(len(rates)), steps)
            start = start @ kolmogorov.powers(period[None], np.array([count], dtype=object))[0]
    return start


def mean_time(chain: WorkingChain, rates: Array, start: Array, age: float) -> float:
    """One more state is entered from each working one at a tiny rate. The chance of that, over
    the rate, is the time spent; so nothing is subtracted.
    """
    size, rare = chain.size, _RARE / one_point(next(iter(chain.tests)).interval)[0]
    marked = np.pad(rates, (0, 1))
    marked[:size, -1] = rare
    course = _InFloats(chain, one_point, marked)
    lead, steps = course.calendar.lead_and_period(course.in_units(age))
    law, period = course.through(np.append(start, 0), lead), course.through(np.eye(size + 2), steps)
    visits = kolmogorov.times_spent(period[:-1, :-1] * (1 - np.eye(size + 1)), law[:size])
    return float((law[-1] + visits @ period[:size, -1]) / rare)


class _Exactly:
    """Its matrices are over the working states, and one more that adds up the time spent."""

    def __init__(self, chain: WorkingChain) -> None:
        require_few(chain.size, MAX_EXACT_STATES, "a closed form with tests", "use exact=False")
        self._chain, self.unit = chain, next(iter(chain.tests)).interval
        own = [each.in_units_of(self.unit) for each in chain.tests]
        self.calendar = _Calendar(own, MAX_EXACT_TESTS)

    def _wait(self, length: Fraction) -> list[list[Expr]]:
        rates, size, time = self._chain.rates, self._chain.size, product(length, self.unit)
        rows = []
        for start in (sure_row(a, size - 1) for a in range(size)):
            row = closed_forms.at_time(rates, start, [[b] for b in range(size)], time)
            rows.append(row + closed_forms.at_time(rates, start, [range(size)], time, True))
        return [*rows, list(map(as_expression, sure_row(size, size)))]

    def matrices(self, lists: list[list[_Step]]) -> tuple[Field, Array, list[Array]]:
        """Their field, the law at the start, and the matrix of each list of steps."""
        chain, size = self._chain, self._chain.size + 1
        waits = {
            x: self._wait(x) for x in {x for each in lists for x in each if type(x) is Fraction}
        }
        field = Field(
            [*chain.entries(), *(x for rows in waits.values() for row in rows for x in row)]
        )
        number = np.vectorize(lambda x: field.number(sympy.S(x)), otypes=[object])
        jumps = [number(_jump(own, size)) for own in chain.tests.values()]
        known = {length: number(np.array(rows, dtype=object)) for length, rows in waits.items()}
        each = ([jumps[x] if isinstance(x, int) else known[x] for x in steps] for steps in lists)
        start = objects(map(field.number, (*chain.start[:-1], Fraction(0))))
        return field, start, [reduce(np.dot, own) for own in each]


def _law_at(start: Array, matrices: Sequence[Array], runs: list[tuple[list[_Step], int]]) -> Array:
    for matrix, (_, count) in zip(matrices, runs, strict=False):
        if count > MAX_EXACT_TESTS:
            raise LimitError(f"a closed form follows {MAX_EXACT_TESTS} periods: use exact=False")
        start = reduce(np.dot, [matrix] * count, start)
    return start


def exact_chance(chain: WorkingChain, weights: Mapping[int, Entry], time: Entry) -> Expr:
    course = _Exactly(chain)
    runs = course.calendar.runs(in_units(time, course.unit))
    field, start, matrices = course.matrices([steps for steps, _ in runs])
    law = _law_at(start, matrices, runs)
    return field.result(sum((law[a] * field.number(w) for a, w in weights.items()), field.zero))


def exact_time_after(chain: WorkingChain, age: Entry) -> Expr:
    course, size = _Exactly(chain), chain.size
    runs = course.calendar.runs(now := in_units(age, course.unit))
    lists = [*(steps for steps, _ in runs), *course.calendar.lead_and_period(now)]
    field, start, (*matrices, lead, period) = course.matrices(lists)
    law = objects([*_law_at(start, matrices, runs)[:-1], field.zero]).dot(lead)
    moves = {(a, b): period[a, b] for a in range(size) for b in range(size) if a != b}
    moves |= {(a, size): field.one - sum(period[a, :size], field.zero) for a in range(size)}
    rates = {move: as_entry(field.result(x)) for move, x in moves.items() if x}
    first = entries(map(field.result, law[:size]))
    visits = closed_forms.times_spent(rates, first, [[a] for a in range(size)])
    spent = (x * field.result(period[a, size]) for a, x in enumerate(visits))
    return cancelled(sympy.Add(field.result(law[-1]), *spent))
