"""Units of time and of rate, as people write them: years, FIT, per million hours, 1e-6/h."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from .cells import folded, is_number, with_plain_powers

HOURS_IN = {
    "second": Fraction(1, 3600),
    "minute": Fraction(1, 60),
    "hour": Fraction(1),
    "day": Fraction(24),
    "week": Fraction(168),
    "month": Fraction(730),
    "year": Fraction(8760),
}
_SHORT_NAMES = {
    "second": "s|secs?",
    "minute": "mins?",
    "hour": "h|hrs?",
    "day": "d",
    "week": "wks?",
    "month": "mos?",
    "year": "a|y|yrs?|annum",
    "cycle": "cyc",
}
_SPELT_OUT = {
    "fits?": "/ 1e9 h",
    "fpmh": "/ 1e6 h",
    "khr?s?": "1e3 h",
    "thousands?": "1e3",
    "millions?": "1e6",
    "billions?": "1e9",
    "per": "/",
    "percent": "%",
}
_TIMES = "|".join(f"(?P<{name}>{name}s?|{short})" for name, short in _SHORT_NAMES.items())
_TOKEN = re.compile(
    r"(?:10 ?\^ ?|10(?=-)|(?:1(?:[.,]0+)?)?e)(?P<exponent>[+-]?\d{1,2})(?![\d.])"
    r"|(?P<power>1(?:[ ,.']000)+|10{0,12}|0[.,]0{0,12}1)(?![\d.,]|e[+-]?\d)"
    rf"|(?:{_TIMES})(?![a-z])\.?(?P<inverse> ?\^? ?-1)?"
    r"|(?P<per>/)|(?P<percent>%)"
    r"|(?:in|of|units?|operating|f|failures?|repairs?|x)(?![a-z])|[ ×*·,:()\[\]]"
)
_SCALE = re.compile(
    r"[%‰]|per ?(cent|mille)|\b(ppm|pct|fpmh|(?-i:FITs?)|in fit|mio)\b|million|thousand|billion"
    r"|10 ?(\^|\*\*)|(?<![\w-])10-\d\d?(?![\w-])|\de[+-]?\d|\be[+-]\d"
    r"|[x×*/] ?1[,. ]?00|per \d|'000",
    re.IGNORECASE,
)
_TIME = re.compile(
    r"\b((second|minute|hour|day|week|month|year)s?|hrs?|yrs?|min|hourly|yearly|annual\w*)\b"
    r"|(\d ?|/ ?|\bin |\bper |[(\[])h\b|[/(\[][sdya](?![\w ])",
    re.IGNORECASE,
)


class Unit(NamedTuple):
    """A number in this unit is `factor` times so many of `base` to the `power`."""

    base: str = ""
    """Empty for a bare power of ten."""
    power: int = 0
    factor: Fraction = Fraction(1)


@lru_cache(maxsize=1000)
def unit_of(text: str) -> Unit | None:
    """None unless every word is understood."""
    text = folded(with_plain_powers(text))
    for word, meaning in _SPELT_OUT.items():
        text = re.sub(rf"(?<![a-z]){word}(?![a-z])", f" {meaning} ", text)
    base, power, factor, side, place = "", 0, Fraction(1), 1, 0
    while place < len(text):
        if (token := _TOKEN.match(text, place)) is None:
            return None
        place = token.end()
        if token["per"]:
            side = -1
        elif token["exponent"]:
            factor *= Fraction(10) ** (side * int(token["exponent"]))
        elif token["power"]:
            is_decimal = token["power"][0] == "0"
            written = re.sub(r"\D", "." if is_decimal else "", token["power"])
            factor *= Fraction(written) ** side
        elif token["percent"]:
            factor /= 100
        elif name := next(filter(token.group, _SHORT_NAMES), None):
            if base:
                return None
            base, power, side = name, -side if token["inverse"] else side, 1
    return Unit(base, power, factor) if base or factor != 1 else None


def is_a_unit(text: str) -> bool:
    """For text that could also be a number, or a name such as A."""
    unit = None if len(text) > 60 or is_number(text) else unit_of(text)
    return (
        unit is not None
        and text not in tuple("aAdDHsSyY")
        and bool(unit.base or _SCALE.search(text))
    )


def mentions_a_scale(text: str) -> bool:
    """A power of ten, or a percent sign."""
    return bool(_SCALE.search(with_plain_powers(text)))


def mentions_a_unit(text: str) -> bool:
    """A scale, or a unit of time."""
    return mentions_a_scale(text) or bool(_TIME.search(text))
