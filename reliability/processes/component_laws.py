"""The door to a process: what `weibull`, `repairable` and their kin return."""

from ...algebra.support.rationals import Number
from .process import Process
from .used_parts import Aged


class ComponentLaw:
    """A component's law in time, as `weibull`, `repairable` and their kin give it.

    It stands wherever a row of probabilities does.

    Examples
    --------
    >>> weibull(scale=1000, shape=2)
    weibull(scale=1000, shape=2, location=0)
    """

    def __init__(self, process: Process) -> None:
        self._process = process

    def aged(self, age: Number) -> "ComponentLaw":
        """The law of a used part, which has worked for this long and has not failed.

        Its reliability is R(age + t) / R(age).

        Parameters
        ----------
        age : number
            In the law's unit of time.

        Returns
        -------
        ComponentLaw
            The `Model` checks it: the part must not be repaired, and must be able to last so long.

        Examples
        --------
        >>> Model(series("a"), uniform(0, 10).aged(6)).mean_time()
        2
        """
        return ComponentLaw(Aged(self._process, age))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ComponentLaw) and self._process.key() == other._process.key()

    def __hash__(self) -> int:
        return hash(self._process.kind)

    def __repr__(self) -> str:
        return repr(self._process)


def process_in(law: ComponentLaw) -> Process:
    return law._process
