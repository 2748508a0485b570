"""The table of measures. Each is one function, with what it needs declared beside it.

A measure takes a `Solution` in any ring, so a model, a sweep, a plot and the command share it.
What it needs of the course in time, it gets from `history`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Concatenate, Generic, ParamSpec, TypeVar

from ...algebra.support.errors import InputError
from .solution import Solution

Arguments = ParamSpec("Arguments")
Found = TypeVar("Found", covariant=True)
Need = Callable[[Solution, str], None]
"""It refuses a model, for the measure of that name."""


@dataclass(frozen=True)
class Measure(Generic[Arguments, Found]):
    name: str
    find: Callable[Concatenate[Solution, Arguments], Found]
    needs: tuple[Need, ...]
    point_by_point: bool
    """Whether a sweep must take its points singly, since each needs all of time."""
    by_member: bool
    """Whether it tells apart components that have one role in the system."""

    def require(self, solution: Solution) -> None:
        for need in self.needs:
            need(solution, self.name.replace("_", " "))

    def __call__(
        self, solution: Solution, *given: Arguments.args, **named: Arguments.kwargs
    ) -> Found:
        self.require(solution)
        return self.answer(solution, *given, **named)

    def answer(
        self, solution: Solution, *given: Arguments.args, **named: Arguments.kwargs
    ) -> Found:
        """Of a model that has what it needs."""
        if self.by_member and solution.timeline is not None and solution.timeline.groups:
            solution = solution.with_law(solution.law.told_apart())
        return self.find(solution, *given, **named)


MEASURES: dict[str, Measure[..., object]] = {}


def measure(
    *needs: Need, point_by_point: bool = False, by_member: bool = False
) -> Callable[[Callable[Concatenate[Solution, Arguments], Found]], Measure[Arguments, Found]]:
    def declared(
        find: Callable[Concatenate[Solution, Arguments], Found],
    ) -> Measure[Arguments, Found]:
        MEASURES[find.__name__] = made = Measure(
            find.__name__, find, needs, point_by_point, by_member
        )
        return made

    return declared


def monotone(solution: Solution, name: str) -> None:
    solution.structure.require_monotone(f"the measure {name!r}")


def independent(solution: Solution, name: str) -> None:
    if not solution.generic and not solution.law.independent:
        raise InputError(f"the measure {name!r} needs independent components")


def one_meaning(solution: Solution, name: str) -> None:
    line = solution.timeline
    if line and line.repaired and line.instant is not None and not line.by_instants:
        raise InputError(
            "with repair, reliability could mean two things: ask for availability() or "
            "unavailability() at an instant, for survival() up to it, or for steady_state()"
        )


def repair(solution: Solution, name: str) -> None:
    if not (solution.timeline and solution.timeline.repaired):
        raise InputError("mean up and down times need a component with repair; see mean_time()")


def no_repair(solution: Solution, name: str) -> None:
    if solution.timeline and (solution.timeline.repaired or solution.timeline.instant is None):
        raise InputError(
            "with repair or in the steady state, ask for frequency() or survival(), "
            f"and not for a {name}"
        )
