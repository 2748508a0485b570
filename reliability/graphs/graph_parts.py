"""What every reader of a graph file gives."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..reading.cells import tidied

Data = Mapping[str, Any]


class FileEdge(NamedTuple):
    tail: str
    head: str
    data: Data
    directed: bool | None
    """None where the file does not say."""


class GraphParts(NamedTuple):
    nodes: Mapping[str, Data]
    edges: list[FileEdge]
    aliases: Mapping[str, str]
    """Other words by which a model may name a node. One may be the name of another node."""
    remarks: list[str]


def by_label(labels: Mapping[str, object]) -> dict[str, str]:
    """From node -> label, the node of each label that only one has."""
    spelled = {node: tidied(str(label)) for node, label in labels.items()}
    times = Counter(spelled.values())
    return {label: node for node, label in spelled.items() if times[label] == 1}
