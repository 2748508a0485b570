"""What each independent component does to a level, from passes up and down the diagram."""

import math
from typing import NamedTuple

import numpy as np

from ...algebra.diagrams.diagram import Diagram, Layer
from ...algebra.support.arrays import Array
from ..rings.arithmetic import Element
from .independent import Independent

_SAFE_SHARE = 1e-4  # Of the terms that were subtracted: 9 digits then survive.


class Sensitivities(NamedTuple):
    """By component, for those that matter."""

    gains: dict[int, dict[int, Element]]
    """∂R/∂P_{i,a}, by a."""
    at_worst: dict[int, Element]
    """The unreliability with the component in state 0."""
    at_best: dict[int, Element]
    accurate: bool
    """False if floats lost too much in a difference."""


def _values_below(law: Independent, ideal: Diagram, outside: bool) -> list[Array]:
    """For each layer from the top, the values of the nodes under it."""
    kept = []

    def step(layer: Layer, below: Array) -> Array:
        kept.append(below)
        return law.arithmetic.step(law.weights(*layer[:2])[0], layer, below)

    ideal.fold(law.arithmetic.ends()[:: -1 if outside else 1], step)
    return kept[::-1]


def sensitivities(law: Independent, ideal: Diagram) -> Sensitivities:
    arithmetic, floats = law.arithmetic, law.arithmetic.in_floats
    failing = _values_below(law, ideal, outside=True)
    working = _values_below(law, ideal, outside=False) if floats else failing
    whole_scale = math.prod(law.weights(*layer[:2])[1] for layer in ideal.layers)
    gains: dict[int, dict[int, Element]] = {}
    at_worst, at_best, accurate = {}, {}, True
    reach = arithmetic.ends().take([0, 0, 1])  # The chance of coming to each node.
    for (variable, exponents, children), up, down in zip(
        ideal.layers, working, failing, strict=True
    ):
        weights, scale = law.weights(variable, exponents)
        others, failures = whole_scale // scale, down.take(children)
        at_worst[variable] = arithmetic.quotient(reach.dot(failures[0]), others)
        at_best[variable] = arithmetic.quotient(reach.dot(failures[-1]), others)
        rises = failures[:-1] - failures[1:]
        if floats:
            # Take each difference between the two small numbers, working or failing.
            successes = up.take(children)
            rises = np.where(successes[1:] < failures[:-1], successes[1:] - successes[:-1], rises)
            sizes = np.minimum(successes[1:], failures[:-1]) * (children[1:] != children[:-1])
            accurate &= bool((rises.dot(reach) >= _SAFE_SHARE * sizes.dot(reach)).all())
        each = zip(exponents[1:], rises.dot(reach), strict=True)
        gains[variable] = {a: arithmetic.quotient(gain, others) for a, gain in each}
        flows, reach = weights[:, None] * reach, arithmetic.ends()[:1].repeat(len(down))
        np.add.at(reach, children.ravel(), flows.ravel())
    return Sensitivities(gains, at_worst, at_best, accurate)
