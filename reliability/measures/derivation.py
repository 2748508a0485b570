"""The worked derivation of one level, as a lecturer would write it on the board."""

from collections import Counter
from collections.abc import Iterable
from itertools import islice
from typing import Any

from ...algebra.ideals import textbook
from ...algebra.ideals.hilbert import HilbertTerms
from ...algebra.ideals.monomials import default_names
from ...algebra.support.arrays import Vector
from ...algebra.support.budget import current_limits, limits
from ...algebra.support.errors import LimitError, rough_count
from ...algebra.typesetting import notation, printer
from ...algebra.typesetting.lines import PAGE, fits
from ...algebra.typesetting.order import ordered_terms
from ..display.board import Derivation, FormulaLine, Phrase, Section
from ..display.formulas import is_constant
from ..display.tables import readable
from . import needs
from .needs import measure
from .solution import Solution

_MOST_PATHS, _WORKED_PATHS, _MOST_TERMS, _MOST_NAMES = 24, 7, 60, 16
_EXACT_BITS = 200
_SMALL = 1e-6


_NOTHING, _EQUALS, _DOTS = Phrase("", ""), Phrase("=", "="), Phrase("...", r"\dots")
_DOT = Phrase("·", r" \cdot ")


def _plain(both: str) -> Phrase:
    return Phrase(both, both)


def _product(factors: Iterable[Phrase], dot: Phrase = Phrase(" ", " ")) -> Phrase:  # noqa: B008
    listed = list(islice(factors, _MOST_NAMES + 1)) or [_plain("1")]
    listed = listed if len(listed) <= _MOST_NAMES else [*listed[:4], _DOTS]
    apart = [Phrase(f"{dot.text} {x.text}".strip(), dot.latex + x.latex) for x in listed[1:]]
    texts, latexes = (f.text for f in listed), (f.latex for f in listed)
    return Phrase(dot.text.join(texts), dot.latex.join(latexes), [listed[0], *apart])


def _monomial(vector: Vector) -> Phrase:
    return _product(_power(i, a) for i, a in enumerate(vector, 1) if a)


def _power(i: int, a: int) -> Phrase:
    return Phrase(f"x{i}", f"x_{{{i}}}") if a == 1 else Phrase(f"x{i}^{a}", f"x_{{{i}}}^{{{a}}}")


def _vector(vector: Vector) -> Phrase:
    inner = _product((_plain(str(a)) for a in vector), Phrase(", ", ","))
    return Phrase(f"({inner.text})", f"({inner.latex})")


def _tail(i: int, a: int) -> Phrase:
    return Phrase(f"P_{i}_{a}", f"P_{{{i},{a}}}")


def _joint(vector: Vector) -> Phrase:
    inner = _vector(vector)
    return Phrase(f"P(X ≥ {inner.text})", rf"P(X \geq {inner.latex})")


def _listed(items: Iterable[Phrase]) -> list[Phrase]:
    phrases = list(items)
    return [Phrase(f"{p.text},", rf"{p.latex},\;") for p in phrases[:-1]] + phrases[-1:]


def _signed(terms: Iterable[tuple[Phrase, int]], first: bool = True, dot: str = "") -> list[Phrase]:
    phrases: list[Phrase] = []
    for term, count in terms:
        sign = "- " if count < 0 else "+ " if phrases or not first else ""
        text = latex = ""
        if abs(count) > 1:
            text, latex = f"{abs(count)}{'·' if dot else ' '}", f"{abs(count)} {dot}"
        whole, *opening = (
            Phrase(f"{sign}{text}{x.text}", f"{sign}{latex}{x.latex}")
            for x in (term, *term.factors[:1])
        )
        phrases.append(whole._replace(factors=[*opening, *term.factors[1:]]))
    return phrases or [_plain("0")]


def _in_order(terms: Iterable[tuple[Vector, int]]) -> list[tuple[Vector, int]]:
    counts = dict(terms)
    return [(vector, counts[vector]) for vector in textbook.in_reading_order(counts)]


def _value(value: Any, bracket: bool = False) -> Phrase:
    if isinstance(value, float) or not bracket:
        return Phrase(readable(value, False), readable(value, True))
    text, latex = notation.printable(notation.text(value)), printer.latex(value)
    return Phrase(f"({text})", printer.bracketed(latex)) if value.is_Add else Phrase(text, latex)


def _paths_and_ideal(
    solution: Solution, level: int, paths: list[Vector], count: int
) -> list[Section]:
    names, more = solution.names, [_DOTS] if count > len(paths) else []
    words = (
        f"The system reaches level {level} exactly when its state vector is at or above "
        f"one of these ({rough_count(count)} in all)."
    )
    meanings = [f"x{i} is {name}" for i, name in enumerate(names[:_MOST_NAMES], 1)]
    if len(names) > _MOST_NAMES:
        meanings.append("...")
    legend = "" if names == default_names(len(names)) else f" Here {', '.join(meanings)}."
    generators = _listed([*map(_monomial, paths), *more]) or [_plain("0")]
    brackets = [_EQUALS, Phrase("<", r"\langle"), *generators, Phrase(">", r"\rangle")]
    vectors = [[FormulaLine(_NOTHING, _listed([*map(_vector, paths), *more]))]] if paths else []
    ideal = [FormulaLine(Phrase(f"I_{level}", f"I_{{{level}}}"), brackets)]
    return [
        Section("The minimal path vectors", [words, *vectors]),
        Section("The ideal", [f"Read each vector as the exponents of a monomial.{legend}", ideal]),
    ]


def _numerator(paths: list[Vector], count: int, terms: list[tuple[Vector, int]] | None) -> Section:
    section, h = Section("The numerator of the Hilbert series", []), Phrase("H", "H")
    if 1 < count <= _WORKED_PATHS:
        sizes = [Counter(lcms) for lcms in textbook.subset_lcms(paths)]
        rows = [
            _signed(((_monomial(v), (-1) ** k * c) for v, c in _in_order(lcms.items())), k == 0)
            for k, lcms in enumerate(sizes)
        ]
        later = (FormulaLine(_NOTHING, [Phrase(" ", r"\quad {}"), *row]) for row in rows[1:])
        section.blocks.append(
            "By inclusion–exclusion: add the generators, subtract the least common multiples "
            "of their pairs, add those of their triples, and so on."
        )
        section.blocks.append([FormulaLine(h, [_EQUALS, *rows[0]]), *later])
        added, taken = sum(sizes[::2], Counter[Vector]()), sum(sizes[1::2], Counter[Vector]())
        cancelled = [
            FormulaLine(
                _monomial(v), [_plain(f": +{added[v]} - {taken[v]} = {added[v] - taken[v]}")]
            )
            for v in textbook.in_reading_order(added & taken)
        ]
        if cancelled:
            section.blocks.extend(
                ["These monomials come with both signs:", cancelled, "That leaves"]
            )
        else:
            section.blocks.append("Nothing cancels, so")
    elif count > 1:
        written = f"{2**count - 1:,} terms" if count < 40 else "a term for every set of generators"
        too_many = f", which is still over {_MOST_TERMS}: too many for a board."
        section.blocks.append(
            f"Inclusion–exclusion would write {written}. Slicing the ideal, one variable at a "
            f"time, gives what is left of them{too_many if terms is None else ':'}"
        )
    if terms is not None:
        section.blocks.append(
            [FormulaLine(h, [_EQUALS, *_signed((_monomial(v), c) for v, c in terms)])]
        )
    return section


def _is_short(value: Any) -> bool:
    """Whether it can stand as a factor among others."""
    return isinstance(value, float) or fits(printer.latex(value), PAGE / 2)


def _substitution(
    solution: Solution, left: Phrase, terms: list[tuple[Vector, int]] | None
) -> Section:
    law, section = solution.law, Section("The substitution", [])
    result = law.arithmetic.verbatim
    if not law.independent:
        section.blocks.append(
            "The components are dependent: each monomial becomes the chance that all "
            "reach its exponents together."
        )
        chances = {_joint(v): result(law.at_least(v)) for v, _ in terms or ()}
        products = [([_joint(v)], c) for v, c in terms or ()]
    else:
        section.blocks.append(
            "The components are independent: each power of a variable becomes the chance "
            "that its component is in that state or above."
        )
        powers = [([(i, a) for i, a in enumerate(v, 1) if a], c) for v, c in terms or ()]
        used = sorted({power for each, _ in powers for power in each})
        chances = {_tail(i, a): result(law.weights.split(i - 1, a)[1]) for i, a in used}
        products = [([_tail(*power) for power in each], c) for each, c in powers]
    values = {name: _value(chance, True) for name, chance in chances.items()}
    are_short = all(map(_is_short, chances.values()))
    if not are_short:
        section.blocks.append([equation(name, chance) for name, chance in chances.items()])
    elif law.independent and 0 < len(chances) <= _MOST_TERMS and not solution.generic:
        pairs = (
            Phrase(f"{x.text} = {v.text}", f"{x.latex} = {v.latex}") for x, v in values.items()
        )
        section.blocks.append([FormulaLine(_NOTHING, _listed(pairs))])
    if terms is not None:
        lines = [FormulaLine(left, [_EQUALS, *_signed((_product(x), c) for x, c in products)])]
        if are_short and not solution.generic:
            numbers = ((_product(map(values.__getitem__, x), _DOT), c) for x, c in products)
            lines.append(FormulaLine(_NOTHING, [_EQUALS, *_signed(numbers, dot=r"\cdot ")]))
        section.blocks.append(lines)
    return section


def equation(left: Phrase, value: Any) -> FormulaLine:
    if isinstance(value, float) or is_constant(value):
        phrase = _value(value)
        if not phrase.text.startswith("≈"):
            return FormulaLine(left, [_EQUALS, phrase])
        is_short = value.is_Rational and value.q.bit_length() < _EXACT_BITS
        return FormulaLine(left, [_EQUALS, _value(value, True), phrase] if is_short else [phrase])
    if len(value.args) > _MOST_TERMS:
        return FormulaLine(left, [_EQUALS, _value(value)])
    terms = ordered_terms(value) if value.is_Add else [value]
    signs = ((x, -1 if x.could_extract_minus_sign() else 1) for x in terms)
    phrases = _signed((_value(term * sign, True), sign) for term, sign in signs)
    return FormulaLine(left, [_EQUALS, *phrases], value)


@measure(needs.monotone, by_member=True)
def explain(solution: Solution, level: int) -> Derivation:
    minimal, left = solution.structure.paths(level), Phrase(f"R_{level}", f"R_{{{level}}}")
    count = minimal.count
    paths = minimal.listed() if count <= _MOST_PATHS else list(islice(minimal.iterate(), 3))
    terms: list[tuple[Vector, int]] | None
    try:
        with limits(items=_MOST_TERMS if count > _WORKED_PATHS else 2**_WORKED_PATHS):
            terms = _in_order(HilbertTerms(minimal.diagram, len(solution.names)).items())
    except LimitError:
        terms = None
    answer: str | list[FormulaLine]
    try:
        with limits(terms=min(current_limits().terms, 5000)):
            answer = [equation(left, solution.chance(level))]
            failure = solution.chance(level, below=True)
        if is_constant(failure) and 0 < failure < _SMALL:  # R would round to 1.
            rest = Phrase(f"1 - {left.text}", f"1 - {left.latex}")
            answer.append(equation(rest, failure))
    except LimitError:
        answer = (
            'The formula is too long to write out; reliability(form="factored") gives it nested.'
        )
    sections = [*_paths_and_ideal(solution, level, paths, count), _numerator(paths, count, terms)]
    return Derivation(
        [*sections, _substitution(solution, left, terms), Section("The answer", [answer])]
    )
