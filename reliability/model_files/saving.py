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
from ...algebra.typesetting.notation import digits
from ...systems.reading.input_files import MAX_FILE_BYTES, FilePath
from ...systems.structures.structure import Structure
from ..laws.law import Law
from ..rings.expressions import unparse
from ..rings.rows import Entry, read_entry, same, shown

FORMAT = 1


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
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    return value if isinstance(value, str | int) else _entry(value)


def _toml_key(key: str) -> str:
    return tomli_w.dumps({key: 0})[: -len(" = 0\n")]


def _toml(document: dict[str, Any]) -> str:
    """As tomli-w writes it, but with each row of numbers on one line."""

    def value(item: Any) -> str:
        if isinstance(item, dict):
            return (
                "{"
                + ", ".join(f"{_toml_key(key)} = {value(each)}" for key, each in item.items())
                + "}"
            )
        if type(item) is int:
            return str(item)
        if not isinstance(item, list):
            return tomli_w.dumps({"k": item})[len("k = ") : -1]
        return f"[{', '.join(map(value, item))}]"

    def line(key: str, item: Any) -> str:
        written = value(item)
        if len(written) > 80 and isinstance(item, list) and isinstance(item[0], list | dict):
            written = "[\n" + "".join(f"    {value(each)},\n" for each in item) + "]"
        elif len(written) > 80 and isinstance(item, dict):
            return "".join(line(f"{key}.{_toml_key(name)}", each) for name, each in item.items())
        return f"{key} = {written}\n"

    return "".join(
        f"\n[{key}]\n" + "".join(line(_toml_key(name), each) for name, each in item.items())
        if isinstance(item, dict)
        else line(key, item)
        for key, item in sorted(document.items(), key=lambda pair: isinstance(pair[1], dict))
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


def save(
    path: FilePath,
    structure: Structure,
    names: tuple[str, ...],
    law: Law | None,
    title: str,
    more: dict[str, Any],
) -> None:
    """`more` has any further keys for the top of the file."""
    suffix = Path(path).suffix.lower() if isinstance(path, str | os.PathLike) else ""
    if suffix not in (".toml", ".json"):
        raise InputError(f"a model is saved to a .toml or .json file, not {brief(path)}")
    document: dict[str, Any] = {"format": FORMAT, **({"title": title} if title else {})}
    named = {} if names == default_names(len(names)) else {"names": names}
    document["system"] = _plain(structure.arguments(names) | named)
    if law is not None:
        document["components"] = _plain(law.saved())
        document |= _plain(law.saved_beside() | more)
    as_json = suffix == ".json"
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
