"""A formula as one line of LaTeX, the way a journal sets it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import sympy
from sympy import Expr
from sympy.printing.latex import LatexPrinter

from .notation import digits, is_words, latex_name
from .order import ordered_factors, ordered_terms

_HIGH = re.compile(r"\\(frac|binom|sum|sqrt|left|begin)|\^\{[^}]*[-+\\]")
_LONGEST_DECIMAL = 15


def bracketed(latex: str) -> str:
    return rf"\left({latex}\right)" if _HIGH.search(latex) else f"({latex})"


class Product(NamedTuple):
    """A product as it is set: a sign, a fraction, and the factors that follow the fraction."""

    negative: bool
    above: list[Expr]
    below: list[Expr]
    after: list[Expr]


def _is_kernel(factor: Expr) -> bool:
    """Whether it is more than a rational function of symbols and roots."""
    powers = factor.atoms(sympy.Pow)
    calls = (call for call in factor.atoms(sympy.Function) if not _is_name(call))
    return any(x.exp.free_symbols for x in powers) or any(calls) or factor.has(sympy.Sum, sympy.E)


def _is_name(call: Expr) -> bool:
    return isinstance(call, sympy.core.function.AppliedUndef | sympy.binomial)


def _has_fraction(factor: Expr) -> bool:
    terms = sympy.Add.make_args(factor.as_base_exp()[0])
    has_sum = any(hasattr(call, "is_a_sum") for call in factor.atoms(sympy.Function))
    return has_sum or (len(terms) > 1 and any(product_of(term).below for term in terms))


def product_of(term: Expr, inline: bool = False) -> Product:
    """Exponentials and other high factors follow the fraction, unless it divides by such."""
    number, rest = term.as_coeff_Mul(rational=True)
    above, below = ([sympy.Integer(n)] if n != 1 else [] for n in (abs(number.p), number.q))
    for factor in sympy.Mul.make_args(rest) if rest != 1 else ():
        if factor.is_Pow and factor.exp.could_extract_minus_sign() and not factor.exp.is_Add:
            exponent = -factor.exp
            below.append(
                factor.base if exponent == 1 else sympy.Pow(factor.base, exponent, evaluate=False)
            )
        else:
            above.append(factor)
    above, below, after = ordered_factors(above), ordered_factors(below), []
    if below and not inline and not any(map(_is_kernel, below)):
        high = (x for x in above if _is_kernel(x) or _has_fraction(x))
        after = [x for x in high if not x.as_base_exp()[0].is_Symbol]
        if after == above and len(after) == 1 and after[0].is_Add and not _has_fraction(after[0]):
            after = []  # (a + b)/c is shorter than 1/c · (a + b).
        above = [x for x in above if x not in after]
    return Product(number < 0, above, below, after)


class JournalPrinter(LatexPrinter):  # type: ignore[misc]
    """It is made for given formulas, since their symbols decide how some signs are set."""

    def __init__(self, *formulas: Any) -> None:
        super().__init__()
        names = {x.name for each in formulas for x in getattr(each, "free_symbols", ())}
        # Two words side by side would read as one.
        self.times = r" \cdot " if any(map(is_words, names)) else " "
        self._e = r"\mathrm{e}" if "e" in names else "e"
        self._inline = False
        self.roots: dict[Expr, Expr] = {}
        """From a polynomial to the symbol for its roots. It is set from its highest power down."""
        self.radicals: set[Expr] = set()
        """Symbols that stand for radicals, and so come last in a sum."""

    @contextmanager
    def _with_slashes(self) -> Iterator[None]:
        """In an exponent, a built-up fraction would be too small to read."""
        before, self._inline = self._inline, True
        try:
            yield
        finally:
            self._inline = before

    def terms(self, total: Expr) -> list[Expr]:
        number, rest = total.as_coeff_Add()
        if self._inline and number.is_Integer and number > 0 and rest.is_Symbol:
            return [rest, number]  # x^(n + 1)
        variable = next((x for x in self.roots.values() if total.has(x)), None)
        falling = total in self.roots or (variable is not None and len(total.free_symbols) > 1)
        return ordered_terms(total, variable, falling, self.radicals)

    def signed(self, term: Expr, first: bool) -> str:
        """A term of a sum, with its sign."""
        written = str(self._print(term))
        if term.is_Add:
            written = bracketed(written)
        if written.startswith("-"):
            return written if first else f"- {written[1:]}"
        return written if first else f"+ {written}"

    def _over_one_denominator(self, total: Expr, always: bool) -> str | None:
        """(2a + b)/3, and (1 + √5)/2."""
        numbers, rests = zip(*(x.as_coeff_Mul(rational=True) for x in total.args), strict=True)
        common = sympy.ilcm(*(number.q for number in numbers))
        if (
            common == 1
            or len(rests) > 6
            or any(_is_kernel(x) or product_of(x).below for x in rests)
        ):
            return None
        has_root = any(not x.exp.is_Integer for x in total.atoms(sympy.Pow))
        if not (always or has_root or {number.q for number in numbers} == {common}):
            return None
        whole = sympy.Add(*(common * term for term in total.args))
        return self._fraction([whole], [sympy.Integer(common)])

    def _print_Add(self, total: Expr, order: object = None) -> str:  # noqa: N802
        if (fraction := self._over_one_denominator(total, always=False)) is not None:
            return fraction
        return " ".join(self.signed(term, not i) for i, term in enumerate(self.terms(total)))

    def factor(self, factor: Expr) -> str:
        """As it stands beside others."""
        written = str(self._print(factor))
        is_sum = factor.is_Add and (self._inline or not self._over_one_denominator(factor, False))
        is_open = is_sum or factor.is_Piecewise or written.startswith("-")
        is_sums = len(getattr(factor, "root_terms", lambda _: ())(sympy.Dummy())) > 1
        return bracketed(written) if is_open or is_sums else written

    def gap_before(self, written: str) -> str:
        """Two numbers side by side would read as one."""
        if re.match(r"[0-9]|\\frac\{[0-9]", written):
            return r" \cdot "
        return r" \, " if written.startswith(r"\Gamma") else self.times

    def side_by_side(self, factors: list[Expr], first: str = "") -> str:
        written = first
        for each in map(self.factor, factors):
            written += self.gap_before(each) + each if written else each
        return written or "1"

    def _fraction(self, above: list[Expr], below: list[Expr]) -> str:
        if self._inline:
            bottom = self.side_by_side(below)
            return f"{self.side_by_side(above)}/{bracketed(bottom) if below[1:] else bottom}"
        top, bottom = (
            self._print(each[0]) if len(each) == 1 else self.side_by_side(each)
            for each in (above, below)
        )
        return rf"\frac{{{top}}}{{{bottom}}}"

    def head(self, product: Product) -> str:
        """Its fraction, or its factors if it has none."""
        if product.below:
            return self._fraction(product.above, product.below)
        return self.side_by_side(product.above)

    def _print_Mul(self, term: Expr) -> str:  # noqa: N802
        number, rest = term.as_coeff_Mul(rational=True)
        if self._inline and (decimal := _exact_decimal(abs(number))) and not product_of(rest).below:
            written = self.side_by_side(product_of(rest).above if rest != 1 else [], decimal)
        elif self._inline and rest == 1 and (decimal := _exact_decimal(1 / abs(number))):
            written = f"1/{decimal}"
        else:
            product = product_of(term, self._inline)
            written = self.side_by_side(product.after, self.head(product))
        return f"-{written}" if number < 0 else written

    def _print_Rational(self, number: Expr) -> str:  # noqa: N802
        return digits(number.p) if number.q == 1 else self._print_Mul(number)

    def _print_Symbol(self, symbol: Expr, style: str = "plain") -> str:  # noqa: N802
        return latex_name(symbol.name)

    def _exponent(self, exponent: Expr) -> str:
        with self._with_slashes():
            return f"^{{{self._print(exponent)}}}"

    def _print_Pow(self, power: Expr) -> str:  # noqa: N802
        base, exponent = power.args
        if exponent.is_Rational and exponent < 0 and (exponent.q <= 2 or not base.is_Number):
            return self._print_Mul(power)
        if exponent is sympy.S.Half:
            return rf"\sqrt{{{self._print(base)}}}"
        written = base.is_Add and self._over_one_denominator(base, always=not exponent.is_Integer)
        written = written or str(self._print(base))
        is_call = re.fullmatch(r"\\(Gamma|binom|operatorname|m[ai][xn]).*", written.lstrip("{"))
        is_bare = base.is_Symbol or base is sympy.pi or (base.is_Integer and base >= 0)
        if not (is_bare or _is_name(base) or (base.is_Function and is_call)):
            written = bracketed(written)
        return written + self._exponent(exponent)

    def _print_ExpBase(self, call: Expr, exp: None = None) -> str:  # noqa: N802
        return self._e + self._exponent(call.args[0])

    def _print_Exp1(self, _: Expr, exp: None = None) -> str:  # noqa: N802
        return self._e

    def _print_log(self, call: Expr, exp: None = None) -> str:
        inside = call.args[0]
        written = self._print(inside)
        return (
            rf"\ln {written}"
            if (inside.is_Atom and not self._inline) or inside.is_Symbol
            else rf"\ln{bracketed(written)}"
        )

    def _print_gamma(self, call: Expr, exp: None = None) -> str:
        """Γ(1 + 1/2.137), and not Γ(3137/2137)."""
        inside = call.args[0]
        shape = _exact_decimal(1 / (inside - 1)) if inside.is_Rational and inside > 1 else ""
        return rf"\Gamma{bracketed(f'1 + 1/{shape}' if shape else self._print(inside))}"

    def _print_Max(self, call: Expr, exp: None = None) -> str:  # noqa: N802
        parts = map(self._print, sorted(call.args, key=sympy.default_sort_key))
        return f"\\{call.func.__name__.lower()}" + bracketed(r",\ ".join(parts))

    _print_Min = _print_Max  # noqa: N815

    def _print_Sum(self, total: Expr) -> str:  # noqa: N802
        ends = (map(self._print, limit) for limit in reversed(total.limits))
        signs = " ".join(rf"\sum_{{{i}={low}}}^{{{high}}}" for i, low, high in ends)
        return f"{signs} {self.factor(total.function)}"

    def _print_Function(self, call: Expr, exp: None = None) -> str:  # noqa: N802
        if not isinstance(call, sympy.core.function.AppliedUndef):
            return str(super()._print_Function(call))
        return latex_name(call.func.__name__) + bracketed(", ".join(map(self._print, call.args)))


def _exact_decimal(number: Expr) -> str:
    """2.137 for 2137/1000, which is how it was typed; "" for a plain fraction such as 1/1000."""
    places = next((n for n in range(_LONGEST_DECIMAL) if 10**n % number.q == 0), 0)
    if not places or number.p == 1 or number.q < 10:
        return ""
    shown = digits(number.p * 10**places // number.q).rjust(places + 1, "0")
    return f"{shown[:-places]}.{shown[-places:]}"


def latex(expression: Any) -> str:
    """An expression or a number as one line of LaTeX, for math mode."""
    return str(JournalPrinter(expression).doprint(expression))
