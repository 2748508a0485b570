"""The first failure of independent modules in series: they survive together, so S = Π S_k.

Each module with repair has a working chain, and alike ones share it. All the others are one more
factor, whose survival is its reliability.
"""

import math
from collections import defaultdict
from collections.abc import Hashable
from functools import partial, reduce
from typing import NamedTuple

import sympy

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, LimitError
from ...algebra.support.polynomials import Expr
from ...systems.structures.module_tree import ModuleTree
from ...systems.structures.structure import Structure
from ..laws.clocks import on
from ..laws.law import Law
from ..laws.substitution import with_values
from ..laws.timeline import Timeline
from ..rings.arithmetic import Arithmetic, Element
from ..rings.floats import Inexact
from ..rings.rows import Entry, as_expression
from ..rings.shapes import shaped
from . import absorption
from .frequency import frequency, intensities
from .history import History, at_its_instant
from .solution import Solution
from .working_chain import MAX_STATES, WorkingChain, require_few, working_chain

_FEW_PHASES = 3  # With more, a short chain is far quicker than an integral.
_MOST_FOR_INTEGRALS = 150


class Fate(NamedTuple):
    """By some time."""

    survival: Element
    failure: Element
    density: Element

    def beside(self, other: "Fate") -> "Fate":
        """In series with it. Nothing is subtracted."""
        return Fate(
            self.survival * other.survival,
            self.failure + self.survival * other.failure,
            self.density * other.survival + self.survival * other.density,
        )


class SeriesLife:
    def __init__(self, history: History, level: int) -> None:
        self.history, self.level = history, level
        self.chains: list[tuple[WorkingChain, int]] = []
        """Each with the number of modules that have it."""
        self._rest = timeline = history.solution.timeline
        self._has_rest = True
        if timeline is not None and timeline.repaired:
            self._split(timeline)

    def _split(self, timeline: Timeline) -> None:
        tree = ModuleTree(self.history.solution.structure, [x.members for x in timeline.groups])
        alike: dict[Hashable, list[tuple[Structure, Vector]]] = defaultdict(list)
        others, self._has_rest = set(range(len(timeline.names))), False
        for module, places in map(tree.module, tree.series_factors()):
            kinds = tuple(timeline.kinds[i] for i in places)
            if any(timeline.processes[kind].repaired for kind in kinds):
                groups = (x for x in timeline.groups if x.members[0] in places)
                ties = tuple(
                    (tuple(map(places.index, x.members)), x.crews, x.factors) for x in groups
                )
                alike[module.key(), kinds, ties].append((module, places))
            else:
                others, self._has_rest = others.difference(places), True
        self.chains = [(working_chain(*x[0], timeline, self.level), len(x)) for x in alike.values()]
        self._rest = timeline.holding_up(others, ("without repair", self.level))

    def rest_at(self, law: Law, time: Entry) -> Solution:
        """The modules that have no repair, at that time, and in the ring that the law was given."""
        solution = self.history.solution
        if self._rest is None:
            then = with_values(law, {self.history.t.name: as_expression(time)})
            return solution.with_law(then.using(law.ring_given))
        return solution.with_law(on(law, self._rest.at(time)).checked())

    def ring_at(self, law: Law, time: Entry) -> Arithmetic:
        """It refuses floats while a symbol has no value."""
        if law.timeline is None:
            return self.rest_at(law, time).law.arithmetic
        return on(law, law.timeline.at(time)).arithmetic

    def closed_survival(self, time: Entry) -> Expr:
        rest = self.rest_at(self.history.solution.law, time).chance(self.level)
        factors = [absorption.closed_form(chain, time) ** count for chain, count in self.chains]
        return shaped(sympy.Mul(rest, *factors)) if factors else rest

    def closed_density(self, time: Entry) -> Expr:
        rest = self.rest_at(self.history.solution.law, time)
        found = Fate(rest.chance(self.level), 0, frequency(rest, self.level))
        for chain, count in self.chains:
            survival, density = (absorption.closed_form(chain, time, x) for x in (False, True))
            found = found.beside(
                Fate(survival**count, 0, count * density * survival ** (count - 1))
            )
        return shaped(found.density)

    def fate(self, law: Law, time: Entry, with_density: bool = False) -> Fate:
        """In floats, or in long floats."""
        rest = self.rest_at(law, time)
        chances, density = rest.chances(self.level), 0
        if with_density:
            density = intensities(rest.structure, at_its_instant(rest.law), self.level).total
        found = Fate(chances.chance(self.level), chances.chance(self.level, True), density)
        for number, (chain, count) in enumerate(self.chains):
            assert isinstance(chances.ring, Inexact)
            find = partial(absorption.in_floats, chain, time=time)
            own = Fate(*chances.ring.computed(("fate", self.level, number, time), find))
            found = reduce(Fate.beside, [own] * count, found)
        return found

    def chance(self, law: Law, time: Entry, failed: bool) -> Element:
        """Of no failure up to the time, or of one."""
        if not self.chains:
            return self.rest_at(law, time).chances(self.level).chance(self.level, failed)
        return self.ring_at(law, time).capped(self.fate(law, time)[failed])

    def whole_chain(self) -> WorkingChain | None:
        """That of the whole system, if it has one that is better than an integral."""
        timeline, exact = self.history.solution.timeline, self.history.solution.exact
        if timeline is None:
            return None
        is_long = any(process.phase_count() > _FEW_PHASES for process in timeline.processes)
        if not (self.chains or timeline.groups or is_long):
            return None
        try:
            return self._in_series()
        except LimitError:
            is_large = any(x.tests or x.size > _MOST_FOR_INTEGRALS for x, _ in self.chains)
            if self.chains and (exact or is_large):
                raise
        except InputError:  # A module without repair is no Markov process.
            pass
        return None

    def _in_series(self) -> WorkingChain:
        chains, structure = list(self.chains), self.history.solution.structure
        if self._has_rest and self._rest is not None:
            places = tuple(range(len(structure.max_states)))
            chains.append((working_chain(structure, places, self._rest, self.level), 1))
        if len(chains) == chains[0][1] == 1:
            return chains[0][0]
        sizes = (math.comb(chain.size + count - 1, count) for chain, count in chains)
        require_few(math.prod(sizes), MAX_STATES, "floats")
        schedules = dict.fromkeys(schedule for chain, _ in chains for schedule in chain.tests)
        return WorkingChain([chain.copies(count) for chain, count in chains], all, schedules)
