"""Closed forms whose roots have no useful radicals."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from oracles import JointChain
from sympy import Rational

import relideal as r
from relideal import InputError, LimitError, Model, iid

n, p, t, a, b = sympy.symbols("n p t a b")
LAW = iid(["1 - p", "p"])
LINE = r.consecutive_family(3, LAW).formula()


def close(expected):
    return pytest.approx(float(expected), rel=1e-9, abs=0)


def line(size):
    return r.reliability_polynomial(r.consecutive(3, size))


def test_its_derivatives_are_those_of_the_polynomial():
    for order in (1, 2, 3):
        found = LINE.diff(p, order).subs(n, 9)
        assert sympy.expand(found) == found.doit() == line(9).diff(p, order).expand()
        assert found.subs(p, Rational(1, 3)) == line(9).diff(p, order).subs(p, Rational(1, 3))


def test_floats_in_a_formula_that_is_no_longer_ours():
    doubled, right = 2 * LINE, 2 * line(100).subs(p, Rational(9, 10))
    assert float(doubled.subs(n, 100).subs(p, 0.9)) == close(right)
    assert float(doubled.subs(p, 0.9).subs(n, 100.0)) == close(right)
    assert float(doubled.evalf(subs={n: 100, p: 0.9})) == close(right)


def test_roots_that_coincide():
    assert [LINE.subs({p: x, n: 7}) for x in (0, 1)] == [0, 1]
    assert sympy.lambdify((n, p), LINE)(7, np.array([0, 1.0])).tolist() == [0, 1]


def test_far_values_and_many_digits():
    family = r.consecutive_family(3, iid(tails=0.9))
    assert family.formula().subs(n, 10**5).is_Rational
    far = family.formula().subs(n, 10**12).evalf(30)
    assert abs(far / family.reliability(10**12, digits=40) - 1) < 1e-28
    with mpmath.workdps(40):
        value = sympy.lambdify((n, p), LINE, "mpmath")(50, mpmath.mpf(9) / 10)
        assert abs(value - line(50).subs(p, Rational(9, 10))) < 1e-38
    with pytest.raises(LimitError):
        LINE.subs(n, 10**9).doit()


def test_series_and_limits():
    assert sympy.series(LINE.subs(n, 7), p, 0, 5) == line(7).series(p, 0, 5)
    assert sympy.limit(LINE.subs(n, 7), p, 1) == 1
    survival = Model(r.k_out_of_n(1, 3), iid(r.repairable(a, b))).survival()
    assert sympy.series(survival, t, 0, 4) == 1 - a**3 * t**3 + sympy.Order(t**4)
    assert sympy.lambdify((a, b, t), survival)(1, 2, np.inf) == 0
    assert survival.subs({a: 1, b: 2}).subs(t, sympy.oo) == 0
    assert LINE.subs(p, Rational(9, 10)).subs(n, sympy.oo) == 0
    assert LINE.subs(p, 1).subs(n, sympy.oo) != 0
    with pytest.raises(NotImplementedError, match="cannot take this limit"):
        sympy.limit(LINE.subs(p, Rational(9, 10)) ** (1 / n), n, sympy.oo)


def test_n_is_whole():
    with pytest.raises(InputError, match="whole number for n, not 5/2"):
        LINE.subs(n, Rational(5, 2))
    with pytest.raises(InputError, match="no derivative in n"):
        LINE.diff(n)
    with np.errstate(invalid="ignore"):
        assert math.isnan(sympy.lambdify((n, p), LINE)(2.5, 0.9))


def test_its_text_reads_as_sympy_s_own():
    formula = r.consecutive_family(3, iid(tails=0.9)).formula()
    assert sympy.sympify(str(formula)).subs(n, 5).doit() == formula.subs(n, 5)


@pytest.mark.parametrize(
    "family",
    [
        r.k_out_of_n_family(3, LAW),
        r.k_out_of_n_family(3, LAW, "F"),
        r.consecutive_family(3, LAW, circular=True),
        r.k_out_of_n_family(2, r.markov([["1 - p", "p"], ["1/3", "2/3"]], 1)),
    ],
)
def test_a_formula_holds_from_0_on_and_at_certain_components(family):
    formula, (factors, values) = family.formula(), map(list, family.recurrence())
    while len(values) < 7:
        values.append(sum(c * x for c, x in zip(factors, values[::-1], strict=False)))
    for size, value in enumerate(values):
        for x in (0, Rational(2, 7), 1):
            assert formula.subs(n, size).subs(p, x) == value.subs(p, x)


def test_the_ladder_has_its_known_form():
    formula = r.strip_family([("a", "b")], "all", LAW).formula()
    s = sympy.sqrt(12 - 20 * p + 9 * p**2)
    book = p ** (2 * n - 1) * (((4 - 3 * p + s) / 2) ** n - ((4 - 3 * p - s) / 2) ** n) / s
    assert formula == sympy.Piecewise((book, n >= 1), (1, True))


@pytest.mark.parametrize(
    "moves",
    [
        {(3, 2): 1, (2, 1): 2, (1, 0): a, (0, 3): 7},
        {(3, 2): a, (2, 1): b, (1, 0): 1, (1, 3): b, (0, 1): 5, (2, 3): Fraction(1, 10**6)},
        {(2, 1): a, (1, 0): b, (0, 2): 1},
    ],
)
@pytest.mark.parametrize("time", [0, Rational(1, 1000), 2, 10**7])
def test_a_process_of_any_degree(moves, time):
    best, values = max(map(max, moves)), {a: 3, b: Rational(1, 2)}
    system = r.series("x", max_state=best)
    numbers = {move: Fraction(str(values.get(x, x))) for move, x in moves.items()}
    chain, model = JointChain(system, [numbers], [best]), Model(system, [r.transitions(moves)])
    law, at = chain.at(float(time)), values | {t: time}
    expected = [*law, chain.frequency(law, 1)]
    found = [float(x.subs(at)) for x in (*model.distribution(), model.frequency(1))]
    assert found == pytest.approx(list(map(float, expected)), rel=1e-9, abs=1e-30)


def test_a_survival_over_three_roots():
    model = Model(r.parallel("x", "y"), [r.repairable(a, 1.3), r.repairable(0.12, 1.3)])
    floats = Model(model.system, [r.repairable(a, 1.3), r.repairable(0.12, 1.3)], exact=False)
    formula, known = model.survival(), model.subs(a=0.09)
    assert float(known.survival(t=10)) == close(floats.subs(a=0.09).survival(t=10))
    assert (formula.subs(t, 0), known.survival().subs(t, sympy.oo)) == (1, 0)
    for symbol, moved in (t, {"a": 0.09, "t": [9.99, 10.01]}), (a, {"a": [0.08, 0.1], "t": 10}):
        middle = {x: np.mean(each) + 1e-4 * (each - np.mean(each)) for x, each in moved.items()}
        before, after = floats.sweep(middle).survival()
        slope = float(formula.diff(symbol).subs({a: 0.09, t: 10}))
        assert slope == pytest.approx((after - before) / 2e-6, rel=1e-6)


def test_a_pair_of_roots_that_repeats():
    twice = {(4, 3): 1, (3, 4): 1, (3, 2): 1, (2, 1): 1, (1, 2): 1, (1, 0): 1}
    system = r.series("x", max_state=4)
    formula = Model(system, [r.transitions(twice)]).survival(1)
    assert float(formula.subs(t, 3)) == close(JointChain(system, [twice], [4]).survival(1, 3))
    assert formula.has(sympy.sqrt(5))
