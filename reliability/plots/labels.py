"""Labels that are mathematics, and places for them that no line crosses."""

from collections.abc import Iterable

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.decimals import decimal, decimal_latex
from ...algebra.support.polynomials import Expr
from ...algebra.typesetting import notation
from ...algebra.typesetting.printer import latex
from .axes import plain

ALONG = 0.5, 0.4, 0.6, 0.32, 0.68, 0.25, 0.75, 0.18, 0.82
"""Where on its line a label may stand, the best first."""
_SAMPLES = 200


def typeset(value: Expr) -> str:
    """For matplotlib. A number has four digits, and words stay text."""
    from matplotlib.mathtext import MathTextParser

    if value.is_number:
        written = decimal(value, 4, trim=True)
        return f"${decimal_latex(written)}$" if "e" in written else written
    if not any(notation.is_words(symbol.name) for symbol in value.free_symbols):
        try:
            MathTextParser("path").parse(
                written := f"${latex(value)}$".replace(r"\frac", r"\dfrac")
            )
        except ValueError:  # It knows only a part of LaTeX.
            pass
        else:
            return written
    return plain(notation.text(value))


def size_of(label: str, points: float) -> Array:
    """Its width and its height, in inches."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import TextToPath

    is_math = label.startswith("$")
    font = FontProperties(size=points)
    width, height, _ = TextToPath().get_text_width_height_descent(label, font, is_math)
    return np.array([width / 72, height / 72])


def arc(start: Array, end: Array, bend: float, shares: Iterable[float] | None = None) -> Array:
    """Points of matplotlib's "arc3", a quadratic Bézier curve; by default, all along it."""
    s = np.linspace(0, 1, _SAMPLES) if shares is None else np.array(list(shares))
    step, s = end - start, s[:, None]
    return np.asarray(start + s * step + 2 * s * (1 - s) * bend * np.array([step[1], -step[0]]))


def outline(centre: Array, size: Array) -> Array:
    """Points all over a box."""
    x, y = np.meshgrid(np.linspace(-0.5, 0.5, 15), np.linspace(-0.5, 0.5, 5))
    return np.asarray(centre + np.column_stack([x.ravel(), y.ravel()]) * size)


def clearest(places: Array, size: Array, taken: Array, wanted: float) -> tuple[Array, bool]:
    """The first place where a box stays so far from all taken points, or else the farthest."""
    gaps = (abs(places[:, None] - taken) - size / 2).max(axis=2).min(axis=1, initial=np.inf)
    best = int(np.minimum(gaps, wanted).argmax())
    return places[best], bool(gaps[best] >= wanted)
