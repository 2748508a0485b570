import csv
import io
import math
import pickle
import re
import shutil
import subprocess
from decimal import Context, Decimal
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, strategies as st
from IPython.core.formatters import DisplayFormatter

from relideal import systems as s
from relideal.algebra import MonomialIdeal
from relideal.algebra.support.decimals import decimal
from relideal.reliability import (
    InputError,
    Model,
    Table,
    degrading,
    iid,
    joint,
    latex,
    markov,
    tails,
)

NAMES = ["pump_A & 50%", "λ", "E", "=SUM(A1)", "<b>$x$</b>", r"\input{f}*/", "[p_busbar"]
AWKWARD = Model(s.k_out_of_n(6, 7, names=NAMES), tails([sympy.Symbol(name) for name in NAMES]))
HUANG = Model(
    s.k_out_of_n([3, 2, 2], 3), [[0.1, 0.2, 0.3, 0.4], [0.1, 0.1, 0.2, 0.6], [0.1, 0.2, 0.4, 0.3]]
)


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


@given(st.fractions(max_denominator=10**6), st.integers(-40, 40), st.integers(1, 30))
def test_decimals_are_correctly_rounded(value, shift, digits):
    value *= Fraction(10) ** shift
    assert Decimal(decimal(value, digits)) == Context(prec=digits).divide(
        value.numerator, value.denominator
    )


@pytest.mark.parametrize(
    ("value", "digits", "expected"),
    [
        ("0.125", 2, "0.12"),
        ("0.9996", 3, "1.00"),
        ("0.99949", 3, "0.999"),
        ("1e-200", 2, "1.0e-200"),
        ("95", 1, "1e+02"),
    ],
)
def test_decimals(value, digits, expected):
    assert decimal(Fraction(value), digits) == expected


def test_names_stay_text():
    table = AWKWARD.importance().table()
    cells = [cell for row in csv.reader(io.StringIO(table.csv())) for cell in row]
    assert "'=SUM(A1)" in cells
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
    for markup in (
        table._repr_html_(),
        table.markdown(),
        AWKWARD._repr_html_(),
        AWKWARD.explain().markdown(),
    ):
        assert "<b>" not in markup
        assert "$x$" not in markup
    for source in (
        table.latex(),
        latex(AWKWARD.reliability()),
        latex(AWKWARD.system),
        AWKWARD.explain().latex(),
    ):
        assert r"\input" not in source
        assert r"\bar" not in source
        assert not re.search(r"(?<!\\)%", source)
    assert list(table.to_pandas()["component"]) == NAMES


@needs("pdflatex")
def test_latex_compiles(tmp_path):
    formulas = [
        AWKWARD.reliability(),
        AWKWARD.reliability(form="factored"),
        HUANG.system,
        AWKWARD.system.classify(),
        s.k_out_of_n([1, 2], 2).classify(),
        HUANG.system.ideal(1).betti_numbers(),
    ]
    parts = [
        AWKWARD.explain().latex(),
        HUANG.explain(1).latex(),
        AWKWARD.importance().table().latex(),
        HUANG.bounds_table().latex(4),
        HUANG.table().latex(),
    ]
    body = "\n\n".join(parts + [rf"\[{latex(formula)}\]" for formula in formulas])
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath,booktabs}}\begin{{document}}{body}\end{{document}}",
        encoding="utf-8",
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-no-shell-escape", "a.tex"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        errors="replace",
    )
    assert done.returncode == 0, done.stdout[-1500:]


def test_long_formulas_break():
    lines = latex(Model(s.k_out_of_n(3, 6)).reliability()).splitlines()
    assert len(lines) > 6
    assert sum(line.count("P_") for line in lines) == sum(math.comb(6, i) * i for i in range(3, 7))


def test_huge_objects_show_their_size_and_first_terms():
    model = Model(s.k_out_of_n([60, 50, 40], 100), iid([0.1, 0.2, 0.3, 0.4]))
    assert "1.3e28 generators" in repr(model.system.ideal(3))
    many = Table(["i", "f"], [(i, sum(sympy.symbols("x:90"))) for i in range(100)])
    assert "100 rows in all" in repr(many)
    assert "(90 terms)" in many._repr_html_()
    for shown in (model, model.system, model.system.ideal(1), model.explain(3), many):
        assert len(repr(shown)) < 3000


def test_a_long_polynomial_displays_its_first_terms_and_prints_in_full():
    numerator = s.k_out_of_n(5, 11).ideal().hilbert_numerator()
    shown, _ = DisplayFormatter().format(numerator)
    assert ["(1,486 terms)" in each and len(each) < 400 for each in shown.values()] == [True, True]
    plain = sympy.Add(*numerator.args)
    assert (str(numerator), hash(numerator), numerator - plain) == (str(plain), hash(plain), 0)
    assert plain == numerator


@pytest.mark.parametrize(
    ("result", "typeset"),
    [
        (lambda: Model(s.k_out_of_n(2, 3), tails("p")).reliability(), "3 p^{2} - 2 p^{3}"),
        (lambda: Model(s.parallel("a", "b"), tails("p")).unreliability(), "1 - 2 p + p^{2}"),
        (lambda: Model(s.series("a"), tails(0.25)).reliability(), r"\frac{1}{4}"),
        (lambda: Model(s.series("a"), tails(0.123457)).reliability(), "{1000000} = 0.123457"),
        (lambda: Model(s.k_out_of_n(9, 12), tails("2/3")).reliability(), r"\approx 0.3930746781"),
        (lambda: Model(s.k_out_of_n(1, 15), tails(0.9)).reliability(), r"1 - 1 \times 10^{-15}"),
        (
            lambda: Model(s.k_out_of_n(5000, 5000), tails(0.1)).reliability(),
            r"\text{ (5,001 digits)}} \approx 1 \times 10^{-5000}",
        ),
        (
            lambda: Model(s.parallel("a", "b"), tails("exp(-1)")).reliability(),
            r"\approx 0.6004235991",
        ),
    ],
)
def test_a_bare_result_in_jupyter(result, typeset):
    shown, _ = DisplayFormatter().format(result())
    assert shown["text/latex"].endswith(f"{typeset}$")
    assert len(shown["text/latex"]) < 150


def test_a_result_behaves_as_sympy_s_own():
    p, q = sympy.symbols("p q")
    formula = Model(s.k_out_of_n(30, 60), tails("p")).reliability()
    number = Model(s.k_out_of_n(9, 12), tails("2/3")).reliability()
    for result, plain in (
        (formula, sympy.Add(*formula.args)),
        (number, sympy.Rational(number.p, number.q)),
    ):
        assert type(result) is not type(plain)
        for use in (
            hash,
            repr,
            sympy.srepr,
            sympy.latex,
            sympy.factor,
            lambda x: x * (1 + q) * (2 + p) * sympy.exp(q),
            lambda x: {x},
            lambda x: (sympy.exp(x), q**x, sympy.Max(q, x), (q**2 + p).subs(p, x)),
            lambda x: sympy.exp(x).subs(x * 1, q),
            lambda x: sympy.Poly(x, p).all_coeffs(),
            lambda x: sympy.diff(x * p, p),
            lambda x: x.evalf(20, subs={p: 0.875}),
            lambda x: (q * x).evalf(20, subs={p: 0.875, q: 1}),
            lambda x: sympy.lambdify(p, x)(Fraction(1, 2)),
            lambda x: pickle.loads(pickle.dumps(x)),
        ):
            assert use(result) == use(plain)


def test_a_very_long_fraction_equals_sympy_s_own_inside_a_formula():
    number, q = Model(s.k_out_of_n(900, 900), tails(0.1)).reliability(), sympy.Symbol("q")
    assert number * (1 + q) == sympy.Rational(1, 10**900) * (1 + q)


def test_the_derivation():
    board = HUANG.explain(1).text()
    for part in (
        "(1, 1, 1), (2, 2, 0)",
        "< x1 x2 x3, x1^2 x2^2,",
        "x1^2 x2^2 x3^2 : +4 - 4 = 0",
        "P_1_2 = 7/10",
        "R_1 = 89/100 = 0.89",
    ):
        assert part in board
    dependent = Model(s.parallel("a", "b"), joint([0.5, 0, 0, 0.5])).explain().text()
    assert "- P(X ≥ (1, 1))" in dependent
    assert "R_1 = 0" in Model(s.from_paths([[]], [1]), iid([0.5, 0.5])).explain().text()


CODE_CASES = [
    (Model(s.k_out_of_n(50, 100), iid(["1 - p", "p"])), [0.9]),
    (Model(s.k_out_of_n(2, 3), iid(degrading("lambda"))), [1e-12, 2]),
    (Model(s.consecutive(2, 5), markov([["1 - a", "a"], ["1/3", "2/3"]], 0)), [0.25]),
    (AWKWARD, [0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99]),
]


def failure(model, values):
    return float(
        model.subs(dict(zip(model.symbols, values, strict=True))).unreliability().evalf(30)
    )


@pytest.mark.parametrize(("model", "values"), CODE_CASES, ids=range(4))
def test_python_code(model, values):
    exec(model.to_code(unreliability=True), scope := {})  # noqa: S102
    assert scope["unreliability"](*values) == pytest.approx(
        failure(model, values), rel=1e-12, abs=0
    )


@needs("cc")
@pytest.mark.parametrize(("model", "values"), CODE_CASES, ids=range(4))
def test_c_code(model, values, tmp_path):
    call = f'printf("%.17g", f({", ".join(map(str, values))}));'
    source = model.to_code(1, "c", name="f", unreliability=True)
    (tmp_path / "a.c").write_text(f"#include <stdio.h>\n{source}int main(void) {{ {call} }}")
    subprocess.run(["cc", "-std=c99", "-Wall", "-Werror", "a.c", "-lm"], cwd=tmp_path, check=True)
    printed = subprocess.run([tmp_path / "a.out"], capture_output=True, check=True).stdout
    assert float(printed) == pytest.approx(failure(model, values), rel=1e-12, abs=0)


def test_a_function_name_is_checked():
    with pytest.raises(InputError, match="name of a function"):
        HUANG.to_code(1, name="f(); g")


EXPORTED = [
    AWKWARD.system.ideal(),
    HUANG.system.ideal(1),
    MonomialIdeal([], ["x"]),
    MonomialIdeal([(40_000, 1)]),
]


@needs("Singular")
@pytest.mark.parametrize("ideal", EXPORTED, ids=range(4))
def test_singular_input(ideal):
    done = subprocess.run(
        ["Singular", "-q"], input=ideal.to_singular() + "size(I);", capture_output=True, text=True
    )
    assert done.stdout.split() == [str(ideal.generator_count())]


@needs("M2")
def test_macaulay2_input(tmp_path):
    (tmp_path / "a.m2").write_text(
        "".join(f"{i.to_macaulay2()}print numgens I\n" for i in EXPORTED), encoding="utf-8"
    )
    done = subprocess.run(["M2", "--script", "a.m2"], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == [str(ideal.generator_count()) for ideal in EXPORTED]


def test_words_in_a_product_are_kept_apart():
    pair = s.series("a", "b")
    assert (
        latex(Model(pair, tails(["pump", "valve"])).reliability())
        == r"{\text{pump}} \cdot {\text{valve}}"
    )
    assert latex(Model(pair, tails(["p", "r"])).reliability()) == "p r"
