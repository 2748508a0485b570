"""The Open-PSA format beyond plain gates: expressions, units, groups and includes."""

import json
import math
from fractions import Fraction

import pytest

import relideal as r
from relideal import InputError, InputWarning, Model, k_out_of_n, load, tails
from relideal.reliability.command import main

TIME = "<system-mission-time/>"
A, B, C = (f'<basic-event name="{name}"/>' for name in "abc")


def x(tag, *operands):
    return f"<{tag}>{''.join(o if isinstance(o, str) else f'<float value={str(o)!r}/>' for o in operands)}</{tag}>"


def event(name, expression):
    return f'<define-basic-event name="{name}">{expression}</define-basic-event>'


def rate(unit, value):
    return (
        f'<define-parameter name="{unit}" unit="{unit}"><float value="{value}"/></define-parameter>'
    )


def used(unit):
    return f'<parameter name="{unit}"/>'


@pytest.fixture
def write(tmp_path):
    def write(formula, data="", beside="", name="tree.xml"):
        tree = f'<define-fault-tree name="f"><define-gate name="top">{formula}</define-gate></define-fault-tree>'
        (tmp_path / name).write_text(
            f"<opsa-mef>{tree}{beside}<model-data>{data}</model-data></opsa-mef>"
        )
        return tmp_path / name

    return write


VALUES = [
    (x("GLM", 0.1, 0.002, 0.008, TIME), 0.2 - 0.1 * math.exp(-1)),
    (x("Weibull", 160, 2, 20, TIME), 1 - math.exp(-0.25)),
    (x("Weibull", 160, 2.5, 200, TIME), 0),
    (x("periodic-test", 0.001, 30, 20, TIME), 1 - math.exp(-0.02)),
    (x("periodic-test", 0.001, 40, 20, TIME), 1 - math.exp(-0.04)),
    (x("periodic-test", 0.001, 0, 30, 20, TIME), 1 - math.exp(-0.1)),
    (x("periodic-test", 0.001, 1e12, 30, 20, TIME), 1 - math.exp(-0.02)),
    (x("periodic-test", 0.001, 0.001, 1, 30, 5, 0, 10, 0, 1, 0, TIME), 1),
    (x("uniform-deviate", 0.1, 0.3), 0.2),
    (x("normal-deviate", 0.1, 0.01), 0.1),
    (x("lognormal-deviate", 0.1, 3, 0.95), 0.1),
    (x("lognormal-deviate", -3, 1), math.exp(-2.5)),
    (x("gamma-deviate", 2, 0.1), 0.2),
    (x("beta-deviate", 1, 3), 0.25),
    (x("histogram", 0, x("bin", 1, 0.2), x("bin", 4, 0.6)), 0.5),
    (x("sin", x("div", "<pi/>", 6)), 0.5),
    (x("tanh", x("log10", x("pow", 2, 0.5))), math.tanh(math.log10(2**0.5))),
    (x("mean", x("min", 0.1, 0.2), x("max", 0.1, 0.3), x("abs", -0.2)), 0.2),
    (x("div", x("mod", 7, 4), x("add", x("ceil", 2.5), x("floor", 3.5))), 0.5),
    (
        x(
            "ite",
            x("and", x("lt", 1, TIME), x("not", '<bool value="false"/>')),
            0.3,
            x("div", 1, 0),
        ),
        0.3,
    ),
    (x("switch", x("case", x("eq", 1, 2), 0.1), x("case", x("geq", 2, 2), 0.2), 0.3), 0.2),
]


@pytest.mark.parametrize(("expression", "value"), VALUES, ids=range(len(VALUES)))
def test_expressions(write, expression, value):
    model = load(write(A, event("a", expression)), exact=False, mission_time=100)
    assert model.unreliability() == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        (x("asin", 2), "no real value"),
        (x("log", 0), "positive"),
        (x("mul", 0.5, x("periodic-test", 0.1, 1, 1, TIME)), "give a mission time"),
        (x("periodic-test", 0.1, 1, 1, 1, 5), "exact=False"),
        ('<extern-function name="f"/>', "<extern-function> is not supported"),
    ],
)
def test_bad_expressions(write, expression, words):
    with pytest.raises(InputError, match=words):
        load(write(A, event("a", expression)))


RATES = rate("hours-1", 1e-5) + rate("years-1", 0.0876) + rate("fit", 10_000)


@pytest.mark.parametrize(
    ("second", "fits"),
    [
        (x("exponential", x("div", used("years-1"), 8760), TIME), True),
        (x("exponential", used("years-1"), x("div", TIME, 8760)), True),
        (x("exponential", x("mul", used("fit"), 1e-9), TIME), True),
        (x("exponential", used("years-1"), TIME), False),
        (x("exponential", used("fit"), TIME), False),
        (x("exponential", x("mul", used("years-1"), 8760), TIME), False),
        (x("exponential", x("add", used("years-1"), used("hours-1")), TIME), False),
        (x("sub", 1, x("exp", x("neg", x("mul", used("years-1"), TIME)))), False),
    ],
    ids=range(8),
)
def test_one_mission_time_has_one_unit(write, second, fits):
    path = write(
        x("and", A, B),
        RATES + event("a", x("exponential", used("hours-1"), TIME)) + event("b", second),
    )
    if fits:
        assert load(path, exact=False, mission_time=8760).unreliability() == pytest.approx(
            math.expm1(-0.0876) ** 2
        )
    else:
        with pytest.raises(InputError, match="hours and years"):
            load(path, mission_time=8760)


def group(model, factors):
    listed = "".join(
        f'<factor level="{k}"><float value="{v}"/></factor>' for k, v in factors.items()
    )
    body = f"{x('members', A, B, C)}{x('distribution', 0.1)}{x('factors', listed)}"
    return f'<define-CCF-group name="g" model="{model}">{body}</define-CCF-group>'


@pytest.mark.parametrize(
    ("model", "factors", "same"),
    [
        ("beta-factor", {3: 0.2}, {"beta": 0.2}),
        ("MGL", {3: 0.3, 2: 0.2}, {"mgl": [0.2, 0.3]}),
        ("alpha-factor", {1: 0.7, 2: 0.2, 3: 0.1}, {"alpha": [0.7, 0.2, 0.1]}),
        ("phi-factor", {1: 0.8, 2: 0, 3: 0.2}, {"beta": 0.2}),
    ],
)
def test_groups(write, model, factors, same):
    read = load(write(f'<atleast min="2">{A}{B}{C}</atleast>', beside=group(model, factors)))
    made = Model(k_out_of_n(2, 3), tails(0.9)).with_common_cause(["x1", "x2", "x3"], **same)
    assert read.unreliability() == made.unreliability()
    assert ("common(a, b, c)",) in read.system.cut_sets(1)


def test_cardinality(write):
    data = "".join(event(name, '<float value="0.5"/>') for name in "abc")
    assert load(
        write(f'<cardinality min="1" max="2">{A}{B}{C}</cardinality>', data)
    ).unreliability() == Fraction(3, 4)


def test_includes(write, tmp_path):
    (tmp_path / "data.xml").write_text(
        x("opsa-mef", x("model-data", event("a", '<float value="0.25"/>')))
    )
    for include in (
        '<include file="data.xml"/>',
        '<xi:include href="data.xml" xpointer="xpointer(/opsa-mef/*)"/>',
    ):
        assert load(write(A, beside=include)).unreliability() == Fraction(1, 4)
    for name, words in (
        ("tree.xml", "cycle"),
        ("https://example.invalid/a.xml", "local file"),
        ("no.xml", "not there"),
    ):
        with pytest.raises(InputError, match=words):
            load(write(A, beside=f'<include file="{name}"/>'))


@pytest.mark.parametrize(
    "tag", ["define-substitution", "define-alignment", "define-extern-library"]
)
def test_what_would_change_the_answer_is_refused(write, tag):
    with pytest.raises(InputError, match=tag):
        load(write(A, beside=f'<{tag} name="n"/>'))


def test_notes_and_the_command(write, capsys):
    data = event("a", '<float value="0.1"/>') + event("b", '<float value="0.3"/>')
    with pytest.warns(InputWarning, match="left aside: 1 <define-event-tree>"):
        load(write(A, data, '<define-event-tree name="e"/>'))
    assert main(["cuts", str(write(x("or", A, C), data))]) == 0
    assert "taken as basic events: ['c']" in capsys.readouterr().err
    assert main(["cuts", str(write(x("or", A, B), data)), "--likeliest", "1", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["cut_sets"], found["probabilities"]) == ([["b"]], ["3/10"])


@pytest.mark.parametrize("mission_time", [None, 300])
@pytest.mark.parametrize(
    ("expression", "law"),
    [
        (x("exponential", 0.001, TIME), r.exponential(0.001)),
        (x("exponential", 0.001, x("mul", 2, TIME)), r.exponential(0.002)),
        (used("p"), r.exponential(0.003)),
        (x("Weibull", 500, 2, 10, TIME), r.weibull(scale=500, shape=2, location=10)),
        (x("GLM", 0, 0.001, 0.1, TIME), r.repairable(0.001, 0.1)),
        (
            x("GLM", 0.25, 0.001, 0.1, TIME),
            r.transitions({(1, 0): 0.001, (0, 1): 0.1}, [0.25, 0.75]),
        ),
    ],
)
def test_built_in_laws_are_ours(write, expression, law, mission_time, tmp_path):
    shared = f'<define-parameter name="p">{x("exponential", 0.003, TIME)}</define-parameter>'
    path = write(x("and", A, B), event("a", expression) + event("b", expression) + shared)
    tree = load(path, exact=False, mission_time=mission_time)
    ours = Model(tree.system, r.iid(law), exact=False)
    tree.save(tmp_path / "m.toml")
    for model in tree, load(tmp_path / "m.toml", exact=False):
        assert model == (ours if mission_time is None else ours.subs(t=mission_time))
        assert model.mean_time() == ours.mean_time()
        then = model if mission_time else model.subs(t=300)
        assert then.unreliability() == ours.subs(t=300).unavailability()
        assert then.components().columns == ("component", "failed", "working", "law")


def test_a_common_cause_in_a_loaded_tree_splits_the_probability(write):
    law = x("exponential", 0.001, TIME)
    tree = load(write(x("and", A, B), event("a", law) + event("b", law)), mission_time=1000)
    model, failed = tree.with_common_cause(["a", "b"], beta=0.1), -math.expm1(-1)
    assert float(model.reliability()) == pytest.approx(
        (1 - failed / 10) * (1 - (0.9 * failed) ** 2)
    )
    with pytest.raises(InputError, match="needs its rate split"):
        model.mean_time()


def test_an_event_that_needs_its_instant_is_not_taken_for_a_constant(write):
    tested, plain = x("periodic-test", 0.001, 100, 50, TIME), x("exponential", 0.001, TIME)
    tree = load(write(x("and", A, B), event("a", tested) + event("b", plain)), mission_time=170)
    assert float(tree.unreliability()) == pytest.approx(math.expm1(-0.02) * math.expm1(-0.17))
    assert float(tree.unreliability(t=60)) == pytest.approx(math.expm1(-0.01) * math.expm1(-0.06))
    half = event("a", x("mul", 0.5, tested)) + event("b", plain)
    with pytest.raises(InputError, match="no component changes in time"):
        load(write(x("and", A, B), half), mission_time=170).mean_time()


def test_fit_beside_a_plain_number_and_unknown_units(write):
    with pytest.warns(InputWarning, match="in fit is used as it stands"):
        load(write(A, event("a", x("exponential", used("fit"), 24)) + rate("fit", 100)))
    converted = event("a", x("exponential", x("mul", used("fit"), 1e-9), 24)) + rate("fit", 100)
    assert float(load(write(A, converted)).unreliability()) == pytest.approx(2.4e-6, rel=1e-5)
    with pytest.warns(InputWarning, match="the unit 'days-1' is unknown"):
        load(write(A, event("a", x("exponential", used("days-1"), TIME)) + rate("days-1", 1)))


def test_the_href_of_an_include_is_a_uri(write, tmp_path):
    data = tmp_path / "my données.xml"
    data.write_text(f"<model-data>{event('a', '<float value={!r}/>'.format('0.1'))}</model-data>")
    for href in "my%20donn%C3%A9es.xml", data.as_uri():
        found = load(write(A, beside=f'<include href="{href}"/>'))
        assert found.unreliability() == Fraction(1, 10)
    for href in "file://host/data.xml", "%2F%2Fhost/data.xml":
        with pytest.raises(InputError, match="must be a local file"):
            load(write(A, beside=f'<include href="{href}"/>'))


@pytest.mark.parametrize(
    ("name", "content"),
    [("t.dft", b'toplevel "T";'), ("t.csv", b"a,0.9"), ("t.xlsx", b"PK\0\0"), ("t.xml", b"<net/>")],
)
def test_other_formats_are_told_which_are_read(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match="TOML or JSON, and fault trees in Open-PSA"):
        load(tmp_path / name)
