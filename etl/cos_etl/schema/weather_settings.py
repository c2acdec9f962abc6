"""The `[weather]` and `[geography]` settings. A relative path starts at the `case.toml` that states it."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from cos_solver.options import Section

Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=360)]
Method = Literal["default", "paper"]


class Stations(Section):
    """`[weather.stations.NAME]`: a table of weather at points. Each place takes its nearest station.

    Rows are placed by `time`, by `year`, `month`, `day` and `hour`, or without `year` for a typical year.
    """

    file: Path
    """The table, with a row for each station and time."""
    sheet: str | None = None
    """The sheet of a workbook."""
    locations: Path | None = None
    """A table of `station`, `lat` and `lon`, where the file itself has no coordinates."""
    lat: Latitude | None = None
    """The latitude of a file with one station. Default: what the lines above its header say."""
    lon: Longitude | None = None
    """Its longitude."""
    columns: dict[str, str] = {}
    """Our name = the header in either file. Once a quantity is mapped, the quantities that are not are ignored."""
    time_zone: str | None = None
    """The zone of its times. Default: what the time's header or the lines above it say, or else UTC."""
    stamp: Literal["start", "end"] | None = None
    """Which end of its hour a row's time names. Default: the start or middle, or the end for hours 1–24."""
    max_distance_km: float = Field(500, gt=0)
    """A place that is farther from every station has no weather in this table."""


class Climate(Section):
    """`[[weather.climate]]`: the climate of generated weather at one point. Between points it is interpolated.

    A quantity that no point states follows the latitude.
    """

    lat: Latitude
    """Latitude."""
    lon: Longitude
    """Longitude."""
    mean_temperature_c: float | None = Field(None, ge=-60, le=40)
    """The year's mean."""
    seasonal_swing_c: float | None = Field(None, ge=0, le=70)
    """The warmest month's mean less the coldest's."""
    daily_swing_c: float | None = Field(None, ge=0, le=30)
    """A usual day's highest temperature less its lowest."""
    wind_speed_ms: float | None = Field(None, ge=0, le=20)
    """The year's mean at 50 m."""
    monthly_wind: tuple[Annotated[float, Field(gt=0)], ...] | None = Field(None, min_length=12, max_length=12)
    """Each month's wind speed over the year's, from January."""
    sunshine_share: float | None = Field(None, ge=0.3, le=0.95)
    """Mean irradiance over that of a clear sky."""
    elevation_m: float | None = Field(None, ge=-500, le=6000)
    """Sets the air pressure."""


class Fetch(Section):
    """`[weather.fetch]`: what `cosf fetch` downloads. It needs `EARTHDATA_TOKEN`, or `ECMWF_DATASTORES_KEY`."""

    product: Literal["merra2", "era5"] | None = None
    """The weather to download. Default: the one that the case's files hold, or else MERRA-2."""
    monthly: bool = False
    """The monthly schedule fetches for this case."""
    country: str | None = Field(None, pattern="^[A-Z]{3}$")
    """The ISO code, such as `CHN`, of the GADM file to download to `geography.boundaries`."""
    catalog_url: str = "https://cmr.earthdata.nasa.gov"
    """NASA's catalogue, which gives each granule's address."""
    population_url: str = "https://data.earthdata.nasa.gov/nasa-earth/human-dimensions/sedac-root/downloads/data/gpw-v4"
    """Where GPW's files are."""
    boundaries_url: str = "https://geodata.ucdavis.edu/gadm/gadm4.1/gpkg"
    """Where GADM's GeoPackages are."""


class Weather(Section):
    """Where weather comes from, and how it becomes power."""

    files: tuple[Path, ...] = ()
    """Files, folders or glob patterns: MERRA-2, MERRA or ERA5 NetCDF, EPW, TMY3, or tables of points."""
    stations: dict[str, Stations] = {}
    """Tables of points that need settings of their own. They win over `files` for the quantities that they hold."""
    generate: bool = False
    """With no files and no stations, generate seeded stand-in weather. Every output then says so."""
    climate: tuple[Climate, ...] = ()
    """The climate of generated weather."""
    year: int | None = Field(None, ge=1900, le=2200)
    """Use this year's weather for the case's first year, and so on. A missing 29 February repeats the 28th."""
    method: Method = "default"
    """`paper` uses eq. 1–5 of Liao et al. (2017) and skin temperature, with no smoothing, air density or losses."""
    smoothing_share: float = Field(0.15, ge=0, le=0.5)
    """Spread of wind speed within a farm and an hour, over its mean. 0 uses each power curve as it is."""
    air_density: bool = True
    """Correct wind power for air density, where the weather has pressure and temperature."""
    fetch: Fetch = Fetch()


class Geography(Section):
    """Where people live, for each city's temperature. A city with rows in `population` uses those instead."""

    population: Path | None = None
    """A GPW raster: GeoTIFF, ASCII grid or NetCDF, or a zip of one. Without it people are spread evenly."""
    population_kind: Literal["count", "density"] | None = None
    """People in each pixel, or per km². Default: what the file's name or variable says."""
    population_year: Literal[2000, 2005, 2010, 2015, 2020] | None = None
    """The layer of a NetCDF raster, and the year to download. Default: the nearest to the case's start."""
    boundaries: Path | None = None
    """A GADM-style boundary file: GeoPackage, shapefile, GeoJSON, or a zip of them."""
    boundary_layer: str | None = None
    """The one layer to search. Default: all."""
    boundary_columns: tuple[str, ...] = ()
    """The columns with ids or names, best first. Default: GADM's, or every text column of another file."""
