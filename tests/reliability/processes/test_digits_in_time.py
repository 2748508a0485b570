"""Nine digits through steep laws and sums that cancel, by every way to a number."""

import ctypes
import math
import shutil
import subprocess

import mpmath
import pytest
import scipy.stats
import sympy

import relideal as r
from relideal import InputError, LimitError, Model, iid, tails

ONE, T = r.series("a"), sympy.Symbol("t")
mp = mpmath.MPContext()
mp.dps = 400
F = mp.mpf


def close(expected):
    return pytest.approx(float(expected), rel=1e-9, abs=0)


def in_python(model, time):
    scope = {}
    exec(model.to_code(unreliability=True, name="f"), scope)  # noqa: S102
    return scope["f"](time)


def in_c(model, time, folder):
    (folder / "f.c").write_text(model.to_code(language="c", unreliability=True, name="f"))
    subprocess.run(["cc", "-shared", "-fPIC", "-o", "f.so", "f.c", "-lm"], cwd=folder, check=True)
    function = ctypes.CDLL(str(folder / "f.so")).f
    function.restype = ctypes.c_double
    return function(ctypes.c_double(time))


@pytest.mark.parametrize(
    ("law", "time", "survival"),
    [
        ("exp(-(t/8760)^2.106961)", 5000, lambda t: mp.exp(-((t / 8760) ** F("2.106961")))),
        ("exp(-(t/1e7)^50)", 9e6, lambda t: mp.exp(-((t / 10**7) ** 50))),
        ("exp(-(t/0.5)^2000)", 0.4, lambda t: mp.exp(-((2 * t) ** 2000))),
        ("(1 - 1e-12)^t", 1e9, lambda t: (1 - F("1e-12")) ** t),
        ("(1 - t)^1000000000", 1e-15, lambda t: (1 - t) ** 10**9),
        ("erfc((log(t) - 5)/sqrt(2))/2", 1e-3, lambda t: mp.ncdf(5 - mp.log(t))),
        ("3*exp(-t) - 3*exp(-2*t) + exp(-3*t)", 1e-9, lambda t: 1 - (1 - mp.exp(-t)) ** 3),
        ("1/(1 + (t/1000)^3)", 1e-3, lambda t: 1 / (1 + (t / 1000) ** 3)),
        ("1/(1 + (t/1000)^2.5)", 1e-3, lambda t: 1 / (1 + (t / 1000) ** 2.5)),
        ("(7/(7 + t))^3*exp(-t)", 1e-14, lambda t: (7 / (7 + t)) ** 3 * mp.exp(-t)),
        ("(1 + t)^(-1.5)", 1e-14, lambda t: (1 + t) ** -1.5),
        ("exp(-(exp(t/10) - 1)/10)", 1e-12, lambda t: mp.exp(-mp.expm1(t / 10) / 10)),
        ("exp(-(exp(t/10) - 1)/10)", 8760, lambda t: 0),
        ("2/(1 + exp(t))", 1e-13, lambda t: 2 / (1 + mp.exp(t))),
        ("1 - 3*t^2 + 2*t^3", 1e-9, lambda t: 1 - 3 * t**2 + 2 * t**3),
        ("(1 + t)*exp(-t)", 1e-9, lambda t: (1 + t) * mp.exp(-t)),
        (r.weibull(scale=0.5, shape=2000), 0.4, lambda t: mp.exp(-((2 * t) ** 2000))),
        (r.weibull(scale=9, shape=1.5, location=2), 2.5, lambda t: mp.exp(-(((t - 2) / 9) ** 1.5))),
        (r.lognormal(mu=5, sigma=1), 1e-3, lambda t: mp.ncdf(5 - mp.log(t))),
        (
            r.gamma(shape=2.5, scale=4),
            1e-9,
            lambda t: 1 - mp.gammainc(2.5, 0, t / 4, regularized=True),
        ),
        (r.gamma(shape=2.5, scale=4), 30, lambda t: mp.gammainc(2.5, t / 4, regularized=True)),
        (r.uniform(0, 3), 1e-20, lambda t: 1 - t / 3),
        (r.standby([1] * 3), 1e-9, lambda t: mp.exp(-t) * (1 + t + t**2 / 2)),
    ],
)
def test_every_way_to_a_number(law, time, survival, tmp_path):
    expected = close(1 - survival(F(repr(time))))
    exact, floats = (Model(ONE, tails([law]), exact=each) for each in (True, False))
    assert floats.subs(t=time).unreliability() == expected
    assert floats.sweep(t=[0, time]).unreliability()[1] == expected
    assert float(exact.subs(t=time).unreliability()) == expected
    assert float(exact.subs(t=time).table().csv(12).splitlines()[1].split(",")[1]) == expected
    assert in_python(exact, time) == expected
    if shutil.which("cc"):
        assert in_c(exact, time, tmp_path) == expected


def test_a_tiny_exact_value_converts_and_compares():
    tiny = Model(r.k_out_of_n(1, 20), iid(r.degrading(1e-9, t=1))).unreliability()
    assert float(tiny) == close((-math.expm1(-1e-9)) ** 20)
    assert 0 < tiny < 1e-179
    assert "e-43429448191" in str(Model(ONE, tails(["exp(-1e11)"])).table())


@pytest.mark.parametrize(
    ("law", "mean"),
    [
        (r.exponential(1e-50), 1e50),
        (r.exponential(1e50), 1e-50),
        (r.standby([1] * 9), 9),
        ("exp(-t^0.03)", math.gamma(1 + 1 / 0.03)),
        ("max(0, 1 - t)", 0.5),
        ("1/(1 + t)^1.5", 2),
        ("1/(1 + t)", math.inf),
        ("1 - exp(-(1000/t)^3)", 1000 * math.gamma(2 / 3)),
        (sympy.Piecewise((1, T < 1), (sympy.exp(1 - T) / 2, True)), 1.5),
        (sympy.uppergamma(2.2, T / 4) / sympy.gamma(sympy.Rational(11, 5)), 8.8),
        (r.weibull(scale=50, shape=1.5, location=100), 100 + 50 * math.gamma(5 / 3)),
        (r.weibull(scale=0.5, shape=2000), 0.5 * math.gamma(1.0005)),
        (r.lognormal(mu=5, sigma=1), math.exp(5.5)),
        (r.gamma(shape=2.5, scale=4), 10),
        (scipy.stats.weibull_min(2, scale=1000), 500 * math.sqrt(math.pi)),
    ],
)
def test_mean_times_are_right_in_floats_and_right_or_refused_exactly(law, mean):
    assert Model(ONE, tails([law]), exact=False).mean_time() == close(mean)
    try:
        exactly = float(Model(ONE, tails([law])).mean_time())
    except InputError as error:
        exactly = mean if "exact=False" in str(error) else None
    assert exactly == close(mean)


def test_exact_mean_times_across_kinks():
    assert Model(
        r.series("a", "b"), [r.uniform(0, 1), r.uniform(0, 2)]
    ).mean_time() == sympy.Rational(5, 12)
    assert (
        Model(r.parallel("a", "b"), iid(r.uniform(0, "b"))).mean_time() == 2 * sympy.Symbol("b") / 3
    )
    mixed = Model(r.parallel("a", "b"), [r.uniform(1, 3), r.exponential(1)]).mean_time()
    assert float(mixed) == close(2 + (math.exp(-1) - math.exp(-3)) / 2)


@pytest.mark.parametrize("text", ["1 - t", "(1 - 2*t)*exp(-t)", "exp(a*t)", "2*exp(-t)"])
def test_what_leaves_the_unit_interval_has_no_mean_time(text):
    with pytest.raises(InputError, match="no probability|rises near"):
        Model(ONE, tails([text])).mean_time()


def test_hazard_life_and_who_causes_the_failure():
    lives = [
        r.weibull(scale=scale, shape=shape) for scale, shape in [(1000, 2), (1500, 1.5), (800, 3)]
    ]
    model = Model(r.k_out_of_n(2, 3), lives, exact=False)
    exactly = float(Model(model.system, lives).subs(t=500).hazard())
    for hazard in (model.sweep(t=[500]).hazard()[0], model.subs(t=500).hazard(), exactly):
        assert hazard == close(0.000868298399156635)
    assert model.life(failed=0.1) == close(489.71446591648)
    assert model.sweep(t=model.life(failed=1 - 1e-10)).reliability() == close(1e-10)
    rates = Model(r.series("a", "b"), [r.exponential("x"), r.exponential(3)])
    assert rates.subs(x=1).importance(1, "barlow-proschan") == {
        "a": sympy.Rational(1, 4),
        "b": sympy.Rational(3, 4),
    }
    shares = Model(rates.system, [r.uniform(0, 1), r.uniform(0, 2)], exact=False).importance(
        1, "barlow-proschan"
    )
    assert shares["a"] == close(0.75)


@pytest.mark.parametrize(
    "law", [r.lognormal(mu=0, sigma=2), r.gamma(shape=0.7, scale=2), r.uniform(0.2, 3), "exp(-t^2)"]
)
@pytest.mark.parametrize("system", [r.k_out_of_n(9, 12), r.state_sum(9, 12), r.consecutive(2, 12)])
def test_the_frequency_is_the_slope_of_the_reliability(law, system):
    model = Model(system, tails(law), exact=False)
    before, after = model.sweep(t=[0.5 - 1e-6, 0.5 + 1e-6]).reliability()
    assert model.sweep(t=[0.5] * 20).frequency()[19] == pytest.approx(
        (before - after) / 2e-6, rel=1e-7
    )
    if not isinstance(law, str):
        assert float(Model(system, iid(law)).subs(t=0.5).frequency()) == close(
            model.subs(t=0.5).frequency()
        )


def test_long_formulas_answer_or_are_refused():
    rates = [round(0.001 * (1 + i * 0.137) ** 1.3, 7) for i in range(16)]
    with pytest.raises(LimitError, match="floats"):
        Model(r.k_out_of_n(8, 16), list(map(r.exponential, rates))).subs(t=100).reliability()
    symbols = sympy.symbols("l:30")
    steps = Model(r.series("a", max_state=30), [r.degrading(symbols)])
    assert steps.mean_time(1).subs(dict.fromkeys(symbols, 2)) == 15


@pytest.mark.parametrize(
    "make",
    [lambda i: r.weibull(scale=i, shape=i / 3), lambda i: r.repairable(i % 5, i), r.exponential],
)
def test_many_laws_of_one_kind_go_together(make):
    system = r.series([r.parallel(f"a{i}", f"b{i}") for i in range(4)])
    exact = Model(system, list(map(make, range(1, 9))))
    floats, then = Model(system, list(map(make, range(1, 9))), exact=False), exact.subs(t=0.5)
    for call in ("unavailability", "frequency"):
        assert getattr(floats.subs(t=0.5), call)() == close(getattr(then, call)())
        assert getattr(floats.sweep(t=[1] * 20 + [0.5]), call)()[20] == close(getattr(then, call)())
