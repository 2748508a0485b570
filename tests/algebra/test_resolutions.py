from collections import Counter
from itertools import combinations
from math import comb

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, strategies as st
from oracles import below, box, lcm
from strategies import generator_lists

from relideal.algebra import InputError, LimitError, MonomialIdeal
from relideal.algebra.resolutions.homology import Homology, by_boundary_matrices
from relideal.systems import k_out_of_n

FOUR = ["a", "b", "c", "d"]
ideals = generator_lists(4, 2, 7).map(lambda generators: MonomialIdeal(generators, FOUR))


def taylor_homology(generators):
    """Betti numbers as the homology of Taylor's complex in each multidegree."""
    faces = {}
    for size in range(1, len(generators) + 1):
        for face in combinations(generators, size):
            faces.setdefault((size - 1, lcm(face)), []).append(face)

    def rank(i, b):
        upper, lower = faces.get((i, b), []), faces.get((i - 1, b), [])
        if not upper or not lower:
            return 0
        sign = [{f[:k] + f[k + 1 :]: (-1) ** k for k in range(i + 1)} for f in upper]
        return np.linalg.matrix_rank([[row.get(g, 0) for g in lower] for row in sign])

    betti = {(i, b): len(each) - rank(i, b) - rank(i + 1, b) for (i, b), each in faces.items()}
    return {key: count for key, count in betti.items() if count}


@given(ideals)
def test_betti_numbers(ideal):
    expected = taylor_homology(ideal.generators())
    assert dict(ideal.betti_numbers()) == expected
    for top in (0, 1):
        assert dict(ideal.betti_numbers(top)) == {k: b for k, b in expected.items() if k[0] <= top}
    assert ideal.polarization().betti_numbers().graded() == ideal.betti_numbers().graded()


@pytest.mark.parametrize("seed", range(12))
def test_betti_numbers_where_the_tree_is_not_minimal(seed):
    rng = np.random.default_rng(seed)
    triples = [rng.choice(7, 3, replace=False) for _ in range(10)]
    ideal = MonomialIdeal([[int(v in triple) for v in range(7)] for triple in triples])
    assert dict(ideal.betti_numbers()) == taylor_homology(ideal.generators())


@given(st.lists(st.integers(1, 255), min_size=1, max_size=14))
def test_the_two_ways_to_homology_agree(faces):
    facets = [f for f in set(faces) if not any(f != g and f | g == g for g in faces)]
    assert Homology().ranks(faces) == by_boundary_matrices(facets)


def test_homology_is_over_the_rationals():
    plane = ["123", "134", "145", "156", "162", "235", "346", "452", "563", "624"]
    facets = [sum(1 << int(v) for v in facet) for facet in plane]
    assert Homology().ranks(facets) == by_boundary_matrices(facets) == {}
    torus = [sum(1 << (i + d) % 7 for d in ds) for i in range(7) for ds in ((0, 1, 3), (0, 2, 3))]
    assert Homology().ranks(torus) == by_boundary_matrices(torus) == {1: 2, 2: 1}


@given(ideals)
def test_every_resolution_gives_the_numerator(ideal):
    for kind in ("taylor", "mayer-vietoris", "minimal"):
        assert sum(ideal.resolution(kind).numerator_by_degree()) == ideal.hilbert_numerator()
    count = ideal.generator_count()
    assert ideal.resolution("taylor").totals() == [comb(count, i + 1) for i in range(count)]


@given(ideals)
def test_the_tree_and_its_bounds(ideal):
    tree, betti = ideal.mayer_vietoris_tree(), Counter(dict(ideal.betti_numbers()))
    assert Counter(dict(tree.lower_bounds())) <= betti <= Counter(dict(tree.upper_bounds()))
    assert Counter(dict(ideal.mayer_vietoris_tree(1).lower_bounds())) <= betti
    relevant = Counter((n.dimension, g) for n in tree if n.relevant for g in n.generators)
    assert relevant == dict(tree.upper_bounds())
    graph = tree.to_networkx()
    assert not graph or nx.is_arborescence(graph)
    for node in tree:
        if len(node.generators) > 1:
            *rest, pivot = node.generators
            left = MonomialIdeal(graph.nodes[2 * node.position]["generators"])
            assert left == MonomialIdeal(rest) & MonomialIdeal([pivot])


def test_polarization_of_a_multi_state_ideal():
    ideal = MonomialIdeal([(3, 0), (1, 2)], ["x", "y"])
    for a, b in box([3, 2]):
        bits = [k < a for k in range(3)] + [k < b for k in range(2)]
        assert (list(map(int, bits)) in ideal.polarization()) == any(
            below(g, (a, b)) for g in ideal.generators()
        )


def test_k_out_of_n_is_linear():
    ideal = k_out_of_n(3, 7, max_state=2).ideal(2)
    assert dict(ideal.betti_numbers()) == dict(ideal.resolution("mayer-vietoris"))
    assert sum(k_out_of_n(6, 12).ideal().betti_numbers().totals()) == 40_193
    huge = k_out_of_n(50, 100).ideal().betti_numbers()
    assert (huge.projective_dimension(), huge.regularity()) == (50, 50)
    assert len(repr(huge)) < 1000
    with pytest.raises(LimitError, match="totals"):
        dict(huge)


def test_a_cut_off_resolution_has_no_invariants():
    a, b, c = sympy.symbols("a b c")
    with pytest.raises(InputError, match="cut off"):
        MonomialIdeal([a, b**2, c]).betti_numbers(1).regularity()
    assert MonomialIdeal([a, b**2, c]).betti_numbers(2).regularity() == 2
