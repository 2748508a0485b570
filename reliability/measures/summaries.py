"""Tables that gather several of a model's answers."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from ...algebra.support.errors import InputError, LimitError, whole_number
from ...algebra.support.notation import printable
from ..display.tables import Table
from ..laws.independent import Independent
from ..laws.intervals import OverInterval
from ..laws.levels import Levels
from ..laws.markov_chains import Markov
from .bounds import METHODS
from .results import Bounds

if TYPE_CHECKING:
    from ..model import Model

_ROWS_SHOWN, _STATES_SHOWN = 12, 8


def states_table(levels: Levels) -> Table:
    result = levels.law.arithmetic.result
    rows = [
        (j, *map(result, (levels.state(j), levels.chance(j), levels.chance(j, below=True))))
        for j in range(levels.system.max_level + 1)
    ]
    return Table(["state j", "P(φ = j)", "P(φ ≥ j)", "P(φ < j)"], rows)


def added(pairs: Sequence[Bounds]) -> Bounds:
    return Bounds(sum(pair.lower for pair in pairs), sum(pair.upper for pair in pairs))


def bounds_table(model: "Model", level: int | None, order: int | None) -> Table:
    levels = range(1, model.system.max_level + 1) if level is None else [level]
    if isinstance(model._law, OverInterval):
        pairs = ((j, model.interval_bounds(j)._asdict().items()) for j in levels)
        spans = [(j, name, *pair) for j, both in pairs for name, pair in both]
        return Table(["level", "over the interval", "lower", "upper"], spans)
    if order is not None:
        whole_number(order, "order", 1)
    model._law.arithmetic  # noqa: B018 (a model with no ring fails here, and not in a note)
    rows: list[tuple[Any, ...]] = []
    notes: list[str] = []
    found: dict[str, list[Bounds]] = {method: [] for method in METHODS}

    def exact(quantity: str, compute: Callable[..., Any], *arguments: int) -> Any:
        try:
            return compute(*arguments)
        except LimitError as error:
            notes.append(f"{quantity}: no exact value: {error}")
            return ""

    for j in levels:
        value = exact(f"R_{j}", model.reliability, j)
        for method in METHODS:
            try:
                found[method].append(pair := model.bounds(j, method, order))
            except InputError as error:
                notes.append(f"R_{j}: {method} is left out: {error}")
            else:
                rows.append((f"R_{j}", method, pair.lower, value, pair.upper))
    if len(levels) > 1:
        value = exact("E[φ]", model.expected_state)
        totals = {m: added(pairs) for m, pairs in found.items() if len(pairs) == len(levels)}
        rows += [("E[φ]", method, lower, value, upper) for method, (lower, upper) in totals.items()]
    return Table(["quantity", "method", "lower", "exact", "upper"], rows, notes)


def description(model: "Model") -> tuple[str, Table | None]:
    """What a model is, with nothing solved: a line, and its first rows of probabilities."""
    names, title = model.system.names, printable(model.title)
    heading = f"{title or 'Model'}: {model.system._summary()}; "
    mode = "exact" if model.exact else "in floats"
    if model._generic:
        return f"{heading}the symbols P(i, a); {mode}", None
    law = model._law
    if not isinstance(law, Independent):
        kinds = {Markov: "Markov components", OverInterval: "availabilities over an interval"}
        return f"{heading}{kinds.get(type(law), 'a joint law')}; {mode}", None
    first = law.rows[:_ROWS_SHOWN] if law.matrix is None else law.matrix[:_ROWS_SHOWN].tolist()
    width = min(max(map(len, first), default=0), _STATES_SHOWN)
    rows = [(name, *(*row, *[""] * width)[:width]) for name, row in zip(names, first, strict=False)]
    notes = [f"... {len(names):,} components in all"] * (len(names) > _ROWS_SHOWN)
    notes += ["... and higher states"] * (max(model.system.max_states, default=0) >= width > 0)
    table = Table(["component", *(f"state {a}" for a in range(width))], rows, notes)
    return f"{heading}independent components; {mode}", table
