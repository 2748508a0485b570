"""Ideals and probabilities, turned into answers."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..algebra import InputError, LimitError, limits
    from .comparisons import compare
    from .components import attribute, iid, joint, markov, over_interval, state_symbols, tails
    from .display.formulas import latex
    from .display.ideal_plots import plot_staircase, plot_tree
    from .display.network_plots import plot_network
    from .display.probability_plots import (
        plot_distribution,
        plot_importance,
        plot_reliability,
        plot_truncations,
    )
    from .display.tables import Table
    from .families import consecutive_family, k_out_of_n_family
    from .files.model_file import load
    from .files.probability_tables import read_table
    from .forms import elementary_form, reliability_polynomial
    from .lifetimes import degrading
    from .model import Model
    from .studies import map_models
    from .symbols import P, p

__all__ = [
    "InputError",
    "LimitError",
    "Model",
    "P",
    "Table",
    "attribute",
    "compare",
    "consecutive_family",
    "degrading",
    "elementary_form",
    "iid",
    "joint",
    "k_out_of_n_family",
    "latex",
    "limits",
    "load",
    "map_models",
    "markov",
    "over_interval",
    "p",
    "plot_distribution",
    "plot_importance",
    "plot_network",
    "plot_reliability",
    "plot_staircase",
    "plot_tree",
    "plot_truncations",
    "read_table",
    "reliability_polynomial",
    "state_symbols",
    "tails",
]

# Names load on first use, so that `relideal --help` does not wait for sympy.
_HOMES = {
    "..algebra": "InputError LimitError limits",
    ".components": "attribute iid joint markov over_interval state_symbols tails",
    ".display.formulas": "latex",
    ".display.probability_plots": "plot_distribution plot_importance plot_reliability "
    "plot_truncations",
    ".display.ideal_plots": "plot_staircase plot_tree",
    ".display.network_plots": "plot_network",
    ".display.tables": "Table",
    ".families": "consecutive_family k_out_of_n_family",
    ".files.model_file": "load",
    ".files.probability_tables": "read_table",
    ".comparisons": "compare",
    ".forms": "elementary_form reliability_polynomial",
    ".lifetimes": "degrading",
    ".model": "Model",
    ".studies": "map_models",
    ".symbols": "P p",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(import_module(home, __name__), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
