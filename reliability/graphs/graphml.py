"""GraphML. networkx would lose the order of the edges, and refuses mixed graphs."""

from collections.abc import Iterator
from pathlib import Path

from ...algebra.support.errors import InputError, brief, warn
from ...systems.reading.xml_reader import XmlElement, read_xml
from .graph_parts import Data, FileEdge, GraphParts, by_label

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def _inside(element: XmlElement, tag: str) -> list[XmlElement]:
    """Its children of that tag, under any prefix of a namespace."""
    return [child for child in element.children if child.tag.rpartition(":")[2] == tag]


def _anywhere(element: XmlElement, tag: str) -> Iterator[XmlElement]:
    yield from _inside(element, tag)
    for child in element.children:
        yield from _anywhere(child, tag)


def _text(element: XmlElement) -> str:
    return "".join(element.texts).strip()


class _Keys:
    def __init__(self, root: XmlElement) -> None:
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        for key in _inside(root, "key"):
            name = self._names[key.required("id")] = key.attributes.get(
                "attr.name", key.required("id")
            )
            for default in _inside(key, "default"):
                for kind, defaults in self._defaults.items():
                    if key.attributes.get("for", "all") in (kind, "all"):
                        defaults[name] = _text(default)

    def data(self, element: XmlElement, kind: str) -> dict[str, str]:
        own: dict[str, str] = {}
        for each in _inside(element, "data"):
            if each.required("key") not in self._names:
                raise each.error(f"no <key> has the id {brief(each.required('key'))}")
            name = self._names[each.required("key")]
            if _text(each) and own.setdefault(name, _text(each)) != _text(each):
                raise each.error(f"the attribute {brief(name)} is given twice")
        drawn = [_text(label) for label in _anywhere(element, f"{kind.title()}Label")]  # By yEd.
        label = {"label": next(filter(None, drawn))} if any(drawn) else {}
        return self._defaults[kind] | label | own


def _is_directed(edge: XmlElement, default: bool) -> bool:
    written = edge.attributes.get("directed", str(default)).strip().lower()
    if written not in _TRUTHS:
        raise edge.error(f"directed must be true or false, not {brief(written)}")
    return _TRUTHS[written]


def _aliases(nodes: dict[str, Data]) -> dict[str, str]:
    labels = {node: data.get("label", data.get("name", node)) for node, data in nodes.items()}
    return {f"#{node}": node for node in nodes} | by_label(labels)


def read_graphml(path: Path, asked: bool | None) -> GraphParts:
    root = read_xml(path)
    graphs, keys = _inside(root, "graph"), _Keys(root)
    if len(graphs) != 1:
        raise InputError(f"{path.name}: expected one <graph>, not {len(graphs)}")
    (graph,) = graphs
    for tag, what in (("graph", "a nested graph"), ("hyperedge", "a hyperedge")):
        for element in _anywhere(graph, tag):
            raise element.error(f"{what} is not supported")
    default = graph.attributes.get("edgedefault", "undirected").strip().lower()
    if default not in ("directed", "undirected"):
        raise graph.error(f"edgedefault must be directed or undirected, not {brief(default)}")
    nodes: dict[str, Data] = {}
    for node in _inside(graph, "node"):
        if node.required("id") in nodes:
            raise node.error(f"two nodes have the id {brief(node.required('id'))}")
        nodes[node.required("id")] = keys.data(node, "node")
    edges, declared, bare = [], bool(nodes), []
    for edge in _inside(graph, "edge"):
        ends = edge.required("source"), edge.required("target")
        for end in ends:
            if declared and end not in nodes:
                warn(f"{edge.place}: no <node> has the id {brief(end)}; it is read as a new node")
        edges.append(
            FileEdge(*ends, keys.data(edge, "edge"), _is_directed(edge, default == "directed"))
        )
        heads = [arrows.attributes for arrows in _anywhere(edge, "Arrows")]
        if edges[-1].directed and any(each.get("target") == "none" for each in heads):
            bare.append(edge)
    if bare and asked is None:
        warn(
            f"{bare[0].place}: the edge has no arrowhead, but the file calls it directed, "
            "and so it is read; `directed = false` reads all edges as undirected"
        )
    return GraphParts(nodes, edges, _aliases(nodes), [])
