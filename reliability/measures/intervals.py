"""Availability and unavailability over a time interval (Natvig's definition 5.2).

The data give the laws of each component's worst and best state in the interval. The
system stays up if it is up with all at their worst. If it stays up, it is up when any
one component is at its worst, even with the others at their best.
"""

from ...algebra.support.errors import InputError
from ..laws.law import Law
from ..laws.over_time import over_time, read_interval
from ..routes import choice
from . import needs
from .history import from_the_start, in_the_long_run, timeline_of
from .needs import measure
from .results import Bounds, IntervalBounds, best_of
from .solution import Solution


@measure(needs.monotone)
def interval_bounds(solution: Solution, level: int, times: object) -> IntervalBounds:
    structure, law = solution.structure, solution.law
    if times is not None:
        if law.timeline is not None and law.timeline.groups:
            raise InputError("interval bounds need independent components: ask for survival()")
        (start, end), is_steady = read_interval(times), timeline_of(law).instant is None
        law = (
            in_the_long_run(law) if is_steady else from_the_start(solution, level, until=end)[0].law
        )
        law = over_time(law, timeline_of(law), start, end)
    if (extremes := law.extremes) is None:
        raise InputError(
            "interval bounds need components given by over_interval(...), or laws and a time `t`"
        )
    with law.subtracting() as fine:
        worst, best = (each.using(fine.arithmetic) for each in extremes)
        result = fine.arithmetic.result

        def side(all_at: Law, others_at: Law, below: bool) -> Bounds:
            whole = choice.chances(structure, others_at).chance(level, below)
            uppers = []
            for i, critical in enumerate(choice.critical_states(structure, others_at, level)):
                gains = [(a, gain) for a, gain in enumerate(critical[1:-1], 1) if gain != 0]
                if gains:
                    drops = (
                        gain * (best.weights.split(i, a)[1] - worst.weights.split(i, a)[1])
                        for a, gain in gains
                    )
                    uppers.append(whole - sum(drops))
            lower = result(choice.chances(structure, all_at).chance(level, below))
            return Bounds(lower, best_of(map(result, uppers or [whole]), min))

        return IntervalBounds(side(worst, best, False), side(best, worst, True))
