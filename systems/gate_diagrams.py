"""The ideal of a fault tree's cut sets, built module by module."""

from collections.abc import Mapping, Sequence

from ..algebra.budget import Progress
from ..algebra.diagram import Diagram
from ..algebra.slice_table import SliceTable
from ..algebra.unfolding import TASK
from .gates import Gate, Gates, Node, find_modules, simplified, walk


def cut_ideal(gates: Gates, top: Node, events: Mapping[Node, int]) -> Diagram:
    tree = simplified(gates, top)
    modules = find_modules(tree, top)
    parts = {module: _own_gates(tree, module, modules) for module in modules}
    orders = {module: _leaf_order(parts[module], module) for module in modules}
    leaves = [
        n for n in walk({m: Gate(0, tuple(orders[m])) for m in modules}, [top]) if n in events
    ]
    table = SliceTable({events[leaf]: (0, 1) for leaf in leaves})
    nodes = {leaf: table.power(events[leaf], 1) for leaf in leaves}
    with Progress(TASK, len(tree)) as progress:
        for node in walk(tree, [top]):
            if node in tree:
                nodes[node] = table.at_least(tree[node].k, [nodes[e] for e in tree[node].inputs])
                table.forget(1_000_000)
                progress.advance()
    return table.diagram(nodes[top])


def _own_gates(tree: Gates, module: Node, modules: set[Node]) -> dict[Node, Gate]:
    def inputs(node: Node) -> Sequence[Node]:
        return () if node in modules and node != module else tree[node].inputs

    found = walk(tree, [module], inputs)
    return {n: tree[n] for n in found if n in tree and (n == module or n not in modules)}


def _leaf_order(gates: Gates, top: Node) -> list[Node]:
    return [node for node in walk(gates, [top]) if node not in gates]
