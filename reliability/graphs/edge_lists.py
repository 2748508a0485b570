"""An edge a line: two nodes, then a weight, networkx's dictionary, or what a header names."""

import ast
import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from ...algebra.support.errors import InputError, as_list, brief, warn, whole_number
from ..reading.cells import Line, filled, folded, is_number
from ..reading.delimited import Split
from ..reading.units import mentions_a_scale
from . import edge_doubts
from .edge_headers import BACKWARD, direction, direction_key, is_plain_header, named_ends
from .graph_parts import FileEdge, GraphParts

_MOST_TITLES = 50


class EdgeKeys(NamedTuple):
    """What the model says of its edge list."""

    declared: Collection[str]
    """The nodes that it names itself."""
    header: bool | None
    ends: object
    skip: frozenset[str]


class _Row(NamedTuple):
    line: Line
    texts: list[str]
    """Up to the last that is filled."""
    data: dict[str, Any]


def _row(line: Line) -> _Row:
    texts = [cell.text for cell in line.cells]
    while not texts[-1]:
        texts.pop()
    before, brace, rest = texts[-1].partition("{")
    if line.is_comment or not brace or (before and not rest.endswith("}")):
        return _Row(line, texts, {})
    try:
        data = ast.literal_eval(brace + rest)
    except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError):
        data = None
    if not isinstance(data, dict):
        raise InputError(f"line {line.number}: expected an edge, not {brief(line.words)}")
    return _Row(line, [*texts[:-1], before.strip()] if before else texts[:-1], data)


def _words(row: _Row) -> list[str]:
    """Its cells, or those that it would have with another separator."""
    alone = len(filled(row.line.cells)) == 1
    return re.split(r"[\s,;|]+", row.line.words) if alone else row.texts


class _EdgeList:
    def __init__(self, split: Split, keys: EdgeKeys) -> None:
        self._keys, self._spaced = keys, split.separator == " "
        self._all = list(map(_row, split.lines))
        self.rows = [row for row in self._all if not row.line.is_comment]
        widths = Counter(len(row.texts) for row in reversed(self.rows) if len(row.texts) > 1)
        if not widths:
            raise InputError("no line has two nodes")
        self._width = widths.most_common(1)[0][0]
        self._times = Counter(text for row in self.rows for text in set(row.texts))
        self.headings: list[str] | None = None
        self.ends = 0, 1
        self._header_line = 0
        named = self._find_header()
        self._drop_asides()
        if not named and keys.ends is None:
            self._require_plain_edges()

    def _is_known(self, text: str, row: _Row) -> bool:
        """Whether the model or another line has this word."""
        own = not row.line.is_comment and text in row.texts
        return text in self._keys.declared or self._times[text] > own

    def _find_header(self) -> bool:
        """Whether a header names the two columns of nodes."""
        given = None if self._keys.ends is None else as_list(self._keys.ends, "ends")
        if given is not None and (len(given) != 2 or given[0] == given[1]):
            raise InputError(f"`ends` must list two columns, not {brief(given)}")
        if given is not None and all(isinstance(each, str) for each in given):
            return self._header_with(list(map(folded, given)))
        if given is not None:
            columns = [cell.column for cell in self.rows[0].line.cells]
            numbers = [whole_number(each, "a column in `ends`", 1) for each in given]
            if not set(numbers) <= set(columns):
                raise InputError(
                    f"`ends` is {numbers}, but only the columns {brief(columns)} are filled"
                )
            self.ends = columns.index(numbers[0]), columns.index(numbers[1])
        if self._keys.header is False:
            return False
        for row in self._all[:_MOST_TITLES]:
            texts = _words(row)
            fits = len(texts) == self._width or (texts is row.texts and not row.line.is_comment)
            ends = named_ends(texts) if fits else None
            if ends is not None and self._is_header(row, texts, ends):
                self._take_header(row, texts)
                self.ends = ends if given is None else self.ends
                return True
            if not row.line.is_comment and len(row.texts) == self._width:
                below = [each.texts for each in self.rows if each.line.number > row.line.number]
                numbered = below and all(is_number(text) for each in below for text in each[:2])
                words = not any(is_number(text) or self._is_known(text, row) for text in row.texts)
                if self._keys.header or (numbered and words and not self._spaced):
                    self._take_header(row, row.texts)
                    return False
                if any(self._is_known(text, row) for text in row.texts[:2]):
                    break
        return False

    def _header_with(self, wanted: list[str]) -> bool:
        for row in self._all[:_MOST_TITLES]:
            texts = list(map(folded, row.texts))
            if set(wanted) <= set(texts):
                self._take_header(row, row.texts)
                self.ends = texts.index(wanted[0]), texts.index(wanted[1])
                return True
        raise InputError(f"no line has the headings in `ends`, {brief(wanted)}")

    def _is_header(self, row: _Row, texts: list[str], ends: tuple[int, int]) -> bool:
        tail, head = (texts[j] for j in ends)
        others = [text for j, text in enumerate(texts) if j not in ends and text]
        if row.line.is_comment or self._keys.header:
            return True
        if row.data or any(map(is_number, others)):
            return False
        if not self._is_known(tail, row) and not self._is_known(head, row):
            return True
        if others and all(
            is_number(each.texts[-1]) for each in self.rows[self.rows.index(row) + 1 :]
        ):
            return True
        if is_plain_header(tail, head):
            raise InputError(
                f"{row.line.shown}, may be a header or an edge: say `header = true` or false"
            )
        return False

    def _take_header(self, header: _Row, texts: list[str]) -> None:
        for text, count in Counter(filter(None, texts)).most_common(1):
            if count > 1:
                raise InputError(
                    f"line {header.line.number}: the heading {brief(text)} stands twice"
                )
        for row in self.rows:
            above = row.line.number < header.line.number and len(row.texts) == self._width
            if above and any(self._is_known(text, row) for text in row.texts):
                raise self._no_edge(row, "stands above the header")
        self.headings, self._header_line = texts, header.line.number
        self.rows = [row for row in self.rows if row.line.number > header.line.number]

    def _no_edge(self, row: _Row, cause: str) -> InputError:
        line = row.line
        return InputError(
            f"line {line.number}: expected an edge, but {brief(line.words)} {cause}; "
            f"`skip = [{line.number}]` leaves it out"
        )

    def _is_aside(self, row: _Row, at_end: bool) -> bool:
        """A title or a note has words, no node, and another shape than the edges have."""
        words = [word for word in _words(row) if word]
        if len(row.texts) == self._width and len(filled(row.line.cells)) > 1:
            return False
        if all(map(is_number, words)):
            nodes = {text for each in self.rows[1:] for text in each.texts[:2]}
            counts = map(str, (len(nodes), len(self.rows) - 1))
            return not at_end and len(words) == 1 and words[0] in counts
        if len(filled(row.line.cells)) == 1 and len(words) > self._width + 1:
            return True
        edges = [each for each in self.rows if len(each.texts) == self._width]
        few = 2 * len(edges) <= len(self.rows)  # Then the separator itself is in doubt.
        if few and set(words) & {word for each in edges for word in each.line.words.split()}:
            return False
        cut_short = at_end and len(words) == 1
        return not cut_short and not any(self._is_known(word, row) for word in words)

    def _drop_asides(self) -> None:
        while self.rows and self._is_aside(self.rows[-1], at_end=True):
            self.rows.pop()
        for _ in range(_MOST_TITLES):
            if self.headings is None and self.rows and self._is_aside(self.rows[0], at_end=False):
                del self.rows[0]
        if not self.rows:
            raise InputError("no line has an edge")
        for row in self.rows:
            if max(self.ends) >= len(row.texts) or not all(row.texts[j] for j in self.ends):
                raise self._no_edge(row, "lacks a node")
            if len(row.texts) > self._most_cells():
                raise self._no_edge(
                    row, f"has over {self._most_cells()} cells, and no header names them"
                )

    def _most_cells(self) -> int:
        if self.headings is not None:
            return len(self.headings)
        return 3 if self._keys.ends is None else max(self._width, 3)

    def _require_plain_edges(self) -> None:
        first, *others = self.rows
        if self.headings is None and self._keys.header is None:
            pairs = [(row.texts[0], row.texts[1]) for row in others]
            edge_doubts.require_no_counts(first.line, first.texts, pairs)
        if self.headings is None or len(self.headings) > 2:
            edge_doubts.require_nodes_first([row.texts for row in self.rows], self._spaced)

    def attributes(self, row: _Row) -> dict[str, Any]:
        if self.headings is None:
            last = max(self.ends)
            names = [
                "weight" if j == last + 1 else f"column {j + 1}" for j in range(len(row.texts))
            ]
        else:
            names = [text or f"column {j + 1}" for j, text in enumerate(self.headings)]
        cells = zip_longest(names, row.texts, fillvalue="")
        own = {name: text for j, (name, text) in enumerate(cells) if j not in self.ends}
        return {k: v for k, v in (row.data | own).items() if folded(str(k)) not in self._keys.skip}

    def skipped(self) -> list[Line]:
        used = {self._header_line, *(row.line.number for row in self.rows)}
        return [row.line for row in self._all if row.line.number not in used]


def _directed_edges(
    lines: Sequence[Line], pairs: Sequence[edge_doubts.Pair], attributes: Sequence[dict[str, Any]]
) -> list[FileEdge]:
    columns: dict[str, list[object]] = {}
    for data in attributes:
        for name, value in data.items():
            columns.setdefault(str(name), []).append(value)
    key, edges = direction_key(columns), []
    for line, (tail, head), data in zip(lines, pairs, attributes, strict=True):
        way = None if key is None else direction(key, data.get(key, ""), f"line {line.number}")
        if way == BACKWARD:
            tail, head = head, tail
        edges.append(FileEdge(tail, head, data, None if way is None else bool(way)))
    return edges


def read_edge_list(split: Split, keys: EdgeKeys, file: str) -> GraphParts:
    found = _EdgeList(split, keys)
    lines, (tail, head) = [row.line for row in found.rows], found.ends
    written = [(row.texts[tail], row.texts[head]) for row in found.rows]
    spelled = edge_doubts.one_spelling(dict.fromkeys(n for pair in written for n in pair), file)
    pairs = [(spelled[u], spelled[v]) for u, v in written]
    edge_doubts.require_names(spelled, keys.declared)
    settled = keys.header is False
    edge_doubts.require_joined(lines, pairs, keys.declared, settled)
    edges = _directed_edges(lines, pairs, list(map(found.attributes, found.rows)))
    aliases = {node.removesuffix(".0"): one for node, one in spelled.items()} | spelled
    for line in (*found.skipped(), *split.notes):
        if mentions_a_scale(line.words):
            warn(f"{file}: {line.shown}, may scale the numbers, but is passed over")
    remarks = [*split.remarks, *(f"skipped {line.shown}" for line in found.skipped())]
    return GraphParts({}, edges, aliases, remarks)
