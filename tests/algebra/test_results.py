"""A result is sympy's own expression, but for its display and its digits."""

import math
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import sympy
from scipy import stats

import relideal as r
from relideal import InputWarning, Model, iid, tails

p, t, rate = sympy.symbols("p t rate")
ONE, PAIR, HALF = r.series("a"), r.parallel("a", "b"), r.k_out_of_n(30, 60)


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


def test_floats_in_a_long_polynomial():
    formula, right = Model(HALF, tails(p)).unreliability(), stats.binom(60, 0.9).cdf(29)
    assert float(sympy.Add(*formula.args).subs(p, 0.9)) != close(right)
    assert float(formula.subs(p, 0.9)) == close(right)
    assert float(formula.subs(zip([p], [0.9], strict=True))) == close(right)
    assert float(formula.evalf(subs={p: 0.9})) == close(right)
    assert float(formula.diff(p).subs("p", 0.9)) == close(-60 * stats.binom(59, 0.9).pmf(29))
    for modules in ("numpy", "math", "mpmath"):
        assert sympy.lambdify(p, formula, modules)(0.9) == close(right)
    assert "pow(1 - p, 60)" in sympy.ccode(formula)


def test_floats_that_come_one_after_the_other():
    formula = Model(HALF, iid(r.exponential(rate))).reliability()
    right = stats.binom(60, math.exp(-0.13)).sf(29)
    assert float(formula.subs(rate, 0.0013).subs(t, 100)) == close(right)
    assert float(formula.subs(t, 100).subs(rate, 0.0013)) == close(right)
    assert float(formula.subs(rate, 0.0013).evalf(subs={t: 100})) == close(right)
    assert sympy.lambdify((rate, t), formula)(0.0013, 100) == close(right)


def test_code_that_would_cancel_draws_a_warning():
    formula = Model(HALF, tails(["p", "r"] * 30)).reliability()
    with pytest.warns(InputWarning, match="cancel.*to_code"):
        sympy.lambdify(sympy.symbols("p r"), formula)


def test_subs_is_sympy_s_own_where_that_is_right():
    formula = Model(PAIR, iid(r.exponential(rate))).reliability()
    plain, decay = formula.func(*formula.args), sympy.exp(-rate * t)
    for given in ({rate: 0.5, t: 2}, {rate: 0.5}, {rate: 1, t: 2}, {t: sympy.oo, rate: 1}):
        assert formula.subs(given) == plain.subs(given)
    both = [(decay, 0.5), (rate, 1.0), (t, 1.0)]
    assert formula.subs(both) == plain.subs(both) == 0.75
    mean = Model(PAIR, iid(r.exponential(rate))).mean_time()
    assert mean.subs(rate, 0.0) is sympy.zoo


def test_a_namesake_of_a_symbol_draws_a_warning():
    formula = Model(PAIR, iid(r.exponential(1))).reliability()
    mine = sympy.Symbol("t", positive=True)
    for use in (lambda x: x.subs(mine, 1), lambda x: sympy.diff(x, mine)):
        with pytest.warns(InputWarning, match="'t' has other assumptions"):
            use(formula)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        own = Model(PAIR, iid(r.exponential(1))).subs(t=mine).reliability()
        assert own.diff(mine).subs(mine, 0) == 0


def test_an_exact_number_is_an_ordinary_number():
    model = Model(PAIR, iid(r.exponential(1)))
    value = model.subs(t=1).reliability()
    assert list(value < np.array([0.1, 0.9])) == [False, True]
    assert list(pd.Series([0.1, 0.9]) <= value) == [True, False]
    assert (value < p) == sympy.Lt(value, p)
    assert value < math.inf
    assert float(model.subs(t=400).bounds(1, "path-cut").upper) == close(2 * math.exp(-400))
    assert float(Model(ONE, [r.weibull(scale=1, shape=2)]).life(failed="1e-150")) == close(1e-75)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Model(ONE, [r.exponential(0.123)]).subs(t=1).reliability(),
        lambda: Model(PAIR, tails(["p", "r"])).bounds(1, "min-max").lower,
        lambda: r.compare(r.consecutive(3, 9), r.k_out_of_n(6, 9)).crossings[0],
        lambda: Model(r.series("a", "b"), tails(p)).reliability(),
    ],
)
def test_a_twin_of_any_class(make):
    result = make()
    plain = result.func(*result.args)
    assert type(result) is not type(plain)
    assert (result, hash(result), str(result)) == (plain, hash(plain), str(plain))
    assert (sympy.latex(result**3), sympy.pretty(result)) == (
        sympy.latex(plain**3),
        sympy.pretty(plain),
    )
    assert pickle.loads(pickle.dumps(result))._repr_latex_() == result._repr_latex_()
    assert (r"\approx 0." in result._repr_latex_()) == result.is_number


def test_a_fitted_weibull():
    formula = Model(ONE, [r.weibull(scale=8760, shape=2.106961)]).reliability()
    right = math.exp(-((5000 / 8760) ** 2.106961))
    assert formula.subs(t, sympy.oo) == sympy.limit(formula, t, sympy.oo) == 0
    assert float(formula.subs(t, 5000)) == float(formula.evalf().subs(t, 5000)) == close(right)
    assert sympy.lambdify(t, formula**2)(np.array([5000]))[0] == close(right**2)
    assert sympy.nsolve(formula - right, t, 4000) == close(5000)
    assert sympy.ccode(formula) == "exp(-pow((1.0/8760.0)*t, 2106961.0/1000000.0))"
    for printer in (sympy.fcode, sympy.jscode, sympy.julia_code, sympy.octave_code, sympy.pretty):
        assert "Power" not in printer(formula)


def test_incomplete_gammas_keep_their_brackets():
    model, law = Model(r.series("a", "b"), iid(r.gamma(shape=2.3, scale=1))), stats.gamma(2.3)
    assert sympy.lambdify(t, model.reliability())(1.0) == close(law.sf(1) ** 2)
    assert sympy.lambdify(t, model.hazard())(1.0) == close(2 * law.pdf(1) / law.sf(1))


def test_what_sympy_learns_of_a_result_is_not_taken_for_its_whole_class():
    square = Model(r.series("a", "b"), tails(sympy.Symbol("u", positive=True))).reliability()
    assert square.is_positive
    assert (sympy.Symbol("v") ** 3).is_positive is None
