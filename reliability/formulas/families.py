"""Closed forms for a whole family of systems, with n left open."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import sympy

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, brief, flag, one_of, whole_number
from ...algebra.support.notation import latex, text
from ...algebra.support.polynomials import Expr
from ...algebra.support.precision import evalf
from ...algebra.support.progress import methods_show_progress
from ...systems.families.consecutive import RunRule
from ...systems.families.k_out_of_n import CountRule
from ...systems.structures.counted import kth_best
from ...systems.structures.thresholds import LineRule, deciding_levels, read_thresholds
from ..laws.binding import Components, bind, serves_any_number
from ..rings.arithmetic import Value
from ..rings.rows import shown
from .forms import read_symbol
from .series_in_n import ROOT, RationalSeries
from .transfer import undecided_series


class Recurrence(NamedTuple):
    """R(n) = Σ_i coefficients[i − 1] · R(n − i), after the `initial` values R(0), R(1), ..."""

    coefficients: tuple[Expr, ...]
    initial: tuple[Expr, ...]

    def _equations(self, write: Callable[[Expr], str]) -> list[str]:
        r, n = sympy.Function("R"), sympy.Symbol("n")
        rule = sympy.Add(*(c * r(n - i) for i, c in enumerate(self.coefficients, 1)))
        pairs = [(r(n), rule), *((r(i), value) for i, value in enumerate(self.initial))]
        return [f"{write(left)} = {write(right)}" for left, right in pairs]

    def __repr__(self) -> str:
        return "\n".join(self._equations(text))

    def _repr_latex_(self) -> str:
        body = r" \\ ".join(line.replace(" = ", " &= ", 1) for line in self._equations(latex))
        return rf"$\begin{{aligned}}{body}\end{{aligned}}$"


@methods_show_progress
class Family:
    """The reliabilities R_j(n) for every n, from `consecutive_family` or `k_out_of_n_family`.

    A line too short for its thresholds counts as it should: F works and G does not.
    """

    def __init__(
        self, k: Vector, kind: str, rule: Callable[[Vector], LineRule], components: Components
    ) -> None:
        self._k, self._kind, self._rule = k, kind, rule
        if not isinstance(components, Components) or not serves_any_number(components):
            raise InputError(
                f"a family needs iid(...), or markov(...) with one matrix: not {brief(components)}"
            )
        self._law = bind(kth_best(1, (len(k),) * 2), ("x1", "x2"), components, True, False)
        self._known: dict[int, RationalSeries] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_known": {}}  # flint's polynomials do not pickle.

    def _undecided(self, level: int | None) -> RationalSeries:
        """Of what dies away: R for an F system, and 1 − R for a G system."""
        if level is None and len(self._k) > 1:
            raise InputError(f"say which level: the family has levels 1..{len(self._k)}")
        j = whole_number(1 if level is None else level, "the level", 1, len(self._k))
        if j not in self._known:
            levels = deciding_levels(self._k, j, 1 if self._kind == "G" else -1)
            rows, start = self._law.transitions()
            rule = self._rule(tuple(self._k[each - 1] for each in levels))
            self._known[j] = undecided_series(rule, levels, rows, start, self._kind == "F")
        return self._known[j]

    def _series(self, level: int | None, below: bool = False) -> RationalSeries:
        series = self._undecided(level)
        return series if (self._kind == "G") == below else series.complement()

    def _fresh(self, given: str | Expr, what: str) -> Expr:
        symbol = read_symbol(given, what)
        if symbol.name in self._law.symbols:
            raise InputError(f"the probabilities already use {symbol}: give another {what}")
        return symbol

    def generating_function(self, level: int | None = None, z: str | Expr = "z") -> Expr:
        """The rational function Σ R_j(n) z^n, over n ≥ 0.

        >>> consecutive_family(2, iid(["q", "p"])).generating_function()
        (q*z + 1)/(-p*q*z**2 - p*z + 1)
        """
        return self._series(level).function(self._fresh(z, "z"))

    def recurrence(self, level: int | None = None) -> Recurrence:
        """The shortest linear recurrence of R_j(n), with its initial values.

        >>> consecutive_family(2, iid(["1 - p", "p"])).recurrence()
        R(n) = p*R(n - 1) + (-p**2 + p)*R(n - 2)
        R(0) = 1
        R(1) = 1
        """
        series = self._series(level)
        return Recurrence(
            *(tuple(map(series.arithmetic.result, part)) for part in series.recurrence())
        )

    def formula(self, level: int | None = None, n: str | Expr = "n") -> Expr:
        """R_j(n) as a finite sum of powers, times polynomials in n.

        >>> k_out_of_n_family(2, iid(["q", "p"])).formula()
        -q**n*(n*p/q + 1) + 1
        """
        undecided = self._undecided(level).formula(self._fresh(n, "n"))
        return undecided if self._kind == "F" else 1 - undecided

    def decay_rate(self, level: int | None = None) -> Expr:
        """The λ with R_j(n) ≈ C·λ^n for long F systems; for G systems, 1 − R_j(n) falls so.

        It is exact: the largest root of the recurrence's characteristic polynomial.

        >>> consecutive_family(2, iid([0.5, 0.5])).decay_rate()
        1/4 + sqrt(5)/4
        """
        series, roots = self._undecided(level), [sympy.S.Zero]
        factors = [
            series.arithmetic.result(factor) for factor, _ in series.characteristic_factors()
        ]
        polynomials = [sympy.Poly(factor, ROOT) for factor in factors]
        for polynomial in polynomials:
            if polynomial.domain in (sympy.ZZ, sympy.QQ):
                roots += polynomial.real_roots()[-1:]
            elif polynomial.degree() == 1:
                roots.append(-polynomial.TC())
            elif polynomial.degree() == 2 and sum(f.degree() > 1 for f in polynomials) == 1:
                _, b, c = polynomial.all_coeffs()
                roots.append(-b / 2 + sympy.sqrt(sympy.expand(b * b - 4 * c)) / 2)
            else:
                equation = shown(polynomial.as_expr().xreplace({ROOT: sympy.Symbol("x")}))
                raise InputError(
                    f"the decay rate needs rational numbers: it is a root of {equation}"
                )
        symbolic = [root for root in roots if root.free_symbols]
        largest = max(root for root in roots if not root.free_symbols)
        candidates = symbolic if symbolic and largest == 0 else [*symbolic, largest]
        return sympy.Max(*candidates, evaluate=False)

    def _value(self, n: int, level: int | None, below: bool, digits: int | None) -> Value:
        if self._law.symbols:
            raise InputError(f"a value needs numbers for {', '.join(self._law.symbols)}")
        places = 17 if digits is None else whole_number(digits, "digits", 1, 10_000)
        value = self._series(level, below).value(whole_number(n, "n", 0, 10**100), places)
        if digits is None:
            return float(value)
        mantissa, exponent = map(int, value.mid().man_exp())
        power = sympy.Float(2, places + 120) ** exponent
        return evalf(sympy.Float(sympy.Integer(mantissa), places + 20) * power, places)

    def reliability(self, n: int, level: int | None = None, *, digits: int | None = None) -> Value:
        """R_j(n) as a float, or as a sympy Float with `digits` digits, which cannot underflow.

        >>> consecutive_family(2, iid([1e-5, 0.99999])).reliability(10**9, digits=12)
        0.904838322942
        """
        return self._value(n, level, False, digits)

    def unreliability(
        self, n: int, level: int | None = None, *, digits: int | None = None
    ) -> Value:
        """1 − R_j(n), with all its digits however small it is.

        >>> consecutive_family(3, iid([1e-20, 1])).unreliability(10**9, digits=5)
        1.0000e-51
        """
        return self._value(n, level, True, digits)

    def __repr__(self) -> str:
        return f"Family of {self._kind} systems with k = {brief(list(self._k))}, for every n"


def consecutive_family(
    k: int | Sequence[int],
    components: Components,
    kind: str = "F",
    circular: bool = False,
    *,
    max_state: int | None = None,
) -> Family:
    """The consecutive k-out-of-n systems for all n, with `iid` or homogeneous `markov` components.

    >>> consecutive_family(2, iid([0.5, 0.5])).reliability(3)
    0.625
    """
    kind, circular = one_of(kind, "kind", "FG"), flag(circular, "circular")
    thresholds = read_thresholds(k, None, max_state)
    return Family(thresholds, kind, partial(RunRule, kind=kind, circular=circular), components)


def k_out_of_n_family(
    k: int | Sequence[int], components: Components, kind: str = "G", *, max_state: int | None = None
) -> Family:
    """The k-out-of-n systems for all n, with `iid` or homogeneous `markov` components.

    >>> k_out_of_n_family(1, iid(["1 - p", "p"])).formula()
    1 - (1 - p)**n
    """
    kind = one_of(kind, "kind", "GF")
    return Family(
        read_thresholds(k, None, max_state), kind, partial(CountRule, kind=kind), components
    )
