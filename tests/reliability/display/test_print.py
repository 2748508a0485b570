"""What goes into a paper: it compiles, and fits the page."""

import pickle
import random
import re
import shutil
import subprocess
from functools import cache

import pytest
import sympy
from latex_reader import value_of
from strategies import random_formula

from relideal import (
    Model,
    Table,
    compare,
    consecutive,
    consecutive_family,
    exponential,
    iid,
    k_out_of_n,
    k_out_of_n_family,
    latex,
    lognormal,
    network,
    parallel,
    repairable,
    series,
    standby,
    strip_family,
    tail_symbols,
    tails,
    total,
    transitions,
    uniform,
    unit,
    weibull,
)
from relideal.algebra.typesetting.widths import width

NAMES = ["WWWWWWWWWWMMMMMMMMMM_pump#1&2", "a very long name of a valve in the second train", "λ"]


LONG_NAME = "a very long name of a valve in the second train of the feed water system of unit two"
CYCLE = {(3, 2): 1, (2, 1): 2, (1, 0): "lambda", (0, 3): 7}
BRIDGE = network([("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t")], ["s", "t"])
QP, PAIR, VOTE = iid(["q", "p"]), k_out_of_n(1, 2), k_out_of_n(2, 3)
needs_pdflatex = pytest.mark.skipif(
    not shutil.which("pdflatex"), reason="pdflatex is not installed"
)


@cache
def closed_forms():
    unlike = Model(VOTE, [repairable(f"lambda_{i}", "mu") for i in (1, 2, 3)])
    many = Model(k_out_of_n(14, 14), [repairable(f"lambda_{i}", "mu") for i in range(14)])
    return [
        consecutive_family(2, QP).formula(),
        consecutive_family(4, QP, "G").formula(),
        consecutive_family(3, QP).formula().diff("p"),
        consecutive_family(3, QP).formula(form="sum"),
        consecutive_family(3, iid([0.1, 0.9]), circular=True).formula(),
        consecutive_family([2, 3], iid(["a", "b", "c"])).formula(1),
        strip_family([(0, 1)], [0, 1], iid(tails="p")).formula(),
        strip_family([(0, 1), (1, 2)], "all", iid(tails="p")).formula(),
        strip_family([(0, 1), (1, 2)], "all", iid(tails="p")).generating_function(),
        unlike.mean_time(),
        unlike.survival(),
        unlike.availability(),
        many.steady_state().availability(),
        Model(BRIDGE, [exponential(f"lambda_{i}") for i in range(5)]).hazard(),
        Model(BRIDGE, iid(weibull(scale=8760, shape=2.137))).hazard(),
        Model(BRIDGE, iid(weibull(scale="eta", shape="beta"))).life(failed=0.1),
        Model(VOTE, [lognormal(mu=f"mu_{i}", sigma="sigma") for i in range(3)]).hazard(),
        Model(VOTE, [uniform(0, x) for x in "abc"]).mean_time(),
        Model(BRIDGE).bounds(1, "path-cut").upper,
        Model(BRIDGE).bounds(1, "inclusion-exclusion").lower,
        Model(k_out_of_n(3, 6)).bounds(1, "min-max").lower,
        Model(BRIDGE).importance(1, "criticality")["a-b"],
        Model(series([parallel(f"a{i}", f"b{i}") for i in range(6)])).reliability(form="modular"),
    ]


def compiled(body, folder):
    preamble = r"\documentclass{article}\usepackage{amsmath,booktabs}\begin{document}"
    (folder / "page.tex").write_text("\n\n".join([preamble, *body, r"\end{document}"]), "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "page.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    return done.stdout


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
    formulas += closed_forms()
    formulas += [series(LONG_NAME, "b").ideal(), sympy.Symbol(LONG_NAME) * sympy.Symbol("p")]
    formulas += [k_out_of_n([1, 2], 2, names=[LONG_NAME, "b"]).classify()]
    derivations = [
        Model(k_out_of_n([1, 2, 2], 2), iid(transitions(CYCLE))).explain(1),
        Model(k_out_of_n(3, 6), tails([0.9123, 0.8234, 0.7345, 0.6456, 0.5567, 0.9678])).explain(),
        Model(long_names, tail_symbols(named=True)).explain(),
    ]
    assert tables[0].latex(fit=True).startswith(r"\noindent\begin{tabular}")
    printed = [table.latex(fit=True) for table in tables] + [tables[0].latex(30, fit=True)]
    printed += [derivation.latex() for derivation in derivations]
    return printed + [rf"\[{latex(formula)}\]" for formula in formulas]


@pytest.mark.long
@needs_pdflatex
def test_nothing_overflows_the_page(tmp_path):
    assert [line for line in compiled(samples(), tmp_path).splitlines() if "Overfull" in line] == []


def lines_of(formula, **options):
    """Without the signs that align them."""
    lines = re.sub(r"\\(begin|end)\{aligned\}", "", latex(formula, **options)).split("\\\\\n")
    return [line.strip().removeprefix("&") for line in lines]


@needs_pdflatex
def test_widths_are_those_of_tex(tmp_path):
    lines = [x for formula in closed_forms() for x in lines_of(formula) if "cases" not in x]
    boxes = [rf"\sbox0{{$\displaystyle {line}$}}\typeout{{WIDTH=\the\wd0}}" for line in lines]
    measured = map(float, re.findall(r"WIDTH=([\d.]+)", compiled(boxes, tmp_path)))
    ratios = [width(x) / true for x, true in zip(lines, measured, strict=True) if true > 100]
    assert len(ratios) > 80
    assert 0.98 < min(ratios) < max(ratios) < 1.07


@pytest.mark.long
@pytest.mark.parametrize("columns", [30, 70])
def test_a_line_breaks_only_where_an_author_would(columns):
    starts = r"\\quad \{\}([-+] |\\times )|\\text\{(where|and|over the roots|for) |\\quad [^{]"
    for formula in closed_forms():
        lines = lines_of(formula, width=columns)
        if r"\max\{" not in lines[0]:
            assert [line for line in lines[1:] if not re.match(starts, line)] == []
        assert [x for x in lines if x.count("(") != x.count(")")] == []
        assert not re.search(r"\*\*|Root|Lambda\(|Piecewise|\\_", " ".join(lines))


@pytest.mark.parametrize(
    ("make", "page"),
    [
        (
            lambda: consecutive_family(2, QP).formula(),
            r"\frac{1}{2} \left(1 + \frac{p + 2 q}{s}\right) \left(\frac{p + s}{2}\right)^{n} "
            r"+ \frac{1}{2} \left(1 - \frac{p + 2 q}{s}\right) \left(\frac{p - s}{2}\right)^{n}, | "
            r"\text{where } s = \sqrt{p^{2} + 4 p q}",
        ),
        (
            lambda: consecutive_family(3, iid(tails=0.9)).formula(),
            r"\sum_{x} \left(\frac{1}{99} + \frac{5 x}{33} + \frac{250 x^{2}}{297}\right) x^{n}, "
            r"\quad \text{over the roots } x \text{ of } 1000 x^{3} - 900 x^{2} - 90 x - 9",
        ),
        (
            lambda: k_out_of_n_family(3, iid(tails="p")).formula(),
            r"1 - (1 - p)^{n} - n p (1 - p)^{n - 1} - {\binom{n}{2}} p^{2} (1 - p)^{n - 2}",
        ),
        (
            lambda: Model(series("a"), [standby(["lambda_1", "lambda_2"], switch="s")]).mean_time(),
            r"\frac{1}{\lambda_{1}} + \frac{s}{\lambda_{2}}",
        ),
        (
            lambda: consecutive_family(3, iid(tails=0.5), circular=True).formula(),
            r"\sum_{x} x^{n} \quad \text{for } n \geq 3\text{, and } 1 \text{ otherwise}, \quad "
            r"\text{over the roots } x \text{ of } 8 x^{3} - 4 x^{2} - 2 x - 1",
        ),
        (
            lambda: Model(PAIR, iid(repairable("λ", "μ"))).unavailability(),
            r"\frac{\lambda^{2}}{(\lambda + \mu)^{2}} \left(1 - e^{-(\lambda + \mu) t}\right)^{2}",
        ),
        (
            lambda: Model(series("a"), [weibull(scale=8760, shape=2.137)]).reliability(),
            r"e^{-(t/8760)^{2.137}}",
        ),
        (
            lambda: compare(consecutive(3, 9), k_out_of_n(6, 9)).crossings[0],
            r"p \approx 0.9305963105 \text{, a root of } 56 p^{3} - 18 p^{2} - 21 p - 10",
        ),
    ],
)
def test_the_page_and_jupyter(make, page):
    formula = make()
    assert " | ".join(lines_of(formula)) == page
    assert formula._repr_latex_() == rf"$\displaystyle {latex(formula)}$"


def assert_reads_as(formula, columns):
    names = sorted(map(str, formula.free_symbols))
    point = {x: 7 if x == "n" else sympy.Rational(31 + 3 * i, 101) for i, x in enumerate(names)}
    values = {latex(sympy.Symbol(name)): value for name, value in point.items()}
    read = value_of(latex(formula, width=columns), values)
    assert read == pytest.approx(float(formula.subs(point)), rel=1e-7, abs=1e-12), formula


@pytest.mark.long
@pytest.mark.parametrize("columns", [10, 30, 70])
def test_what_is_printed_has_the_formula_s_value(columns):
    for formula in closed_forms():
        if not re.search(r"Res|cases|sum_\{i", latex(formula)):
            assert_reads_as(formula, columns)
    rng = random.Random(columns)
    for _ in range(30):
        assert_reads_as(random_formula(rng, rng.choice([2, 3, 4])), columns)


def test_a_name_is_none_of_the_user_s_symbols():
    written = latex(consecutive_family(2, iid(["r", "s"])).formula())
    assert r"\text{where } d = \sqrt" in written


def test_a_heading_may_be_mathematics():
    table = Table([sympy.Symbol("n"), sympy.Eq(sympy.Symbol("lambda"), 2), "a < b"], [[5, 1, 0]])
    assert table.columns == ("n", "lambda = 2", "a < b")
    for written in (table.latex(), table.latex(fit=True), table.markdown(), table._repr_html_()):
        assert "$n$" in written
        assert r"$\lambda = 2$" in written
    assert pickle.loads(pickle.dumps(table)).latex() == table.latex()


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


def test_many_named_parts_stand_one_below_the_other():
    factored = Model(k_out_of_n(12, 24), tails("p")).reliability(form="factored")
    written = latex(factored)
    assert written == latex(sympy.sympify(factored))
    assert all(line.count(" = ") <= 1 for line in written.splitlines())
