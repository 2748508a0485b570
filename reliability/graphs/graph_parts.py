"""What every reader of a graph file gives."""

from collections.abc import Mapping
from typing import Any, NamedTuple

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
    """Other words by which a model may name a node."""
    remarks: list[str]
