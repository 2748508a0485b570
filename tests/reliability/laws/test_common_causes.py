"""The shares are those of the Open-PSA format."""

from fractions import Fraction

import pytest
import sympy

import relideal as r
from relideal import InputError, Model, iid

q, beta, gamma = sympy.symbols("q beta gamma")
THREE = Model(r.k_out_of_n(2, 3, names=["a", "b", "c"]), iid([q, 1 - q]))


def failing(model):
    return {name: sympy.factor(chance) for name, chance, _ in model.components().rows}


def test_the_three_models():
    by_beta = failing(THREE.with_common_cause(list("abc"), beta=beta))
    assert by_beta == dict.fromkeys("abc", sympy.factor(q * (1 - beta))) | {
        "common(a, b, c)": q * beta
    }
    letters = failing(THREE.with_common_cause(list("abc"), mgl=[beta, gamma]))
    assert letters["common(a, c)"] == sympy.factor(q * beta * (1 - gamma) / 2)
    assert letters["common(a, b, c)"] == q * beta * gamma
    alphas = failing(THREE.with_common_cause(list("abc"), alpha=[0.95, 0.04, 0.01]))
    assert [alphas[name] * 106 / q for name in ("b", "common(b, c)", "common(a, b, c)")] == [
        95,
        4,
        3,
    ]


def test_causes_are_components():
    pair = Model(r.parallel("a", "b"), r.tails(0.9)).with_common_cause(["a", "b"], beta=0.2)
    assert pair.unreliability() == Fraction(821, 31250)
    assert pair.system.minimal_cut_sets() == [("common(a, b)",), ("a", "b")]
    assert pair.importance()["common(a, b)"] == 1 - Fraction(8, 100) ** 2


def test_a_rate_is_split(tmp_path):
    (tmp_path / "m.toml").write_text("""
system = {type = "k-out-of-n", k = 2, n = 3}
components.iid = {law = "exponential", rate = 0.001}
common_causes = [{names = ["x1", "x2", "x3"], beta = 0.1}]
""")
    model = r.load(tmp_path / "m.toml")
    assert model.mean_time() == Fraction(115000, 133)
    model.save(tmp_path / "saved.toml")
    assert r.load(tmp_path / "saved.toml") == model


def test_another_lifetime_is_split_at_an_instant():
    model = Model(r.parallel("a", "b"), iid(r.uniform(0, 10)))
    with pytest.raises(InputError, match="subs"):
        model.with_common_cause(["a", "b"], beta=0.2)
    assert model.subs(t=1).with_common_cause(["a", "b"], beta=0.2).unreliability() == Fraction(
        821, 31250
    )


@pytest.mark.parametrize(
    ("names", "factors", "words"),
    [
        ("ab", {}, "just one of"),
        ("ab", {"beta": 1.5}, "above 1"),
        ("ab", {"mgl": [0.1, 0.2]}, "1 to 1 factors"),
        ("ab", {"alpha": [0.5, 0.4]}, "sum to 0.9"),
        ("aa", {"beta": 0.1}, "two or more"),
        ("az", {"beta": 0.1}, "unknown component 'z'"),
        ("ac", {"beta": 0.1}, "'a' and 'c' differ"),
    ],
)
def test_refusals(names, factors, words):
    with pytest.raises(InputError, match=words):
        Model(THREE.system, r.tails([0.9, 0.9, 0.8])).with_common_cause(list(names), **factors)
