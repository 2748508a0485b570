"""Natvig's classes and theorems, against their definitions."""

from itertools import permutations, product
from math import comb

import pytest
from hypothesis import given, strategies as st
from oracles import box, chance, forced, independent_masses
from strategies import rows_for, systems

from relideal import systems as s
from relideal.algebra import InputError
from relideal.reliability import Model


def by_definition(system):
    top, n = system.max_level, len(system.names)
    phi = {x: system.state(x) for x in box(system.max_states)}
    levels = range(1, top + 1)
    diagonal = all(phi[(j,) * n] == j for j in range(top + 1))
    type_1 = diagonal and all(
        any(phi[forced(x, i, j)] >= j > phi[forced(x, i, j - 1)] for x in phi)
        for i, j in product(range(n), levels)
    )
    binary = [{(tuple(a >= j for a in x), phi[x] >= j) for x in phi} for j in levels]
    type_2 = type_1 and all(len(pairs) == 2**n for pairs in binary)
    el_neweihi = diagonal and all(
        any(all((phi[forced(x, i, a)] == j) == (a == j) for a in range(top + 1)) for x in phi)
        for i, j in product(range(n), range(top + 1))
    )
    return type_1, type_2, type_2 and all(pairs == binary[0] for pairs in binary), el_neweihi


def classes_of(system):
    found = system.classify()
    assert all(getattr(found, name) is False and reason for name, reason in found.reasons.items())
    return found.type_1, found.type_2, found.barlow_wu, found.el_neweihi


def monotone_tables():
    for free in product(range(3), repeat=6):
        try:
            yield s.from_table([0, *free[:3], 1, *free[3:], 2], [2, 2])
        except InputError:
            continue


TYPE_1 = [system for system in monotone_tables() if system.classify().type_1]
TYPE_1 += [s.k_out_of_n(k, 3) for k in ([3, 2], [1, 3], [2, 2])]


def test_all_systems_of_two_components_with_three_states():
    found = [(classes_of(system), by_definition(system)) for system in monotone_tables()]
    assert all(ours == theirs for ours, theirs in found)
    assert len({ours for ours, _ in found}) >= 4


@given(systems(uniform=True, most=3))
def test_random_systems(case):
    assert classes_of(case[0]) == by_definition(case[0])


@pytest.mark.parametrize("k", list(product([1, 2, 3], repeat=3)))
def test_k_out_of_three(k):
    assert classes_of(s.k_out_of_n(k, 3)) == by_definition(s.k_out_of_n(k, 3))


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0, 1, 1, 1, 1, 1, 1, 1, 2], (True, True, False, False)),
        ([0, 0, 1, 1, 1, 1, 1, 1, 2], (False, False, False, False)),
        ([0, 1, 1, 1, 1, 2, 2, 2, 2], (True, False, False, False)),
    ],
)
def test_natvigs_tables(values, expected):
    assert classes_of(s.from_table(values, [2, 2])) == expected


def test_fifty_components():
    assert classes_of(s.k_out_of_n([30, 20], 50)) == (True, False, False, True)


def test_modified_type_1():
    mixed = s.from_function(lambda x: min(x[0], 2 * x[1]), [2, 1])
    assert (mixed.classify().type_1, mixed.classify().modified_type_1) == (False, True)
    skipping = s.from_function(lambda x: min(x[0], (0, 2, 3)[x[1]]), [3, 2])
    assert not skipping.classify().modified_type_1
    assert skipping.classify([range(4), {0, 2, 3}]).modified_type_1


@pytest.mark.long
def test_theorem_4_7():
    names = ["a", "b", "c"]
    shapes = [
        [[0], [1], [2]],
        [[0], [1, 2]],
        [[0, 1], [0, 2], [1, 2]],
        [[0, 1], [0, 2]],
        [[0, 1, 2]],
    ]
    coherent = {
        s.barlow_wu([[order[i] for i in path] for path in shape], names=names)
        for shape, order in product(shapes, permutations(names))
    }
    under = {
        upper: [each for each in coherent if each.ideal() <= upper.ideal()] for upper in coherent
    }
    chains = [[each] for each in coherent]
    for _ in range(4):
        chains = [[*chain, each] for chain in chains for each in under[chain[-1]]]
    found = [system.classify() for system in {s.from_levels(chain) for chain in chains}]
    expected = 9 + 30 * 4 + 46 * comb(4, 2) + 33 * comb(4, 3) + 9 * comb(4, 4)
    assert sum(each.type_2 for each in found) == expected == 546
    assert sum(each.barlow_wu for each in found) == 9


def test_levels_there_and_back():
    system = s.consecutive([3, 2, 1], 5)
    assert s.from_levels(system.level_structures()) == system
    with pytest.raises(InputError, match="level 1 also depends on whether x1 ≥ 2"):
        s.k_out_of_n([2, 1], 2).level_structures()


@pytest.mark.parametrize("system", TYPE_1, ids=range(len(TYPE_1)))
def test_theorems_2_4_and_2_5(system):
    assert system.dual().classify().type_1
    phi = {x: system.state(x) for x in box(system.max_states)}
    for join, extreme in ((max, s.parallel), (min, s.series)):
        pairs = [(phi[tuple(map(join, x, y))], join(phi[x], phi[y])) for x in phi for y in phi]
        assert all(join(pair) == pair[0] for pair in pairs)
        assert all(a == b for a, b in pairs) == (system == extreme(system.names, max_state=2))
    for j, kind in product((1, 2), (1, 2)):  # Lemma 2.8.
        assert set().union(*system.minimal_path_sets(j, kind)) == set(system.names)
        assert set().union(*system.minimal_cut_sets(j, kind)) == set(system.names)


@given(st.sampled_from(TYPE_1), st.data())
def test_theorem_3_3(system, data):
    """Redundancy of components is at least as good as redundancy of systems."""
    twins = system.renamed([f"{name}'" for name in system.names])
    rows = {name: data.draw(rows_for([2]))[0] for name in system.names + twins.names}
    for block, better in ((s.parallel, max), (s.series, min)):
        inner = system.substitute(
            {name: block(name, f"{name}'", max_state=2) for name in system.names}
        )
        pair = [Model(each, rows) for each in (inner, block(system, twins))]
        for j in (1, 2):
            assert better(model.reliability(j) for model in pair) == pair[0].reliability(j)
    masses = independent_masses([rows[name] for name in inner.names])
    assert pair[0].reliability(1) == chance(
        masses, lambda x: system.state(list(map(min, x[::2], x[1::2])))
    )
