"""Ideals and probabilities, turned into answers."""

import ast
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..algebra import (
        InputError as InputError,
        InputWarning as InputWarning,
        LimitError as LimitError,
        limits as limits,
    )
    from .components.binding import Components as Components
    from .components.calls import (
        attribute as attribute,
        failures as failures,
        iid as iid,
        joint as joint,
        markov as markov,
        over_interval as over_interval,
        state_symbols as state_symbols,
        tail_symbols as tail_symbols,
        tails as tails,
    )
    from .design.allocation import allocate as allocate, trade_off as trade_off
    from .design.assignment import assign as assign
    from .design.designs import Design as Design
    from .design.options import Option as Option, option as option
    from .display.board import Derivation as Derivation
    from .display.formulas import latex as latex
    from .display.tables import Table as Table
    from .formulas.comparisons import Comparison as Comparison, compare as compare
    from .formulas.families import (
        Family as Family,
        Recurrence as Recurrence,
        consecutive_family as consecutive_family,
        k_out_of_n_family as k_out_of_n_family,
    )
    from .formulas.forms import (
        elementary_form as elementary_form,
        reliability_polynomial as reliability_polynomial,
    )
    from .formulas.rule_families import rule_family as rule_family
    from .formulas.strips import strip_family as strip_family
    from .loading import load as load
    from .measures.results import (
        Bounds as Bounds,
        Distribution as Distribution,
        Importance as Importance,
        IntervalBounds as IntervalBounds,
    )
    from .model import Model as Model
    from .plots.block_plots import plot_blocks as plot_blocks
    from .plots.capacity_plots import plot_capacity as plot_capacity
    from .plots.design_plots import plot_order as plot_order, plot_trade_off as plot_trade_off
    from .plots.diagram_plots import plot_diagram as plot_diagram
    from .plots.fault_tree_plots import plot_fault_tree as plot_fault_tree
    from .plots.ideal_plots import plot_staircase as plot_staircase, plot_tree as plot_tree
    from .plots.lattice_plots import plot_lattice as plot_lattice
    from .plots.network_plots import plot_network as plot_network
    from .plots.probability_plots import (
        plot_distribution as plot_distribution,
        plot_importance as plot_importance,
        plot_reliability as plot_reliability,
        plot_truncations as plot_truncations,
    )
    from .plots.process_plots import plot_process as plot_process
    from .plots.sliders import explore as explore
    from .plots.uncertainty_plots import plot_uncertainty as plot_uncertainty
    from .processes.component_laws import ComponentLaw as ComponentLaw
    from .processes.degrading import degrading as degrading
    from .processes.lifetimes import (
        gamma as gamma,
        lognormal as lognormal,
        uniform as uniform,
        weibull as weibull,
    )
    from .processes.proof_tests import proof_tested as proof_tested
    from .processes.repair import (
        exponential as exponential,
        repairable as repairable,
        transitions as transitions,
    )
    from .processes.standby import standby as standby
    from .proofs.invariance import invariant_assignment as invariant_assignment
    from .proofs.orders import (
        dominates as dominates,
        importance_order as importance_order,
        preserves_ifr as preserves_ifr,
    )
    from .proofs.verdicts import Verdict as Verdict
    from .rings.symbols import P as P, p as p
    from .studies.many_models import map_models as map_models
    from .studies.sweeps import Sweep as Sweep
    from .tables.table_files import read_table as read_table
    from .uncertainty.results import Uncertainty as Uncertainty
    from .uncertainty.symbol_laws import (
        SymbolLaw as SymbolLaw,
        beta as beta,
        dirichlet as dirichlet,
    )
else:
    # Those names load on first use, so that `relideal --help` does not wait for sympy.
    _HOMES = {
        alias.name: "." * node.level + node.module
        for node in ast.walk(ast.parse(Path(__file__).read_bytes()))
        if isinstance(node, ast.ImportFrom) and node.level
        for alias in node.names
    }
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals().setdefault(name, getattr(import_module(_HOMES[name], __name__), name))

    def __dir__() -> list[str]:
        return __all__
