"""sympy results that still display when they are very long.

Python refuses to print an integer of over 4,300 digits, and a notebook would take minutes to
typeset 10^4 terms. These classes print in full, and display their first terms.
"""

from typing import Any

import sympy

from .notation import abridged, latex, text

_LONG_BITS = 2000  # Python's limit on printing an int can be set as low as 640 digits.
LONG_TERMS = 1000


class _Printable:
    """Mixed into a sympy class, and equal to the plain one."""

    __slots__ = ()
    func: Any
    args: Any

    def _plain(self) -> Any:
        if isinstance(self, sympy.Rational):
            return sympy.Rational.from_coprime_ints(self.p, self.q)
        return self.func._from_args(self.args)

    def _sympystr(self, _: object) -> str:
        return text(self)

    def _latex(self, _: object) -> str:
        return latex(self)

    def _pretty(self, printer: Any) -> Any:
        return printer.emptyPrinter(self)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {abridged(self, math=True)}$"

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(abridged(self))

    def __eq__(self, other: object) -> bool:
        return bool(self._plain() == (other._plain() if isinstance(other, _Printable) else other))

    def __hash__(self) -> int:
        return hash(self._plain())

    def __reduce_ex__(self, _: object) -> tuple[Any, ...]:
        return always_printable, (self._plain(),)


class _LongRational(_Printable, sympy.Rational):  # type: ignore[misc]
    __slots__ = ()
    func = sympy.Rational


class _LongSum(_Printable, sympy.Add):  # type: ignore[misc]
    __slots__ = ()
    func = sympy.Add


class _LongProduct(_Printable, sympy.Mul):  # type: ignore[misc]
    __slots__ = ()
    func = sympy.Mul


def is_long(numerator: Any, denominator: Any) -> bool:
    return bool(max(numerator.bit_length(), denominator.bit_length()) > _LONG_BITS)


def longest_bits(expression: Any) -> int:
    """The length of the longest numerator or denominator in an expression."""
    numbers = expression.atoms(sympy.Rational)
    return max((max(n.p.bit_length(), n.q.bit_length()) for n in numbers), default=1)


def always_printable(expression: Any) -> Any:
    """The same value, in a form that displays however long it is."""
    if expression.is_Add and len(expression.args) > LONG_TERMS:
        return _LongSum._from_args(expression.args)
    if expression.is_Rational:
        if expression.q == 1 or not is_long(expression.p, expression.q):
            return expression
        number = sympy.Expr.__new__(_LongRational)
        number.p, number.q = expression.p, expression.q
        return number
    if (expression.is_Add or expression.is_Mul) and longest_bits(expression) > _LONG_BITS:
        return (_LongSum if expression.is_Add else _LongProduct)._from_args(expression.args)
    return expression
