"""The public face of a diagram: a monomial ideal in named variables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate

import sympy

from .diagrams import operations
from .diagrams.diagram import Diagram
from .diagrams.from_generators import diagram_of
from .ideals import derived, export, hilbert, preview, products, textbook
from .ideals.factored import Factored, nest, slice_sums
from .ideals.minimal_generators import INSTEAD, MinimalGenerators, lowest_degree_count
from .ideals.monomials import Variable, name_of, powers_of, read_generators, read_vector
from .resolutions import betti
from .resolutions.mayer_vietoris import MayerVietorisTree
from .support.arrays import Array, Vector
from .support.budget import MAX_EXPONENT, require_within
from .support.errors import InputError, brief, is_list, one_of, whole_number
from .support.polynomials import Expr, expression_of, monomial
from .support.progress import methods_show_progress
from .support.results import as_result
from .typesetting.lines import Row, aligned

Monomial = Sequence[int] | Array | Expr
"""A vector of exponents, or a product of sympy symbols."""


@methods_show_progress
class MonomialIdeal:
    """The monomials that some generator divides. Immutable, hashable and picklable.

    Ideals are compared and combined by the names of their variables, with `==`, `<=`, `+`, `&`,
    `*` and `**`.

    Parameters
    ----------
    generators : iterable
        Tuples of exponents, or products of sympy symbols. They may be redundant.
    variables : list of str or Symbol, optional
        By default x1, x2, ... for tuples, and the symbols that occur for products.

    Raises
    ------
    InputError
        A generator is no monomial in these variables.
    LimitError
        The ideal's diagram needs too much memory.

    Examples
    --------
    >>> ideal = MonomialIdeal([(2, 0), (1, 1), (2, 1)])
    >>> ideal
    <x1**2, x1*x2>
    >>> (3, 0) in ideal, ideal <= MonomialIdeal([(1, 0)])
    (True, True)
    >>> ideal & MonomialIdeal([(0, 2)])
    <x1*x2**2>
    """

    def __init__(
        self, generators: Iterable[Monomial], variables: Sequence[str | Expr] | None = None
    ) -> None:
        matrix, known = read_generators(generators, variables)
        self._set(MinimalGenerators(diagram_of(matrix), len(known)), known)

    def _set(self, minimal: MinimalGenerators, variables: tuple[Variable, ...]) -> None:
        self._minimal, self._diagram, self._variables = minimal, minimal.diagram, variables

    def __reduce__(self) -> tuple[object, ...]:
        return ideal_of, (self._diagram, self._variables)

    @property
    def variables(self) -> tuple[Expr, ...]:
        """The variables as sympy symbols, in the order of the exponents."""
        return tuple(sympy.Symbol(x) if isinstance(x, str) else x for x in self._variables)

    @cached_property
    def _names(self) -> tuple[str, ...]:
        return tuple(map(name_of, self._variables))

    def generator_count(self) -> int:
        """The exact number of minimal generators, found without listing them.

        Returns
        -------
        int

        Examples
        --------
        >>> MonomialIdeal([(2, 0), (1, 1), (2, 1)]).generator_count()
        2
        """
        return self._minimal.count

    def iter_generators(self) -> Iterator[Vector]:
        """The minimal generators one at a time, in no set order and with no limit.

        Returns
        -------
        iterator of tuple of int
            The exponents of each.

        Examples
        --------
        >>> next(MonomialIdeal([(2, 1), (3, 1)]).iter_generators())
        (2, 1)
        """
        return self._minimal.iterate()

    def generators(self) -> list[Vector]:
        """The minimal generators as exponent tuples: by degree, then x1 before x2.

        Returns
        -------
        list of tuple of int

        Raises
        ------
        LimitError
            There are too many to list; `iter_generators` has no limit.

        Examples
        --------
        >>> MonomialIdeal([(0, 3), (1, 1), (2, 1)]).generators()
        [(1, 1), (0, 3)]
        """
        return self._minimal.listed()

    def monomials(self) -> list[Expr]:
        """The minimal generators as sympy monomials.

        Returns
        -------
        list of Expr
            In the order of `generators`.

        Raises
        ------
        LimitError
            There are too many to list.

        Examples
        --------
        >>> MonomialIdeal([(0, 3), (1, 1)], "a b".split()).monomials()
        [a*b, b**3]
        """
        self._minimal.require_listable("terms", "minimal generators", INSTEAD)
        variables = self.variables
        return [monomial(variables, generator) for generator in self.generators()]

    def hilbert_terms(self) -> Mapping[Vector, int]:
        """The multigraded Hilbert numerator as a read-only mapping, exponents -> coefficient.

        Returns
        -------
        mapping
            It is far quicker to make than a long sympy expression.

        Raises
        ------
        LimitError
            It has too many terms.

        Examples
        --------
        >>> dict(MonomialIdeal([(1, 0), (0, 1)]).hilbert_terms())
        {(1, 1): -1, (1, 0): 1, (0, 1): 1}
        """
        return hilbert.HilbertTerms(self._diagram, len(self._variables))

    def hilbert_numerator(self, t: Expr | None = None, *, method: str = "slices") -> Expr:
        """The numerator of the ideal's Hilbert series; that of the quotient is 1 minus it.

        Parameters
        ----------
        t : Symbol, optional
            It stands for every variable, which grades the numerator by total degree.
        method : {"slices", "inclusion-exclusion"}
            The second is the textbook route, through all subsets of the minimal generators.

        Returns
        -------
        Expr
            An expanded polynomial.

        Raises
        ------
        InputError
            `t` is no symbol, or the method is unknown.
        LimitError
            It has too many terms; `factored_numerator` stays short.

        Examples
        --------
        >>> import sympy
        >>> ideal = MonomialIdeal([(2, 0), (1, 1)])
        >>> ideal.hilbert_numerator()
        -x1**2*x2 + x1**2 + x1*x2
        >>> ideal.hilbert_numerator(sympy.Symbol("t"), method="inclusion-exclusion")
        -t**3 + 2*t**2
        """
        if t is not None and not isinstance(t, sympy.Symbol):
            raise InputError(f"t must be a sympy symbol, not {brief(t)}")
        terms: Iterable[tuple[Vector, int]]
        if one_of(method, "method", ["slices", "inclusion-exclusion"]) != "slices":
            textbook.require_few_subsets(lowest_degree_count(self._diagram))
            textbook.require_few_subsets(self.generator_count())
            terms = textbook.inclusion_exclusion(self.generators()).items()
            terms = terms if t is None else [((sum(lcm),), count) for lcm, count in terms]
        elif t is None:
            terms = hilbert.HilbertTerms(self._diagram, len(self._variables), "terms").items()
        else:
            terms = hilbert.graded_terms(self._diagram)
        return expression_of(self.variables if t is None else [t], terms)

    def factored_numerator(self) -> Factored:
        """The multigraded numerator, nested as its diagram is, with shared parts named.

        Returns
        -------
        Factored

        Raises
        ------
        LimitError
            The diagram has too many nodes to write out.

        Examples
        --------
        >>> MonomialIdeal([(1, 1, 0), (1, 0, 1), (0, 1, 1)]).factored_numerator()
        x1*(x2 + x3*(1 - x2)) + x2*x3*(1 - x1)
        """
        x = self.variables
        return nest(*slice_sums(self._diagram, lambda i, a, b: x[i] ** a - (x[i] ** b if b else 0)))

    def hilbert_series(self, t: Expr | None = None) -> Expr:
        """The sum of all monomials of the ideal: its numerator over Π (1 − x).

        Parameters
        ----------
        t : Symbol, optional
            It stands for every variable, which grades the series by total degree.

        Returns
        -------
        Expr

        Raises
        ------
        LimitError
            The numerator has too many terms.

        Examples
        --------
        >>> MonomialIdeal([(1, 2)]).hilbert_series()
        x1*x2**2/((1 - x1)*(1 - x2))
        """
        numerator = self.hilbert_numerator(t)
        return as_result(
            numerator / sympy.Mul(*(1 - (x if t is None else t) for x in self.variables))
        )

    def _lcm(self) -> Vector:
        return self._diagram.lcm(len(self._variables))

    def alexander_dual(self, corner: Sequence[int] | None = None) -> "MonomialIdeal":
        """The ideal of the x^(corner − b), for x^b outside this one and b ≤ corner.

        Parameters
        ----------
        corner : list of int, optional
            The exponents of a multiple of every generator; by default, of their least common
            multiple.

        Returns
        -------
        MonomialIdeal

        Raises
        ------
        InputError
            A generator does not divide the corner.

        Examples
        --------
        >>> MonomialIdeal([(1, 1, 0), (0, 1, 1)]).alexander_dual()
        <x2, x1*x3>
        """
        lcm = self._lcm()
        top = lcm if corner is None else read_vector(corner, len(lcm), "the corner")
        for name, given, needed in zip(self._names, top, lcm, strict=True):
            if given < needed:
                raise InputError(f"the corner has {given} for {name}, but a generator has {needed}")
        return ideal_of(self._diagram.dual(top), self._variables)

    def irreducible_decomposition(self) -> list["MonomialIdeal"]:
        """The fewest ideals of pure powers whose intersection is this one.

        Returns
        -------
        list of MonomialIdeal

        Raises
        ------
        LimitError
            There are too many to list.

        Examples
        --------
        >>> MonomialIdeal([(2, 0), (1, 1)]).irreducible_decomposition()
        [<x1>, <x2, x1**2>]
        """
        dual, lcm = self.alexander_dual(), self._lcm()
        dual._minimal.require_listable("terms", "components", "alexander_dual().iter_generators()")
        powers = ({i: lcm[i] + 1 - e for i, e in enumerate(g) if e} for g in dual.generators())
        return [ideal_of(operations.irreducible(each), self._variables) for each in powers]

    def colon(self, other: "MonomialIdeal | Monomial") -> "MonomialIdeal":
        """I : J, the monomials whose product with all of J lies in I.

        Parameters
        ----------
        other : MonomialIdeal or monomial
            J.

        Returns
        -------
        MonomialIdeal

        Raises
        ------
        InputError
            `other` is no ideal and no monomial.
        LimitError
            The work is too long.

        Examples
        --------
        >>> MonomialIdeal([(2, 0), (1, 1)]).colon(MonomialIdeal([(1, 0)]))
        <x1, x2>
        """
        theirs, variables = self._beside(self._as_ideal(other))
        return ideal_of(products.colon(self._diagram, theirs, len(variables)), variables)

    def _as_ideal(self, given: "MonomialIdeal | Monomial") -> "MonomialIdeal":
        if isinstance(given, MonomialIdeal):
            return given
        return MonomialIdeal([given], self._variables if is_list(given) else None)

    def saturation(self, other: "MonomialIdeal | Monomial") -> "MonomialIdeal":
        """I : J^∞, the monomials that some power of J takes into I.

        Parameters
        ----------
        other : MonomialIdeal or monomial
            J.

        Returns
        -------
        MonomialIdeal

        Raises
        ------
        InputError
            `other` is no ideal and no monomial.
        LimitError
            The work is too long.

        Examples
        --------
        >>> MonomialIdeal([(1, 3, 1), (0, 2, 2)]).saturation((0, 1, 0))
        <x1*x3, x3**2>
        """
        theirs, variables = self._beside(self._as_ideal(other))
        high = derived.radical(theirs).at_threshold(max((1, *self._lcm())))
        return ideal_of(products.colon(self._diagram, high, len(variables)), variables)

    def radical(self) -> "MonomialIdeal":
        """The monomials of which some power lies in the ideal.

        Returns
        -------
        MonomialIdeal

        Examples
        --------
        >>> MonomialIdeal([(3, 0, 0), (0, 2, 5)]).radical()
        <x1, x2*x3>
        """
        return ideal_of(derived.radical(self._diagram), self._variables)

    def lcm_ideal(self, k: int) -> "MonomialIdeal":
        """The ideal of the lcms of k distinct minimal generators: step k of the lcm-filtration.

        Parameters
        ----------
        k : int
            From 0 up. With 1 it is the ideal itself.

        Returns
        -------
        MonomialIdeal

        Raises
        ------
        InputError
            `k` is negative, or no whole number.
        LimitError
            There are too many generators for this k.

        Examples
        --------
        >>> MonomialIdeal([(1, 0, 0), (0, 1, 0), (0, 0, 1)]).lcm_ideal(2)
        <x1*x2, x1*x3, x2*x3>
        """
        return ideal_of(derived.lcm_ideal(self._minimal, whole_number(k, "k")), self._variables)

    def depolarization(self) -> "MonomialIdeal":
        """An ideal with the same polarization, and so Betti table, in the fewest variables.

        Each variable is named after the first of those whose product it stands for.

        Returns
        -------
        MonomialIdeal

        Raises
        ------
        LimitError
            There are too many generators to list.

        Examples
        --------
        >>> MonomialIdeal([(1, 1, 0), (1, 0, 1)], ["x", "y", "z"]).depolarization()
        <x**2, x*z>
        """
        squarefree = self if max(self._lcm(), default=0) <= 1 else self.polarization()
        diagram, firsts = derived.depolarized(squarefree._minimal, len(squarefree._variables))
        return ideal_of(diagram, tuple(squarefree._variables[i] for i in firsts))

    def betti_numbers(self, max_degree: int | None = None) -> betti.BettiNumbers:
        """The multigraded Betti numbers over the rationals, up to a homological degree.

        Parameters
        ----------
        max_degree : int, optional
            The last homological degree, where the generators have 0; by default, all.

        Returns
        -------
        BettiNumbers

        Raises
        ------
        LimitError
            The resolution is too large; lower `max_degree`.

        Examples
        --------
        >>> dict(MonomialIdeal([(2, 0), (1, 1)]).betti_numbers())
        {(0, (2, 0)): 1, (0, (1, 1)): 1, (1, (2, 1)): 1}
        """
        return betti.resolution(self, self._minimal, "minimal", max_degree)

    def resolution(self, kind: str, max_degree: int | None = None) -> betti.BettiNumbers:
        """The ranks of a free resolution, which writes the numerator in steps of alternating sign.

        Parameters
        ----------
        kind : {"taylor", "mayer-vietoris", "scarf", "minimal"}
            Taylor's is inclusion–exclusion, and the minimal one has the fewest terms. Scarf's is
            minimal for a generic ideal; for any other, it is that of a generic deformation.
        max_degree : int, optional
            The last homological degree, where the generators have 0; by default, all.

        Returns
        -------
        BettiNumbers

        Raises
        ------
        InputError
            The kind is unknown.
        LimitError
            The resolution is too large; lower `max_degree`.

        Examples
        --------
        >>> ideal = MonomialIdeal([(2, 0), (1, 1), (0, 2)])
        >>> ideal.resolution("taylor").totals(), ideal.resolution("minimal").totals()
        ([3, 3, 1], [3, 2])
        """
        return betti.resolution(self, self._minimal, kind, max_degree)

    def mayer_vietoris_tree(self, max_degree: int | None = None) -> MayerVietorisTree:
        """The Mayer–Vietoris tree, up to a dimension; it bounds the Betti numbers.

        Parameters
        ----------
        max_degree : int, optional
            The last dimension; by default, all.

        Returns
        -------
        MayerVietorisTree

        Raises
        ------
        LimitError
            There are too many generators to list.

        Examples
        --------
        >>> MonomialIdeal([(2, 0), (1, 1), (0, 2)]).mayer_vietoris_tree().upper_bounds().totals()
        [3, 2]
        """
        return MayerVietorisTree(self, max_degree)

    def is_stable(self) -> bool:
        """Whether each generator stays inside when an earlier variable takes the place of its last.

        Eliahou and Kervaire (1990) give the minimal resolution of such an ideal.

        Returns
        -------
        bool

        Raises
        ------
        LimitError
            There are too many generators.

        Examples
        --------
        >>> MonomialIdeal([(2, 0), (1, 1), (0, 3)]).is_stable()
        True
        """
        return derived.is_stable(self._diagram, self.generators())

    def polarization(self) -> "MonomialIdeal":
        """The squarefree ideal with x_1 ⋯ x_a for x^a. It has the same Betti table.

        Returns
        -------
        MonomialIdeal

        Raises
        ------
        LimitError
            It would have too many variables.

        Examples
        --------
        >>> MonomialIdeal([(2, 0), (1, 1)], ["x", "y"]).polarization()
        <x_1*x_2, x_1*y_1>
        """
        counts = [max(exponent, 1) for exponent in self._lcm()]
        require_within("terms", sum(counts), "variables in the polarization")
        names = (f"{x}_{k + 1}" for x, n in zip(self._names, counts, strict=True) for k in range(n))
        return ideal_of(operations.polarized(self._diagram, [0, *accumulate(counts)]), tuple(names))

    def to_macaulay2(self) -> str:
        """Macaulay2 input that defines the ring R and this ideal as I.

        Returns
        -------
        str
            Its variables are numbered, and comments give their names.

        Raises
        ------
        LimitError
            There are too many generators to list.

        Examples
        --------
        >>> print(MonomialIdeal([(2,)], ["pump"]).to_macaulay2(), end="")
        -- x_1 is 'pump'
        R = QQ[x_1..x_1];
        I = monomialIdeal(
          x_1^2);
        """
        return export.macaulay2(self.generators(), self._names)

    def to_singular(self) -> str:
        """Singular input that defines the ring R and this ideal as I.

        Returns
        -------
        str
            Its variables are numbered, and comments give their names.

        Raises
        ------
        LimitError
            There are too many generators to list.

        Examples
        --------
        >>> print(MonomialIdeal([(2,)], ["pump"]).to_singular(), end="")
        // x(1) is 'pump'
        ring R = 0, (x(1..1)), dp;
        ideal I =
          x(1)^2;
        """
        return export.singular(self.generators(), self._names)

    def _beside(self, other: "MonomialIdeal") -> tuple[Diagram, tuple[Variable, ...]]:
        """The other's diagram in the variables of both, ours first."""
        if other._names == self._names:
            return other._diagram, self._variables
        merged = dict(zip(self._names, self._variables, strict=True))
        for name, variable in zip(other._names, other._variables, strict=True):
            merged.setdefault(name, variable)
        place = {name: index for index, name in enumerate(merged)}
        return other._diagram.renumbered([place[n] for n in other._names]), tuple(merged.values())

    def __add__(self, other: "MonomialIdeal") -> "MonomialIdeal":
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        theirs, variables = self._beside(other)
        return ideal_of(operations.ideal_sum(self._diagram, theirs), variables)

    def __and__(self, other: "MonomialIdeal") -> "MonomialIdeal":
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        theirs, variables = self._beside(other)
        return ideal_of(operations.select([self._diagram, theirs]), variables)

    def __mul__(self, other: "MonomialIdeal") -> "MonomialIdeal":
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        if max(self._lcm(), default=0) + max(other._lcm(), default=0) > MAX_EXPONENT:
            raise InputError(f"the product may have an exponent above {MAX_EXPONENT:,}")
        theirs, variables = self._beside(other)
        return ideal_of(products.product(self._diagram, theirs, len(variables)), variables)

    def __pow__(self, exponent: int) -> "MonomialIdeal":
        if whole_number(exponent, "the exponent") * max(self._lcm(), default=0) > MAX_EXPONENT:
            raise InputError(f"the power has an exponent above {MAX_EXPONENT:,}")
        found = products.power(self._diagram, int(exponent), len(self._variables))
        return ideal_of(found, self._variables)

    def __contains__(self, member: Monomial) -> bool:
        if is_list(member):
            return self._diagram.contains(read_vector(member, len(self._names), "the monomial"))
        powers = {x.name: e for x, e in powers_of(member, "the monomial").items()}
        return self._diagram.contains([powers.get(name, 0) for name in self._names])

    def __le__(self, other: "MonomialIdeal") -> bool:
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        return operations.is_subset(self._diagram, self._beside(other)[0])

    def __lt__(self, other: "MonomialIdeal") -> bool:
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        return self <= other and not other <= self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        return hash(self) == hash(other) and self <= other and other <= self

    @cached_property
    def _fingerprint(self) -> int:
        return hilbert.fingerprint(self._diagram, [hash(name) for name in self._names])

    def __hash__(self) -> int:
        return self._fingerprint

    @cached_property
    def _preview(self) -> preview.Preview:
        return preview.preview(self._diagram, len(self._variables))

    def __repr__(self) -> str:
        return preview.as_text(self._preview, self._names)

    def _repr_latex_(self) -> str:
        lines = preview.as_latex(self._preview, self._names)
        return f"${aligned([Row('', line) for line in lines])}$"


def ideal_of(diagram: Diagram, variables: tuple[Variable, ...]) -> MonomialIdeal:
    return ideal_generated_by(MinimalGenerators(diagram, len(variables)), variables)


def ideal_generated_by(
    minimal: MinimalGenerators, variables: tuple[Variable, ...]
) -> MonomialIdeal:
    """The ideal shares whatever has been found out about these generators."""
    ideal = MonomialIdeal.__new__(MonomialIdeal)
    ideal._set(minimal, variables)
    return ideal


def contents_of(ideal: MonomialIdeal) -> tuple[Diagram, tuple[str, ...]]:
    """The diagram, and the names of its variables."""
    return ideal._diagram, ideal._names
