"""Reading and checking one component's probabilities."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import sympy

from ...algebra.support.balls import approximation
from ...algebra.support.decimals import decimal
from ...algebra.support.errors import InputError, LimitError, as_list, brief
from ...algebra.support.polynomials import Expr, PolynomialRing
from ...algebra.support.rationals import exact_number, over_common_denominator, parse_number
from ...algebra.typesetting.notation import text
from .expressions import parse, rebuilt, substituted

Entry = Any
"""A Fraction, or a sympy expression that is not a rational number."""
Row = tuple[Entry, ...]

TOLERANCE = Fraction(1, 10**12)  # Float rounding alone.


def as_expression(entry: Entry) -> Expr:
    return sympy.Rational(entry) if isinstance(entry, Fraction) else entry


def as_entry(value: Any) -> Entry:
    return Fraction(value.p, value.q) if isinstance(value, sympy.Rational) else value


def fraction_of_floats(chance: float, rest: float) -> Fraction:
    """A chance, from whichever of it and its complement has the digits."""
    return Fraction(chance) if chance < rest else 1 - Fraction(rest)


def symbols_of(entry: Entry) -> set[Expr]:
    return set() if isinstance(entry, Fraction) else set(entry.free_symbols)


def approximate(entry: Entry) -> Expr:
    """A constant to 30 digits, however much cancels inside it."""
    return approximation(entry, 100)


def read_entry(value: Any, what: str) -> Entry:
    if isinstance(value, str):
        if value.strip().casefold() == "n/a":
            raise InputError(f"{what} has no value: {value.strip()}. A quotient is written n / a")
        number = parse_number(value, what)
        value = parse(value, what) if number is None else number
    if not isinstance(value, sympy.Expr) or value.is_Number:
        return exact_number(value, what)
    if value.has(sympy.Float):
        value = rebuilt(
            value, lambda x: sympy.Rational(exact_number(x, what)) if x.is_Float else x, what
        )
    infinite = value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)
    if infinite or (not value.free_symbols and approximate(value) is sympy.nan):
        raise InputError(f"{what} must be a finite real number, not {shown(value)}")
    return as_entry(value)


def shown(entry: Entry) -> str:
    if isinstance(entry, Fraction):
        return decimal(entry, 15, trim=True)
    written = text(entry)
    return written if len(written) < 80 else written[:77] + "..."


def sign(entry: Entry) -> int:
    """0 also where the symbols leave it open."""
    if isinstance(entry, Fraction):
        return (entry.numerator > 0) - (entry.numerator < 0)
    if entry.free_symbols:
        symbol = entry.as_coeff_Add()[1].as_coeff_Mul()[1]
        is_any_number = symbol.is_Symbol and symbol.is_real is None  # sympy is slow to see that.
        return -1 if not is_any_number and entry.is_negative else 0
    value = approximate(entry)
    return 0 if value.is_zero else 1 if value > 0 else -1


def total(entries: Sequence[Entry]) -> Entry:
    if all(type(entry) is Fraction for entry in entries):
        numerators, denominator = over_common_denominator(list(entries))
        return Fraction(sum(numerators), denominator)
    return as_entry(sympy.Add(*map(as_expression, entries)))


def difference(first: Entry, second: Entry) -> Entry:
    if isinstance(first, Fraction) and isinstance(second, Fraction):
        return first - second
    return as_entry(as_expression(first) - as_expression(second))


def _simplified(expression: Expr) -> Entry:
    ring = PolynomialRing([expression])
    expanded = ring.expression(ring.convert(expression))
    if expanded.is_Rational or sympy.count_ops(expanded) > 200:
        return as_entry(expanded)
    if any(abs(x.exp) > 50 for x in expanded.atoms(sympy.Pow) if x.exp.is_Rational):
        return expanded
    cancelled = sympy.cancel(expanded) if expanded.free_symbols else expanded
    return as_entry(cancelled if cancelled.is_Rational else expanded)


def same(first: Any, second: Any) -> bool:
    """Whether two entries, or nested tuples of them, are equal; symbols count by name."""
    if first is second or first == second:
        return True
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(same, first, second))
    if not all(isinstance(each, Fraction | sympy.Expr) for each in (first, second)):
        return False
    plain = {x.name: sympy.Symbol(x.name) for x in symbols_of(first) | symbols_of(second)}
    one, other = (substituted(as_expression(each), plain, "an entry") for each in (first, second))
    return bool(_simplified(one - other) == 0)


def require_probability(entry: Entry, what: str) -> Entry:
    if sign(entry) < 0:
        raise InputError(f"{what} is negative: {shown(entry)}")
    if sign(difference(1 + TOLERANCE, entry)) < 0:
        raise InputError(f"{what} is above 1: {shown(entry)}")
    return entry


def read_row(given: Any, what: str, normalize: bool = False, item: str = "state") -> Row:
    """State probabilities, which must sum to 1."""
    listed = as_list(given, f"the probabilities of {what}")
    places = [f"{what}: the probability of {item} {a}" for a in range(len(listed))]
    row = list(map(read_entry, listed, places))
    for entry, place in zip(row, places, strict=True):
        if sign(entry) < 0:
            raise InputError(f"{place} is negative: {shown(entry)}")
    whole = total(row)
    try:
        whole = whole if isinstance(whole, Fraction) else _simplified(whole)
    except LimitError as error:
        raise LimitError(f"{what}: {error}") from None
    if whole == 1:
        return tuple(row)
    if normalize and whole != 0:
        return tuple(as_entry(as_expression(entry) / as_expression(whole)) for entry in row)
    if not any(map(symbols_of, row)):
        gap = difference(Fraction(1), whole)
        if abs(gap if isinstance(gap, Fraction) else approximate(gap)) <= TOLERANCE:
            sizes = [x if type(x) is Fraction else float(approximate(x)) for x in row]
            largest = sizes.index(max(sizes))
            row[largest] = total([row[largest], gap])
            return tuple(row)
    elif is_free(row):
        return tuple(row)
    rounded = isinstance(whole, Fraction) and abs(whole - 1) < Fraction(1, 20)
    advice = "; if they were rounded in print, ask for `normalize`" if rounded else ""
    raise InputError(f"{what}: the probabilities sum to {shown(whole)}, not 1{advice}")


def sure_row(state: int, best: int) -> Row:
    return tuple(Fraction(a == state) for a in range(best + 1))


def is_free(row: Sequence[Entry]) -> bool:
    """Whether the row is like [q, p]: its symbols are understood to make up the sum."""
    symbolic = [entry for entry in row if symbols_of(entry)]
    rest = total([entry for entry in row if not symbols_of(entry)])
    plain = all(entry.is_Symbol for entry in symbolic)
    return plain and len(set(symbolic)) > 1 and sign(difference(Fraction(1), rest)) > 0


def after_values(row: Row, values: Mapping[str, Expr]) -> Row:
    """A free row, with values for some of its symbols."""
    return tuple(as_entry(values.get(x.name, x)) if symbols_of(x) else x for x in row)


def completed(row: Row, values: Mapping[str, Expr]) -> dict[str, Expr]:
    """The value of a free row's last symbol, if all its others have one."""
    left, after = (
        {x for x in row if symbols_of(x) and x.name not in values},
        after_values(row, values),
    )
    if len(left) != 1:
        return {}
    (last,) = left
    others = as_expression(total([x for x, own in zip(after, row, strict=True) if own != last]))
    if last.name in {x.name for x in others.free_symbols}:
        return {}
    return {last.name: (1 - others) / row.count(last)}


def row_of_tails(given: Any, max_state: int, what: str) -> Row:
    """State probabilities from P(X ≥ a) for a = 1..m; a leading 1 for a = 0 may stand too."""
    listed = as_list(given, f"the tails of {what}")
    first = 0 if len(listed) == max_state + 1 else 1
    places = [f"{what}: P(X ≥ {a})" for a in range(first, first + len(listed))]
    tails = [require_probability(read_entry(v, w), w) for v, w in zip(listed, places, strict=True)]
    if first == 0 and tails[0] == 1:
        del tails[0]
    if len(tails) != max_state:
        raise InputError(
            f"{what} has states 0..{max_state}, but {len(tails)} tails: {brief(given)}"
        )
    row = [difference(a, b) for a, b in pairwise([Fraction(1), *tails, Fraction(0)])]
    for state, entry in enumerate(row):
        if sign(total([entry, TOLERANCE])) < 0:
            raise InputError(f"{what}: P(X ≥ {state + 1}) is above P(X ≥ {state})")
    if any(map(symbols_of, row)):
        return tuple(row)
    return read_row([Fraction(0) if sign(entry) < 0 else entry for entry in row], what)


def row_of_failures(given: Any, max_state: int, what: str) -> Row:
    """State probabilities from P(X < a) for a = 1..m."""
    listed = as_list(given, f"the chances of failure of {what}")
    if len(listed) != max_state:
        raise InputError(f"{what} has states 0..{max_state}, but {len(listed)} chances of failure")
    places = [f"{what}: P(X < {a})" for a in range(1, max_state + 1)]
    below = [require_probability(read_entry(v, w), w) for v, w in zip(listed, places, strict=True)]
    return row_of_tails([difference(Fraction(1), x) for x in below], max_state, what)
