"""A model over arrays of values, in floats."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...algebra.support.progress import methods_show_progress
from ...systems.structures.structure import Structure
from ..laws.grid import Grid
from ..laws.law import Law
from ..measures import first_failure, frequency, performance
from ..measures.performance import DemandLike
from ..measures.solution import Solution
from ..processes.process import T
from ..routes.chances import Chances

FloatArray = NDArray[np.float64]


@methods_show_progress
class Sweep:
    """What `Model.sweep` gives: a model over arrays of values. Each answer is an array of floats.

    Examples
    --------
    >>> Model(series("a", "b"), iid(["1 - p", "p"])).sweep(p=[0.5, 1]).reliability()
    array([0.25, 1.  ])
    """

    def __init__(
        self, structure: Structure, law: Law, values: Mapping[str, ArrayLike] | ArrayLike
    ) -> None:
        self._structure, self._law = structure, law
        self._solution = Solution(structure, law.names, False, law)
        self._points = Grid(structure, law, values)
        self.shape: tuple[int, ...] = self._points.shape
        """The shape of the values, broadcast together."""

    def _answer(self, question: Callable[[Chances], Any], tail: Sequence[int] = ()) -> FloatArray:
        return self._points.answer(lambda law: question(law.chances(self._structure)), tail)

    def _measure(self, find: Callable[..., Any], *arguments: object) -> FloatArray:
        return self._points.answer(lambda law: find(self._solution.with_law(law), *arguments))

    def reliability(self, level: int | None = None) -> FloatArray:
        """P(φ ≥ j) at each point.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        ndarray of float
            In the sweep's shape.

        Raises
        ------
        InputError
            The level is missing or out of range, or components are repaired.

        Examples
        --------
        >>> Model(series("a"), iid(["1 - p", "p"])).sweep(p=[0.25]).reliability()
        array([0.25])
        """
        self._solution.require_one_meaning()
        return self.availability(level)

    def unreliability(self, level: int | None = None) -> FloatArray:
        """P(φ < j) at each point, accurate however small.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        ndarray of float
            In the sweep's shape.

        Raises
        ------
        InputError
            The level is missing or out of range, or components are repaired.

        Examples
        --------
        >>> Model(parallel("a", "b"), iid(["q", "1 - q"])).sweep(q=[1e-30]).unreliability()
        array([1.e-60])
        """
        self._solution.require_one_meaning()
        return self.unavailability(level)

    def _at(self, level: int | None, demand: object, below: bool) -> FloatArray:
        if demand is None:
            j = self._structure.read_level(level)
            return self._answer(lambda chances: chances.chance(j, below))
        read = performance.read_demand(demand, level)
        return self._answer(
            lambda chances: performance.meets(self._structure, chances, read, below)
        )

    def availability(
        self, level: int | None = None, *, demand: DemandLike | None = None
    ) -> FloatArray:
        """P(φ ≥ j) at each point's instant, or that the performance meets a `demand`.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. Leave it out with a demand, or where M = 1.
        demand : number or mapping, optional
            A number, or a mapping from demands to weights, such as their hours.

        Returns
        -------
        ndarray of float
            In the sweep's shape.

        Raises
        ------
        InputError
            The level is missing or out of range, or comes with a demand.

        Examples
        --------
        >>> Model(series("a"), [repairable(1, 3)]).sweep(t=[0, 100]).availability()
        array([1.  , 0.75])
        """
        return self._at(level, demand, False)

    def unavailability(
        self, level: int | None = None, *, demand: DemandLike | None = None
    ) -> FloatArray:
        """P(φ < j) at each point's instant, accurate however small.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. Leave it out with a demand, or where M = 1.
        demand : number or mapping, optional
            A number, or a mapping from demands to weights, such as their hours.

        Returns
        -------
        ndarray of float
            In the sweep's shape.

        Raises
        ------
        InputError
            The level is missing or out of range, or comes with a demand.

        Examples
        --------
        >>> Model(series("a"), [repairable(1, 3)]).sweep(t=[0, 100]).unavailability()
        array([0.  , 0.25])
        """
        return self._at(level, demand, True)

    def expected_performance(self) -> FloatArray:
        """The mean of the performance at each point.

        Returns
        -------
        ndarray of float
            In the sweep's shape.

        Examples
        --------
        >>> Model(unit("a", [0, 4]), tails("p")).sweep(p=[0.25, 1]).expected_performance()
        array([1., 4.])
        """
        return self._answer(lambda chances: performance.expected(self._structure, chances))

    def expected_deficiency(self, demand: DemandLike) -> FloatArray:
        """The mean of what the performance lacks of the demand, at each point.

        Parameters
        ----------
        demand : number or mapping
            A number, or a mapping from demands to weights, such as their hours.

        Returns
        -------
        ndarray of float
            In the sweep's shape.

        Raises
        ------
        InputError
            The demand is no number, or its weights are negative or all 0.

        Examples
        --------
        >>> Model(unit("a", [0, 4]), tails("p")).sweep(p=[0.25, 1]).expected_deficiency(2)
        array([1.5, 0. ])
        """
        read = performance.read_demand(demand)
        return self._answer(lambda chances: performance.deficiency(self._structure, chances, read))

    def frequency(self, level: int | None = None) -> FloatArray:
        """The rate of falls below the level at each point.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        ndarray of float
            In the sweep's shape.

        Raises
        ------
        InputError
            The level is missing or out of range, or no component changes in time.

        Examples
        --------
        >>> Model(series("a"), [repairable(1, "μ")]).steady_state().sweep(μ=[1, 3]).frequency()
        array([0.5 , 0.75])
        """
        j = self._structure.read_level(level)
        return self._measure(frequency.frequency, j)

    def hazard(self, level: int | None = None) -> FloatArray:
        """−R_j′(t) / R_j(t) at each point. It is nan where R_j(t) is 0 in floats.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        ndarray of float
            In the sweep's shape.

        Raises
        ------
        InputError
            The level is missing or out of range, a component is repaired, or none changes in
            time.

        Examples
        --------
        >>> Model(series("a"), [weibull(scale=1, shape=2)]).sweep(t=[1, 2]).hazard()
        array([2., 4.])
        """
        j = self._structure.read_level(level)
        return self._measure(frequency.hazard, j)

    def mean_up_time(self, level: int | None = None) -> FloatArray:
        """The mean stay at or above the level in the long run, at each point.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        ndarray of float
            In the sweep's shape.

        Raises
        ------
        InputError
            The level is missing or out of range, or no component is repaired.

        Examples
        --------
        >>> Model(series("a"), [repairable("λ", 1)]).sweep(λ=[0.5, 2]).mean_up_time()
        array([2. , 0.5])
        """
        j = self._structure.read_level(level)
        return self._measure(frequency.mean_stay, j, False)

    def mean_down_time(self, level: int | None = None) -> FloatArray:
        """The mean stay below the level in the long run, at each point.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        ndarray of float
            In the sweep's shape.

        Raises
        ------
        InputError
            The level is missing or out of range, or no component is repaired.

        Examples
        --------
        >>> Model(series("a"), [repairable(1, "μ")]).sweep(μ=[0.5, 2]).mean_down_time()
        array([2. , 0.5])
        """
        j = self._structure.read_level(level)
        return self._measure(frequency.mean_stay, j, True)

    def survival(self, level: int | None = None) -> FloatArray:
        """The chance of no fall below the level up to each point's time.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        ndarray of float
            In the sweep's shape.

        Raises
        ------
        InputError
            The level is missing or out of range, or the system is not monotone.
        LimitError
            With repair, the system has too many working states; `Model.interval_bounds` has no
            such limit.

        Examples
        --------
        >>> Model(series("a"), [repairable(1, 3)]).sweep(t=[0, 1]).survival().round(4)
        array([1.    , 0.3679])
        """
        self._structure.require_monotone("survival")
        j = self._structure.read_level(level)
        return self._measure(first_failure.survival, j, first_failure.own_time(self._law))

    def mean_time(self, level: int | None = None) -> FloatArray:
        """The mean time to the first fall below the level, at each point.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        ndarray of float
            In the sweep's shape.

        Raises
        ------
        InputError
            The level is missing or out of range, the system is not monotone, or no component
            changes in time.
        LimitError
            With repair, the system has too many working states; `Model.interval_bounds` has no
            such limit.

        Examples
        --------
        >>> Model(parallel("a", "b"), iid(repairable(1, "μ"))).sweep(μ=[0, 7]).mean_time()
        array([1.5, 5. ])
        """
        j = self._structure.read_level(level)
        each = (Solution(self._structure, law.names, False, law) for law in self._points.laws())
        return np.reshape([first_failure.mean_time(one, j, T.name) for one in each], self.shape)

    def distribution(self) -> FloatArray:
        """P(φ = j) at each point, with j along one more axis, the last.

        Returns
        -------
        ndarray of float

        Examples
        --------
        >>> Model(series("a"), iid(["1 - p", "p"])).sweep(p=[0.25]).distribution()
        array([[0.75, 0.25]])
        """
        return self._answer(lambda chances: chances.states(), [self._structure.max_level + 1])

    def expected_state(self) -> FloatArray:
        """The mean of φ at each point.

        Returns
        -------
        ndarray of float
            In the sweep's shape.

        Examples
        --------
        >>> Model(series("a"), iid(["1 - p", "p"])).sweep(p=[0.25]).expected_state()
        array([0.25])
        """
        return self._answer(lambda chances: chances.expected_state())

    def __repr__(self) -> str:
        return f"Sweep of shape {self.shape}"
