"""Weather in tables: one point, or many stations with a row for each station and time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np
import polars as pl

from cos_etl.errors import InputError, Problem
from cos_etl.schema.settings import SeriesSource
from cos_etl.schema.weather_settings import Stations
from cos_etl.tables.cells import Cells, read_cells
from cos_etl.tables.clock import Clock, time_zone
from cos_etl.tables.margins import with_blanks
from cos_etl.tables.names import choose_from, listed, quoted
from cos_etl.tables.numbers import parse_numbers
from cos_etl.tables.places import ROLES, column_of, place_columns
from cos_etl.tables.preamble import Preamble
from cos_etl.tables.series import SeriesFile, hour_range, read_dated_cells
from cos_etl.weather import pvgis
from cos_etl.weather import quantities as q
from cos_etl.weather.clock import ENDLESS, to_hour, to_time
from cos_etl.weather.design_years import design_format, read_design_year
from cos_etl.weather.layouts import Points
from cos_etl.weather.source import Block, Source, UnreadableError

PLACE_HEADERS = {"station": ("station", "station_id"), "lat": ("lat", "latitude"), "lon": ("lon", "longitude")}
USUAL_QUANTITIES = (*q.NAMES, "wind_10m_ms", "wind_50m_ms", "wind_100m_ms")


@dataclass(frozen=True)
class Station:
    lat: float | None
    lon: float | None
    series: SeriesFile
    years: dict[int, dict[str, np.ndarray]] = field(default_factory=dict)

    def hourly(self, variable: str, hours: np.ndarray) -> np.ndarray:
        years = range(to_time(hours[0]).year, to_time(hours[-1]).year + 1)
        values = np.concatenate([self._year(year)[variable] for year in years])
        return values[hours - to_hour(datetime(years[0], 1, 1))]

    @property
    def span(self) -> tuple[int, int]:
        places = self.series.layout.places
        if "time" not in places.columns:
            return -ENDLESS, ENDLESS
        first, last = places.select(first=pl.col("time").min(), last=pl.col("time").max()).row(0)
        return to_hour(first), to_hour(last)

    def _year(self, year: int) -> dict[str, np.ndarray]:
        if year not in self.years:
            names: list[str] = list(self.series.columns)
            problems: list[Problem] = []
            _, *columns = self.series.hourly(
                names, hour_range(datetime(year, 1, 1), datetime(year + 1, 1, 1)), problems
            )
            if problems:
                raise InputError(problems)
            self.years[year] = {name: column.to_numpy() for name, column in zip(names, columns, strict=True)}
        return self.years[year]


def describe(settings: Stations, stamp: str) -> Source | None:
    """The table's header, or None if it holds nothing that we use."""
    if not settings.file.stat().st_size:
        raise UnreadableError("it is empty")
    stations = _stations(settings.model_dump_json(), stamp)
    if not stations:
        return None
    variables = q.recognise(stations[0].series.columns)
    firsts, lasts = zip(*(station.span for station in stations), strict=True)
    lags = {quantity: _lag(stations[0], names[0]) for quantity, names in variables.items()}
    spans = {quantity: (min(firsts) - lag, max(lasts) - lag) for quantity, lag in lags.items()}
    lats = tuple(station.lat for station in stations if station.lat is not None)
    lons = tuple(station.lon for station in stations if station.lon is not None)
    layout = Points(lats, lons, settings.max_distance_km)
    series = stations[0].series
    place = f"at {lats[0]:g}°N, {lons[0]:g}°E" if len(lats) == 1 else f"at {len(lats)} points" if lats else "everywhere"
    times = series.layout.describe(series.first_year, usual="as nothing states another")
    used = {_find(series.cells, settings, role) for role in PLACE_HEADERS}
    used |= {*place_columns(series.cells, series.source).values(), *(at for (at,) in series.columns.values())}
    spare = [header for at, header in enumerate(series.cells.header) if header and at not in used]
    unused = f"; not used: {listed(spare)}" * bool(spare)
    return Source(
        settings.file,
        stamp,
        settings.file.name,
        layout,
        variables,
        spans,
        table=settings,
        reading=f"{', '.join(map(q.title, variables))} {place}; {times}{unused}",
        notes=(*series.cells.notes, *series.layout.notes),
        may_repeat=series.source.align == "calendar" and "time" in series.layout.places.columns,
    )


def read(source: Source, quantities: Sequence[str], positions: np.ndarray, first: int, last: int) -> Iterator[Block]:
    assert source.table
    stations = _stations(source.table.model_dump_json(), source.stamp)
    hours = np.arange(first, last + 2)
    for quantity in quantities:
        names = source.variables[quantity]
        parts = [np.column_stack([stations[at].hourly(name, hours) for at in positions]) for name in names]
        unit = _unit(stations[0], names[0])
        q.refuse_running_total(source.path, names[0], unit, hours, parts[0])
        own_hours, values = hours - _lag(stations[0], names[0]), q.standardise(quantity, parts, names[0], unit)
        if source.may_repeat:
            values[(own_hours < source.spans[quantity][0]) | (own_hours > source.spans[quantity][1])] = np.nan
        yield Block(quantity, own_hours, values)


def _unit(station: Station, variable: str) -> str:
    cells, (at,) = station.series.cells, station.series.columns[variable]
    return q.unit_in(cells.header[at]) or cells.unit(at)


def _lag(station: Station, variable: str) -> bool:
    """Whether its values belong an hour before their rows' times. Steps shorter than an hour are not moved."""
    if station.series.layout.is_end or not q.is_hour_ending(variable, _unit(station, variable)):
        return False
    places = station.series.layout.places
    return "time" not in places.columns or places["time"].dt.truncate("1h").is_unique().all()


@lru_cache(maxsize=256)
def _stations(settings_json: str, stamp: str) -> list[Station]:
    """Sorted by position. `stamp` only keeps a changed file from being served from memory."""
    settings = Stations.model_validate_json(settings_json)
    roles = {role: header for role, header in settings.columns.items() if role in ROLES}
    source = SeriesSource(
        file=settings.file, sheet=settings.sheet, columns=roles, stamp=settings.stamp, time_zone=settings.time_zone
    )
    if form := design_format(settings.file):
        cells, source = read_design_year(settings.file, form), source.model_copy(update={"align": "calendar"})
    elif settings.file.suffix.lower() != ".json":
        cells = read_dated_cells(source, ["valid_time", *settings.columns.values()])
    elif found := pvgis.read_json(settings.file):
        cells = found
    else:
        return []
    if not settings.columns.keys() - {*ROLES, *PLACE_HEADERS}:
        cells = pvgis.with_level_irradiance(cells)
    columns = _quantity_columns(cells, settings)
    if not columns or cells.rows.is_empty():
        return []
    try:
        clock = Clock(time_zone(settings.time_zone or "UTC"), timedelta(0))
    except ValueError as error:
        raise InputError(Problem(f"time_zone {error}", settings.file)) from None
    if cells.find("valid_time") is not None:
        source = source.model_copy(update={"columns": {"time": "valid_time"} | roles})
    blanked = with_blanks(cells, {at for (at,) in columns.values()}).frame
    rows = _coordinates(cells, settings).with_columns(row=cells.rows, cells=blanked.to_struct())
    stations = []
    for (lat, lon), part in rows.sort("lat", "lon", maintain_order=True).group_by("lat", "lon", maintain_order=True):
        own = replace(cells, rows=part["row"], frame=part["cells"].struct.unnest())
        stations.append(Station(lat, lon, SeriesFile(source, own, clock, 2001, columns)))
    return stations


def _quantity_columns(cells: Cells, settings: Stations) -> dict[str, list[int]]:
    mapped = {name: header for name, header in settings.columns.items() if name not in (*ROLES, *PLACE_HEADERS)}
    headers = mapped or {header: header for header in cells.header}
    known = [name for names in q.recognise(headers).values() for name in names]
    if unknown := [name for name in mapped if name not in known]:
        causes = [
            f"`columns` has {quoted(name)}, which is no quantity{choose_from(name, USUAL_QUANTITIES)}"
            for name in unknown
        ]
        raise InputError(Problem(cause, cells.file) for cause in causes)
    return {name: [column_of(cells, headers[name])] for name in known}


def _coordinates(cells: Cells, settings: Stations) -> pl.DataFrame:
    """`lat` and `lon` for each row, which are null in a table of one point that has none."""
    if settings.locations:
        stated = read_cells(settings.locations, [*PLACE_HEADERS, *settings.columns.values()])
        places = _stated_coordinates(stated, settings).with_columns(station=_station_names(stated, settings)).unique()
        names = _station_names(cells, settings)
        problems = [
            Problem(f"lists the station {quoted(name)} at two places", stated.file)
            for name in places["station"].filter(places["station"].is_duplicated()).unique().sort()
        ] + [
            Problem(f"does not list the station {quoted(name)} of {cells.file.name}", stated.file)
            for name in sorted(set(names.unique()) - set(places["station"]))
        ]
        if problems:
            raise InputError(problems)
        return names.to_frame("station").join(places, on="station", maintain_order="left").drop("station")
    if (settings.lat is None) != (settings.lon is None):
        raise InputError(Problem("needs both `lat` and `lon` in its settings, or neither", cells.file))
    if settings.lat is None and any(_find(cells, settings, axis) is not None for axis in ("lat", "lon")):
        return _stated_coordinates(cells, settings)
    if settings.lat is None and (numbered := _numbered_places(cells)) is not None:
        return numbered
    lat, lon = (settings.lat is None and cells.preamble.place) or (settings.lat, settings.lon)
    if lat is not None and lon is not None and not (abs(lat) <= 90 and -180 <= lon <= 360):
        raise InputError(Problem(f"states the place {lat:g}°N, {lon:g}°E, which is not on Earth", cells.file))
    return cells.frame.with_columns(lat=pl.lit(lat, pl.Float64), lon=pl.lit(lon, pl.Float64))["lat", "lon"]


def _numbered_places(cells: Cells) -> pl.DataFrame | None:
    """From a small table above the header, whose first column is also the first of the rows."""
    key = cells.header[0].lower()
    places = {record.get(key): Preamble.of(record).place for record in cells.preamble.records}
    if None in places or not all(map(places.get, cells.text(0).unique())):
        return None
    return pl.DataFrame([places[name] for name in cells.text(0)], {"lat": pl.Float64, "lon": pl.Float64}, orient="row")


def _stated_coordinates(cells: Cells, settings: Stations) -> pl.DataFrame:
    axes = {}
    for axis, (low, high) in {"lat": (-90, 90), "lon": (-180, 360)}.items():
        at = _require(cells, settings, axis)
        problems: list[Problem] = []
        axes[axis] = parse_numbers(cells, at, problems)
        is_bad = ~axes[axis].is_between(low, high).fill_null(False)
        if is_bad.any():
            cause = f"needs a number from {low} to {high}"
            raise InputError(problems or Problem(cause, cells.file, cells.rows.filter(is_bad)[0], cells.header[at]))
    return pl.DataFrame(axes)


def _station_names(cells: Cells, settings: Stations) -> pl.Series:
    return cells.text(_require(cells, settings, "station")).fill_null("")


def _find(cells: Cells, settings: Stations, role: str) -> int | None:
    return cells.find(*filter(None, [settings.columns.get(role)]), *PLACE_HEADERS[role])


def _require(cells: Cells, settings: Stations, role: str) -> int:
    at = _find(cells, settings, role)
    return column_of(cells, settings.columns.get(role, role)) if at is None else at
