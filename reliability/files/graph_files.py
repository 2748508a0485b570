"""GraphML, GML and edge lists. Edges keep the order of the file, which networkx would not."""

import ast
import csv
import io
import itertools
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any

import networkx as nx

from ...algebra.support.errors import InputError, brief, flag
from ...systems.networks.graphs import Graph
from ...systems.reading.input_files import read_bytes
from ...systems.reading.xml_reader import read_xml
from .documents import inside
from .encodings import read_text

_Data = Mapping[str, Any]
_Edge = tuple[Any, Any, _Data]
_Read = tuple[Iterable[tuple[Any, _Data]], list[_Edge], bool | None]
"""Nodes, edges, and whether the file says that they are directed."""
_PLACE = "relidealplace"
_HEADERS = (["source", "target"], ["from", "to"], ["tail", "head"], ["node1", "node2"])


def read_graph_file(path: Path, directed: Any) -> Graph:
    """Every node is named by its text."""
    reader = {".graphml": _graphml, ".xml": _graphml, ".gml": _gml}.get(
        path.suffix.lower(), _edge_list
    )
    try:
        nodes, edges, stated = reader(path)
    except InputError:
        raise
    except (
        nx.NetworkXError,
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        RecursionError,
        csv.Error,
    ) as error:
        raise InputError(f"{path.name}: this graph cannot be read: {error}") from None
    with inside(path.name):
        if directed is not None and stated not in (None, flag(directed, "directed")):
            raise InputError("the key `directed` disagrees with the file")
    pairs = [(str(u), str(v)) for u, v, _ in edges]
    known: dict[Hashable, _Data] = {node: {} for pair in pairs for node in pair}
    known.update((str(node), data) for node, data in nodes)
    return Graph(known, list(pairs), [data for *_, data in edges], bool(directed or stated))


def _graphml(path: Path) -> _Read:
    graphs = [child for child in read_xml(path).children if child.tag == "graph"]  # No entities.
    if len(graphs) != 1:
        raise InputError(f"{path.name}: expected one <graph>, not {len(graphs)}")
    for node in graphs[0].children:
        if any(child.tag == "graph" for child in node.children):
            raise node.error("a nested graph is not supported")
    graph = nx.read_graphml(io.BytesIO(read_bytes(path)), force_multigraph=True)
    taken: dict[Any, int] = defaultdict(int)
    edges: list[_Edge] = []
    for element in (child for child in graphs[0].children if child.tag == "edge"):
        u, v = element.attributes["source"], element.attributes["target"]
        pair, parallel = (
            (u, v) if graph.is_directed() else frozenset((u, v)),
            list(graph[u][v].values()),
        )
        if taken[pair] == len(parallel):
            raise element.error("two parallel edges have the same id")
        edges.append((u, v, {**graph.graph.get("edge_default", {}), **parallel[taken[pair]]}))
        taken[pair] += 1
    nodes = [(n, {**graph.graph.get("node_default", {}), **d}) for n, d in graph.nodes(data=True)]
    return nodes, edges, graph.is_directed()


def _gml(path: Path) -> _Read:
    """Read as a directed multigraph with numbered edges, so that order and ends survive."""
    places, directed = itertools.count(), False

    def rewritten(match: re.Match[str]) -> str:
        nonlocal directed
        directed |= match["flag"] == "directed" and match["value"] != "0"
        if match["list"] == "graph":
            return "graph [ directed 1 multigraph 1 "
        if match["list"] == "edge":
            return f"edge [ {_PLACE} {next(places)} "
        return "" if match["flag"] else match[0]

    pattern = (
        r'"[^"]*"|#.*|\b(?P<list>edge|graph)\s*\[|\b(?P<flag>directed|multigraph)\s+(?P<value>\d+)'
    )
    graph = nx.parse_gml(re.sub(pattern, rewritten, read_text(path)), label="id")
    labels = {node: str(data.get("label", node)) for node, data in graph.nodes(data=True)}
    if len(set(labels.values())) < len(labels):
        raise InputError(f"{path.name}: two nodes have the same label")
    edges = sorted(graph.edges(data=True), key=lambda edge: edge[2][_PLACE])
    nodes = [(labels[node], data) for node, data in graph.nodes(data=True)]
    return nodes, [(labels[u], labels[v], data) for u, v, data in edges], directed


def _edge_list(path: Path) -> _Read:
    """An edge a line, then a weight, networkx's dictionary, or the columns that a header names."""
    edges: list[_Edge] = []
    columns = ["weight"]
    for number, line in enumerate(read_text(path).split("\n"), 1):
        line, brace, rest = re.sub(r"(^|\s)#.*", "", line).partition("{")
        delimiter = next((mark for mark in "\t;," if mark in line), " ")
        fields = [
            cell.strip()
            for cell in next(
                csv.reader([line.strip()], delimiter=delimiter, skipinitialspace=True), []
            )
        ]
        while fields and not fields[-1]:
            fields.pop()
        if not fields:
            continue
        if not edges and [field.lower() for field in fields[:2]] in _HEADERS:
            columns = fields[2:]
            continue
        try:
            data = ast.literal_eval(brace + rest) if brace else {}
        except (SyntaxError, ValueError, MemoryError):
            data = None
        if (
            not 2 <= len(fields) <= 2 + len(columns)
            or not all(fields[:2])
            or not isinstance(data, dict)
        ):
            raise InputError(
                f"{path.name}, line {number}: expected an edge, not {brief(line + brace + rest)}"
            )
        edges.append((fields[0], fields[1], data | dict(zip(columns, fields[2:], strict=False))))
    return [], edges, None
