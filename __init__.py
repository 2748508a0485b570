"""Exact and symbolic reliability of multi-state systems, from monomial ideals.

Every public name of `algebra`, `systems` and `reliability` is here too.

>>> import relideal
>>> relideal.Model(relideal.k_out_of_n(2, 3), relideal.iid([0.1, 0.9])).reliability()
243/250
"""

from importlib import import_module
from typing import TYPE_CHECKING

_PACKAGES = ("algebra", "systems", "reliability")

if TYPE_CHECKING:
    from . import algebra as algebra, reliability as reliability, systems as systems
    from .algebra import *  # noqa: F403
    from .reliability import *  # noqa: F403
    from .systems import *  # noqa: F403

    __version__: str
else:
    # Names load on first use, so that `relideal --help` does not wait for sympy.
    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("relideal")
        if name in _PACKAGES:
            return import_module(f"{__name__}.{name}")
        if name == "__all__":
            packages = map(__getattr__, _PACKAGES)
            return sorted({public for package in packages for public in package.__all__})
        if not name.startswith("_"):
            for package in map(__getattr__, _PACKAGES):
                if name in package.__all__:
                    return globals().setdefault(name, getattr(package, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), *_PACKAGES, "__version__"]
