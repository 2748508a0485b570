"""Ideals and probabilities, turned into answers."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..algebra import InputError, InputWarning, LimitError, limits
    from .components.binding import Components
    from .components.calls import (
        attribute,
        iid,
        joint,
        markov,
        over_interval,
        state_symbols,
        tail_symbols,
        tails,
    )
    from .display.board import Derivation
    from .display.formulas import latex
    from .display.tables import Table
    from .formulas.comparisons import Comparison, compare
    from .formulas.families import Family, Recurrence, consecutive_family, k_out_of_n_family
    from .formulas.forms import elementary_form, reliability_polynomial
    from .formulas.rule_families import rule_family
    from .formulas.strips import strip_family
    from .loading import load
    from .measures.results import Bounds, Distribution, Importance, IntervalBounds
    from .model import Model
    from .plots.block_plots import plot_blocks
    from .plots.capacity_plots import plot_capacity
    from .plots.diagram_plots import plot_diagram
    from .plots.fault_tree_plots import plot_fault_tree
    from .plots.ideal_plots import plot_staircase, plot_tree
    from .plots.lattice_plots import plot_lattice
    from .plots.network_plots import plot_network
    from .plots.probability_plots import (
        plot_distribution,
        plot_importance,
        plot_reliability,
        plot_truncations,
    )
    from .plots.process_plots import plot_process
    from .plots.sliders import explore
    from .processes.degrading import degrading
    from .processes.lifetimes import gamma, lognormal, uniform, weibull
    from .processes.process import ComponentLaw
    from .processes.repair import exponential, repairable, transitions
    from .processes.standby import standby
    from .rings.symbols import P, p
    from .studies.many_models import map_models
    from .studies.sweeps import Sweep
    from .tables.table_files import read_table

__all__ = [
    "Bounds",
    "Comparison",
    "ComponentLaw",
    "Components",
    "Derivation",
    "Distribution",
    "Family",
    "Importance",
    "InputError",
    "InputWarning",
    "IntervalBounds",
    "LimitError",
    "Model",
    "P",
    "Recurrence",
    "Sweep",
    "Table",
    "attribute",
    "compare",
    "consecutive_family",
    "degrading",
    "elementary_form",
    "explore",
    "exponential",
    "gamma",
    "iid",
    "joint",
    "k_out_of_n_family",
    "latex",
    "limits",
    "load",
    "lognormal",
    "map_models",
    "markov",
    "over_interval",
    "p",
    "plot_blocks",
    "plot_capacity",
    "plot_diagram",
    "plot_distribution",
    "plot_fault_tree",
    "plot_importance",
    "plot_lattice",
    "plot_network",
    "plot_process",
    "plot_reliability",
    "plot_staircase",
    "plot_tree",
    "plot_truncations",
    "read_table",
    "reliability_polynomial",
    "repairable",
    "rule_family",
    "standby",
    "state_symbols",
    "strip_family",
    "tail_symbols",
    "tails",
    "transitions",
    "uniform",
    "weibull",
]

# Names load on first use, so that `relideal --help` does not wait for sympy.
_HOMES = {
    "..algebra": "InputError InputWarning LimitError limits",
    ".display.board": "Derivation",
    ".display.formulas": "latex",
    ".display.tables": "Table",
    ".tables.table_files": "read_table",
    ".formulas.comparisons": "Comparison compare",
    ".formulas.families": "Family Recurrence consecutive_family k_out_of_n_family",
    ".formulas.forms": "elementary_form reliability_polynomial",
    ".formulas.rule_families": "rule_family",
    ".formulas.strips": "strip_family",
    ".components.binding": "Components",
    ".components.calls": "attribute iid joint markov "
    "over_interval state_symbols tail_symbols tails",
    ".loading": "load",
    ".measures.results": "Bounds Distribution Importance IntervalBounds",
    ".model": "Model",
    ".plots.block_plots": "plot_blocks",
    ".plots.diagram_plots": "plot_diagram",
    ".plots.fault_tree_plots": "plot_fault_tree",
    ".plots.ideal_plots": "plot_staircase plot_tree",
    ".plots.network_plots": "plot_network",
    ".plots.probability_plots": "plot_distribution plot_importance plot_reliability "
    "plot_truncations",
    ".plots.capacity_plots": "plot_capacity",
    ".plots.lattice_plots": "plot_lattice",
    ".plots.process_plots": "plot_process",
    ".plots.sliders": "explore",
    ".processes.degrading": "degrading",
    ".processes.lifetimes": "gamma lognormal uniform weibull",
    ".processes.process": "ComponentLaw",
    ".processes.repair": "exponential repairable transitions",
    ".processes.standby": "standby",
    ".rings.symbols": "P p",
    ".studies.many_models": "map_models",
    ".studies.sweeps": "Sweep",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(import_module(home, __name__), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
