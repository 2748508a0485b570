"""Reading a model from a file."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ..algebra.support.errors import InputError, as_list, brief, held_warnings, inside, one_of
from ..algebra.support.polynomials import Expr
from ..algebra.support.progress import shows_progress
from ..algebra.support.rationals import Number
from ..systems.reading.input_files import FilePath
from .laws.in_time import BY_INSTANTS, STEADY
from .model import Model, at_instant, law_of, read_by_instants, with_uncertain
from .model_files.component_keys import read_components
from .model_files.documents import checked_table, read_document
from .model_files.saving import FORMAT
from .model_files.system_keys import SystemReader
from .model_files.uncertainty_keys import read_uncertainty
from .open_psa.event_probabilities import Deviate, laws_of_events, read_mission_time
from .open_psa.settings import taken_overrides
from .processes.process import T
from .rings.rows import as_expression, read_entry, symbols_of
from .uncertainty.symbol_laws import Kept, Priors, Uncertain, kept_as, prior_of_table

_GROUPS: dict[str, tuple[Callable[..., Model], str]] = {
    "repair_crews": (Model.with_repair_crews, "names crews"),
    "load_sharing": (Model.with_load_sharing, "names factors"),
}


@shows_progress
def load(
    path: FilePath | Sequence[FilePath],
    *,
    exact: bool = True,
    values: Mapping[str | Expr, Number] | None = None,
    top: str | None = None,
    mission_time: Number | None = None,
) -> Model:
    """The model of a TOML or JSON file, or of one or more Open-PSA XML files.

    Parameters
    ----------
    path : path, or list of paths
        Only a fault tree may be split over several files.
    exact : bool
        Whether the model's answers are exact, or floats.
    values : mapping, optional
        Values for symbols, and for a fault tree's parameters, basic events and house events. Each
        is a number or a symbol. They override those of the file's own [values] table.
    top : str, optional
        A fault tree's top event, if there are several.
    mission_time : number, optional
        For a fault tree. Left out, it is the symbol t.

    Returns
    -------
    Model

    Raises
    ------
    InputError
        A file cannot be read, or describes no valid model. The message names the place.
    LimitError
        A file is too large, or nested too deep.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("pumps.toml").write_text('''
    ... system = {type = "k-out-of-n", n = 3, k = 2}
    ... components = {iid = ["q", "1 - q"]}
    ... ''')
    >>> load("pumps.toml", values={"q": "1/10"}).reliability()
    243/250
    """
    return load_with_remarks(path, Options(exact, values, top, mission_time))[0]


class Options(NamedTuple):
    """Those of `load`, and two of the command's."""

    exact: bool
    values: object
    top: object
    mission_time: object
    at: object = None
    structure_only: bool = False
    """Whether to leave the probabilities in a fault tree's own files unread."""


def load_with_remarks(path: object, options: Options) -> tuple[Model, list[str]]:
    """Also what was skipped in the files that the model names."""
    given: list[Any] = list(path) if isinstance(path, list | tuple) else [path]
    if not given or not all(isinstance(each, str | PathLike) for each in given):
        raise InputError(f"load takes the path of a file, not {brief(path)}")
    paths = list(map(Path, given))
    if all(each.suffix.lower() in (".xml", ".opsa") for each in paths):
        tree = {"type": "fault-tree", "file": list(map(str, paths))}
        return _read({"system": tree}, Path(), options, named=False)
    if len(paths) > 1:
        raise InputError("only a fault tree, in .xml files, may be split over several files")
    document = read_document(paths[0])
    with inside(paths[0]):
        return _read(document, paths[0].parent, options, named=True)


def _read(document: Any, folder: Path, options: Options, named: bool) -> tuple[Model, list[str]]:
    exact, values, top, mission_time, at, structure_only = options
    version = document.get("format", FORMAT) if isinstance(document, dict) else FORMAT
    if version != FORMAT or type(version) is not int:
        raise InputError(
            f"the file has format {brief(version)}; this relideal reads format {FORMAT}"
        )
    keys = checked_table(
        document,
        "system",
        f"format title components values common_causes given design uncertainty "
        f"{' '.join(_GROUPS)}",
    )
    settings = _settings(keys.get("values", {}), {} if values is None else values)
    reader, table = SystemReader(folder, [], settings), keys["system"]
    if isinstance(table, dict) and table.get("type") == "fault-tree":
        in_file = table.pop("mission_time", None)
        mission_time = in_file if mission_time is None else mission_time
        table.update({} if top is None else {"top": top})
    elif top is not None:
        raise InputError("`top` is only for a fault tree")
    with inside("[system]") if named else nullcontext():
        system = reader.read(table)
    if mission_time is not None and (reader.open_psa is None or "components" in keys):
        raise InputError("`mission_time` is only for the probabilities in a fault tree's own files")
    components: Any = None
    normalize, with_deviates = False, None
    in_time = dict(keys["components"]) if isinstance(keys.get("components"), dict) else {}
    files = None if "components" in keys else reader.open_psa
    if files is not None and not structure_only:
        time = read_mission_time(mission_time)
        times = {x.name for x in (T, *symbols_of(time))}
        given = taken_overrides(files, set(reader.events), settings, times)
        if given.events or any(map(files.has_value, reader.events)):
            in_time = {"convention": BY_INSTANTS, "at": time}
            laws = partial(laws_of_events, files, reader.events, time, exact, given)
            components, has_deviates = laws()
            with_deviates = laws if has_deviates else None
    if not isinstance(keys.get("title", ""), str):
        raise InputError(f"the title must be text, not {brief(keys['title'])}")
    in_components = partial(inside, "[components]") if named else nullcontext
    if "components" in keys:
        with in_components():
            components, normalize = read_components(
                keys["components"], system, folder, reader.remarks
            )

    def model_of(laws: Any) -> Model:
        with in_components():
            model = Model(
                system, laws, exact=exact, normalize=normalize, title=keys.get("title", "")
            )
            model = _at_its_time(model, in_time, is_optional=files is not None)
        return _completed(model, keys, dict(settings), set(_settings(values or {})), at)

    model = model_of(components)
    if with_deviates is not None:
        if "uncertainty" in keys:
            raise InputError("the tree has deviates of its own, so the file takes no `uncertainty`")
        model = with_uncertain(model, Kept(partial(_deviates, with_deviates, model_of)))
    return model, reader.remarks


def _at_its_time(model: Model, keys: Mapping[str, Any], is_optional: bool) -> Model:
    if "convention" in keys:
        one_of(keys["convention"], "convention", [BY_INSTANTS])
        model = read_by_instants(model)
    if keys.get("at") == STEADY:
        return model.steady_state()
    is_set = keys.get("at") is not None and (not is_optional or law_of(model).timeline)
    return at_instant(model, keys["at"]) if is_set else model


def _completed(
    model: Model, keys: Mapping[str, Any], settings: dict[str, Any], fixed: set[str], at: object
) -> Model:
    """With what stands at the top of the file. A symbol that the caller has `fixed` has no law."""
    groups, instant = keys.get("common_causes", []), settings.get(T.name) if at is None else at
    try:
        model = _with_common_causes(model, groups)
    except InputError:  # A law with no rate to split needs its instant first.
        if instant is None or law_of(model).timeline is None:
            raise
        model = _with_common_causes(at_instant(model, instant), groups)
        settings.pop(T.name, None)
    for key, (call, names) in _GROUPS.items():
        for number, group in enumerate(as_list(keys.get(key, []), key), 1):
            with inside(f"{key}, entry {number}"):
                model = call(model, **checked_table(group, names))
    if "uncertainty" in keys:
        with inside("uncertainty"):
            priors = read_uncertainty(keys["uncertainty"], (law := law_of(model)).symbols)
        usual = {
            x: settings.pop(x) for each in priors for x in each if x in settings and x not in fixed
        }
        usual = {x: as_expression(read_entry(v, f"the value of {x}")) for x, v in usual.items()}
        model = with_uncertain(model.subs(usual), kept_as(Uncertain(law, priors, usual)))
    model = model.subs(settings) if settings else model
    model = model if at is None else at_instant(model, at)
    with inside("given"):
        return model.given(keys["given"]) if "given" in keys else model


def _deviates(laws: Callable[..., Any], model_of: Callable[[Any], Model]) -> Uncertain | str | None:
    """The tree once more, with a symbol for each deviate; or why that cannot be."""
    deviates: dict[str, Deviate] = {}
    try:
        with held_warnings():
            law = law_of(model_of(laws(deviates)[0]))
        used = {name: each for name, each in deviates.items() if name in law.symbols}
        priors: Priors = {(name,): prior_of_table(each.law) for name, each in used.items()}
    except InputError as error:
        return str(error)
    return (
        Uncertain(law, priors, {name: each.mean for name, each in used.items()}) if used else None
    )


def _with_common_causes(model: Model, groups: object) -> Model:
    for number, group in enumerate(as_list(groups, "common_causes"), 1):
        with inside(f"common cause {number}"):
            model = model.with_common_cause(**checked_table(group, "names", "beta mgl alpha"))
    return model


def _settings(*tables: Any) -> dict[str, Any]:
    for each in tables:
        if not isinstance(each, Mapping):
            raise InputError(f"values must be a table, symbol -> value, not {brief(each)}")
    return {getattr(key, "name", key): value for each in tables for key, value in each.items()}
