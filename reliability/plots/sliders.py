"""Sliders for a model's symbols, in Jupyter."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ...algebra.support.errors import InputError, as_list, brief, unknown
from ...algebra.support.misuse import explains_misuse
from ...algebra.support.rationals import exact_number
from ..display.escapes import in_html
from ..display.tables import as_html
from ..model import Model, independent_symbols, with_ring
from .axes import require_drawable, require_kind

if TYPE_CHECKING:
    import ipywidgets

_MOST_SLIDERS, _STEPS = 12, 100


def _read_range(name: str, given: object) -> tuple[float, float]:
    ends = [float(exact_number(x, f"the range of {name}")) for x in as_list(given, "a range")]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"the range of {name} must be (low, high), not {brief(given)}")
    return ends[0], ends[1]


@explains_misuse
def explore(model: Model, ranges: Mapping[str, Sequence[float]] | None = None) -> "ipywidgets.VBox":
    """A slider for each of a model's symbols, above its table of states. It needs ipywidgets.

    Parameters
    ----------
    model : Model
        It has symbols.
    ranges : mapping, optional
        From a symbol's name to a pair (low, high). The others run from 0 to 1.

    Returns
    -------
    ipywidgets.VBox
        Jupyter displays it.

    Raises
    ------
    InputError
        The model has no symbol, a range is invalid, or ipywidgets is missing.
    LimitError
        There are over 12 symbols.

    Examples
    --------
    >>> slider, table = explore(Model(parallel("a", "b"), tails("p"))).children
    >>> slider.value = 0.9
    >>> "0.99" in table.value
    True
    """
    require_kind(model, Model, explore)
    names = independent_symbols(model)
    if not names:
        raise InputError("the model has no symbol to explore")
    require_drawable(len(names), _MOST_SLIDERS, "sliders")
    if not isinstance(ranges, Mapping | None):
        raise InputError(f"ranges must be a mapping, name -> (low, high), not {brief(ranges)}")
    spans = dict.fromkeys(names, (0.0, 1.0))
    for symbol, given in (ranges or {}).items():
        if (name := getattr(symbol, "name", symbol)) not in spans:
            raise unknown("symbol", name, names)
        spans[name] = _read_range(name, given)
    try:
        import ipywidgets
    except ImportError:
        raise InputError("explore needs ipywidgets: install relideal's extra `widgets`") from None
    sliders = {
        name: ipywidgets.FloatSlider(
            (low + high) / 2,
            min=low,
            max=high,
            step=(high - low) / _STEPS,
            description=name,
            readout_format=".4g",
        )
        for name, (low, high) in spans.items()
    }
    table = ipywidgets.HTMLMath()

    def show(_: object = None) -> None:
        try:
            values = {name: slider.value for name, slider in sliders.items()}
            table.value = as_html(with_ring(model.subs(values), exact=False).table())
        except InputError as error:  # Or the last table would stay, for other values.
            table.value = f"<p>{in_html(str(error))}</p>"

    for slider in sliders.values():
        slider.observe(show, "value")
    show()
    return ipywidgets.VBox([*sliders.values(), table])
