"""The list `uncertainty` of a model file."""

from collections.abc import Collection
from typing import Any

from ...algebra.support.errors import InputError, as_list, brief, is_list
from ..uncertainty.symbol_laws import Priors, prior_of_table, read_priors


def read_uncertainty(given: Any, known: Collection[str]) -> Priors:
    """Each entry has its `symbols`, and a law with its keys."""
    tables = {}
    for number, entry in enumerate(as_list(given, "uncertainty"), 1):
        if not isinstance(entry, dict) or "symbols" not in entry:
            raise InputError(f"entry {number} must be a table with `symbols` and `law`")
        names = entry["symbols"]
        key = tuple(names if is_list(names) else [names])
        if not all(isinstance(name, str) for name in key) or key in tables:
            raise InputError(
                f"entry {number}: the symbols {brief(names)} must be names, and have one law"
            )
        tables[key] = {name: value for name, value in entry.items() if name != "symbols"}
    return read_priors(tables, known, prior_of_table)
