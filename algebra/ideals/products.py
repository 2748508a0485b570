"""The product and the colon of two ideals: by their slices, or by their generators."""

from functools import reduce

import numpy as np

from ..diagrams import operations
from ..diagrams.diagram import UNIT, Diagram, Layer
from ..diagrams.from_generators import diagram_of
from ..support.arrays import Array
from ..support.budget import require_memory, require_steps, require_within
from ..support.progress import Progress
from .minimal_generators import MinimalGenerators

_FEW_STEPS = 100_000
_STEPS_A_GENERATOR = 100
_INSTEAD = "the intersection I & J, which has the same radical, or smaller ideals"


def _matrix(minimal: MinimalGenerators, length: int) -> Array:
    return np.array(minimal.listed(), dtype=np.int64).reshape(-1, length)


def product(first: Diagram, second: Diagram, length: int) -> Diagram:
    steps = operations.pair_steps(first, second)
    if steps > _FEW_STEPS:
        ours, theirs = MinimalGenerators(first, length), MinimalGenerators(second, length)
        pairs = ours.count * theirs.count
        require_steps(min(steps, _STEPS_A_GENERATOR * pairs), "the product", _INSTEAD)
        if _STEPS_A_GENERATOR * pairs < steps:
            require_memory(8 * pairs * length, "the product", _INSTEAD)
            sums = _matrix(ours, length)[:, None] + _matrix(theirs, length)
            return diagram_of(sums.reshape(-1, length))
    return operations.product(first, second)


def colon(first: Diagram, second: Diagram, length: int) -> Diagram:
    """By generators, I : J is the intersection of the I : m, for the generators m of J."""
    steps = operations.pair_steps(first, second)
    if steps > _FEW_STEPS:
        theirs = MinimalGenerators(second, length)
        by_generators = theirs.count * (first.size + _STEPS_A_GENERATOR * length)
        require_steps(min(steps, by_generators), "the colon", "a divisor with fewer generators")
        if by_generators < steps:
            each = Progress("dividing by each generator").over(theirs.listed())
            parts = (operations.divided(first, generator) for generator in each)
            return reduce(lambda a, b: operations.select([a, b]), parts, Diagram((), UNIT))
    return operations.colon(first, second)


def power(ideal: Diagram, exponent: int, length: int) -> Diagram:
    """One factor at a time: a square of a large power costs far more than its steps."""
    if exponent > 8 and MinimalGenerators(ideal, length).count <= 1:
        scaled = (Layer(v, tuple(e * exponent for e in own), c) for v, own, c in ideal.layers)
        return Diagram(tuple(scaled), ideal.root)
    require_within("items", exponent + 1, "generators of the power")
    found = Diagram((), UNIT)
    for _ in Progress("raising the ideal").over(range(exponent)):
        found = product(found, ideal, length)
    return found
