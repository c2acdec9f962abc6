"""How far a case can run: to its end, or through the last month for which its inputs have all arrived."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

import polars as pl

from cos_etl.case.case import Case
from cos_etl.case.size import PLANT_TABLES, require_size
from cos_etl.errors import InputError, Problem
from cos_etl.schema import limits
from cos_etl.schema.tables import TABLES
from cos_etl.tables.clock import hour_name
from cos_etl.tables.names import quoted
from cos_etl.weather.clock import ENDLESS, HOUR, Period, month_start, to_time
from cos_etl.weather.reader import Reader
from cos_etl.weather.supply import is_generated, year_end

MOST_FILES_NAMED = 5


@dataclass(frozen=True)
class Horizon:
    end: datetime
    waiting_for: str | None = None


def find_horizon(case: Case, reader: Reader | None, lacks: Callable[[Period], str | None]) -> Horizon:
    """`lacks` says what weather a month is without. A month with weather beyond it has a gap, which is an error."""
    horizon = _horizon(case, reader, lacks)
    require_size(sum(case.tables[name].height for name in PLANT_TABLES), case.settings.time.start, horizon.end)
    return horizon


def _horizon(case: Case, reader: Reader | None, lacks: Callable[[Period], str | None]) -> Horizon:
    time = case.settings.time
    series = _shortest_series(case)
    end = time.end or _farthest_end(case, reader, has_series=series is not None)
    for month in Period(time.start, end).months():
        if series and series[1] < month.end:
            return _wait(case, month, f"the series {quoted(series[0])} from {hour_name(series[1])}", [])
        if reader and (lack := lacks(month)):
            files = _suspect_files(reader)
            beyond = reader.clock.utc_hours(Period(month.start, min(month.end + 48 * HOUR, end))).max()
            has_begun = month.start > time.start or reader.sources(month)
            if has_begun and reader.last_hour < beyond:
                return _wait(case, month, lack, files)
            raise InputError([Problem(f"the weather has no {lack}{_coverage(reader, month)}"), *files])
    return Horizon(end)


def _wait(case: Case, month: Period, lack: str, files: list[Problem]) -> Horizon:
    waiting_for = f"{month.start:%Y-%m} lacks {lack}"
    if month.start == case.settings.time.start:
        advice = "add what it lacks, or set `time.end` to where the inputs end"
        raise InputError([Problem(f"no month is complete: {waiting_for}; {advice}"), *files])
    return Horizon(month.start, "; ".join([waiting_for, *map(str, files)]))


def _suspect_files(reader: Reader) -> list[Problem]:
    return list(reader.archive.unreadable[:MOST_FILES_NAMED])


def _coverage(reader: Reader, month: Period) -> str:
    """A hint for files that are for other days altogether."""
    if reader.sources(month):
        return "; a file is missing, or holds fill values"
    firsts, lasts = zip(*reader.spans.values(), strict=True)
    first, last = to_time(min(firsts)), to_time(max(lasts))
    return f"; its files run from {first:%Y-%m-%d} to {last:%Y-%m-%d}, and `weather.year` takes another year's weather"


def _shortest_series(case: Case) -> tuple[str, datetime] | None:
    """With an open end, the series that ends first, and its end. Measured output may end at any time."""
    needed = {
        name
        for table in TABLES.values()
        for column in table.columns
        if column.refers_to == "series" and column.name != "measured_series"
        for name in case.tables[table.name][column.name].drop_nulls()
    }
    if case.settings.time.end or not needed:
        return None
    ends = case.series.filter(pl.col("series").is_in(needed)).group_by("series").agg(end=pl.col("time").max() + HOUR)
    name, end = ends.sort("end", "series").row(0)
    return name, end


def _farthest_end(case: Case, reader: Reader | None, has_series: bool) -> datetime:
    """Inputs that never end, such as generated weather, run to the end of the first calendar year."""
    start = case.settings.time.start
    if reader and is_generated(case.settings.weather):
        return year_end(start)
    has_last_day = has_series or (reader is not None and reader.last_hour < ENDLESS - 1)
    return month_start(start, 12 * limits.YEARS) if has_last_day else year_end(start)
