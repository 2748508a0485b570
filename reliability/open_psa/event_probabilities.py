"""The probabilities of an Open-PSA model's basic events."""

from collections.abc import Sequence
from itertools import count
from typing import Any, NamedTuple

import sympy

from ...algebra.support.errors import InputError, LimitError, brief, inside, warn
from ...algebra.support.polynomials import Expr
from ...algebra.support.rationals import exact_number
from ...systems.reading.input_files import MAX_DEPTH
from ...systems.reading.xml_reader import XmlElement
from ...systems.trees.ccf_groups import CcfGroup
from ...systems.trees.open_psa import Definition, OpenPsaModel
from ..laws.common_causes import share_of, shares
from ..processes.component_laws import ComponentLaw, process_in
from ..processes.process import Process, T, entries
from ..processes.typed_rows import TypedRow
from ..rings.rows import (
    Entry,
    Row,
    as_entry,
    as_expression,
    read_entry,
    read_row,
    require_probability,
    shown,
    sign,
    symbols_of,
)
from .built_in_laws import DEVIATES, LAWS, histogram_mean, law_of, mean_of, require_numbers
from .operators import COMPARING, KEEP_UNIT, OPERANDS, applied
from .settings import Overrides
from .time_units import NO_UNIT, TimeUnit, UnitChecks, stated_unit, unit_of_number

_MAX_PARTS = 10_000
_ROUNDED_SUM = 1e-4
_JUMPING = sympy.Function("tested")
"""Stands for the chance of a law that has no formula in time."""

Scope = tuple[str, ...]


class Quantity(NamedTuple):
    value: Expr
    unit: TimeUnit = NO_UNIT
    process: Process | None = None
    """Of which it is the chance of having failed, if it is one of ours."""


def read_mission_time(given: Any) -> Entry:
    time = read_entry("t" if given is None else given, "the mission time")
    if sign(time) < 0:
        raise InputError(f"the mission time is negative: {shown(time)}")
    return time


class Deviate(NamedTuple):
    mean: Expr
    law: dict[str, Any]
    """As a model file writes it."""


def laws_of_events(
    model: OpenPsaModel,
    names: Sequence[str],
    mission_time: Entry,
    exact: bool,
    given: Overrides,
    deviates: dict[str, Deviate] | None = None,
) -> tuple[list[Row | ComponentLaw], bool]:
    """In the time t. If one has a value only at a given time, all are rows at the mission time.

    A deviate stands for its mean; or, with `deviates`, it is a symbol that is entered there. Also
    whether there is any.
    """
    try:
        events = _Events(model, T, exact, given, deviates)
        return events.laws(names), bool(events.symbols)
    except InputError:
        if symbols_of(mission_time):
            raise
    events = _Events(model, as_expression(mission_time), exact, given, deviates)
    return events.laws(names), bool(events.symbols)


class _Events:
    def __init__(
        self,
        model: OpenPsaModel,
        time: Expr,
        exact: bool,
        given: Overrides,
        deviates: dict[str, Deviate] | None,
    ) -> None:
        self._model, self._time, self._exact, self._given = model, time, exact, given
        self._parameters: dict[str, Quantity | None] = {}
        self._groups: dict[Scope, tuple[Quantity, list[Expr]]] = {}
        self._checks, self._deviates, self._owner = UnitChecks(), deviates, ""
        self.symbols: dict[int, str] = {}
        """The name of each deviate, by the identity of its element."""
        values = (*given.events.values(), *given.parameters.values(), time, T)
        self._taken = {x.name for value in values for x in value.free_symbols}

    def _uncertain(self, element: XmlElement, mean: Expr, values: list[Expr]) -> Expr:
        """It is named after the parameter or the event that holds it."""
        law = law_of(element.tag, values)
        if law is None:  # It has no spread.
            return mean
        if id(element) not in self.symbols:
            wishes = (self._owner if k == 1 else f"{self._owner}_{k}" for k in count(1))
            self.symbols[id(element)] = name = next(x for x in wishes if x not in self._taken)
            self._taken.add(name)
        if self._deviates is None:
            return mean
        if any(value.free_symbols for value in values):
            raise element.error(f"the parameters of <{element.tag}> are not plain numbers")
        self._deviates[self.symbols[id(element)]] = Deviate(mean, law)
        return sympy.Symbol(self.symbols[id(element)])

    def laws(self, names: Sequence[str]) -> list[Row | ComponentLaw]:
        found = list(map(self._law, names))
        if unused := sorted(self._given.parameters.keys() - self._parameters.keys()):
            warn(f"the value of {brief(unused)} changes nothing: no event of the tree uses it")
        return found

    def _law(self, name: str) -> Row | ComponentLaw:
        """In a row, the chances that the event occurs, and that it does not."""
        share, self._owner = None, name
        if name in self._given.events:
            place, found = "values", Quantity(self._given.events[name])
        elif (group := self._model.groups.get(name)) is not None:
            place, (found, by_size) = group.element.place, self._of_group(group)
            share = by_size[len(self._model.causes.get(name, [name])) - 1]
        else:
            definition = self._model.events[name]
            place, found = definition.element.place, self._defined(definition, 0)
            self._checks.require_pure(found.unit, definition.element)
        chance = as_entry(found.value if share is None else share * found.value)
        if not symbols_of(chance):
            require_probability(chance, f"{place}: the probability of {brief(name)}")
            return chance, 1 - chance
        if found.process is None:
            require_numbers(list(found.value.atoms(_JUMPING)), place)
        process = found.process or TypedRow(entries([found.value, 1 - found.value]), T.name)
        return ComponentLaw(process if share is None else share_of(process, share))

    def _of_group(self, group: CcfGroup) -> tuple[Quantity, list[Expr]]:
        """A member's chance Q, and Q_k / Q for one cause that fails k = 1, 2, ... members."""
        if group.members not in self._groups:
            total = self._value(group.distribution, group.scope, 0)
            self._checks.require_pure(total.unit, group.distribution)
            factors = [self._value(each, group.scope, 0).value for each in group.factors]
            require_numbers([x for x in factors if x.has(T)], group.element.place)
            with inside(group.element.place):
                require_probability(as_entry(total.value), "the probability of the group")
                if group.model == "phi-factor":
                    read_row(factors, "the phi factors", item="entry")
                else:
                    if group.model == "alpha-factor":
                        factors = _as_ratios(factors, group.element.place)
                    kinds = ("beta-factor", "MGL", "alpha-factor")
                    given = (factors if kind == group.model else None for kind in kinds)
                    factors = shares(len(group.members), *given)
            self._groups[group.members] = total, factors
        return self._groups[group.members]

    def _defined(self, definition: Definition, depth: int) -> Quantity:
        content = definition.content()
        if content is None:
            raise definition.element.error(
                f"{definition.kind} {brief(definition.name)} has no value"
            )
        value, unit, process = self._value(content, definition.scope, depth)
        stated = stated_unit(definition.element)
        if stated is not None and (unit.power == stated.power or unit.bare_times):
            self._checks.common([stated, unit], definition.element)
        return Quantity(value, stated or unit, process)

    def _parameter(self, reference: XmlElement, scope: Scope, depth: int) -> Quantity:
        definition = self._model.resolve(reference, scope)
        if (value := self._given.parameters.get(definition.name)) is not None:
            unit = stated_unit(definition.element) or _unit_of(value)
            self._parameters[definition.name] = Quantity(value, unit)
        elif definition.name not in self._parameters:
            self._parameters[definition.name] = None
            user, self._owner = self._owner, definition.name
            self._parameters[definition.name] = self._defined(definition, depth + 1)
            self._owner = user
        known = self._parameters[definition.name]
        if known is None:
            raise reference.error(f"the parameter {brief(definition.name)} is defined by itself")
        return known

    def _value(self, element: XmlElement, scope: Scope, depth: int) -> Quantity:
        tag, place = element.tag, element.place
        if depth > MAX_DEPTH // 2:
            raise LimitError(f"{place}: expressions are nested over {MAX_DEPTH // 2} deep")
        stated = stated_unit(element)
        if tag in ("float", "int"):
            number = exact_number(element.required("value"), f"{place}: the value")
            return Quantity(as_expression(number), stated or _unit_of(as_expression(number)))
        if tag == "bool":
            if (truth := element.required("value")) not in ("true", "false", "1", "0"):
                raise element.error(f"<bool> is true or false, not {brief(truth)}")
            return Quantity(sympy.Integer(truth in ("true", "1")))
        if tag == "parameter":
            value, unit, process = self._parameter(element, scope, depth)
            unit = self._checks.common([stated, unit], element) if stated else unit
            return Quantity(value, unit, process)
        if tag in ("system-mission-time", "mission-time"):
            if stated is not None:
                self._checks.read_time_in(stated.size, element)
            return Quantity(self._time, stated or TimeUnit(bare_times=1))
        if tag in ("ite", "switch"):
            return self._chosen(element, scope, depth + 1)
        if tag not in (*OPERANDS, *LAWS, *DEVIATES, "histogram"):
            raise element.error(f"the expression <{tag}> is not supported")
        operands = _unwrapped(element, "bin", 1) if tag == "histogram" else element.children
        parts = [self._value(child, scope, depth + 1) for child in operands]
        if sum(1 for part in parts for _ in sympy.preorder_traversal(part.value)) > _MAX_PARTS:
            raise LimitError(f"{place}: the expression has over {_MAX_PARTS:,} parts")
        values, units = [part.value for part in parts], [part.unit for part in parts]
        if tag in LAWS:
            return self._built_in(element, values, units)
        if tag == "histogram":
            mean = histogram_mean([values[0], *values[1::2]], values[2::2], place)
            return Quantity(
                self._uncertain(element, mean, values), self._checks.common(units[2::2], element)
            )
        if tag in DEVIATES:
            _require_operands(element, DEVIATES[tag])
            mean = mean_of(tag, values, place)
            return Quantity(
                self._uncertain(element, mean, values), self._checks.common(units, element)
            )
        needed = OPERANDS[tag]
        _require_operands(element, () if needed is None else (needed,))
        return Quantity(applied(tag, values, place), self._unit(element, units))

    def _chosen(self, element: XmlElement, scope: Scope, depth: int) -> Quantity:
        """Only the branch that is taken is worked out."""
        if element.tag == "ite":
            _require_operands(element, (3,))
        parts = element.children if element.tag == "ite" else _unwrapped(element, "case", -1)
        for condition, branch in zip(parts[:-1:2], parts[1::2], strict=True):
            truth = self._value(condition, scope, depth).value
            require_numbers([truth], element.place)
            if not truth.is_zero:
                return self._value(branch, scope, depth)
        return self._value(parts[-1], scope, depth)

    def _unit(self, element: XmlElement, units: list[TimeUnit]) -> TimeUnit:
        if element.tag in ("mul", "div"):
            product = units[0]
            for unit in units[1:]:
                product = product.times(unit, 1 if element.tag == "mul" else -1)
            return product
        if element.tag in (*KEEP_UNIT, *COMPARING):
            common = units[0] if len(units) == 1 else self._checks.common(units, element)
            return common if element.tag in KEEP_UNIT else NO_UNIT
        for unit in units:
            self._checks.require_pure(unit, element)
        return NO_UNIT

    def _built_in(self, element: XmlElement, values: list[Expr], units: list[TimeUnit]) -> Quantity:
        forms = {len(form.kinds): form for form in LAWS[element.tag]}
        _require_operands(element, tuple(forms))
        formula, kinds, law = forms[len(values)]
        if any(value.is_negative for value in values):
            raise element.error(f"<{element.tag}> has a negative rate or time")
        rates, times = ([u for u, k in zip(units, kinds, strict=True) if k == x] for x in "rt")
        self._checks.common(rates, element)
        self._checks.common(times, element)
        for rate in rates:
            for time in times:
                self._checks.require_pure(rate.times(time), element)
        *given, time = values
        is_a_law = not any(each.has(T) for each in (*given, time / T)) and not time.is_zero
        value = _JUMPING(T) if formula is None else formula(element.place, *values)
        if formula is not None and not is_a_law:
            return Quantity(value)
        process = process_in(law(*given)).fitted(1, element.place)
        if self._exact:
            with inside(element.place):
                process.require_closed_form()
        if not is_a_law:
            require_numbers([time, *(x for x in given if x.has(T))], element.place)
            return Quantity(as_expression(process.row(as_entry(time))[0]))
        return Quantity(value, process=process if time == T else process.rescaled(time / T, T))


def _unit_of(value: Expr) -> TimeUnit:
    return unit_of_number(float(value)) if value.is_number and 0 < value < 10**10 else NO_UNIT


def _as_ratios(alphas: list[Expr], place: str) -> list[Expr]:
    """The specification's formula has only their ratios, so their sum need not be 1."""
    total = sympy.Add(*alphas)
    if not total.is_positive or not total.is_number:
        return alphas
    if abs(total - 1) > _ROUNDED_SUM:
        warn(f"{place}: the alpha factors sum to {shown(total)}; only their ratios count")
    return [each / total for each in alphas]


def _require_operands(element: XmlElement, counts: tuple[int, ...]) -> None:
    """No counts stand for one or more."""
    if len(element.children) not in counts if counts else not element.children:
        raise element.error(
            f"<{element.tag}> takes {' or '.join(map(str, counts)) or 'some'} operands"
        )


def _unwrapped(element: XmlElement, wrapper: str, side: int) -> list[XmlElement]:
    """The pairs inside the wrappers, and one more expression: first if `side` is 1, or last."""
    if not element.children:
        raise element.error(f"<{element.tag}> has no operands")
    lone, *pairs = element.children[::side]
    if any(pair.tag != wrapper or len(pair.children) != 2 for pair in pairs):
        raise element.error(f"<{element.tag}> takes one expression, and each <{wrapper}> two")
    inner = [child for pair in pairs[::side] for child in pair.children]
    return [lone, *inner] if side == 1 else [*inner, lone]
