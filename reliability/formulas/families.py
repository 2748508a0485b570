"""Closed forms for a whole family of systems, with n left open."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol

import sympy

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, brief, flag, one_of, whole_number
from ...algebra.support.misuse import explains_misuse
from ...algebra.support.polynomials import Expr
from ...algebra.support.precision import evalf
from ...algebra.support.progress import methods_show_progress
from ...algebra.support.results import as_result
from ...algebra.typesetting.layout import equation_rows
from ...algebra.typesetting.lines import aligned
from ...algebra.typesetting.notation import text
from ...algebra.typesetting.printer import latex
from ...systems.families.consecutive import RunRule
from ...systems.families.k_out_of_n import CountRule
from ...systems.structures.counted import kth_best
from ...systems.structures.thresholds import LineRule, deciding_levels, read_thresholds
from ..components.binding import Components, best_state_in, bind, for_any_number
from ..components.calls import RowLike
from ..laws.law import Law
from ..rings.arithmetic import Value
from ..rings.quotients import cancelled
from ..rings.rows import as_expression, shown, total
from ..rings.shapes import shaped
from .finite_sums import k_out_of_n_f, k_out_of_n_g, no_run
from .forms import read_symbol
from .series_in_n import ROOT, RationalSeries
from .transfer import undecided_series


class Recurrence(NamedTuple):
    """R(n) = Σ_i coefficients[i − 1] · R(n − i), after the `initial` values R(0), R(1), ..."""

    coefficients: tuple[Expr, ...]
    """Of R(n − 1), R(n − 2), ..."""
    initial: tuple[Expr, ...]
    """The values before the recurrence holds."""

    def _equations(self, coefficients: Iterable[Expr]) -> list[tuple[Expr, Expr]]:
        r, n = sympy.Function("R"), sympy.Symbol("n")
        rule = sympy.Add(*(c * r(n - i) for i, c in enumerate(coefficients, 1)))
        return [(r(n), rule), *((r(i), value) for i, value in enumerate(self.initial))]

    def __repr__(self) -> str:
        equations = self._equations(self.coefficients)
        return "\n".join(f"{text(left)} = {text(right)}" for left, right in equations)

    def _repr_latex_(self) -> str:
        equations = self._equations(map(cancelled, self.coefficients))
        rows = equation_rows([(latex(left), right) for left, right in equations])
        return f"${aligned(rows)}$"


class Source(Protocol):
    """What a family is made of."""

    @property
    def max_level(self) -> int: ...

    def undecided(self, law: Law, level: int) -> tuple[RationalSeries, bool]:
        """The series of what dies away, and whether that is R; if not, it is 1 − R."""

    def size(self, n: int) -> int:
        """The number of components at that n."""

    def finite_sum(self, law: Law, level: int, n: Expr) -> Expr | None:
        """R_j(n) as a sum of binomials, if one is known."""

    def description(self) -> str: ...


class _Thresholds(NamedTuple):
    k: Vector
    kind: str
    circular: bool | None
    """None for k-out-of-n, where the places do not matter."""

    @property
    def max_level(self) -> int:
        return len(self.k)

    def _deciding(self, level: int) -> tuple[Vector, Vector]:
        """The levels that decide this one, and their thresholds."""
        levels = deciding_levels(self.k, level, 1 if self.kind == "G" else -1)
        return levels, tuple(self.k[each - 1] for each in levels)

    def undecided(self, law: Law, level: int) -> tuple[RationalSeries, bool]:
        (levels, k), fails = self._deciding(level), self.kind == "F"
        rule: LineRule = (
            CountRule(k, self.kind)
            if self.circular is None
            else RunRule(k, self.kind, self.circular)
        )
        return undecided_series(rule, levels, law, fails), fails

    def size(self, n: int) -> int:
        return n

    def finite_sum(self, law: Law, level: int, n: Expr) -> Expr | None:
        levels, k = self._deciding(level)
        if not law.independent or self.circular or (self.circular is not None and len(k) > 1):
            return None
        (row,), _ = law.rows_in_line()
        groups = [as_expression(total(row[a:b])) for a, b in pairwise([0, *levels, None])]
        if self.circular is None:
            return (k_out_of_n_g if self.kind == "G" else k_out_of_n_f)(k, groups, n)
        failed, working = map(shaped, groups)
        if self.kind == "G":
            return 1 - no_run(k[0], failed, working, n)
        return no_run(k[0], working, failed, n)

    def description(self) -> str:
        return f"{self.kind} systems with k = {brief(list(self.k))}"


def law_for_any_n(given: Components | RowLike, best: int | None = None) -> Law:
    """By default, the components themselves say how many states they have."""
    components = for_any_number(given)
    pair = kth_best(1, (best or best_state_in(components),) * 2)
    return bind(pair, ("x1", "x2"), components, True, False)


@methods_show_progress
class Family:
    """The reliabilities R_j(n) for every n, from `consecutive_family`, `rule_family` or their kin.

    A line too short for its thresholds counts as it should: F works and G does not.
    """

    def __init__(self, source: Source, law: Law) -> None:
        self._source, self._law = source, law
        self._known: dict[int, tuple[RationalSeries, bool]] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_known": {}}  # flint's polynomials do not pickle.

    def _read_level(self, level: int | None) -> int:
        top = self._source.max_level
        if level is None and top > 1:
            raise InputError(f"say which level: the family has levels 1..{top}")
        return whole_number(1 if level is None else level, "the level", 1, top)

    def _undecided(self, level: int | None) -> tuple[RationalSeries, bool]:
        j = self._read_level(level)
        if j not in self._known:
            self._known[j] = self._source.undecided(self._law, j)
        return self._known[j]

    def _series(self, level: int | None, below: bool = False) -> RationalSeries:
        series, is_reliability = self._undecided(level)
        return series if is_reliability != below else series.complement()

    def _fresh(self, given: str | Expr, what: str) -> Expr:
        symbol = read_symbol(given, what)
        if symbol.name in self._law.symbols:
            raise InputError(f"the probabilities already use {symbol}: give another {what}")
        return symbol

    def generating_function(self, level: int | None = None, z: str | Expr = "z") -> Expr:
        """The rational function Σ R_j(n) z^n, over n ≥ 0.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        z : str or Symbol
            The variable.

        Returns
        -------
        Expr

        Raises
        ------
        InputError
            The level is missing or out of range, or the probabilities already use that symbol.
        LimitError
            The rule has too many states.

        Examples
        --------
        >>> consecutive_family(2, iid(["q", "p"])).generating_function()
        (q*z + 1)/(-p*q*z**2 - p*z + 1)
        """
        return self._series(level).function(self._fresh(z, "z"))

    def recurrence(self, level: int | None = None) -> Recurrence:
        """The shortest linear recurrence of R_j(n), with its initial values.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        Recurrence

        Raises
        ------
        InputError
            The level is missing or out of range.
        LimitError
            The rule has too many states.

        Examples
        --------
        >>> consecutive_family(2, iid(["1 - p", "p"])).recurrence()
        R(n) = p*R(n - 1) + (-p**2 + p)*R(n - 2)
        R(0) = 1
        R(1) = 1
        """
        series = self._series(level)
        return Recurrence(
            *(tuple(map(series.arithmetic.verbatim, part)) for part in series.recurrence())
        )

    def formula(
        self, level: int | None = None, n: str | Expr = "n", *, form: str = "powers"
    ) -> Expr:
        """R_j(n) in closed form, for every whole n ≥ 0.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        n : str or Symbol
            The variable.
        form : {"powers", "sum"}
            The first is a sum of n-th powers, times polynomials in n. The second is a `Sum` of
            binomials with no root: for k-out-of-n systems, and consecutive lines with one deciding
            threshold, of `iid` components.

        Returns
        -------
        Expr
            A `Piecewise` if the first few n are exceptions. Where two of its bases are equal, it
            may have no value: then make the family with the numbers.

        Raises
        ------
        InputError
            The level is missing or out of range, the probabilities already use that symbol, or no
            such sum is known.

        Examples
        --------
        >>> k_out_of_n_family(2, iid(["q", "p"])).formula()
        -n*p*q**(n - 1) - q**n + 1
        >>> k_out_of_n_family(2, iid(["q", "p"])).formula(form="sum")
        Sum(p**i*q**(-i + n)*binomial(n, i), (i, 2, n))
        """
        size = self._fresh(n, "n")
        if one_of(form, "form", ["powers", "sum"]) == "sum":
            return self._finite_sum(self._read_level(level), size)
        series, is_reliability = self._undecided(level)
        general, first = series.formula(size)
        if not is_reliability:
            general, first = 1 - general, [1 - value for value in first]
        values = [*first, general]
        changes = [i for i in range(1, len(values)) if values[i] != values[i - 1]]
        cases = [(values[i], size >= i) for i in reversed(changes)]
        return shaped(sympy.Piecewise(*cases, (values[0], True)))

    def _finite_sum(self, level: int, n: Expr) -> Expr:
        found = self._source.finite_sum(self._law, level, n)
        if found is None:
            raise InputError(
                "relideal finds a sum only for k-out-of-n systems, and consecutive lines with one "
                'deciding threshold, of iid(...) components: use form="powers"'
            )
        return as_result(found)

    def decay_rate(self, level: int | None = None) -> Expr:
        """The λ with R_j(n) ≈ C·λ^n for long F systems; for G systems, 1 − R_j(n) falls so.

        It is exact: the largest root of the recurrence's characteristic polynomial.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        Expr

        Raises
        ------
        InputError
            The level is missing or out of range, or with symbols the root's equation has a degree
            above 2.

        Examples
        --------
        >>> consecutive_family(2, iid([0.5, 0.5])).decay_rate()
        1/4 + sqrt(5)/4
        """
        series, roots = self._undecided(level)[0], [sympy.S.Zero]
        factors = map(series.arithmetic.ring.expression, series.characteristic_factors())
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
        return as_result(sympy.Max(*candidates, evaluate=False))

    def _value(
        self, n: int, level: int | None, below: bool, digits: int | None, exact: bool
    ) -> Value:
        size = whole_number(n, "n", 0, 10**100)
        if flag(exact, "exact"):
            if digits is not None:
                raise InputError("give `digits` or exact=True, not both")
            series = self._series(level, below)
            return series.arithmetic.result_among(series.term(size), self._source.size(size))
        if self._law.symbols:
            raise InputError(
                f"a value needs numbers for {', '.join(self._law.symbols)}; "
                "exact=True gives the polynomial"
            )
        places = 17 if digits is None else whole_number(digits, "digits", 1, 10_000)
        value = self._series(level, below).value(size, places)
        if digits is None:
            return float(value)
        mantissa, exponent = map(int, value.mid().man_exp())
        power = sympy.Float(2, places + 120) ** exponent
        return evalf(sympy.Float(sympy.Integer(mantissa), places + 20) * power, places)

    def reliability(
        self, n: int, level: int | None = None, *, digits: int | None = None, exact: bool = False
    ) -> Value:
        """R_j(n), for any one n.

        Parameters
        ----------
        n : int
            The number of components, or of a strip's copies.
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        digits : int, optional
            With it, the result has that many digits, and cannot underflow.
        exact : bool
            Whether to give the exact value, or with symbols the polynomial.

        Returns
        -------
        float, sympy.Float or Expr

        Raises
        ------
        InputError
            The level or n is out of range, or the probabilities hold symbols and it is not exact.
        LimitError
            The exact value is too long.

        Examples
        --------
        >>> consecutive_family(2, iid([1e-5, 0.99999])).reliability(10**9, digits=12)
        0.904838322942
        >>> consecutive_family(2, iid(["1 - p", "p"])).reliability(4, exact=True)
        -2*p**3 + 3*p**2
        """
        return self._value(n, level, False, digits, exact)

    def unreliability(
        self, n: int, level: int | None = None, *, digits: int | None = None, exact: bool = False
    ) -> Value:
        """1 − R_j(n), with all its digits however small it is.

        Parameters
        ----------
        n : int
            The number of components, or of a strip's copies.
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        digits : int, optional
            With it, the result has that many digits, and cannot underflow.
        exact : bool
            Whether to give the exact value, or with symbols the polynomial.

        Returns
        -------
        float, sympy.Float or Expr

        Raises
        ------
        InputError
            The level or n is out of range, or the probabilities hold symbols and it is not exact.
        LimitError
            The exact value is too long.

        Examples
        --------
        >>> consecutive_family(3, iid([1e-20, 1])).unreliability(10**9, digits=5)
        1.0000e-51
        """
        return self._value(n, level, True, digits, exact)

    def __repr__(self) -> str:
        return f"Family of {self._source.description()}, for every n"


@explains_misuse
def consecutive_family(
    k: int | Sequence[int],
    components: Components | RowLike,
    kind: str = "F",
    circular: bool = False,
    *,
    max_state: int | None = None,
) -> Family:
    """The consecutive k-out-of-n systems, for every n.

    Parameters
    ----------
    k : int or list of int
        The threshold of each level 1..M, or one for all levels.
    components : number, row or Components
        One for all: a chance of working, a row, `iid`, `tails`, `failures`, or `markov` with one
        matrix.
    kind : {"F", "G"}
        As in `consecutive`.
    circular : bool
        Whether the last component is a neighbour of the first.
    max_state : int, optional
        The best state M, if one threshold serves all levels; by default 1.

    Returns
    -------
    Family

    Raises
    ------
    InputError
        A threshold is invalid, or the components do not serve every n.

    Examples
    --------
    >>> consecutive_family(2, iid([0.5, 0.5])).reliability(3)
    0.625
    """
    kind, circular = one_of(kind, "kind", "FG"), flag(circular, "circular")
    thresholds = read_thresholds(k, None, max_state)
    source = _Thresholds(thresholds, kind, circular)
    return Family(source, law_for_any_n(components, source.max_level))


@explains_misuse
def k_out_of_n_family(
    k: int | Sequence[int],
    components: Components | RowLike,
    kind: str = "G",
    *,
    max_state: int | None = None,
) -> Family:
    """The k-out-of-n systems, for every n.

    Parameters
    ----------
    k : int or list of int
        The threshold of each level 1..M, or one for all levels.
    components : number, row or Components
        One for all: a chance of working, a row, `iid`, `tails`, `failures`, or `markov` with one
        matrix.
    kind : {"G", "F"}
        As in `k_out_of_n`.
    max_state : int, optional
        The best state M, if one threshold serves all levels; by default 1.

    Returns
    -------
    Family

    Raises
    ------
    InputError
        A threshold is invalid, or the components do not serve every n.

    Examples
    --------
    >>> k_out_of_n_family(1, iid(["1 - p", "p"])).formula()
    1 - (1 - p)**n
    """
    kind = one_of(kind, "kind", "GF")
    source = _Thresholds(read_thresholds(k, None, max_state), kind, None)
    return Family(source, law_for_any_n(components, source.max_level))
