"""The ways to give the law of a symbol, and the laws that a model keeps."""

import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import sympy

from ...algebra.support.errors import (
    InputError,
    brief,
    held_warnings,
    inside,
    is_list,
    one_of,
    unknown,
)
from ...algebra.support.labelled import is_labelled
from ...algebra.support.misuse import explains_misuse
from ...algebra.support.polynomials import Expr
from ...algebra.support.rationals import Number
from ..laws.law import Law
from ..laws.substitution import with_values
from ..processes.component_laws import ComponentLaw, process_in
from ..processes.repair import rate_of
from ..processes.scipy_laws import is_from_scipy
from ..rings.rows import as_entry, as_expression, read_entry
from .priors import Beta, Dirichlet, Discrete, Gamma, Lognormal, Normal, OfScipy, Prior, Uniform

Priors: TypeAlias = dict[tuple[str, ...], Prior]
"""By the names of their symbols."""


class SymbolLaw:
    """The law of an uncertain symbol, as `beta` and `dirichlet` give it."""

    def __init__(self, prior: Prior) -> None:
        self._prior = prior

    def __repr__(self) -> str:
        return repr(self._prior)


@explains_misuse
def beta(a: Number, b: Number) -> SymbolLaw:
    """The law on [0, 1] whose density is proportional to x^(a − 1) · (1 − x)^(b − 1).

    After s successes and f failures, from a flat prior, a chance of working has beta(s + 1, f + 1).

    Parameters
    ----------
    a, b : number
        Positive numbers, or symbols.

    Returns
    -------
    SymbolLaw
        For `Model.uncertainty`.

    Raises
    ------
    InputError
        A parameter is not positive.

    Examples
    --------
    >>> Model(series("a", "b"), "p").uncertainty({"p": beta(9, 1)}).mean
    9/11
    """
    return SymbolLaw(Beta(a, b))


@explains_misuse
def dirichlet(weights: Sequence[Number]) -> SymbolLaw:
    """The law of a whole row, whose density is proportional to Π x_i^(weights[i] − 1).

    Parameters
    ----------
    weights : list
        A positive number or a symbol for each of the symbols, which sum to 1.

    Returns
    -------
    SymbolLaw
        For `Model.uncertainty`, where its key is a tuple of symbols.

    Raises
    ------
    InputError
        There are fewer than two weights, or one is not positive.

    Examples
    --------
    >>> model = Model(series("u", max_state=2), iid(["a", "b", "c"]))
    >>> model.uncertainty({("a", "b", "c"): dirichlet([1, 2, 7])}, level=1).mean
    9/10
    """
    return SymbolLaw(Dirichlet(weights))


def _exponential(rate: Any) -> Prior:
    return Gamma(shape=1, scale=rate_of(None, "scale", rate, "rate"))


# law -> its call, and each set of keys that it takes.
_KINDS: dict[str, tuple[Callable[..., Prior], list[str]]] = {
    "beta": (Beta, ["a b"]),
    "dirichlet": (Dirichlet, ["weights"]),
    "gamma": (Gamma, ["shape scale"]),
    "exponential": (_exponential, ["rate"]),
    "lognormal": (Lognormal, ["mu sigma", "mean error_factor level"]),
    "normal": (Normal, ["mu sigma"]),
    "uniform": (Uniform, ["low high"]),
    "discrete": (Discrete, ["values weights"]),
}


def prior_of_table(table: Mapping[str, Any]) -> Prior:
    keys = dict(table)
    call, forms = _KINDS[one_of(keys.pop("law", None), "law of a symbol", _KINDS)]
    if not any(keys.keys() == set(form.split()) for form in forms):
        raise InputError(f"{table['law']} takes {' or '.join(x.replace(' ', ', ') for x in forms)}")
    found = call(**keys)
    if "level" in keys and not (
        found.parameters["error_factor"] > 1 > 2 - 2 * found.parameters["level"] > 0
    ):
        raise InputError("the error factor must be above 1, and its level between 1/2 and 1")
    return found


def _of_scipy(law: Any) -> Prior:
    """One that is just like one of ours has exact moments."""
    family = getattr(law, "dist", law)
    own: Any = getattr(sys.modules.get("scipy.stats"), str(getattr(family, "name", "")), None)
    checked = OfScipy(law)
    if type(own) is not type(family):
        return checked
    names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0, "scale": 1} | dict(zip(names, law.args, strict=False)) | law.kwds
    x = {name: as_expression(read_entry(value, name)) for name, value in given.items()}
    if family.name == "uniform":
        return Uniform(x["loc"], x["loc"] + x["scale"])
    if family.name == "norm":
        return Normal(mu=x["loc"], sigma=x["scale"])
    if x["loc"] == 0 and family.name in ("gamma", "expon"):
        return Gamma(shape=x.get("a", 1), scale=x["scale"])
    if x["loc"] == 0 and family.name == "lognorm":
        return Lognormal(mu=sympy.log(x["scale"]), sigma=x["s"])
    return (
        Beta(x["a"], x["b"]) if (family.name, x["loc"], x["scale"]) == ("beta", 0, 1) else checked
    )


def _prior_of(given: object) -> Prior:
    if isinstance(given, SymbolLaw):
        return given._prior
    if isinstance(given, ComponentLaw):
        return prior_of_table(process_in(given).saved())
    if is_from_scipy(given):
        return _of_scipy(given)
    raise InputError(f"{brief(given)} is no law such as beta(9, 1); subs() gives a fixed value")


def name_of_symbol(key: object, known: Collection[str]) -> str:
    name = getattr(key, "name", key)
    if not known:
        raise InputError(
            "this model has no symbols: put one in the place of each uncertain number, as in "
            'Model(system, "p")'
        )
    if not isinstance(name, str) or name not in known:
        raise unknown("symbol", name, known)
    return name


def read_priors(
    given: Any, known: Collection[str], read: Callable[[Any], Prior] = _prior_of
) -> Priors:
    given = dict(given.items()) if is_labelled(given) else given
    if not isinstance(given, Mapping) or not given:
        raise InputError(
            f'give a law for each uncertain symbol, as {{"p": beta(9, 1)}}, not {brief(given)}'
        )
    found, taken, read_once = Priors(), set[str](), dict[int, Prior]()
    for key, law in given.items():
        names = tuple(name_of_symbol(x, known) for x in (key if isinstance(key, tuple) else [key]))
        with inside(f"the law of {', '.join(map(brief, names))}"):
            found[names] = prior = read_once.get(id(law)) or read_once.setdefault(
                id(law), read(law)
            )
            if prior.size != len(names):
                raise InputError(
                    f"{prior!r} is for {prior.size} symbol{'s, as a tuple' * (prior.size > 1)}"
                )
            if len(taken) + len(names) > len(taken := taken.union(names)):
                raise InputError("a symbol has two laws")
    for names, prior in found.items():
        values = (
            x for each in prior.parameters.values() for x in (each if is_list(each) else [each])
        )
        if inner := taken.intersection(x.name for value in values for x in value.free_symbols):
            raise InputError(
                f"the law of {brief(names[0])} must not hold the uncertain {brief(min(inner))}"
            )
    return found


class Uncertain(NamedTuple):
    """What a loaded model keeps: its law with the uncertain symbols still open, and their laws."""

    law: Law
    priors: Priors
    usual: Mapping[str, Expr]
    """The values that the model itself has for some of them."""

    def saved(self) -> dict[str, Any]:
        entries = [
            {"symbols": list(names), **prior.saved()} for names, prior in self.priors.items()
        ]
        values = {name: as_entry(value) for name, value in self.usual.items()}
        return {"uncertainty": entries} | ({"values": values} if values else {})

    def changed(self, change: Callable[[Law], Law]) -> "Uncertain | str | None":
        """Or the reason why it cannot follow. A symbol that has got a value loses its law."""
        try:
            with held_warnings():
                law = change(self.law)
        except InputError as error:
            return str(error)
        priors = {
            x: prior for x, prior in self.priors.items() if not law.symbols.keys().isdisjoint(x)
        }
        if any(name not in law.symbols for names in priors for name in names):
            return "only some of the symbols of a Dirichlet law are left"
        usual = {name: value for name, value in self.usual.items() if name in law.symbols}
        return Uncertain(law, priors, usual) if priors else None


class Kept:
    """What a loaded model knows of its uncertain symbols, or why that no longer serves.

    It is worked out only when it is asked for, since most questions are about the means.
    """

    def __init__(self, find: Callable[[], Uncertain | str | None]) -> None:
        self.get = cache(find)

    def changed(self, change: Callable[[Law], Law]) -> "Kept":
        return Kept(lambda: x.changed(change) if isinstance(x := self.get(), Uncertain) else x)

    def __reduce__(self) -> tuple[object, ...]:
        return kept_as, (self.get(),)


def kept_as(found: Uncertain | str | None) -> Kept:
    return Kept(lambda: found)


def law_and_priors(law: Law, kept: Uncertain | str | None, given: object) -> tuple[Law, Priors]:
    """Laws that are given take the place of all those that were kept."""
    if given is None:
        if not isinstance(kept, Uncertain):
            raise InputError(
                'no symbol has a law: give some, as {"p": beta(9, 1)}'
                if kept is None
                else f"its own uncertain parameters cannot be used: {kept}"
            )
        return kept.law, kept.priors
    if not isinstance(kept, Uncertain):
        return law, read_priors(given, law.symbols)
    priors = read_priors(given, kept.law.symbols)
    names = {name for each in priors for name in each}
    return with_values(kept.law, {x: v for x, v in kept.usual.items() if x not in names}), priors
