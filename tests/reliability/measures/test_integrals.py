"""Mean times and lives in closed form, against the same in floats."""

import math

import pytest
import sympy
from sympy import Rational, gamma, log

import relideal as r
from relideal import InputError, Model, iid, tails

a, b, c, d, f = sympy.symbols("a b c d f")
ONE, BOTH = r.series("x"), r.series("x", "y")
PAIR, VOTE = r.parallel("x", "y"), r.k_out_of_n(2, 3)
POINTS = [
    {a: 1.5, b: 2.25, c: 0.4, d: 3},
    {a: 0.5, b: 1.2, c: 1.75, d: 2},
    {a: 1.1, b: 4, c: 2, d: 3},
]


def cases(system, components):
    """The exact model, and for each point its values and the model in floats there."""
    model, floats = Model(system, components), Model(system, components, exact=False)
    for point in POINTS:
        own = {x: point[x] for x in model.symbols if x in point}
        yield model, own, floats.subs(own)


def test_the_book_s_forms():
    weibulls = Model(VOTE, iid(r.weibull(scale=a, shape=b)))
    assert weibulls.mean_time() == a * gamma(1 + 1 / b) * (3 / 2 ** (1 / b) - 2 / 3 ** (1 / b))
    assert weibulls.life(failed=0.5) == a * log(2) ** (1 / b)
    assert Model(ONE, tails("1/(1 + t)^3")).mean_time() == Rational(1, 2)
    assert Model(BOTH, iid(r.uniform(a, b))).mean_time() == (2 * a + b) / 3
    assert Model(PAIR, iid(r.exponential(a))).life(failed=f) == -log(1 - sympy.sqrt(f)) / a
    lomax = Model(ONE, tails("1/(1 + t)^a")).mean_time()
    assert [lomax.subs(a, x) for x in (3, 1, 0.5)] == [Rational(1, 2), sympy.oo, sympy.oo]


@pytest.mark.parametrize(
    ("system", "components"),
    [
        (PAIR, iid(r.weibull(scale=1000, shape=b))),
        (PAIR, iid(r.weibull(scale=a, shape=b, location=c))),
        (PAIR, [r.weibull(scale=x, shape=b) for x in (a, 2)]),
        (PAIR, [r.weibull(scale=x, shape=2.137) for x in (8760, a)]),
        (VOTE, iid(r.uniform(a, 5))),
        (BOTH, [r.uniform(a, b), r.uniform(c, d)]),
        (VOTE, [r.uniform(0, x) for x in (a, b, c)]),
        (PAIR, [r.uniform(a, b), r.exponential(c)]),
        (PAIR, tails("1/(1 + t/c)^d")),
        (VOTE, tails("1/(1 + (t/c)^d)")),
        (ONE, tails("(c/(c + t))^2.5")),
        (ONE, tails("(1 + 2*t)/(1 + t)^3")),
        (ONE, tails("1/(1 + t^2)^1.7")),
        (PAIR, tails("0.9^t")),
    ],
)
def test_a_mean_time(system, components):
    formula = Model(system, components).mean_time()
    for _, point, floats in cases(system, components):
        assert float(formula.subs(point)) == pytest.approx(floats.mean_time(), rel=1e-9)


@pytest.mark.parametrize(
    "laws",
    [
        [r.weibull(scale=x, shape=b) for x in (a, c)],
        [r.uniform(a, b), r.uniform(0, d)],
        ["max(0, 1 - t/a)", "exp(-t)"],
    ],
)
def test_who_causes_the_failure(laws):
    formula = Model(BOTH, tails(laws)).importance(1, "barlow-proschan")["x"]
    for _, point, floats in cases(BOTH, tails(laws)):
        expected = floats.importance(1, "barlow-proschan")["x"]
        assert float(formula.subs(point)) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("failed", [0.5, 0.1, "1e-20"])
@pytest.mark.parametrize(
    ("system", "components"),
    [
        (VOTE, iid(r.exponential(a))),
        (r.k_out_of_n(1, 7), iid(r.weibull(scale=a, shape=b, location=c))),
        (r.consecutive(2, 5), iid(r.weibull(scale=8760, shape=2.137))),
        (BOTH, [r.weibull(scale=x, shape=b) for x in (a, c)]),
        (PAIR, [r.exponential(a), r.exponential(2 * a)]),
        (VOTE, iid(r.uniform(a, b))),
        (PAIR, iid(r.lognormal(mu=a, sigma=b))),
        (VOTE, tails("1/(1 + t)^3")),
        (PAIR, tails("(c/(c + t))^2")),
        (PAIR, tails("0.9^t")),
        (BOTH, iid(r.repairable(a, b))),
        (PAIR, [r.exponential(1), [0.25, 0.75]]),
        (BOTH, [r.exponential(1), [0.25, 0.75]]),
    ],
)
def test_a_life(system, components, failed):
    model, point, floats = next(cases(system, components))
    formula = model.life(failed=failed)
    assert float(formula.subs(point)) == pytest.approx(floats.life(failed=failed), rel=1e-9, abs=0)


def test_a_life_with_a_root_in_code():
    formula = Model(VOTE, iid(r.exponential(a))).life(failed="1e-100")
    assert sympy.lambdify(a, formula)(1) == pytest.approx(1e-50 / math.sqrt(3), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "ask",
    [
        lambda: Model(PAIR, [r.exponential(a), r.exponential(b)]).life(failed=0.5),
        lambda: Model(BOTH, [r.exponential(1), [1 - a, a]]).life(failed=0.5),
        lambda: Model(ONE, tails("2/(1 + t) - 2/(2 + t) - t/(1 + t)^3")).mean_time(),
        lambda: Model(r.k_out_of_n(4, 4), [r.uniform(0, x) for x in (a, b, c, d)]).mean_time(),
    ],
)
def test_what_is_not_found_is_refused(ask):
    with pytest.raises(InputError, match="relideal finds no closed form"):
        ask()
