"""A law that is made from other laws."""

import copy
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any, Self

from ...algebra.support.polynomials import Expr
from .process import Condition, Process


class Derived(Process):
    """What is done to it is done to its `parts` too."""

    def __init__(self, parts: Sequence[Process], parameters: Mapping[str, Any]) -> None:
        super().__init__(parameters)
        self.parts = tuple(parts)

    def with_parts(self, change: Callable[[Process], Process]) -> Self:
        process = copy.copy(self)
        process.parts = tuple(map(change, self.parts))
        return process

    def fitted(self, best: int, what: str) -> Self:
        process = self.with_parts(lambda part: part.fitted(best, what))
        return Process.fitted(process, best, what)

    def symbols(self) -> set[Expr]:
        return super().symbols().union(*(part.symbols() for part in self.parts))

    def with_values(self, values: Mapping[str, Expr], what: str) -> Self:
        process = self.with_parts(lambda part: part.with_values(values, what))
        return Process.with_values(process, values, what)

    def rescaled(self, unit: Expr, clock: Expr) -> Self:
        process = self.with_parts(lambda part: part.rescaled(unit, clock))
        return Process.rescaled(process, unit, clock)

    def conditions(self) -> Iterator[Condition]:
        for part in self.parts:
            yield from part.conditions()
        yield from super().conditions()

    def require_closed_form(self) -> None:
        for part in self.parts:
            part.require_closed_form()

    def require_steady(self) -> None:
        for part in self.parts:
            part.require_steady()

    def key(self) -> Hashable:
        return super().key(), tuple(part.key() for part in self.parts)
