"""What goes into a paper: it compiles, and fits the page."""

import shutil
import subprocess

import pytest
import sympy

from relideal import (
    Model,
    Table,
    iid,
    k_out_of_n,
    latex,
    repairable,
    series,
    strip_family,
    tail_symbols,
    tails,
    total,
    unit,
    weibull,
)

NAMES = ["WWWWWWWWWWMMMMMMMMMM_pump#1&2", "a very long name of a valve in the second train", "λ"]


def samples():
    numbers = Model(k_out_of_n([7, 5, 3], 12), iid(["1/7", "2/7", "1/11", "37/77"]))
    symbols = Model(k_out_of_n([3, 2, 2], 3))
    named = Model(k_out_of_n(2, 3, names=NAMES), tails([sympy.Symbol(name) for name in NAMES]))
    repaired = Model(k_out_of_n(2, 3), [repairable(f"lambda_{i}", f"mu_{i}") for i in range(3)])
    aging = Model(k_out_of_n(3, 4), [weibull(scale=f"eta_{i}", shape="beta") for i in range(4)])
    tables = [
        Model(k_out_of_n([3, 2, 2], 3), iid(["1/7", "2/7", "1/11", "37/77"])).bounds_table(),
        *(model.table() for model in (numbers, symbols, named, repaired.steady_state(), aging)),
        named.importance().table(),
        Model(k_out_of_n(4, 8)).table(),
        Table(map(str, range(30)), [[1 / 3] * 30]),
        Table(["n", "2^n"], [(n, 2**n) for n in range(0, 600, 5)]),
    ]
    formulas = [symbols.reliability(1), named.reliability(), aging.reliability()]
    formulas += [repaired.steady_state().availability(), symbols.reliability(1, form="factored")]
    formulas += [
        Model(k_out_of_n(20, 40), iid(["1 - p", "p"])).reliability(),
        sympy.Rational(2, 3) ** 300,
    ]
    formulas += [Model(series("a"), [weibull(scale=1, shape=2)]).mean_time()]  # It holds π.
    long_names = k_out_of_n(3, 5, names=[f"feed water pump {i}" for i in range(5)])
    formulas += [k_out_of_n(3, 6).ideal(), long_names.ideal(), k_out_of_n([3, 2, 2], 5)]
    formulas += [k_out_of_n(8, 20).ideal().betti_numbers(), total(unit("a", [0, 1000]))]
    formulas += [strip_family([("a", "b"), ("b", "c")], "all", iid(tails="p")).recurrence()]
    derivations = [
        Model(k_out_of_n(3, 6), tails([0.9123, 0.8234, 0.7345, 0.6456, 0.5567, 0.9678])).explain(),
        Model(long_names, tail_symbols(named=True)).explain(),
    ]
    assert tables[0].latex(fit=True).startswith(r"\noindent\begin{tabular}")
    printed = [table.latex(fit=True) for table in tables] + [tables[0].latex(30, fit=True)]
    printed += [derivation.latex() for derivation in derivations]
    return printed + [rf"\[{latex(formula)}\]" for formula in formulas]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_nothing_overflows_the_page(tmp_path):
    preamble = r"\documentclass{article}\usepackage{amsmath,booktabs}\begin{document}"
    (tmp_path / "page.tex").write_text(
        "\n\n".join([preamble, *samples(), r"\end{document}"]), "utf-8"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "page.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert [line for line in done.stdout.splitlines() if "Overfull" in line] == []


def test_polynomials_rise_and_start_with_a_positive_term():
    p = sympy.Symbol("p")
    assert latex(Model(k_out_of_n(2, 3), tails("p")).reliability()) == "3 p^{2} - 2 p^{3}"
    assert latex(p**2 - 1) == "p^{2} - 1"


@pytest.mark.parametrize("constant", [sympy.pi, sympy.I, sympy.oo, -sympy.oo, sympy.EulerGamma])
def test_constants_have_their_usual_signs(constant):
    assert latex(constant) == sympy.latex(constant)


def test_a_long_fraction_is_a_marked_decimal_and_labels_are_mathematics():
    written = Table(["level", "value"], [("R_1", sympy.Rational(2, 3) ** 30)]).latex(fit=True)
    assert r"$R_{1}$" in written
    assert r"\approx 5.21510 \times 10^{-6}" in written


def test_pandas_with_digits_has_floats():
    frame = Model(series("a"), tails(["2/3"])).table().to_pandas(digits=3)
    assert [kind.kind for kind in frame.dtypes] == ["i", "f", "f", "f"]
    assert frame["P(φ = j)"].tolist() == [0.333, 0.667]


def test_a_name_in_an_ideal_is_not_read_as_a_formula():
    assert repr(series("s-m#2", "pump").ideal()) == "<`s-m#2`*pump>"


@pytest.mark.parametrize(
    ("name", "typeset"),
    [
        ("P_1_12", "P_{1,12}"),
        ("x7", "x_{7}"),
        ("lambda_A", r"\lambda_{A}"),
        ("μ_pump_2", r"\mu_{{\text{pump}},2}"),
        ("p_a_b_c", "p_{a_{b_{c}}}"),
        ("rate_1", r"{\text{rate}{\_}\text{1}}"),
    ],
)
def test_a_letter_with_a_subscript_is_mathematics(name, typeset):
    assert latex(sympy.Symbol(name)) == typeset
