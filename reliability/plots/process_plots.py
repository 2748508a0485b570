"""The Markov process of one component."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError, brief, one_of
from ...algebra.support.progress import shows_progress
from ...systems.structures.components import name_in_key
from ..laws.timeline import Timeline
from ..measures.history import timeline_of
from ..model import Model, law_of
from ..rings.rows import Entry, as_expression
from .axes import FAILING, WORKING, require_drawable, require_kind
from .labels import ALONG, arc, clearest, outline, size_of, typeset
from .sketch import FONT, INK, Sketch

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PHASES, _BEND, _GROWTH = 10, 0.45, 1.1
_STEP, _BOX, _CLEAR = 1.3, 0.34, 0.04  # Inches.
_Move = tuple[int, int]
"""From one place in the row of phases to another."""


class _Plan(NamedTuple):
    """The phases stand `step` apart on the line y = 0."""

    step: float
    labels: dict[_Move, Array]
    corner: Array
    size: Array
    is_clear: bool


def _plan(sizes: Mapping[_Move, Array], count: int, step: float) -> _Plan:
    """Each label goes beside its own arc, where nothing else passes."""
    centres = np.array([(step * place, 0) for place in range(count)])
    taken = [outline(centre, np.full(2, _BOX)) for centre in centres]
    taken += [arc(centres[a], centres[b], _BEND) for a, b in sizes]
    labels, is_clear = {}, True
    for (a, b), size in sorted(sizes.items(), key=lambda pair: abs(pair[0][0] - pair[0][1])):
        on_arc, ahead = (arc(centres[a], centres[b], _BEND, np.add(ALONG, x)) for x in (0, 0.01))
        normals = (ahead - on_arc)[:, ::-1] * (1, -1)
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        away = normals * (abs(normals) @ size / 2 + 2 * _CLEAR)[:, None]
        places = np.concatenate([on_arc + away, on_arc - away])
        labels[a, b], fits = clearest(places, size, np.concatenate(taken), _CLEAR)
        taken.append(outline(labels[a, b], size))
        is_clear &= fits
    points = np.concatenate(taken)
    return _Plan(step, labels, points.min(axis=0), np.ptp(points, axis=0), is_clear)


def _roomy_plan(sizes: Mapping[_Move, Array], count: int) -> _Plan:
    """The phases move apart until every label is clear, or the picture is as large as it may be."""
    plan = _plan(sizes, count, _STEP)
    while not plan.is_clear and Sketch.fits(
        *(wider := _plan(sizes, count, plan.step * _GROWTH)).size
    ):
        plan = wider
    return plan


def _diagram(
    timeline: Timeline, place: int
) -> tuple[list[str], list[bool], dict[_Move, Entry | None]]:
    """From left to right: each phase's label, and whether anything works in it. And the
    rates of the moves, with None for a test.
    """
    process = timeline.processes[timeline.kinds[place]]
    group = next((x for x in timeline.groups if place in x.members), None)
    if group is None:
        phases = process.phases()
        order = sorted(
            range(len(phases.states)), key=lambda k: (-phases.states[k], -k * bool(process.tests()))
        )
        labels, is_up = (
            [str(phases.states[k]) for k in order],
            [phases.states[k] > 0 for k in order],
        )
    else:
        chain = group.chain(timeline.processes, timeline.kinds)
        require_drawable(chain.best + 1, _MOST_PHASES, "states of a process")
        phases, counts = chain.phases(), chain.all_counts()
        order = sorted(range(len(counts)), key=lambda k: (sum(counts[k]), -k))
        left = [[n - x for n, x in zip(chain.sizes, counts[k], strict=True)] for k in order]
        labels, is_up = [",".join(map(str, each)) for each in left], list(map(any, left))
    require_drawable(len(order), _MOST_PHASES, "states of a process")
    tests = ((move, None) for each in process.tests().values() for move in each.items())
    moves = {(order.index(a), order.index(b)): x for (a, b), x in [*phases.rates.items(), *tests]}
    return labels, is_up, moves


def _written(rate: Entry | None) -> str:
    return "test" if rate is None else typeset(as_expression(rate))


@shows_progress
def plot_process(model: Model, name: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """The Markov process of a model's component: its states, and the rates between them.

    Falls run above the states, and repairs below. A state repeats if it has several phases, as
    with spares. For a member of a group it is the group's process, whose states say how many of
    each kind are working.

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
    name = None if name is None else one_of(name_in_key(name), "component", names)
    labels, is_up, moves = _diagram(
        timeline_of(law_of(model)), 0 if name is None else names.index(name)
    )
    count = len(labels)
    rates = {move: _written(rate) for move, rate in moves.items()}
    plan = _roomy_plan({move: size_of(rate, FONT) for move, rate in rates.items()}, count)
    sketch = Sketch(plan.size[0], plan.size[1], ax, "the process")
    centres = [(plan.step * place - plan.corner[0], -plan.corner[1]) for place in range(count)]
    arrow = {"arrowstyle": "-|>", "color": INK, "connectionstyle": f"arc3,rad={-_BEND}"}
    for (a, b), rate in rates.items():
        sketch.axes.annotate(
            "", centres[b], centres[a], arrowprops=arrow | {"shrinkA": 16, "shrinkB": 16}
        )
        x, y = plan.labels[a, b] - plan.corner
        sketch.text(x, y, rate, **({} if plan.is_clear else {"backgroundcolor": "white"}))
    for (x, y), label, works in zip(centres, labels, is_up, strict=True):
        sketch.box(x, y, (_BOX, _BOX), label, WORKING if works else FAILING)
    return sketch.done()
