"""Messages for calls that do not fit: wrong arguments, unknown methods, and hidden names."""

import ast
import difflib
import inspect
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import wraps
from typing import ParamSpec, TypeVar

from .errors import InputError, KindError, calling_frame, unknown

Parameters = ParamSpec("Parameters")
Found = TypeVar("Found")
_OWN_FRAMES = 3  # With more, the call was made by relideal itself.


class CallError(InputError, TypeError):
    """Arguments that do not fit a call. Python itself would raise a TypeError."""


def _example(name: str, function: Callable[..., object]) -> str:
    """The first call of it with arguments in its docstring."""
    is_constructor = function.__name__ == "__init__"
    door = function.__globals__[name] if is_constructor else function
    for line in re.findall(r">>> (.*)", door.__doc__ or ""):
        with suppress(SyntaxError):
            for call in ast.walk(ast.parse(line)):
                if isinstance(call, ast.Call) and (call.args or call.keywords):
                    called = getattr(call.func, "id", getattr(call.func, "attr", ""))
                    if called == name.rpartition(".")[2]:
                        given = (ast.get_source_segment(line, x) for x in call.args + call.keywords)
                        return f"{called}({', '.join(map(str, given))})"
    return ""


def _usage(name: str, function: Callable[..., object]) -> str:
    signature, example = inspect.signature(function), _example(name, function)
    bare = [x.replace(annotation=x.empty) for x in signature.parameters.values()]
    own = inspect.Signature([x for x in bare if x.name != "self"])
    return f"Call it as {name.rpartition('.')[2]}{own}" + (f", as in {example}" if example else "")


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
        if given and stray in map(str, getattr(given[0], "symbols", ())):
            cause += f"; subs({stray}=...) gives that symbol a value"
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
        except KindError as error:
            example = _example(name or function.__name__, function)
            if not example or calling_frame()[0] > _OWN_FRAMES:
                raise
            raise InputError(f"{error}. A call that works is {example}") from None

    return called


def require_function(given: object, what: str, example: str) -> None:
    """Of one argument."""
    try:
        inspect.signature(given).bind(None)  # type: ignore[arg-type]
    except ValueError:  # Some built-in functions have no signature.
        pass
    except TypeError:
        raise CallError(f"{what} must be a function of one argument, such as {example}") from None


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
