"""Numbered components, path sets, copies, and terminals that fail."""

import pickle
from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, strategies as st

import relideal as r
from relideal import InputError, InputWarning, Model, copies, parallel, series

PAIR = series("pump", "valve")
PATHS, CUTS = [{1, 4}, {2, 5}, {1, 3, 5}, {2, 3, 4}], [{1, 2}, {4, 5}, {1, 3, 5}, {2, 3, 4}]


def saved(model, folder):
    model.save(folder / "m.toml")
    return r.load(folder / "m.toml")


def test_the_bridge_in_every_spelling(with_file, tmp_path):
    bridge = r.from_paths(PATHS)
    assert bridge == r.from_cuts(CUTS) == parallel(series(path) for path in map(sorted, PATHS))
    blocks = {"series": [{"parallel": sorted(cut)} for cut in CUTS]}
    for keys in (
        {"type": "path-sets", "sets": list(map(list, PATHS))},
        {"type": "cut-sets", "sets": list(map(list, CUTS))},
        {"type": "blocks", "structure": blocks},
    ):
        assert with_file("x", "", keys, {"tails": 0.9}).system == bridge
    model = Model(r.from_cuts(CUTS), 0.9)
    assert saved(model, tmp_path) == model
    assert model.reliability() == Fraction(12231, 12500)
    assert model.importance()[3] == model.importance()["3"]


def test_numbered_components_stand_in_the_order_of_their_numbers():
    system = series(10, parallel(np.int64(3), 1))
    assert system.names == r.from_paths([{10, 3}, {10, 1}]).names == ("1", "3", "10")
    assert Model(system, [0.5, 0.8, 0.9]).reliability() == Fraction(81, 100)
    assert r.from_paths([{0, 1}]) == series(0, 1)
    assert series("2", "1").names == ("2", "1")
    assert r.k_out_of_n(1, 2, names=[7, 5]).names == ("7", "5")
    assert r.fault_tree({"top": {"and": [1, 2]}}).cut_sets() == [("1", "2")]
    assert r.from_paths([{"b"}], names=["b", "a"]).irrelevant_components() == ("a",)


@pytest.mark.parametrize(
    ("slip", "told"),
    [
        (lambda: r.from_paths([(1, 0, 1), (0, 1, 1)]), "vectors"),
        (lambda: r.from_paths([[(1, 0)], [(1, 1)]]), "max_states"),
        (lambda: r.from_paths([(1, 0, 2), (0, 2, 2)]), "vectors"),
        (lambda: r.from_paths([1, 2]), "path set 1 must be a list"),
        (lambda: r.from_cuts([]), "no cut set"),
        (lambda: r.from_cuts([{"a"}], names=["b"]), "unknown component 'a'"),
        (lambda: r.at_least(2, 3), "k_out_of_n"),
        (lambda: r.at_least("a", "b"), "takes k"),
        (lambda: series(0.9, 0.8), "adds the probabilities"),
        (lambda: series(True), "System or a name"),
        (lambda: copies(3, "pump"), "whole number"),
        (lambda: copies(PAIR, 10**6), "1,000,000"),
        (lambda: Model(copies("pump", 2)), "parallel"),
    ],
)
def test_refusals(slip, told):
    with pytest.raises(InputError, match=told):
        slip()


@pytest.mark.parametrize(
    "slip",
    [
        lambda: parallel("pump", "pump"),
        lambda: parallel(["pump"] * 3),
        lambda: r.at_least(2, PAIR, "tank", series("pump", "valve")),
        lambda: r.total([r.unit("g", [0, 5])] * 2),
        lambda: parallel("pump", 2),
        lambda: parallel(2, "a", "b", "c"),
        lambda: series(3),
        lambda: series(parallel(copies("pump", 2)), parallel(copies("pump", 3))),
    ],
)
def test_what_was_meant_as_copies(slip):
    with pytest.warns(InputWarning, match="copies"):
        slip()


def test_sharing_that_is_meant_draws_no_warning():
    pumps = copies("pump", 3)
    assert series(parallel(pumps), parallel(pumps[0], "b")).cut_count() == 2
    assert series(pickle.loads(pickle.dumps(parallel(pumps))), pumps[0]).cut_count() == 1
    assert parallel(PAIR, parallel("pump", "valve")).path_count() == 2


def test_a_copy_takes_the_law_of_its_nearest_original(tmp_path, with_file):
    site = series("grid", parallel(copies("pump", 2)))
    plant = parallel("spare", copies(site, 2))
    laws = {"spare": 0.5, "grid": 0.9, "pump": 0.8, "pump[2]": 0.7, "pump[2][1]": 0.6}
    model = Model(plant, laws)
    assert plant.names[1:4] == ("grid[1]", "pump[1][1]", "pump[2][1]")
    assert model == Model(plant, [0.5, 0.9, 0.8, 0.6, 0.9, 0.8, 0.7])
    assert model.unreliability() == Fraction("0.5") * Fraction("0.172") * Fraction("0.154")
    assert saved(model, tmp_path) == model == pickle.loads(pickle.dumps(model))
    inner = {"series": ["grid", {"parallel": [{"copies": 2, "of": "pump"}]}]}
    keys = {"type": "blocks", "structure": {"parallel": ["spare", {"copies": 2, "of": inner}]}}
    assert with_file("x", "", keys, {"tails": laws}) == model
    with pytest.raises(InputError, match=r"nothing is given for \['grid\[1\]'"):
        Model(plant, {"spare": 0.5, "pump": 0.8})


def test_copies_with_outputs_several_states_and_common_causes():
    farm = Model(r.total(copies(r.unit("g", [0, 5]), 3)), {"g": 0.9})
    assert farm.availability(demand=10) == Fraction(243, 250)
    steps = Model(parallel(copies("a", 2), max_state=2), {"a": [0.1, 0.2, 0.7]})
    assert steps.reliability(2) == Fraction(91, 100)
    pumps = copies("pump", 2)
    shared = Model(parallel(pumps), {"pump": r.exponential(1)}).with_common_cause(pumps, beta=1)
    assert shared.mean_time() == 1


def test_repeats_in_a_file_and_in_a_tree(with_file):
    with pytest.warns(InputWarning, match="copies"):
        with_file("x", "", {"type": "blocks", "structure": {"parallel": ["a", "a"]}}, {"tails": 1})
    with pytest.warns(InputWarning, match="stands twice"):
        r.fault_tree({"top": {"and": ["a", "a"]}})


@given(
    st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=1, max_size=6),
    st.sampled_from(["edges", "nodes", "both"]),
    st.booleans(),
    st.data(),
)
def test_terminals_that_fail_against_enumeration(edges, failing, directed, data):
    nodes = sorted({node for edge in edges for node in edge})
    terminals = data.draw(st.lists(st.sampled_from(nodes), min_size=2, max_size=3))
    system = r.network(edges, terminals, failing=failing, directed=directed, terminals_fail=True)
    working = 0
    for vector in product((0, 1), repeat=len(system.names)):
        graph = nx.DiGraph() if directed else nx.Graph()
        graph.add_nodes_from(nodes)
        graph.add_edges_from(e for i, e in enumerate(edges) if failing == "nodes" or vector[i])
        states = zip(system.nodes, vector[len(system.edges) :], strict=True)
        graph.remove_nodes_from(node for node, state in states if not state)
        works = all(x in graph for x in terminals) and all(
            nx.has_path(graph, terminals[0], x) for x in terminals
        )
        assert system.state(vector) == works
        working += works
    assert Model(system, 0.5).reliability() == Fraction(working, 2 ** len(system.names))


@pytest.mark.parametrize("failing", ["edges", "nodes", "both"])
def test_terminals_that_fail_are_saved(failing, tmp_path):
    system = r.network(nx.cycle_graph(4), [0, 2], failing=failing, terminals_fail=True, max_state=2)
    model = Model(system, r.iid([0.1, 0.2, 0.7]))
    assert saved(model, tmp_path) == model


def test_slips_in_networks():
    graph = nx.Graph([("s", "a", {"p": 0.9}), ("a", "t", {"p": 0.9})])
    graph.nodes["s"]["p"] = 1
    assert Model(r.network(graph, ["s", "t"]), r.attribute("p")).reliability() == Fraction("0.81")
    graph.nodes["a"]["p"] = 0.5
    with pytest.warns(InputWarning, match="the node 'a' has the attribute 'p'"):
        Model(r.network(graph, ["s", "t"]), r.attribute("p"))
    with pytest.warns(InputWarning, match="no path leads from 's' to 't'"):
        r.network([("s", "a"), ("A", "t")], ["s", "t"])
    with pytest.warns(InputWarning, match="terminals_fail"):
        r.network(graph, "all", failing="both")
    with pytest.warns(InputWarning, match="meets no demand"):
        r.flow_network(graph, "s", "t", capacities=[0, 1], demands=2)
    with pytest.warns(InputWarning, match="meets no demand"):
        r.flow_network([("s", "a"), ("b", "t")], "s", "t", capacities=[0, 1])
