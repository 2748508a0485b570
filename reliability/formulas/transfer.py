"""The generating function of a rule whose slices follow one another alike at every depth."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from flint import fmpq_mat, fmpq_mpoly, fmpq_poly

from ...algebra.support.arrays import Vector
from ...algebra.support.budget import require_steps, require_within
from ...algebra.support.progress import Progress
from ...systems.structures.thresholds import LineRule
from ..laws.law import Law
from ..rings.arithmetic import Polynomials
from .series_in_n import ROOT, RationalSeries, Z

_START, _CONSTANT = "start", "constant"
_TERMS_A_STATE = 25
_DENSE_ROWS = 8  # With so many moves from a state, elimination fills in.
Equation = dict[Hashable, fmpq_mpoly]
"""Σ coefficient · (the series from that state) = 0, where _CONSTANT stands for 1."""


def ring_of_series(law: Law) -> Polynomials:
    return Polynomials(law.entries(), [ROOT, Z], law.normal_rows())


def _by_characteristic_polynomial(
    arithmetic: Polynomials, equations: dict[Hashable, Equation]
) -> RationalSeries:
    """For plain numbers. The matrix gives the bottom, and the first terms give the top."""
    places = {state: place for place, state in enumerate(equations) if place}
    size, z = len(places), arithmetic.number(Z)
    matrix, column, first = fmpq_mat(size, size), fmpq_mat(size, 1), fmpq_mat(1, size)
    for state, equation in equations.items():
        for other, value in equation.items():
            number = (value + 1 if other == state else value)(1, 1)
            if state == _START and other != _START:
                first[0, places[other] - 1] = number
            elif state != _START and other == _CONSTANT:
                column[places[state] - 1, 0] = number
            elif state != _START:
                matrix[places[state] - 1, places[other] - 1] = number
    bottom, terms = fmpq_poly(matrix.charpoly().coeffs()[::-1]), []
    for _ in Progress("finding the first terms").over(range(size)):
        terms.append((first * column)[0, 0])
        column = matrix * column
    top = fmpq_poly((fmpq_poly(terms) * bottom).coeffs()[:size])
    common = top.gcd(bottom)
    parts = (
        sum((c * z**i for i, c in enumerate((x // common).coeffs())), z * 0) for x in (top, bottom)
    )
    return RationalSeries.of(arithmetic, *parts)


def series_of(
    arithmetic: Polynomials,
    firsts: Mapping[Any, fmpq_mpoly],
    moves: Callable[[Any], Iterable[tuple[Hashable, fmpq_mpoly]]],
    counts: Callable[[Any], bool],
) -> RationalSeries:
    """Of the weight of the walks of n moves that end in a state that counts."""
    z, one = arithmetic.number(Z), arithmetic.number(Z) ** 0
    numbers = len(arithmetic.ring.generators) == 2
    equations: dict[Hashable, Equation] = {_START: {_START: -one, **firsts}}
    waiting, size = list(firsts), 0
    with Progress("listing the states") as progress:
        while waiting:
            state = waiting.pop()
            if state in equations:
                continue
            require_within(
                "terms", _TERMS_A_STATE * len(equations), "terms in the transfer equations"
            )
            equation = equations[state] = {state: -one}
            if counts(state):
                equation[_CONSTANT] = one
            for target, weight in moves(state):
                if not weight.is_zero():
                    waiting.append(target)
                    equation[target] = equation.get(target, z * 0) + z * weight
            size += len(equation)
            progress.advance()
    if numbers and size > _DENSE_ROWS * len(equations):
        require_steps(len(equations) ** 3, "the generating function", "a narrower strip")
        return _by_characteristic_polynomial(arithmetic, equations)
    last = _eliminated(equations)
    return RationalSeries.of(arithmetic, -last.get(_CONSTANT, z * 0), last[_START])


def undecided_series(rule: LineRule, levels: Vector, law: Law, counted: bool) -> RationalSeries:
    """Of the chance that n components leave the rule undecided, and it ends as `counted`.

    The rule's exponent l stands for `levels[l − 1]`.
    """
    (rows, start), arithmetic = law.rows_in_line(), ring_of_series(law)
    weights = [list(map(arithmetic.number, row)) for row in rows]
    exponents = [sum(a >= level for level in levels) for a in range(len(rows[0]))]
    chances = enumerate(map(arithmetic.number, start or (Fraction(1),)))

    def moves(state: tuple[Hashable, int]) -> Iterator[tuple[Hashable, fmpq_mpoly]]:
        for a, weight in enumerate(weights[state[1]]):
            after = rule.successor(state[0], exponents[a])
            if not isinstance(after, bool):
                yield (after, 0 if start is None else a), weight

    firsts = {(rule.start, a): chance for a, chance in chances if chance != 0}
    return series_of(arithmetic, firsts, moves, lambda state: rule.accepts(state[0]) == counted)


def _eliminated(equations: dict[Hashable, Equation]) -> Equation:
    """Gaussian elimination without fractions. States with no loop go first: they divide by 1."""
    users: dict[Hashable, set[Hashable]] = {state: set() for state in (*equations, _CONSTANT)}
    for state, equation in equations.items():
        for other in equation.keys() - {state}:
            users[other].add(state)

    def cost(state: Hashable) -> tuple[bool, int]:
        unknowns = len(equations[state].keys() - {state, _CONSTANT})
        return len(equations[state][state]) > 1 and unknowns > 0, unknowns * len(users[state])

    with Progress("solving the transfer equations", len(equations)) as progress:
        while len(equations) > 1:
            state = min((state for state in equations if state != _START), key=cost)
            solved = equations.pop(state)
            pivot = solved.pop(state)
            for other in solved:
                users[other].discard(state)
            for user in users.pop(state):
                equations[user] = _without(equations[user], state, pivot, solved)
                for other in solved.keys() - {user}:
                    users[other].add(user)
            progress.advance()
    return equations[_START]


def _without(equation: Equation, state: Hashable, pivot: fmpq_mpoly, solved: Equation) -> Equation:
    factor = equation.pop(state)
    result = {other: value * pivot for other, value in equation.items()}
    for other, value in solved.items():
        result[other] = result.get(other, pivot * 0) - factor * value
    common = pivot * 0
    for value in sorted(result.values(), key=len):
        require_within("terms", len(value), "terms in the generating function", "numbers")
        common = common if common.is_one() else common.gcd(value)
    return {other: value / common for other, value in result.items()}
