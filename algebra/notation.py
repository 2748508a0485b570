"""Expressions as text and LaTeX. Numbers of any length print, and names stay text."""

import re
import unicodedata
from typing import Any

import sympy
from flint import fmpz
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

_LONG_BITS = 2000  # Python's limit on printing an int can be set as low as 640 digits.
_LOWER_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
    "tau upsilon phi chi psi omega"
)
_UPPER_GREEK = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_GREEK_WORDS = {word: "\\" + word for word in f"{_LOWER_GREEK} {_UPPER_GREEK}".split()}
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
    **{character: "\\" + character for character in "_&%#${}"},
    **{"\\": r"\backslash", "^": r"\wedge", "~": r"\sim", "<": "<", ">": ">", "|": r"\vert"},
    **{"≥": r"\geq", "≤": r"\leq", "→": r"\to", "∞": r"\infty", "µ": r"\mu", "`": "'"},
    **_GREEK_LETTERS,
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


def latex_name(name: str) -> str:
    """A letter with an index, such as x1 or lambda_2, as mathematics; any other name as text."""
    match = re.fullmatch(r"([^\W\d_]+)(?:_?([0-9]+))?", name)
    if match:
        stem, index = match.groups()
        letter = stem if len(stem) == 1 and stem.isascii() else None
        letter = letter or _GREEK_WORDS.get(stem) or _GREEK_LETTERS.get(stem)
        if letter:
            return letter if index is None else f"{letter}_{{{index}}}"
    return f"{{{latex_words(name)}}}"


def digits(number: int) -> str:
    """An integer in full. Python's own `str` stops at 4,300 digits."""
    return str(fmpz(number))


class TextPrinter(StrPrinter):  # type: ignore[misc]
    printmethod = "_relideal_text"

    def _print_Rational(self, number: Any) -> str:  # noqa: N802
        return digits(number.p) + ("" if number.q == 1 else f"/{digits(number.q)}")

    _print_Integer = _print_Rational  # noqa: N815


class _LatexPrinter(LatexPrinter):  # type: ignore[misc]
    printmethod = "_relideal_latex"

    def _print_Rational(self, number: Any) -> str:  # noqa: N802
        if number.q == 1:
            return digits(number.p)
        return rf"{'- ' * (number.p < 0)}\frac{{{digits(abs(number.p))}}}{{{digits(number.q)}}}"

    def _print_Symbol(self, symbol: Any, style: str = "plain") -> str:  # noqa: N802
        return str(symbol._latex(self)) if hasattr(symbol, "_latex") else latex_name(symbol.name)


def _ordering(expression: Any) -> dict[str, str]:
    # Sorting the terms of a long sum takes far longer than printing them.
    return {"order": "none"} if len(getattr(expression, "args", ())) > 2000 else {}


def text(expression: Any) -> str:
    """An expression or a number as plain text."""
    if isinstance(expression, float):
        return repr(float(expression))
    return str(TextPrinter(_ordering(expression)).doprint(expression))


def latex(expression: Any) -> str:
    """An expression or a number as LaTeX, for math mode."""
    return str(_LatexPrinter(_ordering(expression)).doprint(expression))


class _Printable:
    """Mixed into a sympy class, so that `print` works on long numbers. Equal to the plain one."""

    __slots__ = ()
    func: Any
    args: Any

    def _plain(self) -> Any:
        if isinstance(self, sympy.Rational):
            return sympy.Rational.from_coprime_ints(self.p, self.q)
        return self.func(*self.args)

    def _sympystr(self, _: object) -> str:
        return text(self)

    def _latex(self, _: object) -> str:
        return latex(self)

    def _pretty(self, printer: Any) -> Any:
        return printer.emptyPrinter(self)

    def __eq__(self, other: object) -> bool:
        return bool(self._plain() == (other._plain() if isinstance(other, _Printable) else other))

    def __hash__(self) -> int:
        return hash(self._plain())

    def __reduce_ex__(self, _: object) -> tuple[Any, ...]:
        return always_printable, (self._plain(),)


class _LongRational(_Printable, sympy.Rational):  # type: ignore[misc]
    __slots__ = ()
    func = sympy.Rational


class _LongSum(_Printable, sympy.Add):  # type: ignore[misc]
    __slots__ = ()
    func = sympy.Add


class _LongProduct(_Printable, sympy.Mul):  # type: ignore[misc]
    __slots__ = ()
    func = sympy.Mul


def is_long(numerator: Any, denominator: Any) -> bool:
    return bool(max(numerator.bit_length(), denominator.bit_length()) > _LONG_BITS)


def always_printable(expression: Any) -> Any:
    """The same value, in a form that prints however long its numbers are."""
    if expression.is_Rational:
        if expression.q == 1 or not is_long(expression.p, expression.q):
            return expression
        number = sympy.Expr.__new__(_LongRational)
        number.p, number.q = expression.p, expression.q
        return number
    numbers = expression.atoms(sympy.Rational) if expression.is_Add or expression.is_Mul else ()
    if any(is_long(number.p, number.q) for number in numbers):
        return (_LongSum if expression.is_Add else _LongProduct)._from_args(expression.args)
    return expression
