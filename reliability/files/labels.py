"""What the labels of a probability table mean. One that could mean two things is refused."""

import re
import unicodedata
from collections.abc import Sequence

from ...algebra.ideals.monomials import default_names
from ...algebra.support.errors import InputError, brief, unknown

_WORD_RANKS = {
    word: rank
    for rank, words in enumerate(
        (
            "failed fail fails failure failing down broken dead unreliability q",
            "degraded partial derated",
            "working works work up ok good operating operational success reliability p r",
            "perfect",
        )
    )
    for word in words.split()
}
_COMPONENT_WORDS = ("", "c", "x", "i", "comp", "component", "no", "nr")


def _tidied(label: str) -> str:
    """With single spaces, and accents composed: macOS may store them apart."""
    return " ".join(unicodedata.normalize("NFC", label).split())


def _folded(label: str) -> str:
    return _tidied(label).casefold()


def read_states(
    labels: Sequence[str], best: int, stated: Sequence[str] | None
) -> tuple[list[int], bool]:
    """The state of each label, and whether they stand for P(X ≥ a) and not P(X = a)."""
    folded = [_folded(label) for label in labels]
    if stated is not None:
        known = [_folded(label) for label in stated]
        if sorted(folded) != sorted(known) or len(set(known)) < len(known):
            raise InputError(f"the labels {brief(list(labels))} are not those of `states`")
        return list(map(known.index, folded)), False
    tails = all(re.search(r"≥|>=|at least|or (above|more|better)", label) for label in folded)
    plain = not any(re.search(r"[≥≤<>]|at (least|most)|\bor\b", label) for label in folded)
    numbers = [re.findall(r"[0-9]+", re.sub(r"(?<=\d)\.0$", "", label)) for label in folded]
    if (tails or plain) and all(len(each) == 1 and len(each[0]) < 9 for each in numbers):
        states = [int(each[0]) for each in numbers]
        first = 1 if tails and 0 not in states else 0
        if sorted(states) == list(range(first, best + 1)):
            return states, tails
    ranks = [_WORD_RANKS.get(re.sub(r"\(?%\)?|\bstate\b", "", label).strip()) for label in folded]
    if None not in ranks and len(set(ranks)) == len(ranks) == best + 1:
        return [sorted(ranks, key=lambda rank: rank or 0).index(rank) for rank in ranks], False
    raise InputError(
        f"the labels {brief(list(labels))} do not show which is which of the states 0..{best}: "
        "list them in `states`, from the worst to the best"
    )


def read_places(labels: Sequence[str], names: tuple[str, ...]) -> list[int]:
    """The component of each label: by name, or by number, or else in order."""
    everyone = list(range(len(names)))
    for spelling in (_tidied, _folded):
        known = {spelling(name): place for place, name in enumerate(names)}
        places = [known.get(spelling(label), -1) for label in labels]
        if sorted(places) == everyone:
            return places
    parts = [
        re.fullmatch(r"([^\W\d_]*)[ _.#=]*([0-9]{1,8})(?:\.0)?", _folded(label)) for label in labels
    ]
    numbers = [int(part[2]) for part in parts if part]
    unnamed = names == default_names(len(names))
    if len(numbers) == len(labels) and all(part and part[1] in _COMPONENT_WORDS for part in parts):
        if not any(name.isdigit() for name in names):
            if sorted(numbers) == [place + 1 for place in everyone]:
                return [number - 1 for number in numbers]
            if numbers == everyone:  # As pandas numbers its rows.
                return everyone
    elif unnamed and max(places) < 0 and all(labels) and len(set(labels)) == len(labels):
        stems = {part[1] for part in parts if part}
        if len(stems) == 1 and len(numbers) == len(labels) and numbers != sorted(numbers):
            raise InputError(
                f"the labels {brief(list(labels))} are out of order: give the system `names`"
            )
        if stems != {"state"}:
            return everyone
    stray = next((label for label, place in zip(labels, places, strict=True) if place < 0), None)
    if stray is None:
        twice = next(
            label for label, place in zip(labels, places, strict=True) if places.count(place) > 1
        )
        raise InputError(f"the component {brief(twice)} is listed twice")
    raise InputError(
        f"{unknown('component', stray, names)} (labels must match the system's `names`)"
    )
