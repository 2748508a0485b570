import json
import math
import tracemalloc
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings, strategies as st
from oracles import box, minimal

from relideal.reliability import InputError, LimitError, limits, load
from relideal.systems import fault_tree
from relideal.systems.structures.event_orders import largest_first
from relideal.systems.structures.gate_rewrites import prepared
from relideal.systems.structures.gates import Gate

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared" / "cases"


@st.composite
def trees(draw):
    gates, known = {}, [*"abcdefg", True, False]
    for number in range(draw(st.integers(1, 8))):
        inputs = draw(st.lists(st.sampled_from(known[::-1]), min_size=1, max_size=4, unique=True))
        kind = draw(st.sampled_from(["and", "or", "of"]))
        votes = {"atleast": draw(st.integers(1, len(inputs)))} if kind == "of" else {}
        gates[f"g{number}"] = {kind: inputs, **votes}
        known.append(f"g{number}")
    return gates


@pytest.mark.long
@settings(max_examples=300)
@given(trees())
def test_random_trees(gates):
    tree = fault_tree(gates, top := list(gates)[-1])

    def occurs(x):
        value = {
            True: 1,
            False: 0,
            **dict.fromkeys("abcdefg", 0),
            **dict(zip(tree.names, x, strict=True)),
        }
        for name, gate in gates.items():
            inputs = gate.get("and") or gate.get("or") or gate["of"]
            value[name] = sum(value[each] for each in inputs) >= gate.get(
                "atleast", 1 if "or" in gate else len(inputs)
            )
        return value[top]

    failing = [x for x in box(tree.max_states) if occurs(x)]
    assert [x for x in box(tree.max_states) if not tree.state([1 - a for a in x])] == failing
    cuts = {tuple(n for n, a in zip(tree.names, x, strict=True) if a) for x in minimal(failing)}
    assert set(tree.cut_sets()) == cuts
    assert set(tree.cut_sets(2)) == {cut for cut in cuts if len(cut) <= 2}
    assert tree.cut_set_counts() == {len(c): sum(len(d) == len(c) for d in cuts) for c in cuts}


def test_a_deep_chain_of_gates():
    gates = {f"g{i}": {("and", "or")[i % 2]: [f"e{i}", f"g{i + 1}"]} for i in range(3000)}
    assert fault_tree(gates).cut_count() == 1501


def test_the_example():
    model = load(ROOT / "examples" / "cooling.xml")
    assert model.system.cut_set_counts() == {1: 1, 2: 4}
    trains = Fraction("0.02") ** 2 + 2 * Fraction("0.02") * Fraction("0.98") * Fraction("0.05")
    assert model.reliability() == Fraction("0.9999") * Fraction("0.999") * (1 - trains)
    with limits(items=3), pytest.raises(LimitError, match="max_order"):
        model.system.cut_sets()


def event(name, value="0.1"):
    value = value if "<" in value else f'<float value="{value}"/>'
    return f'<define-basic-event name="{name}">{value}</define-basic-event>'


def gate(name, formula):
    return f'<define-gate name="{name}">{formula}</define-gate>'


A, B, G = '<basic-event name="a"/>', '<event name="b"/>', '<gate name="g"/>'
EVENTS = event("a") + event("b")


@pytest.fixture
def write(tmp_path):
    def write(tree, data=EVENTS, name="tree.xml", head=""):
        body = f'<define-fault-tree name="T">\n{tree}</define-fault-tree>\n' if tree else ""
        (tmp_path / name).write_text(
            f"{head}<opsa-mef>\n{body}<model-data>{data}</model-data></opsa-mef>"
        )
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (gate("top", G) + gate("g", A), "0.1"),
        (
            gate(
                "top",
                f'<label>x</label><attributes><attribute name="k" value="v"/></attributes><and>{A}{A}{B}</and>',
            ),
            "0.01",
        ),
        (gate("top", f'<or>{A}<and>{B}<constant value="true"/></and></or>'), "0.19"),
        (
            gate("top", f'<or>{A}<house-event name="h"/></or>') + '<define-house-event name="h"/>',
            "0.1",
        ),
        (
            gate("top", f'<or>{A}<event name="h" type="house-event"/></or>')
            + '<define-house-event name="h"><constant value="true"/></define-house-event>',
            "1",
        ),
        (
            gate("top", f'<and>{A}<gate name="C.g"/></and>')
            + f'<define-component name="C" role="private">{gate("g", A)}{event("a", "0.5")}</define-component>',
            "0.05",
        ),
    ],
)
def test_constructs(write, tree, expected):
    assert load(write(tree)).unreliability() == Fraction(expected)


def test_exponentials_and_parameters(write):
    rate = '<define-parameter name="a" unit="hours-1"><mul><float value="1e-3"/><int value="2"/></mul></define-parameter>'
    path = write(
        gate("top", A),
        rate + event("a", '<exponential><parameter name="a"/><system-mission-time/></exponential>'),
    )
    assert load(path).reliability() == sympy.exp(-sympy.Symbol("t") / 500)
    assert load(path, mission_time=1000).reliability() == sympy.exp(-2)
    tiny = load(path, mission_time="1e-15", exact=False).unreliability()
    assert tiny == pytest.approx(-math.expm1(-2e-18), rel=1e-12, abs=0)


def test_several_files_and_tops(write, tmp_path):
    files = [
        write(gate("one", A) + gate("two", f"<or>{A}{B}</or>"), ""),
        write("", name="data.xml"),
    ]
    with pytest.raises(InputError, match="2 top events, .'one', 'two'"):
        load(files)
    assert load(files, top="two").unreliability() == Fraction("0.19")
    system = {
        "type": "fault-tree",
        "file": ["tree.xml", "data.xml"],
        "top": "two",
        "names": ["b", "a"],
    }
    (tmp_path / "m.json").write_text(json.dumps({"system": system}))
    assert load(tmp_path / "m.json").system.cut_sets() == [("b",), ("a",)]
    (tmp_path / "m.json").write_text(
        json.dumps({"system": system, "components": {"tails": [0.5, 1]}})
    )
    assert load(tmp_path / "m.json").importance() == {"b": 1, "a": Fraction(1, 2)}


@pytest.mark.parametrize(
    ("tree", "data", "words"),
    [
        (gate("top", f"<not>{A}{B}</not>"), None, "line 3: not takes 1, not 2"),
        (
            gate("top", f"<cardinality>{A}</cardinality>"),
            None,
            "<cardinality> needs the attribute 'min'",
        ),
        (
            gate("top", G) + gate("g", f'<or>{A}<gate name="top"/></or>'),
            None,
            "line 3.*cycle: top -> g -> top",
        ),
        (gate("top", '<gate name="aa"/>'), None, "line 3: undefined name.*'aa'"),
        (gate("top", '<gate name="a"/>'), None, "'a' is a basic-event, not a gate"),
        (
            gate("top", A) + gate("a", B),
            None,
            "line 4: 'a' is defined twice: also in tree.xml, line 3",
        ),
        (gate("top", A) + '<define-CCF-group name="pumps"/>', None, "needs one <members>"),
        (gate("top", f'<atleast min="3">{A}{B}</atleast>'), None, "min in 1..2"),
        (gate("top", f'<atleast min="2">{A}{A}{B}</atleast>'), None, "'a' twice"),
        (gate("top", A + B), None, "more than one definition"),
        (gate("top", A), event("a", "1.5"), "line 4: the probability of 'a' is above 1"),
        (
            gate("top", A),
            event("a", "<lognormal-deviate/>"),
            "<lognormal-deviate> takes 2 or 3",
        ),
        (
            gate("top", f"<or>{A}{B}</or>"),
            event("a") + '<define-basic-event name="b"/>',
            "'b' has no value",
        ),
        (
            gate("top", A),
            event("a", '<parameter name="p"/>')
            + '<define-parameter name="p"><parameter name="p"/></define-parameter>',
            "defined by itself",
        ),
        (
            gate("top", A),
            event(
                "a",
                '<exponential><parameter name="p"/><system-mission-time unit="hours"/></exponential>',
            )
            + '<define-parameter name="p" unit="years-1"><int value="1"/></define-parameter>',
            "hours and years",
        ),
        (gate("top", "<or>" * 500 + A + "</or>" * 500), None, "nested over 200"),
        ("<define-gate>", None, "not well-formed"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_refusals(write, tree, data, words):
    with pytest.raises(InputError, match=words):
        load(write(tree) if data is None else write(tree, data))


@pytest.mark.parametrize(
    "doctype", ['[<!ENTITY e "a">]', '[<!ENTITY e SYSTEM "other.txt">]', 'SYSTEM "other.dtd"']
)
def test_entities_are_refused(write, doctype):
    with pytest.raises(InputError, match="entity 'e'"):
        load(write(gate("top", '<event name="a&e;"/>'), head=f"<!DOCTYPE opsa-mef {doctype}>"))


@pytest.mark.skipif(not (SHARED / "aralia.json").exists(), reason="the Aralia trees are absent")
@pytest.mark.parametrize("name", ["baobab1", "chinese", "das9201", "isp9605"])
def test_aralia(name):
    cases = json.loads((SHARED / "aralia.json").read_text())
    (case,) = (case for case in cases if Path(case["fault_tree"]).stem == name)
    model = load(SHARED / case["fault_tree"], exact=False)
    assert model.unreliability() == pytest.approx(case["expect"]["top_event"], rel=1e-9)
    assert model.system.cut_count() == case["expect"]["cut_sets"]


@pytest.mark.parametrize("encoding", ["Shift_JIS", "GBK", "UTF-16"])
def test_the_declared_encoding(tmp_path, encoding):
    text = (ROOT / "examples" / "cooling.xml").read_text().replace('"tank"', '"水"')
    (tmp_path / "t.xml").write_text(text.replace("?>", f' encoding="{encoding}"?>'), encoding)
    assert fault_tree(tmp_path / "t.xml").cut_sets(1) == [("水",)]


def test_ordering_a_long_tree_takes_linear_memory():
    n = 20_000
    gates = {i: Gate(2, (f"e{i}", f"e{i + 1}", f"e{i + 2}")) for i in range(n)}
    gates["top"] = Gate(1, tuple(range(n)))
    tracemalloc.start()
    try:
        order = largest_first(gates, "top")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert len(order) == len(set(order)) == n + 2
    assert peak < 2000 * n


def test_preparing_takes_out_common_inputs_and_joins_companions():
    gates = {
        "top": Gate(1, ("ab", "ac", "d", "de", "vote")),
        "ab": Gate(2, ("a", "b")),
        "ac": Gate(2, ("a", "c")),
        "de": Gate(2, ("d", "e")),
        "vote": Gate(2, ("x", "y", "z")),
        "x": Gate(1, ("p", "q", "r")),
        "y": Gate(1, ("p", "q", "s")),
    }
    given = [each for gate in prepared(gates, "top").values() for each in gate.inputs]
    assert [given.count(event) for event in "aepq"] == [1, 0, 1, 1]
