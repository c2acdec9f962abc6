"""The step that gives a city's heat load its thermal lag and daily shape."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from cos_etl.step import Step, StepContext
from cos_etl.tables.daily_shape import daily_factors

SCHEMA = pl.Schema(
    {"time": pl.Datetime("us"), "city": pl.String(), "chill_k": pl.Float64(), "daily_factor": pl.Float64()}
)


def chill_k(air_c: pl.Series, city: Mapping[str, Any]) -> np.ndarray:
    """How far below the indoor temperature it feels, over consecutive hours. NaN where the air's is unknown."""
    felt_c, lag_h, spread_k = air_c, city["thermal_lag_h"], city["indoor_spread_k"]
    if lag_h:
        lagged_c = air_c.ewm_mean(alpha=1 - np.exp(-1 / lag_h), adjust=False, ignore_nulls=True)
        felt_c = air_c + city["lagged_share"] * (lagged_c - air_c)
    below_k = city["indoor_temperature_c"] - felt_c.to_numpy()
    with np.errstate(invalid="ignore"):
        return spread_k * np.logaddexp(0, below_k / spread_k) if spread_k else below_k.clip(0)


def respond_to_weather(context: StepContext) -> None:
    """The chill that each city's buildings feel, and the factor of the hour of day."""
    hours = context.database.sql("FROM core.city_temperature ORDER BY city, time").pl()
    by_city, parts = hours.partition_by("city", as_dict=True), [pl.DataFrame(schema=SCHEMA)]
    for city in context.case.tables["cities"].iter_rows(named=True):
        own = by_city[(city["city"],)]
        chill = pl.Series(chill_k(own["temperature_c"], city), nan_to_null=True)
        # Rounding ends the reach of a changed day, so that far months need no new solve.
        chill = chill.round(4) if city["thermal_lag_h"] else chill
        factors = pl.Series(daily_factors(city["daily_shape"])[own["time"].dt.hour().to_numpy()])
        parts.append(own.select("time", "city", chill_k=chill, daily_factor=factors))
    context.write("core.heat_response", pl.concat(parts))


RESPONSE_STEP = Step(
    writes=("core.heat_response",), reads=("raw.cities", "core.city_temperature"), run=respond_to_weather
)
