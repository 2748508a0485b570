"""R(n) as a finite sum of binomials, with no root.

For k-out-of-n, the levels that decide cut the states into groups. `groups` has a component's
chance of each, from the worst up, and `k` the thresholds of those levels.
"""

from collections.abc import Sequence
from itertools import pairwise

import sympy
from sympy import Sum, binomial

from ...algebra.support.polynomials import Expr
from ...algebra.typesetting.notation import fresh_symbol
from ..rings.shapes import shaped


def _power(chance: Expr, count: Expr) -> Expr:
    """A negative power of 0 would spoil a term that is 0."""
    return chance ** (abs(count) if chance == 0 else count)


def _multinomial(
    chances: Sequence[Expr], lows: Sequence[Expr], highs: Sequence[Expr], n: Expr
) -> Expr:
    """That each count lies in its range, where i_l components are in the l-th group or later.

    A binomial is 0 where a count passes the one before. sympy could not sum with that for a limit.
    """
    names = ["i"] if len(lows) == 1 else [f"i{place}" for place in range(1, len(lows) + 1)]
    counts, chances = [fresh_symbol(x, n, *chances) for x in names], list(map(shaped, chances))
    steps = zip(pairwise([n, *counts]), chances, strict=False)
    term = sympy.Mul(*(binomial(a, b) * _power(chance, a - b) for (a, b), chance in steps))
    return Sum(term * chances[-1] ** counts[-1], *list(zip(counts, lows, highs, strict=True))[::-1])


def k_out_of_n_g(k: Sequence[int], groups: Sequence[Expr], n: Expr) -> Expr:
    """It fails if, at every level, too few components reach it."""
    if len(k) == 1:
        return _multinomial(groups, k, [n], n)
    return 1 - _multinomial(groups, [0] * len(k), [each - 1 for each in k], n)


def k_out_of_n_f(k: Sequence[int], groups: Sequence[Expr], n: Expr) -> Expr:
    """A term for each level: that it is the first with fewer than its k components below it."""
    terms = []
    for last in range(len(k)):
        chances = [sympy.Add(*groups[last + 1 :]), *groups[last::-1]]
        lows = k[:last][::-1]
        highs = [k[last] - 1] * (last + 1)
        terms.append(_multinomial(chances, [*(lows[:1] or [0]), *lows], highs, n))
    return sympy.Add(*terms)


def no_run(k: int, p: Expr, q: Expr, n: Expr) -> Expr:
    """That a line of n has no k neighbours that are all marked, each with the chance q = 1 − p.

    For k = 2, there are C(n − i + 1, i) ways to mark i of them. In general it is de Moivre's
    A(n) − q^k A(n − k), with A(m) = Σ_i (−1)^i C(m − ik, i) (p q^k)^i: the coefficients of the
    generating function (1 − q^k z^k)/(1 − z + p q^k z^(k + 1)).
    """
    if k == 1:
        return p**n
    i = fresh_symbol("i", n, p, q)
    if k == 2:
        return Sum(binomial(n - i + 1, i) * q**i * p ** (n - i), (i, 0, n))

    def alternating(m: Expr) -> Expr:
        term = (-1) ** i * binomial(m - i * k, i) * p**i * q ** (k * i)
        return Sum(term, (i, 0, sympy.floor(m / (k + 1))))

    return alternating(n) - q**k * alternating(n - k)
