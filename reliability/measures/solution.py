"""A structure with a law: the work behind the door `Model`."""

from typing import Any

from ...algebra.ideals.factored import Factored, disjoint_products, nest
from ...algebra.ideals.hilbert import require_few_terms
from ...algebra.support.budget import require_within
from ...algebra.support.errors import InputError
from ...systems.structures.structure import Structure
from ..components.binding import bind
from ..laws.law import Law
from ..laws.timeline import Timeline
from ..rings.arithmetic import INSTEAD, Value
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
    def has_two_meanings(self) -> bool:
        """Whether "reliability" could be about an instant, or about all the time up to it."""
        line = self.timeline
        return bool(line and line.repaired and line.instant is not None and not line.by_instants)

    def require_one_meaning(self) -> None:
        if self.has_two_meanings:
            raise InputError(
                "with repair, reliability could mean two things: ask for availability() or "
                "unavailability() at an instant, for survival() up to it, or for steady_state()"
            )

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
            self._chances = self.law.chances(self.structure)
        return self._chances

    def chance(self, level: int, below: bool = False) -> Value:
        chances = self.chances(level)
        return chances.ring.result(chances.chance(level, below))

    def written_out(self, level: int, below: bool, form: str) -> Factored | Value:
        """The same chance in the "factored" or the "disjoint" form."""
        sums = self.law.nested_sums(self.structure.reaching(level), below)
        return nest(*sums) if form == "factored" else disjoint_products(*sums)

    def states(self) -> list[Value]:
        chances = self.chances()
        return list(map(chances.ring.result, chances.states()))

    def expected_state(self) -> Value:
        chances = self.chances()
        return chances.ring.result(chances.expected_state())
