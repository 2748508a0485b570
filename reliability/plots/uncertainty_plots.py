"""The spread of an answer whose inputs are uncertain."""

from collections.abc import Callable
from typing import TYPE_CHECKING, cast

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError
from ...algebra.support.progress import shows_progress
from ...systems.system import structure_of
from ..model import Model, law_of, uncertain_of
from ..studies.sweeps import Sweep
from ..uncertainty.ranges import within_range
from ..uncertainty.results import Uncertainty, name_of, sampled_values
from ..uncertainty.samples import drawn
from ..uncertainty.symbol_laws import law_and_priors
from .axes import FAILING, QUIET, WORKING, axes_for, require_kind, without_offsets

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BINS, _BAND_SAMPLES, _WIDE = 60, 1024, 100


@shows_progress
def plot_uncertainty(found: Uncertainty, *, ax: "Axes | None" = None) -> "Axes":
    """A histogram of the samples, with their mean and their middle 90%.

    If they span over two powers of ten, the axis is logarithmic.

    Parameters
    ----------
    found : Uncertainty
        As from `Model.uncertainty`.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        A symbol has neither a law nor a value.

    Examples
    --------
    >>> plot_uncertainty(Model(series("a"), "p").uncertainty({"p": beta(9, 1)})).get_xlabel()
    'reliability'
    """
    require_kind(found, Uncertainty, plot_uncertainty)
    values, axes = sampled_values(found), axes_for(ax)
    first, low, high, last = np.quantile(values, [0.001, 0.05, 0.95, 0.999])
    is_wide = first > 0 and last > _WIDE * first
    bins = (np.geomspace if is_wide else np.linspace)(first, last, _BINS + 1) if last > first else 1
    axes.hist(values, bins, weights=np.full(len(values), 1 / len(values)), color=WORKING)
    axes.axvspan(low, high, color=QUIET, alpha=0.3, zorder=0, label="5% to 95%")
    axes.axvline(float(found.mean), color=FAILING, label="mean")
    axes.set(
        xlabel=name_of(found), ylabel="share of the samples", xscale="log" if is_wide else "linear"
    )
    without_offsets(axes)
    axes.legend(frameon=False)
    return cast("Axes", axes)


def sampled_sweep(model: Model, laws: object) -> tuple[str, Callable[[Array], Sweep]]:
    """The model's one symbol that has no law, and the sweep over its values and the samples."""
    law, priors = law_and_priors(law_of(model), uncertain_of(model), None if laws is True else laws)
    law, priors = within_range(law, priors)
    columns, symbols = drawn(priors, _BAND_SAMPLES, 0), law.symbols
    if len(left := [name for name in symbols if name not in columns]) != 1:
        raise InputError(f"the plot needs one symbol that has no law, not {len(left)}")
    known = {symbols[name]: column for name, column in columns.items() if name in symbols}
    return left[0], lambda xs: Sweep(
        structure_of(model.system), law, {symbols[left[0]]: xs[:, None], **known}
    )
