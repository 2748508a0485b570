"""Plots of a model's numbers. Each draws on `ax`, or on a new figure, and returns the Axes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import sympy

from ...algebra.support.errors import InputError, as_list, brief, one_of, whole_number
from ...algebra.support.progress import shows_progress
from ...algebra.support.results import as_result
from ...systems.system import structure_of
from ..measures.bounds import TRUNCATIONS
from ..measures.summaries import other_scale
from ..model import Model, has_repair, independent_symbols, with_ring
from .axes import WORKING, axes_for, drawn_line, plain, require_kind, without_offsets
from .labels import typeset
from .uncertainty_plots import sampled_sweep

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BOUND_POINTS = 41
_MOST_BARS = 25
_LETTERS = {
    "reliability": "R",
    "availability": "A",
    "survival": "S",
    "hazard": "h",
    "frequency": "w",
    "unreliability": "F",
    "unavailability": "U",
}
_COMPLEMENTS = ("unreliability", "unavailability")


def _numbers(values: Iterable[Any]) -> list[float]:
    listed = list(values)
    symbols = {x.name for value in listed for x in getattr(value, "free_symbols", ())}
    if symbols:
        raise InputError(f"a plot needs values for {', '.join(sorted(symbols)[:8])}: use subs()")
    return list(map(float, listed))


@shows_progress
def plot_distribution(model: Model, *, ax: "Axes | None" = None) -> "Axes":
    """A bar for the probability of each system state.

    Parameters
    ----------
    model : Model
        It has no symbols.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        The model has symbols.

    Examples
    --------
    >>> len(plot_distribution(Model(k_out_of_n([1, 2], 2), iid([0.1, 0.4, 0.5]))).patches)
    3
    """
    require_kind(model, Model, plot_distribution)
    heights, axes = _numbers(model.distribution()), axes_for(ax)
    bars = axes.bar(range(len(heights)), heights, color=WORKING)
    scale = other_scale(structure_of(model.system))
    if len(heights) <= 12:
        axes.bar_label(bars, fmt="%.3g")
        axes.set_xticks(range(len(heights)))
    label = "system state $j$"
    if scale is not None:
        ticks = sorted(
            set(np.linspace(0, len(heights) - 1, min(len(heights), 12)).astype(int).tolist())
        )
        axes.set_xticks(ticks, [f"{j}\n{float(scale[j]):g}" for j in ticks])
        label += ", and its performance"
    axes.set(xlabel=label, ylabel=r"$P(\varphi = j)$")
    return cast("Axes", axes)


@shows_progress
def plot_reliability(
    model: Model,
    level: int | None = None,
    *,
    points: Sequence[float] | None = None,
    bounds: str | None = None,
    order: int = 2,
    ax: "Axes | None" = None,
    quantity: str | None = None,
    label: str | None = None,
    uncertainty: Mapping[str, object] | bool | None = None,
    **options: object,
) -> "Axes":
    """R_j against the model's one symbol.

    Parameters
    ----------
    model : Model
        It has just one symbol. Of a row [q, p], that is p.
    level : int, optional
        In 1..M; by default, a curve for each.
    points : list of float, optional
        The symbol's values. By default 0..1, but the time t has no default.
    bounds : str, optional
        A method of `Model.bounds`, to draw as a band.
    order : int
        The order of those bounds.
    ax : Axes, optional
        Where to draw; by default, a new figure.
    quantity : str, optional
        "reliability", "availability", "survival", "hazard" or "frequency". By default the first,
        or with repair the second. "unreliability" and "unavailability" get a logarithmic axis.
    label : str, optional
        The curve's entry in the legend, as matplotlib reads it; by default, such as R_1.
    uncertainty : mapping or True, optional
        Laws for the other symbols, as in `Model.uncertainty`; or True, for the model's own. The
        curve is then the mean of 1,024 samples, with a band from 5% to 95%.
    **options : object
        matplotlib's options for a line, such as `color` and `linestyle`.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        The model has not just one symbol, the times are missing, or the model lacks that
        quantity.

    Examples
    --------
    >>> model = Model(k_out_of_n(2, 3), iid(["1 - p", "p"]))
    >>> plot_reliability(model, bounds="min-max").get_xlabel()
    '$p$'
    """
    require_kind(model, Model, plot_reliability)
    usual = "availability" if has_repair(model) else "reliability"
    quantity = usual if quantity is None else one_of(quantity, "quantity", _LETTERS)
    if not isinstance(bounds, str | None):
        raise InputError(f'bounds is the name of a method, such as "min-max", not {brief(bounds)}')
    if bounds and quantity not in ("reliability", "availability", *_COMPLEMENTS):
        raise InputError(f"bounds are for the reliability or the availability, not the {quantity}")
    if bounds and uncertainty:
        raise InputError("draw bounds or an uncertainty, but not both")
    sampled = sampled_sweep(model, uncertainty) if uncertainty else None
    names = [sampled[0]] if sampled else independent_symbols(model)
    if len(names) != 1:
        raise InputError(f"the plot needs a model with one symbol, not {len(names)}")
    (name,) = names
    if points is None and name == "t":
        raise InputError("give the times to plot as `points`")
    given = np.linspace(0, 1, 201) if points is None else points
    sweep = (
        sampled[1](np.array(as_list(given, "points"))) if sampled else model.sweep({name: given})
    )
    if len(sweep.shape) != 1 + bool(sampled) or not sweep.shape[0]:
        raise InputError("`points` must be a list of numbers")
    xs = np.asarray(given, dtype=float)
    some = xs[np.unique(np.linspace(0, len(xs) - 1, _BOUND_POINTS).astype(int))]
    levels = range(1, model.system.max_level + 1) if level is None else [level]
    curves = {j: getattr(sweep, quantity)(j) for j in levels}
    below = quantity in _COMPLEMENTS
    # Floats would lose the digits of 1 less a bound.
    at_points = [with_ring(model, exact=below).subs({name: x}) for x in some] if bounds else []
    bands = {j: [each.bounds(j, bounds, order) for each in at_points] for j in levels if bounds}
    axes, scale = axes_for(ax), other_scale(structure_of(model.system))
    for j, curve in curves.items():
        own = f"${_LETTERS[quantity]}_{{{j}}}$"
        if scale is not None:
            own += f": under {float(scale[j]):g}" if below else f": {float(scale[j]):g} or more"
        entry = own if label is None else label if len(curves) == 1 else f"{label}, {own}"
        line = drawn_line(
            axes.plot, xs, curve.mean(axis=1) if sampled else curve, label=entry, **options
        )
        style = {"color": line.get_color(), "alpha": 0.2, "linewidth": 0}
        if sampled:
            entry = "5% to 95%" if j == levels[-1] else ""
            axes.fill_between(xs, *np.quantile(curve, [0.05, 0.95], axis=1), label=entry, **style)
        if bounds:
            ends = ([float(as_result(1 - x) if below else x) for x in pair] for pair in bands[j])
            entry = f"{bounds} bounds" if j == levels[-1] else ""
            axes.fill_between(some, *zip(*ends, strict=True), label=entry, **style)
    if below and any(curve.any() for curve in curves.values()):
        axes.set_yscale("log", nonpositive="mask")
    axes.set(xlabel=typeset(sympy.Symbol(name)), ylabel=quantity)
    without_offsets(axes)
    axes.legend(frameon=False)
    return cast("Axes", axes)


@shows_progress
def plot_truncations(
    model: Model,
    level: int | None = None,
    *,
    methods: Sequence[str] = TRUNCATIONS,
    max_order: int = 6,
    ax: "Axes | None" = None,
) -> "Axes":
    """The bounds of each method as they close on R_j, order by order.

    Parameters
    ----------
    model : Model
        It has no symbols.
    level : int, optional
        The level j, in 1..M. It may be left out where M = 1.
    methods : list of str
        Of "inclusion-exclusion", "mayer-vietoris" and "betti"; by default all.
    max_order : int
        The last order.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        The model has symbols, or the level or a method is unknown.
    LimitError
        There are too many paths or cuts for that order.

    Examples
    --------
    >>> plot_truncations(Model(k_out_of_n(2, 4), iid([0.4, 0.6])), max_order=4).get_xlabel()
    'order'
    """
    require_kind(model, Model, plot_truncations)
    orders = range(1, whole_number(max_order, "max_order", 1, 100) + 1)
    (exact,) = _numbers([model.reliability(level)])
    chosen = [methods] if isinstance(methods, str) else as_list(methods, "methods", ordered=False)
    pairs = {m: [_numbers(model.bounds(level, m, order)) for order in orders] for m in chosen}
    axes = axes_for(ax)
    for index, (method, bounds) in enumerate(pairs.items()):
        lowers, uppers = zip(*bounds, strict=True)
        # Hollow marks of different sizes, since two methods often agree.
        style = {
            "marker": "osD"[index % 3],
            "fillstyle": "none",
            "markersize": 10 - 3 * (index % 3),
        }
        (line,) = axes.plot(orders, uppers, label=method, **style)
        axes.plot(orders, lowers, color=line.get_color(), **style)
    axes.axhline(exact, color="black", linewidth=0.8, linestyle="--", label="exact")
    axes.set(xlabel="order", ylabel=f"bounds on $R_{{{level or 1}}}$", xticks=orders)
    without_offsets(axes)
    axes.legend(frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    return cast("Axes", axes)


@shows_progress
def plot_importance(
    model: Model,
    level: int | str | None = None,
    measure: str = "birnbaum",
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """A bar for each component, the most important on top; of very many, the first 25.

    Parameters
    ----------
    model : Model
        Its importance must come out as numbers.
    level : int, optional
        The level j, in 1..M. It may be left out where M = 1.
    measure : str
        As in `Model.importance`.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        The level or the measure is unknown, or a value holds symbols.

    Examples
    --------
    >>> plot_importance(Model(series("a", "b"), tails([0.9, 0.8]))).get_xlabel()
    'birnbaum importance'
    """
    require_kind(model, Model, plot_importance)
    found = model.importance(level, measure)
    ranked = sorted(zip(_numbers(found.values()), found, strict=True), key=lambda pair: -pair[0])
    values, names = zip(*ranked[:_MOST_BARS], strict=True) if ranked else ((), ())
    longest = 1.15 * max((value for value in values if np.isfinite(value)), default=1)
    axes, places = axes_for(ax), -np.arange(len(values))
    bars = axes.barh(places, [min(value, longest or 1) for value in values], color=WORKING)
    axes.bar_label(bars, [f"{v:.3g}" if np.isfinite(v) else "∞" for v in values], padding=3)
    axes.set_yticks(places, list(map(plain, names)))
    axes.margins(x=0.15)
    note = f" (the first {_MOST_BARS} of {len(ranked):,})" if len(ranked) > _MOST_BARS else ""
    axes.set_xlabel(f"{found.measure} importance{note}")
    return cast("Axes", axes)
