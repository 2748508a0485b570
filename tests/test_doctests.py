"""The docstrings' examples, under the installed names."""

import doctest
import importlib
import inspect
import pkgutil

import pytest

from relideal import algebra, reliability, systems

PACKAGES = (algebra, systems, reliability)
PUBLIC = {name: getattr(package, name) for package in PACKAGES for name in package.__all__}
MODULES = ["relideal"] + [
    found.name
    for package in PACKAGES
    for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
]


@pytest.mark.parametrize("name", MODULES)
def test_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert doctest.testmod(importlib.import_module(name), extraglobs=PUBLIC).failed == 0


@pytest.mark.parametrize("name", PUBLIC)
def test_public_functions_have_an_example(name):
    item = PUBLIC[name]
    members = vars(item).items() if inspect.isclass(item) else [(name, item)]
    functions = {key: f for key, f in members if inspect.isfunction(f) and key[0] != "_"}
    assert item.__doc__
    assert [key for key, f in functions.items() if ">>>" not in (f.__doc__ or "")] == []
