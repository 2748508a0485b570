"""Forms of a reliability polynomial that a paper can print."""

from math import comb

import sympy
from flint import fmpz_poly

from ...algebra.support.errors import InputError, brief, one_of
from ...algebra.support.polynomials import Expr, expression_of
from ...algebra.support.progress import shows_progress
from ...algebra.support.results import as_result
from ...systems.analysis import alike
from ...systems.structures.structure import Structure
from ...systems.system import System, no_system, structure_of


def _structure(system: System) -> Structure:
    if not isinstance(system, System):
        raise no_system(system, "this takes a System")
    return structure_of(system)


def polynomial_of(system: System, level: int | None) -> fmpz_poly:
    structure = _structure(system)
    return alike.polynomial(structure, structure.read_level(level))


def working_sets(system: System, level: int | None) -> list[int]:
    structure = _structure(system)
    return alike.working_sets(structure, structure.read_level(level))


def read_symbol(given: str | Expr, what: str) -> Expr:
    if not isinstance(given, str | sympy.Symbol):
        raise InputError(f"{what} must be a name or a symbol, not {brief(given)}")
    return sympy.Symbol(given) if isinstance(given, str) else given


@shows_progress
def reliability_polynomial(
    system: System,
    level: int | None = None,
    basis: str = "power",
    *,
    p: str | Expr = "p",
    q: str | Expr = "q",
) -> Expr:
    """R_j for identical components that each work with probability p.

    Parameters
    ----------
    system : System
        The structure.
    level : int, optional
        The level j, in 1..M. It may be left out where M = 1.
    basis : {"power", "pq"}
        The powers of p, or the products p^i q^(n − i) with q = 1 − p, whose coefficients count
        the working sets.
    p, q : str or Symbol
        The variables.

    Returns
    -------
    Expr

    Raises
    ------
    InputError
        The level is missing or out of range, or depends on two different states of the
        components.

    Examples
    --------
    >>> reliability_polynomial(k_out_of_n(2, 3))
    -2*p**3 + 3*p**2
    >>> reliability_polynomial(k_out_of_n(2, 3), basis="pq")
    p**3 + 3*p**2*q
    """
    variables = [read_symbol(p, "p"), read_symbol(q, "q")]
    if one_of(basis, "basis", ["power", "pq"]) == "power":
        terms = enumerate(polynomial_of(system, level).coeffs())
        return expression_of(variables[:1], (((i,), c) for i, c in terms))
    working = working_sets(system, level)
    return expression_of(variables, (((i, len(working) - 1 - i), c) for i, c in enumerate(working)))


@shows_progress
def elementary_form(system: System, level: int | None = None) -> Expr:
    """R_j of a symmetric level, in the elementary symmetric polynomials e1, e2, ...

    They are those of the components' reliabilities, which may all differ.

    Parameters
    ----------
    system : System
        The structure.
    level : int, optional
        The level j, in 1..M. It may be left out where M = 1.

    Returns
    -------
    Expr

    Raises
    ------
    InputError
        The level is missing or out of range, or it matters which components work.

    Examples
    --------
    >>> elementary_form(k_out_of_n(2, 4))
    e2 - 2*e3 + 3*e4
    """
    working = working_sets(system, level)
    n = len(working) - 1
    if any(count not in (0, comb(n, size)) for size, count in enumerate(working)):
        raise InputError("the level is not symmetric: it matters which components work")
    powers = enumerate(polynomial_of(system, level).coeffs())
    terms = (int(c) // comb(n, i) * (sympy.Symbol(f"e{i}") if i else 1) for i, c in powers)
    return as_result(sympy.Add(*terms))
