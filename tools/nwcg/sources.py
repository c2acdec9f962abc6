"""Reads the third-party data."""

import calendar
import json
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import polars as pl
import shapely
from numpy.typing import NDArray

Floats = NDArray[np.float64]

YEAR = 2015
PROVINCES = ("Shaanxi", "Gansu", "Qinghai", "Ningxia", "Xinjiang")
WITH_HALF_YEARS = ("Gansu", "Xinjiang")  # whose curtailment was published at midyear too
MONTH_HOURS = np.array([24.0 * calendar.monthrange(YEAR, month)[1] for month in range(1, 13)])
MWH_PER_TWH = 1e6
_SPELLINGS = {"Ürümqi": "Urumqi", "Tarbaĝatay": "Tacheng"}


@dataclass(frozen=True)
class Prefecture:
    name: str
    code: str
    province: str
    shape: shapely.Geometry


@dataclass(frozen=True)
class Sources:
    """A folder with `nwcg/` and `gpw/`."""

    folder: Path

    def table(self, name: str) -> pl.DataFrame:
        return _read_csv(self.folder / "nwcg" / f"{name}.csv")

    @cached_property
    def statistics(self) -> dict[tuple[str, str, str], float]:
        return {row[:3]: row[3] for row in self.table("statistics").iter_rows()}

    def figure(self, province: str, quantity: str, period: str = str(YEAR)) -> float:
        """In the source's unit: TWh, MW, PJ or hours."""
        return self.statistics[province, period, quantity]

    def energy_mwh(self, province: str, quantity: str, period: str = str(YEAR)) -> float:
        return self.figure(province, quantity, period) * MWH_PER_TWH

    def monthly(self, province: str, column: str) -> Floats:
        """Twelve values, NaN where none was published."""
        rows = self.table("monthly_2015").filter(province=province).sort("month")
        return rows[column].cast(pl.Float64).to_numpy(writable=True)

    def month_end_capacity_mw(self, province: str, technology: str) -> Floats:
        """Thirteen values from the end of 2014. January was not published, and is taken as unchanged."""
        opening = self.figure(province, f"capacity_{technology}", "end-2014")
        return np.r_[opening, opening, self.monthly(province, f"{technology}_capacity_mw")[1:]]

    @cached_property
    def prefectures(self) -> list[Prefecture]:
        features = json.loads((self.folder / "nwcg" / "prefectures.geojson").read_text("utf-8"))["features"]
        return [
            Prefecture(
                short_name(feature["properties"]["ADM2_EN"]),
                feature["properties"]["ADM2_PCODE"],
                feature["properties"]["ADM1_EN"].split()[0],
                shapely.geometry.shape(feature["geometry"]),
            )
            for feature in features
        ]

    @cached_property
    def station_weather(self) -> pl.DataFrame:
        return pl.read_parquet(self.folder / "nwcg" / "station_weather_typical_year.parquet")

    def nearest_station(self, lat: float, lon: float) -> pl.DataFrame:
        """Its typical year, with its coordinates and elevation."""
        distance = (pl.col("lat") - lat) ** 2 + ((pl.col("lon") - lon) * np.cos(np.radians(lat))) ** 2
        station = self.table("stations").sort(distance).head(1)
        return self.station_weather.join(station, on="wmo").sort("month", "day", "hour")

    def monthly_sun(self, province: str) -> Floats:
        """Monthly means of the ERA5 solar profile of 2020."""
        column = f"solar_{province}"
        profiles = self.table("capacity_factors_era5_2020")
        means = profiles.group_by(month=pl.col("time_utc8").dt.month()).agg(pl.mean(column))
        return means.sort("month")[column].to_numpy()


def short_name(prefecture: str) -> str:
    first_word = prefecture.split()[0]
    return _SPELLINGS.get(first_word, first_word)


@cache
def _read_csv(path: Path) -> pl.DataFrame:
    return pl.read_csv(path, try_parse_dates=True, infer_schema_length=None)
