# cython: boundscheck=False, wraparound=False, initializedcheck=False
# cython: annotation_typing=False, cdivision=True
"""The loops that cannot run a layer at a time, in plain Python over flat arrays of integers.

Cython compiles this very file, with the types in kernel.pxd. Without a C compiler it runs
as it is. No number here passes 63 bits, so both ways take the same steps.
"""

from collections.abc import Callable
from contextlib import nullcontext
from types import SimpleNamespace

import numpy as np

try:
    import cython
except ImportError:  # Only the compiler needs it.
    cython = SimpleNamespace(nogil=nullcontext())

COMPILED = not __file__.endswith(".py")
SUM, INTERSECTION, WITHOUT = 0, 1, 2
_SUM, _WITHOUT = SUM, WITHOUT  # As C integers, which other modules cannot import.

# Each record is four integers in a row. These are the places of its fields.
BIT, LOW, HIGH, NEXT = 0, 1, 2, 3  # A node. NEXT chains the nodes with one hash.
FIRST, SECOND, OPERATION, RESULT = 0, 1, 2, 3  # A result in the memo.
TOP_BIT, LOWER = 2, 3  # After FIRST and SECOND, a pair that waits on the stack.
LOWEST, START, END = 0, 1, 2  # The span of a polynomial.

STEPS_A_CHECK = 4096
LIMB = 0xFFFFFFFF


def integers(count: int) -> memoryview:
    return np.zeros(count, dtype=np.int32).data


def mixed(a: int, b: int, c: int) -> int:
    """A hash of three numbers below 2^31."""
    return (a * 1_640_531_527 + b * 1_274_126_177 + c * 668_265_263) >> 13


class NodeStore:
    """Nodes (bit, low, high), each stored once. Nodes 0 and 1 are the ends, below the last bit.

    A node is a set of vectors of bits. A bit that it skips may have either value. In a `sparse`
    store such a bit is 0, as in Minato's zero-suppressed diagrams.

    `check(steps, size in bytes)` is called every few thousand steps, and before the store grows.
    It may raise, which leaves the store whole. Being Python, it also lets Ctrl-C through.
    """

    def __init__(self, bits: int, sparse: bool, check: Callable[[int, int], None]) -> None:
        self.sparse, self.check = sparse, check
        self.size, self.steps = 2, 0
        self.capacity = self.slots = 64
        self.nodes, self.chains = integers(4 * self.capacity), integers(self.capacity)
        self.memo, self.stack = integers(4 * self.slots), integers(4 * (bits + 1))
        self.make_ends(bits)

    def make_ends(self, bits: int) -> None:
        for end in range(2):
            self.nodes[4 * end + BIT] = bits
            self.nodes[4 * end + LOW] = self.nodes[4 * end + HIGH] = end

    def bit(self, node: int) -> int:
        return self.nodes[4 * node + BIT]

    def node(self, bit: int, low: int, high: int) -> int:
        """The set that is `low` where the bit is 0, and `high` where it is 1."""
        if high == (0 if self.sparse else low):
            return low
        code = mixed(low, high, bit)
        node = self.chains[code & (self.capacity - 1)]
        while node:
            at = 4 * node
            if self.nodes[at + LOW] == low and self.nodes[at + HIGH] == high:  # noqa: SIM102
                if self.nodes[at + BIT] == bit:
                    return node
            node = self.nodes[at + NEXT]
        if self.size == self.capacity:
            self.double_capacity()
        node, at, chain = self.size, 4 * self.size, code & (self.capacity - 1)
        self.nodes[at + BIT], self.nodes[at + LOW], self.nodes[at + HIGH] = bit, low, high
        self.nodes[at + NEXT], self.chains[chain] = self.chains[chain], node
        self.size += 1
        return node

    def double_capacity(self) -> None:
        self.check(self.steps, 56 * self.capacity + 16 * self.slots)
        nodes, chains = integers(8 * self.capacity), integers(2 * self.capacity)
        nodes[: 4 * self.size] = self.nodes
        self.nodes, self.chains, self.capacity = nodes, chains, 2 * self.capacity
        for node in range(2, self.size):
            at = 4 * node
            code = mixed(nodes[at + LOW], nodes[at + HIGH], nodes[at + BIT])
            chain = code & (self.capacity - 1)
            nodes[at + NEXT], chains[chain] = chains[chain], node

    def double_memo(self) -> None:
        self.check(self.steps, 20 * self.capacity + 48 * self.slots)
        old = self.memo
        self.memo, self.slots = integers(8 * self.slots), 2 * self.slots
        for at in range(0, 2 * self.slots, 4):
            self.remember(old[at + OPERATION], old[at + FIRST], old[at + SECOND], old[at + RESULT])

    def remember(self, operation: int, f: int, g: int, result: int) -> None:
        """The memo is lossy: a result takes the place of any other with its hash."""
        at = 4 * (mixed(f, g, operation) & (self.slots - 1))
        self.memo[at + FIRST], self.memo[at + SECOND] = f, g
        self.memo[at + OPERATION], self.memo[at + RESULT] = operation, result

    def known(self, operation: int, f: int, g: int) -> int:
        """The result if it is plain or remembered, and otherwise -1."""
        if operation == _WITHOUT:
            if f == 0 or f == g or (g == 1 and not self.sparse):
                return 0
            if g == 0:
                return f
        elif f == g:
            return f
        elif f <= 1:
            return f if f == (operation == _SUM) else g
        at = 4 * (mixed(f, g, operation) & (self.slots - 1))
        if self.memo[at + FIRST] == f and self.memo[at + SECOND] == g:  # noqa: SIM102
            if self.memo[at + OPERATION] == operation:
                return self.memo[at + RESULT]
        return -1

    def low_at(self, bit: int, node: int) -> int:
        return self.nodes[4 * node + LOW] if self.nodes[4 * node + BIT] == bit else node

    def high_at(self, bit: int, node: int) -> int:
        if self.nodes[4 * node + BIT] == bit:
            return self.nodes[4 * node + HIGH]
        return 0 if self.sparse else node

    def apply(self, operation: int, f: int, g: int) -> int:
        """The SUM or INTERSECTION of two sets, or f WITHOUT g: first the lows, then the highs.

        A sparse store takes WITHOUT alone. The pairs that wait are on a stack, one for each bit.
        """
        at, start = -4, self.steps
        while True:
            if f > g and operation != _WITHOUT:
                f, g = g, f
            result = self.known(operation, f, g)
            if result < 0:
                self.count_step(start)
                bit = min(self.bit(f), self.bit(g))
                at += 4
                self.stack[at + FIRST], self.stack[at + SECOND] = f, g
                self.stack[at + TOP_BIT], self.stack[at + LOWER] = bit, -1
                f, g = self.low_at(bit, f), self.low_at(bit, g)
                continue
            while at >= 0 and self.stack[at + LOWER] >= 0:
                result = self.node(self.stack[at + TOP_BIT], self.stack[at + LOWER], result)
                self.remember(operation, self.stack[at + FIRST], self.stack[at + SECOND], result)
                at -= 4
            if at < 0:
                return result
            self.stack[at + LOWER], bit = result, self.stack[at + TOP_BIT]
            f = self.high_at(bit, self.stack[at + FIRST])
            g = self.high_at(bit, self.stack[at + SECOND])

    def count_step(self, start: int) -> None:
        """The memo keeps pace with the nodes, and with the operation that began at `start`."""
        self.steps += 1
        if self.steps % STEPS_A_CHECK == 0:
            self.check(self.steps, 20 * self.capacity + 16 * self.slots)
        if self.steps - start > 2 * self.slots or self.size > 4 * self.slots:
            self.double_memo()

    def apply_to_each(self, operation: int, fs: memoryview, gs: memoryview) -> memoryview:
        results = integers(len(fs))
        for place in range(len(fs)):
            results[place] = self.apply(operation, fs[place], gs[place])
        return results

    def node_of_each(self, bit: int, lows: memoryview, highs: memoryview) -> memoryview:
        results = integers(len(lows))
        for place in range(len(lows)):
            results[place] = self.node(bit, lows[place], highs[place])
        return results

    def split_each(self, bit: int, nodes: memoryview, lows: memoryview, highs: memoryview) -> None:
        for place in range(len(nodes)):
            node = nodes[place]
            lows[place], highs[place] = self.low_at(bit, node), self.high_at(bit, node)

    def copy_from(self, other: "NodeStore", roots: memoryview) -> memoryview:
        """Take over the nodes under the roots, and no others. Gives the roots' numbers here."""
        numbers = integers(other.size)
        for place in range(len(roots)):
            numbers[roots[place]] = 1
        for node in range(other.size - 1, 1, -1):
            if numbers[node]:
                numbers[other.nodes[4 * node + LOW]] = numbers[other.nodes[4 * node + HIGH]] = 1
        numbers[0], numbers[1] = 0, 1
        for node in range(2, other.size):
            if numbers[node]:
                low, high = other.nodes[4 * node + LOW], other.nodes[4 * node + HIGH]
                numbers[node] = self.node(other.bit(node), numbers[low], numbers[high])
        return np.asarray(numbers).take(np.asarray(roots)).data

    def minimal_members(self, ideals: "NodeStore") -> memoryview:
        """For each node of a store of ideals, the set of its minimal generators in this store.

        They are those of `low`, and the bit times those of `high` that are not among them.
        """
        sets = integers(ideals.size)
        sets[1] = 1
        for node in range(2, ideals.size):
            low, high = sets[ideals.nodes[4 * node + LOW]], sets[ideals.nodes[4 * node + HIGH]]
            sets[node] = self.node(ideals.bit(node), low, self.apply(_WITHOUT, high, low))
        return sets

    def generated_by(self, sets: "NodeStore", wanted: int, whole: memoryview) -> memoryview:
        """For each node of a sparse store, the ideal of those of its members with a `wanted` bit.

        `whole` has the ideals of all their members. To find those, let `wanted` be -1.
        """
        ideals = integers(sets.size)
        ideals[1], start = 1 if wanted < 0 else 0, self.steps
        for node in range(2, sets.size):
            if self.steps - start > 4 * self.slots:  # These sums have much in common.
                self.double_memo()
            bit, low, high = sets.bit(node), sets.nodes[4 * node + LOW], sets.nodes[4 * node + HIGH]
            if bit == wanted:
                ideals[node] = self.node(bit, 0, whole[high])
            elif bit < wanted or wanted < 0:
                upper = self.apply(_SUM, ideals[low], ideals[high])
                ideals[node] = self.node(bit, ideals[low], upper)
        return ideals


def number_keys(keys: memoryview, slots: memoryview, leaders: memoryview) -> int:
    """Replace each key by its number among the distinct keys, and say how many there are.

    `leaders` gets the place where each first stands. `slots` is an empty hash table, whose
    length is a power of two above that of `keys`.
    """
    distinct = np.empty(len(keys), dtype=np.int64).data
    count, mask = 0, len(slots) - 1
    for place in range(len(keys)):
        key = keys[place]
        slot = mixed(key & 0x1FFFFF, (key >> 21) & 0x1FFFFF, key >> 42) & mask
        while slots[slot] and distinct[slots[slot] - 1] != key:
            slot = (slot + 1) & mask
        if not slots[slot]:
            distinct[count], leaders[count] = key, place
            count += 1
            slots[slot] = count
        keys[place] = slots[slot] - 1
    return count


def pack_columns(matrix: memoryview, places: memoryview, radix: int, keys: memoryview) -> None:
    """Append the entries of each column in `places` to its key, as digits to the base `radix`."""
    for place in range(len(places)):
        key, column = keys[place], places[place]
        for row in range(len(matrix)):
            key = key * radix + matrix[row, column]
        keys[place] = key


def spread_limbs(
    weights: memoryview, children: memoryview, above: memoryview, below: memoryview
) -> None:
    """Add weight · above[node] to below[child], for long numbers: rows of 32-bit limbs.

    Each weight is below 2^30, and `below` has one limb more than `above`.
    """
    limbs = above.shape[1]  # type: ignore[index]
    for branch in range(len(children)):
        weight = weights[branch]
        for node in range(len(above)):
            child, carry = children[branch, node], 0
            for limb in range(limbs):
                carry += weight * above[node, limb] + below[child, limb]
                below[child, limb] = carry & LIMB
                carry >>= 32
            below[child, limbs] += carry


def add_shifted(
    terms: memoryview,
    children: memoryview,
    limbs: int,
    below_spans: memoryview,
    below: memoryview,
    spans: memoryview,
    values: memoryview,
    first: int,
    last: int,
) -> None:
    """values[node] = Σ factor · z^power · below[child], over the terms (branch, power, factor).

    A polynomial is a run of coefficients, each of so many limbs, and its span is (lowest degree,
    start, end). No carry is made, so the inner loops are plain sums, which compilers vectorise.
    It does the nodes from `first` to before `last`; another thread may do others meanwhile.
    """
    with cython.nogil:
        for node in range(first, last):
            for place in range(spans[node, START], spans[node, END]):
                values[place] = 0
            for term in range(terms.shape[0]):  # type: ignore[index]
                child, factor = children[terms[term, 0], node], terms[term, 2]
                shift = below_spans[child, LOWEST] + terms[term, 1] - spans[node, LOWEST]
                source, target = below_spans[child, START], spans[node, START] + shift * limbs
                count = below_spans[child, END] - source
                if factor == 1:
                    for place in range(count):
                        values[target + place] += below[source + place]
                else:
                    for place in range(count):
                        values[target + place] += factor * below[source + place]


def carry_limbs(source: memoryview, target: memoryview, bits: int) -> None:
    """Copy rows of limbs, so that all but the last of a row are below 2^bits, and not negative.

    The target may be the source itself, or have more limbs.
    """
    limbs, last, mask = source.shape[1], target.shape[1] - 1, 1  # type: ignore[index]
    mask = (mask << bits) - 1
    for row in range(len(source)):
        carry = 0
        for limb in range(last):
            if limb < limbs:
                carry += source[row, limb]
            target[row, limb] = carry & mask
            carry >>= bits
        target[row, last] = carry + source[row, last] if last < limbs else carry
