"""One function over many models, here or on an executor."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor, as_completed
from dataclasses import asdict
from typing import TypeVar

from ...algebra.support.budget import Limits, current_limits, limits
from ...algebra.support.errors import InputError, KindError, brief
from ...algebra.support.misuse import explains_misuse, require_function
from ...algebra.support.progress import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")


def _within(allowed: Limits, function: Callable[[Item], Result], item: Item) -> Result:
    with limits(**asdict(allowed)):
        return function(item)


@explains_misuse
def map_models(
    function: Callable[[Item], Result], models: Iterable[Item], executor: Executor | None = None
) -> list[Result]:
    """`function` of each model, in order, with a progress bar once it takes long.

    Parameters
    ----------
    function : callable
        It takes one model.
    models : iterable
        The models, or whatever `function` builds one from, such as paths.
    executor : Executor, optional
        Any from `concurrent.futures`, or Dask's `client.get_executor()`. By default all runs
        here.

    Returns
    -------
    list

    Raises
    ------
    InputError
        `executor` is no Executor. An error of `function` passes on, with a note of its model's
        number.

    Examples
    --------
    >>> models = [Model(k_out_of_n(k, 2), iid([0.5, 0.5])) for k in (1, 2)]
    >>> map_models(Model.reliability, models)
    [3/4, 1/4]
    """
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(f"{brief(executor)} is no Executor; of a Dask client, use get_executor()")
    require_function(function, "the first argument", "Model.reliability")
    if not isinstance(models, Iterable):
        raise KindError(f"the models must be a list, not {brief(models)}")
    items, results = list(models), {}
    futures = {}
    try:
        if executor is not None:
            for place, item in enumerate(items):
                futures[executor.submit(_within, current_limits(), function, item)] = place
        with Progress("solving models", len(items)) as progress:
            finished = as_completed(futures)
            for place in range(len(items)):
                future = None if executor is None else next(finished)
                place = place if future is None else futures[future]
                try:
                    results[place] = function(items[place]) if future is None else future.result()
                except Exception as error:
                    error.add_note(f"in model {place + 1} of {len(items)}")
                    raise
                progress.advance()
    finally:
        for future in futures:
            future.cancel()
    return [results[place] for place in range(len(items))]
