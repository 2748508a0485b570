import math

import numpy as np
import pytest
import sympy

from relideal import systems as s
from relideal.reliability import InputError, Model, degrading, iid, tails

t, rate, a, b = sympy.symbols("t lambda a b")


@pytest.mark.parametrize("rates", [[1, 2, 3], [2, 2, 2], [1, 3, 1, 3], [0, 2], [a, b], [a, a, b]])
def test_degrading_solves_kolmogorovs_equations(rates):
    row, leaving = degrading(rates, t), [0, *rates, 0]
    assert [sympy.simplify(x.subs(t, 0)) for x in row] == [0] * len(rates) + [1]
    for state, (now, above) in enumerate(zip(row, [*row[1:], 0], strict=True)):
        assert sympy.simplify(now.diff(t) + leaving[state] * now - leaving[state + 1] * above) == 0


def test_mean_times_in_closed_form():
    assert Model(s.k_out_of_n(2, 3), iid(degrading(rate))).mean_time() == 5 / (6 * rate)
    pair = Model(s.parallel("x", "y"), [degrading(a), degrading(b)])
    assert sympy.cancel(pair.mean_time() - (1 / a + 1 / b - 1 / (a + b))) == 0
    steps = Model(s.series("x", max_state=2), [degrading([a, b])])
    assert sympy.cancel(steps.mean_time(1) - (1 / a + 1 / b)) == 0
    assert steps.mean_time(2) == 1 / b
    assert Model(s.parallel("x", "y"), [degrading(1), [0.5, 0.5]]).mean_time() == sympy.oo
    assert Model(s.series("x"), tails(["exp(-t^2)"])).mean_time() == sympy.sqrt(sympy.pi) / 2


def test_numerical_mean_times():
    system, rows = s.k_out_of_n([3, 2], 3), [degrading(r) for r in ([1, 2], [3, 3], ["1/100", 5])]
    for j in (1, 2):
        exact = float(Model(system, rows).mean_time(j))
        assert Model(system, rows, exact=False).mean_time(j) == pytest.approx(exact, rel=1e-9)
    slow = tails(["1/(1 + t)^2"])
    assert Model(s.series("x"), slow, exact=False).mean_time() == pytest.approx(1, rel=1e-9)
    assert (
        Model(s.parallel("x", "y"), [degrading(1), [0.5, 0.5]], exact=False).mean_time() == math.inf
    )
    with pytest.raises(InputError, match="finds no closed form.*exact=False"):
        Model(s.series("x"), tails(["exp(-t)/(1 + t)"])).mean_time()


def test_short_times_keep_their_digits():
    model = Model(s.series("x", max_state=2), [degrading([1, 2])], exact=False)
    assert model.subs(t=1e-30).unreliability(1) == pytest.approx(1e-60, rel=1e-9, abs=0)
    swept = model.sweep(t=np.array([0, 1e-30])).unreliability(1)
    assert swept.tolist() == pytest.approx([0, 1e-60], rel=1e-9, abs=0)


def test_bad_rates():
    with pytest.raises(InputError, match="rate is negative"):
        degrading([1, -2])
    with pytest.raises(InputError, match="negative"):
        Model(s.series("x"), [degrading(1)]).subs(t=-1)
