"""Exact moments against the expanded polynomial, and samples against exact moments."""

import json
import math
import pickle
import random
import re
import shutil
import subprocess
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from scipy import integrate, stats

import relideal as r
from relideal.reliability.command import main

x, y, z, t = sympy.symbols("x y z t")
ONE, PAIR = r.series("a"), r.parallel("a", "b")
SYSTEMS = [
    r.series(r.parallel("a", "b"), r.parallel("c", "d"), "e"),
    r.network(nx.cycle_graph(5), [0, 2]),
    r.k_out_of_n([3, 2], 4),
    r.fault_tree({"top": {"or": [{"and": ["a", "b"]}, {"and": [{"not": "a"}, "c", "d"]}]}}),
    r.total(r.unit("a", [0, 1, 4]), r.unit("b", [0, 2]), r.unit("c", [0, 3])),
    r.series("a", r.parallel("b", "c"), "d").given({"b": 0}),
]
DENSITIES = {x: 12 * x**2 * (1 - x), y: sympy.Integer(2), z: 2 * z}
LAWS = {x: r.beta(3, 2), y: r.uniform(0.5, 1), z: stats.beta(2, 1)}


def averaged(formula, symbols):
    for each in symbols:
        antiderivative = sympy.Poly(formula * DENSITIES[each], each).integrate()
        formula = sympy.expand(antiderivative(1) - antiderivative(sympy.S.Half if each == y else 0))
    return formula


@pytest.mark.parametrize(
    "seed", [*range(12), *(pytest.param(k, marks=pytest.mark.long) for k in range(12, 72))]
)
def test_against_the_expanded_polynomial(seed):
    rng, system = random.Random(seed), SYSTEMS[seed % len(SYSTEMS)]

    def row(best):
        chance = rng.choice([x, y, z, x, y, x * z, 1 - y / 3, sympy.Rational(4, 5)])
        return [1 - chance, chance] if best == 1 else [1 - chance, chance / 3, 2 * chance / 3]

    rows = [
        [1 - x, *[x / system.max_states[0]] * system.max_states[0]],
        *map(row, system.max_states[1:]),
    ]
    model = r.Model(system, rows)
    quantity = rng.choice(["unreliability", "expected_performance"])
    level = {"level": rng.randint(1, system.max_level)} if quantity == "unreliability" else {}
    formula, symbols = getattr(model, quantity)(**level), model.symbols
    found = model.uncertainty({each: LAWS[each] for each in symbols}, quantity=quantity, **level)
    mean = averaged(formula, symbols)
    variance = averaged(formula**2, symbols) - mean**2
    assert (found.mean, found.variance, found.sampled) == (mean, variance, ("quantile",))
    for each in symbols:
        given = averaged(formula, set(symbols) - {each})
        assert found.shares[each.name] * variance == averaged(given**2, [each]) - mean**2


def test_samples_agree_within_their_errors():
    model = r.Model(SYSTEMS[0], [x, y, x, z, y])
    exact, sampled = model.uncertainty(LAWS), model.uncertainty(LAWS, quantity=r.Sweep.reliability)
    assert sampled.sampled == ("mean", "variance", "shares", "quantile")
    pairs = {"mean": (sampled.mean, exact.mean), "variance": (sampled.variance, exact.variance)}
    pairs |= {name: (share, exact.shares[name]) for name, share in sampled.shares.items()}
    for figure, (rough, right) in pairs.items():
        assert abs(rough - right) < 4 * sampled.standard_error(figure) < 0.02
    assert model.uncertainty(LAWS, quantity=r.Sweep.reliability).mean == sampled.mean
    assert model.uncertainty(LAWS, quantity=r.Sweep.reliability, seed=1).mean != sampled.mean
    alone = r.Model(ONE, "x").uncertainty({"x": r.beta(2, 1)})
    assert abs(alone.quantile(0.09) - 0.3) < 4 * alone.standard_error(0.09) < 0.002


def test_rates_and_symbols_for_parameters():
    a, b = sympy.symbols("a b")
    pair = r.Model(PAIR, r.exponential(x))
    found = pair.uncertainty({x: r.gamma(shape=a, scale=b)}).mean
    point = {a: 2.5, b: 0.3, t: 2}
    assert float(found.subs(point)) == pytest.approx(2 * 1.6**-2.5 - 2.2**-2.5, rel=1e-12)
    assert (
        sympy.simplify(
            r.Model(r.series("a", "b"), x).uncertainty({x: r.beta(a, b)}).mean
            - a * (a + 1) / (a + b) / (a + b + 1)
        )
        == 0
    )
    lives = r.Model(PAIR, r.exponential(mttf=x)).uncertainty(
        {x: r.uniform(1, 3)}, quantity="mean_time"
    )
    assert (lives.mean, lives.variance) == (3, Fraction(3, 4))


def test_two_valves_with_one_lognormal():
    law = r.lognormal(mu=math.log(1e-3) - 0.98, sigma=1.4)
    for exact in True, False:
        found = r.Model(PAIR, r.failures(x), exact=exact).uncertainty(
            {x: law}, quantity="unreliability"
        )
        assert (float(found.mean), found.sampled) == (
            pytest.approx(1e-6 * math.exp(1.96), rel=1e-12),
            ("quantile",),
        )


def test_many_irrational_moments_give_floats():
    names = [f"q{i}" for i in range(30)]
    laws = {name: r.lognormal(mu=-12 - i / 7, sigma=0.5) for i, name in enumerate(names)}
    found = r.Model(r.series(names), r.failures(names)).uncertainty(laws, quantity="unreliability")
    logs = (math.log1p(-math.exp(-12 - i / 7 + 0.125)) for i in range(30))
    assert found.mean == pytest.approx(-math.expm1(sum(logs)), rel=1e-12)


def test_dependent_components_and_repair():
    chain = r.Model(r.series("a", "b"), r.markov([[0.5, 0.5], [1 - x, x]], start=1))
    assert chain.uncertainty({x: r.beta(3, 2)}).mean == Fraction(2, 5)
    crew = r.Model(PAIR, r.repairable(x, 1)).with_repair_crews(["a", "b"], 1)
    found = crew.steady_state().uncertainty({x: r.uniform(0, 1)}, quantity="unavailability")
    wanted = integrate.quad(lambda v: 2 * v * v / (2 * v * v + 2 * v + 1), 0, 1)[0]
    assert found.mean == pytest.approx(wanted, abs=4 * found.standard_error("mean"))
    with pytest.raises(r.InputError, match="could mean two things"):
        crew.uncertainty({x: r.uniform(0, 1)}, t=1)


def test_weight_outside_is_cut_off_with_a_warning():
    law = stats.lognorm(1, scale=0.2)
    for given, closeness in (
        (r.lognormal(mu=math.log(0.2), sigma=1), 1e-9),
        (stats.fisk(1, scale=0.2), 1e-3),
    ):
        law = law if closeness < 1e-6 else given
        with pytest.warns(r.InputWarning, match=f"with the chance {law.sf(1):.3g}"):
            found = r.Model(ONE, x).uncertainty({x: given})
        assert float(found.mean) == pytest.approx(law.expect(ub=1, conditional=True), rel=closeness)


@pytest.mark.parametrize(
    ("components", "laws", "message"),
    [
        ("x", {"y": r.beta(1, 1)}, "symbol 'y'"),
        ("x", {"x": 0.9}, "is no law"),
        ("x", {"x": r.uniform(0.9, 2)}, "outside .0, 1. with the chance 0.909"),
        ("x", {"x": r.weibull(scale=1, shape=2)}, "law of a symbol 'weibull'"),
        ("x", {"x": r.dirichlet([1, 2])}, "for 2 symbols"),
        ("x", None, "no symbol has a law"),
        ("x + y", dict.fromkeys("xy", r.beta(1, 1)), "chance of about 0.5"),
        ("x*y", {"x": r.beta(1, 1), "y": r.beta("x", 1)}, "must not hold the uncertain 'x'"),
        (r.iid(["x", "y"]), dict.fromkeys("xy", r.beta(1, 1)), "must sum to 1"),
    ],
)
def test_refusals(components, laws, message):
    with pytest.raises(r.InputError, match=message):
        r.Model(ONE, components).uncertainty(laws)


def deviate(kind, *numbers):
    return (
        f"<{kind}-deviate>"
        + "".join(f'<float value="{x}"/>' for x in numbers)
        + f"</{kind}-deviate>"
    )


EVENTS = {
    "a": '<parameter name="q"/>',
    "b": '<parameter name="q"/>',
    "c": deviate("beta", 1, 9),
    "d": f"<exponential>{deviate('gamma', 2, 0.001)}<system-mission-time/></exponential>",
    "e": deviate("normal", 0.1, 0.01),
    "f": deviate("uniform", 0, 0.2),
}


@pytest.fixture
def tree(tmp_path):
    def gate(names):
        return "<and>" + "".join(f'<basic-event name="{x}"/>' for x in names) + "</and>"

    gates = "".join(f'<define-gate name="{x}">{gate(x)}</define-gate>' for x in ("ab", "cd", "ef"))
    top = '<define-gate name="top"><or><gate name="ab"/><gate name="cd"/><gate name="ef"/></or></define-gate>'
    events = "".join(
        f'<define-basic-event name="{k}">{v}</define-basic-event>' for k, v in EVENTS.items()
    )
    shared = f'<define-parameter name="q">{deviate("lognormal", 0.01, 2, 0.95)}</define-parameter>'
    (path := tmp_path / "t.xml").write_text(
        f'<opsa-mef><define-fault-tree name="f">{top}{gates}{events}{shared}</define-fault-tree></opsa-mef>'
    )
    return path


BOTH = 1e-4 * math.exp((math.log(2) / stats.norm.ppf(0.95)) ** 2)
RELIABILITY = (1 - BOTH) * (1 - 0.1 * (1 - 1.1**-2)) * 0.99


@pytest.mark.parametrize("suffix", ["toml", "json"])
def test_a_tree_keeps_its_deviates(tree, suffix, capsys):
    model = r.load(tree).subs(t=100)
    assert float(model.reliability()) == pytest.approx(0.9999 * (1 + 0.1 * math.expm1(-0.2)) * 0.99)
    model.save(path := tree.with_suffix(f".{suffix}"))
    assert r.load(path) == model
    for each in (
        model,
        pickle.loads(pickle.dumps(model)),
        r.load(path),
        r.load(tree, mission_time=100, exact=False),
    ):
        assert float(each.uncertainty().mean) == pytest.approx(RELIABILITY, rel=1e-12)
    assert list(model.uncertainty().shares) == list("qcdef")
    for fixed in (
        model.given({"a": 1}),
        r.load(path, values={"q": 0}),
        r.load(tree, values={"q": 0}, mission_time=100),
    ):
        assert float(fixed.uncertainty().mean) == pytest.approx(RELIABILITY / (1 - BOTH), rel=1e-12)
    assert main(["solve", str(path), "--uncertainty", "--floats", "--json"]) == 0
    assert float(json.loads(capsys.readouterr().out)["rows"][0]["value"]) == pytest.approx(
        1 - RELIABILITY
    )


@pytest.mark.skipif(not shutil.which("scram"), reason="needs SCRAM")
def test_against_scram(tree):
    line = [
        "scram",
        "--bdd",
        "--uncertainty",
        "true",
        "--num-trials",
        "100000",
        "--seed",
        "1",
        "--mission-time",
        "100",
    ]
    report = subprocess.check_output([*line, tree], text=True)
    mean, spread = (
        float(re.search(f'<{tag} value="(.*?)"', report)[1])
        for tag in ("mean", "standard-deviation")
    )
    found = r.load(tree, mission_time=100, exact=False).uncertainty(quantity="unreliability")
    assert [found.mean, math.sqrt(found.variance)] == pytest.approx([mean, spread], rel=0.02)


def test_plots():
    model = r.Model(PAIR, r.exponential(x))
    axes = r.plot_reliability(model, points=[0, 1], uncertainty={x: r.uniform(0, 1)})
    band = axes.collections[0].get_paths()[0].vertices
    ends = [1 - math.expm1(-rate) ** 2 for rate in (0.95, 0.05)]
    assert sorted({y for x, y in band if x == 1}) == pytest.approx(ends, abs=2e-3)
    found = model.uncertainty({x: r.lognormal(mu=-9, sigma=1)}, quantity="unreliability", t=1)
    assert r.plot_uncertainty(found).get_xscale() == "log"
