"""Every kind of law, beside what it means: by enumeration, quadrature and the joint Markov chain."""

import json
import math
from dataclasses import dataclass
from functools import cache, reduce
from itertools import pairwise, product
from types import SimpleNamespace

import numpy as np
import sympy
from scipy import integrate, linalg, optimize, stats

import relideal as r

NEVER = 500  # A time by which every process here is in its steady state.


@dataclass(eq=False)
class Chain:
    """A component whose phase i is its state states[i]."""

    states: tuple
    rates: dict
    start: tuple

    @property
    def generator(self):
        matrix = np.zeros((len(self.states),) * 2)
        for move, rate in self.rates.items():
            matrix[move] = rate
        return matrix - np.diag(matrix.sum(axis=1))

    @cache  # noqa: B019
    def phases(self, t):
        return self.start @ linalg.expm(self.generator * min(t, NEVER))

    def row(self, t):
        return np.bincount(self.states, self.phases(t))

    def flows(self, t):
        return [
            (self.states[a], self.states[b], self.phases(t)[a] * x)
            for (a, b), x in self.rates.items()
        ]

    def worst_row(self, t):
        """Of its worst state up to t."""
        tails = [1]
        for a in range(1, max(self.states) + 1):
            up = np.array(self.states) >= a
            tails.append(
                (np.array(self.start)[up] @ linalg.expm(self.generator[up][:, up] * t)).sum()
            )
        return -np.diff([*tails, 0])


@dataclass(eq=False)
class Life:
    law: object

    @cache  # noqa: B019
    def row(self, t):
        return [self.law.cdf(t), self.law.sf(t)]

    def flows(self, t):
        return [(1, 0, self.law.pdf(t))]

    worst_row = row


def fixed(*row):
    return Chain(tuple(range(len(row))), {}, row)


def two_states(failure, repair=0, down=0):
    return Chain((0, 1), {(1, 0): failure, (0, 1): repair}, (down, 1 - down))


@dataclass(eq=False)
class Tested(Chain):
    """At first + k, a test takes phase 1 to phase 2."""

    __test__ = False
    first: float = 1

    def phases(self, t):
        return walked(self.start, self.generator, {self.first: np.eye(3)[[0, 2, 2]]}, t)


def walked(law, generator, tests, t):
    """`tests` maps the time of a first test to its matrix. They repeat at every unit of time."""
    now = 0
    for time, first in sorted((x + k, x) for x in tests for k in range(int(t) + 1) if x + k < t):
        law, now = law @ flow(generator.tobytes(), len(law), time - now) @ tests[first], time
    return law @ linalg.expm(generator * (t - now))


@cache
def flow(generator, size, time):
    return linalg.expm(np.frombuffer(generator).reshape(size, size) * time)


def with_tests(rate, first=1, coverage=1):
    rates = {(2, 1): rate * coverage, (2, 0): rate * (1 - coverage), (1, 0): rate * (1 - coverage)}
    return Tested((0, 0, 1), rates, (0, 0, 1), first)


@dataclass(eq=False)
class Meaning:
    """Independent `parts`, or else `joint`, which takes a time to the chance of each vector."""

    parts: list = None
    joint: object = None
    steady: bool = False
    worst_rows: list = None

    def masses(self, t):
        if self.joint:
            return self.joint(t)
        return product_law([part.row(NEVER if self.steady else t) for part in self.parts])

    @property
    def repaired(self):
        chains = [x for x in self.parts or () if isinstance(x, Chain)]
        return any(isinstance(x, Tested) for x in chains) or any(
            rate and x.states[a] < x.states[b] for x in chains for (a, b), rate in x.rates.items()
        )

    def intensities(self, works, t):
        """The rate at which each component's moves fail the system."""
        t, found = NEVER if self.steady else t, []
        for i, part in enumerate(self.parts):
            others = product_law([x.row(t) for x in self.parts if x is not part])
            found.append(
                sum(
                    flow * mass
                    for a, b, flow in part.flows(t)
                    for x, mass in others.items()
                    if works((*x[:i], a, *x[i:])) and not works((*x[:i], b, *x[i:]))
                )
            )
        return found

    def survival(self, works, t):
        if not self.repaired:
            return sum(mass for x, mass in self.masses(t).items() if works(x))
        if isinstance(self.parts[0], Life):  # It stands in series with the others.
            others = Meaning([fixed(0, 1), *self.parts[1:]])
            return self.parts[0].row(t)[1] * others.survival(works, t)
        up = np.array([works(x) for x in product(*(part.states for part in self.parts))])
        generator = reduce(
            lambda a, b: np.kron(a, np.eye(len(b))) + np.kron(np.eye(len(a)), b),
            (part.generator for part in self.parts),
        )
        start = reduce(np.kron, (part.start for part in self.parts))
        if firsts := {x.first for x in self.parts if isinstance(x, Tested)}:

            def jump(part, first):
                is_due = getattr(part, "first", None) == first
                return np.eye(3)[[0, 2, 2]] if is_due else np.eye(len(part.states))

            tests = {
                x: reduce(np.kron, (jump(p, x) for p in self.parts))[up][:, up] for x in firsts
            }
            return walked(start[up], generator[up][:, up], tests, t).sum()
        return (start[up] @ linalg.expm(generator[up][:, up] * t)).sum()

    def life(self, works, failed):
        return optimize.brentq(lambda t: self.survival(works, t) - 1 + failed, 0, NEVER, xtol=1e-14)


@dataclass(eq=False)
class Grouped(Meaning):
    """Three binary components with one joint chain. `speed` takes a vector and a component."""

    speed: object = None

    def __post_init__(self):
        self.box = list(product((0, 1), repeat=3))
        self.moves = {
            (k, self.box.index((*x[:i], 1 - x[i], *x[i + 1 :])), i): self.speed(x, i)
            * part.rates[x[i], 1 - x[i]]
            for k, x in enumerate(self.box)
            for i, part in enumerate(self.parts)
        }
        self.whole = Chain(
            tuple(range(8)), {move[:2]: x for move, x in self.moves.items()}, np.eye(8)[7]
        )

    def masses(self, t):
        return dict(zip(self.box, self.whole.phases(NEVER if self.steady else t), strict=True))

    def intensities(self, works, t):
        found, masses = [0, 0, 0], self.masses(t)
        for (a, b, i), rate in self.moves.items():
            found[i] += masses[self.box[a]] * rate * (works(self.box[a]) and not works(self.box[b]))
        return found

    def survival(self, works, t):
        up = np.array(list(map(works, self.box)))
        return (self.whole.start[up] @ linalg.expm(self.whole.generator[up][:, up] * t)).sum()


def one_crew(x, i):
    """For c and then b."""
    return not (i == 1 and x[1] == x[2] == 0)


def over_time(curve, ends=(0, 1, 2, 3, 4, 8, 30, NEVER)):
    """Every law here with a kink has it at a whole time."""
    return sum(
        integrate.quad(curve, a, b, epsabs=1e-13, epsrel=1e-12)[0] for a, b in pairwise(ends)
    )


def product_law(rows):
    vectors = product(*(range(len(row)) for row in rows))
    return {x: math.prod(row[a] for row, a in zip(rows, x, strict=True)) for x in vectors}


def chained(matrix):
    return {
        x: matrix[1][x[0]] * matrix[x[0]][x[1]] * matrix[x[1]][x[2]]
        for x in product((0, 1), repeat=3)
    }


def table_of(x):
    return {
        (1, 1, 1): x / 2,
        (1, 0, 1): x / 4,
        (0, 1, 0): x / 4,
        (1, 0, 0): (1 - x) / 2,
        (0, 0, 1): (1 - x) / 2,
    }


def shock(up):
    return {(1, 1, 1): up**2, (1, 0, 1): up - up**2, (0, 0, 0): 1 - up}


GATES = {
    "monotone": {"top": {"or": ["a", {"and": ["b", "c"]}]}},
    "negating": {"top": {"or": [{"and": ["a", "b"]}, {"and": [{"not": "a"}, "c"]}]}},
}


def as_xml(formula):
    if isinstance(formula, str):
        return f'<basic-event name="{formula}"/>'
    ((tag, inputs),) = formula.items()
    return f"<{tag}>{''.join(map(as_xml, [inputs] if tag == 'not' else inputs))}</{tag}>"


def loaded_tree(gates, x, folder, exact):
    def event(name, tag, *operands):
        numbers = "".join(f'<float value="{float(each)}"/>' for each in operands)
        return f'<define-basic-event name="{name}"><{tag}>{numbers}<system-mission-time/></{tag}></define-basic-event>'

    events = (
        event("a", "exponential", x) + event("b", "GLM", 0, 1, 2) + event("c", "GLM", 0.125, 2, 3)
    )
    gate = f'<define-gate name="top">{as_xml(gates["top"])}</define-gate>'
    (folder / "t.xml").write_text(
        f'<opsa-mef><define-fault-tree name="f">{gate}{events}</define-fault-tree></opsa-mef>'
    )
    return r.load(folder / "t.xml", exact=exact)


def loaded_shares(gates, x, folder, exact):
    law = {"law": "share", "of": {"law": "weibull", "scale": 1, "shape": 2}, "share": str(x)}
    document = {"system": {"type": "fault-tree", "gates": gates}, "components": {"iid": law}}
    (folder / "shares.json").write_text(json.dumps(document))
    return r.load(folder / "shares.json", exact=exact)


@dataclass
class Kind:
    """Each function takes a number x in (0, 1). `law` may take a symbol too."""

    law: object
    meaning: object
    best: int = 1
    then: object = None
    load: object = None

    def system(self, kind):
        if self.best == 1:
            return r.fault_tree(GATES[kind])
        return r.k_out_of_n([3, 2], 3, names=list("abc")) if kind == "monotone" else None

    def model(self, kind, x, folder, exact):
        if self.load:
            return self.load(GATES[kind], x, folder, exact)
        model = r.Model(self.system(kind), self.law(x), exact=exact)
        return self.then(model) if self.then else model


def repairables(x):
    return [r.repairable(x, 1), r.repairable(1, 2), r.repairable(1, 2)]


def repaired(x, scale=1):
    return [two_states(scale * a, scale * b) for a, b in ((x, 1), (1, 2), (1, 2))]


def moves(x):
    return {(2, 1): x, (1, 0): 2, (0, 2): 3}


def weibull(scale):
    return Life(stats.weibull_min(2, scale=scale))


def improving(x):
    return Meaning(joint=lambda t: product_law([[math.exp(-x * t), -math.expm1(-x * t)]] * 3))


def shares(x):
    whole = stats.weibull_min(2)
    law = SimpleNamespace(
        cdf=lambda t: x * whole.cdf(t),
        sf=lambda t: 1 - x * whole.cdf(t),
        pdf=lambda t: x * whole.pdf(t),
    )
    return Meaning([Life(law) for _ in range(3)])


KINDS = {
    "rows": Kind(
        lambda x: r.tails([x, 0.75, 0.5]),
        lambda x: Meaning([fixed(1 - x, x), fixed(0.25, 0.75), fixed(0.5, 0.5)]),
    ),
    "longer rows": Kind(
        lambda x: r.iid([x / 2, x / 2, 1 - x]),
        lambda x: Meaning([fixed(x / 2, x / 2, 1 - x) for _ in range(3)]),
        best=2,
    ),
    "markov": Kind(
        lambda x: r.markov([[0.5, 0.5], [1 - x, x]], start=1),
        lambda x: Meaning(joint=lambda t: chained([[0.5, 0.5], [1 - x, x]])),
    ),
    "joint table": Kind(
        lambda x: r.joint(table_of(x)), lambda x: Meaning(joint=lambda t: table_of(x))
    ),
    "joint function": Kind(
        lambda x: r.joint(
            lambda y: sum(m for v, m in table_of(x).items() if min(np.subtract(v, y)) >= 0)
        ),
        lambda x: Meaning(joint=lambda t: table_of(x)),
    ),
    "joint in t": Kind(
        lambda x: r.joint(shock(sympy.exp(-x * sympy.Symbol("t")))),
        lambda x: Meaning(joint=lambda t: shock(math.exp(-x * t))),
    ),
    "interval": Kind(
        lambda x: r.over_interval([x, 0.75, 0.5], [(1 - x) / 2, 0.125, 0.25]),
        lambda x: Meaning(worst_rows=[[1 - x, x], [0.25, 0.75], [0.5, 0.5]]),
    ),
    "exponential": Kind(
        lambda x: [r.exponential(rate) for rate in (x, 1, 2)],
        lambda x: Meaning([two_states(rate) for rate in (x, 1, 2)]),
    ),
    "weibull": Kind(
        lambda x: r.iid(r.weibull(scale=x, shape=2)),
        lambda x: Meaning([weibull(x) for _ in range(3)]),
    ),
    "unlike lives": Kind(
        lambda x: [r.lognormal(mu=0, sigma=x), r.gamma(shape=2.5, scale=1), r.uniform(0, 3)],
        lambda x: Meaning(
            [Life(stats.lognorm(x)), Life(stats.gamma(2.5)), Life(stats.uniform(0, 3))]
        ),
    ),
    "scipy": Kind(
        lambda x: [r.exponential(x), stats.gamma(2), stats.Uniform(a=0, b=3)],
        lambda x: Meaning([two_states(x), Life(stats.gamma(2)), Life(stats.uniform(0, 3))]),
    ),
    "typed": Kind(
        lambda x: r.tails(f"exp(-(t/({x}))^2)"), lambda x: Meaning([weibull(x) for _ in range(3)])
    ),
    "improving": Kind(lambda x: r.iid([f"exp(-({x})*t)", f"1 - exp(-({x})*t)"]), improving),
    "share": Kind(None, shares, load=loaded_shares),
    "degrading": Kind(
        lambda x: r.iid(r.degrading([x, 2])),
        lambda x: Meaning([Chain((0, 1, 2), {(2, 1): 2, (1, 0): x}, (0, 0, 1)) for _ in range(3)]),
        best=2,
    ),
    "standby": Kind(
        lambda x: [r.standby([2, 1], switch=x), r.exponential(3), r.exponential(3)],
        lambda x: Meaning(
            [
                Chain((0, 1, 1), {(2, 1): 2 * x, (2, 0): 2 - 2 * x, (1, 0): 1}, (0, 0, 1)),
                two_states(3),
                two_states(3),
            ]
        ),
    ),
    "repairable": Kind(repairables, lambda x: Meaning(repaired(x))),
    "transitions": Kind(
        lambda x: r.iid(r.transitions(moves(x))),
        lambda x: Meaning([Chain((0, 1, 2), moves(x), (0, 0, 1)) for _ in range(3)]),
        best=2,
    ),
    "rescaled": Kind(
        repairables, lambda x: Meaning(repaired(x, 2)), then=lambda model: model.subs(t="2*t")
    ),
    "steady": Kind(
        repairables, lambda x: Meaning(repaired(x), steady=True), then=r.Model.steady_state
    ),
    "mixed": Kind(
        lambda x: [r.weibull(scale=x, shape=2), r.repairable(1, 2), r.repairable(1, 3)],
        lambda x: Meaning([weibull(x), two_states(1, 2), two_states(1, 3)]),
    ),
    "used": Kind(
        lambda x: [r.exponential(1).aged(3), *[r.weibull(scale=1, shape=2).aged(x)] * 2],
        lambda x: Meaning(
            [two_states(1), *(Life(stats.truncweibull_min(2, x, 1e3, loc=-x)) for _ in "bc")]
        ),
    ),
    "spares": Kind(
        lambda x: [r.exponential(x), *[r.standby([r.uniform(0, 1), r.uniform(0, 1)])] * 2],
        lambda x: Meaning([two_states(x), *(Life(stats.triang(0.5, scale=2)) for _ in "bc")]),
    ),
    "tested": Kind(
        lambda x: [
            r.proof_tested(x, 1),
            r.proof_tested(1, 1, first=0.5),
            r.proof_tested(2, 1, coverage=0.5),
        ],
        lambda x: Meaning([with_tests(x), with_tests(1, 0.5), with_tests(2, coverage=0.5)]),
    ),
    "crew": Kind(
        repairables,
        lambda x: Grouped(repaired(x), speed=one_crew),
        then=lambda model: model.with_repair_crews(["c", "b"], 1),
    ),
    "steady crew": Kind(
        repairables,
        lambda x: Grouped(repaired(x), steady=True, speed=one_crew),
        then=lambda model: model.steady_state().with_repair_crews(["c", "b"], 1),
    ),
    "load": Kind(
        lambda x: [r.exponential(rate) for rate in (x, 1, 1)],
        lambda x: Grouped(
            [two_states(rate) for rate in (x, 1, 1)], speed=lambda v, i: [0, 5, 3, 1][sum(v)]
        ),
        then=lambda model: model.with_load_sharing(list("abc"), [1, 3, 5]),
    ),
    "Open-PSA": Kind(
        None,
        lambda x: Meaning([two_states(x), two_states(1, 2), two_states(2, 3, 0.125)]),
        load=loaded_tree,
    ),
}
