"""A result that is too long to look at, as its first terms and their number."""

import sympy
from sympy import Expr

from .layout import typeset
from .notation import text
from .printer import latex

_SHOWN_TERMS, _FIRST_TERMS = 40, 6


def _shortened(expression: Expr, math: bool) -> str | None:
    """On one line. None if it is short enough."""
    write, parts = latex if math else text, getattr(expression, "args", ())

    def inner(part: Expr) -> str:
        return _shortened(part, math) or write(part)

    rest = rf"\dots\text{{ ({len(parts):,} terms)}}" if math else f"... ({len(parts):,} terms)"
    if isinstance(expression, sympy.Max | sympy.Min):
        if sum(len(part.args) + 1 for part in parts) > _SHOWN_TERMS:
            first = [*map(inner, parts[:3]), *([rest] if len(parts) > 3 else [])]
            call = f"{type(expression).__name__.lower()}({', '.join(first)})"
            return f"\\{call}" if math else call
    elif len(parts) > _SHOWN_TERMS:
        return f"{write(expression.func(*parts[:_FIRST_TERMS]))} {rest}"
    elif isinstance(expression, sympy.Mul):
        top, bottom = sympy.fraction(expression)
        if bottom != 1 and max(len(top.args), len(bottom.args)) > _SHOWN_TERMS:
            top, bottom = inner(top), inner(bottom)
            return rf"\frac{{{top}}}{{{bottom}}}" if math else f"({top})/({bottom})"
    return None


def abridged(expression: Expr, math: bool = False) -> str:
    """As text or LaTeX: in full if it is short."""
    in_full = typeset if math and isinstance(expression, Expr) else latex if math else text
    return _shortened(expression, math) or in_full(expression)
