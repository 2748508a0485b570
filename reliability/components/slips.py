"""Numbers for binary components that are valid, but are likely to mean something else."""

import statistics
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import sympy

from ...algebra.support.errors import InputError, brief, calling_frame, warn
from ...algebra.support.labelled import is_frame, is_labelled
from ...systems.structures.structure import Structure
from ..processes.process import T
from ..reading.cells import folded
from ..rings.expressions import substituted
from ..rings.floats import one_point
from ..rings.rows import Row, symbols_of
from ..tables.state_labels import RELIABILITY, meaning_of, speaks_of_failure

_SAMPLE, _SMALL = 100, 0.1
_SURE = {False: ("", "1", "1.0"), True: ("", "0", "0.0")}
_DRAWN_BY_NUMPY = ("exponential", "weibull", "lognormal", "gamma", "uniform")
_DIGITS_OF_A_DRAW = 14


def _at_first(rows: Iterable[Row]) -> list[float]:
    """Some of their chances of working; if they change in time, at the start."""
    found = []
    for row in islice(rows, _SAMPLE):
        with suppress(InputError):
            start = {T.name: sympy.S.Zero}
            chance = substituted(row[-1], start, "") if symbols_of(row[-1]) else row[-1]
            found += [] if symbols_of(chance) else [float(one_point(chance)[0])]
    return found


def warn_of_small_chances(rows: Sequence[Row], in_a_tree: bool) -> None:
    """Of rows that were given by their chances of working."""
    chances = _at_first(rows)
    if not chances:
        return
    if statistics.median_high(chances) < _SMALL or (in_a_tree and max(chances) < 0.5):
        warn(
            f"the numbers, such as {min(chances):.3g}, are read as the chances of working. For "
            "chances of failure use failures(...), and for a rate exponential(rate); if they are "
            "right, give rows [failed, working]"
        )


def warn_of_its_name(given: Any, of_failure: bool) -> None:
    """Of a Series whose name says the opposite of what it is read as."""
    if not is_labelled(given) or is_frame(given) or not isinstance(given.name, str):
        return
    if of_failure and meaning_of(given.name) == RELIABILITY:
        warn(f"the Series {brief(given.name)} is read as chances of failure; see tails(...)")
    elif not of_failure and speaks_of_failure(given.name):
        warn(f"the Series {brief(given.name)} is read as chances of working; see failures(...)")


def warn_of_unused_data(structure: Structure, name: str) -> None:
    """Of a graph's parts that have a probability, but cannot fail."""
    for part, data in structure.sure_parts():
        values = [value for key, value in data.items() if folded(str(key)) == folded(name)]
        if values and str(values[0]).strip() not in _SURE[speaks_of_failure(name)]:
            warn(
                f"{part} has the attribute {brief(name)}, but is no component, so it never fails. "
                'To count it, give the network failing="both", or terminals_fail=True'
            )
            return


def warn_of_a_random_draw(values: Iterable[object]) -> None:
    """After `from pylab import *`, exponential(0.01) is a random number, and no law."""
    _, frame = calling_frame()
    names = {} if frame is None else frame.f_globals
    owners = {x: type(getattr(names.get(x), "__self__", None)).__module__ for x in _DRAWN_BY_NUMPY}
    hidden = [name for name, owner in owners.items() if owner.startswith("numpy.random")]
    for value in values if hidden else ():
        if type(value) is float and len(repr(value)) > _DIGITS_OF_A_DRAW:
            warn(
                f"{value} may be a random number: here {hidden[0]} is NumPy's, as after "
                f"`from pylab import *`. For a law, write relideal.{hidden[0]}"
            )
            return
