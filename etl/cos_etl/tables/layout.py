"""Works out which hours the rows of a series file stand for."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, timezone

import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema.settings import SeriesSource
from cos_etl.tables.cells import Cells
from cos_etl.tables.clock import Clock, hour_name
from cos_etl.tables.names import choose_from, plain, quoted
from cos_etl.tables.numbers import parse_numbers
from cos_etl.tables.periods import month
from cos_etl.tables.times import Stamp, parse_times

HEADERS = {
    "time": ("time", "datetime", "date_time", "timestamp", "time_utc", "utc_timestamp", "snapshot", "时间"),
    "date": ("date", "日期"),
    "year": ("year", "年"),
    "month": ("month", "月", "月份"),
    "day": ("day", "日"),
    "hour": ("hour", "hour_ending", "hour_of_year", "period", "小时", "时"),
}
LAYOUTS = "time; date and hour; year, month, day and hour; month, day and hour; month and hour; month; or hour"
UTC_HEADER = re.compile(r"(^|_)utc(_time.*)?$")
HOUR = timedelta(hours=1)
LEAP_YEAR, COMMON_YEAR = 2000, 2001


@dataclass(frozen=True)
class Layout:
    # Either `time`, in standard time, or the parts of a date that repeats every year. One row for each of the file's.
    places: pl.DataFrame
    # A row's value also holds at these distances from its time.
    spread: tuple[timedelta, ...] = (timedelta(),)


def place_columns(cells: Cells, source: SeriesSource) -> dict[str, int]:
    """The columns that place a row in time, by their role."""
    mapped = {name: column_of(cells, header) for name, header in source.columns.items()}
    found = {role: at for role, names in HEADERS.items() if (at := cells.find(*names)) not in mapped.values()}
    places = {role: at for role, at in (found | mapped).items() if role in HEADERS and at is not None}
    if not places and not cells.header[0]:
        return {"time": 0}  # a data frame's index
    if not places:
        cause = f"has no column that places its rows in time; it needs {LAYOUTS}, by those names or through `columns`"
        raise InputError(Problem(cause, cells.file, cells.header_row))
    return places


def column_of(cells: Cells, header: str) -> int:
    at = cells.find(header)
    if at is None:
        cause = f"has no column {quoted(header)}{choose_from(header, cells.header)}"
        raise InputError(Problem(cause, cells.file, cells.header_row))
    return at


def read_layout(cells: Cells, source: SeriesSource, clock: Clock, first_year: int) -> Layout:
    places = place_columns(cells, source)
    if set(places) == {"month"} and cells.text(places["month"]).str.contains(r"^\d{4}[-/年]").all():
        places = {"date": places["month"]}
    if "time" in places or "date" in places:
        return _stamped(cells, places, source, clock)
    parts = pl.DataFrame({role: _whole_numbers(cells, at, role) for role, at in places.items()})
    if "hour" in places:
        parts = parts.with_columns(hour=_from_zero(parts["hour"], cells, places, source))
    roles = set(places)
    if roles == {"hour"}:
        # A whole year of hours serves for any year. A part of one counts from the start of the case's first.
        year = {8760: COMMON_YEAR, 8784: LEAP_YEAR}.get(parts.height, first_year)
        time = pl.lit(datetime(year, 1, 1)) + pl.duration(hours=pl.col("hour"))
        if parts.height in (8760, 8784):
            return _unique(cells, Layout(parts.select(calendar_parts(time))))
        standard = replace(clock, zone=timezone(clock.zone.utcoffset(datetime(year, 1, 1)) or timedelta()))
        return _dated(cells, parts.select(clock=time, offset_min=None), standard)
    if roles == {"year", "month", "day", "hour"}:
        times = _dates(parts, cells) + parts.select(pl.duration(hours="hour")).to_series()
        return _dated(cells, pl.DataFrame({"clock": times}).with_columns(offset_min=None), clock)
    if roles == {"month", "day", "hour"}:
        _dates(parts.with_columns(year=LEAP_YEAR), cells)
    elif roles - {"year", "hour"} != {"month"}:
        raise InputError(Problem(f"{' and '.join(places)} cannot place a row; use {LAYOUTS}", cells.file))
    return _unique(cells, Layout(parts))


def calendar_parts(time: pl.Expr) -> list[pl.Expr]:
    parts = {"month": time.dt.month(), "day": time.dt.day(), "hour": time.dt.hour()}
    return [part.cast(pl.Int64).alias(name) for name, part in parts.items()]


def _stamped(cells: Cells, places: dict[str, int], source: SeriesSource, clock: Clock) -> Layout:
    at = places.get("time", places.get("date", 0))
    if UTC_HEADER.search(plain(cells.header[at])) and not source.time_zone:
        clock = replace(clock, zone=timezone(timedelta()))
    if "time" in places and "date" in places and cells.text(at).str.contains(r"^(\d\d?:|1899-12-3)").all():
        # A workbook holds a time of day as a time on its first day.
        of_day = cells.text(at).str.replace(r"^1899-12-3\d ", "")
        joined = cells.text(places["date"]).str.replace(r" 00:00:00$", "") + " " + of_day
        cells = replace(cells, frame=cells.frame.with_columns(joined.alias(of_day.name)))
    problems: list[Problem] = []
    stamps = parse_times(cells, at, problems)
    _require(stamps["clock"].is_not_null(), cells, at, "needs a time", problems)
    is_dates = (stamps["clock"] == stamps["clock"].dt.truncate("1d")).all()
    if is_dates and "hour" in places:
        hours = _from_zero(_whole_numbers(cells, places["hour"], "hour"), cells, places, source)
        return _dated(cells, stamps.with_columns(pl.col("clock") + pl.duration(hours=pl.lit(hours))), clock)
    if is_dates and stamps.height > 1 and (stamps["clock"].dt.day() == 1).all():
        day = pl.col("clock").dt
        return _unique(cells, Layout(stamps.select(year=day.year(), month=day.month()).cast(pl.Int64)))
    if is_dates and (stamps.height > 1 or not cells.text(at).str.contains(":").any()):
        return _unique(cells, Layout(stamps.select(time="clock"), tuple(HOUR * hour for hour in range(24))))
    has_24, has_0 = (cells.text(at).str.contains(rf"[ T]{hour}:00").any() for hour in ("24", "0?0"))
    if source.stamp == "end" or (source.stamp is None and has_24 and not has_0):
        steps = stamps["clock"].unique().sort().diff().drop_nulls().mode().sort()
        step = min(steps[0], HOUR) if len(steps) else HOUR
        # The hour that ends as the clocks go forward is named by either clock, so try the end as it is written first.
        if not any(clock.skips(Stamp(*stamp)) for stamp in stamps.iter_rows()):
            layout = _dated(cells, stamps, clock)
            return replace(layout, places=layout.places.select(pl.col("time") - step))
        stamps = stamps.with_columns(pl.col("clock") - step)
    return _dated(cells, stamps, clock)


def _dated(cells: Cells, stamps: pl.DataFrame, clock: Clock) -> Layout:
    if isinstance(clock.zone, timezone) and not stamps["offset_min"].count():
        times = stamps["clock"] + (clock.utc_offset - clock.zone.utcoffset(None))
    else:
        times = _across_clock_changes(cells, [Stamp(*stamp) for stamp in stamps.iter_rows()], clock)
    layout = Layout(pl.DataFrame({"time": times}))
    if (stamps["clock"].dt.minute() == 0).all() and (times.dt.minute() != 0).any():
        # Hours of a zone that is a part of an hour away overlap two of ours.
        layout = replace(layout, spread=tuple(HOUR * quarter / 4 for quarter in range(4)))
    return _unique(cells, layout)


def _across_clock_changes(cells: Cells, stamps: list[Stamp], clock: Clock) -> pl.Series:
    step = -1 if stamps and stamps[0].clock > stamps[-1].clock else 1
    seen, times = set(), []
    for stamp, row in zip(stamps[::step], cells.rows.to_list()[::step], strict=True):
        if clock.skips(stamp):
            cause = (
                f"{hour_name(stamp.clock)} does not exist in {clock.zone}, where the clocks go forward; "
                'if the file keeps one offset all year, set its `time_zone` to that, as "+01:00"'
            )
            raise InputError(Problem(cause, cells.file, row))
        times.append(clock.standard(stamp, repeated=stamp in seen))
        seen.add(stamp)
    return pl.Series(times[::step], dtype=pl.Datetime("us"))


def _whole_numbers(cells: Cells, at: int, role: str) -> pl.Series:
    text = cells.text(at)
    if role == "hour":
        text = text.str.replace(r"^(\d\d?):00(:00)?$", "$1")
    if role == "month":
        text = text.replace({name: month(name) for name in text.drop_nulls().unique() if _is_month_name(name)})
    problems: list[Problem] = []
    numbers = parse_numbers(replace(cells, frame=cells.frame.with_columns(text)), at, problems)
    low, high = {"year": (1800, 2299), "month": (1, 12), "day": (1, 31), "hour": (0, 1_000_000)}[role]
    is_valid = (numbers.is_between(low, high) & (numbers == numbers.round())).fill_null(False)
    _require(is_valid, cells, at, f"needs a whole number from {low} to {high}", problems)
    return numbers.cast(pl.Int64)


def _is_month_name(text: str) -> bool:
    try:
        return month(text).isdigit()
    except ValueError:
        return False


def _from_zero(hours: pl.Series, cells: Cells, places: dict[str, int], source: SeriesSource) -> pl.Series:
    """Hours counted from 1 name the end of their hour."""
    at, is_of_day = places["hour"], len(places) > 1
    stamp = source.stamp
    if stamp is None and 0 in hours:
        stamp = "start"
    elif stamp is None and ((24 if is_of_day else 1) in hours or plain(cells.header[at]) == "hour_ending"):
        stamp = "end"
    elif stamp is None:
        cause = 'it is unclear whether hours count from 0 or from 1; set `stamp` to "start" or "end" in case.toml'
        raise InputError(Problem(cause, cells.file, None, cells.header[at]))
    hours = hours - int(stamp == "end")
    is_valid = hours.is_between(0, 23) if is_of_day else hours >= 0
    _require(is_valid, cells, at, "hours must run from 0 to 23, or from 1 to 24, throughout the file", [])
    return hours


def _dates(parts: pl.DataFrame, cells: Cells) -> pl.Series:
    text = parts.select(pl.format("{}-{}-{}", "year", "month", "day")).to_series()
    dates = text.str.to_datetime("%Y-%m-%d", time_unit="us", strict=False)
    _require(dates.is_not_null(), cells, None, "is not a date in the calendar", [])
    return dates


def _unique(cells: Cells, layout: Layout) -> Layout:
    is_first = layout.places.select(pl.struct(pl.all()).is_first_distinct()).to_series()
    if not is_first.all():
        place = layout.places.row((~is_first).arg_true()[0], named=True)
        first = cells.rows[layout.places.rows().index(tuple(place.values()))]
        cause = f"repeats the time of row {first}"
        if "time" in place:
            cause += "; if the file follows clock changes, set its `time_zone` to a name such as Europe/Berlin"
        _require(is_first, cells, None, cause, [])
    return layout


def _require(is_valid: pl.Series, cells: Cells, at: int | None, cause: str, problems: list[Problem]) -> None:
    if problems or not is_valid.all():
        column = None if at is None else cells.header[at]
        raise InputError(problems or Problem(cause, cells.file, cells.rows.filter(~is_valid)[0], column))
