"""The last stage gives a closed form the shape that a book has, and keeps its value."""

import random
from itertools import permutations

import pytest
import sympy
from strategies import random_formula
from sympy import exp

import relideal as r
from relideal import Model, iid, tails
from relideal.reliability.rings.shapes import MOST_TERMS, shaped

a, b, c, d, s, t, p = sympy.symbols("a b c d s t p")
ONE, PAIR, VOTE = r.series("x"), r.parallel("x", "y"), r.k_out_of_n(2, 3)
DECAY = exp(-a * t)


@pytest.mark.parametrize(
    ("make", "book"),
    [
        (lambda: Model(ONE, [r.standby([a, b], switch=s)]).mean_time(), 1 / a + s / b),
        (lambda: Model(ONE, [r.standby([a] * 2)]).reliability(), (1 + a * t) * DECAY),
        (lambda: Model(ONE, [r.standby([a] * 2)]).hazard(), a**2 * t / (1 + a * t)),
        (lambda: Model(VOTE, iid(r.exponential(a))).reliability(), 3 * DECAY**2 - 2 * DECAY**3),
        (
            lambda: Model(VOTE, iid(r.exponential(a))).hazard(),
            sympy.Mul(6, a, 1 - DECAY, 1 / (3 - 2 * DECAY)),
        ),
        (
            lambda: Model(PAIR, [r.exponential(a), r.exponential(b)]).mean_time(),
            1 / a + 1 / b - 1 / (a + b),
        ),
        (
            lambda: Model(PAIR, iid(r.repairable(a, b))).unavailability(),
            a**2 * (1 - exp(-t * (a + b))) ** 2 / (a + b) ** 2,
        ),
        (
            lambda: Model(PAIR, [r.exponential(0.00123), r.exponential(0.0457)]).unreliability(),
            (1 - exp(-123 * t / 100000)) * (1 - exp(-457 * t / 10000)),
        ),
        (lambda: Model(VOTE, tails("a/(a + b)")).reliability(), a**2 * (a + 3 * b) / (a + b) ** 3),
        (lambda: Model(VOTE, tails(p)).importance(1, "criticality")["x1"], 2 * p / (1 + 2 * p)),
        (lambda: Model(VOTE, tails(p)).unreliability(), 1 - 3 * p**2 + 2 * p**3),
    ],
)
def test_the_book_s_form(make, book):
    assert make() == book


@pytest.mark.parametrize(
    "laws",
    [
        [r.standby([a, b]), r.exponential(c), r.exponential(d)],
        [r.standby([a, b, c], switch=s), r.exponential(d), r.exponential(1)],
        [r.standby([a, 2]), r.standby([a, b]), r.exponential(c)],
        [r.standby([a, b]), r.standby([c, d]), r.weibull(scale=1, shape=1)],
    ],
)
def test_a_mean_time_has_a_value_where_rates_are_equal(laws):
    model = Model(VOTE, laws)
    values = {x: 1 if x == s else 2 for x in model.symbols if x != t}
    assert model.mean_time().subs(values) == model.subs(values).mean_time()


@pytest.mark.parametrize("question", ["unavailability", "frequency", "mean_time", "mean_up_time"])
def test_the_order_of_the_components_does_not_matter(question):
    laws = {"x": r.repairable(a, b), "y": r.repairable(c, b), "z": r.repairable(d, 1)}
    systems = (r.at_least(2, *names) for names in permutations(laws))
    assert len({getattr(Model(system, laws), question)() for system in systems}) == 1


@pytest.mark.long
def test_the_value_is_kept():
    rng, point = random.Random(19), {a: 0.37, b: 1.21, t: 0.83}
    for _ in range(150):
        formula = random_formula(rng, rng.choice([2, 3]))
        found = shaped(formula)
        plain = found.func(*found.args) if found.args else found
        assert abs(plain.evalf(30, subs=point) - formula.evalf(30, subs=point)) < 1e-20, formula


def test_a_formula_past_the_limit_is_left_as_it_is():
    long = sympy.Add(*(a**k / (a - b) for k in range(MOST_TERMS + 1)))
    assert shaped(long) == long
