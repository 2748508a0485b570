"""k-out-of-n systems."""

from collections.abc import Hashable, Sequence
from itertools import accumulate
from typing import NamedTuple

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import one_of
from ...algebra.support.misuse import explains_misuse
from ..structures.components import read_count, read_max_states, read_names
from ..structures.counted import KOutOfN
from ..structures.thresholds import read_thresholds
from ..system import System, system_of


@explains_misuse
def k_out_of_n(
    k: int | Sequence[int],
    n: int,
    kind: str = "G",
    *,
    max_state: int | None = None,
    names: Sequence[str] | None = None,
) -> System:
    """The multi-state k-out-of-n system.

    G (Huang, Zuo and Wu): φ ≥ j if, for some l ≥ j, at least k_l components are in state
    l or above. F (Zuo and Tian): if, for some l ≥ j, fewer than k_l are below l. With one
    k, G is the system of El-Neweihi et al. and of Boedigheimer and Kapur.

    Parameters
    ----------
    k : int or list of int
        The threshold of each level 1..M, or one for all levels.
    n : int
        The number of components.
    kind : {"G", "F"}
        Whether k counts the good components or the failed ones.
    max_state : int, optional
        The best state M, if one threshold serves all levels; by default 1.
    names : list of str, optional
        The components' names; by default x1, x2, ...

    Returns
    -------
    System

    Raises
    ------
    InputError
        A threshold is not in 1..n, or the arguments disagree on a number.

    Examples
    --------
    >>> k_out_of_n(2, n=3, max_state=2).ideal(2)
    <x1**2*x2**2, x1**2*x3**2, x2**2*x3**2>
    >>> k_out_of_n([1, 2], n=2, kind="F").ideal(1)
    <x1**2, x1*x2, x2**2>
    """
    n = read_count(n)
    given = read_thresholds(k, n, max_state)
    needed = given if one_of(kind, "kind", "GF") == "G" else equivalent_k(given, n)
    known, best = read_names(names, n), read_max_states(len(given), n)
    return system_of(KOutOfN(needed, best, kind), known)


@explains_misuse
def equivalent_k(k: int | Sequence[int], n: int) -> tuple[int, ...]:
    """The thresholds n − k_l + 1 that give the same system of the other kind, G or F.

    Parameters
    ----------
    k : int or list of int
        The threshold of each level.
    n : int
        The number of components.

    Returns
    -------
    tuple of int

    Raises
    ------
    InputError
        A threshold is not in 1..n.

    Examples
    --------
    >>> k_out_of_n([3, 2, 2], 3) == k_out_of_n(equivalent_k([3, 2, 2], 3), 3, kind="F")
    True
    """
    return tuple(n - each + 1 for each in read_thresholds(k, read_count(n), None))


class CountRule(NamedTuple):
    """The slices with n left open, where no need can be given up for lack of components.

    A state counts down, for each exponent l, those that reach it (G) or fall short (F).
    """

    start: Vector
    kind: str

    def successor(self, needs: Vector, exponent: int) -> Hashable:
        good = self.kind == "G"
        after = [max(r - ((exponent >= level) == good), 0) for level, r in enumerate(needs, 1)]
        after = list(accumulate(after, min if good else max))
        return tuple(after) if after[-1] else good

    def accepts(self, needs: Vector) -> bool:
        return self.kind == "F"
