"""The plainest calls, and the slips that look like them."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
from scipy import stats

import relideal as r
from relideal import InputError, InputWarning, Model, failures, iid, tails

VOTE, PAIR = r.k_out_of_n(2, 3), r.series("pump", "valve")
TREE = r.fault_tree({"top": {"and": ["A", "B"]}})
PLANT = Model(r.total(r.unit("a", [0, 25]), r.unit("b", [0, 50])), 0.9)


@pytest.mark.parametrize(
    ("plain", "in_full"),
    [
        (0.9, iid([0.1, 0.9])),
        ("90%", iid([0.1, 0.9])),
        (iid(0.9), iid([0.1, 0.9])),
        (sympy.Symbol("p"), iid(["1 - p", "p"])),
        ("exp(-t)", tails("exp(-t)")),
        ([0.9, "p", r.exponential(2)], [[0.1, 0.9], ["1 - p", "p"], r.exponential(2)]),
        (np.array([0.9, 0.8, 0.7]), tails([0.9, 0.8, 0.7])),
        (pd.Series({"x3": 0.7, "x2": 0.8, "x1": 0.9}), tails([0.9, 0.8, 0.7])),
        (r.degrading(2), iid(r.degrading(2))),
        (r.exponential(mttf="m"), iid(r.exponential("1/m"))),
        (r.repairable(mttf=90, mttr=10), iid(r.repairable("1/90", 0.1))),
        (r.repairable(2, mttr=10), iid(r.repairable(2, 0.1))),
        (failures("q"), iid(["q", "1 - q"])),
        (failures("1 - exp(-t)"), tails("exp(-t)")),
        (failures(r.exponential(2)), iid(r.exponential(2))),
        (failures(pd.DataFrame({"q": [0.1, 0.2, 0.3]})), tails([0.9, 0.8, 0.7])),
    ],
)
def test_plain_components_are_the_full_ones(plain, in_full, tmp_path):
    Model(VOTE, plain).save(tmp_path / "m.toml")
    assert Model(VOTE, plain) == Model(VOTE, in_full) == r.load(tmp_path / "m.toml")


def test_one_law_of_scipy_or_of_several_states():
    assert Model(PAIR, stats.expon(), exact=False).mean_time() == pytest.approx(0.5)
    assert Model(r.series("a", max_state=2), r.degrading([1, 2])).mean_time(1) == Fraction(3, 2)


def test_failures_keep_their_digits_and_serve_several_states():
    assert Model(TREE, failures(1e-20), exact=False).unreliability() == pytest.approx(1e-40, abs=0)
    found = Model(r.series("a", max_state=2), failures([[0.1, 0.3]])).distribution()
    assert found == (Fraction(1, 10), Fraction(1, 5), Fraction(7, 10))


@pytest.mark.parametrize(
    ("system", "given", "told"),
    [
        (TREE, 0.01, "failures"),
        (TREE, "q", "failures"),
        (TREE, {"A": 0.01, "B": r.exponential(1)}, "failures"),
        (r.series("tank", TREE), 0.9, "failures"),
        (PAIR, [0.1, 0.9], r"iid\(...\) for the first"),
        (PAIR, ["q", "p"], r"iid\(...\) for the first"),
        (VOTE, [0.1, 0.9], r"iid\(row\)"),
        (r.k_out_of_n([1, 2], 3), 0.9, r"iid\(row\)"),
        (PAIR, r.p, "as text"),
        (PAIR, r.exponential, "call it"),
        (PAIR, "parts.csv", "read_table"),
        (PAIR, failures(1.5), r"P\(X < 1\) is above 1"),
        (PAIR, failures([[0.1, 0.2], 0.1]), "2 chances of failure"),
    ],
)
def test_components_that_could_mean_two_things(system, given, told):
    with pytest.raises(InputError, match=told):
        Model(system, given)


@pytest.mark.parametrize(
    ("system", "given", "told"),
    [
        (TREE, tails({"A": 0.2, "B": 0.3}), "failures"),
        (TREE, iid(tails=0.01), "failures"),
        (TREE, tails("1 - exp(-t)"), "failures"),
        (PAIR, {"pump": 1e-4, "valve": 2e-5}, "exponential"),
        (PAIR, tails(pd.Series([0.6, 0.7], name="P(failure)")), "failures"),
        (PAIR, pd.Series([0.6, 0.7], name="q"), "failures"),
        (PAIR, failures(pd.Series([0.6, 0.7], name="availability")), "tails"),
    ],
)
def test_numbers_that_look_like_their_opposite(system, given, told):
    with pytest.warns(InputWarning, match=told):
        Model(system, given)


def test_a_law_that_pylab_has_hidden():
    names = {"Model": Model, "PAIR": PAIR, "exponential": np.random.exponential}
    with pytest.warns(InputWarning, match="relideal.exponential"):
        exec("Model(PAIR, 0.9 + exponential(0.001))", names)  # noqa: S102
    exec("Model(PAIR, 0.9)", names)  # noqa: S102


@pytest.mark.parametrize("given", [{}, {"rate": 1, "mttf": 1}, {"mttf": 0}, {"mttf": -1}])
def test_a_rate_or_a_positive_mean(given):
    with pytest.raises(InputError, match="(?i)mttf"):
        r.exponential(**given)


def test_the_plain_keys_of_a_file(with_file):
    system = {"type": "k-out-of-n", "n": 3, "k": 2}
    assert with_file("x", "", system, {"failures": 0.1}) == Model(VOTE, 0.9)
    law = {"law": "repairable", "mttf": 4, "mttr": 2}
    assert with_file("x", "", system, {"iid": law}) == Model(VOTE, r.repairable(0.25, 0.5))


@pytest.mark.parametrize("given", ["p", tails("p"), failures("1 - p"), ["1 - p", "p"]])
def test_families_take_them_too(given):
    line = r.reliability_polynomial(r.consecutive(2, 5))
    assert r.consecutive_family(2, given).reliability(5, exact=True) == line
    ladders = (r.strip_family([(0, 1)], "all", x) for x in (given, iid(["1 - p", "p"])))
    assert next(ladders).recurrence() == next(ladders).recurrence()


def test_a_family_of_several_states_by_its_tails_or_failures():
    each = iid([0.1, 0.4, 0.5]), tails([0.9, 0.5]), failures([0.1, 0.5])
    assert len({r.k_out_of_n_family([1, 2], x).recurrence(1) for x in each}) == 1
    with pytest.raises(InputError, match="alike"):
        r.consecutive_family(2, tails({"a": 0.9}))


AT_AN_INSTANT = [
    *("reliability", "unreliability", "availability", "unavailability", "expected_state"),
    *("expected_performance", "importance", "gradient", "frequency", "hazard", "distribution"),
]


@pytest.mark.parametrize("name", AT_AN_INSTANT)
@pytest.mark.parametrize("law", [r.weibull(scale="a", shape=2), "1/(1 + a*t)"])
def test_an_instant_as_an_argument(name, law):
    model = Model(VOTE, law)
    then = getattr(model.subs(t=3), name)()
    assert getattr(model, name)(t=3) == then == getattr(model.subs(t=7), name)(t=3)
    swept = getattr(model.sweep(a=[1, 2]), name)(t=3), getattr(model.sweep(a=[1, 2], t=3), name)()
    np.testing.assert_equal(*swept)


def test_an_instant_with_forms_bounds_cut_sets_and_dependence():
    model = Model(VOTE, r.exponential(0.1))
    then = model.subs(t=2)
    assert model.reliability(t=2, form="modular") == then.reliability(form="modular")
    assert model.bounds("min-max", t=2) == then.bounds(1, "min-max")
    assert model.likeliest_cut_sets(t=2) == then.likeliest_cut_sets()
    assert model.table(t=2).rows == then.table().rows
    shock = Model(PAIR, r.joint({(0, 0): "1 - exp(-t)", (1, 1): "exp(-t)"}))
    assert shock.reliability(t=2) == sympy.exp(-2)


@pytest.mark.parametrize(
    ("ask", "told"),
    [
        (lambda: Model(VOTE, 0.9).reliability(t=1), "changes in time"),
        (lambda: Model(VOTE, r.exponential(1)).reliability(t=[1, 2]), "sweep"),
        (lambda: Model(VOTE, r.exponential(1)).reliability(100), "t=..."),
        (lambda: Model(VOTE, r.exponential(1)).reliability(t=-1), "negative"),
        (lambda: Model(VOTE, "1 - t").reliability(t=2), "negative"),
        (lambda: Model(VOTE, r.exponential(1)).sweep(t=[1]).reliability(t=1), "own times"),
        (lambda: Model(VOTE, r.repairable(1, 2)).reliability(t=1), "availability"),
        (lambda: Model(VOTE, r.repairable(1, 2)).steady_state().availability(t=1), "steady"),
        (lambda: Model(VOTE, 0.9).bounds("betti", 3), "by name"),
        (lambda: Model(VOTE, 0.9).bounds(), "min-max"),
        (lambda: Model(r.k_out_of_n([1, 2], 2)).importance("criticality"), "which level"),
    ],
)
def test_questions_that_are_refused(ask, told):
    with pytest.raises(InputError, match=told):
        ask()


def test_a_word_in_the_place_of_the_level():
    model = Model(VOTE, 0.9)
    assert model.importance("criticality") == model.importance(1, "criticality")
    assert model.bounds("betti", order=1) == model.bounds(1, "betti", 1)
    assert r.plot_importance(model, "criticality").get_xlabel() == "criticality importance"


LOADS = [20, 20, 40, 70]
HOURS = pd.date_range("2026-01-01", periods=4, freq="h")


@pytest.mark.parametrize(
    "demand",
    [
        LOADS,
        np.array(LOADS, dtype=float),
        pd.Series(LOADS, HOURS),
        pd.Series(LOADS * 100),
        pd.Series(LOADS * 100, range(0, 800, 2)),
        pd.Series(LOADS).value_counts(normalize=True),
        pd.Series({20: 2, 40: 1, 70: 1}),
    ],
)
def test_loads(demand):
    assert PLANT.unavailability(demand=demand) == Fraction(31, 400)
    assert PLANT.expected_deficiency(demand) == PLANT.expected_deficiency({20: 2, 40: 1, 70: 1})


def test_a_series_whose_labels_could_be_hours_or_demands():
    with pytest.warns(InputWarning, match="read as loads"):
        assert PLANT.unavailability(demand=pd.Series(LOADS)) == Fraction(31, 400)
    with pytest.warns(InputWarning, match="read as weights"):
        assert PLANT.unavailability(demand=pd.Series({25: 1, 26: 1})) == Fraction(11, 200)
    for demand in [], [1, float("nan")], pd.DataFrame({"load": LOADS}):
        with pytest.raises(InputError, match="demand"):
            PLANT.unavailability(demand=demand)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("exp(-pi*t^2)", r"pi\(\)"),
        ("π/4", r"pi\(\)"),
        ("e^(-t)", "exp"),
        ("E**-2", "exp"),
        ("exp(-(1.2*10-5)*t)", "power"),
    ],
)
def test_text_that_looks_like_a_constant(text, told):
    with pytest.warns(InputWarning, match=told):
        Model(PAIR, text)


def test_the_constants_and_their_namesakes_are_saved(tmp_path):
    rayleigh = Model(r.series("a"), "exp(-pi()*t^2/4)")
    assert rayleigh.mean_time() == 1
    assert "math.pi" in rayleigh.to_code()
    assert "3.14159" in rayleigh.to_code(language="c")
    for model in rayleigh, Model(PAIR, {"pump": "`pi`*`e`^2*e", "valve": sympy.pi / 4}):
        model.save(tmp_path / "m.toml")
        assert r.load(tmp_path / "m.toml") == model
