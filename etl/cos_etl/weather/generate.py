"""Seeded stand-in weather, written in MERRA-2's layout so that it is read like the real thing."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

import numpy as np

from cos_etl.cache import code_version, digest
from cos_etl.schema.weather_settings import Climate
from cos_etl.weather.anomalies import Anomaly
from cos_etl.weather.climate import LATTICE, cell_index, climate_at
from cos_etl.weather.clock import Period, month_start
from cos_etl.weather.layouts import wrap
from cos_etl.weather.netcdf import LIBRARY_LOCK
from cos_etl.weather.source import GENERATED_MARK
from cos_etl.weather.store import MONTHS_AT_ONCE
from cos_solver.files import replacing

STORMS = Anomaly("storms", reach_km=650, memory_h=26)
BREEZES = Anomaly("breezes", reach_km=170, memory_h=7)
CLOUD = Anomaly("cloud", reach_km=400, memory_h=16)
AIR_MASS = Anomaly("air mass", reach_km=1000, memory_h=60)
COLDEST_DAY = 15
WARMEST_SOLAR_HOUR = 15
UNITS = {"U": "m s-1", "V": "m s-1", "T": "K", "P": "Pa", "S": "W m-2"}


def generate(
    folder: Path, period: Period, lat: np.ndarray, lon: np.ndarray, anchors: Sequence[Climate], seed: int
) -> list[Path]:
    """A file for each UTC month of the period, on a grid around the places. Files that are there are kept."""
    rows, columns = cell_index(lat, wrap(lon))
    # A place on a cell's edge may be counted to either side.
    margin = cell_index(lat + 1e-3, wrap(lon) + 1e-3)
    lats = np.arange(rows.min(), max(margin[0].max(), rows.min() + 1) + 1) * LATTICE.lat_step
    lons = np.arange(columns.min(), max(margin[1].max(), columns.min() + 1) + 1) * LATTICE.lon_step
    lats = lats - max(lats.max() - 90, 0)
    folder = folder / digest(code_version(), lats, lons, anchors, seed)
    files = {month_start(part.start): folder / f"generated.{part.start:%Y%m}.nc4" for part in period.months()}
    cell_lat, cell_lon = (axis.ravel() for axis in np.meshgrid(lats, lons, indexing="ij"))

    def write(month: datetime) -> None:
        fields = month_fields(month, cell_lat, cell_lon, climate_at(anchors, cell_lat, cell_lon), seed)
        with LIBRARY_LOCK:
            _write(files[month], month, lats, lons, fields, seed)

    with ThreadPoolExecutor(MONTHS_AT_ONCE) as pool:
        list(pool.map(write, [month for month, file in files.items() if not file.exists()]))
    return list(files.values())


def month_fields(
    month: datetime, lat: np.ndarray, lon: np.ndarray, climate: dict[str, np.ndarray], seed: int
) -> dict[str, np.ndarray]:
    storms, breezes, cloud, air_mass = (
        each.field(seed, month, lat, lon) for each in (STORMS, BREEZES, CLOUD, AIR_MASS)
    )
    times = Period(month, month_start(month, 1)).times
    day = ((times - times.astype("datetime64[Y]")) / np.timedelta64(1, "D") + 0.5 / 24)[:, None]
    solar_hour = day % 1 * 24 + lon / 15
    afternoon = np.cos(2 * np.pi * (solar_hour - WARMEST_SOLAR_HOUR) / 24)
    winter = np.cos(2 * np.pi * (day - COLDEST_DAY) / 365.25) * np.where(lat < 0, -1, 1)

    # Storms bring wind, cloud and cooler air together.
    windiness = 0.8 * storms + 0.6 * breezes
    overcast = 1 / (1 + np.exp(-2 * (0.3 * storms + 0.954 * cloud)))
    sunshine = climate["sunshine_share"] + 1.6 * np.minimum(1 - climate["sunshine_share"], 0.35) * (0.5 - overcast)
    irradiance = _clear_sky_w_m2(day, solar_hour, lat, climate["elevation_m"]) * sunshine.clip(0.1, 1)
    air_c = (
        climate["mean_temperature_c"]
        - climate["seasonal_swing_c"] / 2 * winter
        + climate["daily_swing_c"] / 2 * afternoon * (1.4 - 0.8 * overcast)
        + (1 + climate["seasonal_swing_c"] * (0.07 + 0.02 * winter)) * (0.95 * air_mass - 0.3 * storms)
    )
    # A squared normal with these figures has a mean of 1 and the spread of a Weibull distribution of shape 2.2.
    relative_speed = (1 + 0.245 * windiness) ** 2 / (1 + 0.245**2)
    speed_50m = climate["wind_speed_ms"] * _seasonal(climate["monthly_wind"], day) * relative_speed
    # The afternoon's mixing quickens the wind near the ground and flattens the shear.
    speed_50m *= 1 + 0.04 * afternoon
    speed_10m = speed_50m * 0.2 ** (0.17 - 0.07 * afternoon)
    east, north = np.cos(air_mass + 0.5 * breezes), np.sin(air_mass + 0.5 * breezes)
    return {
        "U10M": speed_10m * east,
        "V10M": speed_10m * north,
        "U50M": speed_50m * east,
        "V50M": speed_50m * north,
        "T2M": air_c + 273.15,
        "TS": air_c + 273.15 + 0.012 * irradiance - 2,
        "PS": (101_325 - 500 * storms) * np.exp(-climate["elevation_m"] / 8400),
        "SWGDN": irradiance,
    }


def _seasonal(monthly: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Each cell's monthly factors, joined by straight lines between the middles of the months."""
    position = day[:, 0] * 12 / 365.25 - 0.5
    earlier, share = np.floor(position).astype(int), (position % 1)[:, None]
    return monthly.T[earlier % 12] * (1 - share) + monthly.T[(earlier + 1) % 12] * share


def _clear_sky_w_m2(day: np.ndarray, solar_hour: np.ndarray, lat: np.ndarray, elevation_m: np.ndarray) -> np.ndarray:
    """Haurwitz's model, brighter on high ground."""
    from pvlib import solarposition

    hour_angle = np.radians(15 * (solar_hour - 12) + solarposition.equation_of_time_spencer71(day + 0.5) / 4)
    declination = solarposition.declination_spencer71(day + 0.5)
    height = np.cos(solarposition.solar_zenith_analytical(np.radians(lat), hour_angle, declination)).clip(1e-3)
    return 1098 * height * np.exp(-0.057 / height) * (1 + elevation_m / 40_000)


def _write(
    path: Path, month: datetime, lats: np.ndarray, lons: np.ndarray, fields: dict[str, np.ndarray], seed: int
) -> None:
    import netCDF4

    axes = {
        "time": (np.arange(len(fields["PS"]), dtype=np.int32) * 60, f"minutes since {month:%Y-%m-%d} 00:30:00"),
        "lat": (lats, "degrees_north"),
        "lon": (lons, "degrees_east"),
    }
    with replacing(path) as temporary, netCDF4.Dataset(temporary, "w") as file:
        file.Title = "Generated stand-in weather: neither observed nor reanalysed"
        file.setncattr(GENERATED_MARK, f"seed {seed}")
        for name, (values, unit) in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, values.dtype, (name,))[:] = values
            file[name].units = unit
        for name, values in fields.items():
            # Rounding hides the last bits, in which linear algebra libraries differ.
            file.createVariable(name, "f4", tuple(axes))[:] = values.round(2).reshape(-1, len(lats), len(lons))
            file[name].units = UNITS[name[0]]
