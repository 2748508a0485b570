import pickle
from fractions import Fraction
from functools import partial
from math import comb

import numpy as np
import pytest
from hypothesis import given, strategies as st
from oracles import box, huang_at_least, longest_run, maximal, minimal, threshold_state
from strategies import rows_for, systems

from relideal import systems as s
from relideal.algebra import InputError, LimitError, MonomialIdeal
from relideal.reliability import Model


def assert_structure(system, phi):
    states = box(system.max_states)
    assert [system.state(x) for x in states] == [phi(x) for x in states]


@st.composite
def thresholds(draw, most=5):
    n = draw(st.integers(1, most))
    return draw(st.lists(st.integers(1, n), min_size=1, max_size=3)), n


@given(thresholds(), st.sampled_from("GF"))
def test_k_out_of_n(arguments, kind):
    k, n = arguments
    system = s.k_out_of_n(k, n, kind)
    assert_structure(system, partial(threshold_state, k=k, kind=kind))
    assert system == s.k_out_of_n(s.equivalent_k(k, n), n, "F" if kind == "G" else "G")


def test_one_k_is_an_order_statistic():
    system = s.k_out_of_n(2, 4, max_state=3)
    assert_structure(system, lambda x: sorted(x)[4 - 2])
    assert [(system.path_count(j), system.cut_count(j)) for j in (1, 2, 3)] == [(6, 4)] * 3


@given(st.lists(st.integers(1, 12), min_size=3, max_size=3), rows_for([3] * 12))
def test_increasing_systems_follow_huangs_recursion(k, rows):
    model = Model(s.k_out_of_n(sorted(k), 12), rows)
    for j, needed in enumerate(sorted(k), 1):
        assert model.reliability(j) == huang_at_least(needed, [sum(row[j:]) for row in rows])


@given(thresholds(), st.sampled_from("GF"), st.booleans())
def test_consecutive(arguments, kind, circular):
    k, n = arguments
    count = partial(longest_run, circular=circular)
    assert_structure(
        s.consecutive(k, n, kind, circular), partial(threshold_state, k=k, kind=kind, count=count)
    )


@pytest.mark.parametrize("kind", "GF")
@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize("k", [[2, 4, 3, 5], [5, 3, 2, 1], [3, 3]])
def test_long_consecutive_systems_reuse_their_table(k, kind, circular):
    system, rng = s.consecutive(k, 40, kind, circular), np.random.default_rng(0)
    for _ in range(200):
        x = rng.choice(len(k) + 1, 40, p=rng.dirichlet([0.5] * (len(k) + 1))).tolist()
        assert system.state(x) == threshold_state(
            x, k, kind, partial(longest_run, circular=circular)
        )


@given(st.lists(st.integers(0, 4), min_size=3, max_size=3), st.data())
def test_state_sum(weights, data):
    weights, best = [Fraction(w, 2) for w in (*weights, 1)], [1, 2, 3, 2]
    most = int(2 * np.dot(weights, best))
    k = [
        Fraction(e, 2)
        for e in sorted(data.draw(st.lists(st.integers(1, most), min_size=1, max_size=3)))
    ]
    assert_structure(
        s.state_sum(k, 4, best, weights), lambda x: sum(np.dot(weights, x) >= e for e in k)
    )


@pytest.mark.long
@given(systems())
def test_paths_cuts_tables_and_duals(case):
    system, phi = case
    best, top = system.max_states, system.max_level
    states, levels = box(best), range(1, top + 1)
    assert_structure(system, phi)
    for j in levels:
        paths, cuts = (
            minimal(x for x in states if phi(x) >= j),
            maximal(x for x in states if phi(x) < j),
        )
        assert set(system.minimal_paths(j)) == set(system.iter_minimal_paths(j)) == paths
        assert set(system.minimal_cuts(j)) == set(system.iter_minimal_cuts(j)) == cuts
        assert (system.path_count(j), system.cut_count(j)) == (len(paths), len(cuts))
    assert s.from_cuts([system.minimal_cuts(j) for j in levels], best) == system
    assert s.from_function(phi, best, max_level=top) == system
    assert (
        s.from_table(np.reshape(list(map(phi, states)), np.add(best, 1)), best, max_level=top)
        == system
    )
    assert s.System([system.ideal(j) for j in levels], best) == system
    assert_structure(system.dual(), lambda x: top - phi(np.subtract(best, x)))
    assert pickle.loads(pickle.dumps(system)) == system


blocks = st.recursive(
    st.sampled_from("abcd"),
    lambda parts: st.lists(parts, min_size=1, max_size=4).flatmap(
        lambda each: st.tuples(st.integers(1, len(each)), st.just(each))
    ),
    max_leaves=8,
)


@given(blocks)
def test_blocks_with_shared_components(block):
    def built(part):
        return (
            part if isinstance(part, str) else s.at_least(part[0], map(built, part[1]), max_state=2)
        )

    def value(part, x):
        return x[part] if isinstance(part, str) else sorted(value(p, x) for p in part[1])[-part[0]]

    system = s.series(built(block), max_state=2)
    assert_structure(system, lambda x: value(block, dict(zip(system.names, x, strict=True))))


def test_parts_with_different_levels():
    two = s.k_out_of_n([1, 2], 2)
    assert_structure(s.parallel(two, "a", max_state=1), lambda x: max(two.state(x[:2]), x[2]))
    assert_structure(s.series(two, "a", max_state=1), lambda x: min(two.state(x[:2]), x[2]))


@given(systems(uniform=True, most=3))
def test_a_module_that_shares_a_component(case):
    system, phi = case
    module = s.k_out_of_n([2, 1, 2][: system.max_level], 2, names=["y", system.names[-1]])
    whole = system.substitute({"x1": module})

    def expected(x):
        named = dict(zip(whole.names, x, strict=True))
        return phi(
            [module.state([named[n] for n in module.names]), *(named[n] for n in system.names[1:])]
        )

    assert_structure(whole, expected)


def test_ten_thousand_parts_in_series():
    system = s.series(s.parallel(f"a{i}", "spare") if i < 5 else f"a{i}" for i in range(10_000))
    assert (system.path_count(), system.cut_count()) == (2, 10_000)


def test_counts_beyond_64_bits():
    assert s.k_out_of_n(50, 100).cut_count() == comb(100, 49)
    with pytest.raises(LimitError, match="iter_minimal_cuts"):
        s.k_out_of_n(50, 100).minimal_cuts()


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: s.k_out_of_n([2, 4], 3), "k at level 2 must be in 1..3, not 4"),
        (lambda: s.k_out_of_n(0, 3), "k must be in 1..3"),
        (lambda: s.k_out_of_n(2.0, 3), "whole number"),
        (lambda: s.k_out_of_n([2, 2], 3, max_state=3), "2 levels, but max_state is 3"),
        (lambda: s.k_out_of_n(2, 3, "H"), "unknown kind"),
        (lambda: s.k_out_of_n(2, 10**12), "the limit is 1,000,000"),
        (lambda: s.k_out_of_n(1, 2, names=["a", "a"]), "'a' is given 2 times"),
        (lambda: s.k_out_of_n([1, 2], 2).ideal(3), "level must be in 1..2"),
        (lambda: s.k_out_of_n([1, 2], 2).ideal(), "say which level"),
        (lambda: s.k_out_of_n(1, 2).state((0, 2)), "state of x2"),
        (lambda: s.series("pump").state({"pumb": 1}), "did you mean 'pump'"),
        (lambda: s.consecutive(2, 3, circular="no"), "true or false"),
        (lambda: s.state_sum([3, 2], 3), "k falls"),
        (lambda: s.state_sum(1, 2, weights=[1, -1]), "x2 is negative"),
        (lambda: s.from_table([0, 1, 1, 0], [1, 1]), r"1 at \(0, 1\), but only 0 at \(1, 1\)"),
        (lambda: s.from_table([0, 1, 1], [1, 1]), "3 values for 4"),
        (lambda: s.from_function(sum, [1] * 40), "from_paths"),
        (lambda: s.from_paths([[(0, 2)]], [1, 1]), "path 1 of level 1: the state of x2"),
        (lambda: s.from_paths([(0, 1)], [1, 1]), "for each level"),
        (lambda: s.from_levels([s.series("a", "b"), s.parallel("a", "b")]), "not nested"),
        (lambda: s.series(s.series("a"), s.series("a", max_state=2)), "best state 1 in one part"),
        (lambda: s.series(s.k_out_of_n([1, 2], 2), "a"), "give max_state"),
        (lambda: s.series("a").substitute({"a": s.k_out_of_n([1, 2], 2)}), "levels 0..2"),
        (lambda: s.System([MonomialIdeal([(2,)]), MonomialIdeal([(1,)])], 2), "level 2 but not"),
    ],
)
def test_bad_systems(build, words):
    with pytest.raises(InputError, match=words):
        build()
