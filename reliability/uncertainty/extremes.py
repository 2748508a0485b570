"""The range of a reliability when each symbol lies in an interval."""

import math
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy

from ...algebra.diagrams.operations import is_subset
from ...algebra.diagrams.reduction import restricted
from ...algebra.support.balls import approximation
from ...algebra.support.errors import InputError, as_list, brief, warn
from ...algebra.support.labelled import is_labelled
from ...algebra.support.polynomials import Expr
from ...algebra.support.results import as_result
from ...systems.structures.structure import Structure
from ..laws.groups import constant_rates
from ..laws.independent import Independent
from ..laws.law import Law
from ..laws.substitution import in_terms_of, with_values
from ..measures.results import Bounds
from ..measures.solution import Solution
from ..rings.arithmetic import Value
from ..rings.rows import (
    as_entry,
    as_expression,
    difference,
    read_entry,
    shown,
    sign,
    symbols_of,
    total,
)
from .optimization import Box, direction, is_never_negative, least
from .ranges import constraints_of, require_no_loose_row
from .symbol_laws import name_of_symbol


class Enclosure(Bounds):
    """Bounds that hold, but that may not be reached."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"{super().__repr__()}, an enclosure"


def _read_box(law: Law, intervals: Any) -> dict[Expr, tuple[Expr, Expr]]:
    intervals = dict(intervals.items()) if is_labelled(intervals) else intervals
    if not isinstance(intervals, Mapping):
        raise InputError(
            f'give an interval for each symbol, as {{"p": (0.8, 0.9)}}, not {brief(intervals)}'
        )
    box = {}
    for key, given in intervals.items():
        what = f"the interval of {brief(name := name_of_symbol(key, law.symbols))}"
        ends = [read_entry(end, what) for end in as_list(given, what)]
        if len(ends) != 2 or any(map(symbols_of, ends)) or sign(difference(*ends[::-1])) < 0:
            raise InputError(f"{what} must be two numbers, the lower first, not {brief(given)}")
        box[law.symbols[name]] = as_expression(ends[0]), as_expression(ends[1])
    return box


def _require_valid(law: Law, box: Box) -> None:
    for quantity, fault in constraints_of(law):
        if not is_never_negative(quantity, box):
            value, is_sharp = least(quantity, box)
            if sign(as_entry(value)) < 0 and (is_sharp or value < -1e-9):
                raise InputError(
                    f"in these intervals {fault}: {shown(quantity)} can be {float(value):.3g}"
                )


def _effect(structure: Structure, level: int, i: int) -> int | None:
    """1 if the component never does harm by working, and −1 if it never helps."""
    if structure.monotone:
        return 1
    failed, working = (restricted(structure.reaching(level), i, state) for state in (0, 1))
    return 1 if is_subset(failed, working) else -1 if is_subset(working, failed) else None


def _directions(structure: Structure, law: Law, level: int, box: Box) -> dict[Expr, int]:
    """For the symbols that move the tails of all their components one way."""
    if not law.independent:
        return {}
    tails: dict[Expr, set[Expr | None]] = defaultdict(set)
    for i, row in enumerate(law.own_rows()):
        for x in set().union(*map(symbols_of, row)):
            side = _effect(structure, level, i)
            tails[x].update(
                side and side * as_expression(total(row[a:])) for a in range(1, len(row))
            )
    known = _of_rates(law, box) if structure.monotone else {}
    found = {
        x: known.get(x) or (None if None in each else direction(each, x, box))
        for x, each in tails.items()
    }
    return {x: side for x, side in found.items() if side}


def _of_rates(law: Law, box: Box) -> dict[Expr, int | None]:
    """Of two states, a lower rate of failure is better, and a higher rate of repair."""
    if (timeline := law.timeline) is None:
        return {}
    pairs = [(x, constant_rates(x)) for x in timeline.processes]
    gains = {
        as_expression(side * x)
        for _, rates in pairs
        if rates
        for side, x in zip((-1, 1), rates, strict=True)
    }
    others = set().union(
        *(x.symbols() for x, rates in pairs if not rates),
        symbols_of(timeline.instant or Fraction(0)),
    )
    return {x: direction(gains, x, box) for x in box.keys() - others}


def extremes(solution: Solution, level: int, intervals: object) -> Bounds:
    structure, box = solution.structure, _read_box(solution.law, intervals)
    law = in_terms_of(solution.law, [x.name for x in box])
    require_no_loose_row(law, [x.name for x in box], ())
    if left := [name for name, x in law.symbols.items() if x not in box]:
        raise InputError(f"{brief(left)} have no interval: give one, or a value by subs()")
    _require_valid(law, box)
    directions = _directions(structure, law, level, box)

    def end(side: int) -> tuple[Value, bool]:
        """The least for the side 1, and the greatest for −1."""
        fixed = {x.name: box[x][side * own < 0] for x, own in directions.items()}
        rest = with_values(law, fixed | {x.name: a for x, (a, b) in box.items() if a == b})
        if not rest.symbols:
            return solution.with_law(rest).chance(level), True
        if rest.independent:
            rest = Independent(rest.names, rest.max_states, True, rest.own_rows())
        chances = solution.with_law(rest.using(exact=True)).chances(level)
        # The smaller of the two chances has the digits.
        working, failing = (
            sympy.S(chances.ring.expanded(chances.chance(level, x))) for x in (False, True)
        )
        is_high = approximation(working.xreplace({x: sum(box[x]) / 2 for x in box}), 30) > 0.5
        value, is_sharp = least(-side * failing if is_high else side * working, box)
        value = side * value + (1 if is_high else 0)
        value = value if is_sharp else sympy.Min(1, sympy.Max(0, value))
        if solution.exact:
            return as_result(value), is_sharp
        if is_sharp:
            return float(value), True
        outward = math.nextafter(float(value), -side * 2)  # So that rounding keeps it a bound.
        return min(max(outward, 0.0), 1.0), False

    (lower, is_least), (upper, is_greatest) = end(1), end(-1)
    if is_least and is_greatest:
        return Bounds(lower, upper)
    warn("the reliability is not monotone in these symbols, and its extremes are only enclosed")
    return Enclosure(lower, upper)
