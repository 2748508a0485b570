"""One probability as a line of Python or C that keeps its digits."""

from typing import Any

import sympy
from sympy.codegen.cfunctions import expm1
from sympy.printing.c import C99CodePrinter
from sympy.printing.pycode import PythonCodePrinter

from ...algebra.support.polynomials import Expr
from ...algebra.support.powers import Power
from .cancellation import error_bound, for_floats, sign_of

_DECIMAL_DIGITS = 400  # Enough for any sum whose value is a float.
_SERIES_TERMS = 32
_SAFE_SHARE = "1e-5"  # Of the size of the terms.


def _float(number: Expr) -> str:
    return repr(number.p / number.q)


class _Python(PythonCodePrinter):  # type: ignore[misc]
    _print_Rational = _print_Half = staticmethod(_float)  # noqa: N815

    def _print_Power(self, call: Expr) -> str:  # noqa: N802
        return f"power({', '.join(map(self.doprint, call.args))})"

    def _print_Pow(self, power: Expr, rational: bool = False) -> str:  # noqa: N802
        small = power.exp.is_Rational and abs(power.exp) <= 10
        return str(super()._print_Pow(power, rational)) if small else self._print_Power(power)

    def _print_log(self, call: Expr) -> str:
        """At 0 it is the limit, as in C."""
        inside = self.doprint(call.args[0])
        guarded = f"(math.log({inside}) if {inside} else -math.inf)"
        return guarded if call.free_symbols else f"math.log({inside})"

    def _print_log1p(self, call: Expr) -> str:
        inside = self.doprint(call.args[0])
        guarded = f"(math.log1p({inside}) if {inside} != -1 else -1e300)"
        return (
            guarded if call.free_symbols and sign_of(call.args[0]) < 1 else f"math.log1p({inside})"
        )

    def _print_GammaTail(self, call: Expr) -> str:  # noqa: N802
        return f"gamma_tail({', '.join(map(self.doprint, call.args))})"

    def _print_lowergamma(self, call: Expr) -> str:
        raise NotImplementedError("the incomplete gamma function is not in its library")

    _print_uppergamma = _print_lowergamma


class _C(C99CodePrinter):  # type: ignore[misc]
    _print_Rational = _print_Integer = staticmethod(_float)  # noqa: N815

    def _print_Power(self, call: Expr) -> str:  # noqa: N802
        return f"pow({', '.join(map(self.doprint, call.args))})"

    def _print_log1p(self, call: Expr) -> str:
        return f"fmax(log1p({self.doprint(call.args[0])}), -1e300)"

    def _print_GammaTail(self, call: Expr) -> str:  # noqa: N802
        return f"gamma_tail({', '.join(map(self.doprint, call.args))})"

    def _print_NumberSymbol(self, number: Expr) -> str:  # noqa: N802
        return repr(float(number))

    _print_Pi = _print_Exp1 = _print_NumberSymbol  # noqa: N815


def _in_decimals(expression: Expr) -> str | None:
    """For Python's module `decimal`, if it has all that is needed."""
    if expression.is_Symbol:
        return f"Decimal(repr(float({expression})))"
    if expression.is_Rational:
        return f"(Decimal({expression.p})/{expression.q})"
    if expression is sympy.E:
        return "Decimal(1).exp()"
    parts: list[Any] = list(map(_in_decimals, expression.args))
    signs = {sympy.Add: " + ", sympy.Mul: "*", sympy.Pow: "**", Power: "**"}
    calls = {
        sympy.exp: "{}.exp()",
        sympy.log: "{}.ln()",
        sympy.Min: "min({})",
        sympy.Max: "max({})",
    }
    if None in parts or expression.func not in (*signs, *calls):
        return None
    if expression.func in signs:
        return f"({signs[expression.func].join(parts)})"
    return calls[expression.func].format(", ".join(parts))


def _series(expression: Expr) -> tuple[Expr, Expr] | None:
    """For a sum of c · t^k · exp(r·t) in one symbol: its series, and the greatest |r·t|."""
    if len(expression.free_symbols) != 1:
        return None
    (t,), terms = expression.free_symbols, []
    for term in sympy.Add.make_args(sympy.expand_mul(expression)):
        exponentials, others = sympy.sift(
            sympy.Mul.make_args(term), lambda x: x.func is sympy.exp, True
        )
        factor, k = sympy.Mul(*others).as_coeff_exponent(t)
        rate = sympy.Add(*(x.args[0] for x in exponentials)) / t
        if not (factor.is_Rational and rate.is_Rational and k.is_Integer and k >= 0):
            return None
        terms.append((factor, k, rate))
    if not (fastest := max(abs(rate) for *_, rate in terms)):
        return None
    coefficients = [
        sum(c * rate ** (n - k) / sympy.factorial(n - k) for c, k, rate in terms if k <= n)
        / fastest**n
        for n in range(len(terms) + _SERIES_TERMS)
    ]
    return sympy.Add(*(c * Power(fastest * t, n) for n, c in enumerate(coefficients))), fastest * t


def written(expression: Expr, in_c: bool) -> str:
    return " ".join(
        str((_C({"math_macros": {}}) if in_c else _Python()).doprint(expression)).split()
    )


def assignment(name: str, probability: Expr, in_c: bool) -> list[str]:
    """Where terms cancel, Python works again in decimals. C tries a series, or else gives NAN."""
    quick = for_floats(probability)
    value, error = written(quick, in_c), error_bound(quick)
    has_cancelled = f"{'f' * in_c}abs({name}) + 1e-300 < {_SAFE_SHARE}*({written(error, in_c)})"
    if in_c:
        if not error:
            return [f"const double {name} = {value};"]
        instead = "NAN"
        if (found := _series(probability)) is not None:
            series, reach = (written(each, in_c) for each in found)
            instead = f"fabs({reach}) < 3 ? {series} : NAN"
        check = f"if ({has_cancelled}) /* Its digits have cancelled. */"
        return [f"double {name} = {value};", check, f"    {name} = {instead};"]
    may_overflow = any(sign_of(x.args[0]) >= 0 for x in quick.atoms(sympy.exp, expm1))
    if not (error or may_overflow):
        return [f"{name} = {value}"]
    precise = _in_decimals(probability)
    return [
        "try:",
        f"    {name} = {value}",
        *([f"    if {has_cancelled}:", "        raise FloatingPointError"] if error else []),
        "except ArithmeticError:  # It has overflowed, or its digits have cancelled.",
        f"    {name} = math.nan"
        if precise is None
        else f"    with localcontext(prec={_DECIMAL_DIGITS}, Emax=10**9, traps=[]):",
        *([] if precise is None else [f"        {name} = float({precise})"]),
    ]
