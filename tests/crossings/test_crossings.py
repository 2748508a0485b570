"""Every measure, with every kind of law and of system, in every mode: right, or refused as the
manual says. `make crossings` runs it.
"""

import json
import random
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pytest
import sympy
from cases import GATES, KINDS
from definitions import QUESTIONS, TIME, Oracle, Z
from released_interface import flags

import relideal as r
from relideal.reliability.command import main
from relideal.reliability.measures.needs import MEASURES

PAGE = (Path(__file__).parents[2] / "docs/refusals.md").read_text("utf-8")
X = sympy.Symbol("x")
MODES = ["exact", "symbols", "floats", "sweep", "saved", "code", "command"]


class Cell:
    """One measure of one model. Each mode is a method."""

    def __init__(self, measure, law, system, folder, capsys):
        self.question, self.kind, self.system = QUESTIONS[measure], KINDS[law], system
        self.folder, self.capsys, self.arguments = (
            folder,
            capsys,
            dict(QUESTIONS[measure].arguments),
        )
        self.x = sympy.Rational(random.Random(f"{measure} {law} {system}").randrange(5, 15, 2), 16)
        if law == "interval" and measure == "interval_bounds":
            del self.arguments["t"]

    def has(self, mode):
        """A file of Open-PSA's holds no symbol."""
        return {
            "symbols": self.kind is not KINDS["Open-PSA"],
            "sweep": hasattr(r.Sweep, self.question.method),
            "code": self.question is QUESTIONS["availability"],
        }.get(mode, True)

    def model(self, x, exact):
        return self.kind.model(self.system, x, self.folder, exact)

    def instant(self, model):
        return {"t": TIME} if self.question.at_instant and "t" in map(str, model.symbols) else {}

    def ask(self, model):
        return getattr(model, self.question.method)(**self.arguments)

    def at_instant(self, model):
        return self.ask(model.subs(self.instant(model)) if self.instant(model) else model)

    def exact(self):
        return self.at_instant(self.model(self.x, True))

    def floats(self):
        return self.at_instant(self.model(self.x, False))

    def symbols(self):
        return self.ask(self.model(X, True))

    def sweep(self):
        model = self.model(X if self.has("symbols") else self.x, False)
        points = {"x": [0.25, float(self.x)]} if X in model.symbols else {}
        sweep = model.sweep(points | self.instant(model))
        found = self.ask(sweep)
        found = list(np.moveaxis(found, -1, 0)) if self.question.method == "distribution" else found
        return [np.ravel(each)[-1] for each in flat(found)]

    def saved(self):
        self.model(self.x, True).save(self.folder / "m.toml")
        return self.at_instant(r.load(self.folder / "m.toml"))

    def code(self):
        model, space = self.model(X if self.has("symbols") else self.x, False), {}
        exec(model.to_code(1, name="f", unreliability=True), space)  # noqa: S102
        return space["f"](*({"x": float(self.x), "t": TIME}[each.name] for each in model.symbols))

    def command(self):
        model = self.model(self.x, False)
        model.save(self.folder / "m.json")
        line = ["ask", self.question.method, str(self.folder / "m.json"), "--floats", "--json"]
        line += ["--at", str(TIME)] if self.instant(model) else []
        for name, value in self.arguments.items():
            line += ["--with", f"{name}={'1:z' if isinstance(value, dict) else value}"]
        code, (out, err) = main(line), self.capsys.readouterr()
        if code:
            raise r.InputError(err)
        return [row["value"] for row in json.loads(out)["rows"]] if out[0] == "{" else out

    def number(self, found):
        if isinstance(found, r.Derivation) or "The answer" in str(found)[-3000:]:
            answer = str(found).partition("The answer")[2].partition("1 - R")[0]
            found = " ".join(re.split("[=≈]", answer)[-1].split())
        if isinstance(found, str):
            found = sympy.sympify(found.replace("inf", "oo"))
        values = {"x": self.x, "t": sympy.Rational(TIME), "z": Z}
        return float(found.subs(values) if isinstance(found, sympy.Expr) else found)


def flat(found):
    if not isinstance(found, Mapping | list | tuple):
        return [found]
    return [
        x for each in (found.values() if isinstance(found, Mapping) else found) for x in flat(each)
    ]


def table(heading):
    lines = PAGE.partition(f"| {heading} |")[2].partition("\n\n")[0].splitlines()[2:]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


def meant(cell, everything):
    """The names in a cell of the manual's table. A group stands for those that it lists."""
    groups = dict(table("Group"))
    names, _, exceptions = cell.replace("`", "").partition(" but ")
    found = set()
    for name in names.split(", "):
        found |= (
            set(everything)
            if name == "all"
            else meant(groups[name], everything)
            if name in groups
            else {name}
        )
    assert found <= set(everything), cell
    return found - (meant(exceptions, everything) if exceptions else set())


LABELS = {
    measure: {"demand_met": "demand", "mean_stay": "mean up and down times"}.get(
        measure, question.arguments.get("measure", measure)
    )
    for measure, question in QUESTIONS.items()
}
REFUSED = [
    list(map(meant, row, (LABELS.values(), KINDS, GATES, MODES))) for row in table("Measures")
]
CALLS = {name for door in (r, r.Model, r.Sweep, r.System) for name in dir(door)} | {"max"}
FLAGS = {flag for each in flags().values() for flag in each}


def check_advice(message, mode):
    assert (
        set(re.findall(r"(\w+)\((?:\)|\.\.\.|\w+=|0, )", re.sub(r"scipy\.stats\.\w+", "", message)))
        <= CALLS
    )
    assert set(re.findall(r"--[a-z-]+", message)) <= FLAGS
    assert mode in ("exact", "symbols", "saved") or not re.search("exact=False|--floats", message)


def test_every_measure_has_a_definition():
    assert QUESTIONS.keys() == MEASURES.keys()
    assert len(REFUSED) > 10


def test_bad_advice_would_be_noticed():
    for message, mode in (
        ("use sweeps()", "exact"),
        ("use --float", "exact"),
        ("use exact=False", "floats"),
    ):
        with pytest.raises(AssertionError):
            check_advice(message, mode)


@pytest.mark.long
@pytest.mark.parametrize(
    ("law", "system"),
    [(law, system) for law, kind in KINDS.items() for system in GATES if kind.system(system)],
)
@pytest.mark.parametrize("measure", MEASURES)
def test_each_cell_is_right_or_refused(measure, law, system, tmp_path, capsys):
    cell, answers, refusals = Cell(measure, law, system, tmp_path, capsys), {}, {}
    for mode in filter(cell.has, MODES):
        try:
            answers[mode] = list(
                map(cell.number, flat(getattr(cell, mode)())[: cell.question.first])
            )
        except r.InputError as error:
            refusals[mode] = str(error)
            check_advice(str(error), mode)
    if answers:
        value = cell.question.value(
            Oracle(cell.kind.system(system), cell.kind.meaning(float(cell.x)))
        )
        assert answers == dict.fromkeys(
            answers, pytest.approx(flat(value), rel=1e-9, abs=1e-13, nan_ok=True)
        )
    rules = [
        modes
        for *where, modes in REFUSED
        if all(map(set.__contains__, where, (LABELS[measure], law, system)))
    ]
    assert refusals.keys() == set(filter(cell.has, set().union(*rules))), refusals
