"""What a system delivers, and how that compares with a demand."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from ...algebra.support.errors import InputError, brief
from ...algebra.support.labelled import is_labelled
from ...algebra.support.rationals import Number, exact_number
from ...systems.structures.structure import Structure, scale_of
from ..rings.arithmetic import Element
from ..routes.chances import Chances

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


def _mixed(chances: Chances, terms: Iterable[tuple[Fraction, Element]]) -> Element:
    number, found = chances.ring.number, chances.ring.number(Fraction(0))
    for factor, chance in terms:
        found = found + number(factor) * chance if factor > 0 else found - number(-factor) * chance
    return found


def meets(structure: Structure, chances: Chances, demand: Demand, below: bool) -> Element:
    """The chance that the performance meets the demand, or falls short."""
    scale = scale_of(structure)
    return _mixed(
        chances, ((share, chances.chance(bisect_left(scale, d), below)) for d, share in demand)
    )


def expected(structure: Structure, chances: Chances) -> Element:
    return _mixed(chances, zip(scale_of(structure), chances.states(), strict=True))


def deficiency(structure: Structure, chances: Chances, demand: Demand) -> Element:
    """The mean of max(demand − performance, 0)."""
    left, shares, weighted = sorted(demand), Fraction(0), Fraction(0)
    terms = []
    for state, performance in reversed(list(enumerate(scale_of(structure)))):
        while left and left[-1][0] > performance:
            wanted, share = left.pop()
            shares, weighted = shares + share, weighted + share * wanted
        if shares:
            terms.append((weighted - shares * performance, chances.state(state)))
    return _mixed(chances, terms)
