"""Repair crews and shared loads, against the Markov chain of all the components."""

import math
import random
from fractions import Fraction

import numpy as np
import oracles
import pytest
import sympy
from scipy import integrate, linalg

import relideal as r


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-14)


SYSTEMS = [
    lambda: r.at_least(3, list("abcde")),
    lambda: r.series(r.parallel("a", "b"), r.parallel("c", "d", "e")),
    lambda: r.series("a", "b", "c", r.parallel("d", "e")),
    lambda: r.parallel(r.series("a", "b"), "c", "d", "e"),
    lambda: r.from_paths([set(x) for x in ("ad", "be", "ace", "bcd")]),
    lambda: r.series(r.parallel("a", "b", "c"), "d", "e").given({"b": 0}),
]


class Plant:
    """A random model, beside its chain written out by the definition."""

    def __init__(self, seed, exact):
        rng, self.system = random.Random(seed), SYSTEMS[seed % len(SYSTEMS)]()
        names = list(self.system.names)
        rates = {x: rng.choice([(1, 4), (1, 4), (2, 7)]) for x in names}
        order, size = rng.sample(names, 5), rng.randrange(2, 5)
        served, loaded, crews = order[:size], order[size : size + 2], rng.choice([1, 1, 2])
        factors = [rng.choice([0.5, 1, 3]) for _ in loaded]
        model = r.Model(self.system, {x: r.repairable(*rates[x]) for x in names}, exact=exact)
        self.model = model.with_repair_crews(served, crews).with_load_sharing(loaded, factors)
        self.box, self.moves = oracles.box([1] * 5), {}
        for k, x in enumerate(self.box):
            down = [name for name in order if not x[names.index(name)]]
            waiting = [name for name in down if name in served][crews:]
            for i, name in enumerate(names):
                strain = factors[len({*down} & {*loaded})] if x[i] and name in loaded else 1
                rate = rates[name][0] * strain if x[i] else rates[name][1] * (name not in waiting)
                self.moves[k, self.box.index(oracles.forced(x, i, 1 - x[i])), i] = rate
        self.generator = np.zeros((32, 32))
        for (a, b, _), rate in self.moves.items():
            self.generator[a, b] += rate
            self.generator[a, a] -= rate
        self.up = np.array([self.system.state(x) > 0 for x in self.box])

    def at(self, t):
        return linalg.expm(self.generator * t)[-1]

    def risk(self, law, i, state):
        down = (not self.system.state(oracles.forced(x, i, state)) for x in self.box)
        return law @ list(down)

    def intensities(self, law):
        falls = [(i, law[a] * x) for (a, b, i), x in self.moves.items() if self.up[a] > self.up[b]]
        return np.bincount(*zip(*falls, strict=True), minlength=5)


def floats(values):
    return list(map(float, values))


@pytest.mark.parametrize(
    "seed", [*range(12), *(pytest.param(x, marks=pytest.mark.long) for x in range(12, 60))]
)
def test_the_long_run_and_the_mean_time(seed):
    plant = Plant(seed, exact=seed // 6 % 2 == 0)
    model, law, steady = plant.model, plant.at(60), plant.model.steady_state()
    risk, falls = law[~plant.up].sum(), plant.intensities(law)
    assert float(steady.unavailability()) == close(risk)
    assert float(model.mean_down_time()) == close(risk / falls.sum())
    assert floats(model.importance(measure="barlow-proschan").values()) == close(
        falls / falls.sum()
    )
    worst, best = (np.array([plant.risk(law, i, a) for i in range(5)]) for a in (0, 1))
    assert floats(steady.importance().values()) == close(worst - best)
    assert floats(steady.importance(measure="criticality").values()) == close(1 - best / risk)
    failed = (law * ~plant.up) @ (1 - np.array(plant.box)) / risk
    assert floats(row[0] for row in steady.diagnosis().values()) == close(failed)
    seen = law * [not x[0] for x in plant.box]
    held = steady.given({plant.system.names[0]: 0})
    assert float(held.availability()) == close(seen[plant.up].sum() / seen.sum())
    inverse = np.linalg.inv(-plant.generator[plant.up][:, plant.up])
    mean, second = inverse[-1].sum(), 2 * (inverse @ inverse)[-1].sum()
    assert floats([model.mean_time(), model.time_variance()]) == close([mean, second - mean**2])


@pytest.mark.parametrize("seed", range(6))
def test_the_course_in_time(seed, tmp_path):
    plant = Plant(100 + seed, exact=False)
    model, within = plant.model, plant.generator[plant.up][:, plant.up]
    assert model.availability(t=0.4) == close(plant.at(0.4)[plant.up].sum())
    assert model.frequency(t=0.4) == close(plant.intensities(plant.at(0.4)).sum())
    lasting = linalg.expm(within * 0.4)[-1]
    assert model.sweep(t=[0, 0.4]).survival() == close([1, lasting.sum()])
    assert model.density(t=0.4) == close(-(lasting @ within).sum())
    assert model.mean_time(age=0.4) == close(
        (lasting @ np.linalg.inv(-within)).sum() / lasting.sum()
    )
    area = integrate.quad(lambda t: plant.at(t)[plant.up].sum(), 0.2, 1, epsrel=1e-12)[0]
    assert model.average_availability(t=(0.2, 1)) == close(area / 0.8)
    for each in model, model.steady_state().given({"a": 0}):
        each.save(tmp_path / "m.toml")
        assert r.load(tmp_path / "m.toml") == each != r.Model(plant.system, r.repairable(1, 4))


def test_forty_machines_with_three_repairers():
    names = [f"m{i}" for i in range(40)]
    model = r.Model(r.at_least(35, names), r.repairable("1/100", 1)).with_repair_crews(names, 3)
    weights = [
        math.prod(Fraction(40 - i, 100 * min(i + 1, 3)) for i in range(k)) * Fraction(1)
        for k in range(41)
    ]
    assert model.steady_state().availability() == sum(weights[:6]) / sum(weights)
    assert model.mean_time() == sum(
        sum(weights[: k + 1]) / weights[k] * Fraction(100, 40 - k) for k in range(6)
    )


def test_a_load_in_symbols():
    x, c = sympy.symbols("x c")
    model = r.Model(r.parallel("a", "b"), r.exponential(x)).with_load_sharing(["a", "b"], [1, c])
    assert sympy.simplify(model.mean_time() - 1 / (2 * x) - 1 / (c * x)) == 0
    assert model.sweep(x=1, c=[1, 2]).mean_time() == close([1.5, 1])
    assert set(model.importance(measure="barlow-proschan").values()) == {sympy.S.Half}
    with pytest.raises(r.InputError, match="factor of its load is negative"):
        model.sweep(x=1, c=[-1])


def test_small_chances_of_a_group_keep_their_digits():
    names = [f"m{i}" for i in range(40)]
    model = r.Model(r.parallel(names), r.repairable(1e-12, 2), exact=False)
    assert model.with_repair_crews(names, 1).mean_down_time() == close(0.5)


PLANT = r.Model(
    r.parallel(*"abcd"), [r.repairable(1, 2), r.repairable(1, 2), r.exponential(1), r.uniform(0, 1)]
)
CREW = PLANT.with_repair_crews(["a", "b"], 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PLANT.with_repair_crews(["a", "c"], 1), r"\(c\) is not repaired"),
        (lambda: PLANT.with_repair_crews(["a", "b"], 0), "number of crews"),
        (lambda: PLANT.with_repair_crews({"a", "b"}, 1), "must be a list"),
        (lambda: PLANT.with_load_sharing(["a", "d"], [1, 2]), r"\(d\) must be binary"),
        (lambda: PLANT.with_load_sharing(["a", "c"], [1]), "needs 2 factors"),
        (lambda: PLANT.with_load_sharing(["a", "c"], [1, -2]), r"\(a\).* negative"),
        (lambda: PLANT.with_load_sharing(["a", "c"], [1, "t"]), "depend on the time"),
        (lambda: CREW.with_load_sharing(["c", "b"], [1, 2]), r"\(b\) .* another group"),
        (lambda: CREW.subs(t=0).given({"a": 0}), "probability 0"),
        (lambda: CREW.given({"a": 0}).survival(t=1), "one instant"),
        (lambda: CREW.with_common_cause(["a", "b"], beta=0.1), "before any"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(r.InputError, match=message):
        call()


def test_the_chain_is_drawn():
    labels = [each.get_text() for each in r.plot_process(CREW, "b").texts if each.get_text()]
    assert sorted(labels) == ["0", "1", "1", "2", "2", "2", "2"]
