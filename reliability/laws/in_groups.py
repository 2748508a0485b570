"""Components in time of which some form groups. Each group is one block of the law."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product as every
from operator import mul
from typing import Any, NoReturn

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.operations import select
from ...algebra.ideals.factored import Sum
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, LimitError, brief
from ...algebra.support.progress import Progress
from ..rings.arithmetic import Element
from ..rings.free_rows import FreeRows
from ..rings.rows import Entry, Row
from ..routes import flat
from ..routes.blocks import Block, Case
from ..routes.weights import Weights
from .groups import Group
from .in_time import InTime
from .law import Law
from .timeline import Timeline
from .written import LawTable

_MOST_CASES = 4096


class InGroups(InTime):
    description = "components in time, some of them in groups"
    independent = associated = False

    def __init__(self, timeline: Timeline, max_states: Vector, exact: bool) -> None:
        super().__init__(timeline, max_states, exact)
        self._members = {i for group in timeline.groups for i in group.members}
        self._alone = InTime(timeline.holding_up(self._members, "alone"), max_states, exact)
        """The other components."""
        self._chains: dict[Hashable, InTime] = {}

    def _chain_law(self, group: Group) -> InTime:
        """With the group's Markov chain as one component. Alike groups share it."""
        timeline = self.timeline
        chain = group.chain(timeline.processes, timeline.kinds)
        if (key := chain.key()) not in self._chains:
            name = self.names[group.members[0]]
            own = Timeline(
                (name,),
                [chain],
                [0],
                timeline.clock,
                timeline.instant,
                tag=key,
                first_place=group.members[0],
            )
            self._chains[key] = InTime(own, (chain.best,), self.exact)
        return self._chains[key]

    def _failure_rates(self, group: Group) -> Iterator[Entry]:
        chain = group.chain(self.timeline.processes, self.timeline.kinds)
        failed = range(len(group.members))
        return (chain.failure_rate(k, n) for k in range(len(chain.sizes)) for n in failed)

    def distinct_rows(self) -> Iterator[Row]:
        """Also the rates, so that its ring holds them."""
        yield from self._alone.distinct_rows()
        for group in self.timeline.groups:
            yield self._chain_law(group).rows[0]
            yield tuple(self._failure_rates(group))

    def normal_rows(self) -> FreeRows:
        return FreeRows()

    def _here(self, law: InTime) -> InTime:
        return law.using(self.arithmetic, self.exact)

    def find_weights(self) -> Weights:
        return self._here(self._alone).weights

    def with_intensities(self) -> tuple[InTime, list[Sequence[Element]]]:
        """Those of the members come from their blocks."""
        law: InTime = self
        if self.arithmetic.is_exact:
            alone = self._alone.timeline
            closed = alone.each(lambda process: process.intensities(alone.instant))
            law = self.using(self.exact_ring(entry for row in closed for entry in row))
            return law, alone.by_component([list(map(law.arithmetic.number, x)) for x in closed])
        return law, self._here(self._alone).with_intensities()[1]

    def cases(self, group: Group) -> list[Case]:
        """One for each phase of its chain."""
        if ("cases", group) not in self.known:
            ring, kinds = self.arithmetic, self.timeline.kinds
            chain, classes = group.chain(self.timeline.processes, kinds), group.classes(kinds)
            members, all_counts = [i for each in classes for i in each], chain.all_counts()
            number, found = cache(ring.number), []
            for counts, mass in zip(all_counts, self._masses(group, all_counts), strict=True):
                states = dict(zip(members, chain.states(counts), strict=True))
                rates = {
                    i: number(chain.failure_rate(k, sum(counts)))
                    for k, (each, count) in enumerate(zip(classes, counts, strict=True))
                    for i in each[count:]
                }
                found.append(Case(states, mass, rates))
            self.known["cases", group] = found
        cases: list[Case] = self.known["cases", group]
        return cases

    def _masses(self, group: Group, all_counts: list[Vector]) -> list[Element]:
        """With no priorities, its own chain serves finer classes too, by the hypergeometric law."""
        whole = next(x for x in self.timeline.groups if x.members == group.members)
        if group.has_priorities or group == whole:
            return self._here(self._chain_law(group)).weights.row_of(0)
        kinds, number = self.timeline.kinds, self.arithmetic.number
        coarse, fine = whole.classes(kinds), group.classes(kinds)
        phases = whole.chain(self.timeline.processes, kinds).all_counts()
        masses = dict(zip(phases, self._masses(whole, phases), strict=True))

        def mass(counts: Vector) -> Element:
            pairs = list(zip(fine, counts, strict=True))
            totals = tuple(sum(n for own, n in pairs if own[0] in each) for each in coarse)
            ways = math.prod(math.comb(len(own), n) for own, n in pairs)
            all_ways = math.prod(map(math.comb, map(len, coarse), totals))
            return masses[totals] * number(Fraction(ways, all_ways))

        return list(map(mass, all_counts))

    def dependent_blocks(self) -> Sequence[Block]:
        return [_GroupBlock(self, group) for group in self.timeline.groups]

    def told_apart(self) -> Law:
        """Formulas need the finest chains at once, since a ring must know them beforehand."""
        timeline = self.timeline
        groups = timeline.groups
        if self.exact and (timeline.instant is not None or timeline.parameters()):
            groups = tuple(x.singling_out(x.members) if x.has_priorities else x for x in groups)
        law = InGroups(
            replace(timeline, groups=groups, by_member=True), self.max_states, self.exact
        )
        return law if self.ring_given is None else law.using(self.ring_given)

    def probability(self, ideal: Diagram, outside: bool = False) -> Element:
        """By conditioning on every member that matters."""
        used = set(ideal.order)
        groups = [x for x in self.timeline.groups if not used.isdisjoint(x.members)]
        each = [self.cases(group.singling_out(used)) for group in groups]
        if math.prod(map(len, each)) > _MOST_CASES:
            raise LimitError(f"this needs over {_MOST_CASES:,} joint states of the groups' members")
        weights, found = self.weights, self.one * 0
        for cases in Progress("conditioning on the groups").over(list(every(*each))):
            states = {i: a for case in cases for i, a in case.states.items()}
            mass = math.prod((case.mass for case in cases), start=self.one)
            found = found + mass * flat.probability(weights.holding(states), ideal, outside)
        return found

    def event(self, inside: Sequence[Diagram], outside: Sequence[Diagram]) -> Element:
        return self.probability(select(inside, outside))

    def at_least(self, vector: Vector) -> Element:
        return Law.at_least(self, vector)

    def at_most(self, vector: Vector) -> Element:
        return Law.at_most(self, vector)

    def mean_product(self, factors: Sequence[Element]) -> Element:
        found = self.one
        for i in set(range(len(self.names))) - self._members:
            found *= sum(map(mul, self.weights.row_of(i), factors))
        for cases in map(self.cases, self.timeline.groups):
            found *= sum(x.mass * math.prod(factors[a] for a in x.states.values()) for x in cases)
        return found

    def nested_sums(
        self, ideal: Diagram, outside: bool, for_code: bool = False
    ) -> tuple[list[Sum], int]:
        return Law.nested_sums(self, ideal, outside)

    def as_rows(self) -> NoReturn:
        raise InputError(
            "with repair crews or a shared load, the rates must not depend on the time"
        )

    def given(self, states: Mapping[int, int]) -> InTime:
        """Of a member, it is a condition at the instant."""
        others = {i: a for i, a in states.items() if i not in self._members}
        timeline, groups = super().given(others).timeline, []
        for group in timeline.groups:
            seen = {i: states[i] for i in group.members if i in states}
            if any(seen.setdefault(i, a) != a for i, a in group.observed):
                raise self.impossible(states)
            groups.append(replace(group.singling_out(seen), observed=tuple(sorted(seen.items()))))
        law = InGroups(replace(timeline, groups=tuple(groups)), self.max_states, self.exact)
        for group in groups if self.exact or not law.symbols else ():
            if group.observed:
                law._chain_law(group).weights  # noqa: B018 (it refuses a probability of 0)
        return law

    def key(self) -> Any:
        groups = ((x.members, x.crews, x.factors, x.observed) for x in self.timeline.groups)
        return super().key(), tuple(sorted(groups, key=lambda each: each[0]))

    def saved_beside(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for group in self.timeline.groups:
            key, written = group.saved(self.names)
            found.setdefault(key, []).append(written)
        observed = {self.names[i]: a for x in self.timeline.groups for i, a in x.observed}
        return found | ({"given": observed} if observed else {})

    def table(self, count: int | None = None) -> LawTable:
        columns, rows, notes = super().table(count)
        groups = [group.description(self.names) for group in self.timeline.groups[:count]]
        given = self.saved_beside().get("given")
        return LawTable(
            columns, rows, (*groups, *notes, *([f"Given {brief(given)}."] if given else []))
        )


class _GroupBlock(Block):
    is_counted = True

    def __init__(self, law: InGroups, group: Group) -> None:
        super().__init__(group.members, law)
        self._law, self._group = law, group
        self._classes = group.classes(law.timeline.kinds)

    def case_count(self) -> int:
        return math.prod(len(each) + 1 for each in self._classes)

    def cases(self) -> list[Case]:
        return self._law.cases(self._group)

    def closer_looks(self) -> Iterator[tuple[list[Case], Vector]]:
        for each in self._classes if self._law.timeline.by_member else ():
            alike = [(i,) for i in each] if self._group.has_priorities else [each]
            for members in alike if len(each) > 1 else ():
                yield self._law.cases(self._group.singling_out(members[:1])), members
