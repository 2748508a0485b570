"""Whether one arrangement is best for all probabilities, so that only their ranks matter.

Ordered chances are sums of gaps: p_i = g_0 + ... + g_i and 1 − p_i = g_{i+1} + ... + g_n, where no
gap is negative. So a difference of two reliabilities is never negative if it has no negative
coefficient in the gaps. By Pólya's theorem it may help to multiply it by their sum, which is 1.
"""

import math
import operator
from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate, islice, takewhile

import numpy as np
import sympy
from flint import fmpq, fmpz_mpoly, fmpz_mpoly_ctx

from ...algebra.diagrams.diagram import Layer, weighted_sum
from ...algebra.support.arrays import Array, Vector, objects
from ...algebra.support.errors import InputError, LimitError, brief
from ...algebra.support.polynomials import expression_of, rational
from ...algebra.support.progress import Progress, shows_progress
from ...systems.structures.structure import Structure
from ...systems.system import System, no_system, structure_of
from ..design.assignment import Arranger
from ..design.search import MOST_TIES
from ..rings.arithmetic import Element
from ..rings.rows import shown
from .verdicts import Reasons, Verdict, equation

_MOST_PLACES, _TRIALS, _SAMPLES, _POLYA_STEPS, _SHOWN_TERMS = 9, 24, 4000, 6, 12
_AT_ONCE = 500

Point = tuple[Fraction, ...]


def _trial_points(count: int, places: int) -> Array:
    """Rising chances, with gaps of every size. They are in ten-thousandths."""
    rng = np.random.default_rng(places)
    gaps = rng.gamma(rng.choice([0.15, 0.5, 2], (count, 1)), size=(count, places + 1)) + 1e-9
    gaps[:, [0, -1]] *= np.exp(rng.normal(0, 2, (count, 2)))
    chances = (gaps.cumsum(axis=1) / gaps.sum(axis=1, keepdims=True))[:, :-1]
    return np.asarray(chances * (10**4 - places - 1) + np.arange(1, places + 1), int)


class _Arrangements:
    """An arrangement gives each place a rank."""

    def __init__(self, structure: Structure, level: int) -> None:
        self.arranger, self._ideal = Arranger(structure, level), structure.reaching(level)
        self.count = len(structure.max_states)

    def best_at(self, point: Point) -> list[Vector]:
        found = self.arranger.best(
            [(1 - p, p) for p in (fmpq(*x.as_integer_ratio()) for x in point)]
        )
        if found.bound is not None:
            raise LimitError(
                "the best arrangement is not found within the limit: raise `limits(items=...)`"
            )
        return found.picks

    def value(self, order: Vector, chances: Sequence[Element], rests: Sequence[Element]) -> Element:
        """Its reliability, in the ring of these chances of working and of failing."""
        one = chances[0] + rests[0]

        def step(layer: Layer, below: Array) -> Array:
            rank = order[layer.variable]
            return weighted_sum(objects([rests[rank], chances[rank]]), layer, below)

        return self._ideal.padded(self.arranger.order).fold(objects([one * 0, one**0]), step)

    def at(self, order: Vector, point: Point) -> Fraction:
        found: Fraction = self.value(order, point, [1 - x for x in point])
        return found

    def rivals(self) -> Iterator[Vector]:
        """All those that neither a symmetry nor the order of importance rules out."""
        ordered, waiting = self.arranger.ordered(True), [dict[int, int]()]
        better = [{a for a, b in ordered if b == i} for i in range(self.count)]
        while waiting:  # The ranks are given out from the best down.
            ranks = waiting.pop()
            if len(ranks) == self.count:
                yield tuple(ranks[i] for i in range(self.count))
            free = (i for i in range(self.count) if i not in ranks and better[i] <= ranks.keys())
            waiting += [ranks | {i: self.count - 1 - len(ranks)} for i in free]

    @cached_property
    def _works(self) -> Array:
        """For each set of places, as a number whose bit i is place i."""
        vectors = ([k >> i & 1 for i in range(self.count)] for k in range(2**self.count))
        return np.array(list(map(self._ideal.contains, vectors)), dtype=float)

    def tables(self, orders: Sequence[Vector]) -> Array:
        """For each arrangement and each set of ranks, whether the system works on those parts."""
        bits = np.arange(2**self.count)[:, None] >> np.arange(self.count) & 1
        return np.asarray(self._works[bits[:, np.array(orders)] @ 2 ** np.arange(self.count)].T)

    @cached_property
    def in_gaps(self) -> tuple[list[fmpz_mpoly], list[fmpz_mpoly]]:
        """Each part's chances of working, and of failing."""
        gaps = fmpz_mpoly_ctx.get(("g", self.count + 1), "lex").gens()
        return list(accumulate(gaps))[:-1], list(accumulate(gaps[::-1]))[-2::-1]

    @cached_property
    def coefficients(self) -> Array:
        """For each set of ranks, those in the gaps of the chance that just these parts work."""
        products = [self.in_gaps[0][0] ** 0]
        for chance, rest in zip(*self.in_gaps, strict=True):
            products = [x * factor for factor in (rest, chance) for x in products]
        columns: dict[Hashable, int] = {}
        matrix = np.zeros((len(products), math.comb(2 * self.count, self.count)))
        for row, each in zip(matrix, Progress("writing in gaps").over(products), strict=True):
            row[[columns.setdefault(x, len(columns)) for x in each.monoms()]] = list(
                map(int, each.coeffs())
            )
        return matrix  # They are whole and small, so floats add them exactly.

    def gap(self, order: Vector, rival: Vector) -> fmpz_mpoly:
        found: fmpz_mpoly = self.value(order, *self.in_gaps) - self.value(rival, *self.in_gaps)
        return found


def _as_chances(point: Array) -> Point:
    return tuple(Fraction(x, 10**4) for x in point.tolist())


def _listed(point: Point) -> str:
    return f"({', '.join(map(shown, point))})"


def _doubtful_rivals(all_of: _Arrangements, order: Vector, rivals: list[Vector]) -> list[Vector]:
    """Those against which the difference has a negative coefficient."""
    own, found = all_of.tables([order]), []
    for first in Progress("comparing the arrangements").over(range(0, len(rivals), _AT_ONCE)):
        some = rivals[first : first + _AT_ONCE]
        least = ((own - all_of.tables(some)) @ all_of.coefficients).min(axis=1)
        found += [rival for rival, x in zip(some, least, strict=True) if x < 0]
    return found


def _point_against(all_of: _Arrangements, order: Vector, rivals: list[Vector]) -> Point | None:
    """One at which a rival is better, if sampling finds it."""
    points, masses = _trial_points(_SAMPLES, all_of.count), np.ones((1, _SAMPLES))
    for column in points.T / 10**4:
        masses = np.vstack([masses * (1 - column), masses * column])
    for first in range(0, len(rivals), _AT_ONCE):
        some = rivals[first : first + _AT_ONCE]
        gaps = (all_of.tables([order]) - all_of.tables(some)) @ masses
        k, sample = np.unravel_index(gaps.argmin(), gaps.shape)
        point = _as_chances(points[sample])
        if all_of.at(some[k], point) > all_of.at(order, point):
            return point
    return None


def _polya_power(all_of: _Arrangements, order: Vector, rival: Vector) -> int | None:
    gap, whole = all_of.gap(order, rival), all_of.in_gaps[0][0] + all_of.in_gaps[1][0]
    for power in range(1, _POLYA_STEPS + 1):
        if min((gap := gap * whole).coeffs()) >= 0:
            return power
    return None


def _proof(all_of: _Arrangements, order: Vector, rivals: list[Vector], power: int) -> Reasons:
    first = (
        f"The best arrangement gives the places the ranks {order}, where 0 is the least reliable."
    )
    if len(rivals) == 1:
        return [
            first,
            "A symmetry of the system, or a swap that puts the better part into the more critical "
            "place, leads to it from any other.",
        ]
    times = (
        f", once it is multiplied by the sum of the gaps to a power of at most {power}"
        if power
        else ""
    )
    reasons: Reasons = [
        first,
        f"Symmetries, and swaps that put the better part into the more critical place, leave "
        f"{len(rivals) - 1:,} "
        "rivals. Let g_0 be the least chance, each next g the gap to the next chance, and the "
        "last g "
        "the gap to 1. Against each rival, the difference D of the reliabilities is a polynomial "
        "in "
        f"these gaps that has no negative coefficient{times}.",
    ]
    nearest = min((x for x in rivals if x != order), key=lambda x: sum(map(operator.ne, x, order)))
    gaps, gap = sympy.symbols(f"g_:{all_of.count + 1}"), all_of.gap(order, nearest)
    number, factors = gap.factor()
    if not power and sum(len(x) for x, _ in factors) <= 3 * _SHOWN_TERMS:
        written = sympy.Mul(
            int(number), *(expression_of(gaps, x.terms()) ** int(k) for x, k in factors)
        )
        reasons += [f"Against {nearest}, for one:", [equation("D", written)]]
    return reasons


def _refutation(all_of: _Arrangements, first: Point, beaten: Mapping[Vector, Point]) -> Reasons:
    reasons: Reasons = [
        f"Ranks count from 0, for the least reliable. With the chances {_listed(first)}, the best "
        f"arrangements are {brief(list(beaten))}, and their images under the system's symmetries."
    ]
    for order, point in islice(beaten.items(), _SHOWN_TERMS):
        better = all_of.best_at(point)[0]
        gain = rational(all_of.at(better, point) - all_of.at(order, point))
        reasons += [
            f"With {_listed(point)}, the arrangement {better} beats {order} by",
            [equation("D", gain)],
        ]
    return reasons


@shows_progress
def invariant_assignment(system: System, level: int | None = None) -> Verdict:
    """Whether one arrangement of unlike components is best whatever their probabilities.

    Parameters
    ----------
    system : System
        A monotone system of binary components.
    level : int, optional
        The level j, in 1..M. It may be left out where M = 1.

    Returns
    -------
    Verdict
        If it holds, place i takes the part of rank `order[i]`, where 0 is the least reliable. If
        not, the witness is some lists of chances, and no arrangement is best for all of them. Past
        nine places, a true claim is mostly undecided; `order` is then the likely one.

    Raises
    ------
    InputError
        The system has negation, or a component has several states.
    LimitError
        There are too many places to find a best arrangement.

    Examples
    --------
    >>> invariant_assignment(consecutive(2, 5)).order in [(0, 4, 2, 3, 1), (1, 3, 2, 4, 0)]
    True
    """
    if not isinstance(system, System):
        raise no_system(system, "invariant_assignment takes a System")
    structure = structure_of(system)
    if set(structure.max_states) != {1}:
        raise InputError("only binary components are ranked by one chance")
    all_of = _Arrangements(structure, structure.read_level(level))
    claim: Reasons = [
        "One arrangement of the components is best, whatever their chances of working."
    ]
    rivals = list(islice(all_of.rivals(), None if all_of.count <= _MOST_PLACES else 2))
    if len(rivals) == 1:
        return Verdict(claim, True, _proof(all_of, rivals[0], rivals, 0), order=rivals[0])
    first = tuple(Fraction(100 * (i + 1) // (all_of.count + 1), 100) for i in range(all_of.count))
    candidates, beaten, undecided = all_of.best_at(first), {}, None
    points = list(map(_as_chances, _trial_points(_TRIALS, all_of.count)))
    best_value = cache(lambda point: all_of.at(all_of.best_at(point)[0], point))
    for order in candidates:
        against = next((x for x in points if best_value(x) > all_of.at(order, x)), None)
        if against is None and all_of.count <= _MOST_PLACES:
            doubtful = _doubtful_rivals(all_of, order, rivals)
            if (against := _point_against(all_of, order, doubtful)) is None:
                powers = list(takewhile(bool, (_polya_power(all_of, order, x) for x in doubtful)))
                if len(powers) == len(doubtful):
                    power = max(filter(None, powers), default=0)
                    return Verdict(claim, True, _proof(all_of, order, rivals, power), order=order)
        if against is None:
            undecided = undecided or order
        else:
            beaten[order] = against
    if undecided is None and len(candidates) < MOST_TIES:
        witness = tuple(tuple(map(rational, x)) for x in dict.fromkeys([first, *beaten.values()]))
        return Verdict(claim, False, _refutation(all_of, first, beaten), witness)
    words = f"The arrangement {undecided} was best in every trial, but no proof was found."
    return Verdict(claim, None, [words], order=undecided)
