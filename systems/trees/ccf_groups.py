"""An Open-PSA group of basic events with common causes: its members, factors and causes."""

import math
from itertools import combinations
from typing import NamedTuple

from ...algebra.support.budget import require_within
from ...algebra.support.errors import brief, unknown
from ..reading.xml_reader import XmlElement

_MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")
_PARTS = ("members", "distribution", "factors", "factor", "label", "attributes")


class CcfGroup(NamedTuple):
    element: XmlElement
    scope: tuple[str, ...]
    model: str
    members: tuple[str, ...]
    distribution: XmlElement
    factors: list[XmlElement]
    """Their expressions, by rising level."""

    def causes(self) -> dict[str, tuple[str, ...]]:
        """Each shared cause by name, with the members that it fails."""
        count = len(self.members)
        largest = len(self.factors) + (self.model == "MGL")
        sizes = [count] if self.model == "beta-factor" else range(2, largest + 1)
        links = sum(size * math.comb(count, size) for size in sizes)
        require_within("terms", links, f"links from causes to members ({self.element.place})")
        sets = (each for size in sizes for each in combinations(self.members, size))
        return {f"common({', '.join(each)})": each for each in sets}


def only_child(element: XmlElement, tag: str | None = None) -> XmlElement:
    found = [child for child in element.children if tag in (None, child.tag)]
    if len(found) != 1:
        wanted = f"<{tag}>" if tag else "expression"
        raise element.error(f"<{element.tag}> needs one {wanted}, and has {len(found)}")
    return found[0]


def read_group(element: XmlElement, scope: tuple[str, ...], members: tuple[str, ...]) -> CcfGroup:
    model, name = element.required("model"), brief(element.required("name"))
    if model not in _MODELS:
        raise element.error(str(unknown("model", model, _MODELS)))
    if len(members) < 2:
        raise element.error(f"the group {name} needs two or more members")
    given = []
    for child in element.children:
        if child.tag not in _PARTS:
            raise child.error(f"<{child.tag}> in the group {name} is not supported")
        if child.tag in ("factors", "factor"):
            given += child.children if child.tag == "factors" else [child]
    first = {"beta-factor": len(members), "MGL": 2}.get(model, 1)
    by_level, level = {}, first - 1
    for factor in given:
        written = factor.attributes.get("level", str(level + 1)).strip()
        level = int(written) if written.isdecimal() and len(written) < 10 else 0
        if factor.tag != "factor" or level in by_level or not first <= level <= len(members):
            raise factor.error(
                f"the group {name} takes one <factor> for each level in {first}..{len(members)}, "
                f"and this is at level {brief(written)}"
            )
        by_level[level] = only_child(factor)
    levels = range(first, max(by_level, default=first) + 1)
    if missing := [each for each in levels if each not in by_level]:
        raise element.error(f"the group {name} has no factor of level {missing[0]}")
    distribution = only_child(only_child(element, "distribution"))
    return CcfGroup(element, scope, model, members, distribution, [by_level[k] for k in levels])
