"""A problem of redundancy allocation, read and checked: its places, its resources and its goal."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from operator import methodcaller
from typing import Any

import numpy as np
from flint import fmpq

from ...algebra.support.arrays import Array, Vector, objects
from ...algebra.support.errors import InputError, brief, flag, inside, one_of, whole_number
from ...algebra.support.labelled import is_labelled
from ...algebra.support.polynomials import Expr, rational
from ...algebra.support.progress import Progress
from ...algebra.support.rationals import exact_number
from ...systems.structures.components import place_of
from ...systems.structures.structure import scale_of
from ...systems.system import System, no_system, structure_of
from ..measures.demands import read_demand
from .building import built_model
from .designs import Design
from .options import Kind, Place, read_kinds, undominated
from .parts import Part, read_parts
from .search import Search
from .stages import Choices, Goal, Problem, problem_of

_MANY = 50  # Copies.


class Plan:
    """`watched` is a resource that the search must count even if it has no limit."""

    def __init__(
        self,
        system: System,
        options: Any,
        *,
        limits: Any,
        watched: str | None,
        most: Any,
        mixing: bool,
        demand: object,
        level: int | None,
        others: object,
        t: object,
    ) -> None:
        if not isinstance(system, System):
            raise no_system(system, "a design needs a System")
        self._system, self._structure, self._t = system, structure_of(system), t
        self._structure.require_monotone("a design")
        if demand is not None and level is not None:
            raise InputError("give a level or a demand, but not both")
        self._demand = (
            None
            if demand is None
            else sorted(x for x in read_demand(demand, self._structure) if x[1])
        )
        self._level = self._structure.read_level(level) if demand is None else None
        kinds = self._read_options(options)
        self._loads = self._read_loads([kind for each in kinds.values() for kind in each])
        self.places = {
            i: Place(system.names[i], each, self._loads) for i, each in sorted(kinds.items())
        }
        self._others, self._mixing = self._read_others(others), flag(mixing, "mixing")
        self._most = self._read_most(most)
        self._read_resources(limits, watched)
        self._counts: dict[int, Array] = {}

    def _numbers(self, given: Any, what: str) -> dict[int, Any]:
        """A mapping by name, as one by place."""
        places = {name: place for place, name in enumerate(self._system.names)}
        return {place_of(key, places): value for key, value in _mapping(given, what).items()}

    def _read_options(self, options: Any) -> dict[int, list[Kind]]:
        if not (given := self._numbers(options, "options")):
            raise InputError("options names no place")
        names, best = self._system.names, self._system.max_states
        return {
            i: read_kinds(x, names[i], best[i], self._structure, self._t) for i, x in given.items()
        }

    def _read_loads(self, kinds: list[Kind]) -> list[Fraction] | None:
        """Those that each place must carry. None if a demand is for the system's performance."""
        with_outputs = [kind.outputs is not None for kind in kinds]
        if not any(with_outputs):
            if self._demand is not None and self._structure.performances() is None:
                raise InputError("a demand needs a `performance` for each option")
            return None
        if self._demand is None or not all(with_outputs):
            raise InputError("performances need a `demand`, and then each option needs one")
        if max(self._structure.max_level, *self._structure.max_states) > 1:
            raise InputError(
                "with performances, each place works or fails: the system must be binary"
            )
        if self._demand[0][0] <= 0:
            raise InputError("each demand must be above 0")
        return [load for load, _ in self._demand]

    def _read_others(self, others: object) -> dict[int, Part]:
        rest = [i for i in range(len(self._system.names)) if i not in self.places]
        names = [self._system.names[i] for i in rest]
        if bool(rest) != (others is not None):
            raise InputError(
                f"{brief(names)} have no options: give their laws as `others`"
                if rest
                else "every place has options, so `others` is for none"
            )
        best = tuple(self._system.max_states[i] for i in rest)
        with inside("others"):
            parts = read_parts(others, names, best, self._structure, self._t) if rest else []
        return dict(zip(rest, parts, strict=True))

    def _read_most(self, most: Any) -> dict[int, int]:
        given = (
            self._numbers(most, "most")
            if isinstance(most, Mapping)
            else dict.fromkeys(self.places, most)
        )
        for i in given.keys() - self.places.keys():
            raise InputError(f"`most` names {brief(self._system.names[i])}, which has no options")
        return {i: whole_number(x, "most", 1) for i, x in given.items() if x is not None}

    def _read_resources(self, limits: Any, watched: str | None) -> None:
        kinds = [kind for place in self.places.values() for kind in place.kinds]
        self.all_resources = list(dict.fromkeys(key for kind in kinds for key in kind.uses))
        given = {} if limits is None else _mapping(limits, "limits")
        first = [] if watched is None else [watched]
        self.resources = [
            one_of(x, "resource", self.all_resources) for x in dict.fromkeys([*first, *given])
        ]
        """Those that the search counts, each in a unit of which every use is a whole number."""
        self.units = [
            Fraction(
                math.gcd(*(x.numerator for x in uses)) or 1,
                math.lcm(*(x.denominator for x in uses)),
            )
            for uses in (
                [kind.uses.get(key, Fraction(0)) for kind in kinds] for key in self.resources
            )
        ]
        self.limits = [
            exact_number(given[key], f"the limit on {brief(key)}") // unit if key in given else None
            for key, unit in zip(self.resources, self.units, strict=True)
        ]
        self._uses = {
            i: np.array(
                [
                    [
                        int(x.uses.get(key, 0) / unit)
                        for key, unit in zip(self.resources, self.units, strict=True)
                    ]
                    for x in place.kinds
                ],
                dtype=object,
            )
            for i, place in self.places.items()
        }
        self.least_use: Array = sum(each.min(axis=0) for each in self._uses.values())  # type: ignore[assignment]

    def unbounded_place(self, limits: Sequence[int | None]) -> str | None:
        """One that could take ever more copies."""
        limited = [limit is not None for limit in limits]
        free = (i for i, uses in self._uses.items() if not uses[:, limited].any(axis=1).all())
        return next((self.places[i].name for i in free if i not in self._most), None)

    def _goals(self) -> list[Goal]:
        structure = self._structure
        if self._demand is None:
            return [Goal(structure.reaching(self._level or 1), 0, Fraction(1))]
        if self._loads is not None:
            return [Goal(structure.reaching(1), k, x) for k, (_, x) in enumerate(self._demand)]
        weights: dict[int, Fraction] = defaultdict(Fraction)
        for load, share in self._demand:
            weights[bisect_left(scale_of(structure), load)] += share
        return [Goal(structure.reaching(level), 0, share) for level, share in weights.items()]

    def _fixed(self, row: Sequence[fmpq], uses: Array) -> Choices:
        exact = objects(list(row) * (len(self._loads or [0]) if len(row) == 2 else 1))
        return Choices(uses, exact.astype(float)[None], lambda _: exact)

    def _problem(self, of_places: Mapping[int, Choices], nothing: Array) -> Problem:
        choices = {i: self._fixed(part.row, nothing) for i, part in self._others.items()} | dict(
            of_places
        )
        return problem_of(
            self._goals(), self._structure.max_states, [x for _, x in sorted(choices.items())]
        )

    def search(self, limits: Sequence[int | None]) -> tuple[Search, Array] | None:
        """With its budget. None if the least design passes a limit."""
        if (name := self.unbounded_place(limits)) is not None:
            raise InputError(
                f"nothing bounds the copies in {brief(name)}: give `most`, or a limit on a "
                f"resource "
                "that each of its options uses"
            )
        slack = objects(
            math.inf if x is None else x - y for x, y in zip(limits, self.least_use, strict=True)
        )
        found = {}
        for i, place in Progress("listing each place's choices").over(self.places.items()):
            own = self._uses[i]
            room = slack + own.min(axis=0)
            counts, rows = place.mixtures(
                _small(own), _small(room), self._most.get(i), self._mixing
            )
            if not len(counts):
                return None
            kept = undominated(
                uses := counts.dot(_small(own)), rows, self._structure.max_states[i] + 1
            )
            self._counts[i] = counts[kept]
            found[i] = Choices(uses[kept], rows[kept], partial(_exact_row, place, counts[kept]))
        greatest = sum(each.uses.max(axis=0).astype(object) for each in found.values())
        budget = _small(np.minimum(greatest, slack + self.least_use))
        problem = self._problem(found, np.zeros((1, len(limits)), int))
        if (budget < sum(each.uses.min(axis=0) for each in found.values())).any():
            return None
        self._order = [stage.place for stage in problem.stages]
        return Search(problem, budget), budget

    def ceiling(self) -> tuple[fmpq, bool]:
        """The reliability that ever more copies come near, and whether some design has it."""
        nothing, found = np.zeros((1, 0), int), []
        for row_of in (
            Place.at_its_best,
            lambda place: place.exact_row((_MANY,) * len(place.kinds)),
        ):
            rows = {i: row_of(place) for i, place in self.places.items()}
            choices = {
                i: Choices(nothing, x.astype(float)[None], [x].__getitem__) for i, x in rows.items()
            }
            problem = self._problem(choices, nothing)
            found.append(Search(problem, nothing[0]).reliability((0,) * len(problem.stages)))
        return found[0], found[0] == found[1]

    def design(self, picks: Vector, shortfall: tuple[float | Expr, str] | None = None) -> Design:
        """Of the last search."""
        chosen = dict(zip(self._order, picks, strict=True))
        counts = {i: tuple(self._counts[i][chosen[i]].tolist()) for i in self.places}
        copies = {
            i: [(n, x) for n, x in zip(counts[i], place.kinds, strict=True) if n]
            for i, place in self.places.items()
        }
        used = {
            key: rational(
                sum(n * x.uses.get(key, Fraction(0)) for each in copies.values() for n, x in each)
            )
            for key in self.all_resources
        }
        names = self._system.names
        kinds = {i: [x for n, x in each for _ in range(n)] for i, each in copies.items()}
        return Design(
            partial(built_model, self._system, kinds, self._others, self._loads, self._t),
            methodcaller(
                "availability", level=self._level, demand=self._demand and dict(self._demand)
            ),
            {
                names[i]: " + ".join(f"{n} × {x.name}" for n, x in each)
                for i, each in copies.items()
            },
            counts={names[i]: each for i, each in counts.items()},
            used=used,
            shortfall=shortfall,
        )


def _mapping(given: Any, what: str) -> Mapping[Any, Any]:
    given = dict(given.items()) if is_labelled(given) else given
    if not isinstance(given, Mapping):
        raise InputError(f"{what} must be a mapping by name, not {brief(given)}")
    return given


def _exact_row(place: Place, counts: Array, choice: int) -> Array:
    return place.exact_row(tuple(counts[choice].tolist()))


def _small(numbers: Array) -> Array:
    """As machine integers, if any sum of them fits."""
    return numbers.astype(np.int64) if (abs(numbers) < 2**40).all() else numbers
