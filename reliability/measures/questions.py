"""The questions that a model and a sweep share. Each reads its arguments, and names its measure."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Sequence
from itertools import islice
from typing import Generic, TypeAlias, TypeVar

from ...algebra.support.errors import InputError, brief, one_of
from ...algebra.support.polynomials import Expr
from ...algebra.support.rationals import Number
from ...systems.structures.structure import scale_of
from ..laws.law import Law
from ..laws.over_time import read_interval
from ..processes.process import Time
from ..rings.rows import read_entry, shown
from . import averages, first_failure, frequency, performance, probabilities
from .demands import Demand, DemandLike, read_demand
from .diagnosis import diagnosis
from .history import read_instant, seen_at
from .importance import IMPORTANCES, gradient
from .needs import Measure
from .solution import Solution

Answer = TypeVar("Answer")
InForm = TypeVar("InForm")
ByComponent = TypeVar("ByComponent")
Instant: TypeAlias = Number | None
_FORMS = ("expanded", "factored", "disjoint", "homogeneous", "modular")


def level_and_word(level: int | str | None, word: str, default: str) -> tuple[int | None, str]:
    """Where the level is left out, the word that follows it may stand in its place."""
    if not isinstance(level, str):
        return level, word
    if not isinstance(word, str) or word != default:
        raise InputError(f"after {brief(level)}, give the other arguments by name, as level=2")
    return None, level


class Questions(ABC, Generic[Answer, InForm, ByComponent]):
    _solution: Solution

    @abstractmethod
    def _answer(
        self, measure: Measure[..., object], *given: object, t: Instant = None
    ) -> Answer: ...

    @abstractmethod
    def _answers(
        self, measure: Measure[..., object], count: int, *given: object, t: Instant = None
    ) -> Sequence[Answer]:
        """Of a measure that has so many values."""

    @abstractmethod
    def _in_form(self, law: Law, level: int, below: bool, form: str) -> InForm: ...

    @abstractmethod
    def _by_component(self, measure: str, values: dict[str, Answer]) -> ByComponent: ...

    def _time(self, given: Time) -> Time:
        return given

    def _level(self, level: int | None) -> int:
        try:
            return self._solution.structure.read_level(level)
        except InputError as error:
            if level is None or self._solution.generic or not self._solution.law.symbols:
                raise
            advice = "a time as t=..." if self._solution.timeline else "values by subs(...)"
            raise InputError(f"{error}; give {advice}") from None

    def _chance(
        self, measure: Measure[..., object], level: int | None, below: bool, form: str, t: Instant
    ) -> Answer | InForm:
        if one_of(form, "form", _FORMS) == "expanded":
            return self._answer(measure, self._level(level), below, t=t)
        measure.require(solution := seen_at(self._solution, t))
        return self._in_form(solution.law, self._level(level), below, form)

    def _at_instant(
        self, level: int | None, demand: object, below: bool, form: str, t: Instant
    ) -> Answer | InForm:
        if demand is None:
            return self._chance(probabilities.availability, level, below, form, t)
        if form != "expanded":
            raise InputError("a form is for one level: find it in system.performances")
        if level is not None:
            raise InputError("give a level or a demand, but not both")
        return self._answer(performance.demand_met, self._demand(demand), below, t=t)

    def _level_or_demand(self, level: int | None, demand: object) -> int:
        if demand is None:
            return self._level(level)
        if level is not None:
            raise InputError("give a level or a demand, but not both")
        (wanted, _), *others = self._demand(demand)
        if others:
            raise InputError("this takes one demand: a demand that varies has falls of its own")
        scale = scale_of(self._solution.structure)
        if not scale[0] < wanted <= scale[-1]:
            raise InputError(
                f"the demand {shown(wanted)} is {'never' if wanted > scale[0] else 'always'} met"
            )
        return bisect_left(scale, wanted)

    def _demand(self, given: object) -> Demand:
        return read_demand(given, self._solution.structure)

    def reliability(
        self, level: int | None = None, *, form: str = "expanded", t: Number | None = None
    ) -> Answer | InForm:
        """R_j = P(φ ≥ j).

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        form : {"expanded", "factored", "disjoint", "homogeneous", "modular"}
            By default a polynomial is expanded, and exponentials are grouped. The factored form
            is nested, with its shared parts named, and stays short. The disjoint one is a sum of
            products that exclude each other. In the homogeneous one, every term is a product of n
            state probabilities. The modular one is nested as the system's modules are.
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        Expr, float, ndarray or Factored

        Raises
        ------
        InputError
            The level is missing or out of range. Or components are repaired: ask for
            `availability` or `survival`.
        LimitError
            The formula has too many terms; the factored form stays short.

        Examples
        --------
        >>> model = Model(parallel("a", "b"))
        >>> model.reliability()
        -P_1_1*P_2_1 + P_1_1 + P_2_1
        >>> model.reliability(form="disjoint")
        P_1_1 + P_2_1*(1 - P_1_1)
        >>> model.reliability(form="modular")
        -(1 - P_1_1)*(1 - P_2_1) + 1
        >>> Model(series("a", "b"), exponential(0.01)).reliability(t=100)
        exp(-2)
        """
        return self._chance(probabilities.reliability, level, False, form, t=t)

    def unreliability(
        self, level: int | None = None, *, form: str = "expanded", t: Number | None = None
    ) -> Answer | InForm:
        """P(φ < j). In floats it keeps its digits, however small it is.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        form : str
            As in `reliability`.
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        Expr, float, ndarray or Factored

        Raises
        ------
        InputError
            The level is missing or out of range. Or components are repaired: ask for
            `unavailability`.
        LimitError
            The formula has too many terms; the factored form stays short.

        Examples
        --------
        >>> f"{Model(k_out_of_n(1, 10), iid([1e-20, 1]), exact=False).unreliability():.6e}"
        '1.000000e-200'
        """
        return self._chance(probabilities.reliability, level, True, form, t=t)

    def availability(
        self,
        level: int | None = None,
        *,
        demand: DemandLike | None = None,
        form: str = "expanded",
        t: Number | None = None,
    ) -> Answer | InForm:
        """P(φ ≥ j) at the instant t, or in the steady state. With no repair, it is R_j.

        With a demand, it is the chance that the performance meets it.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. Leave it out with a demand, or where M = 1.
        demand : number, list or mapping, optional
            A number; a list of loads, such as one an hour; or a mapping from demands to weights.
        form : str
            For a level, as in `reliability`.
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        Expr, float, ndarray or Factored

        Raises
        ------
        InputError
            The level is missing or out of range, or comes with a demand.
        LimitError
            The formula has too many terms; the factored form stays short.

        Examples
        --------
        >>> Model(series("a"), [repairable(1, 3)]).availability()
        3/4 + exp(-4*t)/4
        >>> Model(unit("a", [0, 5, 8]), [[0.1, 0.2, 0.7]]).availability(demand={4: 3, 6: 1})
        17/20
        """
        return self._at_instant(level, demand, False, form, t=t)

    def unavailability(
        self,
        level: int | None = None,
        *,
        demand: DemandLike | None = None,
        form: str = "expanded",
        t: Number | None = None,
    ) -> Answer | InForm:
        """1 less the availability, with all its digits.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. Leave it out with a demand, or where M = 1.
        demand : number, list or mapping, optional
            A number; a list of loads, such as one an hour; or a mapping from demands to weights.
        form : str
            For a level, as in `reliability`.
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        Expr, float, ndarray or Factored

        Raises
        ------
        InputError
            The level is missing or out of range, or comes with a demand.
        LimitError
            The formula has too many terms; the factored form stays short.

        Examples
        --------
        >>> Model(parallel("a", "b"), iid(repairable(1, 3))).steady_state().unavailability()
        1/16
        """
        return self._at_instant(level, demand, True, form, t=t)

    def expected_state(self, *, t: Number | None = None) -> Answer:
        """The mean of φ, which is Σ_j R_j.

        Parameters
        ----------
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        Expr, float or ndarray

        Examples
        --------
        >>> Model(k_out_of_n([1, 2], 2), iid([0.1, 0.4, 0.5])).expected_state()
        31/25
        """
        return self._answer(probabilities.expected_state, t=t)

    def expected_performance(self, *, t: Number | None = None) -> Answer:
        """The mean of the system's performance.

        Parameters
        ----------
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        Expr, float or ndarray

        Examples
        --------
        >>> Model(total(unit("a", [0, 2]), unit("b", [0, 3])), tails(0.9)).expected_performance()
        9/2
        """
        return self._answer(performance.expected_performance, t=t)

    def expected_deficiency(self, demand: DemandLike, *, t: Number | None = None) -> Answer:
        """The mean of what the performance lacks of a demand.

        Parameters
        ----------
        demand : number, list or mapping
            A number; a list of loads, such as one an hour; or a mapping from demands to weights.
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        Expr, float or ndarray

        Raises
        ------
        InputError
            The demand is no number, or its weights are negative or all 0.

        Examples
        --------
        >>> Model(unit("a", [0, 5, 8]), [[0.1, 0.2, 0.7]]).expected_deficiency(6)
        4/5
        """
        return self._answer(performance.expected_deficiency, self._demand(demand), t=t)

    def importance(
        self, level: int | str | None = None, measure: str = "birnbaum", *, t: Number | None = None
    ) -> ByComponent:
        """How much each component matters to a level, by name.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M, or for "barlow-wu" a state in 0..M. It may be left out where M =
            1, and the measure may then come first.
        measure : str
            "birnbaum" is R_j with the component at its best, less R_j with it at its worst. The
            others are "barlow-wu", "structural", "criticality", "fussell-vesely",
            "risk-achievement" and "risk-reduction". For laws in time, "barlow-proschan" is the
            chance that a component causes the failure.
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        Importance or dict
            A mapping from names to values.

        Raises
        ------
        InputError
            The level or the measure is unknown, or the measure has no value for this model.

        Examples
        --------
        >>> Model(parallel("a", "b"), tails([0.9, 0.8])).importance("risk-achievement")
        {'a': 10, 'b': 5}
        """
        level, measure = level_and_word(level, measure, "birnbaum")
        names, chosen = self._solution.names, IMPORTANCES[one_of(measure, "measure", IMPORTANCES)]
        j = self._solution.structure.read_level(level, 0 if measure == "barlow-wu" else 1)
        values = self._answers(chosen, len(names), j, t=t)
        return self._by_component(measure, dict(zip(names, values, strict=True)))

    def gradient(
        self, level: int | None = None, *, t: Number | None = None
    ) -> dict[str, tuple[Answer, ...]]:
        """For each component, ∂R_j/∂P_{i,a} for a = 1..m_i.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        dict
            From each name to a tuple of derivatives.

        Raises
        ------
        InputError
            The level is missing or out of range, or the components are dependent.

        Examples
        --------
        >>> Model(series("a", "b")).gradient()
        {'a': (P_2_1,), 'b': (P_1_1,)}
        """
        best = self._solution.structure.max_states
        return self._rows(self._answers(gradient, sum(best), self._level(level), t=t), best)

    def diagnosis(
        self, level: int | None = None, *, t: Number | None = None
    ) -> dict[str, tuple[Answer, ...]]:
        """For each component, P(X = a | φ < j) for a = 0..m_i: its row, once the level is missed.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        dict
            From each name to its row. The first entry is the chance that it has failed.

        Raises
        ------
        InputError
            The level is missing or out of range, or the system is sure to reach it.

        Examples
        --------
        >>> Model(series("a", "b"), [0.9, 0.8]).diagnosis()
        {'a': (5/14, 9/14), 'b': (5/7, 2/7)}
        """
        sizes = [best + 1 for best in self._solution.structure.max_states]
        return self._rows(self._answers(diagnosis, sum(sizes), self._level(level), t=t), sizes)

    def _rows(
        self, values: Sequence[Answer], sizes: Sequence[int]
    ) -> dict[str, tuple[Answer, ...]]:
        each, pairs = iter(values), zip(self._solution.names, sizes, strict=True)
        return {name: tuple(islice(each, size)) for name, size in pairs}

    def frequency(
        self, level: int | None = None, *, t: Number | None = None, demand: Number | None = None
    ) -> Answer:
        """The rate of falls below a level: at the instant t, or in the steady state.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        t : number, str or Expr, optional
            The instant, for components that change in time.
        demand : number, optional
            In the place of a level: the least performance that will do.

        Returns
        -------
        Expr, float or ndarray

        Raises
        ------
        InputError
            The level is missing or out of range, or no component changes in time.

        Examples
        --------
        >>> Model(parallel("a", "b"), iid(repairable("λ", "μ"))).steady_state().frequency()
        2*λ**2*μ/(λ + μ)**2
        """
        return self._answer(frequency.frequency, self._level_or_demand(level, demand), t=t)

    def hazard(self, level: int | None = None, *, t: Number | None = None) -> Answer:
        """The hazard rate −R_j′(t) / R_j(t), for components that are not repaired.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        Expr, float or ndarray

        Raises
        ------
        InputError
            The level is missing or out of range, a component is repaired, or none changes in
            time.

        Examples
        --------
        >>> Model(series("a", "b"), [exponential(2), weibull(scale=1, shape=2)]).hazard()
        2*t + 2
        """
        return self._answer(frequency.hazard, self._level(level), t=t)

    def mean_up_time(self, level: int | None = None, *, demand: Number | None = None) -> Answer:
        """The mean stay at or above a level in the long run: availability over frequency.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        demand : number, optional
            In the place of a level: the least performance that will do.

        Returns
        -------
        Expr, float or ndarray

        Raises
        ------
        InputError
            The level is missing or out of range, or no component is repaired.

        Examples
        --------
        >>> Model(series("a", "b"), iid(repairable("λ", "μ"))).mean_up_time()
        1/(2*λ)
        """
        return self._answer(frequency.mean_stay, self._level_or_demand(level, demand), False)

    def mean_down_time(self, level: int | None = None, *, demand: Number | None = None) -> Answer:
        """The mean stay below a level in the long run: unavailability over frequency.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        demand : number, optional
            In the place of a level: the least performance that will do.

        Returns
        -------
        Expr, float or ndarray

        Raises
        ------
        InputError
            The level is missing or out of range, or no component is repaired.

        Examples
        --------
        >>> Model(parallel("a", "b"), iid(repairable("λ", "μ"))).mean_down_time()
        1/(2*μ)
        """
        return self._answer(frequency.mean_stay, self._level_or_demand(level, demand), True)

    def average_availability(
        self, level: int | None = None, *, t: Number | Sequence[Number]
    ) -> Answer:
        """The mean of the availability over an interval: the share of it that the system is up.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        t : number or pair
            The end of an interval from 0, or its start and its end.

        Returns
        -------
        Expr, float or ndarray

        Raises
        ------
        InputError
            The level or the interval is out of range, or no component changes in time. Or relideal
            finds no closed form for an exact model: use `exact=False`.

        Examples
        --------
        >>> Model(series("a"), uniform(0, 10)).average_availability(t=(2, 4))
        7/10
        """
        return self._answer(
            averages.average_availability, self._level(level), False, *read_interval(t)
        )

    def average_unavailability(
        self, level: int | None = None, *, t: Number | Sequence[Number]
    ) -> Answer:
        """1 less the average availability, with all its digits. Under proof tests it is the PFD.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        t : number or pair
            The end of an interval from 0, or its start and its end.

        Returns
        -------
        Expr, float or ndarray

        Raises
        ------
        InputError
            The level or the interval is out of range, or no component changes in time. Or relideal
            finds no closed form for an exact model: use `exact=False`.

        Examples
        --------
        >>> Model(series("a"), proof_tested("λ", "τ")).average_unavailability(t="τ")
        (λ*τ - 1 + exp(-λ*τ))/(λ*τ)
        """
        return self._answer(
            averages.average_availability, self._level(level), True, *read_interval(t)
        )

    def survival(self, level: int | None = None, *, t: Number = "t", age: Number = 0) -> Answer:
        """The chance of no fall below a level from the start up to t, with or without repair.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        t : number, str or Expr
            The time. By default it stays a symbol; in a sweep, it is each point's own.
        age : number
            How long the system has lasted already. The time then counts from there.

        Returns
        -------
        Expr, float or ndarray

        Raises
        ------
        InputError
            The level or the time is out of range, or the model is in its steady state, or cannot
            have lasted to that age.
        LimitError
            With repair, the system has too many working states; `Model.interval_bounds` has no
            such limit.

        Examples
        --------
        >>> Model(series("a", "b"), iid(repairable("λ", "μ"))).survival(t=3)
        exp(-6*λ)
        """
        time = self._time(read_instant(t))
        return self._answer(
            first_failure.survival, self._level(level), time, read_entry(age, "the age")
        )

    def mean_time(
        self, level: int | None = None, t: str | Expr = "t", *, age: Number = 0
    ) -> Answer:
        """The mean time to the first fall below a level. With no repair, the integral of R_j(t).

        An exact model gives a closed form or refuses; with `exact=False`, any law will do. Symbols
        count as positive, and where their order matters the result is a `Piecewise`.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        t : str or Symbol
            The symbol that stands for time in the probabilities.
        age : number
            How long the system has lasted already. The time then counts from there.

        Returns
        -------
        Expr, float or ndarray

        Raises
        ------
        InputError
            The level is missing or out of range, the model is in its steady state, or relideal
            finds no closed form for an exact model.
        LimitError
            With repair, the system has too many working states; `Model.interval_bounds` has no
            such limit.

        Examples
        --------
        >>> Model(k_out_of_n(2, 3), iid(degrading("μ"))).mean_time()
        5/(6*μ)
        """
        if not isinstance(t, str) and not hasattr(t, "name"):
            raise InputError(
                f"here t names the symbol for time, and {brief(t)} is none; "
                "for the chance of lasting so long, ask for survival(t=...)"
            )
        return self._answer(
            first_failure.mean_time,
            self._level(level),
            str(getattr(t, "name", t)),
            read_entry(age, "the age"),
        )

    def failure_by(self, level: int | None = None, *, t: Number = "t") -> Answer:
        """The chance of a fall below a level by the time t: 1 − `survival`, with all its digits.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        t : number, str or Expr
            The time. By default it stays a symbol; in a sweep, it is each point's own.

        Returns
        -------
        Expr, float or ndarray

        Raises
        ------
        InputError
            The level or the time is out of range, or the model is in its steady state.

        Examples
        --------
        >>> mirror = Model(parallel("a", "b"), repairable(1e-12, 1), exact=False)
        >>> f"{mirror.failure_by(t=1000):.4g}"
        '1.998e-21'
        """
        return self._answer(
            first_failure.failure_by, self._level(level), self._time(read_instant(t))
        )

    def density(self, level: int | None = None, *, t: Number | None = None) -> Answer:
        """The density of the time to the first fall below a level: the slope of `failure_by`.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        t : number, str or Expr, optional
            The instant. By default, that of the model.

        Returns
        -------
        Expr, float or ndarray

        Raises
        ------
        InputError
            The level is out of range, the model is in its steady state, or no component changes in
            time.

        Examples
        --------
        >>> Model(series("a", "b"), exponential("λ")).density()
        2*λ*exp(-2*t*λ)
        """
        return self._answer(first_failure.density, self._level(level), t=t)

    def time_variance(self, level: int | None = None) -> Answer:
        """The variance of the time to the first fall below a level.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        Expr, float or ndarray

        Raises
        ------
        InputError
            The level is out of range, or the model is in its steady state. Or relideal finds no
            closed form for an exact model: use `exact=False`.

        Examples
        --------
        >>> Model(parallel("a", "b"), exponential("λ")).time_variance()
        5/(4*λ**2)
        """
        return self._answer(first_failure.time_variance, self._level(level))

    def life(self, level: int | None = None, *, failed: Number) -> Answer:
        """The time by which a share of such systems has fallen below a level.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        failed : number
            The share, between 0 and 1. With 0.1 it is the B10 life.

        Returns
        -------
        Expr, float or ndarray

        Raises
        ------
        InputError
            The level or the share is out of range, or relideal finds no closed form for an exact
            model: use `exact=False`.

        Examples
        --------
        >>> Model(series("a", "b"), iid(exponential("λ"))).life(failed="1/2")
        log(2)/(2*λ)
        """
        share = read_entry(failed, "the share that has failed")
        return self._answer(first_failure.life, self._level(level), share)
