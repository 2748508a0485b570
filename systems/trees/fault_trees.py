"""Fault trees: a basic event is a component, which works until the event occurs."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any, TypeAlias

from ...algebra.support.budget import require_within
from ...algebra.support.errors import (
    InputError,
    LimitError,
    as_list,
    brief,
    is_list,
    warn,
    whole_number,
)
from ...algebra.support.progress import methods_show_progress, shows_progress
from ..reading.input_files import MAX_DEPTH, FilePath
from ..structures.components import name_in_key, per_component
from ..structures.event_orders import as_written
from ..structures.gates import FALSE, TRUE, Gate, Gates, Node, pick_top
from ..system import System, structure_of, system_of
from .connectives import CONNECTIVES, GateWriter
from .open_psa import OpenPsaModel
from .tree_structure import TreeStructure

_OPERATOR = re.compile(r"(?i) (and|or) |[&|*+]")
Formula: TypeAlias = "str | bool | Mapping[str, int | Formula | Sequence[Formula]]"


@methods_show_progress
class FaultTree(System):
    """A binary system that works while the event `top` has not occurred; see `fault_tree`."""

    top: str
    """The name of the top event."""

    def cut_set_counts(self) -> dict[int, int]:
        """How many minimal cut sets there are of each order, found without listing them.

        Returns
        -------
        dict
            From the number of events in a set to the number of such sets.

        Examples
        --------
        >>> fault_tree({"top": {"or": ["a", {"and": ["b", "c"]}]}}).cut_set_counts()
        {1: 1, 2: 1}
        """
        return structure_of(self).cuts(1).count_by_support()

    def cut_sets(self, max_order: int | None = None) -> list[tuple[str, ...]]:
        """The minimal cut sets: the least sets of basic events that bring about the top event.

        Parameters
        ----------
        max_order : int, optional
            The most events in a set.

        Returns
        -------
        list of tuple of str
            The smallest first.

        Raises
        ------
        LimitError
            There are too many to list; lower `max_order`.

        Examples
        --------
        >>> fault_tree({"top": {"or": ["a", {"and": ["b", "c"]}]}}).cut_sets()
        [('a',), ('b', 'c')]
        """
        most = len(self.names) if max_order is None else whole_number(max_order, "max_order")
        structure = structure_of(self)
        cuts = structure.cuts(1) if most >= len(self.names) else structure.short_cuts(most)
        count = sum(each for order, each in cuts.count_by_support().items() if order <= most)
        require_within("items", count, "cut sets", "a lower max_order, or cut_set_counts()")
        vectors = cuts.iterate(most)
        sets = sorted(tuple(compress(range(len(v)), v)) for v in vectors)
        return [tuple(self.names[i] for i in each) for each in sorted(sets, key=len)]


@shows_progress
def fault_tree(
    source: FilePath | Sequence[FilePath] | Mapping[str, Formula], top: str | None = None
) -> FaultTree:
    """The system of a fault tree, from Open-PSA XML files or from a mapping of gates.

    The components are the basic events under the top event, as they appear. Each works until
    its event occurs.

    Parameters
    ----------
    source : path, list of paths, or mapping
        A mapping leads from a gate's name to its formula: a name, a boolean, {"and": [...]},
        {"or": [...]} or {"atleast": k, "of": [...]}. The keys "not", "nand", "nor", "xor", "iff"
        and "imply" negate. A name that is no gate is a basic event.
    top : str, optional
        The top event, if there are several.

    Returns
    -------
    FaultTree

    Raises
    ------
    InputError
        A file or a formula cannot be read, the gates form a cycle, or the top event is unclear.

    Examples
    --------
    >>> tree = fault_tree({"dark": {"or": ["bulb", "power"]}, "power": {"and": ["grid", "diesel"]}})
    >>> tree.top, tree.names, tree.cut_count()
    ('dark', ('bulb', 'grid', 'diesel'), 2)
    """
    if isinstance(source, Mapping):
        return tree_of(*gates_of_mapping(source, top))
    return tree_of(*gates_of_open_psa(OpenPsaModel(source), top))


def gates_of_mapping(source: Mapping[str, Formula], top: str | None) -> tuple[Gates, str]:
    gates: dict[Node, Gate] = {}
    for name, formula in source.items():
        if not isinstance(name, str):
            raise InputError(f"a gate's name must be text, not {brief(name)}")
        place = f"gate {brief(name)}"
        if isinstance(formula, str) and formula not in source and _OPERATOR.search(formula):
            warn(f'{place}: {brief(formula)} is read as one event; write {{"and": ["a", "b"]}}')
        gates[name] = Gate(1, (_formula(formula, gates, place, 0),), place)
    return gates, pick_top(gates, list(source), top)


def gates_of_open_psa(model: OpenPsaModel, top: str | None) -> tuple[Gates, str]:
    gates = model.gates()
    names = [name for name, definition in model.events.items() if definition.kind == "gate"]
    top = pick_top(gates, names, top)
    for note in model.notes():
        warn(note)
    return gates, top


def tree_of(gates: Gates, top: str, order: Sequence[str] | None = None) -> FaultTree:
    """`order` lists all the basic events, if they are not to stand as they appear."""
    events = tuple(map(str, as_written(gates, top)))
    if order is not None:
        per_component(dict.fromkeys(order), events, "names")
        events = tuple(order)
    tree = system_of(TreeStructure(gates, top, events), events, FaultTree)
    tree.top = top
    return tree


def _formula(formula: Any, gates: dict[Node, Gate], place: str, depth: int) -> Node:
    if isinstance(name := name_in_key(formula), str) and name.strip():
        return name
    if depth > MAX_DEPTH:
        raise LimitError(f"{place}: formulas are nested over {MAX_DEPTH} deep")
    writer = GateWriter(gates, place)
    if isinstance(formula, bool):
        return writer.added(TRUE if formula else FALSE)
    keys = set(formula) if isinstance(formula, Mapping) else set()
    if keys != {"atleast", "of"} and not (len(keys) == 1 and keys <= set(CONNECTIVES)):
        raise InputError(
            f"{place}: expected a name, atleast with of, or one of {', '.join(CONNECTIVES)}, "
            f'as in {{"top": {{"or": ["a", "b"]}}}}, not {brief(formula)}'
        )
    (key,) = keys - {"atleast"}
    alone = key == "not" and not is_list(formula[key])
    listed = [formula[key]] if alone else as_list(formula[key], f"{place}: the inputs")
    inputs = tuple(_formula(each, gates, place, depth + 1) for each in listed)
    if not inputs or (key == "of" and len(set(inputs)) < len(inputs)):
        raise InputError(f"{place}: {brief(formula)} has no inputs, or one of them twice")
    for event, count in Counter(x for x in inputs if isinstance(x, str)).most_common(1):
        if count > 1:
            warn(f"{place}: {brief(event)} stands twice, and is one event; give each its own name")
    if key != "of":
        return writer.connected(key, inputs)
    k = whole_number(formula["atleast"], f"{place}: atleast", 1, len(inputs))
    return writer.vote(k, *inputs)
