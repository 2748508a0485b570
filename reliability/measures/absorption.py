"""The time until a working chain fails: its law and its moments, exactly and in floats.

With the mean time τ_a spent in each working state, the mean is Σ τ_a. The second moment is twice
the mean of a chain that starts from τ (Neuts, Matrix-Geometric Solutions in Stochastic Models,
2.2).
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import Progress
from ..processes import closed_forms, kolmogorov
from ..processes.markov import rate_matrices
from ..processes.process import entries
from ..rings.floats import NEAR_UNDERFLOW, Values, one_point
from ..rings.quotients import cancelled
from ..rings.rows import Entry, Row
from . import periodic
from .working_chain import BOUNDS, WorkingChain, require_few

MAX_EXACT_STATES, MAX_SYMBOLIC_STATES, MAX_CLOSED_STATES = 600, 40, 40
_INSTEAD = f"use floats (exact=False); {BOUNDS}"


def _require_no_tests(chain: WorkingChain) -> None:
    if chain.tests:
        raise InputError("where tests mend a system that still works, it has no variance here")


def closed_form(chain: WorkingChain, time: Entry, of_density: bool = False) -> Expr:
    """The survival, or the density."""
    require_few(chain.size, MAX_CLOSED_STATES, "a closed form", _INSTEAD)
    weights = chain.exits if of_density else dict.fromkeys(range(chain.size), Fraction(1))
    if chain.tests:
        return periodic.exact_chance(chain, weights, time)
    return closed_forms.at_time(chain.rates, chain.start[:-1], [weights], time)[0]


def _times_spent(chain: WorkingChain, start: Row, each: bool = False) -> list[Expr]:
    """In all, or in each state."""
    numbers = all(isinstance(x, Fraction) for x in chain.entries())
    most, what = (
        (MAX_EXACT_STATES, "exact numbers") if numbers else (MAX_SYMBOLIC_STATES, "symbols")
    )
    require_few(chain.size, most, what, _INSTEAD)
    groups = [[a] for a in range(chain.size)] if each else [list(range(chain.size))]
    return closed_forms.times_spent(chain.rates, start, groups)


def exact_time_after(chain: WorkingChain, age: Entry) -> Expr:
    """The integral of the survival from that age on."""
    if not chain.size or chain.may_never_fail():
        return sympy.oo if chain.size else sympy.S.Zero
    if chain.tests:
        return periodic.exact_time_after(chain, age)
    if age == 0:
        return _times_spent(chain, chain.start[:-1])[0]
    require_few(chain.size, MAX_CLOSED_STATES, "a closed form", _INSTEAD)
    spent = entries(_times_spent(chain, chain.start[:-1], each=True))
    return closed_forms.at_time(chain.rates, spent, [range(chain.size)], age)[0]


def exact_variance(chain: WorkingChain) -> Expr:
    _require_no_tests(chain)
    if not chain.size or chain.may_never_fail():
        return sympy.oo if chain.size else sympy.S.Zero
    spent = _times_spent(chain, chain.start[:-1], each=True)
    return cancelled(2 * _times_spent(chain, entries(spent))[0] - sympy.Add(*spent) ** 2)


def _matrices(chain: WorkingChain, values: Values) -> tuple[Array, Array]:
    return rate_matrices(chain.rates, chain.size + 1, values), np.array(
        list(map(values, chain.start))
    ).T


def _laws(chain: WorkingChain, values: Values, time: Entry) -> Iterator[Array]:
    """The chance of each state, indexed [point, state], for some points after the others."""
    times, known = values(time), {x: values(x) for x in {*chain.entries(), Fraction(0)}}
    at_once = 1 if chain.tests else max(10**6 // (chain.size + 1) ** 2, 1)
    for first in Progress("following the working states").over(range(0, len(times), at_once)):
        here = {x: column[first : first + at_once] for x, column in known.items()}.__getitem__
        rates, start = _matrices(chain, here)
        if chain.tests:
            yield periodic.law_at(chain, here, rates[0], start[0], times[first])[None]
        else:
            yield kolmogorov.transient(rates, start, times[first : first + at_once])


def in_floats(chain: WorkingChain, values: Values, time: Entry) -> Array:
    """The chances of no failure up to the time and of one, and the density, at each point."""
    sums, exits = [], list(chain.exits)
    for laws in _laws(chain, values, time):
        sums.append(np.column_stack([laws[:, :-1].sum(axis=1), laws[:, -1], laws[:, exits]]))
    working, failed, *chances = np.concatenate(sums).T
    flows = (x * values(rate) for x, rate in zip(chances, chain.exits.values(), strict=True))
    return np.array([np.minimum(working, 1), np.minimum(failed, 1), sum(flows, 0 * failed)])


def mean_time(chain: WorkingChain, age: Entry) -> float:
    """Of one that has lasted to that age. At the age 0, one that starts failed counts too."""
    rates, (start,) = _matrices(chain, one_point)
    if age != 0:
        (start,) = next(_laws(chain, one_point, age))
        if not (lasted := start[:-1].sum()) > NEAR_UNDERFLOW:
            return math.nan
        start = np.append(start[:-1] / lasted, 0)
    if chain.may_never_fail():
        return math.inf
    if chain.tests:
        return periodic.mean_time(chain, rates[0], start, one_point(age)[0])
    return float(kolmogorov.times_spent(rates[0], start[:-1]).sum())


def variance(chain: WorkingChain) -> float:
    """Little cancels: with n states it is at least mean² / n (Aldous and Shepp, 1987)."""
    _require_no_tests(chain)
    if not chain.size or chain.may_never_fail():
        return math.inf if chain.size else 0.0
    (rates,), (start,) = _matrices(chain, one_point)
    mean = float((spent := kolmogorov.times_spent(rates, start[:-1])).sum())
    return mean * (2 * float(kolmogorov.times_spent(rates, spent / mean).sum()) - mean)
