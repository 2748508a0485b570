"""Components held in given states, and the diagnosis of a failure."""

import json
import random
from fractions import Fraction

import oracles
import pytest
import sympy
from hypothesis import given, strategies as st
from strategies import matrices_for, rows_for, structured_systems

import relideal as r
from relideal.reliability.command import main

t, x = sympy.symbols("t x")


def some_states(data, system):
    names = data.draw(st.lists(st.sampled_from(system.names), min_size=1, max_size=3, unique=True))
    best = dict(zip(system.names, system.max_states, strict=True))
    return {name: data.draw(st.integers(0, best[name])) for name in names}


@pytest.mark.long
@given(structured_systems(), st.data())
def test_a_held_system_by_its_definition(tmp_path_factory, system, data):
    states, rows = some_states(data, system), data.draw(rows_for(system.max_states))
    held = system.given(states)

    def phi(vector):
        return system.state([states.get(*pair) for pair in zip(system.names, vector, strict=True)])

    masses, model = oracles.independent_masses(rows), r.Model(held, rows)
    assert list(model.distribution()) == oracles.distribution(phi, masses, system.max_level)
    up = [vector for vector in masses if phi(vector) >= 1]
    assert set(held.minimal_paths(1)) == oracles.minimal(up)
    path = tmp_path_factory.mktemp("held") / "m.toml"
    for each in held, held.dual():
        r.Model(each, rows).save(path)
        assert r.load(path).distribution() == r.Model(each, rows).distribution()


def law_with_masses(data, system, kind):
    if kind == "independent":
        rows = data.draw(rows_for(system.max_states))
        return rows, oracles.independent_masses(rows)
    matrices = data.draw(matrices_for(system.max_states))
    masses = oracles.markov_masses(matrices, [1] + [0] * (len(matrices[0]) - 1))
    if kind == "function":
        return r.joint(lambda y: oracles.chance(masses, lambda v: oracles.below(y, v))), masses
    return r.markov(matrices, start=0) if kind == "markov" else r.joint(masses), masses


KINDS = pytest.mark.parametrize("kind", ["independent", "markov", "table", "function"])


@pytest.mark.long
@KINDS
@given(system=structured_systems().filter(lambda s: len(s.names) <= 4), data=st.data())
def test_a_condition_by_enumeration(kind, system, data):
    (law, masses), states = law_with_masses(data, system, kind), some_states(data, system)
    places = {system.names.index(name): a for name, a in states.items()}
    kept = {v: m for v, m in masses.items() if all(v[i] == a for i, a in places.items())}
    if not (whole := sum(kept.values())):
        with pytest.raises(r.InputError, match="probability 0"):
            r.Model(system, law).given(states)
        return
    wanted = oracles.distribution(system.state, kept, system.max_level)
    assert list(r.Model(system, law).given(states).distribution()) == [x / whole for x in wanted]


@pytest.mark.long
@KINDS
@given(system=structured_systems().filter(lambda s: len(s.names) <= 4), data=st.data())
def test_a_diagnosis_by_enumeration(kind, system, data):
    law, masses = law_with_masses(data, system, kind)
    failed = {v: m for v, m in masses.items() if system.state(v) < 1}
    if not (risk := sum(failed.values())):
        with pytest.raises(r.InputError, match="which is 0"):
            r.Model(system, law).diagnosis(1)
        return
    assert r.Model(system, law).diagnosis(1) == {
        name: tuple(
            oracles.distribution(
                lambda v, i=i: v[i], {v: m / risk for v, m in failed.items()}, best
            )
        )
        for i, (name, best) in enumerate(zip(system.names, system.max_states, strict=True))
    }


def test_a_diagnosis_keeps_its_digits_where_the_risk_underflows():
    system = r.series(
        r.parallel([f"a{i}" for i in range(40)]), r.parallel([f"b{i}" for i in range(40)])
    )
    found = r.Model(system, r.failures(1e-10), exact=False).diagnosis()
    assert found["a3"] == pytest.approx((0.5 + 5e-11, 0.5 - 5e-11), rel=1e-12)


def test_a_component_in_time_is_held_for_good(tmp_path):
    model = r.Model(r.k_out_of_n(2, 3), r.repairable("x", 5)).given({"x1": 0})
    assert (model.survival(), model.mean_time()) == (sympy.exp(-2 * t * x), 1 / (2 * x))
    model.save(tmp_path / "m.toml")
    assert r.load(tmp_path / "m.toml") == model
    with pytest.raises(r.InputError, match="'x1': 1.* probability 0"):
        model.given({"x1": 1})
    with pytest.raises(r.InputError, match="probability 0"):
        r.Model(r.series("a"), r.exponential(1)).steady_state().given({"a": 1})


def test_a_tree_with_negation_is_held(tmp_path):
    tree = r.fault_tree({"top": {"or": [{"and": ["a", "b"]}, {"and": [{"not": "a"}, "c"]}]}})
    assert [tree.given({"a": a}).cut_sets() for a in (0, 1)] == [[("b",)], [("c",)]]
    r.Model(tree.given({"a": 0}), r.failures([0.1, 0.2, 0.3])).save(tmp_path / "m.json")
    assert r.load(tmp_path / "m.json").unreliability() == Fraction(1, 5)


def test_a_long_line_keeps_its_routes():
    rng = random.Random(1)
    chances = [Fraction(rng.randrange(1, 9), 10) for _ in range(600)]
    line = r.series([r.parallel(f"a{i}", f"b{i}") for i in range(300)])
    held = r.Model(line.given({"a0": 0}), chances).reliability()
    assert held == r.Model(line, [0, *chances[1:]]).reliability()


@pytest.mark.parametrize(
    ("states", "message"),
    [({"z": 0}, "component 'z'"), ({"a": 2}, "state of 'a'"), (["a"], "give a mapping")],
)
def test_a_bad_condition(states, message):
    for door in r.series("a", "b"), r.Model(r.series("a", "b"), 0.9):
        with pytest.raises(r.InputError, match=message):
            door.given(states)


TREE = """<opsa-mef><define-fault-tree name="f">
<define-gate name="top"><and><gate name="g"/><basic-event name="b"/></and></define-gate>
<define-gate name="g"><or><basic-event name="a"/><house-event name="out"/></or></define-gate>
<define-house-event name="out"><constant value="false"/></define-house-event>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><exponential><parameter name="q"/><system-mission-time/></exponential></define-basic-event>
<define-parameter name="q"><float value="0.2"/></define-parameter>
</define-fault-tree></opsa-mef>"""


def test_values_for_a_loaded_tree(tmp_path, capsys):
    (path := tmp_path / "t.xml").write_text(TREE)
    assert r.load(path, values={"out": True, "q": "x"}).mean_time() == 1 / x
    found = r.load(path, values={"out": "x", "b": 0.5}).unreliability()
    assert sympy.expand(found) == (1 + 9 * x) / 20
    with pytest.raises(r.InputError, match="'g' is a gate"):
        r.load(path, values={"g": 0.5})
    with pytest.raises(r.InputError, match="true or false"):
        r.load(path, values={"out": 0.5})
    for more, wanted in (["--set", "out=true"], "1/2"), (["--given", "a=1"], "0"):
        assert main(["solve", str(path), "--json", "--set", "b=0.5", *more]) == 0
        assert json.loads(capsys.readouterr().out)["unreliability"] == [wanted]


def test_a_condition_in_a_model_file(tmp_path):
    (tmp_path / "m.toml").write_text(
        'given = {x1 = 0}\nsystem = {type = "k-out-of-n", n = 3, k = 2}\ncomponents = {iid_tails = "x"}'
    )
    assert r.load(tmp_path / "m.toml").reliability() == x**2
