"""What a system is made of, apart from the names of its components.

A structure states facts about itself: its rule, its parts, its symmetry. The engine reads
them to choose a route. The flat ideal of a level is built only when a question needs it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from ...algebra.diagrams.diagram import UNIT, ZERO, Diagram
from ...algebra.diagrams.unfolding import Rule, Unfolding, diagram_of_layers
from ...algebra.ideals.minimal_generators import MinimalGenerators
from ...algebra.support.arrays import Array, Vector
from ...algebra.support.budget import is_quick, require_within
from ...algebra.support.errors import InputError, whole_number
from .written_sets import Sets

Known = TypeVar("Known")
Arguments = dict[str, Any]
"""The [system] table of a model file: a family's `type`, and the arguments of its call."""


class Slicing(NamedTuple):
    """The layers that decide one level. Their branch b starts at the component state states[b]."""

    unfolding: Unfolding
    states: Vector


class Part(NamedTuple):
    """A structure inside another. Of n components, input i is component i, or part i − n."""

    structure: "Structure"
    inputs: Vector


class Unshared(NamedTuple):
    """A structure in which each use of a shared component is a component of its own."""

    structure: "Structure"
    originals: Vector
    """For each of its components, the one that it stands for."""
    shared: Vector


class Outputs(NamedTuple):
    """φ is the place, among the rising `levels`, of the total, least or greatest output.

    Component i gives `values[i][a]` in state a. All are whole numbers from 0 up.
    """

    operation: str
    values: Sequence[Sequence[int]]
    levels: Array


class Structure(ABC):
    """A monotone map from the states of numbered components to the levels 0..`max_level`."""

    needed: Vector | None = None
    """If given, φ is the highest l for which needed[l − 1] components are in state l or above."""
    needed_sums: Vector | None = None
    """If given, φ ≥ j when the components' states add up to needed_sums[j − 1]."""
    dual_of: "Structure | None" = None
    can_simplify = False
    """Whether `given` gains anything."""
    monotone = True
    """Only a fault tree with negation is not."""

    def __init__(self, max_states: Vector, max_level: int) -> None:
        self.max_states, self.max_level = max_states, max_level
        self._known: dict[Hashable, Any] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_known": {}}

    def performances(self) -> Sequence[Fraction] | None:
        """The performance of each level 0..M, if it is other than the level itself."""
        return None

    def has_own_scale(self) -> bool:
        """Whether its levels only number its performances, and so mean nothing to another part."""
        return False

    def is_told_by_failures(self) -> bool:
        """Whether its components are events of failure, so that a bare number could be theirs."""
        return False

    def outputs(self) -> Outputs | None:
        return None

    def remembered(self, key: Hashable, find: Callable[[], Known]) -> Known:
        """What `find` gives, found once. It stays behind when the structure is pickled."""
        if key not in self._known:
            self._known[key] = find()
        found: Known = self._known[key]
        return found

    @abstractmethod
    def state(self, vector: Vector) -> int:
        """φ, straight from the definition."""

    @abstractmethod
    def key(self) -> Hashable:
        """What two structures that were made alike share. They then have equal performances too."""

    @abstractmethod
    def arguments(self, names: Sequence[str]) -> Arguments:
        """How a model file writes it, for components with these names."""

    @abstractmethod
    def description(self) -> str:
        """A line that says what it is."""

    def slicing(self, level: int) -> Slicing | None:
        """A rule for one level, if it has one."""
        return None

    def all_levels(self) -> Unfolding | None:
        """A rule whose outcome is φ itself, if it has one."""
        return None

    def modules(self) -> Sequence[Part] | None:
        """Parts of which no two share an input, each after its inputs. The last is the whole."""
        return None

    def all_modules(self) -> Sequence[Part] | None:
        """The same, even where finding them would not speed up a pass."""
        return self.modules()

    def unshared(self) -> Unshared | None:
        """If it would fall into modules, but for a few components that many parts share."""
        return None

    def written_sets(self, level: int, of_cuts: bool) -> Sets | None:
        """Paths or cuts that can be read off with no diagram. All the minimal ones are there."""
        return None

    def given(self, states: Mapping[int, int]) -> "Structure":
        """With `can_simplify`, the structure with these components held in these states."""
        return self

    def least_working(self, level: int) -> int | None:
        """k, if the level needs just that any k components are in one same state or above."""
        return None

    def roles(self) -> Sequence[Hashable]:
        """A label for each component. Two with the same label and states can change places."""
        count, modules = len(self.max_states), self.modules()
        if modules is None:
            return [0] * count if self.needed or self.needed_sums else range(count)
        found: dict[int, Hashable] = {}
        for number, (structure, inputs) in enumerate(modules):
            found.update(
                (i, (number, role)) for i, role in zip(inputs, structure.roles(), strict=True)
            )
        return [found.get(i) for i in range(count)]

    def counted_paths(self, level: int) -> int | None:
        """The number of minimal paths, if that is known without the flat ideal."""
        return None

    def counted_cuts(self, level: int) -> int | None:
        return None

    def cut_states(self, level: int) -> Vector | None:
        """For each component, a state s that settles which failures it has a part in.

        A failing vector lies under a minimal cut that holds the component just if that
        component is below s. Most structures have no such states.
        """
        return None

    def attributes(self) -> Sequence[Mapping[str, Any]] | None:
        """What a graph says about each component, if the structure was made from one."""
        return None

    def sure_parts(self) -> Iterable[tuple[str, Mapping[str, Any]]]:
        """Each part of that graph which is no component, and what the graph says about it."""
        return ()

    def unfolding(self, key: Hashable, make_rule: Callable[[], Rule]) -> Unfolding:
        """One for each key, so that levels with the same rule share their layers."""
        return self.remembered(("unfolding", key), lambda: Unfolding(make_rule))

    def flatten(self, level: int) -> Diagram:
        """Build I_j. A structure with no rule says how."""
        if (slicing := self.slicing(level)) is not None:
            unfolding, states = slicing
            shared = self.remembered(unfolding, lambda: diagram_of_layers(unfolding.layers()))
            return shared.with_exponents(states)
        whole = self.all_levels()
        assert whole is not None
        return diagram_of_layers(whole.layers(keep=self.max_level > 1), level)

    def require_monotone(self, what: str) -> None:
        if not self.monotone:
            raise InputError(
                f"{what} needs a monotone system, and this fault tree has negation: a failure "
                "can mend it. It has a probability, cut sets, and the measures that force an event"
            )

    def ideal(self, level: int) -> Diagram:
        """The flat I_j."""
        self.require_monotone("the ideal of a level, with all that comes from it,")
        return self.reaching(level)

    def reaching(self, level: int) -> Diagram:
        """The vectors with φ ≥ j, for any j: all reach level 0, and none passes level M."""
        if 1 <= level <= self.max_level:
            return self.remembered(("ideal", level), lambda: self.flatten(level))
        return Diagram((), UNIT if level < 1 else ZERO)

    def has_quick_ideal(self, level: int) -> bool:
        """Whether the flat ideal fits in little memory. It is then built."""
        return self.remembered(("quick", level), lambda: is_quick(lambda: self.reaching(level)))

    def paths(self, level: int) -> MinimalGenerators:
        """The minimal path vectors."""
        count = len(self.max_states)
        return self.remembered(
            ("paths", level), lambda: MinimalGenerators(self.ideal(level), count)
        )

    def cuts(self, level: int) -> MinimalGenerators:
        """The vectors m − c, for the minimal cut vectors c."""
        return self.dual().paths(self.max_level + 1 - level)

    def short_cuts(self, order: int) -> MinimalGenerators:
        """Of a binary system: cuts of which those up to that order are the minimal ones."""
        return self.cuts(1)

    def listed_paths(self, level: int, word: str = "path") -> list[Vector]:
        what, instead = f"minimal {word}s", f"{word}_count() or iter_minimal_{word}s()"
        require_within("items", self.counted_paths(level) or 0, what, instead)
        self.paths(level).require_listable("items", what, instead)
        return self.paths(level).listed()

    def listed_cuts(self, level: int) -> list[Vector]:
        return list(map(self.mirrored, self.dual().listed_paths(self.max_level + 1 - level, "cut")))

    def path_count(self, level: int) -> int:
        counted = self.counted_paths(level)
        return self.paths(level).count if counted is None else counted

    def cut_count(self, level: int) -> int:
        return self.dual().path_count(self.max_level + 1 - level)

    def relevant(self, level: int) -> Sequence[int]:
        """The components whose state can decide the level."""
        return self.reaching(level).order

    def dual(self) -> "Structure":
        self.require_monotone("the dual")
        return self.remembered("dual", lambda: Dual(self))

    def mirrored(self, vector: Sequence[int]) -> Vector:
        """m − x: each component as far below its best as it was above its worst."""
        return tuple(best - state for best, state in zip(self.max_states, vector, strict=True))

    def read_level(self, level: int | None, lowest: int = 1) -> int:
        """A level as the user gave it. Where M = 1, it may be left out."""
        if level is None and self.max_level > 1:
            raise InputError(f"say which level: the system has levels 1..{self.max_level}")
        return whole_number(1 if level is None else level, "the level", lowest, self.max_level)


class Dual(Structure):
    """M − φ(m − x). Its level j is reached where level M + 1 − j of the other is missed."""

    dual_of: Structure

    def __init__(self, other: Structure) -> None:
        super().__init__(other.max_states, other.max_level)
        self.dual_of = other

    def _opposite(self, level: int) -> int:
        return self.max_level + 1 - level

    def state(self, vector: Vector) -> int:
        return self.max_level - self.dual_of.state(self.mirrored(vector))

    def key(self) -> Hashable:
        return "dual", self.dual_of.key()

    def arguments(self, names: Sequence[str]) -> Arguments:
        written: Arguments = {**self.dual_of.arguments(names), "dual": True}
        if "given" in written:  # A file holds components after it has taken the dual.
            best = dict(zip(names, self.max_states, strict=True))
            written["given"] = {x: best[x] - state for x, state in written["given"].items()}
        return written

    def description(self) -> str:
        return f"the dual of: {self.dual_of.description()}"

    def least_working(self, level: int) -> int | None:
        k = self.dual_of.least_working(self._opposite(level))
        if k is None or len(set(self.max_states)) > 1:
            return None
        return len(self.max_states) - k + 1

    def counted_paths(self, level: int) -> int | None:
        return self.dual_of.counted_cuts(self._opposite(level))

    def counted_cuts(self, level: int) -> int | None:
        return self.dual_of.counted_paths(self._opposite(level))

    def roles(self) -> Sequence[Hashable]:
        return self.dual_of.roles()

    def written_sets(self, level: int, of_cuts: bool) -> Sets | None:
        return self.dual_of.written_sets(self._opposite(level), not of_cuts)

    def flatten(self, level: int) -> Diagram:
        return self.dual_of.ideal(self._opposite(level)).dual(self.max_states)

    def relevant(self, level: int) -> Sequence[int]:
        return self.dual_of.relevant(self._opposite(level))

    def dual(self) -> Structure:
        return self.dual_of


def scale_of(structure: Structure) -> Sequence[Fraction]:
    """The performance of each level: by default, the level itself."""
    return structure.performances() or list(map(Fraction, range(structure.max_level + 1)))
