"""Systems that are small only because their structure is kept."""

import pickle
import random
import tracemalloc
from fractions import Fraction
from math import comb
from pathlib import Path

import networkx as nx
import pytest
from pytest import approx  # noqa: PT013

from relideal import LimitError, Model, iid, joint, limits, load, markov, systems as s
from relideal.systems.structures.structure import Structure

ZUO_TIAN = [10, 15, 20, 25, 30, 35, 40]


@pytest.fixture
def _no_flat_ideal(monkeypatch):
    monkeypatch.setattr(Structure, "reaching", lambda *_: pytest.fail("a flat ideal was built"))


@pytest.mark.usefixtures("_no_flat_ideal")
@pytest.mark.parametrize("ask", [Model.reliability, lambda model: model.system.ideal()])
def test_a_flat_ideal_does_not_go_unnoticed(ask):
    with pytest.raises(pytest.fail.Exception, match="a flat ideal was built"):
        ask(Model(s.k_out_of_n(2, 3), markov([[0.5, 0.5], [0.1, 0.9]], start=1)))


def ladder():
    return nx.relabel_nodes(nx.ladder_graph(20), str)


@pytest.mark.usefixtures("_no_flat_ideal")
@pytest.mark.parametrize(
    "make",
    [
        lambda: s.k_out_of_n(ZUO_TIAN, 100, "F"),
        lambda: s.consecutive([3, 5, 2], 40, circular=True),
        lambda: s.state_sum([10, 300], 40, 2, range(40)),
        lambda: s.series([s.parallel(f"a{i}", f"a{i + 1}") for i in range(40)]),
        lambda: s.k_out_of_n(20, 40).substitute({"x1": s.at_least(2, "a", "b", "x2")}),
        lambda: s.barlow_wu([(i, i + 1) for i in range(1, 40)], 2),
        lambda: s.from_paths([[[1] * 20 + [0] * 20, [0, 1] * 20]], [1] * 40),
        lambda: s.from_cuts([[[1] * 20 + [0] * 20, [0, 1] * 20]], [1] * 40),
        lambda: s.network(ladder(), ["0", "39"]),
        lambda: s.flow_network(ladder(), "0", "39", capacities=[0, 1, 2], demands=[1, 3]),
        lambda: s.fault_tree({"top": {"atleast": 7, "of": [f"e{i}" for i in range(40)]}}),
    ],
)
def test_everyday_calls_need_no_flat_ideal(make, tmp_path):
    system = make()
    count = len(system.names)
    assert f"{count} components" in repr(system)
    assert f"{count} components" in system._repr_latex_()
    assert system.state(system.max_states) == system.max_level
    assert system.dual().state([0] * count) == 0
    assert system.renamed([f"n{i}" for i in range(count)]) != system
    assert (system, hash(system), system.dual().dual()) == (make(), hash(make()), system)
    for each in (system, system.dual()):
        Model(each).save(tmp_path / "model.toml")
        assert load(tmp_path / "model.toml").system == each


@pytest.mark.usefixtures("_no_flat_ideal")
def test_zuo_and_tian():
    model = load(Path(__file__).parents[3] / "examples" / "zuo-tian.toml")
    assert float(model.unreliability(1)) == approx(0.815957348242392, rel=1e-14)
    assert model.reliability(7) == Fraction(sum(comb(100, i) * 7**i for i in range(40)), 8**100)
    assert model.system.path_count(1) == sum(comb(100, k - 1) for k in ZUO_TIAN)
    with_p = Model(model.system, iid(["(1 - p)/7"] * 7 + ["p"]))
    assert with_p.reliability(3).subs("p", Fraction(1, 8)) == model.reliability(3)
    swept = with_p.sweep(p=[0.125, 1]).distribution()
    assert list(swept[0]) == approx(list(map(float, model.distribution())), rel=1e-9, abs=0)


@pytest.mark.usefixtures("_no_flat_ideal")
def test_one_odd_component_gives_birnbaums_measure():
    system, rows = s.k_out_of_n(ZUO_TIAN, 100, "F"), [["1/8"] * 8] * 99
    best, worst = (Model(system, [*rows, odd]) for odd in ([0] * 7 + [1], [1] + [0] * 7))
    gain = best.reliability(1) - worst.reliability(1)
    assert Model(system, iid(rows[0])).importance(1)["x5"] == gain > 0


@pytest.mark.usefixtures("_no_flat_ideal")
def test_a_symmetric_block_is_a_module():
    block = s.k_out_of_n(ZUO_TIAN, 100, "F")
    whole = Model(s.series(block, "feed", max_state=7), iid(["1/8"] * 8))
    assert whole.reliability(2) == Model(block, iid(["1/8"] * 8)).reliability(2) * Fraction(6, 8)


def test_modules_nest_to_any_depth(tmp_path):
    system, expected = s.series("c0"), 0.9
    for i in range(1, 1500):
        system = (s.series if i % 2 else s.parallel)(system, f"c{i}")
        expected = expected * 0.9 if i % 2 else 1 - (1 - expected) * 0.1
    model = pickle.loads(pickle.dumps(Model(system, iid([0.1, 0.9]), exact=False)))
    model.save(tmp_path / "deep.toml")
    assert load(tmp_path / "deep.toml", exact=False).reliability() == approx(expected)
    assert model.importance()["c1499"] == approx(expected / 0.9)


def test_dependent_parts_are_not_modules():
    system = s.series(s.parallel("a", "b"), s.parallel("c", "d"))
    together = {(0, 0, 0, 0): "1/4", (1, 1, 1, 1): "3/4"}
    assert Model(system, joint(together)).reliability() == Fraction(3, 4)
    assert Model(system, markov([[1, 0], [0, 1]], ["1/4", "3/4"])).reliability() == Fraction(3, 4)


def test_memory_follows_the_widest_layer():
    draw = random.Random(0)
    rows = [[1 - p, p] for p in (draw.uniform(0.2, 0.8) for _ in range(2000))]
    system = s.state_sum(5500, 2000, weights=[1 + i % 10 for i in range(2000)])
    with limits(megabytes=20):
        with pytest.raises(LimitError):
            system.ideal()
        tracemalloc.start()
        found = Model(system, rows, exact=False).reliability()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert 0.1 < found < 0.9
    assert peak < 12e6


@pytest.mark.parametrize("as_paths", [False, True])
def test_the_written_order_of_a_lattice_does_not_matter(as_paths):
    corners = [(i, j) for i in range(4) for j in range(29)]
    blocks = [[f"c{i + a}_{j + b}" for a in (0, 1) for b in (0, 1)] for i, j in corners]
    for _ in range(2):
        system = s.barlow_wu(blocks).dual() if as_paths else s.series(list(map(s.parallel, blocks)))
        with limits(megabytes=30):
            found = Model(system, iid([0.1, 0.9]), exact=False).reliability()
        assert found == approx(0.9886710290006132, rel=1e-12)
        random.Random(0).shuffle(blocks)


def test_a_long_sparse_list_of_paths_is_not_a_matrix():
    with limits(megabytes=20):  # Its matrix would take 50.
        system = s.barlow_wu([(i, i + 1) for i in range(1, 5000)])
        found = Model(system, iid([0.99, 0.01]), exact=False).reliability()
    line = Model(s.consecutive(2, 5000, "G"), iid([0.99, 0.01]), exact=False)
    assert found == approx(line.reliability(), rel=1e-9)


@pytest.mark.usefixtures("_no_flat_ideal")
def test_one_dependent_pair_leaves_the_rest_its_routes():
    alone, copied = [[Fraction(1, 2)] * 2] * 2, [[1, 0], [0, 1]]
    model = Model(s.k_out_of_n(200, 400), markov([alone, copied, *[alone] * 398], start=1))
    ways = sum(comb(398, i) for least in (198, 200) for i in range(least, 399))
    assert model.reliability() == Fraction(ways, 2**399)


def test_a_dependent_module_is_solved_alone(monkeypatch):
    built, reaching = [], Structure.reaching
    monkeypatch.setattr(
        Structure, "reaching", lambda x, j: built.append(len(x.max_states)) or reaching(x, j)
    )
    alone, copied = [[Fraction(1, 2)] * 2] * 2, [[1, 0], [0, 1]]
    line = s.series([s.parallel([f"{i}.{j}" for j in range(10)]) for i in range(50)])
    chain = markov([alone, *[copied] * 9] * 50, start=1)
    assert (Model(line, chain).reliability(), max(built)) == (Fraction(1, 2**50), 10)
