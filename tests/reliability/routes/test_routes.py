"""Every route of the engine against the flat ideal, in every ring."""

import pickle
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
import sympy
from hypothesis import given, settings, strategies as st
from oracles import box
from strategies import families, rows_for, structured_systems, typed_rows

from relideal import systems as s
from relideal.reliability import InputError, Model, load, markov
from relideal.reliability.measures.importance import IMPORTANCES
from relideal.reliability.routes import blocks, choice

P = sympy.Symbol("p")


def flat(system):
    """The same ideals, with nothing known of how they were made."""
    return s.System([system.ideal(j) for j in levels(system)], system.max_states)


def levels(system):
    return range(1, system.max_level + 1)


def counting(always):
    """Small systems would not be counted, since there it does not pay."""
    if not always:
        return mock.patch.object(choice, "FEW_COMPONENTS", choice.FEW_COMPONENTS)
    return mock.patch.multiple(
        choice, FEW_COMPONENTS=0, _adding_pays=lambda _: True, _counting_pays=lambda *_: True
    )


@settings(max_examples=40)
@given(families(2, most=3), st.data())
def test_modules_of_one_structure_side_by_side(module, data):
    copies = [module.renamed([f"{name}.{i}" for name in module.names]) for i in range(5)]
    system = s.at_least(3, copies)
    rows = data.draw(rows_for(system.max_states))
    exact, floats = Model(system, rows), Model(system, rows, exact=False)
    assert answers(floats) == nine_digits(answers(exact))
    assert measured(floats, 2, "birnbaum") == nine_digits(measured(exact, 2, "birnbaum"))
    swept = Model(system).sweep([[list(map(float, row)) for row in rows]] * 3).distribution()
    assert list(swept[2]) == nine_digits(exact.distribution())


def answers(model):
    tails = [(model.reliability(j), model.unreliability(j)) for j in levels(model.system)]
    return [*model.distribution(), *(value for pair in tails for value in pair)]


def nine_digits(expected):
    return pytest.approx([float(value) for value in expected], rel=1e-9, abs=1e-305)


@settings(max_examples=150)
@given(structured_systems(), st.booleans(), st.data())
def test_numbers(system, always, data):
    rows = data.draw(typed_rows(system.max_states))
    expected = answers(Model(flat(system), rows))
    with counting(always):
        assert answers(Model(system, rows)) == expected
        assert answers(Model(system, rows, exact=False)) == nine_digits(expected)
        floats = [list(map(float, row)) for row in rows]
        assert answers(Model(system, floats, exact=False)) == nine_digits(expected)


@pytest.mark.long
@settings(max_examples=120)
@given(structured_systems(), st.booleans(), st.data())
def test_polynomials_and_sweeps(system, always, data):
    rows = data.draw(typed_rows(system.max_states))
    blends = [[P * a + (1 - P) * b for a, b in zip(r, r[::-1], strict=True)] for r in rows]
    blends[0] = [1 - P, *[0] * (system.max_states[0] - 1), P]
    expected = Model(flat(system), blends).distribution()
    points = [0, 1e-9, *np.linspace(0.1, 1, 18)]
    with counting(always):
        assert Model(system, blends).distribution() == expected
        swept = Model(system, blends).sweep(p=points).distribution()
    for i in (0, 1, 7, 19):
        exactly = [formula.subs(P, sympy.Rational(repr(float(points[i])))) for formula in expected]
        assert list(swept[i]) == nine_digits(exactly)


@pytest.mark.long
@given(structured_systems(), st.booleans(), st.data())
def test_sweeps_over_sets_of_rows(system, always, data):
    sets = [data.draw(typed_rows(system.max_states)) for _ in range(2)]
    width = max(system.max_states) + 1
    array = [[[*map(float, row), *[0] * (width - len(row))] for row in rows] for rows in sets]
    with counting(always):
        swept = Model(system).sweep(array).distribution()
    for found, rows in zip(swept, sets, strict=True):
        assert list(found) == nine_digits(Model(flat(system), rows).distribution())


def measured(model, level, measure):
    try:
        return list(model.importance(level, measure).values())
    except InputError as error:
        return str(error)


@pytest.mark.long
@settings(max_examples=100)
@given(structured_systems(), st.booleans(), st.data())
def test_importance(system, always, data):
    rows = data.draw(typed_rows(system.max_states))
    level = data.draw(st.sampled_from(levels(system)))
    plain = Model(flat(system), rows)
    expected = {measure: measured(plain, level, measure) for measure in IMPORTANCES}
    slopes = plain.gradient(level)
    with counting(always):
        assert Model(system, rows).gradient(level) == slopes
        for measure, values in expected.items():
            assert measured(Model(system, rows), level, measure) == values
            floats = measured(Model(system, rows, exact=False), level, measure)
            assert floats == (values if isinstance(values, str) else nine_digits(values))


@given(structured_systems(), st.booleans())
def test_importance_with_a_symbol(system, always):
    rows = [[(1 - P) / best] * best + [P] for best in system.max_states]
    expected = Model(flat(system), rows).gradient(1)
    with counting(always):
        assert Model(system, rows).gradient(1) == expected


@pytest.mark.long
@settings(max_examples=150)
@given(structured_systems(), st.data())
def test_what_a_structure_says_of_itself(tmp_path_factory, system, data):
    plain = flat(system)
    for _ in range(8):
        x = data.draw(st.tuples(*(st.integers(0, best) for best in system.max_states)))
        assert system.state(x) == plain.state(x)
    for j in levels(system):
        assert (system.path_count(j), system.cut_count(j)) == (
            plain.path_count(j),
            plain.cut_count(j),
        )
    assert system.irrelevant_components() == plain.irrelevant_components()
    assert (system, hash(system)) == (plain, hash(plain))
    assert flat(pickle.loads(pickle.dumps(system))) == plain
    path = tmp_path_factory.getbasetemp() / data.draw(st.sampled_from(["r.toml", "r.json"]))
    Model(system).save(path)
    assert flat(load(path).system) == plain


@given(structured_systems(top=1))
def test_signatures(system):
    types = [i % 2 for i in range(len(system.names))]
    assert system.survival_signature(types) == flat(system).survival_signature(types)


def test_parts_that_share_a_component_are_not_modules():
    system = s.series(s.parallel("a", "b"), s.parallel("a", "c"))
    half = [[Fraction(1, 2)] * 2] * 3
    assert Model(system, half).reliability() == Fraction(sum(map(system.state, box([1] * 3))), 8)
    assert Model(system, half).reliability() == Fraction(5, 8)


@pytest.mark.long
@settings(max_examples=150)
@given(structured_systems(), st.data())
def test_a_chain_that_falls_apart_into_blocks(system, data):
    best, matrices = system.max_states, []
    for before, own in zip((1, *best), best, strict=False):
        first, *others = data.draw(rows_for([own] * (before + 1)))
        matrices.append([first, *(others if data.draw(st.booleans()) else [first] * before)])
    chain = markov(matrices, start=1)
    with mock.patch.object(blocks.Holder, "is_quick", False):
        expected = answers(Model(system, chain))
    assert answers(Model(system, chain)) == expected
    assert answers(Model(system, chain, exact=False)) == nine_digits(expected)
    blend = Model(system, markov(matrices, start=[P, 1 - P]))
    states = expected[: system.max_level + 1]
    assert [formula.subs(P, 0) for formula in blend.distribution()] == states
    assert list(blend.sweep(p=[0, 1]).distribution()[0]) == nine_digits(states)
