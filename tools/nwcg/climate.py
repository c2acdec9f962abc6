"""Anchors for the climate of generated weather."""

import json

import numpy as np
import pandas as pd
import polars as pl
from pvlib.location import Location

from tools.nwcg.heat import population_table
from tools.nwcg.renewables import sites_table
from tools.nwcg.sources import MONTH_HOURS, YEAR, Sources
from tools.nwcg.yields import FLEET_SEASONS

Anchor = dict[str, float | list[float]]

# Mean speeds at 50 m with which generated weather comes near each province's available energy unscaled.
WIND_SPEED_MS = {"Shaanxi": 5.2, "Gansu": 5.4, "Qinghai": 5.8, "Ningxia": 5.2, "Xinjiang": 6.3}
# At these speeds a farm's energy rises about with the square of the mean speed.
ENERGY_EXPONENT = 2


def station_anchor(station: pl.DataFrame) -> Anchor:
    temperature = pl.col("temp_c").cast(pl.Float64)
    monthly_c = station.group_by("month").agg(temperature.mean())["temp_c"].to_numpy()
    daily_c = station.group_by("month", "day").agg(temperature.max() - temperature.min())["temp_c"].to_numpy()
    place = Location(station["lat"][0], station["lon"][0], altitude=station["elev_m"][0])
    clear_sky = place.get_clearsky(pd.date_range(f"{YEAR}-01-01 00:30", periods=8760, freq="h", tz="UTC"), "haurwitz")
    return {
        "lat": place.latitude,
        "lon": place.longitude,
        "mean_temperature_c": round(float(station.select(temperature.mean()).item()), 1),
        "seasonal_swing_c": round(float(np.ptp(monthly_c))),
        "daily_swing_c": round(float(daily_c.mean())),
        "sunshine_share": round(float(station["ghi"].to_numpy().mean() / clear_sky["ghi"].mean()), 2),
        "elevation_m": round(station["elev_m"][0]),
    }


def wind_anchor(province: str, lat: float, lon: float) -> Anchor:
    speed = (np.array(FLEET_SEASONS[province]) / MONTH_HOURS) ** (1 / ENERGY_EXPONENT)
    monthly = [round(float(factor), 2) for factor in speed / speed.mean()]
    return {"lat": lat, "lon": lon, "wind_speed_ms": WIND_SPEED_MS[province], "monthly_wind": monthly}


def anchors(sources: Sources) -> list[Anchor]:
    """The stations nearest to the cities and the solar bases, and each wind base with its province's seasons."""
    sites = sites_table(sources)
    centres = population_table(sources).unique("city", keep="first", maintain_order=True)
    places = [*centres.select("lat", "lon").rows(), *sites.filter(technology="solar").select("lat", "lon").rows()]
    stations = {station["wmo"][0]: station for station in (sources.nearest_station(*place) for place in places)}
    return [
        *(station_anchor(station) for _, station in sorted(stations.items())),
        *(wind_anchor(*base) for base in sites.filter(technology="wind").select("zone", "lat", "lon").rows()),
    ]


def climate_toml(sources: Sources) -> str:
    lines = (", ".join(f"{key} = {json.dumps(value)}" for key, value in anchor.items()) for anchor in anchors(sources))
    return "climate = [\n" + "".join(f"  {{ {line} }},\n" for line in lines) + "]\n"
