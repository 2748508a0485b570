"""Sums over the roots of a polynomial, for what has no useful radicals.

sympy's `RootSum` differentiates as if its roots stood still, and is wrong in floats. Ours is the
sum of the residues of K(x) · N(x)/D(x), for the kernel K(x) = x^n or e^(xt). If D is monic and of
degree d, that is the coefficient of x^(d − 1) in K·N modulo D. So no root is ever found, and
roots that coincide do no harm.
"""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice
from typing import Any, NoReturn, TypeVar

import mpmath
import numpy as np
import sympy
from flint import arb, arb_mat, arb_poly, fmpq, fmpq_mpoly, fmpq_poly
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.printer import Printer

from ..typesetting.notation import RootTerm, fresh_symbol
from .balls import Evaluation, approximation
from .budget import require_memory, require_steps, require_within
from .errors import InputError
from .polynomials import Expr, PolynomialRing, rational

Coefficients = Sequence[Expr]
"""Of a polynomial in x, from the constant up."""
Polynomial = TypeVar("Polynomial", arb_poly, fmpq_poly, fmpq_mpoly)
_MOST_BITS = 10**7  # A longer exact value waits for `doit`.
_TELLING_TERMS, _TELLING_BITS = 200, 2000  # From these on, the growth is steady.
_MOST_DERIVATIVES = 40
_INSTEAD = "numbers for the symbols, or floats"


def power_modulo(x: Polynomial, n: int, modulus: Polynomial) -> Polynomial:
    """x^n modulo a monic polynomial, by repeated squaring (Fiduccia's method for recurrences)."""
    power = x**0
    for left in reversed(range(n.bit_length())):
        before, power = power, power * power % modulus
        if n >> left & 1:
            power = power * x % modulus
        if isinstance(power, fmpq_mpoly):
            _require_short_end(before, power, left, int(modulus.degrees()[0]))
    return power


def _require_short_end(before: fmpq_mpoly, after: fmpq_mpoly, left: int, degree: int) -> None:
    """Each squaring that is left will about double the digits, and add terms as the last did."""
    bits = max((c.height_bits() for c in after.coeffs()), default=0)
    terms = len(after) // degree
    if terms > _TELLING_TERMS:
        terms = terms * len(after) ** left // len(before) ** left
    if bits > _TELLING_BITS:
        bits <<= left
    require_within("terms", terms, "terms in the expanded polynomial", _INSTEAD)
    require_steps(bits, "writing out the exact value", _INSTEAD)
    require_memory(terms * degree * bits, "the exact value", _INSTEAD)


def _product(first: Coefficients, second: Coefficients) -> list[Expr]:
    found = [sympy.S.Zero] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second):
            found[i + j] += a * b
    return found


def _in(x: Expr, coefficients: Coefficients) -> Expr:
    """With −2(1 − p)x for (2p − 2)x."""
    terms = []
    for i, coefficient in enumerate(coefficients):
        number, rest = coefficient.primitive() if coefficient.is_Add else (1, coefficient)
        if rest.is_Add and rest.as_coeff_Add()[0] < 0:
            number, rest = -number, -rest
        terms.append(sympy.Mul(number, rest, x**i))
    return sympy.Add(*terms)


def _exactly(coefficients: Coefficients) -> fmpq_poly:
    return fmpq_poly([fmpq(c.p, c.q) for c in map(sympy.Rational, coefficients)])


def _roots(factors: Sequence[Coefficients]) -> list[Any] | None:
    """As complex balls, if the coefficients are numbers."""
    if not all(c.is_Number for each in factors for c in each):
        return None
    counted: list[Any] = [pair for each in factors for pair in _exactly(each).complex_roots()]
    return [root for root, _ in counted]


def _written(x: Expr, polynomial: fmpq_poly) -> Expr:
    return _in(x, list(map(rational, polynomial.coeffs())))


class SumOverRoots(sympy.Function):  # type: ignore[misc]
    """(N, the monic factors of D, n or t). A polynomial is a tuple, from its constant up."""

    nargs = 3
    is_commutative = True

    @staticmethod
    def kernel(x: Expr, at: Expr) -> Expr:
        raise NotImplementedError

    @staticmethod
    def kernel_modulo(modulus: arb_poly, at: arb) -> arb_poly:
        raise NotImplementedError

    @classmethod
    def exact_value(cls, top: Coefficients, factors: Sequence[Coefficients], at: Expr) -> Any:
        """If it is quick to find, or else None."""
        raise NotImplementedError

    @classmethod
    def eval(cls, top: sympy.Tuple, factors: sympy.Tuple, at: Expr) -> Expr | None:
        if all(c.is_zero for c in top):
            return sympy.S.Zero
        call = cls(top, factors, at, evaluate=False)
        floats = call.atoms(sympy.Float)
        if floats and call.is_number and at.is_finite:
            cls.exact_value(top, factors, at)  # It refuses what is out of range.
            return call._eval_evalf(max(number._prec for number in floats))
        return cls.exact_value(top, factors, at)

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    @property
    def precedence(self) -> int:
        """It prints as a sum for each distinct factor."""
        return int(PRECEDENCE["Func" if len(set(self.args[1])) == 1 else "Add"])

    def ball(self, evaluation: Evaluation) -> arb:
        (top, factors, at), of = self.args, evaluation.ball
        modulus = math.prod(arb_poly(list(map(of, each))) for each in factors)
        assert isinstance(modulus, arb_poly)
        rest = self.kernel_modulo(modulus, of(at)) * arb_poly(list(map(of, top))) % modulus
        return rest[modulus.degree() - 1]

    def _eval_evalf(self, bits: int) -> Expr | None:
        if self.free_symbols:
            return None
        exactly = {number: sympy.Rational(number) for number in self.atoms(sympy.Float)}
        call = self.func(*(part.xreplace(exactly) for part in self.args), evaluate=False)
        value = approximation(call, bits)
        return None if value is sympy.nan else value

    @classmethod
    def _imp_(cls, top: Sequence[Any], factors: Sequence[Sequence[Any]], at: Any) -> Any:
        """For lambdify: numbers of any kind, or arrays."""
        lengths = np.cumsum([len(top), *map(len, factors)])
        given = [*top, *(c for each in factors for c in each), at]

        def value(*numbers: Any, bits: int = 53) -> Expr:
            *coefficients, own_at = map(sympy.sympify, numbers)
            if not all(each.is_finite for each in coefficients) or own_at is sympy.nan:
                return sympy.nan
            exactly = np.array(list(map(sympy.Rational, coefficients)))
            own_top, *own_factors = map(tuple, np.split(exactly, lengths[:-1]))
            if own_at.is_infinite:
                limit = cls.exact_value(own_top, own_factors, own_at)
                return sympy.nan if limit is None else limit
            call = cls(own_top, tuple(own_factors), sympy.Rational(own_at), evaluate=False)
            return approximation(call, bits)

        if any(isinstance(each, sympy.Basic) for each in given):
            return cls(tuple(top), tuple(map(tuple, factors)), at)
        if any(isinstance(each, mpmath.mpf) for each in given):
            return mpmath.mpf(value(*given, bits=mpmath.mp.prec))
        return np.vectorize(lambda *numbers: float(value(*numbers)), otypes=[float])(*given)[()]

    def _eval_derivative(self, symbol: Expr) -> Expr | None:
        """Under the contour integral: N/D changes by (N′ − N · Σ P′/P)/D, over the factors P."""
        top, factors, at = self.args

        def changes(coefficients: Coefficients) -> tuple[Expr, ...]:
            return tuple(c.diff(symbol) for c in coefficients)

        terms = [self.func(changes(top), factors, at)]
        for factor in dict.fromkeys(factors):
            raised = tuple(_product(top, changes(factor[:-1])))
            terms.append(-list(factors).count(factor) * self.func(raised, (*factors, factor), at))
        if symbol in at.free_symbols:
            terms.append(self.fdiff(3) * at.diff(symbol))
        return sympy.Add(*terms)

    def _taylor_terms(self, x: Expr) -> Iterator[Expr]:
        """At x = 0. It is an entire function of its coefficients."""
        if sympy.Tuple(*self.args).subs(x, 0).has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
            raise sympy.PoleError("a sum over roots has no series at infinity")
        derivative = self.doit()
        for k in range(_MOST_DERIVATIVES):
            yield sympy.expand(derivative.subs(x, 0)) * x**k / math.factorial(k)
            derivative = derivative.diff(x)
        raise sympy.PoleError(f"a sum over roots has a series to order {_MOST_DERIVATIVES} only")

    def _eval_nseries(self, x: Expr, n: int, logx: Any, cdir: int = 0) -> Expr:
        return (
            sympy.Add(*islice(self._taylor_terms(x), n)) + sympy.Order(x**n, x)
            if self.has(x)
            else self
        )

    def _eval_as_leading_term(self, x: Expr, logx: Any, cdir: int) -> Expr:
        return next(filter(None, self._taylor_terms(x))) if self.has(x) else self

    def _eval_rewrite_as_tractable(self, *_: Any, **__: Any) -> NoReturn:
        """For `limit`, which would otherwise take each part alone, and 0^0 for 1."""
        raise NotImplementedError(
            "sympy cannot take this limit of a sum over roots. Try subs, with sympy.oo if need be"
        )

    def _eval_is_meromorphic(self, x: Expr, a: Expr) -> None:
        return None

    def root_terms(self, x: Expr) -> list[RootTerm]:
        """For print: the sum over the roots x of each distinct factor."""
        top, factors, at = self.args
        found = []
        for factor in dict.fromkeys(factors):
            others = [each for each in factors if each != factor]
            is_simple = len(others) == len(factors) - 1
            slope = [i * c for i, c in enumerate(factor)][1:]
            bottoms = [slope, *others] if is_simple else factors
            if not all(c.is_Rational for each in (top, *factors) for c in each):
                weight, polynomial = _ratio(x, top, bottoms), _in(x, factor)
            else:
                weight = _weight(x, top, factor, bottoms) if is_simple else _ratio(x, top, bottoms)
                polynomial = _written(x, _exactly(factor) * _exactly(factor).denom())
            summand = sympy.powsimp(weight * self.kernel(x, at), combine="exp")
            found.append(RootTerm(polynomial, summand, is_simple))
        return found

    def _sympystr(self, printer: Printer) -> str:
        """As sympy's RootSum, where that can say it."""
        x = fresh_symbol("x", self)
        terms = self.root_terms(x)
        if not all(term.is_simple for term in terms):
            return f"{self.func.__name__}({printer.stringify(self.args, ', ')})"
        written = (map(printer._print, (term.polynomial, x, term.summand)) for term in terms)
        calls = [f"RootSum({p}, Lambda({name}, {f}), {name})" for p, name, f in written]
        return " + ".join(calls)

    _relideal_text = _sympystr

    def _pretty(self, printer: Printer) -> Any:
        return printer.emptyPrinter(self)

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        x = fresh_symbol("x", self)
        sums = []
        for term in self.root_terms(x):
            where = rf"{printer._print(x)} \,:\, {printer._print(term.polynomial)} = 0"
            sums.append(rf"\sum_{{{where}}} {term.latex(printer)}")
        return " + ".join(sums) if exp is None else rf"\left({' + '.join(sums)}\right)^{{{exp}}}"


def _ratio(x: Expr, top: Coefficients, bottoms: Sequence[Coefficients]) -> Expr:
    """In lowest terms, but as it came if it is so already."""
    above, below = _in(x, top), sympy.Mul(*(_in(x, each) for each in bottoms))
    if above.has(sympy.Float) or below.has(sympy.Float):
        return above / below
    ring = PolynomialRing([above, below], [x])
    first, second = ring.convert(above), ring.convert(below)
    if (common := first.gcd(second)).is_constant():
        return above / below
    return ring.expression(first / common) / ring.expression(second / common)


def _weight(
    x: Expr, top: Coefficients, factor: Coefficients, bottoms: Sequence[Coefficients]
) -> Expr:
    """With numbers: the polynomial that equals N/D′ at the factor's roots, unless it is long."""
    above, below = _exactly(top), reduce(fmpq_poly.__mul__, map(_exactly, bottoms))
    common, inverse, _ = below.xgcd(_exactly(factor))
    scale = above.denom().lcm(below.denom())
    quotient = _written(x, above * scale) / _written(x, below * scale)
    if common.degree():
        return quotient
    polynomial = _written(x, above * inverse % _exactly(factor))
    return polynomial if len(str(polynomial)) <= len(str(quotient)) + 10 else quotient


class PowersOfRoots(SumOverRoots):
    """With the kernel x^n, for a whole n ≥ 0: a term of a linear recurrence.

    At a given n it stays as it is while it has symbols, since floats would cancel in the expanded
    polynomial. `expand` and `doit` give that.
    """

    @staticmethod
    def kernel(x: Expr, at: Expr) -> Expr:
        return x**at

    @staticmethod
    def kernel_modulo(modulus: arb_poly, at: arb) -> arb_poly:
        if not at.is_integer() or at < 0:
            return arb_poly([arb("nan")] * modulus.degree())
        return power_modulo(arb_poly([0, 1]), int(at.unique_fmpz()), modulus)  # type: ignore[arg-type]

    @classmethod
    def exact_value(cls, top: Coefficients, factors: Sequence[Coefficients], at: Expr) -> Any:
        if at.is_Number and at.is_finite and not sympy.Rational(at).is_Integer:
            raise InputError(f"a formula in n needs a whole number for n, not {at}")
        if at is sympy.oo and (roots := _roots(factors)):
            return sympy.S.Zero if all(abs(root) < 1 for root in roots) else None
        numbers = [c for each in (top, *factors) for c in each]
        if not (at.is_Integer and at >= 0 and all(c.is_Rational for c in numbers)):
            return None
        if at * max(max(abs(c.p), c.q).bit_length() for c in numbers) > _MOST_BITS:
            return None
        modulus = reduce(fmpq_poly.__mul__, map(_exactly, factors))
        rest = power_modulo(fmpq_poly([0, 1]), int(at), modulus) * _exactly(top) % modulus
        return rational(rest[modulus.degree() - 1])

    def _eval_expand_basic(self, **_: Any) -> Expr:
        top, factors, at = self.args
        if not (at.is_Integer and at >= 0) or self.has(sympy.Float):
            return self
        x = sympy.Dummy()
        polynomials = [_in(x, each) for each in (top, *factors)]
        ring = PolynomialRing(polynomials, [x])
        above, *below = map(ring.convert, polynomials)
        modulus, root = reduce(fmpq_mpoly.__mul__, below), ring.convert(x)
        rest = power_modulo(root, int(at), modulus) * above % modulus
        return ring.expression(rest // root ** (int(modulus.degrees()[0]) - 1))

    def doit(self, **hints: Any) -> Expr:
        found = super().doit(**hints)
        return found._eval_expand_basic() if isinstance(found, PowersOfRoots) else found

    def fdiff(self, argindex: int = 3) -> Expr:
        raise InputError("a sum of n-th powers of roots has no derivative in n: n is whole")


class ExponentialsOfRoots(SumOverRoots):
    """With the kernel e^(xt): the inverse Laplace transform of N/D."""

    @staticmethod
    def kernel(x: Expr, at: Expr) -> Expr:
        return sympy.exp(x * at)

    @staticmethod
    def kernel_modulo(modulus: arb_poly, at: arb) -> arb_poly:
        """Multiplying by x is the companion matrix, so this is a column of its exponential."""
        degree = modulus.degree()
        companion = arb_mat(degree, degree)
        for i in range(degree):
            companion[i, degree - 1] = -modulus[i] * at
            if i:
                companion[i, i - 1] = at
        flow = companion.exp()
        return arb_poly([flow[i, 0] for i in range(degree)])

    @classmethod
    def exact_value(cls, top: Coefficients, factors: Sequence[Coefficients], at: Expr) -> Any:
        degree = sum(len(each) - 1 for each in factors)
        if at.is_zero and len(top) <= degree:
            return top[-1] if len(top) == degree else sympy.S.Zero
        if at is sympy.oo and (roots := _roots(factors)):
            return sympy.S.Zero if all(root.real < 0 for root in roots) else None
        return None

    def fdiff(self, argindex: int = 3) -> Expr:
        """x·N, less the multiple of D that would make the fraction improper."""
        top, factors, at = self.args
        raised, bottom = [sympy.S.Zero, *top], reduce(_product, factors)
        if len(raised) == len(bottom):
            raised = [c - raised[-1] * own for c, own in zip(raised[:-1], bottom, strict=False)]
        return self.func(tuple(raised), factors, at)
