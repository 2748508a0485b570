"""A program written against a release keeps working."""

import json
from pathlib import Path

import pytest
from released_interface import interface

RELEASES = sorted(Path(__file__).with_name("released").glob("*.json"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


def accepts_old_calls(old, new):
    """Whether every call that fitted the old parameters fits the new ones, with one meaning."""
    old_names = [name for name, _, _ in old]
    by_name = {name: (kind, default) for name, kind, default in new}
    in_order = [name for name, kind, _ in old if kind in POSITIONAL]
    if [name for name, _, _ in new][: len(in_order)] != in_order:
        return False
    for name, kind, default in old:
        if name not in by_name or by_name[name][0] != kind:
            return False
        if default is not None and by_name[name][1] != default:
            return False
    added = [(kind, default) for name, kind, default in new if name not in old_names]
    return all(default is not None or kind == "VAR_KEYWORD" for kind, default in added)


@pytest.mark.parametrize("path", RELEASES, ids=lambda path: path.stem)
def test_every_released_name_parameter_and_flag_is_still_there(path):
    released, today = json.loads(path.read_text()), interface()
    assert released["calls"].keys() - today["calls"].keys() == set()
    changed = [
        name
        for name, old in released["calls"].items()
        if old is not None and not accepts_old_calls(old, today["calls"][name] or [])
    ]
    assert changed == []
    for flag, old in released["flags"].items():
        assert today["flags"][flag]["default"] == old["default"]
        assert set(today["flags"][flag]["choices"]) >= set(old["choices"])


def test_the_comparison_notices_a_break():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    assert RELEASES
    assert accepts_old_calls([a], [a, b])
    assert not accepts_old_calls([a, b], [a])
    assert not accepts_old_calls([a, b], [b, a])
    assert not accepts_old_calls([b], [b, a])
    assert not accepts_old_calls([b], [["b", "POSITIONAL_OR_KEYWORD", "2"]])
    assert not accepts_old_calls([b], [["b", "KEYWORD_ONLY", "1"]])
