"""Monomial ideals, stored as diagrams of slices."""

from .betti import BettiNumbers
from .budget import limits
from .errors import InputError, LimitError
from .factored import Factored
from .ideal import MonomialIdeal
from .mayer_vietoris import MayerVietorisTree

__all__ = [
    "BettiNumbers",
    "Factored",
    "InputError",
    "LimitError",
    "MayerVietorisTree",
    "MonomialIdeal",
    "limits",
]
