"""Rows such as [q, p], whose sum is taken on trust: one formula, whatever the route or the order."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings, strategies as st
from strategies import structured_systems
from sympy import Rational

import relideal as r
from relideal import InputError, Model, iid, limits

p, q, a, b, c = sympy.symbols("p q a b c")
VOTE = Model(r.k_out_of_n(2, 3), iid([q, p]))


def shuffled(system, order):
    """The same system, flat and with its components in another order."""
    levels = range(1, system.max_level + 1)
    paths = [[[path[i] for i in order] for path in system.minimal_paths(j)] for j in levels]
    best, names = ([each[i] for i in order] for each in (system.max_states, system.names))
    return r.from_paths(paths, best, names=names)


@pytest.mark.long
@settings(max_examples=40)
@given(structured_systems(), st.data())
def test_neither_the_route_nor_the_order_matters(system, data):
    kinds = data.draw(st.integers(1, 3))
    rows = {
        name: [f"s{place % kinds}_{best}_{state}" for state in range(best + 1)]
        for place, (name, best) in enumerate(zip(system.names, system.max_states, strict=True))
    }
    other = shuffled(system, data.draw(st.permutations(range(len(rows)))))
    first, second = Model(system, rows), Model(other, rows)
    assert first.distribution() == second.distribution()
    assert first.gradient(1) == second.gradient(1)
    weights = {
        x: Rational(k + 1, len(row) * (len(row) + 1) // 2)
        for row in rows.values()
        for k, x in enumerate(row)
    }
    assert (
        tuple(x.subs(weights) for x in first.distribution()) == first.subs(weights).distribution()
    )


@pytest.mark.parametrize(
    "system",
    [r.k_out_of_n(9, 20), r.consecutive(2, 4), r.series("a", r.parallel("b", "c")).dual()],
)
def test_one_row_for_all_gives_the_homogeneous_form(system):
    model = Model(system, iid([q, p]))
    assert model.reliability() == r.reliability_polynomial(system, basis="pq")
    assert model.unreliability() == model.unreliability(form="homogeneous")
    degrees = {sympy.Poly(x, p, q).homogeneous_order() for x in model.importance().values()}
    assert degrees == {len(system.names) - 1}


def test_the_other_answers():
    assert set(VOTE.importance(1, "criticality").values()) == {2 * p / (3 * p + q)}
    assert VOTE.table().rows[0][2:] == (1, 0)
    assert VOTE.bounds(1, "min-max") == (p**2, 1 - q**2)
    assert (
        Model(r.k_out_of_n([2, 1], 2), iid([a, b, c])).reliability(2)
        == c**2 + 2 * a * c + 2 * b * c
    )


def test_past_the_limit_a_symbol_is_eliminated():
    model = Model(r.k_out_of_n(40, 40, max_state=2), iid([a, b, c]))
    with limits(terms=200):
        assert model.unreliability(2) == 1 - c**40


def test_rows_of_their_own_are_written_as_a_book_has_them():
    model = Model(r.series("x", "y"), [[q, p], [b, a]])
    assert (model.reliability(), model.unreliability()) == (p * a, 1 - p * a)
    assert Model(r.parallel("x", "y"), [[q, p], [b, a]]).reliability() == 1 - q * b
    assert Model(r.series("x", "y"), [[q, p], [q, a]]).unreliability() == 1 - a**2


def test_a_free_row_beside_a_lifetime():
    model = Model(r.series("x", r.parallel("y", "z")), [r.exponential(1), [q, p], [q, p]])
    assert model.mean_time() == 2 * p - p**2
    assert model.subs(q=0.5).mean_time() == Rational(3, 4)


def test_a_value_completes_its_row():
    assert VOTE.subs(p=0.9).reliability() == VOTE.subs(q=0.1).reliability() == Rational(243, 250)
    assert VOTE.subs(p="exp(-t)").mean_time() == Rational(5, 6)
    assert VOTE.subs(p=a).symbols == (a, q)
    assert VOTE.subs(p=1 - q).symbols == (q,)
    three = Model(r.series("x", max_state=2), [[a, b, c]]).subs(a=0.1)
    assert three.subs(c=0.7).distribution()[1] == Rational(1, 5)
    chain = Model(r.consecutive(2, 3), r.markov([[q, p], [b, a]], 1))
    assert chain.subs(p=0.5, b=0.1).reliability() == Rational(181, 200)
    with pytest.raises(InputError, match="state 0 is negative"):
        VOTE.subs(p=1.2)
    with pytest.raises(InputError, match="sum to 1.1"):
        VOTE.subs(p=0.9, q=0.2)


def test_sweeps_plots_and_sliders_complete_it_too():
    assert VOTE.sweep(q=[1e-20]).unreliability() == pytest.approx([3e-40], rel=1e-9, abs=0)
    axes = r.plot_reliability(VOTE, bounds="min-max")
    x, y = axes.lines[0].get_data()
    assert axes.get_xlabel() == "$p$"
    assert y == pytest.approx(3 * np.square(x) - 2 * np.power(x, 3))
    assert [each.description for each in r.explore(VOTE).children[:-1]] == ["p"]
