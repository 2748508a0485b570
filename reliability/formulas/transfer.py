"""The generating function of a rule whose slices follow one another alike at every depth."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from flint import fmpq_mpoly

from ...algebra.support.arrays import Vector
from ...algebra.support.budget import require_steps, require_within
from ...algebra.support.progress import Progress
from ...systems.structures.thresholds import LineRule
from ..laws.law import Law
from ..rings.arithmetic import Polynomials
from ..routes.weights import numbered
from .characteristic import Packing, Walks
from .series_in_n import ROOT, RationalSeries, Z

_START, _CONSTANT = "start", "constant"
_TERMS_A_STATE = 25
_DENSE_ROWS = 6  # With so many moves from a state, elimination fills in.
_QUICK_STEPS = 10**7
_MOST_REFINEMENTS = 12  # A long chain of counts would need one for each state, and gain nothing.
Equation = dict[Hashable, fmpq_mpoly]
"""Σ coefficient · (the series from that state) = 0, where _CONSTANT stands for 1."""


def ring_of_series(law: Law) -> Polynomials:
    return Polynomials(law.entries(), [ROOT, Z], law.normal_rows())


def _listed(
    firsts: Mapping[Any, fmpq_mpoly],
    moves: Callable[[Any], Iterable[tuple[Hashable, fmpq_mpoly]]],
    counts: Callable[[Any], bool],
) -> Walks:
    numbers = {state: number for number, state in enumerate(firsts)}
    rows: list[dict[int, fmpq_mpoly]] = []
    with Progress("listing the states") as progress:
        for state in (states := list(firsts)):  # The list grows meanwhile.
            require_within("terms", _TERMS_A_STATE * len(rows), "terms in the transfer equations")
            row: dict[int, fmpq_mpoly] = {}
            for target, weight in moves(state):
                if not weight.is_zero():
                    if (number := numbers.setdefault(target, len(states))) == len(states):
                        states.append(target)
                    row[number] = row.get(number, 0) + weight
            rows.append(row)
            progress.advance()
    return Walks(dict(enumerate(firsts.values())), rows, list(map(counts, states)))


def _lumped(walks: Walks) -> Walks:
    """States with the same series become one, as mirror images do (Moore's refinement)."""

    def merged(row: Mapping[int, fmpq_mpoly]) -> dict[int, fmpq_mpoly]:
        sums: dict[int, fmpq_mpoly] = {}
        for state, weight in row.items():
            sums[classes[state]] = sums.get(classes[state], 0) + weight
        return sums

    leaders, classes = numbered(walks.counted)
    for _ in range(_MOST_REFINEMENTS):
        futures = [frozenset((c, str(x)) for c, x in merged(row).items()) for row in walks.rows]
        finer = numbered(zip(classes, futures, strict=True))
        if len(finer[0]) == len(leaders):
            rows = [merged(walks.rows[state]) for state in leaders]
            return Walks(merged(walks.firsts), rows, [walks.counted[state] for state in leaders])
        leaders, classes = finer
    return walks


def _after_the_first_move(walks: Walks, zero: fmpq_mpoly) -> tuple[fmpq_mpoly, Walks]:
    """The term for no move, and the walks from where the first move leads.

    A start that is never entered again drops out. Its moves may have a degree of their own, as
    those of a strip's first section do, and would hide that all the others have one degree.
    """
    firsts: dict[int, fmpq_mpoly] = {}
    for state, chance in walks.firsts.items():
        for target, weight in walks.rows[state].items():
            firsts[target] = firsts.get(target, zero) + chance * weight
    at_once = sum((x for state, x in walks.firsts.items() if walks.counted[state]), zero)
    return at_once, _listed(firsts, lambda x: walks.rows[x].items(), walks.counted.__getitem__)


def series_of(
    arithmetic: Polynomials,
    firsts: Mapping[Any, fmpq_mpoly],
    moves: Callable[[Any], Iterable[tuple[Hashable, fmpq_mpoly]]],
    counts: Callable[[Any], bool],
) -> RationalSeries:
    """Of the weight of the walks of n moves that end in a state that counts."""
    walks, z = _lumped(_listed(firsts, moves, counts)), arithmetic.number(Z)
    if sum(map(len, walks.rows)) > _DENSE_ROWS * len(walks.rows):
        at_once, later = _after_the_first_move(walks, z * 0)
        packing = Packing(later, z.context())
        if len(arithmetic.ring.generators) <= 3 or packing.steps < _QUICK_STEPS:
            require_steps(packing.steps, "the generating function", "a narrower strip, or numbers")
            top, bottom = packing.top_and_bottom(z)
            return RationalSeries.of(arithmetic, at_once * bottom + z * top, bottom)
    one = z**0
    equations: dict[Hashable, Equation] = {_START: {_START: -one}}
    equations[_START].update(walks.firsts.items())
    for state, row in enumerate(walks.rows):
        equation: Equation = {target: z * weight for target, weight in row.items()}
        equation[state] = equation.get(state, 0) - one
        equations[state] = equation | ({_CONSTANT: one} if walks.counted[state] else {})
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
