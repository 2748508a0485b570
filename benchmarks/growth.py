"""How time and memory grow with each family's size, and its largest case within a minute."""

import argparse
import random
from typing import Any

from measure import Measurement, measure
from solvers import Relideal
from workloads import reliable_rows

_MEGABYTES, _MINUTE = 8000, 60

# family -> what its size n means, a usual n, and the sizes to try for the largest.
FAMILIES = {
    "binary": ("n/2-out-of-n", 1000, [30_000, 40_000, 50_000]),
    "three_levels": ("k-out-of-n, k = (0.6, 0.5, 0.4)·n", 40, [500, 600, 700]),
    "line": ("consecutive, k = (6, ..., 1)", 1000, [300_000, 1_000_000]),
    "chain": ("the same, with Markov components", 1000, [100_000, 200_000, 300_000, 500_000]),
    "weighted": ("state sum, 3 states, weights 1..10", 100, [6000, 10_000, 15_000]),
    "blocks": ("n parallel pairs in series", 1000, [50_000, 100_000, 200_000]),
    "paths": ("n paths of 3 near neighbours, from a list", 200, [10_000, 20_000, 30_000, 40_000]),
    "tree": ("fault tree, n 2-of-3 gates that share events", 300, [100_000, 200_000, 300_000]),
    "strip": ("network, 6 × n grid", 50, [6000, 10_000, 15_000]),
    "square": ("network, n × n grid", None, [12, 13, 14]),
    "flow_strip": ("flow, 3 × n grid, capacities 0, 1, 2", 20, [10_000, 20_000, 30_000]),
    "flow_square": ("flow, n × n grid, capacities 0, 1, 2", None, [5, 6, 7]),
}


class Growth(Relideal):
    def _system(self, family: str, n: int) -> Any:
        import networkx as nx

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
        height = n if family.endswith("square") else 3 if family == "flow_strip" else 6
        graph, ends = nx.grid_2d_graph(height, n), [(0, 0), (height - 1, n - 1)]
        if family.startswith("flow"):
            return s.flow_network(graph, *ends, capacities=[0, 1, 2])
        return s.network(graph, ends)

    def solve(self, family: str, n: int) -> int:
        """From the arguments to the distribution in floats; returns the number of nodes."""
        from relideal.reliability import iid, limits, markov

        with limits(megabytes=_MEGABYTES):
            system = self._system(family, n)
            states = system.max_states[0] + 1
            law = (
                markov(reliable_rows(states, states), 0)
                if family == "chain"
                else iid(reliable_rows(1, states)[0])
            )
            self.model(system, law, exact=False).distribution()
        return sum(ideal._diagram.size for ideal in system._ideals)


def _cells(n: int, found: Measurement) -> str:
    return f"{n:,} | {found.answer:,} | {found.seconds:.3g} | {found.megabytes:.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--largest", action="store_true", help="look for the largest cases")
    options = parser.parse_args()
    columns = " n | Nodes | Seconds | MB |"
    print(f"| Family |{columns}{' Next n |' if options.largest else columns}")
    print("| --- |" + " --: |" * 4 + (" --- |" if options.largest else " --: |" * 4))
    for family in options.families:
        meaning, usual, larger = FAMILIES[family]
        if options.largest:
            best, beyond = "none | | | ", "not tried"
            for n in larger:
                found = measure(Growth, "solve", (family, n), _MINUTE)
                if isinstance(found, str):
                    beyond = f"{n:,}: {found}"
                    break
                best = _cells(n, found)
            print(f"| {meaning} | {best} | {beyond} |", flush=True)
        elif usual:
            runs = [(n, measure(Growth, "solve", (family, n), 600)) for n in (usual, 10 * usual)]
            cells = (found if isinstance(found, str) else _cells(n, found) for n, found in runs)
            print(f"| {meaning} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
