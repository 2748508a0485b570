"""The one owner of the working precision of flint and mpmath.

Each library keeps one precision for the whole process. So whatever changes it takes turns
here, and puts back what it found.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import flint
import mpmath
import sympy

_TURN = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """For flint's balls."""
    with _TURN, flint.ctx.workprec(bits):
        yield


@contextmanager
def own_mpmath(bits: int) -> Iterator[Any]:
    """mpmath's functions at a precision that neither sympy nor the user's code can change."""
    with _TURN:
        yield _context(bits)


@cache
def _context(bits: int) -> Any:
    context = mpmath.MPContext()
    context.prec = bits
    return context


def evalf(expression: sympy.Expr, digits: int, most: int = 100) -> sympy.Expr:
    """To `digits`, working with up to `most`. For many functions sympy sets mpmath's precision."""
    with _TURN:
        return expression.evalf(digits, maxn=most)
