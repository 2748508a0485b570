"""Reading variables and monomials as users write them."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import sympy

from ..support.arrays import Array
from ..support.budget import MAX_EXPONENT, require_memory
from ..support.errors import InputError, as_list, brief, is_list, unknown, whole_number
from ..support.labelled import is_frame, is_labelled, labels_of, only_count

Variable: TypeAlias = str | sympy.Symbol
"""A sympy symbol, or just its name: making 10,000 symbols that nobody sees is slow."""


def name_of(variable: Variable) -> str:
    return variable if isinstance(variable, str) else str(variable.name)


def default_names(count: int) -> tuple[str, ...]:
    return tuple(f"x{index}" for index in range(1, count + 1))


def read_variables(given: Any, what: str = "variables") -> tuple[Variable, ...]:
    variables = tuple(as_list(given, what, any_labels=True))
    for place, variable in enumerate(variables, 1):
        if not isinstance(variable, str | sympy.Symbol) or not name_of(variable).strip():
            raise InputError(
                f"{what}: entry {place} must be a name or a symbol, not {brief(variable)}"
            )
    for name, count in Counter(map(name_of, variables)).most_common(1):
        if count > 1:
            raise InputError(f"{what}: {brief(name)} is given {count} times")
    return variables


def natural_key(name: str) -> list[tuple[int, str]]:
    """A sort key that puts x2 before x10."""
    parts = re.split(r"([0-9]+)", name)
    return [(len(part) * (index % 2), part) for index, part in enumerate(parts)]


def powers_of(monomial: Any, what: str) -> dict[Any, int]:
    """The symbols of a sympy monomial, each with its exponent."""
    if isinstance(monomial, int | sympy.Integer) and monomial == 1:
        return {}
    if isinstance(monomial, sympy.Expr):
        powers = dict(factor.as_base_exp() for factor in sympy.Mul.make_args(monomial))
        if all(x.is_Symbol and e.is_Integer and 0 < e <= MAX_EXPONENT for x, e in powers.items()):
            return {x: int(e) for x, e in powers.items()}
    raise InputError(
        f"{what} must be a tuple of exponents or a product of symbols, not {brief(monomial)}"
    )


def read_vector(given: Any, length: int, what: str) -> list[int]:
    vector = as_list(given, what)
    if len(vector) != length:
        raise InputError(f"{what} has {len(vector)} exponents, but there are {length} variables")
    return [whole_number(e, f"each exponent of {what}", 0, MAX_EXPONENT) for e in vector]


def _small_exponents(rows: Sequence[Any], length: int) -> Array | None:
    """The usual case at the speed of C: equally long tuples of integers below 256."""
    if not set(map(type, rows)) <= {tuple, list} or set(map(len, rows)) != {length}:
        return None
    try:
        packed = b"".join(map(bytes, rows))
    except (TypeError, ValueError):
        return None
    return np.frombuffer(packed, dtype=np.uint8).reshape(len(rows), length)


def _is_zero(generator: object) -> bool:
    return isinstance(generator, int | sympy.Integer) and generator is not False and generator == 0


def read_generators(generators: Any, variables: Any) -> tuple[Array, tuple[Variable, ...]]:
    """The generators as the rows of a matrix, and the variables of its columns."""
    if isinstance(generators, np.ndarray) and generators.ndim == 2:
        variables = default_names(generators.shape[1]) if variables is None else variables
        generators = generators.tolist()
    rows = as_list(generators, "generators", ordered=False)
    if variables is None and is_frame(generators) and not only_count(list(generators.columns)):
        variables = list(generators.columns)
    numbered: Sequence[tuple[int, Any]] = ()
    if not set(map(type, rows)) <= {tuple, list}:  # 0 generates nothing.
        numbered = [(i, row) for i, row in enumerate(rows, 1) if not _is_zero(row)]
        rows = [row for _, row in numbered]
    if variables is not None:
        known = read_variables(variables)
    elif rows and is_list(rows[0]):
        rows[0] = as_list(rows[0], "generator 1")
        known = default_names(len(rows[0]))
    else:
        symbols = {x for i, row in numbered for x in powers_of(row, f"generator {i}")}
        known = read_variables(sorted(symbols, key=lambda symbol: natural_key(symbol.name)))
    matrix = _small_exponents(rows, len(known))
    if matrix is not None:
        return matrix, known
    require_memory(4 * len(rows) * len(known), "reading the generators")
    matrix = np.zeros((len(rows), len(known)), dtype=np.int32)
    column = {name_of(variable): index for index, variable in enumerate(known)}
    for index, row in enumerate(rows):
        what = f"generator {numbered[index][0] if numbered else index + 1}"
        if is_labelled(row) and sorted(map(str, labels_of(row))) == sorted(column):
            row = row.rename(str)[list(column)].tolist()
        if is_list(row):
            matrix[index] = read_vector(row, len(known), what)
            continue
        for symbol, exponent in powers_of(row, what).items():
            if symbol.name not in column:
                raise InputError(f"{what}: {unknown('variable', symbol.name, column)}")
            matrix[index, column[symbol.name]] += exponent
    return matrix, known
