"""A city's heat load is fully described, and can be supplied."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

import polars as pl

from cos_etl.case.checks.chp import is_chp, regions
from cos_etl.case.checks.doubts import Finding, doubt
from cos_etl.case.series import Series
from cos_etl.errors import Problem
from cos_etl.schema.heat_tables import BEYOND_THE_PAPER
from cos_etl.schema.settings import Settings
from cos_etl.tables.clock import hour_name
from cos_etl.tables.daily_shape import daily_factors
from cos_etl.tables.names import quoted
from cos_etl.tables.rows import Row, Tables, whole

HIGHEST_COP = 7


def heat_loads(tables: Tables) -> Iterator[Problem]:
    for city in whole(tables["cities"]):
        capacity_mw, energy_mwh = city["heat_capacity_mw"], city["heat_energy_mwh"]
        threshold_c = city["full_load_temperature_c"]
        base_mw = city["base_heat_mw"]
        if city["lagged_share"] != 1 and not city["thermal_lag_h"] and "thermal_lag_h" not in city.changed_by:
            yield city.problem("lagged_share", "needs a thermal_lag_h")
        if city["heat_series"]:
            idle = (column for column in BEYOND_THE_PAPER if city[column])
            yield from (city.problem(column, "changes nothing, as the city has a heat_series") for column in idle)
            continue
        if capacity_mw is None or (energy_mwh is None and threshold_c is None):
            cause = "needs a heat_series, or heat_capacity_mw with heat_energy_mwh or full_load_temperature_c"
            yield city.problem("heat_capacity_mw" if capacity_mw is None else "heat_energy_mwh", cause)
        elif threshold_c is not None and threshold_c >= city["indoor_temperature_c"]:
            cause = f"{threshold_c:g} must be below indoor_temperature_c, {city['indoor_temperature_c']:g}"
            yield city.problem("full_load_temperature_c", cause)
        elif base_mw > capacity_mw:
            yield city.problem("base_heat_mw", f"{base_mw:g} must not be above heat_capacity_mw, {capacity_mw:g}")
        elif threshold_c is None and energy_mwh < base_mw * 8760:
            cause = f"{energy_mwh:,.0f} is less than base_heat_mw takes in a year, {base_mw * 8760:,.0f} MWh"
            yield city.problem("heat_energy_mwh", cause)
        elif threshold_c is None and energy_mwh > (most_mwh := _most_mwh(city)):
            cause = f"{energy_mwh:,.0f} is more than {capacity_mw:g} MW can supply in the season, {most_mwh:,.0f} MWh"
            yield city.problem("heat_energy_mwh", cause + "; is it in GJ?" * (energy_mwh <= 3.6 * most_mwh))


def _most_mwh(city: Row) -> float:
    """In a leap year."""
    first, last = (date.fromisoformat(f"2000-{city[column]}") for column in ("season_start", "season_end"))
    season_h = 24 * ((last - first).days % 366 + 1)
    return city["heat_capacity_mw"] * season_h + city["base_heat_mw"] * (8784 - season_h)


def heat_supply(tables: Tables, series: dict[str, Series], settings: Settings) -> Iterator[Finding]:
    """Only a city whose boilers are limited can fall short."""
    if any(not row.is_whole for table in ("units", "heaters", "storage") for row in tables[table]):
        return
    supply_mw: dict[str, float] = defaultdict(float)
    region_of = regions(tables)
    for unit in filter(is_chp, tables["units"]):
        supply_mw[unit["city"]] += max(region_of[unit["unit"]], default=(unit["max_heat_mw"],))[0]
    for heater in tables["heaters"]:
        cop = HIGHEST_COP if heater["kind"] == "heat_pump" else heater["efficiency"]
        if heater["cop_series"] in series:
            cop = series[heater["cop_series"]].within(settings.time)["value"].max() or 0
        supply_mw[heater["city"]] += cop * heater["power_mw"]
    for store in tables["storage"]:
        supply_mw[store["city"]] += store["power_mw"] * (store["kind"] == "heat")
    for city in whole(tables["cities"]):
        if city["boiler_mw"] is None:
            continue
        peak_mw, when = (
            (city["heat_capacity_mw"] or 0) * daily_factors(city["daily_shape"]).max(),
            "on the coldest days",
        )
        if city["heat_series"]:
            hours = series[city["heat_series"]].within(settings.time) if city["heat_series"] in series else None
            if hours is None or hours.is_empty():
                continue
            peak = hours.filter(pl.col("value") == pl.col("value").max()).row(0, named=True)
            peak_mw, when = peak["value"], f"at {hour_name(peak['time'])}"
        peak_mw, most_mw = peak_mw * settings.scale.heat, supply_mw[city["city"]] + city["boiler_mw"]
        if peak_mw > most_mw * (1 + 1e-9):
            cause = f"{quoted(city['city'])} needs {peak_mw:g} MW of heat {when}"
            yield doubt("cities", city, "boiler_mw", f"{cause}, but all its sources can supply only {most_mw:g}")
