"""The one reader of cells in a file. Tables and edge lists both come through it."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...algebra.support.errors import InputError, as_list, whole_number
from .cells import Cell, Line, folded, is_number, lines_of, tidied
from .encodings import decoded
from .workbooks import sheet_lines

_SEPARATORS = "\t;|, "  # On a tie, the earlier one wins.
_COMMENT = re.compile(r"[ \t]*(#+(?!\d)|%+(?=\s|$|[A-Z])|//) *")
_COMMENT_AT_END = re.compile(r"""(?<=\S)[ \t]+#(?!\s*\d+\s*([,;|\t]|$))( [^"]*)?$""")
_BRACKETS = re.compile(r'\([^()"\t;]*\)|\[[^\[\]"\t;]*\]|\{.*\}\s*$')
_HIDDEN = {",": "\ud800", " ": "\ud801"}  # No decoded text holds these.
_SAMPLE_LINES = 2000
_END = "\ud802"


class Split(NamedTuple):
    """The lines of a file, cut into cells in one way."""

    lines: list[Line]
    separator: str
    remarks: list[str]
    """What was left out already."""
    notes: Sequence[Line] = ()
    """Comments at the ends of lines, and the words on a workbook's other sheets."""


def read_skip(given: object) -> tuple[set[int], frozenset[str]]:
    """The key `skip`, as numbers of lines and as labels."""
    listed = [given] if isinstance(given, str | int) else as_list(given, "skip", ordered=False)
    numbers = {whole_number(x, "a line in skip", 1) for x in listed if not isinstance(x, str)}
    return numbers, frozenset(folded(x) for x in listed if isinstance(x, str))


def _separates(line: str, mark: str) -> bool:
    if mark == " ":
        return len(line.split()) > 1
    parts = re.split(r"[\t;| ]+", line.strip())
    if mark == "," and len(parts) > 1:  # Those between digits may be decimal commas.
        return any("," in x and not (is_number(x) and re.search(r"\d,\d", x)) for x in parts)
    return mark in line.strip(f" {mark}")


def _separators(lines: list[str]) -> list[str]:
    """The likeliest first: the mark that most lines have. Spaces serve where no other does."""
    data = [line for line in lines if line.strip(_SEPARATORS) and not _COMMENT.match(line)]
    bare = (_COMMENT_AT_END.sub("", line) for line in data[:_SAMPLE_LINES])
    sample = [_BRACKETS.sub("x", re.sub(r'"[^"]*"', "x", line)) for line in bare]
    counts = {mark: sum(_separates(line, mark) for line in sample) for mark in _SEPARATORS}
    widths = Counter(len(line.split()) for line in sample if _separates(line, " "))
    counts[" "] = max(widths.values(), default=0)  # Titles and names have spaces too.
    in_last = {mark: bool(sample) and _separates(sample[-1], mark) for mark in _SEPARATORS}
    marks = [mark for mark in _SEPARATORS[:-1] if any(mark in line for line in sample)]
    marks.sort(key=lambda mark: (-counts[mark], not in_last[mark]))
    most = counts[marks[0]] if marks else 0
    typed_by_hand = (
        marks[:1] == ["\t"]
        and any("\t" not in line for line in sample[1:])
        and len({len(line.split()) for line in sample}) == 1
    )
    few_marks = 2 * most <= len(sample) and not any(in_last[mark] for mark in marks)
    if typed_by_hand or (few_marks and widths.total() > most and (counts[" "] > most or not most)):
        marks.insert(0, " ")
    elif widths.total() > most:
        marks.append(" ")
    return list(dict.fromkeys([*marks, "\t"]))  # With no tab, that is one cell a line.


def _split(lines: list[str], separator: str) -> Split:
    comments, remarks, notes = set(), [], []

    def prepared() -> Iterator[str]:
        for number, line in enumerate(lines, 1):
            if mark := _COMMENT.match(line):
                comments.add(number)
                line = line[mark.end() :]
                line = line if line.count('"') % 2 == 0 else line.replace('"', "'")
            elif (
                "#" in line
                and (end := _COMMENT_AT_END.search(line))
                and line[end.start() - 1] not in ",;|"
            ):
                remarks.append(f"skipped the comment at the end of line {number}")
                notes.append(Line(number, [Cell(tidied(end[0]), number, 0)], is_in_table=False))
                line = line[: end.start()]
            if separator == " ":
                line = " ".join(line.split())
            if separator in _HIDDEN:  # What stands in brackets is one cell, as the node (0, 1).
                line = _BRACKETS.sub(lambda x: x[0].replace(separator, _HIDDEN[separator]), line)
            yield line + "\n"
        yield _END

    def rows() -> Iterator[tuple[int, list[str], bool]]:
        reader = csv.reader(prepared(), delimiter=separator, skipinitialspace=True)
        number, hidden = 1, _HIDDEN.get(separator, separator)
        try:
            for row in reader:
                if row and row[-1] != _END and row[-1].endswith(_END):
                    raise InputError(f"line {number}: a quotation mark is never closed")
                if row != [_END]:
                    yield (
                        number,
                        [text.replace(hidden, separator) for text in row],
                        number in comments,
                    )
                number = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"line {number}: this is no table of text: {error}") from None

    return Split(lines_of(rows()), separator, remarks, notes)


def splits(data: bytes, sheet: object, encoding: object, skipped: set[int]) -> Iterator[Split]:
    """The ways to cut a file into cells, the likeliest first, without the `skipped` lines."""
    remarks = [f"skipped line {number}, as asked" for number in sorted(skipped)]
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls workbook, or a locked one: save it as xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        table, others = sheet_lines(data, sheet)
        yield Split([line for line in table if line.number not in skipped], "\t", remarks, others)
        return
    if sheet is not None:
        raise InputError("`sheet` is only for a workbook")
    lines = decoded(data, encoding).split("\n")
    if max(skipped, default=0) > len(lines):
        raise InputError(f"`skip` lists line {max(skipped)}, but the file is shorter")
    lines = ["" if number in skipped else line for number, line in enumerate(lines, 1)]
    if stated := re.fullmatch(r'"?sep=([^"\n])"?', lines[0], re.IGNORECASE):
        lines[0] = ""
    for attempt, separator in enumerate([stated[1]] if stated else _separators(lines)):
        try:
            split = _split(lines, separator)
        except InputError:
            if attempt == 0:
                raise
        else:
            yield split._replace(remarks=remarks + split.remarks)
