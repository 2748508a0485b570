"""What `Model.uncertainty` returns."""

import math
from fractions import Fraction
from itertools import compress

from ...algebra.support.arrays import Array
from ...algebra.support.errors import InputError, unknown
from ...algebra.support.progress import methods_show_progress
from ...algebra.support.rationals import Number, exact_number
from ..display.tables import Table, as_html
from ..rings.arithmetic import Value
from ..rings.rows import shown
from .study import Figure, Study

_QUANTILES = Fraction(1, 20), Fraction(1, 2), Fraction(19, 20)


@methods_show_progress
class Uncertainty:
    """The law of one answer, where some of the model's symbols have laws. It displays as a table.

    Each figure is worked out when it is first asked for.
    """

    def __init__(self, study: Study) -> None:
        self._study = study
        study.mean  # noqa: B018 (bad input fails here, and not later)

    @property
    def mean(self) -> Value:
        """The mean of the answers, which is not the answer at the means."""
        return self._study.mean[0]

    @property
    def variance(self) -> Value:
        """Their variance."""
        return self._study.variance[0]

    def _shares(self) -> dict[str | tuple[str, ...], Figure]:
        keys = (names[0] if len(names) == 1 else names for names in self._study.priors)
        return dict(zip(keys, self._study.shares, strict=True))

    @property
    def shares(self) -> dict[str | tuple[str, ...], Value]:
        """For each symbol, the share of the variance that knowing it alone would remove, on
        average.

        These are Sobol's first-order indices. What they lack of 1 comes from symbols together.
        """
        return {key: value for key, (value, _) in self._shares().items()}

    @property
    def sampled(self) -> tuple[str, ...]:
        """Which of "mean", "variance", "shares" and "quantile" come from samples."""
        study, is_sampled = self._study, self._study.variance[1] is not None
        flags = (
            study.mean[1] is not None,
            is_sampled,
            is_sampled or study.shares[0][1] is not None,
            True,
        )
        return tuple(compress(("mean", "variance", "shares", "quantile"), flags))

    def _quantile(self, q: object) -> Figure:
        if not 0 < (level := exact_number(q, "q")) < 1:
            raise InputError(f"q must lie between 0 and 1, not {shown(level)}")
        samples = self._study.samples
        if min(level, 1 - level) * samples.count < 4:
            raise InputError(
                f"{samples.count:,} samples say too little of that tail: ask for more `samples`"
            )
        return samples.quantile(float(level))

    def quantile(self, q: Number) -> float:
        """The value that the answer stays below with the chance q. It is always sampled.

        Parameters
        ----------
        q : number
            Between 0 and 1.

        Returns
        -------
        float

        Raises
        ------
        InputError
            q is too far out for the samples, or a symbol has neither a law nor a value.

        Examples
        --------
        >>> round(Model(series("a"), "p").uncertainty({"p": beta(2, 1)}).quantile(0.25), 3)
        0.5
        """
        return float(self._quantile(q)[0])

    def standard_error(self, figure: str | tuple[str, ...] | float) -> float:
        """That of one figure. It is 0 if that is not sampled.

        Parameters
        ----------
        figure : str or number
            "mean" or "variance"; a key of `shares`; or the q of a quantile.

        Returns
        -------
        float

        Raises
        ------
        InputError
            There is no such figure.

        Examples
        --------
        >>> Model(series("a"), "p").uncertainty({"p": beta(2, 1)}).standard_error("mean")
        0.0
        """
        if figure in ("mean", "variance"):
            return (self._study.mean if figure == "mean" else self._study.variance)[1] or 0.0
        if not isinstance(figure, str | tuple):
            return self._quantile(figure)[1] or 0.0
        if figure not in (shares := self._shares()):
            raise unknown("figure", figure, ["mean", "variance", *shares])
        return shares[figure][1] or 0.0

    def table(self) -> Table:
        """Each figure, with its standard error if it is sampled.

        Returns
        -------
        Table

        Examples
        --------
        >>> Model(series("a"), "p").uncertainty({"p": beta(2, 1)}).table().rows[:2]
        (('mean', 2/3, 'exact'), ('variance', 1/18, 'exact'))
        """
        study, notes = self._study, []
        figures = {"mean": study.mean, "variance": study.variance}
        try:
            figures |= {f"{q * 100}% quantile": self._quantile(q) for q in _QUANTILES}
            notes.append(
                f"Of the {name_of(self)}, with {study.samples.count:,} quasi-random samples."
            )
        except InputError as error:
            notes.append(f"Of the {name_of(self)}. No quantiles: {error}")
        figures |= {
            f"share of {', '.join(x)}": y for x, y in zip(study.priors, study.shares, strict=True)
        }
        rows = [(name, *_cells(*figure)) for name, figure in figures.items()]
        return Table(["figure", "value", "standard error"], rows, notes)

    def __repr__(self) -> str:
        return repr(self.table())

    def _repr_html_(self) -> str:
        return as_html(self.table())


def _cells(value: Value, error: float | None) -> tuple[Value, Value | str]:
    """A sampled value keeps two digits past its error."""
    if error is None:
        return value, "exact"
    places = 1 - math.floor(math.log10(error)) if 0 < error < math.inf else 15
    return round(value, places), float(f"{error:.2g}")


def name_of(found: Uncertainty) -> str:
    quantity = found._study.quantity
    return "quantity" if callable(quantity) else quantity.replace("_", " ")


def sampled_values(found: Uncertainty) -> Array:
    return found._study.samples.values.ravel()
