"""What a label says about a state. Every word of it must be understood, or it says nothing."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...algebra.support.errors import InputError, brief
from ..reading.cells import folded

RELIABILITY, UNRELIABILITY = MEANINGS = ("reliability", "unreliability")
_FAILED, _WORKING = 0, 2
_WORDS_BY_RANK = (
    "failed fail fails failure failing down broken dead faulty defective bad inoperative "
    "unreliability unavailability unavailable outage q pf pof pfd for_rate",
    "degraded partial derated",
    "working works work up ok good operating operational functioning success survival "
    "reliability availability available r",
    "perfect",
)
_RANKS = {word: rank for rank, words in enumerate(_WORDS_BY_RANK) for word in words.split()}
_RANKS_IN_A_PAIR = {"p": _WORKING, "a": _WORKING, "f": _FAILED, "u": _FAILED}
_FILLER_WORDS = (
    "p pr prob probability probabilities chance likelihood of the in to being is state level "
    "x i t s component unit edge link line node steady mission percent pct"
)
_FILLERS = set(_FILLER_WORDS.split())
_STATE_IN_OTHER_WORDS = "status lvl st zustand stufe état etat niveau estado nivel stato toestand"
_LOWEST, _HIGHEST = {"none", "worst", "off", "lost"}, {"full", "best", "new", "nominal", "normal"}
_NEGATIONS = ("not", "no", "non")
_HARMS = re.compile(r"fail|fault|defect|damag|degrad|deterior|wear|outage|error|loss|broken")
_AT_LEAST = re.compile(r"≥|>=|at least|or (above|more|better|higher)")
_IDLE_PHRASES = re.compile(
    r"\b((at|over|for|after) )?(t ?= ?)?\d[\d.,]* ?(h|hrs?|hours?|days?|months?|yr?|years?)\b"
    r"|\bon demand\b|\bper cent\b|(?<=\d)\.0$"
)


class StateLabel(NamedTuple):
    number: int | None
    rank: int | None
    """Of its word, from failed up to perfect."""
    at_least: bool
    unknown: tuple[str, ...]
    stands_alone: bool
    """Whether it is clear without the other labels beside it. `p` and `1` are not."""


def state_label(text: str) -> StateLabel:
    text = folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))
    text = _IDLE_PHRASES.sub(" ", text).replace("forced outage rate", "for_rate")
    text, at_least = _AT_LEAST.subn(" ", text)
    words = re.findall(r"for_rate|[^\W\d_]+|[0-9]+|[^\w\s()\[\].,:=%-]|(?<=\d) ?-|^-", text)
    numbers = [word for word in words if word.isascii() and word.isdigit() and len(word) < 9]
    number = int(numbers[0]) if len(numbers) == 1 else None
    rest = [w for w in words if w not in _FILLERS and (number is None or w not in numbers)]
    if len(words) == 1 and words[0] in _RANKS_IN_A_PAIR:
        return StateLabel(None, _RANKS_IN_A_PAIR[words[0]], bool(at_least), (), False)
    ranks = {_RANKS[word] for word in rest if word in _RANKS}
    rank = ranks.pop() if len(ranks) == 1 else None
    unknown = [word for word in rest if word not in _RANKS or rank is None]
    if rank in (_FAILED, _WORKING) and len(rest) == 2 and rest[0] in _NEGATIONS:
        rank, unknown = _FAILED + _WORKING - rank, []
    explicit = rank is not None or bool(at_least) or "=" in text or "state" in words
    return StateLabel(number, rank, bool(at_least), tuple(unknown), explicit and not unknown)


def names_a_state(text: str, best: int) -> bool:
    label = state_label(text)
    if label.number is not None:
        return label.number <= best + 1
    return label.rank is not None and not label.unknown


def speaks_of_states(text: str) -> bool:
    """Whether a title may tell which column is which."""
    words = set(re.findall(r"[^\W\d_]{2,}", folded(text))) - {*MEANINGS[:1], "availability"}
    ordering = {"best", "worst", "descending", "reversed", "cumulative", "service"}
    numbered = re.search(
        r"\b(state|[ps]|x ?[=>≥]+)[ _]?[01]\b|\b[pr]\W+q\b|\bq\W+[pr]\b", folded(text)
    )
    return bool(words & (_RANKS.keys() | ordering) or numbered)


def meaning_of(text: str) -> str | None:
    """Whether one label of a binary component means its chance of working, or of failure."""
    label = state_label(text)
    by_word = {None: None, _FAILED: 0, _WORKING: 1}.get(label.rank, -1)
    states = {by_word, label.number} - {None}
    if not label.stands_alone or (label.at_least and states != {1}):
        return None
    return RELIABILITY if states == {1} else UNRELIABILITY if states == {0} else None


def speaks_of_failure(text: str) -> bool:
    """Whether a label is unsafe to take for a chance of working."""
    if meaning := meaning_of(text):
        return meaning == UNRELIABILITY
    words = re.findall(r"[^\W\d_]+", folded(text))
    doubtful = {*_NEGATIONS, "rate", "lambda", "λ", "mtbf", "mttf", "mttr", "risk", "downtime"}
    failing = any(_RANKS.get(word) == _FAILED or word in doubtful for word in words)
    return failing or bool(_HARMS.search(folded(text)) or re.search(r"\b1 ?-", text))


def _by_numbers(labels: Sequence[StateLabel], best: int) -> list[int] | None:
    """The numbers decide only where the words beside them agree."""
    states = [label.number for label in labels if label.number is not None]
    tails = labels[0].at_least
    first = 1 if tails and 0 not in states else 0
    if len(states) < len(labels) or sorted(states) != list(range(first, best + 1)):
        return None
    rising = [label for _, label in sorted(zip(states, labels, strict=True))]
    ranks = [label.rank for label in rising if label.rank is not None]
    if ranks != sorted(set(ranks)) or (_FAILED in ranks and (tails or rising[0].rank != _FAILED)):
        return None
    words = {word for label in labels for word in label.unknown}
    if not all(map(str.isalpha, words)) or words & {"most", "or"}:
        return None
    if all(len(word) == 1 or word in _STATE_IN_OTHER_WORDS.split() for word in words):
        return states
    # Other words need one that shows the direction: "0 trips" is the best state.
    lowest, highest = rising[0], rising[-1]
    clear = [None if label.unknown else label.rank for label in (lowest, highest)]
    rises = clear[0] == _FAILED or (clear[1] or 0) >= _WORKING
    return states if rises or _LOWEST & {*lowest.unknown} or _HIGHEST & {*highest.unknown} else None


def _by_words(labels: Sequence[StateLabel], best: int) -> list[int] | None:
    plain = all(label.number is None and not (label.unknown or label.at_least) for label in labels)
    ranks = [label.rank for label in labels if label.rank is not None]
    if plain and len(labels) == len(set(ranks)) == best + 1:
        return [sorted(ranks).index(rank) for rank in ranks]
    return None


def states_of_labels(
    texts: Sequence[str], best: int, stated: Sequence[str] | None = None
) -> tuple[list[int], bool]:
    """The state of each label, and whether they stand for P(X ≥ a) and not P(X = a)."""
    if stated is not None:
        given, known = list(map(folded, texts)), list(map(folded, stated))
        if len(set(known)) != best + 1 or len(known) != best + 1:
            raise InputError(f"`states` must list {best + 1} labels")
        if sorted(given) != sorted(known):
            raise InputError(f"the labels {brief(list(texts))} are not those of `states`")
        return list(map(known.index, given)), False
    labels = list(map(state_label, texts))
    if len({label.at_least for label in labels}) == 1:
        states = _by_numbers(labels, best) or _by_words(labels, best)
        if states is not None:
            return states, labels[0].at_least
    raise InputError(
        f"the labels {brief(list(texts))} do not show which is which of the states 0..{best}: "
        "list them in `states`, from the worst to the best"
    )
