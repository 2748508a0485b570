import json
import os
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
import sympy
from hypothesis import given, strategies as st
from strategies import rows_for, systems

from relideal import reliability as r, systems as s
from relideal.reliability import InputError, LimitError, Model, iid, load
from relideal.reliability.rings.expressions import parse, unparse

SAVED = Path(__file__).parents[2] / "saved"
TWO = {"type": "k-out-of-n", "n": 2, "k": 1}
AWKWARD = ["pump_A & 50%", "λ", "E", "=SUM(A1)", 'a"\\\n']
BRIDGE = [("s", "a"), ("b", "s"), ("a", "b"), ("t", "a"), ("b", "t")]


@pytest.fixture
def loaded(tmp_path):
    def loaded(system=TWO, **tables):
        (tmp_path / "m.json").write_text(json.dumps({"system": system, **tables}))
        return load(tmp_path / "m.json")

    return loaded


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (
            {"type": "consecutive", "n": 4, "k": 2, "circular": True},
            s.consecutive(2, 4, circular=True),
        ),
        ({"type": "cuts", "max_states": [1, 1], "levels": [[[0, 0]]]}, s.k_out_of_n(1, 2)),
        ({"type": "barlow-wu", "path_sets": [[1], [2]], "max_state": 2}, s.k_out_of_n([1, 1], 2)),
        (
            {"type": "levels", "structures": [TWO, {"series": ["x1", "x2"]}]},
            s.k_out_of_n([1, 2], 2),
        ),
        (
            {"type": "blocks", "names": ["b", "a", "c"], "structure": {"series": ["a", "b"]}},
            s.from_paths([[(1, 1, 0)]], 1, names=["b", "a", "c"]),
        ),
        (
            {
                "type": "blocks",
                "max_state": [2, 1],
                "structure": {"at_least": 1, "of": ["x1", "x2"]},
            },
            s.from_function(max, [2, 1]),
        ),
        (
            {"type": "blocks", "structure": {"series": ["a", "m"]}, "modules": {"m": TWO}},
            s.series("a", s.k_out_of_n(1, 2)),
        ),
        ({"type": "fault-tree", "gates": {"top": {"and": ["x1", "x2"]}}}, s.k_out_of_n(1, 2)),
    ],
)
def test_system_types(loaded, keys, expected):
    assert loaded(keys).system == expected


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"tails": {"x2": 0.5, "x1": ["1/3"]}}, r.tails(["1/3", 0.5])),
        ({"iid_tails": [0.9]}, iid([0.1, 0.9])),
        ({"iid": [0.333, 0.666], "normalize": True}, iid(["1/3", "2/3"])),
        ({"rates": ["lambda", 2]}, [r.degrading("lambda"), r.degrading(2)]),
        ({"symbols": "states"}, r.state_symbols()),
        (
            {"joint": [0.5, 0, 0, 0.5], "associated": True},
            r.joint({(1, 1): 0.5, (0, 0): 0.5}, associated=True),
        ),
    ],
)
def test_component_kinds(loaded, keys, expected):
    assert loaded(components=keys) == Model(s.k_out_of_n(1, 2), expected)


def test_values_and_long_decimals(tmp_path):
    path = tmp_path / "m.toml"
    path.write_text(
        'system = {type = "k-out-of-n", n = 1, k = 1}\n[components]\ntails = ["E * I"]\n[values]\nE = 1e-400\nI = 0.12345678901234567890123'
    )
    assert load(path).reliability() == Fraction("0.12345678901234567890123e-400")
    assert load(path, values={"I": 1}).reliability() == Fraction("1e-400")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings(tmp_path, encoding, end):
    text = 'title = "Pompe à eau"\n[system]\ntype = "k-out-of-n"\nn = 2\nk = 1\n'
    (tmp_path / "M.TOML").write_bytes(text.replace("\n", end).encode(encoding))
    assert load(tmp_path / "M.TOML").title == "Pompe à eau"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"sistem": {}}', "unknown key 'sistem'; did you mean 'system'"),
        (
            '{"system": {"type": "k-out-of-n", "n": 2}}',
            r"m.json: \[system\]: the key 'k' is missing",
        ),
        ('{"system": {"tipe": "k-out-of-n"}}', "did you mean 'type'"),
        ('{"system": {"type": "k-of-n"}}', "did you mean 'k-out-of-n'"),
        ('{"system": {"type": "k-out-of-n", "n": 2, "k": 1, "k": 2}}', "'k' is given twice"),
        ('{"format": 2, "new": 1}', "format 2"),
        ('{"system": ', "not valid JSON.*line 1"),
        ("[]", "table of keys"),
        ("[" * 100_000, "nested over"),
        ('{"system": {"type": "k-out-of-n", "k": 1, "n": ' + "9" * 5000 + "}}", "4,300 digits"),
        ('{"system": {"type": "k-out-of-n", "k": 1, "n": 1000000000000}}', "limit is 1,000,000"),
        (
            '{"system": {"type": "blocks", "names": ["pump"], "structure": "pmup"}}',
            "did you mean 'pump'",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_bad_files(tmp_path, text, words):
    (tmp_path / "m.json").write_text(text)
    with pytest.raises(InputError, match=words):
        load(tmp_path / "m.json")


def test_missing_files_and_mixed_keys(loaded, tmp_path):
    with pytest.raises(InputError, match="nothing.toml: no such file"):
        load(tmp_path / "nothing.toml")
    with pytest.raises(InputError, match="just one of"):
        loaded(components={"iid": [0, 1], "tails": [1, 1]})
    with pytest.raises(InputError, match="'start' does not go with 'iid'"):
        loaded(components={"iid": [0, 1], "start": 0})


junk = st.recursive(
    st.one_of(
        st.none(),
        st.booleans(),
        st.integers(-1, 3),
        st.sampled_from([0.5, "x1", "s", "t", "", "G", "all", "q"]),
    ),
    lambda each: (
        st.lists(each, max_size=3)
        | st.dictionaries(st.sampled_from(["series", "x1", "type", "or"]), each, max_size=2)
    ),
    max_leaves=6,
)


def places(item):
    for key in list(item) if isinstance(item, dict) else range(len(item)):
        yield item, key
        if isinstance(item[key], dict | list):
            yield from places(item[key])


@pytest.mark.long
@pytest.mark.parametrize("path", sorted(SAVED.glob("*.json")), ids=lambda path: path.stem)
@given(data=st.data())
def test_a_damaged_file_loads_or_is_refused(tmp_path_factory, path, data):
    document = json.loads(path.read_text(encoding="utf-8"))
    owner, key = data.draw(st.sampled_from(list(places(document))))
    owner[key] = data.draw(junk)
    damaged = tmp_path_factory.getbasetemp() / "damaged.json"
    damaged.write_text(json.dumps(document))
    try:
        outcome = repr(load(damaged))
    except InputError as error:
        outcome = str(error)
    assert "System of" in outcome or "Network of" in outcome or "damaged.json" in outcome


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 - q", "1 - q"),
        ("-x^2", "-(x**2)"),
        ("2^3^2", "512"),
        ("a/b/c", "a/(b*c)"),
        ("2**-1", "1/2"),
        ("1e-2*x + 5%", "x/100 + 1/20"),
        ("sqrt(4)*log(x)", "2*log(x)"),
    ],
)
def test_expressions(text, expected):
    assert parse(text, "it") == sympy.sympify(expected)


def test_names_are_only_names():
    assert {x.name for x in parse("E*I*S*N*beta*lambda*`pi`*λ*`a b`", "it").free_symbols} == {
        *"EISNλ",
        "beta",
        "lambda",
        "pi",
        "a b",
    }


@pytest.mark.parametrize(
    "text", ["__import__('os')", "x.real", "1 +", "(1", "2 x", "1/0", "1/(x - x)", "", "0,5"]
)
def test_bad_expressions(text):
    with pytest.raises(InputError, match=r"^it"):
        parse(text, "it")


@pytest.mark.parametrize(
    "text",
    [
        "9**9**9",
        "1e-999999999",
        "exp(exp(exp(9)))",
        "exp(10^9*log(9))",
        "(" * 500 + "1" + ")" * 500,
        "1" * 30_000,
        "-" * 5000 + "1",
        "gamma(10^9)",
    ],
    ids=lambda text: text[:20],
)
def test_expressions_past_a_limit(text):
    with pytest.raises(LimitError):
        parse(text, "it")


def test_values_past_a_limit():
    with pytest.raises(LimitError):
        Model(s.series("a"), r.tails(["0.9^t"])).subs(t=-(10**9))


@given(
    st.lists(
        st.sampled_from(
            [*["x", "y", "2", "0", "0.5", "+", "-", "*", "/", "^", "(", ")", "(", ")"], "exp("]
        ),
        max_size=9,
    )
)
def test_any_text_is_refused_or_reads_back(tokens):
    try:
        value = parse(" ".join(tokens), "it")
    except InputError as error:
        value = sympy.Symbol(str(error)[:2])
    assert sympy.expand(parse(unparse(value), "it") - value) == 0


def models():
    odd = sympy.Symbol(AWKWARD[0], positive=True)
    graph = nx.MultiDiGraph([(1, "1"), (1, "1"), ("1", (2, 2))])
    graph.add_node("alone")
    matrix = [["1 - a", "a"], [0.25, 0.75]]
    return {
        "symbols": Model(s.k_out_of_n([2, 1], 5, "F", names=AWKWARD), title='A "title"\n'),
        "expressions": Model(
            s.consecutive(2, 3, "G", True), r.tails([odd, "exp(-λ*t)", "1/exp(1)"])
        ),
        "sum": Model(s.state_sum([1.5, 3], 2, [1, 2], ["1/3", 2]), r.state_symbols()),
        "paths": Model(s.series("a", s.parallel("b", "c")), r.markov(matrix, 1, associated=True)),
        "network": Model(s.network(graph, [1, (2, 2)], failing="both"), iid(["1e-400", 1])),
        "flow": Model(s.flow_network(BRIDGE[:4], "s", "t", capacities=[0, 0.5]), iid([0.1, 0.9])),
        "slices": Model(s.System([s.k_out_of_n(9, 13).ideal()], 1), iid([0.1, 0.9])),
        "joint": Model(s.k_out_of_n(1, 2), r.joint({(1, 0): 0.5, (0, 0): 0.5})),
        "interval": Model(s.k_out_of_n(1, 2), r.over_interval([0.9, 0.8], [0.05, 0.1])),
    }


@pytest.mark.parametrize(("name", "model"), models().items(), ids=list(models()))
def test_saving(tmp_path, name, model):
    for file in (tmp_path / "m.toml", tmp_path / "m.json"):
        model.save(file)
        assert (load(file), load(file).title) == (model, model.title)
    assert load(SAVED / f"{name}.json") == model  # Format 1 stays readable.
    assert all(model != other for key, other in models().items() if key != name)


@given(systems(), st.data())
def test_saving_random_models(tmp_path_factory, case, data):
    model = Model(case[0], data.draw(rows_for(case[0].max_states)))
    model.save(path := tmp_path_factory.getbasetemp() / "random.toml")
    assert load(path).distribution() == model.distribution()
    assert load(path) == model


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    path, model = tmp_path / "m.toml", Model(s.series("a"))
    path.write_text("old")
    with pytest.raises(InputError, match="cannot be saved"):
        Model(model.system, r.joint(lambda y: 1)).save(path)
    with pytest.raises(InputError, match="sin"):
        Model(model.system, r.tails([sympy.sin(sympy.Symbol("x"))])).save(path)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        model.save(path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("m.toml", "old")]


GRAPH_FILES = {
    "g.txt": "# a bridge\n"
    + "".join(f"{u} {v} {{'up': 0.{i}}}\n" for i, (u, v) in enumerate(BRIDGE, 1)),
    "g.csv": "Source;Target;up\r\n"
    + "".join(f"{u};{v};0.{i}\r\n" for i, (u, v) in enumerate(BRIDGE, 1)),
    "g.gml": "graph [\n"
    + "".join(f'node [ id {ord(n)} label "{n}" ]\n' for n in "abst")
    + "".join(
        f"edge [ source {ord(u)} target {ord(v)} up 0.{i} ]\n" for i, (u, v) in enumerate(BRIDGE, 1)
    )
    + "]",
    "g.graphml": '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><key id="d" for="edge" attr.name="up" attr.type="double"/><graph edgedefault="undirected">'
    + "".join(f'<node id="{n}"/>' for n in "abst")
    + "".join(
        f'<edge source="{u}" target="{v}"><data key="d">0.{i}</data></edge>'
        for i, (u, v) in enumerate(BRIDGE, 1)
    )
    + "</graph></graphml>",
}


@pytest.mark.parametrize("name", GRAPH_FILES)
def test_graph_files_keep_their_order(loaded, tmp_path, name):
    (tmp_path / name).write_text(GRAPH_FILES[name])
    model = loaded(
        {"type": "network", "file": name, "terminals": ["s", "t"]}, components={"attribute": "up"}
    )
    assert model == Model(s.network(BRIDGE, ["s", "t"]), r.tails([0.1, 0.2, 0.3, 0.4, 0.5]))


@pytest.mark.parametrize(
    ("write", "name"), [(nx.write_gml, "g.gml"), (nx.write_graphml, "g.graphml")]
)
def test_directed_multigraphs_as_networkx_writes_them(loaded, tmp_path, write, name):
    graph = nx.MultiDiGraph([(1, 2), (1, 2), (2, 3), (3, 1)])
    write(graph, tmp_path / name)
    assert loaded({"type": "network", "file": name, "terminals": [1, 3]}).system == s.network(
        graph, [1, 3]
    )
    undirected = loaded({"type": "network", "file": name, "terminals": [1, 3], "directed": False})
    assert undirected.system == s.network(list(graph.edges()), [1, 3])
    write(graph.to_undirected(), tmp_path / name)
    with pytest.raises(InputError, match="disagrees"):
        loaded({"type": "network", "file": name, "terminals": [1, 3], "directed": True})
