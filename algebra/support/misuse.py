"""Messages for calls that do not fit: wrong arguments, unknown methods, and hidden names."""

import difflib
import inspect
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from typing import ParamSpec, TypeVar

from .errors import InputError, unknown

Parameters = ParamSpec("Parameters")
Found = TypeVar("Found")


class CallError(InputError, TypeError):
    """Arguments that do not fit a call. Python itself would raise a TypeError."""


def _usage(name: str, function: Callable[..., object]) -> str:
    """Its parameters, and the first example of it in its docstring."""
    signature = inspect.signature(function)
    bare = [x.replace(annotation=x.empty) for x in signature.parameters.values()]
    own = inspect.Signature([x for x in bare if x.name != "self"])
    called = name.rpartition(".")[2]
    example = re.search(rf">>> (.*\b{called}\(.*\))$", function.__doc__ or "", re.MULTILINE)
    return f"Call it as {called}{own}" + (f", as in {example[1]}" if example else "")


def _misfit(
    name: str, function: Callable[..., object], given: Sequence[object], named: Mapping[str, object]
) -> CallError:
    signature = inspect.signature(function)
    known = [x for x in signature.parameters if x != "self"]
    try:
        signature.bind_partial(**named)
    except TypeError:
        stray = next(x for x in named if x not in known)
        cause = str(unknown("argument", stray, known)).partition("; known")[0].rstrip("?")
    else:
        try:
            signature.bind(*given, **named)
        except TypeError as error:
            cause = str(error)
    return CallError(f"{name}: {cause}. {_usage(name, function)}{namesakes(name)}")


def explains_misuse(
    function: Callable[Parameters, Found], name: str = ""
) -> Callable[Parameters, Found]:
    """For a public call: arguments that do not fit get a message that shows a call which does."""

    @wraps(function)
    def called(*given: Parameters.args, **named: Parameters.kwargs) -> Found:
        try:
            return function(*given, **named)
        except TypeError as error:
            if error.__traceback__ and error.__traceback__.tb_next:
                raise  # It comes from inside the call.
            raise _misfit(name or function.__name__, function, given, named) from None

    return called


def namesakes(name: str) -> str:
    """A sentence for a message, if `import *` from a library in use would bind that name too."""
    modules = [x for x in ("sympy", "numpy.random") if hasattr(sys.modules.get(x), name)]
    others = " or ".join(f"{module}.{name}" for module in modules)
    return f". If you meant {others}, write that in full" if others else ""


def no_attribute(owner: object, name: str, advice: str = "") -> AttributeError:
    """With the advice, or else the nearest public name."""
    known = [] if name.startswith("_") else [x for x in dir(owner) if not x.startswith("_")]
    nearest = difflib.get_close_matches(name, known, n=1)
    hint = advice or (f"did you mean {nearest[0]!r}?" if nearest else "dir() lists all.")
    return AttributeError(f"a {type(owner).__name__} has no {name!r}: {hint}")
