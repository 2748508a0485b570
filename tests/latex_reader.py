"""The value that a reader would take from a typeset formula, with its "where" lines."""

import re

import mpmath

_SILENT = r"\\(begin|end)\{aligned\}|\\\\|&|\\quad|\\left|\\right|\\[, ]|\{\}"
_TOKEN = re.compile(r"\\operatorname\{\w+\}|\\[a-zA-Z]+|\\.|[0-9.]+|\S")
_CALLS = {
    r"\ln": mpmath.log,
    r"\Gamma": mpmath.gamma,
    r"\operatorname{erfc}": mpmath.erfc,
    r"\max": lambda *parts: max(parts, key=mpmath.re),
    r"\min": lambda *parts: min(parts, key=mpmath.re),
}
_ENDS = ("+", "-", ")", "}", r"\}", ",", "")


class _Reader:
    """Makes a function of the symbols' values, by recursive descent."""

    def __init__(self, latex, notes):
        self.tokens, self.notes = ["", *_TOKEN.findall(latex)[::-1]], notes

    def takes(self, *choices):
        return self.tokens[-1] in choices and self.tokens.pop()

    def sum(self):
        terms = [(self.takes("-"), self.product())]
        while sign := self.takes("+", "-"):
            terms.append((sign, self.product()))
        return lambda v: sum(-term(v) if sign == "-" else term(v) for sign, term in terms)

    def product(self):
        if self.takes(r"\sum"):
            x, summand = self.subscript()[2:-1], self.product()
            return lambda v: sum(summand(v | {x: root}) for root in self.notes.roots(x, v))
        first = self.power()
        if self.tokens[-1] in _ENDS:
            return first
        if self.takes("/"):
            bottom = self.product()  # As in print, a/bc would be a/(bc).
            return lambda v: first(v) / bottom(v)
        self.takes(r"\cdot", r"\times")
        rest = self.product()
        return lambda v: first(v) * rest(v)

    def power(self):
        base = self.atom()
        if not self.takes("^"):
            return base
        exponent = self.atom()
        return lambda v: base(v) ** exponent(v)

    def subscript(self):
        written = self.takes("_") or ""
        while written and not written.endswith("}"):
            written += self.tokens.pop()
        return written

    def listed(self):
        parts = [self.sum()]
        while self.takes(","):
            parts.append(self.sum())
        assert self.takes(")", "}", r"\}")
        return parts

    def atom(self):
        token = self.tokens.pop()
        if token in ("(", "{"):
            (inside,) = self.listed()
            return inside
        if token in (r"\frac", r"\binom"):
            top, bottom = self.atom(), self.atom()
            combine = mpmath.binomial if token == r"\binom" else mpmath.fdiv
            return lambda v: combine(top(v), bottom(v))
        if token == r"\sqrt":
            inside = self.atom()
            return lambda v: mpmath.sqrt(inside(v))
        if token in _CALLS:
            parts = self.listed() if self.takes("(", r"\{") else [self.atom()]
            return lambda v: _CALLS[token](*(part(v) for part in parts))
        if token[0].isdigit():
            return lambda v: mpmath.mpf(token)
        name = token + self.subscript()
        if name in self.notes.functions:
            assert self.takes("(")
            self.listed()
        return lambda v: self.notes.value(name, v)


class _Notes:
    def __init__(self, notes):
        self.functions, self._parts, self._polynomials, self._near = set(), {}, {}, {}
        for note in notes:
            if found := re.fullmatch(r"\s*(\S+) \\text\{ of \}(.*)", note):
                self._polynomials[found[1]] = found[2]
            elif found := re.fullmatch(
                r"\s*(\S+) \\approx (\S+) \\text\{ is a root of \}(.*)", note
            ):
                self._near[found[1]], self._polynomials[found[1]] = float(found[2]), found[3]
            else:
                name, arguments, part = re.fullmatch(r"\s*(\S+?)(\(.*?\))? =(.*)", note).groups()
                assert name not in self._parts
                self._parts[name] = part
                self.functions |= {name} if arguments else set()

    def read(self, latex, values):
        # A long number goes on in the next line.
        reader = _Reader(re.sub(r"(?<=\d{5})\s+(?=\d)", "", latex.strip(" ,")), self)
        formula = reader.sum()
        assert reader.tokens == [""], latex
        return formula(values)

    def roots(self, x, values):
        degree = max(map(int, re.findall(rf"{re.escape(x)}\^\{{(\d+)", self._polynomials[x])))
        points = mpmath.unitroots(degree + 1)
        heights = [self.read(self._polynomials[x], values | {x: point}) for point in points]
        falling = [mpmath.fdot(heights, [z**-k for z in points]) for k in range(degree, -1, -1)]
        return mpmath.polyroots(falling, maxsteps=500, extraprec=200)

    def value(self, name, values):
        if name in values:
            return values[name]
        if name in self._near:
            return min(self.roots(name, values), key=lambda root: abs(root - self._near[name]))
        constants = {"e": mpmath.e, r"\pi": mpmath.pi}
        return constants.get(name) or self.read(self._parts[name], values)


def value_of(latex, values):
    """`values` are by the symbols' LaTeX. Of a formula with an exception, it reads the main case."""
    plain = " ".join(re.sub(_SILENT, " ", latex).split())
    plain = re.sub(r"\\text\{for \}.*?\\text\{ otherwise\}", "", plain)
    formula, *notes = re.split(r"\\text\{(?:where|and|over the roots) \}", plain)
    with mpmath.workdps(30):
        numbers = {name: mpmath.mpmathify(value) for name, value in values.items()}
        return float(mpmath.re(_Notes(notes).read(formula, numbers)))
