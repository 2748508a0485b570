"""Independent components over a time interval: the laws of their worst and best states."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, NoReturn

from ...algebra.diagrams.diagram import Diagram
from ...algebra.support.errors import InputError, as_list
from ...systems.structures.components import component_label
from ..rings.arithmetic import Element
from ..rings.rows import (
    Entry,
    Row,
    difference,
    read_entry,
    require_probability,
    row_of_tails,
    total,
)
from .independent import Independent
from .law import Law, RowChange
from .written import LawTable


class OverInterval(Law):
    description = "availabilities over an interval"

    def __init__(self, worst: Independent, unavailabilities: list[Any]) -> None:
        super().__init__(worst.names, worst.max_states, worst.exact)
        rows = []
        for i, given in enumerate(unavailabilities):
            what = f"{component_label(self.names, i)}, unavailability"
            entries = [read_entry(q, what) for q in as_list(given, what)]
            tails = [difference(Fraction(1), require_probability(q, what)) for q in entries]
            rows.append(row_of_tails(tails, self.max_states[i], what))
        self.worst, self.best = worst, Independent(self.names, self.max_states, self.exact, rows)
        self._require_consistent()

    def _require_consistent(self) -> None:
        for i, (worst, best) in enumerate(zip(self.worst.rows, self.best.rows, strict=True)):
            for a in range(1, len(worst)):
                what = f"{component_label(self.names, i)}: 1 − availability − unavailability at {a}"
                require_probability(difference(total(best[a:]), total(worst[a:])), what)

    def table(self, count: int | None = None) -> LawTable:
        rows: list[tuple[Entry, ...]] = []
        for name, worst, best in zip(self.names, self.worst.rows, self.best.rows, strict=True):
            rows += [(name, a, total(worst[a:]), total(best[:a])) for a in range(1, len(worst))]
        return LawTable(["component", "state", "stays at or above", "stays below"], rows)

    def distinct_rows(self) -> Iterable[Row]:
        return chain(self.worst.distinct_rows(), self.best.distinct_rows())

    def change_rows(self, change: RowChange) -> None:
        self.worst, self.best = self.worst.changed(change), self.best.changed(change)
        self._require_consistent()

    def given(self, states: Mapping[int, int]) -> Law:
        law = copy.copy(self)
        law.worst, law.best = self.worst.holding(states), self.best.holding(states)
        return law

    def key(self) -> Any:
        return self.worst.key(), self.best.key()

    def saved(self) -> dict[str, Any]:
        return {
            "availabilities": [[total(r[a:]) for a in range(1, len(r))] for r in self.worst.rows],
            "unavailabilities": [[total(r[:a]) for a in range(1, len(r))] for r in self.best.rows],
        }

    @property
    def extremes(self) -> tuple[Law, Law]:  # type: ignore[override]
        return self.worst, self.best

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
