"""A share of another law's chance of failure, as a common cause takes it."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NoReturn, Self

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ..rings.floats import Points, Values
from ..rings.rows import Entry, Row, as_expression, difference
from .derived import Derived
from .process import Condition, Process, Time, entries, product
from .schedules import Tests


def share_of_row(row: Row, share: Entry) -> Row:
    share = as_expression(share)
    return entries([product(row[0], share), 1 - share + share * as_expression(row[1])])


class Share(Derived):
    """It has failed with the chance share · Q(t). That is no whole lifetime:
    it would never end with the chance 1 − share.
    """

    kind = "share"
    is_a_row = True

    def __init__(self, whole: Process, share: Any) -> None:
        super().__init__([whole], {"share": share})

    @property
    def whole(self) -> Process:
        return self.parts[0]

    @property
    def repaired(self) -> bool:  # type: ignore[override]
        return self.whole.repaired

    def fitted(self, best: int, what: str) -> Self:
        if best != 1:
            raise InputError(f"{what} has states 0..{best}, but a share is for a binary component")
        return super().fitted(best, what)

    def dimension(self, parameter: str) -> int:
        return 0

    def tests(self) -> Tests:
        return self.whole.tests()

    def until_next_test(self, tests_done: int, clock: Expr) -> Process:
        return self.with_parts(lambda part: part.until_next_test(tests_done, clock))

    def conditions(self) -> Iterator[Condition]:
        yield from super().conditions()
        yield Condition(difference(Fraction(1), self.parameters["share"]), "the share is above 1")

    def row(self, time: Time) -> Row:
        return share_of_row(self.whole.row(time), self.parameters["share"])

    def float_row(self, values: Values, time: Time) -> Array:
        (failed, working), share = self.whole.float_row(values, time), self.parameters["share"]
        rest = values(difference(Fraction(1), share))
        return np.array([values(share) * failed, working + rest * failed])

    def code_row(self, time: Time) -> Row:
        return share_of_row(self.whole.row_for_code(time), self.parameters["share"])

    def intensities(self, time: Time) -> Row:
        return (product(self.whole.intensities(time)[0], self.parameters["share"]),)

    def float_intensities(self, values: Values, time: Time) -> Array:
        return self.whole.float_intensities(values, time) * values(self.parameters["share"])

    def require_lifetime(self) -> NoReturn:
        raise InputError(
            "a common cause has split its chance of failure, which serves neither repair nor all "
            "of time: that needs its rate split, as with_common_cause() does for exponential()"
        )

    def require_history(self, until: Entry, points: Points) -> None:
        if until is sympy.oo or self.repaired:
            self.require_lifetime()
        self.whole.require_history(until, points)

    def long_row(self, time: Time) -> Row | None:
        row = self.whole.long_row(time)
        return row and share_of_row(row, self.parameters["share"])

    def saved(self) -> dict[str, Any]:
        return {"law": self.kind, "of": self.whole.saved(), **self.parameters}

    def __repr__(self) -> str:
        return f"{self.parameters['share']} of {self.whole!r}"
