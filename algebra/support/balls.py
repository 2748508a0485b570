"""The value of an expression as one of flint's balls, which knows its own error."""

import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import reduce

import sympy
from flint import arb, ctx, fmpq, fmpz
from mpmath.libmp import from_man_exp

from .errors import InputError
from .powers import Power
from .precision import evalf, working_precision

_MOST_BITS, _GUARD_BITS = 20_000, 10
_SAME_NAME = "exp expm1 log log1p erf erfc erfinv gamma sin cos tan sinh cosh tanh atan"
_METHODS = {name: name for name in _SAME_NAME.split()} | {"loggamma": "lgamma", "Abs": "__abs__"}
_OPERATIONS: dict[str, Callable[[arb, arb], arb]] = {
    "Min": arb.min,
    "Max": arb.max,
    "binomial": lambda n, k: _binomial(n, k.unique_fmpz()),
    "lowergamma": lambda shape, x: x.gamma_lower(shape),
    "uppergamma": lambda shape, x: x.gamma_upper(shape),
}


def _binomial(n: arb, k: fmpz | None) -> arb:
    return arb("nan") if k is None else n.bin(int(k)) if k >= 0 else arb(0)


def _power(base: arb, exponent: arb) -> arb:
    return arb(0) if base.is_zero() and exponent > 0 else base**exponent


def _sign(value: arb) -> int:
    return int(value > 0) - int(value < 0)


class Evaluation:
    """Of expressions with these values for their symbols, at the working precision."""

    def __init__(self, values: Mapping[sympy.Expr, arb]) -> None:
        self._values = values
        self._known: dict[sympy.Expr, arb] = dict(values)

    def with_values(self, more: Mapping[sympy.Expr, arb]) -> "Evaluation":
        return Evaluation({**self._values, **more})

    def define(self, name: sympy.Expr, value: arb) -> None:
        self._known[name] = value

    def ball(self, expression: sympy.Expr) -> arb:
        if expression.is_Rational:
            return arb(fmpq(expression.p, expression.q))
        if expression not in self._known:
            self._known[expression] = self._found(expression)
        return self._known[expression]

    def _holds(self, condition: sympy.Basic) -> bool:
        signs = {
            r: r.func(_sign(self.ball(r.lhs) - self.ball(r.rhs)), 0)
            for r in condition.atoms(sympy.Rel)
        }
        return bool(condition.xreplace(signs))

    def _sum(self, term: sympy.Expr, limits: Sequence[sympy.Tuple]) -> arb:
        """Term by term, the outermost limits last. sympy would stop at the first small term."""
        if not limits:
            return self.ball(term)
        whole = {x: v.unique_fmpz() for x, v in self._values.items() if v.is_integer()}
        index, low, high = limits[-1]
        low, high = (
            end.xreplace({x: sympy.Integer(v) for x, v in whole.items()}) for end in (low, high)
        )
        if not (low.is_Integer and high.is_Integer):
            return arb("nan")
        # As in sympy, a range that runs backwards counts what lies between as negative.
        indexes, sign = (range(low, high + 1), 1) if low <= high else (range(high + 1, low), -1)
        terms = (self.with_values({index: arb(i)})._sum(term, limits[:-1]) for i in indexes)
        return sum(terms, arb(0)) * sign

    def _found(self, expression: sympy.Expr) -> arb:
        kind = expression.func
        if hasattr(expression, "ball"):  # A class of ours finds its own value.
            own: arb = expression.ball(self)
            return own
        if kind is sympy.Sum:
            return self._sum(expression.function, expression.limits)
        if kind is sympy.Piecewise:
            chosen = (piece for piece, condition in expression.args if self._holds(condition))
            return self.ball(next(chosen, sympy.nan))
        if expression.args and not (expression.is_Add or expression.is_Mul or expression.is_Pow):
            plain = expression.is_Function or kind.__name__ in _OPERATIONS
            if not plain or not all(isinstance(part, sympy.Expr) for part in expression.args):
                return self._by_sympy(
                    expression.subs({x: _float(self.ball(x)) for x in expression.free_symbols})
                )
        parts = list(map(self.ball, expression.args))
        if expression.is_Add or expression.is_Mul:
            return reduce(operator.add if expression.is_Add else operator.mul, parts)
        if expression.is_Pow or kind is Power:
            return _power(*parts)
        if kind.__name__ in _OPERATIONS:
            return reduce(_OPERATIONS[kind.__name__], parts)
        if kind is sympy.ceiling:  # A ball as narrow as the precision stands for a whole number.
            is_narrow = parts[0].rel_accuracy_bits() > ctx.prec // 2 or abs(parts[0]) < arb(2) ** -(
                ctx.prec // 2
            )
            whole = parts[0].unique_fmpz() if is_narrow else None
            return parts[0].ceil() if whole is None else arb(whole)
        if kind is sympy.Heaviside:  # From the derivative of Min or Max.
            return arb(1 + _sign(parts[0])) / 2
        if kind.__name__ in _METHODS and len(parts) == 1:
            value: arb = getattr(parts[0], _METHODS[kind.__name__])()
            return value
        if not all(part.is_finite() for part in parts):
            return arb("nan")
        return self._by_sympy(kind(*map(_float, parts)) if parts else expression)

    @staticmethod
    def _by_sympy(expression: sympy.Expr) -> arb:
        """What flint lacks. Half of the working digits are trusted."""
        value = evalf(expression, ctx.dps, 2 * ctx.dps)
        if not value.is_number:
            raise InputError(f"{expression.func.__name__} has no numerical value")
        if not (value.is_Float or value.is_Rational):
            return arb("nan")
        return arb(str(value)) * arb(1, arb(2) ** -(ctx.prec // 2))


def _float(value: arb) -> sympy.Expr:
    mantissa, exponent = map(int, value.mid().man_exp())
    return sympy.Float(from_man_exp(mantissa, exponent), precision=ctx.prec)


def accurate(
    expression: sympy.Expr,
    bits: int,
    values: Mapping[sympy.Expr, Fraction] | None = None,
    negligible: int = _MOST_BITS // 2,
) -> arb:
    """With that many sure bits, however much cancels. It is not finite if there is no real value.

    A value that cannot be told from 0, and is below 2^-`negligible`, is 0. Where a symbol is 0
    and there is no value, as under a logarithm, it is the limit from above.
    """
    working, zero = bits + 64, arb(0)
    while True:
        with working_precision(working):
            given = {
                x: arb(fmpq(v.numerator, v.denominator)) if v else zero
                for x, v in (values or {}).items()
            }
            value = Evaluation(given).ball(expression)
            if value.is_finite() and (value.is_zero() or value.rel_accuracy_bits() >= bits):
                return value
            if value.abs_upper() < arb(2) ** -negligible and working > negligible // 2:
                return arb(0)
            if not value.is_finite() and zero.is_zero() and 0 in (values or {}).values():
                zero = arb(2) ** -(10**7)
            elif working > _MOST_BITS + bits:
                return arb("nan")
            else:
                working *= 4


def approximation(
    expression: sympy.Expr, bits: int, values: Mapping[sympy.Expr, Fraction] | None = None
) -> sympy.Expr:
    """As a sympy Float, or nan."""
    value = accurate(expression, bits + _GUARD_BITS, values)
    with working_precision(bits):
        return _float(value) if value.is_finite() else sympy.nan
