"""Reading a user's file, within the limits that all formats share."""

from os import PathLike
from pathlib import Path

from ...algebra.support.errors import InputError, LimitError, brief, shortened

MAX_FILE_BYTES = 64 * 10**6
MAX_DEPTH = 200
FORMATS = (
    "relideal loads models in TOML or JSON, and fault trees in Open-PSA XML (.xml). A model may "
    "name a graph in GraphML, GML or an edge list, and a table in CSV or xlsx, as read_table reads"
)
FilePath = str | PathLike[str]


def read_bytes(path: FilePath) -> bytes:
    """A whole file, if it is a regular one within the limit."""
    if not isinstance(path, str | PathLike):
        raise InputError(f"a file's path is needed, not {brief(path)}")
    try:
        if not Path(path).is_file():
            raise InputError(f"{path}: {'not a file' if Path(path).exists() else 'no such file'}")
        if Path(path).stat().st_size > MAX_FILE_BYTES:
            raise LimitError(f"{path}: the file is over {MAX_FILE_BYTES // 10**6} MB")
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{shortened(str(path), 200)}: {error.strerror}") from None
