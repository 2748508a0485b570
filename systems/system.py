"""A system: a chain of ideals, one for each level."""

import copy
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Self, TypeVar, overload

import numpy as np
import sympy

from ..algebra.diagrams.diagram import ZERO
from ..algebra.diagrams.operations import first_member, is_subset, select
from ..algebra.ideal import MonomialIdeal, contents_of, ideal_generated_by
from ..algebra.ideals import preview
from ..algebra.support.arrays import Vector
from ..algebra.support.errors import InputError, as_list, brief, is_list, whole_number
from ..algebra.support.misuse import no_attribute
from ..algebra.support.polynomials import Expr, rational
from ..algebra.support.progress import methods_show_progress
from ..algebra.typesetting.lines import PAGE, Row, aligned, word_lines
from ..algebra.typesetting.notation import printable
from ..algebra.typesetting.widths import width
from .analysis import classes, signatures
from .structures.components import (
    name_in_key,
    read_condition,
    read_max_states,
    read_names,
    read_states,
)
from .structures.composition import with_modules
from .structures.flat import Flat
from .structures.held import held
from .structures.structure import Structure, scale_of

_LEVELS_SHOWN = 6
_VECTORS_SHOWN = 2**16  # With more state vectors, the ideals could take long to find.
_PROBED_STATES = 200


@methods_show_progress
class System:
    """A monotone multi-state system: the ideals I_1 ⊇ ... ⊇ I_M of its levels.

    Component i is in a state 0..`max_states[i]`, and I_j holds the state vectors with
    φ(x) ≥ j. The families of this package build one; so does any such chain of ideals.
    Where M = 1, a method's level may be left out.

    Parameters
    ----------
    ideals : list of MonomialIdeal
        I_1, ..., I_M, all in the same variables, which name the components.
    max_states : int or list of int
        The best state of all components, or of each.

    Raises
    ------
    InputError
        An ideal does not hold the next, or needs a state that its component lacks.

    Examples
    --------
    >>> from relideal.algebra import MonomialIdeal
    >>> system = System([MonomialIdeal([(1, 0), (0, 1)]), MonomialIdeal([(2, 1)])], [2, 1])
    >>> system.names, system.max_states, system.max_level
    (('x1', 'x2'), (2, 1), 2)
    """

    def __init__(self, ideals: Sequence[MonomialIdeal], max_states: int | Sequence[int]) -> None:
        chain = as_list(ideals, "ideals")
        if not chain or not all(isinstance(ideal, MonomialIdeal) for ideal in chain):
            raise InputError(f"ideals must be one MonomialIdeal a level, not {brief(ideals)}")
        diagrams, all_names = zip(*map(contents_of, chain), strict=True)
        names = all_names[0]
        best = read_max_states(max_states, len(names))
        for level, (diagram, own_names) in enumerate(zip(diagrams, all_names, strict=True), 1):
            if own_names != names:
                raise InputError(f"level {level} has other variables than level 1")
            read_states(diagram.lcm(len(names)), names, best, f"the generators of level {level}")
        for level, (lower, upper) in enumerate(pairwise(diagrams), 1):
            stray = select([upper], [lower])
            if stray.root != ZERO:
                vector = first_member(stray, len(names))
                raise InputError(f"{vector} reaches level {level + 1} but not level {level}")
        self._structure: Structure = Flat(diagrams, best)
        self._names: tuple[str, ...] = names

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the components, in the order of every vector."""
        return self._names

    @property
    def max_states(self) -> Vector:
        """The best state m_i of each component."""
        return self._structure.max_states

    @property
    def max_level(self) -> int:
        """The best state M of the system."""
        return self._structure.max_level

    @property
    def performances(self) -> tuple[Expr, ...]:
        """The performance of each level 0..M: an output, a flow, a sum, or the level itself."""
        return self._structure.remembered(
            "performances", lambda: tuple(map(rational, scale_of(self._structure)))
        )

    def ideal(self, level: int | None = None) -> MonomialIdeal:
        """I_j, the ideal of the state vectors with φ(x) ≥ j.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        MonomialIdeal
            Its variables are the components.

        Raises
        ------
        InputError
            The level is missing or out of range.
        LimitError
            Its diagram needs too much memory.

        Examples
        --------
        >>> k_out_of_n([3, 2, 2], n=3).ideal(1)
        <x1*x2*x3, x1**2*x2**2, x1**2*x3**2, x2**2*x3**2>
        """
        return ideal_generated_by(
            self._structure.paths(self._structure.read_level(level)), self._names
        )

    def state(self, vector: Sequence[int] | Mapping[str, int]) -> int:
        """The structure function φ.

        Parameters
        ----------
        vector : list or mapping of int
            The state of each component, in order or by name.

        Returns
        -------
        int
            The system's state, in 0..M.

        Raises
        ------
        InputError
            A component is missing, or lacks that state.

        Examples
        --------
        >>> k_out_of_n([3, 2, 2], n=3).state((0, 3, 2))
        2
        """
        return self._structure.state(
            read_states(vector, self._names, self.max_states, "the vector")
        )

    def dual(self) -> "System":
        """The system M − φ(m − x), whose minimal paths are m − c for this one's minimal cuts c.

        Returns
        -------
        System

        Raises
        ------
        InputError
            The system is a fault tree with negation.

        Examples
        --------
        >>> k_out_of_n(3, n=3).dual() == k_out_of_n(1, n=3)
        True
        """
        return system_of(self._structure.dual(), self._names)

    def minimal_paths(self, level: int | None = None) -> list[Vector]:
        """The least vectors with φ(x) ≥ j.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        list of tuple of int
            By their sums, the smallest first.

        Raises
        ------
        InputError
            The level is missing or out of range.
        LimitError
            There are too many to list; use `path_count` or `iter_minimal_paths`.

        Examples
        --------
        >>> k_out_of_n([3, 2, 2], n=3).minimal_paths(1)
        [(1, 1, 1), (2, 2, 0), (2, 0, 2), (0, 2, 2)]
        """
        return self._structure.listed_paths(self._structure.read_level(level))

    def minimal_cuts(self, level: int | None = None) -> list[Vector]:
        """The greatest vectors with φ(x) < j.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        list of tuple of int
            By their sums, the greatest first.

        Raises
        ------
        InputError
            The level is missing or out of range.
        LimitError
            There are too many to list; use `cut_count` or `iter_minimal_cuts`.

        Examples
        --------
        >>> k_out_of_n([3, 2, 2], n=3).minimal_cuts(2)
        [(1, 1, 3), (1, 3, 1), (3, 1, 1)]
        """
        return self._structure.listed_cuts(self._structure.read_level(level))

    def path_count(self, level: int | None = None) -> int:
        """The number of minimal path vectors, found without listing them.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        int

        Raises
        ------
        InputError
            The level is missing or out of range.

        Examples
        --------
        >>> k_out_of_n(50, n=100).path_count()
        100891344545564193334812497256
        """
        return self._structure.path_count(self._structure.read_level(level))

    def cut_count(self, level: int | None = None) -> int:
        """The number of minimal cut vectors, found without listing them.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        int

        Raises
        ------
        InputError
            The level is missing or out of range.

        Examples
        --------
        >>> k_out_of_n(2, n=100).cut_count()
        100
        """
        return self._structure.cut_count(self._structure.read_level(level))

    def iter_minimal_paths(self, level: int | None = None) -> Iterator[Vector]:
        """The minimal path vectors one at a time, with no limit.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        iterator of tuple of int
            In no set order.

        Raises
        ------
        InputError
            The level is missing or out of range.

        Examples
        --------
        >>> sum(next(k_out_of_n(50, n=100).iter_minimal_paths()))
        50
        """
        return self.ideal(level).iter_generators()

    def iter_minimal_cuts(self, level: int | None = None) -> Iterator[Vector]:
        """The minimal cut vectors one at a time, with no limit.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        iterator of tuple of int
            In no set order.

        Raises
        ------
        InputError
            The level is missing or out of range.

        Examples
        --------
        >>> sum(next(k_out_of_n(50, n=100).iter_minimal_cuts()))
        49
        """
        return map(
            self._structure.mirrored,
            self._structure.cuts(self._structure.read_level(level)).iterate(),
        )

    def minimal_path_sets(self, level: int | None = None, type: int = 1) -> list[tuple[str, ...]]:
        """The components that each minimal path vector needs.

        Natvig's definition 2.6. A set that several vectors give is listed once.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        type : {1, 2}
            Type 1 has those with x_i ≥ 1, and type 2 those with x_i ≥ j.

        Returns
        -------
        list of tuple of str

        Raises
        ------
        InputError
            The level or the type is out of range.
        LimitError
            There are too many to list.

        Examples
        --------
        >>> k_out_of_n([3, 2, 2], n=3).minimal_path_sets(2)
        [('x1', 'x2'), ('x1', 'x3'), ('x2', 'x3')]
        """
        least = 1 if whole_number(type, "type", 1, 2) == 1 else self._structure.read_level(level)
        paths = (zip(self._names, path, strict=True) for path in self.minimal_paths(level))
        return list(dict.fromkeys(tuple(n for n, a in path if a >= least) for path in paths))

    def minimal_cut_sets(self, level: int | None = None, type: int = 1) -> list[tuple[str, ...]]:
        """The components that each minimal cut vector lowers.

        Natvig's definition 2.7. A set that several vectors give is listed once.

        Parameters
        ----------
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.
        type : {1, 2}
            Type 1 has those with x_i < m_i, and type 2 those with x_i < j.

        Returns
        -------
        list of tuple of str

        Raises
        ------
        InputError
            The level or the type is out of range.
        LimitError
            There are too many to list.

        Examples
        --------
        >>> k_out_of_n([3, 2, 2], n=3).minimal_cut_sets(1, type=2)
        [('x1',), ('x2',), ('x3',)]
        """
        first = whole_number(type, "type", 1, 2) == 1
        bars = self.max_states if first else [self._structure.read_level(level)] * len(self._names)
        cuts = (zip(self._names, cut, bars, strict=True) for cut in self.minimal_cuts(level))
        return list(dict.fromkeys(tuple(n for n, a, bar in cut if a < bar) for cut in cuts))

    def renamed(self, names: Sequence[str]) -> "System":
        """The same structure over components with other names.

        Parameters
        ----------
        names : list of str
            One for each component, in order.

        Returns
        -------
        System

        Raises
        ------
        InputError
            A name is missing, or given twice.

        Examples
        --------
        >>> k_out_of_n(2, n=2).renamed(["pump", "valve"]).ideal()
        <pump*valve>
        """
        system = copy.copy(self)
        system._names = read_names(names, len(self._names))
        return system

    def given(self, states: Mapping[str, int]) -> Self:
        """The system with these components held in these states.

        They stay among its components, and no longer matter. So the same probabilities serve.

        Parameters
        ----------
        states : mapping
            From a component's name to its state. 0 is failed; in a fault tree, it has occurred.

        Returns
        -------
        System

        Raises
        ------
        InputError
            A component is unknown, or has no such state.

        Examples
        --------
        >>> k_out_of_n(2, n=3).given({"x3": 0}).minimal_path_sets()
        [('x1', 'x2')]
        """
        system = copy.copy(self)
        system._structure = held(
            self._structure, read_condition(states, self._names, self.max_states)
        )
        return system

    def substitute(self, parts: Mapping[str, "System"]) -> "System":
        """This system with other systems, its modules, in the place of named components.

        Equal names are one component.

        Parameters
        ----------
        parts : mapping
            From a component's name to its module, which has as many levels as the component had.

        Returns
        -------
        System

        Raises
        ------
        InputError
            A name is unknown, or a module has other levels than its component.

        Examples
        --------
        >>> series("pump", "supply").substitute({"supply": parallel("grid", "diesel")}).ideal()
        <pump*grid, pump*diesel>
        """
        if not isinstance(parts, Mapping) or not all(isinstance(p, System) for p in parts.values()):
            raise InputError(f"substitute takes a mapping, name -> System, not {brief(parts)}")
        modules = {
            str(name_in_key(name)): (part._structure, part._names) for name, part in parts.items()
        }
        return system_of(*with_modules(self._structure, self._names, modules))

    def irrelevant_components(self, level: int | None = None) -> tuple[str, ...]:
        """The components whose state never decides a level.

        Parameters
        ----------
        level : int, optional
            In 1..M. By default, the components that decide no level at all.

        Returns
        -------
        tuple of str

        Raises
        ------
        InputError
            The level is out of range.

        Examples
        --------
        >>> parallel("a", series("a", "b")).irrelevant_components()
        ('b',)
        """
        levels = (
            range(1, self.max_level + 1) if level is None else [self._structure.read_level(level)]
        )
        return classes.irrelevant(self._structure, self._names, levels)

    def classify(self, state_sets: Sequence[Sequence[int]] | None = None) -> classes.Classification:
        """Which of Natvig's classes of coherent systems this is in, and why not.

        Parameters
        ----------
        state_sets : list of list of int, optional
            For the modified type 1: the system state that each state of each component stands
            for. By default the best is M, and the others themselves.

        Returns
        -------
        Classification

        Raises
        ------
        InputError
            A state set does not fit its component, or the system is not monotone.

        Examples
        --------
        >>> found = k_out_of_n([1, 2], n=2).classify()
        >>> found.type_1, found.type_2, found.barlow_wu, found.el_neweihi
        (True, True, False, False)
        >>> found.reasons["barlow_wu"]
        'levels 1 and 2 have different binary structures'
        """
        self._structure.require_monotone("a class")
        return classes.classify(self._structure, self._names, state_sets)

    def level_structures(self) -> list["System"]:
        """The binary systems φ_j with φ(x) ≥ j ⇔ φ_j(x ≥ j) = 1: the way back from `from_levels`.

        Returns
        -------
        list of System
            One for each level 1..M.

        Raises
        ------
        InputError
            Some level j depends on more than which components reach the state j.

        Examples
        --------
        >>> [level.ideal() for level in k_out_of_n([1, 2], n=2).level_structures()]
        [<x1, x2>, <x1*x2>]
        """
        if reason := classes.other_threshold(self._structure, self._names):
            raise InputError(f"the system has no binary structure a level: {reason}")
        binary = (1,) * len(self._names)
        ideals = map(self._structure.ideal, range(1, self.max_level + 1))
        return [system_of(Flat([each.at_threshold(1)], binary), self._names) for each in ideals]

    def signature(self) -> tuple[Expr, ...]:
        """Samaniego's signature: the chance that the i-th failure is the one that stops it.

        It holds for components whose lifetimes are exchangeable, as independent alike ones are.

        Returns
        -------
        tuple of Rational
            For i = 1..n.

        Raises
        ------
        InputError
            The system is not binary, never works, or never fails.

        Examples
        --------
        >>> series("a", parallel("b", "c")).signature()
        (1/3, 2/3, 0)
        """
        return signatures.signature(self._structure, self._names)

    def minimal_signature(self) -> tuple[Expr, ...]:
        """The a_i with R = Σ a_i p^i: the system as a signed mixture of series systems.

        Returns
        -------
        tuple of Integer
            For i = 1..n. They sum to 1.

        Raises
        ------
        InputError
            The system is not binary, never works, or never fails.

        Examples
        --------
        >>> k_out_of_n(2, 3).minimal_signature()
        (0, 3, -2)
        """
        return signatures.by_powers(self._structure, of_failure=False)

    def maximal_signature(self) -> tuple[Expr, ...]:
        """The b_i with 1 − R = Σ b_i q^i: the system as a signed mixture of parallel systems.

        Returns
        -------
        tuple of Integer
            For i = 1..n. They sum to 1.

        Raises
        ------
        InputError
            The system is not binary, never works, or never fails.

        Examples
        --------
        >>> series("a", "b").maximal_signature()
        (2, -1)
        """
        return signatures.by_powers(self._structure, of_failure=True)

    def survival_signature(
        self,
        types: Sequence[Hashable] | Mapping[str, Hashable] | None = None,
        level: int | None = None,
    ) -> dict[signatures.Key, Expr]:
        """The share of the vectors that work, by the number of working components of each type.

        Parameters
        ----------
        types : list or mapping, optional
            A label for each component, in order or by name. By default all are of one type.
        level : int, optional
            The level j, in 1..M. It may be left out where M = 1.

        Returns
        -------
        dict
            Each key has a count for each type, in the order in which the labels first appear.
            With several states, it has for each type the counts in the states 0..m.

        Raises
        ------
        InputError
            The level is missing, a component has no label, or those of one type differ in their
            states.
        LimitError
            There are too many keys; use fewer types.

        Examples
        --------
        >>> series("a", parallel("b", "c")).survival_signature()
        {(0,): 0, (1,): 0, (2,): 2/3, (3,): 1}
        """
        return signatures.survival_signature(
            self._structure, self._names, types, self._structure.read_level(level)
        )

    if not TYPE_CHECKING:  # mypy would take any name for an attribute.

        def __getattr__(self, name: str) -> object:
            advice = "What needs probabilities is asked of a model, as Model(system, 0.9)"
            raise AttributeError(f"{no_attribute(self, name)} {advice}")

    def __eq__(self, other: object) -> bool:
        """The same names, states, structure function and performances, however it was made."""
        if not isinstance(other, System):
            return NotImplemented
        ours, theirs = self._structure, other._structure
        if self._shape() != other._shape() or self.performances != other.performances:
            return False
        if ours is theirs or ours.key() == theirs.key():
            return True
        if (ours.needed and theirs.needed) or self._probes() != other._probes():
            return False
        if not (ours.monotone and theirs.monotone):
            both = ours.reaching(1), theirs.reaching(1)
            return is_subset(*both) and is_subset(*both[::-1])
        return all(self.ideal(j) == other.ideal(j) for j in range(1, self.max_level + 1))

    def __hash__(self) -> int:
        return hash((self._shape(), self._probes()))

    def _shape(self) -> Hashable:
        return self._names, self.max_states, self.max_level

    def _probes(self) -> Vector:
        """φ at a few fixed vectors: the same for equal systems, however they were made."""

        def find() -> Vector:
            best = np.array(self.max_states, dtype=np.int64)
            count = max(_PROBED_STATES // (len(best) + 1), 6)
            heights = np.linspace(0.2, 0.95, count)[:, None]
            vectors = np.random.default_rng(0).binomial(best, heights).tolist()
            return tuple(self._structure.state(tuple(vector)) for vector in vectors)

        return self._structure.remembered("probes", find)

    def _previews(self) -> list[preview.Preview]:
        """Of the first levels of a small system. A large one is described in words."""
        count = len(self._names)
        if not self._structure.monotone:
            return []
        if math.prod(best + 1 for best in self.max_states[:20]) > _VECTORS_SHOWN:
            return []
        levels = range(1, min(self.max_level, _LEVELS_SHOWN) + 1)
        return [preview.preview(self._structure.ideal(level), count) for level in levels]

    def __repr__(self) -> str:
        shown = enumerate(self._previews(), 1)
        lines = [f"I_{j} = {preview.as_text(each, self._names)}" for j, each in shown]
        if not lines:
            lines.append(printable(self._structure.description()))
        elif self.max_level > _LEVELS_SHOWN:
            lines.append("...")
        return "\n  ".join([summary_of(self), *lines])

    def _repr_latex_(self) -> str:
        lines = []
        for j, each in enumerate(self._previews(), 1):
            left = f"I_{{{j}}} = "
            first, *others = preview.as_latex(each, self._names, PAGE - width(f"{left}{{}}"))
            lines += [left + first, *(rf"\qquad {line}" for line in others)]
        if not lines:
            lines += word_lines(self._structure.description(), PAGE)
        elif self.max_level > _LEVELS_SHOWN:
            lines.append(r"\vdots")
        rows = [Row("", line) for line in (*word_lines(summary_of(self), PAGE), *lines)]
        return f"${aligned(rows)}$"


Kind = TypeVar("Kind", bound=System)


@overload
def system_of(structure: Structure, names: tuple[str, ...]) -> System: ...
@overload
def system_of(structure: Structure, names: tuple[str, ...], kind: type[Kind]) -> Kind: ...
def system_of(structure: Structure, names: tuple[str, ...], kind: type[System] = System) -> System:
    system = kind.__new__(kind)
    system._structure, system._names = structure, names
    return system


def no_system(given: object, what: str) -> InputError:
    """The error for what stands where a System should, with the likeliest slip."""
    advice = ""
    if isinstance(given, sympy.Expr):
        advice = "; `from sympy import *` hides series, so write relideal.series"
    elif isinstance(getattr(given, "system", None), System):
        advice = "; give model.system"
    elif hasattr(given, "is_multigraph"):
        advice = "; network(graph, terminals) makes one of a graph"
    elif is_list(given):
        advice = "; join its items by series or parallel"
    elif not isinstance(given, str):
        advice = '; series("a", "b") makes one, and Model(system, ...) adds the probabilities'
    shown = f"a {type(given).__name__}" if hasattr(given, "system") else brief(given)
    return InputError(f"{what}, not {shown}{advice}")


def structure_of(system: System) -> Structure:
    return system._structure


def summary_of(system: System) -> str:
    count, best = len(system.names), max(system.max_states, default=0)
    components = "1 component" if count == 1 else f"{count:,} components"
    states = f"0..{best}" if len(set(system.max_states)) == 1 else f"up to {best}"
    kind = type(system).__name__
    line = f"{kind} of {components} with states {states}, and levels 0..{system.max_level}"
    if structure_of(system).has_own_scale():
        line += f" for the performances {system.performances[0]} to {system.performances[-1]}"
    return line
