import random
from fractions import Fraction
from itertools import permutations

import networkx as nx
import pytest
from hypothesis import given, settings, strategies as st
from oracles import box

from relideal import systems as s
from relideal.reliability import InputError, Model, attribute, iid, reliability_polynomial
from relideal.systems.system import structure_of

NODES = [0, "a", (1, 2), 2.5, frozenset([1])]
node = st.sampled_from(NODES)
BRIDGE = [("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t")]


def graph_of(edges, kind):
    graph = kind(edges)
    graph.add_nodes_from(NODES)
    return graph


@pytest.mark.long
@settings(max_examples=250)
@given(
    st.lists(st.tuples(node, node), min_size=3, max_size=7),
    st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]),
    st.one_of(st.lists(node, min_size=2, max_size=3), st.just("all")),
    st.sampled_from(["edges", "nodes", "both"]),
)
def test_connection(edges, kind, terminals, failing):
    graph = graph_of(edges, kind)
    system = s.network(graph, terminals, failing=failing)
    first, *others = system.terminals
    assert set(system.terminals) == set(NODES if terminals == "all" else terminals)
    for x in box(system.max_states):
        down = {part for part, a in zip(system.nodes, x[len(system.edges) :], strict=True) if not a}
        up = (
            [e for e, a in zip(system.edges, x, strict=False) if a] if failing != "nodes" else edges
        )
        alive = graph_of([e[:2] for e in up if not down & set(e[:2])], kind)
        assert system.state(x) == (set(others) <= nx.descendants(alive, first))


@pytest.mark.parametrize("seed", range(16))
def test_larger_graphs_at_random_states(seed):
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(10, 26 if seed % 2 else 19, seed, directed=seed % 2 == 1)
    terminals = rng.sample(list(graph), 2 + seed % 3)
    system = s.network(graph, terminals, failing="both", max_state=2)
    for _ in range(100):
        x = rng.choices([0, 1, 2], [1, 2, 7], k=len(system.names))
        state = dict(zip(system.edges + system.nodes, x, strict=True))
        parts = (
            nx.subgraph_view(
                graph,
                filter_node=lambda v, j=j, state=state: state.get(v, 2) >= j,
                filter_edge=lambda u, v, j=j, state=state: (
                    state.get((u, v), state.get((v, u))) >= j
                ),
            )
            for j in (1, 2)
        )
        assert system.state(x) == sum(
            set(terminals[1:]) <= nx.descendants(g, terminals[0]) for g in parts
        )


def test_grids():
    grid = nx.grid_2d_graph(6, 6)
    system = s.network(grid, [(0, 0), (5, 5)])
    assert system.path_count() == 1_262_816
    edges = list(grid.edges)
    random.Random(1).shuffle(edges)
    shuffled = s.network(edges, [(0, 0), (5, 5)])
    assert structure_of(shuffled).ideal(1).size == structure_of(system).ideal(1).size
    polynomial = Model(shuffled, iid(["1 - p", "p"])).reliability()
    assert polynomial == reliability_polynomial(system)
    assert s.network(nx.grid_2d_graph(4, 4), "all").path_count() == 100_352  # Spanning trees.


def test_trees_and_two_way_grids_stay_small():
    assert s.network(nx.balanced_tree(3, 5), "all").cut_count() == 363
    two_way = s.network(nx.grid_2d_graph(5, 5).to_directed(), [(0, 0), (4, 4)])
    one_way = s.network(nx.grid_2d_graph(5, 5), [(0, 0), (4, 4)])
    assert reliability_polynomial(two_way) == reliability_polynomial(one_way)


def test_probabilities_from_attributes():
    graph = nx.MultiGraph(
        [("s", "a", {"up": 0.9}), ("s", "a", {"up": [0.5, 0.5]}), ("a", "t", {"up": "1/2"})]
    )
    system = s.network(graph, ["s", "t"], failing="both")
    with pytest.raises(InputError, match=r"component 4 \(a\) has no attribute 'up'"):
        Model(system, attribute("up"))
    graph.nodes["a"]["up"] = 0.8
    system = s.network(graph, ["s", "t"], failing="both")
    assert system.names == ("s-a", "s-a#2", "a-t", "a")
    assert Model(system, attribute("up")).reliability() == Fraction(95, 100) * Fraction(4, 10)


capacities = st.lists(st.integers(0, 4), min_size=2, max_size=3).map(sorted)


@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3), capacities), max_size=4), st.booleans()
)
def test_flows(arcs, directed):
    arcs = [(0, 2, [0, 2]), (2, 1, [0, 3]), *arcs]

    def flow(x):
        sides = [{0}, {0, 2}, {0, 3}, {0, 2, 3}]
        return min(
            sum(
                c[a]
                for (u, v, c), a in zip(arcs, x, strict=True)
                if (u in side) != (v in side) and (u in side or not directed)
            )
            for side in sides
        )

    keys = {"capacities": [c for *_, c in arcs], "directed": directed}
    system = s.flow_network([arc[:2] for arc in arcs], 0, 1, **keys)
    chosen = s.flow_network([arc[:2] for arc in arcs], 0, 1, demands=[1.5, 3], **keys)
    flows = {x: flow(x) for x in box(system.max_states)}
    assert list(system.demands) == sorted(set(flows.values()) - {0})
    for x, value in flows.items():
        assert (0, *system.demands)[system.state(x)] == value
        assert chosen.state(x) == (value >= 1.5) + (value >= 3)


def test_a_grid_of_flows_against_networkx():
    grid, rng = nx.grid_2d_graph(4, 4), random.Random(0)
    nx.set_edge_attributes(grid, dict.fromkeys(grid.edges, (0, 1, 2)), "capacities")
    system = s.flow_network(grid, (0, 0), (3, 3))
    for _ in range(60):
        x = rng.choices([0, 1, 2], [1, 2, 5], k=24)
        nx.set_edge_attributes(grid, dict(zip(system.edges, x, strict=True)), "capacity")
        assert system.state(x) == nx.maximum_flow_value(grid, (0, 0), (3, 3))


@given(st.lists(st.sets(st.integers(1, 5), min_size=1), min_size=1, max_size=4))
def test_signatures(path_sets):
    system = s.barlow_wu(path_sets, names=list("abcde"))
    fatal = [
        max(min(order.index(i) for i in path) for path in path_sets)
        for order in permutations(range(1, 6))
    ]
    assert list(system.signature()) == [Fraction(fatal.count(i), 120) for i in range(5)]
    for sizes, share in system.survival_signature(["u", "v", "u", "v", "v"]).items():
        alike = [x for x in box([1] * 5) if (x[0] + x[2], x[1] + x[3] + x[4]) == sizes]
        assert share == Fraction(sum(map(system.state, alike)), len(alike))


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: s.network(BRIDGE, ["s", "T"]), "did you mean 't'"),
        (lambda: s.network([(1, 2)], ["1", 2]), "another type"),
        (lambda: s.network(BRIDGE, ["s"]), "two terminals"),
        (lambda: s.network(BRIDGE, "st"), "must be a list"),
        (lambda: s.network([("s", "t", 0.9)], "all"), "edge 1 must be a pair"),
        (lambda: s.flow_network(BRIDGE, "s", "t"), "s-a has no attribute"),
        (lambda: s.flow_network(BRIDGE, "s", "t", capacities=[2, 1]), "from 0 upwards"),
        (lambda: s.flow_network(BRIDGE, "s", "t", capacities=[0, 1], demands=[2, 1]), "rise"),
        (lambda: s.k_out_of_n([1, 2], 2).signature(), "binary"),
    ],
)
def test_bad_networks(build, words):
    with pytest.raises(InputError, match=words):
        build()


@pytest.mark.parametrize("seed", range(25))
def test_reductions_and_the_wide_search_change_no_answer(seed, monkeypatch):
    draw = random.Random(seed)
    edges = [(node, draw.randrange(node)) for node in range(1, 11)]
    edges += [(draw.randrange(11), draw.randrange(11)) for _ in range(draw.randint(2, 7))]
    terminals = draw.sample(range(11), draw.choice([2, 3, 11]))
    rows = [[Fraction(a, 20), Fraction(1, 20), Fraction(19 - a, 20)] for a in range(len(edges))]

    def answers():
        model = Model(s.network(edges, terminals, max_state=2), rows)
        return model.distribution(), dict(model.importance(2))

    plain = answers()
    monkeypatch.setattr("relideal.systems.networks.connectivity.FEWEST_REDUCED", 0)
    assert answers() == plain
    monkeypatch.undo()
    monkeypatch.setattr("relideal.systems.structures.narrow_orders._WIDE", 0)
    assert answers() == plain
