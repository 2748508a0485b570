"""The notebooks' exercises accept the right answers, and no others."""

import re
import runpy
from pathlib import Path

import pytest
import sympy

FOLDER = Path(__file__).parents[1] / "notebooks"
EXERCISES = runpy.run_path(str(FOLDER / "exercises.py"))
x, y, r, s = sympy.symbols("x y r s")
ANSWERS = {
    "1a": 1.648,
    "1b": 0.9163,
    "2a": x**2 + y - x**2 * y,
    "2b": 9,
    "3a": 0.1701,
    "3b": 15,
    "4a": 144 / 1024,
    "4b": 5,
    "5a": (True, False),
    "5b": 397 / 300,
    "6a": s * (3 * r - 3 * r**2 + r**3),
    "6b": 0.05,
    "7a": 9,
    "7b": 8,
    "8a": 11000 / 6,
    "8b": 1 / 101**2,
    "9a": 0.96 * 0.81,
    "10a": 504 / 1024,
    "11a": 0.00876**2 - 1.25 * 0.00876**3,
    "11b": sympy.Mul(*sympy.symbols("λ τ")) ** 3 / 4,
    "12a": 6 / 1366,
    "12b": 1,
    "13a": 6,
    "13b": 0.8278,
    "14a": 4,
    "14b": (True, False),
    "15a": 5 / 7,
    "15b": 25 / 36,
}


@pytest.mark.parametrize("name", ANSWERS)
def test_an_answer_is_judged(name, capsys):
    for answer in (ANSWERS[name], 0.123, ...):
        EXERCISES["check"](name, answer)
    verdicts = [line.split()[1] for line in capsys.readouterr().out.splitlines()]
    assert verdicts == ["right.", "not", "put"]


def test_every_exercise_has_a_solution():
    text = "".join(path.read_text("utf-8") for path in FOLDER.glob("*.ipynb"))
    assert sorted(re.findall(r'check\(\\"(\w+)', text)) == sorted(ANSWERS)
