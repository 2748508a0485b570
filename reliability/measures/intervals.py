"""Availability and unavailability over a time interval (Natvig's definition 5.2).

The data give the laws of each component's worst and best state in the interval. The
system stays up if it is up with all at their worst. If it stays up, it is up when any
one component is at its worst, even with the others at their best.
"""

from ...systems.structures.structure import Structure
from ..laws.law import Law
from ..laws.over_time import over_time, read_interval
from .history import from_the_start, in_the_long_run, timeline_of
from .results import Bounds, IntervalBounds, best_of
from .solution import Solution


def over_interval(solution: Solution, level: int, times: object) -> Law:
    """The laws of the components' worst and best states between these times."""
    (start, end), law = read_interval(times), solution.law
    is_steady = timeline_of(law).instant is None
    law = in_the_long_run(law) if is_steady else from_the_start(solution, level, until=end)[0].law
    return over_time(law, timeline_of(law), start, end)


def interval_bounds(structure: Structure, law: Law, level: int) -> IntervalBounds:
    extremes = law.extremes()
    with law.subtracting() as fine:
        worst, best = (each.using(fine.arithmetic) for each in extremes)
        result = fine.arithmetic.result

        def side(all_at: Law, others_at: Law, below: bool) -> Bounds:
            whole = others_at.chances(structure).chance(level, below)
            uppers = []
            for i, critical in enumerate(others_at.critical_states(structure, level)):
                gains = [(a, gain) for a, gain in enumerate(critical[1:-1], 1) if gain != 0]
                if gains:
                    drops = (
                        gain * (best.split(i, a)[1] - worst.split(i, a)[1]) for a, gain in gains
                    )
                    uppers.append(whole - sum(drops))
            lower = result(all_at.chances(structure).chance(level, below))
            return Bounds(lower, best_of(map(result, uppers or [whole]), min))

        return IntervalBounds(side(worst, best, False), side(best, worst, True))
