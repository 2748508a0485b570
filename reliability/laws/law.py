"""The law of the components' states. A law answers for itself; nothing asks for its class."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Self

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.operations import irreducible, principal
from ...algebra.diagrams.reduction import restricted
from ...algebra.ideals.factored import Sum
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import Progress
from ...systems.analysis.classes import critical_at_state
from ...systems.structures.structure import Structure
from ..rings.arithmetic import Arithmetic, Element, Polynomials, Rationals
from ..rings.floats import Floats
from ..rings.free_rows import FreeRows
from ..rings.rows import Entry, Row, is_free, symbols_of
from ..routes.chances import Chances
from ..routes.flat import Critical, FlatChances
from .timeline import Timeline

DEPENDENT = "The components depend on each other. These are their marginal laws."
RowChange = Callable[[Row, str], Row]
"""(row, what it is the row of) -> the new row."""


class Effect(NamedTuple):
    """Of forcing one component to its worst or its best state."""

    birnbaum: Element
    at_worst: Element
    """The unreliability with the component in state 0."""
    at_best: Element
    saved: Element
    """The unreliability, less that at its best."""


class LawTable(NamedTuple):
    """What a law says of each component, for people to read."""

    columns: list[str]
    rows: list[tuple[Entry, ...]]
    notes: tuple[str, ...] = ()

    @classmethod
    def of_rows(
        cls, names: Sequence[str], rows: Sequence[Sequence[Entry]], *notes: str
    ) -> "LawTable":
        width = max(map(len, rows), default=0)
        padded = [
            (name, *row, *[""] * (width - len(row))) for name, row in zip(names, rows, strict=True)
        ]
        states = ["failed", "working"] if width == 2 else [f"state {a}" for a in range(width)]
        return cls(["component", *states], padded, notes)


class Law(ABC):
    """A law, bound to named components and to a ring."""

    description: str
    independent = False
    associated = False
    timeline: Timeline | None = None
    """The processes, if independent components change in time."""
    ring_given: Arithmetic | None = None
    """The ring that `using` has put in the place of its own."""
    over_interval = False
    """Whether it describes an interval of time, and so gives only bounds."""

    def __init__(self, names: tuple[str, ...], max_states: Vector, exact: bool) -> None:
        self.names, self.max_states, self.exact = names, max_states, exact
        self.known: dict[Hashable, Any] = {}
        """What has been worked out in this ring. A copy starts without it."""

    @abstractmethod
    def distinct_rows(self) -> Iterable[Row]:
        """The rows of probabilities that define the law."""

    @abstractmethod
    def change_rows(self, change: RowChange) -> None:
        """In place; `changed` calls it on a copy."""

    @abstractmethod
    def key(self) -> Any:
        """What two equal laws share."""

    @abstractmethod
    def saved(self) -> dict[str, Any]:
        """The [components] table of a model file, with the entries as they are."""

    @abstractmethod
    def probability(self, ideal: Diagram, outside: bool = False) -> Element:
        """That the state vector is in the ideal, or outside it. Never 1 minus the other."""

    @abstractmethod
    def event(self, inside: Sequence[Diagram], outside: Sequence[Diagram]) -> Element:
        """That the state vector is in all ideals of `inside`, and in none of `outside`."""

    @abstractmethod
    def mean_product(self, factors: Sequence[Element]) -> Element:
        """The expectation of Π_i factors[X_i]."""

    def chances(self, structure: Structure) -> Chances:
        """Dependent parts are no modules, and are not interchangeable: they need flat ideals."""
        return FlatChances(structure, self.arithmetic, self.probability, self.event)

    def critical_states(self, structure: Structure, level: int) -> list[Critical]:
        raise InputError("the gradient in the P_{i,a} needs independent components")

    def effects(self, structure: Structure, level: int) -> list[Effect]:
        """For each component. Forcing one leaves the law of the others as it was."""
        ideal = structure.reaching(level)
        failure, zero = self.probability(ideal, outside=True), self.one * 0
        effects = [Effect(zero, failure, failure, zero)] * len(self.names)
        with Progress("forcing each component", len(ideal.layers)) as progress:
            for i in ideal.order:
                worst, best = restricted(ideal, i, 0), restricted(ideal, i, self.max_states[i])
                at_worst, at_best = (self.probability(each, True) for each in (worst, best))
                birnbaum, saved = self.event([best], [worst]), self.event([best], [ideal])
                if not structure.monotone:  # Mending it can also do harm.
                    birnbaum -= self.event([worst], [best])
                    saved -= self.event([ideal], [best])
                effects[i] = Effect(birnbaum, at_worst, at_best, saved)
                progress.advance()
        return effects

    def in_cuts(self, structure: Structure, level: int) -> list[Element]:
        """For each component, the chance that a minimal cut that holds it occurs."""
        structure.require_monotone("fussell-vesely")
        shares = [self.one * 0] * len(self.names)
        with Progress("finding each component's cuts", len(self.names)) as progress:
            for i, cuts in structure.cuts(level).ideals_by_variable():
                shares[i] = self.probability(cuts.dual(self.max_states), outside=True)
                progress.advance()
        return shares

    def critical_at_state(self, structure: Structure, state: int) -> list[Element]:
        """For each component, the chance that the others are such that x_i = j ⇔ φ = j."""
        found = []
        with Progress("forcing each component", len(self.names)) as progress:
            for i in range(len(self.names)):
                found.append(self.event(*critical_at_state(structure, i, state)))
                progress.advance()
        return found

    def nested_sums(
        self, ideal: Diagram, outside: bool, for_code: bool = False
    ) -> tuple[list[Sum], int]:
        """A probability as sums that never subtract, numbered from 2, and the number of its own."""
        raise InputError("the nested forms need independent or Markov components")

    def rows_in_line(self) -> tuple[Sequence[Row], Row | None]:
        """Of alike components in a line: a row and None, or a Markov matrix and its start."""
        raise InputError("a family needs iid(...), or markov(...) with one matrix")

    def extremes(self) -> tuple["Law", "Law"]:
        """The laws of each component's worst and best state over an interval."""
        raise InputError(
            "interval bounds need components given by over_interval(...), or laws and a time `t`"
        )

    def table(self, count: int | None = None) -> LawTable:
        """Each component's own distribution. Independent ones can keep to the first so many."""
        rows = []
        for i in Progress("finding each component's law").over(range(len(self.names))):
            reached = [principal({i: a} if a else {}) for a in range(self.max_states[i] + 1)]
            chances = [self.event([low], [high]) for low, high in pairwise(reached)]
            rows.append([*map(self.arithmetic.result, [*chances, self.probability(reached[-1])])])
        return LawTable.of_rows(self.names, rows, DEPENDENT)

    def free_rows(self) -> list[Row]:
        """The distinct rows such as [q, p], whose symbols are understood to make up the sum."""
        return list(dict.fromkeys(filter(is_free, self.distinct_rows()))) if self.symbols else []

    def normal_rows(self) -> FreeRows:
        """Those by which results get a normal form. Dependent components have one route only."""
        return FreeRows()

    def typed_entries(self) -> Iterable[Entry]:
        """The probabilities that the user gave as expressions, and that no law vouches for."""
        return self.symbolic_entries()

    def own_rows(self) -> Sequence[Row] | None:
        """The row of each component, if they are independent."""
        return None

    def at_least(self, vector: Vector) -> Element:
        return self.probability(principal({i: a for i, a in enumerate(vector) if a}))

    def at_most(self, vector: Vector) -> Element:
        above = {i: a + 1 for i, a in enumerate(vector) if a < self.max_states[i]}
        return self.probability(irreducible(above), outside=True)

    def split(self, component: int, state: int) -> tuple[Element, Element]:
        """P(X < a) and P(X ≥ a), for a in 1..m."""
        tail = self.at_least(tuple(state if i == component else 0 for i in range(len(self.names))))
        return 1 - tail, tail

    def entries(self) -> Iterator[Entry]:
        return (entry for row in self.distinct_rows() for entry in row)

    def symbolic_entries(self) -> Iterable[Entry]:
        return (entry for entry in self.entries() if type(entry) is not Fraction)

    @cached_property
    def symbols(self) -> dict[str, Expr]:
        return symbols_in(self.symbolic_entries())

    @cached_property
    def arithmetic(self) -> Arithmetic:
        if self.exact:
            entries = list(self.symbolic_entries())
            return Polynomials(entries, free=self.normal_rows()) if entries else Rationals()
        if self.symbols:
            raise InputError(
                f"floats need a value for {', '.join(list(self.symbols)[:8])}: "
                "use subs() or sweep(), or --set NAME=VALUE in the command"
            )
        return Floats()

    @cached_property
    def one(self) -> Element:
        return self.arithmetic.number(Fraction(1))

    def __getstate__(self) -> dict[str, Any]:
        # flint's polynomials do not pickle.
        derived = ("arithmetic", "ring_given", "one", "symbols")
        return {k: v for k, v in vars(self).copy().items() if k not in derived} | {"known": {}}

    def using(self, arithmetic: Arithmetic | None = None, exact: bool | None = None) -> Self:
        """The same law in another ring."""
        if arithmetic is not None and arithmetic is vars(self).get("arithmetic"):
            return self
        law = copy.copy(self)
        law.exact = self.exact if exact is None else exact
        if arithmetic is not None:
            law.arithmetic = law.ring_given = arithmetic
        return law

    def changed(self, change: RowChange) -> Self:
        law = copy.copy(self)
        law.change_rows(change)
        return law

    @contextmanager
    def subtracting(self) -> Iterator[Self]:
        """The law in a ring where differences lose nothing, and nothing underflows."""
        with self.arithmetic.subtracting() as ring:
            yield self.using(ring)


def symbols_in(entries: Iterable[Entry]) -> dict[str, Expr]:
    found: dict[str, Expr] = {}
    for entry in entries:
        for symbol in symbols_of(entry):
            if found.setdefault(symbol.name, symbol) != symbol:
                raise InputError(f"two symbols with other assumptions are both named {symbol}")
    return dict(sorted(found.items()))
