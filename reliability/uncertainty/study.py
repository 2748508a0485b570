"""One quantity of a model whose symbols have laws: exact where it can be, and else sampled."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import sympy
from numpy.typing import ArrayLike

from ...algebra.support.arrays import Array
from ...algebra.support.budget import current_limits, limits
from ...algebra.support.errors import InputError, LimitError, brief, one_of, whole_number
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import Progress
from ...systems.structures.counted import kth_best
from ...systems.structures.structure import Structure, scale_of
from ..laws.law import Law
from ..measures import needs
from ..measures.demands import read_demand
from ..measures.history import seen_at
from ..measures.questions import Questions
from ..measures.solution import Solution
from ..processes.process import T
from ..rings.arithmetic import Element, Value
from ..rings.numeric import evaluated
from ..rings.quotients import cancelled
from ..rings.rows import Row, as_entry
from ..rings.shapes import shaped
from ..studies.sweeps import Sweep
from .moments import Moments, NoClosedFormError, Unknowns
from .ranges import within_range
from .samples import Samples, rounded_count
from .symbol_laws import Priors

_SAMPLES, _SLOW_SAMPLES = 16_384, 256
_FEW_COMPONENTS, _FEW_SYMBOLS, _CANCELLED_TERMS = 12, 4, 200
_OF_STATES = {
    "reliability",
    "unreliability",
    "availability",
    "unavailability",
    "expected_state",
    "expected_performance",
}
_POINT_BY_POINT = {
    "mean_time",
    "time_variance",
    "life",
    "average_availability",
    "average_unavailability",
}
_QUANTITIES = [name for name in vars(Questions) if name[0] != "_"]

Figure: TypeAlias = tuple[Value, float | None]
"""A value, and its standard error if it is sampled."""
Quantity: TypeAlias = str | Callable[[Sweep], ArrayLike]


class Study:
    """`exact_model` gives what answers exactly for a law."""

    def __init__(
        self,
        structure: Structure,
        law: Law,
        priors: Priors,
        quantity: Quantity,
        arguments: dict[str, Any],
        exact_model: Callable[[Law], object],
        count: int | None,
        seed: int,
    ) -> None:
        self.quantity = (
            quantity if callable(quantity) else one_of(quantity, "quantity", _QUANTITIES)
        )
        self._structure, self._arguments, self._exact_model = structure, arguments, exact_model
        self._is_of_states = not callable(quantity) and quantity in _OF_STATES
        if self._is_of_states:
            law = seen_at(
                Solution(structure, law.names, law.exact, law), arguments.pop("t", None)
            ).law
        self.law, self.priors = within_range(law, priors)
        self._seed, self._count = (
            whole_number(seed, "the seed"),
            count if count is None else whole_number(count, "samples", 1),
        )
        self._rounds, self._known = not law.exact, dict[bool, tuple[Moments, Unknowns]]()

    def _asked(self, model: Any) -> Any:
        return (
            self.quantity(model)
            if callable(self.quantity)
            else getattr(model, self.quantity)(**self._arguments)
        )

    def _values_of_states(self) -> list[Fraction]:
        """The quantity is the mean of these."""
        structure, keys = self._structure, dict(self._arguments)
        if "reliability" in str(self.quantity):
            needs.one_meaning(Solution(structure, self.law.names, True, self.law), "reliability")
        level, demand, states = (
            keys.pop("level", None),
            keys.pop("demand", None),
            range(structure.max_level + 1),
        )
        is_mean = str(self.quantity).startswith("expected")
        if (
            keys
            or (is_mean and level is not None)
            or (demand is not None and (level is not None or "avail" not in str(self.quantity)))
        ):
            raise InputError(
                f"{self.quantity} does not take {brief([*keys] or 'that level or demand')}"
            )
        if is_mean:
            return list(
                map(Fraction, states if self.quantity == "expected_state" else scale_of(structure))
            )
        if demand is None:
            found = [Fraction(j >= structure.read_level(level)) for j in states]
        else:
            loads = read_demand(demand, structure)
            found = [
                sum((w for load, w in loads if load <= x), Fraction(0)) for x in scale_of(structure)
            ]
        return [1 - x for x in found] if str(self.quantity).startswith("un") else found

    @cached_property
    def _formula(self) -> Expr | None:
        """That of a small model, or of dependent components."""
        is_small = len(self.law.names) <= _FEW_COMPONENTS and len(self.law.symbols) <= _FEW_SYMBOLS
        if callable(self.quantity) or not (
            is_small or (self._is_of_states and not self.law.independent)
        ):
            return None
        try:
            with limits(terms=min(current_limits().terms, 2000)):
                found = self._asked(self._exact_model(self.law))
        except InputError:  # The sweep will say so, if it is the question that is at fault.
            return None
        return (
            found if isinstance(found, sympy.Expr) and not found.has(sympy.oo, sympy.nan) else None
        )

    @cached_property
    def _polynomial(self) -> tuple[Structure, Sequence[Row], Sequence[Fraction]] | None:
        """The quantity as the mean of values of a system's states, with independent components."""
        if self._is_of_states:
            values = self._values_of_states()
            if self.law.independent and self.law.extremes is None:
                try:
                    return self._structure, self.law.own_rows(), values
                except InputError:  # A law has no formula.
                    return None
        if self._formula is None:
            return None
        entry = as_entry(self._formula)
        return kth_best(1, (1,)), [(1 - entry, entry)], [Fraction(0), Fraction(1)]

    def _moments(self, rounds: bool) -> tuple[Moments, Unknowns]:
        if self._polynomial is None:
            raise NoClosedFormError
        if rounds not in self._known:
            unknowns = Unknowns(self._polynomial[1], self.priors, rounds)
            self._known[rounds] = Moments(*self._polynomial, unknowns), unknowns
        return self._known[rounds]

    def _exactly(
        self,
        find: Callable[[Moments], list[Element]],
        as_results: Callable[[list[Expr]], list[Expr]] = list,
    ) -> list[Value] | None:
        """As formulas if they are short enough, else as floats with all their digits."""
        for rounds in (True,) if self._rounds else (False, True):
            try:
                moments, unknowns = self._moments(rounds)
                found = as_results(list(map(unknowns.formula, find(moments))))
            except NoClosedFormError:
                return None
            except LimitError:
                if rounds and self._open_symbols():
                    raise
                continue
            is_short = [
                len(sympy.Add.make_args(x)) <= _CANCELLED_TERMS and bool(x.free_symbols)
                for x in found
            ]
            return [
                float(x) if rounds else shaped(cancelled(x) if short else x)
                for x, short in zip(found, is_short, strict=True)
            ]
        return None

    def _open_symbols(self) -> list[str]:
        names = {name for each in self.priors for name in each}
        clock = T if self.law.timeline is None else self.law.timeline.clock
        needs_no_instant = (
            self.quantity in _POINT_BY_POINT or "t" in self._arguments or callable(self.quantity)
        )
        return [
            x
            for x in self.law.symbols
            if x not in names and not (x == clock.name and needs_no_instant)
        ]

    def _evaluate(self, columns: Mapping[str, Array]) -> Array:
        if left := self._open_symbols():
            raise InputError(
                f"samples need a law or a value for {', '.join(left[:8])}: use subs(), or t=..."
            )
        known = {
            self.law.symbols[x]: column for x, column in columns.items() if x in self.law.symbols
        }
        if self._has_quick_formula and self._formula.free_symbols <= known.keys():  # type: ignore[union-attr]
            return evaluated(self._formula, known)
        found = self._asked(Sweep(self._structure, self.law, known))
        if isinstance(found, Mapping) or np.ndim(found) > 1:
            raise InputError(
                "the quantity must be one number: pick it by a function, as in "
                'lambda sweep: sweep.importance()["a"]'
            )
        return np.asarray(found, float)

    @property
    def _has_quick_formula(self) -> bool:
        return self.quantity in _POINT_BY_POINT and self._formula is not None

    @cached_property
    def samples(self) -> Samples:
        is_slow = self.quantity in _POINT_BY_POINT and not self._has_quick_formula
        count = self._count or (_SLOW_SAMPLES if is_slow else _SAMPLES)
        return Samples(self.priors, self._evaluate, rounded_count(count), self._seed)

    @cached_property
    def mean(self) -> Figure:
        found = self._exactly(lambda moments: [moments.mean()])
        return (found[0], None) if found else self.samples.mean()

    @cached_property
    def variance(self) -> Figure:
        found = self._exactly(lambda moments: [moments.variance()])
        return (found[0], None) if found else self.samples.variance()

    @cached_property
    def shares(self) -> Sequence[Figure]:
        """If the variance is 0, so are they."""

        def parts(moments: Moments) -> list[Element]:
            each = Progress("finding each symbol's share").over(range(len(self.priors)))
            return [moments.variance(), *map(moments.explained, each)]

        def ratios(found: list[Expr]) -> list[Expr]:
            return [x / found[0] if found[0] != 0 else found[0] for x in found[1:]]

        found = self._exactly(parts, ratios) if self.variance[1] is None else None
        return [(x, None) for x in found] if found else self.samples.shares()
