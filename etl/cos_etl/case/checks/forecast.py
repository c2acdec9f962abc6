"""A forecast has something to be the forecast of, and its settings are used."""

from collections.abc import Iterator

from cos_etl.errors import Problem
from cos_etl.schema.settings import Forecast
from cos_etl.tables.rows import Tables, whole


def forecast_problems(tables: Tables) -> Iterator[Problem]:
    for zone in whole(tables["zones"]):
        if zone["load_forecast_series"] and not zone["load_series"]:
            yield zone.problem("load_forecast_series", "is a forecast of load_series, which this zone lacks")
    for site in whole(tables["sites"]):
        if site["forecast_factor"] != 1 and not site["forecast_series"]:
            yield site.problem("forecast_factor", "needs a forecast_series to multiply")


def forecast_notes(forecast: Forecast) -> Iterator[str]:
    if forecast.mode == "perfect" and (idle := forecast.model_dump(exclude_defaults=True)):
        yield f'forecast.{next(iter(idle))} changes nothing unless forecast.mode = "day_ahead".'
