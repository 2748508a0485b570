"""The arrays and vectors that every part of the library passes around."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Vector = tuple[int, ...]


def objects(values: Iterable[object]) -> Array:
    """An array of ring elements; `np.array` would take a polynomial for a sequence."""
    return np.fromiter(values, dtype=object)
