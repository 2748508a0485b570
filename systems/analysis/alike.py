"""The route for alike components: R_j as a polynomial in the chance p that each one works.

Signatures, `reliability_polynomial` and a model of alike components in symbols all come here.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise

from flint import fmpz, fmpz_poly

from ...algebra.diagrams.diagram import Diagram
from ...algebra.diagrams.polynomial_fold import fold_chances, in_counts
from ...algebra.support.budget import require_memory
from ...algebra.support.errors import InputError
from ...algebra.support.progress import Progress
from ..structures.structure import Part, Structure

Tails = list[fmpz_poly]
"""P(X ≥ a) for a = 0..m + 1."""

P, ONE, NOTHING = fmpz_poly([0, 1]), fmpz_poly([1]), fmpz_poly()
_FEW_LEVELS = 4  # A module with more is better left to the routes for distributions.


def _require_room(terms: int, degree: int) -> None:
    """A coefficient has up to two bits for each degree, and fewer where there are few terms."""
    bits = min(2 * degree, terms * degree.bit_length())
    require_memory(terms * bits / 4, "the polynomial", "floats (exact=False)")


def _power(base: fmpz_poly, exponent: int) -> fmpz_poly:
    lowest = next((i for i, c in enumerate(base.coeffs()) if c), 0)
    _require_room((base.degree() - lowest) * exponent, base.degree() * exponent)
    return (base.right_shift(lowest) ** exponent).left_shift(lowest * exponent)


def _at_least(k: int, n: int) -> fmpz_poly:
    """k-out-of-n: Σ_{i ≥ k} (−1)^(i − k) · C(i − 1, k − 1) · C(n, i) · p^i."""
    if not 0 < k <= n:
        return ONE if k <= 0 else NOTHING
    _require_room(n - k, n)
    terms = [fmpz.bin_uiui(n, k)]
    for i in range(k, n):
        terms.append(-terms[-1] * (i * (n - i)) // ((i - k + 1) * (i + 1)))
    return fmpz_poly([0] * k + terms)


def _product(factors: list[fmpz_poly]) -> fmpz_poly:
    """In pairs, since flint is quickest on factors of one size."""
    degree = sum(factor.degree() for factor in factors)
    _require_room(sum(sum(map(bool, x.coeffs())) - 1 for x in factors), degree)
    while len(factors) > 1:
        odd = factors[-1:] if len(factors) % 2 else []
        factors = [a * b for a, b in zip(factors[::2], factors[1::2], strict=False)] + odd
    return factors[0]


def _folded(diagram: Diagram, inputs: Sequence[Tails]) -> fmpz_poly:
    known: dict[Hashable, list[fmpz_poly]] = {}
    for variable, starts, _ in diagram.layers:
        tails = inputs[variable]
        if (id(tails), starts) not in known:
            bounds = [tails[min(a, len(tails) - 1)] for a in starts]
            known[id(tails), starts] = [a - b for a, b in pairwise([*bounds, NOTHING])]
    return fold_chances(diagram, [known[id(inputs[i]), starts] for i, starts, _ in diagram.layers])


def _of_part(structure: Structure, inputs: Sequence[Tails], level: int) -> fmpz_poly:
    k, kinds = structure.least_working(level), {id(tails): tails for tails in inputs}
    if k is not None and all(len(tails) == 3 for tails in kinds.values()):
        times = [(kinds[key][1], count) for key, count in Counter(map(id, inputs)).items()]
        if k == len(inputs):
            return _product([_power(chance, count) for chance, count in times])
        if k == 1:
            return 1 - _product([_power(1 - chance, count) for chance, count in times])
        if len(kinds) == 1:
            degree = len(inputs) * inputs[0][1].degree()
            _require_room(degree, degree)
            return _at_least(k, len(inputs))(inputs[0][1])
    return _folded(structure.reaching(level), inputs)


def _modules(structure: Structure) -> Sequence[Part] | None:
    parts = structure.modules()
    fits = parts is not None and all(x.structure.max_level <= _FEW_LEVELS for x in parts[:-1])
    return parts if fits else None


def has_route(structure: Structure) -> bool:
    """Whether this route is as good as any, for alike components."""
    structure = structure.dual_of or structure
    is_small = structure.max_level <= _FEW_LEVELS and set(structure.max_states) == {1}
    return is_small and (structure.modules() is None or _modules(structure) is not None)


def _solved(structure: Structure, inputs: Sequence[Tails], level: int) -> fmpz_poly:
    if structure.dual_of is not None:
        mirrored = {id(tails): [1 - x for x in reversed(tails)] for tails in inputs}
        opposite = structure.max_level + 1 - level
        return 1 - _solved(structure.dual_of, [mirrored[id(x)] for x in inputs], opposite)
    if (parts := _modules(structure)) is None:
        return _of_part(structure, inputs, level)
    found, known = list(inputs), dict[Hashable, Tails]()
    for inner, numbers in Progress("solving the modules").over(parts[:-1]):
        own = [found[i] for i in numbers]
        if (key := (inner, *map(id, own))) not in known:
            tails = (_solved(inner, own, j) for j in range(1, inner.max_level + 1))
            known[key] = [ONE, *tails, NOTHING]
        found.append(known[key])
    return _solved(parts[-1].structure, [found[i] for i in parts[-1].inputs], level)


def _find_polynomial(structure: Structure, level: int) -> fmpz_poly:
    n = len(structure.max_states)
    if (k := structure.least_working(level)) is not None:
        return _at_least(k, n)
    if set(structure.max_states) == {1}:
        return _solved(structure, [[ONE, P, NOTHING]] * n, level)
    diagram = structure.ideal(level)
    states = sorted({state for _, state in diagram.powers})
    if len(states) > 1:
        raise InputError(
            f"the level depends on the component states {states[0]} and {states[1]}, "
            "so one probability p does not describe it: use Model with iid"
        )
    return fold_chances(diagram, [[1 - P, P]] * len(diagram.layers))


def polynomial(structure: Structure, level: int) -> fmpz_poly:
    """With several states, p is the chance of the one state that decides the level, or above."""
    return structure.remembered(("polynomial", level), lambda: _find_polynomial(structure, level))


def working_sets(structure: Structure, level: int) -> list[int]:
    """For i = 0..n, how many sets of i components keep the system at the level."""
    n = len(structure.max_states)
    _require_room(n, n)
    counts = in_counts(polynomial(structure, level), n)
    return [int(counts[i]) for i in range(n + 1)]
