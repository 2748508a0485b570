"""The first two moments of a system's chances, without expanding its polynomial.

E[R²] is the chance that two copies of the system both work, when they share the unknown values but
fail independently. So the diagram is folded for pairs of nodes, module by module. An unknown is
averaged out as soon as every component that has it has been passed.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import numpy as np
import sympy
from flint import fmpq, fmpq_mpoly, fmpz

from ...algebra.diagrams.operations import aligned
from ...algebra.support.arrays import Array, Vector, objects
from ...algebra.support.balls import approximation
from ...algebra.support.budget import require_steps
from ...algebra.support.errors import LimitError
from ...algebra.support.polynomials import Expr, PolynomialRing
from ...algebra.support.progress import Progress
from ...systems.structures.module_tree import ModuleTree
from ...systems.structures.structure import Structure
from ..rings.arithmetic import Element, once_each
from ..rings.rows import Entry, Row, symbols_of
from .symbol_laws import Priors

_SPARE_CONSTANTS, _MOST_TERMS, _BITS = 40, 3000, 1200
_STEPS_A_PRODUCT = 10


class NoClosedFormError(Exception):
    """The quantity is no polynomial in what has known moments."""


class Unknowns:
    """A ring for some rows. Its variables are the uncertain symbols, their exponentials, and
    whatever else is not rational. If it `rounds`, irrational numbers have 360 digits instead.
    """

    def __init__(self, rows: Iterable[Row], priors: Priors, rounds: bool) -> None:
        self._priors, self._rounds = list(priors.values()), rounds
        self._places = {x: (k, j) for k, names in enumerate(priors) for j, x in enumerate(names)}
        self._decays: dict[tuple[Expr, Expr], Expr] = {}
        self._plain = {
            x: self._split(x) for row in rows for x in row if not isinstance(x, Fraction)
        }
        found = PolynomialRing(self._plain.values()).generators
        self._spares = [sympy.Dummy() for _ in range(0 if rounds else _SPARE_CONSTANTS)]
        self._ring = PolynomialRing((), [*found, *self._spares])
        self._constants: dict[Expr, Expr] = {}
        self._moments: dict[Hashable, Element] = {}
        self._variables: dict[int, list[tuple[int, int, Expr]]] = defaultdict(list)
        """For each prior: a variable's place in the ring, that of its symbol, and its rate."""
        self._prior_of: dict[Expr, int] = {}
        decays = {dummy: key for key, dummy in self._decays.items()}
        for index, variable in enumerate(found):
            symbol, rate = decays.get(variable, (variable, sympy.S.Zero))
            if symbol.is_Symbol and symbol.name in self._places:
                self._prior_of[variable], place = self._places[symbol.name]
                self._variables[self._prior_of[variable]].append((index, place, rate))
            elif self._uncertain_in(variable) or variable.free_symbols & decays.keys():
                raise NoClosedFormError
            elif rounds:
                self._ring.define(variable, self._ring.context.constant(self._number(variable)))

    def _uncertain_in(self, formula: Expr) -> list[Expr]:
        return [x for x in formula.free_symbols if x.name in self._places]

    def _split(self, entry: Expr) -> Expr:
        """With exp(−a·x − b·y) as a product of two variables."""

        def apart(power: Expr) -> Expr:
            rest, factors = sympy.expand_mul(power.args[0]), []
            for x in self._uncertain_in(rest):
                if self._uncertain_in(rate := -rest.diff(x)):
                    raise NoClosedFormError
                factors.append(self._decays.setdefault((x, rate), sympy.Dummy()))
            rest = rest.xreplace(dict.fromkeys(self._uncertain_in(rest), sympy.S.Zero))
            return sympy.Mul(*factors, sympy.exp(rest))

        return entry.xreplace(
            {x: apart(x) for x in entry.atoms(sympy.exp) if self._uncertain_in(x)}
        )

    def _number(self, value: Expr) -> Element:
        if value.is_Rational or self._rounds:
            if value.free_symbols:
                raise LimitError("with symbols left open, these moments are too long: give numbers")
            value = value if value.is_Rational else sympy.Rational(_rounded(value))
            return fmpq(value.p, value.q)
        factor, value = value.as_coeff_Mul()
        if value not in self._constants and len(self._constants) == len(self._spares):
            raise LimitError("the moments hold too many different constants")
        spare = self._constants.setdefault(
            value, self._spares[len(self._constants) % len(self._spares)]
        )
        return self._ring.convert(factor * spare)

    def element(self, entry: Entry) -> Element:
        return (
            fmpq(*entry.as_integer_ratio())
            if isinstance(entry, Fraction)
            else self._ring.convert(self._plain[entry])
        )

    def priors_in(self, row: Row) -> set[int]:
        symbols = (x for entry in row if symbols_of(entry) for x in self._plain[entry].free_symbols)
        return {self._prior_of[x] for x in symbols if x in self._prior_of}

    def _moment(self, k: int, exponents: Vector) -> Element:
        prior, own = self._priors[k], list(zip(self._variables[k], exponents, strict=True))
        powers = tuple(
            sum(e for (_, j, rate), e in own if j == place and rate == 0)
            for place in range(prior.size)
        )
        key = id(prior), powers, sympy.Add(*(e * rate for (_, _, rate), e in own if rate != 0))
        if key not in self._moments:
            if (found := prior.moment(*key[1:]) if any(exponents) else sympy.S.One) is None:
                raise NoClosedFormError
            self._moments[key] = self._number(found)
        return self._moments[key]

    def _mean(self, value: Element, k: int) -> Element:
        if not isinstance(value, fmpq_mpoly):
            return value
        indexes = [index for index, _, _ in self._variables[k]]
        parts: dict[Vector, dict[Vector, fmpq]] = defaultdict(dict)
        for exponents, coefficient in value.terms():
            rest = list(exponents)
            for index in indexes:
                rest[index] = 0
            parts[tuple(int(exponents[i]) for i in indexes)][tuple(rest)] = coefficient
        context = value.context()
        each = (context.from_dict(terms) * self._moment(k, own) for own, terms in parts.items())
        found = sum(each, context.constant(0))
        return sum(found.coeffs(), fmpq(0)) if found.is_constant() else found

    def averaged(self, values: Array, priors: Iterable[int]) -> Array:
        for k in priors:
            values = objects(self._mean(x, k) for x in values.flat).reshape(values.shape)
        return values

    def trimmed(self, values: Array) -> Array:
        """If it rounds, numbers must not grow. What is lost lies far below the smallest float."""
        if not self._rounds:
            return values
        unit = fmpz(2) ** _BITS

        def short(x: Element) -> Element:
            is_long = isinstance(x, fmpq) and x.q.bit_length() > 2 * _BITS
            return fmpq((x * unit).floor(), unit) if is_long else x

        return objects(map(short, values.flat)).reshape(values.shape)

    def size(self, values: Array) -> int:
        """About the work of one operation on each. It refuses formulas that grow too long."""
        lengths = [len(x) for x in values.flat if isinstance(x, fmpq_mpoly)]
        if max(lengths, default=0) > (_MOST_TERMS * 10 if self._rounds else _MOST_TERMS):
            raise LimitError("the exact moments are too long")
        return values.size + sum(lengths) + 10 * len(lengths)

    def formula(self, value: Element) -> Expr:
        found = self._ring.expression(value)
        return found.xreplace({spare: constant for constant, spare in self._constants.items()})


def _rounded(value: Expr) -> Expr:
    found = approximation(value, _BITS)
    return found if abs(found) > sympy.Float(2) ** -20_000 else sympy.S.Zero


class _Chances(NamedTuple):
    """Of some states or nodes, as functions of the unknowns that are still open."""

    mean: Array
    second: Array | None
    """E[x_a · x_b]. None while nothing has been averaged out, or if it is not wanted."""
    seen: Counter[int]
    """For each open unknown, how many of its components are among these."""

    def pairs(self) -> Array:
        return np.multiply.outer(self.mean, self.mean) if self.second is None else self.second


class Moments:
    """Of Σ_j values[j] · P(φ = j), for independent components with these rows."""

    def __init__(
        self,
        structure: Structure,
        rows: Sequence[Row],
        values: Sequence[Fraction],
        unknowns: Unknowns,
    ) -> None:
        self._unknowns, self._values = unknowns, objects(map(unknowns.element, values))
        priors = once_each(unknowns.priors_in, rows)
        self._uses = Counter(k for own in priors for k in own)
        self._leaves = [
            _Chances(row, None, Counter(own))
            for row, own in zip(
                once_each(lambda row: objects(map(unknowns.element, row)), rows),
                priors,
                strict=True,
            )
        ]
        ties: dict[int, list[int]] = defaultdict(list)
        for i, own in enumerate(priors):
            for k in own:
                ties[k].append(i)
        self._tree = ModuleTree(structure, [tuple(x) for x in ties.values() if len(x) > 1])
        self._steps, self._known = 0, dict[Hashable, _Chances]()

    def _count(self, *arrays: Array | None) -> None:
        self._steps += sum(self._unknowns.size(each) for each in arrays if each is not None)
        require_steps(_STEPS_A_PRODUCT * self._steps, "finding the exact moments", "samples")

    def _closed(self, found: _Chances, in_pairs: bool, kept: int | None) -> _Chances:
        """With each unknown averaged out whose components have all been passed."""
        done = [k for k, count in found.seen.items() if count == self._uses[k] and k != kept]
        if not done:
            return found
        second = self._unknowns.averaged(found.pairs(), done) if in_pairs else None
        self._count(second)
        seen = Counter({k: count for k, count in found.seen.items() if k not in done})
        return _Chances(self._unknowns.averaged(found.mean, done), second, seen)

    def _of_part(
        self, structure: Structure, inputs: Sequence[_Chances], in_pairs: bool, kept: int | None
    ) -> _Chances:
        """The levels' diagrams are folded side by side, so that pairs may hold one node of each."""
        levels = range(1, structure.max_level + 1)
        diagrams = aligned([structure.reaching(level) for level in levels])
        stacks = list(zip(*(each.layers for each in diagrams), strict=True))
        if any(each.second is not None for each in inputs):  # Hopeless work shows before it starts.
            edges = (sum(layer.children.size for layer in stack) for stack in stacks)
            self._steps += sum(count**2 for count in edges)
            self._count()
        idle = sum(
            (inputs[i].seen for i in set(range(len(inputs))) - set(diagrams[0].order)),
            Counter[int](),
        )
        found = _Chances(objects([fmpq(0), fmpq(1)] * len(levels)), None, idle)
        firsts = np.arange(0, 2 * len(levels), 2)
        for layers in reversed(stacks):
            own = inputs[layers[0].variable]
            tables = [x.children[[x.branch(a) for a in range(len(own.mean))]] for x in layers]
            children = np.hstack(
                [table + first for table, first in zip(tables, firsts, strict=True)]
            )
            firsts = np.cumsum([0, *(table.shape[1] for table in tables[:-1])])
            second = None
            if own.second is not None or found.second is not None:
                self._steps += 0 if any(x.second is not None for x in inputs) else children.size**2
                self._count()
                second = self._unknowns.trimmed(_paired(own.pairs(), children, found.pairs()))
            mean = self._unknowns.trimmed(own.mean.dot(found.mean[children]))
            found = _Chances(mean, second, found.seen + own.seen)
            self._count(mean, second)
            found = self._closed(found, in_pairs, kept)
        return self._closed(
            _as_states(found, firsts + [each.root for each in diagrams]), in_pairs, kept
        )

    def _whole(self, in_pairs: bool, kept: int | None = None) -> _Chances:
        """With `kept`, only what holds that unknown is folded again."""
        found, self._steps = list[_Chances](), 0
        nodes = Progress("finding the moments").over(range(self._tree.top + 1))
        for node in nodes:
            inputs = (
                [] if node < self._tree.count else [found[i] for i in self._tree.parts[node].inputs]
            )
            is_plain = all(
                kept not in each.seen for each in inputs or self._leaves[node : node + 1]
            )
            if not is_plain or (node, in_pairs) not in self._known:
                if node < self._tree.count:
                    own = self._closed(self._leaves[node], in_pairs, kept)
                else:
                    own = self._of_part(self._tree.parts[node].structure, inputs, in_pairs, kept)
                self._known[(node, in_pairs) if is_plain else "last"] = own
            found.append(self._known[(node, in_pairs) if is_plain else "last"])
        return found[-1]

    def mean(self) -> Element:
        return self._whole(False).mean.dot(self._values)

    def variance(self) -> Element:
        whole = self._whole(True)
        return self._values.dot(whole.pairs()).dot(self._values) - whole.mean.dot(self._values) ** 2

    def explained(self, k: int) -> Element:
        """Var(E[the quantity | the unknown k]), after Sobol'."""
        given = self._whole(False, k).mean.dot(self._values)
        mean, square = self._unknowns.averaged(objects([given, given * given]), [k])
        return square - mean * mean


def _paired(weights: Array, children: Array, below: Array) -> Array:
    """For each two nodes, Σ weights[a, b] · below[child a of the first, child b of the second]."""
    terms = (
        objects([x]) * below[np.ix_(children[a], children[b])]
        for (a, b), x in np.ndenumerate(weights)
    )
    return np.asarray(reduce(np.add, terms))


def _as_states(found: _Chances, roots: Array) -> _Chances:
    """From the chances of reaching each level, which are at these nodes."""
    tails = objects([fmpq(1), *found.mean[roots], fmpq(0)])
    if found.second is None:
        return _Chances(-np.diff(tails), None, found.seen)
    pairs = np.multiply.outer(tails, tails)
    pairs[1:-1, 1:-1] = found.second[np.ix_(roots, roots)]
    return _Chances(-np.diff(tails), np.diff(np.diff(pairs, axis=0), axis=1), found.seen)
