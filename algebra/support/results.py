"""Results: sympy's own expressions, but for their display and their digits.

A result is of a twin of its sympy class. It equals the plain expression, and arithmetic on it
gives plain ones again. Twins exist since:
- sympy typesets on one line, from the highest degree, and with no decimal beside a long fraction;
- Python refuses to print an integer of over 4,300 digits, and a notebook would take minutes to
  typeset 10^4 terms;
- sympy gives wrong digits for a sum that cancels: in floats at once, and exactly past 100 digits.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import sympy
from mpmath.libmp import dps_to_prec
from sympy.printing.printer import Printer

from ..typesetting.abridging import abridged
from ..typesetting.layout import typeset
from ..typesetting.notation import text
from ..typesetting.printer import latex
from .balls import approximation
from .decimals import decimal_beside
from .errors import InputError, brief, warn
from .float_code import fit_for_floats
from .printers import PrintsAsCode
from .rationals import exact_number

_LONG_BITS = 2000  # Python's limit on printing an int can be set as low as 640 digits.
_LONG_TERMS = 1000
_READABLE = 10**5  # With a smaller denominator, a fraction needs no decimal.
_ROUNDED_BITS = 10  # So many of a float's last bits may be wrong by rounding alone.


class _Twin(type):
    """A class that passes for sympy's own. sympy compares classes in `==`, `subs` and `evalf`."""

    func: type

    def __eq__(cls, other: object) -> bool:
        return cls.func is (other.func if isinstance(other, _Twin) else other)

    def __ne__(cls, other: object) -> bool:
        return not cls == other

    def __hash__(cls) -> int:
        return hash(cls.func)


class _Displayed:
    """What every twin does: it prints in full, and displays as a paper has it."""

    __slots__ = ()
    func: Any
    args: Any
    is_number: bool
    is_Rational: bool  # noqa: N815

    def _plain(self) -> Any:
        return _recast(self, self.func)

    def __reduce_ex__(self, _: object) -> tuple[Any, ...]:
        return as_result, (self._plain(),)

    def _is_long(self) -> bool:
        parts = self, *self.args, *(inner for part in self.args for inner in part.args)
        return max(len(x.args) for x in parts) > _LONG_TERMS or longest_bits(self) > _LONG_BITS

    def _sympystr(self, printer: Printer) -> str:
        return text(self._plain()) if self._is_long() else str(printer._print(self._plain()))

    def _latex(self, printer: Printer, **options: str) -> str:
        plain = self._plain()
        return latex(plain) if self._is_long() and not options else printer._print(plain, **options)

    def _pretty(self, printer: Printer) -> Any:
        return printer.emptyPrinter(self) if self._is_long() else printer._print(self._plain())

    def _beside(self, math: bool) -> str:
        return decimal_beside(self, math) if self.is_number else ""

    def _repr_latex_(self) -> str:
        if self.is_Rational:
            shown = re.sub(r"[0-9]{41,}", _ends_of, f"{latex(self._plain())} {self._beside(True)}")
        elif self._is_long():
            shown = f"{abridged(self._plain(), True)} {self._beside(True)}".rstrip()
        else:
            shown = typeset(self._plain(), ending=self._beside(True))
        return rf"$\displaystyle {shown}$"

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        written = abridged(self) if self._is_long() else str(self)
        printer.text(f"{written} {self._beside(False)}".rstrip())


def _ends_of(digits: re.Match[str]) -> str:
    """Or the decimal would stand far off the screen."""
    return rf"{digits[0][:8]} \ldots {digits[0][-8:]} \text{{ ({len(digits[0]):,} digits)}}"


class _Origin(NamedTuple):
    """The exact formula that floats were put into, with their values and their precision."""

    formula: sympy.Expr
    values: dict[sympy.Expr, Fraction]
    bits: int


class _Accurate(_Displayed, PrintsAsCode):
    """What the twin of a formula does besides: its values are right, however much cancels."""

    __slots__ = ()
    free_symbols: set[sympy.Expr]
    origin: _Origin

    def _origin(self) -> _Origin:
        return getattr(self, "origin", None) or _Origin(self._plain(), {}, 0)

    def _warn_of_namesakes(self, given: Iterable[object]) -> None:
        """sympy would do nothing, or give the derivative 0, without a word."""
        symbols = {x for x in given if type(x) is sympy.Symbol}
        if strangers := symbols - (own := self.free_symbols):
            for name in sorted({x.name for x in strangers} & {x.name for x in own}):  # type: ignore[attr-defined]
                warn(
                    f"the formula's {brief(name)} has other assumptions than yours, so it is "
                    "another symbol: give yours to the model, by its subs()"
                )

    def subs(self, *args: Any, **options: Any) -> Any:
        """sympy's, but where floats give a wrong value, it comes from the exact formula."""
        args = repeatable(args)
        found, pairs = self._plain().subs(*args, **options), pairs_of(*args)
        self._warn_of_namesakes(old for old, _ in pairs)
        read, result = _read_values(pairs), as_result(found)
        if read is None:
            return result
        before = self._origin()
        origin = _Origin(before.formula, read[0] | before.values, max(read[1], before.bits))
        if not origin.bits:
            return result
        if found.free_symbols:
            if isinstance(result, _Accurate):
                result.origin = origin  # type: ignore[misc]
            return result
        if found.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            return result
        right = _value(*origin)
        if right is None:
            return result
        tolerance = abs(right) * sympy.S.Half ** (origin.bits - _ROUNDED_BITS)
        return found if found.is_Number and abs(found - right) <= tolerance else right

    def diff(self, *symbols: Any, **options: Any) -> Any:
        self._warn_of_namesakes(x[0] if isinstance(x, tuple) else x for x in symbols)
        return as_result(self._plain().diff(*symbols, **options))

    def evalf(self, n: int | None = 15, subs: Any = None, *more: Any, **options: Any) -> Any:
        read = _read_values(pairs_of(subs)) if isinstance(subs, Mapping) else None
        if subs is None or read is not None:
            before = self._origin()
            values = (read[0] if read else {}) | before.values
            right = _value(before.formula, values, dps_to_prec(n or 15))
            if right is not None and not options.get("chop"):
                return right
        return self._plain().evalf(n, subs, *more, **options)

    n = evalf

    def _eval_evalf(self, bits: int) -> Any:
        right = _value(self._plain(), {}, bits)
        return self._plain()._eval_evalf(bits) if right is None else right

    def _compared(self, other: object, method: str) -> Any:
        plain = self._plain()
        if isinstance(other, float | sympy.Float) and sympy.Float(other).is_finite:
            number = sympy.Rational(other)
        else:
            number = sympy.Rational(other) if isinstance(other, int | Fraction) else other
        gap = _value(plain - number, {}, 20) if isinstance(number, sympy.Expr) else None
        return getattr(plain, method)(other) if gap is None else getattr(gap, method)(0)

    def __lt__(self, other: object) -> Any:
        return self._compared(other, "__lt__")

    def __le__(self, other: object) -> Any:
        return self._compared(other, "__le__")

    def __gt__(self, other: object) -> Any:
        return self._compared(other, "__gt__")

    def __ge__(self, other: object) -> Any:
        return self._compared(other, "__ge__")

    def for_code(self, printer: Printer) -> sympy.Expr:
        return fit_for_floats(self._plain(), printer.language)


def repeatable(args: tuple[Any, ...]) -> tuple[Any, ...]:
    """The arguments of `subs`, with a list for an iterator."""
    return tuple(list(each) if isinstance(each, Iterator) else each for each in args)


def pairs_of(*args: Any) -> list[Any]:
    """(old, new) for each substitution, from the arguments of sympy's `subs`."""
    if len(args) != 1:
        return [args]
    return list(args[0].items() if hasattr(args[0], "items") else args[0])


def _read_values(pairs: list[Any]) -> tuple[dict[sympy.Expr, Fraction], int] | None:
    """The symbols' numbers, and the bits of the longest float. None if anything else is given."""
    values: dict[sympy.Expr, Fraction] = {}
    bits = 0
    for old, new in pairs:
        symbol = sympy.Symbol(old) if isinstance(old, str) else old
        try:
            number = sympy.sympify(new, strict=True)
            value = exact_number(number, "a value")
        except (sympy.SympifyError, InputError):
            return None
        if not isinstance(symbol, sympy.Symbol):
            return None
        values.setdefault(symbol, value)
        bits = max(bits, number._prec if number.is_Float else 0)
    return values, bits


def _value(formula: sympy.Expr, values: Mapping[sympy.Expr, Fraction], bits: int) -> Any:
    """As a Float with all its bits right. None if a symbol is left, or it has no real value."""
    if not formula.free_symbols <= values.keys():
        return None
    # Balls would take a limit at 0, where sympy has no value.
    formula = formula.xreplace({x: sympy.S.Zero for x, value in values.items() if not value})
    try:
        found = approximation(formula, bits, {x: v for x, v in values.items() if v})
    except InputError:  # It holds a function of the user's own.
        return None
    return None if found is sympy.nan else found or sympy.S.Zero


@cache
def _twin_of(kind: type) -> type:
    mixin = _Displayed if kind is sympy.Rational else _Accurate
    metaclass = type("Twin", (_Twin, type(kind)), {})
    # sympy sorts and prints by the names of classes.
    return metaclass(kind.__name__, (mixin, kind), {"__slots__": ("origin",), "func": kind})  # type: ignore[no-any-return]


@cache
def _slots(kind: type) -> set[str]:
    """Those with its contents. Its store of assumptions may be that of its whole class."""
    slots = {name for each in kind.__mro__ for name in vars(each).get("__slots__", ())}
    return slots - {"_assumptions"}


def _recast(expression: Any, kind: type) -> Any:
    """The same contents in another class. Its constructor would do all its work again."""
    copy = sympy.Basic.__new__(kind)
    if expression.is_Rational:  # A table may hold thousands, so spare them the search of slots.
        copy.p, copy.q = expression.p, expression.q
        return copy
    for name in _slots(expression.func):
        if hasattr(expression, name):
            setattr(copy, name, getattr(expression, name))
    for name, value in getattr(expression, "__dict__", {}).items():
        vars(copy)[name] = value
    return copy


def longest_bits(expression: Any) -> int:
    """The length of the longest numerator or denominator in an expression."""
    numbers = expression.atoms(sympy.Rational)
    return max((max(n.p.bit_length(), n.q.bit_length()) for n in numbers), default=1)


def as_result(expression: Any) -> Any:
    """The same value, of the twin of its class. A short number or a symbol needs none."""
    if expression.is_Rational:
        is_long = expression.q > 1 and expression.p.bit_length() > _LONG_BITS
        needs_twin = is_long or expression.q >= _READABLE
    else:
        needs_twin = isinstance(expression, sympy.Expr) and not expression.is_Atom
    return _recast(expression, _twin_of(expression.func)) if needs_twin else expression
