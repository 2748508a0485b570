"""Powers of the time, c·t^k, with every symbol taken as positive."""

from collections import defaultdict

import sympy

from ...algebra.support.polynomials import Expr
from ...algebra.support.powers import Power
from ..rings.expressions import power
from ..rings.quotients import cancelled


def base_and_exponent(factor: Expr) -> tuple[Expr, Expr]:
    base, exponent = factor.args if factor.func is Power else factor.as_base_exp()
    return base, exponent


def raised(value: Expr, exponent: Expr) -> Expr:
    """Factor by factor, so that (2·η^−β)^(−1/β) is 2^(−1/β)·η."""
    powers = []
    for base, own in map(base_and_exponent, sympy.Mul.make_args(value)):
        if base.is_negative:  # Another factor is negative too, as in −log(9/10).
            return power(value, exponent, "a power")
        whole = cancelled(own * exponent)
        powers.append(raised(base, whole) if base.is_Mul else power(base, whole, "a power"))
    return sympy.Mul(*powers)


def as_monomial(formula: Expr, t: Expr) -> tuple[Expr, Expr] | None:
    """(c, k), if it is c·t^k."""
    if not formula.has(t) or formula == t:
        return (sympy.S.One, sympy.S.One) if formula == t else (formula, sympy.S.Zero)
    if formula.is_Mul:
        parts = [part for factor in formula.args if (part := as_monomial(factor, t))]
        if len(parts) < len(formula.args):
            return None
        return sympy.Mul(*(c for c, _ in parts)), sympy.Add(*(k for _, k in parts))
    base, exponent = base_and_exponent(formula)
    if exponent == 1 or exponent.has(t) or (inner := as_monomial(base, t)) is None:
        return None
    return raised(inner[0], exponent), sympy.expand(inner[1] * exponent)


def as_binomial(formula: Expr, t: Expr) -> tuple[Expr, Expr, Expr] | None:
    """(a, c, k), if it is a + c·t^k and holds t."""
    by_power: dict[Expr, Expr] = defaultdict(lambda: sympy.S.Zero)
    for term in sympy.Add.make_args(sympy.expand_mul(formula)):
        if (monomial := as_monomial(term, t)) is None:
            return None
        by_power[monomial[1]] += monomial[0]
    constant = by_power.pop(sympy.S.Zero, sympy.S.Zero)
    return next((constant, c, k) for k, c in by_power.items()) if len(by_power) == 1 else None
