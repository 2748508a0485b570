"""Users' text in each output format, where it must stay text."""

import html
import re

from ...algebra.typesetting.notation import MATH_CHARACTERS, printable, split_special

_MARKDOWN = re.compile(r"[\\`*_{}\[\]<>|&#!~$^@:]")


def in_html(words: str) -> str:
    """Jupyter looks for mathematics in HTML too, so its delimiters are kept out of reach."""
    escaped = html.escape(printable(words))
    return re.sub(
        r"[$\\]", lambda m: f'<span class="tex2jax_ignore mathjax_ignore">{m[0]}</span>', escaped
    )


def in_markdown(words: str) -> str:
    def escaped(match: re.Match[str]) -> str:
        return (
            in_html(match[0]).replace("\\", "&#92;").replace("$", "&#36;")
            if match[0] in "$\\"
            else f"&#{ord(match[0])};"
        )

    return _MARKDOWN.sub(escaped, printable(words))


def in_latex(words: str) -> str:
    """For text mode. A leading bracket or star would be read as part of the row before."""
    parts = split_special(words)
    parts[1::2] = [f"\\{c}" if c in "_&%#${}" else f"${MATH_CHARACTERS[c]}$" for c in parts[1::2]]
    guard = "{}" if words.lstrip().startswith(("[", "*", "(")) else ""
    return guard + "".join(parts)


def in_spreadsheet(words: str) -> str:
    """An apostrophe keeps a spreadsheet from running a cell as a formula."""
    guard = "'" if words.lstrip().startswith(("=", "+", "-", "@")) else ""
    return guard + printable(words)
