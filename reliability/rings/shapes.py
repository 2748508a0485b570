"""The last stage of every closed form: lowest terms, grouped and factored.

A formula is a sum of terms, each a *coefficient* times a *kernel*. A coefficient is a rational
function of the symbols. A kernel is a product of all else: exponentials, n-th powers, gamma
functions. Of the equal forms that this module tries, the shortest is the result. All the algebra
is done in flint.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from functools import cache, reduce
from itertools import product

import sympy
from flint import fmpq_mpoly

from ...algebra.support.budget import current_limits, limits, require_within
from ...algebra.support.errors import LimitError
from ...algebra.support.gammas import with_our_gammas
from ...algebra.support.polynomials import Expr
from ...algebra.support.rationals import common_unit
from ...algebra.support.results import as_result
from ...algebra.support.roots import SumOverRoots
from .coefficients import Factors, forms_of_sum, length, shortest, shortest_product
from .expressions import exponential
from .quotients import Field, Quotient, coefficients_of

MOST_TERMS = 2000
"""Nobody reads a longer formula, so it is left as it comes."""
_HIGHEST_DEGREE, _HIGHEST_POWER, _MOST_KERNELS = 200, 100, 64
_WHAT = "the closed form"


def shaped(formula: Expr, *, by: Collection[Expr] = (), equal: Expr | None = None) -> Expr:
    """The formula as a result, in its shortest form. A polynomial in the symbols is expanded.

    Powers of the symbols `by` are kernels too. `equal` is the same formula as a product, if
    that is known.
    """
    if isinstance(formula, sympy.Piecewise):
        pieces = ((shaped(piece, by=by), condition) for piece, condition in formula.args)
        return as_result(sympy.Piecewise(*pieces))
    formula = with_our_gammas(formula)
    if formula.is_Atom or _is_too_long(formula):
        return as_result(formula)
    shaper = _Shaper(by)
    with limits(terms=min(current_limits().terms, MOST_TERMS)):
        forms = [_attempt(shaper.whole, formula) or formula]
        if equal is not None and (other := _attempt(shaper.by_factors, with_our_gammas(equal))):
            forms.append(other)
    terms = map(_with_powers_merged, sympy.Add.make_args(shortest(forms)))
    return as_result(_without_leading_minus(sympy.Add(*terms)))


def _is_too_long(formula: Expr) -> bool:
    terms, waiting = 0, [formula]
    while waiting and terms <= MOST_TERMS:
        part = waiting.pop()
        if part.is_Add or part.is_Mul or part.is_Pow:
            terms += (len(part.args) - 1) * part.is_Add
            waiting += part.args
    return terms > MOST_TERMS


def _with_powers_merged(term: Expr) -> Expr:
    """η^(1 − β)/η as η^(−β)."""
    powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(term)]
    exponents: dict[Expr, Expr] = defaultdict(int)
    for base, exponent in powers:
        exponents[base] += exponent
    if all(base.is_number or exponents[base] == exponent for base, exponent in powers):
        return term
    merged = (base**exponent for base, exponent in exponents.items() if not base.is_number)
    return sympy.Mul(*merged, *(x for x in term.args if x.as_base_exp()[0].is_number))


def _without_leading_minus(formula: Expr) -> Expr:
    """(x − 1)/y for −(1 − x)/y."""
    number, factors = formula.as_coeff_mul()
    differences = [
        x for x in factors if x.is_Add and any(y.could_extract_minus_sign() for y in x.args)
    ]
    if number > 0 or not differences:
        return formula
    return sympy.Mul(-number, *(-x if x is differences[0] else x for x in factors))


def _attempt(form: Callable[[Expr], Expr | None], formula: Expr) -> Expr | None:
    with suppress(LimitError):
        return form(formula)
    return None


def _is_exponential(factor: Expr) -> bool:
    return factor.as_base_exp()[0] is sympy.E


def _is_whole_power(factor: Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Integer and abs(factor.exp) <= _HIGHEST_POWER)


@cache
def _exponent_terms(power: Expr) -> tuple[tuple[Expr, Expr], ...]:
    """Of an exponential: the pairs (number, rest) whose products add up to its exponent."""
    terms = sympy.Add.make_args(sympy.expand_mul(power.as_base_exp()[1]))
    return tuple(term.as_coeff_Mul(rational=True) for term in terms)


def _merged(exponentials: Iterable[Expr]) -> Expr:
    """Their product as one, with its exponent factored."""
    exponent = sympy.Add(*(c * rest for each in exponentials for c, rest in _exponent_terms(each)))
    if exponent.is_Add and exponent.free_symbols:
        field = Field([exponent])
        exponent = shortest([sympy.Mul(*field.factors(field.number(exponent))), exponent])
    return exponential(exponent, _WHAT)


class _Shaper:
    def __init__(self, by: Collection[Expr]) -> None:
        self._by = by
        self._is_rational = cache(self._find_is_rational)
        self._merged = cache(_merged)

    def _find_is_rational(self, part: Expr) -> bool:
        """Whether it can stand in a coefficient. C(n, k) is a polynomial in n."""
        if part.is_Add or part.is_Mul:
            return all(map(self._is_rational, part.args))
        if part.is_Pow and part.exp.is_Integer:
            return self._is_rational(part.base)
        return bool(part.is_Rational or part.func is sympy.binomial) or (
            part.is_Symbol and part not in self._by
        )

    def whole(self, formula: Expr) -> Expr:
        if self._is_rational(formula):
            return shortest_product(forms_of_sum(sympy.Add.make_args(formula), expanded=True))
        factored = _attempt(self._factored, formula)
        if self._divides_by_kernels(formula):
            return factored or self.by_factors(formula) or formula
        grouped = self._grouped(formula)
        return grouped if factored is None else shortest([grouped, factored])

    def _divides_by_kernels(self, formula: Expr) -> bool:
        parts = (x for term in sympy.Add.make_args(formula) for x in sympy.Mul.make_args(term))
        bottoms = (x.base for x in parts if _is_whole_power(x) and x.exp < 0)
        return any(bottom.is_Add and not self._is_rational(bottom) for bottom in bottoms)

    def by_factors(self, formula: Expr) -> Expr | None:
        """A product with each of its sums in shape. None if it is no product."""
        if formula.is_Add:
            return None
        factors = []
        for factor in sympy.Mul.make_args(formula):
            base, exponent = factor.as_base_exp() if _is_whole_power(factor) else (factor, 1)
            found = (_attempt(self.whole, base) or base) if base.is_Add else base
            factors += [x**exponent for x in sympy.Mul.make_args(found)]
        return self._product(factors)

    def _product(self, factors: Factors) -> Expr:
        """With one exponential. Taken out of a single sum, it would only hide the rates."""
        exponentials, others = sympy.sift(factors, _is_exponential, binary=True)
        varying = [x for x in others if x.has(sympy.exp)]
        if exponentials and len(varying) == 1 and varying[0].is_Add:
            others.remove(varying[0])
            return sympy.Mul(*others, self._grouped(sympy.Mul(*exponentials, *varying)))
        return sympy.Mul(*others, self._merged(tuple(exponentials)))

    def _terms(self, formula: Expr) -> list[Expr]:
        """With the sums that hold kernels multiplied out."""
        if self._is_rational(formula):
            return [formula]
        if formula.is_Add:
            return [term for part in formula.args for term in self._terms(part)]
        if formula.is_Mul:
            factors = formula.args
        elif _is_whole_power(formula) and formula.exp > 0 and formula.base.is_Add:
            factors = (formula.base,) * int(formula.exp)
        else:
            return [formula]
        sums, singles = sympy.sift(map(self._terms, factors), lambda x: len(x) > 1, binary=True)
        terms = [sympy.Mul(*(single for (single,) in singles)) if sums else formula]
        for own in sums:
            require_within("terms", len(terms) * len(own), "terms")
            terms = list(sympy.Add.make_args(sympy.Add(*(a * b for a, b in product(terms, own)))))
        return terms

    def _split(self, term: Expr) -> tuple[Expr, Expr, Expr]:
        """Its coefficient, its product of square roots, and the rest of its kernel."""
        coefficient, roots, rest = [], [], []
        for factor in sympy.Mul.make_args(term):
            base, exponent = factor.as_base_exp()
            if self._is_rational(factor):
                coefficient.append(factor)
            elif exponent.is_Rational and exponent.q == 2 and self._is_rational(base):
                coefficient.append(base ** (exponent - sympy.S.Half))
                roots.append(sympy.sqrt(base))
            else:
                rest.append(factor)
        exponentials, others = sympy.sift(rest, _is_exponential, binary=True)
        kernel = sympy.Mul(*others, self._merged(tuple(exponentials)))
        return sympy.Mul(*coefficient), sympy.Mul(*roots), kernel

    def _with_root_sums_added(self, terms: list[Expr]) -> list[Expr]:
        """Sums over the same roots are linear in their numerators, and so make one."""
        tops: dict[tuple[Expr, ...], list[Expr]] = defaultdict(list)
        x, others = sympy.Dummy(), []
        for term in terms:
            plain, rest = sympy.sift(sympy.Mul.make_args(term), self._is_rational, binary=True)
            if len(rest) == 1 and isinstance(rest[0], SumOverRoots):
                top, *same = rest[0].args
                own = (sympy.Mul(*plain, c, x**i) for i, c in enumerate(top))
                tops[rest[0].func, *same] += own
            else:
                others.append(term)
        for (kind, *same), parts in tops.items():
            content, top = _content_and_coefficients(sympy.Add(*parts), x)
            others.append(content * kind(top, *same))
        return others

    def _grouped(self, formula: Expr) -> Expr:
        """One term for each kernel, with its coefficient factored."""
        groups: dict[Expr, dict[Expr, list[Expr]]] = defaultdict(lambda: defaultdict(list))
        terms = self._with_root_sums_added(self._terms(formula))
        for coefficient, root, kernel in map(self._split, terms):
            groups[kernel][root].append(coefficient)
        return sympy.Add(
            *(shortest_product(_with_roots(parts), kernel) for kernel, parts in groups.items())
        )

    def _kernels(self, formula: Expr) -> set[Expr]:
        if formula.is_Add or formula.is_Mul:
            return set().union(*map(self._kernels, formula.args))
        if self._is_rational(formula):
            return set()
        return self._kernels(formula.base) if _is_whole_power(formula) else {formula}

    def _factored(self, formula: Expr) -> Expr | None:
        """As a quotient of polynomials in its kernels, factored."""
        kernels = sorted(self._kernels(formula), key=sympy.default_sort_key)
        if len(kernels) > _MOST_KERNELS:
            return None
        monomials, meanings = _as_monomials(kernels)
        rational = formula.xreplace(monomials)
        field = Field([rational], last=list(meanings))
        factors = []
        for factor in field.factors(field.number(rational)):
            base, exponent = factor.as_base_exp() if factor.is_Pow else (factor, 1)
            base = base.xreplace(meanings)
            factors.append((self._grouped(base) if base.is_Add else base) ** exponent)
        return self._product(factors)


def _content_and_coefficients(polynomial: Expr, x: Expr) -> tuple[Expr, tuple[Expr, ...]]:
    """The factor in other symbols that its coefficients share, and what is left of them."""
    field = Field([polynomial], [x])
    value = field.number(polynomial)
    if not value:
        return sympy.S.Zero, (sympy.S.Zero,)
    parts = coefficients_of(value.top)
    common = reduce(fmpq_mpoly.gcd, parts, value.top * 0)
    if common.is_constant() and value.bottom.is_constant():
        common = value.bottom
    if parts[-1].leading_coefficient() < 0:
        common = -common
    top = tuple(field.result(Quotient(part, common)) for part in parts)
    return field.result(Quotient(common, value.bottom)), top


def _as_monomials(kernels: Sequence[Expr]) -> tuple[dict[Expr, Expr], dict[Expr, Expr]]:
    """Each kernel as a monomial in new symbols, and what each of those stands for.

    exp(−2λt) and exp(−(λ + μ)t) are x² and x·y. That is for exponents that are small multiples of
    the same parts; any other kernel is a symbol of its own.
    """
    exponentials = list(filter(_is_exponential, kernels))
    multiples: dict[Expr, list[Expr]] = defaultdict(list)
    for number, rest in (pair for each in exponentials for pair in _exponent_terms(each)):
        multiples[rest].append(number)
    units = {rest: common_unit(x) * sympy.sign(x[0]) for rest, x in multiples.items()}
    degrees = (number / units[rest] for rest, each in multiples.items() for number in each)
    if not all(0 < degree <= _HIGHEST_DEGREE for degree in degrees):
        exponentials, units = [], {}
    symbols = {rest: sympy.Dummy() for rest in units}
    meanings = {symbols[rest]: exponential(unit * rest, _WHAT) for rest, unit in units.items()}
    monomials = {
        each: sympy.Mul(*(symbols[x] ** (c / units[x]) for c, x in _exponent_terms(each)))
        for each in exponentials
    }
    for kernel in kernels:
        if kernel not in monomials:
            monomials[kernel] = symbol = sympy.Dummy()
            meanings[symbol] = kernel
    return monomials, meanings


def _times_root(coefficients: Sequence[Expr], root: Expr) -> Expr:
    """c·√D, or (c·D)/√D if that is shorter."""
    forms = [shortest_product(forms_of_sum(coefficients), root)]
    if root.free_symbols:
        raised = [each * root**2 for each in coefficients]
        forms.append(shortest_product(forms_of_sum(raised), 1 / root))
    return min(forms, key=length)


def _with_roots(parts: dict[Expr, list[Expr]]) -> list[Factors]:
    """The forms of Σ c·root over the roots: as it is, over one denominator, and as c₁·(1 + ...)."""
    if set(parts) == {sympy.S.One}:
        return forms_of_sum(parts[sympy.S.One])
    total = sympy.Add(*(_times_root(each, root) for root, each in parts.items()))
    forms = [list(sympy.Mul.make_args(total)), list(total.primitive())]
    outside = forms_of_sum(parts.get(sympy.S.One, ()))[0]
    if (first := sympy.Mul(*outside)) != 0 and any(root.free_symbols for root in parts):
        inside = (_times_root([c / first for c in each], root) for root, each in parts.items())
        forms.insert(0, [*outside, sympy.Add(*inside)])
    return forms
