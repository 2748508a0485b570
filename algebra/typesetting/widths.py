"""How wide LaTeX will set a formula: in points, for Computer Modern at 10 points.

It reads the LaTeX that relideal writes, and follows TeX's rules for the space between atoms and
for the styles of scripts and fractions (Knuth, The TeXbook, chapters 17 and 18).
"""

import re
import string
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from .notation import GREEK_NAMES


def _table(keys: Iterable[str], widths: str) -> dict[str, float]:
    return dict(zip(keys, map(float, widths.split()), strict=True))


# Each measured with \wd in pdflatex.
_ROMAN = _table(
    string.ascii_letters + " .,:;!'()[]-",
    "5 5.6 4.4 5.6 4.4 3.1 5 5.6 2.8 3.1 5.3 2.8 8.3 5.6 5 5.6 5.3 3.9 3.9 3.9 5.6 5.3 7.2 5.3 5.3 "
    "4.4 7.5 7.1 7.2 7.6 6.8 6.5 7.8 7.5 3.6 5.1 7.8 6.3 9.2 7.5 7.8 6.8 7.8 7.4 5.6 7.2 7.5 7.5 "
    "10.3 7.5 7.5 6.1 3.4 2.8 2.8 2.8 2.8 2.8 2.8 3.9 3.9 2.8 2.8 3.4",
) | dict.fromkeys(string.digits + "/", 5.0)
_ITALIC = _table(
    [*string.ascii_letters, *(f"\\{name}" for name in GREEK_NAMES)],
    "5.3 4.3 4.3 5.2 4.7 6 5.1 5.8 3.4 4.7 5.5 3.2 8.8 6 4.8 5 4.8 4.8 4.7 3.6 5.7 5.2 7.4 5.7 5.3 "
    "5.1 7.5 8.1 7.9 8.6 8 7.8 7.9 9.1 5.2 6.5 9.2 6.8 10.8 9.1 7.9 7.8 7.9 7.7 6.7 7.2 7.9 8.1 "
    "10.8 9.1 8 7.5 6.4 6.2 5.7 4.8 4.1 5.1 5.3 5 3.5 5.8 5.8 6 5.6 4.8 6.1 5.2 6.1 5.5 5.8 6 6.3 "
    "6.9 6.6 6.3 8.3 7.8 6.9 6.7 7.5 7.2 7.8 7.2 7.8 7.2",
)
_SIGNS = {
    **dict.fromkeys(["+", "-", r"\times", r"\wedge", r"\vee"], ("binary", 7.8)),
    **dict.fromkeys(["=", "<", ">", r"\geq", r"\leq", r"\approx", r"\neq"], ("relation", 7.8)),
    **dict.fromkeys(["(", "[", r"\langle"], ("open", 3.9)),
    **dict.fromkeys([")", "]", r"\rangle"], ("ordinary", 3.9)),
    **dict.fromkeys([r"\dots", r"\ldots", r"\cdots"], ("inner", 11.7)),
    **{r"\cdot": ("binary", 2.8), ":": ("relation", 2.8), ",": ("punctuation", 2.8)},
    **dict.fromkeys(["/", r"\{", r"\}"], ("ordinary", 5.0)),
    r"\_": ("ordinary", 3.6),
}
_SPACES = {r"\,": 1.7, r"\:": 2.3, r"\;": 2.8, "\\ ": 3.4, r"\quad": 10.0, r"\qquad": 20.0}
_OPERATORS = {"ln", "log", "max", "min", "sin", "cos", "tan", "sinh", "cosh", "tanh", "exp"}
_UNKNOWN = 10.0
_THIN, _MEDIUM, _THICK = 1.67, 2.23, 2.78
_SCALES = 1.0, 1.0, 0.81, 0.71  # Display, text, script, and script in a script.
_FLAT, _SCRIPTED, _TALL, _FRACTION, _HIGHEST = range(5)
_BRACKETS = 3.9, 4.6, 6.0, 7.4, 8.8  # Around what is so high.
_UNDER_P = 1.4  # A subscript is tucked so far under a P.
_TOKEN = re.compile(
    r"\\(?:text|operatorname|mathrm)\{[^{}]*\}|\\(?:begin|end)\{\w+\}|\\[a-zA-Z]+|\\.|\S", re.DOTALL
)


class _Box(NamedTuple):
    width: float
    height: int = _FLAT
    kind: str = "ordinary"


def words_width(words: str) -> float:
    """Of plain text."""
    return sum(_ROMAN.get(character, _UNKNOWN) for character in words)


def _space_between(left: str, right: str, in_script: bool) -> float:
    if left == "open" or right == "punctuation":
        return 0
    kinds = {left, right}
    if not in_script and kinds & {"relation", "binary"}:
        return _THICK if "relation" in kinds else _MEDIUM
    if "operator" in kinds:
        return 0 if right == "open" else _THIN
    return _THIN if not in_script and (left == "punctuation" or "inner" in kinds) else 0


class _Reader:
    def __init__(self, latex: str) -> None:
        self._tokens = _TOKEN.findall(latex)[::-1]

    def row(self, style: int) -> _Box:
        """The atoms up to the end of their group. Of several rows, the widest."""
        widest, total, height, before = 0.0, 0.0, 0, "open"
        while self._tokens and not self._tokens[-1].startswith(("}", r"\right", r"\end")):
            if self._tokens[-1] in _SPACES:
                total += _SPACES[self._tokens.pop()] * _SCALES[style]
            elif self._tokens[-1] == "\\\\":
                self._tokens.pop()
                widest, total, height, before = max(widest, total), 0.0, _HIGHEST, "open"
            else:
                atom = self._with_scripts(self._atom(style), style)
                is_sign = atom.kind == "binary" and before in ("open", "relation", "punctuation")
                kind = "ordinary" if is_sign else atom.kind
                total += _space_between(before, kind, style > 1) + atom.width
                height, before = max(height, atom.height), kind
        return _Box(max(widest, total), height)

    def _group(self, style: int) -> _Box:
        inside = self.row(style)
        del self._tokens[-1:]
        return inside

    def _with_scripts(self, atom: _Box, style: int) -> _Box:
        scripts = []
        while self._tokens and self._tokens[-1] in ("^", "_"):
            self._tokens.pop()
            scripts.append(self._atom(min(max(style, 1) + 1, 3)))
        if not scripts:
            return atom
        widest = max(script.width for script in scripts)
        if atom.kind == "sum":  # Its limits stand above and below.
            return _Box(max(atom.width, widest), atom.height, "operator")
        is_tall = atom.height or any(script.height for script in scripts)
        return _Box(
            atom.width + widest + 0.5, max(atom.height, _TALL if is_tall else _SCRIPTED), atom.kind
        )

    def _atom(self, style: int) -> _Box:
        token, scale = self._tokens.pop() if self._tokens else "}", _SCALES[style]
        if token == "{":
            return self._group(style)
        if token in (r"\frac", r"\binom"):
            top, bottom = (self._atom(min(style + 1, 3)) for _ in range(2))
            margin = (
                2.4
                if token == r"\frac"
                else 2 * _BRACKETS[_SCRIPTED if style else _FRACTION] * scale
            )
            is_high = max(top.height, bottom.height) > (_FLAT if style else _SCRIPTED)
            height = (_SCRIPTED if style else _FRACTION) + is_high
            return _Box(max(top.width, bottom.width) + margin, height)
        if token == r"\sqrt":
            inside = self._atom(style)
            return _Box(
                inside.width + (10 if inside.height else 8.4) * scale, max(inside.height, _SCRIPTED)
            )
        if token == r"\left":
            del self._tokens[-1:]
            inside = self._group(style)
            del self._tokens[-1:]
            return _Box(inside.width + 2 * _BRACKETS[inside.height] * scale, inside.height, "inner")
        if token.startswith(r"\begin"):  # Cases: a brace, and a gap between two columns.
            return _Box(self._group(max(style, 1)).width + 12, _HIGHEST, "inner")
        if token == r"\sum":
            return _Box(14.5 * scale, _HIGHEST, "sum" if style == 0 else "operator")
        if token[1:] in _OPERATORS or token.endswith("}"):
            words = token[token.find("{") + 1 : -1] if token.endswith("}") else token[1:]
            kind = "ordinary" if token.startswith((r"\text", r"\mathrm")) else "operator"
            return _Box(words_width(words) * scale, 0, kind)
        if token in _SIGNS:
            kind, own = _SIGNS[token]
            return _Box(own * scale, _SCRIPTED if style > 1 and token in "(/" else _FLAT, kind)
        if token == "P" and self._tokens[-1:] == ["_"]:
            return _Box((_ITALIC[token] - _UNDER_P) * scale)
        return _Box((_ITALIC.get(token) or _ROMAN.get(token, _UNKNOWN)) * scale)


@lru_cache(maxsize=4096)
def _box(latex: str) -> _Box:
    return _Reader(latex).row(0)


def width(latex: str) -> float:
    """In display style."""
    return _box(latex).width


def is_high(latex: str) -> bool:
    """Whether it takes the room of two lines, as a fraction does."""
    return _box(latex).height >= _FRACTION
