"""Forms of a reliability polynomial that a paper can print, and the comparison of two."""

from dataclasses import dataclass
from math import comb
from typing import Any

import sympy
from flint import fmpz_poly

from ..algebra.betti import all_products_of
from ..algebra.errors import InputError, brief, one_of
from ..algebra.polynomials import Expr, expression_of
from ..systems import System
from ..systems.signatures import working_counts
from .display.tables import Table


def _working(system: Any, level: int | None) -> list[int]:
    """For i = 0..n, how many sets of i components keep the system at the level."""
    if not isinstance(system, System):
        raise InputError(f"this takes a System, not {brief(system)}")
    diagram = system.ideal(level)._diagram
    states = sorted({a for layer in diagram.layers for a in layer.exponents[1:]})
    if len(states) > 1:
        raise InputError(
            f"the level depends on the component states {states[0]} and {states[1]}, "
            "so one probability p does not describe it: use Model with iid"
        )
    counts = working_counts(diagram, [0] * len(system.names))
    return [counts.get((i,), 0) for i in range(len(system.names) + 1)]


def _in_powers(working: list[int]) -> fmpz_poly:
    """Σ_i working[i] · p^i · (1 − p)^(n − i)."""
    n = len(working) - 1
    shifted = fmpz_poly(working[::-1])(fmpz_poly([-1, 1]))
    return fmpz_poly([shifted[n - i] for i in range(n + 1)])


def read_symbol(given: Any, what: str) -> Expr:
    if not isinstance(given, str | sympy.Symbol):
        raise InputError(f"{what} must be a name or a symbol, not {brief(given)}")
    return sympy.Symbol(given) if isinstance(given, str) else given


def reliability_polynomial(
    system: System, level: int | None = None, basis: str = "power", *, p: Any = "p", q: Any = "q"
) -> Expr:
    """R_j for identical components that each work with probability p.

    The basis is "power", or "pq" for the products p^i q^(n − i) with q = 1 − p, whose
    coefficients count the working sets.

    >>> reliability_polynomial(k_out_of_n(2, 3))
    -2*p**3 + 3*p**2
    >>> reliability_polynomial(k_out_of_n(2, 3), basis="pq")
    p**3 + 3*p**2*q
    """
    working, variables = _working(system, level), [read_symbol(p, "p"), read_symbol(q, "q")]
    if one_of(basis, "basis", ["power", "pq"]) == "power":
        return expression_of(
            variables, (((i, 0), c) for i, c in enumerate(_in_powers(working).coeffs()))
        )
    return expression_of(variables, (((i, len(working) - 1 - i), c) for i, c in enumerate(working)))


def elementary_form(system: System, level: int | None = None) -> Expr:
    """R_j of a symmetric level, in the elementary symmetric polynomials e1, e2, ...

    They are those of the components' reliabilities, which may all differ.

    >>> elementary_form(k_out_of_n(2, 4))
    e2 - 2*e3 + 3*e4
    """
    working = _working(system, level)
    n, ideal = len(working) - 1, system.ideal(level)
    if ideal._diagram.layers and not (all_products_of(ideal) and len(ideal._diagram.layers) == n):
        raise InputError("the level is not symmetric: it matters which components work")
    powers = enumerate(_in_powers(working).coeffs())
    return sympy.Add(
        *(int(c) // comb(n, i) * (sympy.Symbol(f"e{i}") if i else 1) for i, c in powers)
    )


@dataclass(frozen=True, repr=False)
class Comparison:
    """What `compare` finds.

    `difference` is R_first − R_second in p, and `crossings` are the points in (0, 1) where it
    changes sign. `better` has "first", "second" or "equal" for each stretch between them.
    """

    difference: Expr
    crossings: tuple[Expr, ...]
    better: tuple[str, ...]

    def _table(self) -> Table:
        ends = (sympy.S.Zero, *self.crossings, sympy.S.One)
        return Table(
            ["p from", "to", "more reliable"], zip(ends, ends[1:], self.better, strict=False)
        )

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()


def compare(first: System, second: System, level: int | None = None) -> Comparison:
    """Which of two systems of identical components is the more reliable, and where, exactly.

    >>> found = compare(k_out_of_n(2, 3), k_out_of_n(1, 1))
    >>> found.crossings, found.better
    ((1/2,), ('second', 'first'))
    """
    gap = _in_powers(_working(first, level)) - _in_powers(_working(second, level))
    p, coefficients = sympy.Symbol("p"), [int(c) for c in gap.coeffs()]
    difference = expression_of([p], (((i,), c) for i, c in enumerate(coefficients)))
    if not coefficients:
        return Comparison(difference, (), ("equal",))
    crossings = []
    for factor, multiplicity in gap.factor()[1]:
        if multiplicity % 2:
            polynomial = sympy.Poly([int(c) for c in reversed(factor.coeffs())], p)
            inside = polynomial.intervals(inf=0, sup=1)
            below = len(polynomial.intervals(sup=0)) - (factor.degree() == 1 and factor[0] == 0)
            crossings += [sympy.rootof(polynomial, below + i) for i in range(len(inside))]
    crossings = sorted(x for x in crossings if x not in (0, 1))
    ahead = next(c for c in coefficients if c) > 0
    better = (("second", "first")[(ahead + i) % 2] for i in range(len(crossings) + 1))
    return Comparison(difference, tuple(crossings), tuple(better))
