"""Polynomials in flint, for speed, and the one conversion to and from sympy."""

import math
from collections.abc import Container, Iterable, Sequence
from functools import cmp_to_key
from typing import Any, TypeAlias

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_poly

from .arrays import Array
from .budget import require_memory, require_within
from .results import as_result

Expr: TypeAlias = sympy.Expr
_MAX_EXPANDED_POWER = 100
_INSTEAD = 'form="factored", or floats (exact=False, --floats)'
_TERMS_AN_EXPONENTIAL = 10  # sympy is that much slower over them.


def rational(number: Any) -> Expr:
    """A flint number or an int as a sympy number, without a second gcd."""
    numerator, denominator = int(number.numerator), int(number.denominator)
    return as_result(sympy.Rational.from_coprime_ints(numerator, denominator))


def monomial(variables: Sequence[Expr], exponents: Iterable[Any]) -> Expr:
    return sympy.Mul(*(x ** int(e) for x, e in zip(variables, exponents, strict=True) if e))


def _with_exponentials_merged(
    variables: Sequence[Expr], terms: Iterable[tuple[Any, Any]]
) -> tuple[list[Expr], list[tuple[Any, Any]]]:
    """Each term with one exponential. The variables that come back are new ones."""
    groups: dict[Expr, list[tuple[int, Expr]]] = {}
    others = []
    for index, variable in enumerate(variables):
        if variable.func is not sympy.exp:
            others.append(index)
            continue
        for part in sympy.Add.make_args(variable.args[0]):
            factor, rest = part.as_coeff_Mul()
            groups.setdefault(rest, []).append((index, factor))
    # exp(-2*t) and exp(-t/3) are whole powers of exp(t/3), which add quickly.
    units = {rest: math.lcm(*(factor.q for _, factor in group)) for rest, group in groups.items()}
    steps = [[(i, int(factor * units[rest])) for i, factor in groups[rest]] for rest in groups]
    merged: dict[tuple[tuple[int, ...], tuple[int, ...]], Any] = {}
    for exponents, coefficient in terms:
        own = list(map(int, exponents))
        key = tuple(own[i] for i in others), tuple(sum(own[i] * n for i, n in x) for x in steps)
        merged[key] = merged.get(key, 0) + coefficient
    distinct = dict.fromkeys(powers for (_, powers), coefficient in merged.items() if coefficient)
    what = "terms' worth of different exponentials"
    require_within("terms", _TERMS_AN_EXPONENTIAL * len(distinct), what, _INSTEAD)
    bases, places = [variables[i] for i in others], {}
    for powers in filter(any, distinct):
        parts = (
            sympy.Rational(n, units[rest]) * rest
            for n, rest in zip(powers, units, strict=True)
            if n
        )
        argument, places[powers] = sympy.Add(*parts), len(bases)
        bases.append(sympy.exp(argument, evaluate=argument == 1 or argument.has(sympy.log)))
    listed = []
    for (plain, powers), coefficient in merged.items():
        used = [pair for pair in enumerate(plain) if pair[1]]
        if coefficient:
            listed.append(
                ([*used, (places[powers], 1)] if any(powers) else used, rational(coefficient))
            )
    return bases, listed


def _is_plain(variable: Expr) -> bool:
    is_exponential = variable.func is sympy.exp and not variable.has(sympy.log)
    return bool(variable.is_commutative and (variable.is_Symbol or is_exponential))


def expression_of(variables: Sequence[Expr], terms: Iterable[tuple[Any, Any]]) -> Expr:
    """Σ coefficient · monomial, built in one step: sympy's own sum would be far slower."""
    if any(variable.func is sympy.exp for variable in variables):
        variables, listed = _with_exponentials_merged(variables, terms)
    else:
        listed = [([p for p in enumerate(map(int, e)) if p[1]], rational(c)) for e, c in terms if c]
    used_powers = {power for used, _ in listed for power in used}
    bases = [variables[i] for i in {i for i, _ in used_powers}]
    has_repeats = len(set(bases)) < len(bases) or len({tuple(x) for x, _ in listed}) < len(listed)
    if has_repeats or not all(map(_is_plain, bases)):
        powers = {(i, e): variables[i] ** e for i, e in used_powers}
        return as_result(sympy.Add(*(c * sympy.Mul(*map(powers.get, x)) for x, c in listed)))
    # No two of these factors or terms can combine, so they need only be put in sympy's order.
    powers = {
        (i, e): sympy.Pow(variables[i], e, evaluate=False) if e > 1 else variables[i]
        for i, e in used_powers
    }
    in_order = cmp_to_key(sympy.Basic.compare)
    rank = {power: place for place, power in enumerate(sorted(powers.values(), key=in_order))}
    constants, products = [], []
    for used, coefficient in listed:
        factors = sorted(map(powers.__getitem__, used), key=rank.__getitem__)
        if not factors:
            constants.append(coefficient)
        else:
            whole = factors if coefficient is sympy.S.One else [coefficient, *factors]
            products.append(sympy.Mul._from_args(whole, is_commutative=True))
    products.sort(key=in_order)
    return as_result(sympy.Add._from_args([*constants, *products], is_commutative=True))


def roots_between_0_and_1(irreducible: fmpz_poly, name: str) -> list[Expr]:
    """Exactly: as rationals, radicals or sympy's `CRootOf`."""
    polynomial = sympy.Poly([int(c) for c in reversed(irreducible.coeffs())], sympy.Symbol(name))
    if polynomial.degree() == 1:
        return [root for root in polynomial.real_roots() if 0 < root < 1]
    below, inside = len(polynomial.intervals(sup=0)), polynomial.intervals(inf=0, sup=1)
    return [sympy.rootof(polynomial, below + i) for i in range(len(inside))]


def require_short(polynomials: Array, variables: int, limit: str, instead: str) -> None:
    """Stop an expansion as soon as the polynomials of one layer pass a limit."""
    lengths = list(map(len, polynomials.flat))
    require_within(limit, max(lengths), "terms in the expanded polynomial", instead)
    require_memory(8 * sum(lengths) * (variables + 16), "expanding the polynomial", instead)


def _is_small_power(expression: Expr) -> bool:
    return bool(
        expression.is_Pow
        and expression.exp.is_Integer
        and 0 < expression.exp <= _MAX_EXPANDED_POWER
    )


class PolynomialRing:
    """A ring over the rationals that holds the given expressions.

    Its generators are their symbols and their other non-polynomial parts, such as
    exp(-t). Those of `first` lead, in lexicographic order. Symbols in `defined` get their
    values from `define`.
    """

    def __init__(
        self, expressions: Iterable[Expr], first: Sequence[Expr] = (), defined: Container[Expr] = ()
    ) -> None:
        found = dict.fromkeys(first)
        stack = list(dict.fromkeys(expressions))
        while stack:
            expression = stack.pop()
            if expression.is_Add or expression.is_Mul:
                stack += expression.args
            elif _is_small_power(expression):
                stack.append(expression.base)
            elif not expression.is_Rational and expression not in defined:
                found[expression] = None
        self.generators = list(found)
        self._index = {generator: index for index, generator in enumerate(found)}
        self._defined: dict[Expr, fmpq_mpoly] = {}
        self.context = fmpq_mpoly_ctx.get(("v", len(found)), "lex")

    def define(self, name: Expr, value: fmpq_mpoly) -> None:
        """From now on, read the symbol `name` as `value`."""
        self._defined[name] = value

    def convert(self, expression: Expr) -> fmpq_mpoly:
        if expression.is_Rational:
            return self.context.constant(fmpq(expression.p, expression.q))
        if expression in self._defined:
            return self._defined[expression]
        if expression in self._index:
            return self.context.gen(self._index[expression])
        if expression.is_Pow:
            parts = [self.convert(expression.base)] * int(expression.exp)
        else:
            parts = [self.convert(part) for part in expression.args]
        result = parts[0]
        for part in parts[1:]:
            result = result + part if expression.is_Add else result * part
            require_within("terms", len(result), "terms in the expanded polynomial")
        return result

    def expression(self, polynomial: Any) -> Expr:
        if not isinstance(polynomial, fmpq_mpoly):
            return rational(polynomial)
        require_within("terms", len(polynomial), "terms in the expanded polynomial")
        return expression_of(self.generators, polynomial.terms())
