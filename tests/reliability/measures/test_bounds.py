from fractions import Fraction
from itertools import product
from math import prod

import pytest
import sympy
from hypothesis import given, strategies as st
from oracles import below, box, chance, independent_masses, subset_sums
from strategies import rows, rows_for, systems

from relideal import systems as s
from relideal.reliability import InputError, Model, iid, joint, limits, markov, over_interval

TRUNCATIONS = ("inclusion-exclusion", "mayer-vietoris", "betti")


@pytest.mark.long
@given(systems(), st.data())
def test_natvigs_bounds_by_their_formulas(case, data):
    system = case[0]
    given_rows = data.draw(rows_for(system.max_states))
    masses, model = independent_masses(given_rows), Model(system, given_rows)
    paths, cuts = system.minimal_paths(1), system.minimal_cuts(1)

    def above(y):
        return chance(masses, lambda x: below(y, x))

    def under(y):
        return chance(masses, lambda x: below(x, y))

    products = prod(1 - under(c) for c in cuts), 1 - prod(1 - above(y) for y in paths)
    extremes = max(map(above, paths)), min((1 - under(c) for c in cuts), default=1)
    assert model.bounds(1, "path-cut") == products  # Theorem 3.6.
    assert (
        model.bounds(1, "min-max") == extremes == Model(system, joint(masses)).bounds(1, "min-max")
    )
    assert max(products[0], extremes[0]) <= model.reliability(1) <= min(products[1], extremes[1])
    assert model.inclusion_exclusion_sums(1, None) == subset_sums(paths, above)
    if len(cuts) < 8:
        flipped = [tuple(-a for a in cut) for cut in cuts]
        expected = subset_sums(flipped, lambda y: under([-a for a in y]))
        assert model.inclusion_exclusion_sums(1, None, side="cuts") == expected
    for method in ("path-cut", "min-max", *TRUNCATIONS):
        floats = Model(system, given_rows, exact=False).bounds(1, method)
        assert floats == pytest.approx(
            [float(b) for b in model.bounds(1, method)], rel=1e-12, abs=0
        )


@pytest.mark.long
@given(systems(), st.booleans(), st.data())
def test_truncations_enclose_tighten_and_close(case, dependent, data):
    system = case[0]
    states = box(system.max_states)
    if dependent:
        some = data.draw(st.lists(st.sampled_from(states), min_size=1, max_size=8, unique=True))
        law = joint(dict(zip(some, data.draw(rows(len(some))), strict=True)))
    else:
        law = data.draw(rows_for(system.max_states))
    model = Model(system, law)
    exact = model.reliability(1)
    for order, side in product((1, 2, 3), ("paths", "cuts", None)):
        taylor, tree, betti = (model.bounds(1, m, order, side=side) for m in TRUNCATIONS)
        assert 0 <= taylor.lower <= tree.lower <= betti.lower <= exact
        assert exact <= betti.upper <= tree.upper <= taylor.upper <= 1
    for method, kind in zip(TRUNCATIONS, ("taylor", "mayer-vietoris", "minimal"), strict=True):
        last = len(system.ideal(1).resolution(kind).totals())
        assert exact in model.bounds(1, method, last, side="paths")
        assert model.bounds(1, method, last + 1, side="paths") == (exact, exact)
        assert model.bounds(1, method, None) == (exact, exact)


@pytest.mark.parametrize("method", ["series-parallel", "min-max", "path-cut", *TRUNCATIONS])
def test_formulas_give_the_numbers(method):
    symbolic = Model(s.k_out_of_n([3, 2], 4), iid(["q", "1/5", "4/5 - q"]))
    numeric = symbolic.subs(q="1/10")
    for ask in (lambda m: m.bounds(1, method, 3), lambda m: m.expected_state_bounds(method)):
        assert [f.subs("q", sympy.Rational(1, 10)) for f in ask(symbolic)] == list(ask(numeric))
    lower, upper = numeric.expected_state_bounds(method)
    assert lower <= numeric.expected_state() <= upper


def test_series_parallel():
    model = Model(
        s.from_table([0, 1, 1, 1, 1, 2, 2, 2, 2], [2, 2]), [[0.1, 0.3, 0.6], [0.2, 0.3, 0.5]]
    )
    assert model.bounds(1, "series-parallel") == (Fraction(18, 25), Fraction(49, 50))


def test_failed_hypotheses_are_refused_or_noted():
    off_diagonal = Model(s.state_sum([3, 4], 2, 2), iid([0.2, 0.3, 0.5]))
    with pytest.raises(InputError, match=r"φ\(j, ..., j\) = j"):
        off_diagonal.bounds(1, "series-parallel")
    matrix = [[0.6, 0.4], [0.1, 0.9]]
    dependent = Model(s.k_out_of_n(2, 3), markov(matrix, 1))
    with pytest.raises(InputError, match="associated"):
        dependent.bounds(1, "path-cut")
    table = dependent.bounds_table()
    assert [row[1] for row in table.rows] == ["min-max", *TRUNCATIONS]
    assert ["associated" in note for note in table.notes] == [True, True]
    declared = Model(dependent.system, markov(matrix, 1, associated=True)).bounds_table()
    assert [lower <= exact <= upper for *_, lower, exact, upper in declared.rows] == [True] * 6


def test_a_system_too_large_to_list():
    table = Model(s.k_out_of_n(50, 100), iid([0.1, 0.9])).bounds_table()
    assert [row[1] for row in table.rows] == ["series-parallel", "min-max", "betti"]
    model = Model(s.k_out_of_n(2, 12), iid([0.1, 0.9]))
    with limits(items=50):
        with pytest.raises(InputError, match="side"):
            model.bounds(1, "mayer-vietoris")
        assert model.bounds(1, "mayer-vietoris", side="cuts").upper < 1


@given(systems(most=3), st.data())
def test_interval_bounds_enclose_every_process(case, data):
    """Each component follows one of a few histories of three moments."""
    system, phi = case
    processes = []
    for best in system.max_states:
        history = st.tuples(*[st.integers(0, best)] * 3)
        processes.append(
            list(zip(data.draw(st.tuples(history, history)), data.draw(rows(2)), strict=True))
        )
    stays = [
        [
            [sum(w for h, w in each if test(h, a)) for a in range(1, m + 1)]
            for each, m in zip(processes, system.max_states, strict=True)
        ]
        for test in (lambda h, a: min(h) >= a, lambda h, a: max(h) < a)
    ]
    found = Model(system, over_interval(*stays)).interval_bounds(1)
    outcomes = [
        (
            [phi(x) >= 1 for x in zip(*(h for h, _ in choice), strict=True)],
            prod(w for _, w in choice),
        )
        for choice in product(*processes)
    ]
    assert (
        found.availability.lower
        <= sum(w for up, w in outcomes if all(up))
        <= found.availability.upper
    )
    assert (
        found.unavailability.lower
        <= sum(w for up, w in outcomes if not any(up))
        <= found.unavailability.upper
    )


def test_interval_data_must_be_consistent():
    with pytest.raises(InputError, match="component 1.*negative"):
        Model(s.series("a"), over_interval([0.9], [0.2]))
    with pytest.raises(InputError, match="interval_bounds"):
        Model(s.series("a"), over_interval([0.9], [0.05])).reliability()


@given(st.sampled_from([[2, 2], [3, 2], [2, 3]]), rows_for([2] * 4, least=1), st.integers(0, 3))
def test_theorem_3_7(k, given_rows, i):
    """The product bounds grow with each component, and are strict where sets overlap."""
    model = Model(s.k_out_of_n(k, 4), given_rows)
    worst, middle, best = given_rows[i]
    better = Model(model.system, [*given_rows[:i], [0, worst, middle + best], *given_rows[i + 1 :]])
    for j in (1, 2):
        lower, upper = model.bounds(j, "path-cut")
        assert lower < model.reliability(j) < upper
        assert below((lower, upper), better.bounds(j, "path-cut"))
