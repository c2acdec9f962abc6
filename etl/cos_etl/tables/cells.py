"""Reads a CSV, xlsx or Parquet file as a header and cells of text, each row with its number."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema import limits
from cos_etl.schema.settings import FileForm
from cos_etl.tables.decode import decode
from cos_etl.tables.delimited import COMMENT, SAMPLE_ROWS, NumberedRow, split
from cos_etl.tables.frame_files import ROW_COLUMN, is_frame, place_of
from cos_etl.tables.names import plain, quoted
from cos_etl.tables.preamble import Preamble
from cos_etl.tables.workbook import read_sheet

SUFFIXES = (".csv", ".tsv", ".xlsx", ".parquet")
PADDING = " \t\r\n\u00a0\u2007\u202f\u3000\u200b\ufeff"
LONGEST_LEGEND = 60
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
    notes: tuple[str, ...] = ()
    sheet: str | None = None  # of a workbook that has several
    workbook: tuple[Path, str] | None = None  # the same, with its file, whatever messages call them
    preamble: Preamble = Preamble()  # noqa: RUF009 (it is frozen)
    legend: Preamble = Preamble()  # noqa: RUF009 (the lines below the table)
    units: tuple[str, ...] = ()  # from a row below the header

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

    def unit(self, column: int) -> str:
        """As a row of units, or the lines above or below the table, state it."""
        header = self.header[column]
        return self.units[column] if self.units else self.preamble.unit(header) or self.legend.unit(header)

    def filter(self, keep: pl.Series) -> "Cells":
        return replace(self, rows=self.rows.filter(keep), frame=self.frame.filter(keep))

    def without_headers(self, columns: set[int]) -> "Cells":
        return replace(self, header=tuple("" if at in columns else name for at, name in enumerate(self.header)))

    def noting(self, note: str) -> "Cells":
        return replace(self, notes=(*self.notes, f"{self.file.name}: {note}"))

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


# Whether the row at this position is a note, if only notes are below it.
LegendTest = Callable[[Cells, int], bool]


def read_cells(
    file: Path,
    expected: Iterable[str] = (),
    form: FileForm | None = None,
    title: str = "",
    is_legend: LegendTest = lambda cells, row: False,
) -> Cells:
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
        cells = _assemble(sheet.rows, file, names, form, is_legend)
        texts, workbook = pl.Series(sheet.texts, dtype=pl.String), (file, sheet.name) if sheet.name else None
        return replace(cells, stored_text=texts, sheet=sheet.name, workbook=workbook)
    text, note = decode(data, file, form.encoding)
    separator, rows = split(text, file, names)
    cells = _assemble(rows, file, names, form, is_legend)
    return replace(cells, separator=separator, notes=(*filter(None, [note]), *cells.notes))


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


def _assemble(
    rows: Iterator[NumberedRow], file: Path, expected: set[str], form: FileForm, is_legend: LegendTest
) -> Cells:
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
    above = Preamble(tuple(tuple(cell.strip(PADDING) for cell in cells) for _, cells in top[:at]))
    frame = _trimmed(pl.concat(frames))
    whole = Cells(file, header, pl.Series(numbers, dtype=pl.Int64), frame, form, header_row, preamble=above)
    table = _without_legend(whole, is_legend)
    if problems := [problem for problem in problems[:PROBLEMS_PER_COLUMN] if problem.row in table.rows]:
        raise InputError(problems)
    return table


def _without_legend(cells: Cells, is_legend: LegendTest) -> Cells:
    height = count = len(cells.rows)
    while count > max(1, height - LONGEST_LEGEND) and is_legend(cells, count - 1):
        count -= 1
    if count == height:
        return cells
    words = quoted(next(filter(None, cells.frame.row(count)), ""))
    note = f"{cells.file.name}: the rows from {cells.rows[count]} on ({words}) are taken for notes, and ignored."
    legend = Preamble(tuple(tuple(filter(None, row)) for row in cells.frame[count:].rows()))
    return replace(cells.filter(cells.rows < cells.rows[count]), notes=(note,), legend=legend)


def _header_position(top: list[list[str]], expected: set[str]) -> int:
    """The fullest row with the most expected names. Failing those, the first that is about as full as any."""
    # A data frame leaves its index unnamed.
    filled = [len(cells) if all(cells[1:]) else sum(map(bool, cells)) for cells in top]
    usual = Counter(filled[len(filled) // 2 :]).most_common(1)[0][0]
    scores = []
    for cells, count, below in zip(top, filled, [*top[1:], []], strict=True):
        names = len(expected.intersection(map(plain, cells)))
        is_full = count > 1 and 2 * count >= max(filled)
        # A small table above the real one may have a `date` or a `month` too.
        is_likely = names > 0 and 2 * count >= usual
        heads_data = bool(expected) and not names and count >= usual and _is_data(below) and not _is_data(cells)
        scores.append((is_likely, names, not COMMENT.match(cells[0]), heads_data, count if names else is_full))
    return scores.index(max(scores))


def _is_data(cells: list[str]) -> bool:
    return any(cell[:1].isdigit() for cell in cells[:1]) and any(mark in cells[0] for mark in "-/:")
