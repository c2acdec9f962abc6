"""Reads a column of times that may be ranges, or may carry a mark for the hour that comes twice."""

import re
from dataclasses import replace
from datetime import datetime, timedelta, tzinfo

import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.tables.cells import Cells
from cos_etl.tables.times import ISO, parse_times
from cos_etl.tables.zone_names import OFFSETS_H, OWN_OFFSETS_H, SUMMER_OFFSETS_H

DASH = re.compile(r"\s+(?:-|to|bis|à|tot|till?)\s+|\s*[~～–—至]\s*|/(?=\d{4}-)")
# Without spaces, the end of a range looks like an offset from UTC.
CLOSE_DASH = re.compile(r"(?<=:\d\d)-(?=\d\d?:\d\d$)")
MOST_OFFSETS = 3
MARK = re.compile(r"\s*(?:\(([A-Z/]{2,9})\)|(?<![A-Za-z])([A-Z]{1,3}T|MES?Z|[ABX*]))$")
MARKED_HOUR = re.compile(r"(?<=\d)[ABab](?=:\d\d)")
# After a time that the file has twice, a word in any language only tells the two apart.
ANY_MARK = r"^(.*\d:\d\d) ?(?:\(?\p{L}[\p{L} ’'.]*\)?|\(\d\)|[#'’]+)$"
NO_MARK = r"(?i)\d ?([ap]\.?m\.?|z|utc|gmt)$"
# Spellings of a time of day, and the usual one.
RESPELT = {
    r"(\d:\d\d) ?(?:Uhr|uur|hrs?|h)\b": "$1",
    r"(\.\d{4} \d\d?)\.(\d\d)(?:\.00)?$": "$1:$2",
    r"^(\d+[-/.]\d+[-/.]\d+ \d\d?)(\*?)$": "$1:00$2",
}
ORDER_MARKS = ("DST", "ST", "A", "B", "X", "*")
CLOCK = re.compile(r"\d:\d\d|\d ?[ap]\.?m", re.IGNORECASE)


def read_stamps(cells: Cells, at: int, zone: tzinfo, dates: pl.Series | None = None) -> pl.DataFrame:
    """`clock` as written, and `offset_min` and `length_min` where a cell states them. `dates` go with times of day."""
    text = cells.text(at)
    ends = marks = pl.Series([None] * len(text), dtype=pl.String)
    if dates is not None or not text.str.contains(ISO).all():
        if dates is not None:
            # A workbook holds a time of day as a time on its first day.
            text = text.str.replace(r"^1899-12-3\d ", "").str.replace(r"^1900-01-01 00:00(:00)?$", "24:00")
            text = text.str.replace(r"^(\d\d?)[ABab]?\s*[-–]\s*(\d\d?)[ABab]?$", "$1:00 - $2:00")
        for pattern, usual in RESPELT.items():
            text = text.str.replace_all(pattern, usual)
        distinct = text.drop_nulls().unique().to_list()
        is_close = dates is not None or len({cell[-6:] for cell in distinct if CLOSE_DASH.search(cell)}) > MOST_OFFSETS
        parts = {cell: _split(cell, is_close) for cell in distinct}
        text, ends, marks = (
            text.replace_strict({cell: own[part] for cell, own in parts.items()}, default=None, return_dtype=pl.String)
            for part in range(3)
        )
    if dates is not None:
        dates = dates.str.replace(r"[ T]00:00(:00)?$", "").str.replace(r"^(\d{4})(\d\d)(\d\d)(\.0)?$", "$1-$2-$3")
        text = dates + " " + text
    bare = text.str.extract(ANY_MARK).fill_null(text)
    text = bare.zip_with((bare.is_duplicated() & ~text.str.contains(NO_MARK)).fill_null(False), text)
    problems: list[Problem] = []
    stamps = parse_times(_with_text(cells, at, text), at, problems)
    require(stamps["clock"].is_not_null(), cells, at, "needs a time", problems)
    if marks.count():
        offsets = [_offset_min(mark, clock, zone) for mark, clock in zip(marks, stamps["clock"], strict=True)]
        is_known = pl.Series([each is not None for each in offsets]) | marks.is_null()
        require(is_known, cells, at, "ends in a time zone that is not known; set `time_zone` for this file", [])
        stamps = stamps.with_columns(pl.col("offset_min").fill_null(pl.Series(offsets, dtype=pl.Int64)))
    return stamps.with_columns(length_min=_lengths_min(cells, at, stamps["clock"], ends))


def require(is_valid: pl.Series, cells: Cells, at: int | None, cause: str, problems: list[Problem]) -> None:
    if problems or not is_valid.all():
        column = None if at is None else cells.header[at]
        raise InputError(problems or Problem(cause, cells.file, cells.rows.filter(~is_valid)[0], column))


def _with_text(cells: Cells, at: int, text: pl.Series) -> Cells:
    return replace(cells, frame=cells.frame.with_columns(text.alias(cells.frame.columns[at])))


def _split(cell: str, is_close: bool) -> tuple[str, str | None, str | None]:
    """The start, the end of a range, and the name of the start's zone."""
    start, *rest = DASH.split(CLOSE_DASH.sub(" - ", cell) if is_close else cell, maxsplit=1)
    if rest and not CLOCK.search(start) and re.match(r"\d\d?:", rest[0]):
        start, rest = f"{start} {rest[0]}", []
    start, mark = _unmarked(start)
    end, last_mark = _unmarked(rest[0]) if rest else (None, None)
    return start, end, "UTC" if mark is None and last_mark == "UTC" else mark


def _unmarked(text: str) -> tuple[str, str | None]:
    """Marks that only tell the two hours apart are dropped: publishers disagree on which is which, but not on order."""
    text = MARKED_HOUR.sub("", text)
    found = MARK.search(text)
    if not found or not CLOCK.search(text):
        return text, None
    mark = found[1] or found[2]
    return text[: found.start()], None if mark in ORDER_MARKS or "/" in mark else mark


def _offset_min(mark: str | None, clock: datetime, zone: tzinfo) -> int | None:
    if mark is None:
        return None
    for local in (clock.replace(tzinfo=zone, fold=fold) for fold in (0, 1)):
        if local.tzname() == mark:
            return (local.utcoffset() or timedelta()) // timedelta(minutes=1)
    hours = ({"UTC": 0} | OFFSETS_H | SUMMER_OFFSETS_H).get(mark)
    winter = zone.utcoffset(datetime(clock.year, 1, 1)) or timedelta()
    if winter / timedelta(hours=1) in OWN_OFFSETS_H.get(mark, ()):
        return winter // timedelta(minutes=1)
    return None if hours is None else 60 * hours


def _lengths_min(cells: Cells, at: int, starts: pl.Series, ends: pl.Series) -> pl.Series:
    if ends.has_nulls():
        return pl.Series([None] * len(ends), dtype=pl.Int64)
    is_of_day = ends.str.contains(r"^\d\d?:")
    ends = (starts.dt.to_string("%Y-%m-%d ") + ends).zip_with(is_of_day, ends)
    problems: list[Problem] = []
    clocks = parse_times(_with_text(cells, at, ends), at, problems)["clock"]
    require(clocks.is_not_null(), cells, at, "needs a time at its end", problems)
    lengths = ((clocks - starts).dt.total_seconds() / 60).round().cast(pl.Int64)
    lengths = (lengths % 1440).zip_with(is_of_day, lengths)
    # 00:00 to 00:14 includes its last minute.
    lengths += ((lengths % 5 == 4) & (starts.dt.minute() % 5 == 0)).all()
    # A range across a change of the clocks seems an hour too long or too short.
    return (lengths - 1) % 60 + 1 if lengths.mode().sort()[0] <= 60 else lengths
