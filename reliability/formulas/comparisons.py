"""Which of two systems of identical components is the more reliable."""

from dataclasses import dataclass
from itertools import cycle, islice

import sympy

from ...algebra.support.polynomials import Expr, expression_of, roots_between_0_and_1
from ...algebra.support.progress import methods_show_progress, shows_progress
from ...algebra.support.results import as_result
from ...systems import System
from ..display.tables import Table, as_html
from .forms import polynomial_of


@methods_show_progress
@dataclass(frozen=True, repr=False)
class Comparison:
    """What `compare` finds."""

    difference: Expr
    """R_first − R_second, as a polynomial in p."""
    crossings: tuple[Expr, ...]
    """The points in (0, 1) where it changes sign, rising."""
    better: tuple[str, ...]
    """For each stretch between them: "first", "second" or "equal"."""

    def _table(self) -> Table:
        ends = (sympy.S.Zero, *self.crossings, sympy.S.One)
        return Table(
            ["p from", "to", "more reliable"], zip(ends, ends[1:], self.better, strict=False)
        )

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return as_html(self._table())


@shows_progress
def compare(first: System, second: System, level: int | None = None) -> Comparison:
    """Which of two systems of identical components is the more reliable, and where, exactly.

    Parameters
    ----------
    first, second : System
        Every component of both works with the same probability p.
    level : int, optional
        The level j of both. It may be left out where M = 1.

    Returns
    -------
    Comparison

    Raises
    ------
    InputError
        The level is missing or out of range, or depends on two different states of the
        components.

    Examples
    --------
    >>> found = compare(k_out_of_n(2, 3), k_out_of_n(1, 1))
    >>> found.crossings, found.better
    ((1/2,), ('second', 'first'))
    """
    gap = polynomial_of(first, level) - polynomial_of(second, level)
    p, coefficients = sympy.Symbol("p"), [int(c) for c in gap.coeffs()]
    difference = expression_of([p], (((i,), c) for i, c in enumerate(coefficients)))
    if not coefficients:
        return Comparison(difference, (), ("equal",))
    changing = (factor for factor, multiplicity in gap.factor()[1] if multiplicity % 2)
    crossings = sorted(root for factor in changing for root in roots_between_0_and_1(factor, "p"))
    ahead = next(c for c in coefficients if c) > 0
    turns = cycle(["first", "second"] if ahead else ["second", "first"])
    better = islice(turns, len(crossings) + 1)
    return Comparison(difference, tuple(map(as_result, crossings)), tuple(better))
