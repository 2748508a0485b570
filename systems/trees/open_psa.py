"""The fault tree layer of the Open-PSA Model Exchange Format, read into gates."""

from typing import Any, NamedTuple

from ...algebra.support.errors import brief, is_list, unknown
from ..reading.xml_reader import XmlElement, read_xml
from ..structures.gates import FALSE, TRUE, Gate, Node

_DESCRIPTIONS = ("label", "attributes")
_EVENTS = ("gate", "basic-event", "house-event")
_HOLDS = {
    "opsa-mef": ("define-fault-tree", "model-data"),
    "model-data": ("define-basic-event", "define-house-event", "define-parameter"),
    "define-fault-tree": (
        *("define-gate", "define-component"),
        *("define-basic-event", "define-house-event", "define-parameter"),
    ),
}
_HOLDS["define-component"] = _HOLDS["define-fault-tree"]
_NEGATING = ("not", "nand", "nor", "xor", "iff", "imply")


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
        for path in paths if is_list(paths) else [paths]:
            root = read_xml(path)
            if root.tag != "opsa-mef":
                raise root.error(f"an Open-PSA file begins with <opsa-mef>, not <{root.tag}>")
            self._collect(root, (), "public")

    def _collect(self, container: XmlElement, scope: tuple[str, ...], inherited: str) -> None:
        for child in container.children:
            if child.tag in _DESCRIPTIONS:
                continue
            if child.tag not in _HOLDS[container.tag]:
                name = f" {brief(child.attributes['name'])}" if "name" in child.attributes else ""
                advice = "; give all the files in a list" if child.tag.endswith("include") else ""
                raise child.error(
                    f"<{child.tag}>{name} in <{container.tag}> is not supported{advice}"
                )
            role = child.attributes.get("role", inherited)
            if role not in ("public", "private"):
                raise child.error(str(unknown("role", role, ["public", "private"])))
            if child.tag == "model-data":
                self._collect(child, scope, role)
            elif child.tag in _HOLDS:
                self._collect(child, (*scope, child.required("name")), role)
            else:
                self._define(child, scope, role == "public")

    def _define(self, element: XmlElement, scope: tuple[str, ...], public: bool) -> None:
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

    def resolve(self, reference: XmlElement, scope: tuple[str, ...]) -> Definition:
        """What a name means: something of the same container first, then a public name or path."""
        name, parameter = reference.required("name"), reference.tag == "parameter"
        kind = reference.attributes.get("type") if reference.tag == "event" else reference.tag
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
        known = (known for is_parameter, known in self._public if is_parameter == parameter)
        raise reference.error(f"undefined name: {unknown(kind or 'event', name, known)}")

    def gates(self) -> dict[Node, Gate]:
        """Every gate and house event; a nested formula is a gate with a number."""
        gates: dict[Node, Gate] = {}
        for name, definition in self.events.items():
            content = definition.content()
            if definition.kind == "house-event":
                gates[name] = FALSE if content is None else _constant(content)
            elif definition.kind == "gate":
                if content is None:
                    raise definition.element.error(f"gate {brief(name)} has no formula")
                gates[name] = Gate(
                    1, (self._formula(content, definition, gates),), definition.element.place
                )
        return gates

    def _formula(self, formula: XmlElement, owner: Definition, gates: dict[Node, Gate]) -> Node:
        where = f"in gate {brief(owner.name)}"
        if formula.tag in ("event", *_EVENTS):
            return self.resolve(formula, owner.scope).name
        if formula.tag == "constant":
            gate = _constant(formula)
        elif formula.tag in ("and", "or", "atleast"):
            inputs = tuple(self._formula(child, owner, gates) for child in formula.children)
            if not inputs:
                raise formula.error(f"<{formula.tag}> {where} has no inputs")
            k = {"or": 1, "and": len(inputs)}.get(formula.tag) or _votes(formula, inputs, where)
            gate = Gate(k, inputs, formula.place)
        elif formula.tag in _NEGATING:
            raise formula.error(f"<{formula.tag}> {where} negates, so the tree is not monotone")
        else:
            raise formula.error(f"<{formula.tag}> {where} is not supported")
        gates[number := len(gates)] = gate
        return number


def _votes(formula: XmlElement, inputs: tuple[Node, ...], where: str) -> int:
    k = formula.required("min")
    if not (k.isascii() and k.isdigit() and len(k) < 10 and 1 <= int(k) <= len(inputs)):
        raise formula.error(f"<atleast> {where} needs min in 1..{len(inputs)}, not {brief(k)}")
    if len(set(inputs)) < len(inputs):
        repeated = next(node for node in inputs if inputs.count(node) > 1)
        raise formula.error(f"<atleast> {where} lists {brief(repeated)} twice")
    return int(k)


def _constant(element: XmlElement) -> Gate:
    value = element.attributes.get("value", "").strip()
    if element.tag != "constant" or value not in ("true", "false", "1", "0"):
        raise element.error('expected <constant value="true"/> or "false"')
    return TRUE if value in ("true", "1") else FALSE
