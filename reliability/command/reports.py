"""What each command prints."""

import json
from argparse import Namespace
from collections import Counter
from collections.abc import Callable
from typing import Any

from ...algebra import InputError, LimitError, limits
from ...algebra.support.decimals import decimal
from ...algebra.support.errors import brief
from ...algebra.support.progress import Progress
from ...algebra.typesetting.notation import digits, printable, text
from ...systems import FaultTree
from ...systems.system import structure_of, summary_of
from ..display.formulas import is_constant, is_long_number, read_digits
from ..display.tables import Table, readable
from ..loading import Options, load_with_remarks
from ..measures.summaries import other_scale
from ..model import Model, has_repair, with_system
from .designing import designs_table
from .questions import asked

_LISTED = 2000  # A terminal is no place for more; --max-items and --max-terms raise it.


def _named(settings: list[str], flag: str) -> dict[str, str]:
    values = {}
    for setting in settings:
        name, sign, value = (part.strip() for part in setting.rpartition("="))
        if not (name and sign and value) or name in values:
            raise InputError(f"{flag} takes NAME=VALUE, once for each name: not {brief(setting)}")
        values[name] = value
    return values


def report(options: Namespace) -> str:
    values = _named(options.set, "--set")
    read_digits(getattr(options, "digits", None))
    sizes = {
        "megabytes": options.max_megabytes,
        "items": options.max_items,
        "terms": options.max_terms,
    }
    with limits(**sizes), Progress(f"relideal {options.command}"):
        if options.command == "design":
            return _table(*designs_table(options), options)
        unranked = options.command == "cuts" and not _ranks(options)
        untouched = (
            not values and not options.held and options.at is None and not options.steady_state
        )
        tree = options.top, options.mission_time
        model, remarks = load_with_remarks(
            options.model,
            Options(not options.floats, values, *tree, options.at, unranked and untouched),
        )
        if options.steady_state:
            model = model.steady_state()
        if options.held:
            model = _given(model, options)
        if options.command == "check":
            return _check(model, remarks, options)
        return _COMMANDS[options.command](model, options)


def _given(model: Model, options: Namespace) -> Model:
    """What lists paths and cuts holds the components in the system too."""
    written = _named(options.held, "--given").items()
    states: dict[str, Any] = {x: int(a) if a.isdecimal() and len(a) < 9 else a for x, a in written}
    held = model.given(states)
    lists_sets = options.command in ("ideal", "cuts")
    return with_system(held, model.system.given(states)) if lists_sets else held


def _string(value: Any, options: Namespace) -> str:
    places = getattr(options, "digits", None)
    return decimal(value, places) if places and is_constant(value) else text(value)


def _table(table: Table, model: Model, options: Namespace, *after: str) -> str:
    if options.json:
        rows = [
            {
                key: v if isinstance(v, int | str) else _string(v, options)
                for key, v in zip(table.columns, row, strict=True)
            }
            for row in table.rows
        ]
        return json.dumps({"rows": rows, "notes": table.notes})
    if options.format != "text":
        return str(getattr(table, options.format)(options.digits)).rstrip("\n")
    body = table.text(options.digits) if options.digits or _has_formulas(model) else str(table)
    return "\n".join([*_title(model), body, *after])


def _title(model: Model) -> list[str]:
    return [printable(model.title)] if model.title else []


def _has_formulas(model: Model) -> bool:
    return model.exact and bool(model.symbols)


def _check(model: Model, remarks: list[str], options: Namespace) -> str:
    system, law = model.system, model.components()
    size = f"{summary_of(system)}: {structure_of(system).description()}"
    return _table(Table(law.columns, law.rows, [*law.notes, size, *remarks]), model, options)


def _delivered(model: Model, given: list[str] | None) -> dict[str, Any]:
    found = {}
    if given or other_scale(structure_of(model.system)) is not None:
        found["expected_performance"] = model.expected_performance()
    if given:
        pairs = [each.partition("=") for each in given]
        demand = {amount.strip(): weight or "1" for amount, _, weight in pairs}
        if len(demand) < len(pairs) or len({sign for _, sign, _ in pairs}) > 1:
            raise InputError("give each --demand once, and a weight for all of them or for none")
        found["availability"] = model.availability(demand=demand)
        found["expected_deficiency"] = model.expected_deficiency(demand)
    return found


def _cycles(model: Model) -> dict[str, list[Any]]:
    """What the steady state adds, if the model has it."""
    calls = model.frequency, model.mean_up_time, model.mean_down_time
    levels = range(1, model.system.max_level + 1)
    try:
        return {call.__name__: list(map(call, levels)) for call in calls}
    except LimitError:
        raise
    except InputError:
        return {}


def _uncertainty(model: Model, options: Namespace) -> Table:
    """Of a fault tree's top event, and of any other system's reliability."""
    if options.demand:
        raise InputError("--uncertainty takes no --demand: use `relideal ask uncertainty`")
    usual = "availability" if has_repair(model) else "reliability"
    usual = f"un{usual}" if isinstance(model.system, FaultTree) else usual
    quantity, levels = (
        "mean_time" if options.mean_time else usual,
        range(1, model.system.max_level + 1),
    )
    tables = [model.uncertainty(level=level, quantity=quantity).table() for level in levels]
    rows = [
        (level, *row) for level, table in zip(levels, tables, strict=True) for row in table.rows
    ]
    return Table(["level", *tables[0].columns], rows, tables[0].notes)


def _solve(model: Model, options: Namespace) -> str:
    levels, system = range(1, model.system.max_level + 1), model.system
    if options.uncertainty:
        return _table(_uncertainty(model, options), model, options)
    if options.mean_time:
        return _table(
            Table(["level", "mean time"], [(j, model.mean_time(j)) for j in levels]), model, options
        )
    table, mean = model.table(), model.expected_state()
    cycles = _cycles(model) if options.steady_state else {}
    delivered = _delivered(model, options.demand)
    if options.json:
        columns = [[_string(row[i], options) for row in table.rows] for i in (1, 2, 3)]
        answers = {
            "distribution": columns[0],
            "reliability": columns[1][1:],
            "unreliability": columns[2][1:],
        }
        rest = {key: [_string(x, options) for x in each] for key, each in cycles.items()}
        if "performance" in table.columns:
            rest["performances"] = [text(row[-1]) for row in table.rows]
        of_demand = {key: _string(value, options) for key, value in delivered.items()}
        return json.dumps(
            {**answers, "expected_state": _string(mean, options), **rest, **of_demand}
        )

    def shown(value: Any) -> str:
        return (
            _string(value, options)
            if options.digits or _has_formulas(model)
            else readable(value, False)
        )

    if isinstance(system, FaultTree):
        last = f"top event {printable(system.top)}: {shown(table.rows[0][1])}"
    else:
        last = f"expected state: {shown(mean)}"
    more = [
        printable(f"{key.replace('_', ' ')} of level {j}: {shown(value)}")
        for key, each in cycles.items()
        for j, value in enumerate(each, 1)
    ]
    more += [printable(f"{key.replace('_', ' ')}: {shown(x)}") for key, x in delivered.items()]
    if _has_formulas(model) and options.format == "text":  # Too wide for columns.
        lines = [f"P(φ = {j}) = {printable(text(value))}" for j, value, *_ in table.rows]
        lines += [f"P(φ ≥ {j}) = {printable(text(value))}" for j, _, value, *_ in table.rows[1:]]
        if "performance" in table.columns:
            lines.append(f"performances: {', '.join(text(row[-1]) for row in table.rows)}")
        return "\n".join([*_title(model), *lines, printable(last), *more])
    long = [
        (j, value) for j, value, *_ in table.rows if is_long_number(value) and not options.digits
    ]
    exactly = [f"P(φ = {j}) = {text(value)}" for j, value in long]
    return _table(table, model, options, *exactly, last, *more)


def _ideal(model: Model, options: Namespace) -> str:
    system, level = model.system, structure_of(model.system).read_level(options.level)
    ideal = system.ideal(level)
    if options.format != "text":
        return str(getattr(ideal, f"to_{options.format}")()).rstrip("\n")
    if options.json:
        answers = {
            "names": system.names,
            "generators": list(map(text, ideal.monomials())),
            "numerator": text(ideal.hilbert_numerator()),
        }
        return json.dumps(
            {**answers, "paths": system.minimal_paths(level), "cuts": system.minimal_cuts(level)}
        )

    names = printable(", ".join(system.names))

    def part(heading: str, items: Callable[[], list[Any]]) -> str:
        try:
            with limits(items=options.max_items or _LISTED, terms=options.max_terms or _LISTED):
                lines = list(map(text, items()))
        except LimitError as error:
            lines = [f"not listed: {error}"]
        return "\n  ".join([f"{heading}:", *map(printable, lines)])

    return "\n".join(
        [
            f"level {level} of {system.max_level}; components: {names}",
            part("minimal generators", ideal.monomials),
            part("Hilbert numerator", lambda: [ideal.hilbert_numerator()]),
            part(
                f"minimal paths ({digits(system.path_count(level))})",
                lambda: list(map(str, system.minimal_paths(level))),
            ),
            part(
                f"minimal cuts ({digits(system.cut_count(level))})",
                lambda: list(map(str, system.minimal_cuts(level))),
            ),
        ]
    )


def _bounds(model: Model, options: Namespace) -> str:
    return _table(model.bounds_table(options.level, options.order), model, options)


def _importance(model: Model, options: Namespace) -> str:
    measures = list(dict.fromkeys(options.measure or ["birnbaum"]))
    levels = range(1, model.system.max_level + 1) if options.level is None else [options.level]
    rows = []
    for level in levels:
        found = [model.importance(level, measure) for measure in measures]
        rows += [(level, name, *(each[name] for each in found)) for name in model.system.names]
    return _table(Table(["level", "component", *measures], rows), model, options)


def _explain(model: Model, options: Namespace) -> str:
    return str(getattr(model.explain(options.level), options.format)())


def _ranks(options: Namespace) -> bool:
    return options.likeliest is not None or options.cutoff is not None


def _cuts(model: Model, options: Namespace) -> str:
    tree = model.system
    if not isinstance(tree, FaultTree):
        raise InputError("`cuts` is for fault trees; `relideal ideal` shows any system's cuts")
    is_whole = True
    try:
        counts = tree.cut_set_counts()
    except LimitError:
        if options.max_order is None:
            raise
        is_whole, counts = False, Counter(map(len, tree.cut_sets(options.max_order)))
    chances = {}
    if _ranks(options):
        chances = model.likeliest_cut_sets(
            options.likeliest, cutoff=options.cutoff, max_order=options.max_order
        )
        sets = list(chances)
    else:
        sets = [] if options.max_order is None else tree.cut_sets(options.max_order)
    if options.json:
        by_order = {order: digits(count) for order, count in counts.items()}
        found = {"count": digits(sum(counts.values())), "by_order": by_order, "cut_sets": sets}
        found |= {} if is_whole else {"up_to_order": options.max_order}
        if _ranks(options):
            found["probabilities"] = list(map(text, chances.values()))
        return json.dumps(found)
    heading = f"{digits(sum(counts.values()))} minimal cut sets of {printable(tree.top)}"
    heading += (
        "" if is_whole else f" up to order {options.max_order}; to count all needs more memory"
    )
    listed = [printable("{" + ", ".join(each) + "}") for each in sets]
    if chances:
        ranked = zip(chances.values(), listed, strict=True)
        listed = [f"{decimal(chance, 6):<12} {each}" for chance, each in ranked]
    return "\n".join([heading, str(Table(["order", "count"], counts.items())), *listed])


def _ask(model: Model, options: Namespace) -> str:
    found = asked(model, options.question, _named(options.given, "--with"))
    return _table(found, model, options) if isinstance(found, Table) else found


_COMMANDS = {
    "ask": _ask,
    "solve": _solve,
    "ideal": _ideal,
    "bounds": _bounds,
    "importance": _importance,
    "explain": _explain,
    "cuts": _cuts,
}
