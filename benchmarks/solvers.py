"""Each tool's way from a workload's input to its answer, a list of numbers.

A solver is a class with a method a task. Creating one does its imports, off the clock. A
method may set `seconds`, to leave out the start-up of an algebra system.
"""

import importlib.util
import math
import operator
import re
import shutil
import subprocess
import tempfile
import time
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import earlier

Vectors = list[tuple[int, ...]]
Rows = list[list[float]]
Stages = list[list[tuple[list[int], list[float]]]]
_TINY = {"steady_state": ([[1.5, 2.5]] * 4,), "weibull_curve": ([[1.5, 2.5]] * 4, [1.0])}


def _run(command: list[str], given: str = "") -> str:
    return subprocess.run(command, input=given, capture_output=True, text=True, check=True).stdout


def _coefficients(of_quotient: dict[int, int]) -> list[int]:
    """Those of the ideal's numerator, from degree 1 up."""
    top = max(degree for degree, value in of_quotient.items() if value)
    return [-of_quotient.get(degree, 0) for degree in range(1, top + 1)]


def _signed_coefficients(polynomial: Any) -> list[int]:
    return sorted(int(term.as_coeff_Mul()[0]) for term in polynomial.args)


def _differences(reliabilities: list[float]) -> list[float]:
    levels = [1, *reliabilities, 0]
    return [levels[j] - levels[j + 1] for j in range(len(levels) - 1)]


def _ideal(generators: Vectors, variable: str) -> str:
    powers = ([f"{variable.format(i)}^{e}" for i, e in enumerate(g, 1) if e] for g in generators)
    return ",\n".join("*".join(each) for each in powers)


class Solver:
    needs = ""
    """A program on the path, or a Python package."""
    seconds: float | None = None

    def warm_up(self, task: str) -> None:
        """RePyability imports more of itself on first use, so each side runs a tiny case first."""
        if task in _TINY:
            getattr(self, task)(*_TINY[task])

    @classmethod
    def is_program(cls) -> bool:
        return importlib.util.find_spec(cls.needs) is None

    @classmethod
    def installed(cls) -> bool:
        return not cls.is_program() or bool(shutil.which(cls.needs))


class Relideal(Solver):
    needs = "relideal"

    def __init__(self) -> None:
        import numpy
        import sympy

        from relideal import algebra, reliability, systems

        self.ideal, self.systems, self.laws = algebra.MonomialIdeal, systems, reliability
        self.model, self.load, self.iid = reliability.Model, reliability.load, reliability.iid
        self.t, self.random = sympy.Symbol("t"), numpy.random.default_rng(0)

    def _polynomial(self, system: Any) -> list[int]:
        return _signed_coefficients(self.laws.reliability_polynomial(system))

    def network_polynomial(self, edges: list[tuple[int, int]], terminals: Any) -> list[int]:
        return self._polynomial(self.systems.network(edges, terminals))

    def tree_polynomial(self, path: str) -> list[int]:
        return self._polynomial(self.systems.fault_tree(path))

    def pairs_polynomial(self, n: int) -> list[int]:
        return self._polynomial(self._stages(2 * n))

    def model_polynomial(self, k: int, n: int) -> list[int]:
        model = self.model(self.systems.k_out_of_n(k, n), self.iid(["1 - p", "p"]))
        return _signed_coefficients(model.reliability())

    def _timed_formula(self, find: Any, values: dict[str, Any]) -> list[float]:
        """Its value at one point only checks it, and is off the clock."""
        start = time.perf_counter()
        formula = find()
        self.seconds = time.perf_counter() - start
        return [float(formula.subs(values))] if values else [1.0]

    def formula_in_n(self, family: str, k: Any, row: list[str]) -> list[float]:
        make, values = getattr(self.laws, family), {"n": 50, "p": Fraction(3, 4)}
        values = values if "p" in row else {}  # 72a43fe is too slow to evaluate a longer one.
        return self._timed_formula(lambda: make(k, self.iid(row)).formula(1), values)

    def far_value(self, k: int, n: int) -> list[float]:
        return [float(self.laws.consecutive_family(k, self.iid([0.1, 0.9])).formula().subs("n", n))]

    def generating_function(self, width: int) -> list[float]:
        section, law = list(pairwise(range(width))), self.iid(["1 - p", "p"])
        return self._timed_formula(
            lambda: self.laws.strip_family(section, "all", law).generating_function(), {}
        )

    def fussell_vesely(self, edges: list[tuple[int, int]], rows: Rows) -> list[float]:
        model = self.model(self.systems.network(edges, [0, edges[-1][1]]), rows, exact=False)
        return list(model.importance(1, "fussell-vesely").values())

    def short_cut_sets(self, path: str, order: int) -> list[int]:
        return [len(self.systems.fault_tree(path).cut_sets(order))]

    def multigraded(self, generators: Vectors) -> list[int]:
        return [len(self.ideal(generators).hilbert_terms())]

    def graded(self, generators: Vectors) -> list[int]:
        terms = self.ideal(generators).hilbert_numerator(self.t).as_coefficients_dict()
        return _coefficients({int(x.as_base_exp()[1]): -int(c) for x, c in terms.items()})

    def betti(self, generators: Vectors) -> list[int]:
        betti = self.ideal(generators).betti_numbers()
        totals = [0] * len(betti.totals())
        for (i, _), rank in betti.items():  # Every multidegree, not only the table.
            totals[i] += rank
        return totals

    def k_out_of_n(self, k: list[int], rows: Rows, exact: bool = False) -> list[float]:
        model = self.model(self.systems.k_out_of_n(k, len(rows)), rows, exact=exact)
        return list(map(float, model.distribution()))

    def k_out_of_n_exact(self, k: list[int], rows: Rows) -> list[float]:
        return self.k_out_of_n(k, rows, exact=True)

    def alike(self, k: list[int], n: int, exact: bool = False) -> list[float]:
        row = [Fraction(1, len(k) + 1)] * (len(k) + 1)
        model = self.model(self.systems.k_out_of_n(k, n), self.iid(row), exact=exact)
        return list(map(float, model.distribution()))

    def alike_exact(self, k: list[int], n: int) -> list[float]:
        return self.alike(k, n, exact=True)

    def capacity_table(self, sizes: list[int], rows: Rows) -> list[float]:
        system = self.systems.state_sum(range(1, sum(sizes) + 1), len(sizes), weights=sizes)
        return list(map(float, self.model(system, rows).distribution()))

    def performance(self, stages: Stages) -> list[float]:
        make = self.systems
        totals = [
            make.total([make.unit(f"u{i}_{j}", scale) for j, (scale, _) in enumerate(stage)])
            for i, stage in enumerate(stages)
        ]
        system = make.bottleneck(totals) if len(totals) > 1 else totals[0]
        rows = [row for stage in stages for _, row in stage]
        return [self.model(system, rows, exact=False).expected_performance()]

    def strip(self, width: int, terminals: str, row: list[Any]) -> list[float]:
        ends = "all" if terminals == "all" else [0, width - 1]
        family = self.laws.strip_family(list(pairwise(range(width))), ends, self.iid(row))
        return [len(family.recurrence().coefficients)]

    def pairs_in_series(self, n: int) -> list[float]:
        system = self.systems.series([self.systems.parallel(f"a{i}", f"b{i}") for i in range(n)])
        return [self.model(system, self.iid([0.001, 0.999]), exact=False).reliability()]

    def consecutive(self, k: list[int], rows: Rows) -> list[float]:
        return list(
            self.model(self.systems.consecutive(k, len(rows)), rows, exact=False).distribution()
        )

    def network(self, edges: list[tuple[int, int]], rows: Rows) -> list[float]:
        system = self.systems.network(edges, [0, edges[-1][1]])
        return [self.model(system, rows, exact=False).reliability()]

    def all_terminal(self, edges: list[tuple[int, int]], rows: Rows) -> list[float]:
        return [self.model(self.systems.network(edges, "all"), rows, exact=False).reliability()]

    def _stages(self, count: int) -> Any:
        pairs = [self.systems.parallel(f"c{i}", f"c{i + 1}") for i in range(0, count, 2)]
        return self.systems.series(pairs)

    def steady_state(self, rates: Rows) -> list[float]:
        laws = [self.laws.repairable(*pair) for pair in rates]
        model = self.model(self._stages(len(laws)), laws, exact=False).steady_state()
        return [model.availability(), model.frequency()]

    def weibull_curve(self, lives: Rows, times: list[float]) -> list[float]:
        laws = [self.laws.weibull(scale=scale, shape=shape) for scale, shape in lives]
        return list(self.model(self._stages(len(laws)), laws).sweep(t=times).reliability())

    def fault_tree(self, path: str) -> list[float]:
        return [self.load(path, exact=False).unreliability()]

    def _sets(self, k: list[int], n: int, count: int) -> Any:
        return self.random.dirichlet([1] * (len(k) + 1), (count, n))

    def sweep(self, k: list[int], n: int, count: int) -> list[float]:
        sets = self._sets(k, n, count)
        start = time.perf_counter()
        found = self.model(self.systems.k_out_of_n(k, n)).sweep(sets).distribution()
        self.seconds = time.perf_counter() - start
        return list(found.mean(axis=0))


class Earlier(Relideal):
    """The commit that `--against` names."""

    @classmethod
    def installed(cls) -> bool:
        return earlier.is_unpacked()

    def __init__(self) -> None:
        earlier.use()
        super().__init__()


class Chain(Solver):
    """The chain of binomials, for alike components whose states are equally likely.

    From the top level down, it holds the law of the number of components still below.
    """

    needs = "numpy"

    def __init__(self) -> None:
        import numpy

        self.numpy = numpy

    def alike(self, k: list[int], n: int) -> list[float]:
        np = self.numpy
        counts = np.arange(n + 1)
        logs = np.array([math.lgamma(i + 1) for i in counts])
        joined = counts[:, None] - counts
        ways = np.where(joined >= 0, logs[:, None] - logs - logs[abs(joined)], -np.inf)
        below, found = (counts == n) * 1.0, []
        for level in range(len(k), 0, -1):
            joins = 1 / (level + 1)
            below = below @ np.exp(ways + joined * math.log(joins) + counts * math.log1p(-joins))
            found.append(below[: n - k[level - 1] + 1].sum())
            below[: n - k[level - 1] + 1] = 0
        return [below.sum(), *found[::-1]]

    def alike_exact(self, k: list[int], n: int) -> list[float]:
        below, found = {n: Fraction(1)}, []
        for level in range(len(k), 0, -1):
            joins = [Fraction(1, level + 1) ** i for i in range(n + 1)]
            stays = [Fraction(level, level + 1) ** i for i in range(n + 1)]
            after = [Fraction(0)] * (n + 1)
            for count, chance in below.items():
                for left in range(count + 1):
                    step = math.comb(count, left) * joins[count - left] * stays[left]
                    after[left] += chance * step
            found.append(sum(after[: n - k[level - 1] + 1]))
            below = {count: after[count] for count in range(n - k[level - 1] + 1, n + 1)}
        return list(map(float, [sum(below.values()), *found[::-1]]))


class Dicts(Solver):
    """The universal generating function, as a dict from each performance to its chance."""

    needs = "collections"

    @staticmethod
    def _joined(operation: Any, left: dict[int, float], right: Any) -> dict[int, float]:
        found = defaultdict(float)
        for b, q in right:
            for a, p in left.items():
                found[operation(a, b)] += p * q
        return found

    def performance(self, stages: Stages) -> list[float]:
        whole = None
        for stage in stages:
            total = {0: 1.0}
            for scale, row in stage:
                total = self._joined(operator.add, total, zip(scale, row, strict=True))
            whole = self._joined(min, whole, total.items()) if whole else total
        return [sum(value * chance for value, chance in whole.items())]


class Loop(Relideal):
    """relideal itself, one model at a time on a system that is built once."""

    def sweep(self, k: list[int], n: int, count: int) -> list[float]:
        sets = self._sets(k, n, count)
        start = time.perf_counter()
        system = self.systems.k_out_of_n(k, n)
        found = [self.model(system, rows, exact=False).distribution() for rows in sets]
        self.seconds = time.perf_counter() - start
        return [sum(column) / count for column in zip(*found, strict=True)]


class Frobby(Solver):
    needs = "frobby"

    def _hilbert(self, generators: Vectors, *options: str) -> str:
        lines = [
            f"{len(generators)} {len(generators[0])}",
            *(" ".join(map(str, g)) for g in generators),
        ]
        start = time.perf_counter()
        output = _run(
            ["frobby", "hilbert", "-iformat", "4ti2", "-minimal", *options], "\n".join(lines)
        )
        self.seconds = time.perf_counter() - start
        return output

    def multigraded(self, generators: Vectors) -> list[int]:
        # Its default algorithm is the faster one, but for few generators in many variables.
        algorithm = ["-algorithm", "slice"] * (len(generators) < len(generators[0]))
        return [int(self._hilbert(generators, "-oformat", "count", *algorithm)) - 1]

    def graded(self, generators: Vectors) -> list[int]:
        lines = self._hilbert(generators, "-univariate", "-oformat", "4ti2").splitlines()[1:-1]
        return _coefficients({int(degree): int(value) for value, degree in map(str.split, lines)})


class Singular(Solver):
    needs = "Singular"

    def graded(self, generators: Vectors) -> list[int]:
        script = f"""
            system("--ticks-per-sec", 1000000);
            ring R = 0, (x(1..{len(generators[0])})), dp;
            ideal I = {_ideal(generators, "x({})")};
            attrib(I, "isSB", 1);
            int start = rtimer; def h = hilb(I, 1); rtimer - start; h; quit;
        """
        ticks, *values = map(int, re.findall(r"-?\d+", _run(["Singular", "-q"], script)))
        self.seconds = ticks / 1e6
        return _coefficients(dict(enumerate(values)))


class Macaulay2(Solver):
    """Over a prime field, where its resolutions are four times faster than over QQ."""

    needs = "M2"

    def _timed(self, generators: Vectors, work: str, shown: str) -> list[int]:
        script = f"""
            R = ZZ/32003[x_1..x_{len(generators[0])}];
            I = monomialIdeal({_ideal(generators, "x_{}")});
            timed = elapsedTiming {work};
            print round(1e6 * timed#0); print toString({shown});
        """
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "work.m2").write_text(script)
            output = _run(["M2", "--script", f"{folder}/work.m2"])
        ticks, *values = map(int, re.findall(r"-?\d+", output))
        self.seconds = ticks / 1e6
        return values

    def graded(self, generators: Vectors) -> list[int]:
        values = self._timed(generators, "poincare I", "listForm timed#1")
        return _coefficients(dict(zip(values[::2], values[1::2], strict=True)))

    def betti(self, generators: Vectors) -> list[int]:
        return self._timed(
            generators, "res I", "apply(length timed#1, i -> rank (timed#1)_(i + 1))"
        )


class Relibmss(Solver):
    needs = "relibmss"

    def __init__(self) -> None:
        import relibmss

        self.library = relibmss

    def k_out_of_n(self, k: list[int], rows: Rows) -> list[float]:
        """A BDD in which x ≥ l is b_1 and ... and b_l."""
        bdd, chances, reached = self.library.BDD(), {}, [[] for _ in k]
        for i, row in enumerate(rows):
            bits = [bdd.defvar(f"b{i}_{a}") for a in range(len(k), 0, -1)][::-1]
            for a in range(1, len(k) + 1):
                chances[f"b{i}_{a}"] = sum(row[a:]) / sum(row[a - 1 :])
                reached[a - 1].append(bits[0] if a == 1 else reached[a - 2][-1] & bits[a - 1])
        levels, level = [], None
        for needed, parts in reversed(list(zip(k, reached, strict=True))):
            own = bdd.kofn(needed, parts[::-1])
            level = own if level is None else level | own
            levels.append(level.prob(chances))
        return _differences(levels[::-1])

    k_out_of_n_exact = k_out_of_n  # It has floats only.

    def consecutive(self, k: list[int], rows: Rows) -> list[float]:
        """An MDD a level, built with ifelse from the runs below that level."""
        mdd = self.library.MDD()
        variables = [mdd.defvar(f"x{i}", len(k) + 1) for i in range(len(rows))]
        chances = {f"x{i}": row for i, row in enumerate(rows)}
        levels, level = [], None
        for state in range(len(k), 0, -1):
            good, failed = [mdd.const(1)] * k[state - 1], mdd.const(0)
            for variable in variables:
                short = variable < state
                good = [short.ifelse(after, good[0]) for after in [*good[1:], failed]]
            nested = k[state - 1] >= max(k[state:], default=0)
            level = good[0] if nested else mdd.Max([level, good[0]])
            levels.append(level.prob(chances, [1]))
        return _differences(levels[::-1])


class Repyability(Solver):
    needs = "repyability"

    def __init__(self) -> None:
        import repyability
        import surpyval

        self.library, self.laws = repyability, surpyval

    @staticmethod
    def _stages(count: int) -> list[tuple[Any, Any]]:
        stages = [["in"], *([i, i + 1] for i in range(0, count, 2)), ["out"]]
        return [(a, b) for before, after in pairwise(stages) for a in before for b in after]

    def steady_state(self, rates: Rows) -> list[float]:
        def law(rate: float) -> Any:
            return self.laws.Exponential.from_params([rate])

        parts = {
            i: {"reliability": law(a), "repairability": law(b)} for i, (a, b) in enumerate(rates)
        }
        diagram = self.library.RepairableRBD(self._stages(len(rates)), parts)
        return [float(diagram.mean_availability()), float(diagram.system_failure_frequency())]

    def weibull_curve(self, lives: Rows, times: list[float]) -> list[float]:
        parts = {i: self.laws.Weibull.from_params(life) for i, life in enumerate(lives)}
        return list(self.library.NonRepairableRBD(self._stages(len(lives)), parts).sf(times))

    def network(self, edges: list[tuple[int, int]], rows: Rows) -> list[float]:
        links = {f"e{i}": (*edge, rows[i][0]) for i, edge in enumerate(edges)}
        return [float(self.library.Network(links, 0, edges[-1][1]).sf())]


class Scram(Solver):
    needs = "scram"

    def fault_tree(self, path: str) -> list[float]:
        report = _run(["scram", "--bdd", "--probability", "true", "-l", "1", path])
        return [float(ElementTree.fromstring(report).find(".//sum-of-products").get("probability"))]

    def short_cut_sets(self, path: str, order: int) -> list[int]:
        report = _run(["scram", "--zbdd", "-l", str(order), path])
        return [int(ElementTree.fromstring(report).find(".//sum-of-products").get("products"))]


_PEERS = (Loop, Chain, Dicts, Frobby, Singular, Macaulay2, Relibmss, Repyability, Scram)
SOLVERS = {solver.__name__.lower(): solver for solver in (Relideal, Earlier, *_PEERS)}
