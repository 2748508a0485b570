"""Bounds on a level, from its minimal paths and cuts."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate

import numpy as np
import sympy

from ...algebra.diagrams.diagram import Diagram, Layer
from ...algebra.ideals.minimal_generators import MinimalGenerators
from ...algebra.ideals.textbook import in_reading_order
from ...algebra.resolutions import betti, multidegrees, structured
from ...algebra.resolutions.packed import Packing, minimal_masks
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import (
    require_memory,
    require_steps,
    require_within,
)
from ...algebra.support.errors import InputError, LimitError, one_of, warn, whole_number
from ...algebra.support.progress import Progress
from ...algebra.support.results import as_result
from ...systems.structures.structure import Structure
from ..laws.law import Law
from ..rings.arithmetic import Element, Polynomials, Value
from . import needs
from .needs import measure
from .results import Bounds, best_of
from .solution import Solution

_RESOLUTIONS = {
    "inclusion-exclusion": "taylor",
    "mayer-vietoris": "mayer-vietoris",
    "betti": "minimal",
    "scarf": "scarf",
}
TRUNCATIONS = ("inclusion-exclusion", "mayer-vietoris", "betti")
METHODS = ("series-parallel", "min-max", "path-cut", *TRUNCATIONS)
"""Those of the table. Scarf's bounds are never tighter than those of "betti"."""
SIDES = ("paths", "cuts")
_TASK = "finding the chance of each vector"
_IN_FLOATS = "floats (exact=False), with numbers for any symbols"
_MOST_WRITTEN = 10_000
_SAMPLE, _STEPS_A_LAYER = 200, 10


@measure(needs.monotone, by_member=True)
def bounds(
    solution: Solution, level: int, method: str, order: int | None, side: str | None
) -> Bounds:
    structure, law = solution.structure, solution.law
    one_of(method, "method", dict.fromkeys([*METHODS, *_RESOLUTIONS]))
    order = None if order is None else whole_number(order, "order", 1)
    sides = SIDES if side is None else [one_of(side, "side", SIDES)]
    if side is not None and method == "series-parallel":
        raise InputError(f"{method} bounds take no side")

    def found(sides: Sequence[str]) -> Bounds:
        with law.subtracting() as fine:
            if method == "series-parallel":
                return _series_parallel(structure, fine, level)
            if method == "min-max":
                return _min_max(structure, fine, level, sides)
            if method == "path-cut":
                return _path_cut(structure, fine, level, sides)
            return _truncations(structure, fine, level, method, order, sides)

    try:
        return found(sides)
    except LimitError:
        written = [each for each in sides if _written(structure, level, each) is not None]
        if len(written) != 1 or side is not None:
            raise
    alone = found(written)
    warn(
        f'these bounds come from the {written[0]} alone; side="{written[0]}" asks for that at once'
    )
    return alone


@measure(needs.monotone, by_member=True)
def inclusion_exclusion_sums(
    solution: Solution, level: int, order: int | None, side: str
) -> list[Value]:
    top, law = None if order is None else whole_number(order, "order", 1), solution.law
    found = _sums(solution.structure, law, level, TRUNCATIONS[0], top, one_of(side, "side", SIDES))
    return list(map(law.arithmetic.verbatim, found))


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


def _product(law: Law, factors: Iterable[Element], complement: bool = False) -> Value:
    """Π factors, or 1 less it, as a result. Formulas stay unexpanded."""
    parts = list(factors)
    if isinstance(law.arithmetic, Polynomials):
        formula = sympy.Mul(*map(law.arithmetic.verbatim, parts))
        return as_result(1 - formula if complement else formula)
    value = _in_pairs(math.prod, parts, law.one)
    return law.arithmetic.verbatim(1 - value if complement else value)


def _split(law: Law, component: int, state: int) -> tuple[Element, Element]:
    """P(X < a) and P(X ≥ a)."""
    if law.independent:
        return law.weights.split(component, state)
    tail = law.at_least(tuple(state * (i == component) for i in range(len(law.names))))
    return 1 - tail, tail


def _series_parallel(structure: Structure, law: Law, level: int) -> Bounds:
    """Natvig's corollary 3.5."""
    _require_associated(law, "series-parallel")
    count = len(structure.max_states)
    if min(structure.max_states, default=level) < level:
        raise InputError(f"series-parallel bounds need every component to have the state {level}")
    for state in (level, level - 1):
        found = structure.state((state,) * count)
        if (found >= level) != (state == level):
            raise InputError(
                f"series-parallel bounds need φ(j, ..., j) = j, but with every component "
                f"in state {state} the system is in state {found}"
            )
    splits = [_split(law, i, level) for i in range(count)]
    return Bounds(
        _product(law, (s[1] for s in splits)), _product(law, (s[0] for s in splits), True)
    )


def _chance_of(structure: Structure, law: Law, side: str) -> Callable[[Vector], Element]:
    """That of a generator: the path holds, or the cut occurs."""
    return law.at_least if side == "paths" else lambda x: law.at_most(structure.mirrored(x))


def _listed(structure: Structure, level: int, side: str, limit: str, what: str) -> list[Vector]:
    if (listed := _written(structure, level, side)) is not None:
        require_within(limit, len(listed), what, "another method")
        return listed
    counted = structure.counted_paths(level) if side == "paths" else structure.counted_cuts(level)
    require_within(limit, counted or 0, what, "another method")
    minimal = _generators(structure, level, side)
    minimal.require_listable(limit, what, "another method")
    return list(minimal.iterate())


def _path_cut(structure: Structure, law: Law, level: int, sides: Sequence[str]) -> Bounds:
    """Natvig's theorem 3.6. The cuts give the lower bound, and the paths the upper."""
    _require_associated(law, "path-cut")
    limit = "terms" if isinstance(law.arithmetic, Polynomials) else "items"
    what = "factors in the path-cut bounds"
    listed = {side: _listed(structure, level, side, limit, what) for side in sides[::-1]}
    _require_few_passes(law, sum(map(len, listed.values())))
    factors = {
        side: _complements(law, each, len(each), _chance_of(structure, law, side))
        for side, each in listed.items()
    }
    nothing = [law.one * 0]
    return Bounds(
        _product(law, factors.get("cuts", nothing)),
        _product(law, factors.get("paths", nothing), True),
    )


def _require_few_passes(law: Law, count: int) -> None:
    """For dependent components, the chance of one vector is a pass of its own."""
    if not law.independent:
        steps = count * len(law.names) * _STEPS_A_LAYER
        require_steps(steps, "a bound for dependent components", "reliability(), which is one pass")


def _complements(
    law: Law, vectors: Iterable[Vector], count: int, chance: Callable[[Vector], Element]
) -> list[Element]:
    """1 less the chance of each vector. The first few show how long all would be together."""
    found: list[Element] = []
    with Progress(_TASK, count) as progress:
        for vector in vectors:
            found.append(1 - chance(vector))
            if len(found) == _SAMPLE:
                length = law.arithmetic.writing_steps(found) * count // _SAMPLE
                require_steps(length, "writing out this bound exactly", _IN_FLOATS)
            progress.advance()
    return found


def _likeliest(law: Law, ideal: Diagram, chance: Callable[[int, int], Element]) -> Element:
    """The greatest Π_i chance(i, exponent) over an ideal: the pass with max in the place of Σ."""

    def step(layer: Layer, below: Array) -> Array:
        weights = [law.one, *(chance(layer.variable, e) for e in layer.exponents[1:])]
        products = law.arithmetic.array(weights)[:, None] * below.take(layer.children)
        return np.asarray(products.max(axis=0))

    return ideal.fold(law.arithmetic.array([law.one * 0, law.one]), step)


def _min_max(structure: Structure, law: Law, level: int, sides: Sequence[str]) -> Bounds:
    """The likeliest path is a lower bound, and the likeliest cut gives an upper one."""
    result, chances = law.arithmetic.verbatim, {side: [law.one * 0] for side in SIDES}
    by_pass = law.independent and not isinstance(law.arithmetic, Polynomials)
    for side in sides:
        if by_pass and _written(structure, level, side) is None:
            ideal = _generators(structure, level, side).diagram
            chances[side] = [_likeliest(law, ideal, _beyond(structure, law, side))]
        elif listed := _listed(structure, level, side, "items", f"minimal {side}"):
            _require_few_passes(law, len(listed))
            each = Progress(_TASK).over(in_reading_order(listed))
            chances[side] = list(map(_chance_of(structure, law, side), each))
    uppers = (result(1 - chance) for chance in chances["cuts"])
    return Bounds(best_of(map(result, chances["paths"]), max), best_of(uppers, min))


def _written(structure: Structure, level: int, side: str) -> list[Vector] | None:
    """The generators of a side from the system's own list, unless its diagram is quick to build.

    For a cut c that is m − c.
    """
    of_cuts, count = side == "cuts", len(structure.max_states)

    def find() -> list[Vector] | None:
        if structure.has_quick_ideal(level):
            return None
        sets = structure.written_sets(level, of_cuts)
        if sets is None or len(sets) > _MOST_WRITTEN:
            return None
        require_memory(8 * len(sets) * count, f"listing the {side}")
        vectors = [tuple(map(dict(sorted(each)).get, range(count), [0] * count)) for each in sets]
        masks, packing = Packing.of(vectors)
        return list(map(packing.unpack, minimal_masks(masks)))

    return structure.remembered(("written", level, side), find)


def _generators(structure: Structure, level: int, side: str) -> MinimalGenerators:
    return structure.paths(level) if side == "paths" else structure.cuts(level)


def _beyond(structure: Structure, law: Law, side: str) -> Callable[[int, int], Element]:
    """(component, exponent) -> the chance of that power: at least so good, or for a cut so bad."""
    best, split = structure.max_states, law.weights.split
    if side == "paths":
        return lambda i, a: split(i, a)[1]
    return lambda i, a: split(i, best[i] + 1 - a)[0]


def _sums(
    structure: Structure, law: Law, level: int, method: str, order: int | None, side: str
) -> list[Element]:
    """For each homological degree below `order`, the probabilities of its multidegrees, added."""
    top = betti.read_max_degree(None if order is None else order - 1)
    if (listed := _written(structure, level, side)) is None:
        minimal = _generators(structure, level, side)
        by_structure = method == "betti" and law.independent
        if by_structure and (pieces := structured.pieces_of(minimal.diagram)):
            return structured.betti_sums(pieces, top, _beyond(structure, law, side))
        minimal.require_listable("items", f"minimal {side}", '"min-max"')
        multidegrees.require_few_pairs(_RESOLUTIONS[method], minimal.count, top)
        listed = minimal.listed()
    generators, packing = Packing.of(listed)
    levels = multidegrees.of_kind(_RESOLUTIONS[method], generators, packing, top)

    chance = _chance_of(structure, law, side)
    masks = set().union(*levels)
    _require_few_passes(law, len(masks))
    chances = {mask: chance(packing.unpack(mask)) for mask in Progress(_TASK).over(masks)}
    terms = ([chances[mask] * rank for mask, rank in each.items()] for each in levels)
    return [_in_pairs(sum, each, 0) for each in terms]


def _truncations(
    structure: Structure, law: Law, level: int, method: str, order: int | None, sides: Iterable[str]
) -> Bounds:
    """A resolution cut off after an odd number of terms errs upwards, after an even one down."""
    zero, result = law.one * 0, law.arithmetic.verbatim
    lowers, uppers = [zero], [law.one]
    for side in sides:
        try:
            terms = [*_sums(structure, law, level, method, order, side), zero, zero][:order]
        except LimitError as error:
            raise LimitError(f"{method} bounds from {side} (`side` picks one): {error}") from None
        signed = (-term if index % 2 else term for index, term in enumerate(terms))
        for index, value in enumerate(accumulate(signed)):
            errs_up = (index % 2 == 0) == (side == "paths")
            (uppers if errs_up else lowers).append(value if side == "paths" else 1 - value)
    return Bounds(best_of(map(result, lowers), max), best_of(map(result, uppers), min))
