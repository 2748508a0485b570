"""A newcomer's mistakes get a message that shows a call which works."""

import inspect
import pickle

import networkx as nx
import numpy as np
import pytest
import sympy

import relideal as r
from relideal import InputError, InputWarning, Model

PAIR = r.series("a", "b")
MODEL = Model(PAIR, r.tails(0.9))
FUNCTIONS = [x for x in r.__all__ if inspect.isfunction(getattr(r, x))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_unknown_argument_shows_the_call(name):
    with pytest.raises(InputError, match=rf"Call it as {name}\("):
        getattr(r, name)(zzz=1)


@pytest.mark.parametrize(
    ("slip", "told"),
    [
        (lambda: r.weibull(1000, 2), r"weibull\(\*, scale, shape, location=0\), as in .*weibull\("),
        (lambda: r.k_out_of_n(2), "missing a required argument: 'n'"),
        (lambda: MODEL.reliability(levl=1), "did you mean 'level'"),
        (lambda: MODEL.reliability(1, level=1), "multiple values"),
        (lambda: Model(), r"Call it as Model\(system"),
        (lambda: r.gamma(sympy.Symbol("x")), "sympy.gamma"),
        (lambda: Model(sympy.series("a", sympy.Symbol("b"))), "relideal.series"),
        (lambda: r.parallel(sympy.Symbol("a") + 1, "c"), "relideal.series"),
        (lambda: Model(r.tails(0.9), PAIR), r"Model\(system"),
        (lambda: Model(nx.path_graph(3)), r"network\(graph"),
        (lambda: r.reliability_polynomial(MODEL), "model.system"),
        (lambda: r.k_out_of_n(2, ["a", "b"]), r"A call that works is k_out_of_n\(2"),
        (lambda: Model(PAIR, [r.tails(0.9)] * 2), r"A call that works is Model\(k_out"),
        (lambda: Model(PAIR, "p").reliability(p=0.9), r"subs\(p=...\)"),
        (lambda: Model(PAIR, "p").reliability(0.9), "subs"),
        (lambda: Model(PAIR, "2p"), r"2\*p"),
        (lambda: Model(PAIR, r.exponential(1)).mean_time(t=5), "survival"),
        (lambda: r.from_function(lambda a, b: a & b, [1, 1]), "lambda x"),
        (lambda: Model(PAIR, r.joint(lambda a, b: 1)), "lambda y"),
        (lambda: r.map_models([MODEL], Model.reliability), "Model.reliability"),
        (lambda: r.Table(["a"], [1]), "each row"),
        (lambda: r.plot_blocks(PAIR, ax=np.array([1, 2])), "one Axes"),
        (lambda: r.plot_blocks(MODEL), "model.system"),
        (lambda: r.plot_reliability(PAIR), r"Model\(system"),
    ],
)
def test_slips_in_a_call(slip, told):
    with pytest.raises(InputError, match=told):
        slip()


def test_several_names_in_one_text():
    with pytest.warns(InputWarning, match="one name"):
        r.series("a, b")
    with pytest.warns(InputWarning, match="one event"):
        r.fault_tree({"top": "a and b"})


def test_a_file_gets_no_example_in_python(with_file):
    with pytest.raises(InputError, match=r"whole number, not 'x'$"):
        with_file("x", "", {"type": "k-out-of-n", "n": "x", "k": 1}, {"tails": 1})


def test_a_misfit_is_still_a_type_error_and_one_inside_the_call_stays_as_it_is():
    with pytest.raises(TypeError) as caught:
        r.k_out_of_n()
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    with pytest.raises(TypeError) as caught:
        r.map_models(lambda model: model + 1, [MODEL])
    assert not isinstance(caught.value, InputError)


@pytest.mark.parametrize(
    ("owner", "name", "told"),
    [
        (PAIR, "reliability", r"Model\(system"),
        (MODEL, "minimal_cut_sets", "model.system.minimal_cut_sets"),
        (MODEL, "MTTF", "mean_time"),
        (MODEL, "reliabilty", "'reliability'"),
    ],
)
def test_a_method_of_another_object(owner, name, told):
    with pytest.raises(AttributeError, match=told):
        getattr(owner, name)


@pytest.mark.parametrize(
    "slip",
    [
        lambda name: Model(r.series(name, "v"), r.tails({"zzz": 0.9, "v": 0.8})),
        lambda name: Model(r.series(name, "v"), r.tails({name + "x": 0.9, "v": 0.8})),
        lambda name: Model(r.series(name, "v"), r.tails([2, 0.8])),
        lambda name: Model(r.series([f"{name}{i}" for i in range(40)]), r.tails({})),
        lambda name: Model(PAIR, r.tails(name)),
        lambda name: r.series(name).state([5]),
        lambda name: r.network([(name, "b")], ["a", "b"]),
        lambda name: r.fault_tree({name: {"or": [name]}}),
        lambda name: r.load(name),
    ],
)
def test_a_message_quotes_little_and_no_control_character(slip):
    with pytest.raises(InputError) as caught:
        slip("a\x1b[31m\n" + "long name " * 200)
    assert str(caught.value).isprintable()
    assert len(str(caught.value)) < 400
