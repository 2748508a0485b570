"""Branch and bound down the diagram, a place at a time, for many partial designs at once.

It runs in floats, on the smaller of the two chances, so the loss is the unreliability or minus the
reliability. What floats cannot tell from the best is kept, and is compared exactly.
"""

import math
import sys
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq

from ...algebra.diagrams.diagram import UNIT
from ...algebra.support.arrays import Array, Vector, objects
from ...algebra.support.budget import current_limits
from ...algebra.support.progress import Progress
from .bound_tables import BoundTables
from .stages import Problem

_FIRST_CELLS, _GROWTH, _MOST_CELLS = 500, 12, 2 * 10**7
_FIRST_DIVE, _FLOATS_AT_ONCE = 24, 1 << 19
_SHARE = 20  # One batch takes at most about 1/20 of the steps that are left.
_EDGES_A_STEP, _STEPS_AN_ITEM, _STEPS_AN_EXACT_EDGE = 16, 50, 3
_CELLS_A_STEP, _CELLS_A_CALL, _QUICK_WORK = 150, 10_000, 3 * 10**8
_STEPS_FOR_A_FIRST = 10**6  # Even at its limit, it tries so long to find any design.
_FEW_TWINS = 30  # To carry so many along costs less than to compare them exactly.
MOST_TIES = 5000


class Found(NamedTuple):
    """The best designs that a search has seen, all equally reliable."""

    picks: list[Vector]
    """Each has a choice for each stage."""
    reliability: fmpq
    bound: float | None
    """If it has stopped at its limit: a reliability that no design passes."""


class _Partial(NamedTuple):
    """Designs that have come equally deep, the most promising first."""

    picks: Array
    masses: Array
    slack: Array
    losses: Array
    """The least that each can end with."""

    def only(self, some: Array | slice) -> "_Partial":
        return _Partial(*(column[some] for column in self))


class Search:
    """`ordered` has pairs of stages of which the first must not take an earlier choice."""

    def __init__(
        self, problem: Problem, budget: Array, ordered: Sequence[tuple[int, int]] | None = None
    ) -> None:
        self._stages, self._start = stages, start = problem
        self._ordered, self._steps_taken = ordered, 0
        self.least_use: Array = np.sum([x.choices.uses.min(axis=0) for x in stages], axis=0)
        self._slack, self._goals = budget - self.least_use, int(stages[-1].children.max() + 1) // 2
        self._rounding = 2.0**-50 * (sum(len(x.children) + 12 for x in stages) + self._goals)
        self._known: dict[Vector, Array] = {(): objects(fmpq(*x.as_integer_ratio()) for x in start)}
        self._counts_failure = True
        self._all_cells: int = math.prod((self._slack + 1).tolist())
        is_quick = self._work(self._all_cells) <= _QUICK_WORK
        self._cells = self._all_cells if is_quick or ordered is not None else _FIRST_CELLS
        self._make_tables()
        if self._root(self._slack).losses[0] > 0.5:
            self._counts_failure = False
            self._make_tables()

    def _work(self, cells: int) -> int:
        """Of tables with so many cells."""
        each = (
            (x.children.size * cells + _CELLS_A_CALL) * len(x.choices.uses) for x in self._stages
        )
        return sum(each)

    def _finer_cells(self) -> int:
        """A grid that rounds nothing is worth some more."""
        return (
            self._all_cells
            if self._all_cells <= 3 * _GROWTH * self._cells
            else _GROWTH * self._cells
        )

    def _make_tables(self) -> None:
        """Finer ones are due once the search has cost as much as they would."""
        stages, ends = self._stages, [1.0, 0] if self._counts_failure else [0, -1.0]
        self._tables = BoundTables(stages, np.tile(ends, self._goals), self._slack, self._cells)
        room = min(_MOST_CELLS, current_limits().megabytes * 10**6 // 30)
        finer = self._finer_cells()
        can_grow = (
            not self._tables.is_exact and finer * sum(x.children.shape[1] for x in stages) <= room
        )
        work = self._work(finer)
        self._finer_at = self._steps_taken + work / _CELLS_A_STEP if can_grow else math.inf

    def _root(self, slack: Array) -> _Partial:
        masses, left = np.array([self._start], dtype=float), slack[None]
        return _Partial(
            np.zeros((1, 0), np.int32), masses, left, self._tables.least_loss(0, masses, left)
        )

    def _exact_masses(self, picks: Vector) -> Array:
        depth = next(k for k in range(len(picks), -1, -1) if picks[:k] in self._known)
        for k, stage in enumerate(self._stages[depth : len(picks)], depth):
            row = stage.choices.exact_row(picks[k])
            self._known[picks[: k + 1]] = stage.after(self._known[picks[:k]][None], row[None])[0]
            self._steps_taken += _STEPS_AN_EXACT_EDGE * stage.children.size + 100
        return self._known[picks]

    def reliability(self, picks: Vector) -> fmpq:
        found: fmpq = self._exact_masses(picks)[UNIT::2].sum()
        return found

    def used(self, picks: Vector) -> Array:
        each = [x.choices.uses[k] for x, k in zip(self._stages, picks, strict=True)]
        return np.asarray(np.sum(each, axis=0))

    def _worst_kept(self, reliability: fmpq | None) -> float:
        """The greatest loss, in floats, that may be as good as that reliability."""
        if reliability is None:
            return sys.float_info.max
        loss = float(1 - reliability if self._counts_failure else -reliability)
        return loss + self._rounding * abs(loss) + 1e-300

    def _extended(self, designs: _Partial, worst: float) -> _Partial:
        """By each choice for the next place that fits, and that may still be best."""
        depth = designs.picks.shape[1]
        uses, rows, _ = (stage := self._stages[depth]).choices
        extra = uses - uses.min(axis=0)
        fits = np.asarray(extra[None] <= designs.slack[:, None], dtype=bool).all(axis=2)
        for high, low in self._ordered or ():
            if depth == max(high, low):
                gaps = np.arange(len(uses)) - designs.picks[:, min(high, low), None]
                fits &= gaps >= 0 if depth == high else gaps <= 0
        parents, choices = np.nonzero(fits)
        self._steps_taken += len(parents) * (1 + stage.children.size // _EDGES_A_STEP) + 300
        masses, slack = (
            stage.after(designs.masses[parents], rows[choices]),
            designs.slack[parents] - extra[choices],
        )
        losses = self._tables.least_loss(depth + 1, masses, slack)
        kept = np.flatnonzero(losses <= worst)
        kept = kept[np.argsort(losses[kept])]
        picks = np.column_stack([designs.picks[parents[kept]], choices[kept].astype(np.int32)])
        found = _Partial(picks, masses[kept], slack[kept], losses[kept])
        may_merge = self._ordered is None and len(kept) > _FEW_TWINS and worst < sys.float_info.max
        return self._without_twins(found) if may_merge else found

    def _without_twins(self, designs: _Partial) -> _Partial:
        """Of designs that reach each node with just the same chance, those that use the least."""
        mantissas, exponents = np.frexp(designs.masses)
        marks = np.round(mantissas * 2**40).astype(np.int64) * 4096 + exponents
        marks = marks @ (np.arange(1, 2 * marks.shape[1], 2) ** 7 + 2)
        order, is_kept = np.argsort(marks, kind="stable"), np.ones(len(marks), dtype=bool)
        ends = np.flatnonzero(
            np.diff(marks[order], prepend=marks.min() - 1, append=marks.max() + 1)
        )
        for k in np.flatnonzero(np.diff(ends) > _FEW_TWINS):
            alike = sorted(order[ends[k] : ends[k + 1]], key=lambda i: (-designs.slack[i]).tolist())
            kept: dict[Hashable, list[int]] = defaultdict(list)
            for i in alike:
                masses = self._exact_masses(tuple(designs.picks[i].tolist()))
                twins = kept[tuple((x.p, x.q) for x in masses)]
                is_kept[i] = not (designs.slack[twins] >= designs.slack[i]).all(axis=1).any()
                twins += [i] * bool(is_kept[i])
        return designs.only(is_kept)

    def best(self, budget: Array, target: fmpq | None = None) -> Found | None:
        """Within a budget that is no greater than its own. None if no design fits.

        With a `target`, it stops at the first design that reaches it, and looks at no other.
        """
        if ((slack := budget - self.least_use) < 0).any():
            return None
        last = self._steps_taken + _STEPS_AN_ITEM * current_limits().items
        found = None
        with Progress("searching the designs"):
            while True:
                found, least = self._branched(slack, target, found, min(self._finer_at, last))
                if least is None or self._steps_taken >= last:
                    break
                self._cells = self._finer_cells()
                self._steps_taken += self._work(self._cells) // _CELLS_A_STEP
                self._make_tables()
        if least is None:
            return found
        bound = min((1 - least if self._counts_failure else -least) + self._rounding, 1.0)
        return (found or Found([], fmpq(0), None))._replace(bound=bound)

    def _branched(
        self, slack: Array, target: fmpq | None, found: Found | None, until: float
    ) -> tuple[Found | None, float | None]:
        """Depth first. If it stops at that count of steps, also the least loss still open."""
        waiting = [self._root(slack)]
        while waiting:
            worst = self._worst_kept(found.reliability if found else target)
            designs = waiting.pop()
            designs = designs.only(slice(np.searchsorted(designs.losses, worst, side="right")))
            if not len(designs.losses):
                continue
            is_empty_handed = found is None and target is None
            if self._steps_taken > until + _STEPS_FOR_A_FIRST * is_empty_handed:
                return found, float(min(each.losses[0] for each in (designs, *waiting)))
            if (depth := designs.picks.shape[1]) == len(self._stages):
                size = 1
                found = self._better(found, tuple(designs.picks[0].tolist()), target)
                if found and target is not None:
                    break
                if is_empty_handed:  # Whole layers, from the top, let the twins meet.
                    waiting = [self._root(slack)]
                    continue
            else:
                stage = self._stages[depth]
                size = max(_FLOATS_AT_ONCE // (stage.children.size * len(stage.choices.uses)), 1)
                room = 0 if is_empty_handed else max(until - self._steps_taken, 0) / _SHARE
                size = min(size, _FIRST_DIVE + int(room / len(stage.choices.uses)))
            if len(designs.losses) > size:
                waiting.append(designs.only(slice(size, None)))
            if depth < len(self._stages):
                waiting.append(self._extended(designs.only(slice(size)), worst))
        return found, None

    def _better(self, found: Found | None, picks: Vector, target: fmpq | None) -> Found | None:
        value = self.reliability(picks)
        if found is None or value > found.reliability:
            return Found([picks], value, None) if target is None or value >= target else None
        if value == found.reliability and len(found.picks) < MOST_TIES and picks not in found.picks:
            found.picks.append(picks)
        return found
