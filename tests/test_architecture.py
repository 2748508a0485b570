import ast
import importlib.util
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

from relideal import algebra, reliability, systems


def imported_packages(package):
    found = set()
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        spec = importlib.util.find_spec(module.name)
        for node in ast.walk(ast.parse(Path(spec.origin).read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                home = importlib.util.resolve_name(
                    "." * node.level + (node.module or ""), spec.parent
                )
                found.update(f"{home}.{alias.name}" for alias in node.names)
            elif isinstance(node, ast.Import):
                found.update(alias.name for alias in node.names)
    return {name.split(".")[1] for name in found if name.startswith("relideal.")}


@pytest.mark.parametrize(
    ("package", "allowed"),
    [
        (algebra, {"algebra"}),
        (systems, {"algebra", "systems"}),
        (reliability, {"algebra", "systems", "reliability"}),
    ],
)
def test_imports_run_one_way(package, allowed):
    assert imported_packages(package) == allowed


def test_no_extra_is_imported_until_it_is_used():
    script = "import sys; from relideal.reliability import *; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "sympy" in loaded
    assert not {"matplotlib", "pandas", "openpyxl", "dask", "IPython"} & set(loaded)
