"""Putting independent modules in the place of their variables, a layer at a time."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..support.budget import require_memory
from .diagram import TOP, UNIT, ZERO, Diagram, Layer
from .reduction import pruned
from .unfolding import TASK


def _expanded(layer: Layer, module: Diagram) -> Iterator[Layer]:
    """The layers in the place of one.

    Inside the module, the nodes are first those of the layer below, which only wait, and
    then a copy of the module's nodes for each node at which its variable decides.
    """
    low, high = layer.children
    deciding = np.flatnonzero(low != high)
    waiting = np.arange(layer.children.max() + 1, dtype=np.int32)
    low, high = low[deciding, None], high[deciding, None]
    copies = len(waiting) + np.arange(len(deciding), dtype=np.int32)[:, None]
    for depth, (variable, exponents, children) in enumerate(module.layers):
        inner = children[:, None, TOP:]
        targets = copies + (inner - TOP) * len(deciding)
        targets = np.where(inner == ZERO, low, np.where(inner == UNIT, high, targets))
        targets = targets.transpose(0, 2, 1).reshape(len(exponents), -1)
        if depth == 0:
            table = layer.children[:1].repeat(len(exponents), axis=0)
            table[:, deciding] = targets
        else:
            table = np.hstack([np.stack([waiting] * len(exponents)), targets])
        yield Layer(variable, exponents, table)


def grafted(outer: Diagram, modules: Mapping[int, Diagram]) -> Diagram:
    """The diagram with each module in the place of its variable, whose layer has two branches.

    Modules may hold further modules. None is constant, and no two share a variable.
    """
    layers, stored = [], 0
    stack: list[Iterator[Layer]] = [iter(outer.layers)]
    while stack:
        layer = next(stack[-1], None)
        if layer is None:
            stack.pop()
        elif layer.variable in modules:
            stack.append(_expanded(layer, modules[layer.variable]))
        else:
            layers.append(layer)
            require_memory(stored := stored + 2 * layer.children.nbytes, TASK)
    return Diagram(tuple(pruned(layers)), outer.root)
