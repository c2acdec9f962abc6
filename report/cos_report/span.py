"""The hours that a chart covers."""

from datetime import date, datetime, timedelta
from numbers import Integral
from typing import NamedTuple

import polars as pl

from cos_etl.errors import InputError
from cos_etl.tables.clock import hour_name
from cos_etl.tables.names import quoted
from cos_etl.tables.times import read_time
from cos_report.results import Results

WEEK = timedelta(days=7)
HOUR = timedelta(hours=1)


class Span(NamedTuple):
    first_hour: datetime
    last_hour: datetime

    def __str__(self) -> str:
        return " to ".join(dict.fromkeys(f"{hour.day} {hour:%b %Y}" for hour in self))

    def rows_of(self, hours: pl.DataFrame) -> pl.DataFrame:
        return hours.filter(pl.col("time").is_between(*self))


def all_hours(results: Results) -> Span:
    return Span(results.summary["first_hour"], results.summary["last_hour"])


def greatest_days(hours: pl.DataFrame, column: str, days: int = 7) -> Span:
    """The whole days in a row in which the column is greatest. `hours` has `time` in order, and may have gaps."""
    every = hours.upsample("time", every="1h")
    windows = every.select("time", total=pl.col(column).rolling_sum(24 * days).shift(1 - 24 * days))
    whole = windows.drop_nulls().filter(pl.col("time").dt.hour() == 0).sort("total", "time", descending=[True, False])
    if whole.is_empty():
        return Span(hours["time"][0], hours["time"][-1])
    return Span(whole["time"][0], whole["time"][0] + timedelta(days=days) - HOUR)


def chosen_week(results: Results, week: int | None, start: str | date | None) -> Span | None:
    """The simulated hours of the week that the user names, if any."""
    if week is not None and start is not None:
        raise InputError("Give a week or a start, and not both.")
    everything = all_hours(results)
    if week is not None:
        first_day = everything.first_hour.replace(hour=0)
        weeks = (everything.last_hour - first_day) // WEEK + 1
        if isinstance(week, bool) or not isinstance(week, Integral) or not 1 <= int(week) <= weeks:
            raise InputError(f"week must be a whole number from 1 to {weeks}, not {week!r}. For a date, give `start`.")
        first = first_day + (int(week) - 1) * WEEK
    elif start is not None:
        first = _standard_time(start, results.summary["utc_offset_min"])
    else:
        return None
    times = Span(first, first + WEEK - HOUR).rows_of(results.hours)["time"]
    if times.is_empty():
        covered = f"The results run from {everything}, in the months {', '.join(results.record.months)}."
        raise InputError(f"No hour of the week from {hour_name(first)} was simulated. {covered}")
    return Span(times[0], times[-1])


def _standard_time(start: str | date, utc_offset_min: int) -> datetime:
    try:
        clock, offset_min = read_time(start.isoformat() if isinstance(start, date) else str(start))
    except ValueError as error:
        raise InputError(f"start = {quoted(start)} {str(error).partition('; set ')[0]}") from None
    return clock + timedelta(minutes=0 if offset_min is None else utc_offset_min - offset_min)
