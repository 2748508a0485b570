"""Generated code for random expressions has nine digits, or in C says that it has none."""

import ctypes
import math
import random
import shutil
import subprocess

import pytest
import sympy

import relideal as r
from relideal.algebra.support.balls import approximation

a, t = sympy.symbols("a t")


def rising(rng, depth):
    """From 0 at t = 0."""
    if not depth:
        return rng.choice([t, a * t, t**2 / 3, t ** sympy.Rational(3, 2)])
    u = rising(rng, depth - 1)
    choices = [sympy.exp(u) - 1, sympy.log(1 + u), u + t, u * t, sympy.sqrt(1 + u) - 1]
    return rng.choice([*choices, 1 - falling(rng, depth - 1), u - sympy.log(1 + u)])


def falling(rng, depth):
    u = rising(rng, depth)
    return rng.choice(
        [sympy.exp(-u), 1 / (1 + u), a / (a + u), (1 + u) * sympy.exp(-u), (2 / (2 + u)) ** a]
    )


@pytest.mark.long
@pytest.mark.parametrize("seed", range(60))
def test_random_laws(seed, tmp_path):
    working = falling(random.Random(seed), seed % 3)
    model, space = r.Model(r.series("x"), r.tails(working)), {}
    exec(model.to_code(name="f", unreliability=True) + model.to_code(name="g"), space)  # noqa: S102
    in_c = None
    if shutil.which("cc"):
        (tmp_path / "f.c").write_text(model.to_code(language="c", name="f", unreliability=True))
        subprocess.run(
            ["cc", "-shared", "-fPIC", "-o", "f.so", "f.c", "-lm"], cwd=tmp_path, check=True
        )
        in_c = ctypes.CDLL(str(tmp_path / "f.so")).f
        in_c.restype = ctypes.c_double
    for time in (0, 2.0**-40, 2.0**-13, 0.5, 2):
        point = {x: value for x, value in {a: 0.75, t: time}.items() if x in model.symbols}
        exactly = {x: sympy.Rational(value) for x, value in point.items()}
        failed, works = (
            pytest.approx(float(approximation(x.subs(exactly), 60)), rel=1e-9, abs=0)
            for x in (1 - working, working)
        )
        assert (space["f"](*point.values()), space["g"](*point.values())) == (failed, works)
        assert model.sweep(point).unreliability() == failed
        if in_c is not None:
            found = in_c(*map(ctypes.c_double, point.values()))
            assert found == failed or (math.isnan(found) and failed.expected < 1e-4)
