"""Formulas over several lines, as an author would set them.

A line breaks only before a + or a − of the outermost sum, or between whole factors. What is still
too wide, or stands many times, gets a name and a line that begins with "where".
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count

import sympy
from sympy import Expr
from sympy.printing.printer import Printer

from .lines import INDENT, PAGE, Piece, Row, aligned, broken, filled, fits, word_lines
from .notation import RootTerm, digits
from .printer import JournalPrinter, latex, product_of
from .widths import width

_MOST_ON_A_LINE, _MOST_SEARCHED, _MOST_REPEATS, _FEW_ARGUMENTS = 100, 3000, 8, 6
_NOTES_BESIDE = 3  # More stand one below the other.
_WORTH_A_NAME = 150  # Points that a name must save, beyond the "where" that it costs.
_NAME = 25  # Points: about the width of a name with its sign.
_LEAST_ROOM = 45  # Points. What is no wider is never named.
_DIGITS, _COMMA = 5, 5  # In a piece of a long number; and in points.
_ROOTS, _RADICALS, _REPEATS, _PARTS = "xyz", "srd", "uvw", "ABCEFG"


class _Sigma(sympy.Function):  # type: ignore[misc]
    """(x, summand, whether the roots are simple): a sum whose range a note gives."""

    is_a_sum = True

    @property
    def free_symbols(self) -> set[Expr]:
        return set(self.args[1].free_symbols) - {self.args[0]}

    def _latex(self, printer: Printer) -> str:
        x, summand, is_simple = self.args
        return rf"\sum_{{{printer._print(x)}}} {RootTerm(None, summand, is_simple).latex(printer)}"


def _replaced(formula: Expr, new: Mapping[Expr, Expr]) -> Expr:
    """As `xreplace`, but a call is not worked out again, which for Max can take minutes."""
    if formula in new:
        return new[formula]
    parts = tuple(_replaced(part, new) for part in formula.args)
    if parts == formula.args:
        return formula
    is_call = isinstance(formula, sympy.core.function.Application) or formula.is_Pow
    return formula.func(*parts, evaluate=False) if is_call else formula.func(*parts)


def _root_terms(call: Expr, x: Expr) -> list[RootTerm]:
    if isinstance(call, sympy.RootSum):
        return [RootTerm(call.poly.as_expr(x), call.fun(x), True)]
    return list(call.root_terms(x))


def _rough(number: Expr) -> str:
    """Enough digits to tell which root it is."""
    return str(sympy.latex(number.evalf(10), mul_symbol=None))


class _Layout:
    """Of formulas that share their names and their notes."""

    def __init__(self, formulas: Sequence[Expr], room: float) -> None:
        self._room, self._printer = room, JournalPrinter(*formulas)
        sums = (each for formula in formulas for each in formula.atoms(sympy.Sum))
        self._free = {x for formula in formulas for x in formula.free_symbols}
        self._taken = {x.name for x in self._free.union(*(each.variables for each in sums))}
        self._names: dict[Expr, Expr] = {}
        self._roots: dict[Expr, Expr] = {}
        self._opening = "where"
        self.notes: list[tuple[str, Expr]] = []
        """Each is some LaTeX, and the formula that follows it."""

    def _latex(self, formula: Expr) -> str:
        return str(self._printer.doprint(formula))

    def fits(self, formula: Expr, room: float) -> bool:
        if room == math.inf:
            return True
        return len(formula.args) <= _MOST_ON_A_LINE and fits(self._latex(formula), room)

    def _letter(self, letters: Sequence[str]) -> str:
        numbered = (f"{letters[0]}_{number}" for number in count(2))
        letter = next(each for each in chain(letters, numbered) if each not in self._taken)
        self._taken.add(letter)
        return letter

    def note(self, words: str, formula: Expr) -> None:
        opening, self._opening = self._opening, "and"
        self.notes.append((rf"\text{{{opening} }} {words}", formula))

    def _name(self, part: Expr, letters: str) -> Expr:
        """A part that holds the variable of a sum is named as a function of it."""
        if part not in self._names:
            letter = self._letter(letters)
            bound = sorted(part.free_symbols - self._free, key=str)
            name = sympy.Function(letter)(*bound) if bound else sympy.Symbol(letter)
            self._free |= set() if bound else {name}
            self._names[part] = name
            self.note(f"{self._latex(name)} =", part)
        return self._names[part]

    def with_roots_named(self, formula: Expr) -> Expr:
        """Roots of polynomials have no notation but a note."""
        new = {}
        for part in dict.fromkeys(sympy.preorder_traversal(formula)):
            if isinstance(part, sympy.CRootOf):
                new[part] = self._named_root(part)
            elif isinstance(part, sympy.RootSum) or hasattr(part, "root_terms"):
                x = sympy.Dummy()
                new[part] = sympy.Add(*(self._sigma(term, x) for term in _root_terms(part, x)))
        if not new:
            return formula
        # A coefficient goes to each of several sums, so that a line can break between them.
        sums, terms = set(new.values()), []
        for term in sympy.Add.make_args(_replaced(formula, new)):
            several = [x for x in term.args if x in sums and x.is_Add] if term.is_Mul else []
            terms += [term / several[0] * x for x in several[0].args] if several else [term]
        return sympy.Add(*terms)

    def _named_root(self, root: Expr) -> Expr:
        if root not in self._names:
            x = self._names[root] = sympy.Symbol(self._letter([root.poly.gen.name, *_ROOTS]))
            self._free.add(x)
            self._printer.roots[root.poly.as_expr(x)] = x
            words = rf"{self._latex(x)} \approx {_rough(root)} \text{{ is a root of }}"
            self.note(words, root.poly.as_expr(x))
        return self._names[root]

    def _sigma(self, term: RootTerm, dummy: Expr) -> Expr:
        key = term.polynomial.xreplace({dummy: sympy.Symbol("")})
        if key not in self._roots:
            x = self._roots[key] = sympy.Symbol(self._letter(_ROOTS))
            polynomial = term.polynomial.xreplace({dummy: x})
            self._printer.roots[polynomial] = x
            self.notes.append(
                (rf"\text{{over the roots }} {self._latex(x)} \text{{ of }}", polynomial)
            )
        x = self._roots[key]
        return _Sigma(x, term.summand.xreplace({dummy: x}), term.is_simple)

    def with_repeats_named(self, formula: Expr) -> Expr:
        """First the radicals that stand twice, and then whatever saves the most."""
        parts = list(sympy.preorder_traversal(formula))
        if len(parts) > _MOST_SEARCHED:
            return formula
        radicals = [x for x in parts if x.is_Pow and x.exp.is_Rational and x.exp.q == 2]
        for base, times in Counter(x.base for x in radicals).items():
            if times > 1 and not self.fits(sympy.sqrt(base), 1.5 * _NAME):
                name = self._name(sympy.sqrt(base), _RADICALS)
                self._printer.radicals.add(name)
                own = {x: name ** (2 * x.exp) for x in radicals if x.base == base}
                formula = _replaced(formula, own)
        for _ in range(_MOST_REPEATS):
            counts = Counter(filter(_can_be_named, sympy.preorder_traversal(formula)))
            savings = {
                part: (times - 1) * width(self._latex(part)) - times * _NAME
                for part, times in counts.items()
                if times > 1
            }
            best = max(savings, key=savings.__getitem__, default=None)
            if best is None or savings[best] < _WORTH_A_NAME or self.fits(formula, self._room):
                break
            formula = _replaced(formula, {best: self._name(best, _REPEATS)})
        return formula

    def _narrowed(self, formula: Expr, room: float) -> Expr:
        """With names for its widest parts, or else a name itself, so that it fits."""
        room = max(room, _LEAST_ROOM)
        if self.fits(formula, room):
            return formula
        narrow = formula if formula.is_Add else self._with_narrow_parts(formula, room)
        return narrow if self.fits(narrow, room) else self._name(narrow, _PARTS)

    def _with_narrow_parts(self, term: Expr, room: float) -> Expr:
        if term.is_Mul or product_of(term).below:
            return self._with_narrow_factors(term, room)
        return self._with_narrow_arguments(term, room) if len(term.args) <= _FEW_ARGUMENTS else term

    def _with_narrow_arguments(self, call: Expr, room: float) -> Expr:
        parts = (part for part in call.args if isinstance(part, Expr))
        for part in sorted(parts, key=lambda part: -width(self._latex(part))):
            if self.fits(call, room) or self.fits(part, _LEAST_ROOM):
                break
            around = width(self._latex(_replaced(call, {part: sympy.Symbol("A")})))
            call = _replaced(call, {part: self._narrowed(part, room - around)})
        return call

    def _with_narrow_factors(self, term: Expr, room: float) -> Expr:
        """Its fraction fits, and so does each factor that stands beside it."""
        negative, above, below, after = product_of(term)
        if below:
            above, below = self._one_side(above, "N", room), self._one_side(below, "D", room)
        else:
            after, above = above, []
        factors = [*above, *(self._narrowed(each, room - _NAME) for each in after)]
        inverses = (sympy.Pow(each, -1, evaluate=each.is_Number) for each in below)
        return sympy.Mul(*([-1] if negative else []), *factors, *inverses)

    def _one_side(self, factors: list[Expr], letter: str, room: float) -> list[Expr]:
        """A numerator or a denominator. Its one wide factor is named, or else all of it."""
        if fits(self._printer.side_by_side(factors), max(room - INDENT, _LEAST_ROOM)):
            return factors
        widest = max(factors, key=lambda factor: width(self._latex(factor)))
        others = [factor for factor in factors if factor is not widest]
        if not fits(self._printer.side_by_side(others), room / 2):
            return [self._name(sympy.Mul(*factors), letter)]
        base, power = widest.as_base_exp() if widest.is_Pow and widest.base.is_Add else (widest, 1)
        return [*others, self._name(base, letter) ** power]

    def _term(self, term: Expr, first: bool, room: float) -> Iterator[Piece]:
        """One piece if it fits on a line, and else its factors."""
        printer = self._printer
        if fits(written := printer.signed(term, first), room):
            yield Piece(written)
            return
        if term.is_Symbol or term.is_Integer:
            term = self._narrowed(term, room - _NAME)
        else:
            term = self._with_narrow_parts(term, room - _NAME)
        if fits(written := printer.signed(term, first), room):
            yield Piece(written)
            return
        product = product_of(term)
        head = [printer.head(product)] if product.below else []
        opening, *others = *head, *map(printer.factor, product.after if head else product.above)
        sign = ("-" if first else "- ") if product.negative else "" if first else "+ "
        yield Piece(sign + opening, breaks=not first)
        yield from (Piece(each, r"\times ", printer.gap_before(each)) for each in others)

    def pieces(self, formula: Expr, room: float) -> list[Piece]:
        """Each fits in the room."""
        if self.fits(formula, room):
            return [Piece(self._latex(formula))]
        if formula.is_Symbol:
            return [Piece(x, breaks=True) for x in word_lines(formula.name, max(room, _LEAST_ROOM))]
        if formula.is_Integer:
            return digit_pieces(digits(formula.p))
        if isinstance(formula, sympy.Max | sympy.Min) and len(formula.args) > _FEW_ARGUMENTS:
            return self._listed(formula, room)
        if formula.is_Piecewise:
            return self._cases(formula, room)
        pieces: list[Piece] = []
        for place, term in enumerate(self._printer.terms(formula) if formula.is_Add else [formula]):
            first, *others = self._term(term, not place, room)
            # After a product that is broken, the next term begins a line.
            pieces += [
                first._replace(breaks=first.breaks or bool(pieces and pieces[-1].lead)),
                *others,
            ]
        return pieces

    def _listed(self, call: Expr, room: float) -> list[Piece]:
        """A maximum or a minimum of many breaks after its commas."""
        parts = [self._latex(self._narrowed(part, room - 2 * _NAME)) for part in call.args]
        parts[0] = rf"\{call.func.__name__.lower()}\{{{parts[0]}"
        return [*(Piece(f"{part},") for part in parts[:-1]), Piece(rf"{parts[-1]}\}}")]

    def _cases(self, cases: Expr, room: float) -> list[Piece]:
        conditions = [self._condition(condition) for _, condition in cases.args]
        left = room - max(map(width, conditions)) - 1.5 * _NAME
        values = (self._latex(self._narrowed(value, left)) for value, _ in cases.args)
        rows = (rf"\displaystyle {x} & {when}" for x, when in zip(values, conditions, strict=True))
        return [Piece(r"\begin{cases} " + r" \\[10pt] ".join(rows) + r" \end{cases}")]

    def _condition(self, condition: Expr) -> str:
        if condition is sympy.true:
            return r"\text{otherwise}"
        parts = condition.args if isinstance(condition, sympy.And) else [condition]
        return r"\text{for } " + r" \text{ and } ".join(map(self._latex, parts))

    def main_case(self, formula: Expr) -> tuple[Expr, str]:
        """Where only a short exception is left: the general formula, and when it holds."""
        if not formula.is_Piecewise or len(formula.args) != 2:
            return formula, ""
        (general, condition), (other, rest) = formula.args
        if rest is not sympy.true or not other.is_Atom:
            return formula, ""
        otherwise = rf"\text{{, and }} {self._latex(other)} \text{{ otherwise}}"
        return general, self._condition(condition) + otherwise

    def falling(self, words: str, polynomial: Expr, x: Expr) -> list[str]:
        self._printer.roots[polynomial] = x
        return self.note_lines(words, polynomial)

    def note_lines(self, words: str, formula: Expr) -> list[str]:
        """Long words get a line of their own, unless all fits on one."""
        room = self._room - _COMMA
        if width(words) > room / 2 and not self.fits(formula, room - width(words)):
            return [words, *self.lines(r"\quad", formula, room)]
        return self.lines(words, formula, room)

    def lines(self, opening: str, formula: Expr, room: float, ending: str = "") -> list[str]:
        """The formula after some LaTeX, and before some more."""
        if formula.is_Piecewise:
            pieces = self._cases(formula, room - width(opening))
        elif self.fits(formula, room - width(opening)):
            pieces = [Piece(self._latex(formula))]
        else:
            pieces = self.pieces(formula, room - max(width(opening), INDENT) - _COMMA)
        pieces[0] = Piece(f"{opening} {pieces[0].latex}".strip())
        return broken([*pieces, *([Piece(ending)] if ending else [])], room)


def _can_be_named(part: Expr) -> bool:
    is_compound = part.is_Add or part.is_Function or (part.is_Pow and not part.exp.is_Integer)
    return bool(isinstance(part, Expr) and is_compound and not part.has(_Sigma, sympy.Piecewise))


def digit_pieces(number: str) -> list[Piece]:
    """Of a number that no line can hold."""
    return [Piece("".join(each), gap="") for each in filled(number, len, _DIGITS)]


def equation_rows(
    equations: Sequence[tuple[str, Expr]],
    room: float = PAGE,
    ending: str = "",
    definitions: Sequence[tuple[Expr, Expr]] = (),
) -> list[Row]:
    """Formulas, each after its left side in LaTeX, which may be empty; and then their notes.

    `ending` follows the last formula. `definitions` are names that they use, with their meanings.
    """
    room -= max(width(left) for left, _ in equations)
    formulas = [*(formula for _, formula in equations), *chain.from_iterable(definitions)]
    layout, rows = _Layout(formulas, room), []
    for name, part in definitions:
        layout.note(f"{latex(name)} =", layout.with_roots_named(part))
    for place, (left, given) in enumerate(equations, 1):
        formula, condition = layout.main_case(layout.with_roots_named(given))
        opening = "{}=" if left else ""
        if not layout.fits(formula, room - width(opening)):
            formula = layout.with_repeats_named(formula)
        first, *others = layout.lines(opening, formula, room, ending * (place == len(equations)))
        rows += [Row(left, first.removeprefix("{}")), *(Row("", line) for line in others)]
        if condition:
            _follow(rows, "", [condition], room)
    for words, part in layout.notes:  # The list grows meanwhile.
        is_a_list = len(layout.notes) > _NOTES_BESIDE and room < math.inf
        _follow(rows, ",", layout.note_lines(words, part), 0 if is_a_list else room)
    return rows


def _follow(rows: list[Row], punctuation: str, lines: list[str], room: float) -> None:
    """A remark goes on the last line if there is room, and else below it."""
    left, last = rows[-1]
    last += punctuation
    joined = rf"{last} \quad {lines[0]}"
    if (
        len(lines) == 1
        and len(rows) == 1
        and (room == math.inf or ("cases" not in last and fits(joined, room)))
    ):
        rows[-1] = Row(left, joined)
    else:
        rows[-1:] = [Row(left, last), *(Row("", line) for line in lines)]


def typeset(formula: Expr, room: float = PAGE, ending: str = "") -> str:
    """For math mode: one line if that fits, and else an `aligned` block."""
    if isinstance(formula, sympy.CRootOf):
        layout, (x,) = _Layout([], room), formula.poly.gens
        words = rf"{latex(x)} \approx {_rough(formula)} \text{{, a root of }}"
        return aligned([Row("", line) for line in layout.falling(words, formula.poly.as_expr(), x)])
    return aligned(equation_rows([("", formula)], room, ending))
