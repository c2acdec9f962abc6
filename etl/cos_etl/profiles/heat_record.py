"""Reads a file of a heat network's measured load and air temperature."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema.settings import SeriesSource
from cos_etl.tables.clock import Clock, standard_offset, time_zone
from cos_etl.tables.layout import HOUR
from cos_etl.tables.places import place_columns
from cos_etl.tables.series import SeriesFile, hour_range, open_series

# Column -> its lowest and highest value, and why.
_RANGES = {
    "heat_mw": (0, np.inf, "heat load cannot be negative; leave a missing value blank"),
    "temperature_c": (-90, 60, "that is no air temperature in °C; is it in kelvin or °F?"),
}


@dataclass(frozen=True)
class HeatRecord:
    hours: pl.DataFrame  # `time`, `temperature_c` and `heat_mw`, for every hour from the first to the last
    rows: pl.DataFrame  # of the file: its `time` as written, and the position of that `hour`

    @property
    def measured_mw(self) -> np.ndarray:
        return self.hours["heat_mw"].to_numpy()

    def by_row(self, hourly_mw: np.ndarray) -> pl.DataFrame:
        return self.rows.select("time", heat_mw=pl.Series(hourly_mw[self.rows["hour"].to_numpy()]))


def read_heat_record(path: Path, zone: str | None, note: Callable[[str], None]) -> HeatRecord:
    """Hours are in the standard time of `zone`, or else in UTC."""
    file = _open(path, zone)
    if "time" not in file.layout.places.columns:
        raise InputError(Problem("needs a column `time`, with a date and an hour", path))
    times = file.layout.places["time"].dt.round("1m").dt.truncate("1h")
    first, last = times.drop_nulls().sort()[[0, -1]]
    time, problems = hour_range(first, last + max(file.layout.spread) + HOUR), list[Problem]()
    hours = pl.DataFrame(dict(zip(("row", *_RANGES), file.hourly(list(_RANGES), time, problems), strict=True)))
    for column, (low, high, why) in _RANGES.items():
        for row, value in hours.filter(~pl.col(column).is_between(low, high)).select("row", column).head(1).rows():
            problems.append(Problem(f"is {value:g}; {why}", path, row, column))
    if not problems and not hours["temperature_c"].count():
        problems.append(Problem("has no value", path, None, "temperature_c"))
    if problems:
        raise InputError(problems)
    if missing := hours["temperature_c"].null_count():
        note(f"The temperature is interpolated in {missing:,} hours that lack one. Their load is left out of the fit.")
    air_c = pl.col("temperature_c")
    hours = hours.select(
        air_c.interpolate().forward_fill().backward_fill(), pl.when(air_c.is_not_null()).then("heat_mw"), time=time
    )
    places = place_columns(file.cells, file.source)
    written = file.cells.text(places["time"]) if set(places) == {"time"} else times.dt.strftime("%Y-%m-%d %H:%M")
    return HeatRecord(hours, pl.DataFrame({"time": written, "hour": (times - first).dt.total_hours()}).drop_nulls())


def _open(path: Path, zone: str | None) -> SeriesFile:
    year = datetime.now().year
    try:
        local = time_zone(zone) if zone else UTC
    except ValueError as error:
        raise InputError(f"--time-zone {error}") from None
    clock = Clock(local, standard_offset(local, year) if zone else timedelta(0))
    return open_series(SeriesSource(file=path, columns={name: name for name in _RANGES}), clock, year)
