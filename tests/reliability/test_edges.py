"""Input at the edge of what is usual: extreme floats, and nothing where something is expected."""

import math
import pickle
from fractions import Fraction

import pytest
import sympy

import relideal as r
from relideal import InputError, InputWarning, Model, iid, tails


def test_ratios_of_importance_at_the_ends_of_floats():
    system = r.parallel("a", r.series(r.parallel("b", "c"), "d"))
    model = Model(system, tails([0.9, 0.9, 0.99999, 0.9]), exact=False)
    assert model.importance(1, "risk-reduction")["a"] == math.inf
    for n in (161, 400):
        model = Model(r.k_out_of_n(1, n), iid([0.01, 0.99]), exact=False)
        assert model.importance(1, "risk-achievement")["x1"] == pytest.approx(100, rel=1e-9)


@pytest.mark.parametrize("system", [r.state_sum(4000, 4000), r.consecutive(1, 4000)])
def test_floats_correct_a_row_as_rationals_do(system):
    expected, rows = pytest.approx(0.9999999968, rel=1e-11), [[8e-13, 1.0]] * 4000
    assert Model(system, rows, exact=False).reliability() == expected
    assert Model(system).sweep([rows]).reliability()[0] == expected
    assert Model(system, iid(["q", "p"])).sweep(q=8e-13, p=1).reliability() == expected


@pytest.mark.parametrize("rows", [[[0.1, 0.9], [0.2, 0.8]], tails(["9/10", "4/5"])])
def test_a_sweep_with_no_symbols(rows):
    swept = Model(r.series("a", "b"), rows).sweep()
    assert list(swept.distribution()) == pytest.approx([0.28, 0.72])


@pytest.mark.parametrize("value", [True, False])
def test_a_constant_tree_has_no_signature(value):
    with pytest.raises(InputError, match="never works, or never fails"):
        r.fault_tree({"top": value}).signature()


def test_zero_generates_nothing():
    x = sympy.Symbol("x")
    assert r.MonomialIdeal([0, x**2, sympy.S.Zero]) == r.MonomialIdeal([x**2])
    assert r.MonomialIdeal([0, (1, 2)]).generators() == [(1, 2)]
    assert r.MonomialIdeal([0], ["x"]).generator_count() == 0
    with pytest.raises(InputError, match="generator 2"):
        r.MonomialIdeal([0, 2 * x], [x])


def test_a_joint_function_of_many_components_keeps_its_symbols():
    a, b = sympy.symbols("a b")
    model = Model(r.k_out_of_n(13, 13), r.joint(lambda y: a ** sum(y) * (b if sum(y) > 1 else 1)))
    assert model.symbols == (a, b)
    assert model.reliability() == a**13 * b


@pytest.mark.parametrize("make", [r.consecutive_family, r.k_out_of_n_family])
def test_a_family_pickles(make):
    family = make(2, iid(["1 - p", "p"]))
    found = family.generating_function()
    assert pickle.loads(pickle.dumps(family)).generating_function() == found


def test_no_text_reaches_the_terminal_as_an_escape():
    name = "\x1b[31ma"
    system = r.k_out_of_n(2, 3, names=[name, "b", "c"])
    model = Model(system, tails([sympy.Symbol(name), 0.5, 0.5]))
    shown = [
        system.ideal().factored_numerator(),
        model.reliability(form="factored"),
        model.components(),
    ]
    for each in (*shown, system, model, model.distribution(), model.importance(), model.explain()):
        assert "\x1b" not in str(each) + repr(each)


def test_default_names_are_not_shared_in_silence():
    first, second = r.k_out_of_n(2, 3), r.consecutive(2, 2)
    for call in (
        lambda: r.series(first, second),
        lambda: r.parallel(r.series(first, "a"), second.dual()),
        lambda: first.substitute({"x3": second}),
    ):
        with pytest.warns(InputWarning, match=r"share the components \['x1', 'x2'\]") as caught:
            call()
        assert caught[0].filename == __file__
    assert r.series(first, second.renamed(["x1", "x2"]), "x3").names == ("x1", "x2", "x3")


def test_the_table_of_each_kind_of_law():
    pair, tenth = r.series("a", "b"), Fraction(1, 10)
    assert Model(pair, tails(0.9), exact=False).components().rows[1] == ("b", 0.1, 0.9)
    table = Model(pair, r.joint({(0, 0): 0.1, (1, 0): 0.2, (1, 1): 0.7})).components()
    assert table.rows[1] == ("b", 3 * tenth, 7 * tenth)
    assert "marginal" in table.notes[0]
    chain = Model(pair, r.markov([[0.5, 0.5], [0.1, 0.9]], 0)).components()
    assert chain.rows[-1] == ("b, after state 1", tenth, 9 * tenth)
    interval = Model(pair, r.over_interval([0.9, 0.8], [0.05, 0.1])).components()
    assert interval.rows[1] == ("b", 1, 8 * tenth, tenth)
