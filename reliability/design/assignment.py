"""The best arrangement of given components.

It is the search for a design in which each kind of part is a resource, and each place uses one.
"""

import math
import operator
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate, pairwise

import numpy as np
from flint import fmpq

from ...algebra.support.arrays import Vector, objects
from ...algebra.support.budget import require_memory
from ...algebra.support.errors import InputError, LimitError
from ...algebra.support.labelled import is_labelled
from ...algebra.support.progress import shows_progress
from ...algebra.support.rationals import Number
from ...systems.analysis.symmetry import ordered_places
from ...systems.structures.structure import Structure
from ...systems.system import System, no_system, structure_of
from ..components.binding import Components
from ..components.calls import RowsLike
from .designs import Design, stopped_early
from .parts import model_of, read_parts
from .search import Found, Search
from .stages import Choices, Goal, problem_of


class Arranger:
    """It keeps what it has learnt of the structure, for many sets of parts."""

    def __init__(self, structure: Structure, level: int) -> None:
        structure.require_monotone("an arrangement")
        if len(set(structure.max_states)) != 1:
            raise InputError("an arrangement needs places that all have the same states")
        self._structure, self._level = structure, level
        own = structure.reaching(level).order
        self.order = [*own, *sorted(set(range(len(structure.max_states))) - set(own))]
        self.ordered = cache(partial(ordered_places, structure, level, self.order))

    def best(self, rows: Sequence[tuple[fmpq, ...]]) -> Found:
        """Each of its picks has, for each place, the number of its part."""
        tails = {row: tuple(accumulate(row[:0:-1])) for row in rows}
        kinds = sorted(tails, key=lambda row: (sum(tails[row]), row))
        is_ranked = all(all(map(operator.le, tails[a], tails[b])) for a, b in pairwise(kinds))
        exact, uses = list(map(objects, kinds)), np.eye(len(kinds), dtype=np.int64)
        choices = Choices(uses, np.array(exact).astype(float), exact.__getitem__)
        goal = Goal(self._structure.reaching(self._level), 0, Fraction(1))
        problem = problem_of([goal], self._structure.max_states, [choices] * len(rows))
        depths = {place: depth for depth, place in enumerate(self.order)}
        budget = np.array([rows.count(kind) for kind in kinds])
        require_memory(
            8 * math.prod((budget + 1).tolist()) * (goal.ideal.size + 2 * len(rows)),
            "the table of bounds",
            "fewer different parts",
        )
        ordered = [(depths[a], depths[b]) for a, b in self.ordered(is_ranked)]
        found = Search(problem, budget, ordered).best(budget)
        if found is None or not found.picks:
            raise LimitError(
                "the search has found no arrangement within its limit: raise `limits(items=...)`"
            )

        def by_place(picks: Vector) -> Vector:
            left = [iter([k for k, row in enumerate(rows) if row == kind]) for kind in kinds]
            return tuple(next(left[picks[depths[i]]]) for i in range(len(rows)))

        return found._replace(picks=sorted(map(by_place, found.picks)))


@shows_progress
def assign(
    system: System,
    laws: Components | RowsLike,
    level: int | None = None,
    *,
    t: Number | None = None,
) -> Design:
    """The most reliable arrangement of given components: place i gets `laws[order[i]]`.

    Parameters
    ----------
    system : System
        Any monotone system whose places all have the same states.
    laws : list
        A chance of working, a row or a law in time for each component to be placed.
    level : int, optional
        The level j, in 1..M. It may be left out where M = 1.
    t : number or "steady-state", optional
        When the laws in time are taken.

    Returns
    -------
    Design
        With its `order`. If the search reaches its limit, it warns, and gives the best so far.

    Raises
    ------
    InputError
        The laws do not fit the places, are dependent, or hold symbols.
    LimitError
        There are too many different parts.

    Examples
    --------
    >>> assign(series("a", parallel("b", "c")), [0.7, 0.9, 0.8]).order
    (1, 2, 0)
    """
    if not isinstance(system, System):
        raise no_system(system, "assign takes a System")
    if isinstance(laws, Mapping) or is_labelled(laws):
        raise InputError("give the laws as a list: `order` says which goes where")
    structure = structure_of(system)
    arranger = Arranger(structure, chosen := structure.read_level(level))
    labels = [f"laws[{k}]" for k in range(len(system.names))]
    parts = read_parts(laws, labels, structure.max_states, structure, t)
    (order, *_), _, bound = arranger.best([part.row for part in parts])
    return Design(
        partial(model_of, system, [parts[k] for k in order], t),
        operator.methodcaller("availability", level=chosen),
        {name: labels[k] for name, k in zip(system.names, order, strict=True)},
        order=order,
        shortfall=None
        if bound is None
        else stopped_early(bound, f"none is more reliable than {bound:.12g}"),
    )
