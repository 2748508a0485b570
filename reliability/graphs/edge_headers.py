"""The header of an edge list: which columns hold the nodes, and which way an edge runs."""

import re
from collections.abc import Mapping, Sequence

from ...algebra.support.errors import InputError, brief
from ..reading.cells import folded

_TAILS = {"source", "src", "from", "tail", "origin", "start"}
_HEADS = {"target", "tgt", "dst", "dest", "destination", "to", "head", "sink", "end"}
_NODE_WORDS = {"node", "bus", "vertex", "id", "name", "station", "site", "city", "point", "label"}
_PAIRS = (("u", "v"), ("fbus", "tbus"), ("f bus", "t bus"))
_PLAIN_HEADERS = ({"source", "target"}, {"from", "to"}, {"tail", "head"})

BACKWARD = "backward"
_ONE_WAY = ("directed", "one way", "oneway", "unidirectional", "forward", "arc", "->", "→")
_TWO_WAY = ("undirected", "two way", "twoway", "bidirectional", "both", "mutual", "<->", "--", "↔")
_DIRECTIONS: dict[str, bool | str] = (
    dict.fromkeys(_ONE_WAY, True)
    | dict.fromkeys((*_TWO_WAY, "both ways"), False)
    | dict.fromkeys((BACKWARD, "reverse", "reversed", "<-", "←"), BACKWARD)
)
_ANSWERS = dict.fromkeys(("true", "yes", "y", "1", "1.0"), True) | dict.fromkeys(
    ("false", "no", "n", "0", "0.0"), False
)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


def _columns_for(words: set[str], headings: Sequence[list[str]]) -> list[int]:
    found = [
        j
        for j, h in enumerate(headings)
        if len(rest := set(h) - _NODE_WORDS) == 1 and rest <= words
    ]
    return [j for j in found if len(headings[j]) == 1] or found


def named_ends(texts: Sequence[str]) -> tuple[int, int] | None:
    """The columns of the two nodes, if these could be headings that name them."""
    headings = list(map(_words, texts))
    tails, heads = _columns_for(_TAILS, headings), _columns_for(_HEADS, headings)
    if tails and heads:
        if len(tails) + len(heads) > 2:
            raise InputError(
                f"several of {brief(list(texts))} may hold the nodes: name two in `ends`"
            )
        return tails[0], heads[0]
    phrases = [" ".join(words) for words in headings]
    marks = (("1", "2"), ("a", "b"), ("i", "j"))
    numbered = [(f"{word} {a}", f"{word} {b}") for word in ("node", "vertex") for a, b in marks]
    for tail, head in (*_PAIRS, *numbered):
        if tail in phrases and head in phrases:
            return phrases.index(tail), phrases.index(head)
    return None


def is_plain_header(tail: str, head: str) -> bool:
    """Whether these are so usual as headings that they cannot be taken for nodes."""
    return {folded(tail), folded(head)} in _PLAIN_HEADERS


def _spelled(value: object) -> str:
    return re.sub(r"(?<=\w)[-_](?=\w)", " ", folded(str(value)))


def direction_key(columns: Mapping[str, Sequence[object]]) -> str | None:
    """The attribute that gives each edge's direction: by its name, or by its values."""
    found = [
        key
        for key, values in columns.items()
        if re.search(
            r"direct|^dir$|orientation|(one|two|both) ?way|duplex|symmetric", _spelled(key)
        )
        or any(_spelled(value) in _DIRECTIONS.keys() - {"both", "arc", "--"} for value in values)
    ]
    if len(found) > 1:
        raise InputError(f"{brief(found)} may each give the direction: list all but one in `skip`")
    return found[0] if found else None


def direction(key: str, value: object, place: str) -> bool | str | None:
    """Whether the edge is directed, or BACKWARD; None for an empty cell."""
    word, question = _spelled(value), _spelled(key).removeprefix("is ")
    if word in _ANSWERS and question in (*_ONE_WAY, *_TWO_WAY):
        return _ANSWERS[word] == (question in _ONE_WAY)
    if word and word not in _DIRECTIONS:
        raise InputError(
            f"{place}: {brief(value)} under {brief(key)} is neither directed nor undirected; "
            "if that column gives no direction, list it in `skip`"
        )
    return _DIRECTIONS.get(word)
