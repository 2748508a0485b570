"""Redundancy allocation: the most reliable design within limits, or the cheapest for a target."""

from collections.abc import Mapping, Sequence

from flint import fmpq

from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import require_within
from ...algebra.support.decimals import decimal
from ...algebra.support.errors import InputError, LimitError, brief
from ...algebra.support.polynomials import rational
from ...algebra.support.progress import Progress, shows_progress
from ...algebra.support.rationals import Number, exact_number
from ...systems.system import System
from ..components.binding import Components
from ..components.calls import RowLike, RowsLike
from ..measures.demands import DemandLike
from ..rings.rows import as_entry, require_probability, shown
from .designs import Design, stopped_early
from .options import Option
from .plans import Plan
from .search import Found, Search

_MOST_DOUBLINGS = 12


def _leanest(search: Search, found: Found) -> Vector:
    """Of equally reliable designs, that which uses the least, resource by resource."""
    return min(found.picks, key=lambda picks: (search.used(picks).tolist(), picks))


def _nothing_fits(plan: Plan) -> InputError:
    least = zip(plan.resources, plan.least_use, plan.units, strict=True)
    needs = " and ".join(f"{key} {shown(count * unit)}" for key, count, unit in least)
    return InputError(f"no design fits the limits: one copy in each place needs at least {needs}")


def _searched(plan: Plan, limits: Sequence[int | None]) -> tuple[Search, Array]:
    if (made := plan.search(limits)) is None:
        raise _nothing_fits(plan)
    return made


def _design(plan: Plan, search: Search, found: Found | None) -> Design:
    if found is None:
        raise _nothing_fits(plan)
    if not found.picks:
        raise LimitError(
            "the search has found no design within its limit: raise `limits(items=...)`"
        )
    bound = found.bound
    shortfall = (
        None if bound is None else stopped_early(bound, f"none is more reliable than {bound:.12g}")
    )
    return plan.design(_leanest(search, found), shortfall)


def _out_of_reach(target: fmpq, words: str, value: fmpq) -> InputError:
    wanted, reached = (decimal(rational(x), 15, trim=True) for x in (target, value))
    return InputError(f"the target {wanted} cannot be reached: {words} {reached}")


def _reaching(plan: Plan, target: fmpq) -> tuple[Search, Array, Found]:
    """A search with a design that reaches the target. With no limit, its budget is doubled."""
    first, *others = plan.limits
    budgets = [first]
    if plan.unbounded_place(plan.limits) is not None:
        ceiling, is_reached = plan.ceiling()
        if plan.unbounded_place([0, *others]) is None and (ceiling, is_reached) <= (target, False):
            raise _out_of_reach(target, "ever more copies only come near", ceiling)
        budgets = [max(plan.least_use[0], 1) << k for k in range(1, _MOST_DOUBLINGS)]
    best = None
    for limit in budgets:
        if (made := plan.search([limit if first is None else first, *others])) is not None:
            search, budget = made
            if (found := search.best(budget, target)) is not None and found.picks:
                return search, budget, found
            best = search, budget
    if best is None or (found := best[0].best(best[1])) is None:
        raise _nothing_fits(plan)
    if found.reliability >= target:
        return *best, found
    if found.bound is not None and found.bound >= float(target):
        raise LimitError(
            "the search has not reached the target within its limit: raise `limits(items=...)`"
        )
    raise _out_of_reach(target, "the best design that was found has", found.reliability)


def _cheapest(plan: Plan, target: fmpq) -> Design:
    """By bisection on the budget of the first resource."""
    search, budget, found = _reaching(plan, target)
    low = sure = search.least_use[0]
    while low < (high := search.used(found.picks[0])[0]):
        budget[0] = (low + high - 1) // 2
        if (cheaper := search.best(budget, target)) is not None and cheaper.picks:
            found = cheaper
        else:
            low = budget[0] + 1
            sure = low if cheaper is None else sure
    budget[0] = high
    if (best := search.best(budget)) is not None and best.picks and best.reliability >= target:
        found = best
    least, key = rational(int(sure) * plan.units[0]), plan.resources[0]
    shortfall = (
        None
        if sure >= high
        else stopped_early(least, f"none uses less than {key} {shown(as_entry(least))}")
    )
    return plan.design(_leanest(search, found), shortfall)


@shows_progress
def allocate(
    system: System,
    options: Mapping[str, Sequence[Option]],
    *,
    limits: Mapping[str, Number] | None = None,
    target: Number | None = None,
    minimize: str | None = None,
    most: int | Mapping[str, int] | None = None,
    mixing: bool = True,
    demand: DemandLike | None = None,
    level: int | None = None,
    others: Components | RowsLike | RowLike | None = None,
    t: Number | None = None,
) -> Design:
    """The most reliable design within limits, or the cheapest that reaches a target.

    Each place gets one or more copies of its options, in parallel. The answer is the proven
    optimum. If the search reaches its limit, it warns, and gives the best so far with a bound.

    Parameters
    ----------
    system : System
        Any monotone system.
    options : mapping
        From the name of a place, which is a component of the system, to its list of `option`.
    limits : mapping, optional
        The most that may be used of some resources.
    target : number, optional
        The reliability to reach.
    minimize : str, optional
        With a target: the resource of which to use the least.
    most : int or mapping, optional
        The most copies in a place: one number for all, or by name.
    mixing : bool
        Whether one place may hold copies of different options.
    demand : number, list or mapping, optional
        As in `Model.availability`. If the options have performances, a place works while those of
        its copies add up to the demand.
    level : int, optional
        The level j, in 1..M. It may be left out where M = 1.
    others : mapping, optional
        The laws of the components that have no options.
    t : number or "steady-state", optional
        When the laws in time are taken.

    Returns
    -------
    Design

    Raises
    ------
    InputError
        No design fits or reaches the target, or nothing bounds the number of copies.
    LimitError
        A place has too many mixtures, or the search has found no design within its limit.

    Examples
    --------
    >>> parts = {"pump": [option(0.8, cost=2)], "valve": [option(0.9, cost=1)]}
    >>> allocate(series("pump", "valve"), parts, limits={"cost": 8}).counts
    {'pump': (3,), 'valve': (2,)}
    """
    if (target is None) != (minimize is None):
        raise InputError('`target` and `minimize` go together, as in target=0.99, minimize="cost"')
    plan = Plan(
        system,
        options,
        limits=limits,
        watched=minimize,
        most=most,
        mixing=mixing,
        demand=demand,
        level=level,
        others=others,
        t=t,
    )
    if target is None:
        search, budget = _searched(plan, plan.limits)
        return _design(plan, search, search.best(budget))
    wanted = require_probability(exact_number(target, "the target"), "the target")
    return _cheapest(plan, fmpq(wanted.numerator, wanted.denominator))


@shows_progress
def trade_off(
    system: System,
    options: Mapping[str, Sequence[Option]],
    resource: str,
    *,
    limits: Mapping[str, Number] | None = None,
    most: int | Mapping[str, int] | None = None,
    mixing: bool = True,
    demand: DemandLike | None = None,
    level: int | None = None,
    others: Components | RowsLike | RowLike | None = None,
    t: Number | None = None,
) -> list[Design]:
    """Every design that no other beats on both one resource and reliability: the Pareto front.

    Parameters
    ----------
    system : System
        Any monotone system.
    options : mapping
        From the name of a place, which is a component of the system, to its list of `option`.
    resource : str
        The one that is traded against reliability.
    limits : mapping, optional
        The most that may be used of some resources.
    most : int or mapping, optional
        The most copies in a place: one number for all, or by name.
    mixing : bool
        Whether one place may hold copies of different options.
    demand : number, list or mapping, optional
        As in `Model.availability`. If the options have performances, a place works while those of
        its copies add up to the demand.
    level : int, optional
        The level j, in 1..M. It may be left out where M = 1.
    others : mapping, optional
        The laws of the components that have no options.
    t : number or "steady-state", optional
        When the laws in time are taken.

    Returns
    -------
    list of Design
        From the cheapest up. Of designs that tie on both, it has one.

    Raises
    ------
    InputError
        No design fits, or nothing bounds the number of copies.
    LimitError
        A place has too many mixtures, or the search has found no design within its limit.

    Examples
    --------
    >>> front = trade_off(series("a"), {"a": [option(0.9, cost=2)]}, "cost", most=3)
    >>> [(design.used["cost"], design.reliability) for design in front]
    [(2, 9/10), (4, 99/100), (6, 999/1000)]
    """
    if not isinstance(resource, str):
        raise InputError(f"resource must be a name, not {brief(resource)}")
    plan = Plan(
        system,
        options,
        limits=limits,
        watched=resource,
        most=most,
        mixing=mixing,
        demand=demand,
        level=level,
        others=others,
        t=t,
    )
    search, budget = _searched(plan, plan.limits)
    front, found = list[Design](), search.best(budget)
    with Progress("walking down the front") as progress:
        while not front or found is not None:
            front.append(_design(plan, search, found))
            budget[0] = int(as_entry(front[-1].used[resource]) / plan.units[0]) - 1
            require_within("items", 100 * len(front), "steps along the front", "coarser resources")
            found = search.best(budget)
            progress.advance()
    return front[::-1]
