"""Units that take over in turn, as one binary component."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from ...algebra.support.errors import InputError, LimitError, as_list, is_list
from ...algebra.support.misuse import explains_misuse
from ...algebra.support.rationals import Number
from ..rings.rows import Entry, difference, read_entry, total
from .cold_standby import MAX_UNITS, ColdStandby
from .component_laws import ComponentLaw
from .given_laws import process_of
from .markov import MarkovProcess
from .process import Condition, Phases, product
from .repair import MAX_PHASES, Exponential

_Unit = tuple[Entry, Entry]
"""Its rate of failure at work, and while it waits."""


class Standby(MarkovProcess):
    """A phase is the units that are left, with the one at work first."""

    kind = "standby"

    def __init__(self, rates: Sequence[Any], dormant: Sequence[Any], switch: Any) -> None:
        working = {f"rate of unit {i}": rate for i, rate in enumerate(rates, 1)}
        waiting = {f"dormant rate of unit {i}": rate for i, rate in enumerate(dormant, 2)}
        super().__init__({**working, **waiting, "chance that the switch works": switch})
        self._count = len(rates)

    def conditions(self) -> Iterator[Condition]:
        yield from super().conditions()
        yield Condition(
            difference(Fraction(1), self.saved()["switch"]), "the switch's chance is above 1"
        )

    def all_phases(self) -> Phases:
        given, none = self.saved(), Fraction(0)
        switch = given["switch"]
        units = tuple(zip(given["rates"], [none, *given["dormant"]], strict=True))
        phases: list[tuple[_Unit, ...]] = [(), units]
        numbers, rates = {(): 0, units: 1}, dict[tuple[int, int], Entry]()
        for number, left in enumerate(phases):
            if not left:
                continue
            (rate, _), *spares = left
            moves = [((*left[:i], *left[i + 1 :]), left[i][1]) for i in range(1, len(left))]
            if spares:
                moves.append((((spares[0][0], none), *spares[1:]), product(rate, switch)))
            moves.append(((), product(rate, difference(Fraction(1), switch)) if spares else rate))
            for after, speed in (move for move in moves if move[1] != 0):
                if numbers.setdefault(after, len(phases)) == len(phases):
                    phases.append(after)
                rates[number, numbers[after]] = total(
                    [rates.get((number, numbers[after]), none), speed]
                )
            if len(phases) > MAX_PHASES:
                raise LimitError(
                    f"over {MAX_PHASES} different sets of these units can be the ones that still "
                    "work: make more of the spares alike"
                )
        start = tuple(Fraction(number == 1) for number in range(len(phases)))
        return Phases((0, *[1] * (len(phases) - 1)), rates, start)

    def saved(self) -> dict[str, Any]:
        *rates, switch = self.parameters.values()
        return {
            "law": self.kind,
            "rates": rates[: self._count],
            "dormant": rates[self._count :],
            "switch": switch,
        }


@explains_misuse
def standby(
    rates: Sequence[Number | ComponentLaw],
    *,
    dormant: Number | Sequence[Number] = 0,
    switch: Number = 1,
) -> ComponentLaw:
    """Units that take over in turn, as one binary component.

    Parameters
    ----------
    rates : list
        Each unit's rate of failure while it works, or its lifetime, in the order of their turns.
        Lifetimes that are not exponential need floats, and spares that are cold.
    dormant : number or list
        The rate at which a spare fails while it waits: one for all, or one for each spare.
    switch : number
        The chance that each switch to a spare works. If one does not, the component has failed.

    Returns
    -------
    ComponentLaw
        It stands wherever a row does. The `Model` checks its parameters.

    Raises
    ------
    InputError
        There is no unit, or over 199 (12 with any lifetimes), or `dormant` does not fit the spares.

    Examples
    --------
    >>> Model(series("a"), [standby(["λ"] * 3)]).mean_time()
    3/λ
    """
    listed = as_list(rates, "the rates of standby")
    if not 1 <= len(listed) < MAX_PHASES:
        raise InputError(
            f"standby takes the rates of 1 to {MAX_PHASES - 1} units, not {len(listed)}"
        )
    waiting = as_list(dormant, "dormant") if is_list(dormant) else [dormant] * (len(listed) - 1)
    if len(waiting) != len(listed) - 1:
        raise InputError(f"dormant has {len(waiting)} rates for {len(listed) - 1} spares")
    units = [process_of(each) or Exponential({"rate": each}) for each in listed]
    if all(unit.kind == Exponential.kind for unit in units):
        return ComponentLaw(Standby([unit.parameters["rate"] for unit in units], waiting, switch))
    if any(read_entry(rate, "dormant") != 0 for rate in waiting):
        raise InputError("spares fail while they wait only if all the lifetimes are exponential")
    if len(units) > MAX_UNITS:
        raise LimitError(f"standby takes at most {MAX_UNITS} units with any lifetimes")
    return ComponentLaw(ColdStandby(units, switch))
