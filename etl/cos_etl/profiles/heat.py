"""The step that finds each city's full-load threshold (eq. 6)."""

from typing import Any

import polars as pl

from cos_etl.cache import digest
from cos_etl.case.case import Case
from cos_etl.errors import InputError
from cos_etl.profiles.fits import Fit, Freezer
from cos_etl.schema.heat_tables import BEYOND_THE_PAPER
from cos_etl.step import Step, StepContext
from cos_etl.tables.names import quoted
from cos_etl.tables.rows import ORIGIN

SCHEMA = pl.Schema({"city": pl.String, "full_load_temperature_c": pl.Float64})
FITTED_FROM = (
    "boundary",
    "temperature_series",
    "heat_capacity_mw",
    "indoor_temperature_c",
    "season_start",
    "season_end",
)
YEAR_H = 8760
# For each city, the heating season within a year from its first known temperature.
SEASONS = """
    WITH years AS (
        SELECT city, unnest(range(min(time), min(time) + INTERVAL 1 YEAR, INTERVAL 1 HOUR)) AS time
        FROM core.heat_response WHERE chill_k IS NOT NULL GROUP BY city
    )
    SELECT city, chill_k, daily_factor, strftime(time, '%m-%d') AS day
    FROM years JOIN raw.cities USING (city) LEFT JOIN core.heat_response USING (city, time)
    WHERE full_load_temperature_c IS NULL AND CASE
        WHEN season_start <= season_end THEN day BETWEEN season_start AND season_end
        ELSE day >= season_start OR day <= season_end
    END
    ORDER BY time
"""


def fit_heat_thresholds(context: StepContext) -> None:
    """The temperature below which a city takes its full heat load: stated, or such that a season sums to its energy."""
    freezer = Freezer(context)
    rows, problems = [], []
    seasons = context.database.sql(SEASONS).pl()
    for city in context.case.tables["cities"].filter(pl.col("heat_series").is_null()).iter_rows(named=True):
        threshold_c = city["full_load_temperature_c"]
        if threshold_c is None:
            season, base_mw = seasons.filter(city=city["city"]), city["base_heat_mw"]
            fit = _heat_fit(context.case, city, season)
            unknown_mwh = season["chill_k"].null_count() * (city["heat_capacity_mw"] - base_mw)
            reachable_mwh = fit.highest_mwh + unknown_mwh + base_mw * YEAR_H
            if city["heat_energy_mwh"] > reachable_mwh * (1 + 1e-9):
                cause = (
                    f"{quoted(city['city'])} cannot take {city['heat_energy_mwh']:,.0f} MWh of heat: "
                    f"{city['heat_capacity_mw']:,g} MW in every cold hour of its season is {reachable_mwh:,.0f} MWh"
                )
                problems.append(context.case.problem(cause, city["source_file"], city["source_row"], "heat_energy_mwh"))
            elif len(fit.shape) and (share_per_k := freezer.factor(fit)):
                threshold_c = city["indoor_temperature_c"] - 1 / share_per_k
        rows.append((city["city"], threshold_c))
    if problems:
        raise InputError(problems)
    freezer.report()
    context.write("core.heat_thresholds", pl.DataFrame(rows, SCHEMA, orient="row"))


def _heat_fit(case: Case, city: dict[str, Any], season: pl.DataFrame) -> Fit:
    """Above the base, eq. 7 is `(C − base) × min(1, k × (indoor − T))` with `k = 1 / (indoor − threshold)`."""
    known = season.drop_nulls("chill_k")
    chill_k = known["chill_k"].to_numpy()
    stated = [city[name] for name in FITTED_FROM]
    if any(city[name] for name in BEYOND_THE_PAPER):  # so that a threshold which was frozen without them stays
        stated += [city[name] for name in (*BEYOND_THE_PAPER, "lagged_share")]
    people = case.tables["population"].filter(city=city["city"]).drop(ORIGIN)
    return Fit(
        title=f"heat in {quoted(city['city'])}",
        inputs=digest(stated, people, case.settings.geography, case.settings.time.start.year),
        shape=chill_k,
        limit_mw=(city["heat_capacity_mw"] - city["base_heat_mw"]) * known["daily_factor"].to_numpy(),
        year_mwh=city["heat_energy_mwh"] - city["base_heat_mw"] * YEAR_H,
        known_share=len(known) / len(season) if len(season) else 1,
    )


HEAT_STEP = Step(writes=("core.heat_thresholds",), reads=("raw.cities", "core.heat_response"), run=fit_heat_thresholds)
