"""Formulas for a paper."""

from typing import Any, Protocol

import sympy

from ...algebra import Factored
from ...algebra.support.decimals import MAX_DECIMAL_DIGITS, decimal, decimal_latex
from ...algebra.support.errors import InputError, brief, whole_number
from ...algebra.support.polynomials import Expr
from ...algebra.support.powers import Power
from ...algebra.support.progress import shows_progress
from ...algebra.support.results import longest_bits
from ...algebra.typesetting import notation
from .pieces import Piece, pieces, signed_terms, whole

_SHOWN_BITS, _SHOWN_TERMS = 64, 6
_POINTS_A_CHARACTER, _MOST_ON_A_LINE = 4.4, 200


class Typeset(Protocol):
    """Anything that Jupyter can show as LaTeX, such as an ideal or a system."""

    def _repr_latex_(self) -> str: ...


def is_constant(value: Any) -> bool:
    """Whether a result is a finite number, rational or not."""
    if isinstance(value, float):
        return value - value == 0
    infinite = sympy.oo, -sympy.oo, sympy.nan, sympy.zoo
    return isinstance(value, sympy.Expr) and not value.free_symbols and not value.has(*infinite)


def is_long_number(value: Any) -> bool:
    if not isinstance(value, sympy.Expr) or not is_constant(value):
        return False
    longest = longest_bits(value)
    unwieldy = len(value.args) > _SHOWN_TERMS or value.has(sympy.CRootOf, Power)
    return longest > _SHOWN_BITS or unwieldy


def read_digits(digits: int | None) -> int | None:
    return None if digits is None else whole_number(digits, "digits", 1, MAX_DECIMAL_DIGITS)


def _lines(expression: Expr, width: int) -> list[str]:
    """The terms of a sum, filled into lines. A term that is too wide is broken too."""
    room, used, lines = width * _POINTS_A_CHARACTER, 0.0, [""]
    if len(expression.args) < _MOST_ON_A_LINE and whole(expression).width <= room:
        return [notation.latex(expression)]
    for sign, term in signed_terms(expression):
        first, *rest = [piece] if (piece := whole(term)).width <= room - 13 else pieces(term)
        opening = Piece(" ".join(x.latex for x in (*sign, first)), first.width + 13)
        for piece in (opening, *rest):
            if used and used + piece.width > room:
                lines.append("")
                used = 0
            lines[-1] += f" {piece.latex}"
            used += piece.width
    return [line.strip() for line in lines]


def aligned_rows(equations: list[tuple[str, Expr]], width: int) -> str:
    """The rows of an `aligned` block; the left sides are LaTeX."""
    rows = []
    for left, expression in equations:
        first, *others = _lines(expression, width)
        rows += [f"{left} &= {first}" if left else f"&{first}"]
        rows += [rf"&\quad {{}}{line}" for line in others]
    return " \\\\\n".join(rows)


@shows_progress
def latex(
    formula: Expr | float | Factored | Typeset, *, digits: int | None = None, width: int = 70
) -> str:
    r"""A result as LaTeX for math mode; names stay text. It needs amsmath.

    Parameters
    ----------
    formula : Expr, float, Factored, ideal or system
        What to typeset. A table has its own `latex`.
    digits : int, optional
        With it, numbers become decimals, correctly rounded to that many significant digits. By
        default they stay exact.
    width : int
        About how many characters of a formula go on a line. The default fits the article class.

    Returns
    -------
    str

    Raises
    ------
    InputError
        It is no formula, or `digits` or `width` is out of range.

    Examples
    --------
    >>> model = Model(k_out_of_n(2, 3), iid(["1/3", "2/3"]))
    >>> print(latex(model.reliability()), latex(model.reliability(), digits=5))
    \frac{20}{27} 0.74074
    """
    places, width = read_digits(digits), whole_number(width, "width", 10)
    if isinstance(formula, Factored):
        equations = [(notation.latex(name), part) for name, part in formula.definitions]
        body = aligned_rows([*equations, ("", formula.expression)], width)
    elif is_constant(formula) and (places or isinstance(formula, float)):
        return decimal_latex(decimal(formula, places) if places else notation.text(formula))
    elif isinstance(formula, sympy.Basic) and not isinstance(formula, sympy.Expr):
        return notation.latex(formula)
    elif isinstance(formula, sympy.Expr):
        body = aligned_rows([("", formula)], width)
    elif hasattr(formula, "_repr_latex_"):
        return str(formula._repr_latex_()).strip("$")
    else:
        raise InputError(
            f"latex takes a formula, not {brief(formula)}; a table has its own .latex()"
        )
    return f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}" if "\n" in body else body[1:]
