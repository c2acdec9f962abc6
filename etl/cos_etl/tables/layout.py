"""Works out which hours the rows of a series file stand for."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, timezone, tzinfo

import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema.settings import SeriesSource
from cos_etl.tables.cells import Cells
from cos_etl.tables.clock import Clock, standard_offset
from cos_etl.tables.instants import standard_times
from cos_etl.tables.names import quoted
from cos_etl.tables.numbered import (
    closes_each_day,
    counts_from_one,
    dates_from,
    minutes_into_hour,
    period_stamps,
    whole_numbers,
    with_spelt_out_clock,
)
from cos_etl.tables.places import LAYOUTS, TIME_OF_DAY, names_the_end, other_time_columns, place_columns, unnamed_year
from cos_etl.tables.stamps import read_stamps, require
from cos_etl.tables.zones import stated_zone

HOUR = timedelta(hours=1)
LEAP_YEAR, COMMON_YEAR = 2000, 2001
TIME = pl.col("time")


@dataclass(frozen=True)
class Layout:
    # Either `time`, in standard time, or the parts of a date that repeats every year. One row for each of the file's.
    # The time is null in a blank row for an hour that the day does not have.
    places: pl.DataFrame
    # A row's value also holds at these distances from its time.
    spread: tuple[timedelta, ...] = (timedelta(),)
    # Of each row's interval, where the file states it.
    length_h: pl.Series | None = None
    is_end: bool = False
    has_offsets: bool = False
    zone: tzinfo = UTC
    # Where the zone is stated, if it is not the usual one.
    zone_origin: str | None = None
    notes: tuple[str, ...] = ()

    def noting(self, *notes: str) -> "Layout":
        return replace(self, notes=(*self.notes, *notes))

    def describe(self, year: int, usual: str = "the case's zone") -> str:
        """Its zone, step and stamp, in words. `usual` says why the zone is taken if nothing states it."""
        minutes = round(self.lengths_h(year).mode().sort()[0] * 60)
        step = "month" if minutes > 1440 else {60: "hour", 1440: "day"}.get(minutes, f"{minutes} minutes")
        zone = f"{self.zone} ({f'from {self.zone_origin}' if self.zone_origin else usual})"
        if "time" not in self.places.columns:
            zone = f"the standard time of {zone}" + ", for any year" * ("year" not in self.places.columns)
        elif self.has_offsets:
            zone = "the offsets that its times state"
        return f"a row for each {step}, stamped at its {'end' if self.is_end else 'start'}, in {zone}"

    def lengths_h(self, year: int) -> pl.Series:
        """How long each row's interval is. `year` serves for months that have none."""
        if self.length_h is not None:
            return self.length_h
        columns, length = self.places.columns, pl.repeat(1.0, pl.len())
        if "time" in columns:
            steps = TIME.dt.round("1m").sort().diff().dt.total_minutes() / 60
            # A longer step is a gap, unless the file has no shorter one.
            is_coarse = (steps.min() > 1) & (steps.min() <= 24) & (steps.median() == steps.min()) & (pl.len() > 3)
            steps = steps.clip(upper_bound=pl.when(is_coarse).then(steps.min()).otherwise(1.0))
            # By the day, as a market may move to shorter intervals.
            length = steps.drop_nulls().mode().min().over(TIME.dt.date()).fill_null(steps.median()).fill_null(1.0)
        elif "minute" in columns:
            length = length / pl.col("minute").n_unique()
        elif "hour" not in columns:
            length = pl.date(pl.col("year") if "year" in columns else year, "month", 1).dt.month_end().dt.day() * 24.0
        return self.places.select(length).to_series()


def read_layout(cells: Cells, source: SeriesSource, clock: Clock, first_year: int, is_blank: pl.Series) -> Layout:
    """The zone is that of the settings, or else the one that the file states, or else the clock's."""
    cells = with_spelt_out_clock(cells, place_columns(cells, source))
    places = place_columns(cells, source)

    def in_zone(zone: tzinfo) -> Layout:
        reader = _Reader(cells, places, source.stamp, replace(clock, zone=zone), is_blank)
        return _typical_if_stitched(replace(reader.layout(first_year), zone=zone), clock, first_year)

    finest = [places[role] for role in ("time", "hour", "date", "day", "month", "year") if role in places]
    stated = stated_zone(cells, finest, clock.zone, first_year) if finest else None
    if stated is None:
        return replace(in_zone(clock.zone), zone_origin="its settings" if source.time_zone else None)
    about = f"{cells.file.name} states the time zone {quoted(stated.words)} in {stated.origin}"
    if source.time_zone:
        offsets = {standard_offset(zone, first_year) for zone in stated.meanings}
        agrees = not offsets or standard_offset(clock.zone, first_year) in offsets
        notes = () if agrees else (f"{about}, but its setting `time_zone` = {source.time_zone} is used.",)
        return replace(in_zone(clock.zone), zone_origin="its settings").noting(*notes)
    if not stated.meanings:
        note = f"{about}, which is not understood, so it is read in {clock.zone}; set its `time_zone` to be sure."
        return in_zone(clock.zone).noting(note)
    layouts, errors = [], []
    for zone in stated.meanings:
        try:
            layouts.append(replace(in_zone(zone), zone_origin=stated.origin))
        except InputError as error:
            errors.append(error)
    if not layouts:
        raise errors[0]
    best, *others = layouts
    if best.zone != stated.meanings[0]:
        return best.noting(f"{about}, but its hours fit only {best.zone}, so that is used.")
    if others and not others[0].places.equals(best.places):
        note = f"{about}. It is read in {best.zone}; if {others[0].zone} is meant, set its `time_zone`."
        return best.noting(note)
    return best


def _typical_if_stitched(layout: Layout, clock: Clock, year: int) -> Layout:
    """A typical meteorological year keeps the year that each of its twelve months was taken from."""
    if "time" not in layout.places.columns or len(layout.places) < 12 * 28 * 24 or layout.places["time"].has_nulls():
        return layout
    local = TIME + (standard_offset(layout.zone, year) - clock.utc_offset)
    months = layout.places.select(year=local.dt.year(), month=local.dt.month()).unique()
    if months.height != 12 or months["month"].n_unique() != 12 or months["year"].n_unique() < 3:
        return layout
    places = layout.places.select(*calendar_parts(local), minute=local.dt.minute())
    return replace(
        layout, places=places if places["minute"].n_unique() > 1 else places.drop("minute"), spread=Layout.spread
    )


def _step_after_midnight(clocks: pl.Series) -> timedelta | None:
    """The step of a file whose whole days run from that long after midnight to midnight."""
    times = clocks.unique().sort()
    if len(times) < 24:
        return None
    step: timedelta = times[1] - times[0]
    days = times.dt.truncate("1d")
    return step if step <= HOUR and times[0] - step == days[0] and times[-1] == days[-1] else None


def calendar_parts(time: pl.Expr) -> list[pl.Expr]:
    parts = {"month": time.dt.month(), "day": time.dt.day(), "hour": time.dt.hour()}
    return [part.cast(pl.Int64).alias(name) for name, part in parts.items()]


@dataclass(frozen=True)
class _Reader:
    cells: Cells
    places: dict[str, int]
    stamp: str | None
    clock: Clock
    is_blank: pl.Series

    def layout(self, first_year: int) -> Layout:
        cells, places = self.cells, self.places
        if set(places) == {"month"} and cells.text(places["month"]).str.contains(r"^\d{4}[-/年]").all():
            return replace(self, places={"date": places["month"]})._stamped()
        if "time" in places or "date" in places:
            return self._stamped()
        roles = set(places) - {"minute", "interval"}
        if roles == {"year", "month", "day", "hour"}:
            return self._numbered(self._dates().to_frame("clock").with_columns(offset_min=pl.lit(None, pl.Int64)))
        parts = pl.DataFrame({role: whole_numbers(cells, places[role], role) for role in places if role in roles})
        is_end = False
        if "hour" in places:
            at, is_of_day = places["hour"], len(places) > 1
            is_end = counts_from_one(parts["hour"], cells, at, self.stamp, 24 if is_of_day else 1)
            parts = parts.with_columns(pl.col("hour") - int(is_end))
            is_valid = parts["hour"].is_between(0, 23) if is_of_day else parts["hour"] >= 0
            require(is_valid, cells, at, "hours must run from 0 to 23, or from 1 to 24, throughout the file", [])
        if set(places) == {"hour"}:
            return replace(self._of_year(parts, first_year), is_end=is_end)
        if roles == {"month", "day", "hour"}:
            dates_from(parts.with_columns(year=LEAP_YEAR), cells)
        elif roles - {"year", "hour"} != {"month"}:
            raise InputError(Problem(f"{' and '.join(places)} cannot place a row; use {LAYOUTS}", cells.file))
        if (minutes := minutes_into_hour(cells, places)) is not None:
            parts = parts.with_columns(minute=minutes)
        layout = self._unique(Layout(parts, is_end=is_end))
        if year := unnamed_year(cells, places):
            about = f"{cells.file.name} serves for any year, in standard time"
            return layout.noting(f"{about}. If {quoted(year)} is its year, set columns = {{ year = {quoted(year)} }}.")
        return layout

    def _of_year(self, parts: pl.DataFrame, first_year: int) -> Layout:
        """A whole year of hours serves for any year. A part of one counts from the start of the case's first."""
        year = {8760: COMMON_YEAR, 8784: LEAP_YEAR}.get(parts.height, first_year)
        time = pl.lit(datetime(year, 1, 1)) + pl.duration(hours=pl.col("hour"))
        if parts.height in (8760, 8784):
            return self._unique(Layout(parts.select(calendar_parts(time))))
        standard = replace(self.clock, zone=timezone(self.clock.zone.utcoffset(datetime(year, 1, 1)) or timedelta()))
        return replace(self, clock=standard)._dated(parts.select(clock=time, offset_min=None, length_min=None))

    def _dates(self) -> pl.Series:
        parts = {role: whole_numbers(self.cells, self.places[role], role) for role in ("year", "month", "day")}
        return dates_from(pl.DataFrame(parts), self.cells)

    def _stamped(self) -> Layout:
        cells, places = self.cells, self.places
        at, dates = places.get("time", places.get("date", 0)), None
        if "time" in places and cells.text(at).str.contains(TIME_OF_DAY).all():
            if "date" in places:
                dates = cells.text(places["date"])
            elif places.keys() >= {"year", "month", "day"}:
                dates = self._dates().dt.to_string("%Y-%m-%d")
        stamps = read_stamps(cells, at, self.clock.zone, dates)
        is_dates = (stamps["clock"] == stamps["clock"].dt.truncate("1d")).all()
        if is_dates and "hour" in places:
            return self._numbered(stamps.drop("length_min"))
        if is_dates and stamps.height > 1 and (stamps["clock"].dt.day() == 1).all():
            day = pl.col("clock").dt
            return self._unique(Layout(stamps.select(year=day.year(), month=day.month()).cast(pl.Int64)))
        if is_dates and (stamps.height > 1 or not cells.text(at).str.contains(":").any()):
            day_h, spread = pl.Series([24.0] * stamps.height), tuple(HOUR * hour for hour in range(24))
            return self._unique(Layout(stamps.select(time="clock"), spread, day_h))
        if stamps["length_min"].count():
            return self._dated(stamps)
        return self._instants(stamps, at, is_of_day=dates is not None)

    def _instants(self, stamps: pl.DataFrame, at: int, is_of_day: bool) -> Layout:
        """Each is the start of its interval, unless the settings or the file say otherwise."""
        cells, clocks = self.cells, stamps["clock"]
        has_24, has_0 = (cells.text(at).str.contains(rf"(^|[ T]){hour}(:00|$)").any() for hour in ("24", "0?0"))
        has_24 = has_24 or (is_of_day and cells.text(at).str.starts_with("1900-01-01").any())
        says_end = (has_24 and not has_0) or names_the_end(cells.header[at])
        says_end = says_end or cells.preamble.names_the_end or cells.legend.names_the_end
        is_midnight = clocks == clocks.dt.truncate("1d")
        if self.stamp != "start" and closes_each_day(is_midnight, clocks.dt.hour() == 23, clocks.dt.date()):
            return self._ending(stamps.with_columns(clock=(clocks + 24 * HOUR).zip_with(is_midnight, clocks)))
        if self.stamp or says_end:
            return self._dated(stamps) if self.stamp == "start" else self._ending(stamps)
        if (step := _step_after_midnight(clocks)) is None:
            return self._dated(stamps)
        about = f"{cells.file.name} runs from one step after midnight to midnight"
        if step < HOUR:
            note = f'{about}, so its times are taken for the ends of their intervals; if not, set stamp = "start".'
            return self._ending(stamps).noting(note)
        # Whole days of UTC look the same on a clock that is an hour ahead.
        note = f'{about}. Its times are taken for the starts of hours; if they are the ends, set stamp = "end".'
        return self._dated(stamps).noting(note)

    def _numbered(self, days: pl.DataFrame) -> Layout:
        cells, places = self.cells, self.places
        # With minutes, hours from 0 are times on the clock, which may be the ends of their intervals.
        is_clock = "minute" in places and 0 in whole_numbers(cells, places["hour"], "hour")
        stamp = "start" if is_clock else self.stamp
        stamps, from_one = period_stamps(cells, places, days, stamp, self.clock.zone, self.is_blank)
        if from_one and stamps["length_min"].count():
            ends = stamps.with_columns(pl.col("clock") + pl.duration(minutes="length_min"))
            return self._ending(ends, timedelta(minutes=stamps["length_min"][0]))
        if is_clock and self.stamp == "end":
            return self._ending(stamps)
        return replace(self._dated(stamps), is_end=from_one, has_offsets=False)

    def _ending(self, stamps: pl.DataFrame, step: timedelta | None = None) -> Layout:
        steps = stamps["clock"].unique().sort().diff().drop_nulls().mode().sort()
        layout = self._dated(stamps, is_end=True)
        places = layout.places.select(TIME - (step or (min(steps[0], HOUR) if len(steps) else HOUR)))
        return replace(layout, places=places, is_end=True, has_offsets=layout.has_offsets and step is None)

    def _dated(self, stamps: pl.DataFrame, is_end: bool = False) -> Layout:
        times = standard_times(self.cells, stamps, self.clock, is_end, self.is_blank)
        layout = Layout(pl.DataFrame({"time": times}), has_offsets=not stamps["offset_min"].has_nulls())
        span_h = 1
        if stamps["length_min"].count():
            layout = replace(layout, length_h=stamps["length_min"] / 60)
            span_h = max(1, stamps["length_min"].mode().sort()[0] // 60)
            layout = replace(layout, spread=tuple(HOUR * hour for hour in range(span_h)))
        if (stamps["clock"].dt.minute() == 0).all() and (times.dt.minute() != 0).any():
            # Hours of a zone that is a part of an hour away overlap two of ours.
            layout = replace(layout, spread=tuple(HOUR * quarter / 4 for quarter in range(4 * span_h)))
        return self._unique(layout)

    def _unique(self, layout: Layout) -> Layout:
        is_first = pl.struct(pl.all()).is_first_distinct() | pl.nth(0).is_null()
        firsts = layout.places.select(is_first).to_series()
        if not firsts.all():
            second = (~firsts).arg_true()[0]
            first = layout.places.rows().index(layout.places.row(second))
            cause = f"repeats the time of row {self.cells.rows[first]}"
            if label := self._label(first, second):
                cause += f"; to read the rows of one {label[0]}, set where = {{ {quoted(label[0])} = {label[1]} }}"
            elif len(layout.spread) == 24 and "hour" not in self.places:
                cause += "; if a column numbers each day's hours or periods, name it in columns = { hour = ... }"
            elif "time" in layout.places.columns:
                cause += "; if the file follows clock changes, set its `time_zone` to a name such as Europe/Berlin"
            require(firsts, self.cells, None, cause, [])
        return layout

    def _label(self, first: int, second: int) -> tuple[str, str] | None:
        """A column of words in which two rows differ, with the first one's."""
        times = {*self.places.values(), *other_time_columns(self.cells)}
        for at, (one, other) in enumerate(zip(self.cells.frame.row(first), self.cells.frame.row(second), strict=True)):
            if at not in times and one and other and one != other and one[0].isalpha() and other[0].isalpha():
                return self.cells.header[at], quoted(one)
        return None
