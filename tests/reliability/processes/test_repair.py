"""Components that are Markov processes, against the joint chain of them all."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings, strategies as st
from oracles import JointChain
from scipy.linalg import expm
from strategies import structured_systems

import relideal as r
from relideal import InputError, LimitError, Model, iid
from relideal.reliability.processes import kolmogorov

ONE = r.series("a")
t, lam, mu = sympy.symbols("t lam mu")


def close(expected):
    return pytest.approx(np.array(expected, dtype=float), rel=1e-9, abs=1e-30)


@st.composite
def repaired_systems(draw):
    """A small system, processes of two types that reach every state, their starts, and a level."""
    system = draw(structured_systems(top=draw(st.integers(1, 2))))
    assume(math.prod(m + 1 for m in system.max_states) <= 12)
    rates = st.sampled_from([1, 2, 7, Fraction(1, 3), Fraction(1, 10**10)])

    def process(m):
        moves = {(a + 1, a): draw(rates) for a in range(m)} | {(0, m): draw(rates)}
        others = st.sampled_from([(a, b) for a in range(m + 1) for b in range(m + 1) if a != b])
        return moves | draw(st.dictionaries(others, rates, max_size=2)), draw(
            st.sampled_from([m, m, m - 1])
        )

    types = {m: [process(m), process(m)] for m in sorted(set(system.max_states))}
    moves, starts = zip(*(draw(st.sampled_from(types[m])) for m in system.max_states), strict=True)
    level = draw(st.integers(1, system.max_level))
    assume(system.state([0] * len(moves)) < level <= system.state(system.max_states))
    return system, list(map(r.transitions, moves, starts)), JointChain(system, moves, starts), level


@pytest.mark.long
@settings(max_examples=50)
@given(repaired_systems())
def test_the_long_run(case):
    system, laws, chain, j = case
    (up, down), falls = chain.chances(chain.steady(), j), chain.frequency(chain.steady(), j)
    expected = close([up, down, falls, up / falls, down / falls])
    steady = Model(system, laws).steady_state()
    for each in (steady, Model(system, laws, exact=False).steady_state(), steady.sweep()):
        calls = "availability unavailability frequency mean_up_time mean_down_time"
        assert [float(getattr(each, call)(j)) for call in calls.split()] == expected
    assert steady.frequency(j).is_Rational
    assert sum(steady.importance(j, "barlow-proschan").values()) == 1


@pytest.mark.long
@settings(max_examples=30)
@given(repaired_systems(), st.sampled_from([1e-4, 0.7, 3e9]))
def test_an_instant_and_the_first_failure(case, time):
    system, laws, chain, j = case
    law, model = chain.at(time), Model(system, laws, exact=False)
    expected = close([*chain.chances(law, j), chain.frequency(law, j)])
    for each in (model.subs(t=time), model.sweep(t=time)):
        assert [
            float(x) for x in (each.availability(j), each.unavailability(j), each.frequency(j))
        ] == expected
    survival = chain.survival(j, time)
    assert [model.survival(j, t=time), model.sweep(t=[0, time]).survival(j)[1]] == close(
        [survival] * 2
    )
    lower, upper = model.interval_bounds(j, t=time).availability
    assert lower * (1 - 1e-9) - 1e-15 <= survival <= upper * (1 + 1e-9) + 1e-15
    assert [model.mean_time(j), float(Model(system, laws).mean_time(j))] == close(
        [chain.mean_time(j)] * 2
    )


@pytest.mark.parametrize(
    "moves",
    [
        {(2, 1): 1, (1, 0): 1, (0, 2): 1},
        {(2, 1): 1, (1, 0): 1, (0, 2): 4},
        {(2, 1): 1, (1, 2): 3, (1, 0): 2, (0, 1): 5},
        {(2, 1): lam, (1, 2): mu, (1, 0): 2},
    ],
)
def test_closed_forms_with_complex_double_irrational_and_symbolic_roots(moves):
    system, values = r.series("a", max_state=2), {lam: 2, mu: 3, t: sympy.Rational(1, 2)}
    chain = JointChain(system, [{k: values.get(x, x) for k, x in moves.items()}], [2])
    model, law = Model(system, [r.transitions(moves)]), chain.at(0.5)
    found = *model.distribution(), model.frequency(1), model.survival(1)
    assert [float(x.subs(values)) for x in found] == close(
        [*law, chain.frequency(law, 1), chain.survival(1, 0.5)]
    )


def test_a_repairable_pair_in_symbols():
    pair = Model(r.parallel("a", "b"), iid(r.repairable(lam, mu)))
    assert pair.mean_time() == (3 * lam + mu) / (2 * lam**2)
    assert pair.steady_state().reliability() == mu * (2 * lam + mu) / (lam + mu) ** 2
    assert pair.steady_state().sweep(lam=[1, 0], mu=3).unavailability().tolist() == [1 / 16, 0]
    for call in (pair.reliability, pair.unreliability, pair.sweep(lam=1, mu=1, t=1).reliability):
        with pytest.raises(InputError, match="availability.*survival"):
            call()
    with pytest.raises(InputError, match="frequency"):
        pair.hazard()


def test_alike_components_are_counted_together():
    failure, times = Fraction(1, 10**10), [0]
    for down in range(6):  # The mean time from so many down to one more.
        times.append((1 + down * times[-1]) / ((40 - down) * failure))
    voted = r.k_out_of_n(35, 40)
    assert Model(voted, iid(r.repairable(failure, 1))).mean_time() == sum(times)
    inside = Model(r.series(voted, "feed"), [r.repairable(failure, 1)] * 40 + [[0, 1]], exact=False)
    assert inside.mean_time() == close(sum(times))
    assert inside.survival(t=float(sum(times))) == close(1 / math.e)
    assert inside.life(failed=0.5) == close(math.log(2) * sum(times))


def test_elimination_by_blocks():
    rates = np.random.default_rng(0).random((2, 120, 120)) * (1 - np.eye(120))
    for matrix, law in zip(rates, kolmogorov.stationary(rates), strict=True):
        assert law @ matrix == close(law * matrix.sum(axis=1))


def test_too_many_states_leave_the_bounds():
    model = Model(
        r.k_out_of_n(20, 30), [r.repairable(i / 1000, 1) for i in range(1, 31)], exact=False
    )
    with pytest.raises(LimitError, match="2,100 working states.*interval_bounds"):
        model.survival(t=10)
    stays = r.tails([f"exp(-{i}/100)" for i in range(1, 31)])
    assert model.interval_bounds(t=10).availability.lower == close(
        Model(model.system, stays, exact=False).reliability()
    )


def test_an_interval_that_starts_later():
    model = Model(ONE, [r.repairable(1, 9)])
    up, down = model.steady_state().interval_bounds(t=2)
    assert (up.lower, down.lower) == (9 * sympy.exp(-2) / 10, sympy.exp(-18) / 10)
    later = model.availability().subs(t, 1) * sympy.exp(-2)
    assert sympy.expand(model.interval_bounds(t=(1, 3)).availability.lower - later) == 0


def test_standby():
    assert Model(ONE, [r.standby([lam] * 3)]).mean_time() == 3 / lam
    warm = Model(ONE, [r.standby([lam] * 2, dormant=mu)]).mean_time()
    assert sympy.cancel(warm - 1 / lam - 1 / (lam + mu)) == 0
    switched = Model(ONE, [r.standby([0.0005] * 2, switch=0.95)])
    assert switched.mean_time() == 3900
    assert float(switched.subs(t=730).reliability()) == close(math.exp(-0.365) * (1 + 0.95 * 0.365))
    # A spare that fails as fast while it waits is just a parallel unit.
    hot = Model(ONE, [r.standby([1, 2, 3], dormant=[2, 3])])
    assert (
        hot.reliability()
        == Model(r.k_out_of_n(1, 3), list(map(r.exponential, [1, 2, 3]))).reliability()
    )


def test_rates_that_become_equal():
    model = Model(r.series("a", max_state=2), iid(r.degrading(["x", "y"])))
    assert model.subs(x=1, y=1, t=1).reliability(1) == 2 / sympy.E
    assert model.sweep(x=[1, 1 + 1e-13], y=1, t=1).reliability(1) == close([2 / math.e] * 2)
    edited = r.degrading(1)
    edited.reverse()
    assert Model(ONE, [edited]).reliability() == 1 - sympy.exp(-t)


@pytest.mark.parametrize("suffix", ["toml", "json"])
def test_laws_are_saved_as_laws(tmp_path, suffix):
    laws = [
        r.weibull(scale=1000, shape=2.106961, location=3),
        r.lognormal(mu=-1, sigma="s"),
        r.gamma(shape=2.5, scale=4),
        r.uniform(1, 5),
        r.standby([1, 2], dormant=0.1, switch=0.9),
        r.repairable(0.01, mu),
        r.transitions({(1, 0): lam, (0, 1): 2}, start=[0.25, 0.75]),
        r.degrading(lam),
        [0.1, 0.9],
    ]
    model, path = Model(r.k_out_of_n(5, 9), laws), tmp_path / f"m.{suffix}"
    for each in (model, model.subs(t=2), model.steady_state()):
        each.save(path)
        assert r.load(path) == each == pickle.loads(pickle.dumps(each))
        assert r.load(path).components().rows == each.components().rows
    assert model.subs(t=2) != model != model.steady_state()


@pytest.mark.parametrize(
    ("law", "words"),
    [
        (r.exponential(-1), "failure rate is negative"),
        (r.repairable(1, "-2"), "repair rate is negative"),
        (r.weibull(scale=0, shape=1), "scale is not positive"),
        (r.uniform(2, 1), "high is not above low"),
        (r.standby([1, 1], switch=1.5), "switch's chance is above 1"),
        (r.transitions({(2, 0): 1}), r"\(2, 0\) must be in 0..1"),
        (r.transitions({(1, 1): 1}), "leads nowhere"),
        (r.transitions({(1, 0): 1}, start=[0.5, 0.6]), "sum to 1.1"),
        (r.exponential("2*t"), "must not hold the time"),
        (r.degrading([1, 2]), "states 0..1"),
    ],
)
def test_bad_laws_name_their_component(law, words):
    with pytest.raises(InputError, match=rf"component 2 \(valve\).*{words}"):
        Model(r.series("pump", "valve"), [r.exponential(1), law])


def test_other_refusals():
    with pytest.raises(InputError, match="matrix of rates.*transitions"):
        Model(r.series("a", "b"), r.markov([[-1, 1], [2, -2]], 0))
    with pytest.raises(InputError, match=r"\(a\): at index \(1,\).*rate is negative"):
        Model(ONE, [r.exponential(lam)]).sweep(lam=[1, -1], t=1)
    mixed = Model(r.parallel("a", "b"), [r.weibull(scale=1, shape=2), r.repairable(1, 1)])
    with pytest.raises(InputError, match="no Markov process.*interval_bounds"):
        mixed.mean_time()


@pytest.mark.parametrize("seed", range(12))
def test_the_steady_state_is_the_limit_of_any_process(seed):
    """Some rates are 0, so that there may be several ends."""
    rng = np.random.default_rng(seed)
    moves = [(a, b) for a in range(5) for b in range(5) if a != b and rng.random() < 0.35]
    rates = {f"r{a}{b}": int(rng.integers(0, 3)) for a, b in moves}
    generator = np.zeros((5, 5))
    for move, rate in zip(moves, rates.values(), strict=True):
        generator[move] = rate
    start = [0, 0.25, 0, 0.25, 0.5]
    limit = pytest.approx(start @ expm(500 * (generator - np.diag(generator.sum(1)))), abs=1e-9)
    law = r.transitions(dict(zip(moves, rates, strict=True)), start)
    steady = Model(r.series("a", max_state=4), [law]).steady_state()
    assert list(map(float, steady.subs(rates).distribution())) == limit
    assert list(steady.sweep(rates).distribution()) == limit
    space = {}
    exec(steady.to_code(4, name="top"), space)  # noqa: S102
    assert space["top"](**rates) == pytest.approx(float(steady.subs(rates).availability(4)))
