"""With repair, the first failure comes from the Markov chain of the working states.

Components that have one process and can change places are counted together.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, islice, product as every
from typing import Protocol

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, LimitError, inside
from ...algebra.support.progress import Progress
from ...systems.structures.structure import Structure
from ..laws.timeline import Timeline
from ..processes.markov import reached
from ..processes.process import Phases, Process, product
from ..processes.schedules import Schedule, Tests
from ..rings.rows import Entry, Row, total

MAX_STATES = 2100
BOUNDS = "interval_bounds(t=...) gives Natvig's bounds on it at any size"

_State = tuple[Vector, ...]


class Unit(Protocol):
    """Some components that change independently of all others. Its own state is a vector."""

    def starts(self) -> Iterable[tuple[Vector, Entry]]:
        """Each state at the time 0, with its chance."""

    def moves(self, own: Vector, /) -> Iterable[tuple[Vector, Entry]]:
        """Each next state, with its rate."""

    def states(self, own: Vector, /) -> Iterable[int]:
        """Of its components."""

    def tested(self, own: Vector, schedule: Schedule, /) -> Vector: ...


class Alike:
    """So many copies of one Markov process. Its state is their phases, sorted."""

    def __init__(self, phases: Phases, count: int, tests: Tests) -> None:
        self._phases, self._count, self._tests = phases, count, tests
        self._leaving: dict[int, list[tuple[int, Entry]]] = defaultdict(list)
        for (tail, head), rate in phases.rates.items():
            self._leaving[tail].append((head, rate))

    def starts(self) -> Iterator[tuple[Vector, Entry]]:
        """By the multinomial law."""
        chances = self._phases.start
        possible = [phase for phase, chance in enumerate(chances) if chance != 0]
        for own in combinations_with_replacement(possible, self._count):
            counts = Counter(own)
            ways = math.factorial(self._count) // math.prod(map(math.factorial, counts.values()))
            yield own, product(Fraction(ways), *(chances[k] ** n for k, n in counts.items()))

    def moves(self, own: Vector) -> Iterator[tuple[Vector, Entry]]:
        for tail, count in Counter(own).items():
            place = own.index(tail)
            for head, rate in self._leaving[tail]:
                yield tuple(sorted([*own[:place], head, *own[place + 1 :]])), rate * count

    def states(self, own: Vector) -> Iterable[int]:
        return map(self._phases.states.__getitem__, own)

    def tested(self, own: Vector, schedule: Schedule) -> Vector:
        jumps = self._tests.get(schedule, {})
        return tuple(sorted(jumps.get(phase, phase) for phase in own))


def require_few(count: int, most: int, what: str, instead: str = BOUNDS) -> None:
    if count > most:
        raise LimitError(
            f"the first failure needs a Markov chain of over {most:,} working states, "
            f"the limit for {what}: {instead}"
        )


class WorkingChain:
    """The working states are 0..size − 1, and `size` stands for all that have failed.

    `works` takes the states of the components, unit by unit.
    """

    def __init__(
        self, units: Sequence[Unit], works: Callable[[Vector], bool], schedules: Iterable[Schedule]
    ) -> None:
        self._units, self._works = units, works
        self._states: list[_State] = []
        self._numbers: dict[_State, int] = {}
        starts: dict[int, list[Entry]] = defaultdict(list)
        each = [list(islice(unit.starts(), 20 * MAX_STATES + 20)) for unit in units]
        require_few(math.prod(map(len, each)) // 20, MAX_STATES, "floats")
        for choice in every(*each):
            state = tuple(own for own, _ in choice)
            starts[self._number(state)].append(product(*(chance for _, chance in choice)))
        moves: dict[tuple[int, int], list[Entry]] = defaultdict(list)
        jumps: dict[Schedule, dict[int, int]] = {schedule: {} for schedule in schedules}
        with Progress("listing the working states") as progress:
            for number, state in enumerate(self._states):  # The list grows meanwhile.
                for k, unit in enumerate(units):
                    for after, rate in unit.moves(state[k]):
                        moves[number, self._number((*state[:k], after, *state[k + 1 :]))].append(
                            rate
                        )
                for schedule, own in jumps.items():
                    tested = tuple(x.tested(y, schedule) for x, y in zip(units, state, strict=True))
                    own.update({} if tested == state else {number: self._number(tested)})
                progress.advance()
        self.size = size = len(self._states)
        self.rates = {(a, size if b < 0 else b): total(each) for (a, b), each in moves.items()}
        self.start: Row = tuple(total(starts[number]) for number in (*range(size), -1))
        """Of each working state, and last of having failed."""
        self.tests: Tests = {schedule: own for schedule, own in jumps.items() if own}

    def _vector(self, state: _State) -> Vector:
        return tuple(
            a for unit, own in zip(self._units, state, strict=True) for a in unit.states(own)
        )

    def _number(self, state: _State) -> int:
        """−1 if it has failed."""
        if state not in self._numbers:
            works = self._works(self._vector(state))
            self._numbers[state] = len(self._states) if works else -1
            if works:
                self._states.append(state)
                require_few(len(self._states), MAX_STATES, "floats")
        return self._numbers[state]

    def vectors(self) -> Iterator[Vector]:
        return map(self._vector, self._states)

    @property
    def exits(self) -> dict[int, Entry]:
        """The rate at which each state fails."""
        return {a: rate for (a, b), rate in self.rates.items() if b == self.size}

    def entries(self) -> set[Entry]:
        return {*self.rates.values(), *self.start, *(x for each in self.tests for x in each)}

    def may_never_fail(self) -> bool:
        moves = [*self.rates, *(move for own in self.tests.values() for move in own.items())]
        return len(reached(((b, a) for a, b in moves), [self.size])) <= self.size

    def copies(self, count: int) -> Alike:
        """Each is one binary component."""
        return Alike(Phases((*[1] * self.size, 0), self.rates, self.start), count, self.tests)


def units_of(
    structure: Structure, places: Vector, timeline: Timeline
) -> tuple[list[Unit], Callable[[Vector], int], list[Schedule]]:
    """For a module whose components have these places in the timeline: its units, its level as a
    function of their states, and the schedules of its tests.
    """
    own, alike = {i: k for k, i in enumerate(places)}, defaultdict(list)
    groups = [group for group in timeline.groups if group.members[0] in own]
    order = [i for group in groups for each in group.classes(timeline.kinds) for i in each]
    units: list[Unit] = [group.chain(timeline.processes, timeline.kinds) for group in groups]
    members, schedules = set(order), dict[Schedule, None]()
    for i, role in zip(places, structure.roles() if structure.monotone else places, strict=True):
        if i not in members:
            alike[role, timeline.kinds[i]].append(i)
    for (_, kind), each in alike.items():
        process = timeline.processes[kind]
        units.append(Alike(_phases(process, timeline.labels[kind]), len(each), process.tests()))
        schedules |= dict.fromkeys(process.tests())
        order += each
    positions = sorted(range(len(order)), key=lambda k: own[order[k]])
    return units, lambda x: structure.state(tuple(x[k] for k in positions)), list(schedules)


def _phases(process: Process, label: str) -> Phases:
    try:
        with inside(label):
            return process.phases()
    except LimitError:
        raise
    except InputError as error:
        raise InputError(f"{error}, so survival beside repair has no chain; {BOUNDS}") from None


def working_chain(
    structure: Structure, places: Vector, timeline: Timeline, level: int
) -> WorkingChain:
    units, state, schedules = units_of(structure, places, timeline)
    return WorkingChain(units, lambda vector: state(vector) >= level, schedules)
