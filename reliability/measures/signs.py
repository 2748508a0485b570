"""The signs of formulas whose symbols are positive, and the cases in which they differ."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, combinations

import sympy

from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ..rings.quotients import Field
from ..rings.rows import as_entry, shown, sign

_MOST_CASES = 12


class _UndecidedError(Exception):
    """Its argument is the formula whose sign is wanted."""


def finds_none(what: str, cause: Expr) -> InputError:
    return InputError(
        f"relideal finds no closed form for {what}, because of {shown(cause)}: "
        "with exact=False it is found numerically"
    )


def positive_twins(formula: Expr) -> dict[Expr, Expr]:
    """For each of its symbols, one that sympy knows to be positive."""
    return {x: sympy.Dummy(positive=True) for x in formula.free_symbols}


def if_positive(formula: Expr) -> Expr:
    return formula.xreplace(positive_twins(formula))


class Signs:
    """What follows from some formulas being positive, as b − a is for `uniform(a, b)`."""

    def __init__(self, positive: Sequence[Expr]) -> None:
        pairs = map(sum, combinations(positive, 2))
        self._known = list(chain([sympy.S.Zero], positive, pairs))

    def _of_factor(self, factor: Expr) -> int | None:
        if not factor.free_symbols:
            return sign(as_entry(factor))
        for side in (1, -1):
            gaps = (if_positive(side * factor - each) for each in self._known)
            if any(gap.is_nonnegative for gap in gaps):
                return side
        return None

    def of(self, formula: Expr) -> int:
        field, found, open_factors = Field([formula]), 1, []
        for factor in field.factors(field.number(formula)):
            base, power = factor.as_base_exp() if factor.is_Pow else (factor, sympy.S.One)
            if power.is_odd and (own := self._of_factor(base)) is None:
                open_factors.append(base)
            elif power.is_odd:
                found *= own or 0
        if open_factors:
            raise _UndecidedError(found * open_factors[0])
        return found

    def compare(self, first: Expr, second: Expr) -> int:
        return self.of(first - second)


def _is_positive(gap: Expr) -> sympy.Rel:
    below = sympy.Add(*(-x for x in sympy.Add.make_args(gap) if x.could_extract_minus_sign()))
    return sympy.Lt(below, gap + below, evaluate=False)


def in_cases(find: Callable[[Signs], Expr], positive: Sequence[Expr], what: str) -> Expr:
    """What `find` gives; a Piecewise, where it asks for a sign that the symbols leave open."""
    asked: list[Expr] = []

    def cases(
        known: Sequence[Expr], conditions: Sequence[sympy.Rel]
    ) -> Iterator[tuple[Expr, Expr]]:
        try:
            yield find(Signs(known)), sympy.And(*conditions)
        except _UndecidedError as undecided:
            (gap,) = undecided.args
            asked.append(gap)
            if len(asked) >= _MOST_CASES:
                raise finds_none(what, asked[0]) from None
            yield from cases([*known, gap], [*conditions, _is_positive(gap)])
            yield from cases([*known, -gap], [*conditions, ~_is_positive(gap)])

    *first, (last, _) = cases(positive, [])
    return sympy.Piecewise(*first, (last, True))
