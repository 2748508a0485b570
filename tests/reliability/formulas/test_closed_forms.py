from fractions import Fraction
from itertools import combinations, pairwise
from math import prod

import pytest
import sympy

from relideal import systems as s
from relideal.reliability import (
    InputError,
    Model,
    P,
    compare,
    consecutive_family,
    elementary_form,
    iid,
    k_out_of_n_family,
    markov,
    reliability_polynomial,
)

n, z, p, q = sympy.symbols("n z p q")
ROW = iid([0.2, 0.3, 0.5])
CHAIN = markov([[0.5, 0.3, 0.2], [0.2, 0.4, 0.4], [0.1, 0.2, 0.7]], [0.5, 0, 0.5])


def assert_agrees(family, build, law, level, first):
    """The series, the recurrence and far values, against the engine for n up to 30."""
    engine = {m: Model(build(m), law).reliability(level) for m in range(first, 31)}
    top, bottom = (
        sympy.Poly(part, z).all_coeffs()[::-1]
        for part in sympy.fraction(family.generating_function(level))
    )
    series, (factors, values) = [], map(list, family.recurrence(level))
    for m in range(31):
        known = sum(c * a for c, a in zip(bottom[1:], series[::-1], strict=False))
        series.append(((top[m] if m < len(top) else 0) - known) / bottom[0])
        if m >= len(values):
            values.append(sum(c * a for c, a in zip(factors, values[::-1], strict=False)))
    assert {m: series[m] for m in engine} == {m: values[m] for m in engine} == engine
    for m, exact in engine.items():
        assert family.reliability(m, level) == pytest.approx(float(exact), rel=1e-14, abs=0)
        assert family.unreliability(m, level) == pytest.approx(float(1 - exact), rel=1e-14, abs=0)
    return engine


@pytest.mark.parametrize("law", [ROW, CHAIN])
@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize(
    ("k", "kind"), [([3, 2], "F"), ([2, 3], "F"), ([3, 2], "G"), ([1, 2], "G")]
)
def test_consecutive(k, kind, circular, law):
    family = consecutive_family(k, law, kind, circular)
    for level in (1, 2):
        assert_agrees(family, lambda m: s.consecutive(k, m, kind, circular), law, level, max(k))


@pytest.mark.parametrize("law", [ROW, CHAIN, iid([0, 0.5, 0.5])])
@pytest.mark.parametrize(
    ("k", "kind"), [([2, 3], "G"), ([4, 2], "G"), ([2, 3], "F"), ([2, 1], "F")]
)
def test_k_out_of_n(k, kind, law):
    family = k_out_of_n_family(k, law, kind)
    for level in (1, 2):
        engine = assert_agrees(family, lambda m: s.k_out_of_n(k, m, kind), law, level, max(k))
        formula = family.formula(level)
        for m, exact in engine.items():
            value = formula.xreplace({n: sympy.Integer(m)})
            assert value == exact if value.is_Rational else abs(value.evalf(50) - exact) < 1e-40


def test_symbolic_formulas():
    law = iid(["1 - p - q", "q", "p"])
    formula = k_out_of_n_family([3, 2], law).formula(1)
    for m in range(3, 9):
        assert (
            sympy.cancel(formula.subs(n, m) - Model(s.k_out_of_n([3, 2], m), law).reliability(1))
            == 0
        )
    family = consecutive_family(2, iid(["q", "p"]))
    assert family.generating_function() == (1 + q * z) / (1 - p * z - p * q * z**2)
    assert family.recurrence().coefficients == (p, p * q)
    assert family.decay_rate() == p / 2 + sympy.sqrt(p**2 + 4 * p * q) / 2
    fibonacci = consecutive_family(2, iid([0.5, 0.5])).formula()
    assert sympy.simplify(fibonacci.subs(n, 10)) == sympy.Rational(144, 1024)


@pytest.mark.parametrize("law", [ROW, CHAIN])
def test_decay_rate_and_a_billion_components(law):
    family = consecutive_family([2, 4], law)
    far, farther = (family.reliability(10**9 + i, 1, digits=40) for i in (0, 1))
    assert sympy.log(far) < -(10**6)
    assert abs(farther / far - family.decay_rate(1).evalf(45)) < 1e-37


def test_families_need_one_rule_for_all_components():
    with pytest.raises(InputError, match="iid"):
        consecutive_family(2, [[0.1, 0.9], [0.2, 0.8]])
    with pytest.raises(InputError, match="already use z"):
        consecutive_family(2, iid(["z", "1 - z"])).generating_function()


@pytest.mark.parametrize("system", [s.consecutive(2, 7), s.parallel("a", s.series("a", "b"))])
def test_bases(system):
    expected = Model(system, iid([1 - p, p])).reliability()
    homogeneous = reliability_polynomial(system, basis="pq")
    assert reliability_polynomial(system) == expected == homogeneous.subs(q, 1 - p).expand()
    assert sympy.Poly(homogeneous, p, q).homogeneous_order() == len(system.names)


@pytest.mark.parametrize("k", range(1, 6))
def test_elementary_form(k):
    tails = [P(i, 1) for i in range(1, 6)]
    e = {sympy.Symbol(f"e{i}"): sum(map(prod, combinations(tails, i))) for i in range(1, 6)}
    assert (
        elementary_form(s.k_out_of_n(k, 5)).xreplace(e).expand()
        == Model(s.k_out_of_n(k, 5)).reliability()
    )


def test_forms_refuse_what_they_cannot_hold():
    with pytest.raises(InputError, match="not symmetric"):
        elementary_form(s.consecutive(2, 4))
    with pytest.raises(InputError, match="states 1 and 2"):
        reliability_polynomial(s.k_out_of_n([2, 1], 2), 1)


def test_comparisons():
    one, half = s.series("a"), Fraction(1, 2)
    assert compare(s.k_out_of_n(2, 3), one).crossings == (half,)
    pairs = s.parallel(s.series("a", "b"), s.series("c", "d"))
    assert compare(one, pairs).crossings == ((sympy.sqrt(5) - 1) / 2,)
    assert compare(one, pairs).better == ("first", "second")
    assert compare(s.parallel("a", "b"), one).better == ("first",)
    assert compare(one, s.series("b")).better == ("equal",)
    found = compare(s.consecutive(3, 9), s.k_out_of_n(3, 5))
    points = [0, *(x.evalf(30) for x in found.crossings), 1]
    middles = [found.difference.subs(p, (x + y) / 2) for x, y in pairwise(points)]
    assert [("second", "first")[bool(gap > 0)] for gap in middles] == list(found.better)
    assert all(abs(found.difference.subs(p, x)) < 1e-25 for x in points)
