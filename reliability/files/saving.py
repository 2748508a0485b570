"""Writing a model to a file that reads back equal."""

import json
import os
import secrets
import shutil
from fractions import Fraction
from pathlib import Path
from typing import Any

import tomli_w

from ...algebra.ideals.monomials import default_names
from ...algebra.support.errors import InputError, LimitError, brief
from ...algebra.support.notation import digits
from ...systems import Network, System
from ...systems.networks.graphs import distinct_names
from ...systems.reading.input_files import MAX_FILE_BYTES
from ..laws.independent import Independent
from ..laws.intervals import OverInterval
from ..laws.joint_laws import JointTable
from ..laws.law import Law
from ..laws.markov_chains import Markov
from ..rings.expressions import unparse
from ..rings.rows import Entry, Row, read_entry, same, shown, total
from .slices import written_level

FORMAT = 1
_LISTED_NODES, _LISTED_PATHS = 5000, 500


def _entry(entry: Entry) -> Any:
    if isinstance(entry, Fraction):
        if entry.denominator == 1 and abs(entry) < 2**53:
            return int(entry)
        if abs(entry) < 2**53 and Fraction(repr(float(entry))) == entry:
            return float(entry)
        written = f"{digits(entry.numerator)}/{digits(entry.denominator)}"
    else:
        written = unparse(entry)
    if not same(read_entry(written, "a value to be saved"), entry):
        raise InputError(f"{shown(entry)} cannot be written in a model file")
    return written


def _plain(value: Any) -> Any:
    """Nested rows of entries, as lists of what a file can hold."""
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return value if isinstance(value, str | int) else _entry(value)


def _graph(system: Network) -> dict[str, Any]:
    graph = system._graph
    label = dict(zip(graph.nodes, distinct_names(map(str, graph.nodes)), strict=True))
    edges, terminals = (
        [[label[e[0]], label[e[1]]] for e in graph.edges],
        [label[t] for t in system.terminals],
    )
    joined = {node for edge in edges for node in edge}
    isolated = [node for node in label.values() if node not in joined]
    keys = {"directed": graph.directed, "edges": edges, **({"nodes": isolated} if isolated else {})}
    if system.demands:
        return {**keys, "source": terminals[0], "sink": terminals[1]}
    return {**keys, "terminals": terminals if len(terminals) > 1 else terminals * 2}


def _system(system: System) -> dict[str, Any]:
    if system._recipe is not None:
        keys = {key: _plain(value) for key, value in system._recipe.items()}
        keys |= _graph(system) if isinstance(system, Network) else {}
    else:
        ideals, keys = system._ideals, {"type": "paths", "max_states": list(system.max_states)}
        small = (
            sum(ideal._diagram.size for ideal in ideals) * len(system.names) <= 100 * _LISTED_NODES
        )
        if small and sum(ideal.generator_count() for ideal in ideals) <= _LISTED_PATHS:
            keys["levels"] = [_plain(ideal.generators()) for ideal in ideals]
        else:
            keys |= {"type": "slices", "levels": [written_level(i._diagram) for i in ideals]}
    unnamed = system.names == default_names(len(system.names)) and type(system) is System
    return keys if unnamed else {**keys, "names": list(system.names)}


def _components(law: Law) -> dict[str, Any]:
    declared = {"associated": True} if law.associated else {}
    if isinstance(law, Independent):
        alike = len(set(law.distinct_rows())) == 1
        return {"iid": _plain(law.rows[0])} if alike else {"probabilities": _plain(law.rows)}
    if isinstance(law, Markov):
        matrices = law.matrices[0] if len(set(law.matrices)) == 1 else law.matrices
        return {"markov": _plain(matrices), "start": _plain(law.start), **declared}
    if isinstance(law, JointTable):
        pairs = zip(law.vectors.tolist(), law.masses, strict=True)
        return {"joint": [{"states": v, "probability": _entry(p)} for v, p in pairs], **declared}
    if isinstance(law, OverInterval):

        def sums(row: Row, above: bool) -> Any:
            return _plain([total(row[a:] if above else row[:a]) for a in range(1, len(row))])

        return {
            "availabilities": [sums(row, True) for row in law.worst.rows],
            "unavailabilities": [sums(row, False) for row in law.best.rows],
        }
    raise InputError("a joint law given as a function cannot be saved: give it as a table")


def _toml(document: dict[str, Any]) -> str:
    """As tomli-w writes it, but with each row of numbers on one line."""

    def value(item: Any) -> str:
        if isinstance(item, dict):
            return "{" + ", ".join(f"{key} = {value(each)}" for key, each in item.items()) + "}"
        if not isinstance(item, list):
            return tomli_w.dumps({"k": item})[len("k = ") : -1]
        return f"[{', '.join(map(value, item))}]"

    def line(key: str, item: Any) -> str:
        written = value(item)
        if len(written) > 80 and isinstance(item, list) and isinstance(item[0], list | dict):
            written = "[\n" + "".join(f"    {value(each)},\n" for each in item) + "]"
        return f"{key} = {written}\n"

    return "".join(
        f"\n[{key}]\n" + "".join(line(*pair) for pair in item.items())
        if isinstance(item, dict)
        else line(key, item)
        for key, item in document.items()
    )


def write_whole(path: Path, data: bytes) -> None:
    """Write beside the file and then swap, so that a failure leaves the old one."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        try:
            with temporary.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            os.replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def save(path: Any, system: System, law: Law | None, title: str) -> None:
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in (
        ".toml",
        ".json",
    ):
        raise InputError(f"a model is saved to a .toml or .json file, not {brief(path)}")
    document: dict[str, Any] = {"format": FORMAT, **({"title": title} if title else {})}
    document["system"] = _system(system)
    if law is not None:
        document["components"] = _components(law)
    as_json = Path(path).suffix.lower() == ".json"
    try:
        data = (
            json.dumps(document, ensure_ascii=False) + "\n" if as_json else _toml(document)
        ).encode()
    except UnicodeEncodeError as error:
        raise InputError(f"{path}: a name cannot be written as UTF-8: {error.reason}") from None
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(
            f"{path}: the file would be over {MAX_FILE_BYTES // 10**6} MB, too large to load"
        )
    write_whole(Path(path), data)
