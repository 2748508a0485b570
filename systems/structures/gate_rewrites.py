"""Rewriting and-gates and or-gates so that the diagram takes less work. The event is the same."""

from collections import Counter, defaultdict

from .gates import Gate, Gates, Node, simplified

_ROUNDS = 4


def prepared(gates: Gates, top: Node) -> dict[Node, Gate]:
    """Simplified, with common inputs taken out of brackets and companions made one gate."""
    tree = simplified(gates, top)
    given = [each for gate in tree.values() for each in gate.inputs]
    if len(set(given)) == len(given):
        return tree
    for number in range(_ROUNDS):
        if not _take_out_common_inputs(tree, number):
            break
        tree = simplified(tree, top)
    _join_companions(tree)
    return simplified(tree, top)


def _kind(gate: Gate | None) -> str:
    if gate is None or len(gate.inputs) < 2:
        return ""
    return "or" if gate.k == 1 else "and" if gate.k == len(gate.inputs) else ""


def _gate(kind: str, inputs: list[Node]) -> Gate:
    return Gate(1 if kind == "or" else len(inputs), tuple(inputs))


def _take_out_common_inputs(tree: dict[Node, Gate], round_number: int) -> bool:
    """a·b + a·c becomes a·(b + c), a + a·b becomes a, and so do their duals."""
    uses = Counter(each for gate in tree.values() for each in gate.inputs)
    changed = False
    for node in list(tree):
        gate = tree[node]
        if not (outer := _kind(gate)):
            continue
        inner, own = "and" if outer == "or" else "or", set(gate.inputs)
        inputs = dict.fromkeys(gate.inputs)
        holders: dict[Node, list[Node]] = defaultdict(list)
        for term in (each for each in gate.inputs if _kind(tree.get(each)) == inner):
            if not own.isdisjoint(tree[term].inputs):
                del inputs[term]
            elif uses[term] == 1:
                for factor in tree[term].inputs:
                    holders[factor].append(term)
        for factor in sorted(holders, key=lambda each: -len(holders[each])):
            terms = [term for term in holders[factor] if term in inputs]
            if len(terms) < 2:
                continue
            shared = set.intersection(*(set(tree[term].inputs) for term in terms))
            common = [each for each in tree[terms[0]].inputs if each in shared]
            for term in terms:
                del inputs[term]
                tree[term] = _gate(inner, [x for x in tree[term].inputs if x not in shared])
            bracket, product = ((word, round_number, len(tree)) for word in ("bracket", "product"))
            tree[bracket], tree[product] = _gate(outer, terms), _gate(inner, [*common, bracket])
            inputs[product] = None
        if inputs.keys() != own:
            tree[node], changed = _gate(outer, list(inputs)), True
    return changed


def _join_companions(tree: dict[Node, Gate]) -> None:
    """Inputs that always stand together, in gates of one kind, get a gate of their own."""
    users: dict[Node, list[Node]] = defaultdict(list)
    for node, gate in tree.items():
        for each in gate.inputs:
            users[each].append(node)
    companions: dict[tuple[Node, ...], list[Node]] = defaultdict(list)
    for each, own in users.items():
        if len(own) > 1:
            companions[tuple(own)].append(each)
    for own_users, group in companions.items():
        kinds = {_kind(tree[user]) for user in own_users}
        if len(group) < 2 or len(kinds) > 1 or not (kind := kinds.pop()):
            continue
        joint, members = ("companions", len(tree)), set(group)
        tree[joint] = _gate(kind, group)
        for user in own_users:
            replaced = (joint if each in members else each for each in tree[user].inputs)
            tree[user] = _gate(kind, list(dict.fromkeys(replaced)))
