"""Reads a sheet of an xlsx workbook as rows of text."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from xml.etree import ElementTree

import fastexcel
import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema import limits
from cos_etl.tables.delimited import SAMPLE_ROWS, NumberedRow
from cos_etl.tables.names import choose_from, plain

FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>/]*>')
# The library reads both an error and a formula that was never calculated as a blank cell.
ERROR_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"(?:[^>]*t="e"|[^>/]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>)')
TEXT_RESULT = b't="str"'
STORED_TEXT = re.compile(rb'(?:<(?:\w+:)?t(?: [^>]*)?>|t="str"[^>]*>(?:<f[^<]*(?:</f>)?)?<v>)([^<]+)')
SHARED_TEXT = "xl/sharedStrings.xml"


@dataclass(frozen=True)
class Sheet:
    rows: Iterator[NumberedRow]
    # What the workbook stores as text, as opposed to numbers and dates.
    texts: list[str]
    name: str | None  # None if it is the only one


def read_sheet(file: Path, sheet: str | None, title: str, expected: set[str]) -> Sheet:
    """Without `sheet`, reads the one named `title`, or else the only one with `expected` names in its header."""
    try:
        sheets, shared_text = _unpack(file)
        book = fastexcel.read_excel(file.read_bytes())
        name = _choose(book, sheets, sheet, title, expected, file)
        text = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        numbers = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_polars()
        columns = [_in_full(*pair) for pair in zip(text.to_polars(), numbers, strict=True)]
    except (fastexcel.FastExcelError, zipfile.BadZipFile, ElementTree.ParseError, KeyError) as error:
        cause = f"is not a readable xlsx workbook; save it again as xlsx or CSV ({str(error).splitlines()[0]})"
        raise InputError(Problem(cause, file)) from None
    by_position = dict(zip((column.absolute_index for column in text.selected_columns), columns, strict=True))
    for error_cell in ERROR_CELL.finditer(sheets[name]):
        cells, row = by_position.get(_position(error_cell[1]), []), int(error_cell[2])
        if TEXT_RESULT not in error_cell[0] and row <= len(cells):
            cells[row - 1] = "#ERROR"
    texts = {found.decode(errors="replace").strip() for found in STORED_TEXT.findall(shared_text + sheets[name])}
    rows = enumerate(map(list, zip(*columns, strict=True)), start=1)
    return Sheet(rows, sorted(texts), name if len(sheets) > 1 else None)


def sheet_names(file: Path) -> list[str]:
    """Of the sheets that hold anything. A file that is no readable workbook has none."""
    try:
        return [name for name, xml in _unpack(file)[0].items() if FILLED_CELL.search(xml)]
    except (InputError, OSError, zipfile.BadZipFile, ElementTree.ParseError, KeyError):
        return []


def _in_full(text: pl.Series, numbers: pl.Series) -> list[str]:
    """Numbers as text have been rounded to nine decimals."""
    was_rounded = text.cast(pl.Float64, strict=False).ne(numbers).fill_null(False)
    return numbers.cast(pl.String).zip_with(was_rounded, text).fill_null("").to_list()


def _unpack(file: Path) -> tuple[dict[str, bytes], bytes]:
    """The XML of each sheet, and of the text that they share."""
    with zipfile.ZipFile(file) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
            raise InputError(Problem(f"unpacks to more than the limit of {limits.FILE_BYTES:,} bytes", file))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        sheets = {
            sheet.attrib["name"]: archive.read(str(PurePosixPath("/xl", targets[link])).lstrip("/"))
            for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            for key, link in sheet.attrib.items()
            if key.endswith("}id")
        }
        return sheets, archive.read(SHARED_TEXT) if SHARED_TEXT in archive.namelist() else b""


def _choose(
    book: fastexcel.ExcelReader, sheets: dict[str, bytes], sheet: str | None, title: str, expected: set[str], file: Path
) -> str:
    names = [name for name in sheets if plain(name) == plain(sheet or title)]
    if not names and sheet is None:
        names = [name for name, xml in sheets.items() if FILLED_CELL.search(xml)] or list(sheets)[:1]
    for name in names:
        _check_span(sheets[name], file)
    if len(names) > 1:
        names = [name for name in names if _has_header(book, name, expected)]
    if len(names) != 1:
        cause = f"has no sheet '{sheet}'" if sheet else "has several sheets, so set `sheet`"
        raise InputError(Problem(cause + choose_from(sheet or "", sheets), file))
    return names[0]


def _has_header(book: fastexcel.ExcelReader, name: str, expected: set[str]) -> bool:
    top = book.load_sheet(name, header_row=None, n_rows=SAMPLE_ROWS, dtypes="string").to_polars()
    return any(plain(cell) in expected for column in top for cell in column.drop_nulls())


def _check_span(xml: bytes, file: Path) -> None:
    """The library allocates every cell up to the farthest."""
    height = width = 0
    for letters, row in (match.groups() for match in FILLED_CELL.finditer(xml)):
        height, width = max(height, int(row)), max(width, _position(letters) + 1)
    if height * width > limits.FILE_CELLS:
        raise InputError(Problem(f"spans more than the limit of {limits.FILE_CELLS:,} cells", file, height))


def _position(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
