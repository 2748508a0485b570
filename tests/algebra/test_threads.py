"""Threads change no digit, and leave the user's precision as it was."""

import sys
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import numpy as np
import pytest
import sympy

import relideal as r
from relideal.algebra.diagrams import reduction


@pytest.fixture(autouse=True)
def _switch_often():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


def test_several_workers():
    cancelling = r.Model(r.series("a"), r.tails(["exp(-x)*(1 + x)"]))
    special = r.Model(r.series("a"), r.tails([sympy.erf(sympy.Rational(1, 3))]), exact=False)
    family = r.consecutive_family(2, r.iid([0.001, 0.999]))

    def answers(n):
        model = r.Model(r.k_out_of_n(2, n), r.iid([1 - 1e-12, 1e-12]), exact=False)
        return (
            model.bounds(1, "path-cut"),
            cancelling.sweep(x=np.full(30, 1e-12)).unreliability().tolist(),
            special.bounds(1, "min-max"),
            family.reliability(10**n, digits=30),
        )

    with mpmath.workdps(23), flint.ctx.workprec(71):
        serial = r.map_models(answers, [14, 20, 9, 17] * 4)
        with ThreadPoolExecutor(4) as pool:
            assert r.map_models(answers, [14, 20, 9, 17] * 4, pool) == serial
        assert (mpmath.mp.dps, flint.ctx.prec) == (23, 71)
    assert serial[0][0].upper == pytest.approx(91e-24, rel=1e-9, abs=0)
    assert serial[0][1][0] == pytest.approx(5e-25, rel=1e-9, abs=0)


def test_any_of_repeated_writes_may_stay(monkeypatch):
    class FirstWriteStays(np.ndarray):
        def __setitem__(self, index, values):
            super().__setitem__(index[::-1], values[::-1])

    monkeypatch.setattr(
        np, "empty", lambda size, dtype: np.zeros(size, dtype).view(FirstWriteStays)
    )
    monkeypatch.setattr(reduction.kernel, "COMPILED", False)
    leaders, numbers = reduction.distinct_columns(np.array([[2, 0, 2, 2, 0, 1]]))
    assert (leaders.tolist(), numbers.tolist()) == ([0, 1, 5], [0, 1, 0, 0, 1, 2])
