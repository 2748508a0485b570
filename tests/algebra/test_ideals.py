import pickle
import sys
from math import comb

import numpy as np
import pytest
import sympy
from hypothesis import given
from oracles import below, box, maximal, minimal
from strategies import generator_lists

from relideal.algebra import InputError, LimitError, MonomialIdeal, limits
from relideal.algebra.ideal import contents_of
from relideal.systems import k_out_of_n

NAMES = ["x1", "x2", "x3"]
x, y, z, t = sympy.symbols("x y z t")


def ideal_of(generators):
    return MonomialIdeal(generators, NAMES)


def members(generators, corner):
    return {v for v in box(corner) if any(below(g, v) for g in generators)}


@given(generator_lists(most=9))
def test_generators_and_membership(generators):
    ideal = ideal_of(generators)
    assert set(ideal.generators()) == set(ideal.iter_generators()) == minimal(generators)
    assert ideal.generator_count() == len(minimal(generators))
    assert {v for v in box([4] * 3) if v in ideal} == members(generators, [4] * 3)


@given(generator_lists(), generator_lists())
def test_operations(first, second):
    i, j = ideal_of(first), ideal_of(second)
    pairs = [(a, b) for a in first for b in second]
    assert set((i + j).generators()) == minimal(first + second)
    assert set((i & j).generators()) == minimal(tuple(map(max, a, b)) for a, b in pairs)
    assert set((i * j).generators()) == minimal(tuple(np.add(a, b).tolist()) for a, b in pairs)
    quotient = [v for v in box([3] * 3) if all(np.add(v, g) in i for g in second)]
    assert set(i.colon(j).generators()) == minimal(quotient)
    assert (i <= j) == (members(first, [3] * 3) <= members(second, [3] * 3))
    assert (i == j) == (minimal(first) == minimal(second))
    assert (i < j) == (i <= j and i != j)


@given(generator_lists())
def test_dual_and_decomposition(generators):
    ideal, corner = ideal_of(generators), (3, 4, 3)
    outside = maximal(set(box(corner)) - members(generators, corner))
    dual = ideal.alexander_dual(corner)
    assert set(dual.generators()) == {tuple(np.subtract(corner, v).tolist()) for v in outside}
    assert dual.alexander_dual(corner) == ideal
    whole = ideal_of([(0, 0, 0)])
    for part in ideal.irreducible_decomposition():
        assert all(np.count_nonzero(g) == 1 for g in part.generators())
        whole &= part
    assert whole == ideal


@given(generator_lists())
def test_the_routes_to_the_numerator_agree(generators):
    ideal = ideal_of(generators)
    numerator = ideal.hilbert_numerator(method="inclusion-exclusion")
    assert ideal.hilbert_numerator() == numerator == ideal.factored_numerator().expand()
    assert ideal.hilbert_numerator(t) == numerator.xreplace(dict.fromkeys(ideal.variables, t))
    terms = sympy.Poly(numerator, *ideal.variables).as_dict()
    assert dict(ideal.hilbert_terms()) == terms


@pytest.mark.parametrize("count", [33, 60, 200, 520])
def test_wide_ideals_in_another_order(count):
    rng = np.random.default_rng(count)
    generators = [*rng.multinomial(9, [1 / 8] * 8, count).tolist(), [9] * 8]
    ideal = MonomialIdeal(generators)
    backwards = MonomialIdeal([g[::-1] for g in generators], ideal.variables[::-1])
    assert set(ideal.generators()) == minimal(map(tuple, generators))
    assert ideal == backwards
    assert hash(ideal) == hash(backwards)
    graded = {}
    for exponents, coefficient in backwards.hilbert_terms().items():
        graded[sum(exponents)] = graded.get(sum(exponents), 0) + coefficient
    assert ideal.hilbert_numerator(t) == sum(c * t**d for d, c in graded.items())


def test_graded_numerator_beyond_machine_integers():
    expected = sum((-1) ** (i - 50) * comb(i - 1, 49) * comb(100, i) * t**i for i in range(50, 101))
    assert k_out_of_n(50, 100).ideal().hilbert_numerator(t) == expected


def test_series_counts_the_monomials():
    series = sympy.series(MonomialIdeal([x**2, x * y]).hilbert_series(t), t, 0, 5).removeO()
    assert series == 2 * t**2 + 3 * t**3 + 4 * t**4


@pytest.mark.parametrize(
    ("ideal", "generators", "numerator", "shown"),
    [
        (MonomialIdeal([]), [], 0, "<0>"),
        (MonomialIdeal([], [x, y]), [], 0, "<0>"),
        (MonomialIdeal([()]), [()], 1, "<1>"),
        (MonomialIdeal([1, x], [x]), [(0,)], 1, "<1>"),
        (MonomialIdeal([x, x, x**2 * y]), [(1, 0)], x, "<x>"),
        (MonomialIdeal([x**10_000]), [(10_000,)], x**10_000, "<x**10000>"),
    ],
)
def test_degenerate_ideals(ideal, generators, numerator, shown):
    assert (ideal.generators(), ideal.hilbert_numerator(), repr(ideal)) == (
        generators,
        numerator,
        shown,
    )
    assert (
        ideal.alexander_dual().alexander_dual(contents_of(ideal)[0].lcm(len(ideal.variables)))
        == ideal
    )
    assert pickle.loads(pickle.dumps(ideal)) == ideal


def test_large_exponents():
    ideal = MonomialIdeal([x**10_000 * y, y**9999])
    assert (ideal * ideal).colon(ideal) == ideal
    assert ideal.hilbert_numerator(t) == t**9999 + t**10_001 - t**19_999


def test_variables_are_matched_by_name():
    assert (MonomialIdeal([x]) + MonomialIdeal([z, y])).monomials() == [x, y, z]
    assert x * z in MonomialIdeal([x])
    assert MonomialIdeal([sympy.Symbol("a10") * sympy.Symbol("a2") ** 2]).generators() == [(2, 1)]


def test_nothing_recurses_with_the_number_of_variables():
    ideal = k_out_of_n(2, 3 * sys.getrecursionlimit()).ideal()
    assert ideal.generator_count() == comb(len(ideal.variables), 2)
    assert ideal + ideal.alexander_dual() == ideal


@pytest.mark.parametrize(
    ("generators", "words"),
    [
        ([(1, 0), (1,)], "generator 2 has 1 exponents"),
        ([(1, -1)], "generator 1"),
        ([(1.5, 1)], "whole number"),
        ([x + y], "product of symbols"),
        ([2 * x], "product of symbols"),
        (["x*y"], "product of symbols"),
        ("xy", "must be a list"),
    ],
)
def test_bad_generators(generators, words):
    with pytest.raises(InputError, match=words):
        MonomialIdeal(generators)


def test_a_low_corner_is_refused():
    with pytest.raises(InputError, match="corner has 1 for x"):
        MonomialIdeal([x**2]).alexander_dual([1])


@pytest.mark.parametrize(
    ("call", "instead"),
    [
        ("generators", "generator_count"),
        ("monomials", "iter_generators"),
        ("hilbert_terms", "factored_numerator"),
        ("hilbert_numerator", "factored_numerator"),
    ],
)
def test_huge_lists_are_refused(call, instead):
    with pytest.raises(LimitError, match=f"1.0e29.*{instead}"):
        getattr(k_out_of_n(50, 100).ideal(), call)()


def test_limits_can_be_changed_for_a_block():
    with limits(megabytes=1), pytest.raises(LimitError, match="--max-megabytes"):
        k_out_of_n([60, 50, 40], 100).ideal(1)
    assert k_out_of_n([60, 50, 40], 100).ideal(3).generator_count() == comb(100, 40)
