"""The types of part that a place can take, and its undominated ways to take some."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import fmpq

from ...algebra.support.arrays import Array, Vector, objects
from ...algebra.support.budget import require_within
from ...algebra.support.errors import InputError, LimitError, as_list, brief, inside, is_list
from ...algebra.support.misuse import explains_misuse
from ...algebra.support.rationals import Number, exact_number
from ...systems.families.performance import read_scale
from ...systems.structures.structure import Structure
from ..components.binding import Components
from ..components.calls import RowLike
from ..processes.process import written_in_full
from ..rings.floats import NEAR_UNDERFLOW
from .parts import Part, read_parts

_CLEARLY = 1 - 1e-12
_MOST_OUTPUTS = 5000


class Option:
    """One type of part, as `option` gives it."""

    def __init__(
        self,
        law: object,
        performance: Sequence[Fraction] | None,
        name: str | None,
        uses: dict[str, Fraction],
    ) -> None:
        self._law, self._performance, self._name, self._uses = law, performance, name, uses

    def __repr__(self) -> str:
        named = {"performance": self._performance, "name": self._name, **self._uses}
        written = [f"{key}={written_in_full(x)}" for key, x in named.items() if x is not None]
        return f"option({', '.join([brief(self._law), *written])})"


@explains_misuse
def option(
    law: Components | RowLike,
    *,
    performance: Number | Sequence[Number] | None = None,
    name: str | None = None,
    **resources: Number,
) -> Option:
    """One type of part, and what each copy of it uses.

    Parameters
    ----------
    law : number, row or law in time
        A number is its chance of working. In a fault tree, give `failures(q)`.
    performance : number or list, optional
        Its output while it works, or in each of its states. It needs a `demand`.
    name : str, optional
        For tables.
    **resources : number
        Such as `cost=3, weight=5`. Of any other, it uses nothing.

    Returns
    -------
    Option

    Raises
    ------
    InputError
        A use is negative or no number, or the performances fall.

    Examples
    --------
    >>> option(0.9, cost=3, name="cheap")
    option(0.9, name='cheap', cost=3)
    """
    uses = {
        key: exact_number(value, f"the use of {brief(key)}") for key, value in resources.items()
    }
    if not isinstance(name, str | None):
        raise InputError(f"the name of an option must be text, not {brief(name)}")
    outputs = None
    if performance is not None:
        outputs = read_scale(
            performance if is_list(performance) else [0, performance], "the performances"
        )
    if min([*uses.values(), *(outputs or ())], default=0) < 0:
        raise InputError("an option's uses and performances must not be negative")
    return Option(law, outputs, name, uses)


class Kind(NamedTuple):
    """An option, read for its place."""

    part: Part
    outputs: Sequence[Fraction] | None
    name: str
    uses: Mapping[str, Fraction]


def read_kinds(given: object, place: str, best: int, whole: Structure, t: object) -> list[Kind]:
    listed = (
        [given] if isinstance(given, Option) else as_list(given, f"the options of {brief(place)}")
    )
    if not listed or not all(isinstance(each, Option) for each in listed):
        raise InputError(f"{brief(place)} needs a list of option(...), not {brief(given)}")
    kinds = []
    for number, each in enumerate(listed, 1):
        states = best if each._performance is None else len(each._performance) - 1
        law = each._law if isinstance(each._law, Components) else [each._law]
        with inside(f"option {number}"):
            (part,) = read_parts(law, [place], (states,), whole, t)
        kinds.append(Kind(part, each._performance, each._name or f"option {number}", each._uses))
    return kinds


class Place:
    """Copies in parallel. Its state is the best of theirs; or, under loads, it works while their
    outputs add up to the load.
    """

    def __init__(self, name: str, kinds: list[Kind], loads: Sequence[Fraction] | None) -> None:
        self.name, self.kinds = name, kinds
        if loads is None:
            states = np.arange(len(kinds[0].part.row))
            self._targets = [np.maximum.outer(states, states)] * len(kinds)
            self._groups = np.eye(len(states), dtype=int)
        else:
            totals = _totals(kinds, top := max(loads), name)
            places = {total: k for k, total in enumerate(totals)}
            self._targets = [
                np.array(
                    [[places[min(total + x, top)] for total in totals] for x in kind.outputs or ()]
                )
                for kind in kinds
            ]
            self._groups = np.array(
                [[x for d in loads for x in (v < d, v >= d)] for v in totals], dtype=int
            )
        self._known: dict[Vector, Array] = {}

    def _with_a_copy(self, laws: Array, number: int) -> Array:
        """`laws` is indexed [output, choice], in floats or exactly."""
        row, found = self.kinds[number].part.row, laws * 0
        for targets, chance in zip(self._targets[number], row, strict=True):
            np.add.at(found, targets, laws * (chance if laws.dtype == object else float(chance)))
        return np.asarray(found)

    def exact_row(self, counts: Vector) -> Array:
        if counts not in self._known:
            law = objects(fmpq(int(k == 0)) for k in range(len(self._groups)))
            for number, count in enumerate(counts):
                for _ in range(count):
                    law = self._with_a_copy(law, number)
            self._known[counts] = law.dot(self._groups.astype(object))
        return self._known[counts]

    def at_its_best(self) -> Array:
        """The row that ever more copies come near."""
        reached = np.eye(len(self._groups), dtype=bool)[0]
        while True:
            more = reached.copy()
            for kind, targets in zip(self.kinds, self._targets, strict=True):
                more[targets[[x != 0 for x in kind.part.row]][:, reached]] = True
            if (more == reached).all():
                return objects(map(fmpq, self._groups[np.flatnonzero(reached)[-1]].tolist()))
            reached = more

    def mixtures(
        self, uses: Array, room: Array, most: int | None, mixing: bool
    ) -> tuple[Array, Array]:
        """All the counts that fit into the room, and their rows."""
        counts, laws = np.zeros((1, len(self.kinds)), int), np.eye(len(self._groups), 1)
        for number in range(len(self.kinds)):
            size = None if mixing else 1
            last, found = (counts[:size], laws[:, :size]), [(counts, laws)]
            while len(last[0]):
                more = last[0] + np.eye(len(self.kinds), dtype=int)[number]
                fits = np.asarray(more.dot(uses) <= room, dtype=bool).all(axis=1)
                fits &= more.sum(axis=1) <= (most or math.inf)
                found.append(last := (more[fits], self._with_a_copy(last[1][:, fits], number)))
                ways = sum(len(each) for each, _ in found) * max(len(self._groups) // 10, 1)
                require_within(
                    "items",
                    max(10 * ways, 1000 * len(found)),
                    f"steps to fill {brief(self.name)}",
                    "`most`, or mixing=False",
                )
            counts, laws = np.vstack([x for x, _ in found]), np.hstack([x for _, x in found])
        return counts[1:], laws[:, 1:].T @ self._groups


def _totals(kinds: Sequence[Kind], top: Fraction, name: str) -> list[Fraction]:
    """The sums of outputs that can occur, with all from the greatest load up as one."""
    outputs, totals = {x for kind in kinds for x in kind.outputs or ()}, {Fraction(0)}
    fresh = set(totals)
    while fresh := {min(total + x, top) for total in fresh for x in outputs} - totals:
        totals |= fresh
        if len(totals) > _MOST_OUTPUTS:
            raise LimitError(
                f"the outputs of {brief(name)} have over {_MOST_OUTPUTS:,} sums: round them"
            )
    return sorted(totals)


def undominated(uses: Array, rows: Array, states: int) -> Array:
    """The choices than which no other is clearly better for no more of any resource.

    What floats cannot tell apart is kept.
    """
    shaped = rows.reshape(len(rows), -1, states)
    below = shaped.cumsum(axis=2)[:, :, :-1].reshape(len(rows), -1)
    is_hopeless = shaped[:, :, ::-1].cumsum(axis=2)[:, :, -2::-1].reshape(len(rows), -1) == 0
    kept = np.zeros(0, int)
    for some in np.array_split(np.argsort(below.sum(axis=1), kind="stable"), len(rows) // 300 + 1):
        rivals = np.append(kept, some)
        is_cheaper = np.asarray(uses[rivals, None] <= uses[some], dtype=bool).all(axis=2)
        is_better = (below[rivals, None] < _CLEARLY * below[some]) & (below[some] > NEAR_UNDERFLOW)
        beats = is_cheaper & is_better.any(axis=2) & (is_better | is_hopeless[some]).all(axis=2)
        kept = np.append(kept, some[~beats.any(axis=0)])
    return kept
