"""Orders between systems, and ageing.

With alike components whose survival is p, a system's survival is h(p). As time goes on p falls, so
each order between two lifetimes is the sign of one polynomial in p (Navarro, Introduction to System
Reliability Theory, chapters 3 and 4).
"""

import operator
from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

import networkx as nx
from flint import fmpz_poly

from ...algebra.diagrams.diagram import ZERO
from ...algebra.diagrams.operations import first_member, select
from ...algebra.support.arrays import Vector
from ...algebra.support.errors import InputError, one_of
from ...algebra.support.progress import shows_progress
from ...systems.analysis.symmetry import more_critical
from ...systems.structures.composition import merged_components
from ...systems.structures.structure import scale_of
from ...systems.system import System, no_system, structure_of
from ..display.board import FormulaLine, Phrase
from ..formulas.forms import polynomial_of
from .one_chance import decided, formula
from .verdicts import Reasons, Verdict, equation

_PATHS_SHOWN = 12


class _Order(NamedTuple):
    meaning: str
    text: str
    gap: Callable[[fmpz_poly, fmpz_poly], fmpz_poly]


def _wronskian(f: fmpz_poly, g: fmpz_poly) -> fmpz_poly:
    """It is positive where f / g falls."""
    return f * g.derivative() - f.derivative() * g


_ORDERS = {
    "usual": _Order("is at no time less reliable than the second", "f - g", operator.sub),
    "hazard-rate": _Order(
        "has at no time a higher hazard rate than the second", "f g' - f' g", _wronskian
    ),
    "reversed-hazard-rate": _Order(
        "has at no time a lower reversed hazard rate than the second",
        "f' (1 - g) - g' (1 - f)",
        lambda f, g: _wronskian(1 - f, 1 - g),
    ),
    "likelihood-ratio": _Order(
        "has a density whose ratio to that of the second never falls",
        "f' g'' - f'' g'",
        lambda f, g: _wronskian(f.derivative(), g.derivative()),
    ),
}


def _polynomial(system: System, level: int | None, needs_a_life: bool) -> fmpz_poly:
    found = polynomial_of(system, level)
    structure_of(system).require_monotone("a claim about lifetimes")
    if needs_a_life and found.degree() < 1:
        raise InputError("a system that never works, or never fails, has no hazard rate")
    return found


def _definition(text: str) -> FormulaLine:
    return FormulaLine(Phrase("D", "D"), [Phrase(f"= {text}", f"= {text}")])


def _states(names: Sequence[str], vector: Vector) -> str:
    return ", ".join(f"{name} = {a}" for name, a in zip(names, vector, strict=True))


def _by_structure(first: System, second: System, level: int | None) -> Verdict:
    for system in first, second:
        if not isinstance(system, System):
            raise no_system(system, "dominates takes two Systems")
        structure_of(system).require_monotone("the order by structure")
    best = merged_components([*first.names, *second.names], [*first.max_states, *second.max_states])
    names, (ours, theirs) = list(best), map(structure_of, (first, second))
    places = {name: place for place, name in enumerate(names)}
    levels = range(theirs.max_level + 1) if level is None else [theirs.read_level(level)]
    where = (
        "in any state of the components"
        if level is None
        else f"wherever the second reaches level {level}"
    )
    claim: Reasons = [f"The first system performs at least as well as the second, {where}."]
    for j in levels:
        enough = ours.reaching(bisect_left(scale_of(ours), scale_of(theirs)[j]))
        stray = select([theirs.reaching(j).renumbered([places[x] for x in second.names])], [enough])
        if stray.root != ZERO:
            states = dict(zip(names, vector := first_member(stray, len(names)), strict=True))
            low, high = (
                x.performances[x.state([states[n] for n in x.names])] for x in (first, second)
            )
            words = f"With {_states(names, vector)}, the first has {low} and the second {high}."
            return Verdict(claim, False, [words], states)
    paths = ((j, x) for j in levels if j for x in theirs.paths(j).iterate())
    shown = [
        f"At {_states(second.names, path)}, the second has {second.performances[j]} and the first "
        f"{first.performances[ours.state(_lifted(first, second, path))]}."
        for j, path in islice(paths, _PATHS_SHOWN)
    ]
    more = ["And so on, for all the others."] if next(paths, None) else []
    words = (
        "Both are monotone, so it is enough to try the minimal paths of the second, with any "
        "other component failed."
    )
    return Verdict(claim, True, [words, *shown, *more])


def _lifted(first: System, second: System, path: Vector) -> Vector:
    states = dict(zip(second.names, path, strict=True))
    return tuple(states.get(name, 0) for name in first.names)


@shows_progress
def dominates(
    first: System, second: System, order: str = "usual", *, level: int | None = None
) -> Verdict:
    """Whether the first system is at least as good as the second, whatever its components.

    Parameters
    ----------
    first, second : System
        Monotone systems.
    order : str
        "usual", "hazard-rate", "reversed-hazard-rate" or "likelihood-ratio", between their
        lifetimes when all components are independent and alike, with any one continuous law. Or
        "structure": in every state of the components, which are matched by name.
    level : int, optional
        Of both. It may be left out where M = 1, and for "structure", which then takes all.

    Returns
    -------
    Verdict
        If it is false, its witness is a chance p of working, or states by name.

    Raises
    ------
    InputError
        The order is unknown, a system has negation, or one chance p does not describe the level.

    Examples
    --------
    >>> verdict = dominates(k_out_of_n(2, 3), series("a"))
    >>> verdict.holds, verdict.witness
    (False, 1/3)
    """
    if one_of(order, "order", [*_ORDERS, "structure"]) == "structure":
        return _by_structure(first, second, level)
    meaning, text, gap = _ORDERS[order]
    f, g = (_polynomial(system, level, order != "usual") for system in (first, second))
    words = (
        f"With alike components of any lifetime, the first system {meaning}. That is so just if D "
        f"is "
        "never negative for p in [0, 1], where f and g are their reliabilities:"
    )
    return decided(
        [words, [equation("f", formula(f)), equation("g", formula(g)), _definition(text)]],
        gap(f, g),
    )


@shows_progress
def preserves_ifr(system: System, level: int | None = None) -> Verdict:
    """Whether the system's hazard rate never falls, whenever that of its alike components never
    does.

    That is so just if p h′(p) / h(p) never rises (Esary and Proschan, 1963).

    Parameters
    ----------
    system : System
        A monotone system.
    level : int, optional
        The level j, in 1..M. It may be left out where M = 1.

    Returns
    -------
    Verdict
        If it is false, then with exponential components the hazard falls where their survival is
        the witness.

    Raises
    ------
    InputError
        The system has negation or is constant, or one chance p does not describe the level.

    Examples
    --------
    >>> preserves_ifr(k_out_of_n(2, 3)).holds
    True
    """
    h = _polynomial(system, level, True)
    words = (
        "With alike components whose hazard rate never falls, that of the system never falls. That "
        "is so just if D is never negative for p in [0, 1], where h is its reliability:"
    )
    lines = [equation("h", formula(h)), _definition("p (h')^2 - h h' - p h h''")]
    return decided([words, lines], _wronskian(h.derivative().left_shift(1), h))


@shows_progress
def importance_order(system: System, level: int | None = None) -> "nx.DiGraph[str]":
    """The graph with a → b if a working and b failed is never worse than the reverse.

    With several states, the higher of any two states is never worse in a than in b. Components
    that can change places have an edge each way.

    Parameters
    ----------
    system : System
        A monotone system.
    level : int, optional
        The one level that counts; by default, all.

    Returns
    -------
    networkx.DiGraph
        Its nodes are the names of the components.

    Raises
    ------
    InputError
        The system has negation, or the level is out of range.

    Examples
    --------
    >>> sorted(importance_order(series("a", parallel("b", "c"))).edges)
    [('a', 'b'), ('a', 'c'), ('b', 'c'), ('c', 'b')]
    """
    if not isinstance(system, System):
        raise no_system(system, "importance_order takes a System")
    structure, names = structure_of(system), system.names
    levels = range(1, system.max_level + 1) if level is None else [structure.read_level(level)]
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(names)
    graph.add_edges_from((names[a], names[b]) for a, b in sorted(more_critical(structure, levels)))
    return graph
