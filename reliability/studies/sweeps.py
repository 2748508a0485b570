"""A model over arrays of values, in floats."""

from collections.abc import Mapping, Sequence
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import methods_show_progress
from ...algebra.support.rationals import Number
from ...systems.structures.structure import Structure
from ..laws.grid import Grid
from ..laws.law import Law
from ..measures import first_failure, probabilities
from ..measures.history import seen_at
from ..measures.needs import Measure
from ..measures.questions import Instant, Questions
from ..measures.solution import Solution
from ..processes.process import T, Time

FloatArray = NDArray[np.float64]


@methods_show_progress
class Sweep(Questions[FloatArray, FloatArray, dict[str, FloatArray]]):
    """What `Model.sweep` gives: a model over arrays of values.

    It answers as the model does, but with an array of floats in the sweep's shape for each number.

    Examples
    --------
    >>> sweep = Model(series("a", "b"), iid(["1 - p", "p"])).sweep(p=[0.5, 1])
    >>> sweep.reliability(), sweep.importance()["a"]
    (array([0.25, 1.  ]), array([0.5, 1. ]))
    """

    def __init__(
        self, structure: Structure, law: Law, values: Mapping[Expr, ArrayLike] | ArrayLike
    ) -> None:
        self._grid, self._values = Grid(structure, law, values), values
        self._solution = Solution(structure, law.names, False, self._grid.law)
        # Sets of probabilities stand for the model's own, but cannot say what repair has done.
        self._in_time = law if law.timeline and law.timeline.repaired else self._grid.law
        self.shape: tuple[int, ...] = self._grid.shape
        """The shape of the values, broadcast together."""

    def _answer(
        self,
        measure: Measure[..., object],
        *given: object,
        t: Instant = None,
        count: int | None = None,
    ) -> FloatArray:
        measure.require(solution := seen_at(self._solution, t))
        grid = self._grid if t is None else self._grid_for(solution.law)

        def find(law: Law, *arguments: object) -> object:
            return measure.answer(solution.with_law(law), *arguments)

        if measure.point_by_point:
            return grid.point_by_point(find, count, given)
        return grid.answer(lambda law: find(law, *given), count)

    def _answers(
        self, measure: Measure[..., object], count: int, *given: object, t: Instant = None
    ) -> Sequence[FloatArray]:
        return list(map(np.asarray, self._answer(measure, *given, t=t, count=count)))

    def _in_form(self, law: Law, level: int, below: bool, form: str) -> NoReturn:
        raise InputError("a sweep gives numbers: ask the model for a form")

    def _by_component(self, measure: str, values: dict[str, FloatArray]) -> dict[str, FloatArray]:
        return values

    def _grid_for(self, law: Law) -> Grid:
        assert isinstance(self._values, Mapping)  # Sets of probabilities have no time.
        if any(x.name not in law.symbols for x in self._values):
            raise InputError("the sweep has its own times: leave out t")
        return Grid(self._solution.structure, law, self._values)

    def _time(self, given: Time) -> Time:
        return first_failure.own_time(self._in_time) if given == T else given

    def distribution(self, *, t: Number | None = None) -> FloatArray:
        """P(φ = j) at each point, with j along one more axis, the last.

        Parameters
        ----------
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        ndarray of float

        Examples
        --------
        >>> Model(series("a"), iid(["1 - p", "p"])).sweep(p=[0.25]).distribution()
        array([[0.75, 0.25]])
        """
        count = self._solution.structure.max_level + 1
        return np.moveaxis(self._answer(probabilities.distribution, t=t, count=count), 0, -1)

    def __repr__(self) -> str:
        return f"Sweep of shape {self.shape}"
