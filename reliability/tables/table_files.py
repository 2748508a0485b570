"""A table of probabilities in a file."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ...algebra.support.errors import InputError, as_list, brief, flag, inside, one_of, warn
from ...algebra.support.progress import shows_progress
from ...algebra.support.rationals import Number
from ...systems.reading.input_files import FilePath, read_bytes
from ...systems.system import System, no_system
from ..processes.component_laws import ComponentLaw
from ..reading.delimited import Split, read_skip, splits
from ..reading.units import unit_of
from .columns import TableKeys
from .layouts import layouts
from .probabilities import Reading, read_layouts
from .state_labels import MEANINGS


@shows_progress
def read_table(
    path: FilePath,
    system: System,
    *,
    layout: str | None = None,
    header: bool | None = None,
    states: Sequence[str] | None = None,
    sheet: str | None = None,
    normalize: bool = False,
    meaning: str | None = None,
    percent: bool | None = None,
    skip: Sequence[int | str] = (),
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    time_unit: str | None = None,
) -> list[tuple[Number, ...] | ComponentLaw]:
    """The rows of state probabilities in a CSV, TSV or xlsx file, for a `Model` of the system.

    A parts list with failure rates, an MTTF, an MTTR, a test interval, or a scale and a shape gives
    laws. The
    options settle what a table leaves open.

    Parameters
    ----------
    path : str or path
        The file.
    system : System
        Its names and states say what the table must hold.
    layout : {"rows", "columns"}, optional
        Which of them are the components.
    header : bool, optional
        Whether the first row holds headings.
    states : list of str, optional
        The labels of the states, from the worst to the best.
    sheet : str, optional
        The sheet of a workbook.
    normalize : bool
        Whether to scale rows that were rounded in print.
    meaning : {"reliability", "unreliability"}, optional
        What a single column holds.
    percent : bool, optional
        Whether numbers with no sign are percentages.
    skip : list of int or str
        What to leave out: lines by number, and rows or columns by label.
    encoding : str, optional
        A code page, such as "cp1251".
    columns : mapping, optional
        Picks from a wide table. It leads from a heading that relideal knows, perhaps with a unit,
        to the table's own: {"name": "uid", "MTTF (h)": "life"}.
    time_unit : str, optional
        That of the laws, such as "year". By default a list in one unit of time keeps it, and any
        other is converted to hours.

    Returns
    -------
    list
        A row or a law for each component, in the system's order.

    Raises
    ------
    InputError
        The table does not fit the system, or can be read in two ways. The message names the
        option that settles it.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("pumps.csv").write_text("pump;failure probability\\nB;20%\\nA;0,1")
    >>> pumps = series("a", "b")
    >>> Model(pumps, read_table("pumps.csv", pumps)).importance()
    {'a': 4/5, 'b': 9/10}
    """
    if not isinstance(system, System):
        raise no_system(system, "read_table takes the path of a file, and a System")
    return table_reading(
        path,
        system,
        layout,
        header,
        states,
        sheet,
        normalize,
        meaning,
        percent,
        skip,
        encoding,
        columns,
        time_unit,
    ).rows


def _read_picks(given: object) -> dict[str, str]:
    if not isinstance(given, Mapping):
        raise InputError(
            f'`columns` is a mapping such as {{"name": "uid", "MTTF": "life"}}, not {brief(given)}'
        )
    return {str(meaning): str(heading) for meaning, heading in given.items()}


def _read_time_unit(given: object) -> str:
    unit = unit_of(given) if isinstance(given, str) else None
    if unit is None or unit.power != 1 or unit.factor != 1:
        raise InputError(f'`time_unit` is one such as "hour" or "year", not {brief(given)}')
    return unit.base


def _has_numbers(split: Split) -> bool:
    return any(cell.is_number for line in split.lines for cell in line.cells)


def table_reading(
    path: FilePath,
    system: System,
    layout: object = None,
    header: object = None,
    states: object = None,
    sheet: object = None,
    normalize: object = False,
    meaning: object = None,
    percent: object = None,
    skip: object = (),
    encoding: object = None,
    columns: object = None,
    time_unit: object = None,
) -> Reading:
    """The rows, and remarks on what was skipped."""
    numbers, labels = read_skip(skip)
    keys = TableKeys(
        layout=None if layout is None else one_of(layout, "layout", ["rows", "columns"]),
        header=None if header is None else flag(header, "header"),
        states=None if states is None else list(map(str, as_list(states, "states"))),
        meaning=None if meaning is None else one_of(meaning, "meaning", MEANINGS),
        percent=None if percent is None else flag(percent, "percent"),
        skip=labels,
        normalize=flag(normalize, "normalize"),
        columns=None if columns is None else _read_picks(columns),
        time_unit=None if time_unit is None else _read_time_unit(time_unit),
    )
    data, name = read_bytes(path), Path(path).name
    with inside(name):
        first, *others = splits(data, sheet, encoding, numbers)
        ways = [first, *filter(_has_numbers, others)]
        every = (layout for way in ways for layout in layouts(way.lines))
        reading = read_layouts(every, system.names, system.max_states, keys, first.notes)
    for doubt in reading.doubts:
        warn(f"{name}: {doubt}")
    return Reading(reading.rows, [f"{name}: {x}" for x in first.remarks + reading.remarks])
