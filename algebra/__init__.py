"""Monomial ideals, stored as diagrams of slices."""

from typing import TYPE_CHECKING

from .ideal import MonomialIdeal as MonomialIdeal
from .ideals.factored import Factored as Factored
from .resolutions.betti import BettiNumbers as BettiNumbers
from .resolutions.mayer_vietoris import (
    MayerVietorisNode as MayerVietorisNode,
    MayerVietorisTree as MayerVietorisTree,
)
from .support.budget import limits as limits
from .support.errors import (
    InputError as InputError,
    InputWarning as InputWarning,
    LimitError as LimitError,
)

if not TYPE_CHECKING:
    __all__ = sorted(name for name, item in globals().items() if callable(item))
