"""Systems: structures whose levels are a chain of ideals."""

from typing import TYPE_CHECKING

from .analysis.classes import Classification as Classification
from .families.barlow_wu import barlow_wu as barlow_wu
from .families.binary_levels import from_levels as from_levels
from .families.blocks import (
    at_least as at_least,
    copies as copies,
    parallel as parallel,
    series as series,
)
from .families.catalogue import coherent_systems as coherent_systems
from .families.consecutive import consecutive as consecutive
from .families.k_out_of_n import equivalent_k as equivalent_k, k_out_of_n as k_out_of_n
from .families.path_vectors import from_cuts as from_cuts, from_paths as from_paths
from .families.performance import (
    best as best,
    bottleneck as bottleneck,
    combine as combine,
    total as total,
    unit as unit,
)
from .families.rules import from_rule as from_rule
from .families.state_sums import state_sum as state_sum
from .families.tables import from_function as from_function, from_table as from_table
from .families.windows import lattice as lattice, within as within
from .networks.connectivity import network as network
from .networks.flows import flow_network as flow_network
from .networks.graphs import Network as Network
from .system import System as System
from .trees.fault_trees import FaultTree as FaultTree, fault_tree as fault_tree

if not TYPE_CHECKING:
    __all__ = sorted(name for name, item in globals().items() if callable(item))
