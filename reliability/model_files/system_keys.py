"""The [system] table of a model file."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ... import systems
from ...algebra.support.errors import InputError, as_list, brief, flag, inside, is_list, one_of
from ...systems import System
from ...systems.networks.graphs import Graph, read_graph
from ...systems.structures.combinations import OPERATIONS
from ...systems.structures.components import read_names
from ...systems.trees.fault_trees import gates_of_mapping, gates_of_open_psa, tree_of
from ...systems.trees.open_psa import OpenPsaModel
from ..open_psa.settings import set_house_events, truth_of
from .block_keys import from_listed_parts, from_nested_blocks
from .documents import beside, checked_table
from .performance_keys import from_nested_units, from_scales, from_unit, from_values
from .slices import from_slices


class _Family(NamedTuple):
    """How a `type` is read. Its structure's `arguments` write the same keys."""

    build: Callable[..., System]
    required: str
    optional: str = ""
    needs_reader: bool = False
    """Whether `build` takes the reader first, to find files or to read other systems."""


class SystemReader:
    """Builds a system; after a fault tree, `open_psa` and `events` give its probabilities."""

    def __init__(
        self, folder: Path, remarks: list[str], settings: dict[str, Any] | None = None
    ) -> None:
        self.folder = folder
        self.settings = {} if settings is None else settings
        """The user's values. A fault tree takes out those of its house events."""
        self.remarks = remarks
        """What the readers of files have skipped."""
        self.open_psa: OpenPsaModel | None = None
        self.events: tuple[str, ...] = ()

    def inner(self) -> "SystemReader":
        return SystemReader(self.folder, self.remarks)

    def read(self, given: Any) -> System:
        if not isinstance(given, Mapping) or "type" not in given:
            known = (f"{family.required} {family.optional}" for family in FAMILIES.values())
            checked_table(given, "type", " ".join([*known, _COMMON_KEYS]))
        family = FAMILIES[one_of(given["type"], "type", FAMILIES)]
        keys = checked_table(given, f"type {family.required}", f"{family.optional} {_COMMON_KEYS}")
        del keys["type"]
        modules, dual = keys.pop("modules", None), flag(keys.pop("dual", False), "dual")
        held = keys.pop("given", {})
        system = family.build(self, **keys) if family.needs_reader else family.build(**keys)
        if modules is not None:
            system = system.substitute(self._modules(modules))
        if modules is not None or dual:
            self.open_psa = None
        system = system.dual() if dual else system
        return system.given(held) if held != {} else system

    def _modules(self, modules: Any) -> dict[str, System]:
        if not isinstance(modules, Mapping):
            raise InputError(f"modules must be a table of systems, not {brief(modules)}")
        parts = {}
        for name, module in modules.items():
            with inside(f"module {brief(name)}"):
                parts[name] = self.inner().read(module)
        return parts


def _levels(reader: SystemReader, structures: Any, names: Any = None) -> System:
    parts = []
    for level, structure in enumerate(as_list(structures, "structures"), 1):
        with inside(f"level {level}"):
            if isinstance(structure, Mapping) and "type" in structure:
                named = {} if names is None else {"names": names}
                parts.append(reader.inner().read({**named, **structure}))
            else:
                parts.append(from_nested_blocks(structure, names))
    return systems.from_levels(parts)


def _from_sets(make: Callable[..., System], sets: Any, names: Any = None) -> System:
    return make(sets, names=names)


def _parts(reader: SystemReader, **keys: Any) -> System:
    return from_listed_parts(reader.inner().read, **keys)


def _graph(reader: SystemReader, keys: dict[str, Any], ends: list[Any]) -> tuple[Graph, list[Any]]:
    """The graph, whose keys are taken out of `keys`, and the nodes that `ends` name in it."""
    edges, file, directed = (keys.pop(key, None) for key in ("edges", "file", "directed"))
    of_file = {key: keys.pop(key) for key in _FILE_KEYS.split() if key in keys}
    if (edges is None) == (file is None):
        raise InputError("give either `edges` or `file`")
    named = [_hashable(node) for node in [*ends, *as_list(keys.pop("nodes", []), "nodes")]]
    if file is not None or isinstance(edges, str):
        from ..graphs.graph_files import read_graph_file  # It imports networkx, which is slow.

        texts = list(map(str, named))
        found = read_graph_file(beside(reader.folder, file or edges), texts, directed, of_file)
        graph, named = found.graph, list(map(found.node, texts))
        reader.remarks += found.remarks
    elif of_file:
        raise InputError(f"the key {next(iter(of_file))!r} goes with `file`, not with `edges`")
    else:
        graph = read_graph([_hashable(edge) for edge in as_list(edges, "edges")], directed)
    for node in named[len(ends) :]:
        graph.nodes.setdefault(node, {})
    return graph, named[: len(ends)]


def _network(reader: SystemReader, terminals: Any, **keys: Any) -> System:
    graph, wanted = _graph(reader, keys, terminals if is_list(terminals) else [])
    return systems.network(graph, wanted if is_list(terminals) else terminals, **keys)


def _flow(reader: SystemReader, node_capacities: Any = None, **keys: Any) -> System:
    ends = []
    for one, several in (("source", "sources"), ("sink", "sinks")):
        if (one in keys) == (several in keys):
            raise InputError(
                f"the key {one!r} is missing"
                if one not in keys
                else f"give either `{one}` or `{several}`"
            )
        ends.append([keys.pop(one)] if one in keys else as_list(keys.pop(several), several))
    graph, nodes = _graph(reader, keys, [*ends[0], *ends[1]])
    if isinstance(node_capacities, Mapping):
        # The keys of a table are text, whatever the nodes are.
        by_text = {str(node): node for node in graph.nodes}
        node_capacities = {by_text.get(key, key): row for key, row in node_capacities.items()}
    sources, sinks = nodes[: len(ends[0])], nodes[len(ends[0]) :]
    return systems.flow_network(graph, sources, sinks, node_capacities=node_capacities, **keys)


def _fault_tree(
    reader: SystemReader, file: Any = None, gates: Any = None, top: Any = None, names: Any = None
) -> System:
    if (file is None) == (gates is None):
        raise InputError("give either `file` or `gates`")
    if file is None:
        if not isinstance(gates, Mapping):
            raise InputError(f"gates must be a table, name -> formula, not {brief(gates)}")
        switches = [name for name in reader.settings if isinstance(gates.get(name), bool)]
        truths = {x: truth_of(reader.settings.pop(x), x) for x in switches}
        all_gates, top = gates_of_mapping({**gates, **truths}, top)
    else:
        files = file if is_list(file) else [file]
        reader.open_psa = OpenPsaModel([beside(reader.folder, name) for name in files])
        set_house_events(reader.open_psa, reader.settings)
        all_gates, top = gates_of_open_psa(reader.open_psa, top)
        reader.remarks += reader.open_psa.notes()
    tree = tree_of(all_gates, top)
    reader.events = tree.names
    if names is None:
        return tree
    listed = read_names(names, len(tree.names))
    if set(listed) & set(tree.names):  # The events' own names: they only give the order.
        reader.events = listed
        return tree_of(all_gates, top, listed)
    return tree.renamed(listed)


def _hashable(node: Any) -> Any:
    if isinstance(node, Mapping | bool):
        raise InputError(f"a node is text, a number or a list of them, not {brief(node)}")
    return tuple(map(_hashable, node)) if isinstance(node, list) else node


_COMMON_KEYS = "names modules dual given"
_FLOW_KEYS = "source sink sources sinks capacities node_capacities demands"
_FILE_KEYS = "header ends skip sheet encoding"
_GRAPH_KEYS = f"edges file nodes directed {_FILE_KEYS}"
FAMILIES = {
    "k-out-of-n": _Family(systems.k_out_of_n, "n k", "kind max_state"),
    "consecutive": _Family(systems.consecutive, "n k", "kind max_state circular"),
    "state-sum": _Family(systems.state_sum, "n k", "max_state weights"),
    "paths": _Family(systems.from_paths, "max_states levels"),
    "cuts": _Family(systems.from_cuts, "max_states levels"),
    "path-sets": _Family(partial(_from_sets, systems.from_paths), "sets"),
    "cut-sets": _Family(partial(_from_sets, systems.from_cuts), "sets"),
    "table": _Family(systems.from_table, "max_states values", "max_level"),
    "barlow-wu": _Family(systems.barlow_wu, "path_sets", "max_state"),
    "slices": _Family(from_slices, "max_states levels"),
    "blocks": _Family(from_nested_blocks, "structure", "max_state"),
    "parts": _Family(_parts, "parts names", "max_states", needs_reader=True),
    "levels": _Family(_levels, "structures", needs_reader=True),
    "network": _Family(
        _network, "terminals", f"{_GRAPH_KEYS} failing max_state terminals_fail", True
    ),
    "flow": _Family(_flow, "", f"{_GRAPH_KEYS} {_FLOW_KEYS}", True),
    "within": _Family(systems.within, "k m n", "kind max_state"),
    "lattice": _Family(systems.lattice, "block shape", "kind max_state"),
    "performance": _Family(from_nested_units, "structure units"),
    "unit": _Family(from_unit, "performances"),
    **{name: _Family(partial(from_scales, name), "performances", "levels") for name in OPERATIONS},
    "performance-table": _Family(from_values, "max_states values"),
    "fault-tree": _Family(_fault_tree, "", "file gates top", needs_reader=True),
}
