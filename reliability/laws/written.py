"""What a law does for files and for people. The engine needs none of it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..rings.rows import Entry


class Saved(ABC):
    @abstractmethod
    def key(self) -> Any:
        """What two equal laws share."""

    @abstractmethod
    def saved(self) -> dict[str, Any]:
        """The [components] table of a model file, with the entries as they are."""

    def saved_beside(self) -> dict[str, Any]:
        """Any keys that it needs at the top of the file."""
        return {}


class LawTable(NamedTuple):
    columns: list[str]
    rows: list[tuple[Entry, ...]]
    notes: tuple[str, ...] = ()

    @classmethod
    def of_rows(
        cls, names: Sequence[str], rows: Sequence[Sequence[Entry]], *notes: str
    ) -> "LawTable":
        width = max(map(len, rows), default=0)
        padded = [
            (name, *row, *[""] * (width - len(row))) for name, row in zip(names, rows, strict=True)
        ]
        states = ["failed", "working"] if width == 2 else [f"state {a}" for a in range(width)]
        return cls(["component", *states], padded, notes)


class Shown(ABC):
    description: str

    @abstractmethod
    def table(self, count: int | None = None) -> LawTable:
        """What it says of each component. Independent ones can keep to the first so many."""
