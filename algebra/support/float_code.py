"""A formula rewritten for sympy's code printers, so that floats keep its digits.

The reliability of 30-out-of-60 has coefficients of 25 digits and both signs. In Bernstein's form
Σ b_i x^i (1 − x)^(n − i), the b_i count working sets, and nothing cancels on [0, 1].
And sympy writes a binomial as a quotient of gamma functions, which overflow past n = 170.
"""

from functools import partial
from math import comb

import sympy
from flint import fmpq, fmpq_poly

from .balls import approximation
from .errors import warn
from .rationals import common_unit

_FLOAT_BITS = 53
_SAFE_SIZE = 10**5  # Terms that add up to no more leave eleven decimals.
_FEWEST_TERMS, _HIGHEST_DEGREE, _LONGEST_PRODUCT = 8, 10_000, 150


def _variable_and_degree(factor: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr] | None:
    """Of p**3, or of exp(-3*a*t) as a power of exp(-a*t)."""
    base, exponent = factor.as_base_exp()
    if base is sympy.E:
        degree, rest = (-exponent).as_coeff_Mul(rational=True)
        return (sympy.exp(-rest), degree) if degree > 0 else None
    return (base, exponent) if base.is_Symbol and exponent.is_Integer and exponent > 0 else None


def _in_bernstein_form(
    coefficients: dict[sympy.Expr, sympy.Expr], variable: sympy.Expr, exact: bool
) -> sympy.Expr | None:
    """From the coefficient of each power. None if that form would cancel too."""
    step = common_unit(coefficients)
    n = int(max(coefficients) / step)
    if n > _HIGHEST_DEGREE:
        return None
    falling = [coefficients.get(step * (n - i), sympy.S.Zero) for i in range(n + 1)]
    # x^n f(1/x) at x = 1 + y has the b_i for its coefficients.
    shifted = fmpq_poly([fmpq(c.p, c.q) for c in falling])(fmpq_poly([1, 1]))
    weights = [sympy.Rational(int(shifted[n - i].p), int(shifted[n - i].q)) for i in range(n + 1)]
    if any(abs(b) > _SAFE_SIZE * comb(n, i) for i, b in enumerate(weights)):
        return None
    x = variable**step
    return sympy.Add(
        *(
            sympy.Mul(b if exact else sympy.Float(b, 17), x**i, (1 - x) ** (n - i))
            for i, b in enumerate(weights)
            if b
        )
    )


def _warn_of_cancelling() -> None:
    warn(
        "the terms of this formula cancel, so code in floats will lose its digits: "
        "use subs(), or the model's to_code() or sweep()"
    )


def _binomial(n: sympy.Expr, k: sympy.Expr, language: str) -> sympy.Expr:
    if k.is_Integer and k <= _LONGEST_PRODUCT:
        return sympy.Mul(1 / sympy.factorial(k), *(n - i for i in range(k)))
    if "SciPy" not in language:  # Elsewhere the logarithm of a pole is an error.
        return sympy.binomial(n, k)
    return sympy.exp(sympy.loggamma(n + 1) - sympy.loggamma(k + 1) - sympy.loggamma(n - k + 1))


def _with_hard_constants_found(expression: sympy.Expr) -> sympy.Expr:
    """No language has a CRootOf, and floats would take log(1 − 10⁻²⁰) for 0."""
    if isinstance(expression, sympy.Expr) and expression.is_number and expression.args:
        is_long = any(max(abs(x.p), x.q) >> _FLOAT_BITS for x in expression.atoms(sympy.Rational))
        value = approximation(expression, 64) if is_long or expression.has(sympy.CRootOf) else None
        return expression if value is None or value is sympy.nan else value
    parts = tuple(map(_with_hard_constants_found, expression.args))
    return expression if parts == expression.args else expression.func(*parts)


def fit_for_floats(expression: sympy.Expr, language: str) -> sympy.Expr:
    """An equal formula that neither cancels nor overflows; if there is none, a warning."""
    if "mpmath" not in language:
        expression = _with_hard_constants_found(expression)
    if not expression.has(sympy.binomial):
        return _without_cancelling(expression, exact=language.startswith("Python"))
    if any(
        power.base == -1 for each in expression.atoms(sympy.Sum) for power in each.atoms(sympy.Pow)
    ):
        _warn_of_cancelling()
    return expression.replace(sympy.binomial, partial(_binomial, language=language))


def _without_cancelling(expression: sympy.Expr, exact: bool) -> sympy.Expr:
    """`exact` says whether the code's language has integers of any length."""
    terms = [term.as_coeff_Mul(rational=True) for term in sympy.Add.make_args(expression)]
    if len(terms) < _FEWEST_TERMS or len({bool(c > 0) for c, _ in terms}) == 1:
        return expression
    if sum(abs(c) for c, _ in terms) <= _SAFE_SIZE:
        return expression
    factors = {x for _, rest in terms for x in sympy.Mul.make_args(rest)} - {sympy.S.One}
    powers = {x: power for x in factors if (power := _variable_and_degree(x))}
    if len(powers) < len(factors):  # It is no polynomial, so its coefficients say nothing.
        return expression
    variable, *others = {variable for variable, _ in powers.values()}
    if not others:
        by_degree = {powers[rest][1] if rest != 1 else sympy.S.Zero: c for c, rest in terms}
        if (stable := _in_bernstein_form(by_degree, variable, exact)) is not None:
            return stable
    _warn_of_cancelling()
    return expression
