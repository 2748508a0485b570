"""A distribution of scipy.stats as a lifetime, known by its methods: scipy is not imported."""

import sys
from collections.abc import Hashable
from fractions import Fraction
from typing import Any, Self

import numpy as np
import sympy

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError, inside
from ...algebra.support.polynomials import Expr
from ..rings.floats import Values, one_point
from ..rings.rows import Entry, Row, fraction_of_floats, shown, symbols_of
from .far_tails import CheckedTails
from .lifetimes import Lifetime
from .process import Time


def is_from_scipy(given: object) -> bool:
    """Frozen, or of the newer classes such as `stats.Uniform`."""
    kinds = ("sf", "dist"), ("ccdf", "support")
    return not isinstance(given, type) and any(
        all(hasattr(given, x) for x in each) for each in kinds
    )


class FromScipy(Lifetime):
    def __init__(self, law: Any) -> None:
        super().__init__({"scale": Fraction(1)})  # Of its own unit of time, in the model's.
        self._law, self._tails, self._is_frozen = law, CheckedTails(law), hasattr(law, "dist")
        self.kind = f"scipy.stats.{law.dist.name if self._is_frozen else type(law).__name__}"

    def fitted(self, best: int, what: str) -> Self:
        at_zero = self._law.cdf(0.0)
        if np.ndim(at_zero) or np.isnan(at_zero):
            raise InputError(f"{what}: {self!r} does not have one valid value for each parameter")
        return super().fitted(best, what)

    def require_closed_form(self) -> None:
        raise InputError(f"{self!r} has no closed form: use exact=False")

    def survival(self, t: Expr) -> Expr:
        raise InputError(f"{self!r} has no formula: set the time by subs(t=...) or sweep(t=...)")

    density = survival

    def row(self, time: Time) -> Row:
        if time is None or symbols_of(time) or self.symbols():
            return super().row(time)
        failed = fraction_of_floats(*self.float_row(one_point, time)[:, 0])
        return failed, 1 - failed

    def _beyond_floats(self, time: Time) -> list[Expr] | None:
        """Its chance of working and its density, from their logarithms."""
        logs = (
            None
            if time is None or symbols_of(time)
            else self._tails.far_logs(self._own_times(one_point, time)[0])
        )
        return (
            None
            if logs is None
            else [sympy.exp(sympy.Rational(each), evaluate=False) for each in logs]
        )

    def long_row(self, time: Time) -> Row | None:
        return (1 - found[0], found[0]) if (found := self._beyond_floats(time)) else None

    def long_intensities(self, time: Time) -> Row | None:
        return (found[1] / self.expressions()[0],) if (found := self._beyond_floats(time)) else None

    def _own_times(self, values: Values, time: Entry) -> Array:
        return np.asarray(values(time) / values(self.parameters["scale"]))

    def tails_in_floats(self, values: Values, time: Entry) -> tuple[Array, Array]:
        times = self._own_times(values, time)
        with inside(repr(self)):
            return self._tails.both(times)

    def density_in_floats(self, values: Values, time: Entry) -> Array:
        if not self._tails.has_density:
            raise InputError(f"{self!r} has no density")
        times = self._own_times(values, time)
        density = np.where(times < self._law.support()[1], self._tails.density(times), 0)
        return np.asarray(density / values(self.parameters["scale"]))

    def saved(self) -> Any:
        raise InputError(f"{self!r} cannot be saved: give one of relideal's own laws")

    def code_row(self, time: Time) -> Row:
        if time is not None and symbols_of(time):
            raise InputError(f"{self!r} cannot be written as code: give one of relideal's own laws")
        return self.row(time)

    def key(self) -> Hashable:
        """Only scipy's named laws are told by their arguments. A histogram, say, holds data too."""
        family: Any = getattr(self._law, "dist", None)
        named: Any = getattr(sys.modules.get("scipy.stats"), str(getattr(family, "name", "")), None)
        if (
            family is None
            or type(named) is not type(family)
            or (named.a, named.b) != (family.a, family.b)
        ):
            return super().key(), id(self._law)
        arguments = [*enumerate(self._law.args), *sorted(self._law.kwds.items())]
        return super().key(), tuple((name, *np.ravel(x).tolist()) for name, x in arguments)

    def __repr__(self) -> str:
        written = f"scipy.stats.{self._law!r}"
        if self._is_frozen:
            named = (f"{name}={value}" for name, value in self._law.kwds.items())
            written = f"{self.kind}({', '.join([*map(str, self._law.args), *named])})"
        scale = self.parameters["scale"]
        return written if scale == 1 else f"{shown(scale)} times {written}"
