"""Monomial ideals, stored as diagrams of slices."""

from .ideal import MonomialIdeal
from .ideals.factored import Factored
from .resolutions.betti import BettiNumbers
from .resolutions.mayer_vietoris import MayerVietorisNode, MayerVietorisTree
from .support.budget import limits
from .support.errors import InputError, InputWarning, LimitError

__all__ = [
    "BettiNumbers",
    "Factored",
    "InputError",
    "InputWarning",
    "LimitError",
    "MayerVietorisNode",
    "MayerVietorisTree",
    "MonomialIdeal",
    "limits",
]
