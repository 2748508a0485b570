"""The one owner of the working precision of flint and mpmath.

Each library keeps one precision for the whole process. So whatever needs another takes
turns here, and puts back what it found.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import flint
import mpmath

_TURN = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    with _TURN, flint.ctx.workprec(bits), mpmath.workprec(bits):
        yield
