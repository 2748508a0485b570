"""The Markov process of one component."""

from typing import TYPE_CHECKING

from ...algebra.support.decimals import decimal
from ...algebra.support.errors import InputError, brief, unknown
from ...algebra.support.progress import shows_progress
from ...algebra.typesetting import notation
from ...algebra.typesetting.printer import latex
from ..model import Model, law_of
from ..rings.rows import Entry, as_expression
from .axes import FAILING, WORKING, plain, require_drawable, require_kind
from .sketch import INK, Sketch

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PHASES, _STEP, _BEND = 10, 1.3, 0.45


def _rate(rate: Entry) -> str:
    value = as_expression(rate)
    if value.is_number:
        return decimal(value, 4, trim=True)
    if any(notation.is_words(symbol.name) for symbol in value.free_symbols):
        return plain(notation.text(value))
    return f"${latex(value)}$"


@shows_progress
def plot_process(model: Model, name: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """The Markov process of a model's component: its states, and the rates between them.

    Falls run above the states, and repairs below. A state repeats if it has several phases, as
    with spares.

    Parameters
    ----------
    model : Model
        Its components have laws in time.
    name : str, optional
        The component. It may be left out if there is one.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        The component is unknown, or follows no Markov process.
    LimitError
        The picture would be too large to read.

    Examples
    --------
    >>> axes = plot_process(Model(series("pump"), [repairable(0.01, 0.5)]))
    >>> sorted(label.get_text() for label in axes.texts if label.get_text())
    ['0', '0.01', '0.5', '1']
    """
    require_kind(model, Model, plot_process)
    names = model.system.names
    if name is None and len(names) > 1:
        raise InputError(f"say which component: one of {brief(list(names))}")
    if name is not None and name not in names:
        raise unknown("component", name, names)
    process = law_of(model).as_processes()[0][0 if name is None else names.index(name)]
    phases = process.phases()
    count = len(phases.states)
    require_drawable(count, _MOST_PHASES, "states of a process")
    order = sorted(range(count), key=lambda phase: -phases.states[phase])
    xs = {phase: 0.3 + _STEP * place for place, phase in enumerate(order)}
    moves = {move: rate for move, rate in phases.rates.items() if rate != 0}
    middle = 0.3 + max((abs(xs[a] - xs[b]) for a, b in moves), default=0) * _BEND / 2
    sketch = Sketch(0.6 + _STEP * (count - 1), 2 * middle, ax, "the process")
    for (a, b), rate in moves.items():
        arrow = {"arrowstyle": "-|>", "color": INK, "connectionstyle": f"arc3,rad={-_BEND}"}
        ends = {"shrinkA": 16, "shrinkB": 16}
        sketch.axes.annotate("", (xs[b], middle), (xs[a], middle), arrowprops=arrow | ends)
        top = middle - (xs[b] - xs[a]) * _BEND / 2
        sketch.text((xs[a] + xs[b]) / 2, top + (0.12 if xs[b] < xs[a] else -0.12), _rate(rate))
    for phase, state in enumerate(phases.states):
        sketch.box(xs[phase], middle, (0.34, 0.34), str(state), WORKING if state else FAILING)
    return sketch.done()
