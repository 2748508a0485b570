"""What a system can deliver, against what is asked of it."""

from typing import TYPE_CHECKING, cast

import numpy as np

from ...algebra.support.errors import InputError
from ...algebra.support.progress import shows_progress
from ...systems.system import structure_of
from ..measures.demands import DemandLike, read_demand
from ..model import Model, with_ring
from .axes import FAILING, WORKING, axes_for, drawn_line, require_kind

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@shows_progress
def plot_capacity(
    model: Model,
    demand: DemandLike | None = None,
    *,
    ax: "Axes | None" = None,
    label: str = "capacity",
    **options: object,
) -> "Axes":
    """For each amount, the chance that the performance reaches it, and that the `demand` does.

    A shortfall is likely where the demand's curve reaches past the capacity's.

    Parameters
    ----------
    model : Model
        It has no symbols.
    demand : number, list or mapping, optional
        A number; a list of loads, such as one an hour; or a mapping from demands to weights.
    ax : Axes, optional
        Where to draw; by default, a new figure.
    label : str
        The capacity's entry in the legend, as matplotlib reads it.
    **options : object
        matplotlib's options for that line, such as `color` and `linestyle`.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        The model has symbols, or the demand is invalid.

    Examples
    --------
    >>> model = Model(total(unit("a", [0, 2]), unit("b", [0, 3])), tails(0.9))
    >>> [line.get_label() for line in plot_capacity(model, {2: 3, 4: 1}).lines]
    ['capacity', 'demand']
    """
    require_kind(model, Model, plot_capacity)
    if model.symbols:
        raise InputError(f"a plot needs values for {', '.join(map(str, model.symbols[:8]))}")
    supply = list(
        zip(model.system.performances, with_ring(model, exact=False).distribution(), strict=True)
    )
    color = {} if options.keys() & {"color", "c"} else {"color": WORKING}
    curves = [({"label": label, **color, **options}, supply)]
    if demand is not None:
        loads = read_demand(demand, structure_of(model.system))
        curves.append(({"label": "demand", "color": FAILING}, sorted(loads)))
    axes = axes_for(ax)
    for style, pairs in curves:
        amounts, chances = np.array(pairs, dtype=float).T
        reached = chances[::-1].cumsum()[::-1]
        steps = [min(amounts[0], 0), *amounts, amounts[-1]], [1, *reached, 0]
        drawn_line(axes.step, *steps, where="pre", **style)
    axes.set(xlabel="amount", ylabel="chance of that amount or more")
    axes.legend(frameon=False)
    return cast("Axes", axes)
