"""The likeliest minimal cut sets, found without listing the rest."""

import math
from fractions import Fraction

import sympy

from ...algebra.support.arrays import Vector
from ...algebra.support.budget import require_within
from ...algebra.support.errors import InputError, whole_number
from ...algebra.support.progress import Progress
from ...algebra.support.results import as_result
from ..rings.arithmetic import Value
from ..rings.rows import (
    Entry,
    approximate,
    as_expression,
    read_entry,
    require_probability,
    symbols_of,
)
from . import needs
from .needs import measure
from .solution import Solution

_SLACK = 1e-9  # The search adds logarithms in floats. What lies this near is compared exactly.


def _as_fraction(entry: Entry) -> Fraction:
    if isinstance(entry, Fraction):
        return entry
    near = sympy.Rational(approximate(entry))
    return Fraction(near.p, near.q)


def _cost(chance: Fraction) -> float:
    return math.log(chance.denominator) - math.log(chance.numerator) if chance > 0 else math.inf


@measure(needs.independent)
def likeliest_cut_sets(
    solution: Solution, count: object, cutoff: object, max_order: object
) -> dict[tuple[str, ...], Value]:
    """The components of each cut set, with the chance that all of them have failed."""
    structure, law = solution.structure, solution.law
    if {structure.max_level, *structure.max_states} != {1}:
        raise InputError("cut sets with probabilities need a binary system")
    least = read_entry(0 if cutoff is None else cutoff, "the cut-off")
    if law.symbols or symbols_of(least):
        raise InputError(
            "to rank cut sets, every probability must be a number: give a mission time, "
            "or values by subs() or --set"
        )
    floor = _as_fraction(require_probability(least, "the cut-off"))
    most = None if count is None else whole_number(count, "count", 1)
    order = None if max_order is None else whole_number(max_order, "max_order")
    rows = law.own_rows()
    chances = [_as_fraction(row[0]) for row in rows]
    cuts = structure.cuts(1) if order is None else structure.short_cuts(order)
    found: list[tuple[Fraction, Vector]] = []
    with Progress("ranking the cut sets", most) as progress:
        for cost, members in cuts.by_cost(list(map(_cost, chances)), order):
            if len(found) == most or cost > _cost(floor) + _SLACK:
                break
            chance = math.prod((chances[i] for i in members), start=Fraction(1))
            if chance >= floor:
                found.append((chance, members))
                require_within("items", len(found), "cut sets", "a count, or a higher cut-off")
                progress.advance()
    found.sort(key=lambda each: (-each[0], len(each[1]), each[1]))

    def exactly(members: Vector) -> Value:
        return as_result(sympy.Mul(*(as_expression(rows[i][0]) for i in members)))

    return {
        tuple(law.names[i] for i in members): exactly(members) if law.exact else float(chance)
        for chance, members in found
    }
