"""For each measure of the table: how to ask for it, and its value by its definition."""

import math
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from cases import NEVER, Tested, over_time, product_law

TIME, Z = 0.75, 2


class Oracle:
    """Of level 1, at the time TIME."""

    def __init__(self, system, meaning):
        self.system, self.meaning, self.best = system, meaning, system.max_states[0]
        self.box = list(product(range(self.best + 1), repeat=3))
        self.levels = {x: system.state(x) for x in self.box}

    def works(self, x):
        return self.levels[x] >= 1

    def mean(self, value, t=TIME):
        return sum(mass * value(x) for x, mass in self.meaning.masses(t).items())

    def risk(self, i=None, state=None):
        return self.mean(lambda x: not self.works(x if i is None else forced(x, i, state)))

    def each(self, ratio):
        """Of the risk, and those with each component at its worst and at its best."""
        return [ratio(self.risk(), self.risk(i, 0), self.risk(i, self.best)) for i in range(3)]

    def paths(self):
        up = list(filter(self.works, self.box))
        return [x for x in up if not any(y != x and below(y, x) for y in up)]

    def cuts(self):
        down = [x for x in self.box if not self.works(x)]
        return [x for x in down if not any(y != x and below(x, y) for y in down)]

    def steady(self):
        return self.meaning.intensities(self.works, NEVER)


def forced(x, i, state):
    return (*x[:i], state, *x[i + 1 :])


def below(x, y):
    return all(a <= b for a, b in zip(x, y, strict=True))


def divided(top, bottom):
    return top / bottom if bottom > 1e-100 else math.inf if top > 1e-100 else math.nan


def structural(o):
    return [
        np.mean([o.works(forced(x, i, o.best)) - o.works(forced(x, i, 0)) for x in o.box])
        for i in range(3)
    ]


def fussell_vesely(o):
    def in_a_cut(i):
        return o.mean(lambda x: any(below(x, cut) and cut[i] < o.best for cut in o.cuts()))

    return [in_a_cut(i) / o.risk() for i in range(3)]


def barlow_wu(o):
    def decides(x, i):
        return all((o.levels[forced(x, i, a)] == 1) == (a == 1) for a in range(o.best + 1))

    return [o.mean(lambda x, i=i: decides(x, i)) for i in range(3)]


def barlow_proschan(o):
    if o.meaning.repaired:
        return [divided(own, sum(o.steady())) for own in o.steady()]
    return [over_time(lambda t, i=i: o.meaning.intensities(o.works, t)[i]) for i in range(3)]


def cut_sets(o):
    """With negation too: the least sets whose failure alone fails the system."""
    rows = [part for i in range(3) for part in [o.mean(lambda x, i=i: not x[i])]]
    return sorted(
        (math.prod(q for q, a in zip(rows, cut, strict=True) if not a) for cut in o.cuts()),
        reverse=True,
    )


def min_max(o):
    lower = max(o.mean(lambda x, path=path: below(path, x)) for path in o.paths())
    return [lower, 1 - max(o.mean(lambda x, cut=cut: below(x, cut)) for cut in o.cuts())]


def stays_up(o):
    """The lower bound: with each component in the worst state that it has had."""
    rows = o.meaning.worst_rows
    if o.meaning.steady:
        parts = [type(x)(x.states, x.rates, x.phases(NEVER)) for x in o.meaning.parts]
        rows = [part.worst_row(TIME) for part in parts]
    rows = rows or [part.worst_row(TIME) for part in o.meaning.parts]
    return sum(mass for x, mass in product_law(rows).items() if o.works(x))


def moment(o, power):
    ends = (
        [np.arange(0, 30, 0.5)]
        if isinstance(o.meaning.parts and o.meaning.parts[0], Tested)
        else []
    )
    return over_time(lambda t: t**power * o.meaning.survival(o.works, t), *ends)


def density(o):
    """By a central difference of the eighth order."""
    weights = {1: 4 / 5, 2: -1 / 5, 3: 4 / 105, 4: -1 / 280}
    falls = (
        w
        * (
            o.meaning.survival(o.works, TIME - k / 256)
            - o.meaning.survival(o.works, TIME + k / 256)
        )
        for k, w in weights.items()
    )
    return 256 * sum(falls)


@dataclass
class Question:
    method: str
    value: object
    arguments: dict = field(default_factory=dict)
    at_instant: bool = True
    """Whether the model is set to the time TIME first."""
    first: int = None
    """How many of the answer's numbers count."""


def importance(name, value, at_instant=True):
    return Question("importance", value, {"level": 1, "measure": name}, at_instant)


LEVEL = {"level": 1}
QUESTIONS = {
    "availability": Question("unavailability", Oracle.risk, LEVEL),
    "reliability": Question("reliability", lambda o: 1 - o.risk(), LEVEL),
    "distribution": Question(
        "distribution",
        lambda o: [o.mean(lambda x, j=j: o.levels[x] == j) for j in range(o.best + 1)],
    ),
    "expected_state": Question("expected_state", lambda o: o.mean(o.levels.get)),
    "demand_met": Question("availability", lambda o: 1 - o.risk(), {"demand": 0.5}),
    "expected_performance": Question("expected_performance", lambda o: o.mean(o.levels.get)),
    "expected_deficiency": Question(
        "expected_deficiency",
        lambda o: o.mean(lambda x: max(1.5 - o.levels[x], 0)),
        {"demand": 1.5},
    ),
    "u_function": Question("u_function", lambda o: o.mean(lambda x: Z ** o.levels[x])),
    "count_generating_function": Question(
        "count_generating_function",
        lambda o: o.mean(lambda x: Z ** np.count_nonzero(x)),
        {"variables": {1: "z"}},
    ),
    "explain": Question("explain", lambda o: 1 - o.risk(), LEVEL),
    "chance_of_cuts": Question(
        "chance_of_cuts",
        lambda o: o.mean(lambda x: sum(below(x, cut) for cut in o.cuts()) >= 2),
        LEVEL | {"k": 2},
    ),
    "likeliest_cut_sets": Question("likeliest_cut_sets", cut_sets),
    "bounds": Question("bounds", min_max, LEVEL | {"method": "min-max"}),
    "inclusion_exclusion_sums": Question(
        "inclusion_exclusion_sums",
        lambda o: o.mean(lambda x: sum(below(path, x) for path in o.paths())),
        LEVEL | {"order": 1},
    ),
    "interval_bounds": Question("interval_bounds", stays_up, LEVEL | {"t": TIME}, False, first=1),
    "birnbaum": importance("birnbaum", lambda o: o.each(lambda q, worst, best: worst - best)),
    "structural": importance("structural", structural),
    "criticality": importance("criticality", lambda o: o.each(lambda q, worst, best: 1 - best / q)),
    "risk_achievement": importance(
        "risk-achievement", lambda o: o.each(lambda q, worst, best: worst / q)
    ),
    "risk_reduction": importance(
        "risk-reduction", lambda o: o.each(lambda q, worst, best: divided(q, best))
    ),
    "fussell_vesely": importance("fussell-vesely", fussell_vesely),
    "barlow_wu": importance("barlow-wu", barlow_wu),
    "barlow_proschan": importance("barlow-proschan", barlow_proschan, False),
    "gradient": Question(
        "gradient",
        lambda o: [o.risk(i, a) - o.risk(i, a + 1) for i in range(3) for a in range(o.best)],
        LEVEL,
    ),
    "diagnosis": Question(
        "diagnosis",
        lambda o: [
            o.mean(lambda x, i=i, a=a: x[i] == a and not o.works(x)) / o.risk()
            for i in range(3)
            for a in range(o.best + 1)
        ],
        LEVEL,
    ),
    "frequency": Question("frequency", lambda o: sum(o.meaning.intensities(o.works, TIME)), LEVEL),
    "hazard": Question(
        "hazard", lambda o: sum(o.meaning.intensities(o.works, TIME)) / (1 - o.risk()), LEVEL
    ),
    "mean_stay": Question(
        "mean_down_time",
        lambda o: divided(o.mean(lambda x: not o.works(x), NEVER), sum(o.steady())),
        LEVEL,
        False,
    ),
    "survival": Question(
        "survival", lambda o: o.meaning.survival(o.works, TIME), LEVEL | {"t": TIME}, False
    ),
    "mean_time": Question("mean_time", lambda o: moment(o, 0), LEVEL, False),
    "failure_by": Question(
        "failure_by", lambda o: 1 - o.meaning.survival(o.works, TIME), LEVEL | {"t": TIME}, False
    ),
    "density": Question("density", density, LEVEL),
    "time_variance": Question(
        "time_variance", lambda o: 2 * moment(o, 1) - moment(o, 0) ** 2, LEVEL, False
    ),
    "average_availability": Question(
        "average_unavailability",
        lambda o: (
            over_time(lambda t: o.mean(lambda x: not o.works(x), t), (0, 0.5, 1, 1.25)) / 1.25
        ),
        LEVEL | {"t": 1.25},
        False,
    ),
    "life": Question(
        "life", lambda o: o.meaning.life(o.works, 0.25), LEVEL | {"failed": 0.25}, False
    ),
}
