"""Which component a label means."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from ...algebra.ideals.monomials import default_names
from ...algebra.support.errors import InputError, brief, unknown
from ...systems.structures.copies import nearest_original
from ..reading.cells import folded, tidied

_COUNTING_WORDS = ("", "i", "comp", "component", "no", "nr")
_NUMBERED = re.compile(r"(.*?)[ _.#=-]*([0-9]{1,8})(?:\.0)?")


def _loose(label: str) -> str:
    """x_1, X 1 and x01 are x1."""
    text = re.sub(r"(?<![\d.])0+(?=\d)|(?<=\d)\.0$", "", folded(label))
    return re.sub(r"(?<!\d)[ _.#-]+(?=.)|[ _#-]+(?=\D)", "", text)


def as_listed(names: Sequence[str], labels: Iterable[str]) -> list[str]:
    """Each name, or that of its nearest original among the labels."""
    spelled = set(map(_loose, labels))
    return [nearest_original(name, lambda each: _loose(each) in spelled) for name in names]


class Names:
    """A system's components, to be found by their labels."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self.names = names
        self.has_copies = any(name.endswith("]") for name in names)
        self._unnamed = names == default_names(len(names))
        self._spellings: list[tuple[Callable[[str], str], dict[str, int]]] = []
        for spelling in (tidied, folded, _loose):
            spelled = list(map(spelling, names))
            times = Counter(spelled)
            places = {name: place for place, name in enumerate(spelled) if times[name] == 1}
            self._spellings.append((spelling, places))
        self._found: dict[str, int | None] = {}

    def place(self, label: str) -> int | None:
        if label not in self._found:
            found = (places.get(spelling(label)) for spelling, places in self._spellings)
            self._found[label] = next((place for place in found if place is not None), None)
        return self._found[label]

    def count_in(self, labels: Sequence[str]) -> int:
        """How many of the components these labels name."""
        return len(set(map(self.place, labels)) - {None})

    def places(self, labels: Sequence[str]) -> list[int]:
        """By name. Labels that name no component may count them, or stand for unnamed ones."""
        if len(labels) == len(self.names) and not self.count_in(labels):
            counted = self._by_number(labels)
            if counted is not None:
                return counted
        places = list(map(self.place, labels))
        strays = [label for label, place in zip(labels, places, strict=True) if place is None]
        found = [place for place in places if place is not None]
        if strays and len(set(found)) == len(self.names):
            raise InputError(
                f"the system has no component {', '.join(map(brief, strays[:5]))}: "
                "to leave it out, list it in `skip`"
            )
        if strays and (found or not self._unnamed or len(labels) == len(self.names)):
            error = unknown("component", strays[0], self.names)
            raise InputError(f"{error} (labels must match the system's `names`)")
        if strays:
            raise InputError(
                f"{brief(list(labels))} are {len(labels)} labels for {len(self.names)} components: "
                "give the system `names`, and list any spare one in `skip`"
            )
        if len(set(found)) < len(found):
            twice = Counter(found).most_common(1)[0][0]
            raise InputError(f"the component {brief(self.names[twice])} is listed twice")
        if missing := sorted(set(range(len(self.names))) - set(found)):
            raise InputError(f"nothing is given for {brief([self.names[i] for i in missing])}")
        return found

    def _by_number(self, labels: Sequence[str]) -> list[int] | None:
        in_order = list(range(len(labels)))
        parts = [_NUMBERED.fullmatch(folded(label)) for label in labels]
        stems = {part[1] if part else None for part in parts}
        numbers = [int(part[2]) for part in parts if part]
        counting = {*_COUNTING_WORDS, *(("c", "x") if self._unnamed else ())}
        if stems <= counting:
            if self._has_numbers_of_its_own():
                return None
            if sorted(numbers) == [place + 1 for place in in_order]:
                return [number - 1 for number in numbers]
            return in_order if numbers == in_order else None  # As pandas numbers its rows.
        if not self._unnamed or not all(labels) or len(set(labels)) < len(labels):
            return None
        if len(stems) == 1 and numbers != sorted(numbers):
            raise InputError(
                f"the labels {brief(list(labels))} are out of order: give the system `names`"
            )
        return None if stems == {"state"} else in_order

    def _has_numbers_of_its_own(self) -> bool:
        """Then "component 2" could be the second, or the one whose name ends in 2."""
        parts = [_NUMBERED.fullmatch(name) for name in self.names]
        others = [int(x[2]) for place, x in enumerate(parts, 1) if x and int(x[2]) != place]
        return bool(others) and (all(parts) or min(others) <= len(parts))
