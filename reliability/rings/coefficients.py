"""The ways to write a sum of rational functions, none of which divides by what cancels."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress

import sympy
from flint import fmpq_mpoly

from ...algebra.support.errors import LimitError
from ...algebra.support.polynomials import Expr
from .quotients import Field, Quotient, factored

Factors = list[Expr]
"""A product that is not yet made, since sympy would multiply a number into a single sum."""
_BITS_A_SIGN = 14  # Four digits take the room of an operation.
_MOST_FRACTIONS = 60


def length(formula: Expr) -> int:
    """About how long it is in print: its operations, and the digits of its long numbers."""
    if formula.is_Rational:
        return int(formula.q > 1) + int(formula.p * formula.q).bit_length() // _BITS_A_SIGN
    if formula.is_Pow and formula.exp == -1:
        return length(formula.base)
    if formula.is_Mul:
        factor, rest = formula.as_coeff_mul()
        above = any(not (x.is_Pow and x.exp.is_negative) for x in rest)
        shown = abs(factor.p) > 1 or not above if factor.is_Rational else True
        return len(rest) - 1 + shown + sum(map(length, formula.args))
    own = len(formula.args) - 1 if formula.is_Add else bool(formula.args)
    return own + sum(map(length, formula.args))


def shortest(forms: Sequence[Expr]) -> Expr:
    """The first of those that are shortest."""
    return forms[0] if len(forms) == 1 else min(forms, key=length)


def shortest_product(forms: Iterable[Factors], kernel: Expr = sympy.S.One) -> Expr:
    more = [] if kernel == 1 else sympy.Mul.make_args(kernel)
    return shortest([sympy.Mul(*factors, *more) for factors in forms])


def forms_of_sum(terms: Sequence[Expr], expanded: bool = False) -> list[Factors]:
    """As one fraction in lowest terms, and as several. With `expanded`, a polynomial is just so."""
    total = sympy.Add(*terms)
    if all(term.is_Rational for term in terms):
        return [[total]]
    field, terms = Field(terms), sympy.Add.make_args(total)
    forms: list[Factors] = []
    with suppress(LimitError):
        if len(set(map(_bottom, terms))) <= _MOST_FRACTIONS:
            value = field.number(total)
            if expanded and value.bottom.is_constant():
                return [[field.ring.expression(value.top)]]
            forms = _forms(field, value)
            if value.bottom.is_constant() or len(terms) == 1 or len(value.top) < len(terms):
                return forms
    with suppress(LimitError):
        fractions = _without_false_poles(field, terms)
        forms.append([sympy.Add(*(shortest_product(_forms(field, x)) for x in fractions))])
    return forms or [[total]]


def _bottom(term: Expr) -> frozenset[Expr]:
    return frozenset(x for x in sympy.Mul.make_args(term) if x.is_Pow and x.exp.is_negative)


def _forms(field: Field, value: Quotient) -> list[Factors]:
    """Factored; and where it divides by a product of symbols, term by term, as in 1/a + s/b."""
    forms = [field.factors(value)]
    if len(value.bottom) == 1 < len(value.top) and len(_poles(value)) > 1:
        below = 1 / field.ring.expression(value.bottom)
        above = sympy.Add.make_args(field.ring.expression(value.top))
        forms.append([sympy.Add(*(term * below for term in above))])
    return forms


def _can_vanish(factor: fmpq_mpoly) -> bool:
    """With all its symbols positive."""
    return len({c > 0 for c in factor.coeffs()}) > 1


def _sums(field: Field, values: Iterable[tuple[Hashable, Quotient]]) -> list[Quotient]:
    """Of the values with each key."""
    totals: dict[Hashable, Quotient] = defaultdict(lambda: field.zero)
    for key, value in values:
        totals[key] += value
    return list(filter(None, totals.values()))


def _poles(value: Quotient) -> list[fmpq_mpoly]:
    return [factor for factor, _ in factored(value.bottom)[1]]


def _without_false_poles(field: Field, terms: Sequence[Expr]) -> list[Quotient]:
    """Fractions with the same sum, of which at most one divides by something that can be 0.

    A pole b − a cancels between terms such as those over (b − a)(a + c) and (b − a)(b + c), whose
    other poles agree but for a and b. Each such class is added up first, which keeps it short.
    """
    fractions = _sums(field, ((_bottom(term), field.number(term)) for term in terms))
    vanishing = [pole for each in fractions for pole in _poles(each) if _can_vanish(pole)]
    involved = {i for pole in vanishing for i, degree in enumerate(pole.degrees()) if degree}

    def other_terms(pole: fmpq_mpoly) -> tuple[tuple[int, ...], ...]:
        return tuple(x for x in pole.monoms() if any(x) and not any(x[i] for i in involved))

    def kind(value: Quotient) -> Hashable:
        poles = _poles(value)
        if not any(map(_can_vanish, poles)):
            return id(value)
        return frozenset(map(other_terms, poles)) - {()}

    def is_left(value: Quotient) -> Hashable:
        return any(map(_can_vanish, _poles(value))) or id(value)

    fractions = _sums(field, ((kind(each), each) for each in fractions))
    return _sums(field, ((is_left(each), each) for each in fractions))
