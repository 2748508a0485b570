"""What a system delivers, and how that compares with a demand."""

from bisect import bisect_left
from collections.abc import Iterable
from fractions import Fraction

from ...systems.structures.structure import scale_of
from ..rings.arithmetic import Element, Value
from ..routes.chances import Chances
from .demands import Demand
from .needs import measure
from .solution import Solution


def _mixed(chances: Chances, terms: Iterable[tuple[Fraction, Element]]) -> Value:
    number, found = chances.ring.number, chances.ring.number(Fraction(0))
    for factor, chance in terms:
        if factor.numerator > 0:  # A ring's numbers are not negative.
            found = found + number(factor) * chance
        else:
            found = found - number(-factor) * chance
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
