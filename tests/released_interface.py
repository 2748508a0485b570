"""The public interface as plain data: names, parameters, members and flags.

At a release, `python tests/released_interface.py > tests/released/COMMIT.json` records it.
"""

import argparse
import inspect
import json
from unittest import mock

from relideal import algebra, reliability, systems
from relideal.reliability import command

OPERATORS = "add and mul le lt eq hash contains getitem iter len"
DISPLAYS = ["_repr_html_", "_repr_latex_", "_repr_markdown_"]
SPECIAL = [f"__{name}__" for name in OPERATORS.split()] + DISPLAYS


def parameters(function):
    """[name, kind, default] for each; the default is None where one must be given."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def members(item):
    """For each public member, its parameters, or None if it is no Python method."""
    special = [name for name in SPECIAL if getattr(item, name, None) is not None]
    found = dict.fromkeys(special)
    for name in dir(item):
        if not name.startswith("_"):
            member = getattr(item, name)
            found[name] = parameters(member) if inspect.ismethod(member) else None
    return found


def results():
    """One of each kind of object that a public call returns."""
    r, s = reliability, systems
    ideal, system = algebra.MonomialIdeal([(1, 0), (0, 1)]), s.k_out_of_n(2, 3)
    model, family = r.Model(system, r.iid([0.5, 0.5])), r.k_out_of_n_family(1, r.iid([0.5, 0.5]))
    interval = r.Model(s.series("a"), r.over_interval([0.9], [0.05]))
    return {
        "ideal": ideal,
        "ideal.betti_numbers()": ideal.betti_numbers(),
        "ideal.factored_numerator()": ideal.factored_numerator(),
        "ideal.hilbert_terms()": ideal.hilbert_terms(),
        "ideal.mayer_vietoris_tree()": ideal.mayer_vietoris_tree(),
        "a node of the tree": next(iter(ideal.mayer_vietoris_tree())),
        "system": system,
        "system.classify()": system.classify(),
        "network": s.network([("s", "t")], ["s", "t"]),
        "flow_network": s.flow_network([("s", "t")], "s", "t", capacities=[0, 1]),
        "fault_tree": s.fault_tree({"top": "a"}),
        "model": model,
        "model.bounds()": model.bounds(1, "min-max"),
        "model.distribution()": model.distribution(),
        "model.explain()": model.explain(),
        "model.importance()": model.importance(),
        "model.interval_bounds()": interval.interval_bounds(),
        "model.sweep()": r.Model(system, r.iid(["1 - p", "p"])).sweep(p=[0.5]),
        "model.table()": model.table(),
        "a law in time": r.exponential(1),
        "compare()": r.compare(system, system),
        "family": family,
        "family.recurrence()": family.recurrence(),
    }


def flags():
    """For each command, its flags with their choices and defaults."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        try:
            command.main([])
        except SystemExit:
            parser = parse.call_args.args[0]
    (commands,) = (each.choices for each in parser._actions if each.dest == "command")
    return {
        name: {
            flag: {"choices": list(action.choices or ()), "default": action.default}
            for action in each._actions
            for flag in action.option_strings
        }
        for name, each in {"": parser, **commands}.items()
    }


def interface():
    names = {}
    for package in (algebra, systems, reliability):
        for name in package.__all__:
            item = getattr(package, name)
            is_error = inspect.isclass(item) and issubclass(item, Exception)
            names[f"{package.__name__}.{name}"] = None if is_error else parameters(item)
    returned = {
        f"{kind}: {name}": signature
        for kind, item in results().items()
        for name, signature in members(item).items()
    }
    options = {
        f"{name} {flag}".strip(): details
        for name, each in flags().items()
        for flag, details in each.items()
    }
    return {"calls": names | returned, "flags": options}


if __name__ == "__main__":
    sections = (
        f'"{section}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for section, entries in interface().items()
    )
    print("{" + ",\n".join(sections) + "}")
