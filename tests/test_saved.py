"""A file that a release saved opens whole."""

import json
from pathlib import Path

import pytest
from saved_models import answers, models

from relideal import load
from relideal.reliability.model_files.system_keys import FAMILIES
from relideal.reliability.processes.spellings import LAWS

SAVED = Path(__file__).with_name("saved")
FOLDER, MODELS = SAVED / "72a43fe", models()
ANSWERS = json.loads((FOLDER / "answers.txt").read_text("utf-8"))


@pytest.mark.parametrize("suffix", ["json", "toml"])
@pytest.mark.parametrize("name", ANSWERS)
def test_a_saved_file_gives_the_same_model_and_the_same_answers(name, suffix):
    model, then = load(FOLDER / f"{name}.{suffix}"), ANSWERS[name]
    assert model == MODELS[name]
    assert answers(model) == then | {"distribution": pytest.approx(then["distribution"], rel=1e-9)}


def test_every_type_and_law_that_save_writes_has_a_file():
    written = "".join(path.read_text("utf-8") for path in SAVED.rglob("*.json"))
    only_typed = {"table", "blocks", "levels", "performance", "path-sets", "cut-sets"}
    assert {kind for kind in FAMILIES if f'"type": "{kind}"' not in written} == only_typed
    not_released = {"share", "proof_tested", "periodic_test", "aged"}
    assert {law for law in LAWS if f'"law": "{law}"' not in written} == not_released
