"""The order in which a paper writes the terms of a sum, and the factors of a product."""

import math
import re
from collections.abc import Collection
from typing import Any

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from .notation import LONG_SUM, latex_name

_FEW_TERMS, _MOST_SAMPLED = 3, 300
_VARIABLES = ("t", "x", "y", "z")  # They follow their coefficients.


def _sample(formula: Expr) -> float:
    """Its value where every symbol is 1/2, and every other function 1."""
    if formula.is_Symbol:
        return 0.5
    if not (formula.is_Add or formula.is_Mul or formula.is_Pow or formula.is_Number):
        return 1.0
    try:
        parts = list(map(_sample, formula.args))
        if formula.is_Pow:
            return math.pow(abs(parts[0]), parts[1])
        return sum(parts) if formula.is_Add else math.prod(parts) if parts else float(formula)
    except (OverflowError, ValueError):
        return 1.0


def _is_plain_power(factor: Expr) -> bool:
    base, exponent = factor.as_base_exp()
    return bool(base.is_Symbol and exponent.is_Integer)


def _term_key(term: Expr, sampled: bool, radicals: Collection[Expr]) -> tuple[Any, ...]:
    """Slow exponentials first, then low degrees, then what is large; roots and functions last."""
    rate, degree, size, is_late, names = 0.0, 0, 1.0, False, list[Any]()
    for factor in sympy.Mul.make_args(term.as_coeff_Mul()[1]):
        base, exponent = factor.as_base_exp()
        is_late |= bool(
            exponent.is_positive and (base in radicals or (exponent.is_Rational and exponent.q > 1))
        )
        if _is_plain_power(factor):
            degree += abs(int(exponent))
        elif factor.func is sympy.binomial:
            degree += int(_sample(factor.args[1]))
        elif factor != 1 and sampled:
            is_late |= base.is_Function or (base.is_Add and exponent.could_extract_minus_sign())
            if base is sympy.E or isinstance(base, AppliedUndef):  # R(n − 1) before R(n − 2).
                rate -= _sample(exponent if base is sympy.E else base.args[0])
            size *= _sample(factor)
            names += _names_key(factor)
    sign = term.could_extract_minus_sign()
    return round(rate, 9), is_late, degree, not term.is_Number, -round(size, 9), sign, names


def _exponent_of(symbol: Expr, term: Expr) -> int | None:
    """None if the term holds the symbol other than as a plain power."""
    factors = [factor for factor in sympy.Mul.make_args(term) if factor.has(symbol)]
    if not all(map(_is_plain_power, factors)):
        return None
    return abs(int(factors[0].as_base_exp()[1])) if factors else 0


def _by_powers(terms: list[Expr], symbol: Expr, always: bool, falling: bool) -> list[Expr]:
    """By the powers of the symbol, if each term has another or if `always`; from a positive end."""
    powers = {term: _exponent_of(symbol, term) for term in terms}
    if None in powers.values() or not (always or len(set(powers.values())) == len(terms)):
        return terms
    first, *_, last = sorted(terms, key=lambda term: powers[term] or 0)
    falling |= first.could_extract_minus_sign() and not last.could_extract_minus_sign()
    return sorted(terms, key=lambda term: powers[term] or 0, reverse=falling)


def ordered_terms(
    total: Expr,
    variable: Expr | None = None,
    falling: bool = False,
    radicals: Collection[Expr] = (),
) -> list[Expr]:
    """By rising degree, and with a positive term first if it is short.

    A sum goes by the powers of `variable`, or by those of its last symbol if it is grouped so.
    `radicals` are symbols that stand for roots.
    """
    if len(total.args) > LONG_SUM:
        return list(total.args)
    sampled = len(total.args) <= _MOST_SAMPLED
    terms = sorted(total.as_ordered_terms(), key=lambda term: _term_key(term, sampled, radicals))
    is_polynomial = sampled and all(x.exp.is_Integer for x in total.atoms(sympy.Pow))
    if is_polynomial and total.free_symbols and not total.has(sympy.Function, *radicals):
        last = variable or max(total.free_symbols, key=str)
        terms = _by_powers(terms, last, variable is not None, falling)
    if len(terms) <= _FEW_TERMS:
        positive = (i for i, term in enumerate(terms) if not term.could_extract_minus_sign())
        terms.insert(0, terms.pop(next(positive, 0)))
    return terms


def _name_key(name: str) -> tuple[Any, ...]:
    """Greek letters first, the time last, and P_2 before P_10."""
    parts = re.split(r"([0-9]{1,18})", name)
    natural = tuple(int(part) if place % 2 else part for place, part in enumerate(parts))
    return name == "t", not latex_name(name).startswith("\\"), natural


def _names_key(formula: Expr) -> list[tuple[Any, ...]]:
    return sorted(_name_key(symbol.name) for symbol in formula.free_symbols)


def ordered_factors(factors: list[Expr]) -> list[Expr]:
    """Numbers, binomials, symbols, sums, functions, and then exponentials and logarithms."""
    sums = [x for x in factors if x.as_base_exp()[0].is_Add and x.as_base_exp()[1].is_Integer]

    def key(factor: Expr) -> tuple[Any, ...]:
        base, exponent = factor.as_base_exp()
        if _is_plain_power(factor):
            trails = base.name in _VARIABLES and sums and not any(x.has(base) for x in sums)
            return 5 if trails else 2, _name_key(base.name)
        if base == -1 or (base.is_Atom and factor.is_number and base is not sympy.E):
            return 0, factor.sort_key()
        if base.func is sympy.binomial:
            return 1, factor.sort_key()
        if base.is_Symbol:
            return 6 if exponent.free_symbols else 3, (0, _name_key(base.name))
        if base.func is sympy.gamma:
            return 3, (1, factor.sort_key())
        if factor in sums and any(x.exp.free_symbols for x in base.atoms(sympy.Pow)):
            return 7, (0, factor.sort_key())
        if factor in sums:
            return 4, (len(base.args), _names_key(base), base.sort_key())
        if base is sympy.E or isinstance(base, sympy.log | sympy.Sum) or hasattr(base, "is_a_sum"):
            return 8 if base is sympy.E else 9, factor.sort_key()
        return 6 if factor.is_Pow else 7, (1, factor.sort_key())

    return sorted(factors, key=key)
