"""The one owner of the working precision of flint and mpmath.

Each library keeps one precision for the whole process. So whatever changes it takes turns
here, and puts back what it found.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import flint
import sympy

_TURN = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """For flint's balls."""
    with _TURN, flint.ctx.workprec(bits):
        yield


def evalf(expression: sympy.Expr, digits: int, most: int = 100) -> sympy.Expr:
    """To `digits`, working with up to `most`. For many functions sympy sets mpmath's precision."""
    with _TURN:
        return expression.evalf(digits, maxn=most)
