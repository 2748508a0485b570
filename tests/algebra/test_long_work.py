"""What runs long shows progress, and what cannot finish is refused early."""

import inspect
import random
import threading
import time

import pytest
from hypothesis import given
from strategies import generator_lists

import relideal as r
from relideal import LimitError, Model, MonomialIdeal
from relideal.algebra.ideals import products
from relideal.algebra.support import progress


@pytest.fixture
def watched(monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_TICK_SECONDS", 0.002)
    monkeypatch.setattr(progress, "_someone_watches", lambda: True)


def wait_for(words, capsys):
    """A stretch of work with no steps to count, which ends once these words have shown."""
    shown, end = "", time.monotonic() + 20
    while words not in shown and time.monotonic() < end:
        time.sleep(0.005)
        shown += capsys.readouterr().err
    assert words in shown
    return 1


@pytest.mark.usefixtures("watched")
def test_a_call_shows_its_name_and_its_steps(capsys):
    Model(r.series("a"), r.joint(lambda y: wait_for("Model [00:", capsys)))
    assert r.map_models(lambda _: wait_for("solving models, 0 of 1", capsys), [0]) == [1]


@pytest.mark.usefixtures("watched")
def test_an_error_leaves_no_bar_and_no_thread(capsys):
    before = set(threading.enumerate())

    @progress.shows_progress
    def failing():
        steps = progress.Progress("inner").over([1, 2])
        next(steps)
        wait_for("inner, 0 of 2", capsys)
        raise KeyboardInterrupt(steps)

    with pytest.raises(KeyboardInterrupt):
        failing()
    assert not progress._STACKS
    for thread in set(threading.enumerate()) - before:
        if thread.name.endswith("(_run)"):
            thread.join(20)
            assert not thread.is_alive()


def test_nothing_shows_when_nobody_watches(monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_someone_watches", lambda: False)
    r.map_models(time.sleep, [0.3])
    assert capsys.readouterr().err == ""


def test_every_method_of_a_door_shows_progress():
    for door in (MonomialIdeal, r.System, r.FaultTree, Model, r.Sweep, r.Family, r.Table):
        methods = [f for name, f in vars(door).items() if inspect.isfunction(f) and name[0] != "_"]
        assert methods
        assert all(hasattr(method, "__wrapped__") for method in methods)


def test_a_table_of_bounds_leaves_out_what_cannot_finish():
    draw = random.Random(0)
    model = Model(r.k_out_of_n(10, 20), r.tails([draw.randint(1, 999) / 1000 for _ in range(20)]))
    table = model.bounds_table()
    assert [row[1] for row in table.rows] == ["series-parallel", "min-max", "betti"]
    assert "path-cut is left out" in table.notes[0]
    assert "Use floats" in table.notes[0]


def test_bounds_that_need_a_pass_a_vector():
    model = Model(r.k_out_of_n(10, 22), r.markov([[0.5, 0.5], [0.1, 0.9]], 0))
    with pytest.raises(LimitError, match=r"Use reliability\(\)"):
        model.bounds(1, "min-max")


@given(generator_lists(4), generator_lists(4))
def test_products_and_colons_by_generators(first, second):
    ours, theirs = MonomialIdeal(first, list("abcd")), MonomialIdeal(second, list("dbea"))
    expected = ours * theirs, ours.colon(theirs)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(products.operations, "pair_steps", lambda *_: 10**7)
        assert (ours * theirs, ours.colon(theirs)) == expected


def test_a_hopeless_product_is_refused():
    ideal = r.k_out_of_n(100, 200).ideal()
    with r.limits(items=10_000), pytest.raises(LimitError, match="the product.*I & J"):
        ideal * ideal
