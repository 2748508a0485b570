"""TOML or JSON as nested tables with checked keys."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

from ...algebra.support.errors import InputError, LimitError, brief, inside, unknown
from ...systems.reading.input_files import FORMATS, MAX_DEPTH, read_bytes
from ..reading.encodings import decoded

_SUFFIXES = (".toml", ".json")
_LIKE_A_MODEL = re.compile(
    r"""\A\s*\{|^[ \t]*(\[\s*["']?system\b|["']?system["']?\s*[.=])""", re.MULTILINE
)


def _number(written: str) -> float | Decimal:
    """A float where its shortest form is what was written; a long decimal loses nothing."""
    if repr(value := float(written)) == written:
        return value
    try:
        return Decimal(written)
    except InvalidOperation:
        raise LimitError(f"the exponent of {brief(written)} is too large") from None


def _no_key_twice(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {brief(key)} is given twice")
    return table


def read_document(path: Path) -> Any:
    """A file with another suffix is read too, if it looks like a model."""
    suffix, data = path.suffix.lower(), read_bytes(path)
    try:
        with inside(path):
            text = decoded(data)
    except InputError:
        if suffix in _SUFFIXES:
            raise
        text = "?"
    if suffix not in _SUFFIXES and not _LIKE_A_MODEL.search(text):
        raise InputError(f"{path}: this is no model file. {FORMATS}")
    return _parsed(path, text, suffix == ".json" or (suffix != ".toml" and text.lstrip()[0] == "{"))


def _parsed(path: Path, text: str, is_json: bool) -> Any:
    too_deep = LimitError(f"lists and tables are nested over {MAX_DEPTH} deep")
    with inside(path):
        try:
            if is_json:
                document = json.loads(text, parse_float=_number, object_pairs_hook=_no_key_twice)
            elif any(
                line.count(".") > 2000 and "," not in line and '"' not in line
                for line in text.split("\n")
            ):
                raise too_deep  # A dotted key this long takes the parser quadratic time.
            else:
                document = tomllib.loads(text, parse_float=_number)
        except RecursionError:
            raise too_deep from None
        except InputError:
            raise
        except ValueError as error:
            cause = "a whole number has over 4,300 digits" if "4300" in str(error)[:30] else error
            raise InputError(
                f"this is not valid {'JSON' if is_json else 'TOML'}: {cause}"
            ) from None
        layer = [document]
        for _ in range(MAX_DEPTH):
            parts = (
                each.values() if isinstance(each, dict) else each
                for each in layer
                if isinstance(each, dict | list)
            )
            layer = [item for part in parts for item in part if isinstance(item, dict | list)]
        if layer:
            raise too_deep
    return document


def checked_table(given: Any, required: str = "", optional: str = "") -> dict[str, Any]:
    """A table with all the required keys, and no unknown one. Keys are split at spaces."""
    if not isinstance(given, Mapping):
        raise InputError(f"expected a table of keys, not {brief(given)}")
    known = f"{required} {optional}".split()
    for key in given:
        if key not in known:
            raise unknown("key", key, known)
    for key in required.split():
        if key not in given:
            raise InputError(f"the key {key!r} is missing")
    return dict(given)


def beside(folder: Path, name: Any) -> Path:
    """A file that a model names, relative to the model."""
    if not isinstance(name, str) or not name or "\0" in name:
        raise InputError(f"a file's name must be text, not {brief(name)}")
    path = folder / name
    return path if "\\" not in name or path.exists() else folder / name.replace("\\", "/")
