"""Splits text into rows, whatever separates its cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from cos_etl.errors import InputError, Problem
from cos_etl.tables.names import plain

SEPARATORS = (",", ";", "\t", "|", "，")
SAMPLE_ROWS = 60
DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])')

COMMENT = re.compile(r"#+(\s|$)|```")  # or a code fence; but `#1` may be a unit's name

NumberedRow = tuple[int, list[str]]


def split(text: str, file: Path, expected: set[str]) -> tuple[str, Iterator[NumberedRow]]:
    """The separator, and each row with its line number. `expected` holds plain header names."""
    text = text.rstrip("\x1a")
    if declared := DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda candidate: _fit(text[:500_000], candidate, expected))
    return separator, _rows(text, separator, file)


def _fit(sample: str, separator: str, expected: set[str]) -> tuple[int, int, bool]:
    """The right separator finds the header's names, and gives the most rows one width."""
    try:
        rows = list(islice(filter(None, (row for _, row in _records(sample, separator, strict=False))), SAMPLE_ROWS))
    except _UnmatchedError:
        return 0, 0, False
    names = max((len(expected.intersection(map(plain, row[:50]))) for row in rows), default=0)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    # Commas also stand inside numbers, so they lose a tie.
    return names, max(widths.values(), default=0), bool(widths) and separator != ","


def _rows(text: str, separator: str, file: Path) -> Iterator[NumberedRow]:
    if '"' in text:
        # Spaces that line up the columns may follow a closing quote.
        text = re.sub(rf'(?<!")" +(?={re.escape(separator)}|\r|\n|$)', '"', text)
    try:
        yield from _records(text, separator, strict=True)
    except _UnmatchedError as error:
        cause = f"a quotation mark is unmatched, or a cell is too long ({error.__cause__})"
        raise InputError(Problem(cause, file, error.args[0])) from None


class _UnmatchedError(Exception):
    """Holds the line's number."""


def _records(text: str, separator: str, strict: bool) -> Iterator[NumberedRow]:
    """A comment's quotation marks need not match, so they are left out."""
    line = 1

    def lines() -> Iterator[str]:
        for number, each in enumerate(io.StringIO(text, newline=""), start=1):
            yield each.replace('"', "") if number == line and COMMENT.match(each) else each

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=strict)
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise _UnmatchedError(line) from error
