"""What `relideal design` finds: the file's [design] table, solved."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from ...algebra.support.errors import InputError, brief, inside
from ...systems.system import System
from ..design.allocation import allocate, trade_off
from ..design.assignment import assign
from ..design.designs import Design
from ..design.options import option
from ..display.tables import Table
from ..laws.in_time import STEADY
from ..loading import load
from ..model import Model
from ..model_files.design_keys import read_design
from ..model_files.documents import read_document


def designs_table(options: Namespace) -> tuple[Table, Model]:
    """Also the model of the file."""
    if options.set or options.held or options.floats or len(options.model) > 1:
        raise InputError("design takes one model file, and no --set, --given or --floats")
    (path,) = map(Path, options.model)
    model = load(path, top=options.top)
    document = read_document(path) if path.suffix.lower() in (".toml", ".json") else {}
    with inside(path):
        if "design" not in document:
            raise InputError("the file has no [design] table")
        for key in document.keys() - {"format", "title", "system", "design"}:
            raise InputError(f"a design does not use {brief(key)}: give laws in [design.others]")
        with inside("[design]"):
            keys = read_design(document["design"])
            if options.steady_state or options.at is not None:
                keys["t"] = STEADY if options.steady_state else options.at
            return _solved(model.system, keys, options.trade_off), model


def _solved(system: System, keys: dict[str, Any], resource: str | None) -> Table:
    if "laws" in keys:
        if resource is not None:
            raise InputError("--trade-off needs options, and not laws to arrange")
        return _of_one(assign(system, **keys))
    keys["options"] = {x: [option(**own) for own in each] for x, each in keys["options"].items()}
    if resource is None:
        return _of_one(allocate(system, **keys))
    if keys.keys() & {"target", "minimize"}:
        raise InputError("--trade-off takes no target")
    front = trade_off(system, resource=resource, **keys)
    rows = [
        (*x.used.values(), x.reliability, *(parts for _, parts in x.table().rows)) for x in front
    ]
    notes = [] if all(design.proven for design in front) else ["Not proven best."]
    return Table([*front[0].used, "reliability", *front[0].counts], rows, notes)


def _of_one(design: Design) -> Table:
    table = design.table()
    rows = [*table.rows, *design.used.items(), ("reliability", design.reliability)]
    return Table(["of", "design"], rows, table.notes[-1:])
