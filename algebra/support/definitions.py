"""A formula with named parts as one sympy object, where writing them out would never end."""

from typing import Any

import sympy
from flint import arb
from sympy.printing.printer import Printer

from .balls import Evaluation, approximation
from .polynomials import PolynomialRing


class Where(sympy.Expr):  # type: ignore[misc]
    """(pairs of a name and its part, the formula). Each part uses only earlier names."""

    is_commutative = True

    @property
    def free_symbols(self) -> set[sympy.Expr]:
        definitions, formula = self.args
        return set(definitions.free_symbols | formula.free_symbols) - {x for x, _ in definitions}

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _eval_evalf(self, bits: int) -> sympy.Expr | None:
        return None if self.free_symbols else approximation(self, bits)

    def ball(self, evaluation: Evaluation) -> arb:
        inner = evaluation.with_values({})
        for name, part in self.args[0]:
            inner.define(name, inner.ball(part))
        return inner.ball(self.args[1])

    def expand(self, *_: Any, **__: Any) -> sympy.Expr:
        definitions, formula = self.args
        parts = [formula, *(part for _, part in definitions)]
        ring = PolynomialRing(parts, defined={name for name, _ in definitions})
        for name, part in definitions:
            ring.define(name, ring.convert(part))
        return ring.expression(ring.convert(formula))

    def _pythoncode(self, printer: Printer, **_: Any) -> str:
        steps = [
            f"({printer._print(name)} := {printer._print(part)})" for name, part in self.args[0]
        ]
        return f"[{', '.join([*steps, printer._print(self.args[1])])}][-1]"

    _numpycode = _mpmathcode = _lambdacode = _pythoncode
