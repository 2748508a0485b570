"""Monomial ideals, stored as diagrams of slices."""

from .budget import limits
from .errors import InputError, LimitError
from .factored import Factored
from .ideal import MonomialIdeal

__all__ = ["Factored", "InputError", "LimitError", "MonomialIdeal", "limits"]
