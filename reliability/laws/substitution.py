"""A law with values for its symbols, by name."""

from collections.abc import Iterable, Mapping, Sequence

from ...algebra.support.polynomials import Expr
from ..processes.process import T
from ..rings.expressions import substituted
from ..rings.rows import Row, after_values, completed, is_free, read_row, symbols_of
from .clocks import on, with_clock
from .law import Law


def with_values(law: Law, values: Mapping[str, Expr]) -> Law:
    clock = T.name
    if law.timeline is not None:
        clock, in_time = law.timeline.clock.name, on(law, law.timeline)
        others = (value for name, value in values.items() if name != clock)
        if all(x.name != clock for value in others for x in value.free_symbols):
            return on(law, law.timeline.with_values(values)).checked()
        law = in_time.as_rows()  # A parameter that varies in time leaves only rows.

    def change(row: Row, what: str) -> Row:
        return read_row([substituted(x, values, what) if symbols_of(x) else x for x in row], what)

    return with_clock(law.changed(change), clock)


def _implied(rows: Sequence[Row], values: Mapping[str, Expr]) -> dict[str, Expr]:
    """The values that free rows force on their last symbols. One may lead to the next."""
    known = dict(values)
    while more := {name: x for row in rows for name, x in completed(row, known).items()}:
        known |= more
    return {name: x for name, x in known.items() if name not in values}


def with_values_completed(law: Law, values: Mapping[str, Expr]) -> Law:
    """p = 0.9 makes q = 0.1 in a row [q, p]. But p = r only renames."""
    rows = [row for row in law.free_rows() if not is_free(after_values(row, values))]
    return with_values(law, {**values, **_implied(rows, values)})


def in_terms_of(law: Law, names: Iterable[str]) -> Law:
    """With 1 − p for q in a row [q, p], where p is among these symbols and q is not."""
    implied = _implied(law.free_rows(), {name: law.symbols[name] for name in names})
    return with_values(law, implied) if implied else law
