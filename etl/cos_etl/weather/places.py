"""The places for which a case needs weather."""

from typing import Any

import polars as pl

from cos_etl.case.case import Case
from cos_etl.errors import InputError, Problem
from cos_etl.tables.names import quoted
from cos_etl.tables.rows import ORIGIN


def weather_sites(case: Case) -> pl.DataFrame:
    return case.tables["sites"].filter(pl.col("profile_series").is_null(), pl.col("available_series").is_null())


def weather_cities(case: Case) -> pl.DataFrame:
    """Those whose heat load or heat pumps need a temperature, and that have no series of it."""
    pumped = case.tables["heaters"].filter(pl.col("cop_series").is_null(), kind="heat_pump")["city"].to_list()
    needs_temperature = pl.col("heat_series").is_null() | pl.col("city").is_in(pumped)
    return case.tables["cities"].filter(needs_temperature, pl.col("temperature_series").is_null())


def case_places(case: Case, population: pl.DataFrame) -> pl.DataFrame:
    """A row for each site and each point of `population`. A place's `weight` is among those of the same name."""
    sites = weather_sites(case).select("lat", "lon", *ORIGIN, use="technology", name="site", weight=1.0)
    unplaced = sites.filter(pl.col("lat").is_null() | pl.col("lon").is_null())
    if unplaced.height:
        cause = "needs `lat` and `lon`, or a `profile_series`"
        raise InputError(place_problem(site, cause) for site in unplaced.iter_rows(named=True))
    cities = population.join(weather_cities(case).select("city", *ORIGIN), on="city", maintain_order="left")
    return pl.concat(
        [sites, cities.select("lat", "lon", *ORIGIN, use=pl.lit("heat"), name="city", weight="population")]
    )


def place_problem(place: dict[str, Any], cause: str) -> Problem:
    kind = "city" if place["use"] == "heat" else "site"
    return Problem(f"the {kind} {quoted(place['name'])} {cause}", *(place[column] for column in ORIGIN))
