"""How time and memory grow with each family's size, and its largest case within a minute."""

import argparse
import random
from typing import Any, NamedTuple

import earlier
from measure import Measurement, measure
from solvers import Earlier, Relideal
from workloads import reliable_rows

_MEGABYTES, _MINUTE = 8000, 60


class Sizes(NamedTuple):
    meaning: str
    usual: int | None
    larger: list[int]
    """The sizes to try for the largest case."""


FAMILIES = {
    "binary": Sizes("n/2-out-of-n", 1000, [1_000_000]),
    "three_levels": Sizes("k-out-of-n, k = (0.6, 0.5, 0.4)·n", 40, [100_000, 1_000_000]),
    "line": Sizes("consecutive, k = (6, ..., 1)", 1000, [300_000, 1_000_000]),
    "chain": Sizes("the same, with Markov components", 1000, [100_000, 200_000, 300_000, 500_000]),
    "weighted": Sizes("state sum, 3 states, weights 1..10", 100, [15_000, 20_000, 30_000]),
    "blocks": Sizes("n parallel pairs in series", 1000, [200_000, 500_000]),
    "paths": Sizes(
        "n paths of 3 near neighbours, from a list", 200, [20_000, 50_000, 100_000, 200_000]
    ),
    "tree": Sizes("fault tree, n 2-of-3 gates that share events", 300, [100_000, 200_000, 300_000]),
    "strip": Sizes("network, 6 × n grid", 50, [6000, 10_000, 15_000]),
    "square": Sizes("network, n × n grid", None, [12, 13, 14]),
    "flow_strip": Sizes("flow, 3 × n grid, capacities 0, 1, 2", 20, [10_000, 20_000, 30_000]),
    "flow_square": Sizes("flow, n × n grid, capacities 0, 1, 2", None, [5, 6, 7]),
}


class Growth(Relideal):
    def _system(self, family: str, n: int) -> Any:
        s, draw = self.systems, random.Random(n)
        match family:
            case "binary":
                return s.k_out_of_n(n // 2, n)
            case "three_levels":
                return s.k_out_of_n([6 * n // 10, n // 2, 4 * n // 10], n)
            case "line" | "chain":
                return s.consecutive([6, 5, 4, 3, 2, 1], n)
            case "weighted":
                return s.state_sum(5 * n, n, 2, [draw.randint(1, 10) for _ in range(n)])
            case "blocks":
                return s.series([s.parallel(f"a{i}", f"b{i}") for i in range(n)])
            case "paths":
                return s.barlow_wu([draw.sample(range(i + 1, i + 9), 3) for i in range(n)])
            case "tree":
                votes = [{"atleast": 2, "of": [f"e{i + d}" for d in range(3)]} for i in range(n)]
                return s.fault_tree({"top": {"or": votes}})
        import networkx as nx

        height = n if family.endswith("square") else 3 if family == "flow_strip" else 6
        graph, ends = nx.grid_2d_graph(height, n), [(0, 0), (height - 1, n - 1)]
        if family.startswith("flow"):
            return s.flow_network(graph, *ends, capacities=[0, 1, 2])
        return s.network(graph, ends)

    def solve(self, family: str, n: int) -> list[float]:
        """From the arguments to the distribution in floats."""
        from relideal.reliability import iid, limits, markov

        with limits(megabytes=_MEGABYTES):
            system = self._system(family, n)
            states = system.max_states[0] + 1
            law = (
                markov(reliable_rows(states, states), 0)
                if family == "chain"
                else iid(reliable_rows(1, states)[0])
            )
            return list(self.model(system, law, exact=False).distribution())


class EarlierGrowth(Growth, Earlier):
    pass


def _cells(n: int, found: Measurement | str) -> str:
    if isinstance(found, str):
        return f"{n:,} | {found} | "
    return f"{n:,} | {found.seconds:.3g} | {found.megabytes:.0f}"


def _largest(family: str) -> str:
    best = "none | | "
    for n in FAMILIES[family].larger:
        found = measure(Growth, "solve", (family, n), _MINUTE)
        if isinstance(found, str):
            return f"{best} | {n:,}: {found}"
        best = _cells(n, found)
    return f"{best} | not tried"


def _usual(family: str) -> str:
    """At the usual size and at ten times that, and then the same for an earlier commit."""
    usual = FAMILIES[family].usual
    solvers = (Growth, EarlierGrowth) if earlier.is_unpacked() else (Growth,)
    cases = [(solver, n) for solver in solvers for n in (usual, 10 * usual)]
    return " | ".join(_cells(n, measure(each, "solve", (family, n), 600)) for each, n in cases)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--largest", action="store_true", help="look for the largest cases")
    parser.add_argument("--against", metavar="COMMIT", help="add the same columns for that commit")
    options = parser.parse_args()
    columns = ["n", "Seconds", "MB"]
    columns += ["Next n"] if options.largest else columns * (3 if options.against else 1)
    print(f"| Family | {' | '.join(columns)} |\n| --- |{' --: |' * len(columns)}")
    with earlier.unpacked(options.against):
        for family in options.families:
            if options.largest or FAMILIES[family].usual:
                cells = _largest(family) if options.largest else _usual(family)
                print(f"| {FAMILIES[family].meaning} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
