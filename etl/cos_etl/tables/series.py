"""Reads the series in one file as hourly values in the case's standard time."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property, reduce
from operator import add
from pathlib import Path

import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema.settings import SeriesSource
from cos_etl.tables.cells import Cells, read_cells
from cos_etl.tables.clock import Clock, standard_offset, time_zone
from cos_etl.tables.frame_files import is_frame
from cos_etl.tables.layout import HEADERS, Layout, calendar_parts, column_of, place_columns, read_layout
from cos_etl.tables.names import plain, quoted
from cos_etl.tables.numbers import parse_numbers

TIME = pl.col("time")
ROW = "row"


@dataclass(frozen=True)
class SeriesFile:
    source: SeriesSource
    cells: Cells
    clock: Clock
    first_year: int
    # Series name -> the columns that have it: one, unless the header repeats itself. A sum has its first.
    columns: dict[str, list[int]]
    name: str = ""

    @property
    def file(self) -> Path:
        return self.cells.file

    @cached_property
    def layout(self) -> Layout:
        if self.cells.rows.is_empty():
            raise InputError(Problem("has no rows" + " that match `where`" * bool(self.source.where), self.file))
        return read_layout(self.cells, self.source, self.clock, self.first_year)

    @property
    def last_year(self) -> int | None:
        """None if its values serve for any year."""
        places = self.layout.places
        if "time" in places.columns and self.source.align == "exact":
            return places.select(TIME.max().dt.year()).item()
        return places.select(pl.col("year").max()).item() if "year" in places.columns else None

    def hourly(self, names: list[str], hours: pl.Series, problems: list[Problem]) -> list[pl.Series]:
        """The file's row for each of these hours, and then each named series. Both are null in a gap."""
        values = [self.cells.rows.alias(ROW)]
        for position, name in enumerate(names):
            at, *repeats = self.columns[name]
            if repeats:
                problems.append(Problem("appears twice in the header", self.file, self.cells.header_row, name))
            terms = [(column_of(self.cells, header), each) for header, each in self.source.sums.get(name, {}).items()]
            parts = (parse_numbers(self.cells, column, problems) * each for column, each in terms or [(at, 1)])
            values.append((reduce(add, parts) * self.source.factor).alias(str(position)))
        frame = self.layout.places.with_columns(values)
        wanted = hours.alias("time").to_frame()
        if "time" not in frame.columns:
            shift = standard_offset(self.clock.zone, self.first_year) - self.clock.utc_offset
            placed = _by_calendar(frame, wanted.select(TIME + shift), self.layout.places.columns)
        else:
            frame = _hour_means(frame, self.layout.spread)
            if self.source.align == "calendar":
                placed = _from_any_year(frame, wanted)
            else:
                placed = wanted.join(frame, on="time", how="left", maintain_order="left")
        return [placed[ROW], *(_bridged(placed[series.name], self.source.interpolate_h) for series in values[1:])]


def open_series(source: SeriesSource, clock: Clock, first_year: int, name: str = "") -> SeriesFile:
    """Times and values are parsed only once they are asked for. A file's only series also answers to `name`."""
    if is_frame(source.file):
        clock = clock.without_changes()
    if source.time_zone:
        try:
            clock = replace(clock, zone=time_zone(source.time_zone))
        except ValueError as error:
            raise InputError(Problem(f"time_zone {error}", source.file)) from None
    expected = [*source.columns.values(), *(name for names in HEADERS.values() for name in names)]
    cells = read_cells(source.file, expected, source)
    filters = {column_of(cells, header): str(value) for header, value in source.where.items()}
    for at, value in filters.items():
        cells = cells.filter(cells.text(at) == value)
    taken = {*place_columns(cells, source).values(), *filters}
    columns = {name: [column_of(cells, header)] for name, header in source.columns.items() if name not in HEADERS}
    if not columns:
        for at, header in enumerate(cells.header):
            if header and at not in taken:
                columns.setdefault(header, []).append(at)
        if name and len(columns) == 1 and plain(name) not in map(plain, columns):
            columns[name] = next(iter(columns.values()))
    for own, terms in source.sums.items():
        if not terms or plain(own) in map(plain, columns):
            cause = "is the name of another of its series" if terms else "has no column to add up"
            raise InputError(Problem(f"the sum {quoted(own)} {cause}", cells.file))
        columns[own] = [column_of(cells, header) for header in terms][:1]
    return SeriesFile(source, cells, clock, first_year, columns, name)


def hour_range(start: datetime, end: datetime) -> pl.Series:
    return pl.datetime_range(start, end, "1h", closed="left", time_unit="us", eager=True)


def _bridged(values: pl.Series, longest_h: int) -> pl.Series:
    if not longest_h:
        return values
    value = pl.col(values.name)
    is_short = pl.len().over(value.is_null().rle_id()) <= longest_h
    return values.to_frame().select(pl.when(is_short).then(value.interpolate()).otherwise(value)).to_series()


def _hour_means(frame: pl.DataFrame, spread: tuple[timedelta, ...]) -> pl.DataFrame:
    """An hour with fewer values than the day's other hours is a gap, since its mean would be a guess."""
    frame = pl.concat(frame.with_columns(TIME + distance) for distance in spread).sort("time")
    frame = frame.with_columns(TIME.dt.round("1m").dt.truncate("1h"))
    if frame["time"].is_unique().all():
        return frame
    values = pl.exclude("time", ROW, "count")
    means = frame.group_by("time", maintain_order=True).agg(
        pl.col(ROW).first(), pl.when(values.null_count() == 0).then(values.mean()).name.keep(), count=pl.len()
    )
    return means.filter(pl.col("count") == pl.col("count").max().over(TIME.dt.date())).drop("count")


def _by_calendar(frame: pl.DataFrame, wanted: pl.DataFrame, parts: list[str]) -> pl.DataFrame:
    keys = wanted.select(TIME.dt.year().cast(pl.Int64).alias("year"), *calendar_parts(TIME))
    is_leap_day = (pl.col("month") == 2) & (pl.col("day") == 29)
    if "day" in parts and frame.filter(is_leap_day).is_empty():
        keys = keys.with_columns(day=pl.when(is_leap_day).then(28).otherwise("day"))
    return keys.join(frame, on=parts, how="left", maintain_order="left")


def _from_any_year(frame: pl.DataFrame, wanted: pl.DataFrame) -> pl.DataFrame:
    """An hour that the file has is taken as it is. Any other comes from the file's latest year with that date."""
    parts = ["month", "day", "hour"]
    latest = frame.with_columns(calendar_parts(TIME)).unique(parts, keep="last").drop("time")
    borrowed = _by_calendar(latest, wanted, parts)
    own = wanted.join(frame, on="time", how="left", maintain_order="left").drop("time")
    return pl.DataFrame([column.zip_with(own[ROW].is_not_null(), borrowed[column.name]) for column in own])
