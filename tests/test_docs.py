"""Every example in the README, the docs and the notebooks runs, and prints what it shows."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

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
            assert (
                f"# {anchor.replace('-', ' ')}\n" in (page.parent / name).read_text("utf-8").lower()
            )


def results(notebook):
    """The exact results as text; a float's last digits vary with the machine."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    shown = (
        output.data["text/plain"] for output in outputs if output.output_type == "execute_result"
    )
    return [re.sub(r"(\.\d{9})\d+", r"\1", text) for text in shown]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebooks(path):
    notebook = nbformat.read(path, 4)
    saved = results(notebook)
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}).execute()
    assert results(notebook) == saved != []
