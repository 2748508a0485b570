"""A system: a chain of ideals, one for each level."""

import copy
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

from ..algebra import MonomialIdeal
from ..algebra.diagrams.diagram import UNIT, ZERO, Diagram
from ..algebra.diagrams.operations import first_member, select
from ..algebra.support.arrays import Vector
from ..algebra.support.errors import InputError, as_list, brief, unknown, whole_number
from ..algebra.support.polynomials import Expr
from .analysis import classes, signatures
from .structures import modules
from .structures.components import read_max_states, read_names, read_states

_LEVELS_SHOWN = 6


class System:
    """A monotone multi-state system: the ideals I_1 ⊇ ... ⊇ I_M of its levels.

    Component i is in a state 0..`max_states[i]`, and I_j holds the state vectors with
    φ(x) ≥ j. The families of this package build one; so does any such chain of ideals.
    Where M = 1, a method's level may be left out.

    >>> from relideal.algebra import MonomialIdeal
    >>> system = System([MonomialIdeal([(1, 0), (0, 1)]), MonomialIdeal([(2, 1)])], [2, 1])
    >>> system.names, system.max_states, system.max_level
    (('x1', 'x2'), (2, 1), 2)
    """

    def __init__(self, ideals: Sequence[MonomialIdeal], max_states: int | Sequence[int]) -> None:
        chain = as_list(ideals, "ideals")
        if not chain or not all(isinstance(ideal, MonomialIdeal) for ideal in chain):
            raise InputError(f"ideals must be one MonomialIdeal a level, not {brief(ideals)}")
        names = chain[0]._names
        best = read_max_states(max_states, len(names))
        for level, ideal in enumerate(chain, 1):
            if ideal._names != names:
                raise InputError(f"level {level} has other variables than level 1")
            read_states(ideal._lcm(), names, best, f"the generators of level {level}")
        for level, (lower, upper) in enumerate(pairwise(chain), 1):
            stray = select([upper._diagram], [lower._diagram])
            if stray.root != ZERO:
                vector = first_member(stray, len(names))
                raise InputError(f"{vector} reaches level {level + 1} but not level {level}")
        self._set([ideal._diagram for ideal in chain], names, best, None)

    def _set(
        self,
        diagrams: Sequence[Diagram],
        names: tuple[str, ...],
        max_states: Vector,
        recipe: dict[str, Any] | None,
    ) -> None:
        self._ideals = tuple(MonomialIdeal._of(diagram, names) for diagram in diagrams)
        self._names, self._max_states = names, max_states
        self._recipe = recipe  # The family and its arguments, where that is short to save.

    @classmethod
    def _of(
        cls,
        diagrams: Sequence[Diagram],
        names: tuple[str, ...],
        max_states: Vector,
        recipe: dict[str, Any] | None = None,
    ) -> Self:
        system = cls.__new__(cls)
        system._set(diagrams, names, max_states, recipe)
        return system

    def _like(self, *parts: Any) -> "System":
        """A system of the same kind, with other arguments for `_set`."""
        system = copy.copy(self)
        for derived in ("_places", "_dual"):
            vars(system).pop(derived, None)
        system._set(*parts)
        return system

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the components, in the order of every vector."""
        return self._names

    @property
    def max_states(self) -> Vector:
        """The best state m_i of each component."""
        return self._max_states

    @property
    def max_level(self) -> int:
        """The best state M of the system."""
        return len(self._ideals)

    def _level(self, level: int | None, lowest: int = 1) -> int:
        if level is None and self.max_level > 1:
            raise InputError(f"say which level: the system has levels 1..{self.max_level}")
        return whole_number(1 if level is None else level, "the level", lowest, self.max_level)

    def _diagram(self, level: int) -> Diagram:
        """I_j for any j: every vector reaches level 0, and none passes level M."""
        if 1 <= level <= self.max_level:
            return self._ideals[level - 1]._diagram
        return Diagram((), UNIT if level < 1 else ZERO)

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self._names)}

    def _in_order(self, by_name: Mapping[Any, Any], what: str) -> list[Any]:
        """The values of a mapping that must name each component."""
        for name in by_name:
            if name not in self._places:
                raise InputError(f"{what}: {unknown('component', name, self._names)}")
        missing = [name for name in self._names if name not in by_name]
        if missing:
            raise InputError(f"{what}: nothing is given for {brief(missing)}")
        return [by_name[name] for name in self._names]

    def ideal(self, level: int | None = None) -> MonomialIdeal:
        """I_j, the ideal of the state vectors with φ(x) ≥ j.

        >>> k_out_of_n([3, 2, 2], n=3).ideal(1)
        <x1*x2*x3, x1**2*x2**2, x1**2*x3**2, x2**2*x3**2>
        """
        return self._ideals[self._level(level) - 1]

    def state(self, vector: Sequence[int] | Mapping[str, int]) -> int:
        """The structure function φ, at component states in order or by name.

        >>> k_out_of_n([3, 2, 2], n=3).state((0, 3, 2))
        2
        """
        given = self._in_order(vector, "the vector") if isinstance(vector, Mapping) else vector
        states = read_states(given, self._names, self._max_states, "the vector")
        return sum(ideal._diagram.contains(states) for ideal in self._ideals)

    def dual(self) -> "System":
        """The system M − φ(m − x), whose paths are this one's cuts turned over.

        >>> k_out_of_n(3, n=3).dual() == k_out_of_n(1, n=3)
        True
        """
        return self._dual

    @cached_property
    def _dual(self) -> "System":
        diagrams = [ideal._diagram.dual(self._max_states) for ideal in reversed(self._ideals)]
        return System._of(diagrams, self._names, self._max_states)

    def _cut_ideal(self, level: int | None) -> MonomialIdeal:
        """The ideal generated by m − c, for the minimal cut vectors c."""
        return self._dual._ideals[-self._level(level)]

    def _turned_over(self, vector: Vector) -> Vector:
        return tuple(best - state for best, state in zip(self._max_states, vector, strict=True))

    def minimal_paths(self, level: int | None = None) -> list[Vector]:
        """The least vectors with φ(x) ≥ j.

        >>> k_out_of_n([3, 2, 2], n=3).minimal_paths(1)
        [(1, 1, 1), (2, 2, 0), (2, 0, 2), (0, 2, 2)]
        """
        ideal = self.ideal(level)
        ideal._require_listable("items", "minimal paths", "path_count() or iter_minimal_paths()")
        return ideal.generators()

    def minimal_cuts(self, level: int | None = None) -> list[Vector]:
        """The greatest vectors with φ(x) < j.

        >>> k_out_of_n([3, 2, 2], n=3).minimal_cuts(2)
        [(1, 1, 3), (1, 3, 1), (3, 1, 1)]
        """
        ideal = self._cut_ideal(level)
        ideal._require_listable("items", "minimal cuts", "cut_count() or iter_minimal_cuts()")
        return list(map(self._turned_over, ideal.generators()))

    def path_count(self, level: int | None = None) -> int:
        """The number of minimal path vectors, found without listing them.

        >>> k_out_of_n(50, n=100).path_count()
        100891344545564193334812497256
        """
        return self.ideal(level).generator_count()

    def cut_count(self, level: int | None = None) -> int:
        """The number of minimal cut vectors, found without listing them.

        >>> k_out_of_n(2, n=100).cut_count()
        100
        """
        return self._cut_ideal(level).generator_count()

    def iter_minimal_paths(self, level: int | None = None) -> Iterator[Vector]:
        """The minimal path vectors one at a time, with no limit.

        >>> sum(next(k_out_of_n(50, n=100).iter_minimal_paths()))
        50
        """
        return self.ideal(level).iter_generators()

    def iter_minimal_cuts(self, level: int | None = None) -> Iterator[Vector]:
        """The minimal cut vectors one at a time, with no limit.

        >>> sum(next(k_out_of_n(50, n=100).iter_minimal_cuts()))
        49
        """
        return map(self._turned_over, self._cut_ideal(level).iter_generators())

    def minimal_path_sets(self, level: int | None = None, type: int = 1) -> list[tuple[str, ...]]:
        """The components of each minimal path vector with x_i ≥ 1 (type 1) or x_i ≥ j (type 2).

        Natvig's definition 2.6. A set that several vectors give is listed once.

        >>> k_out_of_n([3, 2, 2], n=3).minimal_path_sets(2)
        [('x1', 'x2'), ('x1', 'x3'), ('x2', 'x3')]
        """
        least = 1 if whole_number(type, "type", 1, 2) == 1 else self._level(level)
        paths = (zip(self._names, path, strict=True) for path in self.minimal_paths(level))
        return list(dict.fromkeys(tuple(n for n, a in path if a >= least) for path in paths))

    def minimal_cut_sets(self, level: int | None = None, type: int = 1) -> list[tuple[str, ...]]:
        """The components of each minimal cut vector with x_i < m_i (type 1) or x_i < j (type 2).

        Natvig's definition 2.7. A set that several vectors give is listed once.

        >>> k_out_of_n([3, 2, 2], n=3).minimal_cut_sets(1, type=2)
        [('x1',), ('x2',), ('x3',)]
        """
        first = whole_number(type, "type", 1, 2) == 1
        bars = self._max_states if first else [self._level(level)] * len(self._names)
        cuts = (zip(self._names, cut, bars, strict=True) for cut in self.minimal_cuts(level))
        return list(dict.fromkeys(tuple(n for n, a, bar in cut if a < bar) for cut in cuts))

    def renamed(self, names: Sequence[str]) -> "System":
        """The same structure over components with other names.

        >>> k_out_of_n(2, n=2).renamed(["pump", "valve"]).ideal()
        <pump*valve>
        """
        diagrams = [ideal._diagram for ideal in self._ideals]
        known = read_names(names, len(self._names))
        return self._like(diagrams, known, self._max_states, self._recipe)

    def substitute(self, parts: Mapping[str, "System"]) -> "System":
        """This system with other systems, its modules, in the place of named components.

        A module has as many levels as the component had. Equal names are one component.

        >>> series("pump", "supply").substitute({"supply": parallel("grid", "diesel")}).ideal()
        <pump*grid, pump*diesel>
        """
        if not isinstance(parts, Mapping) or not all(isinstance(p, System) for p in parts.values()):
            raise InputError(f"substitute takes a mapping, name -> System, not {brief(parts)}")
        return System._of(*modules.substituted(self, parts))

    def irrelevant_components(self, level: int | None = None) -> tuple[str, ...]:
        """The components whose state never decides that level; by default, any level.

        >>> parallel("a", series("a", "b")).irrelevant_components()
        ('b',)
        """
        ideals = self._ideals if level is None else [self.ideal(level)]
        relevant = {variable for ideal in ideals for variable in ideal._diagram.order}
        return tuple(name for place, name in enumerate(self._names) if place not in relevant)

    def classify(self, state_sets: Sequence[Sequence[int]] | None = None) -> classes.Classification:
        """Which of Natvig's classes of coherent systems this is in, and why not.

        For the modified type 1, `state_sets` gives the system state that each state of
        each component stands for. By default the best is M, and the others themselves.

        >>> found = k_out_of_n([1, 2], n=2).classify()
        >>> found.type_1, found.type_2, found.barlow_wu, found.el_neweihi
        (True, True, False, False)
        >>> found.reasons["barlow_wu"]
        'levels 1 and 2 have different binary structures'
        """
        return classes.classify(self, state_sets)

    def level_structures(self) -> list["System"]:
        """The binary systems φ_j with φ(x) ≥ j ⇔ φ_j(x ≥ j) = 1: the way back from `from_levels`.

        >>> [level.ideal() for level in k_out_of_n([1, 2], n=2).level_structures()]
        [<x1, x2>, <x1*x2>]
        """
        if reason := classes.other_threshold(self):
            raise InputError(f"the system has no binary structure a level: {reason}")
        binary = (1,) * len(self._names)
        return [System._of([i._diagram.at_threshold(1)], self._names, binary) for i in self._ideals]

    def signature(self) -> tuple[Expr, ...]:
        """Samaniego's signature: the chance that the i-th failure is the one that stops it.

        The system is binary, and its components' lifetimes are exchangeable.

        >>> series("a", parallel("b", "c")).signature()
        (1/3, 2/3, 0)
        """
        return signatures.signature(self)

    def survival_signature(
        self, types: Sequence[Hashable] | Mapping[str, Hashable] | None = None
    ) -> dict[Vector, Expr]:
        """The share of the vectors that work, by the number of working components of each type.

        `types` labels the components of a binary system; keys follow the order in which
        the labels first appear. By default all are of one type.

        >>> series("a", parallel("b", "c")).survival_signature()
        {(0,): 0, (1,): 0, (2,): 2/3, (3,): 1}
        """
        return signatures.survival_signature(self, types)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, System):
            return NotImplemented
        ours = self._names, self._max_states, self._ideals
        return ours == (other._names, other._max_states, other._ideals)

    def __hash__(self) -> int:
        return hash((self._names, self._max_states, self._ideals))

    def _summary(self) -> str:
        count, best = len(self._names), max(self._max_states, default=0)
        states = f"0..{best}" if len(set(self._max_states)) == 1 else f"up to {best}"
        return (
            f"{type(self).__name__} of {count:,} component{'s' * (count != 1)} "
            f"with states {states}, and levels 0..{self.max_level}"
        )

    def __repr__(self) -> str:
        lines = [f"I_{j} = {ideal!r}" for j, ideal in enumerate(self._ideals[:_LEVELS_SHOWN], 1)]
        return "\n  ".join([self._summary(), *lines] + ["..."] * (self.max_level > _LEVELS_SHOWN))

    def _repr_latex_(self) -> str:
        shown = enumerate(self._ideals[:_LEVELS_SHOWN], 1)
        lines = [f"I_{{{j}}} = {ideal._repr_latex_()[1:-1]}" for j, ideal in shown]
        lines += [r"\vdots"] * (self.max_level > _LEVELS_SHOWN)
        body = r" \\ ".join([rf"\text{{{self._summary()}}}", *lines])
        return rf"$\begin{{array}}{{l}}{body}\end{{array}}$"
