"""Proof tests and averages, against quadrature."""

import math
import random
from itertools import pairwise

import oracles
import pytest
import sympy
from scipy import integrate

import relideal as r

x, tau = sympy.symbols("x tau")
ONE, PAIR = r.series("a"), r.parallel("a", "b")


def close(value):
    return pytest.approx(value, rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(12))
def test_an_average_against_quadrature(seed):
    rng = random.Random(seed)
    system, scale = r.k_out_of_n(rng.randrange(1, 4), 3), 10.0 ** -rng.choice([1, 3, 9])
    tests = [
        (rng.randrange(1, 4), rng.choice([2, 3, 6]), rng.randrange(8), rng.choice([1, 0.75]))
        for _ in range(3)
    ]
    start, end = rng.choice([0, 1.5, 6]), rng.choice([7, 12.25])

    def risk(t):
        rows = []
        for rate, interval, first, found in tests:
            age = t if t <= first else (t - first) % interval
            hazard = scale * rate * (found * age + (1 - found) * t)
            rows.append([-math.expm1(-hazard), math.exp(-hazard)])
        return sum(m for v, m in oracles.independent_masses(rows).items() if not system.state(v))

    ends = [start, *(k for k in range(13) if start < k < end), end]
    area = sum(integrate.quad(risk, a, b, epsabs=0, epsrel=1e-12)[0] for a, b in pairwise(ends))
    laws = [r.proof_tested(scale * a, b, first=c, coverage=d) for a, b, c, d in tests]
    model = r.Model(system, laws, exact=seed % 4 == 0)
    assert float(model.average_unavailability(t=(start, end))) == close(area / (end - start))


@pytest.mark.parametrize(
    ("system", "factor"), [(PAIR, sympy.Rational(1, 3)), (r.k_out_of_n(2, 3), 1)]
)
def test_the_first_term_is_that_of_the_standards(system, factor):
    found = r.Model(system, r.proof_tested(x, tau)).average_unavailability(t=tau)
    assert found.series(x, 0, 3).removeO() == factor * (x * tau) ** 2


def test_the_instant_of_a_test_comes_before_it():
    model, before = r.Model(ONE, r.proof_tested(1, 0.1)), -math.expm1(-0.1)
    times, space = [0.1, 0.3, 0.1 * 3, 0.7, 1.1], {}
    exec(model.to_code(name="f", unreliability=True), space)  # noqa: S102
    assert model.sweep(t=times).unavailability() == close([before] * 5)
    assert list(map(space["f"], times)) == close([before] * 5)
    assert float(model.unavailability().subs("t", sympy.Rational(3, 10))) == close(before)
    assert model.unavailability(t=0) == 0


def test_the_first_failure_of_a_tested_pair():
    cycle = 2 * sympy.exp(-x * tau) - sympy.exp(-2 * x * tau)
    model = r.Model(PAIR, r.proof_tested(x, tau))
    assert sympy.expand(model.survival(t=3 * tau) - cycle**3) == 0
    book = sympy.integrate(cycle, (tau, 0, tau), conds="none") / (1 - cycle)
    assert sympy.simplify(model.mean_time() - book) == 0
    rare = r.Model(PAIR, r.proof_tested(1e-9, 1), exact=False)
    assert rare.failure_by(t=1e9) == close(1e-9 * (1 - 1.5e-9))
    assert rare.mean_time() == close(1e18 * (1 + 1e-9))
    assert rare.mean_time(age=1.5) == close(1e18 * (1 + 1e-9))


def test_a_common_cause_is_tested_with_its_members():
    model = r.Model(PAIR, r.proof_tested(x, tau)).with_common_cause(["a", "b"], beta=0.1)
    assert model.average_unavailability(t=tau).series(x, 0, 2).removeO() == x * tau / 20


def test_a_sweep_over_the_interval():
    swept = r.Model(ONE, r.proof_tested(1e-3, tau)).sweep(tau=[10, 100])
    wanted = [1 + math.expm1(-y) / y for y in (0.01, 0.1)]
    assert swept.average_unavailability(t="tau") == close(wanted)


def test_an_average_sees_a_fast_start():
    model = r.Model(ONE, r.exponential(1e6), exact=False)
    assert model.average_availability(t=1e24) == close(1e-30)


def test_a_parts_list_with_test_intervals(tmp_path):
    (path := tmp_path / "p.csv").write_text(
        "part,failure rate (FIT),proof test interval (years),MTTR (h)\na,2000,1,\nb,1000,0.5,8\n"
    )
    model = r.Model(PAIR, r.read_table(path, PAIR), exact=False)
    assert model.components().rows[0][1] == repr(r.proof_tested(2e-6, 8760))
    only_b = model.given({"a": 0}).average_unavailability(t=(4380, 8760))
    assert only_b == pytest.approx(1e-6 * (4380 / 2 + 8), rel=5e-3)
    model.save(tmp_path / "m.toml")
    assert r.load(tmp_path / "m.toml") == model


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (r.proof_tested(1, 1, coverage=1.5), "coverage is above 1"),
        (r.proof_tested(1, 1, coverage=-1), "coverage is negative"),
        (r.proof_tested(1, 0), "interval is not positive"),
        (r.proof_tested(1, 1, first=-1), "first test is negative"),
        (r.repairable(1, 1).aged(1), "not repaired has an age"),
        (r.uniform(0, 1).aged(2), "cannot have lasted"),
        (r.exponential(1).aged(-2), "age is negative"),
        (r.standby([r.repairable(1, 1), 2]), "must not be repaired"),
    ],
)
def test_a_bad_law_names_its_component(law, message):
    with pytest.raises(r.InputError, match=rf"\(b\).*{message}"):
        r.Model(PAIR, [r.exponential(1), law])
