"""A probability nested as the system's modules are, as in e·(1 − (1 − a)(1 − b)).

This is Birnbaum and Esary's modular decomposition: the chances of a module's levels are those of a
component in the module around it.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import sympy

from ...algebra.support.budget import require_within
from ...algebra.support.errors import InputError, LimitError
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import Progress
from ...algebra.support.results import as_result
from ...systems.structures.counted import rank_of
from ...systems.structures.structure import Part, Structure
from ..laws.independent import Independent
from ..laws.law import Law
from ..rings.coefficients import shortest
from ..rings.rows import Row, as_expression, total
from ..rings.shapes import shaped
from ..routes import choice

_DEEPEST = 60  # sympy recurses on an expression.
_INSTEAD = 'form="factored"'


class _Split(NamedTuple):
    """The chances that a part is below a level, and that it reaches it."""

    below: Expr
    reached: Expr


_Splits = tuple[_Split, ...]
"""For each of a part's levels, from 1."""


def _of_row(row: Row) -> _Splits:
    sums = ((total(row[:a]), total(row[a:])) for a in range(1, len(row)))
    return tuple(_Split(*(shaped(as_expression(each)) for each in pair)) for pair in sums)


def _at(splits: _Splits, level: int) -> _Split:
    return splits[level - 1] if level <= len(splits) else _Split(sympy.S.One, sympy.S.Zero)


def _by_the_engine(structure: Structure, inputs: Sequence[_Splits]) -> _Splits:
    """As a polynomial in its inputs' chances of reaching their levels, or of missing them."""
    dummies = {each: [sympy.Dummy() for _ in each] for each in dict.fromkeys(inputs)}
    levels, names = range(1, structure.max_level + 1), tuple(map(str, range(len(inputs))))
    forms: list[list[_Split]] = []
    for side, tail in enumerate([lambda x: 1 - x, lambda x: x]):
        rows = {
            each: tuple(a - b for a, b in pairwise([sympy.S.One, *map(tail, own), sympy.S.Zero]))
            for each, own in dummies.items()
        }
        law = Independent(names, structure.max_states, True, [rows[each] for each in inputs])
        meanings = {
            x: s[side] for each in dummies for x, s in zip(dummies[each], each, strict=True)
        }
        chances = choice.chances(structure, law)
        found = ([chances.chance(j, below) for below in (True, False)] for j in levels)
        forms.append(
            [
                _Split(*(sympy.S(chances.ring.expanded(x)).xreplace(meanings) for x in pair))
                for pair in found
            ]
        )
    return tuple(
        _Split(shortest([missed.below, met.below]), shortest([met.reached, missed.reached]))
        for missed, met in zip(*forms, strict=True)
    )


def _of_module(structure: Structure, inputs: Sequence[_Splits]) -> _Splits:
    if structure.dual_of is not None:
        return _mirrored(_of_module(structure.dual_of, list(map(_mirrored, inputs))))
    if (modules := structure.all_modules()) is not None:
        return _nested(modules, inputs)
    rank, levels = rank_of(structure), range(1, structure.max_level + 1)
    if rank == len(inputs):
        products = (sympy.Mul(*(_at(each, j).reached for each in inputs)) for j in levels)
        return tuple(_Split(1 - each, each) for each in products)
    if rank == 1:
        products = (sympy.Mul(*(_at(each, j).below for each in inputs)) for j in levels)
        return tuple(_Split(each, 1 - each) for each in products)
    return _by_the_engine(structure, inputs)


def _mirrored(splits: _Splits) -> _Splits:
    """Those of M − φ."""
    return tuple(_Split(each.reached, each.below) for each in reversed(splits))


def _nested(modules: Sequence[Part], components: Sequence[_Splits]) -> _Splits:
    found, solve = list(components), cache(_of_module)
    measure = _measure()
    for structure, inputs in Progress("nesting the modules").over(modules):
        found.append(solve(structure, tuple(found[i] for i in inputs)))
        depths, sizes = zip(*(measure(x) for each in found[-1] for x in each), strict=True)
        require_within("terms", max(sizes), "terms in the modular form", _INSTEAD)
        if max(depths) > 2 * _DEEPEST:
            raise LimitError(f"the modules are nested over {_DEEPEST} deep: use {_INSTEAD}")
    return found[-1]


def _measure() -> Callable[[Expr], tuple[int, int]]:
    """A function for the depth of a formula and its terms in print, which visits a part once."""

    @cache
    def measure(formula: Expr) -> tuple[int, int]:
        depths, sizes = zip((0, 0), *map(measure, formula.args), strict=True)
        return 1 + max(depths), sum(sizes) + (len(formula.args) if formula.is_Add else 0)

    return measure


def modular(structure: Structure, law: Law, level: int, below: bool) -> Expr:
    if not law.independent:
        raise InputError("the modular form needs independent components")
    rows = law.own_rows()
    split = _of_module(structure, tuple(map(cache(_of_row), rows)))[level - 1]
    return as_result(split.below if below else split.reached)
