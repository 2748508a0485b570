"""The clock, the instant and a change of scale; and typed laws, which must never improve."""

import math

import numpy as np
import pytest
import sympy
from scipy import stats

import relideal as r
from relideal import InputError, Model, exponential, iid, repairable, tails

ONE, PAIR = r.series("a"), r.parallel("a", "b")
t, y = sympy.symbols("t y")


def near(value):
    return pytest.approx(value, rel=1e-9, abs=0)


LAWS = [
    exponential(2),
    r.weibull(scale=2, shape=1.5, location=0.25),
    r.lognormal(mu=0.5, sigma=0.75),
    r.gamma(shape=2.5, scale=0.5),
    r.uniform(0.25, 9),
    r.standby([1, 2], dormant=0.5, switch=0.9),
    repairable(1, 3),
    r.transitions({(1, 0): 1, (0, 1): 2}, start=[0.25, 0.75]),
    r.degrading(2),
    ["1 - exp(-t^2)", "exp(-t^2)"],
    stats.weibull_min(2, scale=3),
]


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize(("scale", "clock"), [("8*t", "t"), ("8*y", "y")])
def test_a_change_of_scale_reaches_every_answer(law, scale, clock, tmp_path):
    hours = Model(PAIR, iid(law), exact=False)
    shifts = hours.subs(t=scale)
    assert shifts.mean_time() == shifts.mean_time(t=clock) == near(hours.mean_time() / 8)
    assert shifts.life(failed=0.3) == near(hours.life(failed=0.3) / 8)
    assert shifts.survival(t=0.125) == near(hours.survival(t=1))
    then = shifts.subs({clock: 0.125})
    assert then.availability() == near(hours.subs(t=1).availability())
    assert then.frequency() == near(8 * hours.subs(t=1).frequency())
    assert then.mean_time() == shifts.mean_time()
    if "scipy" not in repr(law):
        shifts.save(tmp_path / "m.toml")
        assert r.load(tmp_path / "m.toml") == shifts


def test_what_is_no_change_of_scale_is_an_instant():
    model = Model(ONE, [r.weibull(scale="η", shape=2)])
    assert model.subs(t="η").subs(η=100).reliability() == sympy.exp(-1)
    assert model.subs(t="η").mean_time() == model.mean_time()
    assert model.subs(η=1, t="y + 1").hazard() == 2 * y + 2
    plain = Model(ONE, [exponential(1)])
    assert (plain.subs(t="y").survival(), plain.subs(t="2*y").survival()) == (
        sympy.exp(-t),
        sympy.exp(-2 * y),
    )
    assert plain.subs(t="t + 1").mean_time() == sympy.exp(-1)
    assert (
        plain.subs(t="a*y").mean_time(t="y")
        == plain.subs(t="a*t").mean_time()
        == 1 / sympy.Symbol("a")
    )
    with pytest.raises(InputError, match="per unit of that or of t"):
        plain.subs(t="t^2").hazard()
    with pytest.raises(InputError, match="with repair"):
        Model(ONE, [repairable(1, 1)]).subs(t="t + 1").mean_time()


def test_a_typed_law_is_not_forgotten_at_an_instant(tmp_path):
    model = Model(ONE, tails("exp(-t^2)")).subs(t=3)
    model.save(tmp_path / "m.toml")
    assert model == Model(ONE, tails("exp(-9)"))
    assert model.hazard() == r.load(tmp_path / "m.toml").hazard() == 6


def test_t_may_be_a_probability():
    assert Model(PAIR, iid(["s", "t"])).subs(t=0.5).reliability() == sympy.Rational(3, 4)
    assert Model(ONE, tails("exp(t)")).subs(t=-1).reliability() == sympy.exp(-1)
    assert Model(ONE, tails("exp(-x/t)")).mean_time(t="x") == t


QUESTIONS = [
    Model.mean_time,
    lambda model: model.survival(t=100),
    lambda model: model.life(failed=0.9),
    lambda model: model.subs(t=100).hazard(),
    lambda model: model.subs(t=100).frequency(),
    lambda model: model.importance(1, "barlow-proschan"),
    lambda model: model.interval_bounds(t=100),
    lambda model: model.sweep(t=[1, 100]).survival(),
]


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("ask", QUESTIONS)
@pytest.mark.parametrize(
    "typed",
    [
        "1 - exp(-t/100)",
        (2 + sympy.cos(t)) / 3,
        "(1 + 2*t)*exp(-t)/2",
        "exp(-t/20)/2 + exp(-10000*(t - 30)^2)/100",
    ],
)
def test_what_improves_is_refused(typed, ask, exact):
    with pytest.raises(InputError, match=r"component 1 \(a\): its chance of working rises"):
        ask(Model(PAIR, tails(typed), exact=exact))


def test_only_the_times_that_count_are_checked():
    model = Model(ONE, tails("(1 - t/3)^2"))
    assert (model.survival(t=1), model.hazard().subs(t, 1)) == (sympy.Rational(4, 9), 1)
    with pytest.raises(InputError, match="rises near t = 3"):
        model.survival(t=4)


def test_each_point_of_a_sweep_is_checked():
    model = Model(ONE, tails("(1 + a*t)*exp(-t)/2"))
    assert list(model.sweep(a=[0, 1], t=1).survival()) == near([0.5 / math.e, 1 / math.e])
    with pytest.raises(InputError, match="rises"):
        model.sweep(a=[0, 2], t=3).survival()


@pytest.mark.parametrize("exact", [True, False])
def test_dependent_components_that_improve(exact):
    def together(chance):
        return Model(PAIR, r.joint({(1, 1): chance, (0, 0): f"1 - ({chance})"}), exact=exact)

    assert float(together("exp(-2*t)").mean_time()) == near(0.5)
    assert together("exp(-a*t)").sweep(a=[2], t=1).survival() == near([math.exp(-2)])
    with pytest.raises(InputError, match="rises"):
        together("1 - exp(-t)").survival(t=1)


@pytest.mark.parametrize("law", [r.weibull(scale=1, shape=2), ["1 - exp(-t^2)", "exp(-t^2)"]])
def test_a_split_probability_is_no_lifetime(law, tmp_path):
    model = Model(PAIR, iid(law)).subs(t=1).with_common_cause(["a", "b"], beta=0.1)
    model.save(tmp_path / "m.toml")
    failed = -math.expm1(-1)
    for each in model, r.load(tmp_path / "m.toml"), r.load(tmp_path / "m.toml", exact=False):
        assert each == model
        assert float(each.reliability()) == near((1 - failed / 10) * (1 - (0.9 * failed) ** 2))
        assert float(each.survival(t=1)) == near(float(each.reliability()))
        with pytest.raises(InputError, match="needs its rate split"):
            each.mean_time()
    with pytest.raises(InputError, match="needs its rate split"):
        each.life(failed=0.99)


def test_ratios_keep_their_digits_where_floats_underflow():
    many = Model(r.k_out_of_n(1, 60), iid(repairable("λ", 1)), exact=False)
    assert many.subs(λ=1e-6).mean_down_time() == near(1 / 60)
    assert many.subs(λ=1e-6).importance(1, "barlow-proschan")["x1"] == near(1 / 60)
    assert list(many.sweep(λ=[1e-6, 1]).mean_down_time()) == near([1 / 60] * 2)
    for law, rate in [
        (exponential(0.5), 0.5),
        (r.weibull(scale=1, shape=2), 2e4),
        (r.standby([1, 2]), 1),
        (r.gamma(shape=1.5, scale=1), 0.99995000499925),
        (["1 - exp(-t)", "exp(-t)"], 1),
    ]:
        model = Model(r.series("a", "b"), iid(law), exact=False)
        assert model.subs(t=1e4).hazard() == model.sweep(t=[1, 1e4]).hazard()[1] == near(2 * rate)


@pytest.mark.parametrize(("shape", "limit"), [(0.7, 0), (0.5, 1), (0.3, np.inf)])
@pytest.mark.parametrize("start", [0, 2])
def test_a_hazard_where_the_density_is_infinite(shape, limit, start):
    model = Model(PAIR, iid(r.weibull(scale=1, shape=shape, location=start)), exact=False)
    assert model.sweep(t=[start, 9]).hazard()[0] == model.subs(t=start).hazard() == near(limit)
