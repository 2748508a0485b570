"""The ways to give the components' probabilities."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from numpy.typing import ArrayLike

from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, brief, flag, one_of
from ...algebra.support.misuse import explains_misuse
from ...algebra.support.rationals import Number
from ..processes.component_laws import ComponentLaw
from ..tables.state_labels import MEANINGS
from .binding import Binder, Components

RowLike: TypeAlias = Number | Sequence[Number] | ArrayLike | ComponentLaw
"""The probabilities of one component, or its law in time."""
RowsLike: TypeAlias = Sequence[RowLike] | Mapping[str, RowLike] | ArrayLike
"""A row for each component, in order or by name."""


@explains_misuse
def iid(row: RowLike | None = None, *, tails: RowLike | None = None) -> Components:
    """Independent, identical components.

    Parameters
    ----------
    row : list, number or law, optional
        P(X = a) for a = 0..m, a binary component's chance of working, or a law in time.
    tails : number or list, optional
        Instead of a row: P(X ≥ a) for a = 1..m.

    Returns
    -------
    Components
        For a `Model`, which checks the probabilities against its system.

    Raises
    ------
    InputError
        Both are given, or neither.

    Examples
    --------
    >>> Model(k_out_of_n(2, 3), iid(["1 - p", "p"])).reliability()
    -2*p**3 + 3*p**2
    >>> Model(k_out_of_n(2, 3), iid(tails=[0.9])).reliability()
    243/250
    """
    if (row is None) == (tails is None):
        raise InputError("iid takes either a row of state probabilities or tails")
    return Components(Binder.iid_tails, tails) if row is None else Components(Binder.iid, row)


@explains_misuse
def tails(rows: RowsLike | Number) -> Components:
    """Independent components, by their chances P_{i,a} = P(X_i ≥ a) of reaching each state.

    Parameters
    ----------
    rows : list, mapping or number
        For each component, in order or by name, those for a = 1..m_i. For a binary component, one
        number will do: its reliability. One number alone serves all the components of a binary
        system.

    Returns
    -------
    Components
        For a `Model`, which checks the probabilities against its system.

    Examples
    --------
    >>> Model(series("a", "b"), tails({"a": 0.9, "b": "r"})).reliability()
    9*r/10
    """
    return Components(Binder.tails, rows)


@explains_misuse
def failures(values: RowsLike | Number) -> Components:
    """Independent components, by their chances P(X_i < a) of being below each state.

    Parameters
    ----------
    values : list, mapping or number
        For each component, in order or by name, those for a = 1..m_i. For a binary component, one
        number will do: its chance of failure, or that of its event in a fault tree. One number
        alone serves all the components of a binary system.

    Returns
    -------
    Components
        For a `Model`, which checks the probabilities against its system.

    Examples
    --------
    >>> Model(parallel("a", "b"), failures({"a": 0.01, "b": "q"})).unreliability()
    q/100
    """
    return Components(Binder.failures, values)


@explains_misuse
def state_symbols(*, named: bool = False) -> Components:
    """Independent components with the symbols p_{i,a} = P(X_i = a), whose rows sum to 1.

    Parameters
    ----------
    named : bool
        Whether they are called after the components, as in p_pump_0.

    Returns
    -------
    Components
        For a `Model`, which checks the probabilities against its system.

    Examples
    --------
    >>> Model(series("a", "b"), state_symbols()).unreliability()
    -p_1_1*p_2_1 + 1
    """
    return Components(Binder.state_symbols, *([True] if flag(named, "named") else []))


@explains_misuse
def tail_symbols(*, named: bool = False) -> Components:
    """Independent components with the symbols P_{i,a} = P(X_i ≥ a), as a model has by default.

    Parameters
    ----------
    named : bool
        Whether they are called after the components: P_pump, or P_pump_2 if it has more states.

    Returns
    -------
    Components
        For a `Model`, which checks the probabilities against its system.

    Examples
    --------
    >>> Model(series("pump", "valve"), tail_symbols(named=True)).reliability()
    P_pump*P_valve
    """
    return Components(Binder.tail_symbols, *([True] if flag(named, "named") else []))


@explains_misuse
def attribute(name: str, *, meaning: str | None = None) -> Components:
    """Independent parts of a network, with probabilities from an attribute of the graph.

    Parameters
    ----------
    name : str
        The attribute. It holds a row of state probabilities, or a binary part's reliability. A
        name such as "q" or "failure probability" makes that the unreliability.
    meaning : {"reliability", "unreliability"}, optional
        What one number means, whatever the name.

    Returns
    -------
    Components
        For a `Model`, which checks the probabilities against its system.

    Raises
    ------
    InputError
        The name is no text, or the meaning is unknown.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.Graph([("s", "a", {"up": 0.9}), ("a", "t", {"up": 0.8})])
    >>> Model(network(graph, ["s", "t"]), attribute("up")).reliability()
    18/25
    """
    if not isinstance(name, str):
        raise InputError(f"the attribute's name must be text, not {brief(name)}")
    if meaning is None:
        return Components(Binder.attribute, name)
    return Components(Binder.attribute, name, one_of(meaning, "meaning", MEANINGS))


@explains_misuse
def markov(
    matrices: RowsLike | Sequence[RowsLike] | Mapping[str, RowsLike],
    start: int | RowLike,
    *,
    associated: bool = False,
) -> Components:
    """Components that form a Markov chain, in their order (Boulahia and Belaloui).

    Parameters
    ----------
    matrices : matrix, or one for each component
        Entry [a][b] is P(X_i = b | X_(i−1) = a).
    start : int or list
        The state before the first component, or its distribution.
    associated : bool
        Your word that the components tend to be good together, which some bounds need.

    Returns
    -------
    Components
        For a `Model`, which checks the probabilities against its system.

    Examples
    --------
    >>> Model(series("a", "b"), markov([[0.5, 0.5], [0.1, 0.9]], start=0)).reliability()
    9/20
    """
    return Components(Binder.markov, matrices, start, associated)


@explains_misuse
def joint(
    law: RowsLike | Mapping[Vector, Number] | Callable[[Vector], Number],
    *,
    associated: bool = False,
) -> Components:
    """Any joint law of the components.

    Parameters
    ----------
    law : mapping, list or callable
        P(X = x), as a mapping from the vectors that can occur, or as a list for all vectors in
        which the first component varies slowest. Or a function that gives P(X ≥ y) for a tuple y.
    associated : bool
        Your word that the components tend to be good together, which some bounds need.

    Returns
    -------
    Components
        For a `Model`, which checks the probabilities against its system.

    Examples
    --------
    >>> Model(parallel("a", "b"), joint({(0, 0): 0.1, (1, 1): 0.9})).reliability()
    9/10
    >>> Model(parallel("a", "b"), joint(lambda y: 0.9 if any(y) else 1)).reliability()
    9/10
    """
    return Components(Binder.joint, law, associated)


@explains_misuse
def over_interval(availabilities: RowsLike, unavailabilities: RowsLike) -> Components:
    """Independent components over a time interval, for `Model.interval_bounds`.

    Parameters
    ----------
    availabilities : list or mapping
        For each component and a = 1..m, the chance that it stays at or above a throughout.
    unavailabilities : list or mapping
        Likewise, the chance that it stays below a throughout.

    Returns
    -------
    Components
        For a `Model`, which checks the probabilities against its system.

    Examples
    --------
    >>> model = Model(series("a", "b"), over_interval([0.9, 0.8], [0.05, 0.1]))
    >>> tuple(model.interval_bounds().availability)
    (18/25, 19/25)
    """
    return Components(Binder.over_interval, availabilities, unavailabilities)
