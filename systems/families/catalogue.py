"""All coherent systems of a few components, one of each shape.

A system is its truth table, as the bits of one integer. Its shape is the least table that a
permutation of its components gives.
"""

from collections.abc import Iterator

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.errors import LimitError, whole_number
from ...algebra.support.progress import Progress, shows_progress
from ..structures.components import read_names
from ..structures.path_lists import PathList
from ..system import System, system_of
from .path_vectors import Paths

MAX_ORDER = 6


def _where_works(i: int, n: int) -> np.uint64:
    """The bits of the vectors in which component i works."""
    return np.uint64(sum(1 << k for k in range(2**n) if k >> i & 1))


def _swaps(n: int) -> list[int]:
    """Swaps of i and i + 1 that lead through all permutations (Steinhaus, Johnson and Trotter)."""
    if n < 2:
        return []
    found: list[int] = []
    for turn, inner in enumerate([*_swaps(n - 1), None]):
        found += range(n - 1) if turn % 2 else range(n - 2, -1, -1)
        found += [] if inner is None else [inner + 1 - turn % 2]
    return found


def _shapes(tables: Array, n: int) -> Array:
    masks = [_where_works(i, n) & ~_where_works(i + 1, n) for i in range(n - 1)]
    least = tables.copy()
    for i in Progress("comparing shapes").over(_swaps(n)):
        moved = (tables ^ tables >> np.uint64(2**i)) & masks[i]
        tables = tables ^ moved ^ moved << np.uint64(2**i)
        np.minimum(least, tables, out=least)
    return np.unique(least)


def _joined(failed: Array, working: Array, n: int) -> Array:
    """The monotone tables with these halves, for the last of n components failed and working."""
    low, high = np.nonzero(failed[:, None] & ~working == 0)
    return np.asarray(failed[low] | working[high] << np.uint64(2 ** (n - 1)))


def _coherent_tables(n: int) -> list[int]:
    tables = np.array([0, 1], dtype=np.uint64)
    for count in range(1, n):
        tables = _joined(tables, tables, count)
    tables = _joined(tables, _shapes(tables, n - 1), n)
    weights = np.array([np.bitwise_count(tables & _where_works(i, n)) for i in range(n)])
    is_relevant = (2 * weights > np.bitwise_count(tables)).all(axis=0)
    # Each shape has a table whose last component stands in the most working vectors.
    found: list[int] = _shapes(
        tables[is_relevant & (weights[-1] == weights.max(axis=0))], n
    ).tolist()
    return sorted(found, key=lambda table: (table.bit_count(), table))


def _system(table: int, n: int) -> System:
    working = [k for k in range(2**n) if table >> k & 1]
    least = (
        k for k in working if not any(k >> i & 1 and table >> (k ^ 1 << i) & 1 for i in range(n))
    )
    paths = PathList.of(
        [[(n - 1 - i, 1) for i in range(n - 1, -1, -1) if k >> i & 1] for k in least]
    )
    return system_of(Paths([paths], (1,) * n), read_names(None, n))


@shows_progress
def coherent_systems(n: int) -> Iterator[System]:
    """One binary system of each shape in which all n components matter.

    There are 1, 2, 5, 20, 180 and 16,143 of them (OEIS A006602).

    Parameters
    ----------
    n : int
        From 1 to 6.

    Returns
    -------
    iterator of System
        By their number of working vectors: the series system first, and the parallel one last.

    Raises
    ------
    InputError
        n is no positive whole number.
    LimitError
        n is above 6.

    Examples
    --------
    >>> [system.minimal_path_sets() for system in coherent_systems(2)]
    [[('x1', 'x2')], [('x1',), ('x2',)]]
    """
    if (count := whole_number(n, "n", 1)) > MAX_ORDER:
        raise LimitError(
            f"the catalogue ends at n = {MAX_ORDER}: n = 7 has about 490 million systems"
        )
    return (_system(table, count) for table in _coherent_tables(count))
