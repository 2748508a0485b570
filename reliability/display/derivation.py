"""The worked derivation of one level, as a lecturer would write it on the board."""

import textwrap
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy

from ...algebra import notation, textbook
from ...algebra.budget import current_limits, limits
from ...algebra.diagram import Vector
from ...algebra.errors import LimitError, rough_count
from ...algebra.hilbert import HilbertTerms
from ...algebra.monomials import default_names
from ..independent import Independent
from .escapes import in_latex, in_markdown
from .formulas import is_constant
from .tables import readable

if TYPE_CHECKING:
    from ..model import Model

_MOST_PATHS, _WORKED_PATHS, _MOST_TERMS, _MOST_NAMES = 24, 7, 60, 16
_WIDTH = 72
_EXACT_BITS = 200
_SMALL = 1e-6


class _Piece(NamedTuple):
    text: str
    latex: str


class _Line(NamedTuple):
    """A displayed formula. It may break between its pieces."""

    left: _Piece
    pieces: Sequence[_Piece]

    def rows(self) -> list[list[_Piece]]:
        rows: list[list[_Piece]] = [[]]
        for piece in self.pieces:
            if rows[-1] and sum(len(each.text) + 1 for each in (*rows[-1], piece)) > _WIDTH:
                rows.append([])
            rows[-1].append(piece)
        return rows


class _Step(NamedTuple):
    heading: str
    blocks: list[str | list[_Line]]


class Derivation:
    """What `Model.explain` gives. It displays in Jupyter, prints as text, and exports."""

    def __init__(self, steps: list[_Step]) -> None:
        self._steps = steps

    def _written(
        self, heading: Callable[[str], str], words: Callable[[str], str], math: Callable[..., str]
    ) -> str:
        parts = []
        for number, step in enumerate(self._steps, 1):
            parts.append(heading(f"{number}. {step.heading}"))
            parts += [words(b) if isinstance(b, str) else math(b) for b in step.blocks]
        return "\n\n".join(parts)

    def text(self) -> str:
        """For a terminal.

        >>> Model(series("a")).explain().text().splitlines()[0]
        '1. The minimal path vectors'
        """
        return self._written(str, _paragraph, _as_text)

    def markdown(self) -> str:
        """Markdown, with displayed mathematics between double dollars.

        >>> Model(series("a")).explain().markdown().splitlines()[0]
        '**1. The minimal path vectors**'
        """
        return self._written(
            "**{}**".format,
            in_markdown,
            lambda b: _as_latex(b, "$$\n\\begin{aligned}", "\\end{aligned}\n$$"),
        )

    def latex(self) -> str:
        r"""The body of a LaTeX document that loads amsmath.

        >>> print(Model(series("a")).explain().latex().splitlines()[0])
        \paragraph{1. The minimal path vectors}
        """
        written = self._written(
            r"\paragraph{{{}}}".format,
            in_latex,
            lambda b: _as_latex(b, r"\begin{align*}", r"\end{align*}"),
        )
        return written.replace("\n\n\\begin{align*}", "\n\\begin{align*}")

    __repr__ = text
    _repr_markdown_ = markdown


def _paragraph(words: str) -> str:
    return textwrap.fill(notation.printable(words), 80, break_on_hyphens=False)


def _as_text(lines: list[_Line]) -> str:
    width = max(len(line.left.text) for line in lines)
    rows = (
        (
            (line.left.text.rjust(width) + " " * bool(width))
            if i == 0
            else " " * (width + 3 * bool(width))
        )
        + " ".join(piece.text for piece in row)
        for line in lines
        for i, row in enumerate(line.rows())
    )
    return "\n".join(f"    {row}" for row in rows)


def _as_latex(lines: list[_Line], begin: str, end: str) -> str:
    rows = (
        (f"{line.left.latex} &" if i == 0 else r"&\quad {}" if line.left.text else "&")
        + " ".join(piece.latex for piece in row)
        for line in lines
        for i, row in enumerate(line.rows())
    )
    return "\n".join([begin, " \\\\\n".join(rows), end])


_NOTHING, _EQUALS, _DOTS = _Piece("", ""), _Piece("=", "="), _Piece("...", r"\dots")


def _product(factors: Iterable[_Piece], dot: _Piece = _Piece(" ", " ")) -> _Piece:  # noqa: B008
    listed = list(islice(factors, _MOST_NAMES + 1)) or [_Piece("1", "1")]
    listed = listed if len(listed) <= _MOST_NAMES else [*listed[:4], _DOTS]
    return _Piece(dot.text.join(f.text for f in listed), dot.latex.join(f.latex for f in listed))


def _monomial(vector: Vector) -> _Piece:
    return _product(
        _Piece(f"x{i}" + f"^{a}" * (a > 1), f"x_{{{i}}}" + f"^{{{a}}}" * (a > 1))
        for i, a in enumerate(vector, 1)
        if a
    )


def _vector(vector: Vector) -> _Piece:
    inner = _product((_Piece(str(a), str(a)) for a in vector), _Piece(", ", ","))
    return _Piece(f"({inner.text})", f"({inner.latex})")


def _tail(i: int, a: int) -> _Piece:
    return _Piece(f"P_{i}_{a}", f"P_{{{i},{a}}}")


def _joint(vector: Vector) -> _Piece:
    inner = _vector(vector)
    return _Piece(f"P(X ≥ {inner.text})", rf"P(X \geq {inner.latex})")


def _listed(items: Iterable[_Piece]) -> list[_Piece]:
    pieces = list(items)
    return [_Piece(f"{p.text},", rf"{p.latex},\;") for p in pieces[:-1]] + pieces[-1:]


def _signed(terms: Iterable[tuple[_Piece, int]], first: bool = True, dot: str = "") -> list[_Piece]:
    pieces: list[_Piece] = []
    for term, count in terms:
        sign = "- " if count < 0 else "+ " if pieces or not first else ""
        text, latex = (
            (f"{abs(count)}{'·' if dot else ' '}", f"{abs(count)} {dot}")
            if abs(count) > 1
            else ("", "")
        )
        pieces.append(_Piece(f"{sign}{text}{term.text}", f"{sign}{latex}{term.latex}"))
    return pieces or [_Piece("0", "0")]


def _in_order(terms: Iterable[tuple[Vector, int]]) -> list[tuple[Vector, int]]:
    counts = dict(terms)
    return [(vector, counts[vector]) for vector in textbook.in_reading_order(counts)]


def _value(value: Any, bracket: bool = False) -> _Piece:
    if isinstance(value, float) or not bracket:
        return _Piece(readable(value, False), readable(value, True))
    text, latex = notation.printable(notation.text(value)), notation.latex(value)
    return _Piece(f"({text})", rf"\left({latex}\right)") if value.is_Add else _Piece(text, latex)


def _paths_and_ideal(model: "Model", level: int, paths: list[Vector], count: int) -> list[_Step]:
    names, more = model.system.names, [_DOTS] * (count > len(paths))
    words = (
        f"The system reaches level {level} exactly when its state vector is at or above "
        f"one of these ({rough_count(count)} in all)."
    )
    legend = ", ".join(f"x{i} is {name}" for i, name in enumerate(names[:_MOST_NAMES], 1))
    legend = (
        ""
        if names == default_names(len(names))
        else f" Here {legend}{', ...' * (len(names) > _MOST_NAMES)}."
    )
    generators = _listed([*map(_monomial, paths), *more]) or [_Piece("0", "0")]
    brackets = [_EQUALS, _Piece("<", r"\langle"), *generators, _Piece(">", r"\rangle")]
    vectors = [[_Line(_NOTHING, _listed([*map(_vector, paths), *more]))]] if paths else []
    ideal = [_Line(_Piece(f"I_{level}", f"I_{{{level}}}"), brackets)]
    return [
        _Step("The minimal path vectors", [words, *vectors]),
        _Step("The ideal", [f"Read each vector as the exponents of a monomial.{legend}", ideal]),
    ]


def _numerator(paths: list[Vector], count: int, terms: list[tuple[Vector, int]] | None) -> _Step:
    step, h = _Step("The numerator of the Hilbert series", []), _Piece("H", "H")
    if 1 < count <= _WORKED_PATHS:
        sizes = [Counter(lcms) for lcms in textbook.subset_lcms(paths)]
        rows = [
            _signed(((_monomial(v), (-1) ** k * c) for v, c in _in_order(lcms.items())), k == 0)
            for k, lcms in enumerate(sizes)
        ]
        later = (_Line(_NOTHING, [_Piece(" ", r"\quad {}"), *row]) for row in rows[1:])
        step.blocks.append(
            "By inclusion–exclusion: add the generators, subtract the least common multiples "
            "of their pairs, add those of their triples, and so on."
        )
        step.blocks.append([_Line(h, [_EQUALS, *rows[0]]), *later])
        added, taken = sum(sizes[::2], Counter[Vector]()), sum(sizes[1::2], Counter[Vector]())
        cancelled = [
            _Line(
                _monomial(v), [_Piece(*[f": +{added[v]} - {taken[v]} = {added[v] - taken[v]}"] * 2)]
            )
            for v in textbook.in_reading_order(added & taken)
        ]
        if cancelled:
            step.blocks.extend(["These monomials come with both signs:", cancelled, "That leaves"])
        else:
            step.blocks.append("Nothing cancels, so")
    elif count > 1:
        step.blocks.append(
            f"Inclusion–exclusion would write 2^{rough_count(count)} - 1 terms. Slicing the "
            "ideal, one variable at a time, gives what is left of them"
            + (
                f", which is still over {_MOST_TERMS}: too many for a board."
                if terms is None
                else ":"
            )
        )
    if terms is not None:
        step.blocks.append([_Line(h, [_EQUALS, *_signed((_monomial(v), c) for v, c in terms)])])
    return step


def _substitution(model: "Model", left: _Piece, terms: list[tuple[Vector, int]] | None) -> _Step:
    law, step = model._law, _Step("The substitution", [])
    result = law.arithmetic.result
    if not isinstance(law, Independent):
        step.blocks.append(
            "The components are dependent: each monomial becomes the chance that all "
            "reach its exponents together."
        )
        symbolic = [(_joint(v), c) for v, c in terms or ()]
        numbers = [(_value(result(law.at_least(v)), True), c) for v, c in terms or ()]
    else:
        step.blocks.append(
            "The components are independent: each power of a variable becomes the chance "
            "that its component is in that state or above."
        )
        powers = [([(i, a) for i, a in enumerate(v, 1) if a], c) for v, c in terms or ()]
        used = sorted({power for each, _ in powers for power in each})
        chances = {(i, a): _value(result(law.split(i - 1, a)[1]), True) for i, a in used}
        symbolic = [(_product(_tail(*power) for power in each), c) for each, c in powers]
        dot = _Piece("·", r" \cdot ")
        numbers = [(_product(map(chances.__getitem__, each), dot), c) for each, c in powers]
        if 0 < len(used) <= _MOST_TERMS and not model._generic:
            pairs = ((_tail(*power), chances[power]) for power in used)
            values = (_Piece(f"{x.text} = {v.text}", f"{x.latex} = {v.latex}") for x, v in pairs)
            step.blocks.append([_Line(_NOTHING, _listed(values))])
    if terms is not None:
        filled = _Line(_NOTHING, [_EQUALS, *_signed(numbers, dot=r"\cdot ")])
        step.blocks.append(
            [_Line(left, [_EQUALS, *_signed(symbolic)]), *[filled] * (not model._generic)]
        )
    return step


def _answer(value: Any) -> Iterator[_Piece]:
    if not isinstance(value, sympy.Add) or not value.free_symbols or len(value.args) > _MOST_TERMS:
        piece = _value(value)
        if piece.text.startswith("≈") and value.is_Rational and value.q.bit_length() < _EXACT_BITS:
            yield from [_EQUALS, _value(value, bracket=True)]
        yield from [piece] if piece.text.startswith("≈") else [_EQUALS, piece]
        return
    yield _EQUALS
    signs = (
        (term, -1 if term.could_extract_minus_sign() else 1) for term in value.as_ordered_terms()
    )
    yield from _signed((_value(term * sign, True), sign) for term, sign in signs)


def derive(model: "Model", level: int) -> Derivation:
    ideal, left = model.system.ideal(level), _Piece(f"R_{level}", f"R_{{{level}}}")
    count = ideal.generator_count()
    paths = ideal.generators() if count <= _MOST_PATHS else list(islice(ideal.iter_generators(), 3))
    terms: list[tuple[Vector, int]] | None
    try:
        with limits(items=_MOST_TERMS if count > _WORKED_PATHS else 2**_WORKED_PATHS):
            terms = _in_order(HilbertTerms(ideal._diagram, len(model.system.names)).items())
    except LimitError:
        terms = None
    answer: str | list[_Line]
    try:
        with limits(terms=min(current_limits().terms, 5000)):
            answer = [_Line(left, list(_answer(model.reliability(level))))]
            failure = model.unreliability(level)
        if is_constant(failure) and 0 < failure < _SMALL:  # R would round to 1.
            rest = _Piece(f"1 - {left.text}", f"1 - {left.latex}")
            answer.append(_Line(rest, list(_answer(failure))))
    except LimitError:
        answer = (
            'The formula is too long to write out; reliability(form="factored") gives it nested.'
        )
    steps = [*_paths_and_ideal(model, level, paths, count), _numerator(paths, count, terms)]
    return Derivation([*steps, _substitution(model, left, terms), _Step("The answer", [answer])])
