"""The family of a strip: n copies of a graph in a row, each node joined to its next copy.

A state says how the nodes of the last copy are joined so far, by a label for each. The label 0
is for those that the first terminal reaches.
"""

from collections.abc import Hashable, Iterable, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from flint import fmpq_mpoly

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, LimitError, as_list, brief
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import shows_progress
from ...systems.networks.graphs import GraphLike, read_graph
from ..components.binding import Components
from ..components.calls import RowLike
from ..laws.law import Law
from ..rings.rows import total
from .families import Family, law_for_any_n
from .series_in_n import RationalSeries
from .transfer import ring_of_series, series_of

_WIDEST = 8
_EMPTY = ()


def _renumbered(labels: Iterable[int]) -> Vector:
    numbers = {0: 0}
    return tuple(numbers.setdefault(label, len(numbers)) for label in labels)


class _Strip(NamedTuple):
    width: int
    edges: Sequence[tuple[int, int]]
    terminals: tuple[int, int] | None
    """None for all nodes."""
    max_level: int

    def undecided(self, law: Law, level: int) -> tuple[RationalSeries, bool]:
        (row,), _ = law.rows_in_line()
        ring = ring_of_series(law)
        down, up = ring.number(total(row[:level])), ring.number(total(row[level:]))
        one, apart = up**0, range(self.width + 1, 2 * self.width + 1)

        @cache
        def joined(labels: Vector) -> dict[Vector, fmpq_mpoly]:
            """After the edges within a copy."""
            found = {labels: one}
            for u, v in self.edges:
                before, found = found, {}
                for state, weight in before.items():
                    low, high = sorted((state[u], state[v]))
                    merged = _renumbered(low if label == high else label for label in state)
                    for after, chance in (state, down), (merged, up):
                        found[after] = found.get(after, 0) + weight * chance
            return found

        def moves(labels: Vector) -> list[tuple[Hashable, fmpq_mpoly]]:
            if labels == _EMPTY:
                source = None if self.terminals is None else self.terminals[0]
                first = _renumbered(0 if i == source else x for i, x in enumerate(apart))
                return list(joined(first).items())
            needed = set(labels) if self.terminals is None else {0}
            carried: dict[Vector, fmpq_mpoly] = {}
            for rails in product((False, True), repeat=self.width):
                after = [
                    old if rail else new
                    for old, new, rail in zip(labels, apart, rails, strict=True)
                ]
                if needed <= set(after):
                    state, working = _renumbered(after), sum(rails)
                    chance = up**working * down ** (self.width - working)
                    carried[state] = carried.get(state, 0) + chance
            return [
                (x, weight * more)
                for state, weight in carried.items()
                for x, more in joined(state).items()
            ]

        def works(labels: Vector) -> bool:
            if labels == _EMPTY or self.terminals is None:
                return len(set(labels)) <= 1
            return labels[self.terminals[1]] == 0

        return series_of(ring, {_EMPTY: one}, moves, works), True

    def size(self, n: int) -> int:
        return n * len(self.edges) + max(n - 1, 0) * self.width

    def finite_sum(self, law: Law, level: int, n: Expr) -> None:
        return None

    def description(self) -> str:
        return f"strips of width {self.width}"


@shows_progress
def strip_family(
    section: GraphLike, terminals: Sequence[Hashable] | str, components: Components | RowLike
) -> Family:
    """The networks of n copies of `section` in a row, each node joined to its next copy.

    The components are the edges. R(0) counts as 1.

    Parameters
    ----------
    section : networkx graph, or list of edges
        It is undirected.
    terminals : "all", or pair of nodes
        The pair is a node of the first copy and one of the last.
    components : number, row or Components
        One for all: a chance of working, a row, `iid`, `tails` or `failures`.

    Returns
    -------
    Family

    Raises
    ------
    InputError
        The section is directed, a terminal is no node, or the components are not `iid`.
    LimitError
        The section has over 8 nodes.

    Examples
    --------
    >>> strip_family([("a", "b")], "all", iid(["1/2", "1/2"])).recurrence().coefficients
    (5/8, -1/32)
    """
    graph, law = read_graph(section), law_for_any_n(components)
    if graph.directed or not graph.nodes or not law.independent:
        raise InputError("a strip needs an undirected section with a node, and iid(...) edges")
    if len(graph.nodes) > _WIDEST:
        raise LimitError(f"a section has at most {_WIDEST} nodes: for one n, use network()")
    numbers, ends = {node: number for number, node in enumerate(graph.nodes)}, None
    if not (isinstance(terminals, str) and terminals == "all"):
        listed = as_list(terminals, 'terminals, if not "all",')
        if len(listed) != 2:
            raise InputError(
                f"give a node of the first copy and one of the last, not {brief(listed)}"
            )
        for node in listed:
            graph.require_node(node, "terminals")
        ends = numbers[listed[0]], numbers[listed[1]]
    return Family(_Strip(len(numbers), graph.ends(numbers), ends, law.max_states[0]), law)
