"""The range over intervals, against a fine grid."""

import random
import warnings

import numpy as np
import pytest
import sympy

import relideal as r

x, y = sympy.symbols("x y")
SERIES = r.series("a", "b")
SYSTEMS = [
    r.k_out_of_n(2, 4),
    r.fault_tree({"top": {"xor": ["a", {"and": ["b", "c"]}]}}),
    r.series("a", r.parallel("b", "c")),
]


@pytest.mark.parametrize(
    "seed", [*range(9), *(pytest.param(k, marks=pytest.mark.long) for k in range(9, 60))]
)
def test_against_a_grid(seed):
    rng, system = random.Random(seed), SYSTEMS[seed % 3]
    chances = [
        x,
        *(rng.choice([x, y, 1 - x, 1 - y, x * y, 4 * y * (1 - y)]) for _ in system.names[1:]),
    ]
    model = r.Model(system, r.tails(chances))
    box = {each: sorted(k / 10 for k in rng.sample(range(11), 2)) for each in model.symbols}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = model.extremes(box)
    assert bool(caught) == ("enclosure" in repr(found))
    grid = np.meshgrid(*(np.linspace(*ends, 201) for ends in box.values()))
    values = model.sweep(dict(zip(box, grid, strict=True))).reliability()
    assert values.min() - 1e-4 < found.lower <= values.min() + 1e-15
    assert values.max() - 1e-15 <= found.upper < values.max() + 1e-4


def test_many_monotone_symbols_take_two_evaluations():
    names = [f"q{i}" for i in range(200)]
    system = r.series([r.parallel(names[i : i + 2]) for i in range(0, 200, 2)])
    found = r.Model(system, r.failures(names)).extremes(dict.fromkeys(names, (0.1, 0.2)))
    assert found == (sympy.Rational(24, 25) ** 100, sympy.Rational(99, 100) ** 100)


def test_an_irrational_turning_point_is_exact():
    found = r.Model(SERIES, r.tails([x, 1 - x**2])).extremes({x: (0, 1)})
    assert found == (0, 2 * sympy.sqrt(3) / 9)


def test_rates_and_rows():
    model = r.Model(SERIES, r.repairable(x, y), exact=False)
    corners = [model.subs(x=a, y=b).availability(t=1) for a, b in ((2, 3), (1, 9))]
    assert list(model.extremes({x: (1, 2), y: (3, 9)}, t=1)) == corners
    assert r.Model(SERIES, r.iid([y, x])).extremes({x: (0.5, 1)}) == (sympy.Rational(1, 4), 1)


def test_an_enclosure_says_so():
    model = r.Model(SERIES, r.tails([1 - x, 1 - sympy.exp(-x)]), exact=False)
    with pytest.warns(r.InputWarning, match="only enclosed"):
        found = model.extremes({x: (0.1, 1)})
    most = model.sweep(x=np.linspace(0.1, 1, 10**6)).reliability().max()
    assert most <= found.upper < most + 1e-10


@pytest.mark.parametrize(
    ("intervals", "message"),
    [
        ({x: (0, 1)}, "'y'. have no interval"),
        ({x: (0, 1), y: (0.5, 1.5)}, "a probability is outside"),
        ({x: (0, 1), y: (1, 0)}, "the lower first"),
    ],
)
def test_refusals(intervals, message):
    with pytest.raises(r.InputError, match=message):
        r.Model(SERIES, r.tails([x, y])).extremes(intervals)
