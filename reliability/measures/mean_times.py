"""The integral of a formula over all of time, exactly. It is right, or it is refused."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, cmp_to_key
from itertools import combinations, pairwise

import numpy as np
import sympy
from flint import fmpq

from ...algebra.support.errors import InputError
from ...algebra.support.polynomials import Expr, PolynomialRing, rational
from ...algebra.support.powers import Power
from ...algebra.support.progress import Progress
from ..rings.expressions import power, substituted
from ..rings.numeric import evaluated
from ..rings.quotients import cancelled
from ..rings.rows import Entry, as_entry, shown, sign, symbols_of
from ..rings.shapes import shaped

_WHAT = "the integral"
_Shape = tuple[Expr, Expr, Expr]
"""(k, r, b) stands for t^k · exp(−r · t^b)."""


def _no_closed_form(cause: Expr) -> InputError:
    return InputError(
        f"the integral over time has no closed form here, because of {shown(cause)}: "
        "with exact=False it is found numerically"
    )


def require_probabilities(entries: Iterable[Entry], t: Expr) -> None:
    """Expressions must stay in [0, 1] at all times, for some values of their other symbols."""
    times = np.concatenate([np.geomspace(1e-15, 1e15, 900), np.geomspace(1e-100, 1e100, 100)])
    for entry in {entry for entry in entries if t in symbols_of(entry)}:
        others = sorted(entry.free_symbols - {t}, key=str)
        for first, step in (0.3, 0.01), (0.6, -0.01), (2.3, 0.7), (30.1, -0.7):
            points = {x: np.full_like(times, first + step * i) for i, x in enumerate(others)}
            values = evaluated(entry, {t: times, **points})
            outside = ~((values >= -1e-12) & (values <= 1 + 1e-12))
            if not outside.any():
                break
        else:
            raise InputError(
                f"{shown(entry)} is no probability at {t} = {times[outside].min():.3g}, so it has "
                "no mean time; for a life that ends, write max(0, ...)"
            )


def _order(first: Expr, second: Expr) -> int:
    """With all symbols positive."""
    gap = sympy.cancel(first - second)
    if not gap.free_symbols:
        return sign(as_entry(gap))
    gap = gap.xreplace({x: sympy.Dummy(positive=True) for x in gap.free_symbols})
    if not (gap.is_positive or gap.is_negative):
        raise _no_closed_form(sympy.Max(first, second, evaluate=False))
    return 1 if gap.is_positive else -1


def _is_extreme(part: Expr) -> bool:
    return isinstance(part, sympy.Min | sympy.Max)


def _kinks(formula: Expr, t: Expr) -> list[Expr]:
    """The positive times at which two lines cross inside a min or a max."""

    def lines(part: Expr) -> list[Expr]:
        return [x for each in part.args for x in lines(each)] if _is_extreme(part) else [part]

    found = set()
    for extreme in formula.atoms(sympy.Min, sympy.Max):
        for first, second in combinations(lines(extreme), 2):
            slope = sympy.diff(first - second, t)
            if slope.has(t):
                raise _no_closed_form(extreme)
            if slope != 0:
                found.add(sympy.cancel(-(first - second).subs(t, 0) / slope))
    return sorted((x for x in found if _order(x, sympy.S.Zero) > 0), key=cmp_to_key(_order))


def _piece(formula: Expr, t: Expr, start: Expr, inside: Expr) -> Expr:
    """The formula from `start` on, with each min and max as it is at the time `inside`."""

    def order_inside(first: Expr, second: Expr) -> int:
        return _order(first.subs(t, inside), second.subs(t, inside))

    def chosen(extreme: Expr) -> Expr:
        choose = max if isinstance(extreme, sympy.Max) else min
        return choose(extreme.args, key=cmp_to_key(order_inside))

    smooth = formula.replace(lambda part: _is_extreme(part) and part.has(t), chosen)
    shifted = substituted(smooth, {t.name: t + start}, _WHAT)
    shifted = shifted.replace(
        sympy.exp, lambda x: sympy.exp(sympy.expand_mul(x)).expand(deep=False)
    )
    ring = PolynomialRing([shifted])
    return ring.expression(ring.convert(shifted))


def _split(call: Expr, t: Expr) -> Expr:
    factor, rest = call.args[0].as_independent(t, as_Add=False)
    return power(factor, call.args[1], _WHAT) * rest ** call.args[1]


def _shape_of(factor: Expr, t: Expr) -> _Shape:
    zero = sympy.S.Zero
    base, exponent = factor.args if factor.func is Power else factor.as_base_exp()
    if base == t and exponent.is_Rational and exponent > 0:
        return exponent, zero, zero
    if base.has(t):
        raise _no_closed_form(factor)
    exponent = -exponent if base is sympy.E else -exponent * sympy.log(base)
    rate, rest = exponent.as_independent(t, as_Add=False)
    if rest == t:
        return zero, rate, sympy.S.One
    exponent = exponent.replace(
        lambda part: part.func is Power and part.has(t), lambda x: _split(x, t)
    )
    terms = sympy.Add.make_args(sympy.expand_mul(sympy.expand_power_base(exponent, force=True)))
    rates, shapes = zip(*(sympy.powsimp(x).as_coeff_exponent(t) for x in terms), strict=True)
    if sympy.Add(*rates).has(t) or len(set(shapes)) > 1 or _order(shapes[0], zero) <= 0:
        raise _no_closed_form(factor)
    return zero, sympy.Add(*rates), shapes[0]


def _factors(term: Expr) -> list[Expr]:
    """With exp(a + b) taken apart, since a may be free of time."""
    found = []
    for factor in sympy.Mul.make_args(term):
        if isinstance(factor, sympy.exp):
            found += [sympy.exp(part) for part in sympy.Add.make_args(factor.args[0])]
        else:
            found.append(factor)
    return found


def _by_shape(formula: Expr, t: Expr) -> dict[_Shape, Expr]:
    shape_of = cache(lambda factor: _shape_of(factor, t) if factor.has(t) else None)
    groups: dict[_Shape, list[Expr]] = defaultdict(list)
    for term in Progress("integrating").over(sympy.Add.make_args(formula)):
        factors = _factors(term)
        timed = [shape for shape in map(shape_of, factors) if shape is not None]
        powers = {b for _, _, b in timed} - {sympy.S.Zero}
        if len(powers) > 1:
            raise _no_closed_form(term)
        k, rate = (sympy.Add(*(shape[i] for shape in timed)) for i in (0, 1))
        constant = sympy.Mul(*(factor for factor in factors if shape_of(factor) is None))
        groups[k, rate, powers.pop() if rate != 0 else sympy.S.Zero].append(constant)
    return {shape: sympy.Add(*constants) for shape, constants in groups.items()}


def _area(shape: _Shape, width: Expr, t: Expr) -> Expr:
    k, rate, b = shape
    if rate == 0 and (k == 0 or width is not sympy.oo):
        return width ** (k + 1) / (k + 1)
    positive = {x: sympy.Dummy(positive=True) for x in rate.free_symbols if rate.is_Mul}
    if rate == 0 or rate.xreplace(positive).is_negative:
        raise _no_closed_form(t**k * sympy.exp(-rate * t**b))
    order = (k + 1) / b
    if order == 1 and width is sympy.oo:
        return 1 / (b * rate)
    part = (
        sympy.gamma(order)
        if width is sympy.oo
        else sympy.lowergamma(order, rate * power(width, b, _WHAT))
    )
    return part / b * sympy.powdenest(power(rate, -order, _WHAT), force=True)


def _sum(parts: list[Expr]) -> Expr:
    """Rationals go by pairs in flint, since their denominators grow."""
    numbers = [fmpq(part.p, part.q) for part in parts if part.is_Rational]
    while len(numbers) > 1:
        numbers = [sum(numbers[i : i + 2], fmpq(0)) for i in range(0, len(numbers), 2)]
    return sympy.Add(*map(rational, numbers), *(part for part in parts if not part.is_Rational))


def closed_life(reliability: Expr, t: Expr, failed: Expr) -> Expr:
    """The time at which that share has failed, where R(t) = exp(−r · t^b)."""
    with suppress(InputError):
        ((k, rate, b), factor), *others = _by_shape(reliability, t).items()
        if not others and factor == 1 and k == 0 and rate != 0:
            scale = sympy.powdenest(power(rate, -1 / b, _WHAT), force=True)
            return shaped(scale * power(-sympy.log(1 - failed), 1 / b, _WHAT))
    raise InputError("this life has no closed form: with exact=False it is found numerically")


def closed_integral(formula: Expr, t: Expr) -> Expr:
    """∫ from 0 to ∞, for terms c · t^k · exp(−r · t^b) between kinks. Symbols count as positive."""
    parts, kinks = [], _kinks(formula, t)
    for start, end in pairwise([sympy.S.Zero, *kinks, sympy.oo]):
        inside = start + 1 if end is sympy.oo else (start + end) / 2
        piece = _piece(formula, t, start, inside) if formula.has(sympy.Min, sympy.Max) else formula
        width = end if end is sympy.oo else end - start
        for shape, factor in _by_shape(piece, t).items():
            if shape[1] == 0 and _is_zero(factor):
                continue
            area = _area(shape, width, t)
            parts.append(area if area is sympy.oo else factor * area)
    if any(part is sympy.oo for part in parts):
        return sympy.oo
    return shaped(_sum(parts))


def _is_zero(factor: Expr) -> bool:
    return bool(cancelled(factor) == 0) if factor.free_symbols else sign(as_entry(factor)) == 0
