"""Writes small weather files in the layouts of real products, and prepares cases from them."""

from datetime import date, datetime, timedelta
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
import xarray as xr

from cos_etl.case.load import load_case
from cos_etl.profiles.single_site import site_profile
from cos_etl.step import Step, StepContext
from cos_studies.pipeline.prepare import input_nodes
from tests.support.cases import write_case

LATS, LONS = (40.0, 40.5), (100.0, 100.625, 101.25)
STEADY = {"U10M": 3, "V10M": 4, "U50M": 6, "V50M": 8, "T2M": 278.15, "SWGDN": 0}
WIND_SITE = "site,zone,technology,capacity_mw,lat,lon\nfarm,A,wind,100,40,100"
TABLES = ("core.renewables", "core.city_hours", "core.site_measurements", "core.weather_summary")


def merra2(start="2015-01-01", hours=24, lats=LATS, lons=LONS, **fields) -> xr.Dataset:
    """A field is a number, a value for each hour, or an array by hour, latitude and longitude. None drops it."""
    shape = (hours, len(lats), len(lons))
    variables = {}
    for name, values in (STEADY | fields).items():
        if values is not None:
            values = np.asarray(values, dtype=np.float32)
            values = np.broadcast_to(values[:, None, None] if values.ndim == 1 else values, shape).copy()
            variables[name] = xr.Variable(("time", "lat", "lon"), values, encoding={"_FillValue": np.float32(1e15)})
    time = ("time", np.arange(hours, dtype=np.int32) * 60, {"units": f"minutes since {start} 00:30:00"})
    return xr.Dataset(variables, {"time": time, "lat": list(lats), "lon": list(lons)})


def save(dataset: xr.Dataset, path: Path, **options) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    dataset.to_netcdf(path, engine="netcdf4", **options)
    return path


def save_days(folder: Path, first: str, count: int, stream=400, **fields) -> list[Path]:
    days = [date.fromisoformat(first) + timedelta(days=later) for later in range(count)]
    return [save(merra2(day, **fields), folder / f"MERRA2_{stream}.tavg1_2d_slv_Nx.{day:%Y%m%d}.nc4") for day in days]


def hub_speeds(*files: Path, lat=40, lon=100, **options) -> list[float]:
    """At 50 m unless stated, where it is the file's own."""
    profile = site_profile(files, lat=lat, lon=lon, technology="wind", **({"hub_height_m": 50} | options))
    return profile.table()["wind_speed_ms"].to_list()


def hourly(start: str, hours: int) -> list[datetime]:
    return [datetime.fromisoformat(start) + timedelta(hours=hour) for hour in range(hours)]


class Study:
    """A one-zone case, taken as far as its profiles and heat load. Its cache lasts from one run to the next."""

    def __init__(self, folder: Path, toml: str, **tables) -> None:
        self.folder = write_case(folder / "case", toml, **({"zones": "zone\nA"} | tables))
        self.cache = folder / "cache"

    def run(self, *overrides: str, refit=False, threads=1) -> "Study":
        self.notes: list[str] = []
        self.database = duckdb.connect(config={"threads": threads})
        context = StepContext(
            load_case(self.folder, overrides=overrides), self.database, self.cache, refit, self.notes.append
        )
        needed, nodes = set(TABLES), []
        for node in reversed(input_nodes()):
            if needed & set(node.writes) or isinstance(node.work, Step):
                needed |= set(node.reads)
                nodes.append(node)
        for node in reversed(nodes):
            node.run(context)
        return self

    def frame(self, query: str) -> pl.DataFrame:
        return self.database.sql(query).pl()

    def column(self, name: str, table="core.renewables") -> list:
        return self.frame(f"SELECT {name} FROM {table} ORDER BY time")[:, 0].to_list()

    def value(self, query: str):
        return self.frame(query).item()
