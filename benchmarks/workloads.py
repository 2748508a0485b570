"""The inputs of the comparison. Each is plain data, made before any clock starts."""

import json
import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from xml.etree import ElementTree

_SCRATCH = TemporaryDirectory()
# The IEEE Reliability Test System (1979): megawatts, number of units, forced outage rate.
_IEEE_UNITS = [(12, 5, 0.02), (20, 4, 0.1), (50, 6, 0.01), (76, 4, 0.02), (100, 3, 0.04)]
_IEEE_UNITS += [(155, 4, 0.04), (197, 3, 0.05), (350, 1, 0.08), (400, 2, 0.12)]


class Workload(NamedTuple):
    task: str
    """The name of a function in each solver's module."""
    name: str
    arguments: Callable[[], tuple[Any, ...]]
    peers: tuple[str, ...]


def rows(n: int, states: int) -> list[list[float]]:
    """Two-digit probabilities that differ from one component to the next."""
    draw = random.Random(n * states)
    cuts = ([0, *sorted(draw.sample(range(1, 100), states - 1)), 100] for _ in range(n))
    return [[(cut[a + 1] - cut[a]) / 100 for a in range(states)] for cut in cuts]


def reliable_rows(n: int, states: int) -> list[list[float]]:
    """Mostly at their best, so that a long line's probabilities stay within floats."""
    return [[*(p / 4 for p in row[:-1]), 0.75 + row[-1] / 4] for row in rows(n, states)]


def grid(size: int) -> list[tuple[int, int]]:
    cells = range(size * size)
    across = [(cell, cell + 1) for cell in cells if (cell + 1) % size]
    return sorted(across + [(cell, cell + size) for cell in cells[:-size]])


def _vectors(sets: Any, n: int) -> list[tuple[int, ...]]:
    return [tuple(int(i in chosen) for i in range(n)) for chosen in map(set, sets)]


def _grid_paths(size: int) -> list[tuple[int, ...]]:
    import networkx as nx

    edges = grid(size)
    paths = nx.all_simple_edge_paths(nx.Graph(edges), 0, size * size - 1)
    return _vectors(([edges.index(tuple(sorted(e))) for e in path] for path in paths), len(edges))


def generators(name: str) -> tuple[list[tuple[int, ...]]]:
    words = name.split()
    if words[0] == "grid":
        return (_grid_paths(int(words[1][0])),)
    if words[0] == "consecutive":
        k, n = int(words[1]), int(words[3])
        return (_vectors((range(i, i + k) for i in range(n - k + 1)), n),)
    if len(words) == 3:
        return (_vectors(combinations(range(int(words[2])), int(words[0])), int(words[2])),)
    stored = Path(__file__).with_name("ideals") / f"{name}.json"
    return (list(map(tuple, json.loads(stored.read_text()))),)


def _stages() -> list[list[tuple[list[int], list[float]]]]:
    draw, each = random.Random(0), iter(rows(200, 3))
    return [
        [([0, draw.randint(10, 40), draw.randint(50, 100)], next(each)) for _ in range(20)]
        for _ in range(10)
    ]


def _formulas(aralia: Path | None, kdl: Path | None) -> Iterator[Workload]:
    def alone(task: str, name: str, *arguments: Any) -> Workload:
        return Workload(task, name, lambda: arguments, ())

    for size in 10, 11:
        yield alone("network_polynomial", f"grid {size}x{size}", grid(size), [0, size**2 - 1])
    yield alone("network_polynomial", "K11, all terminals", [*combinations(range(11), 2)], "all")
    if kdl:
        yield alone("network_polynomial", "Kdl, all terminals", _edges_of(kdl), "all")
    if aralia:
        yield alone("tree_polynomial", "edfpa14o", str(aralia / "edfpa14o.xml"))
    yield alone("pairs_polynomial", "2,000 pairs in series", 2000)
    yield alone("model_polynomial", "1,000 of 2,000", 1000, 2000)
    yield alone("formula_in_n", "40 of n", "k_out_of_n_family", 40, ["1 - p", "p"])
    name = "consecutive [2, 3, 4], four symbols"
    yield alone("formula_in_n", name, "consecutive_family", [2, 3, 4], list("abcd"))
    yield alone("far_value", "consecutive 3 at n = 10,000", 3, 10_000)
    yield alone("generating_function", "strip of width 5, in p", 5)
    for terminals in "all", "two":
        yield alone("strip", f"width 3, {terminals} terminals", 3, terminals, ["1 - p", "p"])
        yield alone("strip", f"width 5, {terminals} terminals", 5, terminals, [0.1, 0.9])


def _edges_of(path: Path) -> list[tuple[int, int]]:
    import networkx as nx

    return [(int(u), int(v)) for u, v, *_ in nx.read_graphml(path).edges]


def _with_structure() -> Iterator[Workload]:
    falling = [min(500, 530 - 5 * j // 2) for j in range(1, 200)]
    yield Workload("alike", "n = 500, 200 states", lambda: (falling, 500), ("chain",))
    zuo_tian = [101 - k for k in range(10, 41, 5)]
    yield Workload("alike_exact", "Zuo and Tian", lambda: (zuo_tian, 100), ("chain",))
    units = [(size, q) for size, count, q in _IEEE_UNITS for _ in range(count)]
    plant = [size for size, _ in units], [[q, 1 - q] for _, q in units]
    yield Workload("capacity_table", "IEEE, 3,405 levels", lambda: plant, ())
    stations = [[([0, size], [q, 1 - q]) for size, q in units]]
    yield Workload("performance", "IEEE, 32 units", lambda: (stations,), ("dicts",))
    yield Workload("performance", "200 units in ten stages", lambda: (_stages(),), ("dicts",))
    yield Workload("pairs_in_series", "10,000 pairs", lambda: (10_000,), ())


def _in_time() -> Iterator[Workload]:
    draw, peers = random.Random(0), ("repyability",)
    rates = [[draw.uniform(1e-4, 1e-3), draw.uniform(0.05, 0.5)] for _ in range(200)]
    yield Workload("steady_state", "100 pairs in series", lambda: (rates,), peers)
    for count in (20, 200):
        lives = [[draw.uniform(5000, 20_000), draw.uniform(1, 3)] for _ in range(count)]
        curve = lives, [float(t) for t in range(1, 1001)]
        yield Workload("weibull_curve", f"{count // 2} pairs in series", lambda c=curve: c, peers)


def _written(root: ElementTree.Element, name: str) -> tuple[str]:
    path = Path(_SCRATCH.name) / f"{name}.xml"
    ElementTree.ElementTree(root).write(path)
    return (str(path),)


def _shuffled(path: Path) -> tuple[str]:
    """The same tree, with the inputs of its gates in another order."""
    root, draw = ElementTree.parse(path).getroot(), random.Random(path.stem)
    for gate in root.iter():
        if gate.tag in ("and", "or", "atleast"):
            gate[:] = draw.sample(list(gate), len(gate))
    return _written(root, path.stem)


def _cut_out(plant: ElementTree.Element, tree: ElementTree.Element) -> tuple[str]:
    """One fault tree of a plant, with its own basic events."""
    root, used = ElementTree.Element("opsa-mef"), {e.get("name") for e in tree.iter("basic-event")}
    gates = {gate.get("name"): gate for gate in tree.iter("define-gate")}
    under_top = ["TOP"]  # Two of the trees hold a gate that nothing uses.
    for name in under_top:
        inputs = dict.fromkeys(each.get("name").split(".")[-1] for each in gates[name].iter("gate"))
        under_top += [each for each in inputs if each not in under_top]
    ElementTree.SubElement(root, tree.tag, tree.attrib).extend(gates[name] for name in under_top)
    events = (each for each in plant.iter("define-basic-event") if each.get("name") in used)
    ElementTree.SubElement(root, "model-data").extend(events)
    return _written(root, tree.get("name"))


def _from_files(aralia: Path | None, plant: Path | None, kdl: Path | None) -> Iterator[Workload]:
    for path in sorted(aralia.glob("*.xml")) if aralia else ():
        yield Workload("fault_tree", f"aralia {path.stem}", lambda p=path: (str(p),), ("scram",))
        yield Workload("fault_tree", f"shuffled {path.stem}", partial(_shuffled, path), ("scram",))
    if aralia:
        tree = str(aralia / "cea9601.xml"), 3
        yield Workload("short_cut_sets", "cea9601, up to order 3", lambda: tree, ("scram",))
    if plant:
        root = ElementTree.parse(plant).getroot()
        for tree in root.iter("define-fault-tree"):
            name = f"plant {tree.get('name')}"
            yield Workload("fault_tree", name, partial(_cut_out, root, tree), ("scram",))
    if kdl:
        edges = _edges_of(kdl)
        yield Workload("all_terminal", "Kdl", lambda: (edges, reliable_rows(len(edges), 2)), ())


def all_workloads(aralia: Path | None, plant: Path | None, kdl: Path | None) -> Iterator[Workload]:
    yield from _formulas(aralia, kdl)
    yield from _with_structure()
    yield from _in_time()
    listable = ["8 of 16", "10 of 20", "consecutive 3 of 30", "grid 4x4"]
    listable += ["rand_10_4_100", "sqf_20_5_200"]
    for name in listable:
        yield Workload("multigraded", name, partial(generators, name), ("frobby",))
    for name in [*listable, "consecutive 3 of 100", "grid 5x5", "sqf_30_4_60"]:
        yield Workload(
            "graded", name, partial(generators, name), ("frobby", "singular", "macaulay2")
        )
    for name in ("6 of 12", "rand_10_4_100", "grid 4x4"):
        yield Workload("betti", name, partial(generators, name), ("macaulay2",))
    for task, k, n in (
        *(
            (task, k, 100)
            for task in ("k_out_of_n", "k_out_of_n_exact")
            for k in ([60, 50, 40], [40, 30, 20, 10])
        ),
        ("k_out_of_n", [500], 1000),
        ("consecutive", [6, 5, 4, 3, 2, 1], 1000),
        ("consecutive", [2, 4, 3, 5], 1000),
    ):
        make = reliable_rows if task == "consecutive" else rows
        yield Workload(
            task,
            f"k = {k}, n = {n}",
            lambda k=k, n=n, make=make: (k, make(n, len(k) + 1)),
            ("relibmss",),
        )
    for size in (8, 10, 11):
        edges = grid(size)
        yield Workload(
            "network",
            f"grid {size}x{size}",
            lambda e=edges: (e, reliable_rows(len(e), 2)),
            ("repyability",),
        )
    yield Workload("fussell_vesely", "grid 6x6", lambda: (grid(6), reliable_rows(60, 2)), ())
    for name, k, n in (
        ("k = [3, 2, 2], n = 3", [3, 2, 2], 3),
        ("k = [12, 10, 8], n = 20", [12, 10, 8], 20),
        ("k = [50], n = 100", [50], 100),
    ):
        yield Workload("sweep", name, lambda k=k, n=n: (k, n, 10_000), ("loop",))
    yield from _from_files(aralia, plant, kdl)
