"""Betti numbers from the structure of an ideal, with no list of its generators.

All are found as sums B_i = Σ_b β_(i,b) · Π_v weight(v, b_v), in any ring. With t^e for the weight
that is the Betti table, and with P(X_v ≥ e) the terms of a bound.

For ideals in disjoint variables, the minimal resolution of a product is the tensor product of
theirs, and that of the quotient by a sum is the tensor product of those of the quotients.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..diagrams.diagram import TOP, UNIT, ZERO, Diagram
from ..diagrams.reduction import reduced
from ..ideals.minimal_generators import MinimalGenerators
from ..support.budget import require_steps
from ..support.progress import Progress
from . import multidegrees, symmetric
from .packed import Packing

Weight = Callable[[int, int], Any]
"""(variable, exponent above 0) -> an element of the ring."""
_TASK = "finding the Betti numbers"


class Join(NamedTuple):
    """The product or the sum of the pieces at these places."""

    is_product: bool
    pieces: Sequence[int]


class Orbits(NamedTuple):
    """A symmetric ideal."""

    diagram: Diagram


Piece = Join | Orbits | Diagram


def _cuts(diagram: Diagram, avoided: int) -> list[int]:
    """The depths that every path which has not ended passes at one node, with none `avoided`."""
    found = []
    for depth, (above, layer) in enumerate(
        zip(diagram.layers, diagram.layers[1:], strict=False), 1
    ):
        if (above.children[:, TOP:] == avoided).any():
            break
        if layer.children.shape[1] == TOP + 1:
            found.append(depth)
    return found


def _segments(diagram: Diagram, cuts: list[int], end: int) -> Iterator[Diagram]:
    """Between the cuts, each with `end` in the place of all that follows."""
    for first, last in zip([0, *cuts], cuts, strict=False):
        yield reduced(list(diagram.layers[first:last]), np.array([ZERO, UNIT, end], dtype=np.int32))
    yield Diagram(diagram.layers[cuts[-1] :], TOP)


def pieces_of(diagram: Diagram) -> list[Piece] | None:
    """The whole first, and each piece before its own. None if it has no structure to use."""
    if not diagram.layers:
        return None
    pieces: list[Piece] = [diagram]
    for place, piece in enumerate(pieces):  # The list grows meanwhile.
        assert isinstance(piece, Diagram)
        if symmetric.is_symmetric(piece):
            pieces[place] = Orbits(piece)
            continue
        for end in UNIT, ZERO:
            if cuts := _cuts(piece, end):
                pieces[place] = Join(end == UNIT, range(len(pieces), len(pieces) + len(cuts) + 1))
                pieces += _segments(piece, cuts, end)
                break
    return None if isinstance(pieces[0], Diagram) else pieces


def _convolved(first: list[Any], second: list[Any], length: int) -> list[Any]:
    require_steps(len(first) * len(second), _TASK, multidegrees.INSTEAD)
    return [
        sum(
            first[i] * second[k - i]
            for i in range(max(0, k - len(second) + 1), min(k + 1, len(first)))
        )
        for k in range(min(len(first) + len(second) - 1, length))
    ]


def _joined(is_product: bool, parts: list[list[Any]], top: int) -> list[Any]:
    # The resolution of a quotient begins with the ring itself.
    parts = parts if is_product else [[1, *part] for part in parts]
    while len(parts) > 1:
        odd = parts[-1:] if len(parts) % 2 else []
        pairs = zip(parts[::2], parts[1::2], strict=False)
        parts = [_convolved(a, b, top + 2 - is_product) for a, b in pairs] + odd
    return parts[0] if is_product else parts[0][1:]


def _from_generators(diagram: Diagram, top: int, weight: Weight, once: bool) -> list[Any]:
    order = diagram.order
    own = diagram.renumbered({variable: place for place, variable in enumerate(order)})
    generators, packing = Packing.of(MinimalGenerators(own, len(order)).listed())

    def term(mask: int) -> Any:
        return math.prod(
            weight(v, e) for v, e in zip(order, packing.unpack(mask), strict=True) if e
        )

    levels = multidegrees.minimal(generators, packing, top)
    return [
        sum((1 if once else rank) * term(mask) for mask, rank in level.items()) for level in levels
    ]


def betti_sums(pieces: Sequence[Piece], top: int, weight: Weight, once: bool = False) -> list[Any]:
    """B_i, for the degrees up to `top` that the resolution has. With `once`, each rank is 1."""
    found: dict[int, list[Any]] = {}
    for place in Progress(_TASK).over(range(len(pieces))[::-1]):
        piece = pieces[place]
        if isinstance(piece, Join):
            found[place] = _joined(piece.is_product, list(map(found.pop, piece.pieces)), top)
        elif isinstance(piece, Orbits):
            found[place] = symmetric.betti_sums(piece.diagram, top, weight, once)
        else:
            found[place] = _from_generators(piece, top, weight, once)
    return found[0]
