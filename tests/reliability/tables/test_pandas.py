"""A Series or a DataFrame is read by its labels, or refused."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy

import relideal as r
from relideal import InputError, Model, iid, tails

SYSTEM = r.series("a", r.parallel("b", "c"))
WORKING = pd.Series({"c": 0.7, "b": 0.8, "a": 0.9})
BOTH = pd.DataFrame({"working": WORKING, "failed": (1 - WORKING).round(9)})
LONG = BOTH.rename_axis("component").reset_index().melt("component", var_name="state")


@pytest.mark.parametrize(
    "components",
    [
        tails(WORKING),
        tails(WORKING.astype("float32")),
        tails(WORKING.to_frame("reliability")),
        tails(WORKING.to_frame().T),
        tails(pd.Series([0.9, 0.8, 0.7])),
        tails(pd.Series([0.9, 0.8, 0.7], index=[2, 5, 6])),
        BOTH,
        BOTH.T,
        BOTH[["failed"]],
        BOTH.reset_index(names="name").assign(notes="new").sort_values("name"),
        BOTH.rename(columns={"working": 1, "failed": 0}),
        pd.DataFrame([[0.1, 0.9], [0.2, 0.8], [0.3, 0.7]]),
        LONG,
        LONG.set_index(["component", "state"]),
        {name: row for name, row in BOTH.iterrows()},  # noqa: C416
        pd.Series({"c": [0.3, 0.7], "b": [0.2, 0.8], "a": [0.1, 0.9]}),
    ],
)
def test_probabilities(components):
    assert Model(SYSTEM, components).reliability() == Fraction("0.846")


def test_rows_matrices_and_joint_tables():
    pair = r.series("a", "b")
    assert Model(pair, iid(pd.Series({1: 0.9, 0: 0.1}))).reliability() == Fraction("0.81")
    three = r.series("a", max_state=2)
    assert Model(three, iid(tails=pd.Series({2: 0.5, 1: 0.75}))).distribution() == (
        Fraction(1, 4),
    ) * 2 + (Fraction(1, 2),)
    matrix = pd.DataFrame([[0.9, 0.1], [0.5, 0.5]], index=["up", "down"], columns=["up", "down"])
    assert Model(pair, r.markov(matrix, 0)) == Model(pair, r.markov([[0.5, 0.5], [0.1, 0.9]], 0))
    masses = pd.Series({(1, 0): 0.25, (1, 1): 0.75}).rename_axis(["b", "a"])
    assert Model(pair, r.joint(masses)) == Model(pair, r.joint({(0, 1): 0.25, (1, 1): 0.75}))
    q = sympy.Symbol("q", positive=True)
    assert Model(pair, pd.DataFrame({"q": {"a": q, "b": 0}})).unreliability() == q


def test_arguments_of_systems():
    assert SYSTEM.state(pd.Series({"c": 0, "b": 1, "a": 1})) == 1
    weights = pd.Series({"b": 1, "a": 3})
    assert r.state_sum(3, 2, weights=weights, names=["a", "b"]).minimal_path_sets() == [("a",)]
    types = pd.Series({"c": "valve", "b": "valve", "a": "pump"})
    assert SYSTEM.survival_signature(types) == SYSTEM.survival_signature(["pump", "valve", "valve"])
    assert r.k_out_of_n(1, 2, names=pd.Series(["b", "a"], index=[1, 0])).names == ("b", "a")
    sizes = pd.Series({"a-t": [0, 1, 5], "s-a": [0, 2]})
    assert r.flow_network([("s", "a"), ("a", "t")], "s", "t", capacities=sizes).max_states == (1, 2)
    x, y = sympy.symbols("x y")
    assert r.MonomialIdeal(pd.DataFrame({"y": [2], "x": [1]}), [x, y]) == r.MonomialIdeal(
        [x * y**2]
    )


def test_a_sweep_over_a_frame():
    model = Model(r.series("a", "b"), tails(["u", "v/2"]))
    swept = model.sweep(pd.DataFrame({"v": [1, 0.5], "u": [0.5, 1]}))
    assert list(swept.reliability()) == [0.25, 0.25]
    assert Model(SYSTEM).sweep(BOTH).reliability() == pytest.approx(0.846)
    assert model.subs(pd.Series({"v": 1, "u": 0.5})).reliability() == Fraction(1, 4)
    with pytest.raises(InputError, match="labels"):
        model.sweep(u=pd.Series({"p": 0.1, "q": 0.2}), v=pd.Series({"q": 0.1, "p": 0.2}))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Model(r.k_out_of_n(1, 3), tails(WORKING)), "unknown component 'c'"),
        (lambda: Model(SYSTEM, tails(WORKING[:2])), r"nothing is given for \['a'\]"),
        (lambda: Model(SYSTEM, tails(pd.concat([WORKING, WORKING]))), "'c' is given twice"),
        (
            lambda: Model(SYSTEM, tails(pd.Series([0.9, 0.8, 0.7], index=[2, 0, 1]))),
            "unknown component 2",
        ),
        (lambda: Model(SYSTEM, tails(BOTH[["failed"]])), "'failed'"),
        (lambda: Model(SYSTEM, tails(BOTH)), "'working', 'failed'"),
        (lambda: Model(SYSTEM, WORKING.to_frame("value")), "'value'"),
        (lambda: Model(SYSTEM, BOTH.replace(0.8, np.nan)), "row 1, column 0 is empty"),
        (lambda: Model(SYSTEM, iid(pd.Series({"red": 0.1, "green": 0.9}))), "'red'"),
        (lambda: r.k_out_of_n(pd.Series({2: 1, 1: 2}), 3), r"labels \[2, 1\] would be lost"),
        (
            lambda: r.from_paths([[(1, 1)]], pd.Series({"b": 1, "a": 2}), names=["a", "b"]),
            "would be lost",
        ),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_integer_keys_and_one_number_for_all():
    assert Model(r.series("1", "2"), tails({2: 0.8, 1: 0.9})).importance()["1"] == Fraction(4, 5)
    assert Model(r.series("1", "0"), tails(pd.Series([0.8, 0.9]))).importance()["1"] == Fraction(
        4, 5
    )
    assert Model(SYSTEM, tails("p")) == Model(SYSTEM, iid(tails="p"))
    with pytest.raises(InputError, match="'1' is given twice"):
        Model(r.series("1", "2"), tails({1: 0.9, "1": 0.9, 2: 0.8}))
    with pytest.raises(InputError, match="only for binary"):
        Model(r.series("a", max_state=2), tails(0.9))
