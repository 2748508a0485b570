"""A probability with every term a product of n state probabilities, as papers print it."""

import numpy as np
import sympy

from ...algebra.diagrams.diagram import Diagram, Layer
from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr, expression_of, rational
from ...algebra.support.progress import Progress
from ...algebra.support.results import as_result
from ..laws.law import Law
from ..rings.arithmetic import Polynomials


def homogeneous(law: Law, ideal: Diagram, outside: bool) -> Expr:
    """The sum over all state vectors. Each entry of a row stays whole, even 1 − p."""
    if not law.independent:
        raise InputError("the homogeneous form needs independent components")
    rows = law.own_rows()
    entries = {
        x: sympy.Dummy()
        for row in rows
        for x in row
        if isinstance(x, sympy.Expr) and not x.is_Rational
    }
    ring = Polynomials(entries.values(), list(entries.values()))
    weights = {id(row): ring.array(ring.number(entries.get(x, x)) for x in row) for row in rows}
    others = sorted(set(range(len(rows))) - set(ideal.order))
    with Progress("folding the diagram", len(rows)) as progress:

        def step(layer: Layer, below: Array) -> Array:
            progress.advance()
            row = np.add.reduceat(weights[id(rows[layer.variable])], layer.exponents)
            return ring.mix(row, below.take(layer.children))

        value = ideal.padded([*others, *ideal.order]).fold(
            ring.ends()[::-1] if outside else ring.ends(), step
        )
    if any(entry.is_Add for entry in entries):
        products = (
            sympy.Mul(
                rational(c), *(x ** int(e) for x, e in zip(entries, exponents, strict=True) if e)
            )
            for exponents, c in value.terms()
        )
        return as_result(sympy.Add(*products))
    return expression_of(list(entries), value.terms())
