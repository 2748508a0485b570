"""A probability as a Python or C function. It adds only non-negative terms, so it is stable."""

import keyword
import re
from collections.abc import Iterable, Sequence

import sympy
from sympy.printing.c import C99CodePrinter

from ...algebra.diagrams.diagram import UNIT
from ...algebra.ideals.factored import Sum
from ...algebra.support.errors import InputError, brief, one_of
from ...algebra.support.polynomials import Expr
from .code_helpers import IN_C, IN_PYTHON, PhaseChance
from .code_printers import assignment, written

_RESERVED = {
    *keyword.kwlist,
    *C99CodePrinter.reserved_words,
    *("math", "main", "exp", "expm1", "log", "pow", "sqrt", "cbrt", "bool", "true", "false"),
    *("power", "phases_at", "Decimal", "localcontext", "abs", "repr", "min", "max", "float"),
    *(
        "fabs",
        "fmin",
        "fmax",
        "log1p",
        "erf",
        "erfc",
        "tgamma",
        "gamma_tail",
        "ArithmeticError",
        "FloatingPointError",
    ),
    *("NAN", "INFINITY", "NULL", "HUGE_VAL", "linux", "unix", "asm", "typeof"),
}


def _is_safe(name: str) -> bool:
    ours = re.fullmatch(r"(w|h|arg|chain)[0-9]+|(M|FP|MATH)_.*", name)
    return bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name)) and name not in _RESERVED and not ours


def _spelt(name: str) -> str:
    """For a comment: nothing in it can end the comment or the line."""
    return re.sub(r"[^A-Za-z0-9 _&%=+(),.:'-]", lambda match: f"<U+{ord(match[0]):04X}>", name)


def _chains(weights: Iterable[Expr], in_c: bool) -> tuple[list[str], dict[Expr, Expr]]:
    """A call for each Markov process, and the place of each of its phases."""
    names: dict[tuple[Expr, ...], str] = {}
    lines, places = [], {}
    for call in (x for weight in weights for x in sorted(weight.atoms(PhaseChance), key=str)):
        phase, time, *lists = call.args
        if call.args[1:] not in names:
            name = names[call.args[1:]] = f"chain{len(names) + 1}"
            start, rates = (", ".join(written(x, in_c) for x in each) for each in lists)
            t, size = written(time, in_c), len(lists[0])
            if in_c:
                arrays = f"(double[]){{{start}}}, (double[]){{{rates}}}"
                lines += [f"double {name}[{size}];", f"phases_at({size}, {t}, {arrays}, {name});"]
            else:
                lines.append(f"{name} = phases_at({t}, [{start}], [{rates}])")
        places[call] = sympy.Symbol(f"{names[call.args[1:]]}[{phase}]")
    return lines, places


def _python_preamble(body: str) -> str:
    helpers = [text for call, text in IN_PYTHON.items() if call in body]
    imports = ""
    if "math." in "".join([body, *helpers]):
        imports += "import math\n"
    if "Decimal(" in body:
        imports += "from decimal import Decimal, localcontext\n"
    return "".join(f"{part}\n\n" for part in (imports, *helpers) if part)


def function(sums: list[Sum], root: int, symbols: Sequence[Expr], name: str, language: str) -> str:
    in_c = one_of(language, "language", ["python", "c"]) == "c"
    if not isinstance(name, str) or not _is_safe(name):
        raise InputError(f"{brief(name)} cannot be the name of a function")
    safe = {x: x.name if _is_safe(x.name) else f"arg{i}" for i, x in enumerate(symbols, 1)}
    renaming = {x: sympy.Symbol(new) for x, new in safe.items()}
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
        renamed = {w: x.xreplace(renaming) for x, w in weights.items()}
        first, places = _chains(renamed.values(), in_c)
        for w, x in renamed.items():
            first += assignment(w, x.xreplace(places), in_c)
    except NotImplementedError as error:
        raise InputError(
            f"a probability has no {language} form: {str(error).splitlines()[0]}"
        ) from None
    legend = [f"{new} stands for: {_spelt(x.name)}" for x, new in safe.items() if new != x.name]
    if in_c:
        head = f"double {name}({', '.join(f'double {x}' for x in safe.values()) or 'void'}) {{"
        body = [
            *(f"/* {line} */" for line in legend),
            *first,
            *(f"const double {s};" for s in steps),
        ]
        helpers = (f"{text}\n" for call, text in IN_C.items() if call in " ".join(first))
        preamble = "#include <math.h>\n\n" + "".join(helpers)
        return "\n    ".join([preamble + head, *body, f"return {values[root]};"]) + "\n}\n"
    body = [*(f"# {line}" for line in legend), *first, *steps, f"return {values[root]}"]
    head = f"{_python_preamble(' '.join(first))}def {name}({', '.join(safe.values())}):"
    return "\n    ".join([head, *body]) + "\n"
