"""Reads a CSV, xlsx or Parquet file as a header and cells of text, each row with its number."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema import limits
from cos_etl.schema.settings import FileForm
from cos_etl.tables.decode import decode
from cos_etl.tables.delimited import SAMPLE_ROWS, NumberedRow, split
from cos_etl.tables.frame_files import ROW_COLUMN, is_frame, place_of
from cos_etl.tables.names import plain, quoted
from cos_etl.tables.workbook import read_sheet

SUFFIXES = (".csv", ".tsv", ".xlsx", ".parquet")
PADDING = " \t\r\n\u00a0\u2007\u202f\u3000\u200b\ufeff"
COMMENT = re.compile(r"#+(\s|$)")  # but `#1` may be a unit's name
BATCH_CELLS = 500_000
PROBLEMS_PER_COLUMN = 20


@dataclass(frozen=True)
class Cells:
    file: Path  # as messages name it
    header: tuple[str, ...]
    rows: pl.Series  # as an editor or spreadsheet numbers them
    frame: pl.DataFrame  # trimmed text, null where blank
    form: FileForm
    header_row: int | None = None
    separator: str | None = None  # None for a workbook or Parquet
    # What a workbook or Parquet file stores as text. Its other numbers leave no doubt about their decimal mark.
    stored_text: pl.Series | None = None
    note: str | None = None
    sheet: str | None = None  # of a workbook that has several

    @property
    def place(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else str(self.file)

    def text(self, column: int) -> pl.Series:
        return self.frame.to_series(column)

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that the header has, whatever its case and spacing."""
        for name in names:
            found = [at for at, header in enumerate(self.header) if header == name]
            found = found or [at for at, header in enumerate(self.header) if plain(header) == plain(name) != ""]
            if len(found) > 1:
                raise InputError(Problem("appears twice in the header", self.file, self.header_row, name))
            if found:
                return found[0]
        return None

    def filter(self, keep: pl.Series) -> "Cells":
        return replace(self, rows=self.rows.filter(keep), frame=self.frame.filter(keep))

    def any_matches(self, pattern: str) -> bool:
        return any(column.str.contains(pattern).any() for column in self.frame)

    def problems(self, column: int, causes: dict[str, str]) -> list[Problem]:
        """A problem for each cell whose text has a cause. A column that is wrong throughout is cut short."""
        if not causes:
            return []
        text, name = self.text(column), self.header[column]
        found = text.is_in(list(causes)).arg_true()
        problems = [
            Problem(f"{quoted(text[at])} {causes[text[at]]}", self.file, self.rows[at], name)
            for at in found[:PROBLEMS_PER_COLUMN]
        ]
        if len(found) > PROBLEMS_PER_COLUMN:
            problems.append(Problem(f"and {len(found) - PROBLEMS_PER_COLUMN:,} more such rows", self.file, None, name))
        return problems


def read_cells(file: Path, expected: Iterable[str] = (), form: FileForm | None = None, title: str = "") -> Cells:
    """`expected` names tell the header from title rows above it. `title` picks a workbook's sheet."""
    form = form or FileForm()
    names = set(map(plain, expected))
    data = read_bytes(file, limits.FILE_BYTES)
    if data.startswith(b"PAR1") or file.suffix.lower() == ".parquet":
        return _read_parquet(data, file, form)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(Problem("is an old or password-protected Excel file; save it as plain xlsx or CSV", file))
    if data.startswith(b"PK\x03\x04") or file.suffix.lower() == ".xlsx":
        sheet = read_sheet(file, form.sheet, title or file.stem, names)
        cells = _assemble(sheet.rows, file, names, form)
        return replace(cells, stored_text=pl.Series(sheet.texts, dtype=pl.String), sheet=sheet.name)
    text, note = decode(data, file, form.encoding)
    separator, rows = split(text, file, names)
    return replace(_assemble(rows, file, names, form), separator=separator, note=note)


def read_bytes(file: Path, limit: int) -> bytes:
    try:
        if not file.is_file():
            raise InputError(Problem("is not a file" if file.exists() else "does not exist", file))
        if file.stat().st_size > limit:
            raise InputError(Problem(f"is larger than the limit of {limit:,} bytes", file))
        return file.read_bytes()
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", file)) from None


def _check_size(file: Path, height: int, width: int) -> None:
    if width > limits.FILE_COLUMNS:
        raise InputError(Problem(f"has more than the limit of {limits.FILE_COLUMNS:,} columns", place_of(file)))
    if height * width > limits.FILE_CELLS:
        raise InputError(Problem(f"has more than the limit of {limits.FILE_CELLS:,} cells", place_of(file)))


def _trimmed(frame: pl.DataFrame) -> pl.DataFrame:
    text = pl.all().str.strip_chars(PADDING)
    return frame.select(pl.when(text != "").then(text).name.keep())


def _read_parquet(data: bytes, file: Path, form: FileForm) -> Cells:
    try:
        scan = pl.scan_parquet(data)
        _check_size(file, scan.select(pl.len()).collect().item(), len(scan.collect_schema()))
        rows = scan.select(ROW_COLUMN if is_frame(file) else pl.int_range(1, pl.len() + 1)).collect().to_series()
        scan = scan.drop(ROW_COLUMN) if is_frame(file) else scan
        frame = scan.select(pl.all().cast(pl.String)).collect()
    except pl.exceptions.PolarsError as error:
        raise InputError(Problem(f"is not a readable Parquet table ({str(error).splitlines()[0]})", file)) from None
    header = tuple("" if name.startswith("__index_level_") else name.strip(PADDING) for name in frame.columns)
    frame = _trimmed(frame)
    texts = [frame[name].unique() for name, kind in scan.collect_schema().items() if kind == pl.String]
    stored_text = pl.concat([pl.Series(dtype=pl.String), *texts])
    return Cells(place_of(file), header, rows.cast(pl.Int64), frame, form, stored_text=stored_text)


def _assemble(rows: Iterator[NumberedRow], file: Path, expected: set[str], form: FileForm) -> Cells:
    rows = (row for row in rows if any(cell.strip(PADDING) for cell in row[1]))
    top = list(islice(rows, SAMPLE_ROWS))
    if not top:
        raise InputError(Problem("is empty; it needs at least a header", file))
    at = _header_position([cells for _, cells in top], expected)
    header_row, header = top[at][0], tuple(cell.strip(PADDING) for cell in top[at][1])
    width = len(header)
    _check_size(file, 1, width)
    body = (row for row in chain(top[at + 1 :], rows) if not COMMENT.match(row[1][0]))
    schema = {str(position): pl.String for position in range(width)}
    frames, numbers, problems = [pl.DataFrame(schema=schema)], [], []
    while batch := list(islice(body, BATCH_CELLS // width)):
        for number, cells in batch:
            numbers.append(number)
            if any(cell.strip(PADDING) for cell in cells[width:]):
                cause = f"has {len(cells)} cells but the header has {width}; quote any value that holds the separator"
                problems.append(Problem(cause, file, number))
            elif cells[0].startswith("#") and cells[0][1].isalpha():
                cause = f"starts with {quoted(cells[0])}; a comment needs a space after #, and a name cannot start so"
                problems.append(Problem(cause, file, number))
            cells[width:] = [""] * (width - len(cells))
        _check_size(file, len(numbers), width)
        frames.append(pl.DataFrame([cells for _, cells in batch], schema=schema, orient="row"))
    if problems:
        raise InputError(problems[:PROBLEMS_PER_COLUMN])
    return Cells(file, header, pl.Series(numbers, dtype=pl.Int64), _trimmed(pl.concat(frames)), form, header_row)


def _header_position(top: list[list[str]], expected: set[str]) -> int:
    """The fullest row with the most expected names. Failing those, the first that is about as full as any."""
    # A data frame leaves its index unnamed.
    filled = [len(cells) if all(cells[1:]) else sum(map(bool, cells)) for cells in top]
    scores = []
    for cells, count in zip(top, filled, strict=True):
        names = len(expected.intersection(map(plain, cells)))
        is_full = count > 1 and 2 * count >= max(filled)
        scores.append((names, not COMMENT.match(cells[0]), count if names else is_full))
    return scores.index(max(scores))
