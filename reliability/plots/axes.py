"""What all plots share: their Axes, their colours, and labels that stay text."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...algebra.support.errors import InputError, LimitError, brief
from ...algebra.typesetting.notation import printable
from ...systems.system import System, no_system

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# From Okabe and Ito's palette, which the colour-blind can tell apart.
WORKING, FAILING, QUIET = "#0072B2", "#D55E00", "#BBBBBB"


def axes_for(ax: "Axes | None", projection: str | None = None) -> Any:
    """The Axes given, or those of a new figure."""
    if ax is not None:
        if not hasattr(ax, "figure") or not hasattr(ax, "name"):
            raise InputError(f"ax must be one Axes, as from plt.subplots(), not {brief(ax)}")
        if (ax.name == "3d") != (projection == "3d"):
            raise InputError(f"this plot needs Axes with projection={projection!r}")
        return ax
    try:
        from matplotlib import pyplot
    except ImportError:
        raise InputError("plots need matplotlib: install relideal's extra `plot`") from None
    ax = pyplot.figure(figsize=(5.5, 3.8), layout="constrained").add_subplot(projection=projection)
    if projection is None:
        ax.spines[["top", "right"]].set_visible(False)
    return ax


def drawn_line(draw: Callable[..., Any], *data: object, **options: object) -> Any:
    """With the user's options, of which matplotlib is the judge."""
    try:
        (line,) = draw(*data, **options)
    except (AttributeError, TypeError, ValueError) as error:
        raise InputError(f"matplotlib refuses an option of the line: {error}") from None
    return line


def without_offsets(axes: Any) -> None:
    """A tick reads 0.999999, and not 9 under a heading such as 1e−6 + 9.9999e−1."""
    for formatter in (axes.xaxis.get_major_formatter(), axes.yaxis.get_major_formatter()):
        if hasattr(formatter, "set_useOffset"):
            formatter.set_useOffset(False)
            formatter.set_useMathText(True)


def plain(label: object) -> str:
    """matplotlib would read mathematics between dollars."""
    return printable(str(label)).replace("$", r"\$")


def require_kind(given: object, kind: type, plot: Callable[..., Any]) -> None:
    if isinstance(given, kind):
        return
    what = f"{plot.__name__} takes a {kind.__name__}"
    if issubclass(kind, System) and not isinstance(given, System):
        raise no_system(given, what)
    if isinstance(given, System):
        advice = "" if issubclass(kind, System) else ': Model(system, "p") makes one'
        raise InputError(f"{what}, not a {type(given).__name__}{advice}")
    raise InputError(f"{what}, not {brief(given)}")


def require_drawable(count: int, most: int, what: str) -> None:
    if count > most:
        raise LimitError(f"a plot can show {most:,} {what}, and this has more")
