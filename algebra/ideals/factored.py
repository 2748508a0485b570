"""A polynomial in the nested form of its diagram, with the shared parts named."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

import sympy

from ..diagrams.diagram import UNIT, ZERO, Diagram
from ..support.budget import require_within
from ..support.definitions import Where
from ..support.errors import KindError, brief, whole_number
from ..support.polynomials import Expr
from ..support.progress import methods_show_progress
from ..support.results import as_result, pairs_of, repeatable
from ..typesetting.layout import equation_rows
from ..typesetting.lines import PAGE, Row, aligned
from ..typesetting.notation import text

_MAX_NESTING = 6  # Deeper parts are named too: sympy recurses on an expression.
_SHOWN = 12
_WRITTEN_OUT, _WRITTEN_PARTS = 2000, 20  # Nodes of an expression, and parts nested in it.

Sum = list[tuple[Expr, int]]
"""Pairs (weight, number of an earlier sum); numbers 0 and 1 are those constants."""


@methods_show_progress
@dataclass(frozen=True, repr=False)
class Factored:
    """A polynomial as `expression`, over `definitions` of its shared parts.

    sympy's `diff` and `lambdify` take it as it is.

    Examples
    --------
    >>> MonomialIdeal([(1, 0), (0, 1)]).factored_numerator()
    x1 + x2*(1 - x1)
    """

    definitions: tuple[tuple[Expr, Expr], ...]
    """Pairs (symbol, expression). Each uses only earlier symbols."""
    expression: Expr
    """The polynomial, in those symbols."""

    def expand(self) -> Expr:
        """The expanded polynomial, if it is within the limit on terms.

        Returns
        -------
        Expr

        Raises
        ------
        LimitError
            It has too many terms.

        Examples
        --------
        >>> MonomialIdeal([(1, 0), (0, 1)]).factored_numerator().expand()
        -x1*x2 + x1 + x2
        """
        return self._whole().expand()

    @property
    def args(self) -> tuple[Expr, ...]:
        """Its parts, as sympy looks for them."""
        return (*(part for _, part in self.definitions), self.expression)

    @property
    def free_symbols(self) -> set[Expr]:
        """Its symbols, without the names of its parts."""
        return self._whole().free_symbols

    def _whole(self) -> Where:
        return Where(sympy.Tuple(*self.definitions), self.expression)

    def _sympy_(self) -> Expr:
        """What sympy takes it for. With its parts written out, if that is short."""
        written: dict[Expr, Expr] = {}
        sizes: dict[Expr, int] = {}
        for name, part in (*self.definitions, (sympy.Dummy(), self.expression)):
            sizes[name] = sum(sizes.get(x, 1) for x in sympy.preorder_traversal(part))
            if sizes[name] > _WRITTEN_OUT or len(written) > _WRITTEN_PARTS:
                return as_result(self._whole())
            written[name] = whole = part.xreplace(written)
        return as_result(whole)

    def subs(self, *substitutions: object) -> "Factored | Expr":
        """With values for its symbols, as sympy's `subs` takes them.

        Parameters
        ----------
        *substitutions : mapping, list of pairs, or old and new
            Each old symbol is a sympy symbol or its name.

        Returns
        -------
        Factored or Expr
            An `Expr` once no part needs a name, as with numbers for all its symbols.

        Examples
        --------
        >>> Model(k_out_of_n(50, 100), tails("p")).reliability(form="factored").subs("p", 0.5)
        0.539794618693589
        """
        given = repeatable(substitutions)
        pairs = pairs_of(*given)
        has_floats = any(isinstance(new, float | sympy.Float) for _, new in pairs)
        if has_floats and (found := self.evalf(subs=dict(pairs))).is_Number:
            return found
        hidden = {name: sympy.Dummy() for name, _ in self.definitions}
        parts = [part.xreplace(hidden).subs(*given) for part in self.args]
        return _tidied(list(zip(hidden.values(), parts, strict=False)), parts[-1])

    def diff(self, *symbols: Expr | int, **_: object) -> "Factored | Expr":
        """The derivative, by the chain rule through its parts. It is about three times as long.

        Parameters
        ----------
        *symbols : Symbol or int
            The variables, each with its order after it if that is not 1.
        **_ : object
            sympy's options, which are ignored.

        Returns
        -------
        Factored or Expr
            An `Expr` if no part needs a name.

        Examples
        --------
        >>> import sympy
        >>> nested = Model(k_out_of_n(2, 3), tails("p")).reliability(form="factored")
        >>> nested.diff(sympy.Symbol("p")).expand()
        -6*p**2 + 6*p
        """
        variables = sympy.Derivative(self._whole(), *symbols).variables
        definitions, expression = list(self.definitions), self.expression
        for variable in variables:
            slopes = {variable: sympy.S.One}
            for name, part in list(definitions):
                slope = _chain_rule(part, slopes)
                slopes[name] = sympy.Dummy()
                definitions.append((slopes[name], slope))
            expression = _chain_rule(expression, slopes)
        return _tidied(definitions, expression)

    def evalf(self, n: int = 15, subs: Mapping[Expr | str, object] | None = None) -> Expr:
        """Its value, with every digit right.

        Parameters
        ----------
        n : int
            The number of digits.
        subs : mapping, optional
            A number for each of its symbols.

        Returns
        -------
        Expr
            A `Float`, unless a symbol is left.

        Examples
        --------
        >>> Model(k_out_of_n(2, 3), tails("p")).reliability(form="factored").evalf(5, {"p": 0.9})
        0.97200
        """
        if not isinstance(subs, Mapping | None):
            raise KindError(f"subs must be a mapping, symbol -> value, not {brief(subs)}")
        return as_result(self._whole()).evalf(whole_number(n, "the number of digits", 1), subs)

    def __float__(self) -> float:
        return float(as_result(self._whole()))

    def __str__(self) -> str:
        lines = [f"{text(name)} = {text(part)}" for name, part in self.definitions]
        return "\n".join([*lines, text(self.expression)])

    def __repr__(self) -> str:
        hidden = len(self.definitions) - _SHOWN
        if hidden <= 0:
            return str(self)
        lines = str(Factored(self.definitions[:_SHOWN], self.expression)).splitlines()
        return "\n".join([*lines[:-1], f"... {hidden:,} more; print() shows all", lines[-1]])

    def _repr_latex_(self) -> str:
        rows = factored_rows(Factored(self.definitions[:_SHOWN], self.expression))
        if len(self.definitions) > _SHOWN:
            rows.append(Row("", rf"\dots\text{{ {len(self.definitions):,} definitions in all}}"))
        return rf"$\displaystyle {aligned(rows)}$"


def factored_rows(factored: Factored, room: float = PAGE) -> list[Row]:
    return equation_rows([("", factored.expression)], room, definitions=factored.definitions)


def _names(parts: Iterable[Expr]) -> Iterator[Expr]:
    """h1, h2, ..., but none that these use."""
    taken = {symbol.name for part in parts for symbol in part.free_symbols}
    return (sympy.Symbol(f"h{i}") for i in count(1) if f"h{i}" not in taken)


def _chain_rule(part: Expr, slopes: Mapping[Expr, Expr]) -> Expr:
    return sympy.Add(*(part.diff(x) * slopes[x] for x in part.free_symbols & slopes.keys()))


def _tidied(definitions: Sequence[tuple[Expr, Expr]], expression: Expr) -> Factored | Expr:
    """With numbers and symbols put in for their names, and the parts still in use named anew."""
    known: dict[Expr, Expr] = {}
    kept: dict[Expr, Expr] = {}
    for name, given in definitions:
        part = given.xreplace({x: known[x] for x in given.free_symbols & known.keys()})
        (known if part.is_Atom else kept)[name] = part
    expression = expression.xreplace(known)
    used = set(expression.free_symbols)
    for name, part in reversed(kept.items()):
        used |= part.free_symbols if name in used else set()
    names = dict(zip((x for x in kept if x in used), _names(used - kept.keys()), strict=False))
    if not names:
        return as_result(expression)
    named = tuple((new, kept[old].xreplace(names)) for old, new in names.items())
    return Factored(named, expression.xreplace(names))


def nest(sums: Sequence[Sum], root: int) -> Factored:
    """Write out the sums, numbered from 2. One that is used twice gets a name."""
    uses = Counter([root])
    for number in range(len(sums) + 1, UNIT, -1):
        if uses[number]:
            uses.update(part for _, part in sums[number - 2])
    names = _names({weight for terms in sums for weight, _ in terms})
    values, depths, definitions = [sympy.S.Zero, sympy.S.One], [0, 0], []
    for number, terms in enumerate(sums, 2):
        used = terms if uses[number] else []
        value = sympy.Add(*(weight * values[part] for weight, part in used))
        depth = 1 + max((depths[part] for _, part in used), default=0)
        if not value.is_Atom and number != root and (uses[number] > 1 or depth >= _MAX_NESTING):
            definitions.append((next(names), value))
            value, depth = definitions[-1][0], 0
        values.append(value)
        depths.append(depth)
    return Factored(tuple(definitions), values[root])


def slice_sums(
    diagram: Diagram, weight: Callable[[int, int, int | None], Expr]
) -> tuple[list[Sum], int]:
    """Each node as Σ_a weight · (slice a), where `weight(x, a, b)` stands for a ≤ exponent < b."""
    sums: list[Sum] = []
    for layer, decisions in diagram.decisions():
        require_within("terms", len(sums) + len(decisions), "parts in the factored form")
        ends = [*layer.exponents, None]
        for slices in decisions:
            starts = [b for b, part in enumerate(slices) if b == 0 or part != slices[b - 1]]
            sums.append(
                [
                    (weight(layer.variable, layer.exponents[start], ends[stop]), slices[start])
                    for start, stop in zip(starts, [*starts[1:], len(slices)], strict=True)
                    if slices[start] != ZERO
                ]
            )
    return sums, len(sums) + 1 if sums else diagram.root


def disjoint_products(sums: list[Sum], root: int) -> Expr:
    """One product for each way down the diagram; no two can happen together."""
    counts = [0, 1]
    for terms in sums:
        counts.append(sum(counts[part] for _, part in terms))
    require_within("terms", counts[root], "disjoint products", 'form="factored"')
    products, stack = [], [(root, sympy.S.One)]
    while stack:
        number, factor = stack.pop()
        if number == UNIT:
            products.append(factor)
        elif number != ZERO:
            stack += [(part, factor * weight) for weight, part in sums[number - 2]]
    return as_result(sympy.Add(*products))
