"""The least loss that each node can reach with each budget: a bound for the search.

It is the fold of the diagram with a table in each node, T(b) = min_c Σ_a P_c(a) · T_a(b − use_c).
Each node makes its own choice, as if a designer could see which parts will fail, so no real design
does better. Uses are rounded down to a grid, which errs in the budget's favour too.
"""

import math
import operator
from collections.abc import Sequence

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.budget import require_memory
from ...algebra.support.progress import Progress
from .stages import Stage


class BoundTables:
    def __init__(self, stages: Sequence[Stage], ends: Array, slack: Array, cells: int) -> None:
        """`slack` is the budget beyond each place's least use. The grid has about so many cells."""
        self._steps = _steps(slack, cells)
        self.is_exact = bool((self._steps == 1).all())
        self._shape = shape = tuple(map(int, slack // self._steps + 1))
        self.cells = math.prod(shape)
        nodes = sum(stage.children.shape[1] for stage in stages)
        require_memory(8 * self.cells * nodes, "the table of bounds")
        self._tables = [np.broadcast_to(ends.reshape(-1, *[1] * len(shape)), (len(ends), *shape))]
        for stage in Progress("bounding the designs").over(stages[::-1]):
            self._tables.append(self._above(stage, self._tables[-1]))
        self._tables = [table.reshape(len(table), -1) for table in reversed(self._tables)]

    def _above(self, stage: Stage, below: Array) -> Array:
        """Where the place does not decide, only its leanest choices count."""
        uses, rows, _ = stage.choices
        shifts, children = (uses - uses.min(axis=0)) // self._steps, stage.children
        is_idle = (children == children[0]).all(axis=0)
        table = np.empty((len(is_idle), *self._shape))
        lean = _least_rows(shifts.tolist())
        table[is_idle] = self._least(
            below, children[:1, is_idle], lean, np.ones((len(lean), 1, is_idle.sum()))
        )
        weights = rows[:, stage.columns[:, ~is_idle]]
        table[~is_idle] = self._least(below, children[:, ~is_idle], shifts.tolist(), weights)
        return table

    def _least(
        self, below: Array, children: Array, shifts: list[list[int]], weights: Array
    ) -> Array:
        """`weights` is indexed [choice, state, node]."""
        slices, table = below[children], np.full((children.shape[1], *self._shape), np.inf)
        if has_gaps := not (fits := np.isfinite(below[0])).all():  # There no design fits.
            slices = np.nan_to_num(slices, posinf=0)
        for shift, own in zip(shifts, weights, strict=True):
            if all(map(operator.lt, shift, self._shape)):
                left = tuple(slice(size - x) for x, size in zip(shift, self._shape, strict=True))
                found = np.einsum("an,an...->n...", own, slices[:, :, *left])
                best = table[:, *(slice(x, None) for x in shift)]
                np.minimum(best, found, out=best, where=fits[left] if has_gaps else True)
        return table

    def least_loss(self, depth: int, masses: Array, slack: Array) -> Array:
        """For designs that have come so deep, with these chances of the nodes and so much left."""
        cells = np.zeros(len(slack), np.int64)
        for column, step, size in zip(slack.T, self._steps, self._shape, strict=True):
            cells = cells * size + (column // step).astype(np.int64)
        table = self._tables[depth]
        with np.errstate(invalid="ignore"):
            found = np.einsum("kn,nk->k", masses, table[:, cells])
        return np.where(np.isfinite(table[0, cells]), found, np.inf)


def _least_rows(rows: list[list[int]]) -> list[list[int]]:
    kept: list[list[int]] = []
    for row in sorted(rows):
        if not any(all(map(operator.le, other, row)) for other in kept):
            kept.append(row)
    return kept


def _steps(slack: Array, cells: int) -> Array:
    """The units of each resource in one cell. What needs few cells leaves more for the others."""
    steps, room = np.ones(len(slack), slack.dtype), float(cells)
    if math.prod((slack + 1).tolist()) <= cells:
        return steps
    for done, k in enumerate(np.argsort(slack)):
        size = max(int(room ** (1 / (len(slack) - done)) + 1e-9), 1)
        steps[k] = slack[k] // size + 1
        room /= slack[k] // steps[k] + 1
    return steps
