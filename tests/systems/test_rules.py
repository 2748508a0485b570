"""Rules, windows, lattices and strips, against enumeration."""

import doctest
import re
from fractions import Fraction
from functools import cache
from itertools import groupby, pairwise, product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings, strategies as st
from oracles import below, box, chance, independent_masses, markov_masses, minimal

import relideal as r


def failed_runs(x):
    """The places of each run of failures."""
    return [
        [i for i, _ in run] for state, run in groupby(enumerate(x), lambda p: p[1]) if not state
    ]


def sparse_run(x, k, d):
    failed = [i for i, state in enumerate(x) if not state]
    chains = (failed[i : i + k] for i in range(len(failed) - k + 1))
    return any(all(b - a <= d + 1 for a, b in pairwise(chain)) for chain in chains)


FAILS = {
    "m_consecutive": lambda x, m, k: sum(len(run) // k for run in failed_runs(x)) >= m,
    "n_f_k": lambda x, f, k: x.count(0) >= f or any(len(run) >= k for run in failed_runs(x)),
    "sparse": sparse_run,
    "sliding_window": lambda x, size, demand: any(
        sum(x[i : i + size]) < demand for i in range(len(x) - size + 1)
    ),
    "weighted": lambda x, k, weights: any(
        sum(weights[i % len(weights)] for i in run) >= k for run in failed_runs(x)
    ),
}


@cache
def gallery():
    """The functions as the manual prints them."""
    page, found = (Path(__file__).parents[2] / "docs/rules.md").read_text("utf-8"), {}
    for example in doctest.DocTestParser().get_examples(page):
        if example.source.startswith("def "):
            exec(example.source, found)  # noqa: S102
    return found


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("m_consecutive", (2, 2)),
        ("m_consecutive", (3, 1)),
        ("n_f_k", (3, 2)),
        ("n_f_k", (4, 3)),
        ("sparse", (2, 1)),
        ("sparse", (3, 2)),
        ("sliding_window", (2, 2)),
        ("sliding_window", (3, 4)),
        ("weighted", (4, [1, 2])),
        ("weighted", (5, [3, 1, 2])),
    ],
)
def test_the_gallery(name, arguments):
    rule, best = gallery()[name](*arguments), 2 if name == "sliding_window" else 1
    row = [Fraction(a + 1, 3 * best) for a in range(best + 1)]
    family = r.rule_family(*rule, r.iid(row))
    formula = family.formula()
    for n in (1, 3, 6 if best == 2 else 8):
        masses = independent_masses([row] * n)
        working = {x for x in masses if not FAILS[name](x, *arguments)}
        expected = chance(masses, working.__contains__)
        system = r.from_rule(n, *rule, max_states=best)
        assert set(system.minimal_paths()) == minimal(working)
        assert r.Model(system, r.iid(row)).reliability() == expected
        assert family.reliability(n) == pytest.approx(float(expected), rel=1e-12)
    assert complex(formula.subs("n", n).evalf(30)) == pytest.approx(float(expected), rel=1e-12)


@pytest.mark.long
@settings(max_examples=200)
@given(st.integers(1, 5), st.integers(1, 2), st.data())
def test_any_automaton_is_right_or_refused_with_a_proof(n, best, data):
    memories = st.integers(0, 3)
    moves = [data.draw(st.lists(memories, min_size=best + 1, max_size=best + 1)) for _ in range(4)]
    levels = data.draw(st.lists(st.integers(0, 2), min_size=4, max_size=4))
    if data.draw(st.booleans()):
        moves, levels = np.sort(np.sort(moves, axis=0), axis=1).tolist(), sorted(levels)
    rule = 0, lambda memory, state: moves[memory][state], levels.__getitem__

    def phi(x):
        memory = 0
        for state in x:
            memory = moves[memory][state]
        return levels[memory]

    def unless_refused(call):
        try:
            return call()
        except r.InputError as error:
            proof = re.findall(r"\((.*?)\)", str(error))
        low, high = ([int(a) for a in x.split(",") if a] for x in proof)
        assert below(low, high)
        assert phi(low) > phi(high)
        return None

    vectors, row = box([best] * n), [Fraction(1, best + 1)] * (best + 1)
    if system := unless_refused(lambda: r.from_rule(n, *rule, max_states=best)):
        assert all(phi(x) <= phi(y) for x, y in product(vectors[::3], vectors) if below(x, y))
        assert all((x in system.ideal(1)) == (phi(x) >= 1) for x in vectors)
    if family := unless_refused(lambda: r.rule_family(*rule, r.iid(row))):
        share = sum(phi(x) >= 1 for x in vectors) / len(vectors)
        assert family.reliability(n, 1) == pytest.approx(share)


def test_a_family_with_markov_components():
    matrix = [[Fraction(1, 2), Fraction(1, 2)], [Fraction(1, 5), Fraction(4, 5)]]
    family = r.rule_family(*gallery()["sparse"](2, 1), r.markov(matrix, start=1))
    expected = chance(markov_masses([matrix] * 7, [0, 1]), lambda x: not sparse_run(x, 2, 1))
    assert family.reliability(7) == pytest.approx(float(expected), rel=1e-12)


def test_what_goes_wrong_in_a_rule_is_named():
    with pytest.raises(r.InputError, match="memory 1 and the state 0, step raised ZeroDivision"):
        r.from_rule(3, 1, lambda memory, state: memory // state, bool)
    with pytest.raises(r.InputError, match="hashable"):
        r.from_rule(3, (), lambda memory, state: [state], len)
    with pytest.raises(r.InputError, match="not monotone"):
        r.from_rule(300, 0, lambda seen, state: seen + state, lambda seen: seen == 200)
    with r.limits(items=1000, terms=1000):
        with pytest.raises(r.LimitError, match="forgets"):
            r.from_rule(100, (), lambda seen, state: (*seen, state), any)
        with pytest.raises(r.LimitError, match="finitely many"):
            r.rule_family(0, lambda seen, state: seen + state, bool, r.iid([0.5, 0.5]))


def agrees(system, occurs, kind):
    """`occurs(level, marks)` says whether that level's pattern is among the marks."""
    levels, good = range(1, system.max_level + 1), kind == "G"
    for x in box(system.max_states):
        holding = [j for j in levels if occurs(j, [(a >= j) == good for a in x]) == good]
        expected = max(holding, default=0)
        assert system.state(x) == expected == sum(x in system.ideal(j) for j in levels)


@given(st.integers(1, 2), st.integers(1, 5), st.sampled_from("FG"), st.data())
def test_within(top, n, kind, data):
    m = [data.draw(st.integers(1, n)) for _ in range(top)]
    k = [data.draw(st.integers(1, size)) for size in m]

    def occurs(j, marks):
        return any(sum(marks[i : i + m[j - 1]]) >= k[j - 1] for i in range(n))

    agrees(r.within(k, m, n, kind), occurs, kind)


@pytest.mark.long
@settings(max_examples=30)
@given(
    st.sampled_from([(1, 3, 3), (1, 2, 4), (2, 3, 2), (2, 1, 4)]), st.sampled_from("FG"), st.data()
)
def test_lattice(size, kind, data):
    top, *shape = size
    blocks = [[data.draw(st.integers(1, side)) for side in shape] for _ in range(top)]

    def occurs(j, marks):
        windows = np.lib.stride_tricks.sliding_window_view(np.reshape(marks, shape), blocks[j - 1])
        return windows.all(axis=(2, 3)).any()

    agrees(r.lattice(blocks, shape, kind), occurs, kind)


@pytest.mark.parametrize("section", [nx.path_graph(2), nx.path_graph(3), nx.cycle_graph(4)])
@pytest.mark.parametrize("terminals", ["all", [0, 0], [0, 1]])
def test_strips_against_networks(section, terminals):
    p, z = sympy.symbols("p z")
    row = [1 - p, p] if len(section) < 3 else [Fraction(1, 4), Fraction(3, 4)]
    family = r.strip_family(section, terminals, r.iid(row))
    for n in (2, 4):
        graph = nx.cartesian_product(section, nx.path_graph(n))
        ends = terminals if terminals == "all" else [(terminals[0], 0), (terminals[1], n - 1)]
        expected = r.Model(r.network(graph, ends), r.iid(row)).reliability()
        if len(section) < 3:
            found = family.generating_function().diff(z, n).subs(z, 0) / sympy.factorial(n)
            assert found.expand() == expected
        else:
            assert family.reliability(n) == pytest.approx(float(expected), rel=1e-12)
