"""The laws of uncertain symbols: their moments in closed form, and their quantiles."""

import math
from abc import ABC, abstractmethod
from functools import lru_cache
from importlib import import_module
from typing import Any, NoReturn

import numpy as np
import sympy

from ...algebra.support.arrays import Array, Vector
from ...algebra.support.errors import InputError, as_list, brief, is_list
from ...algebra.support.polynomials import Expr
from ..processes.process import written_in_full
from ..processes.scipy_laws import FromScipy
from ..rings.expressions import exponential as exp, power
from ..rings.floats import one_point
from ..rings.rows import as_entry, as_expression, difference, read_entry, shown, sign

_WHAT = "a moment"


@lru_cache(maxsize=4096)
def _float(value: Expr) -> float:
    if value.free_symbols:
        raise InputError(f"samples need a number for {brief(sorted(map(str, value.free_symbols)))}")
    return float(one_point(as_entry(value))[0])


def _rising(base: Expr, count: int) -> Expr:
    return sympy.Mul(*(base + i for i in range(count)))


@lru_cache(maxsize=256)
def _sigma_of(error_factor: Expr, level: Expr) -> Expr:
    return sympy.log(error_factor) / sympy.sqrt(2) / sympy.erfinv(2 * level - 1, evaluate=False)


def _special() -> Any:
    return import_module("scipy.special")  # It is slow to import, and exact answers do without it.


class Prior(ABC):
    """The law of one symbol, or of several together."""

    kind: str
    size = 1
    """How many symbols it is for."""
    positive: tuple[str, ...] = ()
    """Those of its parameters that must be."""

    def __init__(self, **given: Any) -> None:
        def read(value: object, name: str) -> Expr:
            found = read_entry(value, what := f"the {name} of {self.kind}")
            if name in self.positive and (found == 0 or sign(found) < 0):
                raise InputError(f"{what} must be positive, not {shown(found)}")
            return as_expression(found)

        self.parameters: dict[str, Any] = {
            name: [read(x, name) for x in as_list(value, name)]
            if is_list(value)
            else read(value, name)
            for name, value in given.items()
        }

    def support(self) -> tuple[Expr, Expr]:
        return sympy.S.Zero, sympy.oo

    def moment(self, powers: Vector, rate: Expr) -> Expr | None:
        """E[Π x^power · exp(−rate · x)], if that has a closed form."""
        return self.plain_moment(*powers) if rate == 0 else None

    def plain_moment(self, *powers: int) -> Expr | None:
        return None

    @abstractmethod
    def quantiles(self, levels: Array) -> Array:
        """Indexed [symbol, sample], as the levels are."""

    def below(self, x: float) -> float:
        """Its distribution function. It is asked only inside its support."""
        raise InputError(f"{self!r} puts weight outside the values that its symbols can take")

    def above(self, x: float) -> float:
        return 1 - self.below(x)

    def saved(self) -> dict[str, Any]:
        def plain(value: Any) -> Any:
            return list(map(as_entry, value)) if isinstance(value, list) else as_entry(value)

        return {"law": self.kind, **{name: plain(x) for name, x in self.parameters.items()}}

    def __repr__(self) -> str:
        return written_in_full(self.saved())


class Dirichlet(Prior):
    kind, positive = "dirichlet", ("weights", "a", "b")

    def __init__(self, weights: Any) -> None:
        super().__init__(weights=as_list(weights, "the weights"))
        self._weights, self.size = self.parameters["weights"], len(self.parameters["weights"])
        if self.size < 2:
            raise InputError("dirichlet needs two or more weights")

    def support(self) -> tuple[Expr, Expr]:
        return sympy.S.Zero, sympy.S.One

    def plain_moment(self, *powers: int) -> Expr:
        top = sympy.Mul(*map(_rising, self._weights, powers))
        return top / _rising(sympy.Add(*self._weights), sum(powers))

    def quantiles(self, levels: Array) -> Array:
        """By stick-breaking: each takes a Beta share of what those before it have left."""
        weights, left, found = list(map(_float, self._weights)), np.ones(levels.shape[1]), []
        for k, row in enumerate(levels[:-1]):
            own, later = weights[k], sum(weights[k + 1 :])
            found.append(left * _special().betaincinv(own, later, row))
            left = left * _special().betaincinv(later, own, 1 - row)
        return np.array([*found, left])


class Beta(Dirichlet):
    kind = "beta"

    def __init__(self, a: Any, b: Any) -> None:
        Prior.__init__(self, a=a, b=b)
        self._weights = list(self.parameters.values())

    def quantiles(self, levels: Array) -> Array:
        return np.asarray(_special().betaincinv(*map(_float, self._weights), levels))

    def below(self, x: float) -> float:
        return float(_special().betainc(*map(_float, self._weights), x))


class Gamma(Prior):
    kind, positive = "gamma", ("shape", "scale")

    def moment(self, powers: Vector, rate: Expr) -> Expr | None:
        (k,), shape, scale = powers, self.parameters["shape"], self.parameters["scale"]
        if rate.is_negative or rate.could_extract_minus_sign():
            return None
        return _rising(shape, k) * scale**k * power(1 + rate * scale, -shape - k, _WHAT)

    def quantiles(self, levels: Array) -> Array:
        shape, scale = (_float(self.parameters[x]) for x in self.positive)
        return np.asarray(scale * _special().gammaincinv(shape, levels))

    def below(self, x: float) -> float:
        shape, scale = (_float(self.parameters[name]) for name in self.positive)
        return float(_special().gammainc(shape, x / scale))


class Normal(Prior):
    kind = "normal"
    positive: tuple[str, ...] = ("sigma",)

    def mu_and_sigma(self) -> tuple[Expr, Expr]:
        return self.parameters["mu"], self.parameters["sigma"]

    def support(self) -> tuple[Expr, Expr]:
        return -sympy.oo, sympy.oo

    def plain_moment(self, *powers: int) -> Expr:
        (mu, sigma), before, found = self.mu_and_sigma(), sympy.S.Zero, sympy.S.One
        for k in range(*powers):
            before, found = found, sympy.expand(mu * found + k * sigma**2 * before)
        return found

    def quantiles(self, levels: Array) -> Array:
        mu, sigma = map(_float, self.mu_and_sigma())
        return np.asarray(mu + sigma * _special().ndtri(levels))

    def below(self, x: float) -> float:
        mu, sigma = map(_float, self.mu_and_sigma())
        return math.erfc((mu - x) / sigma / math.sqrt(2)) / 2


class Lognormal(Normal):
    """By `mu` and `sigma`; or by its `mean`, and the `error_factor` by which its quantile at a
    `level` passes its median.
    """

    kind, positive = "lognormal", ("sigma", "mean", "error_factor", "level")

    def mu_and_sigma(self) -> tuple[Expr, Expr]:
        if "mean" not in (given := self.parameters):
            return super().mu_and_sigma()
        sigma = _sigma_of(given["error_factor"], given["level"])
        return sympy.Add(
            sympy.log(given["mean"], evaluate=False), -(sigma**2) / 2, evaluate=False
        ), sigma

    def support(self) -> tuple[Expr, Expr]:
        return sympy.S.Zero, sympy.oo

    def plain_moment(self, *powers: int) -> Expr:
        (k,), (mu, sigma) = powers, self.mu_and_sigma()
        if "mean" in self.parameters:
            return self.parameters["mean"] ** k * sympy.exp(math.comb(k, 2) * sigma**2)
        return sympy.exp(k * mu + k**2 * sigma**2 / 2)

    def quantiles(self, levels: Array) -> Array:
        return np.asarray(np.exp(super().quantiles(levels)))

    def below(self, x: float) -> float:
        return super().below(math.log(x))


class Uniform(Prior):
    kind = "uniform"

    def __init__(self, low: Any, high: Any) -> None:
        super().__init__(low=low, high=high)
        if (width := difference(*map(as_entry, self.support()[::-1]))) == 0 or sign(width) < 0:
            raise InputError(f"high is not above low, in {self!r}")

    def support(self) -> tuple[Expr, Expr]:
        return self.parameters["low"], self.parameters["high"]

    def moment(self, powers: Vector, rate: Expr) -> Expr | None:
        (k,), (low, high) = powers, self.support()
        if rate == 0:
            return sympy.Add(*(low**i * high ** (k - i) for i in range(k + 1))) / (k + 1)
        gap = exp(-rate * low, _WHAT) - exp(-rate * high, _WHAT)
        return None if k else gap / (rate * (high - low))

    def quantiles(self, levels: Array) -> Array:
        low, high = map(_float, self.support())
        return low + (high - low) * levels

    def below(self, x: float) -> float:
        low, high = map(_float, self.support())
        return (x - low) / (high - low)


class Discrete(Prior):
    """Open-PSA's histogram: each of the `values` has the chance of its share of the `weights`."""

    kind, positive = "discrete", ("weights",)

    def __init__(self, values: Any, weights: Any) -> None:
        super().__init__(values=as_list(values, "values"), weights=as_list(weights, "weights"))
        values, weights = self.parameters.values()
        if not 0 < len(values) == len(weights):
            raise InputError("a discrete law needs one weight for each value")
        self._points = sorted(
            ((x, w / sum(weights)) for x, w in zip(values, weights, strict=True)),
            key=lambda pair: _float(pair[0]),
        )

    def support(self) -> tuple[Expr, Expr]:
        return self._points[0][0], self._points[-1][0]

    def moment(self, powers: Vector, rate: Expr) -> Expr:
        return sympy.Add(*(w * x ** powers[0] * exp(-rate * x, _WHAT) for x, w in self._points))

    def quantiles(self, levels: Array) -> Array:
        values, weights = np.array([list(map(_float, point)) for point in self._points]).T
        return np.asarray(values[np.searchsorted(weights.cumsum()[:-1], levels)])


class OfScipy(Prior):
    kind = "scipy"

    def __init__(self, law: Any) -> None:
        super().__init__()
        self._law, self._name = law, repr(FromScipy(law))
        if np.ndim(median := law.median()) or np.isnan(median):
            raise InputError(f"{self!r} does not have one valid value for each parameter")

    def support(self) -> tuple[Expr, Expr]:
        low, high = (
            sympy.Rational(repr(float(x))) if np.isfinite(x) else x * sympy.oo
            for x in self._law.support()
        )
        return low, high

    def quantiles(self, levels: Array) -> Array:
        return np.asarray(
            (self._law.ppf if hasattr(self._law, "ppf") else self._law.icdf)(levels), float
        )

    def below(self, x: float) -> float:
        return float(self._law.cdf(x))

    def saved(self) -> NoReturn:
        raise InputError(f"{self!r} cannot be saved: give one of relideal's own laws")

    def __repr__(self) -> str:
        return self._name


class CutOff(Prior):
    """Another law, given that its symbol lies in a range.

    A weight outside that is negligible is left out of the samples, but stays in the moments.
    """

    NEGLIGIBLE = 1e-7

    def __init__(self, whole: Prior, low: Expr, high: Expr) -> None:
        self._whole, self._ends, self.parameters = whole, (low, high), whole.parameters
        least, most = whole.support()
        self._first = whole.below(_float(low)) if least < low < most else float(bool(low >= most))
        self._rest = (
            whole.above(_float(high)) if least < high < most else float(bool(high <= least))
        )
        self.weight_outside = self._first + self._rest

    def support(self) -> tuple[Expr, Expr]:
        least, most = self._whole.support()
        return sympy.Max(least, self._ends[0]), sympy.Min(most, self._ends[1])

    def moment(self, powers: Vector, rate: Expr) -> Expr | None:
        found = self._whole.moment(powers, rate)
        if self.weight_outside <= self.NEGLIGIBLE or found is None:
            return found
        if not isinstance(self._whole, Lognormal) or self._first:
            return None
        mu, sigma = self._whole.mu_and_sigma()
        score = (mu - sympy.log(self._ends[1])) / sigma
        kept = (
            sympy.erfc((score + k * sigma) / sympy.sqrt(2), evaluate=False) for k in (*powers, 0)
        )
        return found * next(kept) / next(kept)

    def quantiles(self, levels: Array) -> Array:
        found = self._whole.quantiles(self._first + (1 - self.weight_outside) * levels)
        return np.asarray(found.clip(float(self._ends[0]), float(self._ends[1])))

    def __repr__(self) -> str:
        return repr(self._whole)
