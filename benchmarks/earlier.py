"""An earlier commit of relideal, to run beside the present one."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_VARIABLE = "RELIDEAL_EARLIER"  # Each measurement has a process of its own, which inherits it.


@contextmanager
def unpacked(commit: str | None) -> Iterator[None]:
    with tempfile.TemporaryDirectory() as folder:
        if commit:
            command = ["git", "-C", str(Path(__file__).parents[1]), "archive", commit]
            with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(command))) as archive:
                archive.extractall(Path(folder, "source"), filter="data")
            # Installed, so that its kernel is compiled as ours is.
            install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target"]
            subprocess.run([*install, folder, Path(folder, "source")], check=True)
            os.environ[_VARIABLE] = folder
        yield


def is_unpacked() -> bool:
    return _VARIABLE in os.environ


def use() -> None:
    """From here on, this process imports the earlier commit."""
    assert "relideal" not in sys.modules
    sys.path.insert(0, os.environ[_VARIABLE])
