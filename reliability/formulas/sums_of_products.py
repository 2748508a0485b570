"""A probability as the nested sums of its diagram, which never subtract."""

import sympy

from ...algebra.diagrams.diagram import UNIT, ZERO, Diagram
from ...algebra.ideals.factored import Sum, slice_sums
from ...algebra.support.budget import require_within
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ..laws.independent import Independent
from ..laws.law import Law
from ..laws.markov_chains import Markov
from ..rings.rows import Row, as_expression, total


def nested_sums(law: Law, ideal: Diagram, outside: bool) -> tuple[list[Sum], int]:
    """The sums, numbered from 2, and the number of the whole."""
    if isinstance(law, Independent):
        diagram = ideal.complement() if outside else ideal
        return slice_sums(diagram, lambda i, a, b: as_expression(total(law.rows[i][a:b])))
    if not isinstance(law, Markov):
        raise InputError("the nested forms need independent or Markov components")
    diagram, sums = law.in_line(ideal), list[Sum]()
    numbers = [[UNIT, ZERO] if outside else [ZERO, UNIT]] * (max(law.max_states, default=0) + 1)

    def mixed(row: Row, parts: list[int]) -> int:
        if len(set(parts)) == 1:
            return parts[0]
        pairs = zip(map(as_expression, row), parts, strict=True)
        sums.append([(weight, part) for weight, part in pairs if part != ZERO and weight != 0])
        return len(sums) + 1

    for layer in reversed(diagram.layers):
        matrix = law.matrices[layer.variable]
        require_within("terms", len(sums) + layer.children.size, "parts in the factored form")
        slices = layer.children[[layer.branch(a) for a in range(len(matrix[0]))]].T.tolist()
        below = [[numbers[a][node] for a, node in enumerate(nodes)] for nodes in slices]
        numbers = [[mixed(row, parts) for parts in below] for row in matrix]
    tops = [
        numbers[a][diagram.root] if diagram.layers else numbers[0][diagram.root]
        for a in range(len(law.start))
    ]
    return sums, mixed(law.start, tops)


def disjoint_products(sums: list[Sum], root: int) -> Expr:
    """One product for each way down the diagram; no two can happen together."""
    counts = [0, 1]
    for terms in sums:
        counts.append(sum(counts[part] for _, part in terms))
    require_within("terms", counts[root], "disjoint products", 'form="factored"')
    products, stack = [], [(root, sympy.S.One)]
    while stack:
        number, factor = stack.pop()
        if number == UNIT:
            products.append(factor)
        elif number != ZERO:
            stack += [(part, factor * weight) for weight, part in sums[number - 2]]
    return sympy.Add(*products)
