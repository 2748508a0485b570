"""The probabilities of an Open-PSA model's basic events."""

from typing import Any

import sympy

from ...algebra.support.errors import InputError, LimitError, brief
from ...algebra.support.polynomials import Expr
from ...algebra.support.rationals import exact_number
from ...systems.reading.input_files import MAX_DEPTH
from ...systems.reading.xml_reader import XmlElement
from ...systems.trees.open_psa import Definition, OpenPsaModel
from ..rings.expressions import combined, exponential, power
from ..rings.rows import Row, as_entry, as_expression, read_entry, require_probability, shown

_OPERANDS = {
    "exponential": 2,
    "exp": 1,
    "neg": 1,
    "add": None,
    "sub": None,
    "mul": None,
    "div": None,
}
_TIME_UNITS = {"hours": "hours", "hours-1": "hours", "years": "years", "years-1": "years"}
_MAX_PARTS = 10_000


class EventProbabilities:
    """Without a mission time, it is the symbol t."""

    def __init__(self, model: OpenPsaModel, mission_time: Any) -> None:
        self._model = model
        self._time = as_expression(
            read_entry("t" if mission_time is None else mission_time, "the mission time")
        )
        if self._time.is_negative:
            raise InputError(f"the mission time is negative: {shown(self._time)}")
        self._parameters: dict[str, tuple[Expr, frozenset[str]] | None] = {}
        self._units: set[str] = set()

    def row(self, name: str) -> Row:
        """The chances that the event occurs, and that it does not."""
        definition, self._units = self._model.events[name], set()
        chance = as_entry(self._defined(definition, 0))
        if len(self._units) > 1:
            raise definition.element.error(f"{brief(name)} mixes hours and years; use one unit")
        require_probability(chance, f"{definition.element.place}: the probability of {brief(name)}")
        return chance, 1 - chance

    def _defined(self, definition: Definition, depth: int) -> Expr:
        content = definition.content()
        if content is None:
            raise definition.element.error(
                f"{definition.kind} {brief(definition.name)} has no value"
            )
        self._note_unit(definition.element)
        return self._value(content, definition.scope, depth)

    def _note_unit(self, element: XmlElement) -> None:
        unit = element.attributes.get("unit")
        if unit == "fit":
            raise element.error("the unit fit is not supported; give the rate per hour")
        if unit in _TIME_UNITS:
            self._units.add(_TIME_UNITS[unit])

    def _parameter(self, reference: XmlElement, scope: tuple[str, ...], depth: int) -> Expr:
        definition = self._model.resolve(reference, scope)
        if definition.name not in self._parameters:
            self._parameters[definition.name] = None
            outer, self._units = self._units, set()
            value = self._defined(definition, depth + 1)
            self._parameters[definition.name], self._units = (value, frozenset(self._units)), outer
        known = self._parameters[definition.name]
        if known is None:
            raise reference.error(f"the parameter {brief(definition.name)} is defined by itself")
        self._units |= known[1]
        return known[0]

    def _value(self, element: XmlElement, scope: tuple[str, ...], depth: int) -> Expr:
        tag, place = element.tag, element.place
        if depth > MAX_DEPTH // 2:
            raise LimitError(f"{place}: expressions are nested over {MAX_DEPTH // 2} deep")
        self._note_unit(element)
        if tag in ("float", "int"):
            return as_expression(exact_number(element.required("value"), f"{place}: the value"))
        if tag == "parameter":
            return self._parameter(element, scope, depth)
        if tag in ("system-mission-time", "mission-time"):
            return self._time
        if tag not in _OPERANDS:
            raise element.error(f"the expression <{tag}> is not supported")
        if not element.children or _OPERANDS[tag] not in (None, len(element.children)):
            raise element.error(f"<{tag}> takes {_OPERANDS[tag] or 'some'} operands")
        first, *rest = parts = [self._value(child, scope, depth + 1) for child in element.children]
        if sum(1 for part in parts for _ in sympy.preorder_traversal(part)) > _MAX_PARTS:
            raise LimitError(f"{place}: the expression has over {_MAX_PARTS:,} parts")
        if tag == "exponential":
            if first.is_negative or rest[0].is_negative:
                raise element.error("<exponential> has a negative rate or time")
            return 1 - exponential(-first * rest[0], place)
        if tag in ("exp", "neg"):
            return exponential(first, place) if tag == "exp" else -first
        if tag in ("add", "sub"):
            return combined(
                sympy.Add, parts if tag == "add" else [first, *(-x for x in rest)], place
            )
        factors = rest if tag == "mul" else [power(x, -sympy.S.One, place) for x in rest]
        return combined(sympy.Mul, [first, *factors], place)
