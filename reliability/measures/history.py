"""The only ways from a model to its course in time. Each checks what its answers count on."""

from typing import NamedTuple

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError, is_list, unknown
from ...algebra.support.polynomials import Expr
from ..laws.clocks import on, with_clock
from ..laws.grid import Grid
from ..laws.in_time import InTime
from ..laws.law import Law
from ..laws.substitution import with_values
from ..laws.timeline import Timeline
from ..processes.process import T
from ..processes.trials import require_falling, require_falling_formula
from ..rings.floats import Inexact, Points
from ..rings.rows import Entry, as_expression, read_entry, shown, symbols_of
from ..routes import choice
from .solution import Solution

_NO_TIME = "no component changes in time: give laws, or expressions in t"


def _points(law: Law) -> Points:
    return law.ring_given.points if isinstance(law.ring_given, Inexact) else Points()


def timeline_of(law: Law) -> Timeline:
    if law.timeline is None:
        raise InputError(
            _NO_TIME if law.independent else "this needs independent components with laws in time"
        )
    return law.timeline


def require_no_observation(timeline: Timeline) -> None:
    if any(group.observed for group in timeline.groups):
        raise InputError(
            "a condition on a member of a group holds at one instant, and says nothing of a "
            "course in time; to take a component out of the structure, use system.given(...)"
        )


def _checked(law: Law, timeline: Timeline, until: Entry) -> InTime:
    require_no_observation(timeline)
    points = _points(law)
    if ("checked", until) not in points.known:
        timeline.each(lambda process: process.require_history(until, points))
        points.known["checked", until] = True
    return on(law, timeline)


def read_instant(t: object) -> Entry:
    if is_list(t):
        raise InputError("t is one instant: for many, ask model.sweep(t=[...])")
    return read_entry(t, "the time")


def seen_at(solution: Solution, t: object) -> Solution:
    """At that instant of its clock, even if it has been set to another. None changes nothing."""
    if t is None:
        return solution
    law, instant = solution.law, read_instant(t)
    if law.timeline is None:
        if T.name not in law.symbols:
            raise InputError(_NO_TIME)
        return solution.with_law(with_values(law, {T.name: as_expression(instant)}))
    if law.timeline.instant is None:
        raise InputError("the steady state has no instant: give t without steady_state()")
    return solution.with_law(on(law, law.timeline.at(instant)).checked())


def at_its_instant(law: Law) -> InTime:
    """For a rate, which is per unit of the clock."""
    timeline = timeline_of(law)
    instant, clock = timeline.instant, timeline.clock
    if instant is not None and clock in symbols_of(instant) and instant.diff(clock) != 1:
        raise InputError(
            f"at the time {shown(instant)}, a rate could be per unit of that or of {clock}: "
            "ask before subs(), and put the time into the answer"
        )
    return _checked(law, timeline, sympy.oo if instant is None else instant)


def in_the_long_run(law: Law) -> InTime:
    return _checked(law, timeline_of(law).at(None), sympy.oo)


class History(NamedTuple):
    """A model as a function of the time t, from its start."""

    solution: Solution
    t: Expr

    def require_numbers(self, *times: Entry) -> None:
        others = {*self.solution.law.symbols} - {self.t.name}
        if others := others.union(x.name for time in times for x in symbols_of(time)):
            raise InputError(f"floats need a value for {', '.join(sorted(others)[:8])}: use subs()")

    def known_positive(self) -> list[Expr]:
        """What its processes require of their symbols, as b − a for `uniform(a, b)`."""
        timeline = self.solution.timeline
        quantities = (
            x.quantity
            for each in (timeline.processes if timeline else ())
            for x in each.conditions()
        )
        return [x.primitive()[1] for x in dict.fromkeys(quantities) if symbols_of(x) and x.is_Add]

    def over(self, times: Array) -> Grid:
        return Grid(self.solution.structure, self.solution.law, {self.t: times})

    def closed_reliability(self, level: int, below: bool = False) -> Expr:
        chances = self.solution.chances(level)
        return sympy.S(chances.ring.expanded(chances.chance(level, below)))

    def require_falling(self, level: int, until: Entry) -> None:
        """Dependent components have no law of their own to check, so it checks the system's."""
        law, structure = self.solution.law.using(), self.solution.structure
        points = _points(self.solution.law)

        def curve(columns: dict[Expr, Array]) -> Array:
            grid = Grid(structure, law, columns)
            return np.asarray(
                grid.answer(lambda each: choice.chances(structure, each).chance(level))
            )

        if law.exact and not points.columns:
            require_falling_formula(self.closed_reliability(level), self.t, until, points)
        elif ("falling", level, until) not in points.known:
            require_falling(curve, set(law.symbols.values()), self.t, until, points, ())
            points.known["falling", level, until] = True


def _on_clock(law: Law, name: str) -> Law:
    """With the symbol of that name for its clock, even if it has been set to one instant."""
    timeline = law.timeline
    if timeline is not None:
        if timeline.instant is None:
            raise InputError("the first failure counts from the start: ask before steady_state()")
        name = timeline.clock.name if name == T.name and name not in law.symbols else name
        if name == timeline.clock.name and timeline.clock not in symbols_of(timeline.instant):
            return on(law, timeline.at(timeline.clock))
        if (rescaled := timeline.on_clock(name)) is not None:
            return on(law, rescaled)
    if name not in law.symbols:
        raise InputError(_NO_TIME) if name == T.name else unknown("symbol", name, law.symbols)
    if timeline is not None:
        timeline.each(lambda process: process.require_lifetime())
        law = on(law, timeline).as_rows()
    return with_clock(law, name)


def along_its_clock(solution: Solution) -> History:
    """For questions about each instant by itself. Anything may then improve."""
    law = _on_clock(solution.law, T.name)
    if law.timeline is None:
        return History(solution, law.symbols[T.name])
    require_no_observation(law.timeline)
    return History(solution.with_law(law), law.timeline.clock)


def from_the_start(
    solution: Solution, level: int, name: str = T.name, until: Entry = sympy.oo
) -> History:
    """Up to the time `until`, only what has rates of repair may improve."""
    law = _on_clock(solution.law, name)
    if law.timeline is not None:
        law = _checked(solution.law, law.timeline, until)
        return History(solution.with_law(law), law.timeline.clock)
    history = History(solution, law.symbols[name])
    history.require_falling(level, until)
    return history
