"""What in an edge list only looks like edges. Each doubt is refused, with the key that ends it."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

import networkx as nx

from ...algebra.support.errors import InputError, brief, warn
from ..reading.cells import Line, is_number

Pair = tuple[str, str]
_TYPOGRAPHY = str.maketrans("‘’“”‐–—", "''\"\"---")
_NO_NODE = re.compile(r"\d+,\d+|#?N/A|NA|NaN|nan|NULL|.*[:=]|(?i:nodes|edges|vertices|arcs|links)")


def _pieces(pairs: Sequence[Pair]) -> int:
    return int(nx.number_connected_components(nx.Graph(pairs)))


def _letters(node: str) -> tuple[str, ...]:
    """What two spellings of a name share."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", node.casefold()))
    return tuple(re.findall(r"\d+|[^\W\d_]", plain))


def require_no_counts(first: Line, numbers: Sequence[str], others: Sequence[Pair]) -> None:
    """A first line such as `5 7` may count the nodes and the edges."""
    if not others or not all(text.isdecimal() and len(text) < 10 for text in numbers):
        return
    nodes = {node for pair in others for node in pair}
    highest = max((int(node) for node in nodes if node.isdecimal() and len(node) < 10), default=0)
    counts, edges = list(map(int, numbers)), len(others)
    most = max(len(nodes), highest)
    nodes_first = counts[0] >= most and edges in (counts[1], counts[-1]) and len(set(counts)) <= 2
    if nodes_first or (edges > 1 and counts == [edges, most]):
        raise InputError(
            f"{first.shown}, may count the nodes and edges: "
            f"say `skip = [{first.number}]` if so, and `header = false` if it is an edge"
        )


def require_nodes_first(rows: Sequence[Sequence[str]], spaced: bool) -> None:
    """With no header, a third column is a weight. But it may be a node, after a column of ids."""
    third = [row[2] for row in rows if len(row) > 2]
    if not third:
        return
    whole = all(text.isdecimal() for text in third)
    words = not any(re.match(r"[\d.\[(]", text) for text in third)
    if len(third) < len(rows):
        doubtful = whole or not all(map(is_number, third))
    else:
        first, second = ([row[j] for row in rows] for j in (0, 1))
        alike = all(text.isdecimal() == whole for text in second) and (whole or words)
        apart = len(set(first)) == len(rows) or (whole and not any(map(str.isdecimal, first)))
        gain = 0
        if alike and apart:
            before, after = (
                list(zip(*ends, strict=True)) for ends in ((first, second), (second, third))
            )
            gain = _pieces(before) - _pieces(after) + (len(set(third)) > 1)
        matrix = len(rows) == 3 and {*first, *second, *third} <= {"0", "1"}
        unlike_the_rest = (
            len(rows) > 1 and not is_number(third[0]) and all(map(is_number, third[1:]))
        )
        doubtful = gain > 0 or matrix or unlike_the_rest or (words and (spaced or len(rows) == 1))
    if doubtful:
        raise InputError(
            "there is no header, and the third column may be no weight: add a header, "
            "or give the two columns of nodes, as in `ends = [1, 2]` or [2, 3]"
        )


def require_joined(
    lines: Sequence[Line], pairs: Sequence[Pair], declared: Collection[str], first_is_edge: bool
) -> None:
    """A line whose two words stand nowhere else may be a header, a title or a comment."""
    spelled = {node: _letters(node) for node in {node for pair in pairs for node in pair}}
    distinct = {frozenset(map(spelled.get, pair)) for pair in pairs}
    times = Counter(node for pair in distinct for node in pair)
    for index, (line, pair) in enumerate(zip(lines, pairs, strict=True)):
        alone = len(distinct) > 1 and all(
            times[spelled[n]] == 1 and n not in declared for n in pair
        )
        numbered = all(map(str.isdecimal, pair)) and pair[0] != pair[1]  # 0 0 may end a list.
        if alone and not numbered and (index or not first_is_edge):
            header = "`header = true` if it is a header, " if index == 0 else ""
            raise InputError(
                f"{line.shown}, may be no edge, since no other line has its nodes: say {header}"
                f"`skip = [{line.number}]` to leave it out, or list its nodes in `nodes`"
            )


def require_names(nodes: Collection[str], declared: Collection[str]) -> None:
    for node in (node for node in nodes if node not in declared):
        before_comment = node.partition(" #")[0]
        if before_comment != node and (before_comment in nodes or before_comment in declared):
            raise InputError(
                f"{brief(node)} may be {brief(before_comment)} with a comment: "
                "put a space after the #, or list it in `nodes`"
            )
        if not re.search(r"\w", node) or _NO_NODE.fullmatch(node):
            raise InputError(
                f"{brief(node)} does not look like a node: if it is one, list it in `nodes`"
            )


def one_spelling(nodes: Collection[str], file: str) -> dict[str, str]:
    """1 and 1.0 are one node, as are O'Hare and O’Hare. Names that are only alike stay two."""
    firsts: dict[str, str] = {}
    alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
    spelled = {}
    for node in nodes:
        whole = re.fullmatch(r"0*(\d+?)(\.0)?", node)
        plain = whole[1] if whole else unicodedata.normalize("NFKC", node).translate(_TYPOGRAPHY)
        spelled[node] = firsts.setdefault(plain, node)
        if spelled[node] != node:
            warn(f"{file}: {brief(node)} and {brief(spelled[node])} are read as one node")
        elif not is_number(node):
            alike[_letters(node)].append(node)
    for first, second, *_ in (names for names in alike.values() if len(names) > 1):
        warn(f"{file}: {brief(first)} and {brief(second)} are read as two nodes")
    return spelled
