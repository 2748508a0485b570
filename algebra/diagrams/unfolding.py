"""Building a diagram top-down, from a rule for how one slice leads to the next.

A family describes a slice by a small state, such as "how many are still needed".
Equal states are stored once; `reduced` then merges the states that mean the same.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from ..support.arrays import Array, Vector
from ..support.budget import Progress, require_memory
from .diagram import TOP, UNIT, ZERO, Diagram, Layer
from .reduction import distinct_columns, reduced

TASK = "building the diagram"
_BYTES_A_STATE = 400  # A nested tuple and its place in a dict.

Step = Callable[[int, Array], tuple[Array, Array, Array]]
"""(depth, states) -> (successors, inside, outside).

States are columns of non-negative integers. `successors[:, b, s]` follows state s at
the b-th exponent, and the two masks, indexed [b, s], mark those already decided.
"""

Successor = Callable[[int, Any, int], Hashable]
"""(depth, state, exponent) -> the next state, or True or False once all is decided."""


def unfold_layers(
    exponents: dict[int, Vector], start: Sequence[int] | Array, step: Step, bound: int | None = None
) -> tuple[list[Layer], Array]:
    """The unreduced layers, in the order of `exponents`, and the states left at the end."""
    layers: list[Layer] = []
    states, stored = np.array(start)[:, None], 0
    with Progress(TASK, len(exponents)) as progress:
        for depth, (variable, choices) in enumerate(exponents.items()):
            count = states.shape[1]
            if not count:
                break
            stored += 8 * len(choices) * count
            require_memory(stored + len(choices) * (4 * states.nbytes + 48 * count), TASK)
            successors, inside, outside = step(depth, states)
            undecided = (~(inside | outside)).ravel().nonzero()[0]
            successors = successors.reshape(len(successors), inside.size).take(undecided, axis=1)
            leaders, numbers = distinct_columns(successors, bound)
            states = successors.take(leaders, axis=1)
            targets = inside.astype(np.int32).ravel()
            targets[undecided] = numbers + TOP
            children = np.empty((len(choices), count + TOP), dtype=np.int32)
            children[:, ZERO], children[:, UNIT] = ZERO, UNIT
            children[:, TOP:] = targets.reshape(len(choices), count)
            layers.append(Layer(variable, choices, children))
            progress.advance()
    return layers, states


def with_ends(layers: Sequence[Layer], accepted: Sequence[bool] | Array) -> Diagram:
    """The diagram in which the states left at the end are inside if `accepted`."""
    return reduced(layers, np.concatenate([[ZERO, UNIT], accepted]).astype(np.int32))


def unfold(
    exponents: dict[int, Vector], start: Sequence[int] | Array, step: Step, bound: int | None = None
) -> Diagram:
    """The diagram of a rule that works on arrays. What is undecided at the end is outside."""
    layers, states = unfold_layers(exponents, start, step, bound)
    return with_ends(layers, np.zeros(states.shape[1]))


def unfold_states(
    exponents: dict[int, Vector],
    start: Hashable,
    successor: Successor,
    accepts: Callable[[Any], bool],
    *,
    homogeneous: bool = False,
) -> Diagram:
    """The diagram of a rule that takes one state, a tuple, at a time.

    A `homogeneous` rule is the same at every depth, so once a layer leads back to its
    own states, its table serves all the layers below.
    """
    layers: list[Layer] = []
    states: dict[Hashable, int] = {start: TOP}
    steady, stored = None, 0
    with Progress(TASK, len(exponents)) as progress:
        for depth, (variable, choices) in enumerate(exponents.items()):
            if steady is not None:
                layers.append(Layer(variable, choices, steady))
                continue
            stored += 8 * len(choices) * len(states)
            require_memory(stored + (len(choices) + 1) * len(states) * _BYTES_A_STATE, TASK)
            targets = [[successor(depth, state, a) for state in states] for a in choices]
            following = dict.fromkeys(t for row in targets for t in row if not isinstance(t, bool))
            repeats = homogeneous and following.keys() == states.keys()
            if not repeats:
                states = {state: number for number, state in enumerate(following, TOP)}
            numbers = {**states, False: ZERO, True: UNIT}
            table = [[ZERO, UNIT, *map(numbers.__getitem__, row)] for row in targets]
            layers.append(Layer(variable, choices, np.array(table, dtype=np.int32)))
            steady = layers[-1].children if repeats else None
            progress.advance()
    return with_ends(layers, [accepts(state) for state in states])
