"""The bytes of a file as text."""

import codecs
import re

from ...algebra.support.errors import InputError, brief

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_ACCENTED = "[À-ÖØ-öø-ÿŠšŒœŽžŸ]"
# What other code pages look like in Windows-1252: a word with no plain letter, a long run of
# accents, or a sign inside a word.
_NOT_WESTERN = re.compile(
    rf"(?<![A-Za-z\x80-\uffff])(?=\S?{_ACCENTED})[^\x00-\x7f\xa0«»“”„‘’]{{2,}}(?![A-Za-z\x80-\uffff])"
    rf"|{_ACCENTED}{{4,}}|[^\x00-\x7f\xa0–—…·•]{{5,}}|[A-Za-z][ƒ†‡ˆ‰‚„¡£¤¥¦¨¬¯¶¸¹³¼½¾¿]+[a-z]"
)
_ADVICE = "save it as UTF-8; for a table or a graph, the key `encoding` may name its code page"


def _is_mostly_utf8(data: bytes) -> bool:
    """Windows-1252 would then read the file, but garble it."""
    wide = re.sub(r"[\x00-\x7f]+", "", data.decode(errors="replace"))
    return 2 * wide.count("\ufffd") < len(wide)


def _western(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        if _is_mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"line {line}: a byte is not UTF-8, as the rest is; {_ADVICE}"
            ) from None
    text = data.decode("cp1252")
    if garbled := _NOT_WESTERN.search(text):
        line = text.count("\n", 0, garbled.start()) + 1
        raise InputError(f"line {line}: {brief(garbled[0])} is not Western text; {_ADVICE}")
    return text


def decoded(data: bytes, encoding: object = None) -> str:
    """By its mark, or in the encoding named, or else as UTF-8, UTF-16 or Windows-1252."""
    if encoding is not None:
        try:
            b"a".decode(str(encoding), errors="ignore")
        except (LookupError, ValueError):
            raise InputError(f'unknown encoding {brief(encoding)}; one is "cp1251"') from None
    name = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if name is None and 20 * data[:200].count(0) > len(data[:200]):
        little = data[1:200:2].count(0) > data[:200:2].count(0)
        name = "utf-16-le" if little else "utf-16-be"
    try:
        text = _western(data) if name is None else data.decode(str(name))
    except UnicodeError:
        expected = name or "UTF-8, UTF-16 or Windows-1252"
        raise InputError(f"this is not text in {expected}; {_ADVICE}") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"this is not text: line {line} holds a NUL byte")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
