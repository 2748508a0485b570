"""The `relideal` command. This file imports nothing heavy, so `--help` answers at once."""

import argparse
import gc
import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.machinery import ExtensionFileLoader, PathFinder
from typing import Any, NoReturn

_TABLE_FORMATS = ("text", "markdown", "latex", "csv")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> NoReturn:
        from importlib.metadata import version

        # To import the kernel would bring sympy with it.
        folder = os.path.join(os.path.dirname(__file__), "..", "..", "algebra", "diagrams")
        found = PathFinder.find_spec("kernel", [folder])
        compiled = found is not None and isinstance(found.loader, ExtensionFileLoader)
        kernel = "compiled" if compiled else "plain Python"
        print(f"relideal {version('relideal')} ({kernel} kernel)")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="relideal",
        description="Exact reliability of multi-state systems, from monomial ideals.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, formats: Sequence[str] = ()) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        add = sub.add_argument
        if name == "ask":
            add("question", metavar="QUESTION", help="a method of Model, such as survival or life")
        add("model", nargs="+", metavar="MODEL", help="a TOML or JSON model, or Open-PSA XML files")
        repeated: dict[str, Any] = {"action": "append", "default": []}
        add(
            "--set",
            metavar="NAME=VALUE",
            help="give a value to a symbol, or to a fault tree's parameter or event",
            **repeated,
        )
        add(
            "--given",
            dest="held",
            metavar="NAME=STATE",
            help="hold a component in a state; 0 is failed",
            **repeated,
        )
        when = sub.add_mutually_exclusive_group().add_argument
        when("--at", metavar="T", help="the instant at which to look at laws in time")
        when("--steady-state", action="store_true", help="look at them in the long run")
        add("--floats", action="store_true", help="compute in floats, not exactly")
        output = sub.add_mutually_exclusive_group().add_argument
        if name != "explain":
            output("--json", action="store_true", help="print JSON, with values as exact strings")
        if formats:
            output("--format", choices=formats, default="text", help="what to print")
        if "csv" in formats:
            add("--digits", type=int, metavar="N", help="print decimals with N significant digits")
        tree = sub.add_argument_group("fault trees").add_argument
        tree("--top", metavar="GATE", help="the top event, if there are several")
        tree("--mission-time", metavar="T", help="the mission time of exponential events")
        limit = sub.add_argument_group("limits").add_argument
        limit("--max-megabytes", type=int, metavar="N", help="memory for one computation (2000)")
        limit("--max-items", type=int, metavar="N", help="the longest list (1000000)")
        limit("--max-terms", type=int, metavar="N", help="the longest formula (100000)")
        return sub

    def level(sub: argparse.ArgumentParser, note: str = "needed if there are several") -> None:
        sub.add_argument("--level", type=int, metavar="J", help=f"the system's level; {note}")

    command(
        "check",
        "what was read: the system, each component's law, and what was skipped",
        _TABLE_FORMATS,
    )
    solve = command("solve", "the state distribution and the reliabilities", _TABLE_FORMATS)
    solve.add_argument(
        "--mean-time", action="store_true", help="the mean time at each level instead"
    )
    solve.add_argument(
        "--uncertainty",
        action="store_true",
        help="the mean, spread and quantiles under the model's laws instead",
    )
    solve.add_argument(
        "--demand",
        action="append",
        metavar="D[=WEIGHT]",
        help="also how well a demand is met; repeat it, with weights, for one that varies",
    )
    ideal = command(
        "ideal",
        "a level's generators, numerator, paths and cuts",
        ("text", "macaulay2", "singular"),
    )
    level(ideal)
    bounds = command("bounds", "every bound beside the exact value", _TABLE_FORMATS)
    level(bounds, "by default all")
    bounds.add_argument("--order", type=int, default=2, metavar="K", help="where to truncate (2)")
    importance = command("importance", "how much each component matters", _TABLE_FORMATS)
    level(importance, "by default all")
    importance.add_argument(
        "--measure",
        action="append",
        help="birnbaum (the default), barlow-wu, structural, criticality, fussell-vesely, "
        "risk-achievement, risk-reduction or barlow-proschan; may be repeated",
    )
    level(command("explain", "the worked derivation of a level", _TABLE_FORMATS[:3]))
    cuts = command("cuts", "a fault tree's minimal cut sets, counted by order")
    cuts.add_argument("--max-order", type=int, metavar="K", help="also list those up to order K")
    cuts.add_argument("--likeliest", type=int, metavar="N", help="list the N likeliest")
    cuts.add_argument("--cutoff", metavar="P", help="list those with a probability of P or more")
    command(
        "design", "the best design, for the file's [design] table", _TABLE_FORMATS
    ).add_argument(
        "--trade-off", metavar="RESOURCE", help="every design that is best for what it uses of this"
    )
    command("ask", "any other answer that a model has in Python", _TABLE_FORMATS).add_argument(
        "--with",
        dest="given",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="an argument of the method; write a list as a,b or a..b, and a mapping as a:x,b:y",
    )
    return parser


@contextmanager
def _lasting_objects() -> Iterator[None]:
    """Looking for garbage in what sympy imports would take a fifth of a short run."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextmanager
def _warnings_as_lines(kind: type[Warning]) -> Iterator[None]:
    def show(message: Warning | str, *_: object, **__: object) -> None:
        print(f"relideal: warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", kind)
        warnings.showwarning = show
        yield


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Not every console has φ.
    try:
        with _lasting_objects():
            from ...algebra import InputError, InputWarning
            from .reports import report

        try:
            with _warnings_as_lines(InputWarning):
                print(report(options), flush=True)
        except InputError as error:
            print(f"relideal: {error}", file=sys.stderr)
            return 1
    except MemoryError:
        print("relideal: the machine ran out of memory; lower --max-megabytes", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("relideal: stopped", file=sys.stderr)
        return 130
    except BrokenPipeError:  # As under `| head`. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return 0
