"""A graph in GraphML, GML or an edge list. Nodes are text, and edges keep the file's order."""

from collections.abc import Collection, Hashable, Mapping
from pathlib import Path
from typing import NamedTuple

from ...algebra.support.errors import InputError, brief, flag, inside, warn
from ...systems.networks.graphs import Graph
from ...systems.reading.input_files import read_bytes
from ..reading.cells import tidied
from ..reading.delimited import read_skip, splits
from ..reading.encodings import decoded
from .edge_lists import EdgeKeys, read_edge_list
from .gml import read_gml
from .graph_parts import Data, FileEdge, GraphParts
from .graphml import read_graphml


class GraphFile(NamedTuple):
    graph: Graph
    aliases: Mapping[str, str]
    remarks: list[str]

    def node(self, text: str) -> str:
        """The node that a model means by this text."""
        other = self.aliases.get(tidied(text), tidied(text))
        if text not in self.graph.nodes:
            return other
        if other != text and other in self.graph.nodes:
            warn(
                f"{brief(text)} is read as the node of that id or label, but it also names the "
                f"node {brief(other)}. To be sure, give a node's id after a #, as in '#3'"
            )
        return text


def _parts(
    path: Path, declared: Collection[str], directed: bool | None, keys: Mapping[str, object]
) -> GraphParts:
    suffix = path.suffix.lower()
    if suffix in (".tgf", ".net", ".dot", ".gv", ".gexf", ".json", ".adjlist"):
        raise InputError(f"{path.name}: save the graph as GraphML, GML or an edge list")
    allowed = {".graphml": [], ".xml": [], ".gml": ["encoding"]}.get(suffix, list(keys))
    for key in keys:
        if key not in allowed:
            raise InputError(f"the key {key!r} does not go with a {suffix} file")
    if suffix in (".graphml", ".xml"):
        return read_graphml(path, directed)
    data = read_bytes(path)
    with inside(path.name):
        if suffix == ".gml":
            return read_gml(decoded(data, keys.get("encoding")))
        numbers, labels = read_skip(keys.get("skip", ()))
        split = next(splits(data, keys.get("sheet"), keys.get("encoding"), numbers))
        header = flag(keys["header"], "header") if "header" in keys else None
        stated = EdgeKeys(set(map(tidied, declared)), header, keys.get("ends"), labels)
        return read_edge_list(split, stated, path.name)


def _arcs(edges: list[FileEdge], asked: bool | None, file: str) -> list[bool]:
    """For each edge, whether it is directed. A model may drop directions, but not invent them."""
    stated = {edge.directed for edge in edges}
    if asked and False in stated:
        raise InputError(f"{file}: the key `directed` disagrees with the file")
    if asked is None and {None, True} <= stated:
        raise InputError(f"{file}: some edges have no direction: fill it in, or give `directed`")
    arcs = [bool(edge.directed) if asked is None else asked for edge in edges]
    pairs = {
        edge[:2]
        for edge, arc in zip(edges, arcs, strict=True)
        if not arc and edge.tail != edge.head
    }
    opposed = sorted(pair for pair in pairs if pair[::-1] in pairs)
    if opposed and (True in stated or len(opposed) == len(pairs)):
        warn(
            f"{file}: {brief(opposed[0][0])} and {brief(opposed[0][1])} are joined in both "
            "directions; undirected, that is read as two edges side by side"
        )
    return arcs


def read_graph_file(
    path: Path, declared: Collection[str], directed: object, keys: Mapping[str, object]
) -> GraphFile:
    """`declared` are the nodes that the model names, and `keys` what it says of the file."""
    asked = None if directed is None else flag(directed, "directed")
    nodes, edges, aliases, remarks = _parts(path, declared, asked, keys)
    known: dict[Hashable, Data] = {node: {} for edge in edges for node in edge[:2]}
    known.update(nodes.items())
    graph = Graph(known, [edge[:2] for edge in edges], [edge.data for edge in edges], False)
    graph = graph.with_directions(_arcs(edges, asked, path.name))
    return GraphFile(graph, aliases, [f"{path.name}: {remark}" for remark in remarks])
