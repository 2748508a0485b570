"""Betti numbers by symmetry and by modules, against those from the list of generators."""

from itertools import permutations
from math import comb

import pytest
from hypothesis import given, strategies as st
from strategies import structured_systems

import relideal as r
from relideal.algebra.ideal import contents_of
from relideal.algebra.resolutions import multidegrees, structured
from relideal.algebra.resolutions.packed import Packing


def from_the_list(ideal, top):
    generators, packing = Packing.of(ideal.generators())
    levels = multidegrees.minimal(generators, packing, 99 if top is None else top)
    return {(i, packing.unpack(b)): n for i, each in enumerate(levels) for b, n in each.items()}


def check(ideal, top):
    found, whole = ideal.betti_numbers(top), from_the_list(ideal, None)
    assert dict(found) == from_the_list(ideal, top)
    assert sum(found.totals()) == sum(found.values())
    if top is not None and top < max((i for i, _ in whole), default=0):
        with pytest.raises(r.InputError, match="cut off"):
            found.projective_dimension()


@given(st.integers(1, 5), st.data(), st.sampled_from([None, 0, 1, 2]))
def test_symmetric_ideals(n, data, top):
    vectors = st.lists(st.sampled_from([0, 1, 2, 5]), min_size=n, max_size=n).filter(any)
    seeds = data.draw(st.lists(vectors, min_size=1, max_size=3))
    ideal = r.MonomialIdeal(sorted({x for seed in seeds for x in permutations(seed)}))
    assert isinstance(structured.pieces_of(contents_of(ideal)[0])[0], structured.Orbits)
    check(ideal, top)


@given(structured_systems(), st.sampled_from([None, 1]))
def test_ideals_of_systems(system, top):
    if 0 < system.path_count(1) <= 25 and system.state([0] * len(system.names)) == 0:
        check(system.ideal(1), top)


def test_large_ones():
    totals = r.k_out_of_n([60, 40], 100).ideal(1).betti_numbers().totals()
    assert sum(totals[::2]) - sum(totals[1::2]) == 1
    assert totals[0] == comb(100, 60) + comb(100, 40)
    pairs = r.series(r.copies(r.parallel("a", "b"), 200)).ideal().betti_numbers()
    assert pairs.totals() == [comb(200, i) * 2 ** (200 - i) for i in range(201)]
    with pytest.raises(r.LimitError, match="multidegrees"):
        len(pairs)
