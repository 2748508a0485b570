"""What a system delivers, and how that compares with a demand."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from ...algebra.support.errors import InputError, brief
from ...algebra.support.labelled import is_labelled
from ...algebra.support.rationals import Number, exact_number
from ...systems.structures.structure import scale_of
from ..rings.arithmetic import Element, Value
from ..routes.chances import Chances
from .needs import measure
from .solution import Solution

DemandLike: TypeAlias = Number | Mapping[Number, Number]
Demand = list[tuple[Fraction, Fraction]]
"""Each demand, with its share of the time."""


def read_demand(given: object, level: object = None) -> Demand:
    if level is not None:
        raise InputError("give a level or a demand, but not both")
    if is_labelled(given):
        given = dict(given.groupby(level=0).sum().items())  # type: ignore[attr-defined]
    pairs = given.items() if isinstance(given, Mapping) else [(given, 1)]
    what = "the demand, if it is no mapping from demands to weights,"
    read = [(exact_number(d, what), exact_number(w, f"the weight of {brief(d)}")) for d, w in pairs]
    whole = sum(weight for _, weight in read)
    if not whole or any(weight < 0 for _, weight in read):
        raise InputError("the demands' weights must not be negative, nor all 0")
    return [(demand, weight / whole) for demand, weight in read]


def _mixed(chances: Chances, terms: Iterable[tuple[Fraction, Element]]) -> Value:
    number, found = chances.ring.number, chances.ring.number(Fraction(0))
    for factor, chance in terms:
        found = found + number(factor) * chance if factor > 0 else found - number(-factor) * chance
    return chances.ring.result(found)


@measure()
def demand_met(solution: Solution, demand: Demand, below: bool) -> Value:
    """The chance that the performance meets the demand, or falls short."""
    scale, chances = scale_of(solution.structure), solution.chances()
    return _mixed(
        chances, ((share, chances.chance(bisect_left(scale, d), below)) for d, share in demand)
    )


@measure()
def expected_performance(solution: Solution) -> Value:
    chances = solution.chances()
    return _mixed(chances, zip(scale_of(solution.structure), chances.states(), strict=True))


@measure()
def expected_deficiency(solution: Solution, demand: Demand) -> Value:
    """The mean of max(demand − performance, 0)."""
    structure, chances = solution.structure, solution.chances()
    left, shares, weighted = sorted(demand), Fraction(0), Fraction(0)
    terms = []
    for state, performance in reversed(list(enumerate(scale_of(structure)))):
        while left and left[-1][0] > performance:
            wanted, share = left.pop()
            shares, weighted = shares + share, weighted + share * wanted
        if shares:
            terms.append((weighted - shares * performance, chances.state(state)))
    return _mixed(chances, terms)
