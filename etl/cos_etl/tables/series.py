"""Reads the series in one file as hourly values in the case's standard time."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property, partial, reduce
from operator import add
from pathlib import Path

import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema.settings import SeriesSource
from cos_etl.tables.cells import Cells, read_cells
from cos_etl.tables.clock import Clock, standard_offset, time_zone
from cos_etl.tables.day_rows import VALUE, stack_days
from cos_etl.tables.frame_files import is_frame
from cos_etl.tables.layout import HOUR, Layout, calendar_parts, read_layout
from cos_etl.tables.margins import NO_VALUE, is_legend, with_blanks, without_margins
from cos_etl.tables.measures import Kind, Measure, measure_in, mentioned_unit, multiplier
from cos_etl.tables.names import plain, quoted
from cos_etl.tables.numbers import parse_numbers
from cos_etl.tables.places import EXPECTED, ROLES, column_of, other_time_columns, place_columns
from cos_etl.tables.preamble import UNIT_WORDS

TIME = pl.col("time")
ROW, LENGTH = "row", "length_h"
UNIT_HEADER = re.compile(rf"(?:value[ _-]?)?(?:{UNIT_WORDS})(?: of measure)?|uom|[单単單]位", re.IGNORECASE)
# Such a column is not in the unit that its file states for all.
OTHER_UNIT = re.compile(r"[(\[（%/]|factor|share|profile|(?<![a-z])(?:cf|p\.?u)(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class SeriesFile:
    source: SeriesSource
    cells: Cells
    clock: Clock
    first_year: int
    # Series name -> the columns that have it: one, unless the header repeats itself. A sum has its first.
    columns: dict[str, list[int]]
    name: str = ""
    # Role -> header, once a sheet of days has been stacked.
    stacked: dict[str, str] | None = None

    @property
    def file(self) -> Path:
        return self.cells.file

    @cached_property
    def layout(self) -> Layout:
        if self.cells.rows.is_empty():
            raise InputError(Problem("has no rows" + " that match `where`" * bool(self.source.where), self.file))
        used = sorted({at for each in self.columns.values() for at in each})
        is_blank = self.cells.frame.select(pl.all_horizontal(pl.nth(used or 0).is_null())).to_series()
        source = self.source.model_copy(update={"columns": self.stacked}) if self.stacked else self.source
        return read_layout(self.cells, source, self.clock, self.first_year, is_blank)

    @cached_property
    def lengths_h(self) -> pl.Series:
        return self.layout.lengths_h(self.first_year)

    def measure(self, column: int) -> Measure | None:
        """A frame's columns are named freely, and always hold MW."""
        if is_frame(self.source.file):
            return None
        if self.source.unit:
            return measure_in(f"({self.source.unit})")
        header, own = self.cells.header[column], self.cells.unit(column)
        units = (own,) if own or OTHER_UNIT.search(header) else self._common_units
        return next(filter(None, map(measure_in, (header, *(f"({unit})" for unit in units)))), None)

    @cached_property
    def _common_units(self) -> tuple[str, ...]:
        """From a column of units that has only one, and from a title."""
        own = self._listed_units if len(self._listed_units) == 1 else []
        return *own, self.cells.preamble.power_unit, self.cells.legend.power_unit

    @cached_property
    def _listed_units(self) -> list[str]:
        at = next((at for at, header in enumerate(self.cells.header) if UNIT_HEADER.fullmatch(header)), None)
        return [] if at is None else self.cells.text(at).drop_nulls().unique().sort().head(20).to_list()

    def doubtful_unit(self, column: int) -> str | None:
        """A unit that the file mentions, though the column is taken for MW."""
        if is_frame(self.source.file) or abs(self.source.factor) != 1 or self.measure(column):
            return None
        cells = self.cells
        around = (cells.header[column], cells.unit(column), *self._listed_units, cells.preamble.text, cells.legend.text)
        unit = mentioned_unit("\n".join(around))
        return None if unit == "MWh" and (self.lengths_h == 1).all() else unit

    def terms(self, name: str) -> list[tuple[int, float]]:
        """The columns that add up to a series, each with its factor."""
        terms = [(column_of(self.cells, header), each) for header, each in self.source.sums.get(name, {}).items()]
        return terms or [(self.columns[name][0], 1)]

    def conversion(self, column: int, factor: float, kind: Kind) -> pl.Series | float:
        if kind == "other" or (measure := self.measure(column)) is None:
            return 1.0
        return multiplier(measure, kind, factor * self.source.factor, self.lengths_h)

    @property
    def last_year(self) -> int | None:
        """None if its values serve for any year."""
        places = self.layout.places
        if "time" in places.columns and self.source.align == "exact":
            return places.select(TIME.max().dt.year()).item()
        return places.select(pl.col("year").max()).item() if "year" in places.columns else None

    def hourly(
        self, names: list[str], hours: pl.Series, problems: list[Problem], kinds: Sequence[Kind] = ()
    ) -> list[pl.Series]:
        """The file's row for each of these hours, and then each named series. Both are null in a gap.

        A series with a kind is converted from the unit that the file states.
        """
        values = [self.cells.rows.alias(ROW)]
        for position, name in enumerate(names):
            if len(self.columns[name]) > 1:
                problems.append(Problem("appears twice in the header", self.file, self.cells.header_row, name))
            kind = kinds[position] if kinds else "other"
            parts = (
                parse_numbers(self.cells, at, problems) * each * self.conversion(at, each, kind)
                for at, each in self.terms(name)
            )
            values.append((reduce(add, parts) * self.source.factor).alias(str(position)))
            measure = self.measure(self.columns[name][0]) if values[-1].has_nulls() else None
            if values[-1].has_nulls() and "time" in self.layout.places.columns and not (measure and measure.is_energy):
                values[-1] = _with_own_step(values[-1], self.layout.places["time"])
        frame = self.layout.places.with_columns(values)
        wanted = hours.alias("time").to_frame()
        if "time" not in frame.columns:
            shift = standard_offset(self.layout.zone, self.first_year) - self.clock.utc_offset
            keys = [key for key in self.layout.places.columns if key != "minute"]
            if "minute" in frame.columns:
                frame = _whole_hours(frame.drop("minute").with_columns(self.lengths_h.alias(LENGTH)), keys)
            placed = _by_calendar(frame, wanted.select(TIME + shift), keys)
            if "hour" in keys and (part := shift % HOUR / HOUR):
                # Hours of a zone that is a part of an hour away overlap two of ours.
                later = _by_calendar(frame, wanted.select(TIME + shift + HOUR), keys)
                placed = placed.with_columns(
                    (1 - part) * placed[each.name] + part * later[each.name] for each in values[1:]
                )
        else:
            frame = frame.with_columns(pl.lit(self.layout.length_h, pl.Float64).alias(LENGTH)).drop_nulls("time")
            frame = _hour_means(frame, self.layout.spread)
            if self.source.align == "calendar":
                placed = _from_any_year(frame, wanted)
            else:
                placed = wanted.join(frame, on="time", how="left", maintain_order="left")
        return [placed[ROW], *(_bridged(placed[series.name], self.source.interpolate_h) for series in values[1:])]


def open_series(
    source: SeriesSource, clock: Clock, first_year: int, name: str = "", wanted: Collection[str] = ()
) -> SeriesFile:
    """Times and values are parsed only once they are asked for. A file's only series also answers to `name`.

    Columns named 1 to 24 are the hours of a day, unless a series of such a name is `wanted`.
    """
    if is_frame(source.file):
        clock = clock.without_changes()
    if source.time_zone:
        try:
            clock = replace(clock, zone=time_zone(source.time_zone))
        except ValueError as error:
            raise InputError(Problem(f"time_zone {error}", source.file)) from None
    cells = read_dated_cells(source, [*source.columns.values(), *source.where])
    filters = {column_of(cells, header): str(value) for header, value in source.where.items()}
    for at, value in filters.items():
        cells = cells.filter(cells.text(at) == value)
    places, stacked = place_columns(cells, source), None
    is_mapped = bool(source.sums or source.columns.keys() - ROLES)
    sheet = cells.without_headers(filters.keys() - places.values())
    if not is_mapped and (days := stack_days(sheet, places, wanted, name)):
        cells, stacked = days
        columns = {name or VALUE: [len(stacked)]}
        return SeriesFile(source, with_blanks(cells, {len(stacked)}), clock, first_year, columns, name, stacked)
    taken = {*places.values(), *filters, *other_time_columns(cells)}
    columns = {name: [column_of(cells, header)] for name, header in source.columns.items() if name not in ROLES}
    if not columns:
        for at, header in enumerate(cells.header):
            if header and at not in taken:
                columns.setdefault(header, []).append(at)
        if name and plain(name) not in map(plain, columns):
            # A column of words, such as an area's name, is no rival.
            rivals = list(columns.values())
            rivals = [own for own in rivals if len(rivals) == 1 or not _holds_words(cells.text(own[0]))]
            columns |= {name: rivals[0]} if len(rivals) == 1 else {}
    for own, terms in source.sums.items():
        if not terms or plain(own) in map(plain, columns):
            cause = "is the name of another of its series" if terms else "has no column to add up"
            raise InputError(Problem(f"the sum {quoted(own)} {cause}", cells.file))
        columns[own] = [column_of(cells, header) for header in terms][:1]
    cells = with_blanks(cells, set(range(len(cells.header))) - taken)
    return SeriesFile(source, cells, clock, first_year, columns, name)


def read_dated_cells(source: SeriesSource, expected: list[str]) -> Cells:
    cells = read_cells(source.file, [*expected, *EXPECTED], source, is_legend=partial(is_legend, source=source))
    return without_margins(replace(cells, file=Path(cells.place), sheet=None), source)


def hour_range(start: datetime, end: datetime) -> pl.Series:
    return pl.datetime_range(start, end, "1h", closed="left", time_unit="us", eager=True)


def _holds_words(text: pl.Series) -> bool:
    first = text.drop_nulls().head(100)
    return not first.is_empty() and (first.str.contains(r"^\p{L}") & ~first.str.to_lowercase().is_in(NO_VALUE)).all()


def _with_own_step(values: pl.Series, times: pl.Series) -> pl.Series:
    """A column that is blank at the same minutes of every hour has longer steps than its file, and no gaps."""
    value, is_regular = pl.nth(1), TIME.dt.truncate("1h").n_unique() >= 24
    is_skipped = is_regular & value.is_null().all().over(TIME.dt.minute())
    filled = pl.when(is_skipped).then(value.mean().over(TIME.dt.truncate("1h"))).otherwise(value)
    return pl.DataFrame([times, values]).select(filled).to_series().alias(values.name)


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
        return frame.drop(LENGTH)
    return _whole_hours(frame, ["time"])


def _whole_hours(frame: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    values, count = pl.exclude(*keys, ROW, LENGTH), pl.col("count")
    means = frame.group_by(keys, maintain_order=True).agg(
        pl.col(ROW).first(),
        pl.when(values.null_count() == 0).then(values.mean()).name.keep(),
        pl.col(LENGTH).sum(),
        count=pl.len(),
    )
    is_whole = (pl.col(LENGTH) - 1).abs() < 1e-6
    if keys == ["time"]:
        is_whole |= count == count.max().over(TIME.dt.date())
    return means.filter(is_whole).drop("count", LENGTH)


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
