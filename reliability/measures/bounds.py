"""Bounds on a level, from its minimal paths and cuts."""

import math
from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import Any

import numpy as np
import sympy

from ...algebra import MonomialIdeal
from ...algebra.diagrams.diagram import Diagram, Layer
from ...algebra.resolutions import betti, multidegrees
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.errors import InputError, LimitError, one_of, whole_number
from ...systems import System
from ..laws.independent import Independent
from ..laws.law import Law
from ..rings.arithmetic import Element, Polynomials
from .results import Bounds, best_of

TRUNCATIONS = ("inclusion-exclusion", "mayer-vietoris", "betti")
METHODS = ("series-parallel", "min-max", "path-cut", *TRUNCATIONS)
SIDES = ("paths", "cuts")


def bounds(system: System, law: Law, level: int, method: str, order: Any, side: Any) -> Bounds:
    one_of(method, "method", METHODS)
    order = None if order is None else whole_number(order, "order", 1)
    sides = SIDES if side is None else [one_of(side, "side", SIDES)]
    if side is not None and method not in TRUNCATIONS:
        raise InputError(f"{method} bounds take no side")
    with law.subtracting() as fine:
        if method == "series-parallel":
            return _series_parallel(system, fine, level)
        if method == "min-max":
            return _min_max(system, fine, level)
        if method == "path-cut":
            return _path_cut(system, fine, level)
        return _truncations(system, fine, level, method, order, sides)


def _require_associated(law: Law, method: str) -> None:
    if not law.associated:
        raise InputError(
            f"{method} bounds need associated components, "
            "and these dependent ones are not declared `associated`"
        )


def _in_pairs(combine: Callable[..., Element], parts: list[Element], start: Element) -> Element:
    """`sum` or `math.prod`, by halves, since numbers and polynomials grow."""
    while len(parts) > 2:
        parts = [combine(parts[i : i + 2]) for i in range(0, len(parts), 2)]
    return combine(parts, start=start)


def _product(law: Law, factors: Iterable[Element], complement: bool = False) -> Any:
    """Π factors, or 1 less it, as a result. Formulas stay unexpanded."""
    parts = list(factors)
    if isinstance(law.arithmetic, Polynomials):
        formula = sympy.Mul(*map(law.arithmetic.result, parts))
        return 1 - formula if complement else formula
    value = _in_pairs(math.prod, parts, law.one)
    return law.arithmetic.result(1 - value if complement else value)


def _series_parallel(system: System, law: Law, level: int) -> Bounds:
    """Natvig's corollary 3.5."""
    _require_associated(law, "series-parallel")
    count, ideal = len(system.names), system._diagram(level)
    if min(system.max_states, default=level) < level:
        raise InputError(f"series-parallel bounds need every component to have the state {level}")
    for state in (level, level - 1):
        if ideal.contains([state] * count) != (state == level):
            raise InputError(
                f"series-parallel bounds need φ(j, ..., j) = j, but with every component "
                f"in state {state} the system is in state {system.state([state] * count)}"
            )
    if isinstance(law, Independent):
        splits = [law.split(i, level) for i in range(count)]
    else:
        tails = (law.at_least(tuple(level * (i == j) for j in range(count))) for i in range(count))
        splits = [(1 - tail, tail) for tail in tails]
    return Bounds(
        _product(law, (s[1] for s in splits)), _product(law, (s[0] for s in splits), True)
    )


def _path_cut(system: System, law: Law, level: int) -> Bounds:
    """Natvig's theorem 3.6."""
    _require_associated(law, "path-cut")
    for ideal in (system._cut_ideal(level), system.ideal(level)):
        limit = "terms" if isinstance(law.arithmetic, Polynomials) else "items"
        ideal._require_listable(limit, "factors in the path-cut bounds", '"min-max"')
    lower = _product(law, (1 - law.at_most(cut) for cut in system.iter_minimal_cuts(level)))
    paths = system.iter_minimal_paths(level)
    return Bounds(lower, _product(law, (1 - law.at_least(path) for path in paths), True))


def _likeliest(law: Independent, ideal: Diagram, chance: Callable[[int, int], Element]) -> Element:
    """The greatest Π_i chance(i, exponent) over an ideal: the pass with max in the place of Σ."""

    def step(layer: Layer, below: Array) -> Array:
        weights = [law.one, *(chance(layer.variable, e) for e in layer.exponents[1:])]
        products = law.arithmetic.array(weights)[:, None] * below.take(layer.children)
        return np.asarray(products.max(axis=0))

    return ideal.fold(law.arithmetic.array([law.one * 0, law.one]), step)


def _min_max(system: System, law: Law, level: int) -> Bounds:
    """The likeliest path is a lower bound, and the likeliest cut gives an upper one."""
    result, best = law.arithmetic.result, system.max_states
    if isinstance(law, Independent) and not isinstance(law.arithmetic, Polynomials):
        cuts = system._cut_ideal(level)._diagram
        path = _likeliest(law, system._diagram(level), lambda i, a: law.split(i, a)[1])
        cut = _likeliest(law, cuts, lambda i, a: law.split(i, best[i] + 1 - a)[0])
        return Bounds(result(path), result(1 - cut))
    lowers = [law.at_least(path) for path in system.minimal_paths(level)] or [law.one * 0]
    uppers = [1 - law.at_most(cut) for cut in system.minimal_cuts(level)] or [law.one]
    return Bounds(best_of(map(result, lowers), max), best_of(map(result, uppers), min))


def sums(
    system: System, law: Law, level: int, method: str, order: int | None, side: str
) -> list[Element]:
    """For each homological degree below `order`, the probabilities of its multidegrees, added."""
    ideal: MonomialIdeal = system.ideal(level) if side == "paths" else system._cut_ideal(level)
    generators, packing = betti.packed(ideal)
    top = betti.read_max_degree(None if order is None else order - 1)
    if method == "betti":
        levels = multidegrees.minimal(generators, packing, top)
    else:
        build = multidegrees.mayer_vietoris if method == "mayer-vietoris" else multidegrees.taylor
        levels = build(generators, top)

    def chance(vector: Vector) -> Element:
        return law.at_least(vector) if side == "paths" else law.at_most(system._turned_over(vector))

    chances = {mask: chance(packing.unpack(mask)) for mask in set().union(*levels)}
    terms = ([chances[mask] * rank for mask, rank in each.items()] for each in levels)
    return [_in_pairs(sum, each, 0) for each in terms]


def _truncations(
    system: System, law: Law, level: int, method: str, order: int | None, sides: Iterable[str]
) -> Bounds:
    """A resolution cut off after an odd number of terms errs upwards, after an even one down."""
    zero, result = law.one * 0, law.arithmetic.result
    lowers, uppers = [zero], [law.one]
    for side in sides:
        try:
            terms = [*sums(system, law, level, method, order, side), zero, zero][:order]
        except LimitError as error:
            raise LimitError(f"{method} bounds from {side} (`side` picks one): {error}") from None
        signed = (-term if index % 2 else term for index, term in enumerate(terms))
        for index, value in enumerate(accumulate(signed)):
            errs_up = (index % 2 == 0) == (side == "paths")
            (uppers if errs_up else lowers).append(value if side == "paths" else 1 - value)
    return Bounds(best_of(map(result, lowers), max), best_of(map(result, uppers), min))
