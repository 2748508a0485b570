"""scipy's distributions, frozen or of its newer classes, with tails that are not taken on trust."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

import relideal as r
from relideal import InputError, Model, iid

ONE, BOTH = r.series("a"), r.series("a", "b")


def near(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def alone(law):
    return Model(ONE, [law], exact=False)


@pytest.mark.parametrize(
    "law",
    [
        stats.fisk(1.5),
        stats.mielke(10.4, 4.6),
        stats.geninvgauss(2.3, 1.5),
        stats.rel_breitwigner(36.5),
        stats.alpha(3.5),
        stats.levy(),
        stats.pareto(1.05),
        stats.triang(0.3),
        stats.expon(scale=np.array(10.0)),
        stats.randint(1, 7),
        stats.Uniform(a=0, b=2),
        3 * stats.make_distribution(stats.fisk)(c=1.5),
        stats.exp(stats.Normal(mu=1, sigma=0.5)),
        stats.Mixture([stats.Uniform(a=0, b=1), stats.Uniform(a=5, b=7)], weights=[0.25, 0.75]),
    ],
)
def test_the_mean_time_is_the_mean(law):
    assert alone(law).mean_time() == near(law.mean())


@pytest.mark.parametrize(
    ("law", "time", "working", "failed"),
    [
        (stats.fisk(1.5), 1e8, 1 / (1 + 1e12), 1 / (1 + 1e-12)),
        (stats.fisk(1.5), 1e160, 1e-240, 1),
        (stats.triang(0.5), 1 - 2**-20, 2**-39, 1 - 2**-39),
        (stats.halfcauchy(), 1e-20, 1, 2e-20 / math.pi),
        (stats.foldnorm(0), 1e-12, 1, 1e-12 * math.sqrt(2 / math.pi)),
        (stats.expon(), 600, math.exp(-600), 1),
    ],
)
def test_far_tails(law, time, working, failed):
    assert list(alone(law).subs(t=time).distribution()) == near([failed, working])


def test_a_tail_that_cannot_be_checked():
    law = stats.ncf(27, 27, 0.4)
    with pytest.warns(r.InputWarning, match="too rough"):
        assert alone(law).mean_time() == near(law.mean())


def test_laws_are_alike_only_if_they_are_known_to_be():
    first, second = (
        stats.rv_histogram((w, [0, 1, 2]), density=False)(scale=100) for w in ([1, 1], [1, 9])
    )
    model = Model(BOTH, [first, second], exact=False).subs(t=100)
    assert model.reliability() == pickle.loads(pickle.dumps(model)).reliability() == near(0.45)
    assert alone(first) == alone(first) != alone(second)
    assert alone(stats.expon(scale=2)) == alone(stats.expon(scale=2)) != alone(stats.expon(scale=3))


def test_what_floats_cannot_give_does_not_advise_floats():
    model = Model(BOTH, iid(stats.expon()), exact=False)
    for ask in model.to_code, lambda: model.reliability(form="factored"):
        with pytest.raises(InputError) as caught:
            ask()
        assert "exact=False" not in str(caught.value)
    with pytest.raises(InputError, match="exact=False"):
        Model(BOTH, iid(stats.expon())).subs(t=1).reliability()


def test_a_hazard_past_the_range_of_floats():
    times = [600, 700, 735, 2000]
    assert list(alone(stats.expon(scale=2)).subs(t="4*t").sweep(t=times).hazard()) == near([2] * 4)
    assert list(alone(stats.expon()).sweep(t=times).hazard()) == near([1] * 4)
    first, *others = alone(stats.gamma(1)).sweep(t=times).hazard()  # It has no logarithms.
    assert first == near(1)
    assert all(math.isnan(each) or each == near(1) for each in others)
