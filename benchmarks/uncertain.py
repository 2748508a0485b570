"""Time the samples of a fault tree beside SCRAM's, and the exact moments of 200 components."""

import argparse
import re
import subprocess
import tempfile
import time
import warnings
from pathlib import Path

import relideal as r


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def tree(path, folder):
    """Each event gets a lognormal law with its own mean, and the error factor 3."""
    deviate = r'<lognormal-deviate>\g<0><float value="3"/><float value="0.95"/></lognormal-deviate>'
    uncertain = Path(folder, path.name)
    uncertain.write_text(re.sub(r'<float value="[^"]*"/>', deviate, path.read_text()))

    def ours():
        found = r.load(uncertain, exact=False).uncertainty(quantity="unreliability", samples=10_000)
        return found.mean, found.quantile(0.95)

    line = [
        "scram",
        "--bdd",
        "-l",
        "1",
        "--uncertainty",
        "true",
        "--num-trials",
        "10000",
        uncertain,
    ]
    (mean, _), seconds = timed(ours)
    report, slower = timed(lambda: subprocess.check_output(line, text=True))
    other = float(re.search('<mean value="(.*?)"', report)[1])
    print(f"{path.stem}: {seconds:.3g} s, mean {mean:.4g}; SCRAM {slower:.3g} s, mean {other:.4g}")


def pairs():
    names = [f"p{i}" for i in range(200)]
    system = r.series([r.parallel(names[i : i + 2]) for i in range(0, 200, 2)])
    found, seconds = timed(
        lambda: r.Model(system, r.tails(names)).uncertainty(dict.fromkeys(names, r.beta(9, 1)))
    )
    seconds += timed(lambda: found.variance)[1]
    print(
        f"200 components: exact mean and variance {seconds:.3g} s; samples "
        f"{timed(lambda: found.quantile(0.05))[1]:.3g} s"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "trees", type=Path, nargs="*", help="Open-PSA files with plain probabilities"
    )
    warnings.simplefilter("ignore")
    r.Model(r.series("a"), "p").uncertainty({"p": r.beta(1, 1)}).table()  # Its imports.
    with tempfile.TemporaryDirectory() as folder:
        for path in parser.parse_args().trees:
            tree(path, folder)
    pairs()


if __name__ == "__main__":
    main()
