"""Reads dates and times in their usual spellings, and refuses those that could mean two things."""

import re
import unicodedata
from contextlib import suppress
from datetime import datetime, timedelta
from typing import NamedTuple

import polars as pl

from cos_etl.errors import Problem
from cos_etl.tables.cells import Cells
from cos_etl.tables.numbers import BLANKS

MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
EXCEL_EPOCH = datetime(1899, 12, 30)
UNIX_EPOCH = datetime(1970, 1, 1)
YEARS = range(1800, 2300)
ISO = r"^(19|2[0-2])\d\d-\d\d-\d\d[ T]\d\d:\d\d(:[0-5]\d)?$"
CLOCK = re.compile(
    r"(?:^|[ t_,]+)(?P<hour>\d{1,2})"
    r"(?:[:h时](?P<minute>\d\d)?分?(?::(?P<second>\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m)|(?<=\dt\d\d))"
    r" ?(?P<half>[ap]\.?m\.?)? ?(?P<utc>z|utc|gmt)?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?$"
)
COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[t :_]?(\d\d)(\d\d)?(\d\d)?(z)?)?")
UNIX_SECONDS = r"^(\d{9,10})(?:000|\.0+)?$"
YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.年] ?(\d\d?)(?:[-/.月] ?(\d\d?)[日.]?|月)?|年)?")
YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|(?<!-)\d\d)")
DAY_FIRST = r"^(1[3-9]|2\d|3[01])[-/]\d\d?[-/]\d\d"
MONTH_FIRST = r"^\d\d?[-/](1[3-9]|2\d|3[01])[-/]\d\d"
NOT_A_TIME = "is not a date or time; write it as 2015-03-01 or 2015-03-01 08:00"


class Stamp(NamedTuple):
    clock: datetime
    offset_min: int | None = None


def parse_times(cells: Cells, column: int, problems: list[Problem]) -> pl.DataFrame:
    """`clock` as written, and `offset_min` where a cell states one. Bad cells are null and added to `problems`."""
    text = cells.text(column)
    if text.str.contains(ISO).all():
        padded = (text.str.replace("T", " ") + ":00").str.slice(0, 19)
        clock = padded.str.to_datetime("%Y-%m-%d %H:%M:%S", time_unit="us", strict=False)
        if clock.null_count() == text.null_count():
            return pl.DataFrame({"clock": clock}).with_columns(offset_min=pl.lit(None, pl.Int64))
    if _counts_seconds(text):
        seconds = text.str.extract(UNIX_SECONDS).cast(pl.Int64)
        return pl.DataFrame({"clock": pl.from_epoch(seconds).dt.cast_time_unit("us"), "offset_min": seconds * 0})
    order = cells.form.date_order or _date_order(cells, text)
    known, causes = {}, {}
    for cell in text.drop_nulls().unique():
        try:
            if cell.lower() not in BLANKS:
                known[cell] = read_time(cell, order)
        except ValueError as error:
            causes[cell] = str(error)
    problems += cells.problems(column, causes)
    stamps = [tuple(known.get(cell, (None, None))) for cell in text]
    return pl.DataFrame(stamps, schema={"clock": pl.Datetime("us"), "offset_min": pl.Int64}, orient="row")


def read_time(cell: str, order: str | None = None) -> Stamp:
    """Raises ValueError with the cause."""
    text = " ".join(unicodedata.normalize("NFKC", cell).lower().lstrip("'").replace("日", "日 ").split())
    if re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text):
        return Stamp(EXCEL_EPOCH + timedelta(minutes=round(float(text.replace(",", ".")) * 1440)))
    if re.fullmatch(r"1[0-7]\d{8}(000)?", text):
        return Stamp(UNIX_EPOCH + timedelta(seconds=int(text[:10])), 0)
    if compact := COMPACT.fullmatch(text):
        text = "{}-{}-{} {}:{}:{}".format(*compact.groups("00")) + (compact[7] or "")
    elapsed, offset_min = timedelta(), None
    if clock := CLOCK.search(text):
        text = text[: clock.start()]
        elapsed, offset_min = _read_clock(clock)
    year, month, day = _read_date(text, order)
    if year not in YEARS:
        raise ValueError(f"is outside the years {YEARS[0]} to {YEARS[-1]}")
    try:
        return Stamp(datetime(year, month, day) + elapsed, offset_min)
    except ValueError:
        raise ValueError("is not a date in the calendar") from None


def month_number(word: str) -> int | None:
    word = word.lower().rstrip(".")
    return next((at for at, name in enumerate(MONTHS, start=1) if len(word) >= 3 and name.startswith(word)), None)


def _counts_seconds(text: pl.Series) -> bool:
    """Unix times from 2027 on look like 1801011200, a date and an hour. Few of them are in the calendar."""
    distinct = text.drop_nulls().unique()
    if len(distinct) < 3 or not distinct.str.contains(UNIX_SECONDS).all():
        return False
    dates = distinct.str.slice(0, 8).str.to_date("%Y%m%d", strict=False)
    return 2 * dates.count() < len(dates)


def _read_clock(clock: re.Match[str]) -> tuple[timedelta, int | None]:
    hour, minute, second = int(clock["hour"]), int(clock["minute"] or 0), clock["second"] or "0"
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"].startswith("p") else 0)
    # Spreadsheets that add 1/24 row by row drift to 02:59:59.995.
    elapsed = timedelta(hours=hour, minutes=minute, seconds=round(float(second.replace(",", "."))))
    if minute > 59 or elapsed > timedelta(days=1) or int(clock["hours"] or 0) > 14:
        raise ValueError("is not a time of day")
    if clock["sign"]:
        return elapsed, int(f"{clock['sign']}1") * (60 * int(clock["hours"]) + int(clock["minutes"] or 0))
    return elapsed, 0 if clock["utc"] else None


def _read_date(text: str, order: str | None) -> tuple[int, int, int]:
    if match := YEAR_FIRST.fullmatch(text):
        return int(match[1]), int(match[2] or 1), int(match[3] or 1)
    if match := YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        if order is None and match[2] != "." and first != second and max(first, second) <= 12:
            raise ValueError('may have its day or its month first; set `date_order` to "dmy" or "mdy" in case.toml')
        month_first = order == "mdy" or (order is None and second > 12)
        return (_year(match[4]), first, second) if month_first else (_year(match[4]), second, first)
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b", "", text)
    words, digits = re.findall(r"[^\W\d]+", text), re.findall(r"\d+", text)
    if len(words) == 1 and (month := month_number(words[0])):
        if len(digits) == 1 and len(digits[0]) == 4:
            return int(digits[0]), month, 1
        if len(digits) == 2:
            day, year = digits[::-1] if len(digits[0]) == 4 else digits
            return _year(year), month, int(day)
    raise ValueError(NOT_A_TIME)


def _year(digits: str) -> int:
    return datetime.strptime(digits, "%y").year if len(digits) == 2 else int(digits)


def _date_order(cells: Cells, text: pl.Series) -> str | None:
    """The order that the file's other dates show, or the only one in which a column of hours has no missing day."""
    day_first, month_first = cells.any_matches(DAY_FIRST), cells.any_matches(MONTH_FIRST)
    if day_first or month_first:
        return None if day_first and month_first else "dmy" if day_first else "mdy"
    dates = text.str.extract(r"^(\d\d?[-/]\d\d?[-/]\d+)").drop_nulls()
    if dates.is_empty() or len(dates) < 12 * dates.n_unique():
        return None
    for order in ("dmy", "mdy"):
        with suppress(ValueError):
            days = [read_time(date, order).clock for date in dates.unique()]
            if 1 < len(days) == (max(days) - min(days)).days + 1:
                return order
    return None
