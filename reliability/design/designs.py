"""What a search for the best design returns."""

from collections.abc import Callable, Mapping
from functools import cached_property

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import warn
from ...algebra.support.polynomials import Expr
from ...algebra.support.progress import methods_show_progress
from ..display.tables import Table, as_html, readable
from ..model import Model
from ..rings.arithmetic import Value
from ..rings.rows import as_entry, shown


@methods_show_progress
class Design:
    """What `allocate`, `trade_off` and `assign` find. It displays as a table."""

    def __init__(
        self,
        make_model: Callable[[], Model],
        reliability_of: Callable[[Model], Value],
        chosen: Mapping[str, str],
        *,
        counts: dict[str, Vector] | None = None,
        used: dict[str, Expr] | None = None,
        order: Vector | None = None,
        shortfall: tuple[float | Expr, str] | None = None,
    ) -> None:
        self._make_model, self._reliability_of, self._chosen = make_model, reliability_of, chosen
        self.counts = counts or {}
        """For each place, how many copies it has of each option."""
        self.used = used or {}
        """How much it uses of each resource."""
        self.order = order
        """Of an arrangement: place i has `laws[order[i]]`."""
        self.proven = shortfall is None
        """Whether the search has ended. If it has, no design is better."""
        self._doubt = shortfall[1] if shortfall else "Proven best."
        self.bound = shortfall[0] if shortfall else None
        """If it is not proven: a reliability that no design passes, or for a target, the least that
        any design can use."""

    @cached_property
    def model(self) -> Model:
        """The whole system with its laws. The copies in a place `a` are `a[1]`, `a[2]`, ..."""
        return self._make_model()

    @cached_property
    def reliability(self) -> Value:
        """That of its model, at the level or under the demand; with repair, its availability."""
        return self._reliability_of(self.model)

    def table(self) -> Table:
        """What stands in each place.

        Returns
        -------
        Table

        Examples
        --------
        >>> allocate(series("a"), {"a": [option(0.9, cost=2)]}, limits={"cost": 5}).table().rows
        (('a', '2 × option 1'),)
        """
        used = [f"Uses {', '.join(f'{key} {shown(as_entry(x))}' for key, x in self.used.items())}."]
        notes = [
            f"Reliability {readable(self.reliability, False)}.",
            *used[: len(self.used)],
            self._doubt,
        ]
        return Table(["place", "parts"], self._chosen.items(), notes)

    def __repr__(self) -> str:
        return repr(self.table())

    def _repr_html_(self) -> str:
        return as_html(self.table())


def stopped_early(bound: float | Expr, words: str) -> tuple[float | Expr, str]:
    """The shortfall of a design whose search has reached its limit. It warns."""
    warn(
        f"the search has stopped at its limit, so this design is not proven best: {words}. "
        "To go on, raise the limit: `with limits(items=...)`, or --max-items in the command"
    )
    return bound, f"Not proven best: {words}."
