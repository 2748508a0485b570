"""Tables that gather several of a model's answers."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from ...algebra.support.budget import require_within
from ...algebra.support.errors import InputError, LimitError, whole_number
from ...algebra.support.polynomials import Expr, rational
from ...algebra.support.results import as_result
from ...systems.structures.structure import Structure
from ..display.formulas import Mathematics
from ..display.tables import Content, Table
from ..laws.law import Law
from ..rings.arithmetic import Value
from ..rings.rows import as_expression
from .bounds import METHODS, bounds
from .intervals import interval_bounds
from .probabilities import expected_state
from .results import Bounds
from .solution import Solution

_ROWS_SHOWN, _STATES_SHOWN = 12, 8


def states_table(solution: Solution) -> Table:
    chances = solution.chances()
    rows = []
    for j in range(chances.max_level + 1):
        values = chances.state(j), chances.chance(j), chances.chance(j, below=True)
        rows.append((j, *map(chances.ring.result, values)))
    columns = [Mathematics("state j", r"\text{state } j")]
    for sign, written in ("=", "="), ("≥", r"\geq"), ("<", "<"):
        columns.append(Mathematics(f"P(φ {sign} j)", rf"P(\varphi {written} j)"))
    scale = other_scale(solution.structure)
    if scale is None:
        return Table(columns, rows)
    return Table([*columns, "performance"], [(*row, x) for row, x in zip(rows, scale, strict=True)])


def other_scale(structure: Structure) -> list[Expr] | None:
    """The performances, if they say more than the levels do."""
    scale = structure.performances()
    if scale is None or list(scale) == list(range(len(scale))):
        return None
    return list(map(rational, scale))


def added(pairs: Sequence[Bounds]) -> Bounds:
    totals = map(sum, zip(*pairs, strict=True))
    return Bounds(*(x if isinstance(x, float) else as_result(x) for x in totals))


def _interval_table(solution: Solution, levels: Sequence[int]) -> Table:
    rows = []
    for j in levels:
        up, down = interval_bounds(solution, j, None)
        rows += [(j, "availability", *up), (j, "unavailability", *down)]
    return Table(["level", "over the interval", "lower", "upper"], rows)


def bounds_table(solution: Solution, level: int | None, order: int | None) -> Table:
    bounds.require(solution)
    levels = solution.levels if level is None else [level]
    if solution.law.extremes:
        return _interval_table(solution, levels)
    if order is not None:
        whole_number(order, "order", 1)
    solution.law.arithmetic  # noqa: B018 (a model with no ring fails here, and not in a note)
    rows: list[tuple[Content, ...]] = []
    notes: list[str] = []
    found: dict[str, list[Bounds]] = {method: [] for method in METHODS}

    def exact(quantity: str, compute: Callable[..., Value], *arguments: int) -> Content:
        try:
            return compute(*arguments)
        except LimitError as error:
            notes.append(f"{quantity}: no exact value: {error}")
            return ""

    for j in levels:
        value = exact(f"R_{j}", solution.chance, j)
        for method in METHODS:
            try:
                pair = bounds(solution, j, method, order, None)
            except InputError as error:
                notes.append(f"R_{j}: {method} is left out: {error}")
            else:
                found[method].append(pair)
                rows.append((f"R_{j}", method, pair.lower, value, pair.upper))
    if len(levels) > 1:
        value = exact("E[φ]", partial(expected_state, solution))
        totals = {m: added(pairs) for m, pairs in found.items() if len(pairs) == len(levels)}
        mean = Mathematics("E[φ]", r"E[\varphi]")
        rows += [(mean, method, lower, value, upper) for method, (lower, upper) in totals.items()]
    return Table(["quantity", "method", "lower", "exact", "upper"], rows, notes)


def components_table(law: Law) -> Table:
    require_within("items", sum(law.max_states), "probabilities in the table", "repr(model)")
    columns, rows, notes = law.table()
    number = as_expression if law.exact else float
    shown = ([number(x) if isinstance(x, Fraction) else x for x in row] for row in rows)
    return Table(columns, shown, notes)


def first_rows(law: Law) -> Table | None:
    """The first rows of probabilities, if the law has one a component."""
    if not law.independent and law.timeline is None:
        return None
    columns, rows, notes = law.table(_ROWS_SHOWN)
    more = [f"... {len(law.names):,} components in all"] if len(law.names) > _ROWS_SHOWN else []
    more += ["... and higher states"] if len(columns) > _STATES_SHOWN + 1 else []
    width = _STATES_SHOWN + 1
    return Table(columns[:width], [row[:width] for row in rows], [*more, *notes])
