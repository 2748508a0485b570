"""Text files as people save them, and TOML or JSON as nested tables with checked keys."""

import codecs
import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

from ...algebra.support.errors import InputError, LimitError, brief, unknown
from ...systems.reading.input_files import MAX_DEPTH, read_bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def _is_mostly_utf8(data: bytes) -> bool:
    """Windows-1252 would then read the file, but garble it."""
    wide = re.sub(r"[\x00-\x7f]+", "", data.decode(errors="replace"))
    return 2 * wide.count("\ufffd") < len(wide)


def read_text(path: Path) -> str:
    return decoded(read_bytes(path), path)


def decoded(data: bytes, path: Path) -> str:
    """UTF-8, UTF-16 or Windows-1252, with or without a mark, and with any line ends."""
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:200]:
        little = data[1:200:2].count(0) > data[:200:2].count(0)
        encodings = ["utf-16-le" if little else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _is_mostly_utf8(data):
                line = data.count(b"\n", 0, error.start) + 1
                raise InputError(
                    f"{path}, line {line}: a byte is not UTF-8, as the rest is"
                ) from None
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    raise InputError(f"{path}: this is not text in UTF-8, UTF-16 or Windows-1252")


@contextmanager
def inside(place: object) -> Iterator[None]:
    """Put a place before the message of any error in the user's input."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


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
    text, suffix = read_text(path), path.suffix.lower()
    is_json = suffix == ".json" or (suffix != ".toml" and text.lstrip().startswith("{"))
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
