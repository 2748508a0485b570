"""The ownership rules of docs/architecture.md."""

import ast
import graphlib
import importlib.metadata
import importlib.util
import inspect
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import relideal
from relideal import algebra, reliability, systems

PACKAGES = (algebra, systems, reliability)
# Each may import only those before it.
ORDER = [
    *(
        f"algebra.{x}"
        for x in ["typesetting", "support", "diagrams", "ideals", "resolutions", "ideal"]
    ),
    "algebra",
    *(f"systems.{x}" for x in ["structures", "analysis", "system", "families", "reading"]),
    *(f"systems.{x}" for x in ["networks", "trees"]),
    "systems",
    *(f"reliability.{x}" for x in ["rings", "display", "processes", "routes", "laws"]),
    *(f"reliability.{x}" for x in ["reading", "tables", "graphs", "open_psa", "components"]),
    *(
        f"reliability.{x}"
        for x in ["measures", "formulas", "studies", "uncertainty", "model_files"]
    ),
    *(f"reliability.{x}" for x in ["model", "design", "proofs", "loading", "plots", "command"]),
    "reliability",
]
SPECS = {
    name: importlib.util.find_spec(name)
    for package in PACKAGES
    for name in [
        package.__name__,
        *(found.name for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")),
    ]
}


def source(spec):
    """Of the compiled kernel too."""
    path = Path(spec.origin)
    return path.with_name(path.name.split(".")[0] + ".py").read_text("utf-8")


TREES = {name: ast.parse(source(spec)) for name, spec in SPECS.items()}


def imported(module):
    """The modules of ours that it imports anywhere: in functions and for types too."""
    found = set()
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            home = importlib.util.resolve_name(relative, SPECS[module].parent)
            found.update(
                f"{home}.{x.name}" if f"{home}.{x.name}" in SPECS else home for x in node.names
            )
        elif isinstance(node, ast.Import):
            found.update(alias.name for alias in node.names)
    return found & SPECS.keys()


def test_there_is_no_import_cycle():
    sorter = graphlib.TopologicalSorter({module: imported(module) for module in SPECS})
    assert len(list(sorter.static_order())) == len(SPECS) > 100


def test_each_folder_imports_only_those_before_it():
    def rank(module):
        return ORDER.index(".".join(module.split(".")[1:3]))

    assert [(a, b) for a in SPECS for b in imported(a) if rank(b) > rank(a)] == []


def foreign_members(tree):
    """The underscore names that a module uses, and does not define."""
    nodes = list(ast.walk(tree))
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    own |= {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)}
    own |= {
        x.attr
        for x in attributes
        if isinstance(x.ctx, ast.Store) and ast.unparse(x.value) == "self"
    }
    used = {node.attr for node in attributes}
    used |= {x.name for node in nodes if isinstance(node, ast.ImportFrom) for x in node.names}
    return {name for name in used - own if re.fullmatch("_.*[^_]", name)}


def test_no_module_uses_the_underscore_members_of_another():
    of_libraries = {
        "_replace",
        "_asdict",
        "_fields",
        "_from_args",
        "_print",
        "_prec",
        "_get_source",
    }
    found = {name: foreign_members(tree) - of_libraries for name, tree in TREES.items()}
    assert {name: members for name, members in found.items() if members} == {}
    assert foreign_members(ast.parse("from a import _b; c._d = self._e")) == {"_b", "_d", "_e"}


def test_nothing_asks_for_the_class_of_a_law():
    from relideal.reliability.laws.law import Law

    def family(kind):
        return {kind.__name__}.union(*map(family, kind.__subclasses__()))

    assert relideal.Model
    asked = {
        name.id
        for tree in TREES.values()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance"
        for name in ast.walk(node.args[1])
        if isinstance(name, ast.Name)
    }
    assert "Markov" in family(Law)
    assert asked & family(Law) == set()


def public_functions():
    for name in relideal.__all__:
        item = getattr(relideal, name)
        members = vars(item).items() if inspect.isclass(item) else [(name, item)]
        for key, member in members:
            function = member.fget if isinstance(member, property) else member
            if inspect.isfunction(function) and (key[0] != "_" or key == "__init__"):
                yield function


def test_public_signatures_have_real_types():
    def written(function):
        definition = (
            ast.parse("if 1:\n " + inspect.getsource(function).replace("\n", "\n ")).body[0].body[0]
        )
        return ast.unparse(definition.args) + " -> " + ast.unparse(definition.returns)

    functions = [
        f for f in public_functions() if inspect.unwrap(f).__code__.co_filename.endswith(".py")
    ]
    assert len(functions) > 130
    assert [f.__qualname__ for f in functions if re.search(r"\bAny\b", written(f))] == []


def test_the_classes_that_calls_return_are_exported():
    returned = " ".join(str(f.__annotations__.get("return")) for f in public_functions())
    ours = set(re.findall(r"relideal[\w.]*\.(\w+)", returned))
    assert "Sweep" in ours
    assert ours - set(relideal.__all__) == set()


def test_one_import_offers_every_name():
    for package in PACKAGES:
        for name in package.__all__:
            assert getattr(relideal, name) is getattr(package, name)
            assert name in dir(relideal)
    assert relideal.__version__ == importlib.metadata.version("relideal")
    with pytest.raises(AttributeError, match="'relideal' has no attribute 'modle'"):
        _ = relideal.modle


def loaded_by(script):
    script = f"import sys; {script}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", script], text=True).split())


def test_no_extra_is_imported_until_it_is_used():
    loaded = loaded_by("from relideal import *; Model")
    assert "sympy" in loaded
    assert not {"matplotlib", "pandas", "openpyxl", "dask", "IPython", "scipy"} & loaded


def test_the_command_starts_without_the_mathematics():
    assert not {"sympy", "numpy", "flint"} & loaded_by("import relideal.reliability.command")
