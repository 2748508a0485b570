"""A component's law in time. It gives closed forms, and evaluates itself in floats."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, Self

import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError, brief
from ...algebra.support.polynomials import Expr
from ...algebra.support.rationals import parse_number
from ..display.code_helpers import chain_entries
from ..rings.expressions import substituted, unparse
from ..rings.floats import Points, Values
from ..rings.rows import Entry, Row, as_entry, as_expression, read_entry, shown, sign, symbols_of
from .schedules import Tests

T = sympy.Symbol("t")
Time = Entry | None
"""An instant, or None for the steady state."""


class Condition(NamedTuple):
    """A quantity that must not be negative; if `strict`, nor 0."""

    quantity: Entry
    fault: str
    strict: bool = False


class Phases(NamedTuple):
    """A Markov process whose phase i is the component's state `states[i]`."""

    states: tuple[int, ...]
    rates: dict[tuple[int, int], Entry]
    start: Row


class Process(ABC):
    kind = ""
    """Its name in Python and in a model file."""
    best = 1
    repaired = False
    """Whether its state can rise."""
    takes_arrays = False
    """Whether its floats use each parameter just as it is, so that it may stand for many."""
    is_a_row = False
    """Whether it stands for a row of expressions, and equals that row."""

    def __init__(self, parameters: Mapping[str, Any]) -> None:
        """They are read when a model is made, so that an error can name the component."""
        self.parameters: dict[str, Entry] = dict(parameters)

    def fitted(self, best: int, what: str) -> Self:
        """Read and checked, for a component with the states 0..best."""
        if best != self.best:
            raise InputError(
                f"{what} has states 0..{best}, but {self.kind} gives 0..{self.best}; "
                "degrading takes a rate for each step down"
            )
        return self.changed(lambda given, name: read_entry(given, f"{what}: the {name}"), what)

    def symbols(self) -> set[Expr]:
        """Those of its parameters."""
        return set().union(*map(symbols_of, self.parameters.values()))

    def with_values(self, values: Mapping[str, Expr], what: str) -> Self:
        def change(entry: Entry, name: str) -> Entry:
            if not symbols_of(entry):
                return entry
            return read_entry(substituted(entry, values, f"the {name}"), f"the {name}")

        return self.changed(change, what)

    def dimension(self, parameter: str) -> int:
        """The power of time in a parameter's unit. By default, all but chances are rates."""
        return 0 if parameter.startswith("chance") else -1

    def rescaled(self, unit: Expr, clock: Expr) -> Self:
        """For a clock whose unit is so many of the present one."""
        return self.changed(lambda x, name: product(x, unit ** -self.dimension(name)), "its law")

    def changed(self, change: Callable[[Entry, str], Entry], what: str) -> Self:
        process = copy.copy(self)
        process.parameters = {name: change(each, name) for name, each in self.parameters.items()}
        for quantity, fault, strict in process.conditions():
            if sign(quantity) < 0 or (strict and not quantity):
                raise InputError(f"{what}: {fault}, in {process!r}")
        return process

    def conditions(self) -> Iterator[Condition]:
        """By default its parameters are rates."""
        for name, rate in self.parameters.items():
            yield Condition(rate, f"the {name} is negative")

    @abstractmethod
    def row(self, time: Time) -> Row:
        """P(X = a) for each state, in closed form."""

    @abstractmethod
    def intensities(self, time: Time) -> Row:
        """For a = 1..m, its failure intensity: the rate of falls from a or above to below a."""

    @abstractmethod
    def float_row(self, values: Values, time: Time) -> Array:
        """`row`, indexed [state, point], with all the digits of its small entries."""

    @abstractmethod
    def float_intensities(self, values: Values, time: Time) -> Array: ...

    def phases(self) -> Phases:
        raise InputError(f"{self!r} is no Markov process")

    def tests(self) -> Tests:
        return {}

    def until_next_test(self, tests_done: int, clock: Expr) -> "Process":
        """A process with no jump, which agrees with it while it has had so many tests."""
        return self

    def stays(self, start: Entry, end: Entry) -> tuple[Entry, Entry]:
        """Of a law with tests: the chances of being up, and down, throughout an interval."""
        raise InputError(f"{self!r} gives no bounds over an interval: ask for survival()")

    def with_share_of_rate(self, share: Entry) -> "Process | None":
        """With that share of its rate of failure, if it has one constant rate."""
        return None

    def without_delay(self) -> "tuple[Entry, Process]":
        """A time before which it cannot fail, and its law from then on."""
        return Fraction(0), self

    def variance(self) -> Expr | None:
        """Of a lifetime, if that has a closed form."""
        return None

    def mean(self) -> Expr | None:
        """Of a lifetime, if that has a closed form."""
        return None

    def code_row(self, time: Time) -> Row | None:
        """Expressions that lose no digits in floats; None if its phases serve better."""
        return self.row(time)

    def row_for_code(self, time: Time) -> Row:
        found = self.code_row(time)
        return found or chain_entries(*self.phases(), as_expression(time), self.best)

    def long_row(self, time: Time) -> Row | None:
        """For where floats underflow: a closed form, if one is quick to find."""
        return self.code_row(time)

    def long_intensities(self, time: Time) -> Row | None:
        try:
            return self.intensities(time) if self.long_row(time) else None
        except InputError:  # It is infinite.
            return None

    def phase_count(self) -> int:
        """Of a law that is given as a Markov process; else 0."""
        return 0

    def require_closed_form(self) -> None:
        """For an exact model."""
        return

    @property
    def has_closed_form(self) -> bool:
        try:
            self.require_closed_form()
        except InputError:
            return False
        return True

    def require_lifetime(self) -> None:
        """Its rows must hold for all of time."""
        return

    def require_history(self, until: Entry, points: Points) -> None:
        """They must hold up to that time, and not improve unless it is `repaired`."""
        return

    def require_steady(self) -> None:
        """It must have a known limit."""
        return

    def saved(self) -> Any:
        """As a model file writes it."""
        return {"law": self.kind, **self.parameters}

    def key(self) -> Hashable:
        return self.kind, tuple(self.parameters), tuple(self.parameters.values())

    def __repr__(self) -> str:
        return written_in_full(self.saved())


def written_in_full(value: Any) -> str:
    """So that it reads back equal: a number is a decimal only if that is exact."""
    if isinstance(value, dict):  # A law inside a law.
        pairs = (f"{key}={written_in_full(each)}" for key, each in value.items() if key != "law")
        return f"{value['law']}({', '.join(pairs)})"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(written_in_full, value))}]"
    if isinstance(value, Fraction) and parse_number(shown(value), "a number") == value:
        return shown(value)
    return (
        unparse(as_expression(value)) if isinstance(value, Fraction | sympy.Expr) else brief(value)
    )


def entries(expressions: Iterable[Any]) -> Row:
    return tuple(as_entry(sympy.sympify(each, strict=True)) for each in expressions)


def product(*factors: Entry) -> Entry:
    return as_entry(sympy.Mul(*map(as_expression, factors)))
