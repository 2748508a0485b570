"""Components with constant rates of failure and of repair."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError, LimitError, brief, is_list, whole_number
from ...algebra.support.misuse import explains_misuse
from ...algebra.support.rationals import Number
from ..rings.expressions import exponential as exp
from ..rings.floats import Values
from ..rings.rows import Entry, Row, as_expression, read_entry, read_row, shown, sign
from .component_laws import ComponentLaw
from .markov import MarkovProcess
from .process import Condition, Phases, Process, Time, entries, product

MAX_PHASES = 200
_UP = Fraction(0), Fraction(1)


class Repairable(MarkovProcess):
    """Two states, which need no matrix."""

    kind = "repairable"
    takes_arrays = True

    @property
    def repaired(self) -> bool:  # type: ignore[override]
        return bool(self.rates()[1] != 0)

    def rates(self) -> Row:
        """Of failure and of repair."""
        return tuple(self.parameters.values())

    def conditions(self) -> Iterator[Condition]:
        for rate, name in zip(self.rates(), ("failure", "repair"), strict=True):
            yield Condition(rate, f"the {name} rate is negative")

    def with_share_of_rate(self, share: Entry) -> Process:
        return self.changed(lambda x, name: x if name == "repair" else product(x, share), "its law")

    def all_phases(self) -> Phases:
        failure, repair = self.rates()
        return Phases((0, 1), {(1, 0): failure, (0, 1): repair}, _UP)

    def row(self, time: Time) -> Row:
        failure, repair = map(as_expression, self.rates())
        if failure == 0:
            return _UP
        decay = 0 if time is None else exp(-((failure + repair) * as_expression(time)), "its law")
        working = repair / (failure + repair) + failure / (failure + repair) * decay
        return entries([1 - working, working])

    def intensities(self, time: Time) -> Row:
        return entries([as_expression(self.rates()[0]) * as_expression(self.row(time)[1])])

    def float_phases(self, values: Values, time: Time) -> Array:
        failure, repair = map(values, self.rates())
        both = np.where(failure > 0, failure + repair, 1)
        with np.errstate(over="ignore"):
            age = np.inf if time is None else both * values(time)
        down = failure / both
        up = np.where(failure > 0, repair / both + down * np.exp(-age), 1)
        return np.array(np.broadcast_arrays(-down * np.expm1(-age), up))

    def float_row(self, values: Values, time: Time) -> Array:
        return self.float_phases(values, time)

    def float_intensities(self, values: Values, time: Time) -> Array:
        return self.float_phases(values, time)[1:] * values(self.rates()[0])

    def code_row(self, time: Time) -> Row:
        failure, repair = map(as_expression, self.rates())
        if failure == 0:
            return _UP
        decay = 0 if time is None else sympy.exp(-((failure + repair) * as_expression(time)))
        down = sympy.Mul(failure / (failure + repair), 1 - decay)
        return entries([down, as_expression(self.row(time)[1])])


class Exponential(Repairable):
    kind = "exponential"

    def rates(self) -> Row:
        return self.parameters["rate"], Fraction(0)


class Transitions(MarkovProcess):
    kind = "transitions"

    def __init__(self, rates: Sequence[tuple[Any, Any, Any]], start: Any) -> None:
        """From, to and the rate of each move. `start` is a state, a row, or None for the best."""
        super().__init__({f"rate from {brief(a)} to {brief(b)}": rate for a, b, rate in rates})
        self._moves, self._start = [(a, b) for a, b, _ in rates], start

    def fitted(self, best: int, what: str) -> "Transitions":
        if self.all_phases().start:  # It has been read already.
            return super().fitted(best, what)
        if best >= MAX_PHASES:
            raise LimitError(f"{what}: a process has at most {MAX_PHASES} states")
        if len(self.parameters) < len(self._moves):
            raise InputError(f"{what}: a transition is given twice")
        moves = []
        for move, rate in zip(self._moves, self.parameters.values(), strict=True):
            a, b = (whole_number(x, f"{what}: each state of {brief(move)}", 0, best) for x in move)
            if a == b:
                raise InputError(f"{what}: the transition {move} leads nowhere; leave it out")
            moves.append((a, b, rate))
        process = Transitions(moves, None)
        process.best = best
        if is_list(self._start):
            start = read_row(self._start, f"{what}, at the start")
            if len(start) != best + 1:
                raise InputError(f"{what} has states 0..{best}, but its start has {len(start)}")
        else:
            first = whole_number(
                best if self._start is None else self._start, f"{what}: the start", 0, best
            )
            start = tuple(Fraction(a == first) for a in range(best + 1))
        process.parameters |= {f"chance of starting in {a}": x for a, x in enumerate(start)}
        return super(Transitions, process).fitted(best, what)

    def conditions(self) -> Iterator[Condition]:
        yield from super().conditions()
        gap = 1 - sympy.Add(*map(as_expression, self.all_phases().start))
        for slack in entries([sympy.Rational(1, 10**12) + side * gap for side in (1, -1)]):
            yield Condition(slack, "the chances at the start do not sum to 1")

    @property
    def repaired(self) -> bool:  # type: ignore[override]
        return any(a < b for a, b in self.phases().rates)

    def all_phases(self) -> Phases:
        values = tuple(self.parameters.values())
        rates = dict(zip(self._moves, values, strict=False))
        return Phases(tuple(range(self.best + 1)), rates, values[len(rates) :])

    def saved(self) -> dict[str, Any]:
        _, rates, start = self.all_phases()
        first = start.index(1) if 1 in start else start or self._start
        written = {"law": self.kind, "rates": [[*move, rate] for move, rate in rates.items()]}
        return written if first is None or first == self.best else written | {"start": first}

    def key(self) -> Hashable:
        _, rates, start = self.phases()
        return self.kind, tuple(sorted(rates.items(), key=lambda pair: pair[0])), start


def rate_of(rate: Number | None, rate_name: str, mean: Number | None, mean_name: str) -> Entry:
    """A rate, given as itself or as a mean time."""
    if (rate is None) == (mean is None):
        raise InputError(f"give just one of `{rate_name}` and `{mean_name}`")
    if mean is None:
        return rate
    time = read_entry(mean, f"the {mean_name.upper()}")
    if time == 0 or sign(time) < 0:
        raise InputError(f"the {mean_name.upper()} must be positive, not {shown(time)}")
    return 1 / time


@explains_misuse
def exponential(rate: Number | None = None, *, mttf: Number | None = None) -> ComponentLaw:
    """The lifetime with R(t) = exp(−rate · t).

    Parameters
    ----------
    rate : number, str or Expr, optional
        Failures per unit of time.
    mttf : number, str or Expr, optional
        Instead of the rate: the mean time to failure, which is 1 / rate.

    Returns
    -------
    ComponentLaw
        It stands wherever a row does. The `Model` checks its parameters.

    Raises
    ------
    InputError
        Both are given, or neither.

    Examples
    --------
    >>> Model(parallel("a", "b"), exponential("λ")).mean_time()
    3/(2*λ)
    >>> Model(parallel("a", "b"), exponential(mttf=1000)).mean_time()
    1500
    """
    return ComponentLaw(Exponential({"rate": rate_of(rate, "rate", mttf, "mttf")}))


@explains_misuse
def repairable(
    failure: Number | None = None,
    repair: Number | None = None,
    *,
    mttf: Number | None = None,
    mttr: Number | None = None,
) -> ComponentLaw:
    """A binary component that starts up, and fails and is repaired at these constant rates.

    Parameters
    ----------
    failure, repair : number, str or Expr, optional
        The two rates, per unit of time.
    mttf, mttr : number, str or Expr, optional
        Instead of either rate: the mean time to failure, or to repair.

    Returns
    -------
    ComponentLaw
        It stands wherever a row does. The `Model` checks its parameters.

    Raises
    ------
    InputError
        A rate and its mean time are both given, or neither is.

    Examples
    --------
    >>> Model(series("a"), repairable("λ", "μ")).steady_state().availability()
    μ/(λ + μ)
    >>> Model(series("a"), repairable(mttf=90, mttr=10)).steady_state().availability()
    9/10
    """
    failing = rate_of(failure, "failure", mttf, "mttf")
    repairing = rate_of(repair, "repair", mttr, "mttr")
    return ComponentLaw(Repairable({"failure": failing, "repair": repairing}))


@explains_misuse
def transitions(
    rates: Mapping[tuple[int, int], Number], start: int | Sequence[Number] | None = None
) -> ComponentLaw:
    """A Markov process over a component's states.

    Parameters
    ----------
    rates : mapping
        `rates[a, b]` is the rate from state a to state b.
    start : int or list, optional
        The state at the time 0, or the chance of each; by default, the best state.

    Returns
    -------
    ComponentLaw
        It stands wherever a row does. The `Model` checks its parameters.

    Raises
    ------
    InputError
        A key is no pair of states.

    Examples
    --------
    >>> unit = transitions({(2, 1): 1, (1, 0): 2, (0, 2): 4})
    >>> Model(series("a", max_state=2), [unit]).steady_state().distribution()
    (1/7, 2/7, 4/7)
    """
    pairs = isinstance(rates, Mapping) and all(isinstance(x, tuple) and len(x) == 2 for x in rates)
    if not pairs:
        raise InputError(f"transitions takes a mapping, (from, to) -> rate, not {brief(rates)}")
    return ComponentLaw(Transitions([(a, b, rate) for (a, b), rate in rates.items()], start))
