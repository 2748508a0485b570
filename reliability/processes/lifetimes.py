"""The lifetimes of a binary component that is not repaired."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from fractions import Fraction
from typing import Self

import numpy as np
import sympy
from flint import arb

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ...algebra.support.gammas import uppergamma
from ...algebra.support.misuse import explains_misuse
from ...algebra.support.polynomials import Expr
from ...algebra.support.precision import working_precision
from ...algebra.support.rationals import Number
from ..display.code_helpers import GammaTail
from ..rings.expressions import exponential as exp, power
from ..rings.floats import Values
from ..rings.numeric import erfc
from ..rings.rows import Entry, Row, as_expression, difference, sign
from .component_laws import ComponentLaw
from .process import Condition, Phases, Process, Time, entries

_WHAT = "the lifetime"
_ERLANG_STAGES = 30


class Lifetime(Process):
    @abstractmethod
    def survival(self, t: Expr) -> Expr: ...

    @abstractmethod
    def density(self, t: Expr) -> Expr: ...

    def tails_in_floats(self, values: Values, time: Entry) -> tuple[Array, Array]:
        """The chances of having failed and of working. The closed form serves by default."""
        failed, working = self.row(time)
        return values(failed), values(working)

    def density_in_floats(self, values: Values, time: Entry) -> Array:
        return values(self.intensities(time)[0])

    def expressions(self) -> list[Expr]:
        return list(map(as_expression, self.parameters.values()))

    def dimension(self, parameter: str) -> int:
        return int(parameter in ("scale", "location", "low", "high"))

    def conditions(self) -> Iterator[Condition]:
        for name in self.parameters.keys() & {"scale", "shape", "sigma"}:
            yield Condition(self.parameters[name], f"the {name} is not positive", strict=True)
        for name in self.parameters.keys() & {"rate", "location", "low"}:
            yield Condition(self.parameters[name], f"the {name} is negative")

    def row(self, time: Time) -> Row:
        working = sympy.S.Zero if time is None else self.survival(as_expression(time))
        return entries([1 - working, working])

    def intensities(self, time: Time) -> Row:
        return entries([0 if time is None else self.density(as_expression(time))])

    def float_row(self, values: Values, time: Time) -> Array:
        if time is None:
            return np.array([values(entry) for entry in self.row(None)])
        with np.errstate(all="ignore"):
            return np.array(np.broadcast_arrays(*self.tails_in_floats(values, time)))

    def float_intensities(self, values: Values, time: Time) -> Array:
        with np.errstate(all="ignore"):
            density = values(Fraction(0)) if time is None else self.density_in_floats(values, time)
        return density[None]


def _at_zero(shape: Array, scale: Array) -> Array:
    """The density of a Weibull or a gamma law where it begins."""
    return np.where(shape > 1, 0, np.where(shape == 1, 1 / scale, np.inf))


def _exactly_at_zero(shape: Expr, scale: Expr) -> Expr:
    if shape.free_symbols or sign(entries([shape - 1])[0]) < 0:
        raise InputError("its density is not finite where it begins, for a shape below 1")
    return 1 / scale if shape == 1 else sympy.S.Zero


class Weibull(Lifetime):
    kind = "weibull"

    @property
    def takes_arrays(self) -> bool:  # type: ignore[override]
        return bool(self.parameters["location"] == 0)

    def without_delay(self) -> tuple[Entry, Process]:
        return self.parameters["location"], Weibull(self.parameters | {"location": Fraction(0)})

    def _age(self, t: Expr) -> Expr:
        location = self.expressions()[2]
        return t if location == 0 else sympy.Max(t - location, 0)

    def survival(self, t: Expr) -> Expr:
        scale, shape, _ = self.expressions()
        return (
            sympy.S.One
            if self._age(t) == 0
            else exp(-power(self._age(t) / scale, shape, _WHAT), _WHAT)
        )

    def density(self, t: Expr) -> Expr:
        (scale, shape, location), age = self.expressions(), self._age(t)
        if age == 0:
            return _exactly_at_zero(shape, scale) if t == location else sympy.S.Zero
        found = shape / scale * power(age / scale, shape - 1, _WHAT) * self.survival(t)
        return found if location == 0 else sympy.Piecewise((0, t < location), (found, True))

    def mean(self) -> Expr:
        scale, shape, location = self.expressions()
        return location + scale * sympy.gamma(1 + 1 / shape)

    def variance(self) -> Expr:
        scale, shape, _ = self.expressions()
        return scale**2 * (sympy.gamma(1 + 2 / shape) - sympy.gamma(1 + 1 / shape) ** 2)

    def _in_floats(self, values: Values, time: Entry) -> tuple[Array, Array, Array, Array]:
        scale, shape, location = self.parameters.values()
        age = values(difference(time, location) if location else time)
        hazards = np.maximum(age, 0) / values(scale)
        return values(scale), values(shape), age, np.power(hazards, values(shape), out=hazards)

    def float_row(self, values: Values, time: Time) -> Array:
        if time is None:
            return super().float_row(values, time)
        with np.errstate(all="ignore"):
            exponents = self._in_floats(values, time)[3]
        row = np.empty((2, *exponents.shape))  # Written in place: a long curve is mostly this.
        np.negative(exponents, out=exponents)
        np.negative(np.expm1(exponents, out=row[0]), out=row[0])
        np.exp(exponents, out=row[1])
        return row

    def density_in_floats(self, values: Values, time: Entry) -> Array:
        scale, shape, age, hazards = self._in_floats(values, time)
        inside = shape / scale * np.exp((shape - 1) * (np.log(age) - np.log(scale)) - hazards)
        return np.where(age > 0, inside, np.where(age == 0, _at_zero(shape, scale), 0))


class Lognormal(Lifetime):
    kind = "lognormal"

    def rescaled(self, unit: Expr, clock: Expr) -> Self:
        shifts = {"mu": sympy.log(unit), "sigma": Fraction(0)}
        return self.changed(lambda x, name: difference(x, shifts[name]), "its law")

    def _score(self, t: Expr) -> Expr:
        mu, sigma = self.expressions()
        return (sympy.log(t) - mu) / sigma / sympy.sqrt(2)

    def survival(self, t: Expr) -> Expr:
        return sympy.S.One if t == 0 else sympy.erfc(self._score(t), evaluate=False) / 2

    def density(self, t: Expr) -> Expr:
        spread = t * self.expressions()[1] * sympy.sqrt(2 * sympy.pi)
        return sympy.S.Zero if t == 0 else sympy.exp(-(self._score(t) ** 2)) / spread

    def mean(self) -> Expr:
        mu, sigma = self.expressions()
        return exp(mu + sigma**2 / 2, _WHAT)

    def variance(self) -> Expr:
        mu, sigma = self.expressions()
        return (exp(sigma**2, _WHAT) - 1) * exp(2 * mu + sigma**2, _WHAT)

    def _float_score(self, values: Values, time: Entry) -> Array:
        mu, sigma = map(values, self.parameters.values())
        return np.asarray((np.log(values(time)) - mu) / sigma / math.sqrt(2))

    def tails_in_floats(self, values: Values, time: Entry) -> tuple[Array, Array]:
        score = self._float_score(values, time)
        return erfc(-score) / 2, erfc(score) / 2

    def density_in_floats(self, values: Values, time: Entry) -> Array:
        t, spread = values(time), values(self.parameters["sigma"]) * math.sqrt(2 * math.pi)
        return np.where(
            t > 0, np.exp(-(self._float_score(values, time) ** 2) - np.log(t)) / spread, 0
        )


class Gamma(Lifetime):
    kind = "gamma"

    def _stages(self) -> int | None:
        """With a small whole shape, it is Erlang's sum of exponential stages."""
        shape = self.expressions()[0]
        return int(shape) if shape.is_Integer and shape <= _ERLANG_STAGES else None

    def survival(self, t: Expr) -> Expr:
        (shape, scale), stages = self.expressions(), self._stages()
        if stages is not None or t == 0:
            terms = ((t / scale) ** k / math.factorial(k) for k in range(stages or 1))
            return sympy.Add(*terms) * exp(-t / scale, _WHAT)
        above = uppergamma(shape, t / scale, evaluate=False)
        return above / sympy.gamma(shape, evaluate=False)

    def density(self, t: Expr) -> Expr:
        shape, scale = self.expressions()
        if t == 0:
            return _exactly_at_zero(shape, scale)
        norm = scale * sympy.gamma(shape, evaluate=self._stages() is not None)
        return power(t / scale, shape - 1, _WHAT) * exp(-t / scale, _WHAT) / norm

    def mean(self) -> Expr:
        return sympy.Mul(*self.expressions())

    def variance(self) -> Expr:
        return self.mean() * self.expressions()[1]

    def _each_point(self, values: Values, time: Entry) -> Iterator[tuple[float, float]]:
        shape, scale = map(values, self.parameters.values())
        shapes, ages = np.broadcast_arrays(shape, np.minimum(values(time) / scale, 1e300))
        return zip(shapes.tolist(), ages.tolist(), strict=True)

    def tails_in_floats(self, values: Values, time: Entry) -> tuple[Array, Array]:
        failed, working = np.array(
            [_gamma_tails(*each) for each in self._each_point(values, time)]
        ).T
        return failed, working

    def density_in_floats(self, values: Values, time: Entry) -> Array:
        shape, scale = map(values, self.parameters.values())
        with working_precision(128):
            balls = ((arb(a), arb(x)) for a, x in self._each_point(values, time))
            inside = np.array([float(((a - 1) * x.log() - x - a.lgamma()).exp()) for a, x in balls])
        return np.where(values(time) > 0, inside / scale, _at_zero(shape, scale))

    def phases(self) -> Phases:
        stages = self._stages()
        if stages is None:
            return super().phases()
        (rate,) = entries([1 / self.expressions()[1]])
        start = entries([0] * stages + [1])
        return Phases((0, *[1] * stages), {(k + 1, k): rate for k in range(stages)}, start)

    def code_row(self, time: Time) -> Row | None:
        if time is None:
            return self.row(None)
        shape, scale = self.expressions()
        return tuple(GammaTail(shape, as_expression(time) / scale, upper) for upper in (0, 1))


def _gamma_tails(shape: float, x: float) -> tuple[float, float]:
    """The smaller tail comes from flint, and the other is the rest."""
    lower = x < shape
    for bits in (80, 400, 2000, 10_000):
        with working_precision(bits):
            ball = arb(x).gamma_lower(shape, 1) if lower else arb(x).gamma_upper(shape, 1)
            if ball.rel_accuracy_bits() > 50 or ball.abs_upper() < arb(2) ** -1100:
                small, large = abs(float(ball)), float(1 - ball)
                return (small, large) if lower else (large, small)
    raise InputError(f"the gamma law with the shape {shape} cannot be evaluated at {x} scales")


class Uniform(Lifetime):
    kind = "uniform"

    def conditions(self) -> Iterator[Condition]:
        yield from super().conditions()
        low, high = self.parameters.values()
        yield Condition(difference(high, low), "high is not above low", strict=True)

    def survival(self, t: Expr) -> Expr:
        low, high = self.expressions()
        left = sympy.Max(0, (high - t) / (high - low))
        return left if low == 0 else sympy.Min(1, left)

    def density(self, t: Expr) -> Expr:
        low, high = self.expressions()
        return sympy.Piecewise((0, t < low), (1 / (high - low), t < high), (0, True))

    def mean(self) -> Expr:
        return sympy.Add(*self.expressions()) / 2

    def without_delay(self) -> tuple[Entry, Process]:
        low, high = self.parameters.values()
        return low, Uniform({"low": Fraction(0), "high": difference(high, low)})

    def _gaps(self, values: Values, time: Entry) -> list[Array]:
        low, high = self.parameters.values()
        return [values(difference(*pair)) for pair in ((time, low), (high, time), (high, low))]

    def tails_in_floats(self, values: Values, time: Entry) -> tuple[Array, Array]:
        past, left, width = self._gaps(values, time)
        return np.clip(past / width, 0, 1), np.clip(left / width, 0, 1)

    def density_in_floats(self, values: Values, time: Entry) -> Array:
        past, left, width = self._gaps(values, time)
        return np.asarray(((past >= 0) & (left > 0)) / width)

    def code_row(self, time: Time) -> Row:
        if time is None:
            return self.row(None)
        (low, high), t = self.expressions(), as_expression(time)
        return entries(
            sympy.Min(1, sympy.Max(0, gap / (high - low))) for gap in (t - low, high - t)
        )


@explains_misuse
def weibull(*, scale: Number, shape: Number, location: Number = 0) -> ComponentLaw:
    """The lifetime with R(t) = exp(−((t − location)/scale)^shape), and 1 before the location.

    Parameters
    ----------
    scale, shape : number, str or Expr
        Both are positive. With a shape above 1, the component wears out.
    location : number, str or Expr
        The time before which it cannot fail.

    Returns
    -------
    ComponentLaw
        It stands wherever a row does. The `Model` checks its parameters.

    Examples
    --------
    >>> Model(series("a"), [weibull(scale="eta", shape=2)]).reliability()
    exp(-t**2/eta**2)
    """
    return ComponentLaw(Weibull({"scale": scale, "shape": shape, "location": location}))


@explains_misuse
def lognormal(*, mu: Number, sigma: Number) -> ComponentLaw:
    """The lifetime whose natural logarithm is normal.

    Parameters
    ----------
    mu, sigma : number, str or Expr
        The mean and the standard deviation of the logarithm, not of the lifetime.

    Returns
    -------
    ComponentLaw
        It stands wherever a row does. The `Model` checks its parameters.

    Examples
    --------
    >>> Model(series("a"), [lognormal(mu=5, sigma=1)]).mean_time()
    exp(11/2)
    """
    return ComponentLaw(Lognormal({"mu": mu, "sigma": sigma}))


@explains_misuse
def gamma(*, shape: Number, scale: Number) -> ComponentLaw:
    """The lifetime whose density is proportional to t^(shape − 1) · exp(−t/scale).

    Parameters
    ----------
    shape, scale : number, str or Expr
        Both are positive. The mean is their product.

    Returns
    -------
    ComponentLaw
        It stands wherever a row does. The `Model` checks its parameters.

    Examples
    --------
    >>> Model(series("a"), [gamma(shape=2, scale=1)]).reliability()
    (t + 1)*exp(-t)
    """
    return ComponentLaw(Gamma({"shape": shape, "scale": scale}))


@explains_misuse
def uniform(low: Number, high: Number) -> ComponentLaw:
    """The lifetime that is equally likely to end at any time from low to high.

    Parameters
    ----------
    low, high : number, str or Expr
        The first and the last time, with 0 ≤ low < high.

    Returns
    -------
    ComponentLaw
        It stands wherever a row does. The `Model` checks its parameters.

    Examples
    --------
    >>> Model(series("a", "b"), [uniform(0, 1), uniform(0, 2)]).mean_time()
    5/12
    """
    return ComponentLaw(Uniform({"low": low, "high": high}))
