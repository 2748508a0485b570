"""Run relideal and every installed peer side by side, and print a Markdown table. Linux only."""

import argparse
import math
import statistics
import sys
from pathlib import Path

import earlier
from measure import Measurement, measure
from solvers import SOLVERS
from workloads import Workload, all_workloads

_ONCE_IS_ENOUGH = 10  # Seconds.
_HARD = 0.2  # Below this, starting SCRAM is most of its time.


def _agree(ours: list[float], theirs: list[float], peer: str) -> bool:
    if all(isinstance(value, int) for value in ours):
        return ours == theirs
    # SCRAM prints six digits, and a peer's state probabilities are differences.
    relative, absolute = (1e-5, 0) if peer == "scram" else (1e-9, 1e-12)
    return all(
        math.isclose(a, b, rel_tol=relative, abs_tol=absolute)
        for a, b in zip(ours, theirs, strict=True)
    )


def _runs(workload: Workload, repeats: int, patience: float) -> dict[str, list[Measurement | str]]:
    """The tools take turns, so that a slow spell of the machine hits all alike."""
    arguments = workload.arguments()
    peers = ("earlier",) if earlier.is_unpacked() else workload.peers
    runs = {name: [] for name in ("relideal", *peers) if SOLVERS[name].installed()}
    for _ in range(repeats):
        for name, done in runs.items():
            if not done or (
                isinstance(done[-1], Measurement) and done[-1].seconds < _ONCE_IS_ENOUGH
            ):
                wait = max(patience, 60) if name == "relideal" else patience
                done.append(measure(SOLVERS[name], workload.task, arguments, wait))
    return runs


def _median(runs: list[Measurement]) -> Measurement:
    seconds = statistics.median(run.seconds for run in runs)
    return Measurement(seconds, max(run.megabytes for run in runs), runs[0].answer)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="run the workloads that have all these words")
    parser.add_argument("--without", nargs="*", default=[], help="but none with one of these")
    parser.add_argument("--aralia", type=Path, help="a folder with the Aralia fault trees")
    parser.add_argument("--plant", type=Path, help="an Open-PSA file, whose trees are cut out")
    parser.add_argument("--kdl", type=Path, help="Kdl.graphml, of the Topology Zoo")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--patience", type=float, default=40, help="seconds to wait for a peer")
    parser.add_argument("--against", metavar="COMMIT", help="take that commit as the only peer")
    options = parser.parse_args()
    with earlier.unpacked(options.against):
        return _compare(options)


def _compare(options: argparse.Namespace) -> int:
    print("| Task | Input | Seconds | MB | Best peer | Seconds | MB | Peer ÷ ours |")
    print("| --- | --- | --: | --: | --- | --: | --: | --: |")
    faults, tree_ratios = [], []
    for workload in all_workloads(options.aralia, options.plant, options.kdl):
        label = f"{workload.task} {workload.name}"
        if not all(x in label for x in options.only) or any(x in label for x in options.without):
            continue
        runs = _runs(workload, options.repeats, options.patience)
        done = {name: _median(each) for name, each in runs.items() if not isinstance(each[-1], str)}
        ours = done.pop("relideal", None)
        if ours is None:
            faults.append(f"{workload.name}: relideal {runs['relideal'][-1]}")
            continue
        faults += [
            f"{workload.name}: {name} disagrees"
            for name, each in done.items()
            if not _agree(ours.answer, each.answer, name)
        ]
        cells = [workload.task, workload.name, f"{ours.seconds:.3g}", f"{ours.megabytes:.0f}"]
        if done:
            name, best = min(done.items(), key=lambda pair: pair[1].seconds)
            ratio = best.seconds / ours.seconds
            cells += [name, f"{best.seconds:.3g}", f"{best.megabytes:.0f}", f"{ratio:.3g}"]
            if workload.task == "fault_tree" and best.seconds > _HARD:
                tree_ratios.append(ratio)
        else:
            reasons = [f"{name} {each[-1]}" for name, each in runs.items() if name != "relideal"]
            cells += [", ".join(reasons) or "none", "", "", ""]
        print(f"| {' | '.join(cells)} |", flush=True)
    if tree_ratios:
        mean = statistics.geometric_mean(tree_ratios)
        print(
            f"\nTrees that take the peer over {_HARD} s, geometric mean of peer ÷ ours: {mean:.3g}"
        )
    print("\n" + ("\n".join(faults) or "Every answer that a peer reached agrees with ours."))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
