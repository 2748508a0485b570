"""Models that hold every type and key that `save` wrote at 72a43fe, and not before.

At a release, `python tests/saved_models.py tests/saved/COMMIT` saves them and records their answers.
"""

import json
import sys
from pathlib import Path

import sympy

import relideal as r
from relideal import Model, iid, tails

BRIDGE = [("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t")]
HALF = iid([0.5, 0.5])
LAWS = [
    r.exponential("lambda"),
    r.weibull(scale=1000, shape=2.106961, location=3),
    r.lognormal(mu=-1, sigma="s"),
    r.gamma(shape=2.5, scale=4),
    r.uniform(1, 5),
    r.standby([1, 2, 3], dormant=[0.1, 0], switch=0.9),
    r.repairable(0.01, "mu"),
    r.transitions({(1, 0): "lambda", (0, 1): 2}, start=[0.25, 0.75]),
    r.transitions({(1, 0): 1, (0, 1): 3}, start=0),
    r.degrading("lambda"),
    [0.1, 0.9],
]
EXPRESSIONS = [
    "exp(-(t/8760)^2.106961)",
    "erfc((log(t) - 5)/sqrt(2))/2",
    "1 - erf(t)",
    "max(0, min(1, 2 - t))",
    "1/gamma(2 + t)",
    "(1 - 1e-12)^t",
]
NEGATING = {
    "top": {"or": [{"and": ["a", {"not": "b"}]}, {"xor": ["b", "c"]}, "vote"]},
    "vote": {"atleast": 2, "of": ["a", "c", "d"]},
}


def _tabulated(system):
    return Model(system, [[sympy.Rational(1, m + 1)] * (m + 1) for m in system.max_states])


def models():
    a, b, c = r.unit("a", [0, 2.5, 4]), r.unit("b", [0, 3]), r.unit("c", [1, "10/3"])
    vote = r.at_least(2, "a", "b", r.consecutive(2, 3))
    nodes = {"a": [0, 1], "b": [0, "inf"]}
    flow = r.flow_network(BRIDGE, ["s", "b"], ["t", "a"], capacities=[0, 1], node_capacities=nodes)
    laws = Model(r.k_out_of_n(6, len(LAWS)), LAWS)
    pumps = Model(r.k_out_of_n(2, 3), iid(r.exponential(0.001)))
    return {
        "within": Model(r.within([2, 2], [3, 4], 5), iid([0.2, 0.3, 0.5])),
        "lattice": Model(r.lattice((2, 2), (3, 3), "G"), HALF),
        "barlow-wu": Model(r.barlow_wu([["a", "b"], ["b", "c"]], 2), iid([0.2, 0.3, 0.5])),
        "cuts": _tabulated(r.from_cuts([[(0, 1), (1, 0)], [(1, 2), (2, 1)]], [2, 2])),
        "dual": Model(r.consecutive(2, 4).dual(), tails([0.9, 0.8, 0.7, 0.6])),
        "parts": Model(r.series("tank", vote, r.parallel("a", "spare")), tails("p")),
        "dual-part": Model(r.series("tank", vote.dual()), tails(0.9)),
        "unit": _tabulated(a),
        "total": _tabulated(r.total(a, b, c)),
        "bottleneck": _tabulated(r.bottleneck(r.total(a, b), r.best(a, c))),
        "shared-unit": _tabulated(r.total(a, r.bottleneck(a, b))),
        "best": _tabulated(r.best(a, b)),
        "performance-table": _tabulated(r.combine(lambda x, y: x * y + x, a, b)),
        "fault-tree": Model(r.fault_tree(NEGATING), tails([0.9, 0.8, 0.7, 0.6])),
        "flow": _tabulated(flow),
        "mixed-network": Model(
            r.network(BRIDGE, ["s", "t"], directed=[True, True, False, True, True]), tails(0.9)
        ),
        "named-symbols": Model(r.series("pump", "valve A"), r.tail_symbols(named=True)),
        "functions": Model(r.k_out_of_n(3, len(EXPRESSIONS)), tails(EXPRESSIONS)),
        "laws": laws,
        "at-an-instant": laws.subs(t=2.5),
        "steady-state": Model(r.parallel("a", "b"), iid(r.repairable("lambda", 2))).steady_state(),
        "degrading": Model(r.k_out_of_n([2, 1], 2), iid(r.degrading([1, "mu"]))),
        "common-cause": pumps.with_common_cause(["x1", "x2", "x3"], mgl=[0.1, 0.3]),
        "joint-associated": Model(
            r.k_out_of_n(1, 2), r.joint({(1, 1): "s", (0, 0): "1 - s"}, associated=True)
        ),
    }


def answers(model):
    """Its names, performances and distribution, with fixed values for its symbols."""
    values = {x.name: 1.5 if x.name == "t" else 0.75 for x in model.symbols}
    return {
        "names": list(model.system.names),
        "performances": list(map(str, model.system.performances)),
        "distribution": model.sweep(values).distribution().tolist(),
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir()
    for name, model in models().items():
        model.save(folder / f"{name}.json")
        model.save(folder / f"{name}.toml")
    lines = (f"{json.dumps(name)}: {json.dumps(answers(x))}" for name, x in models().items())
    (folder / "answers.txt").write_text("{" + ",\n".join(lines) + "}\n")
