"""The fault tree layer of the Open-PSA Model Exchange Format, read into gates."""

from collections import Counter
from typing import Any, NamedTuple

from ...algebra.support.errors import brief, is_list, unknown
from ..reading.input_files import FORMATS
from ..reading.xml_reader import XmlElement
from ..structures.gates import FALSE, TRUE, Gate, Node
from .ccf_groups import CcfGroup, only_child, read_group
from .connectives import CONNECTIVES, GateWriter
from .includes import Includes

_DESCRIPTIONS = ("label", "attributes")
_EVENTS = ("gate", "basic-event", "house-event")
_DATA = ("define-basic-event", "define-house-event", "define-parameter")
_HOLDS = {
    "opsa-mef": ("define-fault-tree", "model-data", "define-CCF-group"),
    "model-data": _DATA,
    "define-fault-tree": ("define-gate", "define-component", "define-CCF-group", *_DATA),
}
_HOLDS["define-component"] = _HOLDS["define-fault-tree"]
_LEFT_ASIDE = (
    *("define-event-tree", "define-initiating-event", "define-initiating-event-group"),
    *("define-consequence", "define-consequence-group", "define-rule"),
)


class Definition(NamedTuple):
    kind: str
    name: str
    """Its own name if it is public, or else the whole path to it."""
    scope: tuple[str, ...]
    element: XmlElement

    def content(self) -> XmlElement | None:
        """The formula or expression that defines it."""
        parts = [child for child in self.element.children if child.tag not in _DESCRIPTIONS]
        if len(parts) > 1:
            raise parts[1].error(f"{self.kind} {brief(self.name)} has more than one definition")
        return parts[0] if parts else None


class OpenPsaModel:
    """The definitions of one or more files. Events and parameters have separate names."""

    def __init__(self, paths: Any) -> None:
        self.events: dict[str, Definition] = {}
        self._by_path: dict[tuple[bool, str], Definition] = {}
        self._public: dict[tuple[bool, str], Definition] = {}
        self.groups: dict[str, CcfGroup] = {}
        """The group of each member, and of each shared cause."""
        self.causes: dict[str, tuple[str, ...]] = {}
        self.switches: dict[str, bool | None] = {}
        """House events that the user has set. None leaves one open, as a basic event."""
        self._aside: Counter[str] = Counter()
        self._undeclared: list[str] = []
        self._failures: dict[str, Node] = {}
        """For a member of a group, the gate of all its causes."""
        includes = Includes()
        for path in paths if is_list(paths) else [paths]:
            root = includes.read(path)
            if root.tag != "opsa-mef":
                raise root.error(
                    f"an Open-PSA file begins with <opsa-mef>, not <{root.tag}>. {FORMATS}"
                )
            self._collect(root, (), "public")

    def notes(self) -> list[str]:
        """What was left aside, and what was taken for granted."""
        notes = []
        if self._aside:
            counts = ", ".join(f"{count} <{tag}>" for tag, count in self._aside.items())
            notes.append(f"only the fault trees are read; left aside: {counts}")
        if self._undeclared:
            notes.append(f"not declared, and taken as basic events: {brief(self._undeclared)}")
        return notes

    def parameter_names(self) -> set[str]:
        return {name for is_parameter, name in self._public if is_parameter}

    def has_value(self, name: str) -> bool:
        return name in self.groups or self.events[name].content() is not None

    def _collect(self, container: XmlElement, scope: tuple[str, ...], inherited: str) -> None:
        for child in container.children:
            if child.tag in _DESCRIPTIONS:
                continue
            if child.tag in _LEFT_ASIDE and container.tag == "opsa-mef":
                self._aside[child.tag] += 1
                continue
            if child.tag not in _HOLDS[container.tag]:
                name = f" {brief(child.attributes['name'])}" if "name" in child.attributes else ""
                raise child.error(f"<{child.tag}>{name} in <{container.tag}> is not supported")
            role = child.attributes.get("role", inherited).strip()
            if role not in ("public", "private"):
                raise child.error(str(unknown("role", role, ["public", "private"])))
            if child.tag == "model-data":
                self._collect(child, scope, role)
            elif child.tag == "define-CCF-group":
                self._define_group(child, scope, role == "public")
            elif child.tag in _HOLDS:
                self._collect(child, (*scope, child.required("name")), role)
            else:
                self._define(child, scope, role == "public")

    def _define_group(self, element: XmlElement, scope: tuple[str, ...], public: bool) -> None:
        listed = only_child(element, "members").children
        if stray := [each for each in listed if each.tag != "basic-event"]:
            raise stray[0].error(f"a member of a group is a <basic-event>, not <{stray[0].tag}>")
        group = read_group(element, scope, tuple(self._define(e, scope, public) for e in listed))
        causes = group.causes()
        self.causes.update(causes)
        self.groups.update(dict.fromkeys([*group.members, *causes], group))

    def _define(self, element: XmlElement, scope: tuple[str, ...], public: bool) -> str:
        kind, own = element.tag.removeprefix("define-"), element.required("name")
        path, parameter = ".".join([*scope, own]), kind == "parameter"
        definition = Definition(kind, own if public else path, scope, element)
        for table, name in ((self._by_path, path), (self._public, definition.name)):
            first = table.setdefault((parameter, name), definition)
            if first is not definition:
                raise element.error(
                    f"{brief(name)} is defined twice: also in {first.element.place}"
                )
        if not parameter:
            self.events[definition.name] = definition
        return definition.name

    def resolve(self, reference: XmlElement, scope: tuple[str, ...]) -> Definition:
        """What a name means: something of the same container first, then a public name or path."""
        name, parameter = reference.required("name"), reference.tag == "parameter"
        kind: str | None = reference.tag
        if kind == "event":
            kind = reference.attributes.get("type", "").strip() or None
        candidates = [
            self._by_path.get((parameter, ".".join([*scope, name]))),
            self._public.get((parameter, name)),
            self._by_path.get((parameter, name)),
        ]
        found = [candidate for candidate in candidates if candidate]
        for definition in found:
            if kind in (None, definition.kind):
                return definition
        if found:
            raise reference.error(f"{brief(name)} is a {found[0].kind}, not a {kind}")
        if kind in (None, "basic-event") and "." not in name:
            self._undeclared.append(name)
            return self.events[self._define(reference._replace(tag="basic-event"), (), True)]
        known = (known for is_parameter, known in self._public if is_parameter == parameter)
        raise reference.error(f"undefined name: {unknown(kind or 'event', name, known)}")

    def gates(self) -> dict[Node, Gate]:
        """Every gate and house event; a nested formula is a gate with a number."""
        gates: dict[Node, Gate] = {}
        if clash := self.causes.keys() & self.events.keys():
            raise self.events[min(clash)].element.error("this is also the name of a common cause")
        needs = {name: [name] for name in self.groups if name not in self.causes}
        for cause, members in self.causes.items():
            for member in members:
                needs[member].append(cause)
        self._failures = {m: GateWriter(gates, "").vote(1, *each) for m, each in needs.items()}
        for name, definition in list(self.events.items()):
            content = definition.content()
            if name in self.switches:
                if (truth := self.switches[name]) is not None:
                    gates[name] = TRUE if truth else FALSE
            elif definition.kind == "house-event":
                gates[name] = FALSE if content is None else _constant(content)
            elif definition.kind == "gate":
                if content is None:
                    raise definition.element.error(f"gate {brief(name)} has no formula")
                gates[name] = Gate(
                    1, (self._formula(content, definition, gates),), definition.element.place
                )
        return gates

    def _formula(self, formula: XmlElement, owner: Definition, gates: dict[Node, Gate]) -> Node:
        if formula.tag in ("event", *_EVENTS):
            name = self.resolve(formula, owner.scope).name
            return self._failures.get(name, name)
        writer = GateWriter(gates, formula.place)
        if formula.tag == "constant":
            return writer.added(_constant(formula))
        if formula.tag not in (*CONNECTIVES, "atleast", "cardinality"):
            raise formula.error(f"<{formula.tag}> in gate {brief(owner.name)} is not supported")
        inputs = tuple([self._formula(child, owner, gates) for child in formula.children])
        if inputs and formula.tag in CONNECTIVES:
            return writer.connected(formula.tag, inputs)
        what = f"<{formula.tag}> in gate {brief(owner.name)}"
        if not inputs:
            raise formula.error(f"{what} has no inputs")
        if len(set(inputs)) < len(inputs):
            repeated = next(node for node in inputs if inputs.count(node) > 1)
            raise formula.error(f"{what} lists {brief(repeated)} twice")
        if formula.tag == "atleast":
            return writer.vote(_count(formula, "min", 1, len(inputs), what), *inputs)
        least = _count(formula, "min", 0, len(inputs), what)
        return writer.between(least, _count(formula, "max", least, len(inputs), what), *inputs)


def _count(formula: XmlElement, attribute: str, least: int, most: int, what: str) -> int:
    k = formula.required(attribute)
    if not (k.isascii() and k.isdigit() and len(k) < 10 and least <= int(k) <= most):
        raise formula.error(f"{what} needs {attribute} in {least}..{most}, not {brief(k)}")
    return int(k)


def _constant(element: XmlElement) -> Gate:
    value = element.attributes.get("value", "").strip()
    if element.tag != "constant" or value not in ("true", "false", "1", "0"):
        raise element.error('expected <constant value="true"/> or "false"')
    return TRUE if value in ("true", "1") else FALSE
