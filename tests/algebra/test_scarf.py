"""Scarf's resolution and stable ideals, against their definitions and Macaulay2."""

import random
import shutil
import subprocess
from collections import Counter
from itertools import combinations

import oracles
import pytest

import relideal as r


def some_ideal(seed, generic):
    rng = random.Random(seed)
    columns = [
        rng.sample(range(12), 9) if generic else rng.choices(range(3), k=9) for _ in range(4)
    ]
    return r.MonomialIdeal([x for x in zip(*columns, strict=True) if any(x)])


@pytest.mark.parametrize("seed", range(20))
def test_a_generic_ideal_by_the_definition(seed):
    ideal = some_ideal(seed, True)
    generators = ideal.generators()
    faces = [(k - 1, oracles.lcm(x)) for k in range(1, 10) for x in combinations(generators, k)]
    times = Counter(lcm for _, lcm in faces)
    assert (
        dict(ideal.resolution("scarf"))
        == {x: 1 for x in faces if times[x[1]] == 1}
        == dict(ideal.betti_numbers())
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_deformation_resolves_any_ideal(seed):
    ideal = some_ideal(seed, False)
    found = ideal.resolution("scarf")
    assert sum(found.numerator_by_degree()) == ideal.hilbert_numerator()
    assert all(found[key] >= rank for key, rank in ideal.betti_numbers().items())


def test_its_bounds_hold_at_every_order():
    model = r.Model(r.consecutive([3, 2], 6), r.iid([0.1, 0.3, 0.6]))
    for order in range(1, 5):
        scarf, tightest = (model.bounds(2, method, order) for method in ("scarf", "betti"))
        assert (
            scarf.lower <= tightest.lower <= model.reliability(2) <= tightest.upper <= scarf.upper
        )
    assert set(model.bounds(2, "scarf", None)) == {model.reliability(2)}


def stable_closure(vectors):
    found = set(vectors)
    for x in (waiting := list(found)):
        last = max(i for i, e in enumerate(x) if e)
        fresh = {
            tuple(e + (i == j) - (i == last) for i, e in enumerate(x)) for j in range(last)
        } - found
        found |= fresh
        waiting += fresh
    return r.MonomialIdeal(found)


@pytest.mark.parametrize("seed", range(10))
def test_stability(seed):
    ideal = some_ideal(seed, False)
    closure = stable_closure(ideal.generators())
    assert (closure.is_stable(), ideal.is_stable()) == (True, ideal == closure)


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("M2"), reason="needs Macaulay2")
def test_against_macaulay2(tmp_path):
    generic = [some_ideal(seed, True) for seed in range(12)]
    rough = [some_ideal(seed, False) for seed in range(6)]
    others = [*rough, *(stable_closure(x.generators()) for x in rough)]
    ranks = "C = res I; print toString apply(toList(1..length C), i -> rank C_i);"
    stable = "print all(first entries mingens I, m -> (k := max(index \\ support m); all(k, j -> (m // R_k * R_j) % I == 0)));"
    script = [f"{x.to_macaulay2()}\n{ranks if x in generic else stable}" for x in generic + others]
    (tmp_path / "s.m2").write_text("\n".join(script))
    printed = subprocess.check_output(["M2", "--script", tmp_path / "s.m2"], text=True).splitlines()
    wanted = [
        str(x.resolution("scarf").totals()).replace("[", "{").replace("]", "}") for x in generic
    ]
    assert printed == wanted + [str(x.is_stable()).lower() for x in others]
