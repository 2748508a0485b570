"""Formulas for a paper."""

from typing import Any, Protocol, Self

import sympy

from ...algebra.ideals.factored import Factored, factored_rows
from ...algebra.support.decimals import MAX_DECIMAL_DIGITS, decimal, decimal_latex
from ...algebra.support.definitions import Where
from ...algebra.support.errors import InputError, brief, whole_number
from ...algebra.support.polynomials import Expr
from ...algebra.support.powers import Power
from ...algebra.support.progress import shows_progress
from ...algebra.support.results import longest_bits
from ...algebra.support.roots import SumOverRoots
from ...algebra.typesetting import notation, printer
from ...algebra.typesetting.layout import equation_rows, typeset
from ...algebra.typesetting.lines import PAGE, aligned

_SHOWN_BITS, _SHOWN_TERMS = 64, 6
_POINTS_A_CHARACTER = PAGE / 70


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
    unwieldy = len(value.args) > _SHOWN_TERMS or value.has(sympy.CRootOf, Power, SumOverRoots)
    return longest > _SHOWN_BITS or unwieldy


def read_digits(digits: int | None) -> int | None:
    return None if digits is None else whole_number(digits, "digits", 1, MAX_DECIMAL_DIGITS)


class Mathematics(str):
    """A heading or a label that is mathematics: its plain text, which knows its LaTeX."""

    latex: str

    def __new__(cls, text: str, latex: str) -> Self:
        made = super().__new__(cls, text)
        made.latex = latex
        return made

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return str(self), self.latex


def mathematics_of(label: str) -> str | None:
    """Its LaTeX, if it is mathematics, as R_1 is."""
    return label.latex if isinstance(label, Mathematics) else notation.indexed_letter(label)


@shows_progress
def latex(
    formula: Expr | float | Factored | Typeset, *, digits: int | None = None, width: int = 70
) -> str:
    r"""A result as LaTeX for math mode; names stay text. It needs amsmath.

    A long formula is broken where an author would break it. What repeats, or is too wide, is named
    in a line that begins with "where".

    Parameters
    ----------
    formula : Expr, float, Factored, ideal or system
        What to typeset. A sympy `Eq` gives it a left side. A table has its own `latex`.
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
    places, room = read_digits(digits), whole_number(width, "width", 10) * _POINTS_A_CHARACTER
    if isinstance(formula, Where):
        formula = Factored(tuple(formula.args[0]), formula.args[1])
    if isinstance(formula, Factored):
        return aligned(factored_rows(formula, room))
    if is_constant(formula) and (places or isinstance(formula, float)):
        return decimal_latex(decimal(formula, places) if places else notation.text(formula))
    if isinstance(formula, sympy.Expr):
        return typeset(formula, room)
    if isinstance(formula, sympy.Eq):
        return aligned(equation_rows([(printer.latex(formula.lhs), formula.rhs)], room))
    if isinstance(formula, sympy.Basic):
        return printer.latex(formula)
    if hasattr(formula, "_repr_latex_"):
        return str(formula._repr_latex_()).strip("$")
    raise InputError(f"latex takes a formula, not {brief(formula)}; a table has its own .latex()")
