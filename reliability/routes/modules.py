"""The route through modules: each is solved alone, and its distribution is a row for the next."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence

import numpy as np

from ...algebra.support.arrays import Array, Vector
from ...algebra.support.progress import Progress
from ...systems.structures.structure import Part, Structure
from ..rings.floats import side_by_side
from .chances import Chances
from .flat import Critical
from .weights import Weights

_TASK = "solving the modules"
_FEWEST_TOGETHER, _MOST_INPUTS, _MOST_FLOATS = 4, 8, 1 << 13
_Solver = Callable[[Structure, Weights, int], list[Critical]]


class Modules:
    """The rows of all but the last module. Alike modules are solved once, and are one type.

    In floats, small modules of one structure are solved side by side, as a sweep would be.
    """

    def __init__(
        self,
        parts: Sequence[Part],
        weights: Weights,
        solve: Callable[[Structure, Weights], Chances],
    ) -> None:
        self._parts, self._ring, self._count = parts, weights.ring, len(weights.types)
        self._rows, self._scales = dict(enumerate(weights.rows)), dict(enumerate(weights.scales))
        self._types = types = list(weights.types)
        self._solve = solve
        known: dict[Hashable, int] = {}
        depths = [0] * len(weights.rows)
        waiting: dict[int, dict[Structure, list[int]]] = defaultdict(lambda: defaultdict(list))
        self._inputs: dict[int, Vector] = {}
        """Of the first module of each type."""
        for structure, inputs in parts[:-1]:
            key = structure, tuple([types[i] for i in inputs])
            if key not in known:
                known[key] = kind = len(depths)
                depths.append(1 + max((depths[each] for each in key[1]), default=0))
                waiting[depths[kind]][structure].append(kind)
                self._inputs[kind] = inputs
            types.append(known[key])
        with Progress(_TASK, len(known)) as progress:
            for depth in sorted(waiting):
                for structure, kinds in waiting[depth].items():
                    for batch in self._batches(structure, kinds):
                        self._find_rows(structure, batch)
                        progress.advance(len(batch))

    def _batches(self, structure: Structure, items: list[int]) -> Iterator[list[int]]:
        small = self._ring.in_floats and 0 < len(structure.max_states) <= _MOST_INPUTS
        size = 1
        if small and len(items) >= _FEWEST_TOGETHER:
            size = max(_MOST_FLOATS // (self._ring.ends()[0].size * max(structure.max_states)), 1)
        return (items[start : start + size] for start in range(0, len(items), size))

    def _of(self, inputs: Vector) -> Weights:
        numbers: dict[int, int] = {}
        types = [numbers.setdefault(self._types[i], len(numbers)) for i in inputs]
        rows, scales = [self._rows[t] for t in numbers], [self._scales[t] for t in numbers]
        return Weights(self._ring, rows, scales, types)

    def _side_by_side(self, each: Sequence[Vector]) -> Weights:
        """For modules with these inputs, one after the other along the axis of the points."""
        stacks = (
            np.stack([self._rows[self._types[i]] for i in own], 1)
            for own in zip(*each, strict=True)
        )
        rows = [stack.reshape(len(stack), -1) for stack in stacks]
        return Weights(side_by_side(rows[0].shape[1]), rows, [1] * len(rows), range(len(rows)))

    def _apart(self, values: Sequence[Array], count: int) -> Array:
        """Indexed [module, place among the values]."""
        return (
            np.array(values)
            .reshape(len(values), count, *self._ring.ends().shape[1:])
            .swapaxes(0, 1)
        )

    def _find_rows(self, structure: Structure, kinds: list[int]) -> None:
        if len(kinds) == 1:
            states = self._solve(structure, self._of(self._inputs[kinds[0]])).states()
            row, scale = self._ring.rescaled(states)
            rows = row[None]
        else:
            weights = self._side_by_side([self._inputs[kind] for kind in kinds])
            rows, scale = self._apart(self._solve(structure, weights).states(), len(kinds)), 1
        if self._ring.in_floats:  # Or rounding would move the row's sum from 1 at every depth.
            rows = rows / rows.sum(axis=1, keepdims=True)
        self._rows.update(zip(kinds, rows, strict=True))
        self._scales.update(dict.fromkeys(kinds, scale))

    def chances(self) -> Chances:
        structure, inputs = self._parts[-1]
        return self._solve(structure, self._of(inputs))

    def critical_states(self, level: int, solve: _Solver) -> list[Critical]:
        """From the whole inwards: where a module must reach c, its own level c decides."""
        top = self._parts[-1]
        found = dict(
            zip(top.inputs, solve(top.structure, self._of(top.inputs), level), strict=True)
        )
        known: dict[Hashable, list[Critical]] = {}
        inner = self._critical_side_by_side(solve)
        with Progress(_TASK, len(self._parts)) as progress:
            for number in range(len(self._types) - 1, self._count - 1, -1):
                structure, inputs = self._parts[number - self._count]
                key = kind, _ = self._types[number], id(found[number])
                if key not in known:
                    outer = found[number]
                    levels = [
                        c
                        for c in range(1, structure.max_level + 1)
                        if not self._ring.is_zero(outer[c])
                    ]
                    by_level = {
                        c: inner.get((kind, c)) or solve(structure, self._of(inputs), c)
                        for c in levels
                    }
                    known[key] = self._inside(inputs, outer, by_level)
                found.update(zip(inputs, known[key], strict=True))
                progress.advance()
        if unused := [i for i in range(self._count) if i not in found]:
            chances = self.chances()
            success, failure = chances.chance(level), chances.chance(level, below=True)
            for i in unused:
                idle = [failure * 0] * (len(self._rows[self._types[i]]) - 1)
                found[i] = [success, *idle, failure]
        return [found[i] for i in range(self._count)]

    def _critical_side_by_side(self, solve: _Solver) -> dict[tuple[int, int], list[Critical]]:
        """By type and level, for the modules that go side by side."""
        kinds: dict[Structure, dict[int, None]] = defaultdict(dict)
        for part, kind in zip(self._parts, self._types[self._count :], strict=False):
            kinds[part.structure][kind] = None
        found = {}
        for structure, own in kinds.items():
            for batch in (each for each in self._batches(structure, list(own)) if len(each) > 1):
                weights = self._side_by_side([self._inputs[kind] for kind in batch])
                for level in range(1, structure.max_level + 1):
                    rows = [
                        self._apart(row, len(batch)) for row in solve(structure, weights, level)
                    ]
                    for place, kind in enumerate(batch):
                        found[kind, level] = [list(row[place]) for row in rows]
        return found

    def _inside(
        self, inputs: Vector, outer: Critical, by_level: dict[int, list[Critical]]
    ) -> list[Critical]:
        zero, found = outer[0] * 0, []
        known: dict[Hashable, Critical] = {}
        for place, kind in enumerate(self._types[i] for i in inputs):
            inner = {c: each[place] for c, each in by_level.items()}
            key = kind, *map(id, inner.values())
            if key not in known:
                row = [outer[0], *[zero] * (len(self._rows[kind]) - 1), outer[-1]]
                for c, own in inner.items():
                    row = [sum_ + outer[c] * chance for sum_, chance in zip(row, own, strict=True)]
                known[key] = row
            found.append(known[key])
        return found
