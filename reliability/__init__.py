"""Ideals and probabilities, turned into answers."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..algebra import InputError, LimitError, limits
    from .display.formulas import latex
    from .display.tables import Table
    from .files.probability_tables import read_table
    from .formulas.comparisons import compare
    from .formulas.families import consecutive_family, k_out_of_n_family
    from .formulas.forms import elementary_form, reliability_polynomial
    from .laws.components import attribute, iid, joint, markov, over_interval, state_symbols, tails
    from .laws.lifetimes import degrading
    from .loading import load
    from .model import Model
    from .plots.ideal_plots import plot_staircase, plot_tree
    from .plots.network_plots import plot_network
    from .plots.probability_plots import (
        plot_distribution,
        plot_importance,
        plot_reliability,
        plot_truncations,
    )
    from .rings.symbols import P, p
    from .studies.many_models import map_models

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
    ".laws.components": "attribute iid joint markov over_interval state_symbols tails",
    ".display.formulas": "latex",
    ".plots.probability_plots": "plot_distribution plot_importance plot_reliability "
    "plot_truncations",
    ".plots.ideal_plots": "plot_staircase plot_tree",
    ".plots.network_plots": "plot_network",
    ".display.tables": "Table",
    ".formulas.families": "consecutive_family k_out_of_n_family",
    ".loading": "load",
    ".files.probability_tables": "read_table",
    ".formulas.comparisons": "compare",
    ".formulas.forms": "elementary_form reliability_polynomial",
    ".laws.lifetimes": "degrading",
    ".model": "Model",
    ".studies.many_models": "map_models",
    ".rings.symbols": "P p",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(import_module(home, __name__), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
