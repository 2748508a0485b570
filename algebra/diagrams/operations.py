"""Operations on several diagrams over the same variables."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from itertools import accumulate, pairwise

import numpy as np

from ..support.arrays import Array, Vector
from ..support.budget import require_memory
from ..support.progress import Progress
from .diagram import TOP, UNIT, ZERO, Diagram, Layer
from .reduction import distinct_among
from .slice_table import SliceTable, table_for
from .unfolding import TASK, diagram_of_layers, outcome_layer, unfold

_FEW_NODES, _MOST_CELLS = 100, 10**7


def in_order(diagram: Diagram, order: Sequence[int]) -> Diagram:
    """The same ideal, sliced in `order`, which holds all its variables."""
    place = {variable: index for index, variable in enumerate(order)}
    if all(place[a] < place[b] for a, b in pairwise(diagram.order)):
        return diagram
    table = table_for([diagram], order)
    return table.diagram(table.load(diagram))


def merged_order(first: Sequence[int], second: Sequence[int]) -> list[int]:
    """`first`, with each other variable of `second` just before the one it precedes there."""
    known = set(first)
    before: dict[int, list[int]] = {}
    waiting: list[int] = []
    for variable in second:
        if variable in known:
            before[variable], waiting = waiting, []
        else:
            waiting.append(variable)
    return [v for variable in first for v in (*before.get(variable, ()), variable)] + waiting


def aligned(diagrams: Sequence[Diagram]) -> list[Diagram]:
    """The ideals with one layer for each variable of any of them, in one order."""
    largest_first = sorted(diagrams, key=lambda diagram: -diagram.size)
    order = reduce(merged_order, (diagram.order for diagram in largest_first))
    return [in_order(diagram, order).padded(order) for diagram in diagrams]


def select(inside: Sequence[Diagram], outside: Sequence[Diagram] = ()) -> Diagram:
    """The monomials that lie in every ideal of `inside` and in none of `outside`."""
    diagrams = aligned([*inside, *outside])
    wanted = np.array([UNIT] * len(inside) + [ZERO] * len(outside))[:, None, None]
    roots = np.array([diagram.root for diagram in diagrams], dtype=np.int32)
    if not diagrams[0].layers:
        return Diagram((), int((roots == wanted.ravel()).all()))
    stacks = list(zip(*(diagram.layers for diagram in diagrams), strict=True))
    exponents = {
        stack[0].variable: tuple(sorted({e for layer in stack for e in layer.exponents}))
        for stack in stacks
    }

    def step(depth: int, states: Array) -> tuple[Array, Array, Array]:
        choices = exponents[stacks[depth][0].variable]
        successors = np.empty((len(states), len(choices), states.shape[1]), dtype=np.int32)
        for index, layer in enumerate(stacks[depth]):
            slices = layer.children.take(states[index], axis=1)
            same = layer.exponents == choices
            successors[index] = slices if same else slices[[layer.branch(e) for e in choices]]
        return successors, (successors == wanted).all(0), (successors == UNIT - wanted).any(0)

    return unfold(exponents, roots, step)


def principal(powers: Mapping[int, int]) -> Diagram:
    """The ideal of one monomial, given as variable -> positive exponent."""
    inner = np.array([[ZERO, UNIT, ZERO], [ZERO, UNIT, TOP]], dtype=np.int32)
    last = np.minimum(inner, UNIT)
    layers = tuple(
        Layer(variable, (0, exponent), inner if depth < len(powers) else last)
        for depth, (variable, exponent) in enumerate(powers.items(), 1)
    )
    return Diagram(layers, TOP if layers else UNIT)


def irreducible(powers: Mapping[int, int]) -> Diagram:
    """The ideal of the pure powers, given as variable -> positive exponent."""
    corner = {variable: 2 * exponent - 1 for variable, exponent in powers.items()}
    return principal(powers).dual(corner)


def ideal_sum(first: Diagram, second: Diagram) -> Diagram:
    return select([], [first, second]).complement()


def polarized(diagram: Diagram, first: Sequence[int]) -> Diagram:
    """x^a becomes the product of a new variables, numbered from `first[x]`."""
    new = (first[v] + k for v, exponents, _ in diagram.layers for k in range(exponents[-1]))
    table = SliceTable(dict.fromkeys(new, (0, 1)))

    def power(variable: int, exponent: int) -> int:
        return table.load(principal({first[variable] + k: 1 for k in range(exponent)}))

    return table.diagram(table.substitute(diagram, power))


def is_subset(first: Diagram, second: Diagram) -> bool:
    return select([first], [second]).root == ZERO


def first_member(diagram: Diagram, length: int) -> Vector:
    """The member of a non-empty set that takes the lowest exponent at each layer."""
    vector, node = [0] * length, diagram.root
    for variable, exponents, children in diagram.layers:
        row = int(children[:, node].nonzero()[0][0])
        vector[variable], node = exponents[row], children[row, node]
    return tuple(vector)


_Join = Callable[[SliceTable, Layer, Layer, int, list[list[int]]], int]


def pair_steps(first: Diagram, second: Diagram) -> int:
    """About how much work a product or a colon is, slice by slice."""
    first, second = aligned([first, second])
    stacks = zip(first.layers, second.layers, strict=True)
    return sum(a.children.size * b.children.size for a, b in stacks)


def _over_pairs(
    first: Diagram,
    second: Diagram,
    exponents: Callable[[Vector, Vector], set[int]],
    ends: Callable[[int, int], int],
    join: _Join,
) -> Diagram:
    """An operation whose slice at an exponent is a `join` of its results on pairs of slices."""
    first, second = aligned([first, second])
    stacks = list(zip(first.layers, second.layers, strict=True))
    table = SliceTable(
        {a.variable: tuple(sorted(exponents(a.exponents, b.exponents))) for a, b in stacks}
    )
    results = [[ends(f, g) for g in (ZERO, UNIT)] for f in (ZERO, UNIT)]
    for a, b in Progress(TASK).over(stacks[::-1]):
        require_memory(100 * a.children.shape[1] * b.children.shape[1], TASK)
        own, below, results = table.exponents[a.variable], results, []
        for f in a.children.T.tolist():
            results.append([])
            for g in b.children.T.tolist():
                pairs = [[below[i][j] for j in g] for i in f]
                slices = accumulate((join(table, a, b, c, pairs) for c in own), table.sum)
                results[-1].append(table.from_slices(a.variable, own, list(slices)))
    return table.diagram(results[first.root][second.root])


def product(first: Diagram, second: Diagram) -> Diagram:
    """(I·J)_c = Σ I_a · J_b over a + b ≤ c."""

    def join(table: SliceTable, a: Layer, b: Layer, c: int, pairs: list[list[int]]) -> int:
        usable = a.exponents[: bisect_right(a.exponents, c)]
        return reduce(table.sum, (pairs[i][b.branch(c - e)] for i, e in enumerate(usable)))

    return _over_pairs(first, second, lambda a, b: {i + j for i in a for j in b}, min, join)


def colon(first: Diagram, second: Diagram) -> Diagram:
    """(I : J)_c = ⋂ I_(c+b) : J_b over all b."""

    def join(table: SliceTable, a: Layer, b: Layer, c: int, pairs: list[list[int]]) -> int:
        parts = (pairs[a.branch(c + e)][j] for j, e in enumerate(b.exponents))
        return reduce(table.intersection, parts)

    def exponents(a: Vector, b: Vector) -> set[int]:
        return {max(i - j, 0) for i in a for j in b}

    return _over_pairs(first, second, exponents, lambda f, g: int(f >= g), join)


def divided(ideal: Diagram, monomial: Vector) -> Diagram:
    """I : m, whose slice at an exponent c is that of I at c + m."""
    exponents = {
        layer.variable: tuple(
            sorted({max(e - monomial[layer.variable], 0) for e in layer.exponents})
        )
        for layer in ideal.layers
    }

    def step(depth: int, nodes: Array) -> tuple[Array, Array, Array]:
        layer = ideal.layers[depth]
        branches = [layer.branch(c + monomial[layer.variable]) for c in exponents[layer.variable]]
        after = layer.children[branches].take(nodes[0], axis=1)
        return after[None], after == UNIT, after == ZERO

    return unfold(exponents, [ideal.root], step) if ideal.layers else ideal


def upside_down(diagram: Diagram) -> Diagram | None:
    """With its layers in the opposite order, by Brzozowski's reversal. None if it would grow much.

    A slice is the set of the nodes from which the variables read so far lead into the set.
    """
    states = np.array([[0], [1]], dtype=np.uint8)
    layers, room = [], 2 * diagram.size + _FEW_NODES
    for variable, exponents, children in reversed(diagram.layers):
        room -= states.shape[1]
        if room < 0 or children.size * states.shape[1] > _MOST_CELLS:
            return None
        after = states.take(children.T, axis=0).reshape(children.shape[1], -1)
        states, numbers = distinct_among(after, np.arange(after.shape[1]), 2)
        ends = np.tile(np.arange(TOP, dtype=np.int32), (len(exponents), 1))
        table = np.hstack([ends, numbers.reshape(len(exponents), -1) + TOP])
        layers.append(Layer(variable, exponents, table))
    return diagram_of_layers([*layers, outcome_layer(states[diagram.root])]) if layers else None
