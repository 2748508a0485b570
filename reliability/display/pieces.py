"""Formulas and words as short pieces of LaTeX, between which a line may break."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import sympy

from ...algebra.typesetting import notation
from .escapes import in_latex

WIDEST = 80
"""Points. Anything wider is taken apart."""
_CHUNK = 7
_WIDTHS = {
    **dict.fromkeys("0123456789 ().,/", 5),
    **dict.fromkeys("abcdefghijklnopqrstuvxyz", 6.2),
    **dict.fromkeys("+-", 13),
}
_BROAD = 11  # Capitals, m, w and all else.


class Piece(NamedTuple):
    latex: str
    width: float
    """In points at a font size of 10, and never too low."""


def width_of(characters: str) -> float:
    return sum(_WIDTHS.get(character, _BROAD) for character in characters)


def _sign(characters: str) -> Piece:
    return Piece(characters, width_of(characters))


def _chunks(characters: str) -> list[str]:
    return [characters[start : start + _CHUNK] for start in range(0, len(characters), _CHUNK)]


def _as_words(characters: str) -> list[Piece]:
    return [Piece(notation.latex_words(part), width_of(part)) for part in _chunks(characters)]


def word_pieces(words: str) -> list[Piece]:
    """For text mode. A piece keeps the space that follows it."""
    found = []
    for word in re.findall(r"[^\s-]*-+\s*|[^\s-]+\s*|\s+", notation.printable(words)):
        parts = [word] if width_of(word) <= WIDEST else _chunks(word)
        found += [Piece(in_latex(part), width_of(re.sub("[-fijlrt]", ".", part))) for part in parts]
    return found


def _width(expression: Any) -> float:
    if expression.is_Add:
        signs = sum(not term.could_extract_minus_sign() for term in expression.args)
        return sum(map(_width, expression.args)) + 13 * signs
    if expression.is_Mul or expression.is_Rational:
        top, bottom = sympy.fraction(expression, exact=True)
        if bottom != 1:  # One stands above the other.
            return max(_width(top), _width(bottom)) + 12
    characters = notation.text(expression).replace("**", "").replace("_", "")
    return width_of(characters.replace("*", "."))


def whole(expression: Any) -> Piece:
    return Piece(notation.latex(expression), _width(expression))


def _bracketed(expression: Any) -> list[Piece]:
    bare = expression.is_Symbol or (expression.is_Integer and expression >= 0)
    return pieces(expression) if bare else [_sign("("), *pieces(expression), _sign(")")]


def _joined(groups: Iterable[Sequence[Piece]], between: Piece) -> list[Piece]:
    return [piece for group in groups for piece in (between, *group)][1:]


def signed_terms(expression: Any) -> list[tuple[list[Piece], Any]]:
    """Each term of a sum without its sign, after the piece for that sign, if it needs one."""
    terms = notation.rising_terms(expression) if expression.is_Add else [expression]
    found = []
    for place, term in enumerate(terms):
        if term.could_extract_minus_sign() and not (-term).is_Add:
            found.append(([_sign("-")], -term))
        else:
            found.append(([_sign("+")] if place else [], term))
    return found


def pieces(expression: Any) -> list[Piece]:
    """For math mode. TeX breaks no fraction and no tall bracket, so a wide formula has neither."""
    if (piece := whole(expression)).width <= WIDEST:
        return [piece]
    if expression.is_Symbol:
        return _as_words(expression.name)
    if expression.is_Number:
        return list(map(_sign, _chunks(notation.text(expression))))
    if expression.is_Add:
        return [x for sign, term in signed_terms(expression) for x in (*sign, *pieces(term))]
    if expression.is_Mul or expression.is_Pow:
        return _product(expression)
    name = type(expression).__name__
    if (
        not (expression.is_Function or isinstance(expression, sympy.Max | sympy.Min))
        or expression.is_Piecewise
    ):
        return _as_words(notation.text(expression))
    opening = Piece(rf"\operatorname{{{notation.latex_words(name)}}}(", width_of(name) + 8)
    return [opening, *_joined(map(pieces, expression.args), _sign(",")), _sign(")")]


def _product(expression: Any) -> list[Piece]:
    top, bottom = sympy.fraction(expression, exact=True)
    if bottom != 1:
        return [*_bracketed(top), _sign("/"), *_bracketed(bottom)]
    if expression.is_Mul:
        factors = expression.as_ordered_factors()
        each = (
            _bracketed(x) if x.is_Add or (place and x.is_negative) else pieces(x)
            for place, x in enumerate(factors)
        )
        return _joined(each, Piece(r"\cdot", 8))
    base, exponent = _bracketed(expression.base), whole(expression.exp)
    if exponent.width > WIDEST / 2:
        return [*base, Piece(r"\uparrow", 11), *_bracketed(expression.exp)]
    return [
        *base[:-1],
        Piece(f"{{{base[-1].latex}}}^{{{exponent.latex}}}", base[-1].width + exponent.width),
    ]
