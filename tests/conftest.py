import json

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from relideal import load

matplotlib.use("agg")
matplotlib.rcParams["figure.max_open_warning"] = 0

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Random systems repeat their parts, and fall apart, on purpose."""
    slips = "no path leads", "no node can fail", "even with every part", ".* stands twice"
    for item in items:
        if getattr(item.function, "is_hypothesis_test", False):
            item.add_marker(pytest.mark.filterwarnings(*(f"ignore:{slip}" for slip in slips)))


@pytest.fixture
def with_file(tmp_path):
    """Loads a model whose system or components name the file that is written beside it."""

    def loaded(name, content, system, components):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        (tmp_path / "m.json").write_text(json.dumps({"system": system, "components": components}))
        return load(tmp_path / "m.json")

    return loaded
