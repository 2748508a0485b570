"""Any of a model's methods that gives an answer, called by its name."""

import inspect
import re
from collections.abc import Iterator, Mapping
from typing import Any

from ...algebra.ideals.factored import Factored
from ...algebra.support.errors import InputError, one_of
from ..display.board import Derivation
from ..display.tables import Table
from ..model import Model
from ..uncertainty.results import Uncertainty

QUESTIONS = [
    name
    for name, method in inspect.getmembers(Model, inspect.isfunction)
    if name[0] != "_"
    and method.__annotations__["return"] not in (None, "Model")
    and name != "sweep"
]


def _argument(written: str) -> Any:
    parts = [part.strip() for part in re.split(r",(?![^(]*\))", written)]  # Not within max(a, b).
    if ":" in written:
        return {
            _argument(key): _argument(x) for key, _, x in (each.partition(":") for each in parts)
        }
    if len(parts) > 1:
        return list(map(_argument, parts))
    if ".." in written:
        return list(map(_argument, written.split("..")))
    words = {"true": True, "false": False, "none": None}
    return int(parts[0]) if re.fullmatch("[0-9]{1,18}", parts[0]) else words.get(parts[0], parts[0])


def _rows(label: str, found: Any) -> Iterator[tuple[str, Any]]:
    found = found._asdict() if hasattr(found, "_asdict") else found
    if not isinstance(found, Mapping | list | tuple):
        yield label, found
        return
    for key, each in found.items() if isinstance(found, Mapping) else enumerate(found):
        yield from _rows(f"{label}[{', '.join(key) if isinstance(key, tuple) else key}]", each)


def asked(model: Model, question: str, given: Mapping[str, str]) -> Table | str:
    name = one_of(question.replace("-", "_"), "question", QUESTIONS)
    method, arguments = getattr(model, name), {key: _argument(x) for key, x in given.items()}
    signature = inspect.signature(method)
    arguments = ({"level": None} if "level" in signature.parameters else {}) | arguments
    try:
        signature.bind(**arguments)
    except TypeError as error:
        known = ", ".join(signature.parameters) or "no argument"
        raise InputError(f"{name} takes {known}, each by --with NAME=VALUE: {error}") from None
    found = method(**arguments)
    if isinstance(found, Uncertainty):
        return found.table()
    if isinstance(found, Table):
        return found
    if isinstance(found, str | Derivation | Factored):
        return found.text() if isinstance(found, Derivation) else str(found).rstrip("\n")
    return Table(["quantity", "value"], _rows(name, found))
