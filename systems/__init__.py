"""System structures, each turned into a chain of ideals."""

from .binary_levels import barlow_wu, from_levels
from .blocks import at_least, parallel, series
from .classes import Classification
from .counting import equivalent_k, k_out_of_n
from .fault_trees import FaultTree, fault_tree
from .flows import flow_network
from .graphs import Network
from .monotone import from_cuts, from_function, from_paths, from_table
from .networks import network
from .runs import consecutive
from .state_sums import state_sum
from .system import System

__all__ = [
    "Classification",
    "FaultTree",
    "Network",
    "System",
    "at_least",
    "barlow_wu",
    "consecutive",
    "equivalent_k",
    "fault_tree",
    "flow_network",
    "from_cuts",
    "from_function",
    "from_levels",
    "from_paths",
    "from_table",
    "k_out_of_n",
    "network",
    "parallel",
    "series",
    "state_sum",
]
