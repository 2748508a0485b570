"""The exercises' solutions. `check` judges an answer, and `solution` shows how to find it."""

import inspect
import math
import textwrap

import networkx as nx
import sympy

import relideal as rel

PUMPS = [[0.1, 0.2, 0.7], [0.1, 0.3, 0.6], [0.2, 0.3, 0.5]]
BRIDGE = [("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t")]


def _1a():
    return rel.Model(rel.k_out_of_n([1, 2], n=3), PUMPS).expected_state()


def _1b():
    return rel.Model(rel.k_out_of_n([1, 2], n=4), rel.iid([0.1, 0.2, 0.7])).reliability(2)


def _2a():
    x, y = sympy.symbols("x y")
    return rel.MonomialIdeal([x**2, y]).hilbert_numerator()


def _2b():
    # A term for each step of the staircase, and one for each corner between two steps.
    return len(rel.MonomialIdeal([(a, 4 - a) for a in range(5)]).hilbert_terms())


def _3a():
    system = rel.k_out_of_n([4, 3, 2, 1], n=4)
    return rel.Model(system, rel.iid([0.1, 0.2, 0.3, 0.3, 0.1])).distribution()[2]


def _3b():
    # All four in state 1, three in state 2, two in state 3, or one in state 4: 1 + 4 + 6 + 4.
    return rel.k_out_of_n([4, 3, 2, 1], n=4).path_count(1)


def _4a():
    # 2^n R(n) are the Fibonacci numbers.
    return rel.consecutive_family(2, 0.5).reliability(10)


def _4b():
    return rel.consecutive(2, n=5, circular=True).cut_count()


def _5a():
    found = rel.k_out_of_n([3, 2, 2], n=3).classify()
    return found.type_1, found.type_2


def _5b():
    plant = rel.series("tank", rel.parallel("old pump", "new pump"))
    return rel.Model(plant, [0.99, 0.7, 0.9]).importance("risk-reduction")["tank"]


def _6a():
    # However many components there are, it stays below s.
    r, s = sympy.symbols("r s")
    shock = rel.joint(lambda y: s * r ** sum(y) if any(y) else 1)
    return rel.Model(rel.parallel("a", "b", "c"), shock).reliability()


def _6b():
    chain = rel.markov([["1/2", "1/2"], ["1/18", "17/18"]], start=[0.1, 0.9])
    return rel.Model(rel.parallel("a", "b"), chain).unreliability()


def _7a():
    return rel.network(nx.Graph(BRIDGE), ["s", "t"], failing="both").cut_count()


def _7b():
    # They are the spanning trees.
    return rel.network(nx.Graph(BRIDGE), "all").path_count()


def _8a():
    pumps = rel.parallel("a", "b", "c")
    return rel.Model(pumps, rel.exponential(0.001)).mean_time()


def _8b():
    pumps = rel.Model(rel.parallel("a", "b"), rel.repairable(0.001, 0.1))
    return pumps.steady_state().unavailability()


def _9a():
    plant = rel.total(
        rel.unit("coal", [0, 60, 100]), rel.unit("A", [0, 50]), rel.unit("B", [0, 50])
    )
    return rel.Model(plant, [[0.04, 0.06, 0.9], [0.1, 0.9], [0.1, 0.9]]).availability(demand=160)


def _10a():
    def step(run, state):
        return 3 if run == 3 else 0 if state else run + 1

    line = rel.rule_family(0, step, lambda run: run < 3, 0.5)
    return line.reliability(10)


def _11a():
    sensors = rel.Model(rel.k_out_of_n(2, 3), rel.proof_tested(2e-6, 4380), exact=False)
    return sensors.average_unavailability(t=4380)


def _11b():
    rate, interval = sympy.symbols("λ τ")
    valves = rel.Model(rel.k_out_of_n(1, 3), rel.proof_tested(rate, interval))
    return valves.average_unavailability(t=interval).series(rate, 0, 4).removeO()


def _12a():
    names = ["a", "b", "c"]
    pumps = rel.Model(rel.parallel(names), rel.repairable(1, 10)).with_repair_crews(names, 1)
    return pumps.steady_state().unavailability()


def _12b():
    ropes = rel.Model(rel.parallel("a", "b", "c"), rel.exponential(1))
    return ropes.with_load_sharing(["a", "b", "c"], [1, "3/2", 3]).mean_time()


def _13a():
    options = {"pump": [rel.option(0.7, cost=1)]}
    return rel.allocate(rel.series("pump"), options, target=0.999, minimize="cost").used["cost"]


def _13b():
    return rel.assign(rel.consecutive(2, 5), [0.5, 0.6, 0.7, 0.8, 0.9]).reliability


def _14a():
    return sum(bool(rel.preserves_ifr(system)) for system in rel.coherent_systems(3))


def _14b():
    return tuple(rel.dominates(rel.k_out_of_n(k, 5), rel.k_out_of_n(2, 3)).holds for k in (2, 3))


def _15a():
    return rel.Model(rel.series("a", "b"), "p").uncertainty({"p": rel.beta(5, 1)}).mean


def _15b():
    return (
        rel.Model(rel.series("a", "b"), rel.tails(["x", "y"]))
        .uncertainty(dict.fromkeys("xy", rel.beta(5, 1)))
        .mean
    )


def _solver(name):
    if f"_{name}" not in globals():
        raise ValueError(f"there is no exercise {name!r}")
    return globals()[f"_{name}"]


def is_right(name, answer):
    """A number must agree to three digits, and a formula exactly."""
    right = _solver(name)()
    if isinstance(right, tuple):
        return answer == right
    if getattr(right, "free_symbols", None):
        return isinstance(answer, sympy.Expr) and sympy.expand(answer - right) == 0
    try:
        return math.isclose(float(answer), float(right), rel_tol=1e-3)
    except (TypeError, ValueError):
        return False


def check(name, answer):
    if answer is ...:
        print(f"{name}: put your answer in the place of the three dots.")
    elif is_right(name, answer):
        print(f"{name}: right.")
    else:
        print(f"{name}: not yet. Try again, or call solution({name!r}).")


def solution(name):
    print(textwrap.dedent(inspect.getsource(_solver(name)).partition("\n")[2]))
    print("That gives", _solver(name)())
