"""The values that a model allows its symbols: no chance and no rate may be negative."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import sympy

from ...algebra.support.errors import InputError, brief, inside, warn
from ...algebra.support.polynomials import Expr
from ..laws.clocks import on
from ..laws.law import Law
from ..laws.substitution import in_terms_of
from ..rings.floats import Points
from ..rings.rows import Entry, Row, as_entry, shown, symbols_of
from .priors import CutOff
from .samples import drawn
from .symbol_laws import Priors

_TRIAL_SAMPLES = 2048


class Constraint(NamedTuple):
    quantity: Expr
    """It must not be negative."""
    fault: str


def constraints_of(law: Law) -> list[Constraint]:
    found: dict[Entry, str] = {}
    rows: Iterable[Row] = ()
    if (timeline := law.timeline) is None:
        rows = law.distinct_rows()
    else:
        rows = on(law, timeline).typed_rows().values()
        conditions = [x for process in timeline.processes for x in process.conditions()]
        conditions += [x for group in timeline.groups for x in group.conditions()]
        found = {quantity: fault for quantity, fault, _ in conditions}
        found |= {} if timeline.instant is None else {timeline.instant: "the time is negative"}
    found |= {entry: "a probability is outside [0, 1]" for row in rows for entry in row}
    return [Constraint(x, fault) for x, fault in found.items() if symbols_of(x)]


def require_no_loose_row(
    law: Law, names: Collection[str], together: Iterable[Collection[str]]
) -> None:
    for row in law.free_rows():
        own = {x.name for x in row if symbols_of(x)}
        if not own.isdisjoint(names) and not any(own == set(each) for each in together):
            raise InputError(
                f"the symbols {brief(sorted(own))} of one row must sum to 1, and so cannot vary "
                "apart: leave one out, or give them one dirichlet(...)"
            )


def _as_line(quantity: Expr) -> tuple[str, Expr, Expr] | None:
    """The symbol, the slope and the zero, if it is linear in one symbol."""
    if len(quantity.free_symbols) != 1:
        return None
    (x,) = quantity.free_symbols
    constant, rest = quantity.as_independent(x, as_Add=True)
    slope, rest = rest.as_independent(x, as_Add=False)
    return (x.name, slope, -constant / slope) if rest == x else None


def _cut_off(priors: Priors, constraints: Iterable[Constraint]) -> tuple[Priors, list[Constraint]]:
    """Each law within its symbol's range, with a warning if that leaves out real weight.

    Also the constraints that are no such range.
    """
    ranges, others = {x[0]: [-sympy.oo, sympy.oo] for x in priors if len(x) == 1}, []
    in_a_row = {name for names in priors if len(names) > 1 for name in names}
    for constraint in constraints:
        if (line := _as_line(constraint.quantity)) is not None and line[0] in ranges:
            name, slope, zero = line
            low, high = ranges[name]
            ranges[name] = [max(low, zero), high] if slope > 0 else [low, min(high, zero)]
        elif getattr(constraint.quantity, "name", None) not in in_a_row:
            others.append(constraint)
    found, warnings = dict(priors), []
    for name, (low, high) in ranges.items():
        prior = priors[name,]
        least, most = prior.support()
        is_open = any(getattr(x, "free_symbols", None) for x in prior.parameters.values())
        if is_open or (low <= least and most <= high):
            continue
        with inside(f"the law of {brief(name)}"):
            found[name,] = cut = CutOff(prior, low, high)
        words = (
            f"{brief(name)} lies outside [{shown(as_entry(low))}, {shown(as_entry(high))}] with "
            f"the chance {cut.weight_outside:.3g}"
        )
        if cut.weight_outside >= 0.5:
            raise InputError(f"under {prior!r}, {words}")
        if cut.weight_outside > CutOff.NEGLIGIBLE:
            warnings.append((cut.weight_outside, words))
    if warnings:
        more = f"; so are those of {len(warnings) - 1} more, with less" if warnings[1:] else ""
        warn(f"{max(warnings)[1]}, so its law is cut off there{more}")
    return found, others


def _require_valid(law: Law, given: Priors, constraints: list[Constraint]) -> None:
    """What no range of one symbol ensures is tried on samples."""
    names = {name for each in given for name in each}
    tried = [x for x in constraints if {y.name for y in x.quantity.free_symbols} <= names]
    used = {x.name for each in tried for x in each.quantity.free_symbols}
    priors = {key: prior for key, prior in given.items() if not used.isdisjoint(key)}
    try:
        columns = drawn(priors, _TRIAL_SAMPLES, 0) if tried else {}
    except InputError:  # A law has a symbol for a parameter, so nothing can be said.
        return
    points = Points({law.symbols[x]: columns[x] for x in used}, _TRIAL_SAMPLES)
    for quantity, fault in tried:
        if weight := (~(points.values(quantity) >= -1e-15)).mean():
            raise InputError(
                f"under these laws {fault} with a chance of about {weight:.2g}: {shown(quantity)} "
                f"is negative"
            )


def within_range(law: Law, priors: Priors) -> tuple[Law, Priors]:
    """The law with a row such as [q, p] in terms of what is uncertain, and the laws cut off."""
    names = [name for each in priors for name in each]
    law = in_terms_of(law, [name for name in names if name in law.symbols])
    require_no_loose_row(law, names, (each for each in priors if len(each) > 1))
    found, others = _cut_off(priors, constraints_of(law))
    _require_valid(law, found, others)
    return law, found
