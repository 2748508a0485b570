"""Fault trees that negate, and cut sets by probability, against truth tables."""

import math
from fractions import Fraction
from functools import reduce
from itertools import product

import pytest
from hypothesis import given, settings, strategies as st
from oracles import minimal

from relideal import (
    InputError,
    Model,
    exponential,
    fault_tree,
    iid,
    k_out_of_n,
    load,
    markov,
    series,
    tails,
)

MEANINGS = {
    "and": all,
    "or": any,
    "not": lambda x: not x[0],
    "nand": lambda x: not all(x),
    "nor": lambda x: not any(x),
    "xor": lambda x: sum(x) % 2 == 1,
    "iff": lambda x: reduce(lambda a, b: a == b, x),
    "imply": lambda x: x[1] or not x[0],
}
CHANCES = st.lists(
    st.sampled_from([0, 1, 2, 5, 7, 10]).map(lambda n: Fraction(n, 10)), min_size=5, max_size=5
)
SWITCH = {"top": {"or": [{"and": ["a", "b"]}, {"and": [{"not": "a"}, "c"]}]}}


@st.composite
def trees(draw):
    gates, known = {}, [True, False, *"abcde"]
    for number in range(draw(st.integers(1, 6))):
        word = draw(st.sampled_from(list(MEANINGS)))
        count = {"not": 1, "imply": 2}.get(word) or draw(st.integers(2, 3))
        gates[f"g{number}"] = {word: [draw(st.sampled_from(known[::-1])) for _ in range(count)]}
        known.append(f"g{number}")
    return gates | {"top": {"or": [known[-1], {"and": ["a", "b", "c"]}]}}


def failures(gates, names):
    """The vectors of events, 1 for one that occurs, with which the top event occurs."""

    def occurs(formula, events):
        if isinstance(formula, dict):
            ((word, inputs),) = formula.items()
            return bool(MEANINGS[word]([occurs(each, events) for each in inputs]))
        return (
            occurs(gates[formula], events)
            if formula in gates
            else bool(events.get(formula, formula))
        )

    vectors = product((0, 1), repeat=len(names))
    return [x for x in vectors if occurs("top", dict(zip(names, x, strict=True)))]


def chance(vectors, q):
    return sum(math.prod(p if e else 1 - p for p, e in zip(q, x, strict=False)) for x in vectors)


@pytest.mark.long
@settings(max_examples=120, deadline=None)
@given(trees(), CHANCES)
def test_against_the_truth_table(gates, q):
    tree = fault_tree(gates, "top")
    failing, q = failures(gates, tree.names), q[: len(tree.names)]
    sets = {tuple(n for n, e in zip(tree.names, x, strict=True) if e) for x in minimal(failing)}
    assert set(tree.cut_sets()) == sets
    assert tree.cut_count() == len(sets)
    forced = [[chance(failing, [*q[:i], x, *q[i + 1 :]]) for x in (1, 0)] for i in range(len(q))]
    for exact in (True, False):
        model = Model(tree, [[p, 1 - p] for p in q], exact=exact)
        assert float(model.unreliability()) == pytest.approx(
            float(chance(failing, q)), rel=1e-12, abs=0
        )
        birnbaum = list(map(float, model.importance().values()))
        assert birnbaum == pytest.approx([float(a - b) for a, b in forced], abs=1e-15)
    ranked = {each: math.prod(q[tree.names.index(n)] for n in each) for each in sets}
    model = Model(tree, [[p, 1 - p] for p in q])
    assert list(model.likeliest_cut_sets(3).values()) == sorted(ranked.values(), reverse=True)[:3]
    kept = {each: p for each, p in ranked.items() if p >= Fraction(1, 50) and len(each) <= 2}
    assert model.likeliest_cut_sets(cutoff="1/50", max_order=2) == kept


@settings(max_examples=30, deadline=None)
@given(trees())
def test_dependent_events(gates):
    tree, matrix = (
        fault_tree(gates, "top"),
        [[Fraction(1, 3), Fraction(2, 3)], [Fraction(1, 7), Fraction(6, 7)]],
    )
    expected = sum(
        math.prod(matrix[1 - a][1 - b] for a, b in zip((0, *x), x, strict=False))
        for x in failures(gates, tree.names)
    )
    assert Model(tree, markov(matrix, start=[0, 1])).unreliability() == expected


def test_a_tree_with_negation_is_saved_and_swept(tmp_path):
    model = Model(fault_tree(SWITCH), tails(["p", 0.9, 0.5]))
    model.save(tmp_path / "switch.toml")
    assert load(tmp_path / "switch.toml") == model
    assert model.sweep(p=[0, 1]).unreliability().tolist() == pytest.approx([0.1, 0.5])
    assert model.gradient()["a"] == (Fraction(-2, 5),)
    assert model.system != fault_tree({"top": {"or": [{"and": ["a", "b"]}, "c"]}})


@pytest.mark.parametrize(
    "ask",
    [
        lambda model: model.system.ideal(),
        lambda model: model.system.dual(),
        lambda model: model.system.signature(),
        lambda model: model.system.classify(),
        lambda model: model.system.minimal_paths(),
        lambda model: series(model.system, "d"),
        lambda model: model.bounds(1, "series-parallel"),
        lambda model: model.bounds_table(),
        lambda model: model.importance(1, "fussell-vesely"),
        lambda model: model.importance(1, "barlow-wu"),
        lambda model: model.importance(1, "barlow-proschan"),
        lambda model: model.explain(),
        lambda model: model.hazard(),
        lambda model: model.mean_time(),
        lambda model: model.survival(t=1),
        lambda model: model.life(failed=0.1),
        lambda model: model.sweep(t=[1]).survival(),
        lambda model: model.sweep(t=[1]).mean_time(),
        lambda model: model.sweep(t=[1]).hazard(),
        lambda model: model.sweep(t=[1]).frequency(),
    ],
)
def test_what_needs_monotony_refuses(ask):
    with pytest.raises(InputError, match="monotone"):
        ask(Model(fault_tree(SWITCH), iid(exponential(1))))


def test_the_likeliest_of_too_many_to_list():
    model = Model(k_out_of_n(50, 100), iid([0.1, 0.9]))
    assert list(model.likeliest_cut_sets(3).values()) == [Fraction(1, 10**51)] * 3
    with pytest.raises(InputError, match="must be a number"):
        Model(series("a"), tails("p")).likeliest_cut_sets(1)


def test_the_chance_of_a_cut_set_prints_at_any_length():
    found = Model(k_out_of_n(1, 900), iid([1e-5, 0.99999])).likeliest_cut_sets()
    assert repr(found).endswith(f": 1/1{'0' * 4500}}}")
