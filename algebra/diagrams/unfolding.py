"""Building layers top-down, from a rule for how one slice leads to the next.

A rule describes a slice by a small state, such as "how many are still needed". Equal
states are stored once; `reduced` then merges the states that mean the same.

The layers come one at a time. After those of the variables comes one more, with a single
branch, that leads each remaining node to its outcome: 0 or 1 for an ideal, and a level
where one rule serves a whole chain of ideals.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..support.arrays import Array, Vector
from ..support.budget import current_limits, require_memory
from ..support.progress import Progress
from .diagram import TOP, UNIT, ZERO, Diagram, Layer
from .reduction import distinct_among, reduced

TASK = "building the diagram"
_BYTES_A_STATE = 400  # A nested tuple and its place in a dict.
_BYTES_A_LAYER = 100
_ALWAYS_KEPT_BYTES = 8 * 10**6

Step = Callable[[int, Array], tuple[Array, Array, Array]]
"""(depth, states) -> (successors, inside, outside).

States are columns of non-negative integers. `successors[:, b, s]` follows state s at
the b-th exponent, and the two masks, indexed [b, s], mark those already decided.
"""

Certain = Mapping[int, int]
"""variable -> the one branch that it can take. The others need not be followed."""


def outcome_layer(outcomes: Sequence[int] | Array, best: int = 1) -> Layer:
    """The last layer, where the states that are left have these outcomes in 0..best."""
    return Layer(-1, (0,), np.concatenate([[0, best], outcomes]).astype(np.int32)[None])


class ArrayRule(NamedTuple):
    """A rule that takes all the states of a layer at once, in the order of `exponents`."""

    exponents: Mapping[int, Vector]
    start: Sequence[int] | Array
    step: Step
    bound: int | None = None
    """Above every entry of a state, if that is known."""
    outcomes: Callable[[Array], Array] | None = None
    """Of the states left at the end. By default they are outside."""
    best: int = 1
    """The outcome of a state that is decided as inside."""

    def layers(self, certain: Certain) -> Iterator[Layer]:
        states = np.array(self.start)[:, None]
        with Progress(TASK, len(self.exponents)) as progress:
            for depth, (variable, choices) in enumerate(self.exponents.items()):
                count = states.shape[1]
                if not count:
                    break
                require_memory(len(choices) * (4 * states.nbytes + 56 * count), TASK)
                successors, inside, outside = self.step(depth, states)
                undecided = ~(inside | outside)
                if variable in certain:
                    undecided[np.arange(len(choices)) != certain[variable]] = False
                places = undecided.ravel().nonzero()[0]
                successors = successors.reshape(len(successors), inside.size)
                states, numbers = distinct_among(successors, places, self.bound)
                targets = inside.astype(np.int32).ravel()
                targets[places] = numbers + TOP
                children = np.empty((len(choices), count + TOP), dtype=np.int32)
                children[:, ZERO], children[:, UNIT] = ZERO, UNIT
                children[:, TOP:] = targets.reshape(len(choices), count)
                yield Layer(variable, choices, children)
                progress.advance()
        left = np.zeros(states.shape[1]) if self.outcomes is None else self.outcomes(states)
        yield outcome_layer(left, self.best)


def constant_rule(outcome: int) -> ArrayRule:
    """The rule that reads no variable."""

    def step(depth: int, states: Array) -> tuple[Array, Array, Array]:
        decided = np.zeros((1, 1), dtype=bool)
        return states[:, None], decided, decided

    return ArrayRule({-1: (0,)}, [0], step, 1, lambda _: np.array([outcome]), max(outcome, 1))


class StateRule(NamedTuple):
    """A rule that takes one state at a time, and is the same for each of n variables.

    Once a layer leads back to its own states, its table serves all the layers below.
    """

    n: int
    choices: Vector
    start: Hashable
    successor: Callable[[Any, int], Hashable]
    """(state, exponent) -> the next state, or True or False once all is decided."""
    accepts: Callable[[Any], bool]

    def layers(self, certain: Certain) -> Iterator[Layer]:
        states: dict[Hashable, int] = {self.start: TOP}
        repeats = False
        with Progress(TASK, self.n) as progress:
            for variable in range(self.n):
                if not repeats:
                    require_memory((len(self.choices) + 1) * len(states) * _BYTES_A_STATE, TASK)
                    rows = [[self.successor(state, a) for state in states] for a in self.choices]
                    following = dict.fromkeys(
                        state for row in rows for state in row if not isinstance(state, bool)
                    )
                    repeats = following.keys() == states.keys()
                    if not repeats:
                        states = {state: number for number, state in enumerate(following, TOP)}
                    numbers = {**states, False: ZERO, True: UNIT}
                    table = [[ZERO, UNIT, *map(numbers.__getitem__, row)] for row in rows]
                    children = np.array(table, dtype=np.int32)
                yield Layer(variable, self.choices, children)
                progress.advance()
        yield outcome_layer([self.accepts(state) for state in states])


def _with_sizes(layers: Iterable[Layer]) -> Iterator[tuple[Layer, int]]:
    """Each layer, with the bytes that it and those before it take."""
    size, table = 0, None
    for layer in layers:
        size += _BYTES_A_LAYER
        if layer.children is not table:
            table = layer.children
            size += table.nbytes
        yield layer, size


def diagram_of_layers(layers: Iterable[Layer], least: int = 1) -> Diagram:
    """The reduced diagram of the vectors whose outcome is at least `least`."""
    stored = []
    for layer, size in _with_sizes(layers):
        require_memory(2 * size, TASK)
        stored.append(layer)
    ends = (stored.pop().children[0] >= least).astype(np.int32)
    ends[UNIT] = UNIT
    return reduced(stored, ends)


def unfold(exponents: Mapping[int, Vector], start: Sequence[int] | Array, step: Step) -> Diagram:
    """The diagram of a rule that works on arrays. What is undecided at the end is outside."""
    return diagram_of_layers(ArrayRule(exponents, start, step).layers({}))


class Rule(Protocol):
    def layers(self, certain: Certain) -> Iterator[Layer]: ...


class Unfolding:
    """The layers of a rule, made anew for each pass so that none need be stored.

    They are kept if they are small, or if a second pass shows that they are in demand and
    they fit in a quarter of the memory limit.
    """

    def __init__(self, make_rule: Callable[[], Rule]) -> None:
        self._make_rule = make_rule
        self._kept: tuple[Certain, list[Layer]] | None = None
        self._used = False

    def layers(self, certain: Certain | None = None, *, keep: bool = False) -> Iterable[Layer]:
        """`keep` says that another pass is sure to follow."""
        wanted, kept = certain or {}, self._kept
        if kept is not None and kept[0] == wanted:
            return kept[1]
        room = current_limits().megabytes * 10**6 // 4
        if not (keep or self._used):
            room = min(room, _ALWAYS_KEPT_BYTES)
        self._used = True
        return self._made(wanted, room)

    def _made(self, certain: Certain, room: int) -> Iterator[Layer]:
        kept = []
        for layer, size in _with_sizes(self._make_rule().layers(certain)):
            if size <= room:
                kept.append(layer)
            else:
                kept.clear()
            yield layer
        if kept:
            self._kept = certain, kept
