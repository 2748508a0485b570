"""The law of the components' states, as the engine sees it."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from flint import ctx

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.operations import irreducible, principal
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ...systems import System
from ..rings.arithmetic import Arithmetic, Element, Floats, LongFloats, Polynomials, Rationals
from ..rings.rows import Entry, Row, symbols_of

RowChange = Callable[[Row, str], Row]
"""(row, what it is the row of) -> the new row."""


class Law(ABC):
    """A law, bound to a system's components and to a ring."""

    associated = False

    def __init__(self, system: System, exact: bool) -> None:
        self.names, self.max_states, self.exact = system.names, system.max_states, exact
        self._cache: dict[Any, Any] = {}

    @abstractmethod
    def distinct_rows(self) -> Iterable[Row]:
        """The rows of probabilities that define the law."""

    @abstractmethod
    def _change_rows(self, change: RowChange) -> None: ...

    @abstractmethod
    def key(self) -> Any:
        """What two equal laws share."""

    @abstractmethod
    def probability(self, ideal: Diagram, outside: bool = False) -> Element:
        """That the state vector is in the ideal, or outside it. Never 1 minus the other."""

    @abstractmethod
    def event(self, inside: Sequence[Diagram], outside: Sequence[Diagram]) -> Element:
        """That the state vector is in all ideals of `inside`, and in none of `outside`."""

    @abstractmethod
    def mean_product(self, factors: Sequence[Element]) -> Element:
        """The expectation of Π_i factors[X_i]."""

    def at_least(self, vector: Vector) -> Element:
        return self.probability(principal({i: a for i, a in enumerate(vector) if a}))

    def at_most(self, vector: Vector) -> Element:
        above = {i: a + 1 for i, a in enumerate(vector) if a < self.max_states[i]}
        return self.probability(irreducible(above), outside=True)

    def entries(self) -> Iterator[Entry]:
        return (entry for row in self.distinct_rows() for entry in row)

    def _symbolic_entries(self) -> Iterable[Entry]:
        return (entry for entry in self.entries() if type(entry) is not Fraction)

    @cached_property
    def symbols(self) -> dict[str, Expr]:
        found: dict[str, Expr] = {}
        for entry in self._symbolic_entries():
            for symbol in symbols_of(entry):
                if found.setdefault(symbol.name, symbol) != symbol:
                    raise InputError(f"two symbols with other assumptions are both named {symbol}")
        return dict(sorted(found.items()))

    @cached_property
    def arithmetic(self) -> Arithmetic:
        if self.exact:
            entries = list(self._symbolic_entries())
            return Polynomials(entries) if entries else Rationals()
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
        derived = ("arithmetic", "one", "symbols")  # flint's polynomials do not pickle.
        return {k: v for k, v in vars(self).items() if k not in derived} | {"_cache": {}}

    def using(self, arithmetic: Arithmetic | None = None, exact: bool | None = None) -> Self:
        """The same law in another ring."""
        law = copy.copy(self)
        law.exact = self.exact if exact is None else exact
        if arithmetic is not None:
            law.arithmetic = arithmetic
        return law

    def changed(self, change: RowChange) -> Self:
        law = copy.copy(self)
        law._change_rows(change)
        return law

    @contextmanager
    def subtracting(self) -> Iterator[Self]:
        """The law in a ring where differences lose nothing."""
        if not self.arithmetic.in_floats:
            yield self
            return
        with ctx.workprec(LongFloats.BITS):
            yield self.using(LongFloats())


def component_label(names: Sequence[str], place: int) -> str:
    name = names[place]
    return f"component {place + 1} ({name if name.isprintable() else repr(name)})"
