"""One site's profile straight from weather files, with no case."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.profiles.convert import Converter
from cos_etl.profiles.site_hours import SiteHours
from cos_etl.profiles.turbines import BUILT_IN, Curve, from_points
from cos_etl.profiles.wind import hub_speed_ms
from cos_etl.schema.weather_settings import Method, Weather
from cos_etl.schema.weather_tables import SITES
from cos_etl.tables.cells import read_cells
from cos_etl.tables.names import choose_from, quoted
from cos_etl.tables.numbers import parse_numbers
from cos_etl.weather.archive import Archive, open_archive
from cos_etl.weather.cells import explain_unserved, select_cells
from cos_etl.weather.clock import ENDLESS, Clock, Period, to_time
from cos_etl.weather.discovery import weather_files
from cos_etl.weather.quantities import SKIN_TEMPERATURE, TEMPERATURE
from cos_etl.weather.reader import Reader
from cos_etl.weather.source import GENERATED


@dataclass(frozen=True)
class SiteProfile:
    # One row with the columns of `sites`, and its weather by UTC hour.
    site: pl.DataFrame
    weather: pl.DataFrame
    converter: Converter

    def changed(self, **columns: float) -> "SiteProfile":
        return replace(self, site=self.site.with_columns(**columns))

    def capacity_factor(self) -> np.ndarray:
        return self.converter.capacity_factors(self.site, self.weather)[0]

    def table(self) -> pl.DataFrame:
        table = self.weather.select("time", capacity_factor=self.capacity_factor())
        if self.site["technology"].item() == "solar":
            return table
        return table.with_columns(wind_speed_ms=hub_speed_ms(SiteHours.of(self.site, self.weather))[0].round(4))


def site_profile(
    files: Sequence[Path], method: Method = "default", note: Callable[[str], None] = lambda text: None, **columns: Any
) -> SiteProfile:
    """`columns` are those of `sites`: at least `lat`, `lon` and `technology`. A `turbine` may be a file."""
    site = _site(columns)
    turbine = site["turbine"].item()
    converter = Converter(Weather(files=tuple(files), method=method), {turbine: _curve(turbine)})
    with TemporaryDirectory() as folder:
        archive = _whole_archive(converter.settings, Path(folder))
        return SiteProfile(site, _weather(archive, site, method, note), converter)


def _site(stated: dict[str, Any]) -> pl.DataFrame:
    values: dict[str, Any] = {"cell": 0}
    for column in SITES.columns:
        value = column.default if stated.get(column.name) is None else stated[column.name]
        if column.kind == "number" and value is not None:
            low, high = column.minimum or 0, column.maximum or np.inf
            if not low <= float(value) <= high:
                raise InputError(f"{column.name} is {value}, but must be from {low:g} to {high:g}")
        values[column.name] = pl.lit(value, pl.Float64 if column.kind == "number" else None)
    return pl.select(**values)


def _curve(turbine: str) -> Curve:
    """A built-in curve, or that of a table whose first two columns are wind speed and power."""
    if turbine in BUILT_IN:
        return BUILT_IN[turbine]
    if not Path(turbine).is_file():
        raise InputError(f"{quoted(turbine)} is neither a file nor a built-in turbine{choose_from(turbine, BUILT_IN)}")
    cells = read_cells(Path(turbine))
    power_at = cells.find("power_kw")
    columns = (cells.find("wind_speed_ms") or 0, len(cells.header[:2]) - 1 if power_at is None else power_at)
    problems: list[Problem] = []
    speeds, power = (parse_numbers(cells, at, problems) for at in columns)
    points = pl.DataFrame({"speed": speeds, "power": power}).drop_nulls().sort("speed")
    if problems or columns[0] == columns[1] or points.height < 2 or not (points["power"] > 0).any():
        raise InputError(problems or Problem("needs wind speeds and their power, in two rows or more", cells.file))
    return from_points(points["speed"].to_list(), points["power"].to_list())


def _whole_archive(settings: Weather, folder: Path) -> Archive:
    if absent := [pattern for pattern in settings.files if not weather_files([pattern])]:
        raise InputError(
            Problem("holds no weather files" if path.exists() else "does not exist", path) for path in absent
        )
    archive = open_archive(settings, folder)
    if archive.unreadable or not archive.sources:
        raise InputError(archive.unreadable or archive.unused)
    return archive


def _weather(archive: Archive, site: pl.DataFrame, method: Method, note: Callable[[str], None]) -> pl.DataFrame:
    place = site.select("lat", "lon", use="technology")
    cells = select_cells(archive.sources, place, method)
    if not cells.is_served.all():
        raise InputError(f"the site {explain_unserved(archive.sources, *place.row(0))}")
    reader = Reader(archive, cells, Clock())
    period = _span(reader)
    frames, notes = [], list(cells.notes)
    for month in period.months():
        reading = reader.read(month)
        if reading.lacks:
            raise InputError(f"the weather has no {reading.lacks}; a file is missing, or holds fill values")
        frames.append(reading.frame(month))
        notes += reading.notes
    if any(source.product == GENERATED for source in reader.sources(period)):
        notes.append("This weather was generated, not observed.")
    for text in dict.fromkeys(notes):
        note(text)
    return pl.concat(frames)


def _span(reader: Reader) -> Period:
    """The hours of the wind or irradiance. An hour-ending sum's first hour, which nothing else has, is left out."""
    firsts, lasts = zip(*reader.spans.values(), strict=True)
    leading = [span for name, span in reader.spans.items() if name not in (TEMPERATURE, SKIN_TEMPERATURE)]
    first, last = min(map(min, leading)), max(map(max, leading))
    if last >= ENDLESS - 1:
        raise InputError("a typical year has no dates; use it in a case, under `[weather.stations]`")
    if max(firsts) == first + 1:
        first, last = first + 1, last + (max(lasts) > last)
    return Period(to_time(first), to_time(last + 1))
