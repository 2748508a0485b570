"""A system with its components' probabilities: the door to every answer."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial
from os import PathLike
from typing import TYPE_CHECKING, Any, cast

from numpy.typing import ArrayLike

from ..algebra.ideals.factored import Factored, disjoint_products, nest
from ..algebra.support.errors import InputError, as_list, brief, flag, unknown, warn, whole_number
from ..algebra.support.labelled import is_frame, is_labelled
from ..algebra.support.misuse import no_attribute
from ..algebra.support.polynomials import Expr
from ..algebra.support.progress import methods_show_progress
from ..algebra.support.rationals import Number
from ..algebra.typesetting.notation import printable
from ..systems.structures.components import read_condition
from ..systems.system import System, no_system, structure_of, summary_of, system_of
from .components.binding import Components, bind
from .components.calls import RowLike, RowsLike
from .display import code
from .display.board import Derivation
from .display.escapes import in_html
from .display.tables import Table, as_html
from .formulas.forms import read_symbol
from .formulas.homogeneous import homogeneous
from .formulas.modular import modular
from .laws.clocks import by_instants, on
from .laws.common_causes import with_common_cause
from .laws.grouping import with_load_sharing, with_repair_crews
from .laws.law import Law
from .laws.substitution import in_terms_of, with_values_completed
from .measures import (
    bounds,
    counts,
    cut_sets,
    derivation,
    intervals,
    probabilities,
    summaries,
)
from .measures.history import seen_at, timeline_of
from .measures.needs import Measure
from .measures.questions import Instant, Questions, level_and_word
from .measures.results import Bounds, Distribution, Importance, IntervalBounds, distribution_of
from .measures.solution import Solution
from .model_files import saving
from .rings.arithmetic import Value
from .rings.rows import as_expression, read_entry, same, symbols_of
from .studies.sweeps import Sweep
from .uncertainty.extremes import extremes
from .uncertainty.results import Uncertainty
from .uncertainty.study import Study
from .uncertainty.symbol_laws import Kept, Uncertain, law_and_priors

_ABBREVIATIONS = {"mttf": "mean_time", "mtbf": "mean_up_time", "mttr": "mean_down_time"}


@methods_show_progress
class Model(Questions[Value, Value | Factored, Importance]):
    """A system, and the law of its components' states.

    Where M = 1, a method's level may be left out.

    Parameters
    ----------
    system : System
        The structure.
    components : number, law, list, mapping or Components, optional
        For each component, in order or by name: its chance of working, a row of state
        probabilities, or a law in time. One number, symbol or law serves them all. Or a DataFrame,
        or one of `failures`, `iid`, `tails`, `markov`, `joint` and their kin. Left out, they are
        the symbols P(i, a).
    exact : bool
        Whether answers are exact sympy objects, or floats.
    normalize : bool
        Whether to scale a row that does not sum to 1.
    title : str
        It is shown, and saved.

    Raises
    ------
    InputError
        A row is missing, does not fit its component's states, or is no distribution. Or a fault
        tree is given bare numbers: use `failures`.

    Examples
    --------
    >>> Model(k_out_of_n(2, 3), 0.9).reliability()
    243/250
    >>> system = k_out_of_n([3, 2, 2], n=3)
    >>> model = Model(system, [[.1, .2, .3, .4], [.1, .1, .2, .6], [.1, .2, .4, .3]])
    >>> model.distribution()
    (11/100, 8/125, 43/100, 99/250)
    """

    def __init__(
        self,
        system: System,
        components: Components | RowsLike | RowLike | None = None,
        *,
        exact: bool = True,
        normalize: bool = False,
        title: str = "",
    ) -> None:
        if not isinstance(system, System):
            raise no_system(system, "a model needs a System")
        if not isinstance(title, str):
            raise InputError(f"the title must be text, not {brief(title)}")
        self._system, self._exact, self._title = system, flag(exact, "exact"), title
        self._structure = structure_of(system)
        law = None
        if components is not None:
            scaling = flag(normalize, "normalize")
            law = bind(self._structure, system.names, components, self._exact, scaling)
        self._solution = Solution(self._structure, system.names, self._exact, law)
        self._uncertain: Kept | None = None

    @property
    def _law(self) -> Law:
        return self._solution.law

    @property
    def system(self) -> System:
        """The structure."""
        return self._system

    @property
    def exact(self) -> bool:
        """Whether answers are exact, or floats."""
        return self._exact

    @property
    def title(self) -> str:
        """The title of the model file, or the one given."""
        return self._title

    @property
    def symbols(self) -> tuple[Expr, ...]:
        """The symbols in the probabilities, by name."""
        return tuple(self._law.symbols.values())

    def components(self) -> Table:
        """The law of each component, as it was read.

        Returns
        -------
        Table

        Examples
        --------
        >>> Model(series("pump", "valve"), tails({"valve": "r", "pump": 0.9})).components()
        component  failed      working
        pump       1/10 = 0.1  9/10 = 0.9
        valve      1 - r       r
        """
        return summaries.components_table(self._law)

    def _answer(self, measure: Measure[..., object], *given: object, t: Instant = None) -> Value:
        return measure(seen_at(self._solution, t), *given)

    def _answers(
        self, measure: Measure[..., object], count: int, *given: object, t: Instant = None
    ) -> list[Value]:
        return cast(list[Value], measure(seen_at(self._solution, t), *given))

    def _by_component(self, measure: str, values: dict[str, Value]) -> Importance:
        return Importance(measure, values)

    def _in_form(self, law: Law, level: int, below: bool, form: str) -> Value | Factored:
        if form == "modular":
            return modular(self._structure, law, level, below)
        ideal = self._structure.reaching(level)
        if form == "homogeneous":
            return homogeneous(law, ideal, below)
        sums = law.nested_sums(ideal, below)
        return nest(*sums) if form == "factored" else disjoint_products(*sums)

    def u_function(self, z: str | Expr = "z") -> Expr:
        """The universal generating function: the sum of P(φ = j) · z^(performance of j).

        Parameters
        ----------
        z : str or Symbol
            The variable.

        Returns
        -------
        Expr

        Raises
        ------
        InputError
            The probabilities already use that symbol.

        Examples
        --------
        >>> Model(unit("a", [0, 5]), tails("p")).u_function()
        p*z**5 - p + 1
        """
        return probabilities.u_function(self._solution, read_symbol(z, "z"))

    def chance_of_cuts(self, k: int, level: int | None = None) -> Value:
        """The chance that k or more of a level's minimal cuts occur, by the lcm-filtration.

        Parameters
        ----------
        k : int
            How many of the cuts must occur together.
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        Expr or float

        Raises
        ------
        InputError
            The level is missing or out of range.
        LimitError
            There are too many cuts for this k.

        Examples
        --------
        >>> Model(series("a", "b", "c"), tails(0.9)).chance_of_cuts(2)
        7/250
        """
        return probabilities.chance_of_cuts(
            self._solution, self._structure.read_level(level), whole_number(k, "k")
        )

    def likeliest_cut_sets(
        self,
        count: int | None = None,
        *,
        cutoff: Number | None = None,
        max_order: int | None = None,
        t: Number | None = None,
    ) -> dict[tuple[str, ...], Value]:
        """The minimal cut sets of a binary system with their probabilities, the likeliest first.

        The others are never listed, so there may be billions.

        Parameters
        ----------
        count : int, optional
            The most sets to give.
        cutoff : number, optional
            The least probability of a set.
        max_order : int, optional
            The most components in a set.
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        dict
            From the names in a set to the chance that all of them have failed.

        Raises
        ------
        InputError
            The system is not binary, its components are dependent, or a probability is no number.
        LimitError
            Too many sets are left; give a count or a cut-off.

        Examples
        --------
        >>> model = Model(series("a", parallel("b", "c")), tails([0.99, 0.8, 0.8]))
        >>> model.likeliest_cut_sets(2)
        {('b', 'c'): 1/25, ('a',): 1/100}
        """
        return cut_sets.likeliest_cut_sets(seen_at(self._solution, t), count, cutoff, max_order)

    def distribution(self, *, t: Number | None = None) -> Distribution:
        """P(φ = j) for j = 0..M.

        Parameters
        ----------
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        Distribution
            A tuple that displays as a table.

        Raises
        ------
        LimitError
            A formula has too many terms.

        Examples
        --------
        >>> Model(k_out_of_n([1, 2], 2), iid([0.1, 0.4, 0.5])).distribution()
        (1/100, 37/50, 1/4)
        """
        scale = partial(summaries.other_scale, self._structure)
        return distribution_of(probabilities.distribution(seen_at(self._solution, t)), scale)

    def table(self, *, t: Number | None = None) -> Table:
        """Each state with its probability, reliability and unreliability.

        Parameters
        ----------
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        Table

        Examples
        --------
        >>> Model(series("a"), tails([0.75])).table()
        state j  P(φ = j)    P(φ ≥ j)    P(φ < j)
              0  1/4 = 0.25  1           0
              1  3/4 = 0.75  3/4 = 0.75  1/4 = 0.25
        """
        return summaries.states_table(seen_at(self._solution, t))

    def _by_name(self, values: Any, named: dict[str, Any]) -> dict[str, Any]:
        values = dict(values.items()) if is_labelled(values) else values
        if not isinstance(values, Mapping | None):
            raise InputError(f"give values as a mapping, symbol -> value, not {brief(values)}")
        # Python reads a keyword in the form NFKC, where the micro sign is a Greek μ.
        typed = {unicodedata.normalize("NFKC", x): x for x in self._law.symbols}
        named = {x if x in self._law.symbols else typed.get(x, x): v for x, v in named.items()}
        given = {getattr(key, "name", key): v for key, v in {**(values or {}), **named}.items()}
        for name in given:
            if name not in self._law.symbols:
                raise unknown("symbol", name, self._law.symbols)
        return given

    def subs(
        self, values: Mapping[str | Expr, Number] | None = None, /, **named: Number
    ) -> "Model":
        """The model with values, or expressions, for symbols; they are matched by name.

        The last symbol of a row such as [q, p] takes what the others leave.

        Parameters
        ----------
        values : mapping, optional
            From a symbol, or its name, to a number or an expression.
        **named : number, str or Expr
            The same, as keywords.

        Returns
        -------
        Model
            A new one. This model stays as it is.

        Raises
        ------
        InputError
            A symbol is unknown, or a value makes a law invalid.

        Examples
        --------
        >>> Model(series("a", "b"), iid(["1 - p", "p"])).subs(p=0.9).reliability()
        81/100
        """
        given = self._by_name(values, named).items()
        read = {name: as_expression(read_entry(v, f"the value of {name}")) for name, v in given}
        return self._changed(lambda law: with_values_completed(law, read))

    def _changed(self, change: Callable[[Law], Law], system: System | None = None) -> "Model":
        model, kept = self._with_law(change(self._law), system), self._uncertain
        model._uncertain = kept and kept.changed(change)
        return model

    def _with_law(self, law: Law, system: System | None = None) -> "Model":
        model = Model(system or self._system, exact=law.exact, title=self._title)
        model._solution = Solution(model._structure, law.names, law.exact, law)
        return model

    def sweep(
        self,
        values: Mapping[str | Expr, ArrayLike] | ArrayLike | None = None,
        /,
        **named: ArrayLike,
    ) -> Sweep:
        """The model in floats over arrays of values for its symbols, in one vectorised call.

        Parameters
        ----------
        values : mapping, DataFrame or array, optional
            From a symbol, or its name, to an array; a DataFrame has a column a symbol. Or many
            sets of probabilities for independent components, indexed [..., component, state].
        **named : array
            Arrays for symbols, as keywords. All the arrays broadcast together.

        Returns
        -------
        Sweep
            Each of its answers is an array.

        Raises
        ------
        InputError
            A symbol is unknown or has no values, or a law is invalid at some point.
        LimitError
            The arrays need too much memory.

        Examples
        --------
        >>> Model(parallel("a", "b"), iid(degrading(0.5))).sweep(t=[0, 2]).reliability().round(4)
        array([1.    , 0.6004])
        >>> Model(parallel("a", "b")).sweep([[[0.5, 0.5], [0.5, 0.5]]]).reliability()
        array([0.75])
        """
        if is_frame(values) and not named and not self._has_symbols_as_columns(values):
            return Model(self._system, values, exact=False).sweep()
        if named or is_labelled(values) or isinstance(values, Mapping | None):
            given = self._by_name(values, named)
            law = in_terms_of(self._law, given)
            return Sweep(self._structure, law, {self._law.symbols[x]: v for x, v in given.items()})
        return Sweep(self._structure, self._law, values)

    def _has_symbols_as_columns(self, frame: Any) -> bool:
        return any(getattr(key, "name", key) in self._law.symbols for key in frame.columns)

    def bounds(
        self,
        level: int | str | None = None,
        method: str = "",
        order: int | None = 2,
        *,
        side: str | None = None,
        t: Number | None = None,
    ) -> Bounds:
        """A (lower, upper) pair for R_j, within [0, 1]; with symbols, formulas.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1, and the method may then come
            first.
        method : str
            "series-parallel", "min-max" or "path-cut". Or a sum that is cut short:
            "inclusion-exclusion", "mayer-vietoris", "scarf" or "betti".
        order : int or None
            The most steps of a sum that is cut short; None for all.
        side : {"paths", "cuts"}, optional
            Which of them to use, in any method but "series-parallel". By default, the better
            bounds from both. A system that lists that side itself then needs no diagram.
        t : number, str or Expr, optional
            The instant, for components that change in time.

        Returns
        -------
        Bounds

        Raises
        ------
        InputError
            The level or the method is unknown, or the method's hypothesis fails.
        LimitError
            There are too many paths or cuts for this method and order.

        Examples
        --------
        >>> Model(k_out_of_n(2, 4), iid([0.1, 0.9])).bounds("betti")
        Bounds(lower=249/250, upper=9963/10000)
        """
        level, method = level_and_word(level, method, "")
        return bounds.bounds(
            seen_at(self._solution, t), self._structure.read_level(level), method, order, side
        )

    def expected_state_bounds(
        self, method: str, order: int | None = 2, *, side: str | None = None
    ) -> Bounds:
        """Bounds on the mean of φ: the sums of those of the levels.

        Parameters
        ----------
        method : str
            As in `bounds`.
        order : int or None
            The most steps of a sum that is cut short; None for all.
        side : {"paths", "cuts"}, optional
            Which of them to use. By default, the better bounds from both.

        Returns
        -------
        Bounds

        Raises
        ------
        InputError
            The method is unknown, or its hypothesis fails.
        LimitError
            There are too many paths or cuts for this method and order.

        Examples
        --------
        >>> Model(k_out_of_n([1, 2], 2), iid([0.1, 0.4, 0.5])).expected_state_bounds("min-max")
        Bounds(lower=23/20, upper=149/100)
        """
        levels = range(1, self._system.max_level + 1)
        return summaries.added([self.bounds(j, method, order, side=side) for j in levels])

    def bounds_table(self, level: int | None = None, order: int | None = 2) -> Table:
        """Every method's bounds beside the exact value.

        A bound whose hypothesis fails, or that is past a limit, is left out with a note.

        Parameters
        ----------
        level : int, optional
            In 1..M. By default each level, and the mean of φ.
        order : int or None
            The most steps of a sum that is cut short; None for all.

        Returns
        -------
        Table

        Raises
        ------
        InputError
            The level or the order is out of range, or the system is not monotone.

        Examples
        --------
        >>> Model(series("a", "b"), tails([0.5, 0.5])).bounds_table().rows[1]
        ('R_1', 'min-max', 1/4, 1/4, 1/2)
        """
        return summaries.bounds_table(
            self._solution, None if level is None else self._structure.read_level(level), order
        )

    def inclusion_exclusion_sums(
        self, level: int | None = None, order: int | None = 2, *, side: str = "paths"
    ) -> list[Value]:
        """Natvig's S_1, S_2, ... from the "paths", or T_1, T_2, ... from the "cuts".

        S_k sums, over all sets of k minimal paths, the chance that all hold (theorem 3.1).

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        order : int or None
            How many sums; None for all.
        side : {"paths", "cuts"}
            Which of them the sums run over.

        Returns
        -------
        list of Expr or float

        Raises
        ------
        InputError
            The level is missing or out of range.
        LimitError
            There are too many sets of this order.

        Examples
        --------
        >>> Model(k_out_of_n(2, 3), iid(["1 - p", "p"])).inclusion_exclusion_sums(order=3)
        [3*p**2, 3*p**3, p**3]
        """
        return bounds.inclusion_exclusion_sums(
            self._solution, self._structure.read_level(level), order, side
        )

    def interval_bounds(
        self, level: int | None = None, *, t: Number | Sequence[Number] | None = None
    ) -> IntervalBounds:
        """Bounds on staying at or above a level through an interval, and on staying below it.

        Natvig's definition 5.2.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        t : number or pair of numbers, optional
            For laws in time: the end of an interval from 0, or its start and end. Leave it out
            for components given by `over_interval`.

        Returns
        -------
        IntervalBounds

        Raises
        ------
        InputError
            The level is missing or out of range, or the components describe no interval.

        Examples
        --------
        >>> model = Model(parallel("a", "b"), over_interval([0.9, 0.8], [0.05, 0.1]))
        >>> model.interval_bounds().unavailability
        Bounds(lower=1/200, upper=1/100)
        """
        return intervals.interval_bounds(self._solution, self._structure.read_level(level), t)

    def steady_state(self) -> "Model":
        """The model in the long run. A component that is not repaired has then failed.

        Returns
        -------
        Model

        Raises
        ------
        InputError
            No component changes in time, or one is only an expression in t.

        Examples
        --------
        >>> Model(series("a", "b"), iid(repairable(1, 9))).steady_state().availability()
        81/100
        """
        return self._changed(lambda law: on(law, timeline_of(law).at(None)))

    def given(self, states: Mapping[str, int]) -> "Model":
        """The model with these components in these states for sure.

        An independent component is held there, and for all of time. Components that depend on it
        take their conditional law.

        Parameters
        ----------
        states : mapping
            From a component's name to its state. 0 is failed; in a fault tree, it has occurred.

        Returns
        -------
        Model

        Raises
        ------
        InputError
            A component is unknown or has no such state, or the condition has the probability 0.

        Examples
        --------
        >>> Model(k_out_of_n(2, 3), "p").given({"x1": 0}).reliability()
        p**2
        """
        held = read_condition(states, self._system.names, self._system.max_states)
        return self._changed(lambda law: law.given(held) if held else law)

    def with_repair_crews(self, names: Sequence[str], crews: int) -> "Model":
        """The model in which these repairable components share so many repairers.

        The first `crews` failed ones, in the order of `names`, are under repair. So one that
        fails takes a repairer away from one that stands later in the list.

        Parameters
        ----------
        names : list of str
            Binary components with constant rates of failure and repair, by their priority.
        crews : int
            How many of them can be under repair at once.

        Returns
        -------
        Model

        Raises
        ------
        InputError
            A component is unknown, is not repaired at a constant rate, or is in a group already.

        Examples
        --------
        >>> pair = Model(parallel("a", "b"), repairable("λ", "μ"))
        >>> pair.with_repair_crews(["a", "b"], 1).mean_down_time()
        1/μ
        """
        listed = as_list(names, "the group")
        return self._changed(lambda law: with_repair_crews(self._structure, law, listed, crews))

    def with_load_sharing(self, names: Iterable[str], factors: Sequence[Number]) -> "Model":
        """The model in which these components share a load, so that each failure strains the rest.

        Parameters
        ----------
        names : list of str
            Binary components with constant rates, with repair or without.
        factors : list of numbers
            With i of them failed, the others fail at `factors[i]` times their own rates. There is
            one for each i = 0..n − 1.

        Returns
        -------
        Model

        Raises
        ------
        InputError
            A component is unknown, has no constant rate, or is in a group already. Or the factors
            are negative, or not one for each component.

        Examples
        --------
        >>> pair = Model(parallel("a", "b"), exponential("λ"))
        >>> pair.with_load_sharing(["a", "b"], [1, 2]).mean_time()
        1/λ
        """
        listed = as_list(names, "the group", ordered=False)
        return self._changed(lambda law: with_load_sharing(self._structure, law, listed, factors))

    def with_common_cause(
        self,
        names: Iterable[str],
        *,
        beta: Number | None = None,
        mgl: Sequence[Number] | None = None,
        alpha: Sequence[Number] | None = None,
    ) -> "Model":
        """The model with a component for each cause that these alike binary components share.

        A probability of failure is split among the causes as Open-PSA defines it. A constant
        rate of failure is split instead, and each cause is then repaired or tested as the members
        are. Only then is there a mean time.
        Give just one of `beta`, `mgl` and `alpha`.

        Parameters
        ----------
        names : list of str
            Two or more binary components with one same law.
        beta : number, optional
            The share of a member's failures that fail the whole group.
        mgl : list of numbers, optional
            The multiple Greek letters β, γ, ...
        alpha : list of numbers, optional
            The alpha factors α_1, α_2, ..., which sum to 1.

        Returns
        -------
        Model
            Its causes come after the other components.

        Raises
        ------
        InputError
            The members differ or are dependent, a factor is no probability, or their law has no
            rate to split.
        LimitError
            The group has too many causes.

        Examples
        --------
        >>> pair = Model(parallel("a", "b"), tails(0.9)).with_common_cause(["a", "b"], beta=0.2)
        >>> pair.system.minimal_cut_sets(), pair.unreliability()
        ([('common(a, b)',), ('a', 'b')], 821/31250)
        """
        group = as_list(names, "the group", ordered=False)
        split = cache(lambda law: with_common_cause(self._structure, law, group, beta, mgl, alpha))
        structure, law = split(self._law)
        return self._changed(lambda each: split(each)[1], system_of(structure, law.names))

    def uncertainty(
        self,
        laws: Mapping[str | Expr | tuple[str | Expr, ...], object] | None = None,
        *,
        level: int | None = None,
        quantity: str | Callable[[Sweep], ArrayLike] = "reliability",
        samples: int | None = None,
        seed: int = 0,
        **arguments: object,
    ) -> Uncertainty:
        """The law of an answer, when some symbols have laws. One symbol is one unknown number.

        Its mean, its variance and their shares are exact where it is a polynomial in the symbols,
        or in exponentials of gamma rates. All else comes from quasi-random samples.

        Parameters
        ----------
        laws : mapping, optional
            From a symbol to `beta`, `gamma`, `lognormal`, `uniform` or a distribution of scipy's;
            or from a tuple of symbols to `dirichlet`. By default, those that it was loaded with.
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        quantity : str or function
            A method of `Sweep` that gives one number, or a function that takes the sweep.
        samples : int, optional
            It is rounded up to a power of 2. By default 16,384; or 256 where each is an integral.
        seed : int
            For the samples.
        **arguments : object
            Any others that the quantity takes, such as `t` or `demand`.

        Returns
        -------
        Uncertainty

        Raises
        ------
        InputError
            A symbol is unknown, a law lies mostly outside its symbol's range, or the model lacks
            that quantity.

        Examples
        --------
        >>> found = Model(k_out_of_n(2, 3), "p").uncertainty({"p": beta(9, 1)})
        >>> found.mean, found.variance
        (21/22, 1173/220220)
        """
        given = arguments if level is None else {"level": level, **arguments}
        law, priors = law_and_priors(self._law, uncertain_of(self), laws)

        def exact_model(own: Law) -> Model:
            return self._with_law(own.using(exact=True))

        return Uncertainty(
            Study(self._structure, law, priors, quantity, given, exact_model, samples, seed)
        )

    def extremes(
        self,
        intervals: Mapping[str | Expr, Sequence[Number]],
        *,
        level: int | None = None,
        t: Number | None = None,
    ) -> Bounds:
        """The least and the greatest P(φ ≥ j), when each symbol lies in an interval.

        They are exact, wherever in the intervals they lie. If that cannot be done, it warns, and
        gives a rigorous enclosure.

        Parameters
        ----------
        intervals : mapping
            From each symbol to its lower and its upper end.
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        t : number, optional
            The instant, for components that change in time.

        Returns
        -------
        Bounds

        Raises
        ------
        InputError
            A symbol has no interval, or the intervals allow what is no probability or no rate.

        Examples
        --------
        >>> Model(series("a", "b"), tails(["p", "1 - p"])).extremes({"p": (0.2, 0.9)})
        Bounds(lower=9/100, upper=1/4)
        """
        return extremes(seen_at(self._solution, t), self._structure.read_level(level), intervals)

    def count_generating_function(self, variables: Mapping[int, str | Expr]) -> Expr:
        """The mean of Π t_j^N_j, where N_j components are in state j or above.

        Parameters
        ----------
        variables : mapping
            From a state j to its symbol t_j. One gives Boulahia and Belaloui's Ψ, and two their
            Γ.

        Returns
        -------
        Expr

        Raises
        ------
        InputError
            A key is no state, or a value is no symbol.

        Examples
        --------
        >>> import sympy
        >>> t = sympy.Symbol("t")
        >>> Model(series("a", "b"), iid([0.5, 0.5])).count_generating_function({1: t})
        t**2/4 + t/2 + 1/4
        """
        return counts.count_generating_function(self._solution, variables)

    def explain(self, level: int | None = None) -> Derivation:
        """The derivation of R_j as on a blackboard: paths, ideal, numerator, substitution.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        Derivation
            It displays in Jupyter, and exports as text, Markdown or LaTeX.

        Raises
        ------
        InputError
            The level is missing or out of range.

        Examples
        --------
        >>> print(Model(parallel("a", "b"), tails([0.9, 0.8])).explain().text().splitlines()[-1])
            R_1 = 49/50 = 0.98
        """
        return derivation.explain(self._solution, self._structure.read_level(level))

    def to_code(
        self,
        level: int | None = None,
        language: str = "python",
        *,
        name: str | None = None,
        unreliability: bool = False,
    ) -> str:
        """R_j, or P(φ < j), as the source of a numerically stable function.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        language : {"python", "c"}
            That of the source.
        name : str, optional
            The function's name; by default, what it computes.
        unreliability : bool
            Whether it computes P(φ < j).

        Returns
        -------
        str
            The function's arguments are the model's `symbols`, in order.

        Raises
        ------
        InputError
            The level, the language or the name is invalid, or the law cannot be written as code.

        Examples
        --------
        >>> print(Model(series("a", "b"), tails(["r", "s"])).to_code(), end="")
        def reliability(r, s):
            w1 = s
            w2 = r
            h1 = w1
            h2 = w2*h1
            return h2
        """
        below = flag(unreliability, "unreliability")
        ideal = self._structure.reaching(self._structure.read_level(level))
        sums, root = self._law.nested_sums(ideal, below, for_code=True)
        default = "availability" if has_repair(self) else "reliability"
        default = f"un{default}" if below else default
        return code.function(sums, root, self.symbols, default if name is None else name, language)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a file that `load` reads back equal.

        If the write fails, a file that was there stays whole.

        Parameters
        ----------
        path : str or path
            It ends in .toml or .json.

        Raises
        ------
        InputError
            The file cannot be written, or the law has no spelling in it, as a Python function has
            not.
        LimitError
            The file would be too large to load.

        Examples
        --------
        >>> model = Model(k_out_of_n(2, 3), iid(["1/3", "2/3"]))
        >>> model.save("pumps.toml")
        >>> load("pumps.toml") == model
        True
        """
        law = None if self._solution.generic else self._law
        kept, more = uncertain_of(self), {}
        if isinstance(kept, Uncertain):
            law, more = kept.law, kept.saved()
        elif kept is not None:
            warn(f"only the means of its uncertain parameters are saved: {kept}")
        saving.save(path, self._structure, self._system.names, law, self._title, more)

    if not TYPE_CHECKING:  # mypy would take any name for an attribute.

        def __getattr__(self, name: str) -> object:
            if name.lower() in _ABBREVIATIONS:
                raise no_attribute(self, name, f"ask for {_ABBREVIATIONS[name.lower()]}()")
            of_system = not name.startswith("_") and hasattr(self._system, name)
            raise no_attribute(self, name, f"ask for model.system.{name}" if of_system else "")

    def __eq__(self, other: object) -> bool:
        """The same system and law; the title and `exact` do not count."""
        if not isinstance(other, Model):
            return NotImplemented
        if self._system != other._system:
            return False
        if self._solution.generic and other._solution.generic:
            return True
        ours, theirs = self._law, other._law
        return ours.description == theirs.description and same(ours.key(), theirs.key())

    def __hash__(self) -> int:
        return hash(self._system)

    def _description(self) -> tuple[str, Table | None]:
        """What it is, with nothing solved: a line, and its first rows of probabilities."""
        generic = self._solution.generic
        law = "the symbols P(i, a)" if generic else self._law.description
        mode = "exact" if self._exact else "in floats"
        heading = f"{printable(self._title) or 'Model'}: {summary_of(self._system)}; {law}; {mode}"
        return heading, None if generic else summaries.first_rows(self._law)

    def __repr__(self) -> str:
        heading, table = self._description()
        return heading if table is None else f"{heading}\n{table!r}"

    def _repr_html_(self) -> str:
        heading, table = self._description()
        return f"<p>{in_html(heading)}</p>{'' if table is None else as_html(table)}"


def law_of(model: Model) -> Law:
    return model._law


def independent_symbols(model: Model) -> list[str]:
    """Their names, but for that of the worst state in each row such as [q, p]."""
    worst = {next(filter(symbols_of, row)) for row in model._law.free_rows()}
    return [symbol.name for symbol in model.symbols if symbol not in worst]


def with_uncertain(model: Model, uncertain: Kept) -> Model:
    found = model._with_law(model._law)
    found._uncertain = uncertain
    return found


def uncertain_of(model: Model) -> Uncertain | str | None:
    return None if model._uncertain is None else model._uncertain.get()


def with_ring(model: Model, exact: bool) -> Model:
    return model._changed(lambda law: law.using(exact=exact))


def with_system(model: Model, system: System) -> Model:
    return model._changed(lambda law: law, system)


def at_instant(model: Model, time: object) -> Model:
    """Unlike `subs`, this also moves a model that has been set to another instant."""
    instant, law = read_entry(time, "the time"), model._law
    if law.timeline is None:
        return model.subs(t=instant)
    return model._changed(lambda each: on(each, timeline_of(each).set_to(instant)).checked())


def read_by_instants(model: Model) -> Model:
    return model._changed(by_instants)


def has_repair(model: Model) -> bool:
    """Whether its chance at an instant is called its availability."""
    timeline = model._solution.timeline
    return timeline is not None and timeline.repaired and not timeline.by_instants
