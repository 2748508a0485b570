"""Ideals that are made from one: its radical, its lcm-filtration and its depolarization."""

from collections.abc import Sequence

import numpy as np

from ..diagrams.diagram import UNIT, ZERO, Diagram, Layer
from ..diagrams.from_generators import diagram_of
from ..diagrams.operations import principal, select
from ..diagrams.slice_table import table_for
from ..support.arrays import Vector
from ..support.budget import require_memory, require_steps
from ..support.progress import Progress
from .minimal_generators import MinimalGenerators


def radical(ideal: Diagram) -> Diagram:
    """Any positive exponent does what the highest does."""
    layers = (Layer(v, (0, 1), children[[0, -1]]) for v, _, children in ideal.layers)
    return select([Diagram(tuple(layers), ideal.root)])


def lcm_ideal(minimal: MinimalGenerators, k: int) -> Diagram:
    """The monomials that at least k of the minimal generators divide."""
    if k <= 1 or k > minimal.count:
        return minimal.diagram if k == 1 else Diagram((), ZERO if k else UNIT)
    require_steps(
        100 * minimal.count * min(k, minimal.count - k + 1), "the lcm-filtration", "a lower k"
    )
    table, order = table_for([minimal.diagram]), minimal.diagram.order
    each = (
        principal({v: generator[v] for v in order if generator[v]})
        for generator in minimal.listed()
    )
    return table.diagram(table.at_least(k, map(table.load, each)))


def depolarized(squarefree: MinimalGenerators, length: int) -> tuple[Diagram, list[int]]:
    """The ideal, and the old variable that begins each new one.

    x lies below y if every generator with y has x. A chain of that order becomes the powers of
    one variable, and a matching gives the fewest chains (Dilworth's theorem).
    """
    import networkx as nx

    used = sorted(squarefree.diagram.order)
    if not used:
        return squarefree.diagram, []
    require_memory(8 * squarefree.count * length + 200 * len(used) ** 2, "the depolarization")
    matrix = np.array(squarefree.listed(), dtype=float)[:, used]
    together = matrix.T @ matrix
    below = together == together.diagonal()
    below &= ~below.T | np.tri(len(used), k=-1, dtype=bool).T  # Of two equals, the first is lower.
    count = len(used)
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(range(2 * count))
    graph.add_edges_from((x, count + y) for x, y in np.argwhere(below).tolist())
    matching = nx.bipartite.hopcroft_karp_matching(graph, range(count))
    chains = [[x] for x in range(count) if count + x not in matching]
    for chain in chains:
        while chain[-1] in matching:
            chain.append(matching[chain[-1]] - count)
    exponents = np.stack([matrix[:, chain].sum(axis=1) for chain in chains], axis=1)
    return diagram_of(exponents.astype(np.int32)), [used[chain[0]] for chain in chains]


def is_stable(ideal: Diagram, generators: Sequence[Vector]) -> bool:
    for generator in Progress("moving the last variable").over(generators):
        last = max((i for i, exponent in enumerate(generator) if exponent), default=0)
        for earlier in range(last):
            moved = [e + (i == earlier) - (i == last) for i, e in enumerate(generator)]
            if not ideal.contains(moved):
                return False
    return True
