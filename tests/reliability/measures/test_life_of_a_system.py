"""Residual life, variance, used parts, spares, and modules that survive together."""

import math

import pytest
import sympy
from oracles import JointChain
from scipy import stats

import relideal as r

x, t, a = sympy.symbols("x t a")
ONE, PAIR = r.series("a"), r.parallel("a", "b")


def close(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def alone(law):
    return r.Model(ONE, [law], exact=False)


def test_from_an_age():
    model = r.Model(PAIR, r.exponential(x))
    assert (
        sympy.simplify(model.survival(age=a) - model.survival(t=a + t) / model.survival(t=a)) == 0
    )
    assert r.Model(ONE, r.uniform(0, 10)).mean_time(age=4) == 3
    assert alone(r.weibull(scale=1, shape=2)).survival(t=0.001, age=100) == close(
        math.exp(-0.200001)
    )
    for exact in True, False:
        with pytest.raises(r.InputError, match="lasting to the age 11"):
            r.Model(ONE, r.uniform(0, 10), exact=exact).mean_time(age=11)


def test_an_age_under_repair():
    exact, rough = (r.Model(PAIR, r.repairable(1, 3), exact=each) for each in (True, False))
    assert float(exact.mean_time(age=0.3)) == close(rough.mean_time(age=0.3)) != exact.mean_time()
    assert float(exact.survival(t=2, age=1)) == close(rough.survival(t=3) / rough.survival(t=1))


def test_the_variance_of_a_narrow_life_keeps_its_digits():
    assert alone(r.lognormal(mu=0, sigma=1e-4)).time_variance() == close(
        math.expm1(1e-8) * math.exp(1e-8)
    )
    found = r.Model(ONE, r.weibull(scale=x, shape=2, location=5)).time_variance()
    assert sympy.expand(found) == sympy.expand(x**2 * (1 - sympy.pi / 4))


@pytest.mark.parametrize("law", [r.gamma(shape=5, scale=1), r.standby([1] * 5)])
@pytest.mark.parametrize("time", [1e-12, 0.5, 40])
def test_a_used_part(law, time):
    new = stats.gamma(5)
    wanted = time * new.pdf(3) / new.sf(3) if time < 1e-9 else 1 - new.sf(3 + time) / new.sf(3)
    assert alone(law.aged(3)).failure_by(t=time) == close(wanted)
    assert alone(law.aged(3)).survival(t=time) == close(new.sf(3 + time) / new.sf(3))


def test_spares_keep_their_digits_in_both_tails():
    spares, whole = (
        alone(r.standby([r.gamma(shape=0.7, scale=2), stats.gamma(1.4, scale=2)])),
        stats.gamma(2.1, scale=2),
    )
    assert spares.failure_by(t=1e-9) == close(whole.cdf(1e-9))
    assert spares.survival(t=300) == close(whole.sf(300))
    assert spares.density(t=3) == close(whole.pdf(3))


def test_spares_behind_a_switch(tmp_path):
    model = alone(
        r.standby(
            [r.weibull(scale=10, shape=20), r.lognormal(mu=0, sigma=2).aged(0), 0.5], switch=0.9
        )
    )
    assert model.mean_time() == close(10 * math.gamma(1.05) + 0.9 * math.exp(2) + 0.81 * 2)
    model.save(tmp_path / "m.toml")
    assert r.load(tmp_path / "m.toml") == model
    assert r.standby([r.exponential(1), 2], dormant=1) == r.standby([1, 2], dormant=1)
    with pytest.raises(r.InputError, match="only if all the lifetimes are exponential"):
        r.standby([r.uniform(0, 1), 2], dormant=1)


@pytest.mark.parametrize("exact", [True, False])
def test_modules_in_series_against_one_chain(exact):
    system = r.series(r.parallel("a", "b"), r.series("c", r.parallel("d", "e")))
    rates = [(1, 5), (1, 5), (0.25, 0), (1, 5), (1, 5)]
    model = r.Model(system, [r.repairable(*each) for each in rates], exact=exact)
    chain = JointChain(system, [{(1, 0): f, (0, 1): m} for f, m in rates], [1] * 5)
    assert float(model.failure_by(t=0.5)) == close(float(1 - chain.survival(1, 0.5)))
    assert float(model.mean_time()) == close(float(chain.mean_time(1)))


def test_many_unlike_mirrors():
    mirrors = r.series([r.parallel(f"a{i}", f"b{i}") for i in range(14)])
    laws = [r.repairable(1e-12 * (1 + i // 2), 1) for i in range(28)]
    rate = sum(2 * (1e-12 * k) ** 2 for k in range(1, 15))
    model = r.Model(mirrors, laws, exact=False)
    assert (model.failure_by(t=1001), model.mean_time()) == close((1000 * rate, 1 / rate))


def test_a_demand_in_the_place_of_a_level():
    model = r.Model(r.total(r.unit("a", [0, 25]), r.unit("b", [0, 50])), r.repairable(1, 9))
    assert model.mean_up_time(demand=60) == model.mean_up_time(3) == sympy.S.Half
    assert model.mean_down_time(demand=10) == sympy.Rational(1, 18)
    for demand, message in (0, "always met"), (80, "never met"), ([10, 60], "one demand"):
        with pytest.raises(r.InputError, match=message):
            model.frequency(demand=demand)


def test_spares_that_cannot_fail_at_first():
    late = alone(r.standby([r.uniform(100, 101), r.uniform(5, 6)]))
    assert late.sweep(t=[104, 105.5, 106.75]).failure_by() == close([0, 1 / 8, 31 / 32])
    assert alone(r.standby([r.weibull(scale=1, shape=0.5, location=3)] * 2)).mean_time() == close(
        10
    )
