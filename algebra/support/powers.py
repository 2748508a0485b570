"""A power that sympy leaves as it is.

sympy works out (125/219)^(2106961/1000000) at once, and may never return. It also splits
(t/η)^β into parts that overflow.
"""

from typing import Any

import sympy
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.printer import Printer

from .printers import PrintsAsCode


class Power(PrintsAsCode, sympy.Function):  # type: ignore[misc]
    """base ** exponent. `rewrite(Pow)` gives sympy's own."""

    nargs = 2
    precedence = PRECEDENCE["Pow"]

    @classmethod
    def eval(cls, base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr | None:
        trivial = base in (0, 1) or exponent in (0, 1)
        numbers = base.is_Number and exponent.is_Number
        inexact = numbers and not (base.is_Rational and exponent.is_Rational)  # Or infinite.
        return base**exponent if trivial or inexact else None

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        base, exponent = self.args
        return exponent * Power(base, exponent - 1) if argindex == 1 else self * sympy.log(base)

    def _eval_evalf(self, bits: int) -> sympy.Expr | None:
        base, exponent = self.args
        digits = bits * 3 // 10
        if self.free_symbols:
            return self.func(base.evalf(digits), exponent.evalf(digits))
        digits += 25 + int(exponent.evalf(5)).bit_length() // 3
        value = base.evalf(digits) ** (exponent if exponent.is_Integer else exponent.evalf(digits))
        return sympy.Float(value, precision=bits) if value.is_Number else value

    def _eval_is_extended_real(self) -> bool | None:
        return self._eval_is_positive()

    def _eval_is_finite(self) -> bool | None:
        return self._eval_is_positive()

    def _eval_is_positive(self) -> bool | None:
        return True if self.args[0].is_positive and self.args[1].is_real else None

    def _eval_rewrite_as_Pow(self, base: sympy.Expr, exponent: sympy.Expr, **_: Any) -> sympy.Expr:  # noqa: N802
        return base**exponent

    def _eval_rewrite_as_tractable(
        self, base: sympy.Expr, exponent: sympy.Expr, **_: Any
    ) -> sympy.Expr:
        """For limits and series. Only the power of a number is slow, and that stays ours."""
        if exponent.free_symbols:
            return base**exponent
        factor, rest = base.as_coeff_Mul()
        return Power(abs(factor), exponent) * (sympy.sign(factor) * rest) ** exponent

    def _eval_nseries(self, x: sympy.Expr, n: int, logx: Any, cdir: int = 0) -> sympy.Expr:
        return self.rewrite("tractable").nseries(x, n=n, logx=logx) if self.has(x) else self

    def _eval_as_leading_term(self, x: sympy.Expr, logx: Any, cdir: int) -> sympy.Expr:
        if not self.has(x):
            return self
        return self.rewrite("tractable").as_leading_term(x, logx=logx, cdir=cdir)

    def for_code(self, printer: Printer) -> sympy.Expr:
        return sympy.Pow(*self.args, evaluate=False)

    def _sympystr(self, printer: Printer) -> str:
        base, exponent = (printer.parenthesize(part, PRECEDENCE["Pow"]) for part in self.args)
        return f"{base}**{exponent}"

    _relideal_text = _sympystr

    def _pretty(self, printer: Printer) -> Any:
        base, exponent = map(printer._print, self.args)
        return base**exponent

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        written = str(printer._print(self.for_code(printer)))
        return written if exp is None else rf"\left({written}\right)^{{{exp}}}"
