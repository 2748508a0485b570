"""The kernel against truth tables, and the compiled file against its own source."""

import importlib.util
import random
from fractions import Fraction
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pytest

from relideal import Model, k_out_of_n
from relideal.algebra import LimitError, MonomialIdeal, limits
from relideal.algebra.diagrams import kernel, reduction
from relideal.algebra.diagrams.slice_table import AllowanceError, SliceTable
from relideal.reliability.routes import limbs

BITS = 7
VECTORS = list(product((0, 1), repeat=BITS))


def interpreted():
    spec = importlib.util.spec_from_file_location(
        "plain", Path(kernel.__file__).with_name("kernel.py")
    )
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def members(store, root):
    def holds(vector):
        node = root
        while node > 1:
            node = store.nodes[4 * node + 1 + vector[store.bit(node)]]
        return node

    return set(filter(holds, VECTORS))


def random_sets(module, seed):
    draw, store = random.Random(seed), module.NodeStore(BITS, False, lambda *_: None)
    sets = {store.node(bit, 0, 1): {v for v in VECTORS if v[bit]} for bit in range(BITS)}
    sets |= {0: set(), 1: set(VECTORS)}
    operations = {
        module.SUM: set.union,
        module.INTERSECTION: set.intersection,
        module.WITHOUT: set.difference,
    }
    for _ in range(300):
        operation, (f, g) = draw.choice(list(operations)), draw.choices(list(sets), k=2)
        expected = operations[operation](sets[f], sets[g])
        assert sets.setdefault(store.apply(operation, f, g), expected) == expected
    return store, sets


@pytest.mark.parametrize("seed", range(5))
def test_operations_agree_with_truth_tables_and_equal_sets_share_a_node(seed):
    store, sets = random_sets(kernel, seed)
    assert all(members(store, node) == expected for node, expected in sets.items())
    assert len(set(map(frozenset, sets.values()))) == len(sets)


def test_the_source_takes_the_same_steps_as_what_runs():
    (ours, _), (plain, _) = random_sets(kernel, 0), random_sets(interpreted(), 0)
    assert (ours.steps, list(ours.nodes)) == (plain.steps, list(plain.nodes))


def test_a_compiled_kernel_has_its_types():
    """Cython says nothing if it misses the .pxd, and the result is as slow as the source."""
    assert hasattr(kernel, "BIT") != kernel.COMPILED


@pytest.mark.parametrize("bound", [3, 1000, 2**31 - 1])
def test_both_ways_to_merge_states_agree(bound, monkeypatch):
    random_columns = np.random.default_rng(0).integers(bound, size=(5, 300))
    matrix = random_columns[:, np.random.default_rng(1).integers(300, size=1000)]
    first = {}
    expected = [first.setdefault(tuple(column), len(first)) for column in matrix.T.tolist()]
    for loop in (True, False):
        monkeypatch.setattr(kernel, "COMPILED", loop)
        leaders, numbers = reduction.distinct_columns(matrix, bound)
        assert numbers.tolist() == expected
        columns, again = reduction.distinct_among(matrix.astype(np.int32), np.arange(1000), bound)
        assert (list(map(tuple, columns.T.tolist())), again.tolist()) == (list(first), expected)
        assert leaders.tolist() == [expected.index(number) for number in range(len(first))]


def pairs(table, count):
    """Σ x_i·x_(count+i): in this order it has 2^count nodes."""
    products = (
        table.intersection(table.power(i, 1), table.power(count + i, 1)) for i in range(count)
    )
    return table.at_least(1, products)


def test_the_memory_limit_stops_an_operation():
    with limits(megabytes=1), pytest.raises(LimitError, match="over 1 MB"):
        pairs(SliceTable(dict.fromkeys(range(80), (0, 1))), 40)


def test_a_store_is_whole_after_it_was_stopped():
    table = SliceTable(dict.fromkeys(range(26), (0, 1)))
    table.allowance.steps = 1
    with pytest.raises(AllowanceError):
        pairs(table, 13)
    table.allowance.steps = 10**9
    (root,) = table.keep_only([pairs(table, 13)])
    assert root == table.store.size - 1 == 2**14 - 1


def test_nothing_recurses_as_deep_as_the_variables():
    count = 3000
    halves = MonomialIdeal([[i % 2 for i in range(count)], [1 - i % 2 for i in range(count)]])
    assert halves.generator_count() == 2


@pytest.mark.parametrize("scale", [2, 100, 2**29 - 1])
def test_limbs_carry_as_integers_do(scale, monkeypatch):
    draw = random.Random(scale)
    cuts = [sorted([0, draw.randint(0, scale), draw.randint(0, scale), scale]) for _ in range(14)]
    rows = [[Fraction(b - a, scale) for a, b in pairwise(each)] for each in cuts]
    found = []
    for suits in (True, False):
        monkeypatch.setattr(limbs, "suits", lambda _, suits=suits: suits)
        found.append(Model(k_out_of_n([9, 5], 14), rows).distribution())
    assert found[0] == found[1]
