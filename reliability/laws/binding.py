"""Checking given probabilities against a system's components, to make their law."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, pairwise, product
from typing import Any

import numpy as np
import sympy

from ...algebra.support.arrays import Array, Vector
from ...algebra.support.errors import InputError, as_list, brief, flag, is_list, whole_number
from ...systems import Network, System
from ...systems.structures.components import read_states
from ..rings.rows import Row, read_row, row_of_tails
from ..rings.symbols import P, p
from .independent import Independent
from .intervals import OverInterval
from .joint_laws import JointTable, JointTails
from .law import Law, component_label
from .markov_chains import Markov, Matrix


@dataclass(frozen=True)
class Binder:
    """Checks probabilities against a system's components, and makes their law."""

    system: System
    exact: bool
    normalize: bool

    def _each(self, given: Any, what: str) -> list[Any]:
        if hasattr(given, "columns") and hasattr(given, "to_numpy"):  # Iterating gives labels.
            raise InputError(f"{what}: from a DataFrame, give .to_numpy() or .T.to_dict('list')")
        if isinstance(given, Mapping):
            return self.system._in_order(given, what)
        listed, count = as_list(given, what), len(self.system.names)
        if len(listed) != count:
            raise InputError(f"{what}: {len(listed)} rows are given for {count} components")
        return listed

    def _label(self, place: int) -> str:
        return component_label(self.system.names, place)

    def _row(self, given: Any, max_state: int, what: str) -> Row:
        if not is_list(given):
            raise InputError(
                f"{what} needs a probability for each of its states 0..{max_state}, "
                f"not {brief(given)}; for the chances of working alone, use tails"
            )
        listed = list(given)
        if len(listed) != max_state + 1:
            raise InputError(f"{what} has states 0..{max_state}, but {len(listed)} probabilities")
        return read_row(listed, what, self.normalize)

    def _independent(self, rows: Sequence[Row] | Array) -> Independent:
        return Independent(self.system, self.exact, rows)

    def _float_matrix(self, rows: list[Any]) -> Array | None:
        """Plain floats that are plainly valid. Anything else is read, or refused, row by row."""
        if not rows or not set(map(type, rows)) <= {list, tuple, np.ndarray}:
            return None
        if {m + 1 for m in self.system.max_states} != {len(rows[0])} or len(
            set(map(len, rows))
        ) > 1:
            return None
        if not set(map(type, chain.from_iterable(rows))) <= {float, np.float64}:
            return None
        matrix = np.array(rows)
        gaps = 1 - matrix.sum(axis=1)
        if not ((matrix >= 0).all() and (abs(gaps) < (1e-15 if self.normalize else 9e-13)).all()):
            return None
        return matrix

    def probabilities(self, given: Any) -> Law:
        rows = self._each(given, "probabilities")
        matrix = self._float_matrix(rows)
        if matrix is not None:
            return self._independent(matrix)
        each = enumerate(zip(rows, self.system.max_states, strict=True))
        return self._independent([self._row(row, m, self._label(i)) for i, (row, m) in each])

    def tails(self, given: Any) -> Independent:
        each = enumerate(zip(self._each(given, "tails"), self.system.max_states, strict=True))
        rows = [row_of_tails(r if is_list(r) else [r], m, self._label(i)) for i, (r, m) in each]
        return self._independent(rows)

    def _common_max_state(self) -> int | None:
        states = set(self.system.max_states)
        if len(states) > 1:
            raise InputError("iid: the components have different numbers of states")
        return next(iter(states), None)

    def iid(self, row: Any) -> Law:
        best = self._common_max_state()
        read = () if best is None else self._row(row, best, "every component")
        return self._independent([read] * len(self.system.names))

    def iid_tails(self, row: Any) -> Law:
        best, listed = self._common_max_state(), row if is_list(row) else [row]
        read = () if best is None else row_of_tails(listed, best, "every component")
        return self._independent([read] * len(self.system.names))

    def tail_symbols(self) -> Law:
        rows = []
        for i, best in enumerate(self.system.max_states, 1):
            tails = [sympy.S.One, *(P(i, a) for a in range(1, best + 1)), sympy.S.Zero]
            rows.append(tuple(a - b for a, b in pairwise(tails)))
        return self._independent(rows)

    def state_symbols(self) -> Law:
        each = enumerate(self.system.max_states, 1)
        return self._independent([tuple(p(i, a) for a in range(m + 1)) for i, m in each])

    def attribute(self, name: str) -> Law:
        if not isinstance(self.system, Network):
            raise InputError("probabilities from an attribute need a network")
        rows = []
        for i, data in enumerate(self.system._attributes()):
            if name not in data:
                raise InputError(f"{self._label(i)} has no attribute {brief(name)}")
            value, best = data[name], self.system.max_states[i]
            value = value.split(",") if isinstance(value, str) and "," in value else value
            alone = best == 1 and not is_list(value)
            what = f"{self._label(i)}, attribute {brief(name)}"
            rows.append(row_of_tails([value], 1, what) if alone else self._row(value, best, what))
        return self._independent(rows)

    def _matrix(self, given: Any, place: int, what: str) -> Matrix:
        rows, states = as_list(given, what), self.system.max_states
        if place and len(rows) != states[place - 1] + 1:
            raise InputError(
                f"{what} has {len(rows)} rows, but the component before has "
                f"states 0..{states[place - 1]}"
            )
        return tuple(
            self._row(row, states[place], f"{what}, row {a}") for a, row in enumerate(rows)
        )

    def markov(self, matrices: Any, start: Any, associated: bool) -> Law:
        count = len(self.system.names)
        if _depth(matrices) == 2 and count:
            if len(set(self.system.max_states)) > 1:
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
        return _declared(Markov(self.system, self.exact, read, row), associated)

    def joint(self, given: Any, associated: bool) -> Law:
        if callable(given):
            return _declared(JointTails(self.system, self.exact, given), associated)
        names, best = self.system.names, self.system.max_states
        vectors: list[Vector]
        if isinstance(given, Mapping):
            vectors = [read_states(v, names, best, f"the joint table's {brief(v)}") for v in given]
            masses = list(given.values())
        else:
            table = np.array(as_list(given, "the joint table"), dtype=object)
            shape = tuple(m + 1 for m in best)
            if table.shape not in (shape, (np.prod(shape, dtype=float),)):
                raise InputError(f"the joint table has shape {table.shape}, not {brief(shape)}")
            vectors, masses = list(product(*map(range, shape))), table.ravel().tolist()
        row = read_row(masses, "the joint table", self.normalize, "entry")
        return _declared(JointTable(self.system, self.exact, vectors, row), associated)

    def over_interval(self, availabilities: Any, unavailabilities: Any) -> Law:
        worst = self.tails(availabilities)
        return OverInterval(self.system, worst, self._each(unavailabilities, "unavailabilities"))


def _depth(nested: Any) -> int:
    depth = 0
    while is_list(nested) and depth < 4 and len(items := list(nested)):
        nested, depth = items[0], depth + 1
    return depth


def _declared(law: Law, associated: bool) -> Law:
    law.associated = flag(associated, "associated")
    return law


class Components:
    """Probabilities that wait for a system: what `iid`, `tails` and the like return."""

    def __init__(self, kind: Callable[..., Law], *arguments: Any) -> None:
        self._kind, self._arguments = kind, arguments

    def _alike(self) -> bool:
        """Whether one rule serves any number of components."""
        one_matrix = self._kind is Binder.markov and _depth(self._arguments[0]) == 2
        return one_matrix or self._kind in (Binder.iid, Binder.iid_tails)

    def __repr__(self) -> str:
        return f"{self._kind.__name__}({', '.join(map(brief, self._arguments))})"


def bind(system: System, given: Any, exact: bool, normalize: bool) -> Law:
    binder = Binder(system, exact, normalize)
    if isinstance(given, Components):
        return given._kind(binder, *given._arguments)
    return binder.tail_symbols() if given is None else binder.probabilities(given)
