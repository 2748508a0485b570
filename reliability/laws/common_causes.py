"""Common causes as components of their own. The shares are those of the Open-PSA format."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import TypeVar

import sympy

from ...algebra.support.arrays import Vector
from ...algebra.support.budget import require_within
from ...algebra.support.errors import InputError, as_list, brief, is_list, unknown
from ...algebra.support.polynomials import Expr
from ...systems.structures.components import distinct_names, name_in_key
from ...systems.structures.composition import Block, Composition, block_of
from ...systems.structures.counted import kth_best
from ...systems.structures.structure import Structure
from ..processes.process import Process, product
from ..processes.shares import Share, share_of_row
from ..processes.typed_rows import TypedRow
from ..rings.rows import (
    as_entry,
    as_expression,
    read_entry,
    read_row,
    require_probability,
    same,
    symbols_of,
)
from .clocks import with_clock
from .in_time import InTime
from .independent import Independent
from .law import Law
from .timeline import Timeline

Item = TypeVar("Item")


def _factors(given: object, what: str, most: int) -> list[Expr]:
    listed = as_list(given, what) if is_list(given) else [given]
    if not 1 <= len(listed) <= most:
        raise InputError(f"{what} takes 1 to {most} factors for this group, not {len(listed)}")
    return [as_expression(require_probability(read_entry(x, what), what)) for x in listed]


def shares(size: int, beta: object, mgl: object, alpha: object) -> list[Expr]:
    """For k = 1..size, Q_k / Q: the share of one cause that fails just k given members."""
    if sum(each is not None for each in (beta, mgl, alpha)) != 1:
        raise InputError("give just one of beta, mgl and alpha")
    zero, ways = sympy.S.Zero, [math.comb(size - 1, k) for k in range(size)]
    if beta is not None:
        (shared,) = _factors(beta, "beta", 1)
        return [1 - shared, *[zero] * (size - 2), shared]
    if mgl is not None:
        letters = [sympy.S.One, *_factors(mgl, "mgl", size - 1), *[zero] * size]
        return [sympy.Mul(*letters[: k + 1]) * (1 - letters[k + 1]) / ways[k] for k in range(size)]
    alphas = [*_factors(alpha, "alpha", size), *[zero] * size][:size]
    if not any(each.free_symbols for each in alphas):
        read_row(alphas, "the alpha factors", item="entry")
    mean = sum(k * each for k, each in enumerate(alphas, 1))
    return [(k + 1) * alphas[k] / mean / ways[k] for k in range(size)]


def _members(law: Law, given: object) -> list[int]:
    places, members = {name: place for place, name in enumerate(law.names)}, []
    for name in map(name_in_key, as_list(given, "the group", ordered=False)):
        if not isinstance(name, str) or name not in places:
            raise unknown("component", name, law.names)
        if law.max_states[places[name]] != 1:
            raise InputError(f"a common cause is for binary components, and {brief(name)} is not")
        members.append(places[name])
    if len(set(members)) < max(len(members), 2):
        raise InputError(
            f"a common cause needs two or more different components, not {brief(given)}"
        )
    return sorted(members)


def share_of(process: Process, share: Expr) -> Process:
    """With that share of its chance of failure."""
    if isinstance(process, Share):
        return Share(process.whole, product(process.parameters["share"], share))
    if isinstance(process, TypedRow) and process.clock is None:
        return TypedRow(share_of_row(process.row(None), share), "")
    return Share(process, as_entry(share))


def _share_of_rate(process: Process, share: Expr) -> Process:
    return process.with_share_of_rate(share) or process


def with_common_cause(
    structure: Structure, law: Law, group: object, beta: object, mgl: object, alpha: object
) -> tuple[Structure, Law]:
    """Each member works if it and all its causes do. The causes follow the other components."""
    if not law.independent or (law.timeline and law.timeline.instant is None):
        raise InputError(
            "a common cause needs independent components: add it before any steady_state(), "
            "repair crews or shared load"
        )
    members, keys = _members(law, group), law.key()
    for other in members[1:]:
        if not same(keys[other], keys[members[0]]):
            pair = f"{brief(law.names[members[0]])} and {brief(law.names[other])}"
            raise InputError(f"the members of a group must have one law, but {pair} differ")
    own, *shared = shares(len(members), beta, mgl, alpha)
    sizes = {size: share for size, share in enumerate(shared, 2) if share != 0}
    count = sum(math.comb(len(members), size) * size for size in sizes)
    require_within("terms", count, "links from causes to members", "beta, or fewer factors")
    causes = [cause for size in sizes for cause in combinations(members, size)]
    labels = (f"common({', '.join(law.names[i] for i in cause)})" for cause in causes)
    names = tuple(distinct_names([*law.names, *labels]))
    inputs: list[Block | str] = list(law.names)
    for member in members:
        needs = [
            law.names[member],
            *(names[i] for i, c in enumerate(causes, len(inputs)) if member in c),
        ]
        inputs[member] = Block(kth_best(len(needs), (1,) * len(needs)), needs)
    best = (*law.max_states, *[1] * len(causes))
    parts: Sequence[Expr] = [own, *(sizes[len(cause)] for cause in causes)]
    whole = Composition.of(block_of(structure, inputs), names, best)
    return whole, _split(law, members, parts, names, best)


def _split(
    law: Law, members: list[int], parts: Sequence[Expr], names: tuple[str, ...], best: Vector
) -> Law:
    """`parts` are the share that stays with each member, and then that of each cause."""

    def extended(each: list[Item], part_of: Callable[[Item, Expr], Item]) -> list[Item]:
        known = {share: part_of(each[members[0]], share) for share in set(parts)}
        kept = [known[parts[0]] if i in members else item for i, item in enumerate(each)]
        return [*kept, *(known[share] for share in parts[1:])]

    if (timeline := law.timeline) is None:
        rows = extended(list(law.key()), share_of_row)
        return with_clock(Independent(names, best, law.exact, rows))
    processes = timeline.by_component(timeline.processes)
    member, is_set = processes[members[0]], not symbols_of(timeline.instant)
    has_rate = member.with_share_of_rate(Fraction(1)) is not None and not timeline.by_instants
    splits_rate = has_rate and not (is_set and member.repaired and not member.tests())
    if not (splits_rate or is_set or timeline.by_instants or member.kind in ("", Share.kind)):
        raise InputError(
            f"{member!r} has no rate to split among common causes: use constant rates, "
            "or set the instant first, by subs(t=...), so that its probability is split"
        )
    each = extended(processes, _share_of_rate if splits_rate else share_of)
    by_instants = timeline.by_instants or timeline.is_typed or (is_set and not splits_rate)
    split = Timeline.of(names, each, timeline.clock).at(timeline.instant)
    return InTime(replace(split, by_instants=by_instants), best, law.exact)
