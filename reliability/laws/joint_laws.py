"""Any joint law of the components: a table, or a function P(X ≥ y)."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, product
from typing import Any

import numpy as np
import sympy

from ...algebra.diagrams.diagram import UNIT, Diagram
from ...algebra.diagrams.operations import principal, select
from ...algebra.ideals.hilbert import HilbertTerms
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import require_within
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import Progress
from ..rings.arithmetic import Arithmetic, Element, Expressions
from ..rings.quotients import cancelled, conditional
from ..rings.rows import (
    TOLERANCE,
    Entry,
    Row,
    as_expression,
    read_entry,
    require_probability,
    shown,
)
from .conditions import require_one_instant
from .law import Law, RowChange, symbols_in
from .written import LawTable

_CHECKED_VECTORS = 5000


class _Joint(Law):
    description = "a joint law"

    def table(self, count: int | None = None) -> LawTable:
        rows = []
        for i in Progress("finding each component's law").over(range(len(self.names))):
            reached = [principal({i: a} if a else {}) for a in range(self.max_states[i] + 1)]
            chances = [self.event([low], [high]) for low, high in pairwise(reached)]
            rows.append([*map(self.arithmetic.result, [*chances, self.probability(reached[-1])])])
        note = "The components depend on each other. These are their marginal laws."
        return LawTable.of_rows(self.names, rows, note)


class JointTable(_Joint):
    """The probability of each state vector that can occur."""

    def __init__(
        self,
        names: tuple[str, ...],
        max_states: Vector,
        exact: bool,
        vectors: Sequence[Vector],
        masses: Row,
    ) -> None:
        super().__init__(names, max_states, exact)
        self.vectors = np.array(vectors, dtype=np.int32).reshape(len(vectors), len(self.names))
        self.masses = masses

    def distinct_rows(self) -> Iterable[Row]:
        return [self.masses]

    def change_rows(self, change: RowChange) -> None:
        self.masses = change(self.masses, "the joint table")

    def given(self, states: Mapping[int, int]) -> Law:
        require_one_instant(self)
        kept = np.flatnonzero((self.vectors[:, list(states)] == list(states.values())).all(axis=1))
        if (masses := conditional([self.masses[k] for k in kept])) is None:
            raise self.impossible(states)
        return JointTable(self.names, self.max_states, self.exact, list(self.vectors[kept]), masses)

    def key(self) -> Any:
        pairs = zip(map(tuple, self.vectors.tolist()), self.masses, strict=True)
        return tuple(sorted(pair for pair in pairs if pair[1] != 0)), self.associated

    def saved(self) -> dict[str, Any]:
        pairs = zip(self.vectors.tolist(), self.masses, strict=True)
        declared = {"associated": True} if self.associated else {}
        return {"joint": [{"states": v, "probability": mass} for v, mass in pairs], **declared}

    def _members(self, ideal: Diagram) -> Array:
        nodes = np.full(len(self.vectors), ideal.root)
        for variable, exponents, children in ideal.layers:
            nodes = children[
                np.searchsorted(exponents, self.vectors[:, variable], "right") - 1, nodes
            ]
        return np.asarray(nodes == UNIT)

    def _mass(self, chosen: Array) -> Element:
        if "masses" not in self.known:
            self.known["masses"] = self.arithmetic.scaled(self.masses)
        masses, scale = self.known["masses"]
        return self.arithmetic.quotient(
            self.arithmetic.ends()[0] + masses[chosen].sum(axis=0), scale
        )

    def probability(self, ideal: Diagram, outside: bool = False) -> Element:
        return self._mass(self._members(ideal) != outside)

    def event(self, inside: Sequence[Diagram], outside: Sequence[Diagram]) -> Element:
        tests = [*map(self._members, inside), *(~self._members(ideal) for ideal in outside)]
        return self._mass(np.all(tests, axis=0))

    def mean_product(self, factors: Sequence[Element]) -> Element:
        return sum(
            math.prod((factors[a] for a in vector), start=self.arithmetic.number(mass))
            for vector, mass in zip(self.vectors.tolist(), self.masses, strict=True)
        )


class JointTails(_Joint):
    """A function y -> P(X ≥ y), which takes the place of x^y in the Hilbert numerator."""

    def __init__(
        self,
        names: tuple[str, ...],
        max_states: Vector,
        exact: bool,
        function: Callable[[Vector], Any],
    ) -> None:
        super().__init__(names, max_states, exact)
        self.function, self._probed = function, False
        if self.at_least((0,) * len(self.names)) != 1:
            raise InputError("the joint law must give P(X ≥ (0, ..., 0)) = 1")
        if math.prod(m + 1 for m in self.max_states[:20]) <= _CHECKED_VECTORS:
            self._require_law()

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_probed": False}

    def _box(self) -> Iterable[Vector]:
        return product(*(range(m + 1) for m in self.max_states))

    def _require_law(self) -> None:
        """Tails that fall in every coordinate can still give a vector a negative mass."""
        masses = np.array([self.at_least(y) for y in self._box()], dtype=object)
        masses = masses.reshape([m + 1 for m in self.max_states])
        for axis in range(masses.ndim):
            masses = -np.diff(masses, axis=axis, append=0)
        for vector, mass in zip(self._box(), masses.flat, strict=True):
            if mass.is_number and mass < -TOLERANCE:
                raise InputError(f"the joint law gives P(X = {vector}) = {shown(mass)}")

    @cached_property
    def arithmetic(self) -> Arithmetic:
        return Expressions(self.exact)

    def distinct_rows(self) -> Iterable[Row]:
        raise InputError("a joint law given as a function has no table to change, sweep or save")

    def change_rows(self, change: RowChange) -> None:
        self.distinct_rows()

    def free_rows(self) -> list[Row]:
        return []

    def symbolic_entries(self) -> Iterable[Entry]:
        """A function shows its symbols only where it is called: at each component alone,
        at ever more of them together, and wherever an answer has needed it.
        """
        best, count = self.max_states, len(self.max_states)
        if not self._probed:
            for i in Progress("looking for symbols").over(range(count)):
                self._tail(best[: i + 1] + (0,) * (count - i - 1))
                for a in range(1, best[i] + 1):
                    self._tail((0,) * i + (a,) + (0,) * (count - i - 1))
            self._probed = True
        return [entry for entry in self.known.values() if not isinstance(entry, Fraction)]

    @property
    def symbols(self) -> dict[str, Expr]:
        return symbols_in(self.symbolic_entries())

    def given(self, states: Mapping[int, int]) -> Law:
        require_one_instant(self)

        def with_the_condition(y: Vector) -> Expr:
            """P(X ≥ y and the condition), as x_i = a is x_i ≥ a but not x_i ≥ a + 1."""
            if any(y[i] > state for i, state in states.items()):
                return sympy.S.Zero
            least = {i: a for i, own in enumerate(y) if (a := states.get(i, own))}
            above = [principal({i: a + 1}) for i, a in states.items() if a < self.max_states[i]]
            return self.event([principal(least)], above)

        whole = cancelled(with_the_condition((0,) * len(self.names)))
        if whole == 0:
            raise self.impossible(states)
        return JointTails(
            self.names,
            self.max_states,
            self.exact,
            lambda y: cancelled(with_the_condition(y) / whole),
        )

    def key(self) -> Any:
        return self.function, self.associated

    def saved(self) -> dict[str, Any]:
        raise InputError("a joint law given as a function cannot be saved: give it as a table")

    def _tail(self, vector: Vector) -> Entry:
        if vector not in self.known:
            what = f"the joint law at {vector}"
            entry = require_probability(read_entry(self.function(vector), what), what)
            exactly_one = not any(vector) and isinstance(entry, Fraction) and entry > 1 - TOLERANCE
            self.known[vector] = Fraction(1) if exactly_one else entry
        return self.known[vector]

    def at_least(self, vector: Vector) -> Element:
        return as_expression(self._tail(vector))

    def probability(self, ideal: Diagram, outside: bool = False) -> Element:
        terms = HilbertTerms(ideal, len(self.names)).items()
        each = Progress("calling the joint law").over(terms)
        value = sympy.Add(*(coefficient * self.at_least(y) for y, coefficient in each))
        if value.is_number and not -TOLERANCE <= value <= 1 + TOLERANCE:
            raise InputError(f"the joint law is no law: it gives a probability of {shown(value)}")
        return 1 - value if outside else value  # Both are exact.

    def event(self, inside: Sequence[Diagram], outside: Sequence[Diagram]) -> Element:
        common = select(inside)
        if not outside:
            return self.probability(common)
        excluded = select([], outside).complement()
        return self.probability(common) - self.probability(select([common, excluded]))

    def mean_product(self, factors: Sequence[Element]) -> Element:
        require_within("terms", math.prod(m + 1 for m in self.max_states[:200]), "state vectors")
        gains = [factors[0], *(b - a for a, b in pairwise(factors))]
        return sympy.Add(*(self.at_least(y) * math.prod(gains[a] for a in y) for y in self._box()))
