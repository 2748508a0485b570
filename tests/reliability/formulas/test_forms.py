"""The modular form, finite sums, one term of a family, and a factored result in sympy."""

import pickle

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings, strategies as st
from scipy import stats
from strategies import rows_for, structured_systems
from sympy import Rational, exp

import relideal as r
from relideal import InputError, LimitError, Model, iid, tails

a, b, c, d, e, n, p, q, t = sympy.symbols("a b c d e n p q t")
LAW = iid([1 - p, p])


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


def test_the_modular_form_is_the_book_s():
    system = r.series(r.parallel("a", "b"), r.at_least(2, "x", "y", "z"), "e")
    model = Model(system, tails([a, b, c, c, c, e]))
    whole = e * (1 - (1 - a) * (1 - b)) * (3 * c**2 - 2 * c**3)
    assert model.reliability(form="modular") == whole
    assert model.unreliability(form="modular") == 1 - whole
    assert Model(r.k_out_of_n(1, 90), iid([q, p])).reliability(form="modular") == 1 - q**90
    doubled = r.network([("s", "m"), ("s", "m"), ("m", "t")], ["s", "t"])
    assert Model(doubled, tails([a, b, c])).reliability(form="modular") == c * (
        1 - (1 - a) * (1 - b)
    )
    lives = Model(r.k_out_of_n(1, 3), iid(r.exponential(a)))
    assert lives.reliability(form="modular") == 1 - (1 - exp(-a * t)) ** 3


@pytest.mark.long
@settings(max_examples=40)
@given(structured_systems(), st.data())
def test_the_modular_form_has_the_model_s_value(system, data):
    level = data.draw(st.integers(1, system.max_level))
    model = Model(system, data.draw(rows_for(system.max_states)))
    assert model.reliability(level, form="modular") == model.reliability(level)
    assert model.unreliability(level, form="modular") == model.unreliability(level)


def test_the_modular_form_with_negation_repair_and_shared_parts():
    tree = r.fault_tree({"top": {"or": [{"xor": ["a", "b"]}, {"and": ["c", "d"]}]}})
    shared = r.series(r.parallel("a", "b"), r.parallel("a", "c"), "d")
    for system in (tree, shared, shared.dual()):
        model = Model(system, tails([a, b, c, d]))
        assert model.unreliability(form="modular").expand() == model.unreliability()
    pair = Model(r.parallel("x", "y"), [r.repairable(a, b), r.repairable(c, d)]).steady_state()
    assert pair.availability(form="modular") == 1 - a * c / (a + b) / (c + d)


def test_what_has_no_modular_form():
    with pytest.raises(InputError, match="independent"):
        Model(r.series("a", "b"), r.markov([[0.5, 0.5]] * 2, 0)).reliability(form="modular")
    deep = r.series("a")
    for i in range(300):
        deep = (r.parallel if i % 2 else r.series)(deep, f"x{i}")
    with pytest.raises(LimitError, match="nested.*factored"):
        Model(deep).reliability(form="modular")


@pytest.mark.parametrize("kind", "GF")
@pytest.mark.parametrize(
    ("make", "k"),
    [(r.k_out_of_n_family, k) for k in (1, 3, [3, 2], [2, 4], [4, 3, 1], [1, 3, 4])]
    + [(r.consecutive_family, k) for k in (1, 2, 3, 5, [3, 3])],
)
def test_a_finite_sum(make, k, kind):
    best = np.size(k)
    family = make(k, iid([(1 - p) / best] * best + [p]), kind)
    written = family.formula(1, form="sum")
    for size in (0, 1, 2, 3, 7):
        assert written.subs(n, size).doit().expand() == family.reliability(size, 1, exact=True)
    right = float(family.reliability(150, 1, exact=True).subs(p, Rational(1, 10)))
    assert float(written.subs({n: 150, p: 0.1})) == close(right)
    assert float(written.subs({n: 150, p: Rational(1, 10)})) == close(right)


@pytest.mark.parametrize(
    "family",
    [
        r.consecutive_family(2, LAW, circular=True),
        r.k_out_of_n_family(2, r.markov([[0.5, 0.5]] * 2, 0)),
        r.strip_family([(0, 1)], "all", LAW),
    ],
)
def test_what_has_no_finite_sum(family):
    with pytest.raises(InputError, match='finds a sum only.*form="powers"'):
        family.formula(form="sum")


@pytest.mark.parametrize("law", [LAW, iid([q, p]), iid([0.1, 0.9]), iid(r.exponential(a))])
def test_a_family_at_one_n_is_the_model(law):
    ladder = r.strip_family([(0, 1)], "all", law)
    assert (
        ladder.reliability(4, exact=True)
        == Model(r.network(nx.ladder_graph(4), "all"), law).reliability()
    )
    for kind in "GF":
        family, model = r.consecutive_family(3, law, kind), Model(r.consecutive(3, 9, kind), law)
        assert family.reliability(9, exact=True) == model.reliability()
        assert family.unreliability(9, exact=True) == model.unreliability()


@pytest.mark.parametrize("form", ["powers", "sum"])
def test_binomials_do_not_overflow_in_code(form):
    formula = r.k_out_of_n_family(3, LAW).formula(form=form)
    assert sympy.lambdify((n, p), formula)(500, 0.01) == close(stats.binom(500, 0.01).sf(2))


def test_code_for_an_alternating_sum_draws_a_warning():
    with pytest.warns(r.InputWarning, match="cancel"):
        sympy.lambdify((n, p), r.consecutive_family(3, LAW).formula(form="sum"), "math")


def test_an_exact_value_past_the_limits():
    for law in (LAW, iid([0.1, 0.9])):
        with pytest.raises(LimitError):
            r.consecutive_family(3, law).reliability(10**12, exact=True)
    with pytest.raises(InputError, match="exact=True"):
        r.consecutive_family(3, LAW).reliability(5)


@pytest.mark.long
@pytest.mark.parametrize("size", [4, 24])
def test_a_factored_result_in_sympy(size):
    rate = sympy.Symbol("lambda")  # A keyword, so lambdify must rename it.
    nested = Model(r.k_out_of_n(size // 2, size), iid(r.exponential(rate))).reliability(
        form="factored"
    )
    works = np.exp(-0.6)
    right = stats.binom(size, works).sf(size // 2 - 1)
    slope = -0.3 * works * size * stats.binom(size - 1, works).pmf(size // 2 - 1)
    assert nested.free_symbols == {rate, t}
    assert float(nested.subs({rate: 0.3, t: 2})) == close(right)
    assert float(nested.subs(rate, 0.3).subs("t", 2)) == close(right)
    assert float(nested.subs([(t, 2), (rate, Rational(3, 10))])) == close(right)
    assert sympy.lambdify((rate, t), nested)(0.3, np.array([2, 0])) == close([right, 1])
    derivative = pickle.loads(pickle.dumps(sympy.diff(nested, t)))
    assert sympy.lambdify((rate, t), derivative, "math")(0.3, 2) == close(slope)


def test_a_factored_result_keeps_its_names_to_itself():
    model, h = Model(r.k_out_of_n(3, 6), LAW), sympy.Symbol("h1")
    nested, expanded = model.reliability(form="factored"), model.reliability()
    assert nested.subs(h, 5).expand() == expanded
    assert nested.subs(p, h).expand() == expanded.subs(p, h)
    assert nested.subs(p, Rational(1, 3)) == expanded.subs(p, Rational(1, 3))
    assert nested.diff(p, 2).expand() == expanded.diff(p, 2).expand()
    assert nested.diff(h) == 0
    assert sympy.expand(nested) == expanded
