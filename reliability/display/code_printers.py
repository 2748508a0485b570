"""One probability as a line of Python or C that keeps its digits."""

from typing import Any

import sympy
from sympy.codegen.cfunctions import expm1, log1p
from sympy.printing.c import C99CodePrinter
from sympy.printing.pycode import PythonCodePrinter

from ...algebra.support.polynomials import Expr
from ...algebra.support.powers import Power
from ..rings.numeric import stable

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
        return guarded if call.free_symbols else f"math.log1p({inside})"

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


def _is_near_one(part: Expr) -> bool:
    """A power such as (1 − q)^n or 0.999^t, where rounding the base would lose the digits."""
    if not (part.is_Pow or part.func is Power) or (
        part.args[1].is_Rational and abs(part.args[1]) <= 100
    ):
        return False
    base = part.args[0]
    return bool(0 < base < 2 if base.is_Rational else base.is_Add and base.as_coeff_Add()[0] == 1)


def _rewritten(expression: Expr) -> Expr:
    def by_logarithm(power: Expr) -> Expr:
        return sympy.exp(power.args[1] * log1p(power.args[0] - 1, evaluate=False), evaluate=False)

    return stable(expression.replace(_is_near_one, by_logarithm))


def _size(expression: Expr) -> Expr:
    """What the expression would come to if nothing in it cancelled."""
    if expression.is_Add or expression.is_Mul:
        return expression.func(*map(_size, expression.args))
    return abs(expression) if expression.is_Rational else sympy.Abs(expression, evaluate=False)


def _may_cancel(expression: Expr) -> bool:
    """Whether a sum of functions has terms of either sign. 1 − p is as exact as p."""
    if expression.is_Mul:
        return any(map(_may_cancel, expression.args))
    if not expression.is_Add or not expression.has(
        sympy.exp, expm1, sympy.log, sympy.erf, sympy.erfc, Power
    ):
        return False
    signs = {term.as_coeff_Mul()[0].is_negative != term.has(expm1) for term in expression.args}
    bases = (x.as_base_exp()[0] for term in expression.args for x in sympy.Mul.make_args(term))
    inner = (x for base in bases if base.is_Add for x in base.args)
    return len(signs) > 1 or any(x.as_coeff_Mul()[0].is_negative for x in inner)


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
    for term in sympy.Add.make_args(expression):
        exponentials, others = sympy.sift(
            sympy.Mul.make_args(term), lambda x: x.func is sympy.exp, True
        )
        factor, k = sympy.Mul(*others).as_coeff_exponent(t)
        rate = sympy.Add(*(x.args[0] for x in exponentials)) / t
        if not (factor.is_Rational and rate.is_Rational and k.is_Integer and k >= 0):
            return None
        terms.append((factor, k, rate))
    fastest = max(abs(rate) for *_, rate in terms)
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
    quick = _rewritten(probability)
    value = written(quick, in_c)
    if not _may_cancel(quick):
        return [f"const double {name} = {value};" if in_c else f"{name} = {value}"]
    floor = f"{_SAFE_SHARE}*({written(_size(quick), in_c)})"
    if in_c:
        instead = "NAN"
        if (found := _series(probability)) is not None:
            series, reach = (written(each, in_c) for each in found)
            instead = f"fabs({reach}) < 3 ? {series} : NAN"
        return [
            f"double {name} = {value};",
            f"if (fabs({name}) < {floor}) /* Its digits have cancelled. */",
            f"    {name} = {instead};",
        ]
    lines, precise = [f"{name} = {value}", f"if abs({name}) < {floor}:"], _in_decimals(probability)
    if precise is None:
        return [*lines, f"    {name} = math.nan  # Its digits have cancelled."]
    return [
        *lines,
        f"    with localcontext(prec={_DECIMAL_DIGITS}):",
        f"        {name} = float({precise})",
    ]
