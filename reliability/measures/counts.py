"""Generating functions of N_j, the number of components in state j or above."""

from collections.abc import Mapping
from typing import Any

import sympy

from ...algebra.support.errors import InputError, brief, whole_number
from ...algebra.support.polynomials import Expr
from ..rings.arithmetic import Expressions, Polynomials
from .needs import measure
from .solution import Solution


@measure()
def count_generating_function(solution: Solution, variables: Any) -> Expr:
    law = solution.law
    if not isinstance(variables, Mapping) or not all(
        isinstance(t, sympy.Symbol) or (isinstance(t, str) and t.isidentifier())
        for t in variables.values()
    ):
        raise InputError(f"give a mapping, state -> symbol or its name, not {brief(variables)}")
    variables = {j: sympy.Symbol(t) if isinstance(t, str) else t for j, t in variables.items()}
    best = max(law.max_states, default=1)
    marks = {whole_number(state, "a counted state", 1, best): t for state, t in variables.items()}
    if law.independent or not isinstance(law.using(exact=True).arithmetic, Expressions):
        law = law.using(Polynomials(law.entries(), list(marks.values())))
    factors = (sympy.Mul(*(t for j, t in marks.items() if a >= j)) for a in range(best + 1))
    value = law.arithmetic.result(law.mean_product(list(map(law.arithmetic.number, factors))))
    return value if law.exact else sympy.nfloat(value)
