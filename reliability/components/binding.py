"""Checking given probabilities against a system's components, to make their law."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence, Set
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import chain, pairwise, product
from os import PathLike
from typing import Any

import numpy as np
import sympy

from ...algebra.support.arrays import Array, Vector
from ...algebra.support.errors import InputError, as_list, brief, flag, is_list, whole_number
from ...algebra.support.labelled import is_frame, is_labelled, labels_of, values_of
from ...algebra.support.misuse import require_function
from ...algebra.support.polynomials import Expr
from ...systems.structures.components import (
    component_label,
    name_in_key,
    per_component,
    read_states,
)
from ...systems.structures.structure import Structure
from ..laws.clocks import with_clock
from ..laws.in_time import InTime
from ..laws.independent import Independent
from ..laws.intervals import OverInterval
from ..laws.joint_laws import JointTable, JointTails
from ..laws.law import Law
from ..laws.markov_chains import Markov, Matrix
from ..laws.timeline import Timeline
from ..processes.degrading import DegradingRow
from ..processes.given_laws import process_of
from ..processes.process import Process, T
from ..processes.typed_rows import TypedRow
from ..rings.rows import (
    Entry,
    Row,
    is_free,
    read_entry,
    read_row,
    row_of_failures,
    row_of_tails,
    symbols_of,
    total,
)
from ..rings.symbols import P, p
from ..tables.attributes import binary_row, values_named, warn_of_attribute
from ..tables.frames import by_failure, by_state, by_tail, rows_of_frame
from . import slips

ByLabel = Callable[[Any, str], Any]
"""(one component's values, what they are) -> the values in order, if they have labels."""


@dataclass(frozen=True)
class Binder:
    """Checks probabilities against a system's components, and makes their law."""

    structure: Structure
    names: tuple[str, ...]
    exact: bool
    normalize: bool

    def _each(self, given: Any, what: str) -> list[Any]:
        listed, count = per_component(given, self.names, what), len(self.names)
        if len(listed) != count:
            advice = (
                ""
                if any(map(is_list, listed))
                else "; for one row for all, use iid(row), or iid(tails=row)"
            )
            raise InputError(f"{what}: {len(listed)} rows are given for {count} components{advice}")
        slips.warn_of_a_random_draw(listed)
        return listed

    def _label(self, place: int) -> str:
        return component_label(self.names, place)

    def _row(self, given: Any, max_state: int, what: str) -> Row:
        if not is_list(given):
            raise InputError(
                f"{what} needs a probability for each of its states 0..{max_state}, "
                f"not {brief(given)}; for one row for all, use iid(row), and for P(X ≥ a), tails"
            )
        listed = list(by_state(given, what))
        if len(listed) != max_state + 1:
            raise InputError(f"{what} has states 0..{max_state}, but {len(listed)} probabilities")
        return read_row(listed, what, self.normalize)

    def _independent(self, rows: Sequence[Row] | Array) -> Independent:
        return Independent(self.names, self.structure.max_states, self.exact, rows)

    def _float_matrix(self, rows: list[Any]) -> Array | None:
        """Plain floats that are plainly valid. Anything else is read, or refused, row by row."""
        if not rows or not set(map(type, rows)) <= {list, tuple, np.ndarray}:
            return None
        lengths = {m + 1 for m in self.structure.max_states}
        if len(lengths) > 1 or set(map(len, rows)) != lengths:
            return None
        if not set(map(type, chain.from_iterable(rows))) <= {float, np.float64}:
            return None
        matrix = np.array(rows)
        gaps = 1 - matrix.sum(axis=1)
        if not ((matrix >= 0).all() and (abs(gaps) < (1e-15 if self.normalize else 9e-13)).all()):
            return None
        return matrix

    def probabilities(self, given: Any) -> Law:
        if is_frame(given):
            best = self.structure.max_states
            return self._read_each(
                rows_of_frame(given, self.names, best, self.normalize), self._row
            )
        rows = self._each(given, "probabilities")
        matrix = self._float_matrix(rows)
        if matrix is not None:
            return self._independent(matrix)
        if len(rows) == 2 and is_list(given) and not is_labelled(given):
            _require_no_row(rows)
        slips.warn_of_its_name(given, of_failure=False)
        return self._rows_or_chances(rows)

    def _rows_or_chances(self, given: list[Any]) -> Independent:
        """A bare number is a binary component's chance of working."""
        bare = []
        in_a_tree = cache(self.structure.is_told_by_failures)

        def read(row: Any, best: int, what: str) -> Row:
            if is_list(row) or best > 1:
                return self._row(row, best, what)
            if in_a_tree():
                raise InputError(
                    f"{what}: in a fault tree, {brief(row)} could be the chance of the event, or "
                    "of working. Use failures(...) for the first, or tails(...) for the second"
                )
            bare.append(row_of_tails([row], 1, what))
            return bare[-1]

        law = self._read_each(given, read)
        slips.warn_of_small_chances(bare, in_a_tree=False)
        return law

    def _read_each(self, given: list[Any], read: Callable[[Any, int, str], Row]) -> Independent:
        """A row or a law that is given many times is read once."""
        time, clock = _common_time(given)
        known: dict[Hashable, Any] = {}
        found = []
        for i, (row, best) in enumerate(zip(given, self.structure.max_states, strict=True)):
            key = best, _spelling(row) or id(row)
            if key not in known:
                elsewhen = isinstance(row, DegradingRow) and row.time != time
                process = None if elsewhen else process_of(row)
                what = self._label(i)
                known[key] = (
                    read(row, best, what)
                    if process is None
                    else _fitted(process, best, what, clock)
                )
            found.append(known[key])
        if not any(isinstance(each, Process) for each in known.values()):
            return self._independent(found)
        as_laws = {
            id(x): x if isinstance(x, Process) else TypedRow(x, clock) for x in known.values()
        }
        processes = [as_laws[id(each)] for each in found]
        timeline = Timeline.of(self.names, processes, time if symbols_of(time) else T).at(time)
        return InTime(timeline, self.structure.max_states, self.exact)

    def tails(self, given: Any) -> Independent:
        slips.warn_of_its_name(given, of_failure=False)
        return self._from_tails(self._tails_of_each(given, "tails", by_tail))

    def _from_tails(self, given: list[Any]) -> Independent:
        rows = []

        def read(row: Any, best: int, what: str) -> Row:
            rows.append(row_of_tails(row, best, what))
            return rows[-1]

        law = self._read_each(given, read)
        if self.structure.is_told_by_failures():
            slips.warn_of_small_chances(rows, in_a_tree=True)
        return law

    def failures(self, given: Any) -> Independent:
        slips.warn_of_its_name(given, of_failure=True)
        return self._read_each(self._tails_of_each(given, "failures", by_failure), row_of_failures)

    def _tails_of_each(self, given: Any, what: str, by_label: ByLabel) -> list[Any]:
        if _is_one_value(given):
            if max(self.structure.max_states, default=1) > 1 and process_of(given) is None:
                raise InputError(f"{what}: one number serves only for binary components")
            slips.warn_of_a_random_draw([given])
            return [_listed(given, what, by_label)] * len(self.names)
        if is_frame(given) and set(map(name_in_key, given.columns)) == set(self.names):
            given = given if set(map(name_in_key, given.index)) == set(self.names) else given.T
        return [_listed(row, what, by_label) for row in self._each(given, what)]

    def _common_max_state(self) -> int | None:
        states = set(self.structure.max_states)
        if len(states) > 1:
            raise InputError("iid: the components have different numbers of states")
        return next(iter(states), None)

    def iid(self, row: Any) -> Law:
        best = self._common_max_state()
        if _is_one_value(row) or process_of(row) is not None:
            slips.warn_of_a_random_draw([row])
            return self._rows_or_chances([row] * len(self.names))
        read = () if best is None else self._row(row, best, "every component")
        return self._independent([read] * len(self.names))

    def iid_tails(self, row: Any) -> Law:
        if not is_list(row) and process_of(row) is not None:
            return self.iid(row)
        best, listed = self._common_max_state(), by_tail(row, "tails") if is_list(row) else [row]
        read = () if best is None else row_of_tails(listed, best, "every component")
        if best and self.structure.is_told_by_failures():
            slips.warn_of_small_chances([read], in_a_tree=True)
        return self._independent([read] * len(self.names))

    def iid_failures(self, row: Any) -> Law:
        return self.failures([row] * len(self.names))

    def _symbols(
        self, letter: Callable[[int, int], Expr], first: int, named: bool
    ) -> list[list[Expr]]:
        """For each component, those of its states from `first` up."""
        spans = [range(first, best + 1) for best in self.structure.max_states]
        if not named:
            return [[letter(i, a) for a in span] for i, span in enumerate(spans, 1)]
        stems = (f"{letter.__name__}_{name}" for name in self.names)
        rows = [
            [stem if len(span) == 1 else f"{stem}_{a}" for a in span]
            for stem, span in zip(stems, spans, strict=True)
        ]
        for name, count in Counter(chain.from_iterable(rows)).most_common(1):
            if count > 1:
                raise InputError(f"two components would share the symbol {brief(name)}: rename one")
        return [list(map(sympy.Symbol, row)) for row in rows]

    def tail_symbols(self, named: bool = False) -> Law:
        tails = ([sympy.S.One, *row, sympy.S.Zero] for row in self._symbols(P, 1, named))
        return self._independent([tuple(a - b for a, b in pairwise(row)) for row in tails])

    def state_symbols(self, named: bool = False) -> Law:
        return self._independent(list(map(tuple, self._symbols(p, 0, named))))

    def attribute(self, name: str, meaning: str | None = None) -> Law:
        attributes = self.structure.attributes()
        if attributes is None:
            raise InputError("probabilities from an attribute need a network")
        labels = list(map(self._label, range(len(self.names))))
        values, rows = values_named(name, attributes, labels), []
        for label, value, best in zip(labels, values, self.structure.max_states, strict=True):
            what = f"{label}, attribute {brief(name)}"
            if best == 1 and not is_list(value):
                rows.append(binary_row(value, name, meaning, what))
            elif meaning is None:
                rows.append(self._row(value, best, what))
            else:
                raise InputError(f"{what}: `meaning` is for one number of a binary part")
        if not all(map(is_list, values)):
            warn_of_attribute(name, meaning, [part.get(name) for part in attributes])
        slips.warn_of_unused_data(self.structure, name)
        return self._independent(rows)

    def _matrix(self, given: Any, place: int, what: str) -> Matrix:
        rows, states = as_list(by_state(given, what), what), self.structure.max_states
        if place and len(rows) != states[place - 1] + 1:
            raise InputError(
                f"{what} has {len(rows)} rows, but the component before has "
                f"states 0..{states[place - 1]}"
            )
        if _looks_like_rates(rows):
            raise InputError(
                f"{what} looks like a matrix of rates. markov links each component to the one "
                "before it; for a component that changes in time, use transitions"
            )
        return tuple(
            self._row(row, states[place], f"{what}, row {a}") for a, row in enumerate(rows)
        )

    def markov(self, matrices: Any, start: Any, associated: bool) -> Law:
        count = len(self.names)
        if _depth(matrices) == 2 and count:
            if len(set(self.structure.max_states)) > 1:
                raise InputError("markov: one matrix for all needs equal numbers of states")
            read = [self._matrix(matrices, min(1, count - 1), "the Markov matrix")] * count
        else:
            each = enumerate(self._each(matrices, "markov"))
            read = [self._matrix(m, i, f"the matrix of {self._label(i)}") for i, m in each]
        best = len(read[0]) - 1 if read else 0
        if is_list(start):
            row = self._row(start, best, "start")
        else:
            state = whole_number(start, "start", 0, best)
            row = tuple(Fraction(a == state) for a in range(best + 1))
        return _declared(
            Markov(self.names, self.structure.max_states, self.exact, read, row), associated
        )

    def joint(self, given: Any, associated: bool) -> Law:
        if callable(given):
            require_function(given, "a joint law", "lambda y: 0.9 if any(y) else 1")
            return _declared(
                JointTails(self.names, self.structure.max_states, self.exact, given), associated
            )
        names, best = self.names, self.structure.max_states
        vectors: list[Vector]
        if is_labelled(given) and not is_frame(given) and given.index.nlevels > 1:
            levels = list(given.index.names)
            given = given.reorder_levels(list(names)) if set(levels) == set(names) else given
            if any(levels) and set(levels) != set(names):
                raise InputError(f"the joint table's levels {brief(levels)} are not the components")
            vectors = [read_states(v, names, best, "the joint table") for v in labels_of(given)]
            masses = values_of(given)
        elif is_frame(given):
            raise InputError("give the joint table as a Series with a level a component: .stack()")
        elif isinstance(given, Mapping):
            vectors = [read_states(v, names, best, f"the joint table's {brief(v)}") for v in given]
            masses = list(given.values())
        else:
            table = np.array(as_list(given, "the joint table"), dtype=object)
            shape = tuple(m + 1 for m in best)
            if table.shape not in (shape, (np.prod(shape, dtype=float),)):
                raise InputError(f"the joint table has shape {table.shape}, not {brief(shape)}")
            vectors, masses = list(product(*map(range, shape))), table.ravel().tolist()
        row = read_row(masses, "the joint table", self.normalize, "entry")
        return _declared(
            JointTable(self.names, self.structure.max_states, self.exact, vectors, row), associated
        )

    def over_interval(self, availabilities: Any, unavailabilities: Any) -> Law:
        worst = self.tails(availabilities)
        if worst.timeline is not None:
            worst = self._independent(worst.rows)
        below = self._tails_of_each(unavailabilities, "unavailabilities", by_tail)
        return OverInterval(worst, below)


def _is_one_value(given: Any) -> bool:
    """A number, an expression or a law."""
    return not (is_list(given) or isinstance(given, Mapping | Set))


def _listed(given: Any, what: str, by_label: ByLabel) -> Any:
    if is_list(given):
        return list(by_label(given, what))
    return [given] if process_of(given) is None else given


def _require_no_row(pair: list[Any]) -> None:
    if any(is_list(x) or process_of(x) is not None for x in pair):
        return
    entries = [read_entry(x, f"probabilities: entry {i}") for i, x in enumerate(pair, 1)]
    if total(entries) == 1 or is_free(entries):
        raise InputError(
            f"{brief(pair)} could be one row for both components, or the chance that each works: "
            "use iid(...) for the first, or tails(...) for the second"
        )


def _common_time(given: list[Any]) -> tuple[Entry, str]:
    """The time at which the laws are seen, and its symbol's name. `degrading` may have another."""
    kinds = {type(each): each for each in given}
    if DegradingRow not in kinds or any(
        process_of(x) for k, x in kinds.items() if k is not DegradingRow
    ):
        return T, T.name
    time, *others = {each.time for each in given if type(each) is DegradingRow}
    alone = len(kinds) == 1 and not symbols_of(time)
    if not others and (alone or isinstance(time, sympy.Symbol)):
        return time, getattr(time, "name", T.name)
    return T, T.name


def _fitted(process: Process, best: int, what: str, clock: str) -> Process | Row:
    fitted = process.fitted(best, what)
    if not any(x.name == clock for x in fitted.symbols()):
        return fitted
    if fitted.is_a_row:
        return fitted.row(sympy.Symbol(clock))
    raise InputError(f"{what}: the parameters of {fitted!r} must not hold the time {clock}")


def _spelling(row: Any) -> Hashable | None:
    """What two rows share if they are sure to be read alike. 0.5 and True are not 1/2 and 1."""
    if not isinstance(row, list | tuple):
        return None
    types = tuple(map(type, row))
    plain = all(kind in (int, float, str, Fraction) for kind in set(types))
    return (tuple(row), types) if plain else None


def _looks_like_rates(rows: list[Any]) -> bool:
    """Whether an entry of the diagonal is written as negative."""
    lists = [values_of(row) if is_labelled(row) else row for row in rows if hasattr(row, "__len__")]
    return any(
        str(row[a]).lstrip().startswith("-")
        for a, row in enumerate(lists)
        if is_list(row) and a < len(row)
    )


def _depth(nested: Any) -> int:
    depth = 0
    while (
        is_list(nested)
        and depth < 4
        and len(items := values_of(nested) if is_labelled(nested) else list(nested))
    ):
        nested, depth = items[0], depth + 1
    return depth


def _declared(law: Law, associated: bool) -> Law:
    law.associated = flag(associated, "associated")
    return law


class Components:
    """Probabilities that wait for a system: what `iid`, `tails` and the like return.

    Examples
    --------
    >>> iid([0.1, 0.9])
    iid([0.1, 0.9])
    """

    def __init__(self, kind: Callable[..., Law], *arguments: object) -> None:
        self._kind, self._arguments = kind, arguments

    def __repr__(self) -> str:
        return f"{self._kind.__name__}({', '.join(map(brief, self._arguments))})"


def _as_components(given: Any) -> Components:
    if isinstance(given, Components):
        return given
    if given is None:
        return Components(Binder.tail_symbols)
    if isinstance(given, PathLike | str) and str(given).endswith((".csv", ".tsv", ".xlsx")):
        raise InputError(f"to read {brief(given)}, give read_table(path, system)")
    if callable(given) and not isinstance(given, sympy.Expr):
        raise InputError(
            f"{brief(getattr(given, '__name__', given))} is a function: call it, or give a symbol "
            'as text, as in "p"'
        )
    is_one = _is_one_value(given) or isinstance(given, DegradingRow)
    return Components(Binder.iid if is_one else Binder.probabilities, given)


def for_any_number(given: Any) -> Components:
    """As one rule for any number of components. A list is then one component's."""
    components = _as_components(given)
    kind, arguments = components._kind, components._arguments
    alike: dict[object, Callable[..., Law]] = {
        Binder.probabilities: Binder.iid,
        Binder.tails: Binder.iid_tails,
        Binder.failures: Binder.iid_failures,
    }
    if kind in alike and _depth(arguments[0]) < 2 and not isinstance(arguments[0], Mapping):
        return Components(alike[kind], *arguments)
    if kind in alike.values() or (kind is Binder.markov and _depth(arguments[0]) == 2):
        return components
    raise InputError(
        f'a family needs alike components, as "p" or iid(...), or markov(...) with one matrix: '
        f"not {brief(given)}"
    )


def best_state_in(components: Components) -> int:
    """Of components that serve any number."""
    given = components._arguments[0]
    if (process := process_of(given)) is not None:
        return process.best
    count = len(as_list(given, "the probabilities", any_labels=True)) if is_list(given) else 1
    has_state_0 = components._kind in (Binder.iid, Binder.markov)
    return max(count - has_state_0, 1)


def bind(
    structure: Structure, names: tuple[str, ...], given: Any, exact: bool, normalize: bool
) -> Law:
    components = _as_components(given)
    law = components._kind(Binder(structure, names, exact, normalize), *components._arguments)
    return law if law.timeline else with_clock(law)
