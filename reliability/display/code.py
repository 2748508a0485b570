"""A probability as a Python or C function. It adds only non-negative terms, so it is stable."""

import keyword
import re
from collections.abc import Sequence

import sympy
from sympy.printing.c import C99CodePrinter
from sympy.printing.pycode import PythonCodePrinter

from ...algebra.diagrams.diagram import UNIT
from ...algebra.ideals.factored import Sum
from ...algebra.support.errors import InputError, brief, one_of
from ...algebra.support.polynomials import Expr
from ..rings.numeric import stable

_RESERVED = {
    *keyword.kwlist,
    *C99CodePrinter.reserved_words,
    *("math", "main", "exp", "expm1", "log", "pow", "sqrt", "cbrt", "bool", "true", "false"),
    *("NAN", "INFINITY", "NULL", "HUGE_VAL", "linux", "unix", "asm", "typeof"),
}


def _is_safe(name: str) -> bool:
    ours = re.fullmatch(r"(w|h|arg)[0-9]+|(M|FP|MATH)_.*", name)
    return bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name)) and name not in _RESERVED and not ours


def _spelt(name: str) -> str:
    """For a comment: nothing in it can end the comment or the line."""
    return re.sub(r"[^A-Za-z0-9 _&%=+(),.:'-]", lambda match: f"<U+{ord(match[0]):04X}>", name)


def _float(number: Expr) -> str:
    return repr(number.p / number.q)


class _Python(PythonCodePrinter):  # type: ignore[misc]
    _print_Rational = _print_Half = staticmethod(_float)  # noqa: N815


class _C(C99CodePrinter):  # type: ignore[misc]
    _print_Rational = _print_Integer = staticmethod(_float)  # noqa: N815


def function(sums: list[Sum], root: int, symbols: Sequence[Expr], name: str, language: str) -> str:
    in_c = one_of(language, "language", ["python", "c"]) == "c"
    if not isinstance(name, str) or not _is_safe(name):
        raise InputError(f"{brief(name)} cannot be the name of a function")
    safe = {x: x.name if _is_safe(x.name) else f"arg{i}" for i, x in enumerate(symbols, 1)}
    renaming = {x: sympy.Symbol(new) for x, new in safe.items()}
    printer = _C({"math_macros": {}}) if in_c else _Python()
    used = {root}
    for number in range(len(sums) + 1, UNIT, -1):
        if number in used:
            used.update(part for _, part in sums[number - 2])
    weights: dict[Expr, str] = {}
    values, steps = {0: "0.0", 1: "1.0"}, []
    for number in sorted(used - {0, 1}):
        terms = []
        for weight, part in sums[number - 2]:
            factor = weights.setdefault(weight, f"w{len(weights) + 1}")
            terms.append(factor if part == UNIT else f"{factor}*{values[part]}")
        values[number] = f"h{len(values) - 1}"
        steps.append(f"{values[number]} = {' + '.join(terms) or '0.0'}")
    try:
        first = [
            f"{w} = {printer.doprint(stable(x.xreplace(renaming)))}" for x, w in weights.items()
        ]
    except NotImplementedError as error:
        raise InputError(
            f"a probability has no {language} form: {str(error).splitlines()[0]}"
        ) from None
    legend = [f"{new} stands for: {_spelt(x.name)}" for x, new in safe.items() if new != x.name]
    if in_c:
        head = f"double {name}({', '.join(f'double {x}' for x in safe.values()) or 'void'}) {{"
        body = [
            *(f"/* {line} */" for line in legend),
            *(f"const double {s};" for s in first + steps),
        ]
        return (
            "\n    ".join([f"#include <math.h>\n\n{head}", *body, f"return {values[root]};"])
            + "\n}\n"
        )
    imports = "import math\n\n\n" if any("math." in line for line in first) else ""
    body = [*(f"# {line}" for line in legend), *first, *steps, f"return {values[root]}"]
    return "\n    ".join([f"{imports}def {name}({', '.join(safe.values())}):", *body]) + "\n"
