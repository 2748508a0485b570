"""The generating function of a rule whose slices follow one another alike at every depth."""

from collections.abc import Hashable, Sequence
from typing import Any

from flint import fmpq_mpoly

from ...algebra.support.arrays import Vector
from ...algebra.support.budget import require_within
from ...algebra.support.progress import Progress
from ...systems.structures.thresholds import LineRule
from ..rings.arithmetic import Polynomials
from ..rings.rows import Row
from .series_in_n import ROOT, RationalSeries, Z

_START, _CONSTANT = "start", "constant"
_TERMS_A_STATE = 25
Equation = dict[Hashable, fmpq_mpoly]
"""Σ coefficient · (the series from that state) = 0, where _CONSTANT stands for 1."""


def undecided_series(
    rule: LineRule, levels: Vector, rows: Sequence[Row], start: Row | None, counted: bool
) -> RationalSeries:
    """Of the chance that n components leave the rule undecided, and it ends as `counted`.

    The rule's exponent l stands for `levels[l − 1]`. `rows` is one row for independent
    components, or a Markov matrix, which `start` goes with.
    """
    arithmetic = Polynomials([e for row in (*rows, start or ()) for e in row], [ROOT, Z])
    z, one = arithmetic.number(Z), arithmetic.number(Z) ** 0
    weights = [[z * arithmetic.number(entry) for entry in row] for row in rows]
    exponents = [sum(a >= level for level in levels) for a in range(len(rows[0]))]
    firsts = enumerate([one] if start is None else map(arithmetic.number, start))
    equations: dict[Hashable, Equation] = {
        _START: {_START: -one, **{(rule.start, a): w for a, w in firsts if w != 0}}
    }
    waiting: list[Any] = [state for state in equations[_START] if state != _START]
    while waiting:
        state = slice_state, previous = waiting.pop()
        if state in equations:
            continue
        require_within("terms", _TERMS_A_STATE * len(equations), "terms in the transfer equations")
        equation = equations[state] = {state: -one}
        if rule.accepts(slice_state) == counted:
            equation[_CONSTANT] = one
        for a, weight in enumerate(weights[previous]):
            after = rule.successor(slice_state, exponents[a])
            if not isinstance(after, bool) and weight != 0:
                waiting.append(target := (after, 0 if start is None else a))
                equation[target] = equation.get(target, z * 0) + weight
    last = _eliminated(equations)
    return RationalSeries.of(arithmetic, -last.get(_CONSTANT, z * 0), last[_START])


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
