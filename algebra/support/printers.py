"""One way for a class of ours to answer all of sympy's code printers."""

import sympy
from sympy.printing.printer import Printer

# A printer first asks an object for the method of this name.
_PRINT_METHODS = (
    "_ccode _cmathcode _cupycode _cxxcode _fcode _glsl _javascript _jaxcode _julia _lambdacode "
    "_maple _mcode _mpmathcode _numexprcode _numpycode _octave _pythoncode _rcode _rust_code "
    "_tensorflowcode _torchcode"
)


class PrintsAsCode:
    """Mixed into a sympy class, which says in sympy's own classes what to print for it."""

    __slots__ = ()

    def for_code(self, printer: Printer) -> sympy.Expr:
        raise NotImplementedError


def _code(expression: PrintsAsCode, printer: Printer) -> str:
    return str(printer._print(expression.for_code(printer)))


for _name in _PRINT_METHODS.split():
    setattr(PrintsAsCode, _name, _code)
