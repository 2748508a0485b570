"""The incomplete gamma functions, printed for SciPy with their brackets.

sympy's SciPy printer writes each as a bare product, so `lambdify` gives a wrong value for its
square, and for a quotient by it. The classes keep sympy's names, by which printers know them.
"""

import sympy
from sympy.printing.printer import Printer


class _Bracketed:
    __slots__ = ()

    def _numpycode(self, printer: Printer) -> str:
        plain = _SYMPYS[self.func](*self.args, evaluate=False)  # type: ignore[attr-defined]
        return f"({printer._print(plain)})"


class uppergamma(_Bracketed, sympy.uppergamma):  # type: ignore[misc]  # noqa: N801
    pass


class lowergamma(_Bracketed, sympy.lowergamma):  # type: ignore[misc]  # noqa: N801
    pass


_SYMPYS = {uppergamma: sympy.uppergamma, lowergamma: sympy.lowergamma}


def with_our_gammas(expression: sympy.Expr) -> sympy.Expr:
    for ours, theirs in _SYMPYS.items():
        calls = (call for call in expression.atoms(theirs) if call.func is theirs)
        expression = expression.xreplace({x: ours(*x.args, evaluate=False) for x in calls})
    return expression
