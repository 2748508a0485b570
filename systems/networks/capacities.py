"""Reading the capacities of a flow network's edges and nodes, and its demands."""

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import sympy

from ...algebra.support.errors import InputError, as_list, brief, is_list
from ...algebra.support.labelled import is_labelled, values_of
from ...algebra.support.rationals import exact_number
from ..structures.components import per_component
from .graphs import Graph

Capacities = list[Fraction | None]
"""Of each state; None is unlimited. A part with just one is fixed, and is no component."""


def _capacity(given: Any, what: str) -> Fraction | None:
    if isinstance(given, str) and given.strip().casefold() in ("inf", "infinity", "unlimited", "∞"):
        return None
    unlimited = given is sympy.oo or (isinstance(given, float) and given == math.inf)
    return None if unlimited else exact_number(given, f"each of {what}")


def _row(given: Any, name: str) -> Capacities:
    what = f"the capacities of {name}"
    if isinstance(given, str):
        listed: list[Any] = _numbers_in(given)
    else:
        listed = as_list(given, what) if is_list(given) else [given]
    row = [_capacity(each, what) for each in listed]
    if not row or any(
        a > b for a, b in pairwise([0, *(math.inf if x is None else x for x in row)])
    ):
        raise InputError(f"{what} must go from 0 upwards, not {brief(given)}")
    return row


def of_edges(given: Any, graph: Graph, names: Sequence[str]) -> list[Capacities]:
    if isinstance(given, str):
        for name, data in zip(names, graph.edge_data, strict=True):
            if given not in data:
                raise InputError(f"edge {name} has no attribute {brief(given)} with its capacities")
        given = [data[given] for data in graph.edge_data]
    elif is_labelled(given) and any(map(is_list, values_of(given))):
        given = per_component(given, names, "capacities")
    elif not any(map(is_list, given := as_list(given, "capacities"))):
        given = [given] * len(names)
    if len(given) != len(names):
        raise InputError(f"capacities has {len(given)} lists for {len(names)} edges")
    return list(map(_row, given, names))


def of_nodes(given: Any, graph: Graph, of_edges_too: Any) -> dict[Hashable, Capacities]:
    """From an attribute's name or a mapping. A node's capacities are never ignored unasked."""
    if given is None:
        usual = {"capacities", "capacity"}
        if isinstance(of_edges_too, str):
            usual.add(of_edges_too)
        for node, data in graph.nodes.items():
            for name in sorted(usual & data.keys()):
                raise InputError(
                    f"the node {brief(node)} has the attribute {name!r}: to count it, give "
                    f"node_capacities={name!r}, and to pass over it, node_capacities={{}}"
                )
        return {}
    if isinstance(given, str):
        name = given
        given = {node: data[name] for node, data in graph.nodes.items() if name in data}
        if not given:
            raise InputError(f"no node has the attribute {brief(name)}")
    if not isinstance(given, Mapping):
        raise InputError(
            f"node_capacities must be an attribute's name or a mapping, not {brief(given)}"
        )
    for node in given:
        graph.require_node(node, "node_capacities")
    return {node: _row(given[node], f"node {node}") for node in graph.nodes if node in given}


def _numbers_in(text: str) -> list[str]:
    """Between spaces or semicolons, as in "0 2,5 5", a comma is a decimal mark."""
    parts = re.split(r"[\s;|]+", text.strip("[]() "))
    if len(parts) > 1 and all(re.fullmatch(r"[^,]+|\d+,\d+", part) for part in parts):
        return [part.replace(",", ".") for part in parts]
    return " ".join(parts).replace(",", " ").split()


def read_demands(given: Any) -> list[Fraction]:
    listed = as_list(given, "demands") if is_list(given) else [given]
    demands = [exact_number(demand, "each demand") for demand in listed]
    if not demands or any(a >= b for a, b in pairwise([Fraction(0), *demands])):
        raise InputError(f"demands must be positive and rise, not {brief(given)}")
    return demands
