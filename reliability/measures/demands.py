"""A demand as users give it: one load, a list of loads, or demands with their weights."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeAlias

from ...algebra.support.errors import InputError, as_list, brief, is_list, warn
from ...algebra.support.labelled import is_frame, is_labelled, labels_of, values_of
from ...algebra.support.rationals import Number, exact_number
from ...systems.structures.structure import Structure, scale_of

DemandLike: TypeAlias = Number | Iterable[Number] | Mapping[Number, Number]
Demand = list[tuple[Fraction, Fraction]]
"""Each demand, with its share of the time."""
_HOURS_OF_A_DAY = 24


def _could_be_hours(labels: list[Fraction]) -> bool:
    """Most of them go up by 1; or there are many, at any even step."""
    if len(labels) < 2:
        return labels in ([], [0])
    ((step, times),) = Counter(b - a for a, b in pairwise(labels)).most_common(1)
    return 2 * times >= len(labels) - 1 and (step == 1 or len(labels) >= _HOURS_OF_A_DAY)


def _holds_loads(series: Any, greatest: Fraction) -> bool:
    """Whether a Series' values are the loads. If not, they are the weights of its labels."""
    if series.name in ("count", "proportion"):  # As from value_counts().
        return False
    try:
        labels = [exact_number(label, "a label") for label in labels_of(series)]
    except InputError:  # Times, or names.
        return True
    if not _could_be_hours(labels):
        return False
    runs_past = max(labels, default=0) > greatest
    as_loads = runs_past or labels == list(range(len(labels)))
    if not runs_past or max(exact_number(x, "a load") for x in values_of(series)) > greatest:
        warn(
            f"the Series is read as {'loads' if as_loads else 'weights'}, but its labels could be "
            "hours or demands. Give .to_numpy() for loads, or .to_dict() for demand -> weight"
        )
    return as_loads


def read_demand(given: Any, structure: Structure) -> Demand:
    pairs: Iterable[tuple[object, object]]
    if is_frame(given):
        raise InputError("give one column of the DataFrame as the demand")
    if isinstance(given, Mapping):
        pairs = given.items()
    elif is_labelled(given) and not _holds_loads(given, scale_of(structure)[-1]):
        pairs = zip(labels_of(given), values_of(given), strict=True)
    else:
        loads = as_list(given, "the demand", any_labels=True) if is_list(given) else [given]
        pairs = ((load, 1) for load in loads)
    weights: dict[Fraction, Fraction] = defaultdict(Fraction)
    for place, (demand, weight) in enumerate(pairs, 1):
        if (share := exact_number(weight, f"the weight of demand {place}")) < 0:
            raise InputError(f"the weight of {brief(demand)} must not be negative")
        weights[exact_number(demand, f"demand {place}")] += share
    if not (whole := sum(weights.values())):
        raise InputError("there is no demand, or the weights are all 0")
    return [(demand, weight / whole) for demand, weight in weights.items()]
