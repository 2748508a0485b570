"""Components in time that depend on each other, through repair crews or a shared load."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby
from typing import Any, Self

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, brief, shortened
from ...algebra.support.polynomials import Expr
from ..processes.joint_chain import JointChain
from ..processes.markov import MarkovProcess
from ..processes.process import Condition, Process, written_in_full
from ..rings.expressions import substituted
from ..rings.rows import Row, as_expression, read_entry, shown, sign
from ..routes.weights import numbered


@dataclass(frozen=True)
class Group:
    """The first `crews` failed members are under repair. With i failed, the others fail at
    `factors[i]` times their own rates.
    """

    members: Vector
    crews: int
    factors: Row
    roles: tuple[Hashable, ...]
    """Two members with one role and one process are counted together."""
    observed: tuple[tuple[int, int], ...] = ()
    """A condition at the instant: some members, each with its state."""

    @property
    def has_priorities(self) -> bool:
        """If not, alike members can change places without a change in their joint law."""
        return self.crews < len(self.members)

    def singling_out(self, members: Iterable[int]) -> Self:
        own = set(members)
        pairs = zip(self.members, self.roles, strict=True)
        return replace(self, roles=tuple(("alone", i) if i in own else x for i, x in pairs))

    def classes(self, kinds: Sequence[int]) -> list[Vector]:
        """With priorities, only neighbours in the order of repair are counted together."""
        labels = {i: (role, kinds[i]) for i, role in zip(self.members, self.roles, strict=True)}
        numbers = dict(zip(self.members, numbered(labels.values())[1], strict=True))
        order = (
            self.members if self.has_priorities else sorted(self.members, key=numbers.__getitem__)
        )
        return [tuple(run) for _, run in groupby(order, numbers.__getitem__)]

    def chain(self, processes: Sequence[Process], kinds: Sequence[int]) -> JointChain:
        classes, states = self.classes(kinds), dict(self.observed)
        rates = [constant_rates(processes[kinds[each[0]]]) or () for each in classes]
        observed = {k: 1 - states[each[0]] for k, each in enumerate(classes) if each[0] in states}
        return JointChain(tuple(map(len, classes)), rates, self.crews, self.factors, observed)

    def conditions(self) -> Iterator[Condition]:
        return (Condition(factor, "a factor of its load is negative") for factor in self.factors)

    def with_values(self, values: Mapping[str, Expr], what: str) -> Self:
        factors = (substituted(as_expression(each), values, what) for each in self.factors)
        return replace(self, factors=read_factors(factors, what))

    def saved(self, names: Sequence[str]) -> tuple[str, dict[str, Any]]:
        """The key of its list in a model file, and its entry there."""
        written = {"names": [names[i] for i in self.members]}
        if self.has_priorities:
            return "repair_crews", {**written, "crews": self.crews}
        return "load_sharing", {**written, "factors": self.factors}

    def description(self, names: Sequence[str]) -> str:
        members = brief([names[i] for i in self.members])
        if self.has_priorities:
            return f"{members} share {self.crews} repair crew{'s' * (self.crews > 1)}."
        return (
            f"{members} share a load, with the factors {shortened(written_in_full(self.factors))}."
        )


def constant_rates(process: Process) -> Row | None:
    """Of failure and of repair, if it is a Markov process of two states that starts up."""
    if not isinstance(process, MarkovProcess):
        return None
    states, rates, start = process.phases()
    if (states, start) != ((0, 1), (0, 1)):
        return None
    return rates.get((1, 0), Fraction(0)), rates.get((0, 1), Fraction(0))


def read_factors(given: Iterable[object], what: str) -> Row:
    factors = tuple(read_entry(x, f"{what}: factor {i}") for i, x in enumerate(given))
    for factor in factors:
        if sign(factor) < 0:
            raise InputError(f"{what}: a factor of its load is negative: {shown(factor)}")
    return factors
