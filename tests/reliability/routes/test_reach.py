"""The routes for polynomials, shared components, written lists and short cut sets.

Each is held against the flat ideal.
"""

import math
import random
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import pytest
import sympy
from hypothesis import given, strategies as st
from strategies import structured_systems

import relideal as r
from relideal import Model
from relideal.algebra.support.polynomials import expression_of
from relideal.reliability.formulas import transfer
from relideal.reliability.model import law_of
from relideal.reliability.routes import flat
from relideal.systems.structures.structure import Structure
from relideal.systems.system import structure_of

p = sympy.Symbol("p")
GRID = r.network(nx.grid_2d_graph(6, 6), [(0, 0), (5, 5)])


def flat_chance(model, level):
    """By the plain pass in the model's own ring."""
    law, ideal = law_of(model), structure_of(model.system).reaching(level)
    return law.arithmetic.result(flat._fold(law.weights, ideal, False, None))


@given(
    structured_systems(top=1),
    st.sampled_from(["p", r.failures("q"), r.iid(["q", "p"]), "a*b/2", r.repairable("λ", 2)]),
)
def test_alike_components(system, law):
    model = Model(system, law)
    assert sympy.expand(model.availability() - flat_chance(model, 1)) == 0
    assert r.reliability_polynomial(system) == flat_chance(Model(system, "p"), 1)


@given(structured_systems(top=1), st.integers(0, 99))
def test_survival_signatures(system, seed):
    if len(system.names) <= 10:
        types = random.Random(seed).choices("abc", k=len(system.names))
        kinds, found = list(dict.fromkeys(types)), system.survival_signature(types)
        working = dict.fromkeys(found, 0)
        for x in product((0, 1), repeat=len(types)):
            sizes = tuple(sum(a for a, t in zip(x, types, strict=True) if t == k) for k in kinds)
            ways = math.prod(map(math.comb, map(types.count, kinds), sizes))
            working[sizes] += Fraction(system.state(x), ways)
        assert found == working


@pytest.mark.parametrize("laws", [["p"], ["p", "p^2", 0.9], ["exp(-t)", "1 - exp(-t)/3"]])
def test_a_diagram_that_the_kernel_folds(laws):
    model = Model(GRID, (laws * 60)[:60])
    assert model.reliability() == flat_chance(model, 1)
    assert sympy.expand(model.unreliability() + model.reliability()) == 1
    law, ideal = law_of(model), structure_of(GRID).reaching(1)
    assert flat.critical_states(law.weights, ideal) == flat._critical_states(law.weights, ideal)[0]


def test_importance_with_several_states_in_one_symbol():
    system = r.k_out_of_n([14, 9, 5], 22)
    law = law_of(Model(system, r.iid(["(1 - p)/3", "1/3", "(1 - p)/3", "2*p/3"])))
    ideal = structure_of(system).reaching(1)
    assert flat.critical_states(law.weights, ideal) == flat._critical_states(law.weights, ideal)[0]


def test_large_polynomials():
    vote = Model(r.k_out_of_n(300, 600), "p").reliability()
    assert vote.subs(p, Fraction(1, 3)) == Model(r.k_out_of_n(300, 600), "1/3").reliability()
    pairs = r.series(r.copies(r.parallel("a", "b"), 300))
    assert r.reliability_polynomial(pairs) == sympy.expand((2 * p - p**2) ** 300)
    assert pairs.signature()[:2] == (0, Fraction(1, 599))
    with pytest.raises(r.LimitError, match="polynomial"):
        r.reliability_polynomial(r.k_out_of_n(400_000, 800_000))


def test_few_terms_of_a_high_degree():
    names = [f"c{i}" for i in range(50_000)]
    q = sympy.Symbol("q")
    assert Model(r.series(names), "p").reliability() == p**50_000
    assert Model(r.parallel(names), r.failures(q)).unreliability() == q**50_000
    assert Model(r.parallel(names), r.iid([q, p])).unreliability() == q**50_000
    assert len(Model(r.k_out_of_n(49_998, 50_000), "p").reliability().args) == 3
    blocks = r.series(r.parallel(names), "a")
    assert len(Model(blocks, r.failures(q)).reliability().args) == 4


def test_a_tree_with_negation():
    assert r.reliability_polynomial(r.fault_tree({"top": {"xor": ["a", "b"]}})) == sympy.expand(
        p**2 + (1 - p) ** 2
    )


@given(
    st.dictionaries(st.tuples(*[st.integers(0, 11)] * 3), st.fractions(-2, 2, max_denominator=3))
)
def test_a_polynomial_is_written_as_sympy_would(terms):
    variables = [*sympy.symbols("y x"), sympy.exp(-p)]
    products = (sympy.Rational(c) * sympy.Mul(*map(pow, variables, e)) for e, c in terms.items())
    assert sympy.srepr(expression_of(variables, terms.items())) == sympy.srepr(sympy.Add(*products))


@pytest.mark.parametrize("law", ["p", ["q", "p"], "p/3 + 1/2", "a*b", 0.9])
@pytest.mark.parametrize("terminals", ["all", [0, 2]])
def test_a_family_by_evaluation_is_that_by_elimination(monkeypatch, law, terminals):
    found = []
    for rows in 0, 99:
        monkeypatch.setattr(transfer, "_DENSE_ROWS", rows)
        found.append(r.strip_family(nx.path_graph(3), terminals, law).recurrence())
    assert found[0] == found[1]


def farm(count, wind):
    turbines = r.copies(r.unit("turbine", [0, wind[-1]]), count)
    return r.total([r.bottleneck(r.unit("wind", wind), each) for each in turbines])


@pytest.mark.parametrize("turbine", [0.9, "p", r.repairable(1, 3)])
def test_a_shared_component_is_conditioned_on(turbine):
    system = r.bottleneck(farm(3, [0, 1, 2.5]), r.unit("line", [0, 6]))
    model = Model(system, {"wind": [0.2, 0, 0.8], "turbine": turbine, "line": 0.5})
    assert any(part.structure.unshared() for part in structure_of(system).modules())
    for level in range(1, system.max_level + 1):
        assert sympy.expand(model.availability(level) - flat_chance(model, level)) == 0


def test_one_wind_for_many_turbines(tmp_path):
    wind = [0, 0.412, 1.037, 1.733, 2.391, 3.6]
    model = Model(farm(40, wind), {"wind": ["1/6"] * 6, "turbine": "p"})
    assert model.system.max_level == 5 * 40
    assert model.expected_performance() == 40 * p * Fraction("9.173") / 6
    assert model.sweep(p=[0.5]).expected_performance() == pytest.approx(20 * 9.173 / 6)
    model.save(tmp_path / "m.toml")
    assert r.load(tmp_path / "m.toml").expected_performance() == model.expected_performance()


def test_a_supply_that_many_blocks_share():
    blocks = [r.parallel(f"a{i}", r.series("grid", f"b{i}")) for i in range(16)]
    model = Model(r.at_least(9, blocks), [Fraction(i + 9, 50) for i in range(33)])
    assert structure_of(model.system).modules()[-1].structure.unshared()
    assert model.reliability() == flat_chance(model, 1)


@given(structured_systems(), st.integers(0, 99), st.sampled_from(["paths", "cuts"]))
def test_bounds_from_a_written_list_and_by_structure(system, seed, side):
    if system.path_count(1) + system.cut_count(1) > 40:
        return
    draw = random.Random(seed)
    rows = [[draw.randint(1, 5) for _ in range(m + 1)] for m in system.max_states]
    methods = "min-max", "path-cut", "inclusion-exclusion", "betti"

    def bounds():
        model = Model(system, rows, normalize=True)
        return [model.bounds(1, method, 3, side=side) for method in methods]

    by_diagram = bounds()
    structure_of(system)._known.clear()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Structure, "has_quick_ideal", lambda *_: False)
        patch.setattr("relideal.algebra.resolutions.structured.pieces_of", lambda _: None)
        assert bounds() == by_diagram


def test_bounds_with_no_diagram():
    cuts = random.Random(1).sample(list(combinations(range(60), 3)), 300)
    with r.limits(megabytes=10):
        model = Model(r.from_cuts(cuts), r.failures(0.001))
        assert model.bounds("path-cut", side="cuts") == ((1 - Fraction(1, 10**9)) ** 300, 1)
        assert model.bounds("min-max", side="cuts") == (0, 1 - Fraction(1, 10**9))
        with pytest.warns(r.InputWarning, match="from the cuts alone"):
            assert model.bounds("min-max") == model.bounds("min-max", side="cuts")


def formulas(depth):
    leaves = st.sampled_from("abcdefg")
    if not depth:
        return leaves
    inputs = st.lists(formulas(depth - 1), min_size=2, max_size=3)
    gates = st.builds(lambda x, y: {x: y}, st.sampled_from(["and", "or", "xor", "nand"]), inputs)
    return leaves | gates


@given(formulas(3), st.integers(0, 3))
def test_short_cut_sets(formula, order):
    every = r.fault_tree({"top": formula}).cut_sets()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("relideal.systems.trees.tree_structure.is_quick", lambda _: False)
        assert r.fault_tree({"top": formula}).cut_sets(order) == [
            x for x in every if len(x) <= order
        ]
