"""Every kind of result, crossed with every use in sympy: the model's own number, or an error."""

import copy
import ctypes
import math
import pickle
import random
import shutil
import subprocess
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
import sympy
from sympy import Rational
from sympy.printing.codeprinter import PrintMethodNotImplementedError

import relideal as r
from relideal import Model, iid, tails

ONE, PAIR, VOTE = r.series("x"), r.parallel("x", "y"), r.k_out_of_n(2, 3)
BRIDGE = r.network([("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t")], ["s", "t"])


class Kind(NamedTuple):
    formula: Callable
    number: Callable
    """The same in floats, from the symbols' values by name. It uses no formula."""
    refuses: str = ""
    """The uses in which sympy cannot serve it."""


def of_model(system, components, ask, refuses=""):
    def number(values):
        floats = Model(system, components, exact=False)
        return ask(
            floats.subs({x.name: values[x.name] for x in floats.symbols if x.name in values})
        )

    return Kind(cache(lambda: ask(Model(system, components))), number, refuses)


def survival(system, components, refuses=""):
    def number(values):
        rates = {name: value for name, value in values.items() if name != "t"}
        return Model(system, components, exact=False).subs(rates).survival(t=values["t"])

    return Kind(cache(lambda: Model(system, components).survival()), number, refuses)


def of_family(make, refuses="", **form):
    return Kind(
        cache(lambda: make(iid(["1 - p", "p"])).formula(**form)),
        lambda values: make(iid(tails=values["p"])).reliability(values["n"]),
        refuses,
    )


def generating_function(values):
    family = r.consecutive_family(3, iid(tails=values["p"]))
    return sum(family.reliability(n) * values["z"] ** n for n in range(300))


RATES = [r.repairable("lambda", "mu"), r.repairable("a", "mu")]
CYCLE = r.transitions({(3, 2): "a", (2, 1): 2, (1, 0): "b", (0, 3): 1})
FITTED = iid(r.weibull(scale=8.76, shape=2.106961))
KINDS = {
    "default symbols": of_model(VOTE, None, Model.reliability),
    "long polynomial": of_model(r.k_out_of_n(30, 60), tails("p"), Model.unreliability),
    "modular": of_model(
        r.series(BRIDGE, PAIR), tails("p"), lambda x: x.reliability(form="modular")
    ),
    "factored": of_model(
        r.k_out_of_n(12, 24),
        tails("p"),
        lambda x: float(x.reliability()) if not x.exact else x.reliability(form="factored"),
        "c",
    ),
    "importance": of_model(BRIDGE, tails("p"), lambda x: x.importance(1, "criticality")["a-b"]),
    "bound": of_model(BRIDGE, tails("p"), lambda x: x.bounds(1, "inclusion-exclusion").upper),
    "exponentials": of_model(r.k_out_of_n(20, 40), iid(r.exponential("a")), Model.reliability),
    "standby": of_model(ONE, [r.standby(["a", "2 + b"], switch="p")], Model.hazard),
    "availability": of_model(PAIR, RATES, Model.unavailability),
    "steady state": of_model(PAIR, RATES, Model.mean_up_time),
    "two roots": survival(PAIR, iid(RATES[0])),
    "three roots": survival(PAIR, RATES, "c"),
    "cubic process": of_model(
        r.k_out_of_n([1, 2, 2], 2), iid(CYCLE), lambda x: x.frequency(2), "c"
    ),
    "fitted weibull": of_model(VOTE, FITTED, Model.hazard),
    "gamma lives": of_model(VOTE, iid(r.gamma(shape=2.3, scale="a")), Model.hazard, "c math"),
    "lognormal lives": of_model(VOTE, iid(r.lognormal(mu="a", sigma="b")), Model.reliability),
    "uniform lives": of_model(VOTE, iid(r.uniform("a/10", "1 + b")), Model.reliability),
    "weibull mean": of_model(BRIDGE, iid(r.weibull(scale="a", shape="b")), Model.mean_time),
    "mean in cases": of_model(PAIR, [r.uniform(0, "a"), r.uniform(0, "b")], Model.mean_time),
    "life": of_model(
        VOTE, iid(r.weibull(scale="a", shape=2.137)), lambda x: x.life(failed=0.1), "mpmath"
    ),
    "k-out-of-n": of_family(lambda law: r.k_out_of_n_family(3, law)),
    "radicals in n": of_family(lambda law: r.consecutive_family(2, law)),
    "roots in n": of_family(lambda law: r.consecutive_family(3, law), "c"),
    "ring": of_family(lambda law: r.consecutive_family(4, law, "G", True), "c"),
    "ladder": of_family(lambda law: r.strip_family([(0, 1)], "all", law)),
    "binomial sum": of_family(lambda law: r.k_out_of_n_family(3, law), "c", form="sum"),
    "generating function": Kind(
        cache(lambda: r.consecutive_family(3, iid(tails="p")).generating_function()),
        generating_function,
    ),
}


def close(expected, digits=9):
    return pytest.approx(expected, rel=10.0**-digits, abs=0)


@cache
def case(name):
    """The formula, its symbols, seeded values for them, and the model's number there."""
    formula, rng = KINDS[name].formula(), random.Random(name)
    symbols = sorted(formula.free_symbols, key=str)
    values = [
        rng.randint(20, 100) if x.name == "n" else rng.randint(300, 900) / 1000 for x in symbols
    ]
    right = KINDS[name].number(dict(zip(map(str, symbols), values, strict=True)))
    return formula, symbols, values, float(right)


def one_by_one(formula, pairs):
    for symbol, value in pairs:
        formula = formula.subs(symbol, value)
    return formula


def exactly(values):
    return [Rational(str(value)) for value in values]


def in_c(formula, symbols, values, folder):
    names = [sympy.Symbol(f"v{i}") for i in range(len(symbols))]
    code = sympy.ccode(formula.subs(dict(zip(symbols, names, strict=True))), standard="c99")
    head = ", ".join(f"double {name}" for name in names)
    (folder / "f.c").write_text(f"#include <math.h>\ndouble f({head}) {{ return {code}; }}")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", "f.so", "f.c", "-lm"], cwd=folder, check=True)
    function = ctypes.CDLL(str(folder / "f.so")).f
    function.restype = ctypes.c_double
    return function(*map(ctypes.c_double, values))


USES = {
    "floats": lambda f, x, v: f.subs(dict(zip(x, v, strict=True))),
    "floats forwards": lambda f, x, v: one_by_one(f, zip(x, v, strict=True)),
    "floats backwards": lambda f, x, v: one_by_one(f, zip(x[::-1], v[::-1], strict=True)),
    "rationals forwards": lambda f, x, v: one_by_one(f, zip(x, exactly(v), strict=True)),
    "rationals backwards": lambda f, x, v: one_by_one(
        f, zip(x[::-1], exactly(v[::-1]), strict=True)
    ),
    "mixed": lambda f, x, v: one_by_one(f, zip(x, [*exactly(v[:1]), *v[1:]], strict=True)),
    "by name": lambda f, x, v: f.subs(dict(zip(map(str, x), v, strict=True))),
    "evalf": lambda f, x, v: f.evalf(20, subs=dict(zip(x, v, strict=True))),
    "expand": lambda f, x, v: sympy.expand(f).evalf(30, subs=dict(zip(x, exactly(v), strict=True))),
    "pickle": lambda f, x, v: pickle.loads(pickle.dumps(f)).subs(dict(zip(x, v, strict=True))),
    "copy": lambda f, x, v: copy.deepcopy(f).subs(dict(zip(x, v, strict=True))),
    "scipy": lambda f, x, v: sympy.lambdify(x, f)(*v),
    "vectorised": lambda f, x, v: sympy.lambdify(x, f)(*v[:-1], np.array(v[-1:] * 2))[1],
    "math": lambda f, x, v: sympy.lambdify(x, f, "math")(*v),
    "mpmath": lambda f, x, v: sympy.lambdify(x, f, "mpmath")(*v),
}
REFUSALS = NameError, TypeError, PrintMethodNotImplementedError, subprocess.CalledProcessError


def assert_right_or_refused(name, use, find):
    formula, symbols, values, right = case(name)
    if use in KINDS[name].refuses.split():
        with pytest.raises(REFUSALS):
            float(find(formula, symbols, values))
    else:
        assert float(find(formula, symbols, values)) == close(right)


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("name", KINDS)
def test_a_use(name, use):
    assert_right_or_refused(name, use, USES[use])


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
@pytest.mark.parametrize("name", KINDS)
def test_c_code(name, tmp_path):
    assert_right_or_refused(name, "c", lambda *given: in_c(*given, tmp_path))


@pytest.mark.parametrize("name", KINDS)
def test_the_other_printers_write_the_same_functions(name):
    formula = case(name)[0]
    for printer in (sympy.octave_code, sympy.julia_code, sympy.jscode, sympy.mathematica_code):
        try:
            code = printer(formula)
        except REFUSALS:
            continue
        assert not any(ours in code for ours in ("Power(", "Power[", "Where", "OfRoots(")), code


@pytest.mark.parametrize("name", KINDS)
def test_a_derivative(name):
    """Against Richardson's extrapolation of the model's central differences."""
    formula, symbols, values, _ = case(name)
    point, symbol = dict(zip(map(str, symbols), values, strict=True)), symbols[-1]

    def slope(step):
        ends = (point | {symbol.name: point[symbol.name] + x} for x in (step, -step))
        after, before = (float(KINDS[name].number(each)) for each in ends)
        return (after - before) / (2 * step)

    derivative = sympy.diff(formula, symbol)
    found = float(derivative.subs(dict(zip(symbols, values, strict=True))))
    expected = (4 * slope(2**-13) - slope(2**-12)) / 3
    assert found == pytest.approx(expected, rel=1e-7, abs=1e-11)


@pytest.mark.parametrize("name", [name for name in KINDS if name != "factored"])
def test_an_exact_value_compares_with_numpy_and_pandas(name):
    formula, symbols, values, right = case(name)
    value = formula.subs(dict(zip(symbols, exactly(values), strict=True)))
    around = np.array([right * (1 - 1e-8), right * (1 + 1e-8)])
    assert list(value < around) == list(pd.Series(around) > value) == [False, True]
    assert (bool(value >= around[0]), bool(around[1] <= value)) == (True, False)
    assert math.isclose(pd.Series([value]).astype(float)[0], right, rel_tol=1e-9)
    assert np.array([value], dtype=float) == close([right])
