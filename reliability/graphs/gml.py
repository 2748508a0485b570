"""GML, through networkx, as a directed multigraph with numbered edges: so nothing is lost."""

import itertools
import re
from collections import Counter
from typing import Any

import networkx as nx

from ...algebra.support.errors import InputError, brief
from ...systems.structures.components import distinct_names
from ..reading.cells import tidied
from .graph_parts import FileEdge, GraphParts, by_label

_OURS = "relideal"  # Before a key, it keeps networkx from acting on it.
_TOKENS = re.compile(
    r'"[^"]*"|#.*|\b(?P<list>edge|graph)\s*\[|\b(?P<key>directed|multigraph|key)(?=\s)'
    r"|(?<=\s)(?P<digits>[+-]?\d+)(?P<power>[eE][+-]?\d+)\b"
)


def _parsed(text: str) -> Any:
    places = itertools.count()

    def rewritten(match: re.Match[str]) -> str:
        if match["list"] == "graph":
            return "graph [ directed 1 multigraph 1 "
        if match["list"] == "edge":
            return f"edge [ {_OURS}place {next(places)} "
        if match["power"]:  # networkx would read 1e-05 as 1, and a key e.
            return f"{match['digits']}.0{match['power']}"
        if match["key"]:
            return _OURS + match["key"]
        # networkx joins the lines of a string only if it is alone on its first and last.
        return re.sub(r"\s*\n\s*", " ", match[0]) + "\n" * match[0].count("\n")

    try:
        return nx.parse_gml(_TOKENS.sub(rewritten, text), label="id")
    except (
        nx.NetworkXError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        RecursionError,
    ) as error:
        raise InputError(f"this graph cannot be read: {error}") from None


def _is_directed(data: dict[str, Any], default: bool) -> bool:
    written = data.pop(f"{_OURS}directed", int(default))
    if str(written).lower() not in ("0", "1", "false", "true"):
        raise InputError(f"directed must be 0 or 1, not {brief(written)}")
    return str(written).lower() in ("1", "true")


def read_gml(text: str) -> GraphParts:
    """A node is named by its label. Where labels repeat, each has its id after a #."""
    graph = _parsed(text)
    labels = {
        node: tidied(str(data.get("label", ""))) or str(node)
        for node, data in graph.nodes(data=True)
    }
    times = Counter(labels.values())
    apart = (label if times[label] == 1 else f"{label}#{node}" for node, label in labels.items())
    names = dict(zip(labels, distinct_names(apart), strict=True))
    default = _is_directed(graph.graph, False)
    listed = sorted(graph.edges(data=True), key=lambda edge: edge[2].pop(f"{_OURS}place"))
    edges = [
        FileEdge(names[u], names[v], data, _is_directed(data, default)) for u, v, data in listed
    ]
    ids = {str(node): name for node, name in names.items()}
    confusable = any(ids.get(label, names[node]) != names[node] for node, label in labels.items())
    others = {names[x]: data["name"] for x, data in graph.nodes(data=True) if "name" in data}
    aliases = by_label(others) | ({} if confusable else {x: y for x, y in ids.items() if x != y})
    aliases |= {f"#{number}": name for number, name in ids.items()}
    remarks = [
        f"{count} nodes have the label {brief(label)}, so each has its id after a #"
        for label, count in times.items()
        if count > 1
    ]
    nodes = {names[node]: data for node, data in graph.nodes(data=True)}
    return GraphParts(nodes, edges, aliases, remarks)
