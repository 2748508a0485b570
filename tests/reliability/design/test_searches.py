"""Every search, against trying all designs."""

import json
import math
import pickle
import random
from fractions import Fraction
from itertools import permutations, product

import networkx as nx
import oracles
import pytest
from scipy import stats

import relideal as r
from relideal.reliability.command import main

ONE = r.series("a")
SYSTEMS = [
    r.series("a", "b", "c"),
    r.at_least(2, "a", "b", "c"),
    r.from_paths([{"a", "b"}, {"c", "d"}, {"a", "d"}]),
    r.parallel("a", r.series("b", "c")).given({"c": 1}),
    r.k_out_of_n([2, 1], 3, names=list("abc")),
    r.total(r.unit("a", [0, 2]), r.unit("b", [0, 3]), r.unit("c", [0, 3])),
]
SEEDS = [*range(18), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(18, 150))]


def some_row(rng, best, coarse):
    cuts = sorted(
        Fraction(rng.randrange(5 if coarse else 98), 4 if coarse else 97) for _ in range(best)
    )
    return [b - a for a, b in zip([0, *cuts], [*cuts, 1], strict=True)]


class Puzzle:
    """Coarse chances and whole uses make many ties. The last component has no options."""

    def __init__(self, seed):
        rng, self.system = random.Random(seed), SYSTEMS[seed % len(SYSTEMS)]
        coarse, best, system = rng.random() < 0.4, self.system.max_states[0], self.system
        self.demand = None
        if system is SYSTEMS[-1] or (best == 1 and rng.random() < 0.4):
            self.demand = {2: 1, 3: 2, 5: 1}
        self.has_outputs = self.demand is not None and system is not SYSTEMS[-1]
        self.level = None if self.demand else rng.randint(1, system.max_level)

        def kind():
            uses = [
                Fraction(rng.randrange(1, 4 if coarse else 300), 1 if coarse else 100) for _ in "cw"
            ]
            return some_row(rng, best, coarse), rng.choice([1, 2, 3, 5]), uses

        self.kinds = {name: [kind(), kind()] for name in system.names[:-1]}
        self.last, self.mixing = some_row(rng, best, coarse), rng.random() < 0.7
        self.most = 2 if len(self.kinds) > 2 else 3
        self.arguments = {"most": self.most, "mixing": self.mixing, "level": self.level}
        self.arguments |= {"demand": self.demand, "others": {system.names[-1]: self.last}}
        self.options = {
            name: [
                r.option(row, cost=c, weight=w, performance=x if self.has_outputs else None)
                for row, x, (c, w) in each
            ]
            for name, each in self.kinds.items()
        }
        counts = product(range(self.most + 1), repeat=2)
        counts = [x for x in counts if 0 < sum(x) <= self.most and (self.mixing or 0 in x)]
        self.designs = {x: self.judged(x) for x in product(counts, repeat=len(self.kinds))}
        self.limits = dict(
            zip(("cost", "weight"), rng.choice(list(self.designs.values()))[1:], strict=True)
        )

    def judged(self, design):
        places = [
            [kind for kind, n in zip(each, counts, strict=True) for _ in range(n)]
            for each, counts in zip(self.kinds.values(), design, strict=True)
        ]
        value = 0
        for load, share in (self.demand or {None: 4}).items():
            rows = [self.row(copies, load) for copies in places]
            needed = 1 if self.has_outputs else load or self.level
            masses = oracles.independent_masses([*rows, self.last])
            scale = self.system.performances
            value += (
                oracles.chance(masses, lambda x, n=needed, s=scale: s[self.system.state(x)] >= n)
                * share
                / 4
            )
        return value, *(sum(kind[2][k] for copies in places for kind in copies) for k in (0, 1))

    def row(self, copies, load):
        masses = oracles.independent_masses([row for row, _, _ in copies])

        def carries(x):
            return sum(a * output for a, (_, output, _) in zip(x, copies, strict=True)) >= load

        return oracles.distribution(
            carries if self.has_outputs else max, masses, len(self.last) - 1
        )

    def as_judged(self, design):
        found = design.reliability, design.used["cost"], design.used["weight"]
        assert found == self.designs[tuple(design.counts.values())]
        assert design.proven
        return found


@pytest.mark.filterwarnings("ignore::relideal.InputWarning")
@pytest.mark.parametrize("seed", SEEDS)
def test_allocation_against_all_designs(seed, tmp_path):
    puzzle = Puzzle(seed)
    given, limits = (puzzle.system, puzzle.options), puzzle.limits
    light = [x for x in puzzle.designs.values() if x[2] <= limits["weight"]]
    fitting = [x for x in light if x[1] <= limits["cost"]]
    best = r.allocate(*given, limits=limits, **puzzle.arguments)
    assert puzzle.as_judged(best) == max(fitting, key=lambda x: (x[0], -x[1], -x[2]))
    best.model.save(tmp_path / "m.toml")
    assert (
        r.load(tmp_path / "m.toml").availability(puzzle.level, demand=puzzle.demand)
        == best.reliability
    )
    target = sorted(light)[len(light) * 2 // 3][0]
    cheapest = r.allocate(
        *given,
        limits={"weight": limits["weight"]},
        target=target,
        minimize="cost",
        **puzzle.arguments,
    )
    assert (
        puzzle.as_judged(cheapest)[:2]
        == min((x for x in light if x[0] >= target), key=lambda x: (x[1], -x[0]))[:2]
    )
    front = r.trade_off(*given, "cost", limits=limits, **puzzle.arguments)
    pairs = {x[:2] for x in fitting}
    wanted = [x for x in pairs if not any(y != x and y[0] >= x[0] and y[1] <= x[1] for y in pairs)]
    assert [puzzle.as_judged(design)[:2] for design in front] == sorted(wanted)


ARRANGED = [
    r.consecutive(2, 6),
    r.consecutive(2, 6, circular=True),
    r.network(nx.complete_graph(4), [0, 1]),
    r.series(r.parallel("a", "b"), r.parallel("c", "d"), "e"),
    r.k_out_of_n(2, 5).given({"x2": 0}),
    r.consecutive([2, 1], 4),
]


@pytest.mark.parametrize("seed", SEEDS[:12] + SEEDS[18:54])
def test_an_arrangement_against_all_orders(seed):
    rng, system = random.Random(seed), ARRANGED[seed % len(ARRANGED)]
    rows = [some_row(rng, system.max_states[0], seed // 6 % 2) for _ in system.names]
    up = [x for x in oracles.box(system.max_states) if system.state(x) >= 1]
    whole = [[int(388 * x) for x in row] for row in rows]

    def value(order):
        return sum(math.prod(whole[k][a] for k, a in zip(order, x, strict=True)) for x in up)

    found = r.assign(system, rows, 1)
    assert value(found.order) == max(map(value, permutations(range(len(rows)))))
    assert (found.reliability, found.proven) == (
        Fraction(value(found.order), 388 ** len(rows)),
        True,
    )


def test_a_tie_in_floats_is_settled_exactly():
    close = Fraction(9, 10) + Fraction(1, 10**30)
    for kinds, counts in ([0.9, close], (0, 1)), ([close, 0.9], (1, 0)):
        options = {"a": [r.option(p, cost=1) for p in kinds]}
        assert r.allocate(ONE, options, limits={"cost": 1}).counts == {"a": counts}


def test_many_alike_stages_do_not_tie_up_the_search():
    options = {f"s{i}": [r.option(0.9, cost=1)] for i in range(40)}
    design = r.allocate(r.series(list(options)), options, limits={"cost": 100})
    assert (design.proven, sorted(design.counts.values())) == (True, [(2,)] * 20 + [(3,)] * 20)


def test_an_optimum_on_the_limit():
    assert r.allocate(ONE, {"a": [r.option(0.5, cost=0.1)]}, limits={"cost": 0.3}).counts == {
        "a": (3,)
    }
    assert r.allocate(
        ONE, {"a": [r.option(0.5, cost=1 / 3), r.option(0.1, cost=1e5)]}, limits={"cost": 1}
    ).counts == {"a": (3, 0)}


def test_laws_in_time():
    options = {"a": [r.option(r.exponential(1), cost=1), r.option(r.repairable(9, 9), cost=1)]}
    early, late = (r.allocate(ONE, options, limits={"cost": 2}, t=t) for t in (0.1, "steady-state"))
    assert (early.counts["a"], late.counts["a"], late.reliability) == (
        (2, 0),
        (0, 2),
        Fraction(3, 4),
    )
    assert pickle.loads(pickle.dumps(late)).model == late.model
    assert float(early.reliability) == pytest.approx(1 - math.expm1(-0.1) ** 2)
    rough = r.assign(r.series("a", r.parallel("b", "c")), [stats.expon(), 0.9, 0.2], t=1)
    assert (rough.order[0], rough.model.exact) == (1, False)
    with pytest.raises(r.InputError, match="give the instant"):
        r.allocate(ONE, options, most=2)


@pytest.mark.long
def test_at_its_limit_it_gives_the_best_so_far():
    rng = random.Random(0)
    system = r.consecutive(3, 12)
    chances = [rng.randrange(500, 999) / 1000 for _ in range(12)]
    with r.limits(items=200), pytest.warns(r.InputWarning, match="not proven"):
        rough = r.assign(system, chances)
    assert not rough.proven
    assert rough.reliability <= r.assign(system, chances).reliability <= rough.bound < 1


PART = {"a": [r.option(0.8, cost=2)]}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "nothing bounds the copies in 'a'"),
        ({"limits": {"cost": 1}}, "needs at least cost 2"),
        ({"limits": {"costs": 9}}, "resource 'costs'"),
        ({"target": 0.999, "minimize": "cost", "most": 3}, "0.999 cannot be reached.* 0.992"),
        ({"target": 1, "minimize": "cost"}, "only come near 1"),
        ({"target": 0.9}, "go together"),
        ({"most": 2, "demand": 5}, "needs a `performance`"),
        ({"most": 2, "others": 0.9}, "is for none"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(r.InputError, match=message):
        r.allocate(ONE, PART, **arguments)


def test_a_fault_tree_takes_no_bare_number():
    tree = r.fault_tree({"top": {"or": ["a", "b"]}})
    with pytest.raises(r.InputError, match="failures"):
        r.allocate(tree, PART, most=2, others=r.failures(0.1))
    options = {"a": [r.option(r.failures(0.2), cost=1)]}
    assert r.allocate(tree, options, most=2, others=r.failures(0.1)).reliability == Fraction(
        108, 125
    )


def test_the_command(tmp_path, capsys):
    def rows(design, *flags):
        document = {
            "system": {"type": "blocks", "structure": {"series": ["a", {"parallel": ["b", "c"]}]}},
            "design": design,
        }
        (tmp_path / "m.json").write_text(json.dumps(document))
        assert main(["design", str(tmp_path / "m.json"), "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)["rows"]

    assert rows({"laws": [0.7, 0.9, 0.8]})[0] == {"of": "a", "design": "laws[1]"}
    law = {"law": "repairable", "failure": 1, "repair": 9}
    design = {
        "options": {"a": [{"failure": 0.5, "cost": 1}]},
        "others": {"b": law, "c": law},
        "most": 2,
    }
    front = rows(design, "--trade-off", "cost", "--steady-state")
    assert [row["reliability"] for row in front] == ["99/200", "297/400"]
