from fractions import Fraction

import pytest
import sympy
from hypothesis import given, strategies as st
from oracles import below, chance, forced, independent_masses, markov_masses
from strategies import matrices_for, rows_for, systems

from relideal import systems as s
from relideal.reliability import InputError, Model, P, markov, tails


def by_definition(system, phi, masses, i):
    best = system.max_states[i]
    failure = chance(masses, lambda x: phi(x) < 1)
    at_worst, at_best = (chance(masses, lambda x, a=a: phi(forced(x, i, a)) < 1) for a in (0, best))
    cuts = [cut for cut in system.minimal_cuts(1) if cut[i] < best]
    uniform = dict.fromkeys(masses, Fraction(1, len(masses)))
    found = {
        "birnbaum": at_worst - at_best,
        "structural": chance(
            uniform, lambda x: phi(forced(x, i, 0)) < 1 <= phi(forced(x, i, best))
        ),
    }
    if failure:
        found["criticality"] = 1 - at_best / failure
        found["fussell-vesely"] = chance(masses, lambda x: any(below(x, c) for c in cuts)) / failure
        found["risk-achievement"] = at_worst / failure
        found["risk-reduction"] = failure / at_best if at_best else sympy.oo
    return found


@pytest.mark.long
@given(systems(most=3), st.booleans(), st.data())
def test_measures(case, dependent, data):
    system, phi = case
    if dependent:
        matrices = data.draw(matrices_for(system.max_states))
        law, masses = markov(matrices, 1), markov_masses(matrices, [0, 1])
    else:
        law = data.draw(rows_for(system.max_states))
        masses = independent_masses(law)
    expected = [by_definition(system, phi, masses, i) for i in range(len(system.names))]
    for measure in expected[0]:
        values = [each[measure] for each in expected]
        assert list(Model(system, law).importance(1, measure).values()) == values
        floats = Model(system, law, exact=False).importance(1, measure).values()
        assert list(floats) == pytest.approx(list(map(float, values)), rel=1e-9, abs=0)


@given(systems(uniform=True, most=3), st.data())
def test_barlow_wu(case, data):
    system, phi = case
    given_rows = data.draw(rows_for(system.max_states))
    masses, states = independent_masses(given_rows), range(system.max_level + 1)
    for j in states:
        expected = [
            chance(
                masses,
                lambda x, i=i, j=j: all((phi(forced(x, i, a)) == j) == (a == j) for a in states),
            )
            for i in range(len(system.names))
        ]
        assert list(Model(system, given_rows).importance(j, "barlow-wu").values()) == expected


@given(systems(most=3))
def test_gradient(case):
    model = Model(case[0])
    for i, slopes in enumerate(model.gradient(1).values(), 1):
        assert list(slopes) == [model.reliability(1).diff(P(i, a + 1)) for a in range(len(slopes))]


def test_symbolic_ratios():
    a, b = P(1, 1), P(2, 1)
    found = Model(s.series("a", "b")).importance(1, "risk-reduction")["a"]
    assert sympy.simplify(found - (1 - a * b) / (1 - b)) == 0


def test_a_tiny_importance_beside_large_terms():
    system = s.series(s.parallel("a", "b"), "c")
    model = Model(system, [[0.5, 0.5], ["1e-40", 1], [0.5, 0.5]], exact=False)
    assert model.importance()["a"] == pytest.approx(0.5e-40, rel=1e-9, abs=0)


def test_refusals():
    with pytest.raises(InputError, match="unreliability, which is 0"):
        Model(s.series("a"), tails([1])).importance(1, "criticality")
    with pytest.raises(InputError, match="did you mean 'birnbaum'"):
        Model(s.series("a")).importance(1, "Birnbaum")
