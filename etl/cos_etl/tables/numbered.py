"""Reads rows that are placed by numbers: the parts of a date, hours, and the periods of a day."""

import re
from dataclasses import replace
from datetime import datetime, timedelta, tzinfo
from typing import NamedTuple

import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.tables.cells import Cells
from cos_etl.tables.names import plain
from cos_etl.tables.numbers import parse_numbers
from cos_etl.tables.periods import month
from cos_etl.tables.places import names_the_end
from cos_etl.tables.stamps import require

RANGES = {"year": (1800, 2299), "month": (1, 12), "day": (1, 31), "hour": (0, 1_000_000)}
RANGES |= {"minute": (0, 60), "interval": (1, 60)}
PERIODS_PER_HOUR = (1, 2, 3, 4, 6, 12, 60)
COUNTING_HEADER = r"number|settlement|(^|_)(no|nr|sp)$"
MINUTE = timedelta(minutes=1)


def whole_numbers(cells: Cells, at: int, role: str) -> pl.Series:
    text = cells.text(at)
    if role == "hour":
        text = text.str.replace(r"^(?:HE ?)?(\d\d?)(?::00(?::00)?|时|点)? ?(?i:DST|bis|[ABX*])?$", "$1")
    if role == "month":
        text = text.replace({name: month(name) for name in text.drop_nulls().unique() if is_month(name)})
    problems: list[Problem] = []
    numbers = parse_numbers(replace(cells, frame=cells.frame.with_columns(text)), at, problems)
    low, high = RANGES[role]
    is_valid = (numbers.is_between(low, high) & (numbers == numbers.round())).fill_null(False)
    require(is_valid, cells, at, f"needs a whole number from {low} to {high}", problems)
    return numbers.cast(pl.Int64)


def with_spelt_out_clock(cells: Cells, places: dict[str, int]) -> Cells:
    """Beside a date, 0100 to 2400 are times of day, and so are the 100 and 15 that a spreadsheet makes of them."""
    at = places.get("time", places.get("hour"))
    if at is None or not places.keys() & {"date", "day"} or not cells.text(at).str.contains(r"^\d{1,4}$").all():
        return cells
    digits = cells.text(at).str.zfill(4)
    # No count of a day's periods gets so far.
    if not digits.str.contains(r"^([01]\d|2[0-5])[0-5]\d$").all() or not (digits >= "2300").any():
        return cells
    return replace(cells, frame=cells.frame.with_columns(digits.str.replace(r"^(..)", "$1:")))


def is_month(text: str) -> bool:
    try:
        return month(text).isdigit()
    except ValueError:
        return False


def dates_from(parts: pl.DataFrame, cells: Cells) -> pl.Series:
    text = parts.select(pl.format("{}-{}-{}", "year", "month", "day")).to_series()
    dates = text.str.to_datetime("%Y-%m-%d", time_unit="us", strict=False)
    require(dates.is_not_null(), cells, None, "is not a date in the calendar", [])
    return dates


def counts_from_one(numbers: pl.Series, cells: Cells, at: int, stamp: str | None, last: int) -> bool:
    """Hours counted from 1 name the end of their hour. Only such a count reaches `last`."""
    if stamp is not None or 0 in numbers:
        return stamp == "end"
    if (numbers >= last).any() and (last > 1 or 1 in numbers):
        return True
    if names_the_end(cells.header[at]) or re.search(COUNTING_HEADER, plain(cells.header[at])):
        return True
    cause = 'it is unclear whether hours count from 0 or from 1; set `stamp` to "start" or "end" in case.toml'
    raise InputError(Problem(cause, cells.file, None, cells.header[at]))


def closes_each_day(is_zero: pl.Series, is_last: pl.Series, dates: pl.Series) -> bool:
    """Whether midnight is always listed after its date's last time, and so means 24:00."""
    follows = (is_last.shift() & (dates == dates.shift())).fill_null(False)
    return is_zero.any() and follows.filter(is_zero).all()


def minutes_into_hour(cells: Cells, places: dict[str, int]) -> pl.Series | None:
    """From a column of minutes, or of the intervals of an hour. Minutes that run to 60 name their interval's end."""
    if "minute" in places:
        minutes = whole_numbers(cells, places["minute"], "minute")
        return minutes - minutes.sort()[0] if 60 in minutes else minutes
    if "interval" in places:
        intervals = whole_numbers(cells, places["interval"], "interval")
        count = intervals.sort()[-1]
        if 60 % count or count > 12:
            cause = f"runs to {count}, which is no number of intervals in an hour"
            raise InputError(Problem(cause, cells.file, None, cells.header[places["interval"]]))
        return (intervals - 1) * 60 // count
    return None


def period_stamps(
    cells: Cells, places: dict[str, int], days: pl.DataFrame, stamp: str | None, zone: tzinfo, is_blank: pl.Series
) -> tuple[pl.DataFrame, bool]:
    """The start of each numbered period of `days`, and whether the numbers count from 1.

    On a day when the clocks change, numbers either follow the clock or run on from midnight, to 23 or 25 hours.
    """
    at = places["hour"]
    numbers, minutes = whole_numbers(cells, at, "hour"), minutes_into_hour(cells, places)
    is_last = (numbers == numbers.max()) & (numbers >= 23)
    if stamp != "start" and minutes is None and closes_each_day(numbers == 0, is_last, days["clock"]):
        numbers = numbers.replace(0, numbers.sort()[-1] + 1)
    per_hour = 1 if minutes is not None else _periods_per_hour(numbers, cells, at)
    changes = {day: _change(day, zone) for day in days["clock"].unique()}
    if any(own.longer_min < 0 for own in changes.values()) and numbers.unique().sort().to_list() == [*range(1, 24)]:
        stamp = stamp or "end"
    from_one = counts_from_one(numbers, cells, at, stamp, 24 if per_hour == 1 else 23 * per_hour)
    longer_min = days["clock"].replace_strict({day: own.longer_min for day, own in changes.items()})
    frame = days.with_columns(
        index=numbers - int(from_one),
        count=(1440 + longer_min) * per_hour // 60,
        midnight=days["clock"].replace_strict({day: own.offset_min for day, own in changes.items()}),
        minute=0 if minutes is None else minutes,
        is_blank=is_blank,
    )
    index, count, usual = pl.col("index"), pl.col("count"), 24 * per_hour
    frame = frame.with_columns(is_spare=(index >= count) & pl.col("is_blank"))
    kept = index.filter(~pl.col("is_spare"))
    is_counted = per_hour > 1 or bool(re.search(COUNTING_HEADER, plain(cells.header[at])))
    fits = (kept.max() < count) & pl.struct("index", "minute").is_unique().all()
    runs_on = (count != usual) & fits & (is_counted | (kept.n_unique() == count) | (kept.max() >= usual))
    frame = frame.with_columns(runs_on=runs_on.over("clock") & pl.col("offset_min").is_null())
    frame = frame.with_columns(is_spare=pl.col("is_spare") & (pl.col("runs_on") | (index >= usual)))
    is_valid = frame.select((index >= 0) & ((index < usual) | pl.col("runs_on") | pl.col("is_spare"))).to_series()
    require(is_valid, cells, at, _out_of_range(usual, zone), [])
    if per_hour == 1 and minutes is None:
        frame = frame.with_columns(index=_in_file_order(frame))
    start = pl.col("clock") + pl.duration(minutes=index * (60 // per_hour) + pl.col("minute"))
    stamps = frame.select(
        clock=pl.when(~pl.col("is_spare")).then(start),
        offset_min=pl.when("runs_on").then("midnight").otherwise("offset_min"),
        length_min=pl.lit(60 // per_hour if minutes is None else None, pl.Int64),
    )
    return stamps, from_one


class _Change(NamedTuple):
    offset_min: int  # at the day's start
    longer_min: int


def _change(day: datetime, zone: tzinfo) -> _Change:
    first, last = ((zone.utcoffset(each) or timedelta()) // MINUTE for each in (day, day + timedelta(days=1)))
    return _Change(first, first - last)


def _in_file_order(frame: pl.DataFrame) -> pl.Series:
    """Some operators call the repeated hour 25, and list it where it happened."""
    index = pl.col("index")
    others_rise = (index.filter(index != 24).diff().drop_nulls() == 1).all()
    is_moved = pl.col("runs_on") & others_rise & (pl.len() == 25) & (index.first() == 0)
    return frame.select(pl.when(is_moved).then(pl.int_range(pl.len())).otherwise(index).over("clock")).to_series()


def _periods_per_hour(numbers: pl.Series, cells: Cells, at: int) -> int:
    last = numbers.sort()[-1]
    if last <= 25 and (last >= 23 or "settlement" not in plain(cells.header[at])):
        return 1
    for per_hour in PERIODS_PER_HOUR[1:]:
        if 23 * per_hour <= last <= 25 * per_hour and numbers.n_unique() > 25:
            return per_hour
    cause = f"runs to {last}, so the length of a period is unclear; a day has 24, 48, 96 or 288, and one must be whole"
    raise InputError(Problem(cause, cells.file, cells.rows[numbers.arg_max() or 0], cells.header[at]))


def _out_of_range(usual: int, zone: tzinfo) -> str:
    return (
        f"{'hours' if usual == 24 else 'periods'} must run from 0 to {usual - 1}, or from 1 to {usual}, throughout the "
        f"file; they go further only on a day when the clocks go back in the file's `time_zone`, here {zone}"
    )
