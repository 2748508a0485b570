"""Systems: structures whose levels are a chain of ideals."""

from .analysis.classes import Classification
from .families.barlow_wu import barlow_wu
from .families.binary_levels import from_levels
from .families.blocks import at_least, parallel, series
from .families.consecutive import consecutive
from .families.k_out_of_n import equivalent_k, k_out_of_n
from .families.path_vectors import from_cuts, from_paths
from .families.performance import best, bottleneck, combine, total, unit
from .families.rules import from_rule
from .families.state_sums import state_sum
from .families.tables import from_function, from_table
from .families.windows import lattice, within
from .networks.connectivity import network
from .networks.flows import flow_network
from .networks.graphs import Network
from .system import System
from .trees.fault_trees import FaultTree, fault_tree

__all__ = [
    "Classification",
    "FaultTree",
    "Network",
    "System",
    "at_least",
    "barlow_wu",
    "best",
    "bottleneck",
    "combine",
    "consecutive",
    "equivalent_k",
    "fault_tree",
    "flow_network",
    "from_cuts",
    "from_function",
    "from_levels",
    "from_paths",
    "from_rule",
    "from_table",
    "k_out_of_n",
    "lattice",
    "network",
    "parallel",
    "series",
    "state_sum",
    "total",
    "unit",
    "within",
]
