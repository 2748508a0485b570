"""One table of results, for a terminal, Jupyter, Markdown, LaTeX, CSV and pandas."""

import csv
import html
import io
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import sympy

from ...algebra.support.decimals import decimal, decimal_beside, decimal_latex, short_decimal
from ...algebra.support.errors import InputError, KindError, brief, flag
from ...algebra.support.progress import methods_show_progress
from ...algebra.typesetting import notation
from ...algebra.typesetting.abridging import abridged
from ...algebra.typesetting.layout import typeset
from ...algebra.typesetting.printer import latex
from ..rings.expressions import unparse
from .escapes import in_html, in_latex, in_markdown, in_spreadsheet
from .fitting import fitted
from .formulas import Mathematics, is_constant, is_long_number, mathematics_of, read_digits

if TYPE_CHECKING:
    import pandas

Content: TypeAlias = str | int | float | Fraction | sympy.Expr | Sequence[int]

_SHOWN_ROWS, _FIRST_ROWS = 60, 20
Item = TypeVar("Item")


def plain_cell(value: Any) -> str:
    """A result on one line: in full, unless it is very long."""
    if is_long_number(value) and value.is_Rational and value.q.bit_length() > 2000:
        return f"≈{decimal(value, 16)}"
    return notation.printable(abridged(value))


def readable(value: Any, math: bool) -> str:
    """The exact value where it is short, and a decimal beside it."""
    write = latex if math else notation.text
    if not is_constant(value):
        return abridged(value, True) if math else plain_cell(value)
    if isinstance(value, float):
        return short_decimal(value, math)
    if is_long_number(value):
        return (r"\approx" if math else "≈") + f" {short_decimal(value, math)}"
    return write(value) if value.is_Integer else f"{write(value)} {decimal_beside(value, math)}"


@methods_show_progress
class Table:
    """Rows of results under column headings.

    It displays exact values with decimals beside them. It keeps its arguments as attributes.

    Parameters
    ----------
    columns : iterable of str or sympy objects
        The headings. A sympy symbol, formula or relation is typeset as mathematics.
    rows : iterable of rows
        A cell is text, a number, a formula or a vector.
    notes : iterable of str
        Lines to stand under the table.

    Raises
    ------
    InputError
        A row does not fit the columns, or a cell is of another kind.

    Examples
    --------
    >>> import sympy
    >>> Table(["pump", "reliability"], [("A", sympy.Rational(2, 3))])
    pump  reliability
    A     2/3 ≈ 0.6666666667
    """

    def __init__(
        self,
        columns: Iterable[str | sympy.Basic],
        rows: Iterable[Iterable[Content]],
        notes: Iterable[str] = (),
    ) -> None:
        self.columns = tuple(map(_heading, _iterable(columns, "the columns")))
        self.notes = tuple(map(str, _iterable(notes, "the notes")))
        listed = _iterable(rows, "the rows")
        self.rows = tuple(tuple(map(_cell, _iterable(row, "each row"))) for row in listed)
        for place, row in enumerate(self.rows, 1):
            if len(row) != len(self.columns):
                raise InputError(
                    f"row {place} has {len(row)} cells for {len(self.columns)} columns"
                )

    def _grid(
        self, words: Callable[[str], str], value: Callable[[Any], str], most: int | None = None
    ) -> list[list[str]]:
        def cell(item: Any) -> str:
            if isinstance(item, str):
                return words(item)
            return notation.digits(item) if isinstance(item, int) else value(item)

        return [list(map(cell, row)) for row in (self.columns, *self.rows[:most])]

    def _abridgement(self) -> tuple[int | None, list[str]]:
        if len(self.rows) <= _SHOWN_ROWS:
            return None, list(self.notes)
        return _FIRST_ROWS, [f"... {len(self.rows):,} rows in all", *self.notes]

    def _as_text(self, grid: list[list[str]], notes: Sequence[str]) -> str:
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        counts = [all(isinstance(row[i], int) for row in self.rows) for i in range(len(widths))]
        lines = (
            "  ".join(
                c.rjust(w) if n else c.ljust(w) for c, w, n in zip(row, widths, counts, strict=True)
            )
            for row in grid
        )
        return "\n".join([*(line.rstrip() for line in lines), *map(notation.printable, notes)])

    def __repr__(self) -> str:
        most, notes = self._abridgement()
        return self._as_text(
            self._grid(notation.printable, lambda v: readable(v, False), most), notes
        )

    def __str__(self) -> str:
        return self._as_text(
            self._grid(notation.printable, lambda v: readable(v, False)), self.notes
        )

    def _repr_html_(self) -> str:
        def in_math(written: str) -> str:
            return f"${html.escape(written, quote=False)}$"

        most, notes = self._abridgement()
        head, *body = self._grid(
            _or_math(in_html, in_math), lambda v: in_math(readable(v, True)), most
        )
        left = 'style="text-align:left;padding:0.2em 0.6em"'
        rows = (
            "<tr>" + "".join(f"<td {left}>{cell}</td>" for cell in row) + "</tr>" for row in body
        )
        heading = "".join(f"<th {left}>{cell}</th>" for cell in head)
        table = f"<table><thead><tr>{heading}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
        return table + "".join(f"<p><small>{in_html(note)}</small></p>" for note in notes)

    def text(self, digits: int | None = None) -> str:
        """Aligned plain text.

        Parameters
        ----------
        digits : int, optional
            With it, numbers become decimals, correctly rounded to that many significant digits.
            By default they stay exact.

        Returns
        -------
        str

        Raises
        ------
        InputError
            `digits` is no whole number from 1 to 100,000.

        Examples
        --------
        >>> print(Model(series("a"), tails(["2/3"])).distribution().table().text(3))
        state  probability
            0  0.333
            1  0.667
        """
        return self._as_text(self._grid(notation.printable, _writer(digits, False)), self.notes)

    def markdown(self, digits: int | None = None) -> str:
        """A Markdown table, with mathematics between dollars.

        Parameters
        ----------
        digits : int, optional
            With it, numbers become decimals, correctly rounded to that many significant digits.
            By default they stay exact.

        Returns
        -------
        str

        Raises
        ------
        InputError
            `digits` is no whole number from 1 to 100,000.

        Examples
        --------
        >>> print(Table(["state"], [[0]]).markdown())
        | state |
        | --- |
        | 0 |
        """
        head, *body = self._grid(_or_math(in_markdown), _writer(digits, True))
        lines = [f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body)]
        return "\n\n".join(["\n".join(lines), *map(in_markdown, self.notes)])

    def latex(self, digits: int | None = None, *, fit: bool = False) -> str:
        r"""A `tabular` for the packages booktabs and amsmath.

        Parameters
        ----------
        digits : int, optional
            With it, numbers become decimals, correctly rounded to that many significant digits.
            By default they stay exact.
        fit : bool
            Whether to keep within the text width of the article class. Formulas and words are
            then broken over lines, and a long exact number becomes a decimal, marked with ≈.

        Returns
        -------
        str

        Raises
        ------
        InputError
            `digits` is no whole number from 1 to 100,000.

        Examples
        --------
        >>> print(Table(["pump_A & 50%"], [[0]]).latex())
        \begin{tabular}{l}
        \toprule
        pump\_A \& 50\% \\
        \midrule
        0 \\
        \bottomrule
        \end{tabular}
        """
        if flag(fit, "fit"):
            return fitted(self.columns, self.rows, self.notes, read_digits(digits))
        head, *body = (
            " & ".join(row) + r" \\"
            for row in self._grid(_or_math(in_latex), _writer(digits, True))
        )
        fractions = [rf"{row} \addlinespace[2pt]" if r"\frac" in row else row for row in body]
        lines = [rf"\begin{{tabular}}{{{'l' * len(self.columns)}}}", r"\toprule", head, r"\midrule"]
        table = "\n".join([*lines, *fractions, r"\bottomrule", r"\end{tabular}"])
        return "\n\n".join([table, *map(in_latex, self.notes)])

    def csv(self, digits: int | None = None) -> str:
        """Comma-separated text. Ask for `digits` if a spreadsheet is to read it as numbers.

        Parameters
        ----------
        digits : int, optional
            With it, numbers become decimals, correctly rounded to that many significant digits.
            By default they stay exact.

        Returns
        -------
        str

        Raises
        ------
        InputError
            `digits` is no whole number from 1 to 100,000.

        Examples
        --------
        >>> print(Table(["name", "value"], [["=SUM(A1)", 0.25]]).csv(), end="")
        name,value
        '=SUM(A1),0.25
        """
        write = _writer(digits, False)

        def value(item: Any) -> str:
            number = isinstance(item, float) or item.is_Rational or (digits and is_constant(item))
            return write(item) if number else in_spreadsheet(unparse(item))

        output = io.StringIO()
        notes = ([in_spreadsheet(note)] for note in self.notes)
        csv.writer(output, lineterminator="\n").writerows(
            [*self._grid(in_spreadsheet, value), *notes]
        )
        return output.getvalue()

    def to_pandas(self, digits: int | None = None) -> "pandas.DataFrame":
        """A DataFrame of the table. It needs pandas.

        Parameters
        ----------
        digits : int, optional
            With it, numbers become floats, rounded to that many significant digits. By default
            the values stay as they are.

        Returns
        -------
        pandas.DataFrame
            Its `attrs["notes"]` has the notes.

        Raises
        ------
        InputError
            `digits` is no whole number from 1 to 100,000.

        Examples
        --------
        >>> Table(["state"], [[0], [1]]).to_pandas().shape
        (2, 1)
        """
        import pandas

        places = read_digits(digits)

        def rounded(item: Any) -> Any:
            if places is None or not (is_constant(item) or item in (sympy.oo, -sympy.oo)):
                return item
            return float(decimal(item, places) if is_constant(item) else item)

        rows = [list(map(rounded, row)) for row in self.rows]
        frame = pandas.DataFrame(rows, columns=list(map(str, self.columns)))
        frame.attrs["notes"] = list(self.notes)
        return frame


def as_html(table: Table) -> str:
    """As Jupyter shows it."""
    return table._repr_html_()


def _or_math(
    escape: Callable[[str], str], in_math: Callable[[str], str] = "${}$".format
) -> Callable[[str], str]:
    def write(words: str) -> str:
        own = mathematics_of(words)
        return escape(words) if own is None else in_math(own)

    return write


def _cell(item: Any) -> Any:
    if isinstance(item, Fraction):
        return sympy.Rational(item)
    if isinstance(item, str | float | sympy.Expr):
        return item
    if hasattr(item, "__index__"):
        return int(item)
    if isinstance(item, tuple | list):
        return str(tuple(item))
    raise InputError(f"a cell must be text, a number or a formula, not {brief(item)}")


def _one_line(value: Any) -> str:
    return f"${typeset(value, math.inf) if isinstance(value, sympy.Expr) else latex(value)}$"


def _heading(given: object) -> str:
    if not isinstance(given, sympy.Basic):
        return given if isinstance(given, Mathematics) else str(given)
    sides = given.args if isinstance(given, sympy.Eq) else [given]
    return Mathematics(" = ".join(map(notation.text, sides)), latex(given))


def _iterable(given: Iterable[Item], what: str) -> Iterator[Item]:
    try:
        return iter(given)
    except TypeError:
        raise KindError(f"{what} must be a list, not {brief(given)}") from None


def _writer(digits: Any, math: bool) -> Callable[[Any], str]:
    places = read_digits(digits)

    def write(value: Any) -> str:
        if is_constant(value) and (places or isinstance(value, float)):
            written = decimal(value, places) if places else repr(float(value))
            return f"${decimal_latex(written)}$" if math else written
        return _one_line(value) if math else notation.printable(notation.text(value))

    return write
