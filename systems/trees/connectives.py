"""The connectives of a fault tree, written with votes and negations."""

from functools import reduce

from ...algebra.support.errors import InputError
from ..structures.gates import Gate, Node, negation

CONNECTIVES = ("and", "or", "not", "nand", "nor", "xor", "iff", "imply")
_ARITY = {"not": 1, "imply": 2}


class GateWriter:
    """Adds gates without names, each under a new number."""

    def __init__(self, gates: dict[Node, Gate], place: str) -> None:
        self._gates, self._place = gates, place

    def added(self, gate: Gate) -> Node:
        self._gates[number := len(self._gates)] = gate
        return number

    def vote(self, k: int, *inputs: Node) -> Node:
        return self.added(Gate(k, inputs, self._place))

    def opposite(self, node: Node) -> Node:
        return self.added(negation(node, self._place))

    def between(self, least: int, most: int, *inputs: Node) -> Node:
        too_many = self.vote(most + 1, *inputs) if most < len(inputs) else self.vote(1)
        enough = self.vote(least, *inputs) if least else self.vote(0)
        return self.vote(2, enough, self.opposite(too_many))

    def connected(self, word: str, inputs: tuple[Node, ...]) -> Node:
        """Over more than two inputs, xor and iff are taken from the left."""
        if not inputs:
            raise InputError(f"{self._place}: {word} has no inputs")
        if _ARITY.get(word, len(inputs)) != len(inputs):
            raise InputError(
                f"{self._place}: {word} takes {_ARITY[word]}, not {len(inputs)}, inputs"
            )
        if word in ("and", "or"):
            return self.vote(1 if word == "or" else len(inputs), *inputs)
        if word in ("nand", "nor"):
            return self.opposite(self.connected(word[1:], inputs))
        if word == "not":
            return self.opposite(inputs[0])
        if word == "imply":
            return self.vote(1, self.opposite(inputs[0]), inputs[1])
        if word == "xor":
            return reduce(lambda a, b: self.between(1, 1, a, b), inputs)
        return reduce(lambda a, b: self.opposite(self.between(1, 1, a, b)), inputs)
