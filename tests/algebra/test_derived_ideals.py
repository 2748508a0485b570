"""Powers, radicals, saturations, the lcm-filtration and depolarization."""

import json
import random
import shutil
import subprocess
from itertools import combinations

import pytest
import sympy
from hypothesis import given, strategies as st
from oracles import below, chance, independent_masses, lcm, minimal
from strategies import generator_lists, rows_for, systems

from relideal import (
    Model,
    MonomialIdeal,
    iid,
    k_out_of_n,
    load,
    series,
    state_symbols,
    tail_symbols,
)

NAMES = ["x", "y", "z"]


@pytest.mark.long
@given(generator_lists(), generator_lists(most=2), st.integers(0, 3))
def test_by_the_definitions(generators, others, k):
    ideal, other = MonomialIdeal(generators, NAMES), MonomialIdeal(others, NAMES)
    assert ideal ** (k + 1) == ideal**k * ideal
    supports = (tuple(min(e, 1) for e in g) for g in generators)
    assert set(ideal.radical().generators()) == minimal(supports)
    assert ideal.saturation(other) == ideal.colon(other**9)
    lcms = map(lcm, combinations(minimal(generators), k + 1))
    assert set(ideal.lcm_ideal(k + 1).generators()) == minimal(lcms)


def test_a_monomial_stands_for_its_ideal():
    x, y = sympy.symbols("x y")
    ideal = MonomialIdeal([x**3 * y, y**2])
    assert ideal.colon(x) == ideal.colon((1, 0)) == MonomialIdeal([x**2 * y, y**2])
    assert ideal.saturation(x) == MonomialIdeal([y])


@given(generator_lists(variables=4, exponent=2).filter(lambda each: each and all(map(any, each))))
def test_depolarization_has_the_fewest_variables(generators):
    ideal = MonomialIdeal(generators)
    found, squarefree = ideal.depolarization(), ideal.polarization().generators()
    assert found.betti_numbers().graded() == ideal.betti_numbers().graded()
    # No two variables of an antichain can be powers of one.
    columns = {column for column in zip(*squarefree, strict=True) if any(column)}
    sets = (each for size in range(1, 6) for each in combinations(columns, size))
    assert len(found.variables) == max(len(x) for x in sets if len(minimal(x)) == len(x))


@pytest.mark.skipif(not shutil.which("M2"), reason="needs Macaulay2")
def test_against_macaulay2(tmp_path):
    draw, lines, expected = random.Random(1), ["R = QQ[x, y, z];"], []
    for _ in range(10):
        pair = [[[draw.randrange(4) for _ in NAMES] for _ in range(count)] for count in (5, 2)]
        for name, generators in zip("IJ", pair, strict=True):
            monomials = ", ".join(f"x^{a}*y^{b}*z^{c}" for a, b, c in generators)
            lines.append(f"{name} = monomialIdeal({monomials});")
        first, second = (MonomialIdeal(each, NAMES) for each in pair)
        for call in ("I^3", "radical I", "saturate(I, J)", "I : J"):
            lines.append(f"print toString apply(({call})_*, m -> first exponents m);")
        expected += [first**3, first.radical(), first.saturation(second), first.colon(second)]
    (tmp_path / "a.m2").write_text("\n".join(lines))
    done = subprocess.run(["M2", "--script", "a.m2"], cwd=tmp_path, capture_output=True, text=True)
    listed = done.stdout.replace("{", "[").replace("}", "]").splitlines()
    assert [MonomialIdeal(json.loads(line), NAMES) for line in listed] == expected


@given(systems(), st.integers(1, 3), st.data())
def test_the_chance_of_several_cuts(drawn, k, data):
    system = drawn[0]
    rows, cuts = data.draw(rows_for(system.max_states)), system.minimal_cuts(1)
    expected = chance(independent_masses(rows), lambda x: sum(below(x, c) for c in cuts) >= k)
    assert Model(system, rows).chance_of_cuts(k, 1) == expected


@given(systems(uniform=True))
def test_the_homogeneous_form_is_the_sum_over_the_vectors(drawn):
    system, phi = drawn
    row = sympy.symbols(f"p:{system.max_states[0] + 1}")
    masses, model = independent_masses([row] * len(system.names)), Model(system, iid(row))
    assert model.reliability(1, form="homogeneous") == chance(masses, lambda x: phi(x) >= 1)
    assert model.unreliability(1, form="homogeneous") == chance(masses, lambda x: phi(x) < 1)


def test_symbols_named_after_the_components(tmp_path):
    model = Model(series("pump", "valve"), tail_symbols(named=True))
    assert model.reliability() == sympy.Symbol("P_pump") * sympy.Symbol("P_valve")
    model.save(tmp_path / "m.toml")
    assert load(tmp_path / "m.toml").reliability() == model.reliability()
    one = Model(k_out_of_n([1, 1], 1, names=["a"]), state_symbols(named=True))
    assert one.reliability(2) == sympy.Symbol("p_a_2")
