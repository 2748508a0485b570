"""A structure with a law: the work behind the door `Model`."""

from typing import Any

from ...algebra.ideals.hilbert import require_few_terms
from ...algebra.support.budget import require_within
from ...systems.structures.structure import Structure
from ..components.binding import bind
from ..laws.law import Law
from ..laws.timeline import Timeline
from ..rings.arithmetic import INSTEAD, Value
from ..routes import choice
from ..routes.chances import Chances


class Solution:
    """It remembers each pass. With no law, the probabilities are the symbols P(i, a)."""

    def __init__(
        self, structure: Structure, names: tuple[str, ...], exact: bool, law: Law | None
    ) -> None:
        self.structure, self.names, self.exact = structure, names, exact
        self.generic = law is None
        self._law = law
        self._chances: Chances | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_chances": None}

    @property
    def law(self) -> Law:
        if self._law is None:
            self._law = bind(self.structure, self.names, None, self.exact, False)
        return self._law

    @property
    def levels(self) -> range:
        return range(1, self.structure.max_level + 1)

    @property
    def timeline(self) -> Timeline | None:
        return None if self.generic else self.law.timeline

    def with_law(self, law: Law) -> "Solution":
        return Solution(self.structure, law.names, law.exact, law)

    @property
    def is_swept(self) -> bool:
        return not self.generic and self.law.ring_given is not None

    def require_expandable(self, *levels: int) -> None:
        """With a symbol for each P_{i,a}, a hopeless expansion shows before it starts."""
        if not self.structure.monotone:
            return
        if self.exact and (self.generic or len(self.law.symbols) >= sum(self.structure.max_states)):
            for level in levels or self.levels:
                paths = self.structure.counted_paths(level) or 0  # Each is a term.
                require_within("terms", paths, "terms in the expanded polynomial", INSTEAD)
                require_few_terms(self.structure.ideal(level), "terms", INSTEAD)

    def chances(self, *levels: int) -> Chances:
        """For questions about these levels; by default, about all."""
        self.require_expandable(*levels)
        if self._chances is None:
            self._chances = choice.chances(self.structure, self.law)
        return self._chances

    def chance(self, level: int, below: bool = False) -> Value:
        chances = self.chances(level)
        return chances.ring.result(chances.chance(level, below))
