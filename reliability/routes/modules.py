"""The route through modules: each is solved alone, and its distribution is a row for the next."""

from collections.abc import Callable, Hashable, Sequence

from ...algebra.support.arrays import Vector
from ...algebra.support.progress import Progress
from ...systems.structures.structure import Part, Structure
from .chances import Chances
from .flat import Critical
from .weights import Weights

_TASK = "solving the modules"


class Modules:
    """The rows of all but the last module. Alike modules are solved once, and are one type."""

    def __init__(
        self,
        parts: Sequence[Part],
        weights: Weights,
        solve: Callable[[Structure, Weights], Chances],
    ) -> None:
        self._parts, self._ring, self._count = parts, weights.ring, len(weights.types)
        self._rows, self._scales = list(weights.rows), list(weights.scales)
        self._types = types = list(weights.types)
        self._solve = solve
        known: dict[Hashable, int] = {}
        with Progress(_TASK, len(parts)) as progress:
            for structure, inputs in parts[:-1]:
                key = structure, tuple([types[i] for i in inputs])
                if key not in known:
                    row, scale = self._ring.rescaled(solve(structure, self._of(inputs)).states())
                    known[key] = len(self._rows)
                    # In floats, rounding would move the row's sum from 1 at every depth.
                    self._rows.append(row / row.sum(axis=0) if self._ring.in_floats else row)
                    self._scales.append(scale)
                types.append(known[key])
                progress.advance()

    def _of(self, inputs: Vector) -> Weights:
        numbers: dict[int, int] = {}
        types = [numbers.setdefault(self._types[i], len(numbers)) for i in inputs]
        rows, scales = [self._rows[t] for t in numbers], [self._scales[t] for t in numbers]
        return Weights(self._ring, rows, scales, types)

    def chances(self) -> Chances:
        structure, inputs = self._parts[-1]
        return self._solve(structure, self._of(inputs))

    def critical_states(
        self, level: int, solve: Callable[[Structure, Weights, int], list[Critical]]
    ) -> list[Critical]:
        """From the whole inwards: where a module must reach c, its own level c decides."""
        top = self._parts[-1]
        found = dict(
            zip(top.inputs, solve(top.structure, self._of(top.inputs), level), strict=True)
        )
        known: dict[Hashable, list[Critical]] = {}
        with Progress(_TASK, len(self._parts)) as progress:
            for number in range(len(self._types) - 1, self._count - 1, -1):
                structure, inputs = self._parts[number - self._count]
                key = self._types[number], id(found[number])
                if key not in known:
                    known[key] = self._inside(structure, inputs, found[number], solve)
                found.update(zip(inputs, known[key], strict=True))
                progress.advance()
        if unused := [i for i in range(self._count) if i not in found]:
            chances = self.chances()
            success, failure = chances.chance(level), chances.chance(level, below=True)
            for i in unused:
                found[i] = [
                    success,
                    *[failure * 0] * (len(self._rows[self._types[i]]) - 1),
                    failure,
                ]
        return [found[i] for i in range(self._count)]

    def _inside(
        self,
        structure: Structure,
        inputs: Vector,
        outer: Critical,
        solve: Callable[[Structure, Weights, int], list[Critical]],
    ) -> list[Critical]:
        weights, zero = self._of(inputs), outer[0] * 0
        levels = [c for c in range(1, structure.max_level + 1) if not self._ring.is_zero(outer[c])]
        by_level = [solve(structure, weights, c) for c in levels]
        known: dict[Hashable, Critical] = {}
        found = []
        for place, kind in enumerate(weights.types):
            inner = [each[place] for each in by_level]
            key = kind, *map(id, inner)
            if key not in known:
                row = [outer[0], *[zero] * (len(weights.rows[kind]) - 1), outer[-1]]
                for c, own in zip(levels, inner, strict=True):
                    row = [sum_ + outer[c] * chance for sum_, chance in zip(row, own, strict=True)]
                known[key] = row
            found.append(known[key])
        return found
