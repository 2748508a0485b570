"""The law of the components' states. A law answers for itself; nothing asks for its class."""

import copy
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.operations import irreducible, principal
from ...algebra.ideals.factored import Sum
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, brief
from ...algebra.support.polynomials import Expr
from ..rings.arithmetic import Arithmetic, Element, Polynomials, Rationals
from ..rings.floats import Floats
from ..rings.free_rows import FreeRows
from ..rings.rows import Entry, Row, is_free, symbols_of
from ..routes.blocks import Block
from ..routes.weights import Weights, weights_of
from .timeline import Timeline
from .written import Saved, Shown

RowChange = Callable[[Row, str], Row]
"""(row, what it is the row of) -> the new row."""


class Law(Saved, Shown):
    """A law, bound to named components and to a ring. To the engine, it is a `Product`."""

    independent = False
    associated = False
    timeline: Timeline | None = None
    """The processes, if independent components change in time."""
    extremes: "tuple[Law, Law] | None" = None
    """If it describes an interval of time: the laws of the worst and the best states in it."""
    ring_given: Arithmetic | None = None
    """The ring that `using` has put in the place of its own."""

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
    def given(self, states: Mapping[int, int]) -> "Law":
        """The conditional law, with these components in these states."""

    def impossible(self, states: Mapping[int, int]) -> InputError:
        """The error for a condition that cannot hold."""
        return InputError(
            f"the condition {brief({self.names[i]: a for i, a in states.items()})} has the "
            "probability 0; to hold components there all the same, use system.given(...)"
        )

    def told_apart(self) -> "Law":
        """For a question about each member of a group, which may have counted them together."""
        return self

    def dependent_blocks(self) -> Sequence[Block]:
        return [Block(tuple(range(len(self.names))), self)]

    def own_rows(self) -> Sequence[Row]:
        """That of each component which is in no such block."""
        raise InputError("this needs independent components")

    @property
    def weights(self) -> Weights:
        if "weights" not in self.known:
            self.known["weights"] = self.find_weights()
        found: Weights = self.known["weights"]
        return found

    def find_weights(self) -> Weights:
        return weights_of(self.own_rows(), self.arithmetic)

    @abstractmethod
    def probability(self, ideal: Diagram, outside: bool = False) -> Element: ...

    @abstractmethod
    def event(self, inside: Sequence[Diagram], outside: Sequence[Diagram]) -> Element: ...

    @abstractmethod
    def mean_product(self, factors: Sequence[Element]) -> Element:
        """The expectation of Π_i factors[X_i]."""

    def nested_sums(
        self, ideal: Diagram, outside: bool, for_code: bool = False
    ) -> tuple[list[Sum], int]:
        """A probability as sums that never subtract, numbered from 2, and the number of its own."""
        raise InputError("the nested forms need independent or Markov components")

    def rows_in_line(self) -> tuple[Sequence[Row], Row | None]:
        """Of alike components in a line: a row and None, or a Markov matrix and its start."""
        raise InputError("a family needs iid(...), or markov(...) with one matrix")

    def free_rows(self) -> list[Row]:
        """The distinct rows such as [q, p], whose symbols are understood to make up the sum."""
        return list(dict.fromkeys(filter(is_free, self.distinct_rows()))) if self.symbols else []

    def normal_rows(self) -> FreeRows:
        """Those by which results get a normal form. Dependent components have one route only."""
        return FreeRows()

    def at_least(self, vector: Vector) -> Element:
        return self.probability(principal({i: a for i, a in enumerate(vector) if a}))

    def at_most(self, vector: Vector) -> Element:
        above = {i: a + 1 for i, a in enumerate(vector) if a < self.max_states[i]}
        return self.probability(irreducible(above), outside=True)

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
