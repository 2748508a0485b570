import math
import pickle
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, strategies as st
from oracles import below, chance, distribution, independent_masses, markov_masses
from strategies import matrices_for, rows, rows_for, systems

from relideal import systems as s
from relideal.reliability import (
    InputError,
    LimitError,
    Model,
    P,
    iid,
    joint,
    latex,
    markov,
    p,
    state_symbols,
    tails,
)


def close(got, expected):
    return list(got) == pytest.approx([float(value) for value in expected], rel=1e-9, abs=0)


@given(systems(), st.data())
def test_every_ring_against_enumeration(case, data):
    system, phi = case
    given_rows = data.draw(rows_for(system.max_states))
    expected = distribution(phi, independent_masses(given_rows), system.max_level)
    model = Model(system, given_rows)
    assert list(model.distribution()) == expected
    assert model.expected_state() == sum(j * value for j, value in enumerate(expected))
    assert close(Model(system, given_rows, exact=False).distribution(), expected)
    assert close(
        Model(system, [list(map(float, r)) for r in given_rows], exact=False).distribution(),
        expected,
    )
    above = [[sum(row[a:]) for a in range(1, len(row))] for row in given_rows]
    assert Model(system, tails(above)) == model
    values = {P(i, a): v for i, row in enumerate(above, 1) for a, v in enumerate(row, 1)}
    assert [f.xreplace(values) for f in Model(system).distribution()] == expected
    values |= {p(i, a): v for i, row in enumerate(given_rows, 1) for a, v in enumerate(row)}
    assert [f.xreplace(values) for f in Model(system, state_symbols()).distribution()] == expected
    assert model.reliability(1) == 1 - model.unreliability(1) == sum(expected[1:])


@given(systems())
def test_the_polynomial_is_the_hilbert_numerator(case):
    system, model = case[0], Model(case[0])
    terms = system.ideal(1).hilbert_terms().items()
    expected = sum(c * math.prod(P(i, a) for i, a in enumerate(y, 1) if a) for y, c in terms)
    assert model.reliability(1) == expected == model.reliability(1, form="factored").expand()
    assert sympy.expand(model.unreliability(1, form="disjoint")) == 1 - expected


@pytest.mark.long
@given(systems(), st.data())
def test_dependent_components(case, data):
    system, phi = case
    matrices, start = data.draw(matrices_for(system.max_states)), data.draw(rows(2))
    masses = markov_masses(matrices, start)
    expected = distribution(phi, masses, system.max_level)
    t, u = sympy.symbols("t u")
    top = max(system.max_states)
    gamma = sum(m * t ** sum(a >= 1 for a in x) * u ** x.count(top) for x, m in masses.items())
    laws = [markov(matrices, start), joint(masses), joint(list(masses.values()))]
    if len(masses) <= 36:
        laws.append(joint(lambda y: chance(masses, lambda x: below(y, x))))
    for law in laws:
        assert list(Model(system, law).distribution()) == expected
        assert close(Model(system, law, exact=False).distribution(), expected)
        if top > 1:
            assert Model(system, law).count_generating_function({1: t, top: u}) == gamma
    assert Model(system, laws[0]).unreliability(1, form="factored").expand() == expected[0]


def test_markov_components_on_a_diagram_in_another_order():
    system = s.state_sum([4, 6, 9], 3, 2, [1, 3, 2])
    matrix = [[Fraction(w, 10) for w in row] for row in ([5, 5, 0], [1, 2, 7], [3, 3, 4])]
    expected = distribution(system.state, markov_masses([matrix] * 3, [0, 1, 0]), 3)
    assert list(Model(system, markov(matrix, 1)).distribution()) == expected
    symbolic = Model(system, markov([["1 - a", "a", 0], *matrix[1:]], 1))
    assert [f.subs("a", Fraction(1, 2)) for f in symbolic.distribution()] == expected


@pytest.mark.parametrize(
    "tenth",
    [
        0.1,
        "0.1",
        "1/10",
        "1e-1",
        "10%",
        Fraction(1, 10),
        Decimal("0.1"),
        np.float64(0.1),
        np.float32(0.1),
        sympy.Rational(1, 10),
        sympy.Float(0.1),
        "1 - 0.9",
    ],
)
def test_a_tenth_is_a_tenth(tenth):
    assert Model(s.series("a"), [[tenth, "9/10"]]).unreliability() == sympy.Rational(1, 10)


def test_numbers_and_the_users_own_symbols_mix():
    r = sympy.Symbol("r", positive=True)
    model = Model(s.parallel("a", "b"), [[1 - 0.5 * r, 0.5 * r], [0.25, 0.75]])
    assert model.reliability() == r / 8 + sympy.Rational(3, 4)
    assert model.subs({sympy.Symbol("r"): 1}).reliability() == sympy.Rational(7, 8)
    assert pickle.loads(pickle.dumps(model)).reliability() == model.reliability()


def test_float_rounding_goes_to_the_largest_entry():
    assert sum(Model(s.series("a", max_state=2), [[1 / 3] * 3]).distribution()) == 1
    assert Model(s.series("a"), [[1e-18, 1.0]]).unreliability() == sympy.Rational(1, 10**18)
    third = sympy.Rational(1, 3)
    assert (
        Model(s.series("a", max_state=2), [[0.333] * 3], normalize=True).distribution()[0] == third
    )


@pytest.mark.parametrize(
    ("system", "row"),
    [
        (s.k_out_of_n([1, 2], 20), ["1e-10", "1e-10", 1]),
        (s.k_out_of_n([19, 20], 20), [1, "1e-10", "1e-11"]),
        (s.k_out_of_n([2, 2], 3), [0.5, "1e-100", 0.5]),
        (s.consecutive([3, 3], 30), [0.3, 0, 0.7]),
    ],
)
def test_floats_keep_nine_digits_in_every_state(system, row):
    normal = {"normalize": True}
    assert close(
        Model(system, iid(row), exact=False, **normal).distribution(),
        Model(system, iid(row), **normal).distribution(),
    )


def test_results_of_any_length_print():
    limit = sys.get_int_max_str_digits()
    model = Model(s.k_out_of_n(2500, 2500), iid([0.01, 0.99]))
    value = model.reliability()
    assert value == sympy.Rational(99, 100) ** 2500
    for written in (str(value), repr(value), latex(value), sympy.latex(value), model.table().csv()):
        assert "1" + "0" * 5000 in "".join(filter(str.isdigit, written))  # LaTeX breaks it.
    mixed = Model(model.system, [["1 - r", "r"]] + [[0.01, 0.99]] * 2499).unreliability()
    assert len(str(mixed)) > 9000
    assert pickle.loads(pickle.dumps(value)) == value
    assert len(repr(model.distribution())) < 100
    assert sys.get_int_max_str_digits() == limit


def test_a_huge_polynomial_is_refused_but_comes_factored():
    model = Model(s.k_out_of_n(50, 100))
    with pytest.raises(LimitError, match='form="factored"'):
        model.reliability()
    assert len(model.reliability(form="factored").definitions) < 2600


PAIR = s.series("pump", "valve")


@pytest.mark.parametrize(
    ("components", "words"),
    [
        ([[0.1, 0.9], [0.2, 0.9]], r"component 2 \(valve\).*sum to 1.1"),
        ([[0.1, 0.9], [-0.5, 1.5]], "valve.*state 0 is negative"),
        ([[0.1, 0.9], [math.nan, 1.0]], "valve.*finite"),
        ([[0.1, 0.9], ["nan", 1.0]], "valve.*finite"),
        ([[0.1, 0.9], [True, False]], "valve.*finite number"),
        ([[0.1, 0.9]], "1 rows are given for 2"),
        ([[0.1, 0.9], [0.1, 0.4, 0.5]], "valve.* has states 0..1, but 3"),
        ({"pump": [0, 1], "valv": [0, 1]}, "did you mean 'valve'"),
        ({"pump": [0, 1]}, "nothing is given for .'valve'"),
        ([[0.1, 0.9], ["q", 0.9]], "sum to q . 9/10"),
        ([[0.333, 0.666], [0, 1]], "0.999.*normalize"),
        (tails([0.9, 1.5]), "valve.*above 1"),
        (markov([[0.5, 0.5], [0.5, 0.6]], 0), "row 1.*1.1"),
        (markov([[0.5, 0.5], [0.5, 0.5]], 2), "start must be in 0..1"),
        (joint({(0, 0): 0.5}), "joint table.*0.5"),
        (joint(lambda y: [1, 0.9, 0.1][sum(y)]), r"P\(X = \(0, 0\)\) = -7/10"),
    ],
)
def test_bad_probabilities(components, words):
    for exact in (True, False):
        with pytest.raises(InputError, match=words):
            Model(PAIR, components, exact=exact)


def test_bad_questions():
    model = Model(PAIR, iid(["q", "p"]))
    with pytest.raises(InputError, match="level must be in 1..1"):
        model.reliability(2)
    with pytest.raises(InputError, match="sum to 1.2"):
        model.subs(p=0.9, q=0.3)
    with pytest.raises(InputError, match="unknown symbol 'r'"):
        model.subs(r=1)
    with pytest.raises(InputError, match="floats need a value for p, q"):
        Model(PAIR, iid(["q", "p"]), exact=False).reliability()
    with pytest.raises(InputError, match="P.X ≥ 2. is above"):
        Model(s.series("a", max_state=2), tails([[0.5, 0.6]]))


def test_the_default_symbols_are_plain_ones():
    found = Model(s.parallel("a", "b")).reliability()
    assert found.diff(sympy.Symbol("P_1_1")) == 1 - sympy.Symbol("P_2_1")
    assert found.subs({"P_1_1": 1}) == 1


def test_a_keyword_finds_the_micro_sign():
    """Python turns it into a Greek μ in a keyword, but not in a text."""
    model = Model(s.series("a"), tails("\N{MICRO SIGN}"))
    assert model.subs(μ="1/4").reliability() == sympy.Rational(1, 4)
    assert model.sweep(μ=[0.25]).reliability() == [0.25]
