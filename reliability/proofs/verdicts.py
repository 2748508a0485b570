"""The answer to a claim, with its reasons."""

from typing import TypeAlias

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr
from ...algebra.support.results import as_result
from ..display.board import Derivation, FormulaLine, Phrase, Section
from ..measures import derivation

Witness: TypeAlias = Expr | dict[str, int] | tuple[tuple[Expr, ...], ...] | None
Reasons: TypeAlias = list[str | list[FormulaLine]]


class Verdict:
    """A claim is proved, refuted, or undecided. It displays with its proof.

    An `if` takes it as `holds` says, and raises an InputError if it is undecided.
    """

    def __init__(
        self,
        claim: Reasons,
        holds: bool | None,
        reasons: Reasons,
        witness: Witness = None,
        order: Vector | None = None,
    ) -> None:
        self.holds = holds
        """True, False, or None if it is undecided."""
        self.witness = witness
        """What refutes it: a chance p, states by name, or several lists of chances."""
        self.order = order
        """From `invariant_assignment`: the rank of the part in each place, 0 for the worst."""
        heading = {True: "It holds", False: "It is false", None: "It is undecided"}[holds]
        self.proof = Derivation([Section("The claim", claim), Section(heading, reasons)])
        """As text, Markdown or LaTeX."""

    def __bool__(self) -> bool:
        if self.holds is None:
            raise InputError("the claim is undecided, and so neither true nor false: ask `holds`")
        return self.holds

    def __repr__(self) -> str:
        return self.proof.text()

    def _repr_markdown_(self) -> str:
        return self.proof.markdown()


def equation(left: str, value: Expr, latex: str | None = None) -> FormulaLine:
    return derivation.equation(Phrase(left, latex or left), as_result(value))
