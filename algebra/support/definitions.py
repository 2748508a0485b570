"""A formula with named parts as one sympy object, where writing them out would never end."""

from typing import Any

import sympy
from flint import arb
from sympy.printing.printer import Printer

from .balls import Evaluation


class Where(sympy.Expr):  # type: ignore[misc]
    """(pairs of a name and its part, the formula). Each part uses only earlier names."""

    is_commutative = True

    @property
    def free_symbols(self) -> set[sympy.Expr]:
        definitions, formula = self.args
        return set(definitions.free_symbols | formula.free_symbols) - {x for x, _ in definitions}

    def ball(self, evaluation: Evaluation) -> arb:
        inner = evaluation.with_values({})
        for name, part in self.args[0]:
            inner.define(name, inner.ball(part))
        return inner.ball(self.args[1])

    def _pythoncode(self, printer: Printer, **_: Any) -> str:
        steps = [
            f"({printer._print(name)} := {printer._print(part)})" for name, part in self.args[0]
        ]
        return f"[{', '.join([*steps, printer._print(self.args[1])])}][-1]"

    _numpycode = _mpmathcode = _lambdacode = _pythoncode
