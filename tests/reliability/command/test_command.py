import json
import subprocess
import sys
from pathlib import Path

import pytest

import relideal
from relideal.reliability.command import main

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.chdir(EXAMPLES)

    def run(line, code=0):
        assert main(line.split()) == code
        out, err = capsys.readouterr()
        assert not (out if code else err)
        return err if code else out

    return run


def test_solve(run):
    assert "1  8/125 = 0.064" in run("solve huang-8.toml")
    answer = json.loads(run("solve huang-8.toml --json"))
    assert answer["distribution"] == ["11/100", "8/125", "43/100", "99/250"]
    assert answer["reliability"] == ["89/100", "413/500", "99/250"]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.[tx]*ml")), ids=lambda path: path.name)
def test_every_example_solves(run, path):
    assert "P(φ" in run(f"solve {path.name}")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("solve bridge.toml", "P(φ = 0) = 2*q**5 - 5*q**4 + 2*q**3 + 2*q**2"),
        ("solve bridge.toml --set q=1/10 --digits 3 --format csv", "1,0.978,0.978,0.0215"),
        ("solve bridge.toml --set q=1e-50 --floats", "2e-100"),
        ("solve pumps-in-time.toml --mean-time", "5/(6*lambda)"),
        (
            "solve bridge.toml --set q=1e-5",
            "P(φ = 1) = 4999999998999990000249999/5000000000000000000000000",
        ),
        ("solve cooling.xml", "top event no-cooling: "),
        ("ideal huang-8.toml --level 1", "minimal cuts (6):\n  (0, 1, 3)"),
        ("ideal huang-8.toml --level 3 --json", '"generators": ["x1**3*x2**3"'),
        ("ideal bridge.toml --format singular", "ideal I ="),
        ("bounds natvig-table-1.toml", "E[φ]"),
        ("bounds boulahia-1.toml --level 1 --json", "not declared `associated`"),
        ("importance huang-8.toml --level 2 --measure criticality --format latex", r"\toprule"),
        ("explain huang-8.toml --level 1 --format markdown", r"\frac{89}{100}"),
        ("cuts cooling.xml --max-order 1", "    2      4\n{tank}"),
    ],
)
def test_reports(run, line, expected):
    assert expected in run(line)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve nothing.toml", "no such file"),
        ("solve bridge.toml --set p=1", "unknown symbol 'p'"),
        ("solve bridge.toml --set q", "NAME=VALUE"),
        ("solve bridge.toml --set q=2", "negative"),
        ("solve bridge.toml --floats", "--set"),
        ("ideal huang-8.toml --level 4", "1..3"),
        ("ideal huang-8.toml", "which level"),
        ("ideal huang-8.toml --level 1 --json --max-terms 2", "--max-terms"),
    ],
)
def test_one_line_of_error(run, line, words):
    (message,) = run(line, code=1).splitlines()
    assert message.startswith("relideal: ")
    assert words in message


def test_a_huge_ideal_is_counted_and_not_listed(run, tmp_path):
    (tmp_path / "m.toml").write_text('system = {type = "k-out-of-n", n = 100, k = 50}')
    assert "minimal paths (100891344545564193334812497256):\n  not listed" in run(
        f"ideal {tmp_path}/m.toml"
    )


def test_ctrl_c(run, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("relideal.reliability.command.reports.load_with_remarks", interrupted)
    assert run("solve huang-8.toml", code=130) == "relideal: stopped\n"


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_import_nothing_heavy(flag, tmp_path):
    command = [sys.executable, "-X", "importtime", Path(sys.executable).with_name("relideal"), flag]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=tmp_path)
    assert "relideal" in done.stdout
    assert "sympy" not in done.stderr
    assert "numpy" not in done.stderr


def test_check_shows_what_was_read_and_skipped(tmp_path, capsys):
    (tmp_path / "e.csv").write_text("Our links\n\nfrom,to\ns,Bergen\nbergen,t\ns,t # direct")
    (tmp_path / "t.csv").write_text(
        "name,q,notes\ns-Bergen,0.1,old\nbergen-t,0.2,\ns-t,0.3,\nSource: us"
    )
    (tmp_path / "m.toml").write_text(
        'system = {type = "network", file = "e.csv", terminals = "all"}\ncomponents.file = "t.csv"'
    )
    assert main(["check", str(tmp_path / "m.toml")]) == 0
    shown, warned = capsys.readouterr()
    assert "bergen-t   1/5 = 0.2" in shown
    assert "4 nodes and 3 edges" in shown
    for skipped in (
        "line 1, 'Our links'",
        "end of line 6",
        "line 5, 'Source: us'",
        "column 'notes'",
    ):
        assert skipped in shown
    assert warned == "relideal: warning: e.csv: 'Bergen' and 'bergen' are read as two nodes\n"


def test_any_question_by_its_name(run):
    def values(line):
        return [row["value"] for row in json.loads(run(f"ask {line} --json --digits 4"))["rows"]]

    assert values("reliability huang-8.toml --with level=1") == ["0.8900"]
    assert values("bounds bridge.toml --set q=0.1 --with method=min-max") == ["0.8100", "0.9900"]
    assert values("availability huang-8.toml --with demand=1:1,3:1") == ["0.6430"]
    assert len(values("interval-bounds repaired-pumps.toml --floats --with t=1,2")) == 4
    assert "def unreliability(q)" in run("ask to_code bridge.toml --with unreliability=true")
    assert "did you mean 'life'" in run("ask lif bridge.toml", 1)
    assert "life takes level, failed" in run("ask life bridge.toml", 1)
    assert "unknown question" in run("ask save bridge.toml --with path=m.toml", 1)


@pytest.mark.parametrize("instant", ["--at 1", "--set t=1"])
def test_the_instant_comes_before_a_common_cause_that_needs_it(run, tmp_path, instant):
    (tmp_path / "m.toml").write_text("""
        system = {type = "k-out-of-n", n = 2, k = 1}
        common_causes = [{names = ["x1", "x2"], beta = 0.1}]
        components.iid = {law = "weibull", scale = 1, shape = 2}""")
    assert "0.63359" in run(f"solve {tmp_path / 'm.toml'} {instant} --digits 5")


def test_a_steady_state_that_has_no_frequency(run, tmp_path):
    (tmp_path / "m.toml").write_text("""
        system = {type = "fault-tree", gates.top = {xor = ["a", "b"]}}
        components.iid = {law = "repairable", failure = 1, repair = 9}""")
    assert "top event top: 9/50" in run(f"solve {tmp_path / 'm.toml'} --steady-state")


def test_short_cut_sets_where_all_cannot_be_counted(capsys, monkeypatch):
    def refuse(_):
        raise relideal.LimitError("too large")

    monkeypatch.setattr(relideal.FaultTree, "cut_set_counts", refuse)
    tree = str(EXAMPLES / "cooling.xml")
    assert main(["cuts", tree, "--max-order", "1"]) == 0
    assert "1 minimal cut sets of no-cooling up to order 1" in capsys.readouterr().out
    assert main(["cuts", tree]) == 1
