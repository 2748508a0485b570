"""Time the search for the best design, beside RePyability, and as the number of places grows."""

import argparse
import json
import random
import time
import warnings
from itertools import pairwise
from pathlib import Path

import networkx as nx

import relideal as r


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def fyffe(types):
    from repyability import NonRepairableRBD
    from repyability.rbd.redundancy_allocation import ComponentOption
    from surpyval import FixedEventProbability

    names, limits = [f"s{i}" for i in range(len(types))], {"cost": 130, "weight": 191}

    def ours():
        each = ([r.option(p, cost=c, weight=w) for p, c, w in own] for own in types)
        options = dict(zip(names, each, strict=True))
        return float(r.allocate(r.series(names), options, limits=limits, most=8).reliability)

    def theirs():
        laws = dict.fromkeys(names, FixedEventProbability.from_params(0.1))
        diagram = NonRepairableRBD(list(pairwise(["in", *names, "out"])), laws)
        options = {
            name: [
                ComponentOption(k, p, {"cost": c, "weight": w}) for k, (p, c, w) in enumerate(own)
            ]
            for name, own in zip(names, types, strict=True)
        }
        return diagram.allocate_redundancy(options, budget=limits, max_units=8).reliability

    runs = [(timed(ours), timed(theirs)) for _ in range(3)]
    (found, seconds), (other, slower) = (
        sorted(x, key=lambda run: run[1])[1] for x in zip(*runs, strict=True)
    )
    assert abs(found - other) < 1e-9
    print(f"Fyffe: {seconds:.3g} s; RePyability {slower:.3g} s, or {slower / seconds:.0f} times")


def solved(system, names, chances, uses, limits):
    options = {
        name: [r.option(p, cost=uses[0][j][h], weight=uses[1][j][h]) for h, p in enumerate(own)]
        for j, (name, own) in enumerate(zip(names, chances, strict=True))
    }
    design = r.allocate(system, options, limits=dict(zip(("cost", "weight"), limits, strict=True)))
    return design, float(design.reliability)


def feng(data):
    def one(case):
        system = r.from_paths([set(path) for path in data["paths"][case["system"]]])
        names = [f"x{j + 1}" for j in range(len(case["reliability"]))]
        design, value = solved(system, names, case["reliability"], case["use"], case["limits"])
        return design.proven and abs(value - case["best"]) < 1e-11

    right, seconds = zip(
        *(timed(lambda case=case: one(case)) for case in data["instances"]), strict=True
    )
    print(
        f"Feng: {sum(right)} of {len(right)} proven in {sum(seconds):.3g} s; the slowest "
        f"{max(seconds):.2g} s"
    )


def growth(count, seed):
    """Two terminals across a ladder with so many edges; three types, with data like Feng's."""
    rng, ladder = random.Random(seed), list(nx.grid_2d_graph(count // 3 + 2, 2).edges)
    edges = sorted(ladder, key=max)[:count]
    system = r.network(edges, [(0, 0), max(map(max, edges))])
    chances = [[round(rng.uniform(0.6, 0.8), 2) for _ in range(3)] for _ in edges]
    uses = [[[round(rng.uniform(1.5, 4.3), 2) for _ in range(3)] for _ in edges] for _ in "cw"]
    (design, value), seconds = timed(
        lambda: solved(system, system.names, chances, uses, [3.5 * count] * 2)
    )
    state = "proven" if design.proven else f"not proven, at most {design.bound:.4f}"
    print(f"{count} places, seed {seed}: {seconds:.3g} s, {value:.4f}, {state}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--fyffe", type=Path, help="JSON with `types`: [chance, cost, weight] by stage"
    )
    parser.add_argument(
        "--feng", type=Path, help="JSON with the `paths` and `instances` of Feng et al."
    )
    parser.add_argument("--places", type=int, nargs="*", default=[20, 30, 40])
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    r.allocate(r.series("a"), {"a": [r.option(0.5)]}, most=1).table()  # Its imports.
    if options.fyffe:
        fyffe(json.loads(options.fyffe.read_text())["types"])
    if options.feng:
        feng(json.loads(options.feng.read_text()))
    for count in options.places:
        growth(count, 0)


if __name__ == "__main__":
    main()
