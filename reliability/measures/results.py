"""What a model returns: plain tuples and mappings that also display as tables."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import sympy

from ...algebra.support.balls import approximation
from ...algebra.support.errors import unknown
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import methods_show_progress
from ...algebra.support.results import as_result
from ...systems.structures.components import name_in_key
from ..display.tables import Table, as_html, plain_cell
from ..rings.arithmetic import Value


@methods_show_progress
class Distribution(tuple[Value, ...]):
    """P(φ = j) for j = 0..M: a tuple that displays as a table in Jupyter.

    Examples
    --------
    >>> Model(k_out_of_n(2, 3), iid([0.1, 0.9])).distribution()
    (7/250, 243/250)
    """

    _scale: Callable[[], list[Expr] | None] | None = None

    def table(self) -> Table:
        """The states and their probabilities.

        Returns
        -------
        Table

        Examples
        --------
        >>> Model(k_out_of_n(2, 3), iid([0.1, 0.9])).distribution().table()
        state  probability
            0  7/250 = 0.028
            1  243/250 = 0.972
        """
        scale = None if self._scale is None else self._scale()
        if scale is None:
            return Table(["state", "probability"], enumerate(self))
        rows = zip(range(len(self)), self, scale, strict=True)
        return Table(["state", "probability", "performance"], rows)

    def __reduce__(self) -> tuple[object, ...]:
        # The performances travel with it, but not the system that they came from.
        scale = None if self._scale is None else self._scale()
        if scale is None:
            return Distribution, (tuple(self),)
        return distribution_of, (tuple(self), partial(list, scale))

    def __repr__(self) -> str:
        return f"({', '.join(map(plain_cell, self))})"

    def _repr_html_(self) -> str:
        return as_html(self.table())


def distribution_of(
    values: Iterable[Value], scale: Callable[[], list[Expr] | None]
) -> Distribution:
    """`scale` gives the performances of the states, if a table should ever need them."""
    found = Distribution(values)
    found._scale = scale
    return found


class Bounds(NamedTuple):
    """A (lower, upper) pair.

    Examples
    --------
    >>> Model(k_out_of_n(2, 3), iid([0.1, 0.9])).bounds(1, "min-max")
    Bounds(lower=81/100, upper=99/100)
    """

    lower: Value
    """The true value is at least this."""
    upper: Value
    """The true value is at most this."""

    def __repr__(self) -> str:
        return f"Bounds(lower={plain_cell(self.lower)}, upper={plain_cell(self.upper)})"

    def _repr_html_(self) -> str:
        return as_html(Table(["bound", "value"], [("lower", self.lower), ("upper", self.upper)]))


class IntervalBounds(NamedTuple):
    """Bounds on the chances of staying at or above a level throughout, and of staying below."""

    availability: Bounds
    """On the chance of staying at or above the level throughout."""
    unavailability: Bounds
    """On the chance of staying below it throughout."""

    def _repr_html_(self) -> str:
        rows = [("availability", *self.availability), ("unavailability", *self.unavailability)]
        return as_html(Table(["", "lower", "upper"], rows))


@methods_show_progress
class Importance(Mapping[str, Value]):
    """A read-only mapping, component name -> value, in component order.

    Examples
    --------
    >>> Model(series("a", "b"), tails([0.9, 0.8])).importance()
    {'a': 4/5, 'b': 9/10}
    """

    def __init__(self, measure: str, values: Mapping[str, Value]) -> None:
        self.measure, self._values = measure, dict(values)

    def __getitem__(self, key: str | int) -> Value:
        if (name := str(name_in_key(key))) not in self._values:
            raise KeyError(str(unknown("component", name, self._values)))
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def table(self) -> Table:
        """The components and their values.

        Returns
        -------
        Table

        Examples
        --------
        >>> Model(series("a", "b"), tails([0.9, 0.8])).importance().table()
        component  birnbaum
        a          4/5 = 0.8
        b          9/10 = 0.9
        """
        return Table(["component", self.measure], self._values.items())

    def __repr__(self) -> str:
        pairs = [f"{name!r}: {plain_cell(self[name])}" for name in list(self)[:30]]
        if len(self) > len(pairs):
            pairs.append(f"... {len(self):,} in all")
        return "{" + ", ".join(pairs) + "}"

    def _repr_html_(self) -> str:
        return as_html(self.table())


def _size(number: Value) -> Value:
    """sympy may not tell which of two close sums is the greater."""
    plain = isinstance(number, float | int) or number.is_Rational
    return number if plain else approximation(number, 2000)


def best_of(values: Iterable[Value], choose: Callable[..., Value]) -> Value:
    """The `max` or `min` of results; with symbols, as a formula."""
    distinct = list(dict.fromkeys(values))
    formulas = [value for value in distinct if getattr(value, "free_symbols", None)]
    numbers = [value for value in distinct if not getattr(value, "free_symbols", None)]
    candidates = [choose(numbers, key=_size), *formulas] if numbers else formulas
    if len(candidates) == 1:
        return candidates[0]
    return as_result((sympy.Max if choose is max else sympy.Min)(*candidates, evaluate=False))
