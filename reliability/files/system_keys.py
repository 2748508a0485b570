"""The [system] table of a model file."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ... import systems
from ...algebra.support.errors import InputError, as_list, brief, is_list, one_of, unknown
from ...systems import System
from ...systems.networks.graphs import Graph, read_graph
from ...systems.structures.components import read_max_states, read_names
from ...systems.structures.modules import arranged
from ...systems.trees.fault_trees import from_open_psa
from ...systems.trees.open_psa import OpenPsaModel
from .documents import beside, checked_table, inside
from .slices import from_slices

# type -> (the call, its required keys, its optional ones); the keys are its arguments.
_CALLS: dict[str, tuple[Callable[..., System], str, str]] = {
    "k-out-of-n": (systems.k_out_of_n, "n k", "kind max_state"),
    "consecutive": (systems.consecutive, "n k", "kind max_state circular"),
    "state-sum": (systems.state_sum, "n k", "max_state weights"),
    "paths": (systems.from_paths, "max_states levels", ""),
    "cuts": (systems.from_cuts, "max_states levels", ""),
    "table": (systems.from_table, "max_states values", "max_level"),
    "barlow-wu": (systems.barlow_wu, "path_sets", "max_state"),
    "slices": (from_slices, "max_states levels", ""),
}
_OTHER_KEYS = {
    "blocks": ("structure", "max_state"),
    "levels": ("structures", ""),
    "network": ("terminals", "edges file nodes directed failing max_state"),
    "flow": ("source sink", "edges file nodes directed capacities demands"),
    "fault-tree": ("", "file gates top"),
}


class SystemReader:
    """Builds a system; after a fault tree, `open_psa` and `events` give its probabilities."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.open_psa: OpenPsaModel | None = None
        self.events: tuple[str, ...] = ()

    def read(self, given: Any) -> System:
        types = {**{name: call[1:] for name, call in _CALLS.items()}, **_OTHER_KEYS}
        if not isinstance(given, Mapping) or "type" not in given:
            checked_table(
                given,
                "type",
                " ".join(key for keys in types.values() for key in keys) + " names modules",
            )
        kind = one_of(given["type"], "type", types)
        keys = checked_table(given, f"type {types[kind][0]}", f"{types[kind][1]} names modules")
        del keys["type"]
        modules = keys.pop("modules", None)
        build = _CALLS[kind][0] if kind in _CALLS else getattr(self, f"_{kind.replace('-', '_')}")
        system = build(**keys)
        if modules is None:
            return system
        if not isinstance(modules, Mapping):
            raise InputError(f"modules must be a table of systems, not {brief(modules)}")
        parts = {}
        for name, module in modules.items():
            with inside(f"module {brief(name)}"):
                parts[name] = SystemReader(self._folder).read(module)
        self.open_psa = None
        return system.substitute(parts)

    def _blocks(self, structure: Any, names: Any = None, max_state: Any = 1) -> System:
        listed = (
            list(dict.fromkeys(_leaves(structure))) if names is None else as_list(names, "names")
        )
        known = read_names(listed, len(listed))
        best = dict(zip(known, read_max_states(max_state, len(known), "max_state"), strict=True))
        uniform = len(set(best.values())) == 1

        def block(part: Any) -> System | str:
            if isinstance(part, str):
                if part not in best:
                    raise unknown("name", part, known)
                return part if uniform else systems.series(part, max_state=best[part])
            k, parts = _gate(part)
            return systems.at_least(k, list(map(block, parts)), max_state=max(best.values()))

        return arranged(
            systems.series(block(structure), max_state=max(best.values(), default=1)), best
        )

    def _levels(self, structures: Any, names: Any = None) -> System:
        parts = []
        for level, structure in enumerate(as_list(structures, "structures"), 1):
            with inside(f"level {level}"):
                whole = isinstance(structure, Mapping) and "type" in structure
                named = {"names": names} if names is not None and whole else {}
                parts.append(
                    self.read({**named, **structure}) if whole else self._blocks(structure, names)
                )
        self.open_psa = None
        return systems.from_levels(parts)

    def _graph(self, keys: dict[str, Any]) -> tuple[Graph, Callable[[Any], Any]]:
        """The graph, whose keys are taken out of `keys`, and how its nodes are named."""
        edges, file, directed = (keys.pop(key, None) for key in ("edges", "file", "directed"))
        if (edges is None) == (file is None):
            raise InputError("give either `edges` or `file`")
        if file is not None or isinstance(edges, str):
            from .graph_files import read_graph_file

            graph, node = read_graph_file(beside(self._folder, file or edges), directed), _as_text
        else:
            pairs = [_hashable(edge) for edge in as_list(edges, "edges")]
            graph, node = read_graph(pairs, directed), _hashable
        for each in as_list(keys.pop("nodes", []), "nodes"):
            graph.nodes.setdefault(node(each), {})
        return graph, node

    def _network(self, terminals: Any, **keys: Any) -> System:
        graph, node = self._graph(keys)
        return systems.network(
            graph, list(map(node, terminals)) if is_list(terminals) else terminals, **keys
        )

    def _flow(self, source: Any, sink: Any, **keys: Any) -> System:
        graph, node = self._graph(keys)
        return systems.flow_network(graph, node(source), node(sink), **keys)

    def _fault_tree(
        self, file: Any = None, gates: Any = None, top: Any = None, names: Any = None
    ) -> System:
        if (file is None) == (gates is None):
            raise InputError("give either `file` or `gates`")
        if file is None:
            if not isinstance(gates, Mapping):
                raise InputError(f"gates must be a table, name -> formula, not {brief(gates)}")
            tree = systems.fault_tree(gates, top)
        else:
            files = file if is_list(file) else [file]
            self.open_psa = OpenPsaModel([beside(self._folder, name) for name in files])
            tree = from_open_psa(self.open_psa, top)
        self.events = tree.names
        if names is None:
            return tree
        listed = read_names(names, len(tree.names))
        if set(listed) & set(tree.names):  # The events' own names: they only give the order.
            tree._in_order(dict.fromkeys(listed), "names")
            self.events = listed
            return arranged(tree, dict.fromkeys(listed, 1))
        return tree.renamed(listed)


def _as_text(node: Any) -> Any:
    return str(_hashable(node))


def _hashable(node: Any) -> Any:
    if isinstance(node, Mapping | bool):
        raise InputError(f"a node is text, a number or a list of them, not {brief(node)}")
    return tuple(map(_hashable, node)) if isinstance(node, list) else node


def _gate(part: Any) -> tuple[Any, list[Any]]:
    """A block as (k, its parts)."""
    keys = checked_table(part, optional="series parallel at_least of")
    if set(keys) not in ({"series"}, {"parallel"}, {"at_least", "of"}):
        raise InputError(
            f"a block has series, or parallel, or at_least with of: not {brief(list(keys))}"
        )
    (key,) = set(keys) - {"at_least"}
    parts = as_list(keys[key], key)
    return keys.get("at_least", len(parts) if key == "series" else 1), parts


def _leaves(part: Any) -> list[str]:
    return (
        [part] if isinstance(part, str) else [n for each in _gate(part)[1] for n in _leaves(each)]
    )
