"""Every example in the README, the docs and the notebooks runs, and prints what it shows."""

import ast
import doctest
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
from IPython.core.formatters import DisplayFormatter
from matplotlib import pyplot

from relideal.reliability import load
from relideal.reliability.command import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    return [
        pytest.param(found, id=page.stem)
        for page in PAGES
        if (found := re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    ]


@pytest.fixture(autouse=True)
def _beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("found", blocks("pycon"))
def test_python(found):
    text = "".join(found).replace("\n\n", "\n<BLANKLINE>\n")
    test = doctest.DocTestParser().get_doctest(text, {}, "page", None, 0)
    assert doctest.DocTestRunner().run(test).failed == 0


@pytest.mark.parametrize("found", blocks("console"))
def test_commands(found, capsys):
    for command in re.split(r"^\$ relideal ", "".join(found), flags=re.MULTILINE)[1:]:
        line, _, shown = command.partition("\n")
        assert (main(shlex.split(line)), capsys.readouterr().out) == (0, shown)


@pytest.mark.parametrize("found", blocks("toml"))
def test_model_files(found):
    for text in found:
        Path("model.toml").write_text(text, encoding="utf-8")
        assert sum(load("model.toml").distribution()) == 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for name, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        assert (page.parent / name).is_file()
        if anchor:
            text = (page.parent / name).read_text("utf-8")
            assert f"#-{anchor}\n" in text.lower().replace(" ", "-")


def as_compared(texts):
    """A float's last digits vary with the machine."""
    return [re.sub(r"(\.\d{9})\d+", r"\1", text) for text in texts]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebooks(path, monkeypatch):
    """In this process: a kernel for each would take longer to start than its cells to run."""
    monkeypatch.syspath_prepend(path.parent)
    monkeypatch.chdir(path.parent)
    names, saved, found = {}, [], []
    for cell in json.loads(path.read_text("utf-8"))["cells"]:
        if cell["cell_type"] != "code":
            continue
        results = (each for each in cell["outputs"] if each["output_type"] == "execute_result")
        saved += ["".join(each["data"]["text/plain"]) for each in results]
        source = "".join(cell["source"])
        *first, last = ast.parse(source).body
        if not isinstance(last, ast.Expr) or source.rstrip().endswith(";"):
            first, last = [*first, last], ast.parse("None").body[0]
        exec(compile(ast.Module(first, []), path.name, "exec"), names)  # noqa: S102
        value = eval(compile(ast.Expression(last.value), path.name, "eval"), names)  # noqa: S307
        if value is not None:
            found.append(DisplayFormatter().format(value)[0]["text/plain"])
    pyplot.close("all")
    assert as_compared(found) == as_compared(saved) != []
