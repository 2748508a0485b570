"""Performance values and flows, against enumeration."""

import json
import math
import pickle
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, reject, settings, strategies as st
from oracles import box, chance, independent_masses, minimal
from strategies import rows_for

import relideal as r
from relideal.reliability.command import main

OUTPUTS = st.sampled_from([-2, 0, 0, 1, 2, 3, 7, Fraction(5, 2), Fraction(1, 3)])
OPERATIONS = [
    (r.total, sum),
    (r.bottleneck, min),
    (r.best, max),
    (lambda parts: r.combine(lambda *x: x[0] + 2 * min(x), parts), lambda x: x[0] + 2 * min(x)),
]


@st.composite
def plants(draw):
    """Nested parts over five units, which may repeat; and the performance from the definition."""
    scales = {name: sorted(draw(st.lists(OUTPUTS, min_size=2, max_size=3))) for name in "abcde"}
    fresh = list(scales) if draw(st.booleans()) else []

    def part(depth):
        if depth == 0 or (depth == 1 and draw(st.booleans())):
            name = fresh.pop() if fresh else draw(st.sampled_from("abcde"))
            return r.unit(name, scales[name]), lambda x: scales[name][x[name]]
        make, value = draw(st.sampled_from(OPERATIONS))
        parts = [part(depth - 1) for _ in range(draw(st.integers(1, 3)))]
        return make([each for each, _ in parts]), lambda x: value([f(x) for _, f in parts])

    try:
        system, output = part(2)
    except r.InputError as error:
        if "the same in every state" not in str(error):
            raise
        reject()
    return system, lambda x: output(dict(zip(system.names, x, strict=True)))


@pytest.mark.long
@settings(max_examples=120)
@given(plants(), st.data())
def test_performance_by_enumeration(plant, data):
    system, output = plant
    rows = data.draw(rows_for(system.max_states))
    masses, demand = independent_masses(rows), data.draw(OUTPUTS)
    assert all(system.performances[system.state(x)] == output(x) for x in masses)
    level = data.draw(st.integers(1, system.max_level))
    reached = [x for x in masses if system.state(x) >= level]
    assert set(system.minimal_paths(level)) == minimal(reached)
    expected = [
        chance(masses, lambda x: output(x) >= demand),
        chance(masses, lambda x: output(x) < demand),
        sum(mass * output(x) for x, mass in masses.items()),
        sum(mass * max(demand - output(x), 0) for x, mass in masses.items()),
    ]

    def answers(model):
        met = model.availability(demand=demand), model.unavailability(demand=demand)
        return [*met, model.expected_performance(), model.expected_deficiency(demand)]

    close = pytest.approx(list(map(float, expected)), rel=1e-9, abs=1e-14)
    assert answers(r.Model(system, rows)) == expected
    assert answers(r.Model(system, rows, exact=False)) == close
    width = max(system.max_states) + 1
    padded = [[*map(float, row), *[0] * (width - len(row))] for row in rows]
    assert [each[0] for each in answers(r.Model(system).sweep([padded]))] == close


@given(plants())
def test_performances_are_saved(tmp_path_factory, plant):
    system, path = plant[0], tmp_path_factory.mktemp("plant") / "plant.toml"
    r.Model(system).save(path)
    for again in r.load(path).system, pickle.loads(pickle.dumps(system)):
        assert (again, again.performances) == (system, system.performances)


def test_symbols_time_and_a_varying_demand():
    system = r.total(r.unit("a", [0, 2]), r.unit("b", [0, 3]))
    p, z, t = sympy.symbols("p z t")
    model = r.Model(system, r.tails("p"))
    assert model.u_function().expand() == ((1 - p + p * z**2) * (1 - p + p * z**3)).expand()
    assert model.availability(demand={3: 1, 5: 3}) == p / 4 + 3 * p**2 / 4
    ageing = r.Model(system, [r.exponential(1), r.exponential(2)])
    assert ageing.expected_performance() == 2 * sympy.exp(-t) + 3 * sympy.exp(-2 * t)
    assert ageing.sweep(t=[0, 1]).availability(demand=4) == pytest.approx([1, math.exp(-3)])
    repaired = r.Model(system, r.iid(r.repairable(1, 3))).steady_state()
    assert repaired.expected_deficiency(2) == Fraction(1, 8)


def test_a_large_plant_matches_a_convolution():
    scales = [[0, 1 + i % 3, 4 + i % 5] for i in range(40)]
    row, found = [Fraction(1, 10), Fraction(2, 10), Fraction(7, 10)], Counter({0: 1})
    for scale in scales:
        before, found = found, Counter()
        for value, mass in before.items():
            for output, own in zip(scale, row, strict=True):
                found[value + output] += mass * own
    system = r.total([r.unit(f"u{i}", scale) for i, scale in enumerate(scales)])
    assert (
        dict(zip(system.performances, r.Model(system, r.iid(row)).distribution(), strict=True))
        == found
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: r.series(r.unit("a", [0, 5]), "b"), "bottleneck"),
        (lambda: r.parallel(r.unit("a", [0, 5]), "b"), "best"),
        (lambda: r.unit("a", [3, 1]), "from the worst up"),
        (lambda: r.total("a", "b"), "part 1 must be a System"),
        (lambda: r.combine(lambda x: -x, r.unit("a", [0, 1])), "not monotone"),
        (lambda: r.combine(lambda x: 1 / x, r.unit("a", [0, 1])), r"at \(0\).*ZeroDivision"),
        (lambda: r.Model(r.unit("a", [0, 1])).availability(1, demand=1), "demand"),
        (lambda: r.Model(r.unit("a", [0, 1]), r.tails("z")).u_function(), "already use z"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(r.InputError, match=words):
        call()


def test_the_command_takes_a_demand(tmp_path, capsys):
    path = tmp_path / "plant.toml"
    path.write_text(
        '[system]\ntype = "performance"\nstructure = { total = ["a", "b"] }\n'
        "units = { a = [0, 2], b = [0, 1.5] }\n[components]\ntails = 0.9\n"
    )
    assert main(["solve", str(path), "--demand", "2=1", "--demand", "3=1", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["performances"] == ["0", "3/2", "2", "7/2"]
    assert (found["availability"], found["expected_performance"]) == ("171/200", "63/20")


CAPACITIES = st.sampled_from([[0, 1], [0, 2, 3], [1, 4], [2], [math.inf], [0, math.inf]])


@pytest.mark.long
@settings(max_examples=150)
@given(st.booleans(), st.data())
def test_flows_against_networkx(tmp_path_factory, directed, data):
    nodes = st.integers(0, 4)
    edges = [(0, 2), (1, 3), (3, 4), *data.draw(st.lists(st.tuples(nodes, nodes), max_size=3))]
    sizes = [[0, 2], *(data.draw(CAPACITIES) for _ in edges[1:])]
    at_nodes = data.draw(st.dictionaries(nodes, CAPACITIES, max_size=2))
    sources, sinks = (sorted(data.draw(st.sets(nodes, min_size=1, max_size=2))) for _ in "st")
    demands = [1, 2, 4, 5]
    keys = {"capacities": sizes, "node_capacities": at_nodes, "directed": directed}
    system = r.flow_network(edges, sources, sinks, demands=demands, **keys)
    first_seen = list(dict.fromkeys(node for edge in edges for node in edge))

    def level(x):
        states, arcs = iter(x), Counter()

        def capacity(row):
            return min(row[next(states) if len(row) > 1 else 0], 100)

        for (u, v), size in zip(edges, map(capacity, sizes), strict=True):
            arcs[("out", u), ("in", v)] += size
            arcs[("out", v), ("in", u)] += 0 if directed else size
        for node in first_seen:
            arcs[("in", node), ("out", node)] = capacity(at_nodes.get(node, [100]))
        arcs.update({("s", ("in", node)): 100 for node in sources})
        arcs.update({(("out", node), "t"): 100 for node in sinks})
        graph = nx.DiGraph((*arc, {"capacity": size}) for arc, size in arcs.items())
        flow = nx.maximum_flow_value(graph, "s", "t")
        return sum(flow >= demand for demand in demands)

    for x in data.draw(st.lists(st.sampled_from(box(system.max_states)), min_size=6, max_size=6)):
        assert system.state(x) == level(x) == sum(x in system.ideal(j) for j in range(1, 5))
    path = tmp_path_factory.mktemp("flow") / "flow.toml"
    r.Model(system).save(path)
    assert r.load(path).system == system


def test_flows_and_sums_carry_their_performances():
    pipes = r.flow_network([("s", "t")] * 2, "s", "t", capacities=[[0, 1.5], [0, 2]])
    assert pipes.performances == (0, Fraction(3, 2), 2, Fraction(7, 2))
    assert r.Model(pipes, r.tails(0.9)).expected_performance() == Fraction(63, 20)
    assert r.Model(pipes).table().columns[-1] == "performance"
    assert r.state_sum([2, 5], 3, 2).performances == (0, 2, 5)


def test_a_pickled_distribution_keeps_its_performances():
    plant = r.total(r.unit("a", [0, 1.5]), r.unit("b", [0, 2]))
    distribution = r.Model(plant, r.tails(0.9)).distribution()
    again = pickle.loads(pickle.dumps(distribution))
    assert again.table().columns[-1] == "performance"
    assert again.table().text() == distribution.table().text()


def test_the_capacities_of_a_node_are_never_ignored():
    graph = nx.path_graph(3)
    graph.nodes[1]["capacities"] = [0, 1]
    with pytest.raises(r.InputError, match="node_capacities='capacities'"):
        r.flow_network(graph, 0, 2, capacities=[0, 5])
    limited = r.flow_network(graph, 0, 2, capacities=[0, 5], node_capacities="capacities")
    assert (limited.names, limited.demands) == (("0-1", "1-2", "1"), (1,))


def pairs_that_differ_in_scale(scale):
    """Of two components, with one structure function."""
    yield r.state_sum(scale, 2, weights=[scale, scale])
    yield r.flow_network([(0, 1), (0, 1)], 0, 1, capacities=[0, scale], demands=[scale])
    yield r.best(r.unit("a", [0, scale]), r.unit("b", [0, scale]))


@pytest.mark.parametrize("outer", range(3))
@pytest.mark.parametrize("inner", range(3))
def test_performances_are_part_of_a_system(outer, inner, tmp_path):
    def made(kind, scale, names):
        return list(pairs_that_differ_in_scale(scale))[kind].renamed(names)

    assert made(outer, 2, ["a", "b"]) == made(inner, 2, ["a", "b"]) != made(outer, 3, ["a", "b"])
    system = made(outer, 0.5, ["a", "b"]).substitute({"a": made(inner, 1, ["c", "d"])})
    model = r.Model(system, r.tails(0.5))
    model.save(tmp_path / "m.toml")
    for back in model, r.load(tmp_path / "m.toml"), pickle.loads(pickle.dumps(model)):
        assert (back, back.expected_performance()) == (model, Fraction(7, 16))
