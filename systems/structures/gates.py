"""Graphs of gates: checking them, simplifying them, finding their modules."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ...algebra.diagrams.diagram import Diagram
from ...algebra.support.errors import InputError, brief, shortened, unknown

Node = Hashable
"""An event or a gate. A gate has its name, or a number if it has none."""


class Gate(NamedTuple):
    """It occurs when k of its inputs do. With no inputs, k = 0 is true and k = 1 false."""

    k: int
    inputs: tuple[Node, ...]
    place: str = ""
    rule: Diagram | None = None
    """If given, k is 0 and this ideal decides, with an input for each of its powers."""
    negated: bool = False
    """If so, it has one input, and occurs when that does not. Its k is 0."""


Gates = Mapping[Node, Gate]
TRUE, FALSE = Gate(0, ()), Gate(1, ())


def negation(node: Node, place: str = "") -> Gate:
    return Gate(0, (node,), place, negated=True)


def walk(
    gates: Gates, tops: Iterable[Node], inputs: Callable[[Node], Sequence[Node]] | None = None
) -> Iterator[Node]:
    """Depth first, each gate after its inputs, and every node once. A cycle is refused."""
    done: set[Node] = set()
    path: dict[Node, None] = {}
    stack: list[Iterator[Node]] = [iter(tops)]
    while stack:
        for node in stack[-1]:
            if node in path:
                cycle = [n for n in [*path, node][list(path).index(node) :] if isinstance(n, str)]
                shown = shortened(" -> ".join(cycle), 200)
                raise InputError(f"{gates[node].place}: the gates form a cycle: {shown}")
            if node in done:
                continue
            if node in gates:
                path[node] = None
                stack.append(iter(gates[node].inputs if inputs is None else inputs(node)))
                break
            done.add(node)
            yield node
        else:
            stack.pop()
            if path:
                done.add(finished := path.popitem()[0])
                yield finished


def pick_top(gates: Gates, names: Sequence[str], top: str | None) -> str:
    """The gate asked for, or the only one of `names` that no other uses."""
    for _ in walk(gates, gates):
        pass
    if top is not None:
        if not isinstance(top, str) or top not in names:
            raise unknown("top event", top, names)
        return top
    used = {node for gate in gates.values() for node in gate.inputs}
    tops = [name for name in names if name not in used]
    if not tops:
        raise InputError("the fault tree has no gate")
    if len(tops) > 1:
        raise InputError(f"there are {len(tops)} top events, {brief(tops)}: pick one with `top`")
    return tops[0]


def simplified(gates: Gates, top: Node) -> dict[Node, Gate]:
    """Without constants and pass-through gates, and with nested and-gates or or-gates merged."""
    result: dict[Node, Gate] = {}
    alias: dict[Node, Node] = {}
    twins: dict[tuple[int, frozenset[Node]], Node] = {}
    for node in (node for node in walk(gates, [top]) if node in gates):
        given = [alias.get(each, each) for each in gates[node].inputs]
        if gates[node].rule is not None:
            result[node] = Gate(0, tuple(given), rule=gates[node].rule)
            continue
        if gates[node].negated:
            constant = result.get(given[0])
            opposite = FALSE if constant == TRUE else TRUE
            result[node] = opposite if constant in (TRUE, FALSE) else negation(given[0])
            continue
        inputs = [each for each in given if result.get(each) not in (TRUE, FALSE)]
        k = gates[node].k - sum(result.get(each) == TRUE for each in given)
        distinct = tuple(dict.fromkeys(inputs))
        if not 0 < k <= len(inputs):
            result[node] = TRUE if k <= 0 else FALSE
        elif 1 < k < len(inputs):
            result[node] = Gate(k, tuple(inputs))
        else:
            result[node] = gate = Gate(1 if k == 1 else len(distinct), distinct)
            twin = twins.setdefault((gate.k, frozenset(distinct)), node)
            alias[node] = distinct[0] if len(distinct) == 1 else twin
    kept = [node for node in walk(result, [top]) if node in result]
    uses = Counter(each for node in kept for each in result[node].inputs)
    merged = {}
    for node in reversed(kept):
        if uses[node] >= 0:
            merged[node] = _flattened(result, result[node], uses)
    return merged


def _flattened(gates: Gates, gate: Gate, uses: Counter[Node]) -> Gate:
    """With the inputs of like gates that only it uses; their count in `uses` becomes -1."""
    if 1 < gate.k < len(gate.inputs) or not gate.inputs or not gate.k:
        return gate
    inputs: dict[Node, None] = {}
    stack = list(reversed(gate.inputs))
    while stack:
        node = stack.pop()
        inner = gates.get(node)
        if inner and uses[node] == 1 and inner.k == (1 if gate.k == 1 else len(inner.inputs)):
            stack += reversed(inner.inputs)
            uses[node] = -1
        else:
            inputs[node] = None
    return Gate(1 if gate.k == 1 else len(inputs), tuple(inputs))


def find_modules(gates: dict[Node, Gate], top: Node) -> set[Node]:
    """The gates whose descendants nothing else uses (Dutuit and Rauzy, 1996).

    The inputs of an and-gate or or-gate that are its alone become a new module in `gates`.
    """
    order = list(walk(gates, [top]))
    dates = {node: date for date, node in enumerate(order)}
    entered, clock = _entry_dates(gates, top), len(order)
    earliest_user = dict.fromkeys(order, clock)
    latest_user = dict.fromkeys(order, -1)
    for node in order:
        for each in gates[node].inputs if node in gates else ():
            earliest_user[each] = min(earliest_user[each], dates[node])
            latest_user[each] = max(latest_user[each], dates[node])
    modules: set[Node] = set()
    spans: dict[Node, tuple[int, int]] = {}  # The dates of all descendants, and of their users.
    for node in (node for node in order if node in gates):
        below = [spans.get(each, (clock, -1)) for each in gates[node].inputs]
        below += [(min(dates[e], earliest_user[e]), latest_user[e]) for e in gates[node].inputs]
        spans[node] = (
            min((b[0] for b in below), default=clock),
            max((b[1] for b in below), default=-1),
        )
        alone = entered[node] <= spans[node][0] and spans[node][1] <= dates[node]
        if node == top or (alone and gates[node].inputs):
            modules.add(node)
    fresh = min([0, *(node for node in order if isinstance(node, int))])
    for node in (node for node in order if node in gates):
        k, inputs = gates[node].k, gates[node].inputs
        own = [
            e
            for e in inputs
            if earliest_user[e] == latest_user[e] and (e in modules or e not in gates)
        ]
        if 1 < len(own) < len(inputs) and k in (1, len(inputs)):
            fresh -= 1
            private = set(own)
            others = (*(each for each in inputs if each not in private), fresh)
            gates[fresh] = Gate(1 if k == 1 else len(own), tuple(own))
            gates[node] = Gate(1 if k == 1 else len(others), others)
            modules.add(fresh)
    return modules


def own_gates(gates: Gates, module: Node, modules: set[Node]) -> dict[Node, Gate]:
    """The gates of a module, without those of the modules inside it; inputs come first."""

    def inputs(node: Node) -> Sequence[Node]:
        return () if node in modules and node != module else gates[node].inputs

    found = walk(gates, [module], inputs)
    return {n: gates[n] for n in found if n in gates and (n == module or n not in modules)}


def _entry_dates(gates: Gates, top: Node) -> dict[Node, int]:
    """For each gate, how many nodes the walk had finished when it came to the gate."""
    entered, finished = {}, 0

    def inputs(node: Node) -> Sequence[Node]:
        entered[node] = finished
        return gates[node].inputs

    for _ in walk(gates, [top], inputs):
        finished += 1
    return entered
