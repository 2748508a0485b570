"""A design problem as a search sees it: a diagram, with some choices for each of its layers."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ...algebra.diagrams.diagram import Diagram, Layer
from ...algebra.diagrams.operations import aligned
from ...algebra.support.arrays import Array, Vector


class Choices(NamedTuple):
    """What can stand in one place. A choice has a row of chances for each load."""

    uses: Array
    """Indexed [choice, resource], in whole units."""
    rows: Array
    """Indexed [choice, load · states + state], in floats."""
    exact_row: Callable[[int], Array]


class Goal(NamedTuple):
    """One term of what is maximised: the chance of an ideal, under one load, times a weight."""

    ideal: Diagram
    load: int
    weight: Fraction


class Stage:
    """One place, with the layers of all the goals side by side.

    In the state a, node n goes to `children[a, n]`, with the chance in the column `columns[a, n]`.
    """

    def __init__(
        self, layers: Sequence[Layer], loads: Sequence[int], best: int, choices: Choices
    ) -> None:
        self.place, self.choices = layers[0].variable, choices
        tables = [x.children[[x.branch(a) for a in range(best + 1)]] for x in layers]
        firsts = [0, *accumulate(int(table.max()) + 1 for table in tables)]
        self.children = np.hstack([x + first for x, first in zip(tables, firsts, strict=False)])
        starts = np.repeat(np.multiply(loads, best + 1), [x.shape[1] for x in tables])
        self.columns = np.arange(best + 1)[:, None] + starts
        edges = np.argsort(self.children.ravel(), kind="stable")
        self._tails, self._columns = edges % len(starts), self.columns.ravel()[edges]
        self._firsts = np.flatnonzero(np.diff(self.children.ravel()[edges], prepend=-1))

    def after(self, masses: Array, rows: Array) -> Array:
        """The chance of each node of the next layer, for designs that have these chances here."""
        flows = masses[:, self._tails] * rows[:, self._columns]
        return np.add.reduceat(flows, self._firsts, axis=1)


class Problem(NamedTuple):
    stages: list[Stage]
    start: list[Fraction]
    """The weight of each node of the first layer. Below the last, each goal has its two ends."""


def problem_of(goals: Sequence[Goal], max_states: Vector, choices: Sequence[Choices]) -> Problem:
    """A place that does not matter still gets a layer, since it uses resources."""
    diagrams = aligned([goal.ideal for goal in goals])
    order = [*diagrams[0].order, *sorted(set(range(len(choices))) - set(diagrams[0].order))]
    diagrams, loads = [each.padded(order) for each in diagrams], [goal.load for goal in goals]
    stages = [
        Stage(layers, loads, max_states[i], choices[i])
        for i, *layers in zip(order, *(each.layers for each in diagrams), strict=True)
    ]
    start = [
        goal.weight * (node == diagram.root)
        for goal, diagram in zip(goals, diagrams, strict=True)
        for node in range(diagram.layers[0].children.shape[1])
    ]
    return Problem(stages, start)
