"""An ideal as input for algebra systems. Variables are numbered; names stay in comments."""

from collections.abc import Sequence

from ..support.arrays import Vector
from ..typesetting.notation import printable


def _legend(names: Sequence[str], comment: str, variable: str) -> str:
    lines = (
        f"{comment} {variable.format(i)} is '{printable(n)}'\n" for i, n in enumerate(names, 1)
    )
    return "".join(lines)


def _products(generators: Sequence[Vector], variable: str, one: str) -> str:
    def written(vector: Vector) -> str:
        used = ((variable.format(i), e) for i, e in enumerate(vector, 1) if e)
        powers = (name if e == 1 else f"{name}^{e}" for name, e in used)
        return "*".join(powers) or one

    return ",\n  ".join(map(written, generators))


def macaulay2(generators: Sequence[Vector], names: Sequence[str]) -> str:
    ring = f"R = QQ[x_1..x_{max(len(names), 1)}];\n"
    products = _products(generators, "x_{}", "1_R") or "0_R"
    return f"{_legend(names, '--', 'x_{}')}{ring}I = monomialIdeal(\n  {products});\n"


def singular(generators: Sequence[Vector], names: Sequence[str]) -> str:
    largest = max((max(vector, default=0) for vector in generators), default=0)
    ordering = "dp" if largest < 2**15 else f"(dp, L({largest}))"
    ring = f"ring R = 0, (x(1..{max(len(names), 1)})), {ordering};\n"
    products = _products(generators, "x({})", "1") or "0"
    return f"{_legend(names, '//', 'x({})')}{ring}ideal I =\n  {products};\n"
