"""pandas objects, known by what they have, so that pandas need not be imported.

A Series iterates like a list and drops its labels, and a DataFrame iterates over its headings.
"""

from itertools import pairwise
from numbers import Integral
from typing import Any


def is_labelled(value: object) -> bool:
    """Whether it is a Series or a DataFrame."""
    return hasattr(value, "iloc") and hasattr(value, "index")


def is_frame(value: object) -> bool:
    return is_labelled(value) and hasattr(value, "columns")


def labels_of(labelled: Any) -> list[Any]:
    return list(labelled.index.tolist())


def values_of(labelled: Any) -> list[Any]:
    """A Series' values, or a DataFrame's rows as Series."""
    if is_frame(labelled):
        return [labelled.iloc[i] for i in range(len(labelled))]
    # `tolist` would widen a float32, and 0.1 would no longer be 1/10.
    narrow = getattr(labelled.dtype, "kind", "") == "f" and labelled.dtype.itemsize < 8
    return list(labelled.to_numpy() if narrow else labelled.tolist())


def only_count(labels: list[Any]) -> bool:
    """Whether labels say nothing but the order in which they stand, as 0, 1, 2 do."""
    whole = all(isinstance(each, Integral) and not isinstance(each, bool) for each in labels)
    return whole and all(a < b for a, b in pairwise(labels))
