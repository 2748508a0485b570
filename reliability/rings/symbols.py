"""The symbols P_{i,a} and p_{i,a}."""

import sympy

from ...algebra.support.errors import whole_number
from ...algebra.support.misuse import explains_misuse
from ...algebra.support.polynomials import Expr


@explains_misuse
def P(i: int, a: int) -> Expr:  # noqa: N802
    """The symbol for P(X_i ≥ a).

    Parameters
    ----------
    i : int
        The component, numbered from 1.
    a : int
        The state, from 1.

    Returns
    -------
    Symbol

    Raises
    ------
    InputError
        A number is out of range.

    Examples
    --------
    >>> Model(series("a", "b")).reliability() == P(1, 1) * P(2, 1)
    True
    """
    return sympy.Symbol(f"P_{whole_number(i, 'i', 1)}_{whole_number(a, 'a', 1)}")


@explains_misuse
def p(i: int, a: int) -> Expr:
    """The symbol for P(X_i = a).

    Parameters
    ----------
    i : int
        The component, numbered from 1.
    a : int
        The state, from 0.

    Returns
    -------
    Symbol

    Raises
    ------
    InputError
        A number is out of range.

    Examples
    --------
    >>> Model(parallel("a", "b"), state_symbols()).unreliability() == p(1, 0) * p(2, 0)
    True
    """
    return sympy.Symbol(f"p_{whole_number(i, 'i', 1)}_{whole_number(a, 'a')}")
