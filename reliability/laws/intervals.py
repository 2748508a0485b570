"""Availability and unavailability over a time interval (Natvig's definition 5.2).

The data give the laws of each component's worst and best state in the interval. The
system stays up if it is up with all at their worst. If it stays up, it is up when any
one component is at its worst, even with the others at their best.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, NoReturn

from ...algebra.diagrams.diagram import Diagram
from ...algebra.support.errors import InputError, is_list
from ...systems import System
from ..measures.results import Bounds, IntervalBounds, best_of
from ..rings.arithmetic import Element
from ..rings.rows import Row, difference, read_entry, require_probability, row_of_tails, total
from .independent import Independent
from .law import Law, RowChange, component_label
from .sensitivity import sensitivities


class OverInterval(Law):
    def __init__(self, system: System, worst: Independent, unavailabilities: list[Any]) -> None:
        super().__init__(system, worst.exact)
        rows = []
        for i, given in enumerate(unavailabilities):
            what = f"{component_label(self.names, i)}, unavailability"
            entries = [read_entry(q, what) for q in (given if is_list(given) else [given])]
            tails = [difference(Fraction(1), require_probability(q, what)) for q in entries]
            rows.append(row_of_tails(tails, self.max_states[i], what))
        self.worst, self.best = worst, Independent(system, worst.exact, rows)
        self._require_consistent()

    def _require_consistent(self) -> None:
        for i, (worst, best) in enumerate(zip(self.worst.rows, self.best.rows, strict=True)):
            for a in range(1, len(worst)):
                what = f"{component_label(self.names, i)}: 1 − availability − unavailability at {a}"
                require_probability(difference(total(best[a:]), total(worst[a:])), what)

    def distinct_rows(self) -> Iterable[Row]:
        return chain(self.worst.distinct_rows(), self.best.distinct_rows())

    def _change_rows(self, change: RowChange) -> None:
        self.worst, self.best = self.worst.changed(change), self.best.changed(change)
        self._require_consistent()

    def key(self) -> Any:
        return self.worst.key(), self.best.key()

    def _refuse(self) -> NoReturn:
        raise InputError(
            "availabilities over an interval give only bounds: "
            "use interval_bounds(), or `relideal bounds`"
        )

    def probability(self, ideal: Diagram, outside: bool = False) -> Element:
        self._refuse()

    def event(self, inside: Sequence[Diagram], outside: Sequence[Diagram]) -> Element:
        self._refuse()

    def mean_product(self, factors: Sequence[Element]) -> Element:
        self._refuse()


def interval_bounds(law: Law, ideal: Diagram) -> IntervalBounds:
    if not isinstance(law, OverInterval):
        raise InputError("interval bounds need components given by over_interval(...)")
    with law.subtracting() as fine:
        worst, best = (each.using(fine.arithmetic) for each in (law.worst, law.best))

        def side(all_at: Independent, others_at: Independent, outside: bool) -> Bounds:
            whole = others_at.probability(ideal, outside)
            uppers = [
                whole
                - sum(
                    gain * (best.split(i, a)[1] - worst.split(i, a)[1]) for a, gain in gains.items()
                )
                for i, gains in sensitivities(others_at, ideal).gains.items()
            ]
            result = fine.arithmetic.result
            lower = result(all_at.probability(ideal, outside))
            return Bounds(lower, best_of([result(upper) for upper in uppers or [whole]], min))

        return IntervalBounds(side(worst, best, False), side(best, worst, True))
