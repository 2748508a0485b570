"""Each component's chances of staying up, and of staying down, through an interval of time."""

from fractions import Fraction

import numpy as np

from ...algebra.support.errors import InputError, as_list, brief, is_list
from ..processes import closed_forms, kolmogorov
from ..processes.markov import MarkovProcess, rate_matrices
from ..processes.process import Process, Time, entries
from ..rings.floats import one_point
from ..rings.rows import (
    Entry,
    Row,
    difference,
    fraction_of_floats,
    read_entry,
    row_of_tails,
    shown,
    sign,
    symbols_of,
    total,
)
from .independent import Independent
from .intervals import OverInterval
from .law import Law
from .timeline import Timeline


def _stays(
    process: MarkovProcess, inside: list[int], start: Time, length: Entry, exact: bool
) -> Entry:
    """That it is in these phases at the start, and does not leave them."""
    places = {phase: place for place, phase in enumerate(inside)}
    rates: dict[tuple[int, int], Entry] = {}
    for (tail, head), rate in process.phases().rates.items():
        if tail in places:
            move = places[tail], places.get(head, len(inside))
            rates[move] = total([rates.get(move, Fraction(0)), rate])
    if exact:
        given = process.phases().start
        first = (
            [given[k] for k in inside]
            if start == 0
            else process.chances([[k] for k in inside], start)
        )
        return entries(closed_forms.at_time(rates, entries(first), [range(len(inside))], length))[0]
    chances = process.float_phases(one_point, start)[:, 0]
    law = np.append(chances[inside], np.delete(chances, inside).sum())
    (after,) = kolmogorov.transient(
        rate_matrices(rates, len(law), one_point), law[None], one_point(length)
    )
    return fraction_of_floats(after[:-1].sum(), after[-1])


def _tails(process: Process, time: Time, exact: bool) -> list[Entry]:
    if exact:
        return [total(process.row(time)[a:]) for a in range(1, process.best + 1)]
    row = process.float_row(one_point, time)[:, 0]
    return [fraction_of_floats(row[a:].sum(), row[:a].sum()) for a in range(1, len(row))]


def _in_floats(chance: Entry) -> Fraction:
    return fraction_of_floats(one_point(chance)[0], one_point(difference(Fraction(1), chance))[0])


def read_interval(times: object) -> tuple[Entry, Entry]:
    """From 0 to a time, or between two."""
    pair = as_list(times, "t") if is_list(times) else [0, times]
    if len(pair) != 2:
        raise InputError(
            f"t must be the end of the interval, or its start and end, not {brief(times)}"
        )
    start, end = (read_entry(each, "t") for each in pair)
    if sign(start) < 0 or sign(difference(end, start)) < 0:
        raise InputError(f"there is no interval of time from {shown(start)} to {shown(end)}")
    return start, end


def over_time(law: Law, timeline: Timeline, start: Entry, end: Entry) -> OverInterval:
    """In the steady state, only the length matters."""
    open_symbols = {x.name for x in symbols_of(start) | symbols_of(end) | timeline.parameters()}
    if open_symbols and not law.exact:
        raise InputError(f"floats need a value for {', '.join(sorted(open_symbols))}: use subs()")
    if law.exact:
        timeline.each(lambda process: process.require_closed_form())
    length = difference(end, start)
    first, last = (None, None) if timeline.instant is None else (start, end)

    def both(process: Process) -> tuple[Row, list[Entry]]:
        if process.tests():
            chances = (x if law.exact else _in_floats(x) for x in process.stays(start, end))
            up, down = ([each] for each in chances)
        elif isinstance(process, MarkovProcess) and process.repaired:
            states, up, down = process.phases().states, [], []
            for a in range(1, process.best + 1):
                above = [k for k, own in enumerate(states) if own >= a]
                below = [k for k, own in enumerate(states) if own < a]
                up.append(_stays(process, above, first, length, law.exact))
                down.append(_stays(process, below, first, length, law.exact))
        else:
            up = _tails(process, last, law.exact)
            down = [1 - x for x in _tails(process, first, law.exact)]
        worst = row_of_tails(up, process.best, "its worst state")
        if not law.exact:  # Rounding must not put its best state below its worst.
            down = [min(chance, total(worst[:a])) for a, chance in enumerate(down, 1)]
        return worst, down

    worst, down = zip(*timeline.by_component(timeline.each(both)), strict=True)
    return OverInterval(Independent(law.names, law.max_states, law.exact, worst), list(down))
