"""Names in LaTeX, and expressions as text. Numbers of any length print, and names stay text."""

import re
import unicodedata
from itertools import chain, count
from typing import Any, NamedTuple

import sympy
from flint import fmpz
from sympy.printing.str import StrPrinter

LONG_SUM = 2000
"""Sorting more terms takes far longer than printing them."""
_LOWER_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
    "tau upsilon phi chi psi omega"
)
_UPPER_GREEK = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK_NAMES = f"{_LOWER_GREEK} {_UPPER_GREEK}".split()
_GREEK_WORDS = {word: "\\" + word for word in GREEK_NAMES}
_GREEK_LETTERS = {
    unicodedata.lookup(
        f"GREEK {'SMALL' if word.islower() else 'CAPITAL'} LETTER {word.upper()}".replace(
            "LAMBDA", "LAMDA"
        )
    ): macro
    for word, macro in _GREEK_WORDS.items()
}
# Written in math mode, since MathJax reads no escapes inside \text.
MATH_CHARACTERS = {
    **_GREEK_LETTERS,
    **{character: "\\" + character for character in "_&%#${}"},
    **{"\\": r"\backslash", "^": r"\wedge", "~": r"\sim", "<": "<", ">": ">", "|": r"\vert"},
    **{"≥": r"\geq", "≤": r"\leq", "→": r"\to", "∞": r"\infty", "µ": r"\mu", "`": "'"},
    **{"⇔": r"\Leftrightarrow", "≈": r"\approx", "−": "-", "φ": r"\varphi"},
}
_SPECIAL = re.compile(f"([{re.escape(''.join(MATH_CHARACTERS))}])")


def printable(words: str) -> str:
    """`words` on one line, with control characters spelt out."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in words)


def split_special(words: str) -> list[str]:
    """Runs of plain text at the even places, and single special characters between them."""
    return _SPECIAL.split(printable(words))


def latex_words(words: str) -> str:
    """Any text, for math mode."""
    return "".join(
        f"{{{MATH_CHARACTERS[part]}}}" if index % 2 else rf"\text{{{part}}}"
        for index, part in enumerate(split_special(words))
        if part
    )


def _letter(word: str) -> str | None:
    if len(word) == 1 and word.isascii():
        return word
    return _GREEK_WORDS.get(word) or _GREEK_LETTERS.get(word)


def latex_name(name: str) -> str:
    """A letter with a subscript as mathematics; any other name as text.

    Such letters are x1, lambda_2, P_1_2 and mu_pump_2.
    """
    match = re.fullmatch(r"([^\W\d_]+)(?:_?([0-9]+)|_([^\W_].*?)(?:_([0-9]+))?)?", name)
    if match is None or (letter := _letter(match[1])) is None:
        return f"{{{latex_words(name)}}}"
    subscripts = [
        part if part.isdigit() and part.isascii() else latex_name(part)
        for part in match.groups()[1:]
        if part
    ]
    return f"{letter}_{{{','.join(subscripts)}}}" if subscripts else letter


def indexed_letter(words: str) -> str | None:
    """A label such as R_1 as mathematics, and None for any other."""
    return latex_name(words) if re.fullmatch(r"[A-Z]_[0-9]{1,6}", words) else None


def is_words(name: str) -> bool:
    """Whether a name is typeset as text, and not as a letter."""
    return latex_name(name).startswith("{")


def fresh_symbol(name: str, *beside: Any) -> Any:
    """A symbol of that name, or with a number after it if the name is taken."""
    taken = {symbol.name for expression in beside for symbol in expression.atoms(sympy.Symbol)}
    names = chain([name], (f"{name}_{number}" for number in count(1)))
    return sympy.Symbol(next(each for each in names if each not in taken))


class RootTerm(NamedTuple):
    """A sum over the roots of a polynomial: of a summand, or at repeated roots of its residues."""

    polynomial: Any
    summand: Any
    is_simple: bool

    def latex(self, printer: Any) -> str:
        """What follows the sign of the sum."""
        written = printer._print(self.summand)
        if not self.is_simple:
            return rf"\operatorname{{Res}} \left({written}\right)"
        needs_brackets = self.summand.is_Add or self.summand.could_extract_minus_sign()
        return rf"\left({written}\right)" if needs_brackets else str(written)


def digits(number: int) -> str:
    """An integer in full. Python's own `str` stops at 4,300 digits."""
    return str(fmpz(number))


class TextPrinter(StrPrinter):  # type: ignore[misc]
    printmethod = "_relideal_text"

    def _print_Rational(self, number: Any) -> str:  # noqa: N802
        return digits(number.p) + ("" if number.q == 1 else f"/{digits(number.q)}")

    _print_Integer = _print_Rational  # noqa: N815

    def _print_Symbol(self, symbol: Any) -> str:  # noqa: N802
        return printable(symbol.name)


def text(expression: Any, printer: type[TextPrinter] = TextPrinter) -> str:
    """An expression or a number as plain text."""
    if isinstance(expression, float):
        return repr(float(expression))
    is_long = len(getattr(expression, "args", ())) > LONG_SUM
    return str(printer({"order": "none"} if is_long else {}).doprint(expression))
