"""Takes out of a series file what is not its data: a row of units, repeated headers, and notes below the table."""

import re
from dataclasses import replace

import polars as pl

from cos_etl.errors import InputError
from cos_etl.schema.settings import SeriesSource
from cos_etl.tables.cells import Cells
from cos_etl.tables.numbered import is_month
from cos_etl.tables.numbers import BLANKS
from cos_etl.tables.places import DATE, place_columns

NO_VALUE = (*BLANKS, "-", "--", "–", "n/e")
TOTAL = re.compile(r"(total|sum|summe|average|mean)\b|合计|总计", re.IGNORECASE)


def is_legend(cells: Cells, row: int, source: SeriesSource) -> bool:
    """Words stand where the row's time should be, or the row has neither a time nor a number."""
    first = next(filter(None, cells.frame.row(row)), "")
    if re.match(rf"\W*\d[\d:.,/ -]*$|\d{{0,3}}(?:{DATE})", first):
        return False
    try:
        places = place_columns(cells.filter(cells.rows.is_in(cells.rows.head(500).implode())), source)
    except InputError:
        return False
    text = cells.frame.row(row)[min(places.values())]
    if _is_trailer(cells, row, min(places.values())):
        return True
    if text is None:
        return bool(TOTAL.match(first)) or not any(
            re.fullmatch(r"[-+]?[\d.,]+", cell or "") for cell in cells.frame.row(row)
        )
    return not (is_month(text) or re.match(r"['\d]|HE ?\d|[A-Za-z]{3,9}[,. -]+\d", text))


def without_margins(cells: Cells, source: SeriesSource) -> Cells:
    """A header that comes again joins two files. One that differs starts another table, which is left out."""
    if cells.rows.is_empty():
        return cells
    first = cells.frame.row(0)
    if len(cells.rows) > 1 and any(first) and all(map(_is_unit, filter(None, first))) and is_legend(cells, 0, source):
        cells = replace(cells.filter(cells.rows != cells.rows[0]), units=tuple(cell or "" for cell in first))
    try:
        at = min(place_columns(cells, source).values())
    except InputError:
        return cells  # reported once its times are needed
    is_header = (cells.text(at) == cells.header[at]).fill_null(False)
    for row in is_header.arg_true():
        if tuple(cell or "" for cell in cells.frame.row(row)) != cells.header:
            above = cells.filter(~is_header & (cells.rows < cells.rows[row]))
            return above.noting(f"another table starts in row {cells.rows[row]}, and is ignored.")
    return cells.filter(~is_header) if is_header.any() else cells


def with_blanks(cells: Cells, columns: set[int]) -> Cells:
    """Publishers' marks for no value become blank cells."""
    if not columns:
        return cells
    text = pl.nth(sorted(columns))
    is_blank = text.str.to_lowercase().is_in(NO_VALUE)
    if (number := cells.preamble.no_value) is not None:
        is_blank |= text.cast(pl.Float64, strict=False).eq_missing(number)
    return replace(cells, frame=cells.frame.with_columns(pl.when(~is_blank).then(text).name.keep()))


def _is_trailer(cells: Cells, row: int, time_column: int) -> bool:
    """Some files mark each row's kind with a letter, as D for data, and close with a count of their rows."""
    own, usual = cells.frame.row(row), cells.frame.row(row // 2)
    is_other_kind = own[0] != usual[0] and all(re.fullmatch("[A-Z]", each[0] or "") for each in (own, usual))
    has_date = [bool(re.search(DATE, each[time_column] or "")) for each in (own, usual)]
    return is_other_kind and has_date == [False, True] and sum(map(bool, own)) < sum(map(bool, usual))


def _is_unit(cell: str) -> bool:
    return not re.match(r"[-+]?\d", cell)
